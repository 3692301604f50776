# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# FRR, run from its unpacked package inside the test's own namespaces.

# The release that start_frr starts: 8 is Debian 12's, and 10 is Debian 13's.
: "${FRR_RELEASE:=8}"

# It insists on a group frrvty, and writes crash logs under /var/tmp. FRR 10 keeps state in /var/lib.
prepare_frr()
{
	{ grep -v ^frrvty: /etc/group && echo frrvty:x:4242:root; } >group &&
		mount --bind group /etc/group && mkdir -p /run/frr && echo 'username root nopassword' >vtysh.conf &&
		{ [[ $ROOT == /var/tmp/* ]] || mount -t tmpfs tmpfs /var/tmp; } &&
		{ [[ $ROOT == /var/lib/* ]] || mount -t tmpfs tmpfs /var/lib; } && mkdir -p /var/lib/frr
}

# spawn_frr NODE DAEMON [OPTION...]
spawn_frr()
{
	local files=$DEPS/frr-$FRR_RELEASE run

	mapfile -t run < <(loader "frr-$FRR_RELEASE")
	rm -f "/run/frr/$1/$2.vty"
	spawn "frr-$1-$2" "$1" "${run[@]}" "$files/usr/lib/frr/$2" -N "$1" -u root -g root -P 0 \
		--moduledir "$files/usr/lib/x86_64-linux-gnu/frr/modules" --log stdout "${@:3}"
}

# start_frr NODE DAEMON [OPTION...]: with its configuration on standard input.
# FRR 10 takes that only from vtysh, and passes zebra's through mgmtd.
start_frr()
{
	local dir=/run/frr/$1 run

	mkdir -p "$dir"
	cat >"$dir/$2.conf"
	if ((FRR_RELEASE < 10)); then
		spawn_frr "$1" "$2" -f "$dir/$2.conf" "${@:3}"
		return
	fi
	if [[ ! -v LAB_PIDS[frr-$1-mgmtd] ]]; then
		spawn_frr "$1" mgmtd && wait_for frr_is_ready "$1" mgmtd || return
	fi
	mapfile -t run < <(loader "frr-$FRR_RELEASE")
	# mgmtd may still hold the lock of the last vtysh.
	spawn_frr "$@" && wait_for frr_is_ready "$1" "$2" &&
		wait_for "${run[@]}" "$DEPS/frr-$FRR_RELEASE/usr/bin/vtysh" --vty_socket "$dir" --config_dir "$LAB_DIR" -f "$dir/$2.conf"
}

frr_is_ready()
{
	[[ -S /run/frr/$1/$2.vty ]]
}

# vty NODE DAEMON COMMAND...
vty()
{
	printf '%s\0' enable "${@:3}" | socat -t 1 - "UNIX:/run/frr/$1/$2.vty,shut-none" | tr -d '\0'
}

neighbours()
{
	case $1 in
	1 | 3) echo r2 r4 ;;
	*) echo r1 r3 ;;
	esac
}

# Each router has an SRGB of its own: N00000 to N07999. The way through r4 costs more.
ospf_config()
{
	local dev

	printf 'interface lo\n ip ospf area 0\n'
	for dev in $(neighbours "$1"); do
		printf 'interface %s\n ip ospf area 0\n ip ospf network point-to-point\n' "$dev"
		printf ' ip ospf hello-interval 1\n ip ospf dead-interval 40\n'
		[[ $dev == r4 || $1 == 4 ]] && echo ' ip ospf cost 50'
	done
	cat <<-END
		router ospf
		 ospf router-id 192.0.2.$1
		 timers throttle lsa all 100
		 timers lsa min-arrival 0
		 capability opaque
		 router-info area
		 segment-routing global-block ${1}00000 ${1}07999 local-block 15000 15999
		 segment-routing on
		 segment-routing prefix 192.0.2.$1/32 index $1
	END
}

isis_config()
{
	local dev

	printf 'interface lo\n ip router isis lab\n isis passive\n'
	for dev in $(neighbours "$1"); do
		printf 'interface %s\n ip router isis lab\n isis network point-to-point\n' "$dev"
		printf ' isis hello-interval 1\n isis hello-multiplier 40\n'
		[[ $dev == r4 || $1 == 4 ]] && echo ' isis metric 50'
	done
	cat <<-END
		router isis lab
		 net 49.0000.0000.0000.000$1.00
		 is-type level-2-only
		 lsp-gen-interval 1
		 spf-interval 1
		 mpls-te on
		 mpls-te router-address 192.0.2.$1
		 segment-routing on
		 segment-routing global-block ${1}00000 ${1}07999 local-block 15000 15999
		 segment-routing prefix 192.0.2.$1/32 index $1$([[ $1 == 4 ]] && echo ' no-php-flag')
	END
}

zebra_config()
{
	local dev

	for dev in $(neighbours "$1"); do
		printf 'interface %s\n link-params\n  enable\n  metric 10\n exit-link-params\n' "$dev"
	done
}

# start_igp { ospf | isis }: on all four routers
start_igp()
{
	local n

	for n in 1 2 3 4; do
		start_frr r$n zebra < <(zebra_config $n)
	done
	for n in 1 2 3 4; do
		wait_for frr_is_ready r$n zebra || return
		start_frr r$n "$1d" < <("$1_config" $n)
	done
}

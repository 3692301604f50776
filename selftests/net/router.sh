#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# r1 is a real router: FRR 10 has its routes, systemd-networkd its links, and the manual's firewall drops by default,
# translates and clamps. The core has 1500 octets, and r3 steers the replies too.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
FRR_RELEASE=10
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly BACK=(color 1 endpoint fc00:1::1)

start_routing()
{
	printf 'route del %s\n' fc00:2::/32 fc00:3::/32 fc00:4::/32 | net r1 && prepare_frr && start_frr r1 zebra </dev/null &&
		start_frr r1 staticd <<-END
			ipv6 route fc00::/16 fd00:12::2
			ipv6 route 2001:db8:2::/64 fd00:12::2
			ip route 10.2.0.0/24 10.0.12.2
		END
}

# It insists on a user of its own, and waits for udev unless /sys is read-only.
start_networkd()
{
	local run

	mapfile -t run < <(loader systemd)
	{ grep -v ^systemd-network: /etc/passwd && echo 'systemd-network:x:4243:4243::/:/bin/false'; } >passwd &&
		mount --bind passwd /etc/passwd && mkdir -p /run/systemd/{network,networkd.conf.d} &&
		cp "$ROOT/dist/networkd.conf" /run/systemd/networkd.conf.d/ && cp "$ROOT/dist/srpcc.network" /run/systemd/network/00.network &&
		printf '%s\n' '[Match]' 'Name=mgmt* srpcc*' '[Network]' Address=198.51.100.1/24 >/run/systemd/network/50.network &&
		spawn networkd r1 sh -c 'mount -o remount,bind,ro /sys && exec "$@"' - "${run[@]}" "$DEPS/systemd/usr/lib/systemd/systemd-networkd"
}

is_configured()
{
	has "$(net r1 address show "$1")" 198.51.100.1
}

# plug N: networkd configures a new link, which is when it would delete other people's rules
plug()
{
	net r1 link add "mgmt$1" type veth peer name "far$1" && net r1 link set "far$1" up && wait_for is_configured "mgmt$1"
}

manuals_rules()
{
	sed -n '/^define EDGE/,/^}/p' "$ROOT/docs/netfilter.md" | sed 's/= eth0/= h1/; s/= eth1/= r2/'
}

names_what_is_missing()
{
	local said fix

	manuals_rules | grep -v 'srpcc\|ANCHOR' | at r1 nft -f - && wait_for shows r1 'interface r2' '.warning | test("leave by srpcc0")' &&
		said=$(ctl r1 check) && has "$said" 'firewall .*leave by srpcc0' && at r1 nft add rule inet router forward iifname h1 accept &&
		pings h1 "$H2_4" && silent h1 "$H2_6" || return
	fix=$(sed -n 's/CORE-DEVICE/r2/; s/.*fix: nft //p' <<<"$said")
	at r1 nft -f - <<<"$fix" && has "$fix" srpcc1 && pings h1 "$H2_6" && ! ctl r1 check | grep reverse-path
}

warns_of_cross_connects()
{
	ctl r1 sid add fc00:1::4 action End.DX4 nh4 10.1.0.2 && wait_for shows r1 'interface r2' '.warning | test("End.DX")' &&
		has "$(ctl r1 check)" 'firewall .*End.DX' && ctl r1 sid del fc00:1::4
}

follows_the_manual()
{
	{ echo 'flush ruleset' && manuals_rules; } | at r1 nft -f - && wait_for shows r1 'interface r2' '.warning == null' &&
		on_wire r3 h2 icmp "10.1.0.1 > $H2_4" both_families && silent h2 10.1.0.2 && silent h2 2001:db8:1::2 &&
		on_wire r3 h2 'ip6 and tcp' 'mss 1360' bulk_tcp h1 "$H2_6" && ! ctl r1 check | grep firewall
}

has_received()
{
	(($(stat -c %s "$1") >= $2))
}

# carries_tcp_through STEP...: one connection of each family sends another 8 MB during each step
carries_tcp_through()
{
	local family step sent=0 part=$((8 << 20)) pipe4 pipe6

	for family in 4 6; do
		mkfifo "to$family" && spawn "sink$family" h2 socat -u "TCP$family-LISTEN:500$family" "CREATE:got$family" &&
			wait_for is_listening h2 "500$family" || return
	done
	exec {pipe4}<>to4 {pipe6}<>to6
	spawn source4 h1 socat -u OPEN:to4 "TCP:$H2_4:5004"
	spawn source6 h1 socat -u OPEN:to6 "TCP:[$H2_6]:5006"
	for step; do
		timeout "$PATIENCE" head -c $part /dev/zero >&"$pipe4" &
		timeout "$PATIENCE" head -c $part /dev/zero >&"$pipe6" &
		sent=$((sent + part))
		eval "$step" && wait_for has_received got4 $sent && wait_for has_received got6 $sent || return
	done
}

need lab_up
need start_routing
need start_networkd
start_srv6 bpf
need ctl r1 -b - <<<$'sid add fc00:1::d action End.DT46\nsid add fc00:1::7 action End.DT46 table 7'
need ctl r3 -b - <<-END
	node set source fc00:3::1
	policy add ${BACK[*]} segs fc00:1::d
	steer add 2001:db8:1::/64 ${BACK[*]}
	steer add 10.1.0.0/24 ${BACK[*]}
END
need path segs fc00:2::e,fc00:3::d
need wait_for shows r1 policy '.state == "up"'
check "check says what a firewall lacks, and its rule for the reverse path works" names_what_is_missing
check "it warns of SIDs that pass the firewall by" warns_of_cross_connects
check "the manual's rules steer, translate, clamp, and keep the rest out" follows_the_manual
check "bulk TCP goes on through a longer path, a restart and a new link" carries_tcp_through \
	true "path segs fc00:2::e,fc00:3::e,fc00:3::d psid $PSID" 'restart r1' 'plug 1' 'restart r1 KILL && plug 2'
check "networkd has deleted nothing of ours" eval '! logged r1 "kernel differed" && ! is_configured srpcc0'
finish

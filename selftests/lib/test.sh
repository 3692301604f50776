# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What every namespace test sources first. The test runs again in mount, network
# and PID namespaces of its own, so that nothing it makes can outlive it.

if [[ ! -v LAB_DIR ]]; then
	LAB_DIR=/run/lab exec unshare --mount --net --pid --fork --kill-child --mount-proc \
		bash "$(readlink -f "$0")" "$@"
fi
set -uo pipefail
# shellcheck source=scripts/lib/lab.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/lab.sh"
mount -t tmpfs tmpfs /run && mkdir "$LAB_DIR" && cd "$LAB_DIR" || exit 1

export POLICY="color 10 endpoint fc00:3::1" PSID=fc00:3::100 H2_6=2001:db8:2::2 H2_4=10.2.0.2
checks=0 failures=0
echo "TAP version 13"

# It starts ten times faster than jq 1.6, which tells in an emulated guest.
jq()
{
	gojq "$@"
}

# check DESCRIPTION COMMAND...
check()
{
	checks=$((checks + 1))
	if "${@:2}" >"$LAB_DIR/check.out" 2>&1; then
		echo "ok $checks $1"
		return
	fi
	failures=$((failures + 1))
	echo "not ok $checks $1"
	tail -n 30 "$LAB_DIR/check.out" | sed 's/^/# /'
	return 1
}

skip()
{
	checks=$((checks + 1))
	echo "ok $checks # SKIP $1"
}

# need COMMAND...: a step of the set-up, without which the test cannot go on
need()
{
	"$@" >"$LAB_DIR/need.out" 2>&1 && return
	echo "not ok 0 set-up: $*"
	tail -n 20 "$LAB_DIR/need.out" "$LAB_DIR"/*.log | sed 's/^/# /'
	exit 1
}

same()
{
	[[ $1 == "$2" ]] || ! printf 'want: %s\nhave: %s\n' "$1" "$2"
}

# has TEXT PATTERN
has()
{
	grep -qE -- "$2" <<<"$1" || ! printf 'no "%s" in: %s\n' "$2" "$1"
}

# refused PATTERN COMMAND...: it fails, and says so in these words
refused()
{
	local output

	! output=$("${@:2}" 2>&1) && has "$output" "$1"
}

# satisfies FILTER COMMAND...: its JSON makes the jq FILTER true
satisfies()
{
	local json

	json=$("${@:2}") || return
	jq -e "$1" <<<"$json" >/dev/null || ! echo "not $1: $json"
}

# shows NODE OBJECT FILTER: of the first row; OBJECT may go on with a selection
shows()
{
	local words

	read -r -a words <<<"$2"
	satisfies ".[0] | $3" ctl "$1" -j -s "${words[0]}" show "${words[@]:1}"
}

# value NODE OBJECT FILTER
value()
{
	ctl "$1" -j -s "$2" show | jq -c "$3"
}

# pings NODE ADDR [OPTION...]: three come back. Each waits for its reply, because a ping that
# keeps to a short interval sends more than it was asked to while a neighbour is being resolved.
pings()
{
	local n

	for n in 1 2 3; do
		at "$1" ping -q -c 1 -i $((PATIENCE / 15 + 1)) -w "$PATIENCE" "${@:3}" "$2" || return
	done
}

# silent NODE ADDR [OPTION...]: no reply
silent()
{
	! at "$1" ping -q -c 1 -W 0.3 "${@:3}" "$2"
}

both_families_from()
{
	pings "$1" "$H2_6" && pings "$1" "$H2_4"
}

both_families()
{
	both_families_from h1
}

flows()
{
	at "$1" "$BUILD/selftests/tools/flows" "${@:2}"
}

# The UDP packets that NODE has got for a closed port, over both families.
udp_arrivals()
{
	at "$1" cat /proc/net/snmp /proc/net/snmp6 |
		awk '/^Udp: [0-9]/ { n += $3 } /^Udp6NoPorts/ { n += $2 } END { print n }'
}

has_arrivals()
{
	same "$2" "$(udp_arrivals "$1")"
}

# delivers COUNT COMMAND...: h2 gets just so many more UDP packets
delivers()
{
	local before

	before=$(udp_arrivals h2)
	"${@:2}" && wait_for has_arrivals h2 $((before + $1))
}

# on_wire NODE DEV FILTER PATTERN COMMAND...: the next such packet after COMMAND starts looks so
on_wire()
{
	capture "$1" "$2" 1 "$3" && "${@:5}" && end_capture && has "$CAPTURED" "$4"
}

counters_agree()
{
	same "$(value r1 policy '.[0] | [.packets, .bytes]')" \
		"$(value r3 psid '[(map(.packets) | add), (map(.bytes) | add)]')"
}

is_listening()
{
	[[ $(at "$1" ss -Hltn "sport = $2") ]]
}

# bulk_tcp FROM ADDR [SIZE [SOCAT-OPTION]]: so much reaches h2
bulk_tcp()
{
	local addr=$2 size=${3:-4M} status

	spawn sink h2 socat -u TCP6-LISTEN:5001,reuseaddr "SYSTEM:wc -c"
	wait_for is_listening h2 5001 || return
	[[ $addr == *:* ]] && addr="[$addr]"
	head -c "$size" /dev/zero | at "$1" timeout "$PATIENCE" socat -u - "TCP:$addr:5001${4:+,$4}" &&
		wait_for logged sink "^$(numfmt --from=iec "$size")$"
	status=$?
	stop sink
	return $status
}

tcx()
{
	at "$1" "$BUILD/selftests/tools/tcx" "${@:2}"
}

# Whether the kernel has tcx, which came with Linux 6.6.
has_tcx()
{
	printf '%s\n' 6.6 "$(uname -r)" | sort -CV
}

devices()
{
	net "$1" -br link show | sed 's/[@ ].*//'
}

# hooked NODE DEV...: lists the programs on their tc hooks, whether by tcx or as filters
hooked()
{
	local dev

	tcx "$1" list "${@:2}"
	for dev in "${@:2}"; do
		printf 'filter show dev %s %s\n' "$dev" ingress "$dev" egress
	done | at "$1" tc -batch -
}

# unhook NODE DEV PROGRAM: as another administrator might
unhook()
{
	tcx "$1" remove "$2" "$3" || at "$1" tc filter del dev "$2" ingress
}

# What srpcc can leave in a kernel.
traces()
{
	local family all

	for family in -4 -6; do
		net "$1" $family route show table all proto 212
		net "$1" $family rule show | grep 'proto 212'
	done 2>/dev/null
	net "$1" -M route show proto 212 2>/dev/null
	net "$1" nexthop show | grep 'proto 212'
	net "$1" -br link show | grep srpcc
	at "$1" tc qdisc show | grep clsact
	mapfile -t all < <(devices "$1")
	tcx "$1" list "${all[@]}" | sed -n 's/ id .* name srpcc/ srpcc/p'
	net "$1" link show | grep -o srpcc_xdp
}

leaves_no_trace()
{
	local node

	for node in "${LAB_NODES[@]}"; do
		[[ -v LAB_PIDS[$node] ]] || continue
		ctl "$node" flush && same "" "$(traces "$node")" || return
	done
}

# A sanitizer's finding, a leak included, shows in the exit status.
daemons_exit_cleanly()
{
	local name status=0

	for name in "${!LAB_PIDS[@]}"; do
		[[ $name == [fhr][0-9] || $name == pce* ]] || continue
		stop "$name" || { status=1 && tail -n 40 "$name.log"; }
	done
	return $status
}

finish()
{
	check "flush leaves no trace in the kernel" leaves_no_trace
	check "the daemons exit cleanly" daemons_exit_cleanly
	lab_down
	echo "1..$checks"
	((failures == 0))
}

# sends_raw NODE ADDR PORT TTL HEX: one UDP packet
sends_raw()
{
	local target="UDP4-SENDTO:$2:$3,ttl=$4"

	[[ $2 == *:* ]] && target="UDP6-SENDTO:[$2]:$3,unicast-hops=$4"
	xxd -r -p <<<"$5" | at "$1" socat -u - "$target"
}

# inject NODE DEV HEX...: each a frame from its EtherType on, to 02:00:00:00:00:99
inject()
{
	local frame

	for frame in "${@:3}"; do
		xxd -r -p <<<"020000000099 020000000001 $frame" | at "$1" socat -u - "INTERFACE:$2" || return
	done
}

# start_srv6 DATAPLANE: the usual agents, with no policy yet
start_srv6()
{
	local n

	need start_agent r1 <<-END
		node set source fc00:1::1 dataplane $1
		interface add r2
		interface add r4
		steer add 2001:db8:2::/64 $POLICY
		steer add 10.2.0.0/24 $POLICY
	END
	for n in 2 4; do
		need start_agent r$n <<-END
			node set dataplane $1
			interface add r1
			sid add fc00:$n::e action End
		END
	done
	need start_agent r3 <<-END
		node set dataplane $1
		interface add r2
		interface add r4
		sid add fc00:3::d action End.DT46
		sid add fc00:3::e action End
		psid add $PSID
	END
}

# path WORD...: r1's one configured path
path()
{
	local policy

	read -r -a policy <<<"$POLICY"
	ctl r1 policy replace "${policy[@]}" "$@"
}

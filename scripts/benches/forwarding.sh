# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What one small packet costs a router.
#
#   h1: socket -> XDP relay ---- in  r1  out ---- h2: XDP sink
#
# The relay hands r1 bare frames, in bursts, as a busy driver would. All runs in the sender's
# own time, and the cost of a frame that r1 drops at once is taken off.

: "${PACKETS:=256000}" "${UNIT:=ns}" "${MANY:=32000}"
readonly BURST=64 SOURCE=20010db8000100000000000000000002 SID=fc00000300000000000000000000000d
readonly INNER="60000000 0018 11 40 $SOURCE 20010db8 0002 0000 0000000000000002 4e20 0009 0018 1234 $SID"
readonly TUNNELLED="60000000 0078 2b 40 $SOURCE $SID 29 06 04 00 02 01 0000
	$SID fc00000200000000000000000000000e fc000003000000000000000000000100 $INNER"
readonly FORWARDED='^IP6 \(hlim 63.*\) 2001:db8:1::2.20000 > 2001:db8:2:[0-9a-f:]+.9:'
readonly ENCAPSULATED='> fc00:2::e: RT6 \(len=6, type=4, segleft=[12], last-entry=2.*\) IP6 .* > 2001:db8:2:[0-9a-f:]+.9:'
declare -A COST=()

build_lab()
{
	add_nodes h1 r1 h2
	at h1 sysctl -qw net.ipv6.conf.default.disable_ipv6=1
	at h2 sysctl -qw net.ipv6.conf.default.disable_ipv6=1
	net h1 <<-END
		link add name socket up type veth peer name relay
		link add name r1 index 100 up type veth peer name in address 02:00:00:00:00:99 netns r1
		link set relay up
	END
	net h2 link add name r1 up type veth peer name out netns r1
	{
		device_lines in 2001:db8:1::1/64
		device_lines out fd00:12::1/64
		echo "neighbor add fd00:12::2 lladdr 02:00:00:00:00:02 dev out"
		echo "route add fc00:2::/32 via fd00:12::2"
	} | net r1
	at h1 tc qdisc add dev socket clsact
	at h1 tc filter add dev socket egress bpf direct-action object-file "$TOOLS/veth.bpf.o" section tc
	xdp_program h1 relay relay
	xdp_program h2 r1 sink
	# Without it a veth takes no bare frames. A driver has it on too.
	at r1 ethtool -K in gro on
	wait_for links_are_up
	start_agent r1 </dev/null
}

# blast PACKET COUNT FLOWS: the flows differ in the fourth group of the inner destination
blast()
{
	xxd -r -p <<<"020000000099 020000000001 86dd $1" >"$LAB_DIR/frame"
	at h1 taskset 1 "$TOOLS/blast" socket $((($2 + BURST - 1) / BURST)) $(($(wc -c <"$LAB_DIR/frame") - 34)) "$3" \
		<"$LAB_DIR/frame" | awk "{ print \$1 / $BURST }"
}

arrivals()
{
	at h2 cat /sys/class/net/r1/statistics/rx_packets
}

# shoot NAME PACKET PATTERN [FLOWS]: a sample must look so, and all must arrive
shoot()
{
	local before

	if [[ ! -v COST[$1] ]]; then
		xdp_program h2 r1 pass
		capture h2 r1 1 'ip6[6] == 17 or ip6[6] == 43'
		blast "$2" 1 1 >/dev/null
		end_capture
		grep -qE "$3" <<<"$CAPTURED" || die "$1: a wrong packet: $CAPTURED"
		xdp_program h2 r1 sink
	fi
	blast "$2" $((PACKETS / 10)) "${4:-64}" >/dev/null
	before=$(arrivals)
	COST[$1]+="$(blast "$2" "$PACKETS" "${4:-64}") "
	(($(arrivals) - before >= PACKETS)) || die "$1: only $(($(arrivals) - before)) packets arrived"
	[[ ${PROFILE:-} != "$1" ]] || profile "$2" "${4:-64}"
}

profile()
{
	perf record -q -o "$LAB_DIR/perf" -C 0 -- sleep 2 &
	blast "$1" $((PACKETS * 10)) "$2" >/dev/null
	wait $!
	perf report -i "$LAB_DIR/perf" --stdio --sort symbol 2>/dev/null | grep -v '^#' | sed -n 1,40p >&2
}

# route WORD...: to the flows' destinations
route()
{
	net r1 route replace 2001:db8:2::/48 "$@"
}

# configure MODE: with more on standard input
configure()
{
	{
		printf '%s\n' flush "node set source fc00:1::1" "interface add in mode $1" "interface add out mode $1"
		cat
	} | ctl r1 -b -
}

policy_line()
{
	echo "policy add color $1 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d psid $PSID"
}

kernel_alone()
{
	ctl r1 flush
	xdp_program r1 in sink
	COST[floor]+="$(blast "$INNER" "$PACKETS" 64) "
	net r1 link set in xdp off
	route via fd00:12::2
	shoot plain "$INNER" "$FORWARDED"
	[[ -e /proc/sys/net/ipv6/seg6_flowlabel ]] && net r1 route add fc00:3::d dev in \
		encap seg6local action End.DT6 table main 2>/dev/null || return 0
	shoot seg6local "$TUNNELLED" "$FORWARDED"
	net r1 route del fc00:3::d
	route encap seg6 mode encap segs fc00:2::e,fc00:3::d,"$PSID" dev out
	shoot seg6 "$INNER" "$ENCAPSULATED"
}

with_agent()
{
	route via fd00:12::2
	configure "$1" <<<"sid add fc00:3::d action End.DT46"$'\n'"psid add $PSID"
	shoot "$1-other" "$INNER" "$FORWARDED"
	shoot "$1-decap" "$TUNNELLED" "$FORWARDED"
	holds r1 psid ".packets >= $PACKETS" >/dev/null || die "$1: the Path Segment was not counted"
	ctl r1 node set psid-processing off
	shoot "$1-uncounted" "$TUNNELLED" "$FORWARDED"
	{ policy_line 1 && echo "steer add 2001:db8:2::/48 color 1 endpoint fc00:3::1"; } | ctl r1 -b -
	shoot "$1-encap" "$INNER" "$ENCAPSULATED"
}

# with_many MODE POLICIES: the same prefixes, steered onto so many
with_many()
{
	awk -v many="$MANY" -v policies="$2" -v line="$(policy_line %d)" 'BEGIN {
		for (n = 1; n <= policies; n++) printf line "\n", n
		for (n = 0; n < many; n++)
			printf "steer add 2001:db8:2:%x::/64 color %d endpoint fc00:3::1\n", n, n % policies + 1
	}' | configure "$1"
	shoot "$1-$2" "$INNER" "$ENCAPSULATED"
	shoot "$1-$2-spread" "$INNER" "$ENCAPSULATED" "$MANY"
	printf 'steer replace 2001:db8:2:%x::/64 color 1 endpoint fc00:3::1\n' {0..63} | ctl r1 -b -
	shoot "$1-$2-together" "$INNER" "$ENCAPSULATED"
}

cost()
{
	# shellcheck disable=SC2086 # a list of numbers
	awk -v all="$(median ${COST[$1]})" -v floor="$(median ${COST[floor]})" 'BEGIN { printf "%.0f", all - floor }'
}

# cell NAME [OTHER]: its cost, and its ratio to the other's
cell()
{
	printf ' %s' "$(cost "$1")"
	[[ ! ${2:-} ]] || printf ' (%s)' "$(ratio "$(cost "$1")" "$(cost "$2")")"
	printf ' |'
}

# row TITLE CASE AGAINST WORDS: with MODE in AGAINST for the mode at hand
row()
{
	echo "| $1 |$(cell "tc-$2" "${3/MODE/tc}")$(cell "xdp-$2" "${3/MODE/xdp}") $4 |"
}

measure()
{
	local run mode

	build_lab
	for ((run = 0; run < RUNS; run++)); do
		kernel_alone
		for mode in tc xdp; do
			with_agent $mode
			((MANY == 0)) || { with_many $mode 1 && with_many $mode "$MANY"; }
		done
	done
	printf "| %s a packet, median of %s | \`tc\` | \`xdp\` | Ratio to |\n|---|---|---|---|\n" "$UNIT" "$RUNS"
	if [[ -v COST[seg6] ]]; then
		row encapsulation encap seg6 "the kernel's seg6: $(cost seg6)"
		row "decapsulation with End.PSID" decap seg6local "its seg6local: $(cost seg6local)"
	else
		row encapsulation encap plain "plain forwarding: $(cost plain)"
		row "decapsulation with End.PSID" decap plain "the same"
	fi
	row "what End.PSID adds" decap MODE-uncounted "decapsulation without it"
	row "traffic that is not ours" other plain "plain forwarding: $(cost plain)"
	((MANY)) || return 0
	row "$MANY policies, 64 flows in one" "$MANY-together" MODE-1-together "one policy, with the same routes and flows"
	row "the 64 flows in 64 of them" "$MANY" MODE-1 "the same"
	row "a flow in each" "$MANY-spread" MODE-1-spread "the same"
}

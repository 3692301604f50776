# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Figure 1 of draft-xu-pce-sr-sfc-05, for either data plane. f1 and f2 write their number
# into the DSCP, and f3 drops what has none: only traffic that goes in order arrives.
# Function N blocks UDP port N.

# start_firewall N: f1 or f2
start_firewall()
{
	at "f$1" nft flush ruleset && forward_rule "f$1" "udp dport $1 drop" && forward_rule "f$1" "ip dscp set $1" &&
		forward_rule "f$1" "ip6 dscp set $1"
}

start_firewalls()
{
	start_firewall 1 && start_firewall 2 && forward_rule f3 "udp dport 3 drop" || return
	forward_rule f3 "ip dscp 0 drop" && forward_rule f3 "ip6 nexthdr != 43 ip6 dscp 0 drop"
}

# chain WORD...: r1's one configured chain, once it has a path
chain()
{
	local key

	read -r -a key <<<"$POLICY"
	ctl r1 chain replace web "${key[@]}" "$@" && wait_for shows r1 chain '.state == "up" and .delegated_to'
}

# tallies NODE ID: the packets to and from a function
tallies()
{
	ctl "$1" -j -s function show "$2" | jq -c '.[0] | [.to.packets, .from.packets]'
}

# by_way_of N: packets of both families arrive, and fN was the first function on their way
by_way_of()
{
	on_wire h2 r3 'icmp[0] == 8' "tos $(printf 0x%x $(($1 * 4)))," both_families
}

blocks()
{
	local before

	before=$(tallies r2 1) &&
		delivers 2 eval "flows h1 -n 3 -d 1 $H2_6 && flows h1 -n 4 -d 3 $H2_4 && flows h1 -n 2 -d 2 $H2_6" &&
		same "$(jq -c '[.[0] + 9, .[1] + 6]' <<<"$before")" "$(tallies r2 1)"
}

updates_under_load()
{
	local n

	for n in {1..10}; do
		echo "chain set web functions 2,3"
		echo "chain set web functions 1,3"
	done >changes
	spawn load h1 "$BUILD/selftests/tools/flows" -n 2000 -i 200 "$H2_6"
	for ((n = 0; n < 2000; n++)); do
		pce r1 -b changes || return
		kill -0 "${LAB_PIDS[load]}" 2>/dev/null || break
	done
	reap load
}

moves_under_traffic()
{
	delivers 2000 updates_under_load && shows r2 "function 2" '.to.packets > 0' &&
		pce r1 chain set web functions 2,3 && by_way_of 2 && shows r1 chain '.left_out == [1]' &&
		logged r1 'chain web: pce lab has left out function 1' && pce r1 chain set web functions 1,3 && by_way_of 1
}

# with_f1 WORD...: function 1 is as F1 says, and then so
with_f1()
{
	ctl r2 function replace 1 "${F1[@]}" "$@"
}

# f3 lets nothing pass that has missed f1, so its count tells of the bypass.
drops_or_bypasses()
{
	local before

	with_f1 proxy dynamic && net f1 link set f1b down &&
		wait_for shows r2 "function 1" '.reason == "the link f1b is down"' && before=$(tallies r3 3) &&
		flows h1 -n 5 "$H2_6" && wait_for shows r2 "function 1" '.dropped.packets == 5' &&
		shows r2 node '.drops.function_down == 5' && same "$before" "$(tallies r3 3)" &&
		with_f1 proxy dynamic bypass && logged r2 'function 1 is down, and its traffic bypasses it' &&
		delivers 4 flows h1 -n 4 -t 5 -d 1 "$H2_6" && shows r2 "function 1" '.bypassed and .bypassing.packets == 4' &&
		{ device_lines f1b fd00:f11::2/64 && printf 'route add default via %s\n' fd00:f11::1 10.9.11.1; } | net f1 &&
		with_f1 proxy dynamic && wait_for shows r2 "function 1" '.state == "up"' && by_way_of 1
}

# f1 queues what it returns, and lets DSCP 9 overtake the rest.
queue_at_f1()
{
	at f1 nft flush ruleset && forward_rule f1 'ip6 dscp 9 meta priority set 0:6' && at f1 tc -batch - <<-END
		qdisc add dev f1b root handle 1: tbf rate 1mbit burst 1600 limit 1000000
		qdisc add dev f1b parent 1:1 pfifo_fast
	END
}

psid_packets()
{
	ctl r3 -j -s psid show "$1" | jq '.[0].packets'
}

# has_counted PSID COUNT
has_counted()
{
	same "$2" "$(psid_packets "$1")"
}

# Sends one flow by both paths. f3 blocks port 3, so only the packets of the short path may arrive.
interleave()
{
	spawn long h1 "$BUILD/selftests/tools/flows" -n 100 -i 200 -d 3 "$H2_6"
	flows h1 -n 100 -i 200 -d 3 -t 9 "$H2_6" && reap long
}

# shares_a_function PSID SHORT-PSID WORD...: packets with DSCP 9 take the path of those words, by f1 alone
shares_a_function()
{
	local short=(color 12 endpoint "${POLICY##* }") long

	ctl r3 psid add "$2" && ctl r1 policy add "${short[@]}" "${@:3}" psid "$2" &&
		ctl r1 steer add 2001:db8:2::/64 dscp 9 "${short[@]}" && long=$(psid_packets "$1") &&
		queue_at_f1 && delivers 100 interleave && wait_for has_counted "$2" 100 && has_counted "$1" "$long" &&
		at f1 tc qdisc del dev f1b root && start_firewall 1 &&
		shows r2 'function 1' '.unmatched.packets == 0 and .warning == null'
}

stop_sharing()
{
	ctl r1 steer del 2001:db8:2::/64 dscp 9 && ctl r1 policy del color 12 endpoint "${POLICY##* }"
}

delivers_at_once()
{
	PATIENCE=1 delivers 1 flows h1 "$H2_6"
}

# Both paths have just used f1, and it now changes the source port.
drops_what_matches_no_path()
{
	forward_rule f1 'udp sport set 7' && delivers 0 interleave &&
		wait_for shows r2 'function 1' '.unmatched.packets >= 198 and (.warning | test("NAT"))' &&
		stop_sharing && wait_for delivers_at_once && start_firewall 1
}

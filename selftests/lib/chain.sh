# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Figure 1 of draft-xu-pce-sr-sfc-05, for either data plane. f1 and f2 write their number
# into the DSCP, and f3 drops what has none: only traffic that goes in order arrives.
# Function N blocks UDP port N.

start_firewalls()
{
	local n

	for n in 1 2 3; do
		forward_rule "f$n" "udp dport $n drop" || return
	done
	for n in 1 2; do
		forward_rule "f$n" "ip dscp set $n" && forward_rule "f$n" "ip6 dscp set $n" || return
	done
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

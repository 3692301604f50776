# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The SRv6 forwarding cases that hold for both data planes and any mixture of
# them, in the lab that start_srv6 sets up.

readonly SRH='ip6[6] == 43'

full_header()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" &&
		on_wire r1 r2 "$SRH" 'fc00:1::1 > fc00:2::e: RT6 \(len=6, type=4, segleft=1, last-entry=2, flags=0x1, tag=0, \[0\]fc00:3::d, \[1\]fc00:2::e, \[2\]fc00:3::100\)' \
			both_families && wait_for counters_agree
}

reduced_header()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" reduced &&
		on_wire r1 r2 "$SRH" '> fc00:2::e: RT6 \(len=4, type=4, segleft=1, last-entry=1, flags=0x1, tag=0, \[0\]fc00:3::d, \[1\]fc00:3::100\)' \
			both_families && wait_for counters_agree
}

tcp_with_offloads()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" && bulk_tcp h1 "$H2_6" && bulk_tcp h1 "$H2_4" &&
		wait_for counters_agree
}

# too_big ADDR SIZE PATTERN: one octet more than SIZE is refused in these words
too_big()
{
	net h1 route flush cache && net h1 -6 route flush cache &&
		pings h1 "$1" -M 'do' -s "$2" && refused "$3" at h1 ping -c 1 -W "$PATIENCE" -M 'do' -s $(($2 + 1)) "$1"
}

oversized()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" &&
		too_big "$H2_6" 1356 'too big: mtu=1404' && too_big "$H2_4" 1376 'Frag needed.*mtu = 1404'
}

# The first SID's route has an MTU of its own, which is not locked.
route_mtu()
{
	net r1 route add fc00:2::e via fd00:12::2 mtu 1450 && wait_for shows r1 policy '.mtu == 1354' &&
		too_big "$H2_6" 1306 'too big: mtu=1354' && too_big "$H2_4" 1326 'Frag needed.*mtu = 1354' &&
		net r1 route del fc00:2::e && wait_for shows r1 policy '.mtu == 1404'
}

sixteen_sids()
{
	local list

	list=$(printf 'fc00:2::e,fc00:3::e,%.0s' {1..7})
	path segs "${list}fc00:2::e,fc00:3::d" psid "$PSID" && both_families
}

lone_sid()
{
	path segs fc00:3::d reduced &&
		on_wire r1 r2 'ip6[6] == 4' 'fc00:1::1 > fc00:3::d: IP ' pings h1 "$H2_4"
}

locally_sent()
{
	path segs fc00:2::e,fc00:3::d && pings r1 "$H2_6" -I 2001:db8:1::1 &&
		pings r1 "$H2_4" -I 10.1.0.1
}

# r2 has no route to fc00:4::, so only the cross-connect can lead back to r1 and on to r4.
cross_connects()
{
	ctl r2 sid add fc00:2::c action End.X nh6 fd00:12::1 &&
		ctl r3 sid add fc00:3::6 action End.DX6 nh6 "$H2_6" &&
		ctl r3 sid add fc00:3::4 action End.DX4 nh4 "$H2_4" &&
		path segs fc00:2::c,fc00:4::e,fc00:3::6 && pings h1 "$H2_6" && silent h1 "$H2_4" &&
		path segs fc00:2::c,fc00:4::e,fc00:3::4 && pings h1 "$H2_4" && silent h1 "$H2_6"
}

single_family_tables()
{
	ctl r3 sid add fc00:3::d6 action End.DT6 && ctl r3 sid add fc00:3::d4 action End.DT4 &&
		path segs fc00:2::e,fc00:3::d6 && pings h1 "$H2_6" && silent h1 "$H2_4" &&
		path segs fc00:2::e,fc00:3::d4 && pings h1 "$H2_4" && silent h1 "$H2_6"
}

weighted_lists()
{
	ctl r3 psid add fc00:3::a && ctl r3 psid add fc00:3::b &&
		path segs fc00:2::e,fc00:3::d weight 3 psid fc00:3::a segs fc00:4::e,fc00:3::d psid fc00:3::b &&
		at r1 sysctl -qw net.ipv6.fib_multipath_hash_policy=1 &&
		delivers 400 flows h1 -f 400 -i 200 "$H2_6" &&
		shows r3 "psid fc00:3::a" '.packets > 240 and .packets < 360' &&
		same "$(value r1 policy '[.[0].paths[0].lists[].packets]')" "$(value r3 psid '[.[1,2].packets]')"
}

# The end of r1's path is a binding SID at r4, whose own policy leads on to r3.
binding_sid()
{
	ctl r4 policy add color 20 endpoint fc00:3::1 segs fc00:3::e,fc00:3::d bsid fc00:4::b &&
		path segs fc00:4::b,fc00:3::d &&
		on_wire r4 r3 "$SRH" '> fc00:3::e: RT6 .* fc00:1::1 > fc00:3::d: RT6 .*segleft=0' both_families
}

changes_under_load()
{
	local n

	for n in {1..40}; do
		echo "policy replace $POLICY segs $1 psid $PSID"
		echo "policy replace $POLICY segs fc00:2::e,fc00:3::d psid $PSID"
	done >changes
	spawn load h1 "$BUILD/selftests/tools/flows" -n 4000 -i 100 "$H2_6"
	for ((n = 0; n < 2000; n++)); do
		ctl r1 -b changes || return
		kill -0 "${LAB_PIDS[load]}" 2>/dev/null || break
	done
	reap load
}

# lossless_change SEGMENTS: those that take turns with the usual ones
lossless_change()
{
	local before

	path segs fc00:2::e,fc00:3::d psid "$PSID" && before=$(value r3 psid '.[0].packets') &&
		delivers 4000 changes_under_load "$1" &&
		shows r3 psid ".packets == $before + 4000"
}

srv6_basics()
{
	check "$1: H.Encaps with a Path Segment, counted alike at both ends" full_header
	check "$1: H.Encaps.Red with a Path Segment" reduced_header
}

srv6_suite()
{
	srv6_basics "$1"
	check "$1: bulk TCP with offloads on, counted alike at both ends" tcp_with_offloads
	check "$1: an oversized packet gets the right ICMP error" oversized
	check "$1: so does one that is too big for the route" route_mtu
	check "$1: sixteen SIDs" sixteen_sids
	check "$1: one reduced SID needs no SRH" lone_sid
	check "$1: packets that the head-end itself sends" locally_sent
	check "$1: End.X, End.DX6 and End.DX4" cross_connects
	check "$1: End.DT6 and End.DT4" single_family_tables
	check "$1: weighted lists share the flows" weighted_lists
	check "$1: a binding SID" binding_sid
}

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Steering by BGP colour, with routes from a scripted speaker. Steered traffic goes by r4 or is
# counted by its policy. The daemon's own routes, which the test adds, lead by r2.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=scripts/lib/speaker.sh
source "$ROOT/scripts/lib/speaker.sh"

readonly NET6=2001:db8:2::/64 NET4=10.2.0.0/24 BY_R4=fc00:4::e,fc00:3::d

add_daemons_routes()
{
	printf 'route add %s via %s proto bgp metric 20\n' $NET6 fd00:12::2 $NET4 10.0.12.2 | net r1 &&
		printf 'route add %s via %s\n' $NET6 fd00:23::3 $NET4 10.0.23.3 | net r2
}

start_routers()
{
	start_speaker rr 179 && start_agent r4 <<<'sid add fc00:4::e action End' && start_agent r3 <<-END && start_agent r1 <<-END &&
		sid add fc00:3::d action End.DT46
		sid add fc00:3:0:e004:: action End.DT46
		psid add $PSID
	END
		node set source fc00:1::1
		interface add r4
		metrics set listen on
		srdb add node fc00:3::d sid fc00:3::d behavior 20
		policy add $POLICY segs $BY_R4 psid $PSID
	END
		printf 'bgp %s\n' 'add rr address ::1 port 1 as 1' 'del rr' 'add rr address ::1 as 65000' | ctl r1 -b - && await r1 bgp '.state == "up"'
}

# announce COMMUNITIES [NEXT-HOP]: both of h2's prefixes
announce()
{
	{
		bgp_reach ipv4 "${2:-fc00:3::1}" "$(bgp_prefix $NET4)" "$1"
		bgp_reach ipv6 "${2:-fc00:3::1}" "$(bgp_prefix $NET6)" "$1"
	} | tell rr
}

end_of_rib()
{
	local family

	for family in "${!AFI_SAFI[@]}"; do bgp_unreach "$family"; done | tell rr
}

routes_to()
{
	satisfies ".[0] | $2" ctl r1 -j route get "$1"
}

# rides COLOR ENDPOINT: both prefixes do, and the policy counts their packets
rides()
{
	local filter=".origin == \"bgp\" and .color == $1 and .endpoint == \"$2\"" before

	wait_for routes_to "$H2_4" "$filter" && wait_for routes_to "$H2_6" "$filter" &&
		before=$(ctl r1 -j -s policy show color "$1" endpoint "$2" | jq '.[0].packets') && both_families &&
		shows r1 "policy color $1 endpoint $2" ".packets == $before + 6"
}

# falls_back REASON
falls_back()
{
	local filter="(.steered | not) and .dev == \"r2\" and (.reason | test(\"$1\"))"

	wait_for routes_to "$H2_4" "$filter" && wait_for routes_to "$H2_6" "$filter" && both_families
}

kernel_routes()
{
	{ net r1 -4 route show table "${1:-main}" proto redirect && net r1 -6 route show table "${1:-main}" proto redirect; } 2>/dev/null |
		cut -d' ' -f1 | paste -sd' '
}

# has_routes PREFIXES [TABLE]
has_routes()
{
	same "$1" "$(kernel_routes "${2:-main}")"
}

# The four families, extended next hops for IPv4, graceful restart and a four-octet AS.
opens_and_announces_nothing()
{
	same "$({
		bgp_message 1 '04 fde8 005a c0000008 32 0230 010400010001 010400020001 010400010080 010400020080 050c000100010002000100800002 40020000 41040000fde8'
		bgp_message 4 ''
		bgp_message 2 00000000
		for family in 000201 000180 000280; do bgp_message 2 "0000 0006 800f03 $family"; done
	} | tr -d '\n')" "$(xxd -p rr.heard | tr -d '\n')"
}

steers()
{
	announce "$(bgp_color 10)" && end_of_rib && rides 10 fc00:3::1 && wait_for counters_agree &&
		wait_for shows r1 bgp '.routes == 2 and .steered == 2 and .synchronized' &&
		shows r1 "steer $NET4" '.origin == "bgp" and .session == "rr" and .state == "up"' &&
		has "$(at r1 curl -sSf --noproxy '*' http://127.0.0.1:9189/metrics)" '^srpcc_bgp_steered_routes\{session="rr"\} 2$' && ! ctl r1 config show | grep '^steer'
}

follows_its_policy()
{
	net r1 route del fc00:4::/32 && falls_back 'no route to the first SID' && wait_for shows r1 bgp '.steered == 0' &&
		net r1 route add fc00:4::/32 via fd00:14::4 && rides 10 fc00:3::1
}

drops_upon_invalid()
{
	path segs fc00:9::e,fc00:3::d drop-upon-invalid && silent h1 "$H2_4" && silent h1 "$H2_6" &&
		shows r1 "steer $NET6" '.reason | test("drops")' && path segs $BY_R4 psid "$PSID" && rides 10 fc00:3::1
}

prefers_the_highest_color()
{
	announce "$(bgp_color 10)$(bgp_color 30)$(bgp_color 20)" && ctl r1 policy add color 20 endpoint fc00:3::1 segs fc00:3::d &&
		rides 20 fc00:3::1 && ctl r1 policy replace color 20 endpoint fc00:3::1 segs fc00:9::d && rides 10 fc00:3::1 &&
		ctl r1 policy del color 20 endpoint fc00:3::1
}

# RFC 9256 section 8.8.1, from the last resort to the first choice.
follows_color_only_bits()
{
	local endpoint

	ctl r1 policy add color 7 endpoint 192.0.2.9 segs fc00:3::d && announce "$(bgp_color 7 1)" && falls_back 'no such policy' &&
		announce "$(bgp_color 7 2)" && rides 7 192.0.2.9 || return
	for endpoint in fc00:9::1 0.0.0.0 :: fc00:3::1; do
		ctl r1 policy add color 7 endpoint $endpoint segs fc00:3::d && rides 7 $endpoint || return
	done
	ctl r1 policy del color 7 endpoint fc00:3::1 && announce "$(bgp_color 7 1)" && rides 7 :: &&
		announce "$(bgp_color 7 3)" && falls_back 'no such policy' &&
		printf 'policy del color 7 endpoint %s\n' 192.0.2.9 fc00:9::1 0.0.0.0 :: | ctl r1 -b -
}

yields_to_the_operator()
{
	announce "$(bgp_color 10)" && rides 10 fc00:3::1 && ctl r1 steer add $NET4 color 99 endpoint fc00:3::1 metric 15 &&
		wait_for has_routes $NET6 && shows r1 "steer $NET4 origin bgp" '.reason | test("configured")' &&
		shows r1 "steer $NET4 origin cli" '.origin == "cli"' && ctl r1 steer del $NET4 && rides 10 fc00:3::1
}

leaves_connected_networks()
{
	bgp_reach ipv6 fc00:3::1 "$(bgp_prefix 2001:db8:1::/64)" "$(bgp_color 10)" | tell rr &&
		wait_for shows r1 'steer 2001:db8:1::/64' '.reason | test("connected")' && both_families &&
		bgp_unreach ipv6 "$(bgp_prefix 2001:db8:1::/64)" | tell rr && wait_for shows r1 bgp '.routes == 2'
}

covers_its_own_first_sid()
{
	bgp_reach ipv6 fc00:3::1 "$(bgp_prefix fc00:4::/48)" "$(bgp_color 10)" | tell rr &&
		wait_for shows r1 bgp '.steered == 3' && rides 10 fc00:3::1 &&
		bgp_unreach ipv6 "$(bgp_prefix fc00:4::/48)" | tell rr && wait_for shows r1 bgp '.routes == 2'
}

ignores_local_next_hops()
{
	bgp_reach ipv4 192.0.2.1 "$(bgp_prefix $NET4)" "$(bgp_color 10)" 800904c0000203 | tell rr &&
		wait_for shows r1 "steer $NET4" '.reason | test("local")' && has "$(ctl r1 check 2>&1)" 'replaced their next hop' &&
		announce '' && falls_back 'no steering' && shows r1 bgp '.routes == 0 and .warning == null'
}

withdraws_what_is_malformed()
{
	announce "$(bgp_color 10)" && rides 10 fc00:3::1 && announce "$(bgp_color 10)00" && falls_back 'no steering' &&
		shows r1 bgp '.malformed == 2 and .sessions == 1'
}

# vpn_route RD NEXT-HOP COMMUNITIES: to h2's IPv4 prefix, with the SID's function e004 in the label
vpn_route()
{
	bgp_reach vpn4 "$2" "$(bgp_prefix $NET4 "$1" 0xe0040)" "$3" "$(bgp_service fc00:3:: 201010001030)" | tell rr
}

keeps_vpns_apart()
{
	net r1 rule add iif h1 to $NET4 lookup 10 && vpn_route 3 fc00:3::1 "$(bgp_color 10)$(bgp_target 1)" &&
		wait_for shows r1 steer '.reason | test("route targets")' && printf 'vpn add 65000:%s table %s\n' 1 10 1 11 2 12 | ctl r1 -b - &&
		has_routes $NET4 10 && has_routes $NET4 11 && has_routes '' 12 && has_routes '' &&
		on_wire r1 r4 'ip6[6] == 43' '\[0\]fc00:3:0:e004::, \[1\]fc00:4::e' pings h1 "$H2_4" &&
		ctl r1 vpn del 65000:1 table 11 && has_routes '' 11 &&
		vpn_route 3 fc00:3::1 "$(bgp_color 10)$(bgp_target 2)" && wait_for has_routes $NET4 12 && has_routes '' 10
}

chooses_among_vpn_routes()
{
	ctl r1 policy add color 10 endpoint fc00:2::1 segs fc00:3::d && vpn_route 2 fc00:2::1 "$(bgp_color 10)$(bgp_target 2)" &&
		wait_for satisfies 'map([.rd, .state]) | sort == [["65000:2", "up"], ["65000:3", "down"]]' ctl r1 -j steer show &&
		ctl r1 policy replace color 10 endpoint fc00:2::1 segs fc00:9::d drop-upon-invalid &&
		wait_for shows r1 'steer endpoint fc00:3::1' '.state == "up"' &&
		ctl r1 policy del color 10 endpoint fc00:2::1 && wait_for shows r1 'steer endpoint fc00:3::1' '.state == "up"' &&
		vpn_route 1 fc00:1::1 "$(bgp_target 2)" && wait_for has_routes '' 12 &&
		shows r1 'steer endpoint fc00:3::1' '.reason | test("of its own")' &&
		bgp_unreach vpn4 "$(bgp_prefix $NET4 1 0x80000)$(bgp_prefix $NET4 2 0)" | tell rr && wait_for has_routes $NET4 12 &&
		vpn_route 3 fc00:3::1 "$(bgp_color 10)$(bgp_target 1)" && wait_for has_routes $NET4 10
}

repairs_its_routes()
{
	announce "$(bgp_color 10)" && wait_for has_routes "$NET4 $NET6" && net r1 route del $NET6 proto redirect &&
		wait_for has_routes "$NET4 $NET6" && net r1 route replace $NET4 via 10.0.12.2 metric 12 &&
		wait_for has_routes "$NET4 $NET6" && net r1 link del srpcc0 && wait_for has_routes "$NET4 $NET6" &&
		wait_for has_routes $NET4 10 && wait_for both_families
}

has_mtus()
{
	has "$(net r1 route show $NET4 proto redirect)" "mtu $1" && has "$(net r1 -6 route show $NET6 proto redirect)" "mtu $1"
}

follows_the_mtu()
{
	has_mtus 1404 && path segs fc00:3::d && wait_for has_mtus 1436 && path segs $BY_R4 psid "$PSID" && wait_for has_mtus 1404
}

# comes_back STALE: the speaker returns, and says nothing yet
comes_back()
{
	stop rr
	start_speaker rr 179 && wait_for shows r1 bgp '.state == "up"' &&
		satisfies "map(select(.stale and .state == \"up\")) | length == $1" ctl r1 -j steer show
}

# The speaker has lost one of the three prefixes, which stays until End-of-RIB.
sheds_only_stale_routes()
{
	bgp_reach ipv6 fc00:3::1 "$(bgp_prefix $NET6)" "$(bgp_color 10)" | tell rr &&
		vpn_route 3 fc00:3::1 "$(bgp_color 10)$(bgp_target 1)" && wait_for shows r1 'steer table 10' '.stale | not' &&
		has_routes "$NET4 $NET6" && end_of_rib && wait_for has_routes $NET6 && has_routes $NET4 10 &&
		shows r1 bgp '.routes == 2 and .steered == 2 and .stale == 0' && announce "$(bgp_color 10)" && wait_for has_routes "$NET4 $NET6"
}

daemon_restarts()
{
	comes_back 3 && sheds_only_stale_routes
}

agent_restarts()
{
	stop r1 "$1"
	run_agent r1 && ! logged r1 'kernel differed' && comes_back 3 && sheds_only_stale_routes
}

# Traffic that fell back on the daemon's route would arrive, but not be counted.
stays_steered()
{
	local before

	before=$(value r3 psid '.[0].packets') && spawn load h1 "$BUILD/selftests/tools/flows" -n 2000 -i 1000 "$H2_6" &&
		"$@" && reap load && wait_for shows r3 psid ".packets == $before + 2000"
}

# No session is up, so the table's route is one that the agent has inherited.
empties_a_table_after_a_restart()
{
	stop r1
	run_agent r1 && shows r1 bgp '.inherited == 3' && ctl r1 vpn del 65000:1 && has_routes '' 10 && ctl r1 vpn add 65000:1 table 10 &&
		has_routes $NET4 10 && ctl r1 srdb del node fc00:3::d && wait_for shows r1 policy '.warning | test("no known behaviour")' &&
		comes_back 3 && sheds_only_stale_routes
}

times_out()
{
	ctl r1 bgp replace rr address ::1 as 65000 stale-time 1 && { stop rr || true; } && wait_for has_routes '' &&
		shows r1 bgp '.routes == 0 and .state != "up"' && has "$(ctl r1 check 2>&1)" 'rr is (down|connecting)' &&
		start_speaker rr 179 && await r1 bgp '.state == "up"' && ctl r1 bgp replace rr address ::1 as 65000
}

has_paths_on_demand()
{
	satisfies "[.[].paths[] | select(.origin == \"on-demand\")] | length == $1" ctl r1 -j policy show
}

makes_paths_on_demand()
{
	start_pce r1 && pce r1 answer add endpoint fc00:3::1 segs $BY_R4 && ctl r1 -b - <<-END && announce "$(bgp_color 40)" &&
		pce add lab address 127.0.0.1
		on-demand add color 40 limit 1 linger 1 metric te
	END
		rides 40 fc00:3::1 && has_paths_on_demand 1 && shows r1 'policy color 40' '.paths[0].delegated_to == "lab"' &&
		refused 'on-demand template' ctl r1 policy del color 40 endpoint fc00:3::1 && ! ctl r1 config show | grep 'policy.*color 40'
}

keeps_paths_on_demand()
{
	stop r1 KILL
	stop pce
	run_agent r1 && rides 40 fc00:3::1 && comes_back 2 && announce "$(bgp_color 40)" && end_of_rib && rides 40 fc00:3::1
}

bounds_paths_on_demand()
{
	bgp_reach ipv4 fc00:4::1 "$(bgp_prefix 10.4.0.0/24)" "$(bgp_color 40)" | tell rr &&
		wait_for shows r1 'steer 10.4.0.0/24' '.reason | test("limit of 1")' && has "$(ctl r1 check 2>&1)" '1 next hops have no path' &&
		announce '' && wait_for shows r1 'policy color 40' '.endpoint == "fc00:4::1"' && has_paths_on_demand 1 &&
		ctl r1 on-demand del color 40 && has_paths_on_demand 0 && bgp_unreach ipv4 "$(bgp_prefix 10.4.0.0/24)" | tell rr
}

has_two_sessions()
{
	announce "$(bgp_color 10)" && start_speaker other 1179 && ctl r1 bgp add other address ::1 port 1179 as 65000 limit 5000 &&
		bgp_reach ipv4 fc00:3::1 "$(bgp_prefix $NET4)" "$(bgp_color 10)" | tell other && wait_for shows r1 'bgp other' '.routes == 1' &&
		shows r1 'bgp rr' '.steered > 0' && announce '' && wait_for has_routes $NET4
}

stops_at_the_limit()
{
	bgp_table 6000 "$(bgp_color 10)" | tell other && wait_for shows r1 'bgp other' '.steered == 5000 and .ignored == 1001' &&
		same 5000 "$(net r1 route show proto redirect | wc -l)" && has "$(ctl r1 check 2>&1)" '1001 coloured routes were past the limit' &&
		ctl r1 bgp replace other address ::1 port 1179 as 65000 limit 100 && { stop other || true; } && start_speaker other 1179 &&
		{ bgp_table 200 "$(bgp_color 10)" && bgp_unreach ipv4; } | tell other && wait_for shows r1 'bgp other' '.routes == 100' &&
		ctl r1 bgp del other && wait_for has_routes ''
}

resets_for_bad_prefixes()
{
	announce "$(bgp_color 10)" && wait_for has_routes "$NET4 $NET6" && bgp_message 2 '0000 0000 21 0a00000000' | tell rr &&
		wait_for shows r1 bgp '.last_end | test("3/10")' && reap rr && has "$(xxd -p rr.heard | tr -d '\n')" '001503030a$' &&
		has_routes "$NET4 $NET6"
}

refuses_mistakes()
{
	refused 'AS:N or ADDR4:N' ctl r1 vpn add 70000:70000 table 10 && refused exists ctl r1 vpn add 65000:1 table 10 &&
		refused "address's family" ctl r1 bgp add x address ::1 as 1 source 127.0.0.2 &&
		refused 'comes from BGP' ctl r1 steer del $NET4 && start_speaker other 1179 &&
		ctl r1 bgp add other address ::1 port 1179 as 4200000000 && wait_for shows r1 'bgp other' '.reason | test("is in AS 65000")'
}

need lab_up
need add_daemons_routes
need start_routers
check "the agent opens the session, and announces nothing" wait_for opens_and_announces_nothing
check "a coloured route rides its policy" steers
check "the daemon's route carries the traffic while the policy is down" follows_its_policy
check "drop-upon-invalid holds" drops_upon_invalid
check "the highest colour that has a valid policy wins" prefers_the_highest_color
check "the colour-only bits widen the choice of endpoints" follows_color_only_bits
check "a configured rule wins" yields_to_the_operator
check "a connected network is not steered" leaves_connected_networks
check "a coloured route may cover the first SID" covers_its_own_first_sid
check "a route with a local next hop is ignored, and one without a colour" ignores_local_next_hops
check "a malformed attribute withdraws its routes, and the session stays" withdraws_what_is_malformed
check "a VPN route goes to the tables of its targets, with its transposed SID" keeps_vpns_apart
check "of a table's VPN routes the lowest next hop wins, and a local one bars all" chooses_among_vpn_routes
check "routes that others delete come back" repairs_its_routes
check "the routes follow the path's MTU" follows_the_mtu
check "traffic stays steered while the daemon restarts" stays_steered daemon_restarts
check "and while the agent restarts" stays_steered agent_restarts TERM
check "and when the agent is killed" stays_steered agent_restarts KILL
check "an inherited route leaves a table that has no target" empties_a_table_after_a_restart
check "stale routes go after the time-out" times_out
check "a route to a new next hop makes a delegated policy" makes_paths_on_demand
check "that policy outlasts a restart with no PCE" keeps_paths_on_demand
check "a template's paths are bounded, and go after their routes" bounds_paths_on_demand
check "two sessions feed one table" has_two_sessions
check "routes past the limit are left to the daemon" stops_at_the_limit
check "a prefix that cannot be read ends the session, and the routes stay" resets_for_bad_prefixes
check "mistakes are refused" refuses_mistakes
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# How policies follow the kernel's routes and links.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

leaves_by()
{
	on_wire r1 "$1" 'ip6[6] == 43' RT6 pings h1 "$H2_6"
}

waits_for_a_route()
{
	path segs fc00:77::e,fc00:3::d && ctl r2 sid add fc00:77::e action End &&
		shows r1 policy '.state == "down" and .reason == "no route to the first SID fc00:77::e"' &&
		shows r1 steer '.state == "down"' && silent h1 "$H2_6" &&
		net r1 route add fc00:77::/32 via fd00:12::2 &&
		wait_for shows r1 policy '.state == "up" and .segments == ["fc00:77::e", "fc00:3::d"]' &&
		both_families && net r1 route del fc00:77::/32 &&
		wait_for shows r1 policy '.state == "down" and .segments == []'
}

falls_back_or_drops()
{
	net r1 route add 10.2.0.0/24 via 10.0.12.2 && net r2 route add 10.2.0.0/24 via 10.0.23.3 &&
		pings h1 "$H2_4" &&
		path segs fc00:77::e,fc00:3::d drop-upon-invalid && silent h1 "$H2_4" &&
		shows r1 policy '.dropping' && shows r1 node '.drops.no_valid_path == 1' &&
		path segs fc00:4::e,fc00:3::d && on_wire r1 r4 'ip6[6] == 43' 'RT6' pings h1 "$H2_4"
}

fails_over_with_the_link()
{
	path segs fc00:4::e,fc00:3::d preference 200 && path segs fc00:2::e,fc00:3::d && leaves_by r4 &&
		net r4 link set r1 down && wait_for shows r1 policy '.segments[0] == "fc00:2::e"' &&
		leaves_by r2 && net r4 link set r1 up && net r4 <<-END &&
			address add fd00:14::4/64 dev r1
			route replace fc00:1::/32 via fd00:14::1
		END
		wait_for shows r1 policy '.segments[0] == "fc00:4::e"' && leaves_by r4 &&
		ctl r1 policy del color 10 endpoint fc00:3::1 preference 200
}

sent_on()
{
	at r1 cat "/sys/class/net/$1/statistics/tx_packets"
}

uses_both_next_hops()
{
	local r2 r4

	r2=$(sent_on r2) r4=$(sent_on r4)
	delivers 200 flows h1 -f 200 -i 100 "$H2_6" &&
		(($(sent_on r2) - r2 > 40 && $(sent_on r4) - r4 > 40))
}

spreads_over_ecmp()
{
	net r1 route replace fc00:3::/32 nexthop via fd00:12::2 nexthop via fd00:14::4 &&
		path segs fc00:3::d && uses_both_next_hops
}

resolves_the_neighbour()
{
	path segs fc00:2::e,fc00:3::d && net r1 neighbor flush dev r2 &&
		delivers 3 flows h1 -n 3 "$H2_6" && net r1 neighbor flush dev r2 &&
		delivers 3 flows h1 -n 3 "$H2_4"
}

covered_first_sid()
{
	path segs fc00:3::d && ctl r1 steer add fc00:3::/64 color 10 endpoint fc00:3::1 &&
		wait_for has_guard && uses_both_next_hops && pings h1 fc00:3::1 &&
		net r1 route replace fc00:3::/32 via fd00:14::4 && wait_for guard_is_by r4 && leaves_by r4 &&
		net r1 route del fc00:3::/32 && wait_for shows r1 policy '.state == "down"' &&
		net r1 route add fc00:3::/32 via fd00:12::2 && wait_for guard_is_by r2 && leaves_by r2 &&
		ctl r1 steer del fc00:3::/64
}

has_guard()
{
	guard_is_by r4
}

guard_is_by()
{
	has "$(net r1 -6 route show table 999999999)" "dev $1"
}

follows_the_mtu()
{
	path segs fc00:2::e,fc00:3::d && net r1 link set r2 mtu 1450 &&
		wait_for shows r1 policy '.mtu == 1370' &&
		has "$(net r1 route show 10.2.0.0/24 proto 212)" 'mtu 1370' &&
		same 2 "$(net r1 route show 10.2.0.0/24 | wc -l)" && net r1 link set r2 mtu 1500
}

begins_with_own_sids()
{
	ctl r1 sid add fc00:1::e action End && ctl r1 sid add fc00:1::c action End.X nh6 fd00:14::4 &&
		path segs fc00:1::e,fc00:1::c,fc00:3::d && leaves_by r4 && wait_for shows r1 policy '.mtu == 1404'
}

decapsulates_into_a_table()
{
	ctl r3 sid add fc00:3::7 action End.DT46 table 7 && path segs fc00:2::e,fc00:3::7 &&
		silent h1 "$H2_4" && silent h1 "$H2_6" &&
		net r3 route add 10.2.0.0/24 dev h2 table 7 && net r3 route add 2001:db8:2::/64 dev h2 table 7 &&
		both_families
}

chooses_a_source()
{
	ctl r1 node set source none &&
		on_wire r1 r2 'ip6[6] == 43' ' (fc00:1::1|fd00:12::1) > fc00:2::e' pings h1 "$H2_6"
}

names_missing_settings()
{
	at r2 sysctl -qw net.ipv6.conf.all.forwarding=0 && at r3 sysctl -qw net.ipv4.conf.all.rp_filter=1 &&
		wait_for shows r2 sid '.reason == "net.ipv6.conf.all.forwarding is off"' &&
		wait_for shows r3 sid '.warning | test("rp_filter")' &&
		at r2 sysctl -qw net.ipv6.conf.all.forwarding=1 && at r3 sysctl -qw net.ipv4.conf.all.rp_filter=0 &&
		wait_for shows r2 sid '.state == "up"' && wait_for shows r3 sid '.warning == null'
}

spares_other_owners()
{
	net r1 route add 2001:db8:9::/64 via fd00:12::2 metric 1 proto static &&
		refused 'kernel refused the route to "2001:db8:9::/64": File exists' \
			ctl r1 steer add 2001:db8:9::/64 color 10 endpoint fc00:3::1 &&
		satisfies 'length == 2' ctl r1 -j steer show &&
		has "$(net r1 -6 route show 2001:db8:9::/64)" 'proto static'
}

learnt_route_stays()
{
	has "$(net h2 -6 route show proto ra)" '^default via fe80::1'
}

# A router advertisement with a lifetime of 1800 s, sent from r3's end of the link.
spares_learnt_routes()
{
	net r3 address add fe80::1/64 dev h2 && net h2 -6 route del default &&
		xxd -r -p <<<'86000000 40000708 00000000 00000000' |
		at r3 socat -u - 'IP6-SENDTO:[ff02::1%h2]:58,bind=[fe80::1%h2],setsockopt-int=41:18:255' &&
		wait_for learnt_route_stays && start_agent h2 <<<'interface add r3' && learnt_route_stays &&
		same 0 "$(at h2 sysctl -n net.ipv6.conf.default.forwarding)" && ctl h2 flush && stop h2
}

hooks_a_late_interface()
{
	ctl r2 interface add late && shows r2 "interface late" '.reason == "no such device"' &&
		net r2 link add late type veth peer name later &&
		wait_for shows r2 "interface late" '.state == "up"' &&
		has "$(hooked r2 late)" srpcc_receive
}

edge_is_closed()
{
	net r1 route replace fc00:3::/32 via fd00:12::2 && pings h1 fc00:3::1 &&
		ctl r1 node set block fc00::/16 && ctl r1 interface add h1 role edge &&
		silent h1 fc00:3::1 && both_families && shows r1 node '.drops.boundary == 1'
}

forwards_without_agents()
{
	stop r1 KILL
	stop r2 && both_families && start_agent r2 <r2.conf.saved && start_agent r1 <r1.conf.saved &&
		both_families
}

need lab_up
start_srv6 bpf
check "a path is down until its first SID has a route" waits_for_a_route
check "with no valid path traffic is routed, or dropped if the policy says so" falls_back_or_drops
check "the next candidate takes over when a link fails" fails_over_with_the_link
check "the first SID's ECMP route spreads the flows" spreads_over_ecmp
check "a steered prefix that covers the first SID does not loop" covered_first_sid
check "an unresolved neighbour costs no packet" resolves_the_neighbour
check "steering routes follow the link's MTU" follows_the_mtu
check "a list may begin with the node's own SIDs" begins_with_own_sids
check "End.DT46 uses its table and no other" decapsulates_into_a_table
check "without a source address the kernel's choice is used" chooses_a_source
check "a setting that stands in the way is named" names_missing_settings
check "another owner's route is left alone, and the kernel's refusal is shown" spares_other_owners
check "a host keeps the routes that it learnt from routers" spares_learnt_routes
check "an interface may appear after its command" hooks_a_late_interface
check "an edge interface keeps hosts out of the SR domain" edge_is_closed
ctl r1 config show >r1.conf.saved
ctl r2 config show >r2.conf.saved
check "traffic goes on when agents stop, and after they start again" forwards_without_agents
finish

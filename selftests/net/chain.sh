#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Service function chains over SRv6.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/chain.sh
source "$ROOT/selftests/lib/chain.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly F1=(sid fc00:2::f1 out f1 in f1b via fd00:f1::2)
readonly SIDS='["fc00:2::e", "fc00:2::f1", "fc00:3::e", "fc00:3::f3", "fc00:3::d"]'

start_figure()
{
	lab_functions && start_firewalls && start_pce r1 && with_f1 proxy dynamic &&
		ctl r2 function add 2 sid fc00:2::f2 dev f2 via 10.9.2.2 proxy dynamic &&
		ctl r3 function add 3 sid fc00:3::f3 dev f3 via fd00:f3::2 proxy dynamic &&
		ctl r1 -b - <<-END && pce r1 -b - <<-END && await r2 function '.state == "up"' && await r3 function '.state == "up"'
			srdb add node fc00:2::1 sid fc00:2::e
			srdb add node fc00:3::1 sid fc00:3::e decap fc00:3::d
			srdb add function 1 forwarder fc00:2::1 sid fc00:2::f1
			srdb add function 3 forwarder fc00:3::1 sid fc00:3::f3
			pce add lab address 127.0.0.1 request-timeout 1
		END
			forwarder add fc00:2::1 sid fc00:2::e
			forwarder add fc00:3::1 sid fc00:3::e
			function add 2 forwarder fc00:2::1 sid fc00:2::f2
			function add 3 forwarder fc00:3::1 sid fc00:3::f3
		END
}

names_what_failed()
{
	ctl r1 chain add web color 10 endpoint fc00:3::1 functions 1,3,7 &&
		wait_for shows r1 chain '.failed == [1, 7] and .dropping' && has "$(ctl r1 chain show)" 'no path" failed 1,7' &&
		silent h1 "$H2_6" && shows r1 node '.drops.no_valid_path == 1' &&
		pce r1 function add 1 forwarder fc00:2::1 sid fc00:2::f1 && wait_for shows r1 chain '.failed == [7]'
}

# forwards FORM HOPS
forwards()
{
	chain functions 1,3 form "$1" psid "$PSID" && shows r1 chain ".segments == $SIDS and (.hops | length) == $2" &&
		by_way_of 1
}

keeps_the_path_segment()
{
	wait_for counters_agree && shows r2 "function 1" ".segments == ${SIDS}[2:] and .psid == \"$PSID\"" &&
		on_wire f1 f1 'ip or ip6[6] == 43' '10.1.0.2 > 10.2.0.2: ICMP' pings h1 "$H2_4" &&
		on_wire r2 r3 'ip6[6] == 43' "fc00:1::1 > fc00:3::e: RT6 .*segleft=2, last-entry=5, flags=0x1.*\[5\]$PSID" \
			pings h1 "$H2_4"
}

carries_tcp()
{
	bulk_tcp h1 "$H2_6" && bulk_tcp h1 "$H2_4" && wait_for counters_agree
}

learns_the_mtu_after_a_proxy()
{
	net r2 link set r3 mtu 1400 && bulk_tcp h1 "$H2_4" && shows r1 policy '.paths[0].lists[0].learnt_mtu == 1400' &&
		bulk_tcp h1 "$H2_6" 1M && net r2 link set r3 mtu 1500
}

keeps_the_links_alive()
{
	net r2 neighbor flush all && net f1 neighbor flush all && net f2 neighbor flush all &&
		pings f1 fd00:f11::1 && pings f2 10.9.2.1 && pings r2 fd00:f2::2 && pings r2 10.9.11.2 && by_way_of 1 &&
		net f1 link set f1 address 02:00:00:00:0f:01 && net r2 neighbor flush dev f1 && wait_for pings h1 "$H2_6"
}

expires()
{
	has "$(at h1 ping -c 1 -W "$PATIENCE" -t 3 "$H2_6")" 'From fc00:2::f1 .*Hop limit'
}

is_measured()
{
	ctl r3 stamp set reflector on && ctl r1 stamp set probe measure interval 20 && wait_for shows r1 chain '.lost == 0' &&
		delivers 0 flows h1 -n 6 -d 3 "$H2_6" && wait_for shows r1 chain '.lost == 6' && ctl r1 stamp set probe off
}

# A path without functions, by r4, is there for when the chain's probes stop.
is_protected()
{
	path preference 1 segs fc00:4::e,fc00:3::d && ctl r1 stamp set probe liveness multiplier 25 &&
		wait_for shows r1 policy '.paths[0].lists[0].replies > 0' && forward_rule r2 'ip6 nexthdr 43 drop' &&
		wait_for shows r1 policy '.paths[1].active' && by_way_of 0 && at r2 nft flush ruleset &&
		wait_for shows r1 policy '.paths[0].active' && ctl r1 stamp set probe off &&
		ctl r1 policy del color 10 endpoint fc00:3::1 preference 1 && by_way_of 1
}

restarts()
{
	restart r2 KILL && restart r3 && restart r1 KILL && wait_for shows r1 pce '.state == "up"' &&
		wait_for satisfies '.[0].state == "up"' pce r1 -j client show
}

falls_back()
{
	local other=(color 11 endpoint fc00:3::1)

	net r1 route add 10.7.0.0/16 via 10.0.14.4 metric 9 && ctl r1 steer add 10.7.0.0/16 "${other[@]}" &&
		ctl r1 chain add spare "${other[@]}" functions 7 && has "$(net r1 route get 10.7.0.1)" srpcc0 &&
		ctl r1 chain replace spare "${other[@]}" functions 7 fallback &&
		on_wire r1 r4 'icmp[0] == 8' '> 10.7.0.1' silent h1 10.7.0.1 && ctl r1 chain del spare
}

follows_a_new_path()
{
	ctl r3 psid add fc00:3::200 && pce r1 chain set web psid fc00:3::200 && pings h1 "$H2_6" &&
		shows r3 "psid fc00:3::200" '.packets == 3' && pce r1 chain set web psid "$PSID"
}

warns_of_a_second_path()
{
	shows r2 "function 1" '.warning == null' && ctl r1 policy add color 12 endpoint fc00:3::1 segs fc00:2::f1,fc00:3::d &&
		ctl r1 steer add 2001:db8:2::/64 dscp 9 color 12 endpoint fc00:3::1 && interleave &&
		shows r2 "function 1" '.warning | test("several paths")' && stop_sharing
}

static_proxy()
{
	with_f1 proxy static color 7 endpoint fc00:3::1 && shows r2 "function 1" '.warning' && silent h1 "$H2_6" &&
		ctl r2 node set source fc00:2::1 &&
		ctl r2 policy add color 7 endpoint fc00:3::1 segs fc00:3::f3,fc00:3::d psid fc00:3::200 && by_way_of 1 &&
		shows r3 "psid fc00:3::200" '.packets == 9' && bulk_tcp h1 "$H2_4" && warns_of_a_second_path &&
		with_f1 proxy static && silent h1 "$H2_6" && shows r2 node '.drops.segments_left == 1' && with_f1 proxy dynamic
}

ends_at_a_function()
{
	local proxy

	ctl r1 srdb replace node fc00:3::1 sid fc00:3::e && wait_for shows r1 chain '.segments[-1] == "fc00:3::f3"' || return
	for proxy in dynamic static none; do
		ctl r3 function replace 3 sid fc00:3::f3 dev f3 via fd00:f3::2 proxy $proxy && ctl r3 psid del "$PSID" &&
			ctl r3 psid add "$PSID" && by_way_of 1 && shows r3 "psid $PSID" '.packets == 6' || return
	done
}

# f3 is a plain router that leaves the SRH to r3, and then an endpoint that moves on by itself.
understands_sr()
{
	ctl r1 srdb replace node fc00:3::1 sid fc00:3::e decap fc00:3::d && wait_for shows r1 chain ".segments == $SIDS" &&
		on_wire f3 f3 'ip6[6] == 43' '> fc00:3::f3: RT6 .*segleft=1' both_families &&
		start_agent f3 <<<$'interface add f3\nsid add fc00:3::f3 action End' && by_way_of 1 &&
		shows f3 sid '.packets == 6' && forward_rule f3 'srh last-entry 5 drop' && silent h1 "$H2_6" &&
		at f3 nft flush ruleset && shows r3 "function 3" '.to.packets > .from.packets'
}

bump_in_the_wire()
{
	net f1 <<-END && ctl r2 function replace 1 sid fc00:2::f1 out f1 in f1b proxy dynamic &&
		link add wire up type bridge
		link set f1 master wire
		link set f1b master wire
	END
		wait_for pings h1 "$H2_6" && pings h1 "$H2_4" && net f1 link del wire && with_f1 proxy dynamic
}

stops_answering()
{
	at r2 sysctl -qw net.ipv4.neigh.f2.retrans_time_ms=20 && fall_silent f2 && net r2 neighbor flush dev f2 &&
		wait_for shows r2 "function 2" '.reason == "10.9.2.2 does not answer"' && revive f2 &&
		wait_for shows r2 "function 2" '.state == "up"'
}

lost_by_bfd()
{
	start_agent f2 <<<'bfd add peer 10.9.2.1 dev f2 interval 100' && ctl r2 bfd add peer 10.9.2.2 dev f2 interval 100 &&
		await r2 bfd '.state == "up" and .detection_time == 300' && fall_silent f2 &&
		wait_for shows r2 "function 2" '.reason == "BFD has lost it"' && revive f2 &&
		wait_for shows r2 "function 2" '.state == "up"' && ctl r2 bfd del peer 10.9.2.2
}

initiated_by_pce()
{
	ctl r1 chain del web && pce r1 chain add own color 10 endpoint fc00:3::1 functions 1,3 form compact &&
		shows r1 chain '.origin == "pcep" and .functions == [1, 3]' && wait_for by_way_of 1 &&
		satisfies '.[0] | .form == "compact" and .state == "active"' pce r1 -j path show && pce r1 chain del own
}

# r2 classifies what h1's packets become once r1 routes them, and is its own first forwarder.
classifier_forwards()
{
	ctl r1 pce del lab && ctl r1 steer del 10.2.0.0/24 && net r1 route add 10.2.0.0/24 via 10.0.12.2 &&
		ctl r2 policy add color 8 endpoint fc00:3::1 segs fc00:2::f1,fc00:3::d &&
		ctl r2 steer add 10.2.0.0/24 color 8 endpoint fc00:3::1 &&
		on_wire h2 r3 icmp 'tos 0x4,' pings h1 "$H2_4"
}

refuses_nonsense()
{
	refused 'function 2 comes back by "f2"' ctl r2 function add 9 sid fc00:2::9 dev f2 via 10.9.2.2 &&
		refused 'is an interface' ctl r2 function add 9 sid fc00:2::9 dev r1 via 10.0.12.1 &&
		refused 'needs "via"' ctl r2 function add 9 sid fc00:2::9 dev r3 &&
		refused 'in use' ctl r2 function replace 2 sid fc00:2::e dev f2 via 10.9.2.2 &&
		refused 'belongs to function 2' ctl r2 sid del fc00:2::f2 && refused 'function 2' ctl r2 interface add f2 &&
		shows r2 "function 2" '.sid == "fc00:2::f2" and .state == "up"'
}

need lab_up
start_srv6 bpf
need start_figure
check "NO-PATH names the functions that failed, and the traffic is dropped meanwhile" names_what_failed
check "an SFP forwards" forwards sfp 4
check "a compact SFP forwards" forwards compact 2
check "a compact SR-specific SFP forwards" forwards compact-sr 2
check "an SR-specific SFP forwards" forwards sr 4
check "the function sees no header, and the Path Segment survives" keeps_the_path_segment
check "bulk TCP with offloads on" carries_tcp
check "what a firewall blocks does not arrive, and is counted to it but not from it" blocks
check "ARP and neighbour discovery go on, and a new MAC address is followed" keeps_the_links_alive
check "the proxy is a hop" expires
check "probes go round the functions, and report what those drop" is_measured
check "liveness takes a chain out, and brings it back" is_protected
check "with fallback, traffic is routed while the chain has no path" falls_back
check "classifier and proxies restart, and lose no packet" lossless restarts
check "a PCUpd moves the chain under traffic" moves_under_traffic
check "a dynamic proxy follows a changed path at once" follows_a_new_path
check "two paths share a function that queues and reorders, and neither gets the other's header" \
	shares_a_function "$PSID" fc00:3::300 segs fc00:2::f1,fc00:3::d
check "what a shared function rewrites is dropped and counted, and passes once it has one path" drops_what_matches_no_path
check "a static proxy" static_proxy
spawn events r2 "$BIN/srpcc" -j monitor function
check "a function that is down drops its traffic, unless it may be bypassed" drops_or_bypasses
check "a function that stops answering is down" stops_answering
check "so is one that BFD has lost" lost_by_bfd
check "monitor tells of it" wait_for logged events '"object": ?"function".*BFD has lost it'
check "a chain may end at a function" ends_at_a_function
check "a function that understands SR" understands_sr
check "a PCE initiates a chain" initiated_by_pce
need chain functions 1,3
check "a smaller link after a proxy is learnt" learns_the_mtu_after_a_proxy
check "a bump in the wire" bump_in_the_wire
check "the classifier may be a forwarder" classifier_forwards
check "bad functions are refused" refuses_nonsense
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# uSIDs, flavours and service SIDs with real packets, at tc and then at XDP.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly B=fcbb:bb00 OUTER='ip6 src fc00:1::1 and not icmp6'
declare -rA DEVICES=([r1]='h1 r2 r4' [r2]='r1 r3' [r3]='r2 r4 h2' [r4]='r1 r3')
PSID=$B:3:f000::
mode=tc

start_routers()
{
	local n

	for n in 2 3 4; do
		start_agent r$n <<<"sid add $B:$n::/48 action End flavors next-csid,psp,usd" || return
	done
	start_pce r1 && start_agent r1 <<-END && ctl r3 -b - <<-END && set_mode tc &&
		node set source fc00:1::1
		$(printf "srdb add node fc00:%s::1 sid $B:%s:: behavior 48 structure 32/16/0/80\n" 2 2 3 3 4 4)
		srdb add adjacency fd00:23::2-fd00:23::3 sid $B:2:e003:: behavior 52 structure 32/16/16/64
		srdb add node $B:3:d:: sid $B:3:d:: behavior 20 structure 32/16/16/0
		steer add 2001:db8:2::/64 $POLICY
		steer add 10.2.0.0/24 $POLICY
		pce add lab address 127.0.0.1
	END
		sid add $B:3:d::/64 action End.DT46
		sid add $B:3:1000::/56 action End.DT46
		sid add fc00:3::d action End.DT46
		psid add $PSID
	END
		ctl r2 sid add $B:2:e003::/64 action End.X nh6 fd00:23::3 flavors next-csid && await r1 pce '.state == "up"'
}

set_mode()
{
	local node dev

	mode=$1
	for node in "${!DEVICES[@]}"; do
		for dev in ${DEVICES[$node]}; do
			echo "interface replace $dev mode $1"
		done | ctl "$node" -b - || return
	done
}

# header_is NODE DEV PATTERN
header_is()
{
	on_wire "$1" "$2" "$OUTER" "$3" both_families
}

# The packets that r2's stack has forwarded, and that have passed through the anchors.
slow_packets()
{
	{
		at r2 sed -n 's/^Ip6OutForwDatagrams\s*//p' /proc/net/snmp6
		for node in r1 r2 r3; do at $node cat /sys/class/net/srpcc0/statistics/tx_packets; done
		at r1 sed -n 's/^Ip6OutForwDatagrams\s*//p' /proc/net/snmp6
	} | paste -sd+
}

# No packet takes a second pass, and with XDP none meets the stack.
takes_one_pass()
{
	local before want=40

	at h2 nft 'add table inet quiet; add chain inet quiet out { type filter hook output priority 0; };' \
		'add rule inet quiet out icmpv6 type destination-unreachable drop' && before=$(slow_packets) &&
		delivers 20 flows h1 -n 20 "$H2_6" && at h2 nft flush ruleset || return
	[[ $mode == tc ]] || want=0
	same $want $(($(slow_packets) - (before)))
}

one_container()
{
	path segs @fc00:2::1,@fc00:3::1 && shows r1 policy ".segments == [\"$B:2::\", \"$B:3::\"] and .compressed == [\"$B:2:3::\"] and .mtu == 1460" &&
		header_is r1 r2 "> $B:2:3::: IP6" && header_is r2 r3 "> $B:3::: IP6" && takes_one_pass
}

# counts_exactly COMMAND...: the egress counts what the head-end has sent meanwhile, and nobody else does
counts_exactly()
{
	local before

	before=$(($(value r1 policy '.[0].bytes') - $(value r3 psid '.[0].bytes'))) && "$@" &&
		wait_for lags_by $before && shows r2 node '.unknown_psid == 0' && shows r3 node '.unknown_psid == 0'
}

lags_by()
{
	same "$1" $(($(value r1 policy '.[0].bytes') - $(value r3 psid '.[0].bytes')))
}

both_with_tcp()
{
	both_families && bulk_tcp h1 "$H2_6" 1M && bulk_tcp h1 "$H2_4" 1M
}

has_path_segment()
{
	path segs $B:2::,$B:3::,$B:3:d:: psid "$PSID" &&
		counts_exactly header_is r2 r3 "> $B:3:3:d::: RT6 .*segleft=0, last-entry=1, flags=0x1, tag=0, \[0\]$B:2:3:3:d::, \[1\]$PSID" &&
		counts_exactly both_with_tcp && takes_one_pass
}

adjacency_and_psp()
{
	path segs $B:2:e003::,$B:3:: && header_is r2 r3 "> $B:3::: IP6" && path segs $B:2::,fc00:3::d &&
		header_is r1 r2 'RT6 .*segleft=1' && header_is r2 r3 '> fc00:3::d: IP6' && both_with_tcp && takes_one_pass &&
		refused 'pops the SRH' path segs $B:2::,fc00:3::d psid "$PSID"
}

# The second SID is for a plain table, so XDP hands the packet to tc after the first.
psp_then_own_sid()
{
	path segs $B:2::,$B:3::,fc00:3::7 && ctl r3 sid replace fc00:3::7 action End.DT46 table 7 &&
		printf 'route replace %s dev h2 table 7\n' 2001:db8:2::/64 10.2.0.0/24 | net r3 && both_families
}

steer_services()
{
	ctl r1 -b - <<-END
		steer replace 2001:db8:2::/64 $POLICY service $B:3:d::
		steer replace 10.2.0.0/24 $POLICY service $B:3:1000::
	END
}

steer_plainly()
{
	printf "steer replace %s $POLICY\n" 2001:db8:2::/64 10.2.0.0/24 | ctl r1 -b -
}

has_services()
{
	steer_services && path segs $B:2::,$B:3:: && header_is r1 r2 "> $B:2:3:d::: IP6" &&
		on_wire r1 r2 "$OUTER" "> $B:2:3:1000::: IP " pings h1 "$H2_4" && takes_one_pass &&
		path segs $B:2::,$B:3:: psid "$PSID" && counts_exactly both_with_tcp &&
		satisfies ".[0].service == \"$B:3:d::\"" ctl r1 -j route get "$H2_6" && steer_plainly
}

pce_initiates()
{
	ctl r1 policy del color 10 endpoint fc00:3::1 &&
		pce r1 path add gold color 10 endpoint fc00:3::1 segs $B:4::,$B:3:: psid "$PSID" && counts_exactly both_families &&
		satisfies ".[0].segments == [\"$B:4::\", \"$B:3::\"]" pce r1 -j path show &&
		shows r1 policy ".compressed == [\"$B:4:3::\"]" && pce r1 path del gold
}

route_ids()
{
	{ net r1 route show proto 212 && net r1 -6 route show proto 212; } | sed 's/ expires [0-9]*sec//' | md5sum
}

many_services()
{
	local n before

	for ((n = 0; n < 2000; n++)); do
		printf "steer add 10.%d.%d.0/24 $POLICY service $B:3:10%02x:%x::\n" $((100 + n / 256)) $((n % 256)) $((n % 256)) $n
	done | ctl r1 -b - && steer_services && path segs $B:2::,$B:3:: psid "$PSID" && before=$(route_ids) &&
		counts_exactly lossless moves && same "$before" "$(route_ids)" && holds r1 steer '.state == "up"'
}

moves()
{
	local n

	for n in 4 2 4 2; do
		path segs $B:$n::,$B:3:: psid "$PSID" || return
	done
}

restarts()
{
	local node

	for node in r1 r2 r3; do
		restart $node && ! logged $node 'kernel differed' || return
	done
}

is_copied()
{
	ctl r3 psid add $B:3:f001:: protects "$PSID" skew 1000 && path preference 50 segs $B:4::,$B:3:: psid $B:3:f001:: secondary &&
		delivers 30 flows h1 -n 30 "$H2_6" && shows r3 node '.drops.duplicate == 30' &&
		ctl r1 policy del color 10 endpoint fc00:3::1 preference 50 && ctl r3 psid del $B:3:f001::
}

# The egress's uN has no USD, so the list by itself does not decapsulate.
is_measured()
{
	ctl r3 sid replace $B:3::/48 action End flavors next-csid && ctl r3 stamp set reflector on && ctl r1 stamp set probe measure interval 50 && wait_for shows r1 policy '.lost == 0' &&
		counts_exactly delivers 10 flows h1 -n 10 "$H2_6" && ctl r1 stamp set probe off && ctl r3 sid replace $B:3::/48 action End flavors next-csid,psp,usd
}

# The quoted destination has been shifted, and has the service's SID in it.
learns_the_mtu()
{
	path segs $B:2::,$B:3:: && net r2 link set r3 mtu 1400 && bulk_tcp h1 "$H2_4" 1M &&
		has "$(net r1 route show 10.2.0.0/24)" 'mtu 1360' && net r2 link set r3 mtu 1500
}

covers_its_own_first_sid()
{
	ctl r1 steer add $B::/32 color 10 endpoint fc00:3::1 && net r1 route del $B:2::/48 &&
		net r1 route add $B::/32 via fd00:12::2 && wait_for pings h1 "$H2_6" -w 1 && both_families && ctl r1 steer del $B::/32
}

needs_a_service()
{
	ctl r1 srdb replace node fc00:3::1 sid $B:3:: behavior 43 structure 32/16/0/80 && path segs $B:4::,$B:3:: && both_families &&
		ctl r1 steer add 10.3.0.0/24 color 10 endpoint fc00:3::1 && shows r1 'steer 10.3.0.0/24' '.reason | test("needs a \"service\"")' &&
		ctl r1 steer add 10.4.0.0/24 color 10 endpoint fc00:3::1 service 100 &&
		shows r1 'steer 10.4.0.0/24' '.reason | test("does not suit an srv6 path")' && both_families
}

# r2's binding SID sits in the middle of r1's container.
binds()
{
	ctl r2 -b - <<-END && shows r2 policy ".bsid == \"$B:2:f000::\"" &&
		node set source fc00:2::1 locator $B:2::/48
		policy add color 2 endpoint fc00:3::1 segs fc00:3::d bsid auto
	END
		ctl r1 srdb add node $B:2:f000:: sid $B:2:f000:: behavior 93 structure 32/16/16/64 && path segs $B:2:f000::,$B:3:: &&
		header_is r1 r2 "> $B:2:f000:3:d::: IP6" && shows r2 policy '.packets == 6'
}

keeps_its_usids()
{
	ctl r2 node set locator $B:2::/56 && both_families && ctl r2 node set locator $B:2::/48 &&
		ctl r2 sid add $B:2:f100::/56 action End.DT46 && printf 'psid add auto name p%s\n' {1..300} | ctl r2 -b - &&
		satisfies "length == 300 and all(.psid | startswith(\"$B:2:f1\") | not)" ctl r2 -j psid show
}

warns_of_an_anycast_address()
{
	net r4 address add $B:4::1/64 dev r1 && wait_for shows r4 sid '.warning | test("anycast")' &&
		net r4 address del $B:4::1/64 dev r1 && wait_for shows r4 sid '.warning == null'
}

# is_kept PREFIX ADDR: its rule is down, and yet its traffic stays off the ordinary route
is_kept()
{
	shows r1 "steer $1" '.state == "down"' && silent h1 "$2"
}

holds_what_it_cannot_carry()
{
	local list=(segs "$B:2::,$B:3::")

	ctl r3 sid replace $B:3::/48 action End flavors next-csid || return
	net r1 route add 2001:db8:2::/64 via fd00:14::4 && net r4 route add 2001:db8:2::/64 via fd00:34::3 && ctl r1 -b - <<-END &&
		srdb replace node fc00:3::1 sid $B:3:: behavior 43 structure 32/16/0/80
		steer replace 10.2.0.0/24 $POLICY service $B:3:d::
		steer replace 2001:db8:2::/64 $POLICY
	END
		path "${list[@]}" && pings h1 "$H2_6" && path "${list[@]}" drop-upon-invalid && is_kept 2001:db8:2::/64 "$H2_6" &&
		path "${list[@]}" && pings h1 "$H2_6" && ctl r1 steer replace 2001:db8:2::/64 color 10 endpoint fc00:3::1 service 100 &&
		pings h1 "$H2_6" && path "${list[@]}" drop-upon-invalid && is_kept 2001:db8:2::/64 "$H2_6" && pings h1 "$H2_4" &&
		path "${list[@]}" && pings h1 "$H2_6"
}

guards_the_edge()
{
	ctl r2 interface replace r1 role edge && silent h1 "$H2_6" && shows r2 node '.drops.boundary == 1' &&
		ctl r2 interface replace r1
}

follows_a_reload()
{
	echo "sid add $B:4::/64 action End flavors next-csid" >r4.conf && kill -HUP "${LAB_PIDS[r4]}" &&
		wait_for logged r4 'is applied' &&
		shows r4 sid '.nflen == 32 and .state == "up"' && same "$B:4::/64" "$(net r4 -6 route show proto 212 | cut -d' ' -f1)"
}

LAB_WIRED=1 need lab_up
need lab_usid_routes
need start_routers
for next in tc xdp; do
	need set_mode $next
	check "$mode: one container needs no SRH" one_container
	check "$mode: a Path Segment is counted once, after the egress's own uN" has_path_segment
	check "$mode: uA, and PSP" adjacency_and_psp
	check "$mode: PSP, and then another SID of the same node" psp_then_own_sid
	check "$mode: service SIDs go into the container" has_services
done
check "a PCE's path is compressed, and reported as it was given" pce_initiates
need set_mode tc
check "2,000 services follow a change of path with no packet lost and no route touched" many_services
check "all the routers restart" counts_exactly lossless restarts
check "1+1 copies a service's packets" is_copied
check "probes measure a compressed list" is_measured
check "a smaller MTU is learnt from a shifted container" learns_the_mtu
check "steering may cover the locators" covers_its_own_first_sid
check "a list that ends in a bare uN carries services only" needs_a_service
check "a binding SID is a uSID" binds
check "it stays one under another locator, and allocation avoids a SID's prefix" keeps_its_usids
check "an edge guards a uN" guards_the_edge
check "drop-upon-invalid holds the traffic that a valid path cannot carry" holds_what_it_cannot_carry
check "a uN warns if it is also an anycast address" warns_of_an_anycast_address
check "a reload changes the length of a uN" follows_a_reload
finish

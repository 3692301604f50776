#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# uSIDs beside FRR 10's IS-IS and the kernel's own NEXT-CSID, into a VRF; and service labels.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
FRR_RELEASE=10
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly B=fcbb:bb00
readonly SERVICE=$B:3:f0d0::
PSID=$B:3:f000::

# into_vrf ROUTER HOST NETWORK
into_vrf()
{
	net "$1" <<-END
		link add red up type vrf table 10
		link set $2 master red up
		address replace 2001:db8:$3::1/64 dev $2
		address replace 10.$3.0.1/24 dev $2
	END
}

# Replies leave r3's VRF by a leaked route, and enter r1's by one.
build_vrfs()
{
	into_vrf r1 h1 1 && into_vrf r3 h2 2 && printf 'route add %s dev red\n' 2001:db8:1::/64 10.1.0.0/24 | net r1 &&
		printf 'route add %s via %s dev r2 table 10\n' 2001:db8:1::/64 fd00:23::2 10.1.0.0/24 10.0.23.2 | net r3 &&
		at r3 sysctl -qw net.vrf.strict_mode=1
}

usid_isis_config()
{
	isis_config "$1" | sed '/^interface r4/,/^ isis metric/d; /segment-routing/d; s/^ ip router/ ipv6 router/'
	printf ' segment-routing srv6\n  locator main\n'
}

start_isis()
{
	local n

	for n in 1 2 3; do
		net r$n link add sr0 up type dummy && start_frr r$n zebra <<-END && start_frr r$n isisd < <(usid_isis_config $n) || return
			segment-routing
			 srv6
			  locators
			   locator main
			    prefix $B:$n::/48 block-len 32 node-len 16 func-bits 16
			    behavior usid
		END
	done
}

stop_isis()
{
	local name

	for name in "${!LAB_PIDS[@]}"; do
		[[ $name != frr-* ]] || stop "$name" KILL
	done
	for name in r1 r2 r3; do
		net $name nexthop flush protocol 11 || return
	done
	lab_usid_routes
}

start_routers()
{
	start_pce r1 && start_agent r1 <<-END && start_agent r2 <<<'interface add r1' && start_agent r3 <<-END
		node set source fc00:1::1
		import add isis socket /run/frr/r1/isisd.vty interval 1
		steer add 2001:db8:2::/64 $POLICY service $SERVICE table 10
		steer add 10.2.0.0/24 $POLICY service $SERVICE table 10
		pce add lab address 127.0.0.1
	END
		interface add r2
		sid add $SERVICE action End.DT46 table 10
		psid add $PSID
	END
}

has_converged()
{
	shows r1 'srdb node fc00:3::1' ".sid == \"$B:3::\" and .behavior == 43 and .structure == \"32/16/0/80\"" &&
		shows r1 'srdb node fc00:2::1' .sid && net r1 route get $B:2:: && net r2 route get $B:3::
}

counts_exactly()
{
	both_families && bulk_tcp h1 "$H2_6" 256K && wait_for counters_agree && shows r2 node '.unknown_psid == 0' &&
		shows r3 node '.unknown_psid == 0'
}

crosses_frrs_core()
{
	PATIENCE=$((PATIENCE * 5)) wait_for has_converged && has "$(net r2 -6 route show $B:2::/48)" 'next-csid.*proto isis' &&
		pce r1 path add gold color 10 endpoint fc00:3::1 segs @fc00:2::1,@fc00:3::1 psid "$PSID" &&
		on_wire r1 r2 'ip6[6] == 43' "> $B:2:3:f0d0::: RT6 .*segleft=0, last-entry=1, flags=0x1" both_families && counts_exactly
}

keeps_the_import()
{
	restart r1 && ! logged r1 'kernel differed' && shows r1 policy ".compressed == [\"$B:2:3::\"]"
}

# With no service, the list has the egress's uN and then its End.DT46.
after_frrs_un()
{
	ctl r1 -b - <<-END && pce r1 path set gold segs $B:2::,$B:3::,$SERVICE psid "$PSID" &&
		srdb add node $SERVICE sid $SERVICE behavior 20 structure 32/16/16/0
		steer replace 2001:db8:2::/64 $POLICY table 10
		steer replace 10.2.0.0/24 $POLICY table 10
	END
		shows r1 policy ".compressed == [\"$B:2:3:3:f0d0::\"]" && counts_exactly
}

all_by_the_kernel()
{
	ctl r3 sid del $SERVICE && net r3 route add $SERVICE encap seg6local action End.DT46 vrftable 10 dev red && counts_exactly &&
		ctl r1 node set compress off && both_families && wait_for counters_agree && ctl r1 node set compress on
}

# r3's uN is ours now, and the kernel's End.DT46 lies under it.
under_our_un()
{
	ctl r3 sid add $B:3::/48 action End flavors next-csid && counts_exactly && shows r3 sid '.dataplane == "bpf" and .packets > 0'
}

in_kernel_where_it_can()
{
	ctl r2 -b - <<-END && satisfies 'map(.dataplane) == ["kernel", "bpf", "bpf"]' ctl r2 -j sid show && restart r2 &&
		node set dataplane kernel
		sid add $B:2::/48 action End flavors next-csid
		sid add $B:2:e000::/64 action End.X nh6 fd00:23::3 flavors next-csid
		sid add $B:12::/48 action End flavors next-csid,psp
	END
		! logged r2 'kernel differed' && ctl r1 node set dataplane kernel && ctl r1 interface add r2 &&
		both_families && shows r2 node '.unknown_psid == 0'
}

kernel_sends()
{
	ctl r2 node set dataplane bpf && ctl r1 steer del 2001:db8:2::/64 table 10 &&
		net r1 route add 2001:db8:2::/64 table 10 encap seg6 mode encap.red segs $B:2:2:e000:3:3:f0d0 via fd00:12::2 dev r2 &&
		net r1 route add $B:2::/48 via fd00:12::2 table 10 dev r2 && pings h1 "$H2_6" &&
		shows r2 "sid $B:2:e000::" '.packets == 3' && net r1 route del 2001:db8:2::/64 table 10
}

service_labels()
{
	local n

	for n in 1 2 3; do
		at r$n sysctl -qw net.mpls.platform_labels=100000 || return
	done
	net r1 -M route add 16003 as 16003 via inet 10.0.12.2 && net r2 -M route add 16003 via inet 10.0.23.3 &&
		at r2 sysctl -qw net.mpls.conf.r1.input=1 && at r3 sysctl -qw net.mpls.conf.r2.input=1 && net r3 -M route add 100 dev red &&
		ctl r3 -b - <<<"psid del $PSID"$'\n''psid add 15900' && ctl r1 -b - <<-END &&
			node set dataplane bpf
			policy add color 9 endpoint 192.0.2.3 labels 16003 psid 15900
			steer replace 2001:db8:2::/64 color 9 endpoint 192.0.2.3 service 100 table 10
			steer replace 10.2.0.0/24 color 9 endpoint 192.0.2.3 service 100 table 10
		END
		pce r1 path del gold && on_wire r1 r2 mpls MPLS both_families &&
		same 16003/15900/100 "$(grep -oP '(?<=\(label )[0-9]+' <<<"$CAPTURED" | paste -sd/)" &&
		bulk_tcp h1 "$H2_4" 256K && counts_exactly && has "$(net h1 route get "$H2_4")" 'mtu 1488'
}

need lab_up
need build_vrfs
need prepare_frr
need start_isis
need start_routers
check "a PCE's NAIs become one container of IS-IS's uN SIDs, with a Path Segment and a service, into a VRF" crosses_frrs_core
check "the imported structures survive a restart" keeps_the_import
check "the Path Segment is counted once after FRR's uN" after_frrs_un
check "and once where seg6local does everything" all_by_the_kernel
check "another program's SID wins over our shorter uN" under_our_un
need stop_isis
check "seg6local gets the flavours that it really does" in_kernel_where_it_can
check "our uN and uA forward what the kernel's head-end sends" kernel_sends
check "a service label goes under the Path Segment" service_labels
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Service function chains over SR-MPLS, and over SRv6 beside the kernel's seg6.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/mpls.sh
source "$ROOT/selftests/lib/mpls.sh"
# shellcheck source=selftests/lib/chain.sh
source "$ROOT/selftests/lib/chain.sh"

POLICY=${MPLS_POLICY[*]}
readonly F1=(label 1001 out f1 in f1b via 10.9.1.2)

start_figure()
{
	lab_functions && start_firewalls && start_pce r1 && start_agent r2 <<-END &&
		function add 1 ${F1[*]} proxy dynamic
		function add 2 label 1002 dev f2 via fd00:f2::2 proxy dynamic
	END
		ctl r3 function add 3 label 1003 dev f3 via 10.9.3.2 proxy dynamic &&
		net r1 -M route add 16002 via inet 10.0.12.2 && net r1 route add 192.0.2.2 via 10.0.12.2 &&
		net r2 -M route add 16003 via inet 10.0.23.3 && ctl r1 -b - <<-END && pce r1 -b - <<-END &&
			srdb add node 192.0.2.2 srgb 16000-23999 index 2
			srdb add node 10.0.12.2 router 192.0.2.2
			srdb add node 192.0.2.3 srgb 16000-23999 index 3
			srdb add function 1 forwarder 192.0.2.2 label 1001
			srdb add function 3 forwarder 192.0.2.3 label 1003
			pce add lab address 127.0.0.1
		END
			forwarder add 192.0.2.2 label 16002
			forwarder add 192.0.2.3 label 16003
			function add 1 forwarder 192.0.2.2 label 1001
			function add 2 forwarder 192.0.2.2 label 1002
			function add 3 forwarder 192.0.2.3 label 1003
		END
		await r2 function '.state == "up"' && await r3 function '.state == "up"'
}

forwards()
{
	chain functions 1,3 form "$1" psid "$MPLS_PSID" && stack_is r1 r2 1001/16003/1003/15900 && by_way_of 1
}

carries_tcp()
{
	shows r2 "function 1" '.segments == [16003, 1003, 15900]' && bulk_tcp h1 "$H2_4" 1M && bulk_tcp h1 "$H2_6" 1M &&
		wait_for counters_agree
}

static_proxy()
{
	with_f1 proxy static color 7 endpoint 192.0.2.3 &&
		ctl r2 policy add color 7 endpoint 192.0.2.3 labels 16003/1003 psid "$MPLS_PSID" &&
		stack_is r2 r3 1003/15900 && by_way_of 1 && bulk_tcp h1 "$H2_4" 1M && wait_for counters_agree
}

# f3 is a label switch that pops the label, and then one that leaves it to r3.
understands_sr()
{
	at f3 sysctl -qw net.mpls.platform_labels=2000 net.mpls.conf.f3.input=1 &&
		ctl r3 function replace 3 label 1003 dev f3 via 10.9.3.2 &&
		net f3 -M route add 1003 via inet 10.9.3.1 && stack_is r3 f3 1003/15900 &&
		net f3 -M route replace 1003 as 1003 via inet 10.9.3.1 && by_way_of 1 && wait_for counters_agree &&
		shows r3 function '.to.packets == .from.packets'
}

is_measured()
{
	ctl r3 stamp set reflector on && net r3 route add 192.0.2.1 via 10.0.23.2 && net r2 route add 192.0.2.1 via 10.0.12.1 &&
		ctl r1 stamp set probe measure interval 200 && wait_for shows r1 chain '.lost == 0' &&
		delivers 0 flows h1 -n 6 -d 1 "$H2_6" && wait_for shows r1 chain '.lost == 6' && ctl r1 stamp set probe off
}

classifier_forwards()
{
	ctl r1 steer del 10.2.0.0/24 && net r1 route add 10.2.0.0/24 via 10.0.12.2 &&
		ctl r2 policy add color 8 endpoint 192.0.2.3 labels 1002/16003 &&
		ctl r2 steer add 10.2.0.0/24 color 8 endpoint 192.0.2.3 && on_wire h2 r3 icmp 'tos 0x8,' pings h1 "$H2_4"
}

# The kernel's own End is the function, and its seg6 the head-end and the egress.
beside_seg6()
{
	local n

	for n in 1 2 3; do
		ctl r$n node set source fc00:$n::1 dataplane kernel || return
	done
	ctl r3 sid add fc00:3::d action End.DT6 && ctl r3 function replace 3 sid fc00:3::f3 dev f3 via 10.9.3.2 &&
		net f3 -6 route add fc00:3::f3 encap seg6local action End dev f3 && ctl r2 interface add r1 &&
		ctl r2 function replace 1 sid fc00:2::f1 out f1 in f1b via 10.9.1.2 proxy dynamic &&
		ctl r1 policy add color 20 endpoint fc00:3::1 segs fc00:2::f1,fc00:3::f3,fc00:3::d &&
		ctl r1 steer replace 2001:db8:2::/64 color 20 endpoint fc00:3::1 &&
		on_wire h2 r3 'ip6[40] == 128' 'class 0x04' pings h1 "$H2_6" && bulk_tcp h1 "$H2_6" 1M &&
		ctl r2 policy add color 21 endpoint fc00:3::1 segs fc00:3::f3,fc00:3::d &&
		ctl r2 function replace 1 sid fc00:2::f1 out f1 in f1b via 10.9.1.2 proxy static color 21 endpoint fc00:3::1 &&
		pings h1 "$H2_6"
}

need lab_up
start_mpls
need start_figure
for form in sfp compact compact-sr sr; do
	check "form $form forwards" forwards $form
done
check "bulk TCP with offloads on, and the Path Segment survives" carries_tcp
check "a static proxy" static_proxy
check "a function that understands labels" understands_sr
need ctl r3 function replace 3 label 1003 dev f3 via 10.9.3.2 proxy dynamic
check "what a firewall blocks does not arrive" blocks
need with_f1 proxy dynamic
check "two paths share a function" shares_a_function "$MPLS_PSID" 15901 labels 16002/1001/16003
need stop_sharing
check "probes go round the functions" is_measured
check "a PCUpd moves the chain under traffic" moves_under_traffic
check "a function that is down drops its traffic, unless it may be bypassed" drops_or_bypasses
check "the classifier may be a forwarder" classifier_forwards
check "SRv6 functions beside seg6 and seg6local" beside_seg6
finish

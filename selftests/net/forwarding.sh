#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# SRv6 in eBPF, with real packets from h1 to h2.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/srv6.sh
source "$ROOT/selftests/lib/srv6.sh"

fresh_policy()
{
	ctl r1 policy del color 10 endpoint fc00:3::1 && ctl r3 -b - <<-END &&
		psid del $PSID
		psid add $PSID
	END
		path segs fc00:2::e,fc00:3::d psid "$PSID"
}

segments_are_counted()
{
	ctl r3 psid del fc00:3::a && ctl r3 psid del fc00:3::b && fresh_policy &&
		flows h1 -n 3 -g 10 -s 1000 "$H2_4" &&
		wait_for shows r1 policy '.packets == 30 and .bytes == 30 * 1028' && wait_for counters_agree
}

# With no offloads on the way, the kernel must segment after encapsulation and after decapsulation.
software_segmentation()
{
	at r1 ethtool -K r2 tx off gso off && bulk_tcp h1 "$H2_4" && at r1 ethtool -K r2 tx on gso on &&
		at r3 ethtool -K h2 tx off gso off && bulk_tcp h1 "$H2_4" && bulk_tcp h1 "$H2_6" &&
		wait_for counters_agree
}

fragmented()
{
	net h1 route flush cache && delivers 1 flows h1 -m -s 1472 "$H2_4"
}

# Such routes have no MTU of their own, so it is eBPF that answers.
steered_by_nexthop_id()
{
	local id before

	before=$(value r1 node '.[0].drops.too_big') && id=$(value r1 policy '.[0].nhid') &&
		ctl r1 steer del 10.2.0.0/24 && net r1 route add "$H2_6" nhid "$id" &&
		net r1 route add "$H2_4" nhid "$id" && oversized &&
		shows r1 node ".drops.too_big == $before + 2"
}

local_tcp()
{
	net r1 -6 route flush cache && bulk_tcp r1 "$H2_6" 4M 'bind=[2001:db8:1::1]' &&
		bulk_tcp r1 "$H2_4" 4M bind=10.1.0.1
}

# What r4 decapsulates enters a policy of its own, and leaves through software segmentation.
stitched()
{
	ctl r4 -b - <<-END && path segs fc00:4::d && at r4 ethtool -K r3 tx off gso off && bulk_tcp h1 "$H2_4"
		sid add fc00:4::d action End.DT46
		steer add 10.2.0.0/24 color 20 endpoint fc00:3::1
	END
}

tunnelled_twice()
{
	ctl r4 policy replace color 20 endpoint fc00:3::1 segs fc00:3::d bsid fc00:4::b &&
		net r4 link set r3 mtu 1600 && net r3 link set r4 mtu 1600 &&
		path segs fc00:4::b,fc00:3::d && bulk_tcp h1 "$H2_4"
}

need lab_up
start_srv6 bpf
srv6_suite bpf
check "changes of path under load lose no packet" lossless_change fc00:4::e,fc00:3::e,fc00:3::d
check "a GSO packet counts as its segments" segments_are_counted
check "bulk TCP without offloads" software_segmentation
check "IPv4 that allows it is fragmented" fragmented
check "anyone can steer with the policy's nexthop" steered_by_nexthop_id
check "the head-end's own TCP finds the MTU" local_tcp
check "bulk TCP into a second tunnel" tunnelled_twice
check "bulk TCP from one policy into the next" stitched
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Devices without Ethernet, and offloads.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

has_device()
{
	net "$1" link show "$2" up
}

# tunnel DEV NODE ADDR NODE ADDR: a tun device at each end, joined over UDP between the two addresses
tunnel()
{
	spawn "$1-a" "$2" socat "UDP4-DATAGRAM:$5:7000,bind=$3:7000" "TUN,tun-name=$1,iff-no-pi,iff-up"
	spawn "$1-b" "$4" socat "UDP4-DATAGRAM:$3:7000,bind=$5:7000" "TUN,tun-name=$1,iff-no-pi,iff-up"
	wait_for has_device "$2" "$1" && wait_for has_device "$4" "$1"
}

# h1 reaches everything by the tunnel, as a WireGuard or PPP user would.
guards_an_edge()
{
	tunnel user h1 10.1.0.2 r1 10.1.0.1 && printf 'route add %s dev user\n' fc00::/16 "$H2_6" "$H2_4" | net h1 &&
		pings h1 fc00:2::1 && ctl r1 interface add user role edge mode xdp &&
		shows r1 'interface user' '.state == "up" and (.warning | test("not an Ethernet device"))' &&
		silent h1 fc00:2::1 && shows r1 node '.drops.boundary == 1' && both_families
}

# The rule needs the mark before Linux 6.12.
selects_on_it()
{
	local other=(color 20 endpoint fc00:3::1)

	ctl r1 policy add "${other[@]}" segs fc00:4::e,fc00:3::d && ctl r1 steer add 10.2.0.0/24 dscp 9 "${other[@]}" &&
		delivers 3 flows h1 -n 3 -t 9 "$H2_4" && delivers 2 flows h1 -n 2 "$H2_4" &&
		shows r1 'policy color 20' '.packets == 3' && ctl r1 steer del 10.2.0.0/24 dscp 9 &&
		ctl r1 policy del "${other[@]}" && printf 'route del %s dev user\n' fc00::/16 "$H2_6" "$H2_4" | net h1
}

carries_the_core()
{
	tunnel core r2 10.0.23.2 r3 10.0.23.3 && net r2 route add fc00:3::d dev core && ctl r3 interface add core &&
		shows r3 'interface core' '.state == "up" and .warning == null' && ctl r3 psid add fc00:3::c &&
		path segs fc00:2::e,fc00:3::d psid fc00:3::c && on_wire r2 core 'ip6[6] == 43' '> fc00:3::d' both_families &&
		shows r3 'psid fc00:3::c' '.packets == 6' && net r2 route del fc00:3::d
}

icmp6_count()
{
	at h1 cat /proc/net/snmp6 | awk -v "name=Icmp6In$1" '$1 == name { print $2 }'
}

# h1 leaves its checksums to its device, and r1's device makes any that are left. A SID takes no UDP.
errors_have_right_checksums()
{
	ctl r1 sid add fc00:1::6 action End && at r1 ethtool -K h1 tx off &&
		ctl r1 interface add h1 &&
		sends_raw h1 fc00:1::6 9 64 "$(printf '%0400d' 7)" && wait_for has_count ParmProblems 1 && has_count CsumErrors 0
}

has_count()
{
	same "$2" "$(icmp6_count "$1")"
}

need lab_up
start_srv6 bpf
need ctl r1 node set block fc00::/16
need path segs fc00:2::e,fc00:3::d
check "an edge without Ethernet is guarded, and its traffic is steered" guards_an_edge
check "selectors work on it" selects_on_it
check "a core link without Ethernet reaches SIDs, and Path Segments are counted" carries_the_core
check "an ICMP error about a packet with an offloaded checksum is sound" errors_have_right_checksums
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Others change the kernel under a running agent.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

routes_return()
{
	repairs r1 net r1 route del 2001:db8:2::/64 && repairs r1 net r1 route del 10.2.0.0/24 &&
		repairs r1 net r1 nexthop del id 1000000001 && repairs r1 net r1 neighbor del fe80::253:100:1 dev srpcc0 &&
		logged r1 'the kernel differed'
}

rules_return()
{
	ctl r1 steer add 10.2.0.0/24 ipproto icmp color 10 endpoint fc00:3::1 && repairs r1 net r1 rule del priority 1100 &&
		lossless restart r1 KILL && is_as_saved r1 && ctl r1 steer del 10.2.0.0/24 ipproto icmp
}

filters_return()
{
	repairs r1 at r1 tc filter del dev srpcc0 egress && repairs r3 unhook r3 r2 srpcc_receive &&
		repairs r1 at r1 tc qdisc del dev srpcc0 clsact
}

anchor_returns()
{
	repairs r1 net r1 link del srpcc0 && repairs r1 net r1 link set srpcc0 down &&
		repairs r1 net r1 link set srpcc1 down && repairs r3 net r3 link del srpcc1 &&
		repairs r1 net r1 <<<$'link set srpcc0 down\nlink set srpcc0 name other'
}

# What the kernel drops when the link from r1 to r2 goes down.
readdress()
{
	printf '%s\n' "address replace fd00:12::1/64 dev $1" "address replace 10.0.12.1/24 dev $1" \
		"route replace fc00:2::/32 via fd00:12::2" | net r1
}

flap()
{
	local n

	for n in {1..50}; do
		printf 'link set r2 %s\n' down up
	done | net r1 && readdress r2
}

# r2's side: the device goes, and comes again with another index and MAC address.
recreate()
{
	net r2 link del r1 && wait_for shows r2 interface '.reason == "no such device"' &&
		ip link add name "$1" netns r2 type veth peer name r2 netns r1 &&
		net r1 link set r2 up && readdress r2 && net r2 link set "$1" name r1 &&
		{
			device_lines r1 fd00:12::2/64 10.0.12.2/24
			echo "route add 2001:db8:1::/64 via fd00:12::1"
			echo "route add 10.1.0.0/24 via 10.0.12.1"
		} | net r2
}

follows_names()
{
	ctl r4 interface add late && net r4 link add early type veth peer name other &&
		net r4 link set early name late && wait_for shows r4 'interface late' '.state == "up"' &&
		has "$(hooked r4 late)" srpcc && net r4 link set late name gone &&
		wait_for shows r4 'interface late' '.reason == "no such device"' &&
		same "" "$(hooked r4 gone)"
}

first_hop_moves()
{
	net r4 route replace fc00:2::/32 via fd00:34::3 && ctl r2 interface add r3 &&
		lossless net r1 route replace fc00:2::/32 via fd00:14::4 &&
		on_wire r1 r4 'ip6[6] == 43' '> fc00:2::e' both_families &&
		lossless net r1 route replace fc00:2::/32 via fd00:12::2
}

# The neighbour announces its new address, as it does with ndisc_notify.
mac_moves()
{
	at r2 sysctl -qw net.ipv6.conf.r1.ndisc_notify=1 net.ipv4.conf.r1.arp_notify=1 &&
		repairs r1 net r2 link set r1 address 02:00:00:00:22:22 &&
		on_wire r1 r2 'ether dst 02:00:00:00:22:22 and ip6[6] == 43' '> fc00:2::e' both_families
}

# The deletion is among the events that are lost.
overflow()
{
	kill -STOP "${LAB_PIDS[r1]}"
	awk 'BEGIN { for (n = 0; n < 100000; n++) printf "route add 11.%d.%d.%d via 10.0.14.4\n", n / 65536, n / 256 % 256, n % 256 }' |
		net r1 && net r1 route del 10.2.0.0/24
	kill -CONT "${LAB_PIDS[r1]}" && wait_for logged r1 overflowed
}

need lab_up
start_srv6 bpf
need path segs fc00:2::e,fc00:3::d psid "$PSID"
need both_families
check "deleted routes, nexthops and neighbours come back" routes_return
check "so do rules, which a restart keeps" rules_return
check "so do filters and their qdisc" filters_return
check "so does the anchor, deleted, down or renamed" anchor_returns
check "50 link flaps" repairs r1 flap
check "an interface is deleted and made again" repairs r2 recreate r1
check "or made under another name, and renamed" repairs r2 recreate eth9
check "an interface appears late, and is renamed away" follows_names
check "the first hop moves, and no packet is lost" first_hop_moves
check "its MAC address changes" mac_moves
check "100,000 foreign routes overflow the events" repairs r1 overflow
finish

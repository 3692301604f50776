#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Two tenants with the same addresses. h1 and h2 are in red, h3 and h4 in blue;
# both directions go through policies, with a SID for each tenant at each end.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

# join ROUTER VRF TABLE HOST NETWORK
join()
{
	net "$1" <<-END
		link add $2 up type vrf table $3
		link set $4 master $2 up
		address replace 2001:db8:$5::1/64 dev $4
		address replace 10.$5.0.1/24 dev $4
	END
}

build_tenants()
{
	add_nodes h3 h4 && net r1 link add h3 type veth peer name r1 netns h3 &&
		net r3 link add h4 type veth peer name r3 netns h4 &&
		host_lines 1 r1 | net h3 && host_lines 2 r3 | net h4 &&
		join r1 red 10 h1 1 && join r1 blue 20 h3 1 && join r3 red 10 h2 2 && join r3 blue 20 h4 2 &&
		wait_for links_are_up
}

# edge N FAR NETWORK
edge()
{
	local table

	echo "node set source fc00:$1::1"
	echo "interface add r2"
	for table in 10 20; do
		echo "sid add fc00:$1::$table action End.DT46 table $table"
		echo "policy add color $table endpoint fc00:$2::1 segs fc00:$2::$table"
		echo "steer add 2001:db8:$3::/64 color $table endpoint fc00:$2::1 table $table"
		echo "steer add 10.$3.0.0/24 color $table endpoint fc00:$2::1 table $table"
	done
}

keeps_tenants_apart()
{
	local red blue

	both_families_from h1 && both_families_from h3 && red=$(udp_arrivals h2) && blue=$(udp_arrivals h4) &&
		flows h1 -n 2 "$H2_4" && flows h1 -n 2 "$H2_6" && flows h3 -n 3 "$H2_4" && flows h3 -n 3 "$H2_6" &&
		wait_for has_arrivals h2 $((red + 4)) && wait_for has_arrivals h4 $((blue + 6))
}

# Only red's packets to port 7 are to take blue's SID, and so reach h4.
selects_in_a_vrf()
{
	local blue rule=(10.2.0.0/24 "$@" dport 7 dscp 9 table 10)

	blue=$(udp_arrivals h4) && ctl r1 steer add "${rule[@]}" color 20 endpoint fc00:3::1 &&
		delivers 3 flows h1 -n 3 -d 7 "$H2_4" && flows h1 -n 2 -d 7 -t 9 "$H2_4" &&
		wait_for has_arrivals h4 $((blue + 2)) && ctl r1 steer del "${rule[@]}"
}

# udev gives each new device this setting.
survives_a_loose_filter()
{
	at r3 sysctl -qw net.ipv4.conf.red.rp_filter=2 && wait_for logged r3 'rp_filter of red was changed' && pings h1 "$H2_4"
}

red_route()
{
	has "$(net r1 -6 route show table 10 2001:db8:2::/64)" "$1"
}

# tells_mtu HOST ADDR SOURCE: the error comes from that address
tells_mtu()
{
	net "$1" -6 route flush cache &&
		refused "From $3 .*mtu=1436" at "$1" ping -c 1 -W "$PATIENCE" -M 'do' -s 1400 "$2"
}

knows_the_mtu()
{
	red_route 'dev srpcc0\.[12] .*mtu 1436' && tells_mtu h1 "$H2_6" 2001:db8:1::1 && tells_mtu h3 "$H2_6" 2001:db8:1::1 &&
		satisfies '.[0].color == 10' ctl r1 -j route get "$H2_6" table 10
}

# translate DEVICES: red's hosts reach h2 by another address, if the packet leaves by these
translate()
{
	at r1 nft -f - <<-END
		flush ruleset
		table ip6 lab {
			chain in { type nat hook prerouting priority dstnat; ip6 daddr 2001:db8:77::1 dnat to $H2_6; }
			chain on { type filter hook forward priority filter; ip6 daddr $H2_6 oifname != $1 drop; }
		}
	END
}

passes_nat()
{
	translate '"srpcc0*"' && tells_mtu h1 2001:db8:77::1 2001:db8:77::1 && bulk_tcp h1 2001:db8:77::1 1M
}

# Such rules would drop what leaves by a branch.
keeps_to_the_anchor()
{
	local devices

	for devices in srpcc0 '{ srpcc0, r4 }'; do
		translate "$devices" && wait_for red_route 'dev srpcc0 .*advmss 1376' && pings h1 "$H2_6" &&
			tells_mtu h1 "$H2_6" fc00:1::1 &&
			shows r1 policy '.warning | test("firewall matches")' &&
			at r1 nft flush ruleset && wait_for red_route 'dev srpcc0\.' || return
	done
}

keeps_its_branches()
{
	local before

	before=$(net r1 -6 route show table 10 proto 212 | cut -d ' ' -f 1-7) && restart r1 && ! logged r1 'kernel differed' && red_route "$before" &&
		net r1 link del srpcc0.1 && net r1 link set srpcc0.2 nomaster && wait_for red_route 'dev srpcc0\.' && wait_for knows_the_mtu
}

names_strict_mode()
{
	ctl r1 node set dataplane kernel && ctl r3 node set dataplane kernel &&
		shows r3 sid '.reason | test("strict_mode")' &&
		at r1 sysctl -qw net.vrf.strict_mode=1 && at r3 sysctl -qw net.vrf.strict_mode=1 &&
		wait_for shows r1 sid '.state == "up"' &&
		wait_for shows r3 sid '.state == "up" and .dataplane == "kernel"'
}

need lab_up
need build_tenants
need start_agent r1 < <(edge 1 3 2)
need start_agent r3 < <(edge 3 1 1)
check "bpf: tenants with the same prefixes stay apart" keeps_tenants_apart
check "bpf: the far router's own address in the VRF answers" pings h1 10.2.0.1
check "bpf: a VRF's reverse-path filter is kept off" survives_a_loose_filter
check "bpf: bulk TCP between VRFs" bulk_tcp h1 "$H2_4"
check "bpf: IPv6 routes have the policy's MTU, and the error returns in its VRF" knows_the_mtu
check "bpf: NAT translates that error" passes_nat
check "bpf: under rules that name the anchor alone, eBPF sends it, and the policy warns" keeps_to_the_anchor
check "bpf: a restart keeps the anchor's branches, and damage to them is repaired" keeps_its_branches
check "bpf: selectors in a VRF" selects_in_a_vrf
check "bpf: selectors on one of its interfaces" selects_in_a_vrf iif h1
check "kernel: a SID waits for strict mode, and says so" names_strict_mode
check "kernel: a policy warns that IPv6 in a VRF gets no ICMP error" shows r1 policy '.warning | test("in a VRF")'
check "kernel: tenants with the same prefixes stay apart" keeps_tenants_apart
finish

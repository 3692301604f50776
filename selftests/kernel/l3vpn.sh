#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# An L3VPN between two FRR 10 routers, by SRv6 and then by MPLS, is moved onto a PCE's path by
# nothing but a colour. FRR's own way leads by r2, and the PCE's by r4.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
FRR_RELEASE=10
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly B=fcbb:bb00

# prepare_edge N HOST NETWORK
prepare_edge()
{
	net "r$1" <<-END && at "r$1" sysctl -qw net.vrf.strict_mode=1 net.ipv6.conf.{all,r2,r4}.seg6_enabled=1
		link add red up type vrf table 10
		link add sr0 up type dummy
		link set $2 master red up
		address replace 2001:db8:$3::1/64 dev $2
		address replace 10.$3.0.1/24 dev $2
		sr tunsrc set fc00:$1::1
	END
}

# Router N has the label 1600N, which its neighbours pop. r1 and r3 reach each other by way of r2.
prepare_labels()
{
	local n

	for n in 1 2 3 4; do
		at r$n sysctl -qw net.mpls.platform_labels=100000 || return
	done
	for n in 2 4; do
		at r$n sysctl -qw net.mpls.conf.{r1,r3}.input=1 && at r1 sysctl -qw net.mpls.conf.r$n.input=1 &&
			at r3 sysctl -qw net.mpls.conf.r$n.input=1 || return
	done
	printf 'route add %s via inet %s\n' 16001 10.0.12.1 16003 10.0.23.3 | at r2 ip -M -batch - &&
		net r4 -M route add 16003 via inet 10.0.34.3 && net r1 -M route add 16004 via inet 10.0.14.4
}

# bgp_config N PEER AGENT VRF-LINES: the peer and the agent are addresses of one family
bgp_config()
{
	local family

	cat <<-END
		route-map gold permit 10
		 set extcommunity color 00:10
		router bgp 65000
		 bgp router-id 192.0.2.$1
		 no bgp default ipv4-unicast
		 neighbor $2 remote-as internal
		 neighbor $2 update-source lo
		 neighbor $2 timers connect 1
		 neighbor $3 remote-as internal
		 neighbor $3 passive
	END
	[[ $2 != *:* ]] || printf ' neighbor %s capability extended-nexthop\n' "$2" "$3"
	[[ $2 != *:* ]] || printf ' segment-routing srv6\n  locator main\n exit\n'
	for family in ipv4 ipv6; do
		printf ' address-family %s vpn\n' $family
		printf '  neighbor %s\n' "$2 activate" "$3 activate" "$3 route-reflector-client"
		printf ' exit-address-family\n'
	done
	printf 'exit\nrouter bgp 65000 vrf red\n bgp router-id 192.0.2.%s\n' "$1"
	for family in ipv4 ipv6; do
		printf ' address-family %s unicast\n' $family
		printf '  %s\n' 'redistribute connected' "$4" "rd vpn export 65000:$1" 'rt vpn both 99:99' 'import vpn' 'export vpn'
		printf ' exit-address-family\n'
	done
}

start_srv6_vpn()
{
	local n

	for n in 1 3; do
		start_frr r$n zebra <<-END && start_frr r$n bgpd < <(bgp_config $n fc00:$((4 - n))::1 ::1 'sid vpn export auto') || return
			segment-routing
			 srv6
			  locators
			   locator main
			    prefix $B:$n::/48 block-len 32 node-len 16 func-bits 16
		END
	done
}

start_mpls_vpn()
{
	local n

	for n in 1 3; do
		stop frr-r$n-bgpd
		start_frr r$n staticd <<<"ip route 192.0.2.$((4 - n))/32 10.0.$((n == 1 ? 12 : 23)).2 label 1600$((4 - n))" &&
			start_frr r$n bgpd < <(bgp_config $n 192.0.2.$((4 - n)) 127.0.0.2 'label vpn export auto') || return
	done
}

start_routers()
{
	start_pce r1 && start_agent r4 <<<'sid add fc00:4::e action End' && start_agent r1 <<-END
		node set source fc00:1::1 router-id 192.0.2.1
		pce add lab address 127.0.0.1
		vpn add 99:99 table 10
	END
}

has_vpn_routes()
{
	[[ $(net r1 route show table 10 10.2.0.0/24 proto bgp) == *"encap $1"* &&
		$(net r3 route show table 10 10.1.0.0/24 proto bgp) == *"encap $1"* ]]
}

# is_unsteered ENCAP AGENT-ADDRESS
is_unsteered()
{
	ctl r1 bgp replace frr address "$2" as 65000 && PATIENCE=$((PATIENCE * 3)) wait_for has_vpn_routes "$1" &&
		wait_for shows r1 bgp '.synchronized and .stale == 0 and .steered == 0' && wait_for pings h1 "$H2_4"
}

# colours PEER COUNT: r3 does, and so many of its routes are steered
colours()
{
	local family

	for family in ipv4 ipv6; do
		vty r3 bgpd configure 'router bgp 65000' "address-family $family vpn" "neighbor $1 route-map gold out"
	done
	wait_for shows r1 bgp ".steered == $2"
}

# is_counted ENDPOINT ADDR...: pings to those go through the policy
is_counted()
{
	local before addr

	before=$(ctl r1 -j -s policy show endpoint "$1" | jq '.[0].packets') || return
	for addr in "${@:2}"; do
		pings h1 "$addr" || return
	done
	shows r1 "policy endpoint $1" ".packets == $before + 3 * $(($# - 1))"
}

moves_srv6()
{
	pce r1 path add gold color 10 endpoint fc00:3::1 segs fc00:4::e && colours fc00:1::1 2 &&
		on_wire r4 r3 'ip6[6] == 43' "> $B:3:[0-9a-f]+::: RT6" is_counted fc00:3::1 "$H2_6" "$H2_4" && bulk_tcp h1 "$H2_6" 256K
}

# FRR gives the IPv6 route an IPv6 next hop, which has no SR-MPLS policy here.
moves_mpls()
{
	local label

	pce r1 path add silver color 10 endpoint 192.0.2.3 labels 16004/16003 && colours 192.0.2.1 1 &&
		label=$(ctl r1 -j steer show 10.2.0.0/24 | jq -r '.[0].service') &&
		on_wire r4 r3 mpls "label $label, .*\[S\]" is_counted 192.0.2.3 "$H2_4"
}

# fails_over COMMAND...: it takes the path's first hop away
fails_over()
{
	"$@" && wait_for shows r1 bgp '.steered == 0'
}

# Only the packets between the loss of the first hop and the agent's answer may be lost.
falls_back()
{
	local before

	before=$(udp_arrivals h2) && spawn load h1 "$BUILD/selftests/tools/flows" -n 100000 -i 20000 "$H2_4" &&
		wait_for has_more_arrivals "$before" && fails_over "$@" && wait_for has_more_arrivals "$(udp_arrivals h2)" || return
	stop load
	pings h1 "$H2_4"
}

has_more_arrivals()
{
	(($(udp_arrivals h2) > $1))
}

outlasts_a_restart()
{
	restart r1 && ! logged r1 'kernel differed' && is_counted fc00:3::1 "$H2_6" "$H2_4" &&
		wait_for shows r1 bgp '.synchronized and .steered == 2' && is_counted fc00:3::1 "$H2_6" "$H2_4"
}

need lab_up
need lab_usid_routes
need prepare_frr
need prepare_labels
need prepare_edge 1 h1 1
need prepare_edge 3 h2 2
need start_srv6_vpn
need start_routers
check "SRv6: without a colour, FRR carries the VPN" is_unsteered seg6 fc00:1::1
check "SRv6: a colour moves it onto the PCE's path, with FRR's service SID" moves_srv6
check "SRv6: it stays there while the agent restarts" outlasts_a_restart
check "SRv6: it falls back under traffic when the path fails" falls_back net r1 route del fc00:4::/32
need start_mpls_vpn
check "MPLS: without a colour, FRR carries the VPN" is_unsteered mpls 192.0.2.1
check "MPLS: a colour moves it onto the PCE's path, with FRR's label" moves_mpls
check "MPLS: it falls back under traffic when the path fails" falls_back net r1 -M route del 16004
finish

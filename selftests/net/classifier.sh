#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Steering by more than the destination. Traffic that no selector takes goes by colour 10.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

# steer VERB COLOR SELECTOR...: for both families
steer()
{
	local rest="${*:3} color $2 endpoint fc00:3::1"

	ctl r1 -b - <<-END
		steer $1 2001:db8:2::/64 ${rest/H1/2001:db8:1::2}
		steer $1 10.2.0.0/24 ${rest/H1/10.1.0.2}
	END
}

taken_by()
{
	ctl r1 -j -s policy show color "$1" | jq '.[0].packets'
}

both_from()
{
	flows "$@" "$H2_6" && flows "$@" "$H2_4"
}

# goes COLOR NODE OPTION...: a packet of each family from NODE
goes()
{
	local before

	before=$(taken_by "$1") && delivers 2 both_from "${@:2}" && same $((before + 2)) "$(taken_by "$1")"
}

# selects "SELECTOR" "HIT" "MISS": each of the last two is a node, and options of flows
selects()
{
	local selector hit miss

	read -r -a selector <<<"$1" && read -r -a hit <<<"$2" && read -r -a miss <<<"$3" &&
		steer add 11 "${selector[@]}" && goes 11 "${hit[@]}" && goes 10 "${miss[@]}" && steer del 11 "${selector[@]}"
}

selects_marks()
{
	at r1 nft 'add table inet t; add chain inet t c { type filter hook prerouting priority -150; };' \
		'add rule inet t c udp dport 77 meta mark set 0x1234' &&
		selects "fwmark 0x30/0xf0" "h1 -d 77" "h1 -d 78" && at r1 nft flush ruleset
}

selects_protocols()
{
	steer add 11 ipproto tcp && goes 10 h1 && steer add 12 proto udp && goes 12 h1 &&
		steer del 11 ipproto tcp && steer del 12 ipproto 17
}

# Added from the widest to the narrowest, and the other way round.
keeps_its_order()
{
	steer add 11 dscp 46 && steer add 12 dport 50-60 && steer add 13 dport 55 && goes 13 h1 -d 55 -t 46 &&
		goes 12 h1 -d 56 -t 46 && goes 11 h1 -t 46 && steer add 11 iif h1 sport 7 && steer add 12 from H1 &&
		goes 11 h1 -p 7 -d 55 && goes 12 h1 -d 55 &&
		ctl r1 steer add "$H2_4" color 13 endpoint fc00:3::1 && goes 12 h1
}

falls_through()
{
	ctl r1 policy del color 12 endpoint fc00:3::1 && goes 13 h1 -d 55 &&
		satisfies 'map(select(.from == "10.1.0.2/32"))[0].reason == "no such policy"' ctl r1 -j steer show
}

refuses_nonsense()
{
	local into=(color 11 endpoint fc00:3::1)

	refused 'address family' ctl r1 steer add 10.0.0.0/8 from 2001:db8::/32 "${into[@]}" &&
		refused 'has no ports' ctl r1 steer add 10.0.0.0/8 ipproto icmp dport 1 "${into[@]}" &&
		refused 'invalid dport "9-8"' ctl r1 steer add 10.0.0.0/8 dport 9-8 "${into[@]}" &&
		refused 'invalid fwmark' ctl r1 steer add 10.0.0.0/8 fwmark 0x11/0x10 "${into[@]}" &&
		ctl r1 steer add 10.0.0.0/8 dport 1 table 5 "${into[@]}" && shows r1 "steer table 5" '.reason | test("need \"iif\"")'
}

start_policies()
{
	local n

	for n in 10 11 12 13; do
		echo "policy add color $n endpoint fc00:3::1 segs fc00:2::e,fc00:3::d"
	done | ctl r1 -b - && both_families
}

need lab_up
start_srv6 bpf
need start_policies
check "source prefix" selects "from H1" h1 r1
check "input interface" selects "iif h1" h1 r1
check "protocol" selects_protocols
check "destination ports" selects "dport 1000-65535" "h1 -d 65534" "h1 -d 999"
check "source port" selects "ipproto udp sport 7" "h1 -p 7" "h1 -p 8"
check "DSCP" selects "dscp 46" "h1 -t 46" "h1 -t 14"
check "DSCP 0" selects "dscp 0" h1 "h1 -t 1"
check "mark" selects_marks
check "the order of rules is that of their selectors" keeps_its_order
check "a rule whose policy is down leaves its traffic to the next" falls_through
check "bad selectors are refused" refuses_nonsense
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# SR-MPLS over a core with static labels. r1's SRGB starts at 16000, r2's at
# 20000 and r4's at 40000; router N has index N, and its neighbours pop its label.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/mpls.sh
source "$ROOT/selftests/lib/mpls.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

waits_for_the_label()
{
	mpls_path labels 16003 psid $MPLS_PSID &&
		shows r1 policy '.reason == "no route for the first label 16003"' &&
		net r1 -M route add 16003 as 20003 via inet 10.0.12.2 && wait_for shows r1 policy '.state == "up"' &&
		stack_is r1 r2 20003/15900 && stack_is r1 r2 20003/15900 "$H2_6" &&
		shows r1 policy '.segments == [16003]' && wait_for counters_agree
}

carries_tcp()
{
	bulk_tcp h1 "$H2_4" && bulk_tcp h1 "$H2_6" 2M && wait_for counters_agree
}

has_the_right_mtu()
{
	pings h1 "$H2_4" -M 'do' -s 1464 && refused 'mtu ?= ?1492' at h1 ping -c 1 -W "$PATIENCE" -M 'do' -s 1465 "$H2_4" &&
		pings h1 "$H2_6" -M 'do' -s 1444 && refused 'mtu[=:] ?1492' at h1 ping -c 1 -W "$PATIENCE" -M 'do' -s 1445 "$H2_6"
}

takes_one_hop()
{
	on_wire r1 r2 mpls 'label 20003, .*ttl 63\)' pings h1 "$H2_4"
}

carries_the_class()
{
	local addr

	for addr in "$H2_4" "$H2_6"; do
		on_wire r1 r2 mpls 'label 20003, (tc|exp) 5,' pings h1 "$addr" -Q 0xb8 && has "$CAPTURED" 'label 15900, (tc|exp) 5,' || return
	done
}

leaves_by()
{
	has "$(net r1 -M route show proto 212)" "$1"
}

follows_the_table()
{
	net r1 -M route replace 16003 as 40003 via inet 10.0.14.4 && wait_for leaves_by 40003 &&
		stack_is r1 r4 40003/15900 &&
		net r1 -M route replace 16003 nexthop as 20003 via inet 10.0.12.2 nexthop as 40003 via inet 10.0.14.4 &&
		wait_for leaves_by '20003/15900' && leaves_by '40003/15900' && both_families &&
		net r1 -M route del 16003 && wait_for shows r1 policy '.state == "down"'
}

pops_for_a_neighbour()
{
	net r1 -M route add 16002 via inet 10.0.12.2 && net r1 -M route add 16004 via inet 10.0.14.4 &&
		net r1 -M route add 16001 dev lo && mpls_path labels 16001/16002/20003 && stack_is r1 r2 20003
}

weighs_lists()
{
	mpls_path labels 16002/20003 weight 3 labels 16004/40003 && delivers 400 flows h1 -f 400 -i 200 "$H2_6" &&
		shows r1 policy '.paths[0].lists | .[0].packets > 240 and .[0].packets < 360 and
			.[0].packets + .[1].packets == 400'
}

pushes_explicit_null()
{
	mpls_path labels 16002/20003 psid $MPLS_PSID explicit-null ipv6 &&
		on_wire r1 r2 mpls 'label 2 \(IPv6 explicit NULL\)' flows h1 "$H2_6" && stack_is r1 r2 20003/15900
}

binds_a_label()
{
	mpls_path labels 16002/20003 bsid auto && shows r1 policy '.bsid == 15999' &&
		at r1 sysctl -qw net.mpls.conf.h1.input=1 &&
		net h1 route add "$H2_4" encap mpls 15999/$MPLS_PSID via 10.1.0.1 && stack_is r1 r2 20003/15900 &&
		ctl r1 interface add h1 role edge && silent h1 "$H2_4" && net h1 route del "$H2_4"
}

spares_other_owners()
{
	refused 'binding SID "16002" is in use' mpls_path labels 16002/20003 bsid 16002 &&
		refused 'kernel refused the route of "16002": File exists' ctl r1 psid add 16002 &&
		has "$(net r1 -M route show)" '^16002 via inet 10.0.12.2 dev r2 *$'
}

resolves_through_the_database()
{
	net r1 -M route flush proto boot && net r1 route add 192.0.2.2 via 10.0.12.2 &&
		net r1 route add 192.0.2.3 via 10.0.12.2 && ctl r1 -b - <<-END &&
			policy replace ${MPLS_POLICY[*]} labels index=3 psid $MPLS_PSID
			srdb add node 192.0.2.2 srgb 20000-27999 index 2
			srdb add node 192.0.2.4 srgb 40000-47999 index 4
			srdb add node 192.0.2.3 index 3
			srdb add adjacency 10.0.12.2-10.0.12.1 router 192.0.2.2
			srdb add adjacency 10.0.14.4-10.0.14.1 router 192.0.2.4
			srdb add adjacency 10.0.14.1-10.0.14.4 label 15014
		END
		wait_for shows r1 policy '.segments == [20003]' && stack_is r1 r2 20003/15900 &&
		net r1 route replace 192.0.2.3 via 10.0.14.4 && wait_for leaves_by 40003 && stack_is r1 r4 40003/15900 &&
		mpls_path labels @192.0.2.2/@192.0.2.3 && stack_is r1 r2 20003 &&
		mpls_path labels @10.0.14.1-10.0.14.4/@192.0.2.3 && stack_is r1 r4 40003 &&
		mpls_path labels 15014/40003 && stack_is r1 r4 40003
}

steers_its_own_endpoint()
{
	mpls_path labels index=3 && ctl r1 steer add 192.0.2.3 "${MPLS_POLICY[@]}" &&
		net r3 route add 192.0.2.1 via 10.0.23.2 && net r2 route add 192.0.2.1 via 10.0.12.1 &&
		on_wire r1 r4 mpls 'label 40003' pings r1 192.0.2.3 -I 192.0.2.1 && ctl r1 steer del 192.0.2.3
}

changes_plane()
{
	ctl r3 sid add fc00:3::d action End.DT46 && mpls_path segs fc00:3::d preference 200 &&
		on_wire r1 r2 'ip6[6] == 43' RT6 both_families &&
		ctl r1 policy del "${MPLS_POLICY[@]}" preference 200 && stack_is r1 r4 40003 &&
		ctl r1 node set dataplane kernel && stack_is r1 r4 40003
}

restart_both()
{
	restart r1 KILL && restart r3
}

survives()
{
	mpls_path labels index=3 psid $MPLS_PSID bsid auto && both_families && kernel_state r1 >r1.state &&
		lossless restart_both && is_as_saved r1 && repairs r3 net r3 -M route del $MPLS_PSID &&
		repairs r1 net r1 link del srpcc0 && mpls_path labels index=3
}

to_srv6_and_back()
{
	mpls_path segs fc00:3::d preference 200 && ctl r1 policy del "${MPLS_POLICY[@]}" preference 200 &&
		mpls_path labels index=3 psid $MPLS_PSID
}

serves_a_vrf()
{
	net r1 <<-END && ctl r1 -b - <<-END && wait_for delivers 1 flows h1 "$H2_6" && lossless to_srv6_and_back &&
		link add red up type vrf table 10
		link set h1 master red
		address replace 2001:db8:1::1/64 dev h1
	END
		node set dataplane bpf
		interface del h1
		steer add 2001:db8:2::/64 ${MPLS_POLICY[*]} table 10
		steer add 10.2.0.0/24 ${MPLS_POLICY[*]} table 10
	END
		net h1 -6 route flush cache && refused 'too big: mtu=1492' at h1 ping -c 1 -W "$PATIENCE" -M 'do' -s 1445 "$H2_6"
}

names_what_is_missing()
{
	start_agent h2 <<<"policy add ${MPLS_POLICY[*]} labels 16003" &&
		shows h2 policy '.reason == "net.mpls.platform_labels is 0"' && stop h2
}

need lab_up
start_mpls
need net r2 -M route add 20003 via inet 10.0.23.3
need net r4 -M route add 40003 via inet 10.0.34.3
check "the first label resolves through the kernel's table; the egress counts" waits_for_the_label
check "bulk TCP, counted alike at both ends" carries_tcp
check "the MTU allows for the labels" has_the_right_mtu
check "the head-end is one hop" takes_one_hop
check "every label has the packet's precedence as its TC" carries_the_class
check "a path follows the table, to ECMP and to nothing" follows_the_table
check "our own label and a neighbour's are popped" pops_for_a_neighbour
check "weighted lists share the flows" weighs_lists
check "an explicit null goes under the stack for its family only" pushes_explicit_null
check "a binding label leads into the policy, but not from an edge" binds_a_label
check "another owner's label is left alone" spares_other_owners
check "indexes and NAIs take the next hop's SRGB" resolves_through_the_database
check "steering the first SID's own address does not hide its route" steers_its_own_endpoint
check "restarts lose no packet and keep the labels, and deleted ones come back" survives
check "a policy moves between SRv6 and SR-MPLS" changes_plane
check "in a VRF, a change of plane loses no packet, and IPv6 learns the MTU" serves_a_vrf
check "a missing setting is named" names_what_is_missing
finish

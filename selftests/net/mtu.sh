#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The kernel knows a policy's MTU, and the agent learns a smaller one from further along the path.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/srv6.sh
source "$ROOT/selftests/lib/srv6.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

routes_have_mtu()
{
	has "$(net r1 route show 10.2.0.0/24)" "mtu $1" && has "$(net r1 -6 route show 2001:db8:2::/64)" "mtu ${2:-$1}"
}

forget_mtus()
{
	net h1 route flush cache && net h1 -6 route flush cache
}

follows_the_path()
{
	path segs fc00:2::e,fc00:3::d && routes_have_mtu 1420 && path segs fc00:3::d reduced && routes_have_mtu 1460 &&
		too_big "$H2_6" 1412 'too big: mtu=1460' && lossless restart r1 && ! logged r1 'kernel differed' &&
		path segs fc00:2::e,fc00:3::d && routes_have_mtu 1420
}

# The kernel announces a route that is replaced, and not one whose MTU is set in place.
changes_in_place()
{
	spawn events r1 ip -6 monitor route &&
		wait_for eval 'net r1 route replace 2001:db8:98::/64 dev r4 && net r1 route del 2001:db8:98::/64 && logged events :98:' &&
		lossless_change fc00:4::e,fc00:3::e,fc00:3::d && net r1 route add 2001:db8:99::/64 dev r4 &&
		wait_for logged events :99: && ! logged events 2001:db8:2::
}

# The error about a translated packet must be translated back, which only the kernel can do.
passes_nat()
{
	at r1 nft -f - <<-END && forget_mtus && bulk_tcp h1 2001:db8:77::1 && bulk_tcp h1 10.77.0.1 && at r1 nft flush ruleset
		table inet lab {
			chain in {
				type nat hook prerouting priority dstnat
				ip6 daddr 2001:db8:77::1 dnat ip6 to $H2_6
				ip daddr 10.77.0.1 dnat ip to $H2_4
			}
		}
	END
}

learns_from_the_path()
{
	net r2 link set r3 mtu 1400 && net r3 link set r2 mtu 1400 &&
		path segs fc00:2::e,fc00:3::d && forget_mtus && bulk_tcp h1 "$H2_6" && bulk_tcp h1 "$H2_4" &&
		shows r1 policy '.mtu == 1320 and .paths[0].lists[0].learnt_mtu == 1400' && routes_have_mtu 1320 &&
		path segs fc00:4::e,fc00:3::d && shows r1 policy '.mtu == 1420 and .paths[0].lists[0].learnt_mtu == null'
}

# ten_and SEGMENTS [WORD...]: a path with ten more segments before these
ten_and()
{
	path segs "$(printf 'fc00:4::e,%.0s' {1..10})$1" "${@:2}"
}

# The kernel does not account for the room that a long header takes in a socket's own packet, and
# warns if that very buffer reaches a TCP receiver. XDP makes veth copy it, as a wire would.
own_tcp_passes()
{
	xdp_program h2 r3 pass && bulk_tcp r1 "$H2_6" 1M bind='[2001:db8:1::1]' && net h2 link set r3 xdpdrv off
}

keeps_1280()
{
	ten_and fc00:3::d && routes_have_mtu 1276 1280 && ctl r1 check &&
		shows r1 policy '.fragments and (.warning | test("1276.*IPv6"))' && forget_mtus &&
		ctl r3 psid add fc00:3::101 && ten_and fc00:3::e,fc00:3::d psid fc00:3::101 && too_big "$H2_6" 1232 'mtu=1280' &&
		shows r3 'psid fc00:3::101' '.packets == 3 and .bytes == 3840' && bulk_tcp h1 "$H2_6" 1M && own_tcp_passes &&
		both_families && shows r3 node '.drops.fragment == 0'
}

# The link from r2 to r3 has an MTU of 1400 by now.
fragments_for_a_learnt_mtu()
{
	path segs "$(printf 'fc00:2::e,%.0s' {1..4})fc00:3::d" && forget_mtus && bulk_tcp h1 "$H2_6" 1M &&
		shows r1 policy '.mtu == 1272 and .fragments' && pings h1 "$H2_6" -M 'do' -s 1232
}

# r4's kernel joins the fragments for its connection tracking, and cuts them again.
fragments_pass_a_firewall()
{
	forward_rule r4 'ct state new accept' && forward_rule r1 'iifname srpcc1 drop' && pings h1 "$H2_6" -M 'do' -s 1232
}

need lab_up
start_srv6 bpf
check "steering routes of both families have the policy's MTU" follows_the_path
check "a path of another length replaces no IPv6 route, and loses no packet" changes_in_place
check "bulk TCP passes a head-end that translates addresses" passes_nat
check "a smaller MTU further on is learnt and shown, for that path alone" learns_from_the_path
check "under a header that leaves less, IPv6 still gets 1280 octets through, counted once" keeps_1280
check "those fragments pass a firewall here, and a stateful router on the way" fragments_pass_a_firewall
check "a learnt MTU makes fragments too" fragments_for_a_learnt_mtu
finish

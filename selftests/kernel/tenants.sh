#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# IPsec, flowtables and GRE beside eBPF.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

readonly KEY=0x0123456789abcdef0123456789abcdef

# encrypt NODE ADDR NODE ADDR SOURCE DESTINATION: a tunnel from the first node to the second
encrypt()
{
	local ends="src $2 dst $4 proto esp" state

	state="xfrm state add $ends spi 1 mode tunnel enc aes $KEY sel src ::/0 dst ::/0"
	printf '%s\n' "$state" "xfrm policy add src $5 dst $6 dir out tmpl $ends mode tunnel" | net "$1" &&
		printf '%s\n' "$state" "xfrm policy add src $5 dst $6 dir fwd tmpl $ends mode tunnel" | net "$3"
}

# is_encrypted NODE DEV
is_encrypted()
{
	on_wire "$1" "$2" 'ip6[6] == 50 or ip6[6] == 43' ESP pings h1 "$H2_4"
}

# The longer source belongs to another policy, and must not hide the shorter. A VTI's policy takes nothing here.
encrypts_at_the_head_end()
{
	net r1 xfrm policy add src fc00:1::1/128 dst 2001:db8:77::/48 dir out action block &&
		net r1 xfrm policy add src ::/0 dst ::/0 dir out mark 7 action block &&
		on_wire r1 r2 'ip6[6] == 43' 'hlim 64' pings h1 "$H2_4" &&
		encrypt r1 fd00:12::1 r2 fd00:12::2 fc00:1::/32 fc00::/16 && wait_for is_encrypted r1 r2 &&
		bulk_tcp h1 "$H2_6" 200K && shows r1 policy '.paths[0].lists[0].learnt_mtu < 1500'
}

encrypts_at_end_x()
{
	printf 'xfrm %s flush\n' policy state | tee flush | net r1 && net r2 <flush &&
		ctl r2 sid add fc00:2::c action End.X nh6 fd00:23::3 && path segs fc00:2::c,fc00:3::e,fc00:4::e,fc00:3::d &&
		encrypt r2 fd00:23::2 r3 fd00:23::3 fc00:1::/32 fc00::/16 && wait_for is_encrypted r2 r3
}

blocks_at_end_dx()
{
	net r2 <flush && net r3 <flush && ctl r3 sid add fc00:3::4 action End.DX4 nh4 "$H2_4" &&
		path segs fc00:2::e,fc00:3::4 && pings h1 "$H2_4" &&
		net r3 xfrm policy add src 10.1.0.0/24 dst "$H2_4" dir out action block && wait_for silent h1 "$H2_4" &&
		net r3 <flush && wait_for pings h1 "$H2_4" -w 1 && path segs fc00:2::e,fc00:3::d
}

forwarded_by_rules()
{
	at r1 nft -j list counter inet lab seen | jq '.nftables[1].counter.bytes'
}

# Of 400 kB, the forward chain sees little but the start and the end.
offloads()
{
	at r1 nft -f - <<-END && bulk_tcp h1 "$H2_4" 200K && bulk_tcp h1 "$H2_6" 200K && (($(forwarded_by_rules) < 40000))
		table inet lab {
			counter seen {}
			flowtable fast { hook ingress priority 0; devices = { h1, r2 }; }
			chain forward {
				type filter hook forward priority 0
				tcp flags syn tcp option maxseg size set rt mtu
				meta l4proto tcp counter name seen flow add @fast
			}
		}
	END
}

# Before a GRE device's packet, tc sees the outer headers where Ethernet's would be.
guards_gre()
{
	printf '%s\n' 'link add user up type gre local 10.1.0.2 remote 10.1.0.1' 'route add fc00::/16 dev user' | net h1 &&
		net r1 link add user up type gre local 10.1.0.1 remote 10.1.0.2 && pings h1 fc00:2::1 &&
		ctl r1 node set block fc00::/16 && ctl r1 interface add user role edge && silent h1 fc00:2::1 &&
		shows r1 node '.drops.boundary == 1' && net h1 route add "$H2_6" dev user && pings h1 "$H2_6"
}

need lab_up
start_srv6 bpf
need path segs fc00:2::e,fc00:3::d
need at h1 ethtool -K r1 tso off gso off
check "an IPsec policy takes the outer packets that it covers, and no others" encrypts_at_the_head_end
check "it takes those of End.X" encrypts_at_end_x
check "and what End.DX exposes" blocks_at_end_dx
check "steered flows of both families work in a flowtable" offloads
check "an edge on GRE is guarded" guards_gre
finish

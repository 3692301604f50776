#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The forwarding cases again with "mode xdp", and what is special to it.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/srv6.sh
source "$ROOT/selftests/lib/srv6.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

declare -rA DEVICES=([r1]='h1 r2 r4' [r2]='r1 r3' [r3]='r2 r4 h2' [r4]='r1 r3')
readonly UDP4='0800 45b8001c 00074000 4011260c 0a010002 0a020002 00090009 00080000'
readonly UDP6='86dd 60000000 00081140 20010db8000100000000000000000002 20010db8000200000000000000000002 00090009 0008a453'

set_mode()
{
	local node dev

	for node in "${!DEVICES[@]}"; do
		for dev in ${DEVICES[$node]}; do
			echo "interface replace $dev mode $1"
		done | ctl "$node" -b - || return
	done
}

# The packets that the routers' stacks have forwarded.
stack_count()
{
	local node

	for node in "${!DEVICES[@]}"; do
		at "$node" cat /proc/net/snmp /proc/net/snmp6
	done | awk '/^Ip: [0-9]/ { n += $7 } /^Ip6OutForwDatagrams/ { n += $2 } END { print n }'
}

# by_stack COUNT COMMAND...
by_stack()
{
	local before

	before=$(stack_count)
	"${@:2}" && same "$1" $(($(stack_count) - before))
}

# Unanswered, so that nothing comes back through the stacks.
quietly()
{
	at h2 nft 'add table inet quiet; add chain inet quiet out { type filter hook output priority 0; };' \
		'add rule inet quiet out icmp type destination-unreachable drop;' \
		'add rule inet quiet out icmpv6 type destination-unreachable drop'
}

# While a neighbour is being resolved, ping sends more than it was asked to, and the counts would be off.
meet_neighbors()
{
	local node addr

	while read -r node addr; do
		wait_for pings "$node" "$addr" || return
	done <<-END
		h1 2001:db8:1::1
		h1 10.1.0.1
		r1 fd00:12::2
		r1 10.0.12.2
		r2 fd00:23::3
		r2 10.0.23.3
		r3 $H2_6
		r3 $H2_4
	END
}

takes_the_short_cut()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" && both_families && by_stack 0 delivers 20 ten_of_each &&
		counters_agree && shows r2 sid '.packets == 26'
}

samples()
{
	flows h1 -f 3 -t 9 "$H2_6" && inject h1 r1 "$UDP4" "$UDP4 000000000000000000000000000000000000"
}

# record FILE: the samples, as they are on each link
record()
{
	local link

	for link in r1-r2 r2-r3 r3-h2; do
		spawn "$link" wire timeout "$PATIENCE" tcpdump -Z root --immediate-mode -ntxx -c 5 -i "$link" 'udp or ip6[6] == 43'
		wait_for logged "$link" 'listening on' >/dev/null || return
	done
	delivers 5 samples && reap r1-r2 && reap r2-r3 && reap r3-h2 && grep -h 0x00 r1-r2.log r2-r3.log r3-h2.log >"$1"
}

same_bytes()
{
	by_stack 0 record by-xdp && set_mode tc && by_stack 15 record by-tc && set_mode xdp && diff by-tc by-xdp
}

# The neighbour is flushed; the hop limit ends at r1 and at r2; a packet is for r1 itself.
leaves_the_unusual()
{
	local before

	before=$(value r1 policy '.[0].packets') && net r1 neighbor flush dev r2 && delivers 1 flows h1 "$H2_6" &&
		shows r1 policy ".packets == $before + 1" && counters_agree &&
		refused 'Time exceeded' at h1 ping -c 1 -W "$PATIENCE" -t 1 "$H2_6" && pings h1 10.1.0.1 &&
		inject h1 r1 "${UDP4/260c/0000}" && pings h1 "$H2_4" && shows r1 policy ".packets == $before + 4"
}

obeys_selectors()
{
	local other=(color 11 endpoint fc00:3::1)

	ctl r1 policy add "${other[@]}" segs fc00:4::e,fc00:3::d && pings r1 fd00:14::4 && pings r4 fd00:34::3 &&
		ctl r1 steer add 10.2.0.0/24 ipproto udp dport 7 "${other[@]}" &&
		by_stack 0 delivers 3 flows h1 -n 3 -d 7 "$H2_4" && shows r1 'policy color 11' '.packets == 3' &&
		ctl r1 steer add 10.2.0.0/24 fwmark 1 "${other[@]}" && by_stack 1 delivers 1 flows h1 "$H2_4" &&
		ctl r1 steer del 10.2.0.0/24 fwmark 1 && ctl r1 steer del 10.2.0.0/24 ipproto udp dport 7 &&
		ctl r1 policy del "${other[@]}"
}

# The flow stays translated when its rule has gone, until the chain goes too.
steps_aside_for_nat()
{
	local flow=(-n 2 -p 4000 "$H2_4")

	at r3 nft 'add table ip lab; add chain ip lab out { type nat hook postrouting priority srcnat; };' \
		'add chain ip lab in { type filter hook input priority 0; }; add rule ip lab in ct state new;' \
		'add rule ip lab out oifname h2 masquerade' &&
		wait_for shows r3 'interface r2' '.warning | test("translates")' &&
		by_stack 2 delivers 2 flows h1 "${flow[@]}" && at r3 nft flush chain ip lab out && restart r3 &&
		on_wire r3 h2 udp '10.2.0.1.4000 >' flows h1 "${flow[@]}" && at r3 nft delete table ip lab &&
		wait_for shows r3 'interface r2' '.warning == null' && by_stack 0 delivers 2 flows h1 "${flow[@]}"
}

warns_of_a_firewall()
{
	forward_rule r2 counter && wait_for shows r2 'interface r1' '.warning | test("XDP forwards passes by the firewall")' &&
		by_stack 0 delivers 20 ten_of_each && at r2 nft flush ruleset
}

# blocked_at NODE SOURCE DESTINATION: XDP would forward past a policy that blocks
blocked_at()
{
	net "$1" xfrm policy add src "$2" dst "$3" dir out action block && wait_for silent h1 "$H2_4" &&
		net "$1" xfrm policy flush && wait_for pings h1 "$H2_4" -w 1
}

obeys_ipsec()
{
	blocked_at r1 10.1.0.0/24 10.2.0.0/24 && blocked_at r1 fc00:1::1 fc00:2::/32 && blocked_at r2 fc00:1::/32 fc00:3::d &&
		blocked_at r3 0.0.0.0/0 "$H2_4" && net r3 xfrm policy add src ::/0 dst ::/0 proto udp dport 1701 dir out action block &&
		wait_for shows r3 'interface r2' '.warning | test("pass by IPsec")' && net r3 xfrm policy flush &&
		wait_for shows r3 'interface r2' '.warning == null'
}

guards_the_edge()
{
	ctl r1 node set block fc00::/16 && ctl r1 interface set h1 role edge && silent h1 fc00:3::1 &&
		shows r1 node '.drops.boundary == 1' && by_stack 0 delivers 20 ten_of_each
}

# The wire drops what r3 sends to h2, unless r3 knows better than to redirect.
minds_the_exit()
{
	net wire link set r3-h2 xdp off && wait_for shows r3 'interface h2' '.xdp_receives and (.warning | test("no frames"))' &&
		by_stack 20 delivers 20 ten_of_each && xdp_program wire r3-h2 pass &&
		wait_for shows r3 'interface h2' '.xdp_sends and .warning == null' && by_stack 0 delivers 20 ten_of_each
}

shares_the_device()
{
	ctl r2 interface del r1 && xdp_program r2 r1 pass && ctl r2 interface add r1 mode xdp &&
		shows r2 'interface r1' '.state == "up" and (.warning | test("another XDP program"))' &&
		by_stack 20 delivers 20 ten_of_each && restart r2 && has "$(net r2 link show r1)" 'name pass' &&
		net r2 link set r1 xdp off && wait_for shows r2 'interface r1' .xdp_sends &&
		net r2 link set r1 xdp off && wait_for has_our_program r2 r1
}

has_our_program()
{
	has "$(net "$1" link show "$2")" srpcc_xdp
}

restarts()
{
	local before

	before=$(net r1 link show h1) && restart r1 KILL && restart r3 && has_our_program r1 h1 &&
		[[ $before != "$(net r1 link show h1)" ]]
}

# Only r1's stack makes the copies.
selects_one_copy()
{
	ctl r3 psid add fc00:3::200 protects "$PSID" skew 100 && path segs fc00:2::e,fc00:3::d psid "$PSID" &&
		path preference 50 segs fc00:4::e,fc00:3::d psid fc00:3::200 secondary && both_families &&
		by_stack 20 delivers 20 ten_of_each && shows r3 node '.drops.duplicate == 26' && ctl r2 sid del fc00:2::e &&
		wait_for eval "flows h1 -n 20 -i 500 $H2_6 && shows r3 'psid fc00:3::200' '.switches == 1'" &&
		delivers 20 ten_of_each && ctl r2 sid add fc00:2::e action End &&
		ctl r1 policy del color 10 endpoint fc00:3::1 preference 50 && ctl r3 psid del fc00:3::200
}

# sends_to SIDE DEV. The stacks also count the late errors of earlier cases, so this may take a second try.
sends_to()
{
	local before

	before=$(value r1 failover ".[0].to_$1.packets") && by_stack 0 on_wire r1 "$2" icmp '> 10.9.0.1' silent h1 10.9.0.1 &&
		shows r1 failover ".to_$1.packets == $before + 1"
}

# r1 as a source for the packets that it forwards, which both r2 and r4 answer.
fails_over()
{
	net r2 address add 10.9.0.1/32 dev lo && net r4 address add 10.9.0.1/32 dev lo &&
		ctl r1 protect add 10.9.0.0/16 primary via 10.0.12.2 dev r2 backup via 10.0.14.4 dev r4 &&
		ctl r1 bfd add peer 10.0.12.2 dev r2 "${TIMERS[@]}" && ctl r2 bfd add peer 10.0.12.1 dev r1 "${TIMERS[@]}" &&
		wait_for settled r1 10.0.12.2 && pings r1 10.0.14.4 && at r2 sysctl -qw net.ipv4.icmp_echo_ignore_all=1 &&
		wait_for sends_to primary r2 && shows r1 failover '.to_backup.packets == 0' && fall_silent r2 &&
		wait_for shows r1 failover '.active == "backup"' && wait_for sends_to backup r4
}

# The primary r2 is dead now.
stands_by()
{
	path segs fc00:4::e,fc00:3::d primary 10.0.12.2 fec 10.2.0.9 && by_stack 0 delivers 20 ten_of_each &&
		revive r2 && ctl r1 node set backup-revert 0 && wait_for shows r1 policy .standby &&
		flows h1 "$H2_4" && wait_for shows r1 node '.drops.standby == 1'
}

obeys_disable_ipv6()
{
	local before

	before=$(value r1 policy '.[0].packets') && at r1 sysctl -qw net.ipv6.conf.h1.disable_ipv6=1 &&
		ctl r1 interface set h1 mode xdp && inject h1 r1 "$UDP6" && delivers 1 inject h1 r1 "$UDP4" &&
		shows r1 policy ".packets == $before + 1" && at r1 sysctl -qw net.ipv6.conf.h1.disable_ipv6=0 &&
		device_lines h1 2001:db8:1::1/64 | net r1 && ctl r1 interface set h1 mode xdp &&
		delivers 1 inject h1 r1 "$UDP6"
}

probes_neighbors()
{
	net r3 neighbor change "$H2_4" dev h2 nud stale &&
		wait_for eval "net r3 neighbor show $H2_4 | grep -v STALE"
}

LAB_WIRED=1 need lab_up
need net r1 link set h1 address 02:00:00:00:00:99
need quietly
start_srv6 bpf
need set_mode xdp
need meet_neighbors
check "encapsulation, End and decapsulation pass no stack, and are counted" takes_the_short_cut
check "tc and XDP put the same bytes on the wire" same_bytes
check "what is unusual goes to the stack, and is counted once" leaves_the_unusual
check "selectors apply, and those by mark need the stack" obeys_selectors
check "XDP steps aside for as long as a flow is translated" steps_aside_for_nat
check "a firewall that it passes by gets a warning" warns_of_a_firewall
if net r1 xfrm policy list &>/dev/null; then
	check "what an IPsec policy covers is left to the stack" obeys_ipsec
else
	skip "this kernel has no IPsec"
fi
check "an edge is closed" guards_the_edge
check "a device that cannot take the redirect gets its packets from the stack" minds_the_exit
check "another XDP program stays, and ours comes back" shares_the_device
check "a restart replaces the program and loses no packet" lossless restarts
check "an interface with IPv6 disabled steers none" obeys_disable_ipv6
check "a neighbour that only XDP uses is still probed" probes_neighbors
need ctl r3 -b - <<<"psid del $PSID"$'\n'"psid add $PSID"
need ctl r1 policy del color 10 endpoint fc00:3::1
srv6_suite xdp
check "changes of path under load lose no packet" lossless_change fc00:4::e,fc00:3::e,fc00:3::d
check "the egress of 1+1 forwards one copy, and switches" selects_one_copy
check "a source's failover steers in XDP" fails_over
check "so does a backup ingress" stands_by
finish

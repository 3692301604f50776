#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# BFD against other implementations. srpcc runs on r1, FRR's bfdd on r2, which is
# adjacent, and BIRD on r4 and on r3, which is two hops away.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"

readonly FRR_PEERS=(fd00:12::2 10.0.12.2 192.0.2.2) BIRD_PEERS=(fd00:14::4 10.0.14.4 fc00:3::1)

# frr_sees FILTER: of each of its sessions
frr_sees()
{
	satisfies "length == 3 and all($1)" vty r2 bfdd 'show bfd peers json'
}

# all_are FILTER PEER...
all_are()
{
	local peer

	for peer in "${@:2}"; do
		shows r1 "bfd peer $peer" "$1" || return
	done
}

start_bfdd()
{
	start_frr "$1" zebra </dev/null && wait_for frr_is_ready "$1" zebra &&
		start_frr "$1" bfdd --bfdctl "/run/frr/$1/bfdd.sock" && wait_for frr_is_ready "$1" bfdd
}

frr_config()
{
	local peer

	echo bfd
	for peer; do
		printf ' peer %s\n  receive-interval 80\n  transmit-interval 60\n  detect-multiplier 20\n' "$peer"
	done
}

# bird_config N NEIGHBOUR...
bird_config()
{
	cat <<-END
		router id 192.0.2.$1;
		protocol device {}
		protocol bfd {
			interface "*" { interval 70 ms; multiplier 15; };
			multihop { interval 70 ms; multiplier 15; };
			$(printf 'neighbor %s;\n' "${@:2}")
		}
	END
}

with_frr()
{
	wait_for all_are '.state == "up" and .tx_interval == 80 and .detection_time == 1200' "${FRR_PEERS[@]}" &&
		wait_for frr_sees '.status == "up" and ."remote-transmit-interval" == 50 and ."remote-detect-multiplier" == 20'
}

with_bird()
{
	wait_for all_are '.state == "up" and .tx_interval == 70 and .detection_time == 1050' "${BIRD_PEERS[@]}" &&
		wait_for bird_sees r4 2 'Up .* 0.070 +1.400' && wait_for bird_sees r3 1 'Up .* 0.070 +1.400'
}

# bird_sees NODE COUNT PATTERN
bird_sees()
{
	same "$2" "$(birdc "$1" show bfd sessions | grep -cE "$3")"
}

# The fields are version, state, length, hop limit, whether the checksum is good, and the ports.
on_the_wire()
{
	at r1 timeout "$PATIENCE" tcpdump -Z root -c 1 -i r2 -Q out -w "$1.pcap" "$1 and udp dst port 3784" &&
		has "$(tshark -r "$1.pcap" -o udp.check_checksum:TRUE -T fields -E separator=, -e bfd.version \
			-e bfd.sta -e bfd.message_length -e "$2" -e udp.checksum.status -e udp.srcport -e udp.dstport 2>&1)" \
			'^1,0x03,24,255,1,(49[1-9]|5[0-9]{2})[0-9]{2},3784$'
}

renegotiates()
{
	ctl r1 bfd set peer fd00:12::2 interval 300 && ctl r1 bfd set peer fd00:14::4 interval 3.3 multiplier 255 &&
		wait_for all_are '.tx_interval == 300 and .detection_time == 6000' fd00:12::2 &&
		bird_config 4 'fd00:14::1 dev "r1"' '10.0.14.1 dev "r1"' |
		sed 's/70 ms; multiplier 15/3300 us; multiplier 255/' >bird-r4.conf && birdc r4 configure &&
		wait_for all_are '.tx_interval == 3.3 and .detection_time == 841.5' fd00:14::4 &&
		wait_for shows r1 "bfd peer fd00:14::4" '.sent > 300 and .received > 300' &&
		all_are '.ups == 1 and .failures == 0' "${FRR_PEERS[@]}" "${BIRD_PEERS[@]}"
}

# RFC 5880 section 4.1: a Down packet that would end the session, were it not for its hop limit.
checks_the_hop_limit()
{
	local down

	down=$(printf '20400318 00000001 %08x 000f4240 000f4240 00000000' "$(value r1 bfd '.[0].discriminator')")
	sends_raw r2 fd00:12::1 3784 254 "$down" && wait_for all_are '.discarded == 1' fd00:12::2 &&
		all_are '.state == "up" and .failures == 0' fd00:12::2 && same 1 "$(dropped r1 bad_bfd)" &&
		sends_raw r2 fd00:12::1 3784 255 "$down" && wait_for all_are '.failures == 1 and .state == "up"' fd00:12::2
}

each_detects_the_other()
{
	fall_silent r1 && wait_for frr_sees '.status != "up"' && wait_for bird_sees r4 0 Up &&
		wait_for all_are '.state != "up" and .failures > 0' "${FRR_PEERS[@]}" "${BIRD_PEERS[@]}" && revive r1 &&
		wait_for all_are '.state == "up"' "${FRR_PEERS[@]}" "${BIRD_PEERS[@]}" &&
		wait_for settled r1 10.0.14.4 && stop bird-r4 KILL
	wait_for all_are '.failed and .reason == "the detection time expired"' 10.0.14.4
}

admin_down_both_ways()
{
	vty r2 bfdd configure bfd 'peer 10.0.12.1 interface r1' shutdown &&
		wait_for all_are '.state == "down" and .failed == false and .remote.state == "admin-down"' 10.0.12.2 &&
		ctl r1 bfd del peer 192.0.2.2 &&
		wait_for satisfies 'any(.multihop and ."remote-diagnostic" == "administratively down")' \
			vty r2 bfdd 'show bfd peers json'
}

# bfdd holds the port on r1 and talks to h1, while the agent's sessions go on.
shares_the_router()
{
	start_bfdd r1 < <(frr_config '2001:db8:1::2 interface h1') &&
		start_agent h1 <<<"bfd add peer 2001:db8:1::1 dev r1 ${TIMERS[*]}" &&
		ctl r1 bfd add peer 10.1.0.2 dev h1 "${TIMERS[@]}" && ctl h1 bfd add peer 10.1.0.1 dev r1 "${TIMERS[@]}" &&
		wait_for settled h1 2001:db8:1::1 && wait_for settled h1 10.1.0.1 && wait_for settled r1 10.1.0.2 &&
		satisfies '.[0].status == "up"' vty r1 bfdd 'show bfd peers json' && bfd_is r1 fd00:12::2 up
}

waits_for_its_device()
{
	ctl r1 bfd add peer fe80::2 dev late && all_are '.reason == "there is no device late"' fe80::2 &&
		ctl h1 bfd add peer fe80::1 dev late source fe80::2 && ctl r1 bfd set peer fe80::2 source fe80::1 &&
		ip link add name late netns r1 type veth peer name late netns h1 &&
		device_lines late fe80::1/64 | net r1 && device_lines late fe80::2/64 | net h1 &&
		wait_for bfd_is r1 fe80::2 up && net r1 link del late && wait_for all_are '.failed' fe80::2
}

# A multihop session puts the filter on every added interface, and so on the bridge's port.
runs_on_a_bridge()
{
	ip link add name port netns r1 type veth peer name port netns h1 &&
		printf 'link %s\n' 'add name br0 type bridge mcast_snooping 0' 'set port master br0 up' | net r1 &&
		device_lines br0 fd00:b::1/64 | net r1 && device_lines port fd00:b::2/64 | net h1 &&
		ctl r1 interface add port && ctl r1 bfd add peer fd00:b::2 dev br0 "${TIMERS[@]}" &&
		ctl h1 bfd add peer fd00:b::1 dev port "${TIMERS[@]}" && wait_for settled r1 fd00:b::2 &&
		wait_for all_are '.received > 10' fd00:b::2 && all_are '.discarded == 0 and .failures == 0' fd00:b::2
}

# The bridge has a second port, so it keeps its carrier when the session's port loses that.
runs_on_a_port()
{
	printf 'link %s\n' 'add name spare up master br0 type veth peer name spare2' 'set spare2 up' | net r1 &&
		ctl r1 bfd del peer fd00:b::2 dev br0 && ctl r1 bfd add peer fd00:b::2 dev port "${TIMERS[@]}" &&
		wait_for settled r1 fd00:b::2 && net h1 link set port down &&
		wait_for shows r1 'bfd peer fd00:b::2' '.state == "down" and .reason == "the link port is down"'
}

says_what_is_missing()
{
	local down='20400318 00000001 00000000 000f4240 000f4240 00000000'

	ctl h1 bfd add peer fc00:1::1 multihop && ctl r1 bfd add peer 10.0.14.9 dev r4 &&
		shows h1 "bfd peer fc00:1::1" '.reason == "nothing has come from the peer; " +
			"it needs a multihop session with our source address 2001:db8:1::2"' &&
		net r4 address add 10.0.14.9/32 dev r1 && net r4 route add 10.0.14.1 dev r1 src 10.0.14.9 &&
		sends_raw r4 10.0.14.1 3784 64 "$down" && wait_for all_are '.reason | test("discarded")' 10.0.14.9 &&
		add_nodes r5 && ip link add name r5 netns r1 type veth peer name r1 netns r5 &&
		net r1 link set r5 up && net r5 link set r1 up && net r5 route add default via fe80::1 dev r1 &&
		start_agent r5 <<<$'bfd add peer fc00:1::1 multihop\nbfd add peer 10.5.0.1 dev r1' &&
		wait_for shows r5 "bfd peer fc00:1::1" '.reason | test("no source address .*node set source")' &&
		shows r5 "bfd peer 10.5.0.1" '.reason | test("no source address|no route")'
}

refuses_mistakes()
{
	refused 'milliseconds from 3.3 to 60000' ctl r1 bfd add peer 10.0.0.1 interval 3 &&
		refused 'needs "dev"' ctl r1 bfd add peer fe80::9 && refused 'cannot be a BFD peer' ctl r1 bfd add peer ff02::1 &&
		refused 'exists' ctl r1 bfd add peer 10.0.12.2 dev r2 &&
		refused 'cannot be the source' ctl r1 bfd set peer 10.0.12.2 source fc00:1::1
}

need lab_up
need prepare_frr
need net r1 route add 192.0.2.2 via 10.0.12.2
need net r2 route add 192.0.2.1 via 10.0.12.1
need start_agent r1 <<-END
	node set source fc00:1::1 router-id 192.0.2.1 bfd-grace $PATIENCE
	bfd add peer fd00:12::2 dev r2 interval 50 multiplier 20
	bfd add peer 10.0.12.2 dev r2 interval 50 multiplier 20
	bfd add peer 192.0.2.2 multihop interval 50 multiplier 20
	bfd add peer fd00:14::4 dev r4 interval 50 multiplier 20
	bfd add peer 10.0.14.4 dev r4 interval 50 multiplier 20
	bfd add peer fc00:3::1 multihop interval 50 multiplier 20
END
need start_bfdd r2 < <(frr_config 'fd00:12::1 interface r1' '10.0.12.1 interface r1' \
	'192.0.2.1 multihop local-address 192.0.2.2')
need start_bird r4 < <(bird_config 4 'fd00:14::1 dev "r1"' '10.0.14.1 dev "r1"')
need start_bird r3 < <(bird_config 3 'fc00:1::1 local fc00:3::1 multihop')
check "FRR: IPv6, IPv4 and multihop, with the slower timer in each direction" with_frr
check "BIRD: the same" with_bird
check "tshark reads our IPv4 packets" on_the_wire ip ip.ttl
check "tshark reads our IPv6 packets" on_the_wire ip6 ipv6.hlim
check "poll sequences change timers, down to 3.3 ms, and no session drops" renegotiates
check "a packet from beyond the link is discarded" checks_the_hop_limit
check "each end detects the other's silence" each_detects_the_other
check "AdminDown is understood both ways" admin_down_both_ways
check "another BFD daemon runs on the same router" shares_the_router
check "a session waits for its device, and fails with it" waits_for_its_device
check "a session on a bridge is not upset by the filter on its port" runs_on_a_bridge
check "one on the port itself runs over the bridge, and follows the port's carrier" runs_on_a_port
check "a session that cannot come up says what is missing" says_what_is_missing
check "mistakes are refused" refuses_mistakes
finish

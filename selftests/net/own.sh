#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The router's own traffic: its source addresses, its sessions, and its addresses that are SIDs too.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"

# r1 can reach h2 without Segment Routing too.
route_plainly()
{
	printf 'route add %s via %s\n' 10.2.0.0/24 10.0.23.3 2001:db8:2::/64 fd00:23::3 | net r2 &&
		printf 'route add %s via %s\n' 10.0.0.0/8 10.0.23.2 192.0.2.1 10.0.23.2 fd00::/16 fd00:23::2 | net r3 &&
		printf 'route add %s via %s\n' 192.0.2.1 10.0.12.1 10.0.14.0/24 10.0.12.1 | net r2 &&
		printf 'route add default via %s\n' 10.0.12.2 'fd00:12::2 src fd00:12::1' | net r1
}

has_source()
{
	has "$(net r1 route get "$1")" "srpcc0.* src $2 "
}

# sends_from ADDR SOURCE
sends_from()
{
	wait_for has_source "$1" "$2" && on_wire r1 r2 'ip6[6] == 43' " $2 > $1" pings r1 "$1"
}

keeps_its_source()
{
	sends_from "$H2_4" 10.0.12.1 && sends_from "$H2_6" fd00:12::1 && lossless restart r1 && ! logged r1 'kernel differed' &&
		lossless net r1 route replace default via 10.0.12.2 src 10.0.14.1 && sends_from "$H2_4" 10.0.14.1
}

survives_losing_it()
{
	net r1 route add default via 10.0.12.2 metric 9 && net r1 address del 10.0.14.1/24 dev r4 &&
		sends_from "$H2_4" 10.0.12.1 && both_families
}

# At boot, the prefix is steered before the routing daemon has a route to it.
gains_a_source()
{
	local policy

	read -r -a policy <<<"$POLICY"
	ctl r1 steer add 172.16.0.0/24 "${policy[@]}" && net r1 route flush exact 0.0.0.0/0 &&
		wait_for eval '! net r1 route show 172.16.0.0/24 | grep src' && net r1 route add default via 10.0.12.2 &&
		wait_for has_source "$H2_4" 10.0.12.1 && ctl r1 steer del 172.16.0.0/24 && same "" "$(net r1 route show 172.16.0.0/24)"
}

# stays_in_touch ADDR: the policy drops everything, and a new session comes up all the same
stays_in_touch()
{
	ctl r1 pce replace lab address "$1" && wait_for shows r1 pce '.state == "up" and .warning == null' &&
		silent h1 "$1"
}

reaches_the_pce()
{
	start_pce h2 pce address :: && path segs fc00:2::e,fc00:3::bad && stays_in_touch "$H2_4" && stays_in_touch "$H2_6" &&
		restart r1 KILL && wait_for shows r1 pce '.state == "up"' && ! logged r1 'kernel differed'
}

reaches_it_past_selectors()
{
	local policy

	read -r -a policy <<<"$POLICY"
	ctl r1 steer del 10.2.0.0/24 && ctl r1 steer add 10.2.0.0/23 ipproto tcp "${policy[@]}" &&
		ctl r1 pce replace lab address "$H2_4" && wait_for shows r1 pce '.state == "up"' &&
		ctl r1 steer del 10.2.0.0/23 ipproto tcp && wait_for eval '! net r1 rule show | grep ^1098' &&
		ctl r1 steer add 10.2.0.0/24 "${policy[@]}"
}

# No lookup finds a route that has the steered prefix itself, and there is no wider one here.
knows_a_twin()
{
	net r1 route flush exact 0.0.0.0/0 && wait_for shows r1 pce '.warning != null' &&
		net r1 route add 10.2.0.0/24 via 10.0.12.2 metric 20 && wait_for has_source 10.2.0.9 10.0.12.1 &&
		ctl r1 pce reset lab && wait_for shows r1 pce '.state == "up" and .warning == null' &&
		net r1 route del 10.2.0.0/24 metric 20 && net r1 route add default via 10.0.12.2
}

reaches_a_bfd_peer()
{
	local peer own

	start_agent h2 </dev/null || return
	for peer in "$H2_4,192.0.2.1" "$H2_6,fc00:1::1"; do
		own=${peer#*,} peer=${peer%,*}
		ctl r1 bfd add peer "$peer" multihop source "$own" && ctl h2 bfd add peer "$own" multihop &&
			wait_for bfd_is r1 "$peer" up || return
	done
}

warns_if_it_cannot()
{
	path segs fc00:2::e,fc00:3::d && net r1 route flush exact 0.0.0.0/0 &&
		wait_for shows r1 pce '.warning | test("only a policy")' && has "$(ctl r1 check)" 'lab: only a policy'
}

shares_an_address_with_a_sid()
{
	ctl r3 sid add fc00:3::1 action End.DT46 && pings r1 fc00:3::1 && path segs fc00:2::e,fc00:3::1 && both_families &&
		ctl r3 interface add h2 role edge && pings h2 fc00:3::1 && silent h2 fc00:3::d &&
		ctl r2 psid add fc00:2::1 && pings r1 fc00:2::1
}

need lab_up
need route_plainly
start_srv6 bpf
need path segs fc00:2::e,fc00:3::d
check "steering keeps the source address that the router had, and follows its route" keeps_its_source
check "the steering routes come back when that address is deleted" survives_losing_it
check "a route that gains a source can still be deleted" gains_a_source
check "a PCE in a steered prefix is reached though the policy drops all" reaches_the_pce
check "so it is under a rule with selectors" reaches_it_past_selectors
check "and by a route that has the steered prefix itself" knows_a_twin
check "so is a multihop BFD peer" reaches_a_bfd_peer
check "a PCE that only a policy leads to gets a warning" warns_if_it_cannot
check "an address that is also a SID or a Path Segment goes on working" shares_an_address_with_a_sid
finish

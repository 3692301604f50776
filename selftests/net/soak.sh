#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A random sequence of PCE requests, commands, link faults and kills. After each round
# the kernel, the agent and the PCE must agree. SEED repeats a sequence, and
# SOAK_SECONDS goes on for so long.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly STEPS=40 ROUNDS=3 COLORS=8
RANDOM=${SEED:=1}

set_link()
{
	net "r$1" link set r1 "$2" && [[ $2 == up ]] || return 0
	net "r$1" address replace "fd00:1$1::$1/64" dev r1
	net "r$1" route replace 2001:db8:1::/64 via "fd00:1$1::1"
	net "r$1" route replace 10.1.0.0/24 via "10.0.1$1.1"
}

# Many of these are refused, which is part of the test.
step()
{
	local color=$((RANDOM % COLORS + 10)) hop=$((RANDOM % 2 * 2 + 2)) rank=$((RANDOM % 3 + 1))
	local policy=(color "$color" endpoint fc00:3::1) segs=(segs "fc00:$hop::e,fc00:3::d" psid "$PSID")
	local name=p$color-$rank prefix=10.$color.0.0/16

	((RANDOM % 3)) || segs+=(bsid auto)
	case $((RANDOM % 24)) in
	0 | 1 | 2 | 3) pce r1 path add $name "${policy[@]}" preference $rank "${segs[@]}" ;;
	4 | 5) pce r1 path set $name "${segs[@]}" ;;
	6) pce r1 path del $name ;;
	7 | 8) ctl r1 policy replace "${policy[@]}" preference $((rank * 2)) "${segs[@]}" ;;
	9) ctl r1 policy del "${policy[@]}" preference $((rank * 2)) ;;
	10 | 11) ctl r1 steer replace $prefix "${policy[@]}" ;;
	12) ctl r1 steer del $prefix ;;
	13) set_link $hop down ;;
	14 | 15) set_link $hop up ;;
	16) net r1 route del $prefix ;;
	17) net r1 nexthop del id $((1000000000 + RANDOM % COLORS)) ;;
	18) net r1 link del srpcc0 ;;
	19) ctl r1 pce reset lab ;;
	20) kill -HUP "${LAB_PIDS[r1]}" ;;
	21) pce r1 client resync ;;
	22) restart r1 KILL || touch crashed ;;
	23) restart r1 || touch crashed ;;
	esac
}

pce_agrees()
{
	shows r1 pce '.state == "up"' &&
		same "$(value r1 policy '[.[].paths[] | [.name, .active, .bsid, .lists[0].segments]] | sort')" \
			"$(pce r1 -j path show | jq -c 'map([.name, .state == "active", .bsid, .segments]) | sort')"
}

kernel_agrees()
{
	local up routes

	# shellcheck disable=SC2016 # these are for jq
	up=$(value r1 policy 'map(select(.state == "up"))') &&
		routes=$(ctl r1 -j steer show | jq -c --argjson up "$up" \
			'[.[] | . as $s | $up[] | select(.color == $s.color) | [$s.prefix, .nhid]] | sort') &&
		same "$routes" "$({ net r1 -j route show proto 212 && net r1 -6 -j route show proto 212; } |
			jq -sc 'add | map(select(.dst | test("^fc00") | not) | [.dst, .nhid]) | sort')" &&
		same "$(jq -c 'map(.nhid) | sort' <<<"$up")" "$(net r1 -j nexthop show | jq -c 'map(.id) | sort')"
}

# One packet for each steered policy that is up is counted by its first hop, and by the egress.
packets_agree()
{
	local prefix hop before at_egress

	# shellcheck disable=SC2016
	while read -r prefix hop; do
		before=$(value "$hop" sid '.[0].packets') at_egress=$(value r3 psid '.[0].packets')
		flows h1 "${prefix%0/16}1" && wait_for shows "$hop" sid ".packets == $before + 1" &&
			wait_for shows r3 psid ".packets == $at_egress + 1" || return
	done < <(ctl r1 -j steer show | jq -r --argjson all "$(value r1 policy .)" \
		'.[] | select(.prefix | endswith("/16")) | . as $s | $all[] |
		 select(.color == $s.color and .state == "up") | "\($s.prefix) r\(.segments[0][5:6])"')
}

round()
{
	local n

	for ((n = 0; n < STEPS; n++)); do
		step &>/dev/null
		if [[ -e crashed ]] || ! kill -0 "${LAB_PIDS[r1]}"; then
			tail -n 25 r1.log
			return 1
		fi
	done
	wait_for eval 'pce_agrees && kernel_agrees' && set_link 2 up && set_link 4 up &&
		wait_for pings r1 fd00:12::2 -w 1 && wait_for pings r1 fd00:14::4 -w 1 &&
		wait_for satisfies 'all(.state == "up")' ctl r1 -j policy show &&
		wait_for eval 'pce_agrees && kernel_agrees' && packets_agree
}

need lab_up
start_srv6 bpf
need start_pce r1
need ctl r1 node set locator fc00:1::/48
need ctl r1 pce add lab address 127.0.0.1
for ((count = 1; !failures && (count <= ROUNDS || SECONDS < ${SOAK_SECONDS:-0}); count++)); do
	check "seed $SEED, round $count" round
done
finish

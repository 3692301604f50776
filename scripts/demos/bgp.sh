# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A BGP route's colour makes a policy on demand, and steers the route into it.

# shellcheck source=scripts/lib/bird_bgp.sh
source "$ROOT/scripts/lib/bird_bgp.sh"

start_routers()
{
	start_pce r1
	start_agent r4 <<<'sid add fc00:4::e action End'
	start_agent r3 <<<'sid add fc00:3::d action End.DT46'
	start_agent r1 <<-END
		node set source fc00:1::1
		pce add lab address 127.0.0.1
	END
	start_bird r3 < <(bird_egress_config)
	start_bird r1 < <(bird_ingress_config)
	pce r1 answer add endpoint fc00:3::1 segs fc00:4::e,fc00:3::d
}

reaches_h2()
{
	wait_for at h1 ping -q -c 1 -W 1 10.2.0.2 >/dev/null || die "h1 does not reach h2"
	echo "h1 reaches h2"
}

play()
{
	say "h1 - r1 (ingress) - r2 or r4 (transit) - r3 (egress) - h2. BIRD in r3 announces h2's prefixes with colour 10"
	"$ROOT/scripts/setup" bird
	lab_up
	route_h2_by_r2
	start_routers

	say "The agent learns them from r1's BIRD. There is no policy, so BIRD's routes carry the traffic"
	show ctl r1 bgp add bird address fc00:1::1 as 65000
	await r1 bgp '.routes == 2'
	show ctl r1 steer show
	reaches_h2

	say "A template makes the policy, and the PCE computes its path"
	show ctl r1 on-demand add color 10 metric delay
	await r1 bgp '.steered == 2'
	show ctl r1 policy show
	show ctl r1 route get 10.2.0.2
	reaches_h2

	say "The path fails, and BIRD's routes take over"
	net r1 link set r4 down
	await r1 bgp '.steered == 0'
	show ctl r1 route get 10.2.0.2
	reaches_h2
}

hints()
{
	cat <<-END
		$BIN/srpcc -n ${LAB_PREFIX}r1 -d -s bgp show
		$BIN/srpcc -n ${LAB_PREFIX}r1 -d steer show
		ip -n ${LAB_PREFIX}r1 route show 10.2.0.0/24
	END
}

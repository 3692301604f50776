#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Coloured global routes beside real BGP daemons, with the configurations of docs/frr.md. r3's BIRD
# announces h2's prefixes to r1's daemon. The policy leads by r4, and the daemon's own routes by r2.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"
# shellcheck source=scripts/lib/bird_bgp.sh
source "$ROOT/scripts/lib/bird_bgp.sh"

start_routers()
{
	start_bird r3 < <(bird_egress_config) && start_agent r4 <<<'sid add fc00:4::e action End' && start_agent r3 <<-END &&
		sid add fc00:3::d action End.DT46
		psid add $PSID
	END
		start_agent r1 <<-END
			node set source fc00:1::1
			policy add $POLICY segs fc00:4::e,fc00:3::d psid $PSID
		END
}

frr_config()
{
	local family

	cat <<-END
		router bgp 65000
		 bgp router-id 192.0.2.1
		 neighbor fc00:3::1 remote-as internal
		 neighbor fc00:3::1 update-source fc00:1::1
		 neighbor fc00:3::1 capability extended-nexthop
		 neighbor fc00:3::1 timers connect 1
		 neighbor ::1 remote-as internal
		 neighbor ::1 passive
		 neighbor ::1 capability extended-nexthop
	END
	for family in ipv4 ipv6; do
		cat <<-END
			 address-family $family unicast
			  neighbor fc00:3::1 activate
			  neighbor ::1 activate
			  neighbor ::1 route-reflector-client
			 exit-address-family
		END
	done
}

run_frr()
{
	FRR_RELEASE=$1
	start_frr r1 zebra </dev/null && wait_for frr_is_ready r1 zebra && start_frr r1 bgpd < <(frr_config)
}

run_bird()
{
	start_bird r1 < <(bird_ingress_config)
}

# gobgp_neighbor ADDR LINES
gobgp_neighbor()
{
	printf '[[neighbors]]\nconfig = { neighbor-address = "%s", peer-as = 65000 }\n%s\n' "$1" "$2"
	printf '[[neighbors.afi-safis]]\nconfig.afi-safi-name = "%s-unicast"\nmp-graceful-restart.config.enabled = true\n' ipv4 ipv6
}

# GoBGP writes no routes itself.
run_gobgp()
{
	local run

	{
		echo 'global.config = { as = 65000, router-id = "192.0.2.1" }'
		gobgp_neighbor fc00:3::1 $'transport.config.local-address = "fc00:1::1"\ntimers.config.connect-retry = 1'
		gobgp_neighbor ::1 'transport.config = { passive-mode = true, local-address = "fc00:1::1" }
			graceful-restart.config.enabled = true
			route-reflector.config = { route-reflector-client = true, route-reflector-cluster-id = "192.0.2.1" }'
	} >gobgp.toml
	mapfile -t run < <(loader gobgp)
	spawn gobgp r1 "${run[@]}" "$DEPS/gobgp/usr/bin/gobgpd" -f gobgp.toml --pprof-disable --api-hosts 127.0.0.1:50051 &&
		printf 'route add %s via inet6 fd00:12::2 proto bgp metric 20\n' 2001:db8:2::/64 10.2.0.0/24 | net r1
}

has_daemons_routes()
{
	[[ $(net r1 route show 10.2.0.0/24) == *"dev r2"* && $(net r1 -6 route show 2001:db8:2::/64) == *"dev r2"* ]]
}

is_steered()
{
	local before

	PATIENCE=$((PATIENCE * 2)) wait_for shows r1 bgp '.steered == 2 and .synchronized' && before=$(value r3 psid '.[0].packets') &&
		both_families && shows r3 psid ".packets == $before + 6"
}

# The daemon's routes are in the kernel all along, so it need not even be running.
falls_back_at_once()
{
	local zebra=${LAB_PIDS[frr-r1-zebra]:-} status

	wait_for has_daemons_routes && { [[ ! $zebra ]] || kill -STOP "$zebra"; } || return
	path segs fc00:9::e,fc00:3::d && has_daemons_routes && both_families && wait_for shows r1 bgp '.steered == 0'
	status=$?
	[[ ! $zebra ]] || kill -CONT "$zebra"
	((status == 0)) && path segs fc00:4::e,fc00:3::d psid "$PSID" && is_steered && has_daemons_routes
}

follows_a_withdrawal()
{
	birdc r3 disable sites6 && wait_for shows r1 bgp '.routes == 1' && birdc r3 enable sites6 && is_steered
}

stop_daemon()
{
	local name

	ctl r1 bgp del local || return
	for name in "${!LAB_PIDS[@]}"; do
		[[ $name != @(frr-*|bird-r1|gobgp) ]] || stop "$name"
	done
	net r1 route flush proto bgp && net r1 -6 route flush proto bgp
}

# beside NAME COMMAND...
beside()
{
	need "${@:2}"
	need ctl r1 bgp add local address fc00:1::1 as 65000
	check "$1: its coloured routes are steered" is_steered
	check "$1: its own routes take over at once" falls_back_at_once
	check "$1: a withdrawn route goes" follows_a_withdrawal
	need stop_daemon
}

need lab_up
need prepare_frr
need route_h2_by_r2
need start_routers
beside "FRR 8.4" run_frr 8
beside "FRR 10" run_frr 10
beside BIRD run_bird
beside GoBGP run_gobgp
finish

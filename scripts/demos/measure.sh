# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The egress allocates a Path Segment, and one command shows what its path loses.

start_routers()
{
	local n

	start_pce r2 pce address fc00:2::1
	for n in 2 4; do
		start_agent r$n <<<$'interface add r1\n'"sid add fc00:$n::e action End"
	done
	start_agent r3 <<-END
		node set locator fc00:3::/48
		interface add r2
		interface add r4
		sid add fc00:3::d action End.DT46
		stamp set reflector on
		pce add lab address fc00:2::1 source fc00:3::1
	END
	start_agent r1 <<-END
		node set source fc00:1::1
		stamp set probe liveness interval 50 multiplier 10
		steer add 2001:db8:2::/64 color 10 endpoint fc00:3::1
		pce add lab address fc00:2::1 source fc00:1::1
	END
	await r1 pce '.state == "up"'
	await r3 pce '.state == "up"'
}

play()
{
	local path=(client fc00:1::1 color 10 endpoint fc00:3::1)

	say "h1 - r1 (ingress) - r2 or r4 (transit) - r3 (egress) - h2, in network namespaces"
	lab_up
	start_routers

	say "The PCE has the egress allocate a Path Segment for each path, and gives it to the ingress"
	show pce r2 path add gold "${path[@]}" segs fc00:2::e,fc00:3::d psid auto
	show pce r2 path add spare "${path[@]}" preference 50 segs fc00:4::e,fc00:3::d psid auto
	show ctl r3 psid show
	await r1 policy '.paths | all(.lists[0].lost == 0)'

	say "r2 drops 7 of 200 pings"
	drop_at r2 7 200
	at h1 ping -q -c 200 -i 0.002 -W 0.2 2001:db8:2::2 | grep transmitted
	await r1 policy '.lost == 7 and .loss_percent == 3.5'
	show ctl r1 -s policy show

	say "r2 drops all SRv6, with its links up. The probes stop, and traffic takes the spare"
	forward_rule r2 "ip6 nexthdr 43 drop"
	await r1 policy '.name == "spare"'
	at h1 ping -q -c 3 -i 0.01 -W 2 2001:db8:2::2 | grep transmitted
	show ctl r1 -d -s policy show
}

hints()
{
	cat <<-END
		ip netns exec ${LAB_PREFIX}r2 nft flush ruleset
		$BIN/srpcc -n ${LAB_PREFIX}r1 -d -s policy show
	END
}

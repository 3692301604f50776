# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A PCE sets up a path and its backup. The primary ingress dies under traffic, and comes back.

readonly BACKUP_PSID=fc00:3::200 BFD="interval 50 multiplier 5"

start_routers()
{
	start_pce r3 pce address fc00:3::1
	start_agent r3 <<-END
		interface add r2
		interface add r4
		sid add fc00:3::d action End.DT46
		psid add $PSID name by-primary
		psid add $BACKUP_PSID name by-backup
	END
	start_agent r2 <<<"sid add fc00:2::e action End"
	start_agent r1 <<-END
		node set source fc00:1::1
		bfd add peer 2001:db8:1::2 dev h1 $BFD
		bfd add peer fd00:14::4 dev r4 $BFD
		pce add lab address fc00:3::1 source fc00:1::1
	END
	start_agent r4 <<-END
		node set source fc00:4::1 backup-revert 2
		bfd add peer fd00:14::1 dev r1 $BFD
		pce add lab address fc00:3::1 source fc00:4::1
	END
	start_agent h1 <<<"bfd add peer 2001:db8:1::1 dev r1 $BFD"
	await r1 pce '.state == "up"'
	await r4 pce '.state == "up"'
	await r1 bfd '.state == "up" and .remote.interval == 50'
}

lose_the_primary()
{
	spawn ping h1 ping -q -i 0.005 -w 60 2001:db8:2::2
	await r1 policy '.packets > 50'
	fall_silent r1
	await r4 policy '.packets > 50 and .standby == false'
	stop ping INT || true
	logged ping transmitted
	echo "The loss is that of BFD's detection time, here 250 ms."
}

play()
{
	say "h1 (source) - r1 (primary ingress) or r4 (backup) - r3 (egress) - h2, in network namespaces"
	lab_up
	lab_dual_home
	start_routers

	say "The PCE initiates a path at r1, and at r4 a backup that stands by while r1 lives"
	show pce r3 pair add gold color 10 endpoint fc00:3::1 \
		client fc00:1::1 segs fc00:2::e,fc00:3::d psid "$PSID" \
		backup fc00:4::1 segs fc00:3::d psid $BACKUP_PSID primary fd00:14::1 fec 2001:db8:2::/64
	show ctl r4 policy show
	show ctl h1 protect add 2001:db8:2::/64 primary via 2001:db8:1::1 dev r1 \
		backup via 2001:db8:4::1 dev r4 revert 1
	show ctl h1 bfd show

	say "h1 pings h2, and r1 falls silent with its links up. eBPF switches at h1 and at r4"
	lose_the_primary
	show ctl h1 protect show
	show ctl r4 failover show
	show pce r3 path show gold client fc00:4::1
	show ctl r3 -s psid show

	say "r1 comes back, and gets the traffic again after the hold time"
	revive r1
	await h1 protect '.active == "primary"'
	await r4 policy '.standby'
	show ctl h1 protect show
	show ctl r4 failover show
}

hints()
{
	cat <<-END
		$BIN/srpcc -n ${LAB_PREFIX}h1 monitor
		$BIN/srpcc -n ${LAB_PREFIX}r4 -d -s bfd show
		ip netns exec ${LAB_PREFIX}r1 tc qdisc add dev h1 root blackhole
	END
}

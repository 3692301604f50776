#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# srpcc.ko keeps BFD going between h1, a source, and r1, its primary ingress.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

MODULE=$BUILD/$(uname -r | cut -d. -f1,2)/kmod/srpcc.ko
# In an emulated guest, the second agent may take longer to start than the usual grace period.
readonly GRACE="node set bfd-grace $((PATIENCE / 2))"
readonly MODULE R1_CONFIG="$GRACE
bfd add peer 2001:db8:1::2 dev h1 ${TIMERS[*]}
bfd add peer 10.1.0.2 dev h1 ${TIMERS[*]}"

# sessions NODE FILTER: of both
sessions()
{
	satisfies "length == 2 and all($2)" ctl "$1" -j -s bfd show
}

# both_ends_by TRANSMITTER
both_ends_by()
{
	local node

	for node in h1 r1; do
		wait_for sessions $node ".state == \"up\" and .tx_interval == 100 and .transmitter == \"$1\"" &&
			sessions $node '.failures == 0' || return
	done
}

# h1 hears more packets of each session than a detection time holds.
keeps_hearing()
{
	local before

	before=$(value h1 bfd 'map(.received) | max')
	wait_for sessions h1 ".received > $before + 2 * .multiplier" && sessions h1 '.failures == 0' &&
		shows h1 failover '.switches == 0'
}

takes_over()
{
	both_ends_by agent && insmod "$MODULE" && both_ends_by module &&
		wait_for sessions r1 '.sent_by_module > 3'
}

# RFC 5880 section 6.8.7: no interval is under 75%, and they differ.
jitters()
{
	at h1 timeout "$PATIENCE" tcpdump -Z root -nttt -c 30 -i r1 -Q in 'ip and udp port 3784' 2>/dev/null |
		awk -F '[: ]+' 'NR > 1 { short += $4 < 0.070; early += $4 < 0.095; print }
			END { exit NR != 30 || short > 2 || early < 5 }'
}

outlasts_a_stopped_agent()
{
	kill -STOP "${LAB_PIDS[r1]}" && keeps_hearing
	local status=$?

	kill -CONT "${LAB_PIDS[r1]}"
	((status == 0)) && both_ends_by module
}

# restarts_unnoticed NODE SIGNAL
restarts_unnoticed()
{
	restart "$@" && both_ends_by module && keeps_hearing && sessions h1 '.ups == 1' && sessions r1 '.ups == 1'
}

unloads_under_load()
{
	local n

	for n in 1 2 3; do
		rmmod srpcc && both_ends_by agent && insmod "$MODULE" && both_ends_by module || return
	done
	keeps_hearing
}

stops_with_the_lease()
{
	ctl r1 node set bfd-lease $((PATIENCE / 6)) && stop r1 && keeps_hearing &&
		wait_for sessions h1 '.failed' && wait_for shows h1 failover '.active == "backup"'
}

survives_removal()
{
	start_agent r1 <<<"$R1_CONFIG" && wait_for sessions r1 '.transmitter == "module"' &&
		{ stop r1 KILL || true; } && ip netns del r1 && wait_for sessions h1 '.failed' &&
		LAB_NODES=(h1 r2 r3 r4 h2) && rmmod srpcc
}

need lab_up
need lab_dual_home
need start_agent r1 <<<"$R1_CONFIG"
need start_agent h1 <<-END
	$GRACE
	bfd add peer 2001:db8:1::1 dev r1 ${TIMERS[*]}
	bfd add peer 10.1.0.1 dev r1 ${TIMERS[*]}
	protect add 2001:db8:2::/64 ${SIDES6[*]}
END
check "the module takes the sessions over as it is loaded" takes_over
check "its packets have BFD's jitter" jitters
check "a stopped agent causes no failover" outlasts_a_stopped_agent
check "nor does one that is killed and started again" restarts_unnoticed r1 KILL
check "nor the source's own restart" restarts_unnoticed h1 TERM
check "unloading and loading it under load drops no session" unloads_under_load
check "its family: attributes, limits, lease, namespaces and privilege" "$BUILD/selftests/kernel/genl"
check "it outlives the agent, until the lease runs out" stops_with_the_lease
check "it survives the removal of a namespace in which it sends" survives_removal
finish

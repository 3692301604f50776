#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The backup ingress r4 with SR-MPLS, with the kernel's seg6 and in a VRF.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/mpls.sh
source "$ROOT/selftests/lib/mpls.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"

readonly FECS=2001:db8:2::/64,10.2.0.0/24 SERVICE=777

pce_initiates_labels()
{
	wait_for shows r4 pce '.state == "up"' && wait_for settled r4 10.0.14.1 &&
		pce r4 path add b color 10 endpoint 192.0.2.3 labels 16003/16100 psid $MPLS_PSID \
			primary 10.0.14.1 fec $FECS service $SERVICE && held_back 20 ten_of_each &&
		delivers 10 flows r4 -n 10 "$H2_4"
}

# Only the service label leads to h2.
takes_over_alone()
{
	kill -STOP "${LAB_PIDS[r4]}" && fall_silent r1 && wait_for pings h1 "$H2_4" -w 1 &&
		stack_is r4 r3 "16100/$MPLS_PSID/$SERVICE"
	local status=$?

	kill -CONT "${LAB_PIDS[r4]}"
	((status == 0)) && wait_for satisfies '.[0].state == "active"' pce r4 -j path show &&
		same "$(value r4 policy '.[0].packets')" "$(value r3 psid '.[0].packets')" && pce r4 path del b
}

with_seg6()
{
	ctl r4 node set dataplane kernel && backup_path segs fc00:3::d primary 10.0.14.1 fec $FECS &&
		delivers 20 ten_of_each && revive r1 && wait_for shows r4 policy '.standby' && held_back 20 ten_of_each
}

# The class takes every destination, the first SID's too.
seg6_by_interface()
{
	backup_path segs fc00:3::d iif h1 && both_families && ctl r4 node set dataplane bpf
}

from_r1()
{
	flows r1 -n 10 "$H2_4"
}

in_a_vrf()
{
	net r4 <<-END && net r1 route add 10.2.0.0/24 via 10.0.14.4 && ctl r4 network add 7 table 10 &&
		link add red up type vrf table 10
		link set h1 master red
		link set r1 master red
	END
		backup_path segs fc00:3::d fec 10.2.0.0/24%7 && delivers 10 ten_of_each && delivers 10 from_r1 &&
		backup_path segs fc00:3::d fec 10.2.0.0/24%7 iif 10.0.14.4 && delivers 10 eval 'ten_of_each && from_r1' &&
		backup_path segs fc00:3::d iif h1 && delivers 10 eval "from_r1 && flows h1 -n 10 $H2_4" &&
		pings h1 10.4.0.1
}

need lab_up
need lab_dual_home
need send_to_backup
need at r3 sysctl -qw net.mpls.platform_labels=100000 net.mpls.conf.lo.input=1
need at r4 sysctl -qw net.mpls.platform_labels=100000
need net r4 -M route add 16003 via inet 10.0.34.3
need net r3 -M route add 16100 dev lo
need net r3 -M route add $SERVICE via inet "$H2_4"
need start_pce r4
need start_agent r1 <<<"bfd add peer 10.0.14.4 dev r4 ${TIMERS[*]}"
need start_agent r3 <<-END
	interface add r4
	sid add fc00:3::d action End.DT46
	psid add $MPLS_PSID
END
need start_agent r4 <<-END
	node set source fc00:4::1 backup-revert 0 bfd-grace $PATIENCE
	bfd add peer 10.0.14.1 dev r1 ${TIMERS[*]}
	pce add lab address 127.0.0.1
END
check "SR-MPLS: a PCE's backup path stands by" pce_initiates_labels
check "SR-MPLS: it takes over with the agent stopped, and adds the service label" takes_over_alone
check "seg6: a backup path takes over, and stands by again" with_seg6
check "seg6: all of an interface's traffic is imported" seg6_by_interface
check "a VRF is a virtual network, and its interfaces are told apart" in_a_vrf
finish

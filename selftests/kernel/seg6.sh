#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "dataplane kernel": the same cases as for eBPF, and the two mixed along one path.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/srv6.sh
source "$ROOT/selftests/lib/srv6.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

uses_seg6()
{
	has "$(net r1 nexthop show)" 'encap seg6 .*proto 212' &&
		has "$(net r2 -6 route show proto 212)" 'fc00:2::e .*seg6local action End' &&
		shows r3 "sid fc00:3::d6" '.dataplane == "kernel"' &&
		shows r3 "sid fc00:3::d" '.dataplane == "bpf"'
}

# Neither the final SID nor the counting is done by the other's program.
counts_for_seg6local()
{
	local before

	before=$(value r3 psid '.[0].packets') && path segs fc00:2::e,fc00:3::d6 psid "$PSID" &&
		delivers 5 flows h1 -n 5 "$H2_6" && shows r3 psid ".packets == $before + 5"
}

local_mtu()
{
	path segs fc00:4::e,fc00:3::d psid "$PSID" && pings r1 "$H2_6" -I 2001:db8:1::1 -M 'do' -s 1356 &&
		refused 'mtu: 1404' at r1 ping -c 1 -W "$PATIENCE" -I 2001:db8:1::1 -M 'do' -s 1357 "$H2_6"
}

drops_upon_invalid()
{
	path segs fd99::1 drop-upon-invalid && silent h1 "$H2_6" && shows r1 node '.drops.no_valid_path == 1'
}

restart_all()
{
	kernel_state r2 >r2.state && restart r1 KILL && restart r2 && restart r3 KILL && is_as_saved r2
}

survives()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" && lossless restart_all && uses_seg6 &&
		repairs r2 net r2 route del fc00:2::e
}

# mix DATAPLANE-OF-R1 OF-R2 OF-R3
mix()
{
	need ctl r1 -b - <<-END
		policy del $POLICY
		node set dataplane $1
	END
	need ctl r2 node set dataplane "$2"
	need ctl r3 -b - <<-END
		node set dataplane $3
		psid del $PSID
		psid add $PSID
	END
	srv6_basics "$1, $2, $3"
}

need lab_up
start_srv6 kernel
srv6_suite kernel
check "kernel: changes of path under load lose no packet" lossless_change fc00:4::e,fc00:3::d
check "the routes are seg6 and seg6local, where that can do the job" uses_seg6
check "End.PSID counts for a SID that seg6local owns" counts_for_seg6local
check "the head-end's own packets get the right MTU" local_mtu
check "restarts lose no packet, and a deleted SID comes back" survives
check "drop-upon-invalid" drops_upon_invalid
need ctl r3 psid del fc00:3::a
need ctl r3 psid del fc00:3::b
mix bpf kernel bpf
check "bulk TCP from eBPF through seg6local" bulk_tcp h1 "$H2_4"
mix kernel bpf kernel
check "a live policy can change its data plane" ctl r1 node set dataplane bpf
check "and still forwards" both_families
finish

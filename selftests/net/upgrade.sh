#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# This build takes over from each release in selftests/lib/releases, which scripts/test builds.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"

restart_all()
{
	restart r1 && restart r2 KILL && restart r3 && restart r4
}

takes_over()
{
	local before

	echo "policy add $POLICY segs fc00:2::e,fc00:3::d psid $PSID" >>r1.conf &&
		BIN=$1 restart r1 && both_families && before=$(BIN=$1 ctl r1 config show) &&
		lossless restart_all && same "$before" "$(ctl r1 config show)" && counters_agree &&
		shows r1 policy '.packets == .paths[0].lists[0].packets' && leaves_no_trace
}

# h1 is a source, r1 its primary and r4 its backup. The release has failed over when it is replaced.
takes_over_a_failover()
{
	local fecs=2001:db8:2::/64,10.2.0.0/24

	BIN=$1 start_agent r1 <<-END && BIN=$1 start_agent r4 <<-END && BIN=$1 start_agent h1 <<-END &&
		bfd add peer 2001:db8:1::2 dev h1 ${TIMERS[*]}
		bfd add peer fd00:14::4 dev r4 ${TIMERS[*]}
	END
		node set backup-revert 0
		bfd add peer fd00:14::1 dev r1 ${TIMERS[*]}
		policy add $POLICY segs fc00:3::d primary fd00:14::1 fec $fecs
	END
		bfd add peer 2001:db8:1::1 dev r1 ${TIMERS[*]}
		protect add 2001:db8:2::/64 ${SIDES6[*]} revert 0
		protect add 10.2.0.0/24 ${SIDES4[*]} bfd 2001:db8:1::1 revert 0
	END
		start_agent r3 <<<$'interface add r4\nsid add fc00:3::d action End.DT46' &&
		wait_for settled h1 2001:db8:1::1 && wait_for settled r4 fd00:14::1 && fall_silent r1 &&
		wait_for holds h1 failover '.active == "backup"' && wait_for holds r4 failover '.active == "backup"' &&
		both_families && lossless eval 'restart h1 && restart r4' && revive r1 &&
		wait_for holds h1 failover '.active == "primary" and .switches == 2' &&
		wait_for holds r4 failover '.active == "primary"'
}

# The release has lost its PCE, which had initiated one path and changed a configured one.
takes_over_orphans()
{
	start_pce r2 && BIN=$1 start_agent r2 <<-END &&
		pce add lab address 127.0.0.1 redelegation-timeout 0 state-timeout infinite
		policy add color 1 endpoint fc00:3::1 name mine segs fc00:3::e delegate
	END
		wait_for shows r2 policy '.paths[0].delegated_to == "lab"' && wait_for pce r2 path set mine segs fc00:3::f &&
		pce r2 path add theirs color 2 endpoint fc00:3::1 segs fc00:3::d && stop pce &&
		wait_for holds r2 policy '.paths[0].delegated_to == null' && restart r2 &&
		satisfies 'map([.segments[0], .paths[0].orphan]) == [["fc00:3::f", true], ["fc00:3::d", true]]' ctl r2 -j policy show &&
		ctl r2 pce set lab state-timeout 0 && wait_for satisfies 'map(.segments[0]) == ["fc00:3::e"]' ctl r2 -j policy show
}

stop_all()
{
	local node

	for node in "${!LAB_PIDS[@]}"; do
		stop "$node"
	done
}

need lab_up
need lab_dual_home
while read -r commit _; do
	old=$BUILD/releases/$commit/build
	if [[ ! -x $old/srpccd ]]; then
		skip "the history with $commit is not here"
		continue
	fi
	stop_all
	BIN=$old start_srv6 bpf
	check "from $commit: no packet is lost, and the counters go on" takes_over "$old"
	newest=$old
done < <(grep -v '^#' "$ROOT/selftests/lib/releases")
if [[ -v newest ]]; then
	stop_all
	check "a failover stays on its backup, and ends when the primary is back" takes_over_a_failover "$newest"
	check "orphans are kept, and their state time-out runs" takes_over_orphans "$newest"
fi
finish

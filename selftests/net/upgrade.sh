#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# This build takes over from each release in selftests/lib/releases, which scripts/test builds.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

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

need lab_up
while read -r commit _; do
	old=$BUILD/releases/$commit/build
	if [[ ! -x $old/srpccd ]]; then
		skip "the history with $commit is not here"
		continue
	fi
	for node in "${!LAB_PIDS[@]}"; do
		stop "$node"
	done
	BIN=$old start_srv6 bpf
	check "from $commit: no packet is lost, and the counters go on" takes_over "$old"
done < <(grep -v '^#' "$ROOT/selftests/lib/releases")
finish

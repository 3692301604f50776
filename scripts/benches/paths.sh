# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Path protection and measurement: how fast 1+1 switches, and how exact loss is under load.

readonly POLICY="color 10 endpoint fc00:3::1" SPARE=fc00:3::200 H2=2001:db8:2::2

start_routers()
{
	local n

	lab_up
	for n in 2 4; do
		start_agent r$n <<<$'interface add r1\n'"sid add fc00:$n::e action End"
	done
	start_agent r3 <<-END
		interface add r2
		interface add r4
		sid add fc00:3::d action End.DT46
		psid add $PSID
		psid add $SPARE protects $PSID revert 0
		stamp set reflector on
	END
	start_agent r1 <<-END
		node set source fc00:1::1
		policy add $POLICY segs fc00:2::e,fc00:3::d psid $PSID
		policy add $POLICY preference 50 segs fc00:4::e,fc00:3::d psid $SPARE secondary
		steer add 2001:db8:2::/64 $POLICY
	END
}

spare()
{
	ctl r3 -j -s psid show $SPARE | jq -r ".[0].$1"
}

switch()
{
	local switches

	start_probes $H2
	await r3 psid ".psid != \"$SPARE\" or .selected == \"$PSID\""
	end_probes
	start_probes $H2
	sleep 0.5
	switches=$(spare switches)
	[[ $(spare selected) == "$PSID" ]] || die "the primary did not have the traffic"
	fall_silent r2
	sleep 0.5
	[[ $(spare selected)/$(spare switches) == "$SPARE/$((switches + 1))" ]] ||
		die "the egress did not switch just once"
	end_probes
	revive r2
	echo "$DUPLICATES" >>"$LAB_DIR/duplicates"
	report_outage
}

list()
{
	ctl r1 -j -s policy show | jq ".[0].paths[0].lists[0].$1"
}

# Nothing is lost here, so whatever is reported is error.
exactness()
{
	local n worst=0 lost started=$SECONDS

	ctl r1 -b - <<<"policy del $POLICY preference 50"$'\nstamp set probe measure interval 10'
	await r1 policy '.lost == 0'
	for n in 1 2; do
		spawn load$n h1 taskset -c $((n - 1)) "$TOOLS/flows" -p $((30000 + n)) -n 1000000 $H2
	done
	while kill -0 "${LAB_PIDS[load1]}" 2>/dev/null; do
		lost=$(list lost)
		worst=$((lost > worst ? lost : worst))
	done
	reap load1 && reap load2
	await r1 policy '.paths[0].lists[0].measured == 2000000'
	echo "Loss reported for 2,000,000 packets from two cores in $((SECONDS - started)) s:" \
		"at most $worst on the way, and $(list lost) in the end"
}

measure()
{
	start_routers
	echo "| 1+1 | Outage in ms: median (largest) of $RUNS | Duplicates |"
	echo "|---|---|---|"
	printf '| a transit node of the primary falls silent |'
	summary switch
	awk '{ n += $1 } END { print " " n " |\n" }' "$LAB_DIR/duplicates"
	exactness
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Steering a table of coloured routes, beside "ip -batch" with as many plain ones.

# shellcheck source=scripts/lib/speaker.sh
source "$ROOT/scripts/lib/speaker.sh"

readonly POLICY='color 10 endpoint fc00:3::1' CHANGES=200

now_us()
{
	echo "${EPOCHREALTIME//[.,]/}"
}

agent_kilobytes()
{
	awk '/^RssAnon/ { print $2 }' "/proc/${LAB_PIDS[r1]}/status"
}

# plain_ms COUNT
plain_ms()
{
	local began

	awk -v count="$1" 'BEGIN { for (n = 1048576; n < 1048576 + count; n++)
		printf "route add %d.%d.%d.0/24 via 10.0.12.2 proto 99\n", n / 65536, n / 256 % 256, n % 256 }' >"$LAB_DIR/plain"
	began=$(now_us)
	net r1 <"$LAB_DIR/plain"
	echo $((($(now_us) - began) / 1000))
	net r1 route flush proto 99
}

# Prints the longest that the agent took to answer meanwhile, in milliseconds.
await_steered()
{
	local began state slowest=0

	until [[ ${state:-} == *" steered $1 "* ]]; do
		sleep 0.01
		began=$(now_us)
		state=$(ctl r1 bgp show)
		began=$(($(now_us) - began))
		slowest=$((began > slowest ? began : slowest))
	done
	echo $((slowest / 1000))
}

change_us()
{
	local began n

	for ((n = 0; n < CHANGES / 2; n++)); do
		printf "policy replace $POLICY segs fc00:%s::e,fc00:3::d\n" 4 2
	done >"$LAB_DIR/changes"
	began=$(now_us)
	ctl r1 -b "$LAB_DIR/changes"
	echo $((($(now_us) - began) / CHANGES))
}

# one_run COUNT: prints the figures in the order of the table
one_run()
{
	local plain began idle slowest steered

	plain=$(plain_ms "$1")
	start_speaker rr 179
	start_agent r1 <<-END
		policy add $POLICY segs fc00:2::e,fc00:3::d
		bgp add rr address ::1 as 65000
	END
	await r1 bgp '.state == "up"'
	idle=$(agent_kilobytes) began=$(now_us)
	cat "$LAB_DIR/table" >&"${SPEAKER_PIPES[rr]}" &
	slowest=$(await_steered "$1")
	steered=$((($(now_us) - began) / 1000))
	echo "$plain $steered $((($(agent_kilobytes) - idle) * 1024 / $1)) $slowest $(change_us)"
	ctl r1 flush
	stop r1
	stop rr || true
}

# column N: the median of that figure
column()
{
	local values

	mapfile -t values < <(cut -d' ' -f"$1" "$LAB_DIR/runs")
	median "${values[@]}"
}

measure()
{
	local count n

	lab_up
	echo '| Routes | "ip -batch", ms | Steered, ms | Ratio | Octets a route | Slowest "bgp show" meanwhile, ms | A path change, µs |' | tr '"' '\140'
	echo '|---|---|---|---|---|---|---|'
	for count in 100000 1000000; do
		bgp_table $count "$(bgp_color 10)" | xxd -r -p >"$LAB_DIR/table"
		for ((n = 0; n < RUNS; n++)); do
			one_run $count
		done >"$LAB_DIR/runs"
		echo "| $count | $(column 1) | $(column 2) | $(ratio "$(column 2)" "$(column 1)") | $(column 3) | $(column 4) | $(column 5) |"
	done
}

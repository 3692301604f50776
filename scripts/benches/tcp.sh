# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# One TCP stream from h1 to h2 through three routers, with offloads on.

gigabits()
{
	at h1 iperf3 -J -t 2 -A 0,1 -c "$1" | jq '.end.sum_received.bits_per_second / 1e8 | round / 10'
}

# Plain routes, which steering goes before.
add_routes()
{
	printf 'route add %s via %s metric 100\n' 2001:db8:2::/64 fd00:12::2 10.2.0.0/24 10.0.12.2 | net r1
	printf 'route add %s via %s\n' 2001:db8:2::/64 fd00:23::3 10.2.0.0/24 10.0.23.3 | net r2
}

measure()
{
	local addr prefix run plain steered policy=(color 10 endpoint fc00:3::1)

	lab_up
	add_routes
	spawn server h2 iperf3 -s --forceflush
	wait_for logged server listening >/dev/null
	start_agent r1 </dev/null
	start_agent r3 </dev/null
	printf '| Gbit/s, median of %s | Plain forwarding | Through ingress and egress | Ratio |\n|---|---|---|---|\n' "$RUNS"
	for addr in 2001:db8:2::2 10.2.0.2; do
		plain=() steered=()
		for ((run = 0; run < RUNS; run++)); do
			ctl r1 flush && ctl r3 flush
			plain+=("$(gigabits $addr)")
			ctl r3 -b - <<<$'interface add r2\nsid add fc00:3::d action End.DT46\nsid add fc00:3::e action End\n'"psid add $PSID"
			ctl r1 policy add "${policy[@]}" segs fc00:3::e,fc00:3::d psid "$PSID"
			for prefix in 2001:db8:2::/64 10.2.0.0/24; do
				ctl r1 steer add $prefix "${policy[@]}"
			done
			steered+=("$(gigabits $addr)")
			holds r3 psid '.bytes > 1e8' >/dev/null || die "the stream did not take the path"
		done
		set -- "$(median "${plain[@]}")" "$(median "${steered[@]}")"
		echo "| $([[ $addr == *:* ]] && echo IPv6 || echo IPv4) | $1 | $2 | $(ratio "$2" "$1") |"
	done
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The outage when a primary ingress falls silent, for srpcc and for BIRD's static
# routes, all with BFD at 10 ms x 3 against the same peer.

readonly COUNTS=(1 10000 100000) BFD="interval 10 multiplier 3" ALL=2001:db8:8000::/33
readonly POLICY="color 10 endpoint fc00:3::1" POLICIES=32000

# prefixes COUNT FORMAT: for each prefix, FORMAT with %s for its address
prefixes()
{
	awk -v count="$1" -v format="$2\n" 'BEGIN {
		for (i = 0; i < count; i++)
			printf format, sprintf("2001:db8:%x:%x::", 32768 + i / 65536, i % 65536) }'
}

# Up to eight, spread over the prefixes.
targets()
{
	prefixes "$1" %s1 | awk -v step=$((($1 + 6) / 7)) -v last="$1" '(NR - 1) % step == 0 || NR == last'
}

start_routers()
{
	lab_up
	lab_dual_home
	net h2 route add local $ALL dev lo
	net r3 route add $ALL via 2001:db8:2::2
	start_agent r3 <<<$'interface add r2\ninterface add r4\nsid add fc00:3::d action End.DT46'
	start_agent r1 <<-END
		bfd add peer 2001:db8:1::2 dev h1 $BFD
		bfd add peer fd00:14::4 dev r4 $BFD
		policy add $POLICY segs fc00:3::d
		steer add $ALL $POLICY
	END
	start_agent r4 <<-END
		node set backup-revert 0
		bfd add peer fd00:14::1 dev r1 $BFD
		policy add $POLICY segs fc00:3::d
		steer add $ALL $POLICY
	END
}

counted()
{
	ctl "$1" -j -s policy show | jq '.[0].packets'
}

# carries_all NODE: a ping to each target passes through it
carries_all()
{
	local before target

	before=$(counted "$1")
	for target in "${TARGETS[@]}"; do
		at h1 ping -q -c 1 -W 0.2 "$target" || return
	done
	(($(counted "$1") >= before + ${#TARGETS[@]}))
}

has_routes()
{
	(($(net h1 -6 route show via "$1" | wc -l) >= COUNT))
}

source_is_on()
{
	[[ ! -v LAB_PIDS[bird-h1] ]] || has_routes "$2" || return
	wait_for carries_all "$1" >/dev/null
}

# outage [PID]: that process is stopped an instant before the primary dies
outage()
{
	local by_primary by_backup

	await r1 bfd '.state == "up" and .remote.interval == 10 and .tx_interval == 10'
	wait_for source_is_on r1 2001:db8:1::1
	blackout_lines add r1 >"$LAB_DIR/blackout"
	by_primary=$(counted r1) by_backup=$(counted r4)
	start_probes "${TARGETS[@]}"
	await r1 policy ".packets > $by_primary"
	at r1 sh -c "${1:+kill -STOP $1;} exec tc -batch $LAB_DIR/blackout"
	# Asking would disturb what is being measured.
	sleep $((1 + COUNT / 25000))
	end_probes
	(($(counted r4) > by_backup)) || die "the measured packets never went by the backup"
	carries_all r4 >/dev/null || die "the backup did not take over"
	[[ -z ${1:-} ]] || kill -CONT "$1"
	revive r1
	report_outage
}

use_srpcc()
{
	start_agent h1 < <(
		echo "bfd add peer 2001:db8:1::1 dev r1 $BFD"
		prefixes "$COUNT" "protect add %s/64 primary via 2001:db8:1::1 dev r1 backup via 2001:db8:4::1 dev r4 revert 0"
	)
}

leave_srpcc()
{
	ctl h1 flush
	stop h1
}

by_srpcc()
{
	use_srpcc
	summary outage
	leave_srpcc
}

by_stopped_srpcc()
{
	use_srpcc
	summary outage "${LAB_PIDS[h1]}"
	leave_srpcc
}

by_both()
{
	prefixes "$COUNT" "steer replace %s/64 $POLICY" | ctl r4 -b -
	ctl r4 -b - <<<"policy replace $POLICY segs fc00:3::d primary fd00:14::1"
	by_srpcc
	prefixes "$COUNT" "steer del %s/64" | ctl r4 -b -
	ctl r4 -b - <<<"policy replace $POLICY segs fc00:3::d"
}

by_bird()
{
	start_bird h1 <<-END
		router id 192.0.2.100;
		protocol device {}
		protocol kernel { ipv6 { export all; }; }
		protocol bfd { interface "*" { interval 10 ms; multiplier 3; }; }
		protocol static { ipv6 { preference 200; }; $(prefixes "$COUNT" 'route %s/64 via 2001:db8:1::1 bfd;') }
		protocol static { ipv6 { preference 100; }; $(prefixes "$COUNT" 'route %s/64 via 2001:db8:4::1;') }
	END
	summary outage
	stop bird-h1
}

# row TITLE FUNCTION
row()
{
	printf '| %s |' "$1"
	for COUNT in "${COUNTS[@]}"; do
		mapfile -t TARGETS < <(targets "$COUNT")
		"$2"
	done
	echo
}

failures()
{
	local node

	for node in h1 r1; do
		ctl $node -j -s bfd show
	done | jq -s 'flatten | map(.failures) | add'
}

# Both ends of the session install the policies at once.
under_load()
{
	local node before loaders=()

	COUNT=1 use_srpcc
	ctl h1 bfd set peer 2001:db8:1::1 interval "$1"
	ctl r1 bfd set peer 2001:db8:1::2 interval "$1"
	await h1 bfd ".state == \"up\" and .tx_interval == $1"
	before=$(failures)
	for node in h1 r1; do
		seq -f "policy add color %g endpoint fc00:3::2 segs fc00:2::e,fc00:3::d" $POLICIES | ctl $node -b - &
		loaders+=($!)
	done
	wait "${loaders[@]}"
	[[ $(net h1 nexthop show | wc -l) -gt $POLICIES ]] || die "the policies were not installed"
	echo "BFD failures at $1 ms x 3 while both ends install $POLICIES policies: $(($(failures) - before))"
	seq -f "policy del color %g endpoint fc00:3::2" $POLICIES | ctl r1 -b -
	leave_srpcc
}

measure()
{
	start_routers
	echo "| Outage in ms: median (largest) of $RUNS | 1 prefix | 10,000 | 100,000 |"
	echo "|---|---|---|---|"
	row "srpcc" by_srpcc
	row "srpcc, with the agent stopped" by_stopped_srpcc
	row "srpcc, with the backup detecting too" by_both
	row "BIRD's static routes" by_bird
	echo
	under_load 10
	under_load 3.3
}

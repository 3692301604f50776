# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A PCE initiates an SRv6 path with a Path Segment, and moves it under traffic.

readonly PINGS=400

counters()
{
	ctl "$1" -j -s "$2" show | jq -r '.[0] | "\(.packets) packets, \(.bytes) bytes"'
}

counters_agree()
{
	[[ $(counters r1 policy) == "$(counters r3 psid)" ]]
}

show_counters()
{
	wait_for counters_agree || die "the ingress and the egress disagree"
	show ctl r1 -s policy show
	show ctl r3 -s psid show
	echo "Both ends counted $(counters r3 psid)."
}

# show_header NODE DEV: the SRH of the next packet that leaves by DEV
show_header()
{
	capture "$1" "$2" 1 'ip6[6] == 43'
	at h1 ping -q -c 3 -i 0.05 -W 2 2001:db8:2::2 >/dev/null
	end_capture
	grep -oE '[^ ]+ > [^ ]+ RT6 \([^)]*\)' <<<"$CAPTURED"
}

start_routers()
{
	local n

	start_pce r1
	start_agent r1 <<-END
		node set source fc00:1::1
		pce add lab address 127.0.0.1
		steer add 2001:db8:2::/64 color 10 endpoint fc00:3::1
		steer add 10.2.0.0/24 color 10 endpoint fc00:3::1
	END
	for n in 2 4; do
		start_agent r$n <<-END
			interface add r1
			sid add fc00:$n::e action End
		END
	done
	start_agent r3 <<-END
		interface add r2
		interface add r4
		sid add fc00:3::d action End.DT46
		psid add $PSID name gold
	END
	await r1 pce '.state == "up"'
}

reroute()
{
	spawn ping h1 ping -q -c $PINGS -i 0.005 -W 2 10.2.0.2
	await r3 psid '.packets > 50'
	show pce r1 path set gold segs fc00:4::e,fc00:3::d psid "$PSID"
	reap ping || true
	logged ping "$PINGS received" || die "packets were lost: $(logged ping transmitted)"
}

play()
{
	say "h1 - r1 (ingress) - r2 or r4 (transit) - r3 (egress) - h2, in network namespaces"
	lab_up
	start_routers

	say "The PCE initiates a path through r2, with a Path Segment"
	show pce r1 path add gold color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d psid "$PSID"
	show pce r1 path show

	say "h1 pings h2. On the wire, the P-flag is 0x1 and the Path Segment is the last entry"
	show_header r1 r2
	show_counters

	say "The PCE moves the path to r4 while h1 sends $PINGS pings"
	reroute
	show_header r1 r4
	show_counters
}

hints()
{
	cat <<-END
		$BIN/srpcc -n ${LAB_PREFIX}r1 -d -s policy show
		$BIN/srpcc -n ${LAB_PREFIX}r1 monitor
		$BIN/srpcc-pce -n ${LAB_PREFIX}r1 path set gold segs fc00:2::e,fc00:3::d psid $PSID
		ip netns exec ${LAB_PREFIX}h1 ping -c 3 10.2.0.2
		$BIN/srpcc -n ${LAB_PREFIX}r3 -s psid show
	END
}

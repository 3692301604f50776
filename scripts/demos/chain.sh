# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A chain through two firewalls that know nothing of SR: Figure 1 of draft-xu-pce-sr-sfc-05.

start_routers()
{
	start_pce r1
	pce r1 -b - <<-END
		forwarder add fc00:2::1 sid fc00:2::e
		forwarder add fc00:3::1 sid fc00:3::e
		function add 1 forwarder fc00:2::1 sid fc00:2::f1
		function add 2 forwarder fc00:2::1 sid fc00:2::f2
		function add 3 forwarder fc00:3::1 sid fc00:3::f3
	END
	start_agent r2 <<-END
		interface add r1
		sid add fc00:2::e action End
		function add 1 sid fc00:2::f1 out f1 in f1b via fd00:f1::2 proxy dynamic
		function add 2 sid fc00:2::f2 dev f2 via fd00:f2::2 proxy dynamic
	END
	start_agent r3 <<-END
		interface add r2
		sid add fc00:3::e action End
		sid add fc00:3::d action End.DT46
		psid add $PSID
		function add 3 sid fc00:3::f3 dev f3 via fd00:f3::2 proxy dynamic
	END
	start_agent r1 <<-END
		node set source fc00:1::1
		srdb add node fc00:3::1 decap fc00:3::d
		pce add lab address 127.0.0.1
	END
	await r1 pce '.state == "up"'
	await r2 function '.state == "up"'
	await r3 function '.state == "up"'
}

try()
{
	local size

	for size in 56 1000; do
		printf '%4d octets: ' $size
		at h1 ping -q -c 3 -i 0.01 -W 0.5 -s $size 2001:db8:2::2 | grep transmitted || true
	done
}

play()
{
	say "h1 - r1 (classifier) - r2 (forwarder of f1 and f2) - r3 (forwarder of f3) - h2"
	lab_up
	lab_functions
	start_routers
	forward_rule f1 "meta length gt 500 drop"
	forward_rule f3 "icmpv6 type != echo-request drop"

	say "r1 asks its PCE for a path through the functions 1 and 3, and steers ICMP into it"
	show ctl r1 chain add web color 10 endpoint fc00:3::1 functions 1,3 psid "$PSID"
	show ctl r1 steer add 2001:db8:2::/64 ipproto ipv6-icmp color 10 endpoint fc00:3::1
	await r1 chain '.state == "up" and .delegated_to'
	show ctl r1 chain show

	say "f1 is an nftables firewall that blocks large packets"
	try
	show ctl r2 -s function show 1

	say "The PCE moves the chain to f2, which lets them pass"
	show pce r1 chain set web functions 2,3
	try
	await r3 psid '.packets == 9'
	show ctl r1 chain show
	show ctl r3 -s psid show
}

hints()
{
	cat <<-END
		ip netns exec ${LAB_PREFIX}f2 tcpdump -n -i f2
		$BIN/srpcc-pce -n ${LAB_PREFIX}r1 chain set web functions 1,3 form compact-sr
		$BIN/srpcc -n ${LAB_PREFIX}r3 -s function show
	END
}

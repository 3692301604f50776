#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# SR-MPLS over UDP: Figure 1 of the SFC draft, with r4 as an IP-only router between all the others.
# The classifier reaches r2 over IPv4, and r2 reaches r3 over IPv6.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/chain.sh
source "$ROOT/selftests/lib/chain.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly SRGB="srgb 16000-23999"
POLICY="color 10 endpoint 192.0.2.3" PSID=15900

ip_only_core()
{
	local n

	ip link add name r4 netns r2 type veth peer name r2 netns r4 &&
		router_lines 2 4 | sed /lo$/d | net r2 && router_lines 4 2 | sed /lo$/d | net r4 &&
		printf 'route add 192.0.2.%s via 10.0.%s\n' 1 14.1 2 24.2 3 34.3 | net r4 &&
		net r1 route add 192.0.2.0/24 via 10.0.14.4 && net r1 route replace fc00:3::/32 via fd00:14::4 &&
		net r2 route replace fc00:3::/32 via fd00:24::4 || return
	for n in 1 2 3; do
		at r$n sysctl -qw net.mpls.platform_labels=100000 || return
	done
}

start_figure()
{
	start_pce r1 && start_agent r1 <<-END && start_agent r2 <<-END && start_agent r3 <<-END && pce r1 -b - <<-END &&
		node set router-id 192.0.2.1
		interface add h1 role edge
		srdb add node 192.0.2.2 $SRGB index 2 tunnel udp
		srdb add node 192.0.2.3 $SRGB
		srdb add node fc00:3::1 router 192.0.2.3 index 3 tunnel udp
		srdb add function 1 forwarder 192.0.2.2 label 1001
		srdb add function 3 forwarder 192.0.2.3 label 1003
		steer add 2001:db8:2::/64 $POLICY
		steer add 10.2.0.0/24 $POLICY
		pce add lab address 127.0.0.1
	END
		node set source fc00:2::1 mpls-udp on
		interface add r4
		srdb add node 192.0.2.2 $SRGB index 2 tunnel udp
		srdb add node fc00:3::1 $SRGB index 3 tunnel udp
		function add 1 label 1001 out f1 in f1b via 10.9.1.2 proxy dynamic
	END
		node set mpls-udp on
		interface add r4
		function add 3 label 1003 dev f3 via 10.9.3.2 proxy dynamic
		psid add $PSID
	END
		forwarder add 192.0.2.2 label 16002
		forwarder add 192.0.2.3 label 16003
		function add 1 forwarder 192.0.2.2 label 1001
		function add 3 forwarder 192.0.2.3 label 1003
	END
		wait_for holds r2 function '.state == "up"' && wait_for holds r3 function '.state == "up"'
}

# tunnel_has DEV HEAD LABELS: tcpdump reads a ping from h1 so, as r4 gets it by DEV
tunnel_has()
{
	on_wire r4 "$1" 'inbound and udp dst port 6635' "$2\.(49|[56])[0-9]+ > .*\.6635: .*MPLS" pings h1 "$H2_4" &&
		same "$3" "$(grep -oP '(?<=\(label )[0-9]+' <<<"$CAPTURED" | paste -sd/)"
}

carries_the_chain()
{
	chain functions 1,3 form sr psid "$PSID" && tunnel_has r1 192.0.2.1 1001/16003/1003/15900 &&
		tunnel_has r2 fc00:2::1 1003/15900 && has "$CAPTURED" 'udp sum ok' && by_way_of 1
}

carries_tcp()
{
	shows r1 policy '.mtu == 1500 - 48 - 16' && bulk_tcp h1 "$H2_4" 512K && bulk_tcp h1 "$H2_6" 512K &&
		wait_for counters_agree && shows r2 node '.drops | add == 0'
}

# r4 tells r2 of its smaller link, and r2 tells h1 by way of the egress.
forwarder_learns_the_mtu()
{
	net r4 link set r3 mtu 1400 && bulk_tcp h1 "$H2_4" 64K && shows r2 'srdb node fc00:3::1' '.mtu == 1400 - 48' &&
		has "$(net h1 route get "$H2_4")" 'mtu 1344' && bulk_tcp h1 "$H2_6" 64K && net r4 link set r3 mtu 1500
}

classifier_learns_the_mtu()
{
	net r4 link set r2 mtu 1380 && bulk_tcp h1 "$H2_4" 64K && net r4 link set r2 mtu 1500 &&
		shows r1 policy '.mtu == 1380 - 48 - 16 and .paths[0].lists[0].learnt_mtu == 1380'
}

restarts()
{
	restart r2 && restart r3 && ! logged r2 'kernel differed' && ! logged r3 'kernel differed'
}

# An emulated CPU cannot carry the usual load so far.
restarts_under_traffic()
{
	PATIENCE=$((PATIENCE * 10)) lossless restarts
}

# The datagram has label 1001, 16003 and 1003 over a packet for h2. r4 is inside the domain.
admits_only_the_core()
{
	local labelled="003e9040 03e83040 003eb140 4500001c00000000401166cb 0a010002 0a020002 0009000900080000"

	delivers 1 sends_raw r4 192.0.2.2 6635 9 "$labelled" && sends_raw h1 192.0.2.2 6635 9 "$labelled" &&
		wait_for shows r1 node '.drops.boundary == 1'
}

plain_paths()
{
	ctl r1 chain del web && path labels 16003 && tunnel_has r1 fd00:14::1 0 && both_families &&
		ctl r1 srdb replace node 192.0.2.2 srgb 16000-23999 index 2 penultimate keep tunnel udp &&
		path labels index=2/index=3 psid "$PSID" && tunnel_has r1 192.0.2.1 16002/16003/15900 && both_families
}

# Linux's own MPLS in UDP is an IP tunnel with FOU. Here it ends one of ours, and starts another.
beside_fou()
{
	modprobe -a fou ipip && ctl r2 node set mpls-udp off && net r2 <<-END && at r2 sysctl -qw net.mpls.conf.fou.input=1 && both_families &&
		fou add port 6635 ipproto 137
		link add fou up type ipip mode mplsip local 192.0.2.2 remote 192.0.2.1
	END
		net r2 <<-END && net r2 -M route replace 16003 dev out &&
			route add 192.0.2.3 via 10.0.24.4
			link add out up type ipip mode mplsip local 192.0.2.2 remote 192.0.2.3 ttl 9 encap fou encap-dport 6635 encap-csum
		END
		wait_for shows r2 'srdb node fc00:3::1' '.warning | test("label 16003 has another route")' &&
		both_families && bulk_tcp h1 "$H2_4" 256K
}

says_what_is_missing()
{
	net r1 route del 192.0.2.0/24 && wait_for shows r1 policy '.reason | test("no route to 192.0.2.2, where the tunnel ends")' &&
		refused '192.0.2.2 is down' ctl r1 check && refused 'needs "index"' ctl r1 srdb add node 192.0.2.9 tunnel udp
}

need lab_up
need ip_only_core
need lab_functions
need start_firewalls
need start_figure
check "a chain crosses IP-only routers, over IPv4 and then IPv6" carries_the_chain
check "bulk TCP fits both tunnels, and the counters agree" carries_tcp
check "the forwarders restart, and lose no packet" restarts_under_traffic
check "labels in UDP come in from the core, and not from the edge" admits_only_the_core
need at f3 nft flush ruleset
check "a forwarder learns a smaller MTU, and the sender hears of it" forwarder_learns_the_mtu
check "the classifier learns a smaller MTU" classifier_learns_the_mtu
check "plain paths, with an explicit null and with the last label kept" plain_paths
check "the kernel's FOU is the far end, and the near end" beside_fou
check "a tunnel without a route says so" says_what_is_missing
finish

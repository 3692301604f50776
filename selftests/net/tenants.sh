#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Other programs on the router: their routes, their settings, their filters, and what they delete.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

# sent_by DEV: r1's packets on that link
sent_by()
{
	at r1 cat "/sys/class/net/$1/statistics/tx_packets"
}

uses_both_links()
{
	local by_r2 by_r4

	by_r2=$(sent_by r2) && by_r4=$(sent_by r4) && delivers 100 flows h1 -f 100 -i 200 "$H2_6" &&
		(($(sent_by r2) > by_r2 + 20 && $(sent_by r4) > by_r4 + 20))
}

# FRR installs such groups. Without the compatible mode, a route shows only the group's number.
spreads_over_a_group()
{
	at r1 sysctl -qw net.ipv4.nexthop_compat_mode=0 && net r1 <<-END &&
		nexthop add id 1 via fd00:12::2 dev r2
		nexthop add id 2 via fd00:14::4 dev r4
		nexthop add id 3 group 1/2
		route add fc00:3::d nhid 3
	END
		pings r1 fd00:12::2 && pings r1 fd00:14::4 && pings r4 fd00:34::3 && path segs fc00:3::d &&
		both_families && uses_both_links && net r1 nexthop del id 3 && at r1 sysctl -qw net.ipv4.nexthop_compat_mode=1
}

need lab_up
start_srv6 bpf
check "flows spread over a nexthop group, however the kernel shows it" spreads_over_a_group
finish

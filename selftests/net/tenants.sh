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

foreign_filters()
{
	at r3 tc -s filter show dev r2 ingress | grep -c 'bytecode'
}

# Filters that pass every packet on. Without tcx, the first of them runs before ours.
shares_hooks()
{
	local pass='1,6 0 0 4294967295' warned='test("a tc filter .* runs ahead")'

	if has_tcx; then warned='. == null'; fi
	at r3 tc qdisc replace dev r2 clsact && at r3 tc filter add dev r2 ingress pref 1 bpf da bytecode "$pass" &&
		at r3 tc filter add dev r2 ingress pref 900 bpf da bytecode "$pass" && both_families &&
		lossless restart r3 && same 2 "$(foreign_filters)" && shows r3 'interface r2' ".warning | $warned" &&
		ctl r3 interface del r2 && same 2 "$(foreign_filters)" && ctl r3 interface add r2 && both_families &&
		at r3 tc qdisc del dev r2 clsact && wait_for pings h1 "$H2_6" -w 1 &&
		wait_for shows r3 'interface r2' '.warning == null'
}

# Cilium's programs end the hook like this one. The guard is what keeps h1 from r2's loopback address.
goes_ahead_of_tcx()
{
	net r2 route replace fc00:1::/32 via fd00:12::1 && pings h1 fc00:2::1 && tcx r1 accept h1 &&
		ctl r1 node set block fc00::/16 && ctl r1 interface add h1 role edge && silent h1 fc00:2::1 &&
		shows r1 'interface h1' '.warning == null' && both_families
}

warns_of_what_is_ahead()
{
	tcx r1 accept h1 && wait_for shows r1 'interface h1' '.warning | test("tcx program [0-9]+ runs ahead")' &&
		has "$(ctl r1 check)" 'h1: the tcx program' && lossless restart r1 &&
		shows r1 'interface h1' '.warning == null' && silent h1 fc00:2::1 &&
		same 'srpcc_guard accept accept' "$(tcx r1 list h1 | awk '{ print $NF }' | xargs)" && ctl r1 interface del h1
}

has_setting()
{
	same "$3" "$(at "$1" sysctl -n "$2")"
}

# In strict mode, r3 would drop what it decapsulates from r4, since it routes h1 by way of r2.
keeps_its_settings()
{
	path segs fc00:4::e,fc00:3::d && at r3 sysctl -qw net.ipv4.conf.{r4,srpcc1}.rp_filter=1 &&
		wait_for has_setting r3 net.ipv4.conf.r4.rp_filter 0 && both_families &&
		logged r3 'rp_filter of r4 was changed' && wait_for has_setting r3 net.ipv4.conf.srpcc1.rp_filter 0 &&
		ctl r3 interface del r4 && has_setting r3 net.ipv4.conf.r4.rp_filter 1 && both_families &&
		ctl r3 interface add r4 && path segs fc00:2::e,fc00:3::d psid "$PSID"
}

warns_of_the_operators_settings()
{
	at r3 sysctl -qw net.ipv4.conf.r4.forwarding=0 &&
		wait_for shows r3 'interface r4' '.warning | test("r4.forwarding is off")' &&
		at r3 sysctl -qw net.ipv4.conf.r4.forwarding=1 && wait_for shows r3 'interface r4' '.warning == null'
}

delete_our_rules()
{
	local family

	for family in -4 -6; do
		while net r3 $family rule del protocol 212 2>/dev/null; do :; done
	done
}

# The main table leads to h2 as well, so any reply is a leak.
never_falls_through()
{
	printf 'route add %s dev h2 table 7\n' 10.2.0.0/24 2001:db8:2::/64 | net r3 &&
		ctl r3 sid add fc00:3::7 action End.DT46 table 7 && path segs fc00:2::e,fc00:3::7 && both_families &&
		lossless restart r3 && stop r3 && delete_our_rules && silent h1 "$H2_6" && silent h1 "$H2_4" &&
		run_agent r3 && both_families && shows r3 node '.drops.no_route == 2' &&
		repairs r3 delete_our_rules && ! ctl r3 check | grep 'before ours' && net r3 rule add priority 100 not fwmark 5 lookup 9 &&
		has "$(ctl r3 check)" 'rule 100 comes before ours' && net r3 rule del priority 100 &&
		path segs fc00:2::e,fc00:3::d psid "$PSID"
}

need lab_up
start_srv6 bpf
check "flows spread over a nexthop group, however the kernel shows it" spreads_over_a_group
need path segs fc00:2::e,fc00:3::d psid "$PSID"
check "settings that udev would change are put back" keeps_its_settings
check "those that are the operator's get a warning" warns_of_the_operators_settings
check "without its rules, End.DT drops and does not use the main table" never_falls_through
check "other filters on a hook stay" shares_hooks
# scripts/test also runs this under Linux 6.1, which has only filters.
if has_tcx; then
	check "our program goes ahead of another's on tcx" goes_ahead_of_tcx
	check "one that goes ahead of ours is shown, and is passed at the next start" warns_of_what_is_ahead
fi
finish

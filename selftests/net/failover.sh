#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Ingress protection for SRv6. The primary r1 sends by r2 with one Path Segment,
# and the backup r4 straight to r3 with another, so the egress sees which was used.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly FECS=2001:db8:2::/64,10.2.0.0/24

# goes_by PSID: all of a burst in both families
goes_by()
{
	local before

	before=$(ctl r3 -j -s psid show "$1" | jq '.[0].packets')
	delivers 20 ten_of_each && shows r3 "psid $1" ".packets == $before + 20"
}

# active SIDE: for all of h1's prefixes
active()
{
	satisfies "all(.active == \"$1\")" ctl h1 -j protect show
}

# protect WORD...: both of h2's prefixes, watched by one session
protect()
{
	ctl h1 protect replace 2001:db8:2::/64 "${SIDES6[@]}" "$@" &&
		ctl h1 protect replace 10.2.0.0/24 "${SIDES4[@]}" bfd 2001:db8:1::1 "$@"
}

uses_the_primary()
{
	protect revert 1 && goes_by "$PSID" && shows h1 protect '.warning | test("no BFD session")' &&
		ctl h1 bfd add peer 2001:db8:1::1 dev r1 "${TIMERS[@]}" && goes_by "$PSID" &&
		shows h1 protect '.active == "primary" and (.warning | test("not up"))' &&
		ctl r1 bfd add peer 2001:db8:1::2 dev h1 "${TIMERS[@]}" && wait_for settled h1 2001:db8:1::1 &&
		shows h1 protect '.warning == null and .switches == 0' && bulk_tcp h1 "$H2_6" && bulk_tcp h1 "$H2_4"
}

switches_and_returns()
{
	fall_silent r1 && wait_for active backup && goes_by "$BACKUP_PSID" && both_families &&
		shows h1 failover '.switches == 1 and .to_backup.packets >= 10' &&
		refused 'cannot go back' ctl h1 failover revert && revive r1 && wait_for active primary &&
		goes_by "$PSID" && shows h1 failover '.switches == 2'
}

tells_of_it()
{
	logged h1 'warning: failover of 2001:db8:1::1: switched to the backup: BFD has lost it' &&
		logged h1 'failover of 10.1.0.1: back on the primary' &&
		logged events '"object":"failover","primary":"10.1.0.1".*"active":"backup"' &&
		logged events '"object":"bfd".*"state":"down","failed":true,"reason":"the detection time expired"'
}

ignores_admin_down()
{
	wait_for settled h1 2001:db8:1::1 && ctl r1 bfd set peer 2001:db8:1::2 shutdown on &&
		wait_for shows h1 bfd '.remote.state == "admin-down" and .failed == false' && goes_by "$PSID" &&
		ctl r1 bfd set peer 2001:db8:1::2 shutdown off && wait_for settled h1 2001:db8:1::1 &&
		shows h1 failover '.switches == 2'
}

# The detection time is minutes here.
follows_the_carrier()
{
	ctl r1 bfd set peer 2001:db8:1::2 interval 900 multiplier 255 &&
		wait_for shows h1 bfd '.detection_time > 200000' && protect revert never &&
		net r1 link set h1 down && wait_for active backup && goes_by "$BACKUP_PSID" &&
		wait_for shows h1 bfd '.state == "down" and .failed' &&
		device_lines h1 2001:db8:1::1/64 | net r1 && ctl r1 bfd set peer 2001:db8:1::2 "${TIMERS[@]}" &&
		wait_for settled h1 2001:db8:1::1
}

stays_until_told()
{
	shows h1 protect '.active == "backup" and .revert == "never"' && goes_by "$BACKUP_PSID" &&
		ctl h1 failover revert && goes_by "$PSID"
}

leaves_a_dead_backup()
{
	fall_silent r1 && wait_for active backup && revive r1 && wait_for settled h1 2001:db8:1::1 &&
		active backup && net h1 link set r4 down && wait_for active primary && goes_by "$PSID" &&
		device_lines r4 2001:db8:4::2/64 | net h1 && wait_for shows h1 protect '.warning == null'
}

follows_the_signal()
{
	ctl r1 policy del color 10 endpoint fc00:3::1 && wait_for active backup && goes_by "$BACKUP_PSID" &&
		shows h1 protect '.cause == "it signals that it has no valid path"' &&
		shows h1 bfd '.state == "up" and .peer_signal == "a concatenated path is down"' &&
		shows r1 bfd '.signal == "policy color 10 endpoint fc00:3::1 has no valid path"' &&
		refused 'no valid path' ctl h1 failover revert && path segs fc00:2::e,fc00:3::d psid "$PSID" &&
		wait_for ctl h1 failover revert && goes_by "$PSID"
}

backup_has_packets()
{
	flows h1 "$H2_6" && shows r3 "psid $BACKUP_PSID" ".packets > $1"
}

# switches_alone STOP-COMMAND...
switches_alone()
{
	local before

	before=$(value r3 psid '.[1].packets')
	"$@" && fall_silent r1 && wait_for backup_has_packets "$before" && goes_by "$BACKUP_PSID"
}

needs_no_agent()
{
	switches_alone kill -STOP "${LAB_PIDS[h1]}"
	local status=$?

	kill -CONT "${LAB_PIDS[h1]}"
	((status == 0)) && wait_for active backup && revive r1 && wait_for settled h1 2001:db8:1::1 &&
		ctl h1 failover revert
}

leaves_politely()
{
	stop h1 && wait_for shows r1 bfd '.remote.state == "admin-down" and .failed == false' &&
		goes_by "$PSID" && switches_alone true && revive r1 && start_agent h1 </dev/null && ctl h1 flush &&
		ctl r1 bfd del peer 2001:db8:1::2
}

stands_by()
{
	send_to_backup && ctl r4 node set backup-revert 0 &&
		backup_path segs fc00:3::e psid "$BACKUP_PSID" primary fc00:1::1 fec $FECS service fc00:3::d &&
		shows r4 bfd '.automatic and .multihop and .state == "down"' && held_back 20 ten_of_each &&
		ctl r1 bfd add peer fc00:4::1 multihop interval 20 multiplier 250 &&
		wait_for shows r4 bfd '.automatic and .detection_time == 20 * 250' &&
		ctl r1 bfd replace peer fc00:4::1 multihop "${TIMERS[@]}" &&
		ctl r4 bfd add peer fc00:1::1 multihop "${TIMERS[@]}" && wait_for settled r4 fc00:1::1 &&
		held_back 20 ten_of_each && shows r4 policy '.standby and .state == "up"'
}

# own_packets_arrive COUNT: r4 sends ten in each family, and the backup path takes so many of them
own_packets_arrive()
{
	local before

	before=$(value r4 policy '.[0].packets')
	delivers 20 eval "flows r4 -n 10 $H2_6 && flows r4 -n 10 $H2_4" && shows r4 policy ".packets == $before + $1"
}

# r4_routes VERB PREFIX6 PREFIX4: by way of r3
r4_routes()
{
	printf "route $1 %s via %s\n" "$2" fd00:34::3 "$3" 10.0.34.3 | net r4
}

leaves_own_traffic_alone()
{
	own_packets_arrive 20 && r4_routes add ::/0 0.0.0.0/0 && own_packets_arrive 0 &&
		r4_routes add 2001:db8:2::/64 10.2.0.0/24 && own_packets_arrive 0 && held_back 20 ten_of_each &&
		r4_routes del 2001:db8:2::/64 10.2.0.0/24
}

# The shortest prefixes come first, so that the rules of the others must go ahead of theirs.
keeps_the_longest_match()
{
	local standby=(segs fc00:3::e psid "$BACKUP_PSID" primary fc00:1::1 service fc00:3::d)

	backup_path "${standby[@]}" fec ::/0,10.0.0.0/8 && held_back 20 ten_of_each &&
		r4_routes add 2001:db8:2::/48 10.2.0.0/16 && delivers 20 ten_of_each &&
		backup_path "${standby[@]}" fec "::/0,10.0.0.0/8,$FECS" && held_back 20 ten_of_each &&
		r4_routes add "$H2_6" "$H2_4" && delivers 20 ten_of_each && r4_routes del "$H2_6" "$H2_4" &&
		kernel_state r4 >r4.state && net r4 rule del suppress_prefixlength 24 && wait_for is_as_saved r4 &&
		wait_for held_back 20 ten_of_each && r4_routes del 2001:db8:2::/48 10.2.0.0/16 &&
		r4_routes del ::/0 0.0.0.0/0 && backup_path "${standby[@]}" fec "$FECS"
}

# in_main_table COUNT: r4 has so many steering routes there
in_main_table()
{
	same "$1" "$({ net r4 route show proto 212 && net r4 -6 route show proto 212; } | grep -c '^\(10\|2001\)')"
}

imports_under_a_black_hole()
{
	printf 'route add blackhole %s\n' 10.2.0.0/16 2001:db8:2::/48 | net r4 && wait_for in_main_table 2 &&
		held_back 20 ten_of_each && own_packets_arrive 20 &&
		printf 'route del %s\n' 10.2.0.0/16 2001:db8:2::/48 | net r4 && wait_for in_main_table 0 &&
		held_back 20 ten_of_each
}

restarts_on_standby()
{
	restart r4 && held_back 20 ten_of_each && wait_for settled r4 fc00:1::1 && held_back 20 ten_of_each
}

takes_over()
{
	fall_silent r1 && wait_for shows r4 policy '.standby == false' &&
		on_wire r4 r3 'ip6[6] == 43' "> fc00:3::e: RT6 .*flags=0x1, tag=0, \[0\]fc00:3::d, \[1\]fc00:3::e, \[2\]$BACKUP_PSID" \
			goes_by "$BACKUP_PSID" &&
		revive r1 && wait_for shows r4 policy '.standby' && held_back 20 ten_of_each &&
		shows r4 failover '.role == "backup-ingress" and .switches == 2'
}

takes_over_alone()
{
	wait_for settled r4 fc00:1::1 && switches_alone kill -STOP "${LAB_PIDS[r4]}"
	local status=$?

	kill -CONT "${LAB_PIDS[r4]}"
	revive r1 && ((status == 0)) && wait_for shows r4 failover '.switches == 4'
}

# imports COUNT WORD...: of ten packets in each family from h1, and ten from r1
imports()
{
	local before

	backup_path segs fc00:3::d "${@:2}" && before=$(value r4 policy '.[0].packets') &&
		delivers "$1" eval "ten_of_each && flows r1 -n 10 2001:db8:2::3" &&
		shows r4 policy ".packets == $before + $1"
}

imports_exactly()
{
	local index

	index=$(at r4 cat /sys/class/net/h1/ifindex)
	net h2 address add 2001:db8:2::3/64 dev r3 && net r1 route add 2001:db8:2::3 via fd00:14::4 &&
		imports 30 fec $FECS && imports 10 fec 10.2.0.0/24 && imports 20 fec $FECS iif h1 &&
		imports 20 iif "index=$index" && imports 10 fec 2001:db8:2::/64 iif 10.4.0.1 &&
		imports 10 iif fd00:14::4 && imports 30 iif 2001:db8:4::1,r1
}

maps_networks()
{
	net r4 rule add iif h1 lookup 70 && imports 0 fec 10.2.0.0/24%7 &&
		shows r4 steer '.reason | test("virtual network 7 has no table")' &&
		ctl r4 network add 7 table 70 && delivers 10 ten_of_each && ctl r4 network replace 7 table 71 &&
		same "" "$(net r4 route show table 70)" && net r4 rule del iif h1 lookup 70
}

refuses_conflicts()
{
	backup_path segs fc00:3::d fec $FECS &&
		refused 'is imported by a backup path' ctl r4 steer add 10.2.0.0/24 color 1 endpoint ::1 &&
		refused 'does not suit an srv6 path' backup_path segs fc00:3::d service 100 &&
		refused 'missing "backup via' ctl r4 protect add 10.0.0.0/8 primary via 10.4.0.2 dev h1 &&
		refused 'cannot be the next hop' ctl r4 protect add fc00::/8 "${SIDES4[@]}" &&
		delivers 20 ten_of_each && ctl r4 policy del color 10 endpoint fc00:3::1
}

reported()
{
	satisfies ".[0] | $2" pce r3 -j path show gold client "$1"
}

pce_sets_up_a_pair()
{
	ctl r1 -b - <<-END && ctl r4 pce add lab address fc00:3::1 source fc00:4::1 &&
		policy del $POLICY
		steer del 2001:db8:2::/64
		steer del 10.2.0.0/24
		pce add lab address fc00:3::1 source fc00:1::1
	END
		wait_for satisfies 'length == 2' pce r3 -j client show &&
		refused 'at fc00:1::1: .*252/1' pce r3 pair add gold color 10 endpoint fc00:3::1 \
			client fc00:1::1 segs "$PSID" psid "$PSID" backup fc00:4::1 segs fc00:3::d &&
		wait_for satisfies 'length == 0' ctl r4 -j policy show &&
		pce r3 pair add gold color 10 endpoint fc00:3::1 client fc00:1::1 segs fc00:2::e psid "$PSID" \
			backup fc00:4::1 segs fc00:3::e psid "$BACKUP_PSID" fec $FECS service fc00:3::d &&
		reported fc00:1::1 '.state == "active"' && reported fc00:4::1 '.state == "up" and .backup.primary == "fc00:1::1"'
}

both_detect()
{
	printf 'route del %s\n' 2001:db8:2::/64 10.2.0.0/24 | net h1 &&
		ctl h1 node set bfd-grace "$PATIENCE" && ctl r1 bfd add peer 2001:db8:1::2 dev h1 "${TIMERS[@]}" &&
		ctl h1 bfd add peer 2001:db8:1::1 dev r1 "${TIMERS[@]}" && protect revert 0 &&
		wait_for settled h1 2001:db8:1::1 && wait_for settled r4 fc00:1::1 && goes_by "$PSID" &&
		fall_silent r1 && wait_for reported fc00:4::1 '.state == "active"' && wait_for active backup &&
		goes_by "$BACKUP_PSID" && revive r1 && wait_for reported fc00:4::1 '.state == "up"' &&
		wait_for active primary && goes_by "$PSID"
}

need lab_up
need lab_dual_home
start_srv6 bpf
need start_agent h1 <<<"node set bfd-grace $PATIENCE"
need start_pce r3 pce address fc00:3::1
need path segs fc00:2::e,fc00:3::d psid "$PSID"
need ctl r3 psid add "$BACKUP_PSID"
need ctl r4 node set source fc00:4::1 bfd-grace "$PATIENCE"
need backup_path segs fc00:3::d psid "$BACKUP_PSID" fec $FECS
spawn events h1 "$BIN/srpcc" -j monitor
check "source: a new session has the grace period to come up" uses_the_primary
check "source: a silent primary loses the traffic, and gets it back after a while" switches_and_returns
check "source: the log and monitor tell of each switch" wait_for tells_of_it
check "source: a primary that goes on saying AdminDown is alive" ignores_admin_down
check "source: loss of carrier is one at once" follows_the_carrier
check "source: with \"revert never\" the operator goes back" stays_until_told
check "source: a waiting primary takes over from a dead backup" leaves_a_dead_backup
check "source: it leaves a primary that signals that it has no path" follows_the_signal
check "source: the switch needs no agent" needs_no_agent
check "source: an agent that exits causes no switch, and still gets one" leaves_politely
check "backup: it imports nothing while the primary lives" stands_by
check "backup: its own traffic keeps the route that it had" leaves_own_traffic_alone
check "backup: the longest match holds between its prefixes and other routes" keeps_the_longest_match
check "backup: an aggregate's black hole does not hide its prefixes" imports_under_a_black_hole
check "backup: it still stands by after a restart" restarts_on_standby
check "backup: it imports, with the service SID, while the primary is dead" takes_over
check "backup: that needs no agent" takes_over_alone
check "backup: FECs and interfaces select exactly their traffic" imports_exactly
check "backup: a virtual network is a table" maps_networks
check "conflicts and mistakes are refused, and change nothing" refuses_conflicts
check "the lab PCE sets up a pair, or nothing" pce_sets_up_a_pair
check "source and backup both detect, and the PCE hears of it" both_detect
finish

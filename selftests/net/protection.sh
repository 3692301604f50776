#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Ingress protection for SRv6, without the module: the orders of events that must never lose
# traffic for good, and then a seeded sequence for each way of detecting. lib/events.sh has the rules.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/events.sh
source "$ROOT/selftests/lib/events.sh"

readonly PRIMARY_PSID=$PSID
readonly PRIMARY_PATH="policy add $POLICY name main segs fc00:2::e,fc00:3::d psid $PSID"
readonly BACKUP_PATH="policy add $POLICY name spare segs fc00:3::d psid $BACKUP_PSID fec 2001:db8:2::/64,10.2.0.0/24"
readonly STEERING="steer add 2001:db8:2::/64 $POLICY
steer add 10.2.0.0/24 $POLICY"

# from_the_manual NODE: its file, as docs/protection.md prints it
from_the_manual()
{
	sed -n "/^# srpcc.conf at $1\$/,/^\`\`\`/p" "$ROOT/docs/protection.md" | sed '$d'
}

goes_by()
{
	local before

	before=$(ctl r3 -j -s psid show "$1" | jq '.[0].packets') && flows h1 -n 10 "$H2_6" &&
		shows r3 "psid $1" ".packets == $before + 10"
}

# prints_as_in_the_manual NODE, but for numbers that depend on what went before
prints_as_in_the_manual()
{
	local counts='s/(switches|nhid) [0-9]+//g'

	same "$(grep -A1 -xF "$1\$ srpcc failover show" "$ROOT/docs/protection.md" | sed -E "1d; $counts")" \
		"$(ctl "$1" failover show | sed -E "$counts")"
}

# Its timers are short for a busy machine, so each step may have to be tried again.
follows_the_manual()
{
	local node

	for node in r1 r4 h1; do
		start_agent $node < <(from_the_manual $node) || return
	done
	wait_for all_choose_the_primary && wait_for goes_by "$PSID" && fall_silent r1 &&
		wait_for prints_as_in_the_manual h1 && wait_for prints_as_in_the_manual r4 && wait_for goes_by "$BACKUP_PSID" &&
		pings h1 "$H2_6" && revive r1 && wait_for all_choose_the_primary && wait_for goes_by "$PSID"
}

reboots()
{
	play shut_down_primary "$1" && play boot_primary
}

dies_during_a_restart()
{
	set_agent h1 terminated && set_agent r4 killed && set_links silent "${PROTECTED_LINKS[@]}" &&
		set_agent h1 running && play set_agent r4 running
}

is_dead_from_the_start()
{
	ctl h1 flush && ctl r4 flush && restart h1 && play restart r4 && play mend_everything
}

loses_only()
{
	play set_link "$1" "$2" && play set_link "$1" up
}

# The source stays on its backup, which must then go on importing though the primary is well.
follows_a_source_that_stays()
{
	set_revert never && play set_link h1-r1 unplugged && set_link h1-r1 up &&
		wait_for settled h1 2001:db8:1::1 && wait_for is_steady && shows h1 failover '.active == "backup"' &&
		shows r4 failover '.cause == "the primary signals that a source may have left it"' &&
		ctl h1 failover revert && wait_for is_back_to_normal && set_revert 1
}

deletes_the_sources_session()
{
	ctl r1 bfd del peer 2001:db8:1::2 && satisfies 'length == 1' ctl r1 -j bfd show &&
		wait_for shows h1 failover '.active == "backup"' && wait_for is_steady &&
		ctl r1 bfd add peer 2001:db8:1::2 dev h1 "${TIMERS[@]}" && wait_for is_back_to_normal
}

starts_again()
{
	lossless eval "set_agent $1 running && wait_for all_choose_the_primary"
}

need lab_up
need lab_dual_home
need save_routes
need start_agent r2 <<<"sid add fc00:2::e action End"
need start_agent r3 < <(from_the_manual r3)
check "the manual's configurations fail over, and come back" follows_the_manual
need start_agents both
check "the primary reboots, and is silent meanwhile" reboots silent
check "the primary reboots, and its links go down" reboots unplugged
check "the primary dies while the other two agents are away" dies_during_a_restart
check "the primary is dead when they start afresh" is_dead_from_the_start
check "the primary loses only its way into the core" loses_only r2-r1 unplugged
check "the primary loses only the source" loses_only h1-r1 silent
check "the backup imports for as long as the source needs it" follows_a_source_that_stays
check "the primary deletes its session with the source" deletes_the_sources_session
for node in h1 r1 r4; do
	check "the agent of $node is killed, and no packet is lost" play set_agent $node killed
	check "it starts again, and no packet is lost" starts_again $node
done
play_sequence both "${EVENTS:-8}"
play_sequence source "${EVENTS:-8}"
finish

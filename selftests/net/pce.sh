#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The lab PCE drives the agent, and packets follow.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

reported()
{
	satisfies ".[0] | $2" pce r1 -j path show "$1"
}

goes_by()
{
	on_wire r1 "$1" 'ip6[6] == 43' "> fc00:${1#r}::e" both_families
}

connects_later()
{
	ctl r1 pce add lab address ::1 state-timeout infinite redelegation-timeout 0 &&
		wait_for shows r1 pce '.last_end == "cannot connect: Connection refused"' &&
		start_pce r1 pce address ::1 && wait_for shows r1 pce '.state == "up"' &&
		wait_for satisfies '.[0].state == "up"' pce r1 -j client show
}

refuses_itself()
{
	local range

	range=$(at r2 sysctl -n net.ipv4.ip_local_port_range) && at r2 sysctl -qw net.ipv4.ip_local_port_range='4189 4189' &&
		ctl r2 pce add lab address 127.0.0.1 && wait_for shows r2 pce '.sessions == 0 and (.last_end | test("to itself"))' &&
		ctl r2 pce del lab && at r2 sysctl -qw net.ipv4.ip_local_port_range="$range" && same "" "$(at r2 ss -Hant)"
}

offers_what_the_kernel_has()
{
	local types='[3, 250, 251, 252, 253, 254]'

	[[ -d /proc/sys/net/mpls ]] && types='[1, 3, 250, 251, 252, 253, 254]'
	shows r1 pce ".local.setup_types == $types and .remote.setup_types[:3] == [1, 3, 250]"
}

initiates()
{
	pce r1 path add gold color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d psid "$PSID" &&
		goes_by r2 && counters_agree && reported gold ".state == \"active\" and .psid == \"$PSID\"" &&
		shows r1 policy '.paths[0] | .origin == "pcep" and .delegated_to == "lab"'
}

points_out_the_unsteered()
{
	pce r1 path add idle color 11 endpoint fc00:3::1 segs fc00:2::e && shows r1 'policy color 11' .unsteered &&
		shows r1 'policy color 10' '.unsteered | not' && has "$(ctl r1 policy show color 11)" ' unsteered' &&
		has "$(ctl r1 check)" 'nothing is steered to idle' && pce r1 path set idle segs fc00:2::e bsid fc00:1::b &&
		shows r1 'policy color 11' '.unsteered | not' && pce r1 path del idle
}

updates()
{
	pce r1 path set gold segs fc00:4::e,fc00:3::d psid "$PSID" && goes_by r4 && counters_agree
}

refuses_a_bad_update()
{
	refused 'error 252/1' pce r1 path set gold segs fc00:2::e,"$PSID" psid "$PSID" && goes_by r4 &&
		shows r1 pce '.last_error_sent | startswith("252/1: ")' &&
		refused 'belongs to a PCE' ctl r1 policy del name gold
}

reports_state()
{
	local route=(fc00:4::/32 via fd00:14::4)

	pce r1 path add spare color 10 endpoint fc00:3::1 preference 50 \
		segs fc00:2::e,fc00:3::d psid "$PSID" color-in vendor &&
		reported spare '.state == "up"' && net r1 route del "${route[@]}" &&
		wait_for reported gold '.state == "down" and .lsp_error == 1' &&
		wait_for reported spare '.state == "active"' && goes_by r2 && net r1 route add "${route[@]}" &&
		wait_for reported gold '.state == "active"' && pce r1 path del spare
}

monitors()
{
	logged events '"object":"pce","name":"lab","state":"up"' &&
		logged events '"object":"policy".*"segments":\["fc00:4::e"' &&
		logged events '"object":"path","deleted":true.*"spare"' &&
		logged messages '^pcep lab received PCUpd' && logged messages 'ero srv6 segments fc00:4::e,fc00:3::d'
}

outlives_the_pce()
{
	stop pce KILL
	wait_for shows r1 policy '.paths[0].delegated_to == null' && goes_by r4 &&
		start_pce r1 pce address ::1 && wait_for reported gold '.delegated and .state == "active"' &&
		pce r1 client resync && updates
}

hands_over()
{
	start_pce r1 pce2 && ctl r1 pce add second address 127.0.0.1 &&
		wait_for shows r1 "pce second" '.state == "up"' &&
		refused 'error 19/1' pce r1 -i pce2 path adopt gold && pce r1 path return gold &&
		pce r1 -i pce2 path adopt gold && pce r1 -i pce2 path set gold segs fc00:2::e,fc00:3::d &&
		goes_by r2 && pce r1 -i pce2 path del gold && silent h1 "$H2_6" &&
		wait_for satisfies 'length == 0' pce r1 -j path show && ctl r1 pce del second
}

standby_takes_over()
{
	stop pce2 KILL
	wait_for reported gold .delegated && pce r1 path set gold segs fc00:4::e,fc00:3::d
}

falls_to_a_standby()
{
	ctl r1 pce add second address 127.0.0.1 redelegation-timeout 1 state-timeout 1 && wait_for shows r1 "pce second" '.state == "up"' &&
		pce r1 -i pce2 path add gold color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d && goes_by r2 &&
		lossless standby_takes_over && lossless restart r1 && ctl r1 pce del second && goes_by r4 &&
		wait_for shows r1 pce '.state == "up" and .initiated == 1' && pce r1 path del gold
}

computes()
{
	ctl r1 pce set lab request-timeout 1 && path dynamic metric te &&
		wait_for shows r1 policy '.reason == "the PCE found no path"' &&
		pce r1 answer add endpoint fc00:3::1 segs fc00:4::e,fc00:3::d &&
		wait_for shows r1 policy '.state == "up"' && goes_by r4 &&
		ctl r1 policy del color 10 endpoint fc00:3::1
}

takes_thousands()
{
	local n

	for n in {1..5000}; do
		echo "path add p$n color $((n + 100)) endpoint fc00:3::1 segs fc00:2::e,fc00:3::d nowait"
	done | pce r1 -b - &&
		wait_for satisfies 'map(select(.state == "active")) | length == 5000' pce r1 -j path show &&
		same 5000 "$(net r1 nexthop show | wc -l)" && ctl r1 pce del lab &&
		same 0 "$(net r1 nexthop show | wc -l)"
}

early_encoding()
{
	start_pce r1 pce3 port 4190 srv6-encoding early plane srv6 &&
		ctl r1 pce add old address 127.0.0.1 port 4190 srv6-encoding early &&
		wait_for shows r1 pce '.state == "up"' &&
		pce r1 -i pce3 path add gold color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d && goes_by r2
}

has_monitors()
{
	same 2 "$(at r1 ss -Hx state established | grep -c agent-)"
}

need lab_up
start_srv6 bpf
spawn events r1 "$BIN/srpcc" -j monitor
spawn messages r1 "$BIN/srpcc" monitor pcep
need wait_for has_monitors
check "the agent keeps trying until the PCE is there, over IPv6" connects_later
check "a socket that connects to itself is no session" refuses_itself
check "it offers only the setup types that the kernel has" offers_what_the_kernel_has
check "PCInitiate: packets follow, and the egress counts them" initiates
check "a policy that nothing is steered to is pointed out" points_out_the_unsteered
check "PCUpd moves them" updates
check "an invalid update leaves the old path" refuses_a_bad_update
check "a path's state reaches the PCE as routes come and go" reports_state
check "monitor shows events and messages" wait_for monitors
check "losing the PCE costs no packet, and it gets its paths back" outlives_the_pce
check "one PCE hands a path to another, which removes it" hands_over
check "the path of a PCE that dies goes to the standby, and no packet is lost" falls_to_a_standby
check "a dynamic path is requested until there is one" computes
check "thousands of paths at once" takes_thousands
check "the early SRv6 encoding feeds the same data plane" early_encoding
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Agents end and start again under traffic.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

pce_view()
{
	pce r1 -j path show | jq -c 'map([.name, .plsp_id, .state, .segments, .psid, .bsid, .delegated]) | sort'
}

is_synchronised()
{
	shows r1 pce '.state == "up"' && same "$1" "$(pce_view)"
}

# survives SIGNAL
survives()
{
	local view node

	view=$(pce_view) && kernel_state r1 >r1.state && ctl r3 config show >r3.saved || return
	for node in r1 r2 r3; do
		restart $node "$1" || return
	done
	wait_for is_synchronised "$view" && is_as_saved r1 && ! logged r1 'differed|warning: cannot' &&
		diff r3.saved <(ctl r3 config show)
}

keeps_counting()
{
	shows r1 'policy color 10' ".packets > 40 and .packets == $(value r3 psid 'map(.packets) | add')"
}

replaces_the_programs()
{
	program_ids r1 >before && restart r1 && same "" "$(program_ids r1 | comm -12 before -)" &&
		same "$(wc -l <before)" "$(program_ids r1 | wc -l)"
}

updates_go_on()
{
	wait_for shows r1 pce '.state == "up"' && pce r1 path set gold segs fc00:4::e,fc00:3::d psid "$PSID" &&
		on_wire r1 r4 'ip6[6] == 43' '> fc00:4::e' both_families &&
		ctl r3 psid add auto name second && same 3 "$(value r3 psid 'map(.psid) | unique | length')"
}

# Each agent is killed when its file has grown or its log has, so at moments that vary.
killed_at_work()
{
	local round n

	for round in 1 2 3 4; do
		for n in {1..300}; do
			echo "path add p$round-$n color $((round * 1000 + n)) endpoint fc00:3::1 segs fc00:2::e bsid auto"
			((n % 3)) || echo "path del p$round-$((n - 1))"
		done >requests
		spawn requests r1 "$BIN/srpcc-pce" -b requests
		wait_for pce r1 path show "p$round-$((round * 33 + 1))" >/dev/null || return
		stop r1 KILL
		stop requests
		spawn r1 r1 "$BIN/srpccd" -c r1.conf
		wait_for logged r1 "$( ((round % 2)) && echo . || echo 'is ready')" >/dev/null &&
			restart r1 KILL && wait_for shows r1 pce '.state == "up"' &&
			pce r1 path show "p$round-$((round * 33 + 1))" || return
	done
	wait_for views_agree
}

views_agree()
{
	local paths

	paths=$(value r1 policy '[.[].paths[] | [.name, .bsid]] | sort') &&
		same "$paths" "$(pce r1 -j path show | jq -c 'map([.name, .bsid]) | sort')" &&
		same "$(jq length <<<"$paths")" "$(net r1 nexthop show | grep -c 'id 1000')"
}

removes_what_is_stale()
{
	echo "steer add 10.7.0.0/16 $POLICY" >>r1.conf && restart r1 && has "$(net r1 route show)" 10.7.0.0 &&
		ctl r1 steer add 10.8.0.0/16 color 10 endpoint fc00:3::1 && stop r1 &&
		sed -i '/10\.7\.0/d' r1.conf && net r1 route add 10.9.0.0/16 dev srpcc0 proto 212 &&
		net r1 route add 10.6.0.0/16 via 10.0.12.2 && run_agent r1 &&
		same '10.6 10.8' "$(net r1 route show | grep -o '^10\.[6-9]' | xargs)"
}

# damaged COMMAND...: which gets the file's name
damaged()
{
	local file

	file=$(state_file r3) && stop r3 && "$@" "$file" && run_agent r3 &&
		logged r3 'the saved state is damaged' && [[ -e $file.damaged ]] && rm "$file.damaged"
}

flip_a_byte()
{
	printf '\xa5\x5a' | dd of="$1" bs=1 seek=60 conv=notrunc status=none
}

# Version 2, with the header's checksum, of FNV-1a, made anew.
from_the_future()
{
	perl -0777 -i -pe 'use integer; substr($_, 8, 4) = pack("N", 2); my $d = 0xcbf29ce484222325;
		$d = ($d ^ $_) * 0x100000001b3 for unpack("C28"); substr($_, 28, 4) = pack("N", ($d ^ $d >> 32) & 0xffffffff)' "$1"
}

survives_damage()
{
	damaged flip_a_byte && damaged truncate -s 50 && damaged truncate -s 0 && damaged cp /bin/true &&
		damaged from_the_future && logged r3 'from a later release'
}

# What a kill in the middle of a write leaves.
ignores_a_torn_tail()
{
	local file

	file=$(state_file r3) && ctl r3 psid add fc00:3::a && ctl r3 psid add fc00:3::b || return
	stop r3 KILL
	truncate -s -3 "$file" && run_agent r3 && ctl r3 psid del fc00:3::a && refused 'no psid' ctl r3 psid del fc00:3::b
}

tells_systemd()
{
	spawn notices r4 socat -u "UNIX-RECV:$LAB_DIR/notify" -
	wait_for test -S notify && NOTIFY_SOCKET=$LAB_DIR/notify restart r4 && wait_for logged notices '^READY=1$' &&
		kill -HUP "${LAB_PIDS[r4]}" && wait_for logged notices '^READY=1RELOADING=1READY=1$'
}

new_namespace_starts_empty()
{
	local file

	add_nodes r9 && start_agent r9 </dev/null && ctl r9 sid add fc00:9::e action End &&
		file=$(state_file r9) && stop r9 && [[ -e $file ]] && ip netns del r9 && ip netns add r9 &&
		run_agent r9 && same "" "$(ctl r9 config show)" && wait_for collects "$file"
}

collects()
{
	restart r9 && [[ ! -e $1 ]]
}

flushes_without_an_agent()
{
	local file

	file=$(state_file r1) || return
	stop r1 KILL
	ctl r1 flush &>said && same "" "$(<said)$(traces r1)$(program_ids r1)" && same "" "$(compgen -G "${file%.state}.*")"
}

need lab_up
start_srv6 bpf
need start_pce r1
need ctl r1 node set locator fc00:1::/48
need ctl r3 node set locator fc00:3::/48
need ctl r3 psid add auto name first
need ctl r1 pce add lab address 127.0.0.1
need wait_for shows r1 pce '.state == "up"'
need pce r1 path add gold color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d psid "$PSID" bsid auto
need ctl r1 policy add color 11 endpoint fc00:3::1 segs fc00:4::e,fc00:3::d bsid auto delegate
need both_families
check "SIGTERM costs no packet, and keeps paths, PLSP-IDs and allocated SIDs" lossless survives TERM
check "nor does SIGKILL" lossless survives KILL
check "the counters have gone on" keeps_counting
check "those of a list too" shows r1 'policy color 10' '.packets == .paths[0].lists[0].packets'
check "a new agent puts its own programs in place" lossless replaces_the_programs
check "the PCE goes on updating, and allocation goes on" updates_go_on
check "a kill during requests or during the start loses nothing that was confirmed" lossless killed_at_work
check "only what is stale is removed" lossless removes_what_is_stale
check "a half-written change is left out, and the rest kept" lossless ignores_a_torn_tail
check "damaged state is named and set aside, and traffic goes on" lossless survives_damage
check "even then the counters stay" keeps_counting
check "systemd is told of readiness and of a reload" tells_systemd
check "a new namespace gets nothing of a deleted one" new_namespace_starts_empty
check "flush needs no agent" flushes_without_an_agent
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Peers that flood or stall, the limits, privileges, and names that are no text.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"

# An Open with no timers, the stateful capability and SRv6, and a Keepalive.
readonly HELLO='20010028 01100024 20000001 00100004 00000005
	00220010 00000001 03000000 001b0004 00000000 20020004'
# A PCUpd for an LSP that does not exist, which earns a PCErr.
readonly BAD_UPDATE='200b001c 2110000c 00000000 00000001 20100008 fffff009 07100004'

others_go_on()
{
	pce r1 path set gold segs fc00:2::e,fc00:3::d && settled r1 fd00:12::2 && shows r1 bfd '.failures == 0' &&
		wait_for shows r1 'pce lab' ".sent.keepalive > $(value r1 pce 'map(select(.name == "lab"))[0].sent.keepalive')"
}

# The agent has stopped reading: its queue is not empty, and its count stands still.
is_holding_back()
{
	local before

	before=$(ctl r1 -j -s pce show flood | jq -c '.[0].received')
	others_go_on && has "$(at r1 ss -Htn 'dport = 4190')" '^ESTAB +[1-9][0-9]* +[1-9]' &&
		same "$before" "$(ctl r1 -j -s pce show flood | jq -c '.[0].received')"
}

holds_back_a_flood()
{
	{
		echo "$HELLO"
		yes "$BAD_UPDATE" | head -n 1000000
	} | xxd -r -p >flood.bin
	spawn flood r1 socat -u OPEN:flood.bin,ignoreeof TCP-LISTEN:4190,bind=127.0.0.1,rcvbuf=4096
	wait_for is_listening r1 4190 && ctl r1 pce add flood address 127.0.0.1 port 4190 &&
		wait_for is_holding_back && shows r1 'pce flood' '.state == "up" and .received.pcupd > 1000 and .received.pcupd < 500000' &&
		(($(wc -l <r1.log) < 500 + 50 * SECONDS)) && ctl r1 pce del flood
	local status=$?

	stop flood
	return $status
}

many_policies()
{
	awk -v n="$1" 'BEGIN { while (n--) print "policy add color " n + 100 " endpoint fc00:3::1 segs fc00:2::e" }'
}

has_stalled()
{
	has "$(at r1 ss -Hx state established)" '^u_str +0 +[0-9]{5,} +/run/srpcc/agent-'
}

# It writes into a pipe that nobody reads, and is served in full once somebody does.
outlasts_a_stalled_client()
{
	many_policies 3000 | ctl r1 -b - && mkfifo pipe && exec 7<>pipe || return
	ctl r1 -j policy show >pipe 7<&- &
	local pid=$!

	wait_for has_stalled && others_go_on && ctl r1 policy del color 100 endpoint fc00:3::1 &&
		exec 8<pipe 7<&- && same 3000 "$(jq length <&8)" && wait $pid
}

# With the plain build, which is quicker and smaller.
refuses_at_the_limit()
{
	add_nodes r9 && device_lines lo fc00:9::1/128 | net r9 && net r9 link add name near up type veth peer name far &&
		net r9 link set far up && net r9 route add fc00:2::/32 dev near && many_policies 131000 >many &&
		BIN=$BUILD PATIENCE=$((PATIENCE * 4)) start_agent r9 <many &&
		many_policies 131100 | sed -n 1,100p >extra && refused 'extra:72: .*no room for more policies' ctl r9 -b extra &&
		satisfies 'length == 0' ctl r9 -j policy show color 131100 &&
		shows r9 'policy color 100' '.state == "up"' && ctl r9 policy del color 100 endpoint fc00:3::1 &&
		ctl r9 policy add color 1 endpoint fc00:3::1 segs fc00:2::e
}

# NET_ADMIN, NET_RAW, SYS_NICE, PERFMON and BPF, in every thread.
has_few_capabilities()
{
	same "000000c000803000" "$(awk '/^Cap(Prm|Eff|Bnd)/ { print $2 }' /proc/"${LAB_PIDS[r1]}"/task/*/status | sort -u)" &&
		grep -q '^NoNewPrivs:.1' "/proc/${LAB_PIDS[r1]}/status"
}

is_text()
{
	has "$1" 'x1b' && ! LC_ALL=C grep -n '[^[:print:]]' <<<"$1"
}

names_stay_text()
{
	local name='\x1b[2J\x0apsid\x20add\x20777\x00\x22\x5c%n\xff\xe2\x80\xae#'

	pce r1 path add "$name" color 7 endpoint fc00:3::1 segs fc00:2::e &&
		refused error pce r1 path add "$name" color 8 endpoint fc00:3::1 segs fc00:2::e &&
		is_text "$(<r1.log)" && restart r1 KILL && is_text "$(ctl r1 -d policy show color 7)" &&
		is_text "$(ctl r1 -j policy show color 7 | jq -r '.[0].paths[0].name')" &&
		satisfies 'length == 0' ctl r1 -j psid show && wait_for shows r1 pce '.state == "up"' &&
		pce r1 path del "$name"
}

need lab_up
start_srv6 bpf
need start_pce r1
need ctl r1 pce add lab address 127.0.0.1 keepalive 1 dead-timer 60
need ctl r1 node set bfd-grace "$PATIENCE"
need ctl r1 bfd add peer fd00:12::2 dev r2 "${TIMERS[@]}"
need ctl r2 bfd add peer fd00:12::1 dev r1 "${TIMERS[@]}"
need wait_for shows r1 pce '.state == "up"'
need pce r1 path add gold color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d
need wait_for settled r1 fd00:12::2
need both_families
check "the agent keeps five capabilities" has_few_capabilities
check "a PCE that floods and does not read is held back, and its errors are logged sparingly" lossless holds_back_a_flood
check "a client that stalls holds up nobody" lossless outlasts_a_stalled_client
check "a PCE's name is text in logs, output, JSON and saved state" names_stay_text
check "131,000 policies fit; beyond the limit one request is refused" refuses_at_the_limit
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The command line and the daemon, as a script sees them.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

cp "$ROOT/selftests/lib/full.conf" .

objects()
{
	"$BIN/$1" help | awk '/^  [a-z]/ { print $1 }'
}

has_help_everywhere()
{
	local program object

	for program in srpcc srpcc-pce; do
		for object in $(objects $program); do
			has "$("$BIN/$program" "$object" help)" "^Usage: $program $object" || return
		done
	done
	has "$("$BIN/srpcc" policy add help)" 'segs SID,SID'
}

lists_everything()
{
	local object

	for object in node interface pce policy steer sid psid srdb import codepoint config; do
		satisfies 'type == "array" and length > 0 and all(type == "object")' ctl r1 -j -p -s $object show &&
			[[ $(ctl r1 -s -d $object) ]] || return
	done
}

has_the_fixed_keys()
{
	shows r1 policy 'has("color", "endpoint", "state", "reason", "segments", "packets", "bytes")' &&
		shows r1 psid '.psid == "fc00:1::100" and .packets == 0 and .bytes == 0' &&
		shows r1 pce '.name == "a" and .state != "up"'
}

batch_stops_at_an_error()
{
	printf 'psid add 100\n\npsid add 1x1\npsid add 102\n' >bad.batch
	refused '^Error: bad.batch:3: invalid psid "1x1"' ctl r1 -b bad.batch && ctl r1 psid del 100 &&
		refused 'no psid "102"' ctl r1 psid show 102 &&
		refused 'bad.batch:3' ctl r1 -force -b bad.batch && ctl r1 psid del 100 && ctl r1 psid del 102
}

bad_file_touches_nothing()
{
	printf 'interface add lo\npolicy add colr 1\n' >bad.conf
	refused 'bad.conf:2: unknown keyword "colr"' at r2 "$BIN/srpccd" -c bad.conf &&
		refused 'bad.conf:2' "$BIN/srpccd" --check -c bad.conf && "$BIN/srpccd" --check -c full.conf &&
		same "" "$(traces r2)"
}

as_nobody()
{
	at r1 setpriv --reuid 65534 --regid 65534 --clear-groups ./srpcc "$@"
}

# Even if the socket's own permissions were to let others in.
answers_root_alone()
{
	cp "$BUILD/srpcc" . && refused 'only to root' as_nobody node show &&
		chmod -R a+rwx /run/srpcc && refused 'closed the connection' as_nobody flush &&
		shows r1 node '.msd == 8'
}

decodes()
{
	same 'Keepalive length 4' "$(echo '0x20 02 00 04' | "$BIN/srpcc" decode -)" &&
		printf '\x20\x07\x00\x0c\x0f\x10\x00\x08\0\0\0\x02' >close.bin &&
		satisfies '.[0].reason == 2' "$BIN/srpcc" -j decode close.bin &&
		head -c 9 close.bin >short.bin && refused 'cut short' "$BIN/srpcc" decode short.bin
}

# Every command line in the manual's code blocks.
documented_commands_parse()
{
	local line words count=0

	while read -r line; do
		read -r -a words <<<"${line%%#*}"
		[[ ${words[1]} == -n ]] && words=("${words[0]}" "${words[@]:3}")
		[[ " ${words[*]} " =~ \ (serve|decode|-b|help|flush|check)\  ]] && continue
		refused 'is not running' "$BIN/${words[0]}" "${words[@]:1}" || ! echo "$line" || return
		count=$((count + 1))
	done < <(sed -e ':a; /\\$/ { N; s/\\\n//; ba }' "$ROOT"/README.md "$ROOT"/docs/*.md |
		sed -nE 's/^ *(\$ )?(srpcc(-pce)? )/\2/; T; /^srpcc(-pce)? +(-[a-z]|[a-z]+( (add|set|del|show|replace|reset|adopt|return|resync|pcep|get|interval|revert)\b|$))/p')
	((count > 20))
}

need add_nodes r1 r2
check "help needs no agent, and is there at every level" has_help_everywhere
check "without an agent, the error says so" refused 'srpccd is not running' ctl r1 node show
need start_agent r1 <full.conf
check "config show prints what the agent read" same "$(<full.conf)" "$(ctl r1 config show)"
check "every object lists as text and as JSON" lists_everything
check "the JSON has the fixed keys" has_the_fixed_keys
check "ip netns exec finds the agent too" at r1 "$BIN/srpcc" node show
check "each namespace has its own" refused 'not running' ctl r2 node show
check "a second agent is refused" refused 'another one is running' at r1 "$BIN/srpccd"
check "a batch names file and line, and goes on only when forced" batch_stops_at_an_error
check "a bad configuration touches nothing" bad_file_touches_nothing
check "the control socket is root's alone" answers_root_alone
check "a refused command changed nothing" same "$(<full.conf)" "$(ctl r1 config show)"
check "decode reads raw and hexadecimal messages" decodes
check "the manual's commands parse" documented_commands_parse
finish

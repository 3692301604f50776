#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# SIGHUP, and the ways in which people save a file.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

# reload NODE PATTERN: what it logs
reload()
{
	: >"$1.log"
	kill -HUP "${LAB_PIDS[$1]}" && wait_for logged "$1" 'is (not )?applied' >/dev/null &&
		has "$(<"$1.log")" "$2"
}

changes_nothing()
{
	program_ids r1 >before && reload r1 'with 0 changes' && diff before <(program_ids r1)
}

applies_differences()
{
	ctl r1 psid add fc00:1::77 && sed -i 's/segs fc00:2::e/segs fc00:4::e/; /psid add fc00:1::55/d' r1.conf &&
		echo 'node set bfd-lease 9' >>r1.conf && reload r1 'with 3 changes' &&
		on_wire r1 r4 'ip6[6] == 43' '> fc00:4::e' true && shows r1 node '.bfd_lease == 9' &&
		same '["fc00:1::77"]' "$(value r1 psid 'map(.psid)')" && shows r1 pce '.state == "up"' &&
		! logged r1 'pce lab'
}

resets_what_is_no_longer_set()
{
	sed -i '/bfd-lease/d' r1.conf && reload r1 'with 1 changes' && shows r1 node '.bfd_lease == 60'
}

keeps_an_allocated_sid()
{
	local before

	echo 'psid add auto name a' >>r3.conf && reload r3 'with 1 changes' &&
		before=$(value r3 psid 'map(select(.name == "a"))[0].psid') &&
		sed -i '/name a$/i psid add auto name b' r3.conf && reload r3 'with 1 changes' &&
		same "$before" "$(value r3 psid 'map(select(.name == "a"))[0].psid')"
}

# pces_are NAME NAME: of the lab PCE and of a second, which is not there; the path is the first one's
pces_are()
{
	shows r1 "pce $1" '.address == "127.0.0.1" and .sessions == 1 and .initiated == 1' &&
		shows r1 "pce $2" '.address == "127.0.0.2"' && shows r1 'policy color 11' ".paths[0].delegated_to == \"$1\""
}

follows_pces_by_address()
{
	pce r1 path add theirs color 11 endpoint fc00:3::1 segs fc00:2::e && echo 'pce add spare address 127.0.0.2' >>r1.conf &&
		sed -i 's/^pce add lab /pce add east /' r1.conf && reload r1 'with 2 changes' && pces_are east spare &&
		sed -i 's/^pce add east /pce add x /; s/^pce add spare /pce add east /; s/^pce add x /pce add spare /' r1.conf &&
		reload r1 'with 1 changes' && pces_are spare east &&
		sed -i 's/^pce add spare /pce add lab /' r1.conf && restart r1 KILL && wait_for pces_are lab east &&
		pce r1 path del theirs && sed -i '/^pce add east /d' r1.conf && reload r1 'with 1 changes'
}

# bad_line LINE PATTERN
bad_line()
{
	cp r1.conf good.conf && ctl r1 config show >before && printf '%s\n' 'psid add 4000' "$1" >>r1.conf &&
		reload r1 "$2" && logged r1 'nothing has changed' && diff before <(ctl r1 config show)
	local status=$?

	cp good.conf r1.conf
	return $status
}

refuses_bad_files()
{
	local line=$(($(wc -l <r1.conf) + 2))

	bad_line 'policy add colr 1' "r1.conf:$line: unknown keyword" &&
		bad_line 'interface add r2' "r1.conf:$line: .*exists" &&
		bad_line 'sid add fc00:1::77 action End' 'fc00:1::77' && mv r1.conf good.conf &&
		reload r1 'No such file' && mv good.conf r1.conf
}

reloads_by_command()
{
	echo 'psid add fc00:1::78' >>r1.conf && ctl r1 config reload && ctl r1 psid show fc00:1::78 &&
		echo 'sid add fc00:1::77 action End' >>r1.conf && refused 'not applied' ctl r1 config reload &&
		sed -i '$s/.*/config reload/' r1.conf && refused 'not applied' ctl r1 config reload &&
		logged r1 'cannot be used here' && sed -i '$d' r1.conf
}

# From nothing to every kind of object, and back.
takes_every_object()
{
	add_nodes r9 && start_agent r9 </dev/null && cp "$ROOT/selftests/lib/full.conf" r9.conf &&
		reload r9 'is applied' && diff r9.conf <(ctl r9 config show) && reload r9 'with 0 changes' &&
		restart r9 KILL && diff r9.conf <(ctl r9 config show) &&
		: >r9.conf && reload r9 'is applied' && same "" "$(ctl r9 config show)"
}

# reads_as_clean FILTER...
reads_as_clean()
{
	"$@" <"$ROOT/selftests/lib/full.conf" >r9.conf && ctl r9 flush && reload r9 'is applied' &&
		diff "$ROOT/selftests/lib/full.conf" <(ctl r9 config show)
}

# shellcheck disable=SC2016 # these are for sed
reads_files_as_saved()
{
	reads_as_clean sed 's/$/\r/' && reads_as_clean tr '\n' '\r' && reads_as_clean sed '1s/^/\xef\xbb\xbf/' &&
		reads_as_clean sed '/"/!s/ /\t/g; s/$/ \t /; s/^/  /' && reads_as_clean sed 's/$/ # why\n\n# "/' &&
		reads_as_clean sed 's/ / \\\r\n\t/2' && reads_as_clean head -c -1 &&
		reads_as_clean sed "s/name gold/name 'gold'/; s/fc00/FC00/g; s/0xf0/0XF0/" &&
		iconv -t UTF-16 <"$ROOT/selftests/lib/full.conf" >r9.conf && reload r9 'r9.conf:1: .*UTF-16'
}

need lab_up
start_srv6 bpf
need start_pce r1
cat >>r1.conf <<-END
	policy add $POLICY segs fc00:2::e,fc00:3::d psid $PSID
	psid add fc00:1::55
	pce add lab address 127.0.0.1
END
echo 'node set locator fc00:3::/48' >>r3.conf
need reload r1 'with 3 changes'
need reload r3 'with 1 changes'
need wait_for shows r1 pce '.state == "up"'
need both_families
check "an unchanged file changes nothing" lossless changes_nothing
check "only the differences are applied, and what commands made stays" lossless applies_differences
check "a setting that is taken out returns to its default" resets_what_is_no_longer_set
check "an allocated SID keeps its value" keeps_an_allocated_sid
check "a PCE that is renamed, or swaps names with another, keeps its paths" follows_pces_by_address
check "a bad file names its line and changes nothing" lossless refuses_bad_files
check "config reload tells the outcome" reloads_by_command
check "the counters have gone on" counters_agree
check "every kind of object comes, stays and goes" takes_every_object
check "line ends, marks, blanks, comments, quotes and case make no difference" reads_files_as_saved
finish

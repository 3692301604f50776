#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A PCE's SR-MPLS paths across a core whose labels come from FRR's OSPF, then from its IS-IS.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/mpls.sh
source "$ROOT/selftests/lib/mpls.sh"
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"

has_label()
{
	has "$(net "$1" -M route show)" "^$2 "
}

converged()
{
	has_label r1 100003 && has_label r1 100004 && has_label r2 200003 && has_label r4 400003
}

carries_tcp()
{
	wait_for shows r1 pce '.state == "up"' &&
		pce r1 path add gold "${MPLS_POLICY[@]}" labels 100003 psid $MPLS_PSID bsid 15800 &&
		PATIENCE=$((PATIENCE * 2)) wait_for converged && wait_for shows r1 policy '.state == "up"' &&
		bulk_tcp h1 "$H2_4" && stack_is r1 r2 200003/15900 && wait_for counters_agree
}

# imports { ospf | isis } STACK
imports()
{
	ctl r1 import add "$1" socket "/run/frr/r1/$1d.vty" interval 1 && PATIENCE=$((PATIENCE * 2)) wait_for converged &&
		wait_for satisfies 'map(select(.index or .label)) | length == 12' ctl r1 -j srdb show &&
		shows r1 "srdb node 192.0.2.4" ".srgb == \"400000-407999\" and .source == \"$1\"" &&
		pce r1 path set gold labels @192.0.2.4/@192.0.2.3 && stack_is r1 r4 "$2"
}

has_dissected()
{
	has "$dissected" "$1"
}

tshark_agrees()
{
	local field dissected options=()

	for field in msg obj.lsp.flags.operational pst subobj.sr.sid.label subobj.sr.nai.ipv4node \
		tlv.symbolic-path-name tlv.extended_association_id.color sub-tlv.sr-pce-capability.msd; do
		options+=(-e "pcep.$field")
	done
	stop dump && dissected=$(tshark -r pcep.pcap -Y 'pcep && tcp.dstport == 4189' -T fields -E separator=';' \
		"${options[@]}" -e _ws.malformed) &&
		has_dissected '^1;;;;;;;16;$' && has_dissected '^10;2;1;100003,100003;;gold;10;;$' &&
		has_dissected '^10;2;1;400003;192.0.2.4,192.0.2.3,192.0.2.3;gold;10;;$' && ! grep -i malformed <<<"$dissected"
}

swap_igp()
{
	local n

	for n in 1 2 3 4; do
		stop frr-r$n-ospfd
		stop frr-r$n-zebra
	done
	wait_for shows r1 import '.state == "down"' && ctl r1 import del ospf &&
		wait_for shows r1 policy '.reason | test("SR database")' && start_igp isis
}

need lab_up
start_mpls
need prepare_frr
need start_igp ospf
spawn dump r1 tcpdump -Z root --immediate-mode -U -i lo -w pcep.pcap tcp port 4189
need wait_for logged dump listening
need start_pce r1
need ctl r1 pce add lab address 127.0.0.1
check "a PCE's path carries TCP over OSPF's labels" carries_tcp
check "OSPF's database resolves NAIs" imports ospf 400003
check "a path says what it lacks when the database has gone" swap_igp
check "tshark reads our messages as we mean them" tshark_agrees
check "IS-IS's database resolves NAIs, and r4 keeps its own label" imports isis 400004/400003
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Frames that no stack would send, at an edge and at the egress.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

readonly FROM=20010db8000100000000000000000002 TO=20010db8000200000000000000000002
readonly SID=fc00000300000000000000000000000d
readonly LIST="$SID fc000003000000000000000000000100"
readonly INNER="60000000 0008 11 40 $FROM $TO 0009 0009 0008 a453"
readonly WHOLE="86dd 60000000 0058 2b 40 $FROM $SID 29 04 04 00 01 01 0000 $LIST $INNER"
readonly PRIORITY_TAG=8100a000 VLAN_TAG=81000005

edge_drops()
{
	delivers 2 inject h1 r1 "$WHOLE" "$PRIORITY_TAG $WHOLE" "$PRIORITY_TAG $PRIORITY_TAG $WHOLE" \
		"8847 03e83140 $INNER" "$PRIORITY_TAG 8847 03e83140 $INNER" "86dd $INNER" "$PRIORITY_TAG 86dd $INNER" &&
		shows r1 node '.drops.boundary == 5' && shows r3 psid '.packets == 2'
}

# VLAN 5 is not this interface, and a priority tag is no VLAN.
tags_at_the_egress()
{
	delivers 2 inject r2 r3 "$VLAN_TAG $WHOLE" "$PRIORITY_TAG $WHOLE" "$WHOLE" && shows r3 psid '.packets == 4'
}

# Cut short; longer than the packet; Last Entry beyond the header; a fragment; behind options; padded.
odd_headers()
{
	delivers 2 inject r2 r3 "${WHOLE% "$INNER"}" "${WHOLE/29 04 04/29 40 04}" "${WHOLE/04 00 01 01/04 00 02 01}" \
		"86dd 60000000 0060 2b 40 $FROM $SID 2c 04 04 00 01 01 0000 $LIST 2900 0001 00000007 $INNER" \
		"86dd 60000000 0060 3c 40 $FROM $SID 2b00 0104 00000000 29 04 04 00 01 01 0000 $LIST $INNER" \
		"$WHOLE 00000000" && shows r3 psid '.packets == 6 and .bytes == 6 * 48' &&
		shows r3 node '.drops | .malformed == 2 and .bad_srh == 1 and .fragment == 1'
}

need lab_up
start_srv6 bpf
need net r1 link set h1 address 02:00:00:00:00:99
need net r3 link set r2 address 02:00:00:00:00:99
need net r2 neighbor replace fd00:23::3 dev r3 lladdr 02:00:00:00:00:99
need ctl r1 node set block fc00::/16
need ctl r1 interface add h1 role edge
need path segs fc00:2::e,fc00:3::d psid "$PSID"
check "an edge drops SIDs and labels, also behind tags" edge_drops
check "the egress takes a priority tag, and leaves a VLAN alone" tags_at_the_egress
check "broken headers and fragments are drops, and never a path's packets" odd_headers
finish

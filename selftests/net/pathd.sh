#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# FRR's pathd, as a real PCC, takes a path from the lab PCE.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"

pathd_says()
{
	has "$(vty r1 pathd "$1")" "$2"
}

initiates()
{
	pce r2 path add gold color 10 endpoint 192.0.2.3 preference 77 labels 16002/16003 &&
		satisfies '.[0] | .segments == [16002, 16003] and .delegated' pce r2 -j path show &&
		wait_for pathd_says 'show sr-te policy detail' 'Endpoint: 192.0.2.3 +Color: 10'
}

updates()
{
	pce r2 path set gold labels 16004/16003 &&
		wait_for satisfies '.[0].segments == [16004, 16003]' pce r2 -j path show
}

need lab_up
need prepare_frr
need start_pce r2 pce address 10.0.12.2 plane mpls basic
start_frr r1 zebra </dev/null
need wait_for frr_is_ready r1 zebra
start_frr r1 pathd -M pathd_pcep <<-END
	segment-routing
	 traffic-eng
	  pcep
	   pce lab
	    address ip 10.0.12.2
	    source-address ip 10.0.12.1
	    pce-initiated
	   pcc
	    peer lab
END
PATIENCE=$((PATIENCE * 2)) check "pathd opens a session and synchronises" wait_for satisfies '.[0].state == "up"' pce r2 -j client show
check "it takes a path, with its colour" initiates
check "and an update" updates
finish

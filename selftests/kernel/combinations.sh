#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Seeded combinations of features on a chain over SR-MPLS, with and without UDP, and over SRv6.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/chain.sh
source "$ROOT/selftests/lib/chain.sh"
# shellcheck source=selftests/lib/combinations.sh
source "$ROOT/selftests/lib/combinations.sh"

PLANES=(mpls mpls udp udp srv6)
: "${DRAWS:=8}"

start_labels()
{
	local node

	for node in r1 r2 r3 r4 f3; do
		at $node sysctl -qw net.mpls.platform_labels=100000 || return
	done
	at f3 sysctl -qw net.mpls.conf.f3.input=1 && net f3 -M route add 1003 as 1003 via inet 10.9.3.1 &&
		net r1 route add 192.0.2.2 via 10.0.12.2 && net r2 -M route add 16003 via inet 10.0.23.3 &&
		net r4 -M route add 15500 as 15500 via inet 10.0.14.1
}

need lab_up
need lab_functions
need start_labels
need start_figure
run_draws
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Ingress protection for SR-MPLS, with the module, under the seeded events of lib/events.sh.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/events.sh
source "$ROOT/selftests/lib/events.sh"

readonly MPLS_POLICY="color 10 endpoint 192.0.2.3" PRIMARY_PSID=15900
readonly PRIMARY_PATH="policy add $MPLS_POLICY name main labels 16003 psid $PRIMARY_PSID"
readonly BACKUP_PATH="policy add $MPLS_POLICY name spare labels 16003 psid 15901 fec 2001:db8:2::/64,10.2.0.0/24"
readonly STEERING="steer add 2001:db8:2::/64 $MPLS_POLICY
steer add 10.2.0.0/24 $MPLS_POLICY"

need insmod "$BUILD/$(uname -r | cut -d. -f1,2)/kmod/srpcc.ko"
need lab_up
need lab_dual_home
need save_routes
for node in r1 r2 r3 r4; do
	need at $node sysctl -qw net.mpls.platform_labels=100000
done
need at r2 sysctl -qw net.mpls.conf.r1.input=1
need net r1 -M route add 16003 as 16003 via inet 10.0.12.2
need net r2 -M route add 16003 via inet 10.0.23.3
need net r4 -M route add 16003 via inet 10.0.34.3
need start_agent r3 <<-END
	interface add r2
	interface add r4
	psid add $PRIMARY_PSID
	psid add 15901
END
for each in ${MODES:-both}; do
	play_sequence "$each" "${EVENTS:-8}"
done
finish

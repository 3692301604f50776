# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The forwarding benchmark in a guest whose clock counts instructions, and whose kernel has seg6.

measure()
{
	VM_COUNTING=1 VM_TIMEOUT=3600 "$ROOT/scripts/vm" env BUILT=1 RUNS=1 PACKETS=32000 UNIT=Instructions \
		MANY="${MANY:-32000}" "$ROOT/scripts/bench" forwarding
}

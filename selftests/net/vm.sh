#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# scripts/vm itself: a failure in the guest must not look like a pass.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

# exits STATUS COMMAND: in the guest
exits()
{
	(cd "$ROOT" && scripts/vm sh -c "$2")
	same "$1" $?
}

check "the command's status is the guest's" exits 7 'test -d /proc/sys/net/mpls && exit 7'
check "a kernel warning fails the run" exits 125 'echo "<3>WARNING: a test" >/dev/kmsg'
echo "1..$checks"
((failures == 0))

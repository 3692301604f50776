/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_BPF_FIXTURE_H
#define SELFTESTS_BPF_FIXTURE_H

#include "rig.h"

#include "lib/harness.h"

FIXTURE(bpf){};

FIXTURE_SETUP(bpf)
{
	ASSERT_TRUE(rig_start());
}

FIXTURE_TEARDOWN(bpf)
{
	rig_stop();
}

#define HOST1 "2001:db8:1::2"
#define HOST2 "2001:db8:2::2"
#define INNER6 ipv6("60000000", 17, 63, HOST1, HOST2, udp(1000, 8))
#define INNER4 ipv4(0, 0x4000, 63, 17, "10.1.0.2", "10.2.0.2", udp(1000, 8))

#endif

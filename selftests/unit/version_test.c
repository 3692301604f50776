// SPDX-License-Identifier: GPL-2.0
/* Kernels that no test can boot, by what they say of themselves. */
#include "lib/harness.h"

#include "kernel/version.h"

TEST(a_real_time_kernel_is_refused_once_packets_can_interrupt_each_other)
{
	static const struct {
		struct utsname kernel;
		bool usable;
	} cases[] = {
		{ { .release = "6.1.0-28-rt-amd64", .version = "#1 SMP PREEMPT_RT Debian" }, true },
		{ { .release = "6.9.1-rt5", .version = "#1 SMP PREEMPT_RT" }, true },
		{ { .release = "6.18.0", .version = "#1 SMP PREEMPT_DYNAMIC" }, true },
		{ { .release = "6.18.0", .version = "#1 SMP PREEMPT_RT" }, false },
		{ { .release = "7.3.8+deb13-rt-amd64", .version = "#1 SMP PREEMPT_RT Debian" },
		  false },
	};
	struct err why;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_EQ(cases[i].usable, version_is_usable(&cases[i].kernel, &why));
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
#include "kernel/version.h"

#include <string.h>

static bool is_at_least(const struct utsname *kernel, const char *release)
{
	return strverscmp(kernel->release, release) >= 0;
}

/*
 * The programs keep headers, routes and counters in per-CPU memory, and trust that nothing
 * runs between two of their steps. From Linux 6.18, PREEMPT_RT may run another packet there.
 */
bool version_is_usable(const struct utsname *kernel, struct err *why)
{
	if (strstr(kernel->version, "PREEMPT_RT") && is_at_least(kernel, "6.18"))
		return invalid(
			why,
			"from Linux 6.18, PREEMPT_RT lets one packet interrupt another in eBPF; use a kernel without it");
	return true;
}

bool version_forgets_tunnels(const struct utsname *kernel)
{
	return is_at_least(kernel, "7.3");
}

bool version_has_psp(const struct utsname *kernel)
{
	return is_at_least(kernel, "6.3");
}

bool version_has_ua(const struct utsname *kernel)
{
	return is_at_least(kernel, "6.6");
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/settings.h"

#include "kernel/sysctl.h"
#include "sr/error.h"

const struct sysctls *settings_refresh(struct settings *settings)
{
	const struct sysctls now = {
		.forwarding4 = sysctl_read("ipv4/ip_forward"),
		.forwarding6 = sysctl_read("ipv6/conf/all/forwarding"),
		.rp_filter = sysctl_read("ipv4/conf/all/rp_filter"),
		.platform_labels = sysctl_read("mpls/platform_labels"),
		.vrf_strict_mode = sysctl_read("vrf/strict_mode"),
	};

	/*
	 * Every kernel has ip_forward, so a failure to read it means a lack of descriptors
	 * or memory.
	 */
	if (now.forwarding4 >= 0 && memcmp(&now, &settings->now, sizeof(now)) != 0) {
		settings->now = now;
		if (settings->anchor->ifindex)
			anchor_configure();
		work_schedule(settings->work, WORK_ALL);
	}
	return &settings->now;
}

bool settings_check_mpls(struct settings *settings, struct err *err)
{
	if (settings->now.platform_labels > 0 || settings_refresh(settings)->platform_labels > 0)
		return true;
	if (settings->now.platform_labels < 0)
		return fail(err, ERR_NO_ROUTE,
			    "this kernel has no MPLS routing; load mpls_router and mpls_iptunnel");
	return fail(err, ERR_NO_ROUTE, "net.mpls.platform_labels is 0");
}

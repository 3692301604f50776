/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The namespace-wide sysctls that forwarding depends on. The kernel announces no change
 * of these, so they are polled, and read again before anything is refused because of one.
 */
#ifndef DATAPLANE_RESOURCE_SETTINGS_H
#define DATAPLANE_RESOURCE_SETTINGS_H

#include "dataplane/resource/anchor.h"
#include "dataplane/resource/work.h"

/* A value is -1 if the kernel lacks the setting. */
struct sysctls {
	int forwarding4;
	int forwarding6;
	int rp_filter;
	int platform_labels;
	int vrf_strict_mode;
};

struct settings {
	const struct anchor *anchor;
	struct work_queue *work;
	struct sysctls now;
	bool rules_have_dscp;
};

/* Reads the sysctls again. If one has changed, every object is scheduled for another look. */
const struct sysctls *settings_refresh(struct settings *settings);
/* False, with the reason, if this namespace cannot forward labels. */
bool settings_check_mpls(struct settings *settings, struct err *err);

#endif

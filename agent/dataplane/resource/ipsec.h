/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping the map "ipsec" the same as the kernel's outbound IPsec policies. */
#ifndef DATAPLANE_RESOURCE_IPSEC_H
#define DATAPLANE_RESOURCE_IPSEC_H

#include "dataplane/resource/follower.h"
#include "kernel/programs.h"

struct ipsec {
	struct programs *progs;
	struct follower follower;
	bool has_others; /* policies for forwarded packets that the map does not stand for */
};

bool ipsec_start(struct ipsec *ipsec, struct event_base *base, struct err *err);

#endif

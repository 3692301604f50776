/* SPDX-License-Identifier: GPL-2.0 */
/* The subobjects of ERO and RRO: SR-MPLS (RFC 8664), SRv6 (RFC 9603) and its early draft. */
#ifndef PCEP_ROUTE_H
#define PCEP_ROUTE_H

#include "lib/segment.h"
#include "pcep/wire.h"

enum pcep_route_form {
	PCEP_ROUTE_RFC,
	PCEP_ROUTE_TYPE_5,
	PCEP_ROUTE_EARLY_SRV6,
};

/*
 * Reads an ERO or RRO into @list, with its segments in @segs, which holds
 * MAX_LIST_SEGMENTS. A route that is not Segment Routing has PLANE_OTHER and no segments.
 */
bool pcep_read_route(const struct pcep_object *obj, const struct pcep_dialect *dialect,
		     struct seglist *list, struct segment *segs, enum pcep_route_form *form,
		     struct pcep_fault *fault);
void pcep_put_route(struct wr *wr, enum pcep_class class, const struct pcep_dialect *dialect,
		    const struct seglist *list);

#endif

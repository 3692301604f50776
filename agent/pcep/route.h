/* SPDX-License-Identifier: GPL-2.0 */
/* The subobjects of ERO and RRO: SR-MPLS (RFC 8664), SRv6 (RFC 9603), its early draft, and chains. */
#ifndef PCEP_ROUTE_H
#define PCEP_ROUTE_H

#include "sr/chain.h"
#include "pcep/wire.h"

enum pcep_route_form {
	PCEP_ROUTE_RFC,
	PCEP_ROUTE_TYPE_5,
	PCEP_ROUTE_EARLY_SRV6,
	PCEP_ROUTE_SFC,
};

/*
 * Reads an ERO or RRO into @list, with its segments in @segs, which holds
 * MAX_LIST_SEGMENTS. A route that is not Segment Routing has PLANE_OTHER and no segments.
 */
bool pcep_read_route(const struct pcep_object *obj, const struct pcep_dialect *dialect,
		     struct seglist *list, struct segment *segs, enum pcep_route_form *form,
		     struct pcep_fault *fault);
void pcep_put_route(struct wr *wr, enum pcep_class class, const struct pcep_dialect *dialect,
		    enum pcep_route_form form, const struct seglist *list);

/* Reads the service functions of an IRO. Sets @others if it has other subobjects too. */
bool pcep_read_iro(struct rd iro, const struct codepoints *cp, struct functions *functions,
		   bool *others, struct pcep_fault *fault);
void pcep_put_iro(struct wr *wr, const struct codepoints *cp, const struct functions *functions,
		  bool mandatory);

/* The rest of this file is shared only by route.c and sfc.c. */
#define PCEP_SUBOBJECT_LOOSE 0x80

/* One subobject: the fields of its first four octets, and a cursor over the rest. */
struct pcep_hop {
	bool recorded;
	unsigned int number;
	unsigned int nai_type;
	unsigned int flags;
	struct rd body;
};

bool pcep_next_hop(struct rd *route, struct pcep_hop *hop, uint8_t *first_octet);
bool pcep_hop_inconsistent(const struct pcep_hop *hop, struct pcep_fault *fault);
/* Reads one hop of a chain. Sets @srv6 if the hop's P flag marks the path as SRv6. */
bool pcep_read_sfc_hop(struct pcep_hop *hop, struct segment *seg, bool *srv6,
		       struct pcep_fault *fault);
void pcep_put_sfc_hop(struct wr *wr, uint8_t first_octet, enum plane plane,
		      const struct segment *seg);

#endif

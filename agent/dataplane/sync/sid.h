/* SPDX-License-Identifier: GPL-2.0 */
/* A local SID's kernel objects. */
#ifndef DATAPLANE_SYNC_SID_H
#define DATAPLANE_SYNC_SID_H

#include "dataplane/internal.h"

/* Everything that decides those objects, so that two can be compared whole. */
struct sid_state {
	bool present;
	bool in_kernel; /* a seg6local route, in place of a map entry and a route to the anchor */
	bool vrf;
	enum action action;
	uint32_t table; /* other than main */
	uint32_t nexthop_id; /* of a binding's policy */
	struct srpcc_sid entry;
	struct selector_spec selector;
};

/* seg6local.c */
bool seg6local_can(const struct local_spec *spec, const struct sid_state *state);
void seg6local_put(struct nlmsghdr *msg, const struct local_spec *spec,
		   const struct sid_state *state);

/* selector.c */
/* Tells eBPF whether the map has any, after some were deleted. */
void selectors_announce(struct dataplane *dp);
bool selector_install(struct dataplane *dp, const struct sid *secondary,
		      const struct selector_spec *spec, struct err *err);
void selector_remove(struct dataplane *dp, const struct sid *secondary,
		     const struct selector_spec *spec);

/* table.c: the rules that lead marked packets to a table that is no VRF's. */
bool table_hold(struct dataplane *dp, uint32_t table, struct err *err);
void table_release(struct dataplane *dp, uint32_t table);
void tables_rewrite(struct dataplane *dp);

#endif

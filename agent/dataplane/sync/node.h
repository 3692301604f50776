/* SPDX-License-Identifier: GPL-2.0 */
/* Reconciling the node's settings: the programs' configuration, and the kernel's seg6. */
#ifndef DATAPLANE_SYNC_NODE_H
#define DATAPLANE_SYNC_NODE_H

#include "dataplane/resource/resource.h"

struct node_state {
	enum dataplane_kind kind; /* the data plane that the installed policies were built for */
	struct addr seg6_source; /* the address that we last gave the kernel */
};

/* The caller then reconciles every other object, since any may depend on the node. */
bool sync_node(struct resources *res, struct node_state *state, const struct node *before,
	       struct err *err);
/* A new agent calls these two in place of sync_node(). */
bool sync_node_before_takeover(struct resources *res, struct node_state *state, struct err *err);
bool sync_node_after_takeover(struct resources *res, struct node_state *state, struct err *err);

#endif

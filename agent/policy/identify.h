/* SPDX-License-Identifier: GPL-2.0 */
/* The reverse of resolving: finding the node or the adjacency that a label stands for. */
#ifndef POLICY_IDENTIFY_H
#define POLICY_IDENTIFY_H

#include "policy/srdb.h"

/* Gives an IPv4 NAI to each SR-MPLS segment that has none, if the SR database knows one. */
void identify_labels(const struct model *m, struct segment *segs, uint32_t count);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Standby tables keep this node's own packets away from a backup path that can stand by.
 *
 * A route in the main table would take them, and hide the route that they had. So such a
 * path's routes go in a table for each prefix length, and rules just ahead of the main
 * table's keep the longest match among them all:
 *
 *   iif lo lookup main
 *   lookup main suppress_prefixlength 24     a longer prefix in the main table wins
 *   lookup 998000024
 *   lookup main suppress_prefixlength 16
 *   lookup 998000016
 *
 * A rule cannot suppress a route that rejects, such as an aggregate's black hole. A prefix
 * under one of those has no standby table, and its route stays in the main one.
 */
#ifndef DATAPLANE_RESOURCE_STANDBY_H
#define DATAPLANE_RESOURCE_STANDBY_H

#include "dataplane/resource/hop.h"

#define PREFIX_LENGTHS 129

struct reject_route;

struct standby_family {
	uint32_t routes[PREFIX_LENGTHS]; /* in the table of each length */
	uint32_t tables; /* that have any */
	bool disordered; /* a rule has been added behind those that should follow it */
};

struct standby_tables {
	struct kernel *kernel;
	struct hop_table *hops;
	struct work_queue *work;
	struct standby_family ipv4, ipv6;
	struct reject_route *rejects; /* those of the main table, by prefix */
	bool knows_rejects;
};

/* Returns the standby table for @prefix, or the main table if it can have none. */
uint32_t standby_table_for(struct standby_tables *standby, const struct prefix *prefix);
/* A table's rules exist while it has a route. These do nothing for any other kind of table. */
bool standby_table_get(struct standby_tables *standby, uint32_t family, uint32_t table,
		       struct err *err);
void standby_table_put(struct standby_tables *standby, uint32_t family, uint32_t table);

/* Somebody has added or deleted the route of @msg. */
void standby_note_route(struct standby_tables *standby, const struct nlmsghdr *msg);
/* Has the routes that reject read again when they are next needed, and frees them. */
void standby_forget_rejects(struct standby_tables *standby);
/* Writes all the rules again, for an audit. */
void standby_tables_rewrite(struct standby_tables *standby);

#endif

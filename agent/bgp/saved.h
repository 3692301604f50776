/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What steering by colour keeps across a restart: the rides and the on-demand paths. The routes
 * themselves are not saved. The next agent finds them in the kernel, by the nexthops of their rides.
 */
#ifndef BGP_SAVED_H
#define BGP_SAVED_H

#include "policy/advert.h"
#include "policy/record.h"

/* Both accept a NULL @store. */
void bgp_save_ride(struct store *store, const struct ride *ride, bool exists);
void bgp_save_demand(struct store *store, const struct demand *demand, bool exists);
void bgp_save_all(struct store *store, const struct model *m);

/* The demands come back after the configuration, and the rides after all paths. */
void bgp_restore_demands(struct model *m, const struct store *store);
void bgp_restore_rides(struct model *m, const struct store *store);

#endif

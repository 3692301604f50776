/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Coloured routes from the router's own BGP daemon, by receive-only iBGP sessions.
 *
 * message.c, update.c and prefix_sid.c are the codec, and do no I/O. session.c has the socket
 * and the state machine. learn.c turns each UPDATE into edits of the model, which decides what
 * is steered (policy/coloring.h). saved.c has the records for a restart.
 *
 * bgp.c holds the configured sessions. It decides when stale routes go, and gives the model's
 * reviews and on-demand paths their share of the event loop.
 */
#ifndef BGP_BGP_H
#define BGP_BGP_H

#include "bgp/session.h"
#include "lib/store.h"
#include "policy/colored.h"
#include "policy/direct.h"

#define BGP_DEFAULT_STALE_TIME 120

struct bgp;

struct neighbor_config {
	struct bgp_endpoint endpoint;
	uint32_t stale_time; /* seconds */
	uint32_t limit; /* of its routes */
};

struct bgp_neighbor {
	struct bgp *bgp;
	char *name;
	struct neighbor_config config;
	struct bgp_session session;
	struct feed *feed;
	struct direct direct;
	struct event *stale_timer;
	bool came_back; /* the session has come up since the stale timer was started */
	unsigned int awaited; /* the families whose End-of-RIB is due */
	unsigned int complete; /* the families that have had theirs since the agent started */
	uint64_t sessions, updates, malformed;
	struct bgp_neighbor *prev, *next;
};

struct bgp *bgp_new(struct model *m, struct event_base *base);
/* Ends the sessions. Their routes stay until the model is flushed. */
void bgp_free(struct bgp *bgp);

struct bgp_neighbor *bgp_neighbors(const struct bgp *bgp);
struct bgp_neighbor *bgp_find(const struct bgp *bgp, const char *name);
/* Adds a session, or changes the one of that @name. */
bool bgp_set(struct bgp *bgp, const char *name, const struct neighbor_config *config,
	     struct err *err);
void bgp_delete(struct bgp_neighbor *neighbor);

/* Starts or, with NULL, stops saving to @store. */
void bgp_set_store(struct bgp *bgp, struct store *store);

#endif

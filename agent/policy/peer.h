/* SPDX-License-Identifier: GPL-2.0 */
/* BFD peers: those that the operator names, and the primaries of backup paths. */
#ifndef POLICY_PEER_H
#define POLICY_PEER_H

#include <net/if.h>

#include "policy/model.h"
#include "uapi/bfd.h"

#define MAX_PEERS 1023
#define MIN_BFD_INTERVAL_US 3300
#define DEFAULT_BFD_TIMERS ((struct bfd_timers){ 100000, 100000, 3 })
#define DEFAULT_BFD_LEASE 60

/* A router on a link, or without @dev one that is reached by routing. */
struct neighbor {
	struct addr addr;
	char dev[IF_NAMESIZE];
};

struct bfd_timers {
	uint32_t min_tx_us;
	uint32_t min_rx_us;
	uint32_t multiplier;
};

struct peer_spec {
	struct neighbor key;
	struct addr source; /* optional */
	struct bfd_timers timers;
	uint32_t min_ttl; /* of a multihop session */
	bool shutdown;
};

/* How its packets come and go, as the backend finds it. */
struct peer_route {
	uint32_t slot;
	uint32_t link; /* of a single-hop session; 0 for multihop */
	uint32_t ifindex; /* to send by; 0 if there is no way */
	struct addr nexthop;
	struct addr source;
};

struct peer_status {
	enum bfd_state state;
	enum bfd_state remote_state;
	enum bfd_diag diag;
	enum bfd_diag remote_diag;
	uint32_t discriminator;
	uint32_t remote_discriminator;
	struct bfd_timers remote;
	uint32_t tx_interval_us;
	uint64_t detection_us;
	uint32_t ups;
	uint32_t failures;
	bool failed; /* it was up, and has neither come back nor said AdminDown */
	bool by_module;
};

struct peer {
	struct peer_spec spec;
	bool configured; /* else it lasts while a failover needs it */
	unsigned int users;
	struct peer_route route;
	char *reason; /* why its packets have no way */
	struct peer_status status;
	uint64_t changed_ms;
	void *backend_data;
	UT_hash_handle hh;
};

struct peer *peer_find(const struct model *m, const struct neighbor *key);
/* The configured session with just this key, or else any with its address. */
struct peer *peer_find_by_address(const struct model *m, const struct neighbor *key);
/* Whether the session that peer_find_by_address() finds has failed. */
bool peer_has_lost(const struct model *m, const struct neighbor *key);
/* Adds the operator's peer, or changes the one with the same key. */
bool peer_set(struct model *m, const struct peer_spec *spec, struct err *err);
void peer_delete(struct model *m, struct peer *peer);

/* For a failover: an automatic session with @addr, and letting go of any session. */
struct peer *peer_start(struct model *m, const struct addr *addr, struct err *err);
void peer_put(struct model *m, struct peer *peer);

/* For whatever runs the protocol. */
void peer_set_status(struct model *m, struct peer *peer, const struct peer_status *status);

#endif

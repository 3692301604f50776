/* SPDX-License-Identifier: GPL-2.0 */
/* BFD peers: those that the operator names, and the primaries of backup paths. */
#ifndef POLICY_PEER_H
#define POLICY_PEER_H

#include <net/if.h>

#include "policy/spec.h"
#include "uapi/bfd.h"

#define MAX_PEERS 1023
#define MIN_BFD_INTERVAL_US 3300
#define DEFAULT_BFD_TIMERS ((struct bfd_timers){ 100000, 100000, 3 })
/* An automatic session takes the primary's packets as fast as that offers them, down to 10 ms. */
#define AUTOMATIC_BFD_TIMERS ((struct bfd_timers){ 100000, 10000, 3 })
#define DEFAULT_BFD_LEASE 60
#define DEFAULT_BFD_GRACE 5
/* A peer whose session is not up sends only once a second (RFC 5880 section 6.8.3). */
#define MIN_BFD_GRACE 2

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
	bool no_signal; /* the session takes no part in what signal.h describes */
	struct policy_key
		policy; /* the one policy that it signals for; all if there is no endpoint */
};

/* How a peer's packets come and go. The backend fills this in. */
struct peer_route {
	uint32_t slot;
	uint32_t link; /* of a single-hop session; 0 for multihop */
	uint32_t no_carrier; /* that link has none */
	uint32_t ifindex; /* the device to send by; 0 if there is no way to the peer */
	struct addr nexthop;
	struct addr source;
};

/*
 * Whether a session is up and whether its peer is alive are two questions. A peer whose
 * packets arrive is alive, even if it says Down. Failovers follow @failed and @heard.
 */
struct peer_status {
	enum bfd_state state;
	enum bfd_state remote_state;
	enum bfd_diag diag;
	enum bfd_diag remote_diag;
	enum bfd_diag signal; /* the diagnostic of its last packet if that was a signal, or none */
	uint32_t discriminator;
	uint32_t remote_discriminator;
	struct bfd_timers remote;
	uint32_t tx_interval_us;
	uint64_t detection_us;
	uint32_t ups;
	uint32_t failures; /* the times that the peer has fallen silent or lost its link */
	uint32_t drops; /* the times that it has taken the session down, and stayed alive */
	bool failed; /* it has been silent for longer than it may be */
	bool heard; /* it has not failed, and its last packet was no AdminDown */
	bool shut_down; /* its last packet was an AdminDown */
	bool ever_heard;
	bool discarded; /* some of its packets were invalid */
	bool by_module;
};

struct peer {
	struct peer_spec spec;
	bool configured; /* if not, the session is automatic and lasts while it has users */
	bool lingers; /* it has been deleted, and only listens; see peer_delete() */
	unsigned int users; /* the failovers that follow it */
	struct peer_route route;
	char *reason; /* why its packets have no way */
	enum bfd_diag signal; /* what our packets signal, or none */
	char *signal_cause;
	struct peer_status status;
	uint64_t changed_ms;
	void *backend_data;
	UT_hash_handle hh;
};

/* Returns @diag if it is one of the two signals of RFC 5880 section 6.8.17, and else none. */
static inline enum bfd_diag bfd_signal_of(enum bfd_diag diag)
{
	if (diag == BFD_DIAG_CONCATENATED || diag == BFD_DIAG_REVERSE_CONCATENATED)
		return diag;
	return BFD_DIAG_NONE;
}

struct peer *peer_find(const struct model *m, const struct neighbor *key);
/* Returns the configured session with just this key, or else any with its address. */
struct peer *peer_find_by_address(const struct model *m, const struct neighbor *key);
/* Whether the session that peer_find_by_address() finds has failed. */
bool peer_has_lost(const struct model *m, const struct neighbor *key);
/* Whether @peer, which is no primary or backup of ours, signals that it is on its backup. */
bool peer_needs_backup(const struct peer *peer);
/* Adds the operator's peer, or changes the one with the same key. */
bool peer_set(struct model *m, const struct peer_spec *spec, struct err *err);
/*
 * A source that loses its session with us goes over to its backup, which must be told. So a
 * session that is up lingers unseen, and listens for the source's signal while that comes.
 */
void peer_delete(struct model *m, struct peer *peer);

/* Returns the automatic session with @addr, which is started if need be. */
struct peer *peer_start(struct model *m, const struct addr *addr, struct err *err);
/* A failover lets go of @peer. An automatic session ends with its last user. */
void peer_put(struct model *m, struct peer *peer);

/* oam/ reports what the protocol has found. This may free a peer that lingers. */
void peer_set_status(struct model *m, struct peer *peer, const struct peer_status *status);

#endif

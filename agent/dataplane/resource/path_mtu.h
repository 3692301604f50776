/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Path MTUs, learnt from "packet too big" errors about our outer packets (RFC 2473 section 7).
 *
 * An error is believed only if it quotes the source and the whole SRH of a list that we
 * have, or the two ends of one of our tunnels, and a packet that really was too big. So there
 * is at most one entry for each list and tunnel.
 *
 * A compressed list's header changes on the way, and a service's has a SID more. An error that
 * matches no header counts for each such list that has its source and its active segment.
 */
#ifndef DATAPLANE_RESOURCE_PATH_MTU_H
#define DATAPLANE_RESOURCE_PATH_MTU_H

#include "dataplane/resource/work.h"
#include "lib/addr.h"
#include "lib/err.h"
#include "lib/hash.h"
#include "uapi/maps.h"

#define PATH_MTU_LIFETIME_MS (10 * 60 * 1000ULL) /* RFC 8201 section 4 */

struct path_mtu_watch;

struct path_mtu {
	uint64_t header; /* a digest of what stays the same along the path */
	uint64_t expires_ms;
	uint32_t mtu; /* 0 while none has been learnt */
	unsigned int users;
	struct path_mtu_watch *watch; /* optional */
	UT_hash_handle hh;
};

struct path_mtus {
	struct event_base *base;
	struct work_queue *work;
	struct event *icmp6, *icmp4; /* each is NULL until it is needed */
	struct path_mtu *by_header;
	struct path_mtu_watch *watches;
	uint64_t next_expiry_ms; /* 0 for none */
};

/* Points @ref, which holds a reference or NULL, at the entry for the header of @list. */
bool path_mtu_use(struct path_mtus *mtus, struct path_mtu **ref, const struct srpcc_list *list,
		  struct err *err);
/* Lets @entry learn from errors about any packet from @source to one of the @count @segments. */
bool path_mtu_watch(struct path_mtus *mtus, struct path_mtu *entry, const struct addr *source,
		    const struct prefix *segments, uint32_t count, struct err *err);
/* Like path_mtu_use(), for MPLS in UDP from @src to @dst. */
bool path_mtu_use_tunnel(struct path_mtus *mtus, struct path_mtu **ref, const struct addr *src,
			 const struct addr *dst, struct err *err);
void path_mtu_release(struct path_mtus *mtus, struct path_mtu **ref);
/* Takes an ICMPv6 message. A change schedules WORK_PATH_MTUS, here and in path_mtus_age(). */
void path_mtus_hear(struct path_mtus *mtus, const uint8_t *message, size_t len, uint64_t now_ms);
void path_mtus_age(struct path_mtus *mtus, uint64_t now_ms);
void path_mtus_fini(struct path_mtus *mtus);

#endif

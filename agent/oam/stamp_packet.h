/* SPDX-License-Identifier: GPL-2.0 */
/* STAMP's unauthenticated packets and their TLVs (RFC 8762, RFC 8972, RFC 9503). No I/O. */
#ifndef OAM_STAMP_PACKET_H
#define OAM_STAMP_PACKET_H

#include "lib/cursor.h"
#include "sr/segment.h"

#define STAMP_BASE_LEN 44
/* In a request of ours: where the sender's count of packets goes. */
#define STAMP_COUNTER_AT (STAMP_BASE_LEN + 4)

/* All times are nanoseconds since 1900. */
uint64_t stamp_time(const struct timespec *realtime);

/* @timestamp is written as it is, for eBPF to complete. @node is optional. */
void stamp_put_request(struct wr *wr, uint32_t sequence, uint16_t ssid, uint64_t timestamp,
		       const struct addr *node);

struct stamp_reply {
	uint16_t ssid;
	uint32_t sequence;
	uint32_t sender_sequence;
	uint64_t sent; /* the request, by the sender */
	uint64_t received; /* by the reflector */
	uint64_t answered;
	bool has_counters;
	uint32_t sender_count;
	uint32_t reflector_count;
};

bool stamp_read_reply(struct rd rd, struct stamp_reply *reply);

/* What a reflector knows, and what it learns from the TLVs. */
struct stamp_reflection {
	uint32_t sequence;
	uint64_t timestamp; /* as for a request */
	uint64_t received;
	uint8_t ttl;
	uint32_t count;
	struct addr sender;
	/* Whether it is the node's address, and whether replies can take this binding SID. */
	bool (*accept_node)(struct stamp_reflection *r, const struct addr *addr);
	bool (*accept_binding)(struct stamp_reflection *r, const struct sid *sid);

	bool silent; /* no reply is wanted */
	size_t counter_at; /* where the count of the way back goes, or 0 */
};

/* Turns the request in @packet into its reply. False if it is none. */
bool stamp_reflect(uint8_t *packet, size_t len, struct stamp_reflection *r);

#endif

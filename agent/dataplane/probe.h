/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a probe along one segment list, active or not, and receiving probes from eBPF. */
#ifndef DATAPLANE_PROBE_H
#define DATAPLANE_PROBE_H

#include "dataplane/dataplane.h"
#include "policy/path.h"
#include "uapi/egress.h"

/* The header that goes in front of a probe. If it is all zero, the probe is routed as usual. */
struct probe_route {
	enum plane plane;
	uint32_t counter; /* the key of the list's counter */
	struct addr source; /* of the SRv6 header */
	uint32_t len;
	uint8_t header[SRPCC_MAX_HEADER];
};

struct probe_packet {
	const uint8_t *bytes; /* an IP packet with UDP, as struct srpcc_probe_offsets says */
	size_t len;
	size_t udp_at;
	size_t counter_at; /* where the list's count of packets is to go, or 0 */
	uint32_t flow_label;
};

bool probe_route_of(struct dataplane *dp, const struct path *path, uint32_t list,
		    struct probe_route *route, struct err *err);
/* Returns the address that this node would send from, or AF_UNSPEC if there is none. */
struct addr probe_source_for(struct dataplane *dp, const struct addr *destination);
bool probe_send(struct dataplane *dp, const struct probe_route *route,
		const struct probe_packet *packet, struct err *err);

/* Returns the ring buffer of struct srpcc_probe_news. eBPF passes on replies to @sender_port. */
int probe_listen(struct dataplane *dp, uint16_t sender_port);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* Whole UDP datagrams, for packets that no UDP socket sends. */
#ifndef OAM_DATAGRAM_H
#define OAM_DATAGRAM_H

#include "lib/cursor.h"

#define UDP_HLEN 8
#define DSCP_NETWORK_CONTROL 48

struct datagram {
	struct addr source;
	struct addr destination;
	uint16_t source_port;
	uint16_t destination_port;
	uint8_t dscp;
	const void *payload;
	size_t len;
};

/* From its IPv4 or IPv6 header on, with a hop limit of 255. */
void datagram_put(struct wr *wr, const struct datagram *d);

#endif

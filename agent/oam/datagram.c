// SPDX-License-Identifier: GPL-2.0
#include "oam/datagram.h"

#define IPV4_HLEN 20
#define IPV4_CHECKSUM 10
#define IPV4_DF 0x4000
#define UDP_CHECKSUM 6
#define HOP_LIMIT 255

/* RFC 1071 */
static uint32_t sum_of(const uint8_t *bytes, size_t len)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < len; i++)
		sum += i % 2 ? bytes[i] : bytes[i] << 8;
	return sum;
}

/* Fills in the checksum at @field of what has been written since @start. */
static void put_checksum(struct wr *wr, size_t start, size_t field, uint32_t sum)
{
	sum += sum_of(wr->buf + start, wr->len - start);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	wr_u16_at(wr, start + field, ~sum & 0xffff ?: 0xffff);
}

static void put_ip(struct wr *wr, const struct datagram *d, size_t len)
{
	const bool ipv4 = d->source.family == AF_INET;
	const size_t start = wr->len;

	if (ipv4) {
		wr_u32(wr, 0x45U << 24 | d->dscp << 18 | (IPV4_HLEN + len));
		wr_u32(wr, IPV4_DF);
		wr_u32(wr, (uint32_t)HOP_LIMIT << 24 | IPPROTO_UDP << 16);
	} else {
		wr_u32(wr, 6U << 28 | d->dscp << 22);
		wr_u32(wr, len << 16 | IPPROTO_UDP << 8 | HOP_LIMIT);
	}
	wr_addr(wr, &d->source);
	wr_addr(wr, &d->destination);
	if (ipv4)
		put_checksum(wr, start, IPV4_CHECKSUM, 0);
}

void datagram_put(struct wr *wr, const struct datagram *d)
{
	const size_t len = UDP_HLEN + d->len, size = addr_size(&d->source);
	size_t start;

	put_ip(wr, d, len);
	start = wr->len;
	wr_u16(wr, d->source_port);
	wr_u16(wr, d->destination_port);
	wr_u32(wr, len << 16);
	wr_bytes(wr, d->payload, d->len);
	put_checksum(wr, start, UDP_CHECKSUM,
		     sum_of(d->source.bytes, size) + sum_of(d->destination.bytes, size) +
			     IPPROTO_UDP + len);
}

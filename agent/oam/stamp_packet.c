// SPDX-License-Identifier: GPL-2.0
#include "oam/stamp_packet.h"

#include "lib/log.h"

#define NTP_TO_UNIX 2208988800ULL
#define TAI_TO_UTC 37

/* RFC 4656 section 4.1.2: not known to be synchronised, NTP format, and about a microsecond. */
#define ERROR_ESTIMATE 0x0c01
#define ERROR_FLAG_Z 0x4000
#define SENDER_FIELDS 14 /* sequence number, timestamp and error estimate */

#define FLAG_UNRECOGNIZED 0x80
#define FLAG_MALFORMED 0x40
#define FLAG_INTEGRITY 0x20

enum stamp_tlv {
	TLV_PADDING = 1,
	TLV_DIRECT_MEASUREMENT = 5,
	TLV_DESTINATION_NODE = 9,
	TLV_RETURN_PATH = 10,
};

enum return_sub_tlv {
	RETURN_CONTROL_CODE = 1,
	RETURN_ADDRESS = 2,
	RETURN_LABELS = 3,
	RETURN_SEGMENTS = 4,
};

#define DIRECT_MEASUREMENT_LEN 12
#define CONTROL_SAME_LINK 0x1

struct tlv {
	const uint8_t *start;
	uint8_t flags;
	uint8_t type;
	struct rd value;
};

uint64_t stamp_time(const struct timespec *realtime)
{
	return (realtime->tv_sec + NTP_TO_UNIX) * NSEC_PER_SEC + realtime->tv_nsec;
}

static void wr_u64(struct wr *wr, uint64_t value)
{
	wr_u32(wr, value >> 32);
	wr_u32(wr, value);
}

static void wr_zeros(struct wr *wr, size_t count)
{
	while (count--)
		wr_u8(wr, 0);
}

static void put_time(struct wr *wr, uint64_t ns)
{
	wr_u32(wr, ns / NSEC_PER_SEC);
	wr_u32(wr, (ns % NSEC_PER_SEC << 32) / NSEC_PER_SEC);
}

/* NTP's seconds wrap in 2036; those that read as before 1968 are of the next era. */
static uint64_t to_time(uint64_t seconds, uint64_t fraction, bool ptp)
{
	if (ptp)
		return (seconds + NTP_TO_UNIX - TAI_TO_UTC) * NSEC_PER_SEC + fraction;
	seconds |= seconds >> 31 ? 0 : 1ULL << 32;
	return seconds * NSEC_PER_SEC + ((fraction * NSEC_PER_SEC + (1U << 31)) >> 32);
}

static uint64_t read_time(struct rd *rd, bool ptp)
{
	const uint32_t seconds = rd_u32(rd);

	return to_time(seconds, rd_u32(rd), ptp);
}

static bool next_tlv(struct rd *rd, struct tlv *tlv)
{
	if (!rd->left)
		return false;
	tlv->start = rd->pos;
	tlv->flags = rd_u8(rd);
	tlv->type = rd_u8(rd);
	tlv->value = rd_sub(rd, rd_u16(rd));
	return true;
}

static void begin_tlv(struct wr *wr, enum stamp_tlv type, uint16_t len)
{
	wr_u8(wr, FLAG_UNRECOGNIZED);
	wr_u8(wr, type);
	wr_u16(wr, len);
}

/* RFC 8972 sections 3 and 4.5, RFC 9503 section 3 */
void stamp_put_request(struct wr *wr, uint32_t sequence, uint16_t ssid, uint64_t timestamp,
		       const struct addr *node)
{
	wr_u32(wr, sequence);
	wr_u64(wr, timestamp);
	wr_u16(wr, ERROR_ESTIMATE);
	wr_u16(wr, ssid);
	wr_zeros(wr, STAMP_BASE_LEN - SENDER_FIELDS - sizeof(ssid));
	begin_tlv(wr, TLV_DIRECT_MEASUREMENT, DIRECT_MEASUREMENT_LEN);
	wr_zeros(wr, DIRECT_MEASUREMENT_LEN);
	if (node) {
		begin_tlv(wr, TLV_DESTINATION_NODE, addr_size(node));
		wr_addr(wr, node);
	}
}

/* RFC 8972 section 4 */
static void read_reply_tlvs(struct rd *rd, struct stamp_reply *reply)
{
	struct tlv tlv;

	while (next_tlv(rd, &tlv) && !rd->overrun) {
		if (tlv.flags & FLAG_INTEGRITY)
			reply->has_counters = false;
		if (tlv.flags & (FLAG_INTEGRITY | FLAG_MALFORMED))
			return;
		if (tlv.flags & FLAG_UNRECOGNIZED || tlv.type != TLV_DIRECT_MEASUREMENT ||
		    tlv.value.left != DIRECT_MEASUREMENT_LEN)
			continue;
		reply->has_counters = true;
		reply->sender_count = rd_u32(&tlv.value);
		reply->reflector_count = rd_u32(&tlv.value);
	}
}

bool stamp_read_reply(struct rd rd, struct stamp_reply *reply)
{
	struct rd answered;
	bool ptp;

	*reply = (struct stamp_reply){ .sequence = rd_u32(&rd) };
	answered = rd_sub(&rd, sizeof(uint64_t));
	ptp = rd_u16(&rd) & ERROR_FLAG_Z;
	reply->answered = read_time(&answered, ptp);
	reply->ssid = rd_u16(&rd);
	reply->received = read_time(&rd, ptp);
	reply->sender_sequence = rd_u32(&rd);
	reply->sent = read_time(&rd, false);
	rd_skip(&rd, 8);
	if (rd.overrun)
		return false;
	read_reply_tlvs(&rd, reply);
	return true;
}

static bool read_address(struct rd *value, struct addr *addr)
{
	*addr = rd_addr(value, value->left == sizeof(addr->v4) ? AF_INET : AF_INET6);
	return rd_done(value);
}

/*
 * RFC 9503 section 4.1. A reply goes to no third party, and by no path but a
 * policy of this node's, so that a probe cannot aim packets at others.
 */
static uint8_t take_return(struct tlv *sub, struct stamp_reflection *r)
{
	const size_t size = sub->type == RETURN_LABELS ? 4 : 16;
	struct addr addr;
	struct sid sid;

	switch (sub->type) {
	case RETURN_CONTROL_CODE:
		if (sub->value.left != sizeof(uint32_t))
			return FLAG_MALFORMED;
		r->silent = !(rd_u32(&sub->value) & CONTROL_SAME_LINK);
		return r->silent ? 0 : FLAG_UNRECOGNIZED;
	case RETURN_ADDRESS:
		if (!read_address(&sub->value, &addr))
			return FLAG_MALFORMED;
		return addr_equal(&addr, &r->sender) ? 0 : FLAG_UNRECOGNIZED;
	case RETURN_LABELS:
	case RETURN_SEGMENTS:
		if (!sub->value.left || sub->value.left % size)
			return FLAG_MALFORMED;
		addr = rd_addr(&sub->value, sub->type == RETURN_LABELS ? AF_INET : AF_INET6);
		sid = sub->type == RETURN_LABELS ? sid_from_label(ntohl(addr.v4.s_addr) >> 12) :
						   sid_from_in6(&addr.v6);
		return !sub->value.left && r->accept_binding(r, &sid) ? 0 : FLAG_UNRECOGNIZED;
	default:
		return FLAG_UNRECOGNIZED;
	}
}

static uint8_t take_return_path(uint8_t *packet, struct rd *rd, struct stamp_reflection *r)
{
	uint8_t all = 0;
	struct tlv sub;

	while (!(all & FLAG_MALFORMED) && next_tlv(rd, &sub)) {
		const uint8_t flags = rd->overrun ? FLAG_MALFORMED : take_return(&sub, r);

		packet[sub.start - packet] = flags;
		all |= flags;
	}
	return all;
}

/* Returns the flags that the TLV has in the reply. */
static uint8_t take_tlv(uint8_t *packet, struct tlv *tlv, bool *has_return,
			struct stamp_reflection *r)
{
	const size_t at = tlv->value.pos - packet;
	struct wr wr = wr_over(packet + at, tlv->value.left);
	struct addr addr;

	switch (tlv->type) {
	case TLV_PADDING:
		return 0;
	case TLV_DIRECT_MEASUREMENT:
		if (tlv->value.left != DIRECT_MEASUREMENT_LEN)
			return FLAG_MALFORMED;
		wr.len = sizeof(uint32_t);
		wr_u32(&wr, r->count);
		r->counter_at = at % 2 ? 0 : at + wr.len;
		wr_u32(&wr, 0);
		return 0;
	case TLV_DESTINATION_NODE:
		if (!read_address(&tlv->value, &addr))
			return FLAG_MALFORMED;
		return r->accept_node(r, &addr) ? 0 : FLAG_UNRECOGNIZED;
	case TLV_RETURN_PATH:
		if (*has_return)
			return FLAG_UNRECOGNIZED;
		*has_return = true;
		return take_return_path(packet, &tlv->value, r);
	default:
		return FLAG_UNRECOGNIZED;
	}
}

/* RFC 8762 section 4.3.1, RFC 8972 sections 3 and 4 */
bool stamp_reflect(uint8_t *packet, size_t len, struct stamp_reflection *r)
{
	struct rd rd = rd_over(packet, len);
	struct wr wr = wr_over(packet, len);
	uint8_t sender[SENDER_FIELDS], flags = 0;
	bool has_return = false;
	struct tlv tlv;
	uint16_t ssid;

	rd_bytes(&rd, sender, sizeof(sender));
	ssid = rd_u16(&rd);
	rd_skip(&rd, STAMP_BASE_LEN - sizeof(sender) - sizeof(ssid));
	if (rd.overrun)
		return false;
	wr_u32(&wr, r->sequence);
	wr_u64(&wr, r->timestamp);
	wr_u16(&wr, ERROR_ESTIMATE);
	wr_u16(&wr, ssid);
	put_time(&wr, r->received);
	wr_bytes(&wr, sender, sizeof(sender));
	wr_u16(&wr, 0);
	wr_u32(&wr, (uint32_t)r->ttl << 24);

	while (!(flags & FLAG_MALFORMED) && next_tlv(&rd, &tlv)) {
		flags = rd.overrun ? FLAG_MALFORMED : take_tlv(packet, &tlv, &has_return, r);
		packet[tlv.start - packet] = flags;
	}
	return true;
}

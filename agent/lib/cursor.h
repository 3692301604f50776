/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bounds-checked reading and writing of big-endian fields.
 *
 * A cursor that runs out stays out: reads give zeros, writes are dropped, and
 * the overrun is noted for the caller to test once.
 */
#ifndef LIB_CURSOR_H
#define LIB_CURSOR_H

#include "lib/addr.h"

struct rd {
	const uint8_t *pos;
	size_t left;
	bool overrun;
};

static inline struct rd rd_over(const void *bytes, size_t len)
{
	return (struct rd){ .pos = bytes, .left = len };
}

/* Takes the next @len octets as a cursor of their own, which cannot reach past them. */
static inline struct rd rd_sub(struct rd *rd, size_t len)
{
	struct rd sub = rd_over(rd->pos, len);

	if (rd->overrun || len > rd->left) {
		*rd = (struct rd){ .pos = rd->pos, .overrun = true };
		return *rd;
	}
	rd->pos += len;
	rd->left -= len;
	return sub;
}

static inline void rd_skip(struct rd *rd, size_t len)
{
	rd_sub(rd, len);
}

static inline void rd_bytes(struct rd *rd, void *to, size_t len)
{
	const struct rd from = rd_sub(rd, len);

	if (from.overrun)
		memset(to, 0, len);
	else
		memcpy(to, from.pos, len);
}

static inline uint8_t rd_u8(struct rd *rd)
{
	uint8_t value;

	rd_bytes(rd, &value, sizeof(value));
	return value;
}

static inline uint16_t rd_u16(struct rd *rd)
{
	uint16_t value;

	rd_bytes(rd, &value, sizeof(value));
	return ntohs(value);
}

static inline uint32_t rd_u32(struct rd *rd)
{
	uint32_t value;

	rd_bytes(rd, &value, sizeof(value));
	return ntohl(value);
}

static inline uint64_t rd_u64(struct rd *rd)
{
	const uint64_t high = rd_u32(rd);

	return high << 32 | rd_u32(rd);
}

static inline float rd_float(struct rd *rd)
{
	const uint32_t bits = rd_u32(rd);
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

static inline struct addr rd_addr(struct rd *rd, uint32_t family)
{
	struct addr addr = { .family = family };

	rd_bytes(rd, addr.bytes, family_size(family));
	return addr;
}

/* Whether the reads consumed the input exactly, with no overrun and nothing left. */
static inline bool rd_done(const struct rd *rd)
{
	return !rd->overrun && !rd->left;
}

struct wr {
	uint8_t *buf;
	size_t size;
	size_t len;
	bool overrun;
};

static inline struct wr wr_over(void *buf, size_t size)
{
	return (struct wr){ .buf = buf, .size = size };
}

static inline void wr_bytes(struct wr *wr, const void *from, size_t len)
{
	if (len > wr->size - wr->len)
		wr->overrun = true;
	if (wr->overrun)
		return;
	memcpy(wr->buf + wr->len, from, len);
	wr->len += len;
}

static inline void wr_u8(struct wr *wr, uint8_t value)
{
	wr_bytes(wr, &value, sizeof(value));
}

static inline void wr_u16(struct wr *wr, uint16_t value)
{
	value = htons(value);
	wr_bytes(wr, &value, sizeof(value));
}

static inline void wr_u32(struct wr *wr, uint32_t value)
{
	value = htonl(value);
	wr_bytes(wr, &value, sizeof(value));
}

static inline void wr_float(struct wr *wr, float value)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof(bits));
	wr_u32(wr, bits);
}

static inline void wr_addr(struct wr *wr, const struct addr *addr)
{
	wr_bytes(wr, addr->bytes, addr_size(addr));
}

/* Pads with zeros to a multiple of four octets. */
static inline void wr_pad(struct wr *wr)
{
	while (wr->len % 4 && !wr->overrun)
		wr_u8(wr, 0);
}

/* Fills in a field written earlier, such as a length. */
static inline void wr_u16_at(struct wr *wr, size_t at, size_t value)
{
	if (value > UINT16_MAX)
		wr->overrun = true;
	if (wr->overrun)
		return;
	wr->buf[at] = value >> 8;
	wr->buf[at + 1] = value;
}

#endif

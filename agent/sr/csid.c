// SPDX-License-Identifier: GPL-2.0
#include "sr/csid.h"

static bool bit_at(const struct in6_addr *addr, uint32_t bit)
{
	return addr->s6_addr[bit / 8] & 0x80 >> bit % 8;
}

/* Returns the number of bits up to the last that is set. */
static uint32_t significant_bits(const struct in6_addr *addr)
{
	for (uint32_t word = 4; word--;)
		if (addr->s6_addr32[word])
			return 32 * word + 32 - __builtin_ctz(ntohl(addr->s6_addr32[word]));
	return 0;
}

static struct prefix prefix_of(const struct in6_addr *addr, uint32_t len)
{
	return prefix_make(addr_make(AF_INET6, addr), len);
}

static uint32_t csid_end(const struct sid_structure *bits)
{
	return bits->block + bits->node + bits->function;
}

/* The structure must be valid (section 6.1), the argument zero, and the CSID not. */
bool csid_is_compressible(const struct known_sid *sid)
{
	const struct sid_structure *bits = &sid->structure;

	return bits->block && csid_end(bits) + bits->argument == SID_BITS &&
	       significant_bits(&sid->addr) > bits->block &&
	       significant_bits(&sid->addr) <= csid_end(bits) &&
	       behavior_has_next_csid(sid->behavior);
}

struct prefix csid_prefix(const struct known_sid *sid)
{
	return prefix_of(&sid->addr,
			 csid_is_compressible(sid) ? csid_end(&sid->structure) : SID_BITS);
}

struct prefix csid_locator(const struct known_sid *sid)
{
	const struct sid_structure *bits = &sid->structure;

	return prefix_of(&sid->addr, bits->node ? bits->block + bits->node : SID_BITS);
}

/* Whether @sid has the block of the last entry, and its bits up to @end fit after the last CSID. */
static bool fits(const struct wire_list *list, const struct in6_addr *sid, uint32_t end)
{
	const struct addr addr = addr_make(AF_INET6, sid);
	struct prefix block;

	if (!list->block || end <= list->block || list->used + end - list->block > SID_BITS)
		return false;
	block = prefix_of(&list->entries[list->count - 1], list->block);
	return prefix_covers(&block, &addr);
}

static void copy_into_last(struct wire_list *list, const struct in6_addr *sid, uint32_t end)
{
	struct in6_addr *container = &list->entries[list->count - 1];

	for (uint32_t bit = list->block; bit < end; bit++, list->used++)
		if (bit_at(sid, bit))
			container->s6_addr[list->used / 8] |= 0x80 >> list->used % 8;
}

static void add_entry(struct wire_list *list, const struct in6_addr *sid)
{
	list->pops_srh = list->ends_with_psp;
	list->entries[list->count++] = *sid;
}

/*
 * Returns the end of the bits of @sid that a container must hold, or 0 if none may: lines S03
 * and S12. A NEXT-CSID SID whose structure is not valid counts as having none (section 6.1).
 */
static uint32_t packed_end(const struct known_sid *sid)
{
	const struct sid_structure *bits = &sid->structure;
	const uint32_t end = csid_end(bits) + bits->argument;

	if (csid_is_compressible(sid))
		return csid_end(bits);
	if (behavior_has_next_csid(sid->behavior) || significant_bits(&sid->addr) > end ||
	    significant_bits(&sid->addr) <= bits->block)
		return 0;
	return end;
}

void csid_pack(const struct known_sid *sids, uint32_t count, bool compress, struct wire_list *out)
{
	memset(out, 0, offsetof(struct wire_list, entries));
	out->begins_compressed = compress && count && csid_is_compressible(sids);
	for (const struct known_sid *sid = sids; sid < sids + count; sid++) {
		if (out->block && sid->structure.block == out->block &&
		    fits(out, &sid->addr, packed_end(sid))) {
			copy_into_last(out, &sid->addr, packed_end(sid));
		} else {
			add_entry(out, &sid->addr);
			out->used = csid_end(&sid->structure);
		}
		out->block = compress && csid_is_compressible(sid) ? sid->structure.block : 0;
		out->ends_with_psp = behavior_has_psp(sid->behavior);
	}
}

bool csid_has_room(const struct wire_list *list, const struct in6_addr *sid)
{
	return fits(list, sid, significant_bits(sid));
}

void csid_append(struct wire_list *list, const struct in6_addr *sid)
{
	if (csid_has_room(list, sid))
		copy_into_last(list, sid, significant_bits(sid));
	else
		add_entry(list, sid);
	list->block = 0;
	list->ends_with_psp = false;
}

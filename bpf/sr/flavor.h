/* SPDX-License-Identifier: GPL-2.0 */
/* The flavours: NEXT-CSID (RFC 9800 section 4.1), and PSP, USP and USD (RFC 8986 section 4.16). */
#ifndef BPF_SR_FLAVOR_H
#define BPF_SR_FLAVOR_H

#include "bpf/lib/wide.h"
#include "bpf/sr/outer.h"

#define ADDRESS_BITS 128
#define MAX_OWN_SIDS 8 /* that one packet visits in a row */
#define MAX_WORDS_BEFORE_SRH 64

/* For one packet: its argument begins with 16 zeros, as in an address from the locator. */
#define FLAVOR_ODD_ARGUMENT 0x80

static __noinline const struct srpcc_prefix_sid *find_prefix_sid(const struct srpcc_addr *addr)
{
	const struct srpcc_prefix_key key = { ADDRESS_BITS, *addr };

	return bpf_map_lookup_elem(&prefix_sids, &key);
}

/* Returns the SID on this node that @addr is, whoever serves it, or NULL. */
static __always_inline const struct srpcc_sid *find_any_sid(const struct srpcc_addr *addr)
{
	const struct srpcc_sid *plain = find_sid(addr);
	const struct srpcc_prefix_sid *entry;

	if (plain || marks_of(addr->word[0]) <= SRPCC_MARK_SID)
		return plain;
	entry = find_prefix_sid(addr);
	return entry ? &entry->sid : NULL;
}

static __always_inline bool is_the_kernels(const struct srpcc_sid *sid)
{
	return sid->action == SRPCC_END_KERNEL || sid->action == SRPCC_END_FOREIGN;
}

/* Whether @addr is a SID of this agent's, of any kind. */
static __always_inline bool is_own_sid(const struct srpcc_addr *addr)
{
	const struct srpcc_sid *sid = find_any_sid(addr);

	return sid && sid->action != SRPCC_END_FOREIGN;
}

/* While a container has more to go, no other flavour applies. After that, NEXT-CSID does not. */
static __always_inline __u8 flavors_for(const struct srpcc_addr *dst, struct srpcc_shape shape)
{
	struct wide argument;

	if (!(shape.flavors & SRPCC_NEXT_CSID))
		return shape.flavors;
	argument = wide_left(wide_of(dst), shape.len);
	if (!(argument.high | argument.low))
		return shape.flavors & ~SRPCC_NEXT_CSID;
	return argument.high >> 48 ? SRPCC_NEXT_CSID : SRPCC_NEXT_CSID | FLAVOR_ODD_ARGUMENT;
}

/* Returns the SID that the packet is addressed to, or NULL. It sets @o->shape. */
static __always_inline const struct srpcc_sid *find_destination(struct outer *o)
{
	const struct srpcc_sid *plain = find_sid(outer_dst(o));
	const struct srpcc_prefix_sid *entry;

	if (plain || !(marks_of(outer_dst(o)->word[0]) & SRPCC_MARK_PREFIX_SID))
		return plain;
	entry = find_prefix_sid(outer_dst(o));
	if (!entry)
		return NULL;
	o->shape = entry->shape;
	o->shape.flavors = flavors_for(outer_dst(o), o->shape);
	return &entry->sid;
}

static __always_inline bool shifts(const struct outer *o)
{
	return o->shape.flavors & SRPCC_NEXT_CSID;
}

/* Lines N05 and N06: the argument moves up to the block. @next may be @dst. */
__noinline int FOR_HOOK(shift_csids)(const struct srpcc_addr *dst, __u32 block, __u32 len,
				     struct srpcc_addr *next)
{
	struct wide head, rest;

	if (!dst || !next)
		return false;
	head = wide_first(wide_of(dst), block);
	rest = wide_right(wide_left(wide_of(dst), len), block);
	*next = wide_to_addr((struct wide){ head.high | rest.high, head.low | rest.low });
	return true;
}

__noinline int FOR_HOOK(count_prefix_sid)(const struct outer *o, const struct srpcc_counter *amount)
{
	struct srpcc_addr sid;

	if (!o || !amount)
		return false;
	sid = wide_to_addr(wide_first(wide_of(outer_dst(o)), o->shape.len));
	return count(&sid_counters, &sid, amount);
}

static __always_inline void count_sid(const struct outer *o, const struct flow *flow)
{
	if (o->shape.len)
		FOR_HOOK(count_prefix_sid)(o, &flow->amount);
	else
		count(&sid_counters, outer_dst(o), &flow->amount);
}

static __always_inline __u32 srh_len(const struct outer *o)
{
	return (o->srh.hdrlen + 1) * 8;
}

/* Behind a great many options, the SRH stays. */
static __always_inline bool can_pop_srh(const struct outer *o)
{
	return o->srh_off <= ETH_HLEN + MAX_WORDS_BEFORE_SRH * sizeof(__u64);
}

static __always_inline bool pops_penultimate(const struct outer *o)
{
	return o->shape.flavors & SRPCC_PSP && o->srh.segments_left == 1 && can_pop_srh(o);
}

/* Whether the packet goes on to a next segment, and is not decapsulated. */
static __always_inline bool goes_on(const struct outer *o, enum srpcc_action action)
{
	if (action != SRPCC_END && action != SRPCC_END_X)
		return action == SRPCC_END_B6_ENCAPS;
	return !(o->shape.flavors & SRPCC_USD) || o->srh.segments_left;
}

/* Returns the offset of the field that names the SRH as the next header. */
static __always_inline __u32 field_before_srh(const struct packet *p, const struct outer *o)
{
	__u32 field = ETH_HLEN + __builtin_offsetof(struct ipv6hdr, nexthdr);
	struct chain c = { ETH_HLEN + sizeof(o->ip6) };

	for (int i = 0; i < MAX_HEADER_CHAIN && c.off < o->srh_off; i++) {
		field = c.off;
		skip_extension(p, &c);
	}
	return field;
}

/* Removes the SRH, by moving the headers before it over it. */
__noinline int FOR_HOOK(pop_srh)(context_t *ctx, const struct outer *o)
{
	struct packet p = { .ctx = ctx };
	__u8 link[ETH_HLEN] __attribute__((aligned(8)));
	__be16 payload_len;
	__u32 off, len;
	__u64 word;

	if (!o || !packet_load(&p, 0, link, sizeof(link)))
		return false;
	len = srh_len(o);
	payload_len = o->ip6.payload_len ? bpf_htons(bpf_ntohs(o->ip6.payload_len) - len) : 0;
	if (!packet_edit(&p, field_before_srh(&p, o), &o->srh.nexthdr, 1) ||
	    !packet_edit(&p, ETH_HLEN + __builtin_offsetof(struct ipv6hdr, payload_len),
			 &payload_len, sizeof(payload_len)))
		return false;
	off = o->srh_off;
	for (int i = 0; i < MAX_WORDS_BEFORE_SRH && unbounded(off) > ETH_HLEN; i++) {
		off -= sizeof(word);
		if (!packet_load(&p, off, &word, sizeof(word)) ||
		    !packet_edit(&p, off + len, &word, sizeof(word)))
			return false;
	}
	return !packet_push(&p, -(__s32)len) && packet_store(&p, 0, link, sizeof(link));
}

#endif

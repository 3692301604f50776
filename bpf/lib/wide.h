/* SPDX-License-Identifier: GPL-2.0 */
/* An IPv6 address as a number of 128 bits. */
#ifndef BPF_LIB_WIDE_H
#define BPF_LIB_WIDE_H

#include "bpf/lib/packet.h"

struct wide {
	__u64 high, low;
};

static __always_inline __u64 join_words(const __be32 *word)
{
	return (__u64)bpf_ntohl(word[0]) << 32 | bpf_ntohl(word[1]);
}

static __always_inline struct wide wide_of(const struct srpcc_addr *addr)
{
	return (struct wide){ join_words(addr->word), join_words(addr->word + 2) };
}

static __always_inline struct srpcc_addr wide_to_addr(struct wide w)
{
	return (struct srpcc_addr){ { bpf_htonl(w.high >> 32), bpf_htonl(w.high),
				      bpf_htonl(w.low >> 32), bpf_htonl(w.low) } };
}

/* In these, @bits is from 1 to 127. */
static __always_inline struct wide wide_left(struct wide w, __u32 bits)
{
	if (bits >= 64)
		return (struct wide){ w.low << (bits - 64), 0 };
	return (struct wide){ w.high << bits | w.low >> (64 - bits), w.low << bits };
}

static __always_inline struct wide wide_right(struct wide w, __u32 bits)
{
	if (bits >= 64)
		return (struct wide){ 0, w.high >> (bits - 64) };
	return (struct wide){ w.high >> bits, w.low >> bits | w.high << (64 - bits) };
}

/* Returns the first @bits of @w, and then zeros. */
static __always_inline struct wide wide_first(struct wide w, __u32 bits)
{
	if (bits > 64)
		return (struct wide){ w.high, w.low & ~0ULL << (128 - bits) };
	return (struct wide){ w.high & ~0ULL << (64 - bits), 0 };
}

#endif

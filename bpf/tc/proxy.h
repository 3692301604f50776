/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory of a dynamic proxy. A packet that comes back from a function must get the header
 * of the path that it came by, or it could go round the rest of its chain.
 *
 * While one path has the function to itself, everything that comes back is that path's.
 * Otherwise a packet is known by its fingerprint or, if the function has cut it anew, by its
 * flow. What neither tells is dropped. All the tables are bounded, and forget the oldest.
 */
#ifndef BPF_TC_PROXY_H
#define BPF_TC_PROXY_H

#include "bpf/lib/parse.h"

#define PATH_MASK ((1ULL << 8 * ETH_ALEN) - 1)
#define NO_PATH 0
#define PATH_ENDS_HERE 1 /* no header is left to put back */
#define LATEST_PATH 2 /* an earlier release has taken the header off */
#define FIRST_DIGEST 3
#define SAMPLE_LEN 40

/* What tells one packet from another, in spite of what a router does to it. */
struct packet_keys {
	__u64 flow;
	__u64 fingerprint;
	__u8 tclass;
};

static __always_inline __u64 mix(__u64 digest, __u64 word)
{
	digest = (digest ^ word) * 0x9e3779b97f4a7c15ULL;
	return digest ^ digest >> 29;
}

static __always_inline __u64 cache_index(__u32 generation)
{
	return bounded_index(generation, SRPCC_CACHE_HEADERS);
}

/*
 * Copies the scratch header to where "function show" finds the latest. If another CPU is
 * writing, the next change will do it.
 */
static __always_inline void cache_learn(struct srpcc_function *f, const struct srpcc_list *seen)
{
	__u32 generation;

	if (__sync_lock_test_and_set(&f->cache.writing, 1))
		return;
	generation = *(volatile __u32 *)&f->cache.generation + 1 ?: 1;
	f->cache.headers[cache_index(generation)] = *seen;
	__sync_lock_test_and_set(&f->cache.generation, generation);
	__sync_lock_test_and_set(&f->cache.writing, 0);
}

/* Hashes what follows the IP header. Checksums may be finished on the way, and TCP is cut anew. */
static __always_inline void hash_payload(const struct packet *p, const struct chain *c, __u32 len,
					 struct packet_keys *keys)
{
	__u16 sample[SAMPLE_LEN / 2] __attribute__((aligned(8))) = {};
	const __u64 *words = (const __u64 *)sample;

	packet_load(p, c->off, sample, bounded_len(len, 1, SAMPLE_LEN));
	keys->flow = mix(keys->flow, c->proto);
	if (has_ports(c->proto))
		keys->flow = mix(keys->flow, (__u32)words[0]);
	if (c->proto == IPPROTO_TCP) {
		/* The sequence and acknowledgement numbers. */
		keys->fingerprint = mix(mix(keys->flow, words[0]), (__u32)words[1]);
		return;
	}
	if (c->proto == IPPROTO_UDP)
		sample[3] = 0;
	if (c->proto == IPPROTO_SCTP)
		sample[4] = sample[5] = 0;
	keys->fingerprint = mix(mix(keys->fingerprint, keys->flow), len);
	for (int i = 0; i < SAMPLE_LEN / 8; i++)
		keys->fingerprint = mix(keys->fingerprint, words[i]);
}

/* Reads the keys of the IP packet at @off, on its way to or from function @slot. */
__noinline int read_keys(struct __sk_buff *skb, __u32 slot, __u32 off, struct packet_keys *keys)
{
	const struct packet p = { .ctx = skb };
	union {
		struct iphdr ip;
		struct ipv6hdr ip6;
	} h = {};
	struct chain c;
	__u32 end;

	if (!keys || !packet_load(&p, off, &h.ip, sizeof(h.ip)))
		return false;
	*keys = (struct packet_keys){ mix(config.hash_seed, slot) };
	if (h.ip.version == 4) {
		keys->flow = mix(keys->flow, (__u64)h.ip.saddr << 32 | h.ip.daddr);
		keys->fingerprint = (__u32)h.ip.id << 16 | h.ip.frag_off;
		keys->tclass = h.ip.tos;
		c = (struct chain){ off + h.ip.ihl * 4, h.ip.protocol };
		if (h.ip.frag_off & bpf_htons(IP_MF | IP_OFFSET))
			c.proto = IPPROTO_FRAGMENT;
		end = off + bpf_ntohs(h.ip.tot_len);
	} else if (packet_load(&p, off, &h.ip6, sizeof(h.ip6))) {
		for (int i = 0; i < 4; i++)
			keys->flow = mix(keys->flow, (__u64)h.ip6.saddr.s6_addr32[i] << 32 |
							     h.ip6.daddr.s6_addr32[i]);
		keys->tclass = ipv6_tclass(&h.ip6);
		c = (struct chain){ off + sizeof(h.ip6), h.ip6.nexthdr };
		end = c.off + bpf_ntohs(h.ip6.payload_len);
		skip_extensions(&p, &c, false);
	} else {
		return false;
	}
	hash_payload(&p, &c, (end > c.off ? end : packet_len(&p)) - c.off, keys);
	return true;
}

/* Returns the digest of the scratch header, which it keeps under that. */
__noinline __u64 keep_path(void)
{
	struct srpcc_list *seen = scratch_header();
	struct srpcc_proxy_path *value = (void *)seen;
	__u64 path;

	if (!seen || !seen->len)
		return PATH_ENDS_HERE;
	path = mix(config.hash_seed, seen->len);
	for (__u32 i = 0; i < SRPCC_MAX_HEADER / 4 && i < seen->len / 4; i++)
		path = mix(path, ((const __u32 *)seen->header)[i]);
	path &= PATH_MASK;
	if (path < FIRST_DIGEST)
		path = FIRST_DIGEST;
	value->path = path;
	if (!bpf_map_lookup_elem(&proxy_paths, &path))
		bpf_map_update_elem(&proxy_paths, &path, value, BPF_NOEXIST);
	return path;
}

/*
 * Notes a packet of @path. A function is shared as soon as a second path uses it. A flow that
 * changes its path has only moved, and is shared if it soon goes back.
 */
static __always_inline void note_use(struct srpcc_proxy_use *use, __u64 path, bool is_flow,
				     __u64 now)
{
	if (use->path != path) {
		const __u64 until = use->path == NO_PATH ? 0 : use->used_ns + SRPCC_PROXY_HOLD_NS;

		if (!is_flow || (use->earlier == path && use->earlier_until_ns > now))
			use->shared_until_ns = until;
		use->earlier = use->path;
		use->earlier_until_ns = until;
		barrier();
		use->path = path;
	}
	use->used_ns = now;
}

static __always_inline struct srpcc_proxy_packet *entry_for(const struct packet_keys *keys)
{
	const __u32 key = keys->fingerprint % SRPCC_PROXY_PACKETS;

	return bpf_map_lookup_elem(&proxy_packets, &key);
}

static __always_inline void note_packet(const struct packet_keys *keys, __u64 path, __u64 now)
{
	struct srpcc_proxy_packet *e = entry_for(keys);

	if (!e)
		return;
	bpf_spin_lock(&e->lock);
	if (e->fingerprint != keys->fingerprint || e->sent_ns + SRPCC_PROXY_HOLD_NS < now)
		e->away[0] = e->away[1] = e->crowded = 0;
	e->fingerprint = keys->fingerprint;
	e->sent_ns = now;
	if (e->away[1] && e->path[1] == path) {
		e->away[1]++;
	} else if (!e->away[0] || e->path[0] == path) {
		e->path[0] = path;
		e->tclass[0] = keys->tclass;
		e->away[0]++;
	} else if (!e->away[1]) {
		e->path[1] = path;
		e->tclass[1] = keys->tclass;
		e->away[1] = 1;
	} else {
		e->crowded = true;
	}
	bpf_spin_unlock(&e->lock);
}

/* Remembers that the IP packet at @off, which goes to function @slot, came with the scratch header. */
__noinline int proxy_remember(struct __sk_buff *skb, __u32 slot, __u32 off)
{
	struct srpcc_proxy_function *function = bpf_map_lookup_elem(&proxies, &slot);
	struct srpcc_function *f = bpf_map_lookup_elem(&functions, &slot);
	const struct srpcc_list *seen = scratch_header();
	const __u64 now = bpf_ktime_get_coarse_ns(), path = keep_path();
	struct srpcc_proxy_use *flow;
	struct packet_keys keys = {};

	if (!function || !f || !seen)
		return false;
	/* A static proxy needs no memory, but the operator is told if paths take turns at it. */
	if (f->proxy == SRPCC_PROXY_STATIC) {
		note_use(&function->use, path, true, now);
		return true;
	}
	if (!read_keys(skb, slot, off, &keys))
		return false;
	if (function->use.path != path || !f->cache.generation)
		cache_learn(f, seen);
	note_use(&function->use, path, false, now);
	note_packet(&keys, path, now);
	flow = bpf_map_lookup_elem(&proxy_flows, &keys.flow);
	if (flow)
		note_use(flow, path, true, now);
	else
		bpf_map_update_elem(&proxy_flows, &keys.flow,
				    &(struct srpcc_proxy_use){ path, .used_ns = now }, BPF_ANY);
	return true;
}

/*
 * Of packets that are the same in all else, either may stand for the other. If their traffic
 * classes differ, that must tell. Returns false if the table knows no such packet.
 */
static __always_inline bool recall_packet(const struct packet_keys *keys, __u64 *path)
{
	struct srpcc_proxy_packet *e = entry_for(keys);
	bool known, first, second;

	if (!e)
		return false;
	bpf_spin_lock(&e->lock);
	known = e->fingerprint == keys->fingerprint && (e->away[0] || e->away[1]);
	first = known && e->away[0] && !e->crowded;
	second = known && e->away[1] && !e->crowded;
	if (first && second && e->tclass[0] != e->tclass[1]) {
		first = e->tclass[0] == keys->tclass;
		second = e->tclass[1] == keys->tclass;
	}
	*path = NO_PATH;
	if (first) {
		e->away[0]--;
		*path = e->path[0];
	} else if (second) {
		e->away[1]--;
		*path = e->path[1];
	}
	bpf_spin_unlock(&e->lock);
	return known;
}

/* Returns the path by which the packet went to function @slot, or NO_PATH. */
__noinline __u64 proxy_recall(struct __sk_buff *skb, __u32 slot)
{
	const struct srpcc_proxy_function *function = bpf_map_lookup_elem(&proxies, &slot);
	const __u64 now = bpf_ktime_get_coarse_ns();
	const struct srpcc_proxy_use *flow;
	struct packet_keys keys = {};
	__u64 path = NO_PATH;

	if (!function || !read_keys(skb, slot, ETH_HLEN, &keys))
		return NO_PATH;
	if (recall_packet(&keys, &path))
		return path;
	path = *(const volatile __u64 *)&function->use.path;
	if (*(const volatile __u64 *)&function->use.shared_until_ns < now)
		return path ?: LATEST_PATH;
	flow = bpf_map_lookup_elem(&proxy_flows, &keys.flow);
	if (!flow || flow->used_ns + SRPCC_PROXY_HOLD_NS < now)
		return NO_PATH;
	path = *(const volatile __u64 *)&flow->path;
	return *(const volatile __u64 *)&flow->shared_until_ns < now ? path : NO_PATH;
}

/* The path travels to the anchor as the frame's source address, which segmentation keeps. */
static __always_inline bool proxy_write_path(struct packet *p, __u64 path)
{
	const __be64 octets = bpf_cpu_to_be64(path << 16);

	return packet_store(p, ETH_ALEN, &octets, ETH_ALEN);
}

/* Copies the header of the frame's path into the scratch one. False if that is forgotten. */
__noinline int proxy_load_header(struct __sk_buff *skb, __u32 slot)
{
	const struct srpcc_function *f = bpf_map_lookup_elem(&functions, &slot);
	struct srpcc_list *copy = scratch_header();
	const struct packet p = { .ctx = skb };
	const struct srpcc_proxy_path *kept;
	__be64 octets = 0;
	__u64 path;

	if (!f || !copy || !packet_load(&p, ETH_ALEN, &octets, ETH_ALEN))
		return false;
	path = bpf_be64_to_cpu(octets) >> 16;
	if (path == LATEST_PATH) {
		*copy = f->cache.headers[cache_index(f->cache.generation)];
		return f->cache.generation;
	}
	kept = bpf_map_lookup_elem(&proxy_paths, &path);
	if (!kept)
		return false;
	*(struct srpcc_proxy_path *)copy = *kept;
	copy->bound = copy->counter = 0;
	/* The entry may have gone to another path meanwhile. */
	barrier();
	return *(const volatile __u64 *)&kept->path == path;
}

#endif

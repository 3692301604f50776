/* SPDX-License-Identifier: GPL-2.0 */
/* The maps, and counting. */
#ifndef BPF_LIB_MAPS_H
#define BPF_LIB_MAPS_H

#include <stdbool.h>
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

#include "bpf/lib/bounds.h"
#include "uapi/egress.h"
#include "uapi/failover.h"
#include "uapi/fragment.h"
#include "uapi/function.h"
#include "uapi/maps.h"
#include "uapi/prefix_sid.h"
#include "uapi/proxy.h"
#include "uapi/service.h"
#include "uapi/tunnel.h"

/* The maps are defined with the tc programs, and XDP refers to them. */
#ifdef SRPCC_XDP
#define SHARED extern
#else
#define SHARED
#endif

#define SRPCC_MAP(name, kind, key_type, value_type, entries, flags) \
	SHARED struct {                                             \
		__uint(type, BPF_MAP_TYPE_##kind);                  \
		__type(key, key_type);                              \
		__type(value, value_type);                          \
		__uint(max_entries, entries);                       \
		__uint(map_flags, flags);                           \
	} name SEC(".maps")

SRPCC_MAP(policies, ARRAY, __u32, struct srpcc_policy, SRPCC_MAX_POLICIES, BPF_F_MMAPABLE);
SRPCC_MAP(lists, HASH, __u32, struct srpcc_list, SRPCC_MAX_LISTS, BPF_F_NO_PREALLOC);
SRPCC_MAP(counters, PERCPU_HASH, __u32, struct srpcc_counter, SRPCC_MAX_POLICIES + SRPCC_MAX_LISTS,
	  BPF_F_NO_PREALLOC);
SRPCC_MAP(services, HASH, __u32, struct srpcc_service, SRPCC_MAX_SERVICES, BPF_F_NO_PREALLOC);
SRPCC_MAP(stems, HASH, __u32, struct srpcc_stems, SRPCC_MAX_STEMS, BPF_F_NO_PREALLOC);
SRPCC_MAP(sids, HASH, struct srpcc_addr, struct srpcc_sid, SRPCC_MAX_SIDS, BPF_F_NO_PREALLOC);
SRPCC_MAP(prefix_sids, LPM_TRIE, struct srpcc_prefix_key, struct srpcc_prefix_sid,
	  SRPCC_MAX_PREFIX_SIDS, BPF_F_NO_PREALLOC);
SRPCC_MAP(sid_counters, PERCPU_HASH, struct srpcc_addr, struct srpcc_counter, SRPCC_MAX_SIDS / 8,
	  BPF_F_NO_PREALLOC);
SRPCC_MAP(psids, PERCPU_HASH, struct srpcc_addr, struct srpcc_counter, SRPCC_MAX_SIDS,
	  BPF_F_NO_PREALLOC);
SRPCC_MAP(senders, HASH, struct srpcc_addr, struct srpcc_sender, SRPCC_MAX_LISTS / 4,
	  BPF_F_NO_PREALLOC);
SRPCC_MAP(events, PERCPU_ARRAY, __u32, __u64, SRPCC_EVENT_SLOTS, 0);
SRPCC_MAP(icmp_credit, PERCPU_ARRAY, __u32, __u64, 1, 0);
SRPCC_MAP(peers, ARRAY, __u32, struct srpcc_peer, SRPCC_MAX_PEERS, BPF_F_MMAPABLE);
SRPCC_MAP(liveness, ARRAY, __u32, struct srpcc_liveness, SRPCC_MAX_PEERS, BPF_F_MMAPABLE);
SRPCC_MAP(peer_slots, HASH, struct srpcc_peer_key, __u32, SRPCC_MAX_PEERS, BPF_F_NO_PREALLOC);
SRPCC_MAP(failovers, ARRAY, __u32, struct srpcc_failover, SRPCC_MAX_FAILOVERS, BPF_F_MMAPABLE);
SRPCC_MAP(selectors, HASH, struct srpcc_addr, struct srpcc_selector, SRPCC_MAX_SELECTORS,
	  BPF_F_NO_PREALLOC);
SRPCC_MAP(secondaries, HASH, struct srpcc_addr, struct srpcc_addr, SRPCC_MAX_SELECTORS,
	  BPF_F_NO_PREALLOC);

SRPCC_MAP(functions, ARRAY, __u32, struct srpcc_function, SRPCC_MAX_FUNCTIONS, BPF_F_MMAPABLE);
SRPCC_MAP(function_links, HASH, __u32, __u32, SRPCC_MAX_FUNCTIONS, BPF_F_NO_PREALLOC);
SRPCC_MAP(function_counts, PERCPU_ARRAY, __u32, struct srpcc_counter,
	  SRPCC_MAX_FUNCTIONS *SRPCC_TALLIES, 0);
SRPCC_MAP(proxies, ARRAY, __u32, struct srpcc_proxy_function, SRPCC_MAX_FUNCTIONS, 0);
SRPCC_MAP(proxy_paths, LRU_HASH, __u64, struct srpcc_proxy_path, SRPCC_PROXY_PATHS, 0);
SRPCC_MAP(proxy_flows, LRU_HASH, __u64, struct srpcc_proxy_use, SRPCC_PROXY_FLOWS, 0);
SRPCC_MAP(proxy_packets, ARRAY, __u32, struct srpcc_proxy_packet, SRPCC_PROXY_PACKETS, 0);
SRPCC_MAP(scratch, PERCPU_ARRAY, __u32, struct srpcc_list, 1, 0);

SRPCC_MAP(tunnels, HASH, __u32, struct srpcc_tunnel, SRPCC_MAX_TUNNELS, BPF_F_NO_PREALLOC);
SRPCC_MAP(tunnel_ends, HASH, struct srpcc_addr, __u32, SRPCC_MAX_TUNNEL_ENDS, BPF_F_NO_PREALLOC);

SRPCC_MAP(fragments, PERCPU_ARRAY, __u32, struct srpcc_fragment, SRPCC_HELD_FRAGMENTS, 0);
SRPCC_MAP(ipsec, LPM_TRIE, struct srpcc_ipsec_key, __u64, SRPCC_MAX_IPSEC_PREFIXES,
	  BPF_F_NO_PREALLOC);
SRPCC_MAP(answers, PERCPU_ARRAY, __u32, struct srpcc_answer, 1 << SRPCC_ANSWER_BITS, 0);
SRPCC_MAP(xdp_ports, HASH, __u32, struct srpcc_port, SRPCC_MAX_PORTS, BPF_F_NO_PREALLOC);
SRPCC_MAP(xdp_exits, DEVMAP_HASH, __u32, __u32, SRPCC_MAX_PORTS, 0);

#define SRPCC_RING(name, size)                      \
	SHARED struct {                             \
		__uint(type, BPF_MAP_TYPE_RINGBUF); \
		__uint(max_entries, size);          \
	} name SEC(".maps")

SRPCC_RING(bfd_news, 256 * 1024);
SRPCC_RING(probes, 512 * 1024);

SHARED volatile struct srpcc_config config;
SHARED volatile struct srpcc_egress egress SEC(".data.egress");
SHARED volatile struct srpcc_sieve sid_filter SEC(".data.sieve");

/* Returns this CPU's buffer for one header, which is too large for the stack. */
static __always_inline struct srpcc_list *scratch_header(void)
{
	const __u32 key = 0;

	return bpf_map_lookup_elem(&scratch, &key);
}

/* Returns a set of enum srpcc_mark. */
static __always_inline __u8 marks_of(__be32 first_word)
{
	return sid_filter
		.mark[bounded_index(SRPCC_SIEVE_INDEX(first_word), sizeof(sid_filter.mark))];
}

static __always_inline bool may_be_sid(__be32 first_word)
{
	return marks_of(first_word) & (SRPCC_MARK_SID | SRPCC_MARK_PREFIX_SID);
}

static __always_inline const struct srpcc_sid *find_sid(const struct srpcc_addr *addr)
{
	return may_be_sid(addr->word[0]) ? bpf_map_lookup_elem(&sids, addr) : NULL;
}

/* Takes a token, if there is one. The bucket is kept as the time at which it will be full again. */
static __always_inline bool take_token(volatile __u64 *full_at, __u64 now, __u64 interval,
				       __u64 burst)
{
	const __u64 before = *full_at;

	if (before > now + burst * interval)
		return false;
	*full_at = (before > now ? before : now) + interval;
	return true;
}

/* The hooks run with bottom halves off, so a per-CPU value has one writer at a time. */
static __always_inline bool count(void *map, const void *key, const struct srpcc_counter *amount)
{
	struct srpcc_counter *counter = bpf_map_lookup_elem(map, key);

	if (!counter)
		return false;
	counter->packets += amount->packets;
	counter->bytes += amount->bytes;
	return true;
}

static __always_inline void count_event(enum srpcc_event event, __u64 packets)
{
	__u32 key = event;
	__u64 *value = bpf_map_lookup_elem(&events, &key);

	if (value)
		*value += packets;
}

#endif

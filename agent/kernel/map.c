// SPDX-License-Identifier: GPL-2.0
#include "kernel/map.h"

#include <errno.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "uapi/service.h"
#include "uapi/tunnel.h"

#define MAX_KEY_WORDS 8
#define REFILL_TRIES 500
#define REFILL_WAIT_US 1000

static bool map_refused(const char *what, struct err *err)
{
	if (errno == E2BIG)
		return fail(err, ERR_LIMIT, "the data plane has no room for more %s", what);
	return fail_errno(err, "the kernel refused more %s", what);
}

/* A map allocates from reserves that a kernel thread refills; a burst can outrun it. */
static int update(int map, const void *key, const void *value, uint64_t flags)
{
	int ret = bpf_map_update_elem(map, key, value, flags);

	for (int tries = 0; ret == -ENOMEM && tries < REFILL_TRIES; tries++) {
		usleep(REFILL_WAIT_US);
		ret = bpf_map_update_elem(map, key, value, flags);
	}
	return ret;
}

bool map_put(int map, const void *key, const void *value, const char *what, struct err *err)
{
	if (update(map, key, value, BPF_ANY))
		return map_refused(what, err);
	return true;
}

bool map_ensure(int map, const void *key, const void *value, size_t size, const char *what,
		struct err *err)
{
	union {
		struct srpcc_stems stems;
		struct srpcc_tunnel tunnel;
	} known; /* the largest values */

	if (!bpf_map_lookup_elem(map, key, &known) && !memcmp(&known, value, size))
		return true;
	return map_put(map, key, value, what, err);
}

void map_filter(int map, bool (*keep)(const void *key, void *arg), void *arg)
{
	uint64_t key[MAX_KEY_WORDS], next[MAX_KEY_WORDS] = { 0 };
	bool more = !bpf_map_get_next_key(map, NULL, next);

	while (more) {
		memcpy(key, next, sizeof(key));
		more = !bpf_map_get_next_key(map, key, next);
		if (!keep(key, arg))
			map_delete(map, key);
	}
}

void map_delete(int map, const void *key)
{
	bpf_map_delete_elem(map, key);
}

bool map_counter_create(struct programs *progs, int map, const void *key, struct err *err)
{
	memset(progs->per_cpu, 0, progs->ncpus * sizeof(*progs->per_cpu));
	if (update(map, key, progs->per_cpu, BPF_NOEXIST) && errno != EEXIST)
		return map_refused("counters", err);
	return true;
}

void map_counter_clear(struct programs *progs, int map, const void *key)
{
	memset(progs->per_cpu, 0, progs->ncpus * sizeof(*progs->per_cpu));
	update(map, key, progs->per_cpu, BPF_EXIST);
}

struct counter map_counter_read(struct programs *progs, int map, const void *key)
{
	struct counter sum = { 0 };

	if (bpf_map_lookup_elem(map, key, progs->per_cpu))
		return sum;
	for (size_t cpu = 0; cpu < progs->ncpus; cpu++) {
		sum.packets += progs->per_cpu[cpu].packets;
		sum.bytes += progs->per_cpu[cpu].bytes;
	}
	return sum;
}

uint64_t map_event_count(struct programs *progs, enum srpcc_event event)
{
	const __u64 *values = &progs->per_cpu->packets;
	const uint32_t key = event;
	uint64_t sum = 0;

	if (bpf_map_lookup_elem(progs->events, &key, progs->per_cpu))
		return 0;
	for (size_t cpu = 0; cpu < progs->ncpus; cpu++)
		sum += values[cpu];
	return sum;
}

struct srpcc_addr map_key_of(const struct sid *sid)
{
	struct srpcc_addr key = { { SRPCC_LABEL_PREFIX, 0, 0, htonl(sid->value) } };

	if (sid->kind == SID_SRV6)
		memcpy(&key, &sid->addr, sizeof(key));
	return key;
}

struct srpcc_addr map_addr_of(const struct addr *addr)
{
	struct srpcc_addr to = { { 0, 0, htonl(0xffff), addr->v4.s_addr } };

	if (addr->family != AF_INET)
		memcpy(&to, addr->bytes, sizeof(to));
	return to;
}

struct sid map_key_to_sid(const struct srpcc_addr *key)
{
	const struct addr addr = addr_make(AF_INET6, key);

	if (key->word[0] == SRPCC_LABEL_PREFIX)
		return sid_from_label(ntohl(key->word[3]));
	return sid_from_in6(&addr.v6);
}

struct srpcc_prefix map_prefix_of(const struct prefix *prefix)
{
	struct srpcc_prefix to;

	for (uint32_t i = 0; i < ARRAY_SIZE(to.mask.word); i++) {
		const uint32_t bits = MIN(prefix->len - MIN(prefix->len, 32 * i), 32);

		to.mask.word[i] = bits ? htonl(UINT32_MAX << (32 - bits)) : 0;
		to.addr.word[i] = prefix->addr.family ? prefix->addr.v6.s6_addr32[i] : UINT32_MAX;
	}
	return to;
}

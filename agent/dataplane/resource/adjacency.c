// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/adjacency.h"

#include <stdlib.h>
#include <string.h>

#include <bpf/bpf.h>
#include <event2/buffer.h>

/* Copies the kernel's @entry into @adj. A neighbour that is being probed keeps its old state. */
static void update(struct adjacency_table *table, struct adjacency *adj,
		   const struct neighbor_entry *entry)
{
	enum adjacency_state state = adj->state;
	const uint8_t *mac = adj->mac;

	if (entry->state & NUD_USABLE) {
		state = ADJACENCY_KNOWN;
		mac = entry->mac;
	} else if (entry->state & NUD_FAILED) {
		state = ADJACENCY_FAILED;
	}
	if (state == adj->state && !memcmp(mac, adj->mac, ETH_ALEN))
		return;
	adj->state = state;
	memmove(adj->mac, mac, ETH_ALEN);
	work_schedule(table->work, WORK_NEIGHBORS);
}

static struct neighbor_entry refresh(struct adjacency_table *table, struct adjacency *adj)
{
	const struct neighbor_entry entry = neighbor_get(&table->kernel->nl, &adj->key);

	update(table, adj, &entry);
	return entry;
}

/* NTF_USE would also take an entry away from whoever made it permanent or external. */
static bool may_use(const struct neighbor_entry *entry)
{
	return !(entry->state & ~(NUD_STALE | NUD_FAILED)) && !(entry->flags & NTF_EXT_LEARNED);
}

static void probe(struct adjacency_table *table, struct adjacency *adj)
{
	const struct neighbor_entry entry = refresh(table, adj);

	if (may_use(&entry))
		neighbor_use(&table->kernel->nl, &adj->key);
}

static bool is_stale_behind_xdp(struct adjacency_table *table, const struct neighbor_entry *entry)
{
	uint32_t ignored;

	return entry->state == NUD_STALE && entry->key.addr.family && may_use(entry) &&
	       !bpf_map_lookup_elem(table->kernel->progs.xdp_exits, &entry->key.ifindex, &ignored);
}

static void collect_stale(const struct nlmsghdr *msg, void *entries)
{
	const struct neighbor_entry entry = neighbor_read(msg);

	if (entry.state == NUD_STALE)
		evbuffer_add(entries, &entry, sizeof(entry));
}

void adjacencies_probe_stale(struct adjacency_table *table)
{
	struct evbuffer *entries = evbuffer_new();
	struct neighbor_entry entry;
	struct err ignored;

	if (!entries)
		return;
	netlink_begin(&table->kernel->nl, RTM_GETNEIGH, NLM_F_DUMP, sizeof(struct ndmsg));
	netlink_talk(&table->kernel->nl, collect_stale, entries, &ignored);
	while (evbuffer_remove(entries, &entry, sizeof(entry)) == sizeof(entry))
		if (is_stale_behind_xdp(table, &entry))
			neighbor_use(&table->kernel->nl, &entry.key);
	evbuffer_free(entries);
}

static struct adjacency *find(const struct adjacency_table *table, const struct neighbor_key *key)
{
	struct adjacency *adj;

	HASH_FIND(hh, table->by_key, key, sizeof(*key), adj);
	return adj;
}

bool adjacency_use(struct adjacency_table *table, struct adjacency **ref,
		   const struct neighbor_key *key, struct err *err)
{
	struct adjacency *adj = find(table, key);

	if (!adj) {
		adj = calloc(1, sizeof(*adj));
		if (!adj)
			return no_memory(err);
		adj->key = *key;
		HASH_ADD(hh, table->by_key, key, sizeof(*key), adj);
		probe(table, adj);
	}
	adj->users++;
	adjacency_release(table, ref);
	*ref = adj;
	return true;
}

void adjacency_assume(struct adjacency *adj, const uint8_t *mac)
{
	if (adj->state != ADJACENCY_UNKNOWN)
		return;
	adj->state = ADJACENCY_KNOWN;
	memcpy(adj->mac, mac, ETH_ALEN);
}

void adjacency_release(struct adjacency_table *table, struct adjacency **ref)
{
	struct adjacency *adj = *ref;

	*ref = NULL;
	if (!adj || --adj->users)
		return;
	HASH_DEL(table->by_key, adj);
	free(adj);
}

void adjacencies_note(struct adjacency_table *table, const struct nlmsghdr *event)
{
	const struct neighbor_entry entry = neighbor_read(event);
	struct adjacency *adj = find(table, &entry.key);

	/* An entry that is being deleted passes through the failed state, so ask again. */
	if (adj)
		refresh(table, adj);
	else if (event->nlmsg_type == RTM_NEWNEIGH && is_stale_behind_xdp(table, &entry) &&
		 neighbor_get(&table->kernel->nl, &entry.key).state == NUD_STALE)
		neighbor_use(&table->kernel->nl, &entry.key);
}

void adjacencies_probe(struct adjacency_table *table)
{
	struct adjacency *adj;

	for_each_hashed(adj, table->by_key)
		probe(table, adj);
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/adjacency.h"

#include <linux/neighbour.h>
#include <stdlib.h>

#include <bpf/bpf.h>
#include <event2/buffer.h>

#define NUD_USABLE (NUD_PERMANENT | NUD_NOARP | NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE)

struct neighbor_entry {
	struct adjacency_key key;
	uint16_t state;
	uint8_t flags;
	uint8_t mac[ETH_ALEN];
};

static void read_entry(const struct nlmsghdr *msg, void *arg)
{
	const struct ndmsg *head = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[NDA_LLADDR + 1];
	struct neighbor_entry *entry = arg;

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	*entry = (struct neighbor_entry){ { head->ndm_ifindex,
					    netlink_addr(attrs[NDA_DST], head->ndm_family) },
					  head->ndm_state,
					  head->ndm_flags };
	if (attrs[NDA_LLADDR] && mnl_attr_get_payload_len(attrs[NDA_LLADDR]) == ETH_ALEN)
		memcpy(entry->mac, mnl_attr_get_payload(attrs[NDA_LLADDR]), ETH_ALEN);
}

static struct ndmsg *begin(struct dataplane *dp, uint16_t type, uint16_t flags,
			   const struct adjacency_key *key)
{
	struct nlmsghdr *msg = netlink_begin(&dp->nl, type, flags, sizeof(struct ndmsg));
	struct ndmsg *head = mnl_nlmsg_get_payload(msg);

	head->ndm_family = key->addr.family;
	head->ndm_ifindex = (int)key->ifindex;
	mnl_attr_put(msg, NDA_DST, addr_size(&key->addr), key->addr.bytes);
	return head;
}

/* One that is being asked again stays as it was until the answer. */
static void take(struct dataplane *dp, struct adjacency *adj, const struct neighbor_entry *entry)
{
	const enum adjacency_state state = entry->state & NUD_USABLE ? ADJACENCY_KNOWN :
					   entry->state & NUD_FAILED ? ADJACENCY_FAILED :
								       adj->state;
	const uint8_t *mac = entry->state & NUD_USABLE ? entry->mac : adj->mac;

	if (state == adj->state && !memcmp(mac, adj->mac, ETH_ALEN))
		return;
	adj->state = state;
	memmove(adj->mac, mac, ETH_ALEN);
	schedule(dp, WORK_NEIGHBORS);
}

static struct neighbor_entry get(struct dataplane *dp, const struct adjacency_key *key)
{
	struct neighbor_entry entry = { 0 };
	struct err ignored;

	begin(dp, RTM_GETNEIGH, 0, key);
	netlink_talk(&dp->nl, read_entry, &entry, &ignored);
	return entry;
}

static struct neighbor_entry refresh(struct dataplane *dp, struct adjacency *adj)
{
	const struct neighbor_entry entry = get(dp, &adj->key);

	take(dp, adj, &entry);
	return entry;
}

/* NTF_USE would also take an entry away from whoever made it permanent or external. */
static bool may_use(const struct neighbor_entry *entry)
{
	return !(entry->state & ~(NUD_STALE | NUD_FAILED)) && !(entry->flags & NTF_EXT_LEARNED);
}

static void use(struct dataplane *dp, const struct adjacency_key *key)
{
	struct err ignored;

	begin(dp, RTM_NEWNEIGH, NLM_F_CREATE, key)->ndm_flags = NTF_USE;
	netlink_talk(&dp->nl, NULL, NULL, &ignored);
}

static void probe(struct dataplane *dp, struct adjacency *adj)
{
	const struct neighbor_entry entry = refresh(dp, adj);

	if (may_use(&entry))
		use(dp, &adj->key);
}

static bool is_stale_behind_xdp(struct dataplane *dp, const struct neighbor_entry *entry)
{
	uint32_t ignored;

	return entry->state == NUD_STALE && entry->key.addr.family && may_use(entry) &&
	       !bpf_map_lookup_elem(dp->progs.xdp_exits, &entry->key.ifindex, &ignored);
}

static void gather(const struct nlmsghdr *msg, void *entries)
{
	struct neighbor_entry entry;

	read_entry(msg, &entry);
	if (entry.state == NUD_STALE)
		evbuffer_add(entries, &entry, sizeof(entry));
}

void adjacencies_rouse(struct dataplane *dp)
{
	struct evbuffer *entries = evbuffer_new();
	struct neighbor_entry entry;
	struct err ignored;

	if (!entries)
		return;
	netlink_begin(&dp->nl, RTM_GETNEIGH, NLM_F_DUMP, sizeof(struct ndmsg));
	netlink_talk(&dp->nl, gather, entries, &ignored);
	while (evbuffer_remove(entries, &entry, sizeof(entry)) == sizeof(entry))
		if (is_stale_behind_xdp(dp, &entry))
			use(dp, &entry.key);
	evbuffer_free(entries);
}

static struct adjacency *find(const struct dataplane *dp, const struct adjacency_key *key)
{
	struct adjacency *adj;

	HASH_FIND(hh, dp->adjacencies, key, sizeof(*key), adj);
	return adj;
}

bool adjacency_use(struct dataplane *dp, struct adjacency **ref, const struct adjacency_key *key,
		   struct err *err)
{
	struct adjacency *adj = find(dp, key);

	if (!adj) {
		adj = calloc(1, sizeof(*adj));
		if (!adj)
			return no_memory(err);
		adj->key = *key;
		HASH_ADD(hh, dp->adjacencies, key, sizeof(*key), adj);
		probe(dp, adj);
	}
	adj->users++;
	adjacency_release(dp, ref);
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

void adjacency_release(struct dataplane *dp, struct adjacency **ref)
{
	struct adjacency *adj = *ref;

	*ref = NULL;
	if (!adj || --adj->users)
		return;
	HASH_DEL(dp->adjacencies, adj);
	free(adj);
}

void adjacencies_note(struct dataplane *dp, const struct nlmsghdr *event)
{
	struct neighbor_entry entry;
	struct adjacency *adj;

	read_entry(event, &entry);
	adj = find(dp, &entry.key);
	/* An entry that is being deleted passes through the failed state, so ask again. */
	if (adj)
		refresh(dp, adj);
	else if (event->nlmsg_type == RTM_NEWNEIGH && is_stale_behind_xdp(dp, &entry) &&
		 get(dp, &entry.key).state == NUD_STALE)
		use(dp, &entry.key);
}

void adjacencies_probe(struct dataplane *dp)
{
	struct adjacency *adj;

	for_each_hashed(adj, dp->adjacencies)
		probe(dp, adj);
}

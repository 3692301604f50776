// SPDX-License-Identifier: GPL-2.0
/*
 * Taking over from an earlier agent, under traffic. Every number that the
 * kernel has in use is held back, an audit hands them to their owners, and
 * what is left over is removed.
 */
#include "dataplane/sync/forward.h"
#include "kernel/inventory.h"
#include "dataplane/sync/sid.h"
#include "dataplane/sync/xdp.h"

#include <bpf/bpf.h>
#include <linux/fib_rules.h>
#include <linux/mpls.h>
#include <linux/nexthop.h>
#include <stdlib.h>

/* Room for the key of any hash map. */
union key {
	uint32_t number;
	struct srpcc_addr addr;
	struct srpcc_peer_key peer;
};

/* Deletes the keys that @keep does not want. */
static void filter_map(struct dataplane *dp, int map,
		       bool (*keep)(struct dataplane *dp, const union key *key, void *arg),
		       void *arg)
{
	union key key, next;
	bool more = !bpf_map_get_next_key(map, NULL, &next);

	while (more) {
		key = next;
		more = !bpf_map_get_next_key(map, &key, &next);
		if (!keep(dp, &key, arg))
			map_delete(map, &key);
	}
}

static bool note_counter(struct dataplane *dp, const union key *key, void *unused)
{
	note_orphan(dp, key->number < SRPCC_MAX_POLICIES ? ID_POLICY : ID_COUNTER, key->number);
	return true;
}

static uint32_t range_end(uint64_t range)
{
	return SRPCC_RUN_FIRST(range) + SRPCC_RUN_COUNT(range) + SRPCC_RUN_COPIES(range);
}

static void note_maps(struct dataplane *dp)
{
	const struct programs *progs = &dp->progs;

	filter_map(dp, progs->counters, note_counter, NULL);
	for (const struct srpcc_policy *slot = progs->policies;
	     slot < progs->policies + SRPCC_MAX_POLICIES; slot++)
		dp->next_list_key =
			MAX(dp->next_list_key, MAX(range_end(slot->srv6), range_end(slot->mpls)));
	dp->list_keys_wrapped = dp->next_list_key > UINT32_MAX / 2;
	for (uint32_t slot = 0; slot < SRPCC_MAX_PEERS; slot++)
		if (progs->peers[slot].discriminator)
			note_orphan(dp, ID_PEER, slot);
	for (uint32_t slot = 0; slot < SRPCC_MAX_FAILOVERS; slot++)
		if (progs->failovers[slot].watch ||
		    progs->failovers[slot].sides[SRPCC_PRIMARY].family)
			note_orphan(dp, ID_FAILOVER, slot);
	for (uint32_t slot = 0; slot < SRPCC_MAX_FUNCTIONS; slot++)
		if (progs->functions[slot].in_ifindex)
			note_orphan(dp, ID_FUNCTION, slot);
}

static void note_object(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[FRA_TABLE + 1];
	struct dataplane *dp = arg;

	if (msg->nlmsg_type == RTM_NEWNEXTHOP) {
		netlink_index_message(msg, sizeof(struct nhmsg), attrs, ARRAY_SIZE(attrs));
		note_orphan(dp, ID_MEMBER, netlink_u32(attrs[NHA_ID], 0));
	} else if (msg->nlmsg_type == RTM_NEWRULE) {
		netlink_index_message(msg, sizeof(struct fib_rule_hdr), attrs, ARRAY_SIZE(attrs));
		note_orphan(dp, ID_CLASS, netlink_u32(attrs[FRA_TABLE], 0));
	} else if (msg->nlmsg_type == RTM_NEWROUTE &&
		   ((const struct rtmsg *)mnl_nlmsg_get_payload(msg))->rtm_family == AF_MPLS) {
		netlink_index_message(msg, sizeof(struct rtmsg), attrs, ARRAY_SIZE(attrs));
		note_orphan(dp, ID_LABEL,
			    dp->settings.platform_labels -
				    (ntohl(netlink_u32(attrs[RTA_DST], 0)) >> MPLS_LS_LABEL_SHIFT));
	}
}

/* Without a claim, the routes that are there tell which slot a policy had. */
uint32_t adopt_slot(struct dataplane *dp, const struct policy *policy)
{
	uint32_t slot = inherit_id(dp, ID_POLICY, owner_of(&policy->key));
	const struct steer *steer = policy->steers;

	if (slot || !steer)
		return slot;
	slot = inventory_nexthop_of(dp->inventory, &steer->key.prefix, steer->key.realm.table,
				    steer->metric) -
	       POLICY_NEXTHOP_BASE;
	return !steer->key.class && adopt_orphan(dp, ID_POLICY, slot, owner_of(&policy->key)) ?
		       slot :
		       0;
}

uint32_t adopt_counter(struct dataplane *dp, uint32_t slot, uint32_t place, uint64_t owner)
{
	const uint64_t range = dp->progs.policies[slot].srv6 ?: dp->progs.policies[slot].mpls;
	const uint32_t key = SRPCC_RUN_FIRST(range) + place;
	struct srpcc_list list;

	if (key >= range_end(range) || bpf_map_lookup_elem(dp->progs.lists, &key, &list))
		return 0;
	return adopt_orphan(dp, ID_COUNTER, list.counter, owner) ? list.counter : 0;
}

/* Their routes and nexthops have been swept. */
static void release(struct dataplane *dp, enum id_kind kind, uint32_t id)
{
	if (kind == ID_POLICY)
		dp->progs.policies[id] = (struct srpcc_policy){ 0 };
	if (kind == ID_PEER)
		memset(&dp->progs.peers[id], 0, sizeof(*dp->progs.peers));
	retire(dp, kind, id, 0);
}

static const struct local_sid *sid_at(const struct dataplane *dp, const struct srpcc_addr *key)
{
	const struct sid sid = sid_of_map_key(key);

	return local_sid_find(dp->model, &sid);
}

static bool is_installed(struct dataplane *dp, const union key *key, void *unused)
{
	const struct local_sid *sid = sid_at(dp, &key->addr);

	return sid && sid->backend_data && ((const struct sid_state *)sid->backend_data)->present;
}

static bool is_counted(struct dataplane *dp, const union key *key, void *psid)
{
	const struct local_sid *sid = sid_at(dp, &key->addr);

	return sid && (sid->spec.action == ACTION_PSID) == *(const bool *)psid;
}

static bool is_secondary(struct dataplane *dp, const union key *key, void *unused)
{
	const struct local_sid *sid = sid_at(dp, &key->addr);

	return sid && sid->spec.selector.primary.kind;
}

static bool is_protected(struct dataplane *dp, const union key *key, void *unused)
{
	const struct sid primary = sid_of_map_key(&key->addr);
	const struct local_sid *sid;

	DL_FOREACH2(dp->model->secondaries, sid, psid.next_secondary)
		if (sid_equal(&sid->spec.selector.primary, &primary))
			break;
	return sid;
}

static bool is_sent(struct dataplane *dp, const union key *key, void *unused)
{
	struct srpcc_sender sender;

	return !bpf_map_lookup_elem(dp->progs.senders, key, &sender) &&
	       idpool_has(&dp->claims.pools[ID_MEMBER], sender.nexthop_id);
}

static bool is_peer(struct dataplane *dp, const union key *key, void *unused)
{
	uint32_t slot;

	return !bpf_map_lookup_elem(dp->progs.peer_slots, key, &slot) &&
	       !memcmp(&dp->progs.peers[slot % SRPCC_MAX_PEERS].key, &key->peer, sizeof(key->peer));
}

static bool is_way_back(struct dataplane *dp, const union key *key, void *unused)
{
	uint32_t slot;

	return !bpf_map_lookup_elem(dp->progs.function_links, key, &slot) &&
	       dp->progs.functions[slot % SRPCC_MAX_FUNCTIONS].in_ifindex == key->number;
}

struct ranges {
	size_t count;
	uint64_t sorted[2 * SRPCC_MAX_POLICIES];
};

/* Equal if they overlap. */
static int compare_ranges(const void *first, const void *second)
{
	const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;

	return (SRPCC_RUN_FIRST(a) >= range_end(b)) - (SRPCC_RUN_FIRST(b) >= range_end(a));
}

static bool is_in_a_range(struct dataplane *dp, const union key *key, void *arg)
{
	const struct ranges *ranges = arg;
	const uint64_t range = SRPCC_RUN(key->number, 1);

	return bsearch(&range, ranges->sorted, ranges->count, sizeof(range), compare_ranges);
}

static void sweep_lists(struct dataplane *dp)
{
	struct ranges *ranges = malloc(sizeof(*ranges));

	if (!ranges)
		return;
	ranges->count = 0;
	for (const struct srpcc_policy *slot = dp->progs.policies;
	     slot < dp->progs.policies + SRPCC_MAX_POLICIES; slot++) {
		if (SRPCC_RUN_COUNT(slot->srv6))
			ranges->sorted[ranges->count++] = slot->srv6;
		if (SRPCC_RUN_COUNT(slot->mpls))
			ranges->sorted[ranges->count++] = slot->mpls;
	}
	qsort(ranges->sorted, ranges->count, sizeof(*ranges->sorted), compare_ranges);
	filter_map(dp, dp->progs.lists, is_in_a_range, ranges);
	free(ranges);
}

static void sweep_maps(struct dataplane *dp)
{
	const struct programs *progs = &dp->progs;

	sweep_lists(dp);
	filter_map(dp, progs->sids, is_installed, NULL);
	filter_map(dp, progs->sid_counters, is_counted, &(bool){ false });
	filter_map(dp, progs->psids, is_counted, &(bool){ true });
	filter_map(dp, progs->secondaries, is_secondary, NULL);
	filter_map(dp, progs->selectors, is_protected, NULL);
	filter_map(dp, progs->senders, is_sent, NULL);
	filter_map(dp, progs->peer_slots, is_peer, NULL);
	filter_map(dp, progs->function_links, is_way_back, NULL);
}

bool adopt(struct dataplane *dp, struct err *err)
{
	bool ok;

	if (dp->progs.inherited)
		note_maps(dp);
	dp->adopting = true;
	ok = tunings_load(dp, err) && audit(dp, note_object, err);
	dp->adopting = false;
	if (!ok)
		return false;
	hooks_sweep(dp);
	xdp_sweep(dp);
	tunings_sweep(dp);
	release_orphans(dp, release);
	reclaim(dp);
	if (dp->progs.inherited)
		sweep_maps(dp);
	selectors_announce(dp);
	return true;
}

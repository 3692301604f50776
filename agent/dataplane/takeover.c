// SPDX-License-Identifier: GPL-2.0
#include "dataplane/takeover.h"

#include <bpf/bpf.h>
#include <linux/fib_rules.h>
#include <linux/mpls.h>
#include <linux/nexthop.h>
#include <stdlib.h>

#include "dataplane/audit.h"
#include "dataplane/sync/sync.h"
#include "kernel/map.h"

/* A buffer for the key of any of our hash maps. */
union key {
	uint32_t number;
	struct srpcc_addr addr;
	struct srpcc_peer_key peer;
};

/* Deletes the keys that @keep does not want. */
static void filter_map(struct resources *res, int map,
		       bool (*keep)(struct resources *res, const union key *key, void *arg),
		       void *arg)
{
	union key key, next;
	bool more = !bpf_map_get_next_key(map, NULL, &next);

	while (more) {
		key = next;
		more = !bpf_map_get_next_key(map, &key, &next);
		if (!keep(res, &key, arg))
			map_delete(map, &key);
	}
}

static bool note_counter(struct resources *res, const union key *key, void *unused)
{
	id_note_orphan(&res->ids, key->number < SRPCC_MAX_POLICIES ? ID_POLICY : ID_COUNTER,
		       key->number);
	return true;
}

static void note_maps(struct resources *res)
{
	const struct programs *progs = &res->kernel.progs;

	filter_map(res, progs->counters, note_counter, NULL);
	list_map_resume(&res->lists);
	for (uint32_t slot = 0; slot < SRPCC_MAX_PEERS; slot++)
		if (progs->peers[slot].discriminator)
			id_note_orphan(&res->ids, ID_PEER, slot);
	for (uint32_t slot = 0; slot < SRPCC_MAX_FAILOVERS; slot++)
		if (progs->failovers[slot].watch ||
		    progs->failovers[slot].sides[SRPCC_PRIMARY].family)
			id_note_orphan(&res->ids, ID_FAILOVER, slot);
	for (uint32_t slot = 0; slot < SRPCC_MAX_FUNCTIONS; slot++)
		if (progs->functions[slot].in_ifindex)
			id_note_orphan(&res->ids, ID_FUNCTION, slot);
}

static void note_object(const struct nlmsghdr *msg, void *arg)
{
	const struct nlattr *attrs[FRA_TABLE + 1];
	struct resources *res = arg;

	if (msg->nlmsg_type == RTM_NEWNEXTHOP) {
		netlink_index_message(msg, sizeof(struct nhmsg), attrs, ARRAY_SIZE(attrs));
		id_note_orphan(&res->ids, ID_MEMBER, netlink_u32(attrs[NHA_ID], 0));
	} else if (msg->nlmsg_type == RTM_NEWRULE) {
		netlink_index_message(msg, sizeof(struct fib_rule_hdr), attrs, ARRAY_SIZE(attrs));
		id_note_orphan(&res->ids, ID_CLASS, netlink_u32(attrs[FRA_TABLE], 0));
	} else if (msg->nlmsg_type == RTM_NEWROUTE &&
		   ((const struct rtmsg *)mnl_nlmsg_get_payload(msg))->rtm_family == AF_MPLS) {
		netlink_index_message(msg, sizeof(struct rtmsg), attrs, ARRAY_SIZE(attrs));
		id_note_orphan(
			&res->ids, ID_LABEL,
			res->settings.now.platform_labels -
				(ntohl(netlink_u32(attrs[RTA_DST], 0)) >> MPLS_LS_LABEL_SHIFT));
	}
}

/* Frees an orphan. The audit has removed its routes and nexthops already. */
static void release(void *arg, enum id_kind kind, uint32_t id)
{
	struct resources *res = arg;

	if (kind == ID_POLICY)
		res->kernel.progs.policies[id] = (struct srpcc_policy){ 0 };
	if (kind == ID_PEER)
		programs_clear_peer(&res->kernel.progs, id);
	deferred_free_id(&res->deferred, kind, id);
}

static const struct local_sid *sid_at(const struct resources *res, const struct srpcc_addr *key)
{
	const struct sid sid = map_key_to_sid(key);

	return local_sid_find(res->model, &sid);
}

static bool is_installed(struct resources *res, const union key *key, void *unused)
{
	const struct local_sid *sid = sid_at(res, &key->addr);

	return sid && sync_sid_is_installed(sid);
}

static bool is_counted_sid(struct resources *res, const union key *key, void *unused)
{
	const struct local_sid *sid = sid_at(res, &key->addr);

	return sid && sid->spec.action != ACTION_PSID;
}

static bool is_psid(struct resources *res, const union key *key, void *unused)
{
	const struct local_sid *sid = sid_at(res, &key->addr);

	return sid && sid->spec.action == ACTION_PSID;
}

static bool is_secondary(struct resources *res, const union key *key, void *unused)
{
	const struct local_sid *sid = sid_at(res, &key->addr);

	return sid && sid->spec.selector.primary.kind;
}

static bool is_protected(struct resources *res, const union key *key, void *unused)
{
	const struct sid primary = map_key_to_sid(&key->addr);
	const struct local_sid *sid;

	DL_FOREACH2(res->model->secondaries, sid, psid.next_secondary)
		if (sid_equal(&sid->spec.selector.primary, &primary))
			break;
	return sid;
}

static bool is_live_sender(struct resources *res, const union key *key, void *unused)
{
	struct srpcc_sender sender;

	if (bpf_map_lookup_elem(res->kernel.progs.senders, key, &sender))
		return false;
	return idpool_has(&res->ids.pools[ID_MEMBER], sender.nexthop_id);
}

static bool is_peer(struct resources *res, const union key *key, void *unused)
{
	uint32_t slot;

	if (bpf_map_lookup_elem(res->kernel.progs.peer_slots, key, &slot))
		return false;
	return !memcmp(&res->kernel.progs.peers[slot % SRPCC_MAX_PEERS].key, &key->peer,
		       sizeof(key->peer));
}

static bool is_return_link(struct resources *res, const union key *key, void *unused)
{
	uint32_t slot;

	if (bpf_map_lookup_elem(res->kernel.progs.function_links, key, &slot))
		return false;
	return res->kernel.progs.functions[slot % SRPCC_MAX_FUNCTIONS].in_ifindex == key->number;
}

struct ranges {
	size_t count;
	uint64_t sorted[2 * SRPCC_MAX_POLICIES];
};

/* Ranges that overlap compare as equal, so that bsearch() finds the one that holds a key. */
static int compare_ranges(const void *first, const void *second)
{
	const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;

	return (SRPCC_RUN_FIRST(a) >= list_range_end(b)) -
	       (SRPCC_RUN_FIRST(b) >= list_range_end(a));
}

static bool is_in_a_range(struct resources *res, const union key *key, void *arg)
{
	const struct ranges *ranges = arg;
	const uint64_t range = SRPCC_RUN(key->number, 1);

	return bsearch(&range, ranges->sorted, ranges->count, sizeof(range), compare_ranges);
}

static void sweep_lists(struct resources *res)
{
	struct ranges *ranges = malloc(sizeof(*ranges));

	if (!ranges)
		return;
	ranges->count = 0;
	for (const struct srpcc_policy *slot = res->kernel.progs.policies;
	     slot < res->kernel.progs.policies + SRPCC_MAX_POLICIES; slot++) {
		if (SRPCC_RUN_COUNT(slot->srv6))
			ranges->sorted[ranges->count++] = slot->srv6;
		if (SRPCC_RUN_COUNT(slot->mpls))
			ranges->sorted[ranges->count++] = slot->mpls;
	}
	qsort(ranges->sorted, ranges->count, sizeof(*ranges->sorted), compare_ranges);
	filter_map(res, res->kernel.progs.lists, is_in_a_range, ranges);
	free(ranges);
}

static void sweep_maps(struct resources *res)
{
	const struct programs *progs = &res->kernel.progs;

	sweep_lists(res);
	filter_map(res, progs->sids, is_installed, NULL);
	filter_map(res, progs->sid_counters, is_counted_sid, NULL);
	filter_map(res, progs->psids, is_psid, NULL);
	filter_map(res, progs->secondaries, is_secondary, NULL);
	filter_map(res, progs->selectors, is_protected, NULL);
	filter_map(res, progs->senders, is_live_sender, NULL);
	filter_map(res, progs->peer_slots, is_peer, NULL);
	filter_map(res, progs->function_links, is_return_link, NULL);
}

bool takeover_run(struct resources *res, struct err *err)
{
	bool ok;

	if (res->kernel.progs.inherited)
		note_maps(res);
	res->taking_over = true;
	res->counters.no_thread = true;
	ok = link_sysctls_load(&res->link_sysctls, err);
	if (ok)
		ok = audit_run(res, note_object, err);
	res->taking_over = false;
	res->counters.no_thread = false;
	if (!ok)
		return false;
	hooks_sweep(&res->hooks);
	sync_xdp_sweep(res);
	link_sysctls_sweep(&res->link_sysctls);
	ids_release_orphans(&res->ids, release, res);
	deferred_flush(&res->deferred);
	if (res->kernel.progs.inherited)
		sweep_maps(res);
	sync_selectors_announce(res);
	return true;
}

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

static bool note_counter(const void *key, void *arg)
{
	const uint32_t id = *(const uint32_t *)key;
	struct resources *res = arg;

	id_note_orphan(&res->ids, id < SRPCC_MAX_POLICIES ? ID_POLICY : ID_COUNTER, id);
	return true;
}

static bool note_service(const void *key, void *arg)
{
	struct resources *res = arg;

	id_note_orphan(&res->ids, ID_SERVICE, *(const uint32_t *)key);
	return true;
}

static void note_maps(struct resources *res)
{
	const struct programs *progs = &res->kernel.progs;

	map_filter(progs->counters, note_counter, res);
	map_filter(progs->services, note_service, res);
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

static bool is_installed(const void *key, void *arg)
{
	const struct local_sid *sid = sid_at(arg, key);

	return sid && sync_sid_has_plain_entry(sid);
}

static bool is_counted_sid(const void *key, void *arg)
{
	const struct local_sid *sid = sid_at(arg, key);

	return sid && sid->spec.action != ACTION_PSID;
}

static bool is_psid(const void *key, void *arg)
{
	const struct local_sid *sid = sid_at(arg, key);

	return sid && sid->spec.action == ACTION_PSID;
}

static bool is_secondary(const void *key, void *arg)
{
	const struct local_sid *sid = sid_at(arg, key);

	return sid && sid->spec.selector.primary.kind;
}

static bool is_protected(const void *key, void *arg)
{
	struct resources *res = arg;
	const struct sid primary = map_key_to_sid(key);
	const struct local_sid *sid;

	DL_FOREACH2(res->model->secondaries, sid, psid.next_secondary)
		if (sid_equal(&sid->spec.selector.primary, &primary))
			break;
	return sid;
}

static bool is_live_sender(const void *key, void *arg)
{
	struct resources *res = arg;
	struct srpcc_sender sender;

	if (bpf_map_lookup_elem(res->kernel.progs.senders, key, &sender))
		return false;
	return idpool_has(&res->ids.pools[ID_MEMBER], sender.nexthop_id);
}

static bool is_peer(const void *key, void *arg)
{
	struct resources *res = arg;
	uint32_t slot;

	if (bpf_map_lookup_elem(res->kernel.progs.peer_slots, key, &slot))
		return false;
	return !memcmp(&res->kernel.progs.peers[slot % SRPCC_MAX_PEERS].key, key,
		       sizeof(struct srpcc_peer_key));
}

static bool is_return_link(const void *key, void *arg)
{
	struct resources *res = arg;
	uint32_t slot;

	if (bpf_map_lookup_elem(res->kernel.progs.function_links, key, &slot))
		return false;
	return res->kernel.progs.functions[slot % SRPCC_MAX_FUNCTIONS].in_ifindex ==
	       *(const uint32_t *)key;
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

static bool is_in_a_range(const void *key, void *arg)
{
	const struct ranges *ranges = arg;
	const uint64_t range = SRPCC_RUN(*(const uint32_t *)key, 1);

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
	map_filter(res->kernel.progs.lists, is_in_a_range, ranges);
	free(ranges);
}

static void sweep_maps(struct resources *res)
{
	const struct programs *progs = &res->kernel.progs;

	sweep_lists(res);
	sync_tunnels_sweep(res);
	map_filter(progs->sids, is_installed, res);
	map_filter(progs->sid_counters, is_counted_sid, res);
	map_filter(progs->psids, is_psid, res);
	map_filter(progs->secondaries, is_secondary, res);
	map_filter(progs->selectors, is_protected, res);
	map_filter(progs->senders, is_live_sender, res);
	map_filter(progs->peer_slots, is_peer, res);
	map_filter(progs->function_links, is_return_link, res);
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

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/forward.h"

#include <netinet/ip6.h>

#include <bpf/bpf.h>

#include "dataplane/sync/list.h"
#include "kernel/nexthop.h"
#include "lib/log.h"
#include "uapi/srh.h"

#define LABEL_HEADROOM 4

static void free_range(struct dataplane *dp, uint64_t range)
{
	for (uint32_t i = 0; i < SRPCC_RUN_COUNT(range) + SRPCC_RUN_COPIES(range); i++)
		retire_list(dp, SRPCC_RUN_FIRST(range) + i);
}

static void switch_range(struct dataplane *dp, __u64 *word, uint64_t range)
{
	free_range(dp, __atomic_exchange_n(word, range, __ATOMIC_RELEASE));
}

static bool put_list(struct dataplane *dp, uint32_t key, const struct srpcc_list *list,
		     struct err *err)
{
	return map_put(dp->progs.lists, &key, list, "segment lists", err) ||
	       (reclaim(dp) && map_put(dp->progs.lists, &key, list, "segment lists", err));
}

/* After 2^32 lists the keys come round again, and a few may still be in use. */
static uint32_t free_keys(struct dataplane *dp, uint32_t count)
{
	struct srpcc_list ignored;

	for (uint32_t i = 0; dp->list_keys_wrapped && i < count; i++) {
		const uint32_t key = dp->next_list_key + i;

		if (!bpf_map_lookup_elem(dp->progs.lists, &key, &ignored)) {
			dp->next_list_key = key + 1;
			i = UINT32_MAX;
		}
	}
	dp->list_keys_wrapped |= dp->next_list_key > UINT32_MAX - 4 * MAX_PATH_LISTS;
	dp->next_list_key += count;
	return dp->next_list_key - count;
}

static void share_out(struct srpcc_list *lists, const uint32_t *weights, uint32_t count)
{
	double total = 0, sum = 0;

	for (uint32_t i = 0; i < count; i++)
		total += weights[i];
	for (uint32_t i = 0; i < count; i++) {
		sum += weights[i];
		lists[i].bound = (uint32_t)(sum / total * UINT32_MAX);
	}
}

static uint64_t range_of(const struct forwarding *f, uint32_t first)
{
	return SRPCC_RUN_COPIED(SRPCC_RUN_GATED(f->count ? SRPCC_RUN(first, f->count) : 0, f->gate),
				f->copies);
}

static bool is_published(struct dataplane *dp, const struct forwarding *next, uint64_t range)
{
	struct srpcc_list list;

	for (uint32_t i = 0; i < next->count + next->copies; i++)
		if (bpf_map_lookup_elem(dp->progs.lists, &(uint32_t){ SRPCC_RUN_FIRST(range) + i },
					&list) ||
		    memcmp(&list, &next->lists[i], sizeof(list)) != 0)
			return false;
	return range == range_of(next, SRPCC_RUN_FIRST(range));
}

/* Writes the lists under new keys, which no slot names yet. In an audit, @*range may do as it is. */
static bool publish(struct dataplane *dp, struct forwarding *next, uint64_t *range, struct err *err)
{
	uint32_t first;

	share_out(next->lists, next->weights, next->count);
	share_out(next->lists + next->count, next->weights + next->count, next->copies);
	if (dp->inventory && is_published(dp, next, *range))
		return true;
	first = free_keys(dp, next->count + next->copies);
	for (uint32_t i = 0; i < next->count + next->copies; i++) {
		if (!put_list(dp, first + i, &next->lists[i], err)) {
			free_range(dp, SRPCC_RUN(first, i));
			return false;
		}
	}
	*range = range_of(next, first);
	return true;
}

static void release_members(struct dataplane *dp, struct member *members, uint32_t count)
{
	for (uint32_t i = 0; i < count && !dp->abandoning; i++) {
		const struct srpcc_addr psid = map_key_of(&members[i].psid);
		struct srpcc_sender sender;

		nexthop_delete(dp, members[i].nexthop_id);
		give_id(dp, ID_MEMBER, members[i].nexthop_id);
		if (members[i].psid.kind &&
		    !bpf_map_lookup_elem(dp->progs.senders, &psid, &sender) &&
		    sender.nexthop_id == members[i].nexthop_id)
			map_delete(dp->progs.senders, &psid);
	}
	free(members);
}

static bool add_member(struct dataplane *dp, uint32_t slot, const struct forwarding *next,
		       uint32_t i, bool seg6, struct member *member, struct err *err)
{
	const uint32_t id = take_id(dp, ID_MEMBER, NO_OWNER, err);

	if (!id)
		return false;
	if (seg6 ? nexthop_add_seg6(dp, id, &next->lists[i], err) :
		   nexthop_set_anchor(dp, id, false, SRPCC_JOB_POLICY, slot,
				      next->plane == PLANE_MPLS, err)) {
		member->nexthop_id = id;
		return true;
	}
	give_id(dp, ID_MEMBER, id);
	return false;
}

/* Counting is an extra here: a list whose entry does not fit still forwards. */
static void count_by_psid(struct dataplane *dp, uint32_t slot, const struct srpcc_list *list,
			  const struct member *member)
{
	const struct srh *srh = (const struct srh *)(list->header + sizeof(struct ip6_hdr));
	const struct srpcc_sender sender = { slot, list->counter, srh->segments_left,
					     member->nexthop_id };
	const struct srpcc_addr psid = map_key_of(&member->psid);
	struct err why;

	if (member->psid.kind && !map_put(dp->progs.senders, &psid, &sender, "counted lists", &why))
		log_warn("what is sent with Path Segment %s is not counted: %s",
			 sid_str(&member->psid), why.msg);
}

/* The kernel cannot turn a nexthop into a group, so under "dataplane kernel" it is always one. */
static bool set_group(struct dataplane *dp, struct policy *policy, const struct forwarding *next,
		      bool seg6, struct err *err)
{
	struct policy_data *data = policy->backend_data;
	const uint32_t count = seg6 ? next->count : 1;
	struct member *members = calloc(count, sizeof(*members));
	uint32_t ids[MAX_PATH_LISTS] = { 0 }, made = 0;

	if (!members)
		return no_memory(err);
	for (; made < count && add_member(dp, data->slot, next, made, seg6, &members[made], err);
	     made++)
		ids[made] = members[made].nexthop_id;
	if (made < count ||
	    !nexthop_set_group(dp, POLICY_NEXTHOP_BASE + data->slot, policy->nexthop_id, ids,
			       next->weights, count, err)) {
		release_members(dp, members, made);
		return false;
	}
	for (uint32_t i = 0; seg6 && i < count; i++) {
		members[i].psid = next->psids[i];
		count_by_psid(dp, data->slot, &next->lists[i], &members[i]);
	}
	release_members(dp, data->members, data->nmembers);
	data->members = members;
	data->nmembers = count;
	return true;
}

static bool set_nexthop(struct dataplane *dp, struct policy *policy, const struct forwarding *next,
			bool seg6, struct err *err)
{
	const struct policy_data *data = policy->backend_data;
	const bool labelled = next->plane == PLANE_MPLS;

	if (dp->model->node.dataplane == DATAPLANE_KERNEL)
		return set_group(dp, policy, next, seg6, err);
	/* The usual change of path: the nexthop and its routes stay as they are. */
	if (policy->nexthop_id && data->labelled == labelled && !dp->inventory)
		return true;
	return nexthop_set_anchor(dp, POLICY_NEXTHOP_BASE + data->slot, policy->nexthop_id,
				  SRPCC_JOB_POLICY, data->slot, labelled, err);
}

/* An earlier agent may have left a group where a plain nexthop is wanted, or the reverse. */
static bool set_nexthop_anew(struct dataplane *dp, struct policy *policy,
			     const struct forwarding *next, bool seg6, struct err *err)
{
	if (!dp->adopting)
		return false;
	nexthop_delete(dp, POLICY_NEXTHOP_BASE + policy_slot(policy));
	audit_soon(dp);
	return set_nexthop(dp, policy, next, seg6, err);
}

static uint64_t digest_of(const struct forwarding *f)
{
	uint64_t digest = digest_add(DIGEST_INIT, f, offsetof(struct forwarding, psids));

	for (uint32_t i = 0; i < f->count + f->copies; i++)
		digest = digest_add(digest, &f->lists[i],
				    offsetof(struct srpcc_list, header) +
					    MAX(f->lists[i].len, sizeof(f->lists[i].label)));
	return digest;
}

bool forward_set(struct dataplane *dp, struct policy *policy, struct forwarding *next,
		 struct err *err)
{
	struct policy_data *data = policy->backend_data;
	struct srpcc_policy *slot = &dp->progs.policies[data->slot];
	const bool mpls = next->plane == PLANE_MPLS;
	/*
	 * seg6 can neither stand by, nor make copies, nor take packets from eBPF. And it
	 * leaves the hop limit as it is, so a host could pass functions as a probe does.
	 */
	const bool seg6 = next->plane == PLANE_SRV6 && !next->gate && !next->copies &&
			  !next->chained && dp->model->node.dataplane == DATAPLANE_KERNEL;
	__u64 *word = mpls ? &slot->mpls : &slot->srv6, *other = mpls ? &slot->srv6 : &slot->mpls;
	const uint64_t digest = digest_of(next), before = *word;
	const bool has_gateway = policy->nexthop_id && !dp->inventory;
	uint64_t range = seg6 ? 0 : before;

	if (has_gateway && data->digest == digest)
		return true;
	if ((!has_gateway && !anchor_add_gateway(dp, SRPCC_JOB_POLICY, data->slot, err)) ||
	    (!seg6 && !publish(dp, next, &range, err)))
		return false;

	__atomic_store_n(word, range, __ATOMIC_RELEASE);
	if (!set_nexthop(dp, policy, next, seg6, err) &&
	    !set_nexthop_anew(dp, policy, next, seg6, err)) {
		if (range != before)
			switch_range(dp, word, before);
		if (!policy->nexthop_id)
			anchor_delete_gateway(dp, SRPCC_JOB_POLICY, data->slot);
		return false;
	}
	if (range != before)
		free_range(dp, before);
	if (*other) {
		/* Frames of the other plane may be on their way from the old nexthop. */
		programs_wait(&dp->progs);
		switch_range(dp, other, 0);
	}

	policy->nexthop_id = POLICY_NEXTHOP_BASE + data->slot;
	policy->mtu = next->mtu;
	data->labelled = mpls;
	data->digest = digest;
	data->headroom = mpls ? LABEL_HEADROOM : 0;
	for (uint32_t i = 0; seg6 && i < next->count; i++)
		data->headroom = i ? MIN(data->headroom, seg6_headroom(&next->lists[i])) :
				     seg6_headroom(&next->lists[i]);
	return true;
}

void forward_stop(struct dataplane *dp, struct policy *policy)
{
	struct policy_data *data = policy->backend_data;
	struct srpcc_policy *slot = &dp->progs.policies[data->slot];
	struct steer *steer;

	if (policy->nexthop_id && !dp->abandoning) {
		nexthop_delete(dp, policy->nexthop_id);
		anchor_delete_gateway(dp, SRPCC_JOB_POLICY, data->slot);
		/* IPv4 routes go with their nexthop unannounced; one may have hidden a first hop. */
		if (policy->steers)
			schedule(dp, WORK_HOPS);
	}
	if (!dp->abandoning) {
		switch_range(dp, &slot->srv6, 0);
		switch_range(dp, &slot->mpls, 0);
	}
	DL_FOREACH(policy->steers, steer)
		steer->installed.nexthop_id = 0;
	release_members(dp, data->members, data->nmembers);
	*data = (struct policy_data){ .slot = data->slot };
	policy->nexthop_id = 0;
	policy->mtu = 0;
}

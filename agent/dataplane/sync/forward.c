// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/forward.h"

#include <netinet/ip6.h>

#include <bpf/bpf.h>

#include "dataplane/sync/stem.h"
#include "kernel/map.h"
#include "kernel/nexthop.h"
#include "lib/log.h"
#include "uapi/srh.h"

static struct gateway gateway_for(const struct resources *res, uint32_t slot, bool labelled)
{
	return (struct gateway){ res->anchor.ifindex, SRPCC_JOB_POLICY, slot, labelled };
}

static void set_hash_bounds(struct srpcc_list *lists, const uint32_t *weights, uint32_t count)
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

static bool is_published(struct resources *res, const struct forwarding *next, uint64_t range)
{
	struct srpcc_list list;

	for (uint32_t i = 0; i < next->count + next->copies; i++) {
		const uint32_t key = SRPCC_RUN_FIRST(range) + i;

		if (bpf_map_lookup_elem(res->kernel.progs.lists, &key, &list))
			return false;
		if (memcmp(&list, &next->lists[i], sizeof(list)) != 0)
			return false;
	}
	return range == range_of(next, SRPCC_RUN_FIRST(range));
}

/*
 * Writes the lists under new keys, which no slot names yet, and returns those in @*range.
 * An audit keeps the old @*range if it holds the same lists.
 */
static bool publish(struct resources *res, struct forwarding *next, uint64_t *range,
		    struct err *err)
{
	uint32_t first;

	set_hash_bounds(next->lists, next->weights, next->count);
	set_hash_bounds(next->lists + next->count, next->weights + next->count, next->copies);
	if (res->kernel.inventory && is_published(res, next, *range))
		return true;
	if (!list_map_add(&res->lists, next->lists, next->count + next->copies, &first, err))
		return false;
	*range = range_of(next, first);
	return true;
}

static void release_members(struct resources *res, struct member *members, uint32_t count)
{
	for (uint32_t i = 0; i < count && !res->kernel.exiting; i++) {
		const struct srpcc_addr psid = map_key_of(&members[i].psid);
		struct srpcc_sender sender;

		nexthop_delete(&res->kernel.nl, members[i].nexthop_id);
		id_free(&res->ids, ID_MEMBER, members[i].nexthop_id);
		if (members[i].psid.kind &&
		    !bpf_map_lookup_elem(res->kernel.progs.senders, &psid, &sender) &&
		    sender.nexthop_id == members[i].nexthop_id)
			map_delete(res->kernel.progs.senders, &psid);
	}
	free(members);
}

static bool add_member(struct resources *res, uint32_t slot, const struct forwarding *next,
		       uint32_t i, bool seg6, struct member *member, struct err *err)
{
	const uint32_t id = id_alloc(&res->ids, ID_MEMBER, NO_OWNER, err);
	const struct gateway gateway = gateway_for(res, slot, next->plane == PLANE_MPLS);
	bool ok;

	if (!id)
		return false;
	if (seg6)
		ok = nexthop_add_seg6(&res->kernel.nl, id, res->anchor.ifindex, &next->lists[i],
				      err);
	else
		ok = gateway_set_nexthop(&res->kernel.nl, &gateway, id, false, err);
	if (!ok) {
		id_free(&res->ids, ID_MEMBER, id);
		return false;
	}
	member->nexthop_id = id;
	return true;
}

/* Counting is an extra here: a list whose entry does not fit still forwards. */
static void count_by_psid(struct resources *res, uint32_t slot, const struct srpcc_list *list,
			  const struct member *member)
{
	const struct srh *srh = (const struct srh *)(list->header + sizeof(struct ip6_hdr));
	const struct srpcc_sender sender = { slot, list->counter, srh->segments_left,
					     member->nexthop_id };
	const struct srpcc_addr psid = map_key_of(&member->psid);
	struct err why;

	if (!member->psid.kind)
		return;
	if (!map_put(res->kernel.progs.senders, &psid, &sender, "counted lists", &why))
		log_warn("what is sent with Path Segment %s is not counted: %s",
			 sid_str(&member->psid), why.msg);
}

/* The kernel cannot turn a nexthop into a group, so under "dataplane kernel" it is always one. */
static bool set_group(struct resources *res, struct policy *policy, const struct forwarding *next,
		      bool seg6, struct err *err)
{
	struct policy_data *data = policy->backend_data;
	const uint32_t count = seg6 ? next->count : 1;
	struct member *members = calloc(count, sizeof(*members));
	uint32_t ids[MAX_PATH_LISTS] = { 0 };

	if (!members)
		return no_memory(err);
	for (uint32_t i = 0; i < count; i++) {
		if (!add_member(res, data->slot, next, i, seg6, &members[i], err)) {
			release_members(res, members, i);
			return false;
		}
		ids[i] = members[i].nexthop_id;
	}
	if (!nexthop_set_group(&res->kernel.nl, POLICY_NEXTHOP_BASE + data->slot,
			       policy->nexthop_id, ids, next->weights, count, err)) {
		release_members(res, members, count);
		return false;
	}
	for (uint32_t i = 0; seg6 && i < count; i++) {
		members[i].psid = next->psids[i];
		count_by_psid(res, data->slot, &next->lists[i], &members[i]);
	}
	release_members(res, data->members, data->nmembers);
	data->members = members;
	data->nmembers = count;
	return true;
}

static bool set_nexthop(struct resources *res, struct policy *policy, const struct forwarding *next,
			bool seg6, struct err *err)
{
	const struct policy_data *data = policy->backend_data;
	const struct gateway gateway = gateway_for(res, data->slot, next->plane == PLANE_MPLS);

	if (res->model->node.dataplane == DATAPLANE_KERNEL)
		return set_group(res, policy, next, seg6, err);
	/* In the usual change of path, the nexthop and its routes stay as they are. */
	if (policy->nexthop_id && data->labelled == gateway.labelled && !res->kernel.inventory)
		return true;
	return gateway_set_nexthop(&res->kernel.nl, &gateway, POLICY_NEXTHOP_BASE + data->slot,
				   policy->nexthop_id, err);
}

/*
 * Sets the nexthop. During a take-over, a failure makes it delete the old one and try
 * again: an earlier agent may have left a group where a plain nexthop is wanted, or the
 * reverse.
 */
static bool set_or_recreate_nexthop(struct resources *res, struct policy *policy,
				    const struct forwarding *next, bool seg6, struct err *err)
{
	if (set_nexthop(res, policy, next, seg6, err))
		return true;
	if (!res->taking_over)
		return false;
	nexthop_delete(&res->kernel.nl, POLICY_NEXTHOP_BASE + forward_slot(policy));
	work_audit_soon(&res->work);
	return set_nexthop(res, policy, next, seg6, err);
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

/* Returns the least headroom that seg6 reserves for any of the lists. */
static uint16_t seg6_headroom(const struct forwarding *f)
{
	uint16_t least = 0;

	for (uint32_t i = 0; i < f->count; i++) {
		const uint16_t headroom = nexthop_seg6_headroom(&f->lists[i]);

		if (!i || headroom < least)
			least = headroom;
	}
	return least;
}

static bool switch_to(struct resources *res, struct policy *policy, struct forwarding *next,
		      struct err *err)
{
	struct policy_data *data = policy->backend_data;
	struct srpcc_policy *slot = &res->kernel.progs.policies[data->slot];
	const bool mpls = next->plane == PLANE_MPLS;
	/* seg6 can neither stand by nor make copies. */
	const bool seg6 = next->plane == PLANE_SRV6 && !next->gate && !next->copies &&
			  !next->by_ebpf && res->model->node.dataplane == DATAPLANE_KERNEL;
	__u64 *word = mpls ? &slot->mpls : &slot->srv6, *other = mpls ? &slot->srv6 : &slot->mpls;
	const uint64_t digest = digest_of(next), before = *word;
	const struct gateway gateway = gateway_for(res, data->slot, mpls);
	const bool has_gateway = policy->nexthop_id && !res->kernel.inventory;
	uint64_t range = seg6 ? 0 : before;

	if (has_gateway && data->digest == digest)
		return true;
	if (!has_gateway && !gateway_add(&res->kernel.nl, &gateway, err))
		return false;
	if (!seg6 && !publish(res, next, &range, err))
		return false;

	__atomic_store_n(word, range, __ATOMIC_RELEASE);
	if (!set_or_recreate_nexthop(res, policy, next, seg6, err)) {
		if (range != before)
			list_map_switch(&res->lists, word, before);
		if (!policy->nexthop_id)
			gateway_delete(&res->kernel.nl, &gateway);
		return false;
	}
	branches_relabel(&res->branches, POLICY_NEXTHOP_BASE + data->slot, mpls);
	if (range != before)
		list_map_free(&res->lists, before);
	if (*other) {
		/* Frames of the other plane may be on their way from the old nexthop. */
		programs_wait(&res->kernel.progs);
		list_map_switch(&res->lists, other, 0);
	}

	policy->nexthop_id = POLICY_NEXTHOP_BASE + data->slot;
	policy->mtu = next->mtu;
	policy->fragments = !mpls && !seg6 && next->mtu < IPV6_MIN_MTU;
	data->plane = next->plane;
	data->labelled = mpls;
	data->needs_service = next->needs_service;
	data->has_service = next->has_service;
	data->gated = next->gate;
	data->digest = digest;
	if (seg6)
		data->headroom = seg6_headroom(next);
	else
		data->headroom = mpls ? LABEL_SIZE : 0;
	return true;
}

bool forward_set(struct resources *res, struct policy *policy, struct forwarding *next,
		 struct err *err)
{
	struct policy_data *data = policy->backend_data;

	if (!switch_to(res, policy, next, err))
		return false;
	stems_free(data->stems);
	data->stems = next->stems;
	next->stems = NULL;
	return true;
}

void forward_stop(struct resources *res, struct policy *policy)
{
	struct policy_data *data = policy->backend_data;
	struct srpcc_policy *slot = &res->kernel.progs.policies[data->slot];
	const struct gateway gateway = gateway_for(res, data->slot, data->labelled);

	if (policy->nexthop_id && !res->kernel.exiting) {
		branches_delete_copies(&res->branches, policy->nexthop_id);
		nexthop_delete(&res->kernel.nl, policy->nexthop_id);
		gateway_delete(&res->kernel.nl, &gateway);
		/* The routes that have gone with the nexthop may have hidden a first hop. */
		if (policy->steers)
			work_schedule(&res->work, WORK_HOPS);
	}
	if (!res->kernel.exiting) {
		list_map_switch(&res->lists, &slot->srv6, 0);
		list_map_switch(&res->lists, &slot->mpls, 0);
	}
	release_members(res, data->members, data->nmembers);
	stems_free(data->stems);
	*data = (struct policy_data){ .slot = data->slot };
	policy->nexthop_id = 0;
	policy->mtu = 0;
	policy->fragments = false;
}

uint32_t forward_slot(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->slot;
}

enum plane forward_plane(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->plane;
}

const struct stems *forward_stems(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->stems;
}

struct gateway forward_gateway(const struct resources *res, const struct policy *policy)
{
	return gateway_for(res, forward_slot(policy), forward_is_labelled(policy));
}

bool forward_is_labelled(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->labelled;
}

bool forward_is_by_seg6(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->headroom && !data->labelled;
}

bool forward_needs_service(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data && data->needs_service;
}

bool forward_has_service(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data->has_service;
}

bool forward_is_gated(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data && data->gated;
}

uint32_t forward_route_mtu(const struct policy *policy)
{
	const struct policy_data *data = policy->backend_data;

	return data ? policy->mtu + data->headroom : 0;
}

bool forward_need_data(struct policy *policy, struct err *err)
{
	if (!policy->backend_data)
		policy->backend_data = calloc(1, sizeof(struct policy_data));
	if (!policy->backend_data)
		return no_memory(err);
	return true;
}

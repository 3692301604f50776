// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/branch.h"

#include <net/if.h>
#include <stdio.h>

#include "dataplane/resource/numbers.h"
#include "kernel/nexthop.h"
#include "lib/log.h"

/* Each branch has a range of IDs: those of the policies, the failovers, and the services. */
#define IDS_PER_BRANCH 250000
#define FIRST_FAILOVER 150000
#define FIRST_SERVICE 160000

static uint32_t copy_id(uint32_t number, uint32_t parent)
{
	const uint32_t first = BRANCH_NEXTHOP_BASE + number * IDS_PER_BRANCH;

	if (parent >= SERVICE_NEXTHOP_BASE)
		return first + FIRST_SERVICE + (parent - SERVICE_NEXTHOP_BASE);
	if (parent >= FAILOVER_NEXTHOP_BASE)
		return first + FIRST_FAILOVER + (parent - FAILOVER_NEXTHOP_BASE);
	return first + (parent - POLICY_NEXTHOP_BASE);
}

static uint32_t number_in(uint32_t id)
{
	return (id - BRANCH_NEXTHOP_BASE) / IDS_PER_BRANCH;
}

uint32_t branch_parent_of(uint32_t id)
{
	const uint32_t index = (id - BRANCH_NEXTHOP_BASE) % IDS_PER_BRANCH;

	if (id < BRANCH_NEXTHOP_BASE || number_in(id) >= MAX_BRANCHES)
		return id;
	if (index >= FIRST_SERVICE)
		return SERVICE_NEXTHOP_BASE + (index - FIRST_SERVICE);
	if (index >= FIRST_FAILOVER)
		return FAILOVER_NEXTHOP_BASE + (index - FIRST_FAILOVER);
	return POLICY_NEXTHOP_BASE + index;
}

static struct branch_nexthop *find_copy(const struct branches *branches, uint32_t id)
{
	struct branch_nexthop *copy;

	HASH_FIND(hh, branches->nexthops, &id, sizeof(id), copy);
	return copy;
}

uint32_t branch_copy_nexthop(struct branches *branches, uint32_t number, uint32_t parent,
			     const struct gateway *like, struct err *err)
{
	struct branch_nexthop *copy = find_copy(branches, copy_id(number, parent));
	struct netlink *nl = &branches->kernel->nl;
	bool ok;

	if (copy)
		return copy->id;
	copy = calloc(1, sizeof(*copy));
	if (!copy) {
		err_no_memory(err);
		return 0;
	}
	copy->id = copy_id(number, parent);
	copy->gateway = *like;
	copy->gateway.ifindex = number ? branches->all[number].ifindex : branches->anchor->ifindex;
	/* On the anchor itself, the gateway is the parent's. */
	if (number)
		ok = gateway_add_with_nexthop(nl, &copy->gateway, copy->id, err);
	else
		ok = gateway_set_nexthop(nl, &copy->gateway, copy->id, false, err);
	if (!ok) {
		free(copy);
		return 0;
	}
	HASH_ADD(hh, branches->nexthops, id, sizeof(copy->id), copy);
	return copy->id;
}

static void delete_copy(struct branches *branches, struct branch_nexthop *copy)
{
	if (!branches->kernel->exiting) {
		nexthop_delete(&branches->kernel->nl, copy->id);
		if (number_in(copy->id))
			gateway_delete(&branches->kernel->nl, &copy->gateway);
	}
	HASH_DEL(branches->nexthops, copy);
	free(copy);
}

void branch_hold_nexthop(struct branches *branches, uint32_t id)
{
	struct branch_nexthop *copy = find_copy(branches, id);

	if (copy)
		copy->routes++;
}

bool branch_release_nexthop(struct branches *branches, uint32_t id)
{
	struct branch_nexthop *copy = find_copy(branches, id);

	if (!copy || --copy->routes)
		return false;
	delete_copy(branches, copy);
	return true;
}

void branches_relabel(struct branches *branches, uint32_t parent, bool labelled)
{
	struct err err;

	for (uint32_t number = 0; number <= branches->last; number++) {
		struct branch_nexthop *copy = find_copy(branches, copy_id(number, parent));

		if (!copy || copy->gateway.labelled == labelled)
			continue;
		copy->gateway.labelled = labelled;
		if (!gateway_set_nexthop(&branches->kernel->nl, &copy->gateway, copy->id, true,
					 &err))
			log_warn("%s", err.msg);
	}
}

void branches_delete_copies(struct branches *branches, uint32_t parent)
{
	for (uint32_t number = 0; number <= branches->last; number++) {
		struct branch_nexthop *copy = find_copy(branches, copy_id(number, parent));

		if (copy)
			delete_copy(branches, copy);
	}
}

static void adopt(struct branches *branches, uint32_t number, uint32_t ifindex, uint32_t vrf)
{
	branches->all[number] = (struct branch){ ifindex, vrf };
	branches->last = MAX(branches->last, number);
}

static bool create(struct branches *branches, uint32_t number, uint32_t vrf, struct err *err)
{
	struct nlmsghdr *msg = netlink_begin(&branches->kernel->nl, RTM_NEWLINK,
					     NLM_F_CREATE | NLM_F_EXCL, sizeof(struct ifinfomsg));
	char name[2 * LINK_NAME_SIZE];
	struct nlattr *info;
	uint32_t ifindex;

	snprintf(name, sizeof(name), BRANCH_PREFIX "%u", number);
	mnl_attr_put_strz(msg, IFLA_IFNAME, name);
	mnl_attr_put(msg, IFLA_ADDRESS, ETH_ALEN, gateway_mac(SRPCC_MAC_BRANCH, number).bytes);
	mnl_attr_put_u32(msg, IFLA_LINK, branches->anchor->ifindex);
	mnl_attr_put_u32(msg, IFLA_MASTER, vrf);
	info = mnl_attr_nest_start(msg, IFLA_LINKINFO);
	mnl_attr_put_strz(msg, IFLA_INFO_KIND, "macvlan");
	mnl_attr_nest_end(msg, info);
	links_changed(&branches->kernel->links);
	if (!netlink_talk(&branches->kernel->nl, NULL, NULL, err))
		return fail_in(err, "cannot create the device %s", name);

	ifindex = if_nametoindex(name);
	anchor_configure_ipv6(name);
	if (!link_set_up(&branches->kernel->nl, &branches->kernel->links, ifindex, err)) {
		link_delete(&branches->kernel->nl, &branches->kernel->links, ifindex);
		return fail_in(err, "cannot bring the device %s up", name);
	}
	adopt(branches, number, ifindex, vrf);
	return true;
}

uint32_t branch_need(struct branches *branches, uint32_t vrf)
{
	uint32_t vacant = branches->last + 1;
	struct err err;

	for (uint32_t number = branches->last; number; number--) {
		if (branches->all[number].vrf == vrf)
			return number;
		if (!branches->all[number].ifindex)
			vacant = number;
	}
	if (vacant == MAX_BRANCHES || branches->refused)
		return 0;
	if (create(branches, vacant, vrf, &err))
		return vacant;
	log_warn("%s", err.msg);
	branches->refused = true;
	return 0;
}

bool branches_own(const struct branches *branches, uint32_t ifindex)
{
	for (uint32_t number = 1; number <= branches->last; number++)
		if (branches->all[number].ifindex == ifindex)
			return true;
	return false;
}

bool branches_are_intact(struct branches *branches)
{
	for (uint32_t number = 1; number <= branches->last; number++) {
		const struct branch *branch = &branches->all[number];
		const struct link *link = link_by_index(&branches->kernel->links, branch->ifindex);

		if (branch->ifindex && (!link || link->master != branch->vrf))
			return false;
	}
	return true;
}

void branches_forget_copies(struct branches *branches)
{
	struct branch_nexthop *copy = branches->nexthops, *next;

	HASH_CLEAR(hh, branches->nexthops);
	for (; copy; copy = next) {
		next = copy->hh.next;
		free(copy);
	}
}

static void forget_devices(struct branches *branches)
{
	memset(branches->all, 0, (branches->last + 1) * sizeof(*branches->all));
	branches->last = 0;
	branches->refused = false;
}

void branches_forget(struct branches *branches)
{
	branches_forget_copies(branches);
	forget_devices(branches);
}

/* Returns the number of the branch that @link is, or 0. */
static uint32_t number_of(const struct link *link)
{
	const uint32_t number = link->mac[4] << 8 | link->mac[5];

	if (memcmp(link->mac, gateway_mac(SRPCC_MAC_BRANCH, number).bytes, ETH_ALEN) != 0)
		return 0;
	return number < MAX_BRANCHES ? number : 0;
}

static void remove_branch(struct branches *branches, uint32_t number)
{
	link_delete(&branches->kernel->nl, &branches->kernel->links, branches->all[number].ifindex);
	branches->all[number] = (struct branch){ 0 };
}

void branches_survey(struct branches *branches)
{
	struct links *links = &branches->kernel->links;
	const struct link *link;

	forget_devices(branches);
	for_each_link(links, link)
		if (number_of(link))
			adopt(branches, number_of(link), link->ifindex, link->master);
	for (uint32_t number = 1; number <= branches->last; number++) {
		link = link_by_index(links, branches->all[number].ifindex);
		if (link && (!link->running || !link->master))
			remove_branch(branches, number);
	}
}

void branches_prune(struct branches *branches)
{
	bool used[MAX_BRANCHES] = { 0 };
	const struct branch_nexthop *copy;

	for_each_hashed(copy, branches->nexthops)
		used[number_in(copy->id)] = true;
	for (uint32_t number = 1; number <= branches->last; number++)
		if (branches->all[number].ifindex && !used[number])
			remove_branch(branches, number);
}

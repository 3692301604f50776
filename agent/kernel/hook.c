// SPDX-License-Identifier: GPL-2.0
#include "kernel/hook.h"

#include <errno.h>
#include <linux/pkt_sched.h>
#include <stdlib.h>

#include <bpf/libbpf.h>

#include "kernel/route.h"
#include "lib/hash.h"
#include "lib/log.h"

/* Where our filters sit among others' on a hook. */
#define FILTER_PRIORITY RTPROT_SRPCC
#define MAIN_HANDLE 0x5352

/* Programs with the same place replace each other. */
static const struct place {
	enum bpf_tc_attach_point point;
	uint32_t handle;
} places[PROGRAM_XDP] = {
	[PROGRAM_STEER] = { BPF_TC_EGRESS, MAIN_HANDLE },
	[PROGRAM_RESTEER] = { BPF_TC_INGRESS, MAIN_HANDLE },
	[PROGRAM_RECEIVE] = { BPF_TC_INGRESS, MAIN_HANDLE },
	[PROGRAM_GUARD] = { BPF_TC_INGRESS, MAIN_HANDLE },
	[PROGRAM_SENT] = { BPF_TC_EGRESS, MAIN_HANDLE },
	[PROGRAM_RELAY] = { BPF_TC_INGRESS, MAIN_HANDLE },
	[PROGRAM_RETURN] = { BPF_TC_INGRESS, MAIN_HANDLE },
	[PROGRAM_BFD] = { BPF_TC_INGRESS, MAIN_HANDLE + 1 },
	[PROGRAM_TAG] = { BPF_TC_INGRESS, MAIN_HANDLE + 2 },
};

/* A device that has filters of ours. The masks have a bit for each program. */
struct hook {
	uint32_t ifindex;
	unsigned int attached;
	unsigned int unwanted;
	bool made_qdisc;
	UT_hash_handle hh;
};

struct qdisc_query {
	uint32_t ifindex;
	bool found;
};

static void note_clsact(const struct nlmsghdr *msg, void *arg)
{
	const struct tcmsg *tc = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[TCA_KIND + 1];
	struct qdisc_query *query = arg;

	netlink_index_message(msg, sizeof(*tc), attrs, ARRAY_SIZE(attrs));
	query->found |= (uint32_t)tc->tcm_ifindex == query->ifindex && attrs[TCA_KIND] &&
			!strcmp(mnl_attr_get_str(attrs[TCA_KIND]), "clsact");
}

bool hook_has_egress(struct hooks *hooks, uint32_t ifindex)
{
	struct netlink *nl = &hooks->kernel->nl;
	struct qdisc_query query = { ifindex };
	struct err ignored;

	netlink_begin(nl, RTM_GETQDISC, NLM_F_DUMP, sizeof(struct tcmsg));
	if (!netlink_talk(nl, note_clsact, &query, &ignored))
		return false;
	return query.found;
}

static void note_filter(const struct nlmsghdr *msg, void *found)
{
	*(bool *)found = true;
}

static bool has_filters(struct netlink *nl, uint32_t ifindex, uint32_t direction)
{
	struct tcmsg *tc =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETTFILTER, NLM_F_DUMP, sizeof(*tc)));
	bool found = false;
	struct err ignored;

	tc->tcm_ifindex = (int)ifindex;
	tc->tcm_parent = TC_H_MAKE(TC_H_CLSACT, direction);
	if (!netlink_talk(nl, note_filter, &found, &ignored))
		return true;
	return found;
}

/* Deletes the device's clsact qdisc, unless somebody's filter is on it. */
static void drop_qdisc(struct netlink *nl, uint32_t ifindex)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)ifindex,
		    .attach_point = BPF_TC_INGRESS | BPF_TC_EGRESS);

	if (!has_filters(nl, ifindex, TC_H_MIN_INGRESS) &&
	    !has_filters(nl, ifindex, TC_H_MIN_EGRESS))
		bpf_tc_hook_destroy(&hook);
}

/* Returns a mask of the programs that have the same place as @program. */
static unsigned int in_place_of(enum program program)
{
	unsigned int mask = 0;

	for (enum program other = 0; other < PROGRAM_XDP; other++)
		if (!memcmp(&places[other], &places[program], sizeof(*places)))
			mask |= BIT(other);
	return mask;
}

static bool is_first_in_place(enum program program)
{
	return !(in_place_of(program) & (BIT(program) - 1));
}

/* Returns the ID of whichever program is in the place of @program, or 0. */
static uint32_t program_at(uint32_t ifindex, enum program program)
{
	const struct place *place = &places[program];
	LIBBPF_OPTS(bpf_tc_hook, tc, .ifindex = (int)ifindex, .attach_point = place->point);
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = place->handle, .priority = FILTER_PRIORITY);

	return bpf_tc_query(&tc, &filter) ? 0 : filter.prog_id;
}

static bool attach(struct hooks *hooks, struct hook *hook, enum program program, struct err *err)
{
	const struct place *place = &places[program];
	LIBBPF_OPTS(bpf_tc_hook, tc, .ifindex = (int)hook->ifindex, .attach_point = place->point);
	LIBBPF_OPTS(bpf_tc_opts, filter, .prog_fd = program_fd(&hooks->kernel->progs, program, err),
		    .flags = BPF_TC_F_REPLACE, .handle = place->handle,
		    .priority = FILTER_PRIORITY);

	if (filter.prog_fd < 0)
		return false;
	if (!hook->attached && program_at(hook->ifindex, program)) {
		/* The qdisc of an earlier agent's filter is ours too: once empty, it is of no use. */
		hook->made_qdisc = true;
	} else {
		const int ret = bpf_tc_hook_create(&tc);

		if (ret && ret != -EEXIST)
			return fail_errno(err, "the kernel refused a clsact qdisc");
		hook->made_qdisc |= !ret;
	}
	if (bpf_tc_attach(&tc, &filter))
		return fail_errno(err, "the kernel refused a tc filter");
	hook->attached = (hook->attached & ~in_place_of(program)) | BIT(program);
	return true;
}

/* Removes the filter in the place of @program. False if there was none. */
static bool detach(uint32_t ifindex, enum program program)
{
	const struct place *place = &places[program];
	LIBBPF_OPTS(bpf_tc_hook, tc, .ifindex = (int)ifindex, .attach_point = place->point);
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = place->handle, .priority = FILTER_PRIORITY);

	return !bpf_tc_detach(&tc, &filter);
}

static struct hook *find(const struct hooks *hooks, uint32_t ifindex)
{
	struct hook *hook;

	HASH_FIND(hh, hooks->devices, &ifindex, sizeof(ifindex), hook);
	return hook;
}

static void forget(struct hooks *hooks, struct hook *hook)
{
	HASH_DEL(hooks->devices, hook);
	free(hook);
}

void hook_remove(struct hooks *hooks, enum program program, uint32_t ifindex)
{
	struct hook *hook = find(hooks, ifindex);

	if (!hook || hooks->kernel->exiting)
		return;
	if (hook->attached & BIT(program))
		detach(ifindex, program);
	hook->attached &= ~BIT(program);
	if (hook->attached)
		return;
	if (hook->made_qdisc)
		drop_qdisc(&hooks->kernel->nl, ifindex);
	forget(hooks, hook);
}

bool hook_add(struct hooks *hooks, enum program program, uint32_t ifindex, struct err *err)
{
	struct hook *hook = find(hooks, ifindex);

	if (!hook) {
		hook = calloc(1, sizeof(*hook));
		if (!hook)
			return no_memory(err);
		hook->ifindex = ifindex;
		HASH_ADD(hh, hooks->devices, ifindex, sizeof(ifindex), hook);
	}
	hook->unwanted &= ~BIT(program);
	if (hook->attached & BIT(program))
		return true;
	if (attach(hooks, hook, program, err))
		return true;
	hook_remove(hooks, program, ifindex);
	return false;
}

void hooks_begin(struct hooks *hooks, enum program program)
{
	struct hook *hook;

	for_each_hashed(hook, hooks->devices)
		hook->unwanted |= BIT(program);
}

void hooks_end(struct hooks *hooks, enum program program)
{
	struct hook *hook, *next;

	HASH_ITER(hh, hooks->devices, hook, next)
		if (hook->attached & hook->unwanted & BIT(program))
			hook_remove(hooks, program, hook->ifindex);
}

void hooks_forget(struct hooks *hooks, bool all)
{
	struct hook *hook, *next;

	HASH_ITER(hh, hooks->devices, hook, next)
		if (all || !link_by_index(&hooks->kernel->links, hook->ifindex))
			forget(hooks, hook);
}

void hooks_verify(struct hooks *hooks)
{
	struct hook *hook;
	struct err err;

	hooks_forget(hooks, false);
	for_each_hashed(hook, hooks->devices) {
		for (enum program program = 0; program < PROGRAM_XDP; program++) {
			if (!(hook->attached & BIT(program)) || program_at(hook->ifindex, program))
				continue;
			if (attach(hooks, hook, program, &err))
				log_warn("a filter on device %u was deleted, and is back",
					 hook->ifindex);
			else
				log_error("a filter on device %u was deleted: %s", hook->ifindex,
					  err.msg);
		}
	}
}

static size_t add_programs(uint32_t ifindex, uint32_t *ids, size_t count, size_t capacity)
{
	for (enum program program = 0; program < PROGRAM_XDP && count < capacity; program++) {
		const uint32_t id = is_first_in_place(program) ? program_at(ifindex, program) : 0;
		size_t at = 0;

		while (at < count && ids[at] != id)
			at++;
		if (id && at == count)
			ids[count++] = id;
	}
	return count;
}

size_t hooks_find_programs(struct hooks *hooks, const char *first, uint32_t *ids, size_t capacity)
{
	const struct link *link = link_by_name(&hooks->kernel->links, first);
	size_t count = link ? add_programs(link->ifindex, ids, 0, capacity) : 0;

	for_each_link(&hooks->kernel->links, link)
		count = add_programs(link->ifindex, ids, count, capacity);
	return count;
}

void hooks_sweep(struct hooks *hooks)
{
	const struct link *link;

	for_each_link(&hooks->kernel->links, link) {
		const struct hook *hook = find(hooks, link->ifindex);
		bool any = false;

		for (enum program program = 0;
		     hooks->kernel->progs.inherited && program < PROGRAM_XDP; program++)
			if (is_first_in_place(program) &&
			    !(hook && hook->attached & in_place_of(program)))
				any |= detach(link->ifindex, program);
		if (any && !hook)
			drop_qdisc(&hooks->kernel->nl, link->ifindex);
	}
}

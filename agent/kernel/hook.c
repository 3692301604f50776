// SPDX-License-Identifier: GPL-2.0
#include "kernel/hook.h"

#include <stdlib.h>

#include "kernel/filter.h"
#include "lib/hash.h"
#include "lib/log.h"

#define MAIN_HANDLE 0x5352

/* Programs with the same place replace each other. */
static const struct place {
	bool egress;
	uint32_t handle;
} places[PROGRAM_XDP] = {
	[PROGRAM_STEER] = { true, MAIN_HANDLE },    [PROGRAM_RESTEER] = { false, MAIN_HANDLE },
	[PROGRAM_RECEIVE] = { false, MAIN_HANDLE }, [PROGRAM_GUARD] = { false, MAIN_HANDLE },
	[PROGRAM_SENT] = { true, MAIN_HANDLE },	    [PROGRAM_RELAY] = { false, MAIN_HANDLE },
	[PROGRAM_RETURN] = { false, MAIN_HANDLE },  [PROGRAM_BFD] = { false, MAIN_HANDLE + 1 },
	[PROGRAM_TAG] = { false, MAIN_HANDLE + 2 }, [PROGRAM_TUNNEL] = { false, MAIN_HANDLE + 3 },
};

/* A device that has programs of ours. The masks have a bit for each program. */
struct hook {
	uint32_t ifindex;
	unsigned int attached;
	unsigned int unwanted;
	bool made_qdisc;
	UT_hash_handle hh;
};

static struct filter_key filter_of(uint32_t ifindex, enum program program)
{
	return (struct filter_key){ ifindex, places[program].egress, places[program].handle };
}

static struct tcx_hook tcx_hook_of(uint32_t ifindex, enum program program)
{
	return (struct tcx_hook){ ifindex, places[program].egress };
}

/* The anchor's programs stay filters, where an agent of any release looks for the maps. */
static bool uses_tcx(const struct hooks *hooks, enum program program)
{
	return hooks->tcx.usable && program != PROGRAM_STEER && program != PROGRAM_RESTEER;
}

bool hook_has_egress(struct hooks *hooks, uint32_t ifindex)
{
	return hooks->tcx.usable || filter_has_clsact(&hooks->kernel->nl, ifindex);
}

/* Returns a mask of the programs that have the same place as @program. */
static unsigned int in_place_of(enum program program)
{
	unsigned int mask = 0;

	for (enum program other = 0; other < PROGRAM_XDP; other++)
		if (places[other].egress == places[program].egress &&
		    places[other].handle == places[program].handle)
			mask |= BIT(other);
	return mask;
}

static bool is_first_in_place(enum program program)
{
	return !(in_place_of(program) & (BIT(program) - 1));
}

/* Returns the ID of whichever filter is in the place of @program, or 0. */
static uint32_t filter_at(uint32_t ifindex, enum program program)
{
	const struct filter_key key = filter_of(ifindex, program);

	return filter_program(&key);
}

static bool attach_filter(struct hook *hook, enum program program, int fd, struct err *err)
{
	const struct filter_key key = filter_of(hook->ifindex, program);
	/* The qdisc of an earlier agent's filter is ours too: once empty, it is of no use. */
	bool made = !hook->attached && filter_program(&key);

	if (!made && !filter_need_qdisc(hook->ifindex, &made, err))
		return false;
	hook->made_qdisc |= made;
	return filter_attach(&key, fd, err);
}

/*
 * An earlier agent's filter goes only once the new program runs, so that no packet misses both.
 * Its qdisc stays for now, since the device drops what it sends while a qdisc is being deleted.
 */
static bool attach_tcx(struct hooks *hooks, struct hook *hook, enum program program, int fd,
		       struct err *err)
{
	const struct tcx_hook where = tcx_hook_of(hook->ifindex, program);
	const struct filter_key old = filter_of(hook->ifindex, program);

	hook->made_qdisc |= !hook->attached && tcx_has(&hooks->tcx, where, in_place_of(program));
	if (!tcx_attach(&hooks->tcx, where, fd, in_place_of(program), err))
		return false;
	if (hooks->kernel->progs.inherited && filter_detach(&old))
		hook->made_qdisc = true;
	return true;
}

static bool attach(struct hooks *hooks, struct hook *hook, enum program program, struct err *err)
{
	const int fd = program_fd(&hooks->kernel->progs, program, err);
	bool ok;

	if (fd < 0)
		return false;
	if (uses_tcx(hooks, program))
		ok = attach_tcx(hooks, hook, program, fd, err);
	else
		ok = attach_filter(hook, program, fd, err);
	if (ok)
		hook->attached = (hook->attached & ~in_place_of(program)) | BIT(program);
	return ok;
}

static void detach(struct hooks *hooks, uint32_t ifindex, enum program program)
{
	const struct filter_key key = filter_of(ifindex, program);

	if (uses_tcx(hooks, program))
		tcx_detach(&hooks->tcx, tcx_hook_of(ifindex, program), in_place_of(program));
	else
		filter_detach(&key);
}

static bool is_attached(const struct hooks *hooks, uint32_t ifindex, enum program program)
{
	if (uses_tcx(hooks, program))
		return tcx_has(&hooks->tcx, tcx_hook_of(ifindex, program), BIT(program));
	return filter_at(ifindex, program);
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
		detach(hooks, ifindex, program);
	hook->attached &= ~BIT(program);
	if (hook->attached)
		return;
	if (hook->made_qdisc)
		filter_drop_qdisc(&hooks->kernel->nl, ifindex);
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
			if (!(hook->attached & BIT(program)) ||
			    is_attached(hooks, hook->ifindex, program))
				continue;
			if (attach(hooks, hook, program, &err))
				log_warn("a program on device %u was deleted, and is back",
					 hook->ifindex);
			else
				log_error("a program on device %u was deleted: %s", hook->ifindex,
					  err.msg);
		}
	}
}

static size_t add_programs(uint32_t ifindex, uint32_t *ids, size_t count, size_t capacity)
{
	for (enum program program = 0; program < PROGRAM_XDP && count < capacity; program++) {
		const uint32_t id = is_first_in_place(program) ? filter_at(ifindex, program) : 0;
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

	tcx_init(&hooks->tcx);
	for_each_link(&hooks->kernel->links, link) {
		count = add_programs(link->ifindex, ids, count, capacity);
		tcx_find_programs(&hooks->tcx, (struct tcx_hook){ link->ifindex, false });
		tcx_find_programs(&hooks->tcx, (struct tcx_hook){ link->ifindex, true });
	}
	for (size_t i = 0; i < hooks->tcx.count && count < capacity; i++)
		ids[count++] = hooks->tcx.ours[i].id;
	return count;
}

static void sweep_device(struct hooks *hooks, uint32_t ifindex)
{
	const struct hook *hook = find(hooks, ifindex);
	bool had_filter = false;

	for (enum program program = 0; program < PROGRAM_XDP; program++) {
		const struct filter_key key = filter_of(ifindex, program);

		if (!is_first_in_place(program) || (hook && hook->attached & in_place_of(program)))
			continue;
		had_filter |= filter_detach(&key);
		tcx_detach(&hooks->tcx, tcx_hook_of(ifindex, program), in_place_of(program));
	}
	if (had_filter && !hook)
		filter_drop_qdisc(&hooks->kernel->nl, ifindex);
}

void hooks_sweep(struct hooks *hooks)
{
	const struct link *link;

	if (!hooks->kernel->progs.inherited)
		return;
	for_each_link(&hooks->kernel->links, link)
		sweep_device(hooks, link->ifindex);
}

bool hook_is_first(struct hooks *hooks, uint32_t ifindex, struct err *why)
{
	const uint32_t id = tcx_program_ahead(&hooks->tcx, (struct tcx_hook){ ifindex });

	if (id)
		return invalid(
			why,
			"the tcx program %u runs ahead of ours, and may hide packets from it%s", id,
			hooks->tcx.usable ? " until the agent is restarted" : "");
	if (!hooks->tcx.usable && filter_is_preceded(&hooks->kernel->nl, ifindex))
		return invalid(
			why,
			"a tc filter of a priority below 212 runs ahead of ours, and may hide packets from it");
	return true;
}

void hooks_fini(struct hooks *hooks)
{
	hooks_forget(hooks, true);
	tcx_fini(&hooks->tcx);
}

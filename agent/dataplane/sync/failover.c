// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/failover.h"

#include <stdlib.h>

#include "dataplane/sync/steer.h"
#include "kernel/nexthop.h"
#include "lib/log.h"
#include "lib/timer.h"

struct failover_data {
	struct resources *res;
	uint32_t slot;
	struct event *revert_timer;
};

uint32_t sync_failover_slot(const struct failover *f)
{
	const struct failover_data *data = f->backend_data;

	return data->slot;
}

static void on_revert_timer(evutil_socket_t fd, short what, void *arg)
{
	struct failover *f = arg;
	const struct failover_data *data = f->backend_data;
	struct err ignored;

	sync_failover(data->res->model, f, &ignored);
}

/* Takes over where an earlier agent had got to. */
static void resume(struct failover *f, const struct srpcc_failover *entry)
{
	const bool backup_has_link = entry->sides[SRPCC_BACKUP].ifindex || !failover_is_source(f);

	f->held = SRPCC_WATCH_HELD(entry->watch);
	f->lost = entry->watch & SRPCC_WATCH_LOST;
	f->asked = entry->watch & SRPCC_WATCH_ASKED;
	f->active = (f->held || f->asked) && backup_has_link ? SIDE_BACKUP : SIDE_PRIMARY;
	f->forgiven = SRPCC_WATCH_FORGIVEN(entry->watch);
	f->switches = entry->switches;
	f->had_primary =
		f->switches || entry->sides[SRPCC_PRIMARY].ifindex || !failover_is_source(f);
}

static bool set_up(struct resources *res, struct failover *f, struct err *err)
{
	struct failover_data *data = calloc(1, sizeof(*data));

	if (!data)
		return no_memory(err);
	f->backend_data = data;
	data->revert_timer = evtimer_new(res->base, on_revert_timer, f);
	if (!data->revert_timer)
		return no_memory(err);
	data->res = res;
	data->slot = id_alloc(&res->ids, ID_FAILOVER, id_owner(&f->key), err);
	if (!data->slot)
		return false;
	if (res->taking_over)
		resume(f, &res->kernel.progs.failovers[data->slot]);
	for (enum side side = 0; failover_is_source(f) && side < SIDES; side++) {
		struct srpcc_adjacency *entry =
			&res->kernel.progs.failovers[data->slot].sides[side];
		uint32_t counter = 0;

		entry->family = f->key.via[side].addr.family;
		memcpy(&entry->addr, f->key.via[side].addr.bytes, sizeof(entry->addr));
		if (!counter_alloc(&res->counters, ID_COUNTER, id_owner(&f->key) + side, &counter,
				   err))
			return false;
		entry->counter = counter;
	}
	return true;
}

/*
 * Tells eBPF which of a source's links are up, and returns their MTU. A link without carrier
 * counts too, so that a failure rewrites no route.
 */
static uint32_t follow_links(struct resources *res, struct failover *f,
			     struct srpcc_failover *entry)
{
	uint32_t mtu = ANCHOR_MTU;

	for (enum side side = 0; side < SIDES; side++) {
		const struct link *link = link_by_name(&res->kernel.links, f->key.via[side].dev);

		f->link_down[side] = !link || !link->running;
		__atomic_store_n(&entry->sides[side].ifindex,
				 f->link_down[side] ? 0 : link->ifindex, __ATOMIC_RELEASE);
		mtu = link ? MIN(mtu, link->mtu) : mtu;
	}
	return mtu;
}

static void withdraw(struct resources *res, struct failover *f)
{
	const struct gateway gateway = { res->anchor.ifindex, SRPCC_JOB_FAILOVER,
					 sync_failover_slot(f) };

	if (!f->nexthop_id || res->kernel.exiting)
		return;
	sync_steers_withdraw(res, f->steers);
	branches_delete_copies(&res->branches, f->nexthop_id);
	nexthop_delete(&res->kernel.nl, f->nexthop_id);
	gateway_delete(&res->kernel.nl, &gateway);
	f->nexthop_id = 0;
	work_schedule(&res->work, WORK_HOPS);
}

static bool add_nexthop(struct resources *res, uint32_t slot, struct err *err)
{
	if (!anchor_need(&res->anchor, err))
		return false;
	return gateway_add_with_nexthop(
		&res->kernel.nl, &(struct gateway){ res->anchor.ifindex, SRPCC_JOB_FAILOVER, slot },
		FAILOVER_NEXTHOP_BASE + slot, err);
}

static bool route_prefixes(struct resources *res, struct failover *f, uint32_t mtu, struct err *err)
{
	const uint32_t slot = sync_failover_slot(f);
	const bool exists = f->nexthop_id && !res->kernel.inventory;
	struct steer *steer;
	struct err ignored;

	if (f->link_down[SIDE_PRIMARY] && f->link_down[SIDE_BACKUP]) {
		withdraw(res, f);
		reason_set(&f->reason, "both links are down");
		return true;
	}
	if (exists && f->mtu == mtu)
		return true;
	if (!exists && !add_nexthop(res, slot, err)) {
		reason_set(&f->reason, err->msg);
		return false;
	}
	f->nexthop_id = FAILOVER_NEXTHOP_BASE + slot;
	f->mtu = mtu;
	reason_set(&f->reason, NULL);
	/* An audit reconciles the steering routes itself, after the failovers. */
	if (res->kernel.inventory)
		return true;
	DL_FOREACH(f->steers, steer)
		sync_steer(res->model, steer, &ignored);
	return true;
}

static uint32_t peer_slot(const struct failover *f, enum side side)
{
	return f->peers[side] ? f->peers[side]->route.slot : 0;
}

static uint64_t watch_of(const struct failover *f)
{
	uint64_t watch = SRPCC_WATCH(peer_slot(f, SIDE_PRIMARY), f->forgiven, f->held);

	if (f->lost)
		watch |= SRPCC_WATCH_LOST;
	if (f->asked)
		watch |= SRPCC_WATCH_ASKED;
	return watch;
}

bool sync_failover(struct model *m, struct failover *f, struct err *err)
{
	const uint64_t now = monotonic_ms();
	struct resources *res = resources_of(m);
	const struct failover_data *data;
	struct srpcc_failover *entry;
	uint64_t due, switches;
	uint32_t mtu;

	if (res->kernel.exiting)
		return true;
	if (!f->backend_data && !set_up(res, f, err))
		return false;
	switches = f->switches;
	data = f->backend_data;
	entry = &res->kernel.progs.failovers[data->slot];
	mtu = failover_is_source(f) ? follow_links(res, f, entry) : 0;

	due = failover_decide(m, f, now);
	if (due)
		timer_start(data->revert_timer, due - now);
	entry->switches = f->switches;
	entry->backup_peer = peer_slot(f, SIDE_BACKUP);
	__atomic_store_n(&entry->watch, watch_of(f), __ATOMIC_RELEASE);
	failover_announce(m, f, switches);
	if (!failover_is_source(f))
		return true;
	return route_prefixes(res, f, mtu, err);
}

void sync_failover_drop(struct model *m, struct failover *f)
{
	struct resources *res = resources_of(m);
	struct failover_data *data = f->backend_data;

	if (!data)
		return;
	withdraw(res, f);
	for (enum side side = 0; side < SIDES; side++) {
		const uint32_t counter =
			res->kernel.progs.failovers[data->slot].sides[side].counter;

		if (counter)
			deferred_free_id(&res->deferred, ID_COUNTER, counter);
	}
	if (data->slot)
		deferred_free_id(&res->deferred, ID_FAILOVER, data->slot);
	timer_free(data->revert_timer);
	free(data);
}

struct counter sync_failover_counter(struct model *m, const struct failover *f, enum side side)
{
	struct resources *res = resources_of(m);

	return counter_read(&res->counters,
			    res->kernel.progs.failovers[sync_failover_slot(f)].sides[side].counter);
}

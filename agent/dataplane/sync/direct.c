// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/direct.h"

#include "policy/steer.h"

static bool class_covers(const struct model *m, struct class *class, struct addr addr)
{
	for (uint32_t len = addr_size(&addr) * 8;; len--) {
		const struct steer_key key = { class, { addr, len }, class->key.realm };

		if (steer_by_key(m, &key))
			return true;
		if (!len)
			return false;
		addr.bytes[(len - 1) / 8] &= ~(0x80 >> (len - 1) % 8);
	}
}

/* Our route lookups cannot see the rules with selectors, so the model is asked. */
static bool has_selective_rule(const struct model *m, const struct addr *addr)
{
	struct class *class;

	DL_FOREACH(m->classes, class)
		if (class->key.family == addr->family && class_covers(m, class, *addr))
			return true;
	return false;
}

void sync_direct(struct model *m, struct direct *direct)
{
	struct resources *res = resources_of(m);
	const struct hop_key key = { HOP_OWN, .addr = direct->addr };
	struct hop *hop = direct->backend_data;
	struct err ignored;

	if (!hop_use(&res->hops, &hop, &key, &ignored))
		work_audit_soon(&res->work);
	if (hop)
		hop_set_selected(&res->hops, hop, has_selective_rule(m, &direct->addr));
	direct->backend_data = hop;
	direct->steered = hop && hop->steered && hop->state != HOP_REACHABLE;
}

void sync_directs(struct resources *res)
{
	struct direct *direct;

	DL_FOREACH(res->model->directs, direct)
		sync_direct(res->model, direct);
}

void sync_direct_drop(struct model *m, struct direct *direct)
{
	struct hop *hop = direct->backend_data;

	hop_release(&resources_of(m)->hops, &hop);
}

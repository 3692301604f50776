// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/selector.h"

#include <bpf/bpf.h>

#include "kernel/map.h"
#include "lib/log.h"
#include "policy/failover.h"

void sync_selectors_announce(struct resources *res)
{
	struct srpcc_addr any;

	res->kernel.progs.egress->selectors =
		!bpf_map_get_next_key(res->kernel.progs.selectors, NULL, &any);
}

bool sync_selector_install(struct resources *res, const struct sid *secondary,
			   const struct selector_spec *spec, struct err *err)
{
	const struct srpcc_addr key = map_key_of(secondary), primary = map_key_of(&spec->primary);
	const struct srpcc_selector entry = {
		.skew_ns = spec->skew_us * NSEC_PER_USEC,
		.revert_ns =
			spec->revert == REVERT_NEVER ? UINT64_MAX : spec->revert * NSEC_PER_SEC,
	};
	struct srpcc_selector old;

	if (!map_ensure(res->kernel.progs.secondaries, &key, &primary, sizeof(primary), "selectors",
			err))
		return false;
	res->kernel.progs.egress->selectors = true;
	/* An earlier agent's entry is kept if its timers match, since it holds the selection. */
	if (!bpf_map_lookup_elem(res->kernel.progs.selectors, &primary, &old) &&
	    old.skew_ns == entry.skew_ns && old.revert_ns == entry.revert_ns)
		return true;
	if (map_put(res->kernel.progs.selectors, &primary, &entry, "selectors", err))
		return true;
	sync_selector_remove(res, secondary, spec);
	return false;
}

void sync_selector_remove(struct resources *res, const struct sid *secondary,
			  const struct selector_spec *spec)
{
	const struct srpcc_addr key = map_key_of(secondary), primary = map_key_of(&spec->primary);

	if (!spec->primary.kind || res->kernel.exiting)
		return;
	map_delete(res->kernel.progs.selectors, &primary);
	map_delete(res->kernel.progs.secondaries, &key);
	sync_selectors_announce(res);
}

void sync_selectors_poll(struct model *m)
{
	struct local_sid *sid;

	DL_FOREACH2(m->secondaries, sid, psid.next_secondary) {
		const struct srpcc_addr primary = map_key_of(&sid->spec.selector.primary);
		const uint32_t before = sid->psid.switches;
		struct srpcc_selector entry;

		if (bpf_map_lookup_elem(resources_of(m)->kernel.progs.selectors, &primary, &entry))
			continue;
		sid->psid.selected = entry.selected == SRPCC_BACKUP;
		sid->psid.switches = entry.switches;
		if (entry.switches > before)
			model_notify(m, &(struct model_event){ CHANGE_SELECTOR, .sid = sid });
	}
}

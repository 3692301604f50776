// SPDX-License-Identifier: GPL-2.0
/* The selector of a secondary Path Segment: its entries in the maps, and what eBPF has chosen. */
#include "dataplane/sync/sid.h"

#include <bpf/bpf.h>

#include "lib/log.h"

void selectors_announce(struct dataplane *dp)
{
	struct srpcc_addr any;

	dp->progs.egress->selectors = !bpf_map_get_next_key(dp->progs.selectors, NULL, &any);
}

bool selector_install(struct dataplane *dp, const struct sid *secondary,
		      const struct selector_spec *spec, struct err *err)
{
	const struct srpcc_addr key = map_key_of(secondary), primary = map_key_of(&spec->primary);
	const struct srpcc_selector entry = {
		.skew_ns = spec->skew_us * NSEC_PER_USEC,
		.revert_ns =
			spec->revert == REVERT_NEVER ? UINT64_MAX : spec->revert * NSEC_PER_SEC,
	};
	struct srpcc_selector old;

	if (!map_ensure(dp->progs.secondaries, &key, &primary, sizeof(primary), "selectors", err))
		return false;
	dp->progs.egress->selectors = true;
	/* An earlier agent's has its choice made. */
	if ((!bpf_map_lookup_elem(dp->progs.selectors, &primary, &old) &&
	     old.skew_ns == entry.skew_ns && old.revert_ns == entry.revert_ns) ||
	    map_put(dp->progs.selectors, &primary, &entry, "selectors", err))
		return true;
	selector_remove(dp, secondary, spec);
	return false;
}

void selector_remove(struct dataplane *dp, const struct sid *secondary,
		     const struct selector_spec *spec)
{
	const struct srpcc_addr key = map_key_of(secondary), primary = map_key_of(&spec->primary);

	if (!spec->primary.kind || dp->abandoning)
		return;
	map_delete(dp->progs.selectors, &primary);
	map_delete(dp->progs.secondaries, &key);
	selectors_announce(dp);
}

void selectors_poll(struct model *m)
{
	struct local_sid *sid;

	DL_FOREACH2(m->secondaries, sid, psid.next_secondary) {
		const struct srpcc_addr primary = map_key_of(&sid->spec.selector.primary);
		const uint32_t before = sid->psid.switches;
		struct srpcc_selector entry;

		if (bpf_map_lookup_elem(dataplane_of(m)->progs.selectors, &primary, &entry))
			continue;
		sid->psid.selected = entry.selected == SRPCC_BACKUP;
		sid->psid.switches = entry.switches;
		if (entry.switches > before)
			model_notify(m, &(struct model_event){ CHANGE_SELECTOR, .sid = sid });
	}
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/stem.h"

#include <netinet/ip6.h>

#include "dataplane/sync/srv6.h"
#include "kernel/map.h"
#include "policy/delivery.h"
#include "uapi/service.h"

struct stem {
	struct wire_list wire;
	uint32_t packed_len, extended_len; /* of the header */
};

struct stems {
	struct prefix replacing;
	struct stem whole, shortened;
	uint32_t link_mtu;
	bool has_psid;
	struct stems *next;
};

static struct srpcc_addr first_bits(uint32_t len)
{
	return map_prefix_of(&(struct prefix){ .len = len }).mask;
}

/* A SID fits if it has the container's block, and only zeros where the shift pushes bits out. */
static void describe_room(const struct wire_list *wire, struct srpcc_stem *stem)
{
	struct prefix block = { 0 };
	struct srpcc_addr kept;

	if (wire->block)
		block = prefix_make(addr_make(AF_INET6, &wire->entries[wire->count - 1]),
				    wire->block);
	stem->room = map_prefix_of(&block);
	if (!wire->block)
		return;
	stem->block = wire->block;
	stem->used = wire->used;
	kept = first_bits(SID_BITS - wire->used + wire->block);
	for (size_t i = 0; i < ARRAY_SIZE(kept.word); i++)
		stem->room.mask.word[i] |= ~kept.word[i];
}

static void build(const struct model *m, const struct path_spec *spec, const struct plan *plan,
		  bool replaced, struct stem *kept, struct srpcc_stem *stem)
{
	const struct addr source =
		addr_make(AF_INET6, plan->entry.header + offsetof(struct ip6_hdr, ip6_src));
	const struct sid *psid = &plan->resolved.list.psid;
	struct wire_list extended;

	delivery_stem(m, &plan->resolved, replaced, &kept->wire);
	describe_room(&kept->wire, stem);
	stem->packed.counter = stem->extended.counter = plan->entry.counter;
	stem->packed.hints = stem->extended.hints = plan->entry.hints;
	if (kept->wire.block)
		srv6_build_header(&m->node, &source, spec->reduced, &kept->wire, psid,
				  &stem->packed);
	extended = kept->wire;
	csid_append(&extended, &in6addr_any);
	srv6_build_header(&m->node, &source, spec->reduced, &extended, psid, &stem->extended);
	/* The route of another destination may not be like the first SID's. */
	if (extended.count == 1)
		stem->extended.hints &= ~(SRPCC_HINT_ETHERNET | SRPCC_HINT_ONE_WAY);
	kept->packed_len = stem->packed.len;
	kept->extended_len = stem->extended.len;
}

bool stems_install(struct resources *res, const struct path_spec *spec, const struct plan *plan,
		   struct stems **all, struct err *err)
{
	struct stems *kept = malloc(sizeof(*kept));
	struct srpcc_stems entry = { 0 };

	if (!kept)
		return no_memory(err);
	kept->replacing = delivery_replaced_by(&plan->resolved);
	kept->link_mtu = plan->link_mtu;
	kept->has_psid = plan->resolved.list.psid.kind;
	LL_PREPEND(*all, kept);
	entry.replacing = map_prefix_of(&kept->replacing);
	build(res->model, spec, plan, false, &kept->whole, &entry.whole);
	build(res->model, spec, plan, true, &kept->shortened, &entry.shortened);
	return map_ensure(res->kernel.progs.stems, &plan->entry.counter, &entry, sizeof(entry),
			  "lists with services", err);
}

void stems_free(struct stems *all)
{
	struct stems *stems, *next;

	LL_FOREACH_SAFE(all, stems, next)
		free(stems);
}

uint32_t stems_measure(const struct stems *all, const struct in6_addr *service, bool *loses_psid)
{
	const struct addr addr = addr_make(AF_INET6, service);
	uint32_t mtu = ANCHOR_MTU;

	for (const struct stems *list = all; list; list = list->next) {
		const struct stem *stem =
			prefix_covers(&list->replacing, &addr) ? &list->shortened : &list->whole;
		const bool packed = csid_has_room(&stem->wire, service);
		const uint32_t len = packed ? stem->packed_len : stem->extended_len;

		mtu = MIN(mtu, list->link_mtu - MIN(list->link_mtu, len));
		*loses_psid |=
			list->has_psid && (packed ? stem->wire.pops_srh : stem->wire.ends_with_psp);
	}
	return mtu;
}

// SPDX-License-Identifier: GPL-2.0
#include "policy/usid.h"

#include "policy/srdb.h"

/* Returns the bits of the block of @locator if that is a uN, or else 0. */
static uint32_t block_of(const struct model *m, const struct prefix *locator)
{
	const struct sid sid = sid_from_in6(&locator->addr.v6);
	const struct srdb_entry *entry = srdb_find_sid(&m->srdb, &sid);
	const struct local_sid *own = local_sid_find(m, &sid);
	struct known_sid known = { sid.addr };

	if (!locator->addr.family || locator->len % 16 || locator->len + USUAL_CSID >= SID_BITS)
		return 0;
	if (own)
		return own->spec.action == ACTION_END &&
				       own->spec.shape.argument == SID_BITS - locator->len ?
			       own->spec.shape.block :
			       0;
	if (entry)
		known = (struct known_sid){ sid.addr, entry->spec.behavior, entry->spec.structure };
	return csid_prefix(&known).len == locator->len ? known.structure.block : 0;
}

uint32_t usid_block(const struct model *m)
{
	return block_of(m, &m->node.locator);
}

/* The form follows from the SID alone, so that a new locator takes it from no path in use. */
struct sid_shape usid_shape(const struct model *m, const struct local_sid *local)
{
	const struct addr addr = addr_make(AF_INET6, &local->spec.sid.addr);
	uint32_t len = SID_BITS, block;
	struct prefix locator;

	if (local->spec.action != ACTION_BINDING || local->spec.sid.kind != SID_SRV6)
		return local->spec.shape;
	while (len > USUAL_CSID && !addr.v6.s6_addr16[len / 16 - 1])
		len -= 16;
	locator = prefix_make(addr, len - USUAL_CSID);
	block = block_of(m, &locator);
	return block ? (struct sid_shape){ FLAVOR_NEXT_CSID, block, SID_BITS - len } :
		       (struct sid_shape){ 0 };
}

void usid_know(const struct model *m, struct known_sid *known)
{
	const struct sid sid = sid_from_in6(&known->addr);
	const struct local_sid *own = local_sid_find(m, &sid);
	const struct sid_shape *shape = own ? &own->spec.shape : NULL;

	if (!own || !shape->flavors || own->spec.action > ACTION_END_X)
		return;
	known->behavior = behavior_with(
		own->spec.action == ACTION_END ? BEHAVIOR_END : BEHAVIOR_END_X, shape->flavors);
	known->structure = (struct sid_structure){ 0 };
	if (shape->block)
		known->structure = (struct sid_structure){
			shape->block, SID_BITS - shape->block - shape->argument, 0, shape->argument
		};
}

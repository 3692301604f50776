// SPDX-License-Identifier: GPL-2.0
#include "policy/model.h"

#include "policy/failover.h"

#define STAMP_PORT 862

void node_defaults(struct node *node)
{
	*node = (struct node){
		.msd = MAX_MSD,
		.psid_mode = PSID_EGRESS,
		.backup_mode = BACKUP_DETECT,
		.backup_revert = DEFAULT_BACKUP_REVERT,
		.bfd_lease = DEFAULT_BFD_LEASE,
		.bfd_grace = DEFAULT_BFD_GRACE,
		.srv6 = true,
		.mpls = true,
		.compress = true,
		.stamp = { PROBE_OFF, 1000000, 3, .rate = 10000, .port = STAMP_PORT },
	};
	codepoints_init(&node->codepoints);
}

static bool check_node(const struct node *node, struct err *err)
{
	const struct label_range *srgb = &node->srgb, *srlb = &node->srlb;

	if (node->source.family && !in6_is_routable(&node->source.v6))
		return invalid(err, "\"%s\" cannot be the source of routed packets",
			       addr_str(&node->source));
	if (srgb->first && srlb->first && srgb->first <= srlb->last && srlb->first <= srgb->last)
		return invalid(err, "SRGB \"%u-%u\" overlaps SRLB \"%u-%u\"", srgb->first,
			       srgb->last, srlb->first, srlb->last);
	return true;
}

bool node_set(struct model *m, const struct node *node, struct err *err)
{
	const struct node before = m->node;
	struct err ignored;

	if (!check_node(node, err))
		return false;
	m->node = *node;
	if (!m->backend->sync_node(m, &before, err)) {
		m->node = before;
		m->backend->sync_node(m, node, &ignored);
		return false;
	}
	model_notify(m, &(struct model_event){ CHANGE_NODE });
	return true;
}

bool model_offers(struct model *m, enum plane plane)
{
	const bool enabled = plane == PLANE_SRV6 ? m->node.srv6 : m->node.mpls;

	return enabled && m->backend->has_plane(m, plane);
}

bool model_owns(struct model *m, const struct addr *addr)
{
	const struct node *node = &m->node;

	return addr_is_unicast(addr) &&
	       (addr_equal(addr, &node->source) || addr_equal(addr, &node->router_id) ||
		(node->locator.addr.family && prefix_covers(&node->locator, addr)) ||
		m->backend->has_address(m, addr));
}

void model_init(struct model *m, const struct backend *backend)
{
	*m = (struct model){ .backend = backend };
	node_defaults(&m->node);
}

void model_listen(struct model *m, struct listener *listener)
{
	DL_APPEND(m->listeners, listener);
}

void model_unlisten(struct model *m, struct listener *listener)
{
	DL_DELETE(m->listeners, listener);
}

void model_notify(struct model *m, const struct model_event *event)
{
	struct listener *listener;

	DL_FOREACH(m->listeners, listener)
		listener->changed(listener, event);
}

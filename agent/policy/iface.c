// SPDX-License-Identifier: GPL-2.0
#include "policy/iface.h"

#include "policy/function.h"

struct iface *iface_find(const struct model *m, const char *name)
{
	struct iface *iface;

	HASH_FIND_STR(m->ifaces, name, iface);
	return iface;
}

static bool change(struct model *m, struct iface *iface, enum iface_role role, enum iface_mode mode,
		   struct err *err)
{
	const struct iface before = *iface;
	struct err ignored;

	iface->role = role;
	iface->mode = mode;
	if (m->backend->sync_iface(m, iface, err))
		return true;
	iface->role = before.role;
	iface->mode = before.mode;
	m->backend->sync_iface(m, iface, &ignored);
	return false;
}

bool iface_set(struct model *m, const char *name, enum iface_role role, enum iface_mode mode,
	       struct err *err)
{
	struct iface *iface = iface_find(m, name);

	if (iface)
		return change(m, iface, role, mode, err);
	if (function_at(m, name))
		return invalid(err, "function %u comes back by \"%s\"",
			       function_at(m, name)->spec.id, name);
	iface = calloc(1, sizeof(*iface));
	if (!iface)
		return no_memory(err);
	snprintf(iface->name, sizeof(iface->name), "%s", name);
	iface->role = role;
	iface->mode = mode;
	HASH_ADD_STR(m->ifaces, name, iface);
	if (m->backend->sync_iface(m, iface, err))
		return true;
	iface_delete(m, iface);
	return false;
}

void iface_delete(struct model *m, struct iface *iface)
{
	m->backend->drop_iface(m, iface);
	HASH_DEL(m->ifaces, iface);
	free(iface->reason);
	free(iface->warning);
	free(iface->xdp_problem);
	free(iface);
}

// SPDX-License-Identifier: GPL-2.0
#include "policy/direct.h"

void direct_set(struct model *m, struct direct *direct, const struct addr *addr)
{
	if (!direct->addr.family)
		DL_APPEND(m->directs, direct);
	direct->addr = *addr;
	m->backend->sync_direct(m, direct);
}

void direct_clear(struct model *m, struct direct *direct)
{
	if (!direct->addr.family)
		return;
	m->backend->drop_direct(m, direct);
	DL_DELETE(m->directs, direct);
	*direct = (struct direct){ 0 };
}

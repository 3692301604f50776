// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/link_sysctl.h"

#include <stdlib.h>

#include "kernel/sysctl.h"
#include "lib/hash.h"
#include "lib/log.h"
#include "policy/record.h"

static const struct {
	const char *tree;
	const char *name;
	int value;
	bool for_vrf;
} settings[] = {
	{ "mpls", "input", 1 },
	/* A decapsulated packet's source is seldom routed back through the same link. */
	{ "ipv4", "rp_filter", 0, true },
	/* An SRH may be addressed to one of the node's ordinary addresses. */
	{ "ipv6", "seg6_enabled", 1 },
};

struct changed_link {
	uint32_t ifindex;
	int32_t before[ARRAY_SIZE(settings)]; /* -1 where we changed nothing */
	bool inherited;
	unsigned int holds;
	UT_hash_handle hh;
};

static struct changed_link *find(const struct link_sysctls *sysctls, uint32_t ifindex)
{
	struct changed_link *changed;

	HASH_FIND(hh, sysctls->links, &ifindex, sizeof(ifindex), changed);
	return changed;
}

static struct rd key_of(const struct changed_link *changed)
{
	return rd_over(&changed->ifindex, sizeof(changed->ifindex));
}

static void save(struct link_sysctls *sysctls, const struct changed_link *changed)
{
	store_put(sysctls->store, RECORD_LINK_SYSCTLS, key_of(changed),
		  rd_over(changed->before, sizeof(changed->before)));
}

static struct changed_link *add(struct link_sysctls *sysctls, uint32_t ifindex)
{
	struct changed_link *changed = calloc(1, sizeof(*changed));

	if (!changed)
		return NULL;
	changed->ifindex = ifindex;
	memset(changed->before, -1, sizeof(changed->before));
	HASH_ADD(hh, sysctls->links, ifindex, sizeof(ifindex), changed);
	return changed;
}

/* Writes the settings that differ. Returns the name of one of those, or NULL. */
static const char *enforce(struct link_sysctls *sysctls, struct changed_link *changed,
			   const struct link *link)
{
	const char *written = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *tree = settings[i].tree, *name = settings[i].name;
		const int now = sysctl_read("%s/conf/%s/%s", tree, link->name, name);

		if (now < 0 || now == settings[i].value ||
		    (link->vrf_table && !settings[i].for_vrf))
			continue;
		if (!sysctl_write(settings[i].value, "%s/conf/%s/%s", tree, link->name, name))
			continue;
		changed->before[i] = now;
		save(sysctls, changed);
		written = name;
	}
	return written;
}

bool link_sysctls_apply(struct link_sysctls *sysctls, const struct link *link, struct err *err)
{
	struct changed_link *changed = find(sysctls, link->ifindex);

	if (!changed)
		changed = add(sysctls, link->ifindex);
	if (!changed)
		return no_memory(err);
	changed->inherited = false;
	enforce(sysctls, changed, link);
	return true;
}

void link_sysctls_poll(struct link_sysctls *sysctls)
{
	struct changed_link *changed;

	for_each_hashed(changed, sysctls->links) {
		const struct link *link = link_by_index(&sysctls->kernel->links, changed->ifindex);
		const char *name = link ? enforce(sysctls, changed, link) : NULL;

		if (name)
			log_warn("the setting %s of %s was changed, and is back", name, link->name);
	}
}

bool link_sysctls_get(struct link_sysctls *sysctls, const struct link *link, struct err *err)
{
	if (!link_sysctls_apply(sysctls, link, err))
		return false;
	find(sysctls, link->ifindex)->holds++;
	return true;
}

void link_sysctls_put(struct link_sysctls *sysctls, uint32_t ifindex)
{
	find(sysctls, ifindex)->holds--;
	link_sysctls_restore(sysctls, ifindex);
}

void link_sysctls_restore(struct link_sysctls *sysctls, uint32_t ifindex)
{
	const struct link *link =
		sysctls->kernel->exiting ? NULL : link_by_index(&sysctls->kernel->links, ifindex);
	struct changed_link *changed = find(sysctls, ifindex);

	if (!changed || changed->holds)
		return;
	for (size_t i = 0; link && i < ARRAY_SIZE(settings); i++)
		if (changed->before[i] >= 0)
			sysctl_write(changed->before[i], "%s/conf/%s/%s", settings[i].tree,
				     link->name, settings[i].name);
	store_delete(sysctls->store, RECORD_LINK_SYSCTLS, key_of(changed));
	HASH_DEL(sysctls->links, changed);
	free(changed);
}

void link_sysctls_save(struct link_sysctls *sysctls)
{
	const struct changed_link *changed;

	for_each_hashed(changed, sysctls->links)
		save(sysctls, changed);
}

bool link_sysctls_load(struct link_sysctls *sysctls, struct err *err)
{
	const struct record *record;

	for_each_record(sysctls->store, RECORD_LINK_SYSCTLS, record) {
		struct rd key = record->key;
		struct changed_link *changed;
		uint32_t ifindex;

		rd_bytes(&key, &ifindex, sizeof(ifindex));
		changed = add(sysctls, ifindex);
		if (!changed)
			return no_memory(err);
		changed->inherited = true;
		memcpy(changed->before, record->value.pos,
		       MIN(record->value.left, sizeof(changed->before)));
	}
	return true;
}

void link_sysctls_sweep(struct link_sysctls *sysctls)
{
	struct changed_link *changed, *next;

	HASH_ITER(hh, sysctls->links, changed, next)
		if (changed->inherited)
			link_sysctls_restore(sysctls, changed->ifindex);
}

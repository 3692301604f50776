// SPDX-License-Identifier: GPL-2.0
/* The settings that a link needs to receive SR packets. Each is put back as it was. */
#include "dataplane/internal.h"

#include <stdlib.h>

static const struct {
	const char *tree;
	const char *name;
	int value;
} settings[] = {
	{ "mpls", "input", 1 },
	/* A decapsulated packet's source is seldom routed back through the same link. */
	{ "ipv4", "rp_filter", 0 },
	/* For an SRH addressed to one of the node's ordinary addresses. */
	{ "ipv6", "seg6_enabled", 1 },
};

struct tuning {
	uint32_t ifindex;
	int32_t before[ARRAY_SIZE(settings)]; /* -1 where we changed nothing */
	bool inherited;
	UT_hash_handle hh;
};

static struct tuning *find(const struct dataplane *dp, uint32_t ifindex)
{
	struct tuning *tuning;

	HASH_FIND(hh, dp->tunings, &ifindex, sizeof(ifindex), tuning);
	return tuning;
}

static struct rd key_of(const struct tuning *tuning)
{
	return rd_over(&tuning->ifindex, sizeof(tuning->ifindex));
}

static void save(struct dataplane *dp, const struct tuning *tuning)
{
	store_put(dp->store, RECORD_LINK_SYSCTLS, key_of(tuning),
		  rd_over(tuning->before, sizeof(tuning->before)));
}

static struct tuning *add(struct dataplane *dp, uint32_t ifindex)
{
	struct tuning *tuning = calloc(1, sizeof(*tuning));

	if (!tuning)
		return NULL;
	tuning->ifindex = ifindex;
	memset(tuning->before, -1, sizeof(tuning->before));
	HASH_ADD(hh, dp->tunings, ifindex, sizeof(ifindex), tuning);
	return tuning;
}

bool link_tune(struct dataplane *dp, const struct link *link, struct err *err)
{
	struct tuning *tuning = find(dp, link->ifindex) ?: add(dp, link->ifindex);

	if (!tuning)
		return no_memory(err);
	tuning->inherited = false;
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *tree = settings[i].tree, *name = settings[i].name;
		const int now = sysctl_read("%s/conf/%s/%s", tree, link->name, name);

		if (now >= 0 && now != settings[i].value &&
		    sysctl_write(settings[i].value, "%s/conf/%s/%s", tree, link->name, name)) {
			tuning->before[i] = now;
			save(dp, tuning);
		}
	}
	return true;
}

void link_untune(struct dataplane *dp, uint32_t ifindex)
{
	const struct link *link = dp->abandoning ? NULL : link_by_index(&dp->links, ifindex);
	struct tuning *tuning = find(dp, ifindex);

	if (!tuning)
		return;
	for (size_t i = 0; link && i < ARRAY_SIZE(settings); i++)
		if (tuning->before[i] >= 0)
			sysctl_write(tuning->before[i], "%s/conf/%s/%s", settings[i].tree,
				     link->name, settings[i].name);
	store_delete(dp->store, RECORD_LINK_SYSCTLS, key_of(tuning));
	HASH_DEL(dp->tunings, tuning);
	free(tuning);
}

void tunings_save(struct dataplane *dp)
{
	const struct tuning *tuning;

	for_each_hashed(tuning, dp->tunings)
		save(dp, tuning);
}

bool tunings_load(struct dataplane *dp, struct err *err)
{
	const struct record *record;

	for_each_record(dp->store, RECORD_LINK_SYSCTLS, record) {
		struct rd key = record->key;
		struct tuning *tuning;
		uint32_t ifindex;

		rd_bytes(&key, &ifindex, sizeof(ifindex));
		tuning = add(dp, ifindex);
		if (!tuning)
			return no_memory(err);
		tuning->inherited = true;
		memcpy(tuning->before, record->value.pos,
		       MIN(record->value.left, sizeof(tuning->before)));
	}
	return true;
}

void tunings_sweep(struct dataplane *dp)
{
	struct tuning *tuning, *next;

	HASH_ITER(hh, dp->tunings, tuning, next)
		if (tuning->inherited)
			link_untune(dp, tuning->ifindex);
}

// SPDX-License-Identifier: GPL-2.0
#include "policy/classifier.h"

#include <stdlib.h>
#include <utlist.h>

struct network *network_find(const struct model *m, uint32_t id)
{
	struct network *network;

	HASH_FIND(hh, m->networks, &id, sizeof(id), network);
	return network;
}

bool network_set(struct model *m, uint32_t id, uint32_t table, struct err *err)
{
	struct network *network = network_find(m, id);

	if (!network) {
		network = calloc(1, sizeof(*network));
		if (!network)
			return no_memory(err);
		network->id = id;
		HASH_ADD(hh, m->networks, id, sizeof(id), network);
	}
	network->table = table;
	m->backend->sync_networks(m);
	return true;
}

void network_delete(struct model *m, struct network *network)
{
	HASH_DEL(m->networks, network);
	free(network);
	m->backend->sync_networks(m);
}

uint32_t realm_table(const struct model *m, const struct realm *realm, struct err *why)
{
	const struct network *network;

	if (realm->table)
		return realm->table;
	network = network_find(m, realm->network);
	if (!network) {
		err_set(why, ERR_INVALID, "virtual network %u has no table; see \"network add\"",
			realm->network);
		return 0;
	}
	return network->table;
}

struct class *class_find(const struct model *m, const struct class_key *key)
{
	struct class *class;

	DL_FOREACH(m->classes, class)
		if (!memcmp(&class->key, key, sizeof(*key)))
			break;
	return class;
}

static int compare(const struct class *a, const struct class *b)
{
	const int order = match_compare(&a->key.match, &b->key.match);

	if (order)
		return order;
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

struct class *class_get(struct model *m, const struct class_key *key, struct err *err)
{
	struct class *class = class_find(m, key);
	unsigned int count;

	if (class) {
		class->users++;
		return class;
	}
	DL_COUNT(m->classes, class, count);
	if (count >= MAX_CLASSES) {
		err_set(err, ERR_LIMIT, "steering can have at most %d different sets of selectors",
			MAX_CLASSES);
		return NULL;
	}
	class = calloc(1, sizeof(*class));
	if (!class) {
		err_no_memory(err);
		return NULL;
	}
	class->key = *key;
	class->users = 1;
	DL_INSERT_INORDER(m->classes, class, compare);
	if (m->backend->sync_class(m, class, err))
		return class;
	class_put(m, class);
	return NULL;
}

void class_put(struct model *m, struct class *class)
{
	if (!class || --class->users)
		return;
	DL_DELETE(m->classes, class);
	m->backend->drop_class(m, class);
	free(class->reason);
	free(class);
}

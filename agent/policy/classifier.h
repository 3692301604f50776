/* SPDX-License-Identifier: GPL-2.0 */
/* Where a steering rule applies: its table, and the class of packets that it is limited to. */
#ifndef POLICY_CLASSIFIER_H
#define POLICY_CLASSIFIER_H

#include "sr/match.h"
#include "policy/model.h"

#define TABLE_MAIN 254
#define MAX_CLASSES 1024

/* A table or, with table 0, whichever one a virtual network is mapped to. */
struct realm {
	uint32_t table;
	uint32_t network;
};

struct network {
	uint32_t id;
	uint32_t table;
	UT_hash_handle hh;
};

struct class_key {
	uint32_t family;
	struct realm realm;
	struct match match;
};

/* A class of packets. The steering rules that differ only in their prefix share one. */
struct class
{
	struct class_key key;
	unsigned int users;
	char *reason; /* why no packet is matched */
	void *backend_data;
	struct class *prev, *next; /* in the order in which they are tried */
};

struct network *network_find(const struct model *m, uint32_t id);
bool network_set(struct model *m, uint32_t id, uint32_t table, struct err *err);
void network_delete(struct model *m, struct network *network);
/* Returns the table of @realm, or 0 with the reason if its network is not mapped. */
uint32_t realm_table(const struct model *m, const struct realm *realm, struct err *why);

struct class *class_find(const struct model *m, const struct class_key *key);
struct class *class_get(struct model *m, const struct class_key *key, struct err *err);
void class_put(struct model *m, struct class *class);

#endif

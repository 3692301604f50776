// SPDX-License-Identifier: GPL-2.0
/* End.DT for a plain table: eBPF marks the packet, and a rule picks the table. */
#include "dataplane/sync/sid.h"

/* Before the VRF rule and the main table. */
#define TABLE_RULE_PRIORITY 900
#define TABLE_RULES 4

struct table_user {
	uint32_t table;
	unsigned int count;
	UT_hash_handle hh;
};

/* For each family a lookup, then a dead end, so that nothing leaks into the main table. */
static struct rule table_rule(uint32_t table, unsigned int i)
{
	return (struct rule){
		.family = i / 2 ? AF_INET6 : AF_INET,
		.priority = TABLE_RULE_PRIORITY + i % 2,
		.mark = SRPCC_MARK ^ table,
		.table = i % 2 ? 0 : table,
	};
}

static bool add_rules(struct dataplane *dp, uint32_t table, struct err *err)
{
	for (unsigned int i = 0; i < TABLE_RULES; i++) {
		const struct rule rule = table_rule(table, i);

		if (!rule_add(&dp->nl, &rule, err))
			return false;
	}
	return true;
}

void tables_rewrite(struct dataplane *dp)
{
	const struct table_user *user;
	struct err ignored;

	for_each_hashed(user, dp->tables)
		add_rules(dp, user->table, &ignored);
}

bool table_hold(struct dataplane *dp, uint32_t table, struct err *err)
{
	struct table_user *user;

	HASH_FIND(hh, dp->tables, &table, sizeof(table), user);
	if (!user) {
		user = calloc(1, sizeof(*user));
		if (!user)
			return no_memory(err);
		user->table = table;
		HASH_ADD(hh, dp->tables, table, sizeof(table), user);
	}
	if (user->count++ || add_rules(dp, table, err))
		return true;
	table_release(dp, table);
	return false;
}

void table_release(struct dataplane *dp, uint32_t table)
{
	struct table_user *user;

	HASH_FIND(hh, dp->tables, &table, sizeof(table), user);
	if (!user || --user->count)
		return;
	for (unsigned int i = 0; i < TABLE_RULES && !dp->abandoning; i++) {
		const struct rule rule = table_rule(table, i);

		rule_delete(&dp->nl, &rule);
	}
	HASH_DEL(dp->tables, user);
	free(user);
}

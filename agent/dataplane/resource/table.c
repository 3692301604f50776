// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/table.h"

#include "dataplane/resource/numbers.h"
#include "kernel/rule.h"
#include "lib/hash.h"

#define TABLE_RULES 4

struct table_user {
	uint32_t table;
	unsigned int count;
	UT_hash_handle hh;
};

/*
 * Returns rule @i of @table. Each family has a lookup, and then a rule that ends the
 * search, so that nothing leaks into the main table.
 */
static struct rule table_rule(uint32_t table, unsigned int i)
{
	return (struct rule){
		.family = i / 2 ? AF_INET6 : AF_INET,
		.priority = TABLE_RULE_PRIORITY + i % 2,
		.mark = SRPCC_MARK ^ table,
		.table = i % 2 ? 0 : table,
	};
}

static bool add_rules(struct table_rules *rules, uint32_t table, struct err *err)
{
	for (unsigned int i = 0; i < TABLE_RULES; i++) {
		const struct rule rule = table_rule(table, i);

		if (!rule_add(&rules->kernel->nl, &rule, err))
			return false;
	}
	return true;
}

void table_rules_rewrite(struct table_rules *rules)
{
	const struct table_user *user;
	struct err ignored;

	for_each_hashed(user, rules->users)
		add_rules(rules, user->table, &ignored);
}

bool table_rules_get(struct table_rules *rules, uint32_t table, struct err *err)
{
	struct table_user *user;

	HASH_FIND(hh, rules->users, &table, sizeof(table), user);
	if (!user) {
		user = calloc(1, sizeof(*user));
		if (!user)
			return no_memory(err);
		user->table = table;
		HASH_ADD(hh, rules->users, table, sizeof(table), user);
	}
	user->count++;
	if (user->count > 1)
		return true;
	if (add_rules(rules, table, err))
		return true;
	table_rules_put(rules, table);
	return false;
}

void table_rules_put(struct table_rules *rules, uint32_t table)
{
	struct table_user *user;

	HASH_FIND(hh, rules->users, &table, sizeof(table), user);
	if (!user || --user->count)
		return;
	for (unsigned int i = 0; i < TABLE_RULES && !rules->kernel->exiting; i++) {
		const struct rule rule = table_rule(table, i);

		rule_delete(&rules->kernel->nl, &rule);
	}
	HASH_DEL(rules->users, user);
	free(user);
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/table.h"

#include <errno.h>

#include "dataplane/resource/numbers.h"
#include "kernel/route.h"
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

static const uint32_t families[] = { AF_INET, AF_INET6 };

/* uapi/maps.h says what this rule is for. */
static struct rule sentinel_rule(uint32_t family)
{
	const uint32_t words[4] = { htonl(family == AF_INET ? SRPCC_SENTINEL_IPV4 :
							      SRPCC_SENTINEL_IPV6) };

	return (struct rule){
		.family = family,
		.priority = TABLE_RULE_PRIORITY + 1,
		.source = { addr_make(family, words), family_size(family) * 8 },
		.table = SENTINEL_TABLE,
	};
}

/* A rule that prohibits by itself would look to eBPF like a lack of any IPv6 route. */
static bool write_sentinel_route(struct netlink *nl, uint16_t type, uint16_t flags, uint32_t family,
				 struct err *err)
{
	const struct prefix everything = { .addr.family = family };
	struct rtmsg *rtm =
		mnl_nlmsg_get_payload(route_begin(nl, type, flags, &everything, SENTINEL_TABLE, 1));

	rtm->rtm_type = RTN_PROHIBIT;
	return netlink_talk(nl, NULL, NULL, err);
}

static bool add_sentinels(struct table_rules *rules, struct err *err)
{
	struct netlink *nl = &rules->kernel->nl;
	const struct table_user *user;

	for (unsigned int i = 0; i < ARRAY_SIZE(families); i++) {
		const struct rule rule = sentinel_rule(families[i]);

		if (!write_sentinel_route(nl, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_EXCL, families[i],
					  err) &&
		    err->errnum != EEXIST)
			return false;
		if (!rule_add(nl, &rule, err))
			return false;
		if (err->errnum == EEXIST)
			continue;
		/* Whoever deletes the rules in order is to take the sentinel first. */
		for_each_hashed(user, rules->users) {
			const struct rule last = table_rule(user->table, 2 * i + 1);

			rule_move_last(nl, &last);
		}
	}
	return true;
}

static void delete_sentinels(struct netlink *nl)
{
	struct err ignored;

	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		const struct rule rule = sentinel_rule(families[i]);

		rule_delete(nl, &rule);
		write_sentinel_route(nl, RTM_DELROUTE, 0, families[i], &ignored);
	}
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
	/* The sentinels come back last, since they let the traffic in again. */
	if (rules->users)
		add_sentinels(rules, &ignored);
}

bool table_rules_get(struct table_rules *rules, uint32_t table, struct err *err)
{
	struct table_user *user;
	bool ok;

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
	ok = add_rules(rules, table, err);
	/* If a take-over finds these rules missing, those of other tables may be missing too. */
	if (ok && (!rules->kernel->inventory || err->errnum == EEXIST))
		ok = add_sentinels(rules, err);
	if (ok)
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
	if (!rules->users && !rules->kernel->exiting)
		delete_sentinels(&rules->kernel->nl);
}

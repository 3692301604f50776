// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/standby.h"

#include <errno.h>

#include "dataplane/resource/numbers.h"
#include "kernel/rule.h"

#define MAX_RULES (1 + 2 * PREFIX_LENGTHS)

struct reject_route {
	struct prefix prefix;
	bool in_the_way; /* it has kept a prefix out of its standby table */
	UT_hash_handle hh;
};

static const uint8_t reject_types[] = { RTN_BLACKHOLE, RTN_UNREACHABLE, RTN_PROHIBIT };

static struct standby_family *family_of(struct standby_tables *standby, uint32_t family)
{
	return family == AF_INET ? &standby->ipv4 : &standby->ipv6;
}

static struct reject_route *find_reject(const struct standby_tables *standby,
					const struct prefix *prefix)
{
	struct reject_route *reject;

	HASH_FIND(hh, standby->rejects, prefix, sizeof(*prefix), reject);
	return reject;
}

/* Returns false unless @msg is about a route of the main table that rejects. */
static bool read_reject(const struct nlmsghdr *msg, struct prefix *prefix)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	uint32_t table;

	if (!memchr(reject_types, rtm->rtm_type, sizeof(reject_types)))
		return false;
	if (!route_event_prefix(msg, prefix, &table))
		return false;
	return table == RT_TABLE_MAIN;
}

static void add_reject(const struct nlmsghdr *msg, void *arg)
{
	struct standby_tables *standby = arg;
	struct reject_route *reject;
	struct prefix prefix;

	if (!read_reject(msg, &prefix) || find_reject(standby, &prefix))
		return;
	reject = calloc(1, sizeof(*reject));
	if (!reject) {
		standby->knows_rejects = false;
		return;
	}
	reject->prefix = prefix;
	HASH_ADD(hh, standby->rejects, prefix, sizeof(prefix), reject);
}

static void dump_rejects(struct standby_tables *standby, uint8_t family, uint8_t type)
{
	struct netlink *nl = &standby->kernel->nl;
	struct rtmsg *rtm =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETROUTE, NLM_F_DUMP, sizeof(*rtm)));
	struct err ignored;

	rtm->rtm_family = family;
	rtm->rtm_type = type;
	if (!netlink_talk(nl, add_reject, standby, &ignored))
		standby->knows_rejects = false;
}

static void load_rejects(struct standby_tables *standby)
{
	standby->knows_rejects = true;
	for (size_t i = 0; i < ARRAY_SIZE(reject_types); i++) {
		dump_rejects(standby, AF_INET, reject_types[i]);
		dump_rejects(standby, AF_INET6, reject_types[i]);
	}
}

void standby_forget_rejects(struct standby_tables *standby)
{
	struct reject_route *reject = standby->rejects, *next;

	HASH_CLEAR(hh, standby->rejects);
	for (; reject; reject = next) {
		next = reject->hh.next;
		free(reject);
	}
	standby->knows_rejects = false;
}

static bool has_table_from(const struct standby_family *f, uint32_t shortest)
{
	for (uint32_t len = shortest; len < PREFIX_LENGTHS; len++)
		if (f->routes[len])
			return true;
	return false;
}

/* An audit finds each prefix's table again. */
void standby_note_route(struct standby_tables *standby, const struct nlmsghdr *msg)
{
	const struct reject_route *known;
	struct prefix prefix;

	if (!standby->knows_rejects || !read_reject(msg, &prefix))
		return;
	known = find_reject(standby, &prefix);
	if (msg->nlmsg_type == RTM_DELROUTE) {
		if (known && known->in_the_way)
			work_audit_soon(standby->work);
	} else if (!known) {
		add_reject(msg, standby);
		if (has_table_from(family_of(standby, prefix.addr.family), prefix.len))
			work_audit_soon(standby->work);
	}
}

static struct reject_route *find_covering_reject(const struct standby_tables *standby,
						 struct prefix prefix)
{
	struct reject_route *reject = find_reject(standby, &prefix);

	while (standby->rejects && !reject && prefix.len) {
		prefix.len--;
		prefix.addr.bytes[prefix.len / 8] &= ~(0x80 >> prefix.len % 8);
		reject = find_reject(standby, &prefix);
	}
	return reject;
}

uint32_t standby_table_for(struct standby_tables *standby, const struct prefix *prefix)
{
	struct reject_route *reject;

	if (!standby->knows_rejects)
		load_rejects(standby);
	if (!standby->knows_rejects)
		return RT_TABLE_MAIN;
	reject = find_covering_reject(standby, *prefix);
	if (!reject)
		return STANDBY_TABLE_BASE + prefix->len;
	reject->in_the_way = true;
	return RT_TABLE_MAIN;
}

static struct rule own_packets_rule(uint32_t family)
{
	return (struct rule){ family, STANDBY_RULE_PRIORITY, RT_TABLE_MAIN, .iif = "lo" };
}

static struct rule longer_prefix_rule(uint32_t family, uint32_t len)
{
	return (struct rule){ family, STANDBY_RULE_PRIORITY, RT_TABLE_MAIN, .suppress = true,
			      .suppress_len = len };
}

static struct rule table_rule(uint32_t family, uint32_t len)
{
	return (struct rule){ family, STANDBY_RULE_PRIORITY, STANDBY_TABLE_BASE + len };
}

/* Fills @rules in the order that they must have, and returns how many there are. */
static size_t list_rules(const struct standby_family *f, uint32_t family, struct rule *rules)
{
	size_t count = 0;

	if (f->tables)
		rules[count++] = own_packets_rule(family);
	for (uint32_t len = PREFIX_LENGTHS; len--;) {
		if (!f->routes[len])
			continue;
		rules[count++] = longer_prefix_rule(family, len);
		rules[count++] = table_rule(family, len);
	}
	return count;
}

/*
 * Rules of one priority are in the order of their adding. A second copy of them all goes
 * behind the first, which then goes from its end, so that no packet meets a wrong order.
 */
static void reorder(struct netlink *nl, const struct rule *rules, size_t count)
{
	size_t copied = 0;

	while (copied < count && rule_append(nl, &rules[copied]))
		copied++;
	while (copied--)
		rule_delete(nl, &rules[copied]);
}

static bool write_rules(struct standby_tables *standby, uint32_t family, bool in_order,
			struct err *err)
{
	struct standby_family *f = family_of(standby, family);
	struct rule rules[MAX_RULES];
	const size_t count = list_rules(f, family, rules);

	if (family == AF_INET6 && !hops_guard_all(standby->hops, GUARD_FOR_STANDBY, count, err))
		return false;
	for (size_t i = 0; i < count; i++) {
		if (!rule_add(&standby->kernel->nl, &rules[i], err))
			return false;
		if (err->errnum != EEXIST)
			f->disordered = true;
	}
	if (f->disordered && in_order) {
		reorder(&standby->kernel->nl, rules, count);
		f->disordered = false;
	}
	return true;
}

void standby_tables_rewrite(struct standby_tables *standby)
{
	struct err ignored;

	write_rules(standby, AF_INET, true, &ignored);
	write_rules(standby, AF_INET6, true, &ignored);
}

static bool is_standby_table(uint32_t table)
{
	return table >= STANDBY_TABLE_BASE && table < STANDBY_TABLE_BASE + PREFIX_LENGTHS;
}

bool standby_table_get(struct standby_tables *standby, uint32_t family, uint32_t table,
		       struct err *err)
{
	struct standby_family *f = family_of(standby, family);
	const uint32_t len = table - STANDBY_TABLE_BASE;

	if (!is_standby_table(table))
		return true;
	f->routes[len]++;
	if (f->routes[len] > 1)
		return true;
	f->tables++;
	/* An audit has not met all the tables yet, and puts the rules in order at its end. */
	if (write_rules(standby, family, !standby->kernel->inventory, err))
		return true;
	standby_table_put(standby, family, table);
	return false;
}

static void delete_rule(struct standby_tables *standby, struct rule rule)
{
	if (!standby->kernel->exiting)
		rule_delete(&standby->kernel->nl, &rule);
}

void standby_table_put(struct standby_tables *standby, uint32_t family, uint32_t table)
{
	struct standby_family *f = family_of(standby, family);
	const uint32_t len = table - STANDBY_TABLE_BASE;
	struct err ignored;

	if (!is_standby_table(table))
		return;
	f->routes[len]--;
	if (f->routes[len])
		return;
	delete_rule(standby, table_rule(family, len));
	delete_rule(standby, longer_prefix_rule(family, len));
	f->tables--;
	if (f->tables)
		return;
	delete_rule(standby, own_packets_rule(family));
	if (family == AF_INET6)
		hops_guard_all(standby->hops, GUARD_FOR_STANDBY, false, &ignored);
}

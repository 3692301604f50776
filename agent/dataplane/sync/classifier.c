// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/classifier.h"

#include <stdlib.h>

#include "kernel/rule.h"

#define EVERY_DEVICE UINT32_MAX
#define MAX_MEMBERS 256

/* An address of this node's, which a class is to leave alone. */
struct exception {
	struct addr addr;
	bool wanted;
	struct exception *next;
};

struct class_data {
	uint32_t table;
	struct rule rule; /* as installed; all zero if there is none */
	uint32_t tagged; /* the device whose packets eBPF marks for the rule, 0, or EVERY_DEVICE */
	uint32_t vrf; /* the ifindex of its VRF, or 0 */
	struct exception *exceptions;
	uint32_t nmembers; /* devices that each have a copy of the rule */
	char members[MAX_MEMBERS][LINK_NAME_SIZE];
};

/* Visits the copies of the rule for the VRF's members, and then the class's own rule. */
#define for_each_rule(data, i) \
	for (uint32_t i = 0; (data)->rule.family && i <= (data)->nmembers; i++)

static const struct rule *nth_rule(const struct class_data *data, uint32_t i, struct rule *buf)
{
	memcpy(buf, &data->rule, sizeof(*buf));
	if (i < data->nmembers)
		memcpy(buf->iif, data->members[i], sizeof(buf->iif));
	return buf;
}

static bool has_rule(const struct class_data *data, const struct rule *rule)
{
	struct rule own;

	for_each_rule(data, i)
		if (!memcmp(nth_rule(data, i, &own), rule, sizeof(*rule)))
			return true;
	return false;
}

/* Deletes the rules of @data, except those that @kept has too. @kept may be NULL. */
static void delete_rules(struct resources *res, const struct class_data *data,
			 const struct class_data *kept)
{
	struct rule rule;

	for_each_rule(data, i) {
		nth_rule(data, i, &rule);
		if (!kept || !has_rule(kept, &rule))
			rule_delete(&res->kernel.nl, &rule);
	}
}

uint32_t sync_class_table(const struct class *class)
{
	const struct class_data *data = class->backend_data;

	return data->table;
}

uint32_t sync_class_vrf(const struct class *class)
{
	const struct class_data *data = class->backend_data;

	return data ? data->vrf : 0;
}

static const struct link *find_iface(struct links *links, const struct iface_ref *ref)
{
	if (ref->addr.family)
		return link_by_address(links, &ref->addr);
	if (ref->name[0])
		return link_by_name(links, ref->name);
	return link_by_index(links, ref->ifindex);
}

static bool plan_iface(struct resources *res, const struct iface_ref *ref, struct class_data *want,
		       struct err *why)
{
	const struct link *link = find_iface(&res->kernel.links, ref), *master;

	if (!link)
		return invalid(why, "there is no interface %s", iface_ref_str(ref));
	master = link_by_index(&res->kernel.links, link->master);
	if (!master || !master->vrf_table) {
		want->vrf = link->vrf_table ? link->ifindex : 0;
		memcpy(want->rule.iif, link->name, sizeof(link->name));
		return true;
	}
	/* Rules see the VRF in place of its member. */
	if (link->ifindex > SRPCC_TAG_MAX_IFINDEX)
		return invalid(why, "%s cannot be told from the other interfaces of its VRF",
			       link->name);
	want->vrf = master->ifindex;
	want->rule.mark = SRPCC_TAG(link->ifindex, 0);
	want->rule.mark_mask = ~(uint32_t)SRPCC_TAG_DSCP;
	want->tagged = link->ifindex;
	return true;
}

/* Without an interface, a class takes the packets that are routed by its table. */
static bool plan_table(struct resources *res, uint32_t table, struct class_data *want,
		       struct err *why)
{
	const struct link *vrf = link_by_vrf_table(&res->kernel.links, table);

	if (table == TABLE_MAIN)
		return true;
	if (!vrf)
		return invalid(why, "table %u is no VRF's, so its selectors need \"iif\"", table);
	want->vrf = vrf->ifindex;
	memcpy(want->rule.iif, vrf->name, sizeof(vrf->name));
	return true;
}

static void plan_dscp(const struct resources *res, const struct class_key *key,
		      struct class_data *want)
{
	struct rule *rule = &want->rule;
	const uint8_t dscp = key->match.dscp;

	if (res->settings.rules_have_dscp) {
		rule->has_dscp = true;
		rule->dscp = dscp;
	} else if (key->family == AF_INET6 && dscp) {
		rule->tos = dscp << 2;
	} else if (want->tagged) {
		rule->mark |= dscp;
		rule->mark_mask = UINT32_MAX;
	} else {
		rule->mark = SRPCC_TAG(0, 0) | dscp;
		rule->mark_mask = ~((uint32_t)SRPCC_TAG_MAX_IFINDEX << 6);
		want->tagged = EVERY_DEVICE;
	}
}

/* From Linux 5.18 to 6.14, IPv4's rules see the member that a packet came by, and not its VRF. */
static bool plan_members(struct resources *res, struct class_data *want, struct err *why)
{
	const struct link *link;

	for_each_link(&res->kernel.links, link) {
		if (link->master != want->vrf)
			continue;
		if (want->nmembers == MAX_MEMBERS)
			return invalid(why,
				       "its VRF has more than %d interfaces, so it needs \"iif\"",
				       MAX_MEMBERS);
		memcpy(want->members[want->nmembers++], link->name, sizeof(link->name));
	}
	return true;
}

static bool plan(struct resources *res, const struct class_key *key, struct class_data *want,
		 struct err *why)
{
	const uint32_t table = realm_table(res->model, &key->realm, why);
	const struct match *match = &key->match;
	struct rule *rule = &want->rule;
	bool ok;

	if (!table)
		return false;
	if (iface_ref_is_set(&match->iif))
		ok = plan_iface(res, &match->iif, want, why);
	else
		ok = plan_table(res, table, want, why);
	if (!ok)
		return false;
	if (want->vrf && rule->iif[0] && key->family == AF_INET && !plan_members(res, want, why))
		return false;
	if (match->has_dscp)
		plan_dscp(res, key, want);
	if (match->mark_mask && want->tagged)
		return invalid(why, "this kernel needs the mark for \"%s\"",
			       rule->mark_mask & SRPCC_TAG_DSCP ? "dscp" : "iif");
	if (match->mark_mask) {
		rule->mark = match->mark;
		rule->mark_mask = match->mark_mask;
	}
	rule->family = key->family;
	rule->priority = want->vrf ? VRF_CLASS_RULE_PRIORITY : CLASS_RULE_PRIORITY;
	rule->table = want->table;
	rule->source = match->source;
	rule->protocol = match->protocol;
	rule->sport = match->sport;
	rule->dport = match->dport;
	return true;
}

static void write_exception(struct resources *res, uint16_t type, uint32_t table,
			    const struct addr *addr)
{
	const struct prefix host = { *addr, 8 * addr_size(addr) };
	struct rtmsg *rtm = mnl_nlmsg_get_payload(
		route_begin(&res->kernel.nl, type, type == RTM_NEWROUTE ? NLM_F_CREATE : 0, &host,
			    table, steer_default_metric(&host)));
	struct err ignored;

	rtm->rtm_type = RTN_THROW;
	if (!res->kernel.exiting)
		netlink_talk(&res->kernel.nl, NULL, NULL, &ignored);
}

static void want_exception(void *arg, const struct link *link, struct addr addr)
{
	struct class_data *data = arg;
	struct exception *e;

	if (addr.family != data->rule.family ||
	    (link->master != data->vrf && link->ifindex != data->vrf))
		return;
	LL_FOREACH(data->exceptions, e)
		if (addr_equal(&e->addr, &addr))
			break;
	if (!e) {
		e = calloc(1, sizeof(*e));
		if (!e)
			return;
		LL_PREPEND(data->exceptions, e);
	}
	e->addr = addr;
	e->wanted = true;
}

/*
 * Gives the class's table a throw route for each address of its VRF. The local routes of
 * those addresses are in the VRF's table, which comes after the class's.
 */
static void sync_exceptions(struct resources *res, struct class_data *data)
{
	struct exception *e, *next;

	if (data->vrf && !res->kernel.exiting)
		links_visit_addresses(&res->kernel.links, want_exception, data);
	LL_FOREACH_SAFE(data->exceptions, e, next) {
		write_exception(res, e->wanted ? RTM_NEWROUTE : RTM_DELROUTE, data->table,
				&e->addr);
		if (e->wanted) {
			e->wanted = false;
		} else {
			LL_DELETE(data->exceptions, e);
			free(e);
		}
	}
}

static bool add_tag_hooks(struct resources *res, uint32_t ifindex, struct err *err)
{
	const struct link *link;

	if (!ifindex)
		return true;
	if (ifindex != EVERY_DEVICE)
		return hook_add(&res->hooks, PROGRAM_TAG, ifindex, err);
	for_each_link(&res->kernel.links, link) {
		if (link->loopback || link->vrf_table || link->ifindex == res->anchor.ifindex)
			continue;
		if (!hook_add(&res->hooks, PROGRAM_TAG, link->ifindex, err))
			return false;
	}
	return true;
}

/* Reconciles what depends on all classes together: the tag hooks, needs_stack and the guards. */
static bool sync_common(struct resources *res, struct err *err)
{
	const struct class *class;
	bool ok = true, ipv6 = false, needs_stack = false;

	hooks_begin(&res->hooks, PROGRAM_TAG);
	DL_FOREACH(res->model->classes, class) {
		const struct class_data *data = class->backend_data;

		ipv6 |= class->key.family == AF_INET6;
		needs_stack |= data && (data->rule.mark_mask || data->vrf);
		if (data && !add_tag_hooks(res, data->tagged, err))
			ok = false;
	}
	hooks_end(&res->hooks, PROGRAM_TAG);
	res->kernel.progs.config->needs_stack = needs_stack;
	if (!hops_guard_all(&res->hops, GUARD_FOR_CLASSES, ipv6, err))
		return false;
	return ok;
}

static bool install(struct resources *res, const struct class *class, const struct class_data *want,
		    struct err *err)
{
	bool added = false;
	struct rule rule, moved;

	for_each_rule(want, i) {
		if (!rule_add(&res->kernel.nl, nth_rule(want, i, &rule), err)) {
			delete_rules(res, want, class->backend_data);
			return false;
		}
		added |= err->errnum != EEXIST;
	}
	for (const struct class *later = class->next; later && added; later = later->next) {
		const struct class_data *data = later->backend_data;

		if (data && data->rule.family == rule.family &&
		    data->rule.priority == rule.priority)
			for_each_rule(data, i)
				rule_move_last(&res->kernel.nl, nth_rule(data, i, &moved));
	}
	return true;
}

bool sync_class(struct model *m, struct class *class, struct err *err)
{
	struct resources *res = resources_of(m);
	struct class_data want, *data;
	bool planned;

	if (!class->backend_data)
		class->backend_data = calloc(1, sizeof(*data));
	data = class->backend_data;
	if (!data)
		return no_memory(err);
	if (!data->table)
		data->table = id_alloc(&res->ids, ID_CLASS, id_owner(&class->key), err);
	if (!data->table || !anchor_need(&res->anchor, err))
		return false;

	memset(&want, 0, sizeof(want));
	want.table = data->table;
	want.exceptions = data->exceptions;
	planned = plan(res, &class->key, &want, err);
	reason_set(&class->reason, planned ? NULL : err->msg);
	if (!planned)
		memset(&want.rule, 0, sizeof(want.rule));
	if (!memcmp(&want, data, sizeof(want)) && !res->kernel.inventory) {
		sync_exceptions(res, data);
		return add_tag_hooks(res, data->tagged, err);
	}
	if (planned && !install(res, class, &want, err)) {
		reason_set(&class->reason, err->msg);
		return false;
	}
	delete_rules(res, data, &want);
	memcpy(data, &want, sizeof(want));
	sync_exceptions(res, data);
	/* An audit visits every class, so the last one does this for all. */
	if (res->kernel.inventory && class->next)
		return true;
	return sync_common(res, err);
}

void sync_class_drop(struct model *m, struct class *class)
{
	struct resources *res = resources_of(m);
	struct class_data *data = class->backend_data;
	struct err ignored;

	if (!data)
		return;
	data->vrf = 0;
	sync_exceptions(res, data);
	if (data->table && !res->kernel.exiting) {
		delete_rules(res, data, NULL);
		id_free(&res->ids, ID_CLASS, data->table);
		sync_common(res, &ignored);
	}
	free(data);
}

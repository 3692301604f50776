// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/colored.h"

#include <errno.h>
#include <event2/buffer.h>

#include "dataplane/sync/steer.h"
#include "policy/colored.h"

struct place {
	uint32_t nexthop_id;
	uint32_t table;
	uint32_t family;
};

/* An inherited advert, and where the kernel has its routes. */
struct heir {
	struct place place;
	struct advert *advert;
};

struct found_route {
	struct place place;
	struct prefix prefix;
	uint32_t mtu;
	struct addr source;
};

struct audit {
	struct resources *res;
	struct heir *heirs; /* sorted */
	size_t nheirs;
	struct evbuffer *strays; /* of struct found_route */
};

int sync_colored(struct model *m, const struct prefix *prefix, const struct colored_rule *rule,
		 const struct ride *ride)
{
	struct resources *res = resources_of(m);
	enum steer_copy how = COPY_NEW;
	struct err err;

	if (rule_is_in_kernel(rule))
		how = rule->ride == ride && rule->version >= ride->moved && !rule->doubted ?
			      COPY_RESIZED :
			      COPY_MOVED;
	err.errnum = EIO;
	if (res->kernel.exiting || sync_steer_copy(res, &ride->steer, prefix, how, &err))
		return 0;
	return err.errnum ?: EIO;
}

void sync_colored_drop(struct model *m, const struct prefix *prefix, uint32_t table)
{
	struct resources *res = resources_of(m);
	struct err ignored;
	struct rtmsg *rtm;

	if (res->kernel.exiting)
		return;
	rtm = mnl_nlmsg_get_payload(
		route_begin(&res->kernel.nl, RTM_DELROUTE, 0, prefix, table, COLORED_METRIC));
	rtm->rtm_protocol = RTPROT_COLORED;
	rtm->rtm_scope = RT_SCOPE_NOWHERE;
	netlink_talk(&res->kernel.nl, NULL, NULL, &ignored);
	hops_note_route(&res->hops, prefix);
}

void sync_rides(struct resources *res)
{
	struct err ignored;
	struct ride *ride;

	for_each_hashed(ride, res->model->coloring.rides)
		sync_steer(res->model, &ride->steer, &ignored);
}

static bool read_route(const struct nlmsghdr *msg, struct found_route *route)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[RTA_NH_ID + 1], *metrics[RTAX_MTU + 1];

	if (rtm->rtm_protocol != RTPROT_COLORED ||
	    !route_event_prefix(msg, &route->prefix, &route->place.table))
		return false;
	netlink_index_message(msg, sizeof(*rtm), attrs, ARRAY_SIZE(attrs));
	netlink_index_nest(attrs[RTA_METRICS], metrics, ARRAY_SIZE(metrics));
	route->place.nexthop_id = netlink_u32(attrs[RTA_NH_ID], 0);
	route->place.family = rtm->rtm_family;
	route->mtu = netlink_u32(metrics[RTAX_MTU], 0);
	route->source = netlink_addr(attrs[RTA_PREFSRC], rtm->rtm_family);
	return netlink_u32(attrs[RTA_PRIORITY], 0) == COLORED_METRIC &&
	       route->place.nexthop_id >= POLICY_NEXTHOP_BASE;
}

bool sync_colored_owns(const struct nlmsghdr *msg)
{
	struct found_route route;

	return read_route(msg, &route);
}

static int compare_places(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct place));
}

static void list_heirs(struct audit *a)
{
	const struct coloring *c = &a->res->model->coloring;
	struct advert *advert;

	a->heirs = calloc(HASH_COUNT(c->adverts) + 1, sizeof(*a->heirs));
	if (!a->heirs)
		return;
	for_each_hashed(advert, c->adverts) {
		const struct ride *ride = advert->nrides ? advert->rides[0] : NULL;

		if (ride && advert->attrs.feed == INHERITED_FEED)
			a->heirs[a->nheirs++] =
				(struct heir){ { ride->steer.installed.nexthop_id, ride->key.table,
						 ride->key.family },
					       advert };
	}
	qsort(a->heirs, a->nheirs, sizeof(*a->heirs), compare_places);
}

static struct colored_rule *adopt(const struct audit *a, const struct found_route *route)
{
	const struct heir *heir = a->nheirs ? bsearch(&route->place, a->heirs, a->nheirs,
						      sizeof(*heir), compare_places) :
					      NULL;
	const struct ride *ride = heir ? heir->advert->rides[0] : NULL;
	bool same;

	if (!ride)
		return NULL;
	same = route->mtu == ride->steer.installed.mtu &&
	       addr_equal(&route->source, &ride->steer.installed.source);
	return colored_adopt(a->res->model, &route->prefix, heir->advert,
			     same ? ride->version : FOREIGN_VERSION);
}

/* A route whose ride has changed since is about to be written again, whatever it is now. */
static bool is_in_order(const struct colored_rule *rule, const struct found_route *route)
{
	const struct steer_route *pattern = &rule->ride->steer.installed;

	return rule_is_in_kernel(rule) &&
	       (rule->version != rule->ride->version ||
		(route->place.nexthop_id == pattern->nexthop_id && route->mtu == pattern->mtu));
}

static void note_route(const struct nlmsghdr *msg, void *arg)
{
	const struct destination *dest;
	struct colored_rule *rule;
	struct found_route route;
	struct audit *a = arg;

	if (!read_route(msg, &route))
		return;
	dest = destination_find(a->res->model, &route.prefix);
	rule = dest ? destination_rule(dest, route.place.table) : NULL;
	if (!rule)
		rule = adopt(a, &route);
	if (rule && is_in_order(rule, &route))
		rule->seen = true;
	else
		evbuffer_add(a->strays, &route, sizeof(route));
}

static bool dump(struct audit *a, uint8_t family)
{
	struct netlink *nl = &a->res->kernel.nl;
	struct rtmsg *rtm =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETROUTE, NLM_F_DUMP, sizeof(*rtm)));
	struct err ignored;

	rtm->rtm_family = family;
	rtm->rtm_protocol = RTPROT_COLORED;
	return netlink_talk(nl, note_route, a, &ignored);
}

/* A dump can miss a route if the table changes under it, so one that seems lost is only doubted. */
static void note_missing(struct model *m)
{
	const struct destination *dest;

	for_each_hashed(dest, m->coloring.destinations) {
		for (uint32_t i = 0; i < dest->nrules; i++) {
			struct colored_rule *rule = &dest->rules[i];

			rule->doubted |= !rule->seen;
			rule->seen = false;
		}
	}
}

void sync_colored_audit(struct resources *res)
{
	struct model *m = res->model;
	struct audit a = { res };
	struct found_route stray;

	if (!m->coloring.rides && !res->taking_over)
		return;
	a.strays = evbuffer_new();
	if (res->taking_over)
		list_heirs(&a);
	if (!a.strays || !dump(&a, AF_INET) || !dump(&a, AF_INET6))
		work_audit_later(&res->work);
	note_missing(m);
	while (a.strays && evbuffer_remove(a.strays, &stray, sizeof(stray)) > 0)
		sync_colored_drop(m, &stray.prefix, stray.place.table);
	if (a.strays)
		evbuffer_free(a.strays);
	free(a.heirs);
	coloring_review(&m->coloring, REVIEW_ROUTES);
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/watch.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/neighbour.h>
#include <linux/nexthop.h>

#include "dataplane/sync/colored.h"
#include "dataplane/sync/iface.h"
#include "dataplane/sync/selector.h"
#include "kernel/rule.h"
#include "lib/log.h"
#include "lib/timer.h"
#include "policy/destination.h"

#define POLL_INTERVAL_MS 1000
#define EVENT_BUFFER (4 << 20)
#define EVENTS_PER_TURN 1024

static bool is_ours_at(const struct resources *res, const struct prefix *prefix, uint32_t table)
{
	const struct steer *steer = steer_find(res->model, &(struct traffic){ *prefix, { table } });
	const struct sid sid = sid_from_in6(&prefix->addr.v6);

	return (steer && steer->installed.nexthop_id) || local_sid_find(res->model, &sid);
}

/* Another's route of the same metric keeps a coloured one out, or has just replaced it. */
static void note_rival(struct resources *res, const struct nlmsghdr *msg,
		       const struct prefix *prefix, uint32_t table)
{
	const struct destination *dest = destination_find(res->model, prefix);
	struct colored_rule *rule = dest ? destination_rule(dest, table) : NULL;
	struct route rival;

	if (!rule)
		return;
	route_read(msg, &rival);
	if (rival.metric != COLORED_METRIC)
		return;
	if (msg->nlmsg_flags & NLM_F_REPLACE)
		rule->doubted = true;
	coloring_review(&res->model->coloring, REVIEW_ROUTES);
}

/* The kernel announces no deletion for a route that another replaces. */
static void note_foreign_route(struct resources *res, const struct nlmsghdr *msg)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct steer *steer;
	struct prefix prefix;
	uint32_t table = 0;

	if (!route_event_prefix(msg, &prefix, &table)) {
		hops_note_route(&res->hops, NULL);
		return;
	}
	if (msg->nlmsg_type == RTM_DELROUTE) {
		const struct sid sid = sid_from_in6(&prefix.addr.v6);
		const struct local_sid *local = local_sid_find(res->model, &sid);

		steer = steer_find(res->model, &(struct traffic){ prefix, { table } });
		if (steer && steer->refusal)
			work_schedule(&res->work, WORK_STEERS);
		if (local && local->reason)
			work_audit_soon(&res->work);
	} else if (msg->nlmsg_flags & NLM_F_REPLACE && is_ours_at(res, &prefix, table)) {
		work_audit_soon(&res->work);
	}
	if (prefix.addr.family == AF_INET && table == TABLE_MAIN && is_ours_at(res, &prefix, table))
		hops_note_twin(&res->hops, &prefix, msg);
	note_rival(res, msg, &prefix, table);
	prefix_sids_note_route(&res->prefix_sids, msg);
	standby_note_route(&res->standby, msg);
	if (rtm->rtm_protocol == RTPROT_KERNEL)
		work_schedule(&res->work, WORK_ADJACENCIES);
	hops_note_route(&res->hops, &prefix);
}

/*
 * Asks for an audit if another process has changed our object. Our own requests are
 * filtered out, and what the kernel does by itself has no sender.
 */
static void note_tampering(struct resources *res, const struct nlmsghdr *msg)
{
	if (msg->nlmsg_pid)
		work_audit_soon(&res->work);
}

static void note_links(struct resources *res)
{
	links_changed(&res->kernel.links);
	work_schedule(&res->work, WORK_IFACES | WORK_SIDS | WORK_HOPS);
}

static bool leads_to_ebpf(const struct resources *res, int ifindex)
{
	return (uint32_t)ifindex == res->anchor.ifindex || branches_own(&res->branches, ifindex);
}

static void note_link(struct resources *res, const struct nlmsghdr *msg)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(msg);

	/* The kernel deletes all routes to the anchor when it goes down, however briefly. */
	if (leads_to_ebpf(res, link->ifi_index) && link->ifi_change & IFF_UP &&
	    !(link->ifi_flags & IFF_UP) && link->ifi_change != UINT32_MAX)
		work_audit_soon(&res->work);
	note_links(res);
}

static bool has_sources(const struct model *m)
{
	const struct failover *f;

	for_each_hashed(f, m->failovers)
		if (failover_is_source(f))
			break;
	return f;
}

static void note_event(struct resources *res, const struct nlmsghdr *msg)
{
	const void *head = mnl_nlmsg_get_payload(msg);

	switch (msg->nlmsg_type) {
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		if (((const struct rtmsg *)head)->rtm_protocol == RTPROT_SRPCC ||
		    sync_colored_owns(msg))
			note_tampering(res, msg);
		else
			note_foreign_route(res, msg);
		break;
	case RTM_NEWLINK:
	case RTM_DELLINK:
		note_link(res, msg);
		break;
	case RTM_NEWNEIGH:
	case RTM_DELNEIGH:
		if (leads_to_ebpf(res, ((const struct ndmsg *)head)->ndm_ifindex))
			note_tampering(res, msg);
		else
			adjacencies_note(&res->adjacencies, msg);
		break;
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		if (((const struct nhmsg *)head)->nh_protocol == RTPROT_SRPCC)
			note_tampering(res, msg);
		else
			work_schedule(&res->work, WORK_HOPS);
		break;
	case RTM_NEWRULE:
	case RTM_DELRULE:
		if (rule_is_ours(msg))
			note_tampering(res, msg);
		work_schedule(&res->work, WORK_ADJACENCIES | WORK_HOPS);
		break;
	case RTM_DELADDR:
	case RTM_NEWADDR:
		/*
		 * Routes may have gone or changed without an event, ours too if this was
		 * their source.
		 */
		work_schedule(&res->work,
			      WORK_ADJACENCIES | WORK_HOPS | WORK_STEERS | WORK_NEIGHBORS);
		if (msg->nlmsg_type == RTM_DELADDR &&
		    (has_sources(res->model) || res->sources.given))
			work_audit_soon(&res->work);
		break;
	case RTM_DELTFILTER:
	case RTM_DELQDISC:
		work_schedule(&res->work, WORK_HOOKS);
		break;
	}
}

static void on_events(evutil_socket_t fd, short what, void *arg)
{
	const struct watch *watch = arg;
	struct resources *res = watch->res;
	uint32_t buf[8192];

	for (int turn = 0; turn < EVENTS_PER_TURN; turn++) {
		int len = (int)mnl_socket_recvfrom(watch->socket, buf, sizeof(buf));

		if (len < 0 && errno == EAGAIN)
			break;
		if (len < 0) {
			log_warn("the kernel's events have overflowed; reading its state again");
			note_links(res);
			work_audit_soon(&res->work);
		}
		for (const struct nlmsghdr *msg = (const struct nlmsghdr *)buf;
		     mnl_nlmsg_ok(msg, len); msg = mnl_nlmsg_next(msg, &len))
			note_event(res, msg);
	}
}

static void on_poll_timer(evutil_socket_t fd, short what, void *arg)
{
	struct resources *res = arg;

	settings_refresh(&res->settings);
	firewall_poll(&res->firewall);
	sync_selectors_poll(res->model);
	hops_poll(&res->hops);
	path_mtus_age(&res->path_mtus, monotonic_ms());
	adjacencies_probe(&res->adjacencies);
	/* The kernel announces no change of tcx programs. */
	if (res->hooks.tcx.usable)
		hooks_verify(&res->hooks);
	sync_ifaces_poll(res);
	link_sysctls_poll(&res->link_sysctls);
	if (res->anchor.ifindex)
		anchor_configure();
}

/*
 * Filters out the events that our own requests cause. Those include the deletion of each coloured
 * route that goes with its nexthop, which has no sender. A socket filter reads big-endian.
 */
static bool ignore_own_events(struct watch *watch)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K,
			 htonl(mnl_socket_get_portid(watch->res->kernel.nl.socket)), 5, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 0, 5),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_DELROUTE), 0, 3),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_protocol)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RTPROT_COLORED, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	const struct sock_fprog filter = { ARRAY_SIZE(code), code };

	return !setsockopt(mnl_socket_get_fd(watch->socket), SOL_SOCKET, SO_ATTACH_FILTER, &filter,
			   sizeof(filter));
}

static bool subscribe(struct watch *watch, struct err *err)
{
	static const int groups[] = { RTNLGRP_LINK,	  RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR,
				      RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE,  RTNLGRP_MPLS_ROUTE,
				      RTNLGRP_IPV4_RULE,  RTNLGRP_IPV6_RULE,   RTNLGRP_NEXTHOP,
				      RTNLGRP_NEIGH,	  RTNLGRP_TC };
	const int size = EVENT_BUFFER;

	watch->socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!watch->socket)
		return fail_errno(err, "cannot open rtnetlink");
	if (mnl_socket_bind(watch->socket, 0, MNL_SOCKET_AUTOPID) || !ignore_own_events(watch))
		return fail_errno(err, "cannot open rtnetlink");
	setsockopt(mnl_socket_get_fd(watch->socket), SOL_SOCKET, SO_RCVBUFFORCE, &size,
		   sizeof(size));
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		int group = groups[i];

		if (mnl_socket_setsockopt(watch->socket, NETLINK_ADD_MEMBERSHIP, &group,
					  sizeof(group)))
			return fail_errno(err, "cannot follow the kernel's routes");
	}
	return true;
}

bool watch_init(struct watch *watch, struct resources *res, struct err *err)
{
	watch->res = res;
	if (!subscribe(watch, err))
		return false;
	watch->readable = event_new(res->base, mnl_socket_get_fd(watch->socket),
				    EV_READ | EV_PERSIST, on_events, watch);
	watch->poll_timer = event_new(res->base, -1, EV_PERSIST, on_poll_timer, res);
	if (!watch->readable || !watch->poll_timer)
		return no_memory(err);
	event_add(watch->readable, NULL);
	timer_start(watch->poll_timer, POLL_INTERVAL_MS);
	settings_refresh(&res->settings);
	return true;
}

void watch_fini(struct watch *watch)
{
	timer_free(watch->readable);
	timer_free(watch->poll_timer);
	if (watch->socket)
		mnl_socket_close(watch->socket);
}

// SPDX-License-Identifier: GPL-2.0
/* Following the kernel: route, link and nexthop events, and the settings, which have none. */
#include "dataplane/resource/adjacency.h"
#include "dataplane/resource/hop.h"
#include "dataplane/sync/xdp.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/neighbour.h>
#include <linux/nexthop.h>

#include "lib/log.h"
#include "lib/timer.h"

#define SETTINGS_INTERVAL_MS 1000
#define EVENT_BUFFER (4 << 20)
#define EVENTS_PER_TURN 1024
/* Past this many routes in one turn, looking every hop up again is the cheaper way. */
#define ROUTES_TO_MATCH 32

void schedule(struct dataplane *dp, unsigned int work)
{
	dp->work |= work;
	event_active(dp->worker, 0, 0);
}

const struct settings *fresh_settings(struct dataplane *dp)
{
	const struct settings now = {
		.forwarding4 = sysctl_read("ipv4/ip_forward"),
		.forwarding6 = sysctl_read("ipv6/conf/all/forwarding"),
		.rp_filter = sysctl_read("ipv4/conf/all/rp_filter"),
		.platform_labels = sysctl_read("mpls/platform_labels"),
		.vrf_strict_mode = sysctl_read("vrf/strict_mode"),
	};

	/* Every kernel has the first, so without it the agent is short of descriptors or memory. */
	if (now.forwarding4 >= 0 && memcmp(&now, &dp->settings, sizeof(now)) != 0) {
		dp->settings = now;
		if (dp->anchor)
			anchor_configure(dp);
		schedule(dp, WORK_ALL);
	}
	return &dp->settings;
}

bool mpls_is_ready(struct dataplane *dp, struct err *err)
{
	if (dp->settings.platform_labels > 0 || fresh_settings(dp)->platform_labels > 0)
		return true;
	if (dp->settings.platform_labels < 0)
		return fail(err, ERR_NO_ROUTE,
			    "this kernel has no MPLS routing; load mpls_router and mpls_iptunnel");
	return fail(err, ERR_NO_ROUTE, "net.mpls.platform_labels is 0");
}

static void follow_hops(struct dataplane *dp, bool all, bool links)
{
	const bool changed = hops_refresh(dp);
	struct policy *policy;
	struct err ignored;

	peers_refresh(dp, links);
	if (!changed && !all)
		return;
	for_each_hashed(policy, dp->model->policies)
		if (policy->paths && !policy->key.tail && (all || policy_has_changed_hop(policy)))
			sync_policy(dp->model, policy, NULL, &ignored);
}

/* A table may have become a VRF's, or a route in our way may have gone. */
static void refresh_steering(struct model *m)
{
	struct class *class;
	struct steer *steer;
	struct err ignored;

	DL_FOREACH(m->classes, class)
		sync_class(m, class, &ignored);
	for_each_hashed(steer, m->steers)
		if (steer->key.realm.table != TABLE_MAIN || steer->key.class || steer->refusal)
			sync_steer(m, steer, &ignored);
}

void do_work(struct dataplane *dp, unsigned int work)
{
	struct model *m = dp->model;
	struct failover *failover;
	struct function *function;
	struct local_sid *sid;
	struct iface *iface;
	struct err ignored;

	if (work & WORK_IFACES && dp->anchor && !anchor_is_intact(dp))
		audit_soon(dp);
	if (work & WORK_HOOKS)
		hooks_verify(dp);
	if (work & WORK_IFACES) {
		hooks_forget(dp, false);
		for_each_hashed(failover, m->failovers)
			sync_failover(m, failover, &ignored);
	}
	if (work & WORK_IFACES)
		for_each_hashed(iface, m->ifaces)
			sync_iface(m, iface, &ignored);
	if (work & (WORK_IFACES | WORK_NEIGHBORS))
		for_each_hashed(function, m->functions)
			sync_function(m, function, &ignored);
	if (work & (WORK_SIDS | WORK_ADJACENCIES))
		for_each_hashed(sid, m->sids)
			if (work & WORK_SIDS || action_has_nexthop(sid->spec.action))
				sync_sid(m, sid, &ignored);
	if (work & (WORK_IFACES | WORK_STEERS))
		refresh_steering(m);
	if (work & WORK_HOPS)
		hops_mark_all(dp);
	follow_hops(dp, work & WORK_POLICIES, work & WORK_IFACES);
	if (work & WORK_LISTENERS)
		peers_listen(dp);
}

static void on_work(evutil_socket_t fd, short what, void *arg)
{
	struct dataplane *dp = arg;
	const unsigned int work = dp->work;

	dp->work = dp->routes_noted = 0;
	do_work(dp, work);
	/* The settings changed: the kernel may have gained or lost MPLS. */
	if (work == WORK_ALL)
		model_notify(dp->model, &(struct model_event){ CHANGE_NODE });
}

void note_route_change(struct dataplane *dp, const struct prefix *prefix)
{
	if (++dp->routes_noted > ROUTES_TO_MATCH)
		schedule(dp, WORK_HOPS);
	else if (hops_mark(dp, prefix))
		schedule(dp, 0);
}

static bool is_ours_at(const struct dataplane *dp, const struct prefix *prefix, uint32_t table)
{
	const struct steer *steer = steer_find(dp->model, &(struct traffic){ *prefix, { table } });
	const struct sid sid = sid_from_in6(&prefix->addr.v6);

	return (steer && steer->installed.nexthop_id) ||
	       (prefix->len == 128 && local_sid_find(dp->model, &sid));
}

/* The kernel announces no deletion for a route that another replaces. */
static void note_foreign_route(struct dataplane *dp, const struct nlmsghdr *msg)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(msg);
	const struct steer *steer;
	struct prefix prefix;
	uint32_t table = 0;

	if (!route_event_prefix(msg, &prefix, &table)) {
		note_route_change(dp, NULL);
		return;
	}
	if (msg->nlmsg_type == RTM_DELROUTE) {
		const struct sid sid = sid_from_in6(&prefix.addr.v6);
		const struct local_sid *local =
			prefix.len == 128 ? local_sid_find(dp->model, &sid) : NULL;

		steer = steer_find(dp->model, &(struct traffic){ prefix, { table } });
		if (steer && steer->refusal)
			schedule(dp, WORK_STEERS);
		if (local && local->reason)
			audit_soon(dp);
	} else if (msg->nlmsg_flags & NLM_F_REPLACE && is_ours_at(dp, &prefix, table)) {
		audit_soon(dp);
	}
	if (rtm->rtm_protocol == RTPROT_KERNEL)
		schedule(dp, WORK_ADJACENCIES);
	note_route_change(dp, &prefix);
}

/* Our own requests are filtered out, and what the kernel does by itself has no sender. */
static void note_tampering(struct dataplane *dp, const struct nlmsghdr *msg)
{
	if (msg->nlmsg_pid)
		audit_soon(dp);
}

static void note_links(struct dataplane *dp)
{
	links_changed(&dp->links);
	schedule(dp, WORK_IFACES | WORK_SIDS | WORK_HOPS);
}

static void note_link(struct dataplane *dp, const struct nlmsghdr *msg)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(msg);

	/* Going down takes all that leads to it, however soon it is up again. */
	if ((uint32_t)link->ifi_index == dp->anchor && link->ifi_change & IFF_UP &&
	    !(link->ifi_flags & IFF_UP) && link->ifi_change != UINT32_MAX)
		audit_soon(dp);
	note_links(dp);
}

static bool has_sources(const struct model *m)
{
	const struct failover *f;

	for_each_hashed(f, m->failovers)
		if (failover_is_source(f))
			break;
	return f;
}

static void note_event(struct dataplane *dp, const struct nlmsghdr *msg)
{
	const void *head = mnl_nlmsg_get_payload(msg);

	switch (msg->nlmsg_type) {
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		if (((const struct rtmsg *)head)->rtm_protocol == RTPROT_SRPCC)
			note_tampering(dp, msg);
		else
			note_foreign_route(dp, msg);
		break;
	case RTM_NEWLINK:
	case RTM_DELLINK:
		note_link(dp, msg);
		break;
	case RTM_NEWNEIGH:
	case RTM_DELNEIGH:
		if ((uint32_t)((const struct ndmsg *)head)->ndm_ifindex == dp->anchor)
			note_tampering(dp, msg);
		else
			adjacencies_note(dp, msg);
		break;
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		if (((const struct nhmsg *)head)->nh_protocol == RTPROT_SRPCC)
			note_tampering(dp, msg);
		else
			schedule(dp, WORK_HOPS);
		break;
	case RTM_NEWRULE:
	case RTM_DELRULE:
		if (rule_is_ours(msg))
			note_tampering(dp, msg);
		schedule(dp, WORK_ADJACENCIES | WORK_HOPS);
		break;
	case RTM_DELADDR:
	case RTM_NEWADDR:
		/* Routes may have gone or changed without a word, ours too if it is their source. */
		schedule(dp, WORK_ADJACENCIES | WORK_HOPS | WORK_STEERS | WORK_NEIGHBORS);
		if (msg->nlmsg_type == RTM_DELADDR && has_sources(dp->model))
			audit_soon(dp);
		break;
	case RTM_DELTFILTER:
	case RTM_DELQDISC:
		schedule(dp, WORK_HOOKS);
		break;
	}
}

static void on_events(evutil_socket_t fd, short what, void *arg)
{
	struct dataplane *dp = arg;
	uint32_t buf[8192];

	for (int turn = 0; turn < EVENTS_PER_TURN; turn++) {
		int len = (int)mnl_socket_recvfrom(dp->events, buf, sizeof(buf));

		if (len < 0 && errno == EAGAIN)
			break;
		if (len < 0) {
			log_warn("the kernel's events have overflowed; reading its state again");
			note_links(dp);
			audit_soon(dp);
		}
		for (const struct nlmsghdr *msg = (const struct nlmsghdr *)buf;
		     mnl_nlmsg_ok(msg, len); msg = mnl_nlmsg_next(msg, &len))
			note_event(dp, msg);
	}
}

static void on_settings_timer(evutil_socket_t fd, short what, void *arg)
{
	struct dataplane *dp = arg;

	fresh_settings(dp);
	selectors_poll(dp->model);
	adjacencies_probe(dp);
	xdp_poll(dp);
	/* Writing 0 to all.forwarding clears it even if that was 0 already. */
	if (dp->anchor)
		anchor_keep_forwarding();
}

/* We know what we have asked for. A socket filter reads the sender as big-endian. */
static bool ignore_own_events(struct dataplane *dp)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(mnl_socket_get_portid(dp->nl.socket)), 0,
			 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	const struct sock_fprog filter = { ARRAY_SIZE(code), code };

	return !setsockopt(mnl_socket_get_fd(dp->events), SOL_SOCKET, SO_ATTACH_FILTER, &filter,
			   sizeof(filter));
}

static bool subscribe(struct dataplane *dp, struct err *err)
{
	static const int groups[] = { RTNLGRP_LINK,	  RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR,
				      RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE,  RTNLGRP_MPLS_ROUTE,
				      RTNLGRP_IPV4_RULE,  RTNLGRP_IPV6_RULE,   RTNLGRP_NEXTHOP,
				      RTNLGRP_NEIGH,	  RTNLGRP_TC };
	const int size = EVENT_BUFFER;

	dp->events = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!dp->events || mnl_socket_bind(dp->events, 0, MNL_SOCKET_AUTOPID) ||
	    !ignore_own_events(dp))
		return fail_errno(err, "cannot open rtnetlink");
	setsockopt(mnl_socket_get_fd(dp->events), SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size));
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		int group = groups[i];

		if (mnl_socket_setsockopt(dp->events, NETLINK_ADD_MEMBERSHIP, &group,
					  sizeof(group)))
			return fail_errno(err, "cannot follow the kernel's routes");
	}
	return true;
}

bool watch_init(struct dataplane *dp, struct event_base *base, struct err *err)
{
	if (!subscribe(dp, err))
		return false;
	dp->events_ready =
		event_new(base, mnl_socket_get_fd(dp->events), EV_READ | EV_PERSIST, on_events, dp);
	dp->worker = event_new(base, -1, 0, on_work, dp);
	dp->settings_timer = event_new(base, -1, EV_PERSIST, on_settings_timer, dp);
	dp->audit_timer = evtimer_new(base, audit_on_timer, dp);
	if (!dp->audit_timer || !dp->events_ready || !dp->worker || !dp->settings_timer)
		return no_memory(err);
	event_add(dp->events_ready, NULL);
	timer_start(dp->settings_timer, SETTINGS_INTERVAL_MS);
	fresh_settings(dp);
	return true;
}

void watch_fini(struct dataplane *dp)
{
	timer_free(dp->events_ready);
	timer_free(dp->worker);
	timer_free(dp->audit_timer);
	timer_free(dp->settings_timer);
	if (dp->events)
		mnl_socket_close(dp->events);
}

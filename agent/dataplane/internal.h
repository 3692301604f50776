/* SPDX-License-Identifier: GPL-2.0 */
/* What the reconciler's files share. */
#ifndef DATAPLANE_INTERNAL_H
#define DATAPLANE_INTERNAL_H

#include <pthread.h>

#include "dataplane/dataplane.h"
#include "dataplane/resource/id.h"
#include "kernel/hook.h"
#include "kernel/link.h"
#include "kernel/map.h"
#include "kernel/route.h"
#include "kernel/rule.h"
#include "policy/function.h"
#include "policy/iface.h"
#include "policy/local.h"
#include "policy/path.h"
#include "policy/record.h"
#include "policy/steer.h"

#define ANCHOR_NAME "srpcc0"
#define PEER_NAME "srpcc1"
#define ANCHOR_MTU 65000
#define MAX_XDP_PROGRAMS 16

/* Far above the numbers that routing daemons use. A policy's nexthop is the first plus its slot. */
#define POLICY_NEXTHOP_BASE 1000000000U
#define MEMBER_NEXTHOP_BASE 1001000000U
#define FAILOVER_NEXTHOP_BASE 1002000000U
#define CLASS_TABLE_BASE 999000000U
#define BINDING_TABLE_BASE 1000000000U
#define GUARD_TABLE 999999999U

/* Classes in a VRF come before the kernel's rule for VRFs, and the others after it. */
#define VRF_CLASS_RULE_PRIORITY 950
#define CLASS_RULE_PRIORITY 1100

/* Alone, it marks our own lookups; XORed with a table's number, packets bound for that table. */
#define SRPCC_MARK 0x53000000U

/* The namespace's settings that forwarding depends on; -1 where the kernel lacks one. */
struct settings {
	int forwarding4;
	int forwarding6;
	int rp_filter;
	int platform_labels;
	int vrf_strict_mode;
};

enum work {
	WORK_IFACES = BIT(0),
	WORK_SIDS = BIT(1),
	WORK_HOPS = BIT(2),
	WORK_POLICIES = BIT(3),
	WORK_ADJACENCIES = BIT(4), /* the SIDs that have a next hop */
	WORK_STEERS = BIT(5),
	WORK_LISTENERS = BIT(6), /* the devices on which BFD is received */
	WORK_NEIGHBORS = BIT(7), /* what has a MAC address in a map */
	WORK_HOOKS = BIT(8),
	WORK_ALL = BIT(9) - 1,
};

/* While the thread is @running, only the last two fields change. */
struct counter_maker {
	pthread_t thread;
	bool running;
	int map;
	size_t ncpus;
	struct idpool pools[2]; /* where those of policies and of lists stood */
	uint32_t burst;
	uint64_t last_ms;
};

struct adjacency;
struct hook;
struct hop;
struct inventory;
struct table_user;
struct tuning;

struct dataplane {
	struct model *model;
	struct event_base *base;
	struct store *store; /* optional */
	struct saver saver;
	struct netlink nl;
	struct links links;
	struct programs progs;
	struct settings settings;
	enum dataplane_kind kind; /* that the policies were built for */
	struct addr seg6_source; /* that we gave the kernel */
	uint32_t anchor; /* 0 until something needs it */
	bool anchor_lost; /* and not made again yet */
	int probe_socket; /* -1 until the first probe */
	struct inventory *inventory; /* during an audit: write everything, changed or not */
	bool adopting; /* that audit is a new agent's first */
	bool abandoning; /* free memory only */

	struct hook *hooks;
	uint32_t own_xdp[MAX_XDP_PROGRAMS]; /* IDs: this agent's program, then earlier ones' */
	struct hop *hops;
	struct adjacency *adjacencies;
	struct tuning *tunings;
	unsigned int guards;
	bool guards_all; /* a class might take any first SID */
	struct table_user *tables;

	struct claims claims;
	struct counter_maker counter_maker;
	bool rules_have_dscp;
	uint32_t next_list_key;
	bool list_keys_wrapped;

	struct evbuffer *retired;
	struct event *reclaim_timer;

	struct mnl_socket *events;
	struct event *events_ready;
	struct event *worker;
	struct event *settings_timer;
	struct event *audit_timer;
	uint64_t audit_after_ms;
	unsigned int work;
	unsigned int routes_noted; /* since the last work */
};

static inline struct dataplane *dataplane_of(const struct model *m)
{
	return m->backend_data;
}

/* anchor.c */
bool is_anchor_name(const char *name);
bool anchor_need(struct dataplane *dp, struct err *err);
void anchor_configure(struct dataplane *dp);
void anchor_keep_forwarding(void);
/* Finds it again, or what is left of it. False if there has never been one. */
bool anchor_check(struct dataplane *dp);
bool anchor_restore(struct dataplane *dp, struct err *err);
/* Whether both its devices are there and up. */
bool anchor_is_intact(struct dataplane *dp);
void anchor_remove(struct dataplane *dp);
struct addr anchor_gateway(enum srpcc_job job, uint32_t number);
struct addr anchor_mac(enum srpcc_job job, uint32_t number);
bool anchor_add_gateway(struct dataplane *dp, enum srpcc_job job, uint32_t number, struct err *err);
void anchor_delete_gateway(struct dataplane *dp, enum srpcc_job job, uint32_t number);

/* retire.c: what packets may still be using is removed after they have gone. */
bool retire_init(struct dataplane *dp, struct event_base *base);
void retire_fini(struct dataplane *dp);
void retire(struct dataplane *dp, enum id_kind kind, uint32_t id, uint32_t label);
void retire_list(struct dataplane *dp, uint32_t key);
/* False if there was nothing to reclaim. */
bool reclaim(struct dataplane *dp);

/* audit.c. @found is as for inventory_open(). */
bool audit(struct dataplane *dp, netlink_reader *found, struct err *err);
void audit_soon(struct dataplane *dp);
void audit_on_timer(evutil_socket_t fd, short what, void *arg);

/* adopt.c */
bool adopt(struct dataplane *dp, struct err *err);
/* The slot that @policy had, and the counter of the list at @place in a slot's run; or 0. */
uint32_t adopt_slot(struct dataplane *dp, const struct policy *policy);
uint32_t adopt_counter(struct dataplane *dp, uint32_t slot, uint32_t place, uint64_t owner);

/* watch.c */
bool watch_init(struct dataplane *dp, struct event_base *base, struct err *err);
void watch_fini(struct dataplane *dp);
void schedule(struct dataplane *dp, unsigned int work);
/* A route to @prefix, or with NULL a label's, has changed. */
void note_route_change(struct dataplane *dp, const struct prefix *prefix);
void do_work(struct dataplane *dp, unsigned int work);
/* Reads them again, since a missing one may just have been set. */
const struct settings *fresh_settings(struct dataplane *dp);
/* False with the reason if this namespace cannot forward labels. */
bool mpls_is_ready(struct dataplane *dp, struct err *err);

/* The backend's functions, each in the file of its object. */
bool sync_iface(struct model *m, struct iface *iface, struct err *err);
void drop_iface(struct model *m, struct iface *iface);
bool sync_policy(struct model *m, struct policy *policy, const struct trial *trial,
		 struct err *err);
void drop_list(struct model *m, struct list_state *list);
struct counter count_policy(struct model *m, const struct policy *policy);
struct counter count_list(struct model *m, const struct list_state *list);
bool sync_steer(struct model *m, struct steer *steer, struct err *err);
void drop_steer(struct model *m, struct steer *steer);
bool sync_sid(struct model *m, struct local_sid *sid, struct err *err);
void drop_sid(struct model *m, struct local_sid *sid);
struct counter count_sid(struct model *m, const struct local_sid *sid);
bool sync_class(struct model *m, struct class *class, struct err *err);
void drop_class(struct model *m, struct class *class);
bool sync_peer(struct model *m, struct peer *peer, struct err *err);
void drop_peer(struct model *m, struct peer *peer);
bool sync_failover(struct model *m, struct failover *f, struct err *err);
void drop_failover(struct model *m, struct failover *f);
struct counter count_side(struct model *m, const struct failover *f, enum side side);
bool sync_function(struct model *m, struct function *f, struct err *err);
void drop_function(struct model *m, struct function *f);
struct counter count_function(struct model *m, const struct function *f,
			      enum function_counter which);
struct seglist cached_list(struct model *m, const struct function *f, struct segment *buf);

/* iface.c: 0 while it is not hooked */
uint32_t iface_ifindex(const struct iface *iface);

/* function.c */
uint32_t function_slot(const struct function *f);
void function_follow_policy(struct dataplane *dp, const struct function *f);
void function_clear(struct dataplane *dp, uint32_t slot);

/* sid.c: the way from the label of a function of ours into eBPF */
struct nexthop function_nexthop(const struct dataplane *dp, const struct local_sid *sid);

/* tuning.c */
bool link_tune(struct dataplane *dp, const struct link *link, struct err *err);
void link_untune(struct dataplane *dp, uint32_t ifindex);
void tunings_save(struct dataplane *dp);
bool tunings_load(struct dataplane *dp, struct err *err);
/* Undoes those that were loaded, and that nothing has asked for since. */
void tunings_sweep(struct dataplane *dp);

/* classifier.c: the table that holds the routes of @class */
uint32_t class_table(const struct class *class);

/* failover.c */
uint32_t failover_slot(const struct failover *f);

/* selector.c */
void selectors_poll(struct model *m);

/* peer.c */
void peers_refresh(struct dataplane *dp, bool all);
void peers_listen(struct dataplane *dp);

/* counter.c */
/* Makes sure of a counter, with its key in @*id. */
bool need_counter(struct dataplane *dp, enum id_kind kind, uint64_t owner, uint32_t *id,
		  struct err *err);
/* @id, or 0 if that is or it can have no counter. */
uint32_t with_counter(struct dataplane *dp, enum id_kind kind, uint32_t id, struct err *err);
void counters_fini(struct dataplane *dp);

/* policy.c */
bool policy_has_changed_hop(const struct policy *policy);
bool policy_is_labelled(const struct policy *policy);
uint32_t policy_slot(const struct policy *policy);
/* The MTU to give its routes. */
uint32_t policy_route_mtu(const struct policy *policy);
/* Takes it out of the kernel, for sync_policy() to build anew. */
void policy_withdraw(struct dataplane *dp, struct policy *policy);

#endif

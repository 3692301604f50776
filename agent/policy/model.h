/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The model: what this node has been asked to do, and how that is going.
 *
 * struct model owns every object, in a table or a list for each kind, and most files of
 * this folder edit one kind. The operator or a PCE creates and deletes candidate paths,
 * steering rules, local SIDs, functions, interfaces and entries of the SR database. What
 * several of these share is taken with a _get() and goes with the last _put(): a policy,
 * a binding SID, a class of packets, a bidirectional pair. A path owns a copy of its
 * struct path_spec, and has a struct list_state for each segment list in it.
 *
 * An edit checks its request, takes what it needs, changes the object, and calls the
 * backend, which makes the kernel match before the edit returns. If the kernel refuses,
 * the edit is undone. An object that only waits for a route or a link is accepted, and
 * is down with a reason. The backend writes that outcome into the objects, also when a
 * route or a link changes later, and the listeners get a struct model_event.
 *
 * There is no I/O here. The backend is dataplane/ in a running agent, and offline.c when
 * a configuration is only checked. It keeps its own state in each object's backend_data.
 * A model is used by the main thread alone.
 */
#ifndef POLICY_MODEL_H
#define POLICY_MODEL_H

#include <utlist.h>

#include "lib/hash.h"
#include "policy/coloring.h"
#include "sr/codepoint.h"
#include "sr/counter.h"
#include "sr/error.h"
#include "sr/segment.h"

#define MAX_MSD 16
#define MAX_PATHS 131072

struct class;
struct colored_rule;
struct direct;
struct failover;
struct function;
struct iface;
struct imposed_sid;
struct list_state;
struct local_sid;
struct network;
struct pair;
struct path;
struct path_spec;
struct peer;
struct service;
struct sid_reservation;
struct policy;
struct held_sid;
struct srdb_entry;
struct srdb_function;
struct steer;
struct tunnel;

enum dataplane_kind {
	DATAPLANE_BPF,
	DATAPLANE_KERNEL,
};

enum psid_mode {
	PSID_OFF,
	PSID_EGRESS,
	PSID_TRANSIT,
};

/* What this node offers as another's backup ingress. */
enum backup_mode {
	BACKUP_OFF,
	BACKUP_ACTIVE, /* only the source detects a failure of the primary */
	BACKUP_DETECT,
};

enum side {
	SIDE_PRIMARY,
	SIDE_BACKUP,
	SIDES,
};

/* What becomes of the packets for a service function. */
enum function_counter {
	FUNCTION_TO,
	FUNCTION_FROM,
	FUNCTION_BYPASSED,
	FUNCTION_DROPPED,
	FUNCTION_UNMATCHED, /* came back, and its dynamic proxy could not tell by which path */
	FUNCTION_COUNTERS,
};

struct label_range {
	uint32_t first; /* 0 for none */
	uint32_t last;
};

static inline bool range_has(const struct label_range *range, uint32_t label)
{
	return range->first && label >= range->first && label <= range->last;
}

enum probe_mode {
	PROBE_AS_NODE, /* a path's mode that stands for the node's */
	PROBE_OFF,
	PROBE_MEASURE,
	PROBE_LIVENESS,
};

struct stamp_config {
	enum probe_mode probe;
	uint32_t interval_us;
	uint32_t multiplier;
	uint32_t reflector;
	uint32_t rate; /* the most probes a second that the reflector answers */
	uint32_t port;
};

struct node {
	struct addr source; /* of outer headers; if unset, the kernel chooses for each route */
	struct addr router_id; /* how PCEP names this node beside an IPv4 endpoint */
	struct prefix locator;
	struct prefix block; /* covers the locators of the whole domain */
	struct label_range srgb;
	struct label_range srlb;
	uint32_t msd;
	enum dataplane_kind dataplane;
	enum psid_mode psid_mode;
	enum backup_mode backup_mode;
	uint32_t backup_revert; /* seconds */
	uint32_t bfd_lease; /* seconds for which the module goes on without an agent */
	uint32_t bfd_grace; /* seconds of silence that are no failure while a session is not up */
	bool srv6;
	bool mpls;
	bool compress; /* it packs NEXT-CSID SIDs into containers */
	bool mpls_udp; /* it takes labelled packets in UDP */
	struct codepoints codepoints;
	struct stamp_config stamp;
};

/*
 * The edit that is being tried. If its path fails, the backend returns false and the caller
 * undoes the edit. The failure of any other path only makes that path invalid.
 */
struct trial {
	const struct path *path;
	bool strict; /* a SID that the database cannot resolve is a failure too */
	bool restores; /* the edit comes from the saved state */
};

struct model;

/* The sync functions are idempotent. False means that the kernel refused. */
struct backend {
	bool (*sync_node)(struct model *m, const struct node *before, struct err *err);
	bool (*sync_iface)(struct model *m, struct iface *iface, struct err *err);
	bool (*sync_policy)(struct model *m, struct policy *policy, const struct trial *trial,
			    struct err *err);
	bool (*sync_steer)(struct model *m, struct steer *steer, struct err *err);
	bool (*sync_sid)(struct model *m, struct local_sid *sid, struct err *err);
	bool (*sync_class)(struct model *m, struct class *class, struct err *err);
	bool (*sync_peer)(struct model *m, struct peer *peer, struct err *err);
	bool (*sync_failover)(struct model *m, struct failover *f, struct err *err);
	bool (*sync_function)(struct model *m, struct function *f, struct err *err);
	void (*sync_direct)(struct model *m, struct direct *direct);
	void (*sync_tunnel)(struct model *m, struct tunnel *tunnel);
	/* Moves the route of @rule, if it has one, onto @ride. Returns 0 or an errno. */
	int (*sync_colored)(struct model *m, const struct prefix *prefix,
			    const struct colored_rule *rule, const struct ride *ride);
	void (*sync_srdb)(struct model *m);
	void (*sync_networks)(struct model *m);

	void (*drop_iface)(struct model *m, struct iface *iface);
	void (*drop_list)(struct model *m, struct list_state *list);
	void (*drop_steer)(struct model *m, struct steer *steer);
	void (*drop_colored)(struct model *m, const struct prefix *prefix, uint32_t table);
	void (*drop_service)(struct model *m, struct service *service);
	void (*drop_sid)(struct model *m, struct local_sid *sid);
	void (*drop_class)(struct model *m, struct class *class);
	void (*drop_peer)(struct model *m, struct peer *peer);
	void (*drop_failover)(struct model *m, struct failover *f);
	void (*drop_function)(struct model *m, struct function *f);
	void (*drop_direct)(struct model *m, struct direct *direct);
	void (*drop_tunnel)(struct model *m, struct tunnel *tunnel);
	/* The model is empty: leave nothing in the kernel. */
	void (*drop_all)(struct model *m);

	/* Whether list @i of @spec would be valid now. Nothing is installed. */
	bool (*list_works)(struct model *m, const struct path_spec *spec, uint32_t i,
			   struct err *why);
	bool (*has_plane)(struct model *m, enum plane plane);
	bool (*has_address)(struct model *m, const struct addr *addr);
	/* Whether @prefix is the network of one of this node's links, in @table. */
	bool (*is_connected)(struct model *m, const struct prefix *prefix, uint32_t table);
	bool (*label_in_use)(struct model *m, uint32_t label);
	/* Brings the secondary Path Segments up to date with what the kernel has selected. */
	void (*poll_selectors)(struct model *m);
	struct counter (*count_policy)(struct model *m, const struct policy *policy);
	struct counter (*count_list)(struct model *m, const struct list_state *list);
	struct counter (*count_sid)(struct model *m, const struct local_sid *sid);
	struct counter (*count_side)(struct model *m, const struct failover *f, enum side side);
	struct counter (*count_function)(struct model *m, const struct function *f,
					 enum function_counter which);
	/* Whether several paths have taken turns at the function in the last minute. */
	bool (*is_shared)(struct model *m, const struct function *f);
	/* Returns the list that a dynamic proxy now restores. @buf holds MAX_LIST_SEGMENTS. */
	struct seglist (*cached_list)(struct model *m, const struct function *f,
				      struct segment *buf);
};

enum change {
	CHANGE_PATH, /* new, edited, or in a new state */
	CHANGE_PATH_GONE, /* about to be freed */
	CHANGE_POLICY,
	CHANGE_POLICY_GONE,
	CHANGE_NODE,
	CHANGE_PEER_SETUP, /* new, edited, or reached another way */
	CHANGE_PEER, /* in a new state */
	CHANGE_PEER_SIGNAL, /* our packets to it are to carry another signal */
	CHANGE_PEER_GONE,
	CHANGE_FAILOVER, /* it has switched */
	CHANGE_SELECTOR, /* the selector of a 1+1 pair has switched */
	CHANGE_LIST_GONE, /* a list that is probed is about to be freed */
	CHANGE_LIST_HEARD, /* the first probe of a list has been answered */
	CHANGE_SRDB, /* an entry has come, changed or gone */
	CHANGE_IMPORT, /* an import has changed the SR database */
	CHANGE_FUNCTION, /* in a new state */
};

/* A change, and the objects that it concerns. The other pointers are NULL. */
struct model_event {
	enum change change;
	struct policy *policy;
	struct path *path;
	struct peer *peer;
	struct failover *failover;
	struct local_sid *sid;
	struct list_state *list;
	struct function *function;
};

/* A listener must not edit the model from its callback. */
struct listener {
	void (*changed)(struct listener *listener, const struct model_event *event);
	struct listener *prev, *next;
};

struct srdb {
	struct srdb_entry *by_nai;
	struct srdb_entry *by_index;
	struct srdb_entry *by_sid;
	struct srdb_entry *by_decap;
	struct srdb_entry *by_interface;
	struct srdb_function *functions;
	struct tunnel *tunnels;
};

struct model {
	struct node node;
	struct iface *ifaces;
	struct policy *policies;
	struct path *paths; /* by name */
	struct steer *steers;
	uint32_t nservices;
	struct coloring coloring;
	struct class *classes;
	struct network *networks;
	struct peer *peers;
	struct failover *failovers;
	struct local_sid *sids;
	struct imposed_sid *imposed;
	struct local_sid *secondaries; /* the Path Segments that protect another */
	struct pair *pairs;
	struct function *functions;
	struct direct *directs;
	struct srdb srdb;
	struct held_sid *held;
	struct sid_reservation *reservations;
	bool restoring; /* the saved state is being replayed, and each live value is reserved */
	/* Allocation goes on from these, so that a freed value is not reused soon. */
	uint32_t next_label;
	uint32_t next_function;

	const struct backend *backend;
	void *backend_data;
	struct listener *listeners;
};

void node_defaults(struct node *node);
bool node_set(struct model *m, const struct node *node, struct err *err);
/* Whether @plane is enabled on the node, and possible on this kernel. */
bool model_offers(struct model *m, enum plane plane);

/* Whether @addr is an address of this node, or lies in its locator. */
bool model_owns(struct model *m, const struct addr *addr);

void model_init(struct model *m, const struct backend *backend);
void model_listen(struct model *m, struct listener *listener);
void model_unlisten(struct model *m, struct listener *listener);
void model_notify(struct model *m, const struct model_event *event);

#endif

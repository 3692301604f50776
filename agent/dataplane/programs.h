/* SPDX-License-Identifier: GPL-2.0 */
/* The eBPF programs: loading them, hooking them, and their maps. */
#ifndef DATAPLANE_PROGRAMS_H
#define DATAPLANE_PROGRAMS_H

#include "dataplane/netlink.h"
#include "policy/model.h"
#include "uapi/maps.h"

struct srpcc_bpf;

enum program {
	PROGRAM_STEER,
	PROGRAM_RESTEER,
	PROGRAM_RECEIVE,
	PROGRAM_GUARD,
	PROGRAM_SENT,
	PROGRAM_RELAY,
	PROGRAM_MAX,
};

struct programs {
	struct srpcc_bpf *skeleton;
	int fd[PROGRAM_MAX];
	int lists, counters, sids, sid_counters, psids, senders, events;
	volatile struct srpcc_config *config;
	struct srpcc_policy *policies; /* mapped, so that a path changes with one store */
	int grace_outer, grace_inner;
	size_t ncpus;
	struct srpcc_counter *per_cpu; /* room for one value of a per-CPU map */
};

bool programs_load(struct programs *progs, struct err *err);
void programs_unload(struct programs *progs);
/* Returns once every packet that was in a program has left it. */
void programs_wait(struct programs *progs);

/* Hooks @program in its direction, in place of any other of ours. */
bool programs_attach(struct programs *progs, enum program program, uint32_t ifindex,
		     bool *made_qdisc, struct err *err);
/* False if there was none of ours. */
bool programs_detach(uint32_t ifindex, bool egress);
/* Not with an "ingress" qdisc, which would take an egress filter in place of our other one. */
bool programs_has_egress(struct netlink *nl, uint32_t ifindex);
/* Removes the clsact qdisc unless somebody's filter is on it. */
void programs_drop_qdisc(struct netlink *nl, uint32_t ifindex);

bool map_put(int map, const void *key, const void *value, const char *what, struct err *err);
void map_delete(int map, const void *key);
/* Leaves a counter that exists as it is. */
bool counter_create(struct programs *progs, int map, const void *key, struct err *err);
struct counter counter_read(struct programs *progs, int map, const void *key);
uint64_t event_count(struct programs *progs, enum srpcc_event event);

struct srpcc_addr map_key_of(const struct sid *sid);

#endif

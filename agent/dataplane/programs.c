// SPDX-License-Identifier: GPL-2.0
#include "dataplane/programs.h"

#include <errno.h>
#include <linux/pkt_sched.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "dataplane/route.h"
#include "srpcc.skel.h"

/* Where our filter sits among others' on a hook. */
#define FILTER_PRIORITY RTPROT_SRPCC
#define FILTER_HANDLE 0x5352

#define REFILL_TRIES 500
#define REFILL_WAIT_US 1000

#define POLICIES_SIZE (SRPCC_MAX_POLICIES * sizeof(struct srpcc_policy))

static int print_libbpf(enum libbpf_print_level level, const char *fmt, va_list ap) PRINTF(2, 0);

static int print_libbpf(enum libbpf_print_level level, const char *fmt, va_list ap)
{
	return level == LIBBPF_WARN ? vfprintf(stderr, fmt, ap) : 0;
}

static bool open_grace_maps(struct programs *progs)
{
	LIBBPF_OPTS(bpf_map_create_opts, opts);

	progs->grace_inner = bpf_map_create(BPF_MAP_TYPE_ARRAY, "srpcc_grace", 4, 4, 1, NULL);
	opts.inner_map_fd = progs->grace_inner;
	progs->grace_outer =
		bpf_map_create(BPF_MAP_TYPE_ARRAY_OF_MAPS, "srpcc_grace", 4, 4, 1, &opts);
	return progs->grace_inner >= 0 && progs->grace_outer >= 0;
}

/* The kernel follows an update of a map of maps with synchronize_rcu(). */
void programs_wait(struct programs *progs)
{
	const uint32_t key = 0;

	bpf_map_update_elem(progs->grace_outer, &key, &progs->grace_inner, BPF_ANY);
}

static void find_parts(struct programs *progs)
{
	const struct srpcc_bpf *skel = progs->skeleton;

	progs->fd[PROGRAM_STEER] = bpf_program__fd(skel->progs.srpcc_steer);
	progs->fd[PROGRAM_RESTEER] = bpf_program__fd(skel->progs.srpcc_resteer);
	progs->fd[PROGRAM_RECEIVE] = bpf_program__fd(skel->progs.srpcc_receive);
	progs->fd[PROGRAM_GUARD] = bpf_program__fd(skel->progs.srpcc_guard);
	progs->fd[PROGRAM_SENT] = bpf_program__fd(skel->progs.srpcc_sent);
	progs->fd[PROGRAM_RELAY] = bpf_program__fd(skel->progs.srpcc_relay);
	progs->lists = bpf_map__fd(skel->maps.lists);
	progs->counters = bpf_map__fd(skel->maps.counters);
	progs->sids = bpf_map__fd(skel->maps.sids);
	progs->sid_counters = bpf_map__fd(skel->maps.sid_counters);
	progs->psids = bpf_map__fd(skel->maps.psids);
	progs->senders = bpf_map__fd(skel->maps.senders);
	progs->events = bpf_map__fd(skel->maps.events);
	progs->config = &skel->bss->config;
}

bool programs_load(struct programs *progs, struct err *err)
{
	const int ncpus = libbpf_num_possible_cpus();
	uint32_t seed = 0;
	void *mapped;

	*progs = (struct programs){ .grace_inner = -1, .grace_outer = -1, .ncpus = MAX(ncpus, 1) };
	libbpf_set_print(print_libbpf);
	progs->skeleton = srpcc_bpf__open_and_load();
	if (!progs->skeleton || ncpus < 0)
		return fail_errno(err, "cannot load the eBPF programs");
	/* From here on errors come back as values, and expected ones need no noise. */
	libbpf_set_print(NULL);
	find_parts(progs);

	mapped = mmap(NULL, POLICIES_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED,
		      bpf_map__fd(progs->skeleton->maps.policies), 0);
	progs->policies = mapped == MAP_FAILED ? NULL : mapped;
	progs->per_cpu = calloc(progs->ncpus, sizeof(*progs->per_cpu));
	if (!progs->policies || !progs->per_cpu || !open_grace_maps(progs))
		return fail_errno(err, "cannot set up the eBPF maps");

	/* Each node hashes differently, or all would split flows the same way. */
	if (getrandom(&seed, sizeof(seed), GRND_INSECURE) < 0)
		return fail_errno(err, "cannot seed the flow hash");
	progs->config->hash_seed = seed;
	progs->config->version = SRPCC_MAPS_VERSION;
	return true;
}

void programs_unload(struct programs *progs)
{
	if (!progs->skeleton)
		return;
	if (progs->policies)
		munmap(progs->policies, POLICIES_SIZE);
	if (progs->grace_outer >= 0)
		close(progs->grace_outer);
	if (progs->grace_inner >= 0)
		close(progs->grace_inner);
	free(progs->per_cpu);
	srpcc_bpf__destroy(progs->skeleton);
	memset(progs, 0, sizeof(*progs));
}

bool programs_attach(struct programs *progs, enum program program, uint32_t ifindex,
		     bool *made_qdisc, struct err *err)
{
	const bool egress = program == PROGRAM_STEER || program == PROGRAM_SENT;
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)ifindex,
		    .attach_point = egress ? BPF_TC_EGRESS : BPF_TC_INGRESS);
	LIBBPF_OPTS(bpf_tc_opts, filter, .prog_fd = progs->fd[program], .flags = BPF_TC_F_REPLACE,
		    .handle = FILTER_HANDLE, .priority = FILTER_PRIORITY);

	if (!bpf_tc_hook_create(&hook))
		*made_qdisc = true;
	else if (errno != EEXIST)
		return fail_errno(err, "the kernel refused a clsact qdisc");
	return !bpf_tc_attach(&hook, &filter) || fail_errno(err, "the kernel refused a tc filter");
}

bool programs_detach(uint32_t ifindex, bool egress)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)ifindex,
		    .attach_point = egress ? BPF_TC_EGRESS : BPF_TC_INGRESS);
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = FILTER_HANDLE, .priority = FILTER_PRIORITY);

	return !bpf_tc_detach(&hook, &filter);
}

struct qdisc_query {
	uint32_t ifindex;
	bool found;
};

static void note_clsact(const struct nlmsghdr *msg, void *arg)
{
	const struct tcmsg *tc = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[TCA_KIND + 1];
	struct qdisc_query *query = arg;

	netlink_index_message(msg, sizeof(*tc), attrs, ARRAY_SIZE(attrs));
	query->found |= (uint32_t)tc->tcm_ifindex == query->ifindex && attrs[TCA_KIND] &&
			!strcmp(mnl_attr_get_str(attrs[TCA_KIND]), "clsact");
}

bool programs_has_egress(struct netlink *nl, uint32_t ifindex)
{
	struct qdisc_query query = { ifindex };
	struct err ignored;

	netlink_begin(nl, RTM_GETQDISC, NLM_F_DUMP, sizeof(struct tcmsg));
	return netlink_talk(nl, note_clsact, &query, &ignored) && query.found;
}

static void note_filter(const struct nlmsghdr *msg, void *found)
{
	*(bool *)found = true;
}

static bool has_filters(struct netlink *nl, uint32_t ifindex, uint32_t direction)
{
	struct tcmsg *tc =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETTFILTER, NLM_F_DUMP, sizeof(*tc)));
	bool found = false;
	struct err ignored;

	tc->tcm_ifindex = (int)ifindex;
	tc->tcm_parent = TC_H_MAKE(TC_H_CLSACT, direction);
	return !netlink_talk(nl, note_filter, &found, &ignored) || found;
}

void programs_drop_qdisc(struct netlink *nl, uint32_t ifindex)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)ifindex,
		    .attach_point = BPF_TC_INGRESS | BPF_TC_EGRESS);

	if (!has_filters(nl, ifindex, TC_H_MIN_INGRESS) &&
	    !has_filters(nl, ifindex, TC_H_MIN_EGRESS))
		bpf_tc_hook_destroy(&hook);
}

static bool map_refused(const char *what, struct err *err)
{
	if (errno == E2BIG)
		return fail(err, ERR_LIMIT, "the data plane has no room for more %s", what);
	return fail_errno(err, "the kernel refused more %s", what);
}

/* A map allocates from reserves that a kernel thread refills; a burst can outrun it. */
static int update(int map, const void *key, const void *value, uint64_t flags)
{
	int ret, tries = 0;

	while ((ret = bpf_map_update_elem(map, key, value, flags)) == -ENOMEM &&
	       tries++ < REFILL_TRIES)
		usleep(REFILL_WAIT_US);
	return ret;
}

bool map_put(int map, const void *key, const void *value, const char *what, struct err *err)
{
	return !update(map, key, value, BPF_ANY) || map_refused(what, err);
}

void map_delete(int map, const void *key)
{
	bpf_map_delete_elem(map, key);
}

bool counter_create(struct programs *progs, int map, const void *key, struct err *err)
{
	memset(progs->per_cpu, 0, progs->ncpus * sizeof(*progs->per_cpu));
	return !update(map, key, progs->per_cpu, BPF_NOEXIST) || errno == EEXIST ||
	       map_refused("counters", err);
}

struct counter counter_read(struct programs *progs, int map, const void *key)
{
	struct counter sum = { 0 };

	if (bpf_map_lookup_elem(map, key, progs->per_cpu))
		return sum;
	for (size_t cpu = 0; cpu < progs->ncpus; cpu++) {
		sum.packets += progs->per_cpu[cpu].packets;
		sum.bytes += progs->per_cpu[cpu].bytes;
	}
	return sum;
}

uint64_t event_count(struct programs *progs, enum srpcc_event event)
{
	const __u64 *values = &progs->per_cpu->packets;
	const uint32_t key = event;
	uint64_t sum = 0;

	if (bpf_map_lookup_elem(progs->events, &key, progs->per_cpu))
		return 0;
	for (size_t cpu = 0; cpu < progs->ncpus; cpu++)
		sum += values[cpu];
	return sum;
}

struct srpcc_addr map_key_of(const struct sid *sid)
{
	struct srpcc_addr key = { { SRPCC_LABEL_PREFIX, 0, 0, htonl(sid->value) } };

	if (sid->kind == SID_SRV6)
		memcpy(&key, &sid->addr, sizeof(key));
	return key;
}

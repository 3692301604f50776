// SPDX-License-Identifier: GPL-2.0
#include "kernel/nexthop.h"
#include "dataplane/sync/xdp.h"

#include <unistd.h>

#include "lib/log.h"

#define LOOPBACK_IFINDEX 1
#define MAX_OLD_PROGRAMS 64

static void put_prefix(volatile struct srpcc_prefix *to, const struct prefix *prefix)
{
	for (uint32_t i = 0; i < ARRAY_SIZE(to->mask.word); i++) {
		const uint32_t bits = MIN(prefix->len - MIN(prefix->len, 32 * i), 32);

		to->mask.word[i] = bits ? htonl(UINT32_MAX << (32 - bits)) : 0;
		to->addr.word[i] = prefix->addr.family ? prefix->addr.v6.s6_addr32[i] : UINT32_MAX;
	}
}

static void write_config(struct dataplane *dp)
{
	static const enum srpcc_psid_mode modes[] = {
		[PSID_OFF] = SRPCC_PSID_OFF,
		[PSID_EGRESS] = SRPCC_PSID_EGRESS,
		[PSID_TRANSIT] = SRPCC_PSID_TRANSIT,
	};
	volatile struct srpcc_config *config = dp->progs.config;
	const struct node *node = &dp->model->node;

	config->p_flag = node->codepoints.value[CP_SRH_P_FLAG];
	config->psid_mode = modes[node->psid_mode];
	put_prefix(&config->domain[0], &node->locator);
	put_prefix(&config->domain[1], &node->block);
	dp->progs.egress->port = htons(node->stamp.port);
	dp->progs.egress->interval_ns = node->stamp.reflector ? NSEC_PER_SEC / node->stamp.rate : 0;
	dp->progs.egress->full_at = 0; /* it was reckoned at the old rate */
}

/* Asks for a nexthop that nothing uses, to learn whether the kernel has seg6 at all. */
static bool probe_seg6(struct dataplane *dp, struct err *err)
{
	const struct srpcc_list lone_sid = { .len = 40 };
	const uint32_t id = MEMBER_NEXTHOP_BASE - 1;

	if (!anchor_need(dp, err))
		return false;
	if (!nexthop_add_seg6(dp, id, &lone_sid, err))
		return fail_in(err, "dataplane \"kernel\" needs seg6 (CONFIG_IPV6_SEG6_LWTUNNEL)");
	nexthop_delete(dp, id);
	return true;
}

static bool sync_relay(struct dataplane *dp, bool wanted, struct err *err)
{
	if (wanted)
		return hook_add(dp, PROGRAM_RELAY, LOOPBACK_IFINDEX, err);
	hook_remove(dp, PROGRAM_RELAY, LOOPBACK_IFINDEX);
	return true;
}

static bool sync_seg6(struct dataplane *dp, const struct node *before, struct err *err)
{
	const struct node *node = &dp->model->node;
	const bool kernel = node->dataplane == DATAPLANE_KERNEL;
	const struct addr source = kernel ? node->source : (struct addr){ 0 };

	if (kernel && before->dataplane != DATAPLANE_KERNEL && !probe_seg6(dp, err))
		return false;
	if (node->dataplane != before->dataplane && !sync_relay(dp, kernel, err))
		return false;
	if (addr_equal(&source, &dp->seg6_source))
		return true;
	if (!seg6_set_source(&source, err))
		return false;
	dp->seg6_source = source;
	return true;
}

static bool sync_node(struct model *m, const struct node *before, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	struct policy *policy;

	if (dp->abandoning)
		return true;
	if (!sync_seg6(dp, before, err))
		return false;
	write_config(dp);
	if (dp->kind != m->node.dataplane)
		for_each_hashed(policy, m->policies)
			policy_withdraw(dp, policy);
	dp->kind = m->node.dataplane;
	do_work(dp, WORK_ALL);
	return true;
}

static void sync_srdb(struct model *m)
{
	schedule(dataplane_of(m), WORK_POLICIES);
}

static void sync_networks(struct model *m)
{
	if (!dataplane_of(m)->abandoning)
		do_work(dataplane_of(m), WORK_STEERS);
}

static void drop_all(struct model *m)
{
	struct dataplane *dp = dataplane_of(m);

	if (dp->abandoning)
		return;
	reclaim(dp);
	do_work(dp, WORK_LISTENERS);
	anchor_remove(dp);
	dp->anchor_lost = false;
	hooks_forget(dp, true);
}

static bool has_plane(struct model *m, enum plane plane)
{
	return plane == PLANE_SRV6 || fresh_settings(dataplane_of(m))->platform_labels >= 0;
}

static bool has_address(struct model *m, const struct addr *addr)
{
	struct route route;

	return route_lookup(&dataplane_of(m)->nl, addr, 0, SRPCC_MARK, &route, NULL) &&
	       route.type == RTN_LOCAL;
}

static bool label_in_use(struct model *m, uint32_t label)
{
	struct route route;

	return route_lookup_label(&dataplane_of(m)->nl, label, &route);
}

static const struct backend kernel_backend = {
	.sync_node = sync_node,
	.sync_iface = sync_iface,
	.sync_policy = sync_policy,
	.sync_steer = sync_steer,
	.sync_sid = sync_sid,
	.sync_class = sync_class,
	.sync_peer = sync_peer,
	.sync_failover = sync_failover,
	.sync_function = sync_function,
	.sync_srdb = sync_srdb,
	.sync_networks = sync_networks,
	.drop_iface = drop_iface,
	.drop_list = drop_list,
	.drop_steer = drop_steer,
	.drop_sid = drop_sid,
	.drop_class = drop_class,
	.drop_peer = drop_peer,
	.drop_failover = drop_failover,
	.drop_function = drop_function,
	.drop_all = drop_all,
	.has_plane = has_plane,
	.has_address = has_address,
	.label_in_use = label_in_use,
	.poll_selectors = selectors_poll,
	.count_policy = count_policy,
	.count_list = count_list,
	.count_sid = count_sid,
	.count_side = count_side,
	.count_function = count_function,
	.cached_list = cached_list,
};

static void save(struct saver *saver, struct store *store, bool all)
{
	struct dataplane *dp = container_of(saver, struct dataplane, saver);

	if (!all)
		return;
	claims_save(dp);
	tunings_save(dp);
}

static bool init(struct dataplane *dp, struct err *err)
{
	uint32_t old[MAX_OLD_PROGRAMS];

	if (!retire_init(dp, dp->base))
		return no_memory(err);
	programs_silence_libbpf();
	if (!claims_init(dp, err) || !netlink_open(&dp->nl, err) || !links_open(&dp->links, err))
		return false;
	xdp_find_programs(dp);
	return programs_load(&dp->progs, old, hooks_find_programs(dp, old, ARRAY_SIZE(old)), err) &&
	       watch_init(dp, dp->base, err);
}

struct dataplane *dataplane_new(struct model *m, struct event_base *base, struct store *store,
				struct err *err)
{
	struct dataplane *dp = malloc(sizeof(*dp));

	if (!dp) {
		err_no_memory(err);
		return NULL;
	}
	*dp = (struct dataplane){ m, base, store, { save }, .probe_socket = -1 };
	if (init(dp, err))
		return dp;
	dataplane_free(dp);
	return NULL;
}

bool dataplane_has_predecessor(const struct dataplane *dp)
{
	return dp->progs.inherited;
}

bool dataplane_start(struct dataplane *dp, struct err *err)
{
	struct model *m = dp->model;

	m->backend = &kernel_backend;
	m->backend_data = dp;
	store_join(dp->store, &dp->saver);
	dp->rules_have_dscp = rules_have_dscp(&dp->nl);
	dp->kind = m->node.dataplane;
	write_config(dp);
	if (!m->classes)
		dp->progs.config->needs_stack = false;
	/* Before the filters are swept, so that this one is never missing. */
	if ((m->node.dataplane == DATAPLANE_KERNEL && !sync_relay(dp, true, err)) ||
	    !adopt(dp, err))
		return false;
	return sync_seg6(dp, &(struct node){ .dataplane = DATAPLANE_BPF }, err);
}

bool dataplane_token_lives(uint32_t token)
{
	return programs_exist(token);
}

void dataplane_free(struct dataplane *dp)
{
	struct model *m = dp->model;

	dp->store = NULL;
	if (m->backend_data == dp) {
		reclaim(dp);
		dp->abandoning = true;
		model_flush(m);
		m->backend = &offline_backend;
	}
	dp->abandoning = true;
	tunings_sweep(dp);
	if (dp->probe_socket >= 0)
		close(dp->probe_socket);
	watch_fini(dp);
	retire_fini(dp);
	counters_fini(dp);
	programs_unload(&dp->progs);
	links_close(&dp->links);
	netlink_close(&dp->nl);
	claims_fini(&dp->claims);
	hooks_forget(dp, true);
	free(dp);
}

uint64_t dataplane_event_count(struct dataplane *dp, enum srpcc_event event)
{
	return event_count(&dp->progs, event);
}

struct bfd_maps dataplane_bfd_maps(const struct dataplane *dp)
{
	return (struct bfd_maps){ dp->progs.peers, dp->progs.bfd_ring };
}

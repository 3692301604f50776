// SPDX-License-Identifier: GPL-2.0
#include "kernel/filter.h"

#include <errno.h>
#include <linux/pkt_sched.h>

#include <bpf/libbpf.h>

#include "kernel/route.h"

#define FILTER_PRIORITY RTPROT_SRPCC
#define NO_FILTER UINT32_MAX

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

bool filter_has_clsact(struct netlink *nl, uint32_t ifindex)
{
	struct qdisc_query query = { ifindex };
	struct err ignored;

	netlink_begin(nl, RTM_GETQDISC, NLM_F_DUMP, sizeof(struct tcmsg));
	if (!netlink_talk(nl, note_clsact, &query, &ignored))
		return false;
	return query.found;
}

static void note_priority(const struct nlmsghdr *msg, void *arg)
{
	const struct tcmsg *tc = mnl_nlmsg_get_payload(msg);
	uint32_t *first = arg;

	*first = MIN(*first, TC_H_MAJ(tc->tcm_info) >> 16);
}

/* Returns the priority of the first filter on a hook, NO_FILTER if it has none, or 0 on failure. */
static uint32_t first_priority(struct netlink *nl, uint32_t ifindex, uint32_t direction)
{
	struct tcmsg *tc =
		mnl_nlmsg_get_payload(netlink_begin(nl, RTM_GETTFILTER, NLM_F_DUMP, sizeof(*tc)));
	uint32_t first = NO_FILTER;
	struct err ignored;

	tc->tcm_ifindex = (int)ifindex;
	tc->tcm_parent = TC_H_MAKE(TC_H_CLSACT, direction);
	return netlink_talk(nl, note_priority, &first, &ignored) ? first : 0;
}

bool filter_is_preceded(struct netlink *nl, uint32_t ifindex)
{
	const uint32_t first = first_priority(nl, ifindex, TC_H_MIN_INGRESS);

	return first && first < FILTER_PRIORITY;
}

static enum bpf_tc_attach_point point_of(const struct filter_key *key)
{
	return key->egress ? BPF_TC_EGRESS : BPF_TC_INGRESS;
}

bool filter_need_qdisc(uint32_t ifindex, bool *made, struct err *err)
{
	LIBBPF_OPTS(bpf_tc_hook, qdisc, .ifindex = (int)ifindex,
		    .attach_point = BPF_TC_INGRESS | BPF_TC_EGRESS);
	const int ret = bpf_tc_hook_create(&qdisc);

	if (ret && ret != -EEXIST)
		return fail_errno(err, "the kernel refused a clsact qdisc");
	*made = !ret;
	return true;
}

void filter_drop_qdisc(struct netlink *nl, uint32_t ifindex)
{
	LIBBPF_OPTS(bpf_tc_hook, qdisc, .ifindex = (int)ifindex,
		    .attach_point = BPF_TC_INGRESS | BPF_TC_EGRESS);

	if (first_priority(nl, ifindex, TC_H_MIN_INGRESS) == NO_FILTER &&
	    first_priority(nl, ifindex, TC_H_MIN_EGRESS) == NO_FILTER)
		bpf_tc_hook_destroy(&qdisc);
}

uint32_t filter_program(const struct filter_key *key)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)key->ifindex, .attach_point = point_of(key));
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = key->handle, .priority = FILTER_PRIORITY);

	return bpf_tc_query(&hook, &filter) ? 0 : filter.prog_id;
}

bool filter_attach(const struct filter_key *key, int fd, struct err *err)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)key->ifindex, .attach_point = point_of(key));
	LIBBPF_OPTS(bpf_tc_opts, filter, .prog_fd = fd, .flags = BPF_TC_F_REPLACE,
		    .handle = key->handle, .priority = FILTER_PRIORITY);

	if (bpf_tc_attach(&hook, &filter))
		return fail_errno(err, "the kernel refused a tc filter");
	return true;
}

bool filter_detach(const struct filter_key *key)
{
	LIBBPF_OPTS(bpf_tc_hook, hook, .ifindex = (int)key->ifindex, .attach_point = point_of(key));
	LIBBPF_OPTS(bpf_tc_opts, filter, .handle = key->handle, .priority = FILTER_PRIORITY);

	return !bpf_tc_detach(&hook, &filter);
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/ipsec.h"

#include <linux/xfrm.h>
#include <stdlib.h>

#include <bpf/bpf.h>

#include "kernel/map.h"
#include "lib/hash.h"
#include "lib/log.h"

struct covered_prefix {
	struct srpcc_ipsec_key key;
	uint64_t policies;
	UT_hash_handle hh;
};

struct reading {
	struct covered_prefix *prefixes;
	bool incomplete;
	bool has_others;
};

static struct covered_prefix *find(const struct reading *reading, const struct srpcc_ipsec_key *key)
{
	struct covered_prefix *prefix;

	HASH_FIND(hh, reading->prefixes, key, sizeof(*key), prefix);
	return prefix;
}

/* Takes one bit off the prefix of @key. False if it has none. */
static bool shorten(struct srpcc_ipsec_key *key)
{
	uint32_t bit;

	if (key->len == SRPCC_IPSEC_KEY_LEN(0))
		return false;
	key->len--;
	bit = key->len - SRPCC_IPSEC_KEY_LEN(0);
	key->addr.word[bit / 32] &= ~htonl(1U << (31 - bit % 32));
	return true;
}

static void add(struct reading *reading, const struct xfrm_selector *selector, bool is_destination,
		uint64_t policy)
{
	const uint32_t len = is_destination ? selector->prefixlen_d : selector->prefixlen_s;
	struct srpcc_ipsec_key key = { SRPCC_IPSEC_KEY_LEN(128), is_destination,
				       selector->family == AF_INET };
	struct covered_prefix *prefix;

	memcpy(&key.addr, is_destination ? &selector->daddr : &selector->saddr, sizeof(key.addr));
	while (key.len > SRPCC_IPSEC_KEY_LEN(len))
		shorten(&key);
	prefix = find(reading, &key);
	if (!prefix) {
		prefix = calloc(1, sizeof(*prefix));
		reading->incomplete |= !prefix;
		if (!prefix)
			return;
		prefix->key = key;
		HASH_ADD(hh, reading->prefixes, key, sizeof(key), prefix);
	}
	prefix->policies |= policy;
}

/*
 * False for the policies of xfrm and VTI devices, which act only there, and for those of one
 * transport protocol. Their addresses may cover everything, but they never take an outer packet.
 */
static bool may_take_tunnels(const struct xfrm_selector *selector, const struct nlattr **attrs)
{
	const struct xfrm_mark *mark =
		attrs[XFRMA_MARK] ? mnl_attr_get_payload(attrs[XFRMA_MARK]) : NULL;

	if (netlink_u32(attrs[XFRMA_IF_ID], 0) || (mark && mark->v))
		return false;
	return !selector->proto || selector->proto == IPPROTO_IPIP ||
	       selector->proto == IPPROTO_IPV6;
}

static void read_policy(const struct nlmsghdr *msg, void *arg)
{
	const struct xfrm_userpolicy_info *info = mnl_nlmsg_get_payload(msg);
	struct reading *reading = arg;
	const struct nlattr *attrs[XFRMA_IF_ID + 1];
	uint64_t bit;

	netlink_index_message(msg, sizeof(*info), attrs, ARRAY_SIZE(attrs));
	if (info->action == XFRM_POLICY_ALLOW && !attrs[XFRMA_TMPL])
		return;
	if (info->dir != XFRM_POLICY_OUT || !may_take_tunnels(&info->sel, attrs)) {
		reading->has_others |=
			!netlink_u32(attrs[XFRMA_IF_ID], 0) &&
			(info->dir == XFRM_POLICY_OUT || info->dir == XFRM_POLICY_FWD);
		return;
	}
	/* The kernel numbers policies in steps of eight. */
	bit = 1ULL << info->index / 8 % 64;
	add(reading, &info->sel, false, bit);
	add(reading, &info->sel, true, bit);
}

/* A trie finds only the longest prefix, which therefore stands for the shorter ones too. */
static bool write_prefix(int map, const struct reading *reading,
			 const struct covered_prefix *prefix)
{
	struct srpcc_ipsec_key wider = prefix->key;
	uint64_t policies = prefix->policies;

	while (shorten(&wider))
		if (find(reading, &wider))
			policies |= find(reading, &wider)->policies;
	return !bpf_map_update_elem(map, &prefix->key, &policies, BPF_ANY);
}

static void delete_others(int map, const struct reading *reading)
{
	struct srpcc_ipsec_key key = { 0 }, next = { 0 };
	bool more = !bpf_map_get_next_key(map, NULL, &next);

	while (more) {
		key = next;
		more = !bpf_map_get_next_key(map, &key, &next);
		if (!find(reading, &key))
			map_delete(map, &key);
	}
}

static void read_policies(struct follower *follower)
{
	struct ipsec *ipsec = container_of(follower, struct ipsec, follower);
	struct programs *progs = ipsec->progs;
	struct covered_prefix *prefix, *next;
	struct reading reading = { 0 };
	struct err ignored;

	netlink_begin(&follower->nl, XFRM_MSG_GETPOLICY, NLM_F_DUMP, 0);
	if (!netlink_talk(&follower->nl, read_policy, &reading, &ignored))
		reading.incomplete = true;
	for_each_hashed(prefix, reading.prefixes)
		reading.incomplete |= !write_prefix(progs->ipsec, &reading, prefix);
	if (reading.incomplete)
		log_warn(
			"cannot keep track of all IPsec policies, so every packet goes through the stack");
	programs_set_detour(progs, SRPCC_DETOUR_ALL_IPSEC, reading.incomplete);
	programs_set_detour(progs, SRPCC_DETOUR_IPSEC, reading.incomplete || reading.prefixes);
	ipsec->has_others = reading.has_others;
	delete_others(progs->ipsec, &reading);
	HASH_ITER(hh, reading.prefixes, prefix, next) {
		HASH_DEL(reading.prefixes, prefix);
		free(prefix);
	}
}

bool ipsec_start(struct ipsec *ipsec, struct event_base *base, struct err *err)
{
	ipsec->follower.read = read_policies;
	if (!follower_start(&ipsec->follower, base, NETLINK_XFRM, XFRMNLGRP_POLICY, err))
		return fail_in(err, "cannot follow the IPsec policies");
	return true;
}

// SPDX-License-Identifier: GPL-2.0
#include "kernel/neighbor.h"

#include <string.h>

#include "kernel/route.h"

struct neighbor_entry neighbor_read(const struct nlmsghdr *msg)
{
	const struct ndmsg *head = mnl_nlmsg_get_payload(msg);
	struct neighbor_entry entry = { .state = head->ndm_state, .flags = head->ndm_flags };
	const struct nlattr *attrs[NDA_LLADDR + 1];

	netlink_index_message(msg, sizeof(*head), attrs, ARRAY_SIZE(attrs));
	entry.key.ifindex = head->ndm_ifindex;
	entry.key.addr = netlink_addr(attrs[NDA_DST], head->ndm_family);
	if (attrs[NDA_LLADDR] && mnl_attr_get_payload_len(attrs[NDA_LLADDR]) == ETH_ALEN)
		memcpy(entry.mac, mnl_attr_get_payload(attrs[NDA_LLADDR]), ETH_ALEN);
	return entry;
}

static struct nlmsghdr *begin(struct netlink *nl, uint16_t type, uint16_t flags,
			      const struct neighbor_entry *entry)
{
	struct nlmsghdr *msg = netlink_begin(nl, type, flags, sizeof(struct ndmsg));
	struct ndmsg *head = mnl_nlmsg_get_payload(msg);
	const struct addr *addr = &entry->key.addr;

	head->ndm_family = addr->family;
	head->ndm_ifindex = (int)entry->key.ifindex;
	head->ndm_state = entry->state;
	head->ndm_flags = entry->flags;
	mnl_attr_put(msg, NDA_DST, addr_size(addr), addr->bytes);
	return msg;
}

static void read_answer(const struct nlmsghdr *msg, void *entry)
{
	*(struct neighbor_entry *)entry = neighbor_read(msg);
}

struct neighbor_entry neighbor_get(struct netlink *nl, const struct neighbor_key *key)
{
	struct neighbor_entry entry = { 0 };
	struct err ignored;

	begin(nl, RTM_GETNEIGH, 0, &(struct neighbor_entry){ *key });
	netlink_talk(nl, read_answer, &entry, &ignored);
	return entry;
}

void neighbor_use(struct netlink *nl, const struct neighbor_key *key)
{
	const struct neighbor_entry entry = { *key, .flags = NTF_USE };
	struct err ignored;

	begin(nl, RTM_NEWNEIGH, NLM_F_CREATE, &entry);
	netlink_talk(nl, NULL, NULL, &ignored);
}

bool neighbor_add_permanent(struct netlink *nl, const struct neighbor_key *key, const uint8_t *mac,
			    struct err *err)
{
	const struct neighbor_entry entry = { *key, NUD_PERMANENT };
	struct nlmsghdr *msg = begin(nl, RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_REPLACE, &entry);

	mnl_attr_put(msg, NDA_LLADDR, ETH_ALEN, mac);
	mnl_attr_put_u8(msg, NDA_PROTOCOL, RTPROT_SRPCC);
	if (!netlink_talk(nl, NULL, NULL, err))
		return fail_in(err, "the kernel refused a neighbour");
	return true;
}

void neighbor_delete(struct netlink *nl, const struct neighbor_key *key)
{
	/* An inventory knows our entries by their state. */
	const struct neighbor_entry entry = { *key, NUD_PERMANENT };
	struct err ignored;

	begin(nl, RTM_DELNEIGH, 0, &entry);
	netlink_talk(nl, NULL, NULL, &ignored);
}

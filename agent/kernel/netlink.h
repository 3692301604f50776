/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to netlink, one at a time, with the kernel's own words for a refusal. */
#ifndef KERNEL_NETLINK_H
#define KERNEL_NETLINK_H

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#include "lib/addr.h"
#include "lib/err.h"

struct netlink {
	struct mnl_socket *socket;
	uint32_t seq;
	bool dump_torn; /* set when a dump may have missed objects that changed under it */
	/* If set, this sees each request and may change it. It returns true to skip the request. */
	bool (*screen)(struct nlmsghdr *request, void *arg);
	void *screen_arg;
	uint32_t request[2048];
};

typedef void netlink_reader(const struct nlmsghdr *msg, void *arg);

/* @bus is NETLINK_ROUTE or another protocol. Call netlink_close() even if this fails. */
bool netlink_open(struct netlink *nl, int bus, struct err *err);
void netlink_close(struct netlink *nl);

/* Starts the next request, with a zeroed family header of @size octets as its payload. */
struct nlmsghdr *netlink_begin(struct netlink *nl, uint16_t type, uint16_t flags, size_t size);
/*
 * Sends the request and waits for its outcome. @reader, if any, sees each answer, and must
 * not send a request of its own.
 */
bool netlink_talk(struct netlink *nl, netlink_reader *reader, void *arg, struct err *err);

/* Indexes the attributes of types below @count, and clears the rest of @table. */
void netlink_index(const void *attrs, size_t len, const struct nlattr **table, size_t count);
/* @nest may be NULL, and is then as if empty. */
void netlink_index_nest(const struct nlattr *nest, const struct nlattr **table, size_t count);
void netlink_index_message(const struct nlmsghdr *msg, size_t header_size,
			   const struct nlattr **table, size_t count);
uint32_t netlink_u32(const struct nlattr *attr, uint32_t otherwise);
/* Returns the address in @attr, or AF_UNSPEC if @attr is NULL or not of that family. */
struct addr netlink_addr(const struct nlattr *attr, uint32_t family);

#endif

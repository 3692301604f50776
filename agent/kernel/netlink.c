// SPDX-License-Identifier: GPL-2.0
#include "kernel/netlink.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#define ANSWER_SIZE 32768

bool netlink_open(struct netlink *nl, int bus, struct err *err)
{
	static const int options[] = { NETLINK_EXT_ACK, NETLINK_CAP_ACK, NETLINK_GET_STRICT_CHK };
	int on = 1;

	nl->socket = mnl_socket_open2(bus, SOCK_CLOEXEC);
	if (!nl->socket || mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID))
		return fail_errno(err, "cannot open netlink");
	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		if (mnl_socket_setsockopt(nl->socket, options[i], &on, sizeof(on)))
			return fail_errno(err, "cannot set up netlink");
	return true;
}

void netlink_close(struct netlink *nl)
{
	if (nl->socket)
		mnl_socket_close(nl->socket);
	nl->socket = NULL;
}

struct nlmsghdr *netlink_begin(struct netlink *nl, uint16_t type, uint16_t flags, size_t size)
{
	struct nlmsghdr *msg = mnl_nlmsg_put_header(nl->request);

	msg->nlmsg_type = type;
	msg->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	msg->nlmsg_seq = ++nl->seq;
	mnl_nlmsg_put_extra_header(msg, size);
	return msg;
}

void netlink_index(const void *attrs, size_t len, const struct nlattr **table, size_t count)
{
	const char *end = (const char *)attrs + len;

	for (size_t i = 0; i < count; i++)
		table[i] = NULL;
	for (const struct nlattr *attr = attrs; mnl_attr_ok(attr, (int)(end - (const char *)attr));
	     attr = mnl_attr_next(attr))
		if (mnl_attr_get_type(attr) < count)
			table[mnl_attr_get_type(attr)] = attr;
}

void netlink_index_nest(const struct nlattr *nest, const struct nlattr **table, size_t count)
{
	if (nest)
		netlink_index(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest), table,
			      count);
	else
		netlink_index("", 0, table, count);
}

void netlink_index_message(const struct nlmsghdr *msg, size_t header_size,
			   const struct nlattr **table, size_t count)
{
	const size_t payload = mnl_nlmsg_get_payload_len(msg);

	netlink_index(mnl_nlmsg_get_payload_offset(msg, header_size),
		      payload - MIN(payload, MNL_ALIGN(header_size)), table, count);
}

uint32_t netlink_u32(const struct nlattr *attr, uint32_t otherwise)
{
	return attr && mnl_attr_get_payload_len(attr) == 4 ? mnl_attr_get_u32(attr) : otherwise;
}

struct addr netlink_addr(const struct nlattr *attr, uint32_t family)
{
	if (!attr || mnl_attr_get_payload_len(attr) != family_size(family))
		return (struct addr){ 0 };
	return addr_make(family, mnl_attr_get_payload(attr));
}

/* Both an acknowledgement and the end of a dump begin with a negative errno or 0. */
static bool read_outcome(const struct nlmsghdr *msg, struct err *err)
{
	const int error = -*(const int *)mnl_nlmsg_get_payload(msg);
	const struct nlattr *attrs[NLMSGERR_ATTR_MSG + 1] = { 0 };

	if (!error)
		return true;
	if (msg->nlmsg_flags & NLM_F_ACK_TLVS)
		netlink_index_message(
			msg, msg->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int),
			attrs, ARRAY_SIZE(attrs));
	if (attrs[NLMSGERR_ATTR_MSG])
		err_set(err, ERR_KERNEL, "%s", mnl_attr_get_str(attrs[NLMSGERR_ATTR_MSG]));
	else
		err_set(err, ERR_KERNEL, "%s", strerror(error));
	err->errnum = error;
	return false;
}

bool netlink_talk(struct netlink *nl, netlink_reader *reader, void *arg, struct err *err)
{
	struct nlmsghdr *request = (struct nlmsghdr *)nl->request;
	uint32_t answer[ANSWER_SIZE / sizeof(uint32_t)];

	if (nl->screen && nl->screen(request, nl->screen_arg))
		return true;
	if (mnl_socket_sendto(nl->socket, request, request->nlmsg_len) < 0)
		return fail_errno(err, "cannot write to netlink");
	for (;;) {
		int len = (int)mnl_socket_recvfrom(nl->socket, answer, sizeof(answer));

		if (len < 0 && errno != EINTR)
			return fail_errno(err, "cannot read from netlink");
		for (const struct nlmsghdr *msg = (const struct nlmsghdr *)answer;
		     mnl_nlmsg_ok(msg, len); msg = mnl_nlmsg_next(msg, &len)) {
			if (msg->nlmsg_seq != nl->seq)
				continue;
			nl->dump_torn |= msg->nlmsg_flags & NLM_F_DUMP_INTR;
			if (msg->nlmsg_type == NLMSG_ERROR || msg->nlmsg_type == NLMSG_DONE)
				return read_outcome(msg, err);
			if (reader)
				reader(msg, arg);
		}
	}
}

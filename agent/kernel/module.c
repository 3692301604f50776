// SPDX-License-Identifier: GPL-2.0
#include "kernel/module.h"

#include <unistd.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

static int on_event(struct nl_msg *msg, void *arg)
{
	const uint8_t cmd = genlmsg_hdr(nlmsg_hdr(msg))->cmd;
	struct nlattr *attrs[CTRL_ATTR_MAX + 1];
	int *family = arg;

	if (cmd != CTRL_CMD_NEWFAMILY && cmd != CTRL_CMD_DELFAMILY)
		return NL_SKIP;
	if (genlmsg_parse(nlmsg_hdr(msg), 0, attrs, CTRL_ATTR_MAX, NULL))
		return NL_SKIP;
	if (!attrs[CTRL_ATTR_FAMILY_ID] || !attrs[CTRL_ATTR_FAMILY_NAME] ||
	    nla_strcmp(attrs[CTRL_ATTR_FAMILY_NAME], SRPCC_GENL_NAME))
		return NL_SKIP;
	*family = cmd == CTRL_CMD_NEWFAMILY ? nla_get_u16(attrs[CTRL_ATTR_FAMILY_ID]) : 0;
	return NL_OK;
}

static int subscribe(struct module *module)
{
	const int group = genl_ctrl_resolve_grp(module->requests, "nlctrl", "notify");
	int ret;

	if (group < 0)
		return group;
	nl_socket_disable_seq_check(module->events);
	ret = nl_socket_add_membership(module->events, group);
	if (ret)
		return ret;
	return nl_socket_set_nonblocking(module->events);
}

bool module_open(struct module *module, struct err *err)
{
	int ret;

	*module = (struct module){ nl_socket_alloc(), nl_socket_alloc() };
	if (!module->requests || !module->events)
		return no_memory(err);
	nl_socket_disable_auto_ack(module->requests);
	ret = genl_connect(module->requests);
	if (!ret)
		ret = genl_connect(module->events);
	if (!ret)
		ret = subscribe(module);
	if (ret)
		return fail(err, ERR_KERNEL, "cannot open generic netlink: %s", nl_geterror(ret));
	ret = genl_ctrl_resolve(module->requests, SRPCC_GENL_NAME);
	module->family = MAX(ret, 0);
	return true;
}

void module_close(struct module *module)
{
	nl_socket_free(module->requests);
	nl_socket_free(module->events);
}

bool module_is_loaded(void)
{
	return !access("/sys/module/" SRPCC_GENL_NAME, F_OK);
}

int module_events_fd(const struct module *module)
{
	return nl_socket_get_fd(module->events);
}

/*
 * The family's number comes from the event: asking by name would load the module again as
 * it leaves.
 */
bool module_follow(struct module *module)
{
	int family = module->family;

	nl_socket_modify_cb(module->events, NL_CB_VALID, NL_CB_CUSTOM, on_event, &family);
	nl_recvmsgs_default(module->events);
	if (family == module->family)
		return false;
	module->family = family;
	return true;
}

static struct nl_msg *begin(const struct module *module, enum srpcc_cmd cmd, int flags)
{
	struct nl_msg *msg = module->family ? nlmsg_alloc() : NULL;

	if (msg)
		genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, module->family, 0, flags, cmd,
			    SRPCC_GENL_VERSION);
	return msg;
}

/*
 * Sends and frees @msg. It then waits for @reader's answer or, with no @reader, an
 * acknowledgement.
 */
static bool talk(struct module *module, struct nl_msg *msg, nl_recvmsg_msg_cb_t reader, void *arg)
{
	int ret;

	nlmsg_hdr(msg)->nlmsg_flags |= reader ? 0 : NLM_F_ACK;
	nl_socket_modify_cb(module->requests, NL_CB_VALID, reader ? NL_CB_CUSTOM : NL_CB_DEFAULT,
			    reader, arg);
	ret = nl_send_auto(module->requests, msg);
	nlmsg_free(msg);
	if (ret < 0)
		return false;
	return !nl_recvmsgs_default(module->requests);
}

static int read_frames(struct nl_msg *msg, void *frames)
{
	const struct nlattr *count = nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN, SRPCC_A_COUNT);

	if (count)
		*(uint32_t *)frames = nla_get_u32(count);
	return NL_OK;
}

bool module_lease(struct module *module, uint32_t ms, uint32_t *frames)
{
	struct nl_msg *msg = begin(module, SRPCC_CMD_LEASE, 0);

	*frames = 0;
	if (!msg)
		return false;
	nla_put_u32(msg, SRPCC_A_LEASE_MS, ms);
	return talk(module, msg, read_frames, frames);
}

bool module_set(struct module *module, uint32_t id, const struct frame *frame)
{
	struct nl_msg *msg = begin(module, SRPCC_CMD_SET, 0);

	if (!msg)
		return false;
	nla_put_u32(msg, SRPCC_A_ID, id);
	nla_put_u32(msg, SRPCC_A_IFINDEX, frame->ifindex);
	nla_put(msg, SRPCC_A_NEXTHOP, (int)addr_size(&frame->nexthop), frame->nexthop.bytes);
	nla_put(msg, SRPCC_A_PACKET, (int)frame->len, frame->packet);
	nla_put_u32(msg, SRPCC_A_MIN_INTERVAL_US, frame->min_interval_us);
	nla_put_u32(msg, SRPCC_A_MAX_INTERVAL_US, frame->max_interval_us);
	return talk(module, msg, NULL, NULL);
}

bool module_del(struct module *module, uint32_t id)
{
	struct nl_msg *msg = begin(module, SRPCC_CMD_DEL, 0);

	if (!msg)
		return false;
	nla_put_u32(msg, SRPCC_A_ID, id);
	return talk(module, msg, NULL, NULL);
}

static int read_count(struct nl_msg *msg, void *sent)
{
	const struct nlattr *id = nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN, SRPCC_A_ID);
	const struct nlattr *count = nlmsg_find_attr(nlmsg_hdr(msg), GENL_HDRLEN, SRPCC_A_SENT);

	if (id && count && nla_get_u32(id) < SRPCC_MAX_FRAMES)
		((uint64_t *)sent)[nla_get_u32(id)] = nla_get_u64(count) ?: 1;
	return NL_OK;
}

bool module_count(struct module *module, uint64_t *sent)
{
	struct nl_msg *msg = begin(module, SRPCC_CMD_GET, NLM_F_DUMP);

	if (!msg)
		return false;
	return talk(module, msg, read_count, sent);
}

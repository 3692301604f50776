// SPDX-License-Identifier: GPL-2.0
/* The module's generic-netlink family, used well and badly. module.sh loads it and runs this. */
#include <errno.h>
#include <net/if.h>
#include <sched.h>

#include <libmnl/libmnl.h>
#include <linux/genetlink.h>

#include "uapi/genl.h"

#include "lib/harness.h"

#define NOBODY 65534

struct frame {
	uint32_t id, ifindex, min_us, max_us;
	size_t nexthop_len, len;
	uint8_t packet[SRPCC_MAX_PACKET + 1];
	int without; /* an attribute to leave out */
};

static struct mnl_socket *nl;
static uint32_t request[1024];
static uint16_t family;
/* Of the last answer: how many messages it had, and the last value of each attribute. */
static unsigned int answers;
static uint64_t values[SRPCC_A_MAX + 1];

static struct nlmsghdr *begin(uint16_t type, uint8_t cmd, uint16_t flags)
{
	struct nlmsghdr *msg = mnl_nlmsg_put_header(request);

	msg->nlmsg_type = type;
	msg->nlmsg_flags = NLM_F_REQUEST | (flags ?: NLM_F_ACK);
	((struct genlmsghdr *)mnl_nlmsg_put_extra_header(msg, GENL_HDRLEN))->cmd = cmd;
	return msg;
}

static int read_attr(const struct nlattr *attr, void *arg)
{
	const uint16_t type = mnl_attr_get_type(attr), len = mnl_attr_get_payload_len(attr);

	if (type <= SRPCC_A_MAX && len <= sizeof(*values))
		memcpy(&values[type], mnl_attr_get_payload(attr), len);
	return MNL_CB_OK;
}

static int read_answer(const struct nlmsghdr *msg, void *arg)
{
	answers++;
	return mnl_attr_parse(msg, GENL_HDRLEN, read_attr, NULL);
}

/* Returns 0 or the error. */
static int talk(const struct nlmsghdr *msg)
{
	static uint32_t buf[8192];
	int ret = MNL_CB_OK;

	answers = 0;
	memset(values, 0, sizeof(values));
	mnl_socket_sendto(nl, msg, msg->nlmsg_len);
	while (ret == MNL_CB_OK)
		ret = mnl_cb_run(buf, mnl_socket_recvfrom(nl, buf, sizeof(buf)), 0, 0, read_answer,
				 NULL);
	return ret ? errno : 0;
}

static int command(uint8_t cmd, uint16_t attr, uint32_t value)
{
	struct nlmsghdr *msg = begin(family, cmd, 0);

	mnl_attr_put_u32(msg, attr, value);
	return talk(msg);
}

static int lease(uint32_t ms)
{
	return command(SRPCC_CMD_LEASE, SRPCC_A_LEASE_MS, ms);
}

static int set(const struct frame *f)
{
	static const uint8_t nexthop[17] = { 10, 0, 0, 2 };
	const struct {
		uint16_t type;
		size_t len;
		const void *value;
	} attrs[] = {
		{ SRPCC_A_ID, 4, &f->id },
		{ SRPCC_A_IFINDEX, 4, &f->ifindex },
		{ SRPCC_A_NEXTHOP, f->nexthop_len, nexthop },
		{ SRPCC_A_PACKET, f->len, f->packet },
		{ SRPCC_A_MIN_INTERVAL_US, 4, &f->min_us },
		{ SRPCC_A_MAX_INTERVAL_US, 4, &f->max_us },
	};
	struct nlmsghdr *msg = begin(family, SRPCC_CMD_SET, 0);

	for (size_t i = 0; i < ARRAY_SIZE(attrs); i++)
		if (attrs[i].type != f->without)
			mnl_attr_put(msg, attrs[i].type, attrs[i].len, attrs[i].value);
	return talk(msg);
}

static unsigned int count_frames(void)
{
	return talk(begin(family, SRPCC_CMD_GET, NLM_F_DUMP)) ? UINT32_MAX : answers;
}

static bool shell(const char *line)
{
	return !system(line); /* NOLINT(cert-env33-c) */
}

/* Leaves the last namespace to die, with whatever it holds. */
static bool enter_new_namespace(void)
{
	struct nlmsghdr *msg = begin(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0);

	if (nl)
		mnl_socket_close(nl);
	if (unshare(CLONE_NEWNET) || !shell("ip link add near up type veth peer name far"))
		return false;
	nl = mnl_socket_open(NETLINK_GENERIC);
	mnl_attr_put_strz(msg, CTRL_ATTR_FAMILY_NAME, SRPCC_GENL_NAME);
	family = nl && !talk(msg) ? values[CTRL_ATTR_FAMILY_ID] : 0;
	return family;
}

#define eventually(condition)                                      \
	({                                                         \
		for (int _n = 0; _n < 20000 && !(condition); _n++) \
			usleep(1000);                              \
		(bool)(condition);                                 \
	})

FIXTURE(genl)
{
	struct frame good;
};

FIXTURE_SETUP(genl)
{
	ASSERT_TRUE(enter_new_namespace());
	self->good = (struct frame){ 1,	 if_nametoindex("near"), 20000, 30000, 4,
				     20, { 0x45, 0, 0, 20 } };
	ASSERT_EQ(0, lease(600000));
}

FIXTURE_TEARDOWN(genl)
{
}

TEST_F(genl, a_frame_is_sent_until_it_is_deleted)
{
	ASSERT_EQ(0, set(&self->good));
	EXPECT_TRUE(eventually(count_frames() == 1 && values[SRPCC_A_SENT] >= 5));
	EXPECT_EQ(30000, values[SRPCC_A_MAX_INTERVAL_US]);
	EXPECT_EQ(0, command(SRPCC_CMD_DEL, SRPCC_A_ID, 1));
	EXPECT_EQ(ENOENT, command(SRPCC_CMD_DEL, SRPCC_A_ID, 1));
	EXPECT_EQ(0, count_frames());
}

#define REFUSES(error, ...)                  \
	do {                                 \
		struct frame f = self->good; \
                                             \
		__VA_ARGS__;                 \
		EXPECT_EQ(error, set(&f));   \
	} while (0)

TEST_F(genl, every_attribute_is_checked)
{
	for (int attr = SRPCC_A_ID; attr <= SRPCC_A_MAX_INTERVAL_US; attr++)
		REFUSES(EINVAL, f.without = attr);
	REFUSES(ERANGE, f.id = SRPCC_MAX_FRAMES);
	REFUSES(ERANGE, f.ifindex = 0);
	REFUSES(ENODEV, f.ifindex = 999);
	REFUSES(ERANGE, f.nexthop_len = 3);
	REFUSES(EINVAL, f.nexthop_len = 6);
	REFUSES(ERANGE, f.nexthop_len = 17);
	REFUSES(ERANGE, f.len = 19);
	REFUSES(ERANGE, f.len = SRPCC_MAX_PACKET + 1);
	REFUSES(EINVAL, f.len = 24);
	REFUSES(EINVAL, f.packet[0] = 0x46);
	REFUSES(EINVAL, f.packet[0] = 0x60);
	REFUSES(ERANGE, f.min_us = SRPCC_MIN_INTERVAL_US - 1);
	REFUSES(EINVAL, f.max_us = f.min_us - 1);
	EXPECT_EQ(ERANGE, lease(SRPCC_MAX_LEASE_MS + 1));
	EXPECT_EQ(EINVAL, command(SRPCC_CMD_DEL, SRPCC_A_IFINDEX, 1));
	EXPECT_EQ(EOPNOTSUPP, command(SRPCC_CMD_GET + 1, SRPCC_A_ID, 1));
	EXPECT_EQ(0, count_frames());
}

TEST_F(genl, count_and_rate_are_limited)
{
	struct frame f = self->good;

	/* The rate is that of the shortest interval, which these hardly ever draw. */
	f.max_us = UINT32_MAX;
	f.min_us = 1000000;
	for (f.id = 0; f.id < SRPCC_MAX_FRAMES; f.id++)
		ASSERT_EQ(0, set(&f));
	EXPECT_EQ(SRPCC_MAX_FRAMES, count_frames());
	f.min_us = SRPCC_MIN_INTERVAL_US;
	for (f.id = 0; !set(&f);)
		f.id++;
	EXPECT_EQ(ENOSPC, set(&f));
	EXPECT_EQ(99, f.id);
}

TEST_F(genl, frames_go_with_the_lease)
{
	ASSERT_EQ(0, set(&self->good));
	ASSERT_EQ(0, lease(50));
	EXPECT_EQ(1, values[SRPCC_A_COUNT]);
	EXPECT_TRUE(eventually(count_frames() == 0));
	EXPECT_EQ(ETIME, set(&self->good));
}

TEST_F(genl, a_frame_outlives_its_device_but_not_its_namespace)
{
	ASSERT_EQ(0, set(&self->good));
	ASSERT_TRUE(shell("ip link del near"));
	EXPECT_TRUE(eventually(count_frames() == 1 && values[SRPCC_A_FAILED] >= 2));
	ASSERT_TRUE(enter_new_namespace());
	EXPECT_EQ(0, count_frames());
	EXPECT_EQ(ETIME, set(&self->good));
}

TEST_F(genl, it_needs_the_privilege)
{
	ASSERT_EQ(0, setuid(NOBODY));
	EXPECT_EQ(EPERM, set(&self->good));
	EXPECT_EQ(EPERM, lease(0));
	EXPECT_EQ(EPERM, command(SRPCC_CMD_DEL, SRPCC_A_ID, 1));
	EXPECT_EQ(EPERM, talk(begin(family, SRPCC_CMD_GET, NLM_F_DUMP)));
}

TEST_HARNESS_MAIN

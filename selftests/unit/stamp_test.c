// SPDX-License-Identifier: GPL-2.0
/* STAMP's packets, from the figures of RFC 8762, 8972 and 9503, and the sums behind the figures. */
#include "lib/hex.h"
#include "oam/measurement.h"

#include "lib/harness.h"

#define MBZ "00000000 00000000 00000000 00000000 00000000 00000000 00000000"
#define REQUEST cat("00000007 e0000000 80000000 8001 1234", MBZ)
/* Received at 0xe0000001.25, with hop limit 253. */
#define REPLY \
	"00000003 00000000 00000063 0c01 1234 e0000001 40000000 00000007 e0000000 80000000 8001 0000 fd000000"
#define SECOND 1000000000ULL

static struct stamp_reflection reflection;

static bool is_ours(struct stamp_reflection *r, const struct addr *addr)
{
	return addr->bytes[0] == 10;
}

static bool is_binding(struct stamp_reflection *r, const struct sid *sid)
{
	return !strcmp(sid_str(sid), "fc00:3::b") || !strcmp(sid_str(sid), "15000");
}

static const char *reflect(const char *request)
{
	uint8_t packet[512];
	const size_t len = hex_to_bytes(request, packet);

	reflection = (struct stamp_reflection){ 3,
						0x63,
						0xe0000001 * SECOND + SECOND / 4,
						253,
						0x55,
						.accept_node = is_ours,
						.accept_binding = is_binding };
	addr_parse("192.0.2.1", &reflection.sender);
	return stamp_reflect(packet, len, &reflection) ? hex_of(packet, len) : "";
}

TEST(a_request_is_as_the_rfcs_draw_it)
{
	uint8_t packet[128];
	struct wr wr = wr_over(packet, sizeof(packet));
	struct addr node;

	addr_parse("192.0.2.3", &node);
	stamp_put_request(&wr, 7, 0x1234, 0x63, &node);
	EXPECT_TRUE(hex_matches(cat("00000007 00000000 00000063 0c01 1234", MBZ,
				    "8005000c 00000000 00000000 00000000", "80090004 c0000203"),
				hex_of(packet, wr.len)));
}

TEST(each_tlv_is_answered_or_flagged)
{
	const char *const cases[][2] = {
		{ "", "" },
		{ "8005000c 00000009 ffffffff ffffffff", "0005000c 00000009 00000055 00000000" },
		{ "80010003 aabbcc 80630001 dd", "00010003 aabbcc 80630001 dd" },
		{ "80050008 00000009 00000000 80010000", "40050008 00000009 00000000 80010000" },
		{ "80010009 aabb", "40010009 aabb" },
		{ "8001", "4001" },
		{ "80090004 0a000001 80090004 0b000001", "00090004 0a000001 80090004 0b000001" },
		{ "80090005 0a00000100", "40090005 0a00000100" },
		{ "800a0008 80020004 c0000201", "000a0008 00020004 c0000201" },
		{ "800a0008 80020004 c0000209", "800a0008 80020004 c0000209" },
		{ "800a0008 80030004 03a981ff 800a0000", "000a0008 00030004 03a981ff 800a0000" },
		{ "800a000c 80030008 03a980ff 03a981ff", "800a000c 80030008 03a980ff 03a981ff" },
		{ cat("800a0014 80040010", ip("fc00:3::b")),
		  cat("000a0014 00040010", ip("fc00:3::b")) },
		{ "800a0004 80040000", "400a0004 40040000" },
		{ "800a0008 80010004 00000001", "800a0008 80010004 00000001" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_TRUE(
			hex_matches(cat(REPLY, cases[i][1]), reflect(cat(REQUEST, cases[i][0]))));
		EXPECT_FALSE(reflection.silent);
	}
	reflect(cat(REQUEST, "800a0008 80010004 00000000"));
	EXPECT_TRUE(reflection.silent);
	EXPECT_STREQ("", reflect(hex("%.86s", REQUEST)));
}

static struct stamp_reply read_reply(const char *text)
{
	struct stamp_reply reply = { 0 };
	uint8_t packet[128];

	stamp_read_reply(rd_over(packet, hex_to_bytes(text, packet)), &reply);
	return reply;
}

TEST(a_reply_is_read_in_either_format_and_by_its_flags)
{
	const char *counters = "05000c 00000009 00000008 00000000";
	struct stamp_reply reply = read_reply(cat(REPLY, "00", counters));

	EXPECT_EQ(0x1234, reply.ssid);
	EXPECT_EQ(7, reply.sender_sequence);
	EXPECT_EQ(SECOND * 3 / 4, reply.received - reply.sent);
	EXPECT_TRUE(reply.has_counters && reply.sender_count == 9 && reply.reflector_count == 8);
	EXPECT_FALSE(read_reply(cat(REPLY, "80", counters)).has_counters);
	EXPECT_FALSE(read_reply(cat(REPLY, "40010000 00", counters)).has_counters);
	EXPECT_FALSE(read_reply(cat(REPLY, "00", counters, "20010000")).has_counters);

	reply = read_reply(
		"00000003 60000000 000001f4 4001 1234 5fffffff 3b9ac9ff 00000007 00000001 00000000 0001 0000 ff000000");
	EXPECT_EQ(501, reply.answered - reply.received);
	EXPECT_EQ(((1ULL << 32) + 1) * SECOND, reply.sent);
}

static void hear(struct measurement *m, uint32_t sequence, uint32_t sent, uint32_t received,
		 uint32_t delay)
{
	/* The reflector's clock is far off, and it takes its time. */
	const struct stamp_reply reply = { 1,	 sequence,   0,
					   1000, 9 * SECOND, 9 * SECOND + 500,
					   true, sent,	     received };

	measurement_add(m, &reply, 1500 + delay);
}

static struct figures figures_of(const struct measurement *m)
{
	struct figures figures = { 0 };

	figures_add(&figures, m);
	return figures;
}

TEST(loss_survives_wrapping_reordering_and_restarts)
{
	struct measurement m = { 0 };

	hear(&m, 10, UINT32_MAX - 9, 500, 0);
	hear(&m, 11, 90, 597, 0);
	EXPECT_EQ(3, figures_of(&m).lost);
	hear(&m, 12, 100, 612, 0);
	EXPECT_EQ(0, figures_of(&m).lost);
	hear(&m, 13, 110, 617, 0);
	EXPECT_EQ(3, figures_of(&m).lost);
	/* The new count is already past the old, and only the sequence number tells. */
	hear(&m, 0, 5000, 700, 0);
	hear(&m, 1, 5100, 799, 0);
	EXPECT_EQ(4, figures_of(&m).lost);
	EXPECT_EQ(220, figures_of(&m).sent);
	EXPECT_EQ(1, m.restarts);
}

TEST(delay_is_of_the_latest_replies)
{
	struct measurement m = { 0 };
	struct figures f;

	hear(&m, 0, 0, 0, 9999);
	for (int i = 1; i <= DELAY_WINDOW; i++)
		hear(&m, i, 0, 0, i % 2 ? 100 : 300);
	f = figures_of(&m);
	EXPECT_EQ(100, f.min_ns);
	EXPECT_EQ(300, f.max_ns);
	EXPECT_EQ(200, f.sum_ns / f.samples);
	EXPECT_EQ(200, f.step_sum_ns / f.steps);
}

TEST_HARNESS_MAIN

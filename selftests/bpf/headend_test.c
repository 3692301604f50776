// SPDX-License-Identifier: GPL-2.0
/* H.Encaps and H.Encaps.Red, octet for octet. */
#include "fixture.h"

#include "lib/log.h"

#define POLICY "policy replace color 1 endpoint fc00:3::1 "
#define PSID "fc00:3::100"

static const char *sid(int n)
{
	return hex("fc00:2::%x", n);
}

static const char *travel_order(int count)
{
	return count > 1 ? cat(travel_order(count - 1), ",", sid(count)) : sid(1);
}

/* RFC 8754 section 4.1 and the Path Segment draft's Figure 1 */
static const char *expected(int count, bool reduced, bool psid, const char *inner)
{
	const int next = inner[0] == '4' ? 4 : 41;
	const int first = reduced && (count > 1 || !psid) ? 2 : 1;
	const char *list = "";

	for (int n = count; n >= first; n--)
		list = cat(list, ip(sid(n)));
	if (psid)
		list = cat(list, ip(PSID));
	if (!*list)
		return ipv6("600.....", next, 64, "fc00:1::1", sid(1), inner);
	return ipv6("600.....", 43, 64, "fc00:1::1", sid(1),
		    cat(srh(next, count - 1, psid, list), inner));
}

TEST_F(bpf, one_to_sixteen_sids_in_every_form)
{
	for (int form = 0; form < 16 * 4; form++) {
		const int count = 1 + form / 4;
		const bool reduced = form & 1, psid = form & 2;

		ASSERT_TRUE(configure(POLICY "segs %s %s %s", travel_order(count),
				      psid ? "psid " PSID : "", reduced ? "reduced" : ""));
		ASSERT_EQ(SENT, steer(INNER6));
		ASSERT_TRUE(hex_matches(expected(count, reduced, psid, INNER6), result));
		ASSERT_EQ(SENT, steer(INNER4));
		ASSERT_TRUE(hex_matches(expected(count, reduced, psid, INNER4), result));
	}
	EXPECT_EQ(128, sync_policy_counter(&agent.model, agent.model.policies).packets);
	EXPECT_EQ(64 * (56 + 36), sync_policy_counter(&agent.model, agent.model.policies).bytes);
}

static const char *first_word(const char *packet)
{
	return steer(packet) == SENT ? hex("%.8s", result) : "";
}

TEST_F(bpf, class_is_copied_and_the_label_follows_the_flow)
{
	const char *label, *piece;
	int others = 0;

	ASSERT_TRUE(
		configure(POLICY "segs fc00:2::e psid " PSID "\ncodepoint set srh-p-flag 0x40"));
	EXPECT_TRUE(hex_matches("6b9.....", first_word(ipv6("6b900000", 59, 9, HOST1, HOST2, ""))));
	EXPECT_EQ(0, strncmp("40", result + 90, 2));
	EXPECT_TRUE(hex_matches("62e.....",
				first_word(ipv4(0x2e, 0, 9, 1, "10.1.0.2", "10.2.0.2", ""))));

	label = first_word(INNER6);
	EXPECT_STRNE("60000000", label);
	EXPECT_STREQ(label, first_word(ipv6("60000000", 17, 5, HOST1, HOST2, udp(1000, 100))));
	for (int port = 1; port <= 20; port++)
		others += !!strcmp(label,
				   first_word(ipv6("60000000", 17, 9, HOST1, HOST2, udp(port, 0))));
	EXPECT_GE(others, 19);

	piece = first_word(ipv4(0, 0x2000, 9, 17, "10.1.0.2", "10.2.0.2", udp(1, 8)));
	EXPECT_STREQ(piece, first_word(ipv4(0, 0x0002, 9, 17, "10.1.0.2", "10.2.0.2", udp(2, 8))));
}

TEST_F(bpf, lists_take_their_share_of_flows_and_count_them)
{
	const struct list_state *lists;
	uint64_t heavy = 0;

	resources_of(&agent.model)->kernel.progs.config->hash_seed = 1;
	ASSERT_TRUE(
		configure(POLICY "segs fc00:2::a weight 3 segs fd99::1 weight 9 segs fc00:2::b"));
	for (int port = 0; port < 1000; port++) {
		ASSERT_EQ(SENT, steer(ipv6("60000000", 17, 9, HOST1, HOST2, udp(port, 0))));
		heavy += !strcmp(hex("%.32s", result + 48), ip("fc00:2::a"));
	}
	lists = agent.model.paths->lists;
	EXPECT_TRUE(heavy > 700 && heavy < 800);
	EXPECT_EQ(heavy, sync_list_counter(&agent.model, &lists[0]).packets);
	EXPECT_EQ(1000 - heavy, sync_list_counter(&agent.model, &lists[2]).packets);

	/* A list that an edit leaves alone keeps its counters. */
	ASSERT_TRUE(configure(POLICY "segs fc00:2::c segs fc00:2::a"));
	EXPECT_EQ(heavy, sync_list_counter(&agent.model, &agent.model.paths->lists[1]).packets);
}

TEST_F(bpf, what_cannot_be_sent_is_answered_or_counted)
{
	const char *big6 = ipv6("60000000", 17, 9, HOST1, HOST2, udp(1, 1357));
	const char *big4 = ipv4(0, 0x4000, 9, 17, "10.1.0.2", "10.2.0.2", udp(1, 1377));

	ASSERT_TRUE(configure(POLICY "segs fc00:2::e,fc00:3::d psid " PSID));
	EXPECT_EQ(SENT, steer(ipv6("60000000", 17, 9, HOST1, HOST2, udp(1, 1356))));
	EXPECT_EQ(1500, hex_len(result));
	EXPECT_EQ(SENT, steer(big6));
	EXPECT_TRUE(hex_matches(icmp6_error(2, 0, 1404, "fc00:1::1", HOST1, big6), result));
	EXPECT_EQ(SENT, steer(big4));
	EXPECT_TRUE(hex_matches(icmp4_error(3, 4, 1404, "10.1.0.2", big4), result));
	/* Never an error about an error. */
	EXPECT_EQ(DROP, steer(ipv6("60000000", 58, 9, HOST1, HOST2, udp(0x0100, 1400))));
	EXPECT_EQ(3, events(SRPCC_EV_TOO_BIG));
	EXPECT_EQ(1, sync_policy_counter(&agent.model, agent.model.policies).packets);

	ASSERT_TRUE(configure(POLICY "segs fd99::1 drop-upon-invalid"));
	EXPECT_EQ(DROP, steer(INNER6));
	EXPECT_EQ(1, events(SRPCC_EV_NO_PATH));
}

/* The agent loads only those that it needs. */
TEST_F(bpf, every_program_passes_the_verifier)
{
	struct err err;

	for (enum program program = 0; program < PROGRAM_MAX; program++)
		EXPECT_LT(0, program_fd(&resources_of(&agent.model)->kernel.progs, program, &err));
}

/* Gives the agent an error about @packet at @now_ms, and returns the MTU that the policy then has. */
static uint32_t mtu_after(uint32_t mtu, const char *packet, uint64_t now_ms)
{
	struct path_mtus *mtus = &resources_of(&agent.model)->path_mtus;
	uint8_t message[MAX_FRAME];

	path_mtus_age(mtus, now_ms);
	path_mtus_hear(mtus, message, hex_to_bytes(cat(hex("02000000%08x", mtu), packet), message),
		       now_ms);
	event_base_loop(agent.base, EVLOOP_NONBLOCK);
	return agent.model.policies->mtu;
}

/* The start of a packet of 1500 octets, as it is one segment further on. */
static const char *quoted(const char *source, const char *list)
{
	return cat("60000000 05b4 2b3e", ip(source), ip(sid(2)), srh(41, 0, 0, list));
}

TEST_F(bpf, a_path_mtu_is_validated_bounded_and_aged)
{
	const char *list = cat(ip(sid(2)), ip(sid(1))), *ours = quoted("fc00:1::1", list);
	const uint64_t now = monotonic_ms();

	ASSERT_TRUE(configure(POLICY "segs %s", travel_order(2)));
	EXPECT_EQ(1420, mtu_after(1400, quoted("fc00:1::2", list), now));
	EXPECT_EQ(1420, mtu_after(1400, quoted("fc00:1::1", cat(ip(sid(2)), ip(sid(3)))), now));
	EXPECT_EQ(1420, mtu_after(1400,
				  cat("60000000 0500 2b3e", ip("fc00:1::1"), ip(sid(2)),
				      srh(41, 0, 0, list)),
				  now));
	EXPECT_EQ(1420, mtu_after(1400, "60000000 05b4", now));
	EXPECT_EQ(1420, mtu_after(1279, ours, now));
	EXPECT_EQ(1320, mtu_after(1400, ours, now));
	EXPECT_EQ(1320, mtu_after(1450, ours, now + PATH_MTU_LIFETIME_MS - 1));
	EXPECT_EQ(1420, mtu_after(0, ours, now + PATH_MTU_LIFETIME_MS));

	/* An IPv6 packet of the minimum MTU is still tried. */
	EXPECT_EQ(1200, mtu_after(1280, ours, now));
	EXPECT_EQ(SENT, steer(ipv6("60000000", 17, 63, HOST1, HOST2, udp(1000, 1232))));
	EXPECT_EQ(0, events(SRPCC_EV_TOO_BIG));
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/* BFD's checks and deadlines, and steering by them. The test plays the engine's part in the map. */
#include "fixture.h"

#include "lib/log.h"

#define PEER "fd00:12::2"
#define SELF "fd00:12::1"
#define OURS 0x77770001
#define UP "20c0"
#define LATER (monotonic_ns() + 3600 * NSEC_PER_SEC)

/* RFC 5880 section 4.1: 200 times 2 s, against our own 1 s */
static const char *control(const char *head, uint32_t yours)
{
	return hex("%s c818 00000009 %08x 001e8480 000f4240 00000000", head, yours);
}

static const char *datagram(const char *src, const char *dst, int port, const char *payload)
{
	const size_t len = 8 + hex_len(payload);
	const char *head = hex("c000%04x%04zx", port, len);

	return cat(head, checksum(cat(ip(src), ip(dst), hex("%04zx0011", len), head, payload)),
		   payload);
}

static const char *over6(int hop_limit, const char *src, const char *dst, int port,
			 const char *payload)
{
	return ipv6("60000000", 17, hop_limit, src, dst, datagram(src, dst, port, payload));
}

static const char *single_hop(const char *payload)
{
	return over6(255, PEER, SELF, 3784, payload);
}

static struct srpcc_peer *session(const char *words)
{
	struct srpcc_peer *entry = &resources_of(&agent.model)->kernel.progs.peers[1];

	if (!configure("bfd add peer %s", words))
		return NULL;
	entry->discriminator = htonl(OURS);
	entry->min_rx_us = 1000000;
	entry->deadline = LATER;
	return entry;
}

static struct srpcc_liveness *liveness(void)
{
	return &resources_of(&agent.model)->kernel.progs.liveness[1];
}

static uint64_t seconds_left(const struct srpcc_peer *entry)
{
	return (entry->deadline - monotonic_ns()) / NSEC_PER_SEC;
}

TEST_F(bpf, a_packet_moves_the_deadline_by_the_slower_timer)
{
	struct srpcc_peer *entry = session(PEER " dev core");

	ASSERT_EQ(TAKEN, receive_bfd(single_hop(control(UP, OURS))));
	EXPECT_LT(300, seconds_left(entry));
	EXPECT_GT(400, seconds_left(entry));
	entry->min_rx_us = 5000000;
	ASSERT_EQ(TAKEN, receive_bfd(single_hop(control(UP, OURS))));
	EXPECT_LT(900, seconds_left(entry));
	EXPECT_GT(1000, seconds_left(entry));
	EXPECT_EQ(2, entry->received);
}

TEST_F(bpf, ipv4_is_received_with_or_without_a_checksum)
{
	const char *payload = datagram("10.0.12.2", "10.0.12.1", 3784, control("2040", 0));
	const char *unsummed = cat("c000 0ec8 0020 0000", control("2040", 0));
	struct srpcc_peer *entry = session("10.0.12.2 dev core");

	EXPECT_EQ(TAKEN, receive_bfd(ipv4(0, 0, 255, 17, "10.0.12.2", "10.0.12.1", payload)));
	EXPECT_EQ(TAKEN, receive_bfd(ipv4(0, 0, 255, 17, "10.0.12.2", "10.0.12.1", unsummed)));
	EXPECT_EQ(DROP, receive_bfd(ipv4(0, 0, 254, 17, "10.0.12.2", "10.0.12.1", payload)));
	EXPECT_EQ(PASS, receive_bfd(ipv4(0, 0x2000, 255, 17, "10.0.12.2", "10.0.12.1", payload)));
	EXPECT_EQ(2, entry->received);
}

TEST_F(bpf, invalid_packets_leave_the_deadline)
{
	const char *tail = hex("%08x 001e8480 000f4240 00000000", OURS);
	const char *const cases[] = {
		over6(254, PEER, SELF, 3784, control(UP, OURS)),
		over6(255, PEER, SELF, 4784, control(UP, OURS)),
		single_hop(control("40c0", OURS)), /* version */
		single_hop(control("20c1", OURS)), /* multipoint */
		single_hop(control("20c4", OURS)), /* authentication */
		single_hop(control(UP, 0)),
		single_hop(control("2080", 0)),
		single_hop(cat(UP "0018 00000009", tail)), /* multiplier */
		single_hop(cat(UP "0317 00000009", tail)), /* too short */
		single_hop(cat(UP "0319 00000009", tail)), /* longer than the datagram */
		single_hop(cat(UP "0318 00000000", tail)),
		ipv6("60000000", 17, 255, PEER, SELF,
		     cat("c000 0ec8 0020 1234", control(UP, OURS))),
		ipv6("60000000", 17, 255, PEER, SELF,
		     cat("c000 0ec8 0020 0000", control(UP, OURS))),
	};
	struct srpcc_peer *entry = session(PEER " dev core");
	const uint64_t deadline = entry->deadline;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(DROP, receive_bfd(cases[i]))
		{
			TH_LOG("case %zu", i);
		}
	}
	EXPECT_EQ(deadline, entry->deadline);
	EXPECT_EQ(ARRAY_SIZE(cases), entry->discarded);
	EXPECT_EQ(ARRAY_SIZE(cases), events(SRPCC_EV_BAD_BFD));
}

TEST_F(bpf, other_sessions_pass)
{
	struct srpcc_peer *entry = session("fc00:9::1 multihop min-ttl 250");

	EXPECT_EQ(TAKEN,
		  receive_bfd(over6(250, "fc00:9::1", "fc00:1::1", 4784, control(UP, OURS))));
	EXPECT_EQ(DROP, receive_bfd(over6(249, "fc00:9::1", "fc00:1::1", 4784, control(UP, OURS))));
	EXPECT_EQ(DROP, receive_bfd(over6(250, "fc00:8::1", "fc00:1::1", 4784, control(UP, OURS))));
	EXPECT_EQ(PASS,
		  receive_bfd(over6(250, "fc00:9::1", "fc00:7::1", 4784, control("2040", 0))));
	EXPECT_EQ(PASS, receive_bfd(single_hop(control(UP, OURS + 0x10000))));
	EXPECT_EQ(PASS, receive_bfd(single_hop(control("2040", 0))));
	EXPECT_EQ(PASS, receive_bfd(over6(255, PEER, SELF, 3785, control(UP, OURS))));
	EXPECT_EQ(1, entry->received);
}

TEST_F(bpf, a_peer_that_is_not_up_may_be_silent_for_the_grace_period)
{
	struct srpcc_peer *entry = session(PEER " dev core");
	static const struct {
		const char *head;
		uint64_t grace, seconds;
	} cases[] = {
		{ "2700", 100, 100 }, /* AdminDown */
		{ "2700", 900, 900 }, /* which no detection time cuts short */
		{ "2040", 100, 100 }, /* Down */
		{ "2040", 900, 400 }, /* whose detection time is the shorter */
		{ "2080", 100, 100 }, /* Init */
		{ "2700", 2, 4 }, /* two of its intervals */
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const uint64_t allowed = cases[i].seconds * NSEC_PER_SEC;

		liveness()->grace = cases[i].grace * NSEC_PER_SEC;
		ASSERT_EQ(TAKEN, receive_bfd(single_hop(control(cases[i].head, OURS))));
		EXPECT_EQ(liveness()->heard + allowed, entry->deadline)
		{
			TH_LOG("case %zu", i);
		}
	}
	EXPECT_EQ(0, entry->failures);
}

TEST_F(bpf, any_packet_revives_a_peer_and_each_failure_is_counted_once)
{
	struct srpcc_peer *entry = session(PEER " dev core");

	liveness()->grace = 100 * NSEC_PER_SEC;
	/* The agent has counted this failure. */
	entry->deadline = SRPCC_FAILED;
	receive_bfd(single_hop(control("2040", 0)));
	EXPECT_LT(monotonic_ns(), entry->deadline);
	EXPECT_EQ(0, entry->failures);
	/* It has not seen this one. */
	entry->deadline = 5;
	receive_bfd(single_hop(control(UP, OURS)));
	receive_bfd(single_hop(control(UP, OURS)));
	EXPECT_LT(monotonic_ns(), entry->deadline);
	EXPECT_EQ(1, entry->failures);
}

TEST_F(bpf, a_backup_path_obeys_the_deadline_and_the_count_of_failures)
{
	struct srpcc_peer *entry = session(PEER " dev core");

	ASSERT_TRUE(
		configure("policy add color 1 endpoint fc00:3::1 segs fc00:2::e psid fc00:3::100 "
			  "primary " PEER " service fc00:3::d"));
	EXPECT_EQ(DROP, steer(INNER6));
	entry->deadline = SRPCC_UNWATCHED;
	EXPECT_EQ(DROP, steer(INNER4));
	EXPECT_EQ(2, events(SRPCC_EV_STANDBY));

	entry->deadline = monotonic_ns();
	ASSERT_EQ(SENT, steer(INNER6));
	EXPECT_TRUE(hex_matches(
		ipv6("600.....", 43, 64, "fc00:1::1", "fc00:2::e",
		     cat(srh(41, 1, 1, cat(ip("fc00:3::d"), ip("fc00:2::e"), ip("fc00:3::100"))),
			 INNER6)),
		result));
	entry->failures++;
	entry->deadline = LATER;
	EXPECT_EQ(SENT, steer(INNER6));
}

TEST_F(bpf, a_backup_path_imports_an_interval_before_the_deadline)
{
	struct srpcc_peer *entry = session(PEER " dev core");

	ASSERT_TRUE(
		configure("policy add color 1 endpoint fc00:3::1 segs fc00:3::d primary " PEER));
	receive_bfd(single_hop(control(UP, OURS)));
	EXPECT_EQ(2 * NSEC_PER_SEC, liveness()->lead);
	EXPECT_EQ(DROP, steer(INNER6));
	entry->deadline = monotonic_ns() + liveness()->lead;
	EXPECT_EQ(SENT, steer(INNER6));
}

/* RFC 5880 section 4.1: diagnostics 6 and 8 are for concatenated paths. */
TEST_F(bpf, a_backup_path_imports_while_the_primary_signals)
{
	ASSERT_TRUE(session(PEER " dev core"));
	ASSERT_TRUE(
		configure("policy add color 1 endpoint fc00:3::1 segs fc00:3::d primary " PEER));
	for (unsigned int diag = 0; diag < 32; diag++) {
		receive_bfd(single_hop(control(hex("%02xc0", 0x20 | diag), OURS)));
		EXPECT_EQ(diag == 6 || diag == 8 ? SENT : DROP, steer(INNER6));
	}
}

TEST_F(bpf, sixteen_sids_leave_room_for_a_service_and_a_path_segment)
{
	const char *segs = "fc00:2::1";

	for (int i = 2; i <= 16; i++)
		segs = hex("%s,fc00:2::%x", segs, i);
	ASSERT_TRUE(configure("policy add color 1 endpoint fc00:3::1 segs %s psid fc00:3::100 "
			      "service fc00:3::d",
			      segs));
	ASSERT_EQ(SENT, steer(INNER6));
	EXPECT_TRUE(
		strstr(result, cat("29 24 04 10 11 01 0000", ip("fc00:3::d"), ip("fc00:2::10"))));
}

TEST_HARNESS_MAIN

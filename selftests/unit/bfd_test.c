// SPDX-License-Identifier: GPL-2.0
/* RFC 5880's state machine and timers, against packets spelt out from its section 4.1. */
#include "lib/hex.h"
#include "oam/bfd_session.h"

#include "lib/harness.h"

#define MS 1000

static bool hear(struct bfd_session *s, enum bfd_state state, int flags, uint32_t tx, uint32_t rx)
{
	struct bfd_packet packet;

	hex_to_bytes(
		hex("20%02x0518 00000009 00000007 %08x %08x 00000000", state << 6 | flags, tx, rx),
		(uint8_t *)&packet);
	return bfd_receive(s, &packet);
}

static const char *says(const struct bfd_session *s, bool final)
{
	const struct bfd_packet packet = bfd_build(s, final);

	return hex_of(&packet, sizeof(packet));
}

static void configure(struct bfd_session *s, uint32_t interval)
{
	bfd_configure(s, &(struct bfd_timers){ interval, interval, 3 }, false);
}

/* Up, at 10 ms each way, with no Poll Sequence under way. */
static struct bfd_session settled(void)
{
	struct bfd_session s;

	bfd_init(&s, 7);
	configure(&s, 10 * MS);
	hear(&s, BFD_INIT, 0, 10 * MS, 10 * MS);
	hear(&s, BFD_UP, BFD_FINAL, 10 * MS, 10 * MS);
	hear(&s, BFD_UP, 0, 10 * MS, 10 * MS);
	return s;
}

TEST(every_transition_is_that_of_section_6_2)
{
	static const enum bfd_state next[4][4] = {
		[BFD_ADMIN_DOWN] = { BFD_ADMIN_DOWN, BFD_ADMIN_DOWN, BFD_ADMIN_DOWN,
				     BFD_ADMIN_DOWN },
		[BFD_DOWN] = { BFD_DOWN, BFD_INIT, BFD_UP, BFD_DOWN },
		[BFD_INIT] = { BFD_DOWN, BFD_INIT, BFD_UP, BFD_UP },
		[BFD_UP] = { BFD_DOWN, BFD_DOWN, BFD_UP, BFD_UP },
	};

	for (int i = 0; i < 16; i++) {
		struct bfd_session s = settled();

		s.state = i / 4;
		hear(&s, i % 4, 0, 10 * MS, 10 * MS);
		EXPECT_EQ(next[i / 4][i % 4], s.state);
	}
}

TEST(it_is_slow_until_it_is_up_and_then_polls)
{
	struct bfd_session s;

	bfd_init(&s, 7);
	configure(&s, 3300);
	EXPECT_TRUE(hex_matches("20400318 00000007 00000000 000f4240 00000ce4 00000000",
				says(&s, false)));
	EXPECT_EQ(1000 * MS, bfd_tx_interval(&s));
	EXPECT_TRUE(hear(&s, BFD_INIT, BFD_POLL, 1000 * MS, 3300));
	EXPECT_TRUE(hex_matches("20e00318 00000007 00000009 00000ce4 00000ce4 00000000",
				says(&s, false)));
	EXPECT_TRUE(hex_matches("20d00318 00000007 00000009 00000ce4 00000ce4 00000000",
				says(&s, true)));
	EXPECT_EQ(3300, bfd_tx_interval(&s));
	EXPECT_EQ(5000 * MS, bfd_detection_time(&s));
	EXPECT_FALSE(hear(&s, BFD_UP, BFD_FINAL, 4 * MS, 3300));
	EXPECT_TRUE(hex_matches("20c00318 00000007 00000009 00000ce4 00000ce4 00000000",
				says(&s, false)));
	EXPECT_EQ(20 * MS, bfd_detection_time(&s));
}

TEST(what_would_make_a_packet_late_waits_for_the_final)
{
	struct bfd_session s = settled();

	configure(&s, 100 * MS);
	EXPECT_EQ(10 * MS, bfd_tx_interval(&s));
	EXPECT_EQ(500 * MS, bfd_detection_time(&s));
	configure(&s, 20 * MS);
	EXPECT_EQ(100 * MS, s.advertised.min_tx_us);
	hear(&s, BFD_UP, BFD_FINAL, 10 * MS, 10 * MS);
	EXPECT_EQ(100 * MS, bfd_tx_interval(&s));
	EXPECT_FALSE(s.polling);

	hear(&s, BFD_UP, 0, 10 * MS, 10 * MS);
	EXPECT_TRUE(s.polling);
	EXPECT_EQ(20 * MS, bfd_tx_interval(&s));
	EXPECT_EQ(500 * MS, bfd_detection_time(&s));
	hear(&s, BFD_UP, BFD_FINAL, 10 * MS, 10 * MS);
	EXPECT_EQ(100 * MS, bfd_detection_time(&s));
}

TEST(the_peer_can_stop_our_periodic_packets)
{
	struct bfd_session s = settled();

	hear(&s, BFD_UP, BFD_DEMAND, 10 * MS, 10 * MS);
	EXPECT_EQ(0, bfd_tx_interval(&s));
	configure(&s, 20 * MS);
	EXPECT_EQ(10 * MS, bfd_tx_interval(&s));
	hear(&s, BFD_UP, 0, 10 * MS, 0);
	EXPECT_EQ(0, bfd_tx_interval(&s));
}

TEST(losing_the_peer_and_shutting_down_say_why)
{
	struct bfd_session s = settled();

	bfd_lose(&s, BFD_DIAG_EXPIRED);
	EXPECT_TRUE(hex_matches("21400318 00000007 00000000 000f4240 00002710 00000000",
				says(&s, false)));
	s = settled();
	hear(&s, BFD_DOWN, 0, 10 * MS, 10 * MS);
	EXPECT_TRUE(hex_matches("23400318 00000007 00000009 000f4240 00002710 00000000",
				says(&s, false)));
	bfd_configure(&s, &s.wanted, true);
	EXPECT_FALSE(hear(&s, BFD_DOWN, BFD_POLL, 10 * MS, 10 * MS));
	EXPECT_TRUE(hex_matches("27000318 00000007 00000009 000f4240 00002710 00000000",
				says(&s, false)));
}

TEST_HARNESS_MAIN

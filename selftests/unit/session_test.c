// SPDX-License-Identifier: GPL-2.0
/* The PCEP session (RFC 5440 Appendix A) and the exchange of capabilities, on the wire. */
#include "lib/fixture.h"

#define BASIC stateful(5), BOTH_PLANES

TEST_F(node, open_is_as_the_rfcs_draw_it)
{
	const char *sr = tlv(26, "0000 0a 0a");

	ASSERT_TRUE(command("node set msd 10"));
	EXPECT_TRUE(hex_matches(
		open_message(30, 120, stateful(0x80d), sr,
			     tlv(34, "00000007 0103fafb fcfdfe00", sr,
				 tlv(27, "0000 0022 297f 2a00 2c0a 2d7f"), tlv(65521, "00000002")),
			     tlv(35, "0006 0008"), tlv(60, "0008 0001"), tlv(71, "00000017"),
			     tlv(65523, "0000000a")),
		peer_connect(&self->pce, "a", "")));
}

TEST_F(node, a_setup_type_that_is_off_is_not_offered)
{
	ASSERT_TRUE(command("node set srv6 off backup-ingress off"));
	EXPECT_TRUE(strstr(
		peer_connect(&self->pce, "a", "profile strict"),
		cat(stateful(0x80d), tlv(34, "00000005 01fbfcfd fe000000", tlv(26, "00000a10")))));
}

TEST_F(node, comes_up_only_once_synchronised)
{
	peer_connect(&self->pce, "a", "");
	ASSERT_TRUE(peer_ask(&self->pce, open_message(30, 120, BASIC), KEEPALIVE));
	EXPECT_STREQ("keep-wait", pce_state(pce_find(agent.pcc, "a")));
	EXPECT_TRUE(peer_ask(&self->pce, KEEPALIVE,
			     message(10, lsp(0, 0, tlv(18, hex("%032d", 0))), ero(""))));
	EXPECT_STREQ("up", pce_state(pce_find(agent.pcc, "a")));
}

TEST_F(node, bad_opens_get_their_error_and_end_the_connection)
{
	const struct {
		const char *open;
		int type, value;
		bool close;
	} cases[] = {
		{ KEEPALIVE, 1, 1 },
		{ message(1, ""), 1, 1 },
		{ message(1, object(1, 0x10, "201e7801"), object(1, 0x10, "201e7801")), 1, 1 },
		{ message(1, object(1, 0x10, "401e7801")), 1, 8 },
		{ "40010004", 1, 8 },
		{ open_message(30, 120, "0010 0008 00000005"), 1, 1 },
		{ message(13, ""), 25, 1 },
		{ open_message(30, 120, tlv(34, "00000000")), 10, 11, true },
		{ open_message(30, 120, tlv(34, "00000001 01")), 10, 12, true },
		{ open_message(30, 120, tlv(34, "00000001 03")), 10, 34, true },
		{ open_message(30, 120, tlv(34, "00000001 00000000", tlv(27, "00000000"))), 21, 2,
		  true },
		{ open_message(30, 120, stateful(5)), 21, 2, true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		peer_connect(&self->pce, "a", "");
		EXPECT_TRUE(peer_ask(&self->pce, cases[i].open,
				     error_message(cases[i].type, cases[i].value)))
		TH_LOG("case %zu", i);
		EXPECT_TRUE(!cases[i].close || peer_expect(&self->pce, close_message(1)));
		EXPECT_STREQ("", peer_receive(&self->pce));
	}
}

TEST_F(node, proposes_timers_once)
{
	const char *bad = open_message(30, 10, BASIC);
	const char *proposal = message(6, error_object(1, 4), object(1, 0x10, "201e7801"));

	peer_connect(&self->pce, "a", "");
	ASSERT_TRUE(peer_ask(&self->pce, bad, proposal));
	EXPECT_EQ(0, peer_handshake(&self->pce, open_message(30, 120, BASIC)));

	peer_connect(&self->other, "b", "");
	ASSERT_TRUE(peer_ask(&self->other, bad, proposal));
	EXPECT_TRUE(peer_ask(&self->other, bad, error_message(1, 5)));
}

TEST_F(node, takes_proposed_timers_once)
{
	const char *proposal = message(6, error_object(1, 4), object(1, 0x10, "20051401"));

	peer_connect(&self->pce, "a", "");
	peer_send(&self->pce, proposal);
	EXPECT_EQ(0, strncmp("200514", peer_receive(&self->pce) + 16, 6));
	EXPECT_TRUE(peer_ask(&self->pce, proposal, error_message(1, 6)));
}

TEST_F(node, waits_for_open_and_keepalive_are_bounded)
{
	peer_connect(&self->pce, "a", "");
	pce_find(agent.pcc, "a")->session.wait_ms = 300;
	ASSERT_TRUE(peer_ask(&self->pce, open_message(30, 120, BASIC), KEEPALIVE));
	EXPECT_TRUE(peer_expect(&self->pce, error_message(1, 7)));
	peer_accept(&self->pce);
	EXPECT_TRUE(peer_expect(&self->pce, error_message(1, 2)));
}

TEST_F(node, keeps_alive_and_gives_a_silent_peer_up)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "keepalive 1", open_message(1, 3, BASIC)));
	self->pce.skips_keepalives = false;
	EXPECT_TRUE(peer_expect(&self->pce, KEEPALIVE));
	self->pce.skips_keepalives = true;
	EXPECT_TRUE(peer_expect(&self->pce, close_message(2)));
	EXPECT_STREQ("dead timer expired", pce_find(agent.pcc, "a")->last_end);
}

TEST_F(node, reconnects_with_back_off_and_a_new_session_number)
{
	uint32_t before = 0;

	peer_connect(&self->pce, "a", "");
	for (int i = 2; i <= 4; i++) {
		peer_hang_up(&self->pce);
		EXPECT_EQ(0, strncmp(hex("%02x", i), peer_accept(&self->pce) + 22, 2));
		EXPECT_GT(pce_find(agent.pcc, "a")->backoff_ms, before);
		before = pce_find(agent.pcc, "a")->backoff_ms;
	}
}

TEST_F(node, lost_framing_closes_as_malformed)
{
	const char *const cases[] = { "200c0002", "000c0004", message(12, "2110 0010 00000000"),
				      message(12, "2110 0006 00000000"), message(11, "2110") };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
		EXPECT_TRUE(peer_ask(&self->pce, cases[i], close_message(3)));
	}
}

TEST_F(node, five_unknown_messages_end_the_session)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	for (int i = 0; i < 5; i++)
		ASSERT_TRUE(peer_ask(&self->pce, message(200, "abcdef"), error_message(2, 0)));
	EXPECT_TRUE(peer_expect(&self->pce, close_message(5)));
}

TEST_F(node, close_is_obeyed_in_silence)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	EXPECT_TRUE(peer_ask(&self->pce, close_message(2), ""));
	EXPECT_STREQ("closed by the peer: dead timer expired", pce_find(agent.pcc, "a")->last_end);
}

static bool ended_with(const char *why)
{
	return eventually(!strcmp(pce_find(agent.pcc, "a")->last_end ?: "", why));
}

TEST_F(node, a_peer_that_hangs_up_is_reported_with_our_last_message)
{
	peer_connect(&self->pce, "a", "");
	peer_hang_up(&self->pce);
	EXPECT_TRUE(ended_with("the peer closed the connection; our last message was the Open"));

	peer_accept(&self->pce);
	ASSERT_EQ(0, peer_handshake(&self->pce, FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "gold", ero(srv6("fc00:2::e"))));
	peer_send(&self->pce, close_message(1));
	EXPECT_TRUE(ended_with(
		"closed by the peer: no explanation; our last message was the PCRpt for path gold"));
}

TEST_F(node, a_message_may_come_an_octet_at_a_time)
{
	const char *request = initiate6(7, "slow", ero(srv6("fc00:2::e")));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	for (; *request; request += 2)
		peer_send(&self->pce, hex("%.2s", request));
	EXPECT_EQ(7, peer_item(&self->pce, PCEP_REPORT)->srp.id);
}

TEST_F(node, or_thousands_at_once)
{
	static const char *requests[3001];

	for (int i = 0; i < 3000; i++)
		requests[i] = initiate6(i + 1, hex("p%d", i), ero(srv6("fc00:2::e")),
					association(i + 1, 1, ""));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, hex_join(requests));
	for (uint32_t i = 1; i <= 3000; i++)
		ASSERT_EQ(i, peer_item(&self->pce, PCEP_REPORT)->srp.id);
	peer_hang_up(&self->pce);
	peer_accept(&self->pce);
	EXPECT_EQ(3000, peer_handshake(&self->pce, FULL_OPEN));
}

TEST_F(node, a_pce_that_does_not_read_is_not_read)
{
	const char *update = update6(2, 1, ero(srv6("fc00:2::e")));
	uint8_t bytes[256];
	const size_t len = hex_to_bytes(update, bytes);
	struct pcep_session *s;
	int stalled = 0;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(1, peer_report(&self->pce, initiate6(1, "p", ero("")))->lsp.plsp_id);
	s = &pce_find(agent.pcc, "a")->session;
	for (size_t at = 0, turns = 0; stalled < 50 && turns < 5000000; turns++) {
		const ssize_t sent = send(self->pce.fd, bytes + at, len - at, 0);

		at = (at + MAX(sent, 0)) % len;
		stalled = sent < 0 ? stalled + 1 : 0;
		if (sent < 0)
			agent_turn();
	}
	EXPECT_EQ(50, stalled);
	EXPECT_EQ(PCEP_UP, s->state);
	EXPECT_LT(evbuffer_get_length(bufferevent_get_output(s->bev)), 300000);
	EXPECT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
}

TEST_F(node, a_change_of_capability_restarts_the_session_unless_told_not_to)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(peer_up(&self->other, "b", "auto-reset off", FULL_OPEN));
	ASSERT_TRUE(command("node set source fc00:1::1"));
	EXPECT_TRUE(peer_is_quiet(&self->pce));
	ASSERT_TRUE(command("node set msd 4"));
	EXPECT_TRUE(peer_expect(&self->pce, close_message(1)));
	EXPECT_TRUE(strstr(peer_accept(&self->pce), "2c04"));
	EXPECT_TRUE(peer_is_quiet(&self->other));
	ASSERT_TRUE(command("pce reset b"));
	EXPECT_TRUE(peer_expect(&self->other, close_message(1)));
}

TEST_HARNESS_MAIN

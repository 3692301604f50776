// SPDX-License-Identifier: GPL-2.0
/* Allocation (draft-ietf-pce-sr-path-segment-03 section 5.1) and pairs (RFC 9059), as an egress. */
#include "lib/fixture.h"

#include "lib/log.h"
#include "policy/allocate.h"
#include "policy/local.h"

#define PAIRS_OPEN open_message(30, 120, stateful(0x80d), BOTH_PLANES, tlv(35, "0008"))
#define ROUTE ero(srv6("fc00:2::e"), srv6("fc00:3::d"))
#define psid_label(value) tlv(65520, "00000000", hex("%05x000", value))
#define tail6(id, text, psid, ...) \
	message(12, srp(0, id, 3), lsp(0, 0x9, name(text), psid), END_POINTS6, __VA_ARGS__)
#define tail4(id, text, psid) \
	message(12, srp(0, id, 1), lsp(0, 0x9, name(text), psid), END_POINTS4, ero(label(16003)))
#define head6(id, text, to, ...)                            \
	message(12, srp(0, id, 3), lsp(0, 0x9, name(text)), \
		object(4, 0x20, ip("fc00:3::1"), ip(to)), ero(srv6("fc00:1::d")), __VA_ARGS__)
#define removal(id, plsp_id) message(12, srp(1, id, 3), lsp(plsp_id, 0x1, ""))
#define pair_with(flags, id, ...) \
	object(40, 0x10, hex("0000%04x 0008 %04x", flags, id), ip("192.0.2.9"), __VA_ARGS__)
#define pair(id, flags) pair_with(0, id, tlv(54, hex("%08x", flags)))

static bool be_egress(struct fake_pce *pce)
{
	return command("node set source fc00:3::1 router-id 192.0.2.3 locator fc00:3:a::/48 srlb 15000-15001") &&
	       peer_up(pce, "a", "", PAIRS_OPEN);
}

static const char *answer(struct fake_pce *pce, const char *request)
{
	return hex("%s", sid_str(&peer_report(pce, request)->lsp.psid.sid));
}

static const struct local_sid *held(const char *value)
{
	struct sid sid;

	return sid_parse(value, &sid) ? local_sid_find(&agent.model, &sid) : NULL;
}

TEST_F(node, any_value_is_allocated_and_reported_octet_for_octet)
{
	const char *ids = tlv(19, ip("fc00:1::1"), "0001 0001", ip("fc00:1::1"), ip("fc00:3::1"));

	ASSERT_TRUE(be_egress(&self->pce));
	EXPECT_TRUE(peer_ask(
		&self->pce, tail6(1, "t", psid6("::"), ROUTE),
		message(10, srp(0, 1, 3),
			lsp(1, 0x99, ids, name("t"), tlv(65520, "01010000", ip("fc00:3:a::b000"))),
			ROUTE)));
	EXPECT_EQ(ACTION_PSID, held("fc00:3:a::b000")->spec.action);
	EXPECT_FALSE(path_named("t")->policy->active);
	EXPECT_FALSE(command("psid del fc00:3:a::b000"));
	peer_report(&self->pce, removal(2, 1));
	EXPECT_FALSE(agent.model.sids);
}

TEST_F(node, a_given_value_may_be_local_or_global)
{
	ASSERT_TRUE(be_egress(&self->pce));
	EXPECT_TRUE(
		peer_report(&self->pce, tail6(1, "a", psid6("fc00:3:a::7"), ""))->lsp.psid.local);
	EXPECT_FALSE(peer_report(&self->pce, tail6(2, "b", psid6("::5:1"), ROUTE))->lsp.psid.local);
	EXPECT_STREQ("900", answer(&self->pce, tail4(3, "c", psid_label(900))));
	EXPECT_TRUE(held("fc00:3:a::7") && held("::5:1") && held("900"));
}

TEST_F(node, an_update_changes_keeps_or_withdraws_the_value)
{
	ASSERT_TRUE(be_egress(&self->pce));
	ASSERT_TRUE(command("psid add fc00:3::100"));
	answer(&self->pce, tail6(1, "t", psid6("::"), ROUTE));
	EXPECT_STREQ(
		"fc00:3:a::b000",
		answer(&self->pce, message(11, srp(0, 2, 3), lsp(1, 0x9, psid6("::")), ROUTE)));
	EXPECT_TRUE(peer_ask(&self->pce,
			     message(11, srp(0, 3, 3), lsp(1, 0x9, psid6("fc00:3::100")), ROUTE),
			     refusal(3, 252, 2)));
	EXPECT_TRUE(held("fc00:3:a::b000"));
	EXPECT_STREQ("fc00:3::5", answer(&self->pce, message(11, srp(0, 4, 3),
							     lsp(1, 0x9, psid6("fc00:3::5")))));
	EXPECT_FALSE(held("fc00:3:a::b000"));
	/* The PCE rolls back, although the value rests. */
	EXPECT_STREQ("fc00:3:a::b000",
		     answer(&self->pce, message(11, srp(0, 5, 3),
						lsp(1, 0x9, psid6("fc00:3:a::b000")), ROUTE)));
	EXPECT_FALSE(peer_report(&self->pce, update6(6, 1, ROUTE))->lsp.psid.sid.kind);
	EXPECT_EQ(1, HASH_COUNT(agent.model.sids));
}

TEST_F(node, a_clash_and_a_bad_value_get_their_errors)
{
	ASSERT_TRUE(be_egress(&self->pce));
	ASSERT_TRUE(command("sid add fc00:3::d action End.DT6"));
	answer(&self->pce, tail6(1, "a", psid6("fc00:3::5"), ROUTE));
	EXPECT_TRUE(
		peer_ask(&self->pce, tail6(2, "b", psid6("fc00:3::5"), ROUTE), refusal(2, 252, 2)));
	EXPECT_TRUE(
		peer_ask(&self->pce, tail6(3, "b", psid6("fc00:3::d"), ROUTE), refusal(3, 252, 2)));
	EXPECT_TRUE(
		peer_ask(&self->pce, tail6(4, "b", psid6("ff02::1"), ROUTE), refusal(4, 252, 1)));
	EXPECT_TRUE(
		peer_ask(&self->pce, tail6(5, "b", psid_label(100), ROUTE), refusal(5, 252, 1)));
	EXPECT_TRUE(peer_ask(&self->pce, tail4(6, "b", psid_label(3)), refusal(6, 252, 1)));
	EXPECT_EQ(1, HASH_COUNT(agent.model.paths));
}

TEST_F(node, a_released_value_rests_even_if_the_pool_is_empty)
{
	ASSERT_TRUE(be_egress(&self->pce));
	EXPECT_STREQ("15001", answer(&self->pce, tail4(1, "a", psid_label(0))));
	EXPECT_STREQ("15000", answer(&self->pce, tail4(2, "b", psid_label(0))));
	EXPECT_TRUE(peer_ask(&self->pce, tail4(3, "c", psid_label(0)), refusal(3, 252, 2)));
	peer_report(&self->pce, removal(4, 1));
	EXPECT_TRUE(peer_ask(&self->pce, tail4(5, "c", psid_label(0)), refusal(5, 252, 2)));
	sid_expire_hold_downs(&agent.model, monotonic_ms() + HOLD_DOWN_SECONDS * 1000ULL);
	EXPECT_STREQ("15001", answer(&self->pce, tail4(6, "c", psid_label(0))));
}

TEST_F(node, a_head_end_asks_its_delegate_with_the_p_flag)
{
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(
		command("policy add color 1 endpoint fc00:3::1 name h segs fc00:3::d psid auto"));
	do
		report = peer_item(&self->pce, PCEP_REPORT);
	while (report->lsp.present && !(report->lsp.flags & PCEP_LSP_DELEGATE));
	EXPECT_EQ(0x809, report->lsp.flags);
	EXPECT_TRUE(sid_is_zero(&report->lsp.psid.sid));
	EXPECT_STREQ("fc00:3::5",
		     answer(&self->pce,
			    message(11, srp(0, 1, 3), lsp(1, 0x809, psid6("fc00:3::5")), ero(""))));
	EXPECT_STREQ("fc00:3::d", sids_of("h"));
}

TEST_F(node, an_association_binds_the_path_segment_to_the_way_back)
{
	ASSERT_TRUE(be_egress(&self->pce));
	peer_send(&self->pce, tail6(1, "t", psid6("fc00:3::5"), ROUTE, pair(7, 3)));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), pair(7, 3)));
	EXPECT_FALSE(held("fc00:3::5")->psid.reverse);
	peer_report(&self->pce, head6(2, "h", "fc00:1::1", pair(7, 2)));
	EXPECT_EQ(path_named("h")->policy, held("fc00:3::5")->psid.reverse);

	answer(&self->pce, message(11, srp(0, 3, 3), lsp(1, 0x9, psid6("fc00:3::6")), ROUTE));
	EXPECT_EQ(path_named("h")->policy, held("fc00:3::6")->psid.reverse);
	EXPECT_FALSE(
		peer_report(&self->pce, update6(4, 2, pair_with(1, 7, ""), ero(srv6("fc00:1::d"))))
			->pair.id);
	EXPECT_FALSE(held("fc00:3::6")->psid.reverse);
}

TEST_F(node, paths_that_make_no_pair_get_the_errors_of_rfc_9059)
{
	ASSERT_TRUE(be_egress(&self->pce));
	ASSERT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
	peer_report(&self->pce, tail6(1, "t", "", ROUTE, pair(7, 1)));
	peer_item(&self->other, PCEP_REPORT);
	EXPECT_TRUE(
		peer_ask(&self->pce, head6(2, "h", "fc00:1::1", pair(7, 1)), refusal(2, 26, 17)));
	EXPECT_TRUE(
		peer_ask(&self->pce, head6(3, "h", "fc00:1::1", pair(7, 2)), refusal(3, 26, 18)));
	EXPECT_TRUE(
		peer_ask(&self->pce, head6(4, "h", "fc00:9::1", pair(7, 0)), refusal(4, 26, 19)));
	EXPECT_TRUE(peer_ask(&self->pce, head6(5, "h", "fc00:1::1", pair(7, 0), pair(8, 0)),
			     refusal(5, 26, 14)));
	EXPECT_TRUE(
		peer_ask(&self->other, head6(6, "h", "fc00:1::1", pair(7, 0)), refusal(6, 26, 1)));
	EXPECT_EQ(
		7,
		peer_report(&self->pce, head6(7, "h", "fc00:1::1", pair_with(0, 7, "")))->pair.id);
}

TEST_F(node, a_path_segment_has_at_most_one_secondary)
{
	ASSERT_TRUE(command("psid add fc00:3::2 protects fc00:3::1"));
	EXPECT_FALSE(command("psid add fc00:3::3 protects fc00:3::1"));
	EXPECT_FALSE(command("psid add fc00:3::3 protects fc00:3::2"));
	EXPECT_FALSE(command("psid add fc00:3::1 protects fc00:3::4"));
	EXPECT_FALSE(command("psid add 100 protects fc00:3::4"));
	EXPECT_TRUE(command("psid replace fc00:3::2"));
	EXPECT_TRUE(command("psid add fc00:3::3 protects fc00:3::1"));
	EXPECT_EQ(2, HASH_COUNT(agent.model.sids));
}

#define PATH "policy add color 9 endpoint fc00:3::1 "

static bool is_refused(const char *line, const char *why)
{
	return !command("%s", line) && strstr(command_error.msg, why);
}

/* draft-ietf-spring-srv6-path-segment-03 sections 3.1.1 and 6 */
TEST_F(node, a_known_path_segment_is_no_segment_and_a_sid_no_path_segment)
{
	ASSERT_TRUE(command("node set locator fc00:1::/48") && command("psid add fc00:1::100"));
	ASSERT_TRUE(command("srdb add node fc00:3::1 sid fc00:3::e decap fc00:3::d"));
	ASSERT_TRUE(command("srdb add node fc00:4::1 sid fc00:4::100 behavior 100"));
	ASSERT_TRUE(command(
		"policy add color 1 endpoint fc00:3::1 name other segs fc00:3::d psid fc00:3::100"));

	EXPECT_TRUE(is_refused(PATH "segs fc00:3::d psid fc00:3::101 segs fc00:3::101,fc00:3::d",
			       "also be a segment"));
	EXPECT_TRUE(is_refused(PATH "segs fc00:3::100,fc00:3::d", "also be a segment"));
	EXPECT_TRUE(is_refused(PATH "segs fc00:1::100,fc00:3::d", "also be a segment"));
	EXPECT_TRUE(is_refused(PATH "segs @fc00:4::1,fc00:3::d", "also be a segment"));
	EXPECT_TRUE(is_refused(PATH "segs fc00:3::d always-active fec ::/0 service fc00:3::100",
			       "also be a segment"));
	EXPECT_TRUE(is_refused(PATH "segs fc00:3::d psid fc00:3::e", "it is a SID"));
	EXPECT_TRUE(is_refused(PATH "segs fc00:3::d psid ff02::1", "cannot be a Path Segment"));
	EXPECT_TRUE(is_refused("psid add fc00:1::", "function is zero"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	EXPECT_TRUE(peer_ask(&self->pce, initiate6(1, "p", ero(srv6("fc00:3::100"))),
			     refusal(1, 252, 1)));
	ASSERT_TRUE(command("policy del name other"));
	EXPECT_TRUE(command(PATH "segs fc00:3::100,fc00:3::d psid fc00:5::"));

	/* The same in the other order. */
	EXPECT_TRUE(is_refused("psid add fc00:3::100", "also be a segment"));
	EXPECT_TRUE(
		is_refused("policy add color 1 endpoint fc00:3::1 segs fc00:3::d psid fc00:3::100",
			   "also be a segment"));
	EXPECT_TRUE(is_refused("sid add fc00:5:: action End", "also be a segment"));
	EXPECT_TRUE(is_refused("node set locator fc00:5::/48", "function would be zero"));
}

TEST_HARNESS_MAIN

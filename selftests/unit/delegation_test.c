// SPDX-License-Identifier: GPL-2.0
/* Several PCEs, lost PCEs, and the paths that the node originates. */
#include "lib/fixture.h"

#define VIA(n) ero(srv6("fc00:" #n "::e"))
#define LOCAL "policy add color 1 endpoint fc00:3::1 name mine segs fc00:2::e"
#define DYNAMIC "policy add color 1 endpoint fc00:3::1 name mine dynamic"

#define rp(id, pst) object(2, 0x12, hex("00000000%08x", id), tlv(28, hex("%08x", pst)))
#define bare_rp(id) object(2, 0x10, hex("00000000%08x", id))

static const char *controller(const char *name)
{
	const struct pce *pce = pcc_status(path_named(name)).delegate;

	return pce ? pce->config.name : "none";
}

static bool is_delegated(struct fake_pce *peer)
{
	return peer_item(peer, PCEP_REPORT)->lsp.flags & PCEP_LSP_DELEGATE;
}

/* It hangs up, and refuses to be called again. */
static void die(struct fake_pce *peer)
{
	close(peer->listener);
	peer_hang_up(peer);
}

TEST_F(node, every_pce_hears_and_one_controls)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
	peer_send(&self->pce, initiate6(1, "p", VIA(2)));
	EXPECT_TRUE(is_delegated(&self->pce));
	EXPECT_EQ(PCEP_LSP_CREATE | PCEP_LSP_ADMIN,
		  peer_item(&self->other, PCEP_REPORT)->lsp.flags);

	for (int flags = 0; flags < 2; flags++) {
		peer_send(&self->other, message(12, srp(flags, 1, 3), lsp(1, 0x1, "")));
		EXPECT_TRUE(strstr(peer_receive(&self->other), error_object(19, 1)));
	}
	peer_report(&self->pce, message(12, srp(1, 2, 3), lsp(1, 0x1, "")));
	EXPECT_TRUE(peer_item(&self->other, PCEP_REPORT)->lsp.flags & PCEP_LSP_REMOVE);
}

TEST_F(node, a_pce_that_returns_in_time_keeps_its_paths)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "p", VIA(2)));
	peer_hang_up(&self->pce);
	peer_accept(&self->pce);
	ASSERT_EQ(1, peer_handshake(&self->pce, FULL_OPEN));
	EXPECT_EQ(1, peer_report(&self->pce, update6(1, 1, VIA(4)))->srp.id);
	EXPECT_STREQ("fc00:4::e", sids_of("p"));
}

/* This PCE takes no updates, so it is offered nothing. */
TEST_F(node, an_orphan_can_be_adopted_and_otherwise_times_out)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "redelegation-timeout 0 state-timeout 2", FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "kept", VIA(2), association(1, 1, "")));
	peer_report(&self->pce, initiate6(2, "lost", VIA(2), association(2, 1, "")));
	ASSERT_TRUE(
		peer_up(&self->other, "b", "", open_message(30, 120, stateful(4), BOTH_PLANES)));
	die(&self->pce);
	ASSERT_TRUE(eventually(!strcmp(controller("kept"), "none")));
	peer_send(&self->other, message(12, srp(0, 1, 3), lsp(1, 0x1, "")));
	EXPECT_TRUE(is_delegated(&self->other));

	EXPECT_EQ(2, peer_item(&self->other, PCEP_REPORT)->lsp.plsp_id);
	EXPECT_STREQ("gone", sids_of("lost"));
	EXPECT_STREQ("b", controller("kept"));
}

TEST_F(node, an_orphan_is_offered_and_an_acknowledgement_keeps_its_segments)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "redelegation-timeout 0 state-timeout 0", FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "p", VIA(2)));
	ASSERT_TRUE(peer_up(&self->other, "b", "profile pola", FULL_OPEN));
	die(&self->pce);
	ASSERT_TRUE(is_delegated(&self->other));
	EXPECT_EQ(PCEP_OPER_ACTIVE, peer_report(&self->other, update6(1, 1, ero("")))->lsp.oper);
	peer_report(&self->other, update6(2, 1, VIA(4)));
	ASSERT_TRUE(command("pce del a"));
	EXPECT_STREQ("fc00:4::e", sids_of("p"));
	EXPECT_EQ(1, pce_find(agent.pcc, "b")->initiated);
}

/* RFC 8281 section 5.3 */
TEST_F(node, an_orphans_name_may_be_used_again_and_a_bad_request_leaves_it)
{
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "same", VIA(2), association(1, 1, "")));
	peer_report(&self->pce, initiate6(2, "moved", VIA(2), association(2, 1, "")));
	ASSERT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
	EXPECT_TRUE(peer_ask(&self->other, initiate6(1, "same", VIA(4)), refusal(1, 23, 1)));
	die(&self->pce);
	ASSERT_TRUE(eventually(pcc_status(path_named("same")).lost));

	ASSERT_TRUE(command("node set msd 1"));
	peer_accept(&self->other);
	ASSERT_EQ(2, peer_handshake(&self->other, FULL_OPEN));
	EXPECT_TRUE(peer_ask(&self->other,
			     initiate6(2, "moved", ero(srv6("fc00:4::e"), srv6("fc00:3::d"))),
			     refusal(2, 10, 40)));
	EXPECT_STREQ("fc00:2::e", sids_of("moved"));
	for (uint32_t i = 1; i <= 2; i++) {
		const char *name = i == 1 ? "same" : "moved";

		report = peer_report(&self->other,
				     initiate6(i, name, VIA(4), association(i * i, 2, "")));
		EXPECT_TRUE(report->lsp.plsp_id == i && report->lsp.flags & PCEP_LSP_REMOVE);
		EXPECT_EQ(1, report->association.id.discriminator);
		report = peer_item(&self->other, PCEP_REPORT);
		EXPECT_TRUE(report->srp.id == i && report->lsp.flags & PCEP_LSP_DELEGATE);
		EXPECT_STREQ("fc00:4::e", sids_of(name));
	}
	EXPECT_TRUE(HASH_COUNT(agent.model.policies) == 2 && !pce_find(agent.pcc, "a")->initiated);
}

TEST_F(node, a_delegation_is_not_shown_until_a_pce_can_be_told)
{
	ASSERT_TRUE(command(DYNAMIC " delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "profile pola precedence 1", FULL_OPEN));
	EXPECT_TRUE(peer_is_quiet(&self->pce));
	EXPECT_STREQ("none", controller("mine"));
	EXPECT_TRUE(strstr(path_reason(path_named("mine")), "no PCE"));
}

TEST_F(node, with_an_infinite_state_timeout_an_orphan_waits_for_its_creator)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "redelegation-timeout 0 state-timeout infinite",
			    FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "p", VIA(2)));
	peer_hang_up(&self->pce);
	ASSERT_TRUE(eventually(!strcmp(controller("p"), "none")));
	peer_accept(&self->pce);
	ASSERT_EQ(1, peer_handshake(&self->pce, FULL_OPEN));
	EXPECT_STREQ("a", controller("p"));
	ASSERT_TRUE(command("pce del a"));
	EXPECT_STREQ("gone", sids_of("p"));
}

TEST_F(node, a_local_path_follows_precedence_and_can_be_revoked)
{
	ASSERT_TRUE(command(LOCAL));
	ASSERT_TRUE(peer_up(&self->pce, "worse", "precedence 20", FULL_OPEN));
	EXPECT_TRUE(peer_is_quiet(&self->pce));
	ASSERT_TRUE(command("policy set name mine delegate on"));
	ASSERT_TRUE(eventually(!strcmp(controller("mine"), "worse")));
	EXPECT_TRUE(is_delegated(&self->pce));

	ASSERT_TRUE(peer_up(&self->other, "better", "precedence 10", FULL_OPEN));
	EXPECT_TRUE(is_delegated(&self->other));
	EXPECT_FALSE(is_delegated(&self->pce));
	peer_report(&self->other, update6(1, 1, ero("")));
	EXPECT_STREQ("fc00:2::e", sids_of("mine"));
	peer_report(&self->other, update6(2, 1, VIA(4)));
	EXPECT_STREQ("fc00:4::e", sids_of("mine"));

	ASSERT_TRUE(command("policy set name mine delegate off"));
	EXPECT_FALSE(is_delegated(&self->other));
	EXPECT_STREQ("fc00:2::e", sids_of("mine"));
}

TEST_F(node, a_returned_delegation_goes_to_the_next_and_at_last_reverts)
{
	ASSERT_TRUE(command(LOCAL " delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "precedence 1", FULL_OPEN));
	ASSERT_TRUE(is_delegated(&self->pce));
	ASSERT_TRUE(
		peer_up(&self->other, "b", "redelegation-timeout 0 state-timeout 1", FULL_OPEN));
	peer_send(&self->pce, message(11, srp(0, 1, 3), lsp(1, 0x8, ""), ero("")));
	EXPECT_FALSE(is_delegated(&self->pce));
	EXPECT_TRUE(is_delegated(&self->other));
	peer_report(&self->other, update6(1, 1, VIA(4)));
	die(&self->other);
	ASSERT_TRUE(eventually(!strcmp(controller("mine"), "none")));
	EXPECT_STREQ("fc00:4::e", sids_of("mine"));
	EXPECT_TRUE(eventually(!strcmp(sids_of("mine"), "fc00:2::e")));
}

TEST_F(node, a_lost_pces_local_paths_are_redelegated_unchanged)
{
	ASSERT_TRUE(command(LOCAL " delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "precedence 1 redelegation-timeout 1", FULL_OPEN));
	ASSERT_TRUE(is_delegated(&self->pce));
	peer_report(&self->pce, update6(1, 1, VIA(4)));
	ASSERT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
	die(&self->pce);
	EXPECT_TRUE(is_delegated(&self->other));
	EXPECT_STREQ("fc00:4::e", sids_of("mine"));
}

TEST_F(node, a_renamed_path_is_a_new_lsp)
{
	const struct pcep_item *report;

	ASSERT_TRUE(command(LOCAL));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(command("policy replace color 1 endpoint fc00:3::1 name other segs fc00:2::e"));
	report = peer_item(&self->pce, PCEP_REPORT);
	EXPECT_TRUE(report->lsp.plsp_id == 1 && report->lsp.flags & PCEP_LSP_REMOVE);
	EXPECT_EQ(2, peer_item(&self->pce, PCEP_REPORT)->lsp.plsp_id);
	EXPECT_STREQ("gone", sids_of("mine"));
}

/* RFC 8232 section 6 */
TEST_F(node, a_pce_can_ask_for_the_state_again)
{
	const struct pcep_item *report;

	ASSERT_TRUE(command(LOCAL));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	report = peer_report(&self->pce, message(11, srp(0, 5, 3), lsp(0, 0x2, ""), ero("")));
	EXPECT_TRUE(report->srp.id == 5 && report->lsp.flags & PCEP_LSP_SYNC);
	report = peer_item(&self->pce, PCEP_REPORT);
	EXPECT_TRUE(report->srp.id == 5 && !report->lsp.plsp_id && !report->lsp.flags);
	report = peer_report(&self->pce, message(11, srp(0, 6, 3), lsp(1, 0x2, "")));
	EXPECT_TRUE(report->srp.id == 6 && report->lsp.flags == PCEP_LSP_ADMIN);
	report = peer_report(&self->pce, message(11, srp(0, 7, 3), lsp(9, 0x2, "")));
	EXPECT_TRUE(report->srp.id == 7 && report->lsp.flags == PCEP_LSP_REMOVE);

	ASSERT_TRUE(
		peer_up(&self->other, "b", "", open_message(30, 120, stateful(5), BOTH_PLANES)));
	EXPECT_TRUE(peer_ask(&self->other, message(11, srp(0, 1, 3), lsp(0, 0x2, ""), ero("")),
			     refusal(1, 20, 4)));
}

TEST_F(node, a_request_carries_every_constraint)
{
	ASSERT_TRUE(command("node set router-id 192.0.2.1 msd 6"));
	ASSERT_TRUE(
		command("policy add color 0 endpoint 192.0.2.3 name mine dynamic bandwidth 100M "
			"metric te max-delay 5000 sid-depth 8 exclude-any 0x4 include-all 3"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	EXPECT_TRUE(peer_expect(&self->pce,
				message(3, rp(1, 1), object(4, 0x12, "c0000201 c0000203"),
					lsp(1, 0x8, name("mine")),
					object(9, 0x12, "00000004 00000000 00000003 07070000"),
					object(5, 0x12, "4b3ebc20"),
					object(6, 0x12, "00000002 00000000"),
					object(6, 0x12, "0000010c 459c4000"),
					object(6, 0x12, "0000010b 40c00000"))));
	EXPECT_EQ(PCEP_OPER_ACTIVE, peer_report(&self->pce, message(4, rp(1, 1), ero(label(16003)),
								    ero(label(16004))))
					    ->lsp.oper);
	EXPECT_STREQ("16003", sids_of("mine"));
	EXPECT_TRUE(peer_ask(&self->pce, message(4, rp(1, 1), ero(label(16009))),
			     message(6, bare_rp(1), error_object(8, 0))));
}

static uint32_t next_request(struct fake_pce *peer)
{
	const char *text;

	do
		text = peer_receive(peer);
	while (!strncmp(text, "200a", 4));
	return strncmp(text, "2003", 4) != 0 ? 0 : strtoul(hex("%.8s", text + 24), NULL, 16);
}

static bool waits_because(const char *why)
{
	return eventually(strstr(path_reason(path_named("mine")) ?: "", why));
}

TEST_F(node, a_request_that_brings_no_path_says_why_and_is_repeated)
{
	ASSERT_TRUE(command(DYNAMIC " sid-depth 1"));
	EXPECT_TRUE(waits_because("no PCE"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "request-timeout 1", FULL_OPEN));
	ASSERT_EQ(1, next_request(&self->pce));
	peer_send(&self->pce, message(4, rp(1, 3), object(3, 0x10, "00000000")));
	EXPECT_TRUE(waits_because("found no path"));

	ASSERT_EQ(2, next_request(&self->pce));
	EXPECT_TRUE(peer_expect(&self->pce, message(5, bare_rp(2), object(12, 0x10, "00000101"))));
	EXPECT_TRUE(waits_because("did not answer"));

	ASSERT_EQ(3, next_request(&self->pce));
	peer_send(&self->pce, message(5, bare_rp(3), object(12, 0x10, "00000102")));
	EXPECT_TRUE(waits_because("cancelled"));

	ASSERT_EQ(4, next_request(&self->pce));
	peer_send(&self->pce, message(6, bare_rp(4), error_object(5, 1)));
	EXPECT_TRUE(waits_because("refused the request"));

	ASSERT_EQ(5, next_request(&self->pce));
	EXPECT_TRUE(peer_ask(&self->pce,
			     message(4, rp(5, 3), ero(srv6("fc00:2::e"), srv6("fc00:3::d"))),
			     message(6, bare_rp(5), error_object(10, 40))));
}

TEST_F(node, an_edit_cancels_the_request_and_keeps_the_segments)
{
	ASSERT_TRUE(command(DYNAMIC " delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(1, next_request(&self->pce));
	EXPECT_STREQ("none", controller("mine"));
	peer_send(&self->pce, message(4, rp(1, 3), VIA(2)));
	ASSERT_TRUE(eventually(!strcmp(controller("mine"), "a")));

	/* RFC 8231 section 5.8.3: the delegation is revoked before the new request. */
	ASSERT_TRUE(is_delegated(&self->pce));
	EXPECT_EQ(PCEP_OPER_ACTIVE, peer_report(&self->pce, update6(1, 1, ero("")))->lsp.oper);
	ASSERT_TRUE(
		command("policy replace color 1 endpoint fc00:3::1 dynamic delegate metric te"));
	EXPECT_FALSE(is_delegated(&self->pce));
	ASSERT_EQ(2, next_request(&self->pce));
	EXPECT_STREQ("fc00:2::e", sids_of("mine"));
	ASSERT_TRUE(command("policy del name mine"));
	EXPECT_TRUE(peer_item(&self->pce, PCEP_REPORT)->lsp.flags & PCEP_LSP_REMOVE);
	EXPECT_TRUE(peer_expect(&self->pce, message(5, bare_rp(2), object(12, 0x10, "00000101"))));
}

#define FALLBACK "policy add color 1 endpoint fc00:3::1 name fallback preference 50 segs fc00:4::e"
#define NO_PATH object(3, 0x10, "00000000")

/* RFC 9256 section 5.2 */
TEST_F(node, no_path_for_new_constraints_takes_the_old_segments_away)
{
	ASSERT_TRUE(command(DYNAMIC) && command(FALLBACK));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(1, next_request(&self->pce));
	peer_send(&self->pce, message(4, rp(1, 3), VIA(2)));
	ASSERT_TRUE(eventually(path_named("mine")->state == PATH_ACTIVE));
	ASSERT_TRUE(command("policy replace color 1 endpoint fc00:3::1 dynamic exclude-any 4"));
	ASSERT_EQ(2, next_request(&self->pce));
	EXPECT_TRUE(pcc_status(path_named("mine")).outdated);
	peer_send(&self->pce, message(4, rp(2, 3), NO_PATH));
	EXPECT_TRUE(waits_because("found no path"));
	EXPECT_EQ(PATH_ACTIVE, path_named("fallback")->state);
	/* The next request waits for its time-out. */
	agent_turn();
	EXPECT_EQ(2, pce_find(agent.pcc, "a")->session.sent[PCEP_REQUEST]);
}

TEST_F(node, a_lost_path_that_is_down_is_requested_before_it_is_offered)
{
	ASSERT_TRUE(command(DYNAMIC " delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a",
			    "precedence 1 redelegation-timeout 0 request-timeout 1", FULL_OPEN));
	ASSERT_EQ(1, next_request(&self->pce));
	peer_send(&self->pce, message(4, rp(1, 3), VIA(2)));
	ASSERT_TRUE(eventually(!strcmp(controller("mine"), "a")));
	peer_send(&self->pce, cat(update6(1, 1, VIA(4)), update6(2, 1, ero(""))));
	ASSERT_TRUE(waits_because("found no path"));
	ASSERT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
	die(&self->pce);
	EXPECT_EQ(2, next_request(&self->other));
}

TEST_F(node, a_dynamic_orphan_that_nobody_takes_is_computed_again_in_time)
{
	ASSERT_TRUE(command(DYNAMIC " delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "request-timeout 1", FULL_OPEN));
	ASSERT_EQ(1, next_request(&self->pce));
	peer_send(&self->pce, message(4, rp(1, 3), VIA(2)));
	ASSERT_TRUE(eventually(!strcmp(controller("mine"), "a")));
	peer_send(&self->pce,
		  cat(update6(1, 1, VIA(4)), message(11, srp(0, 2, 3), lsp(1, 0x8, ""), ero(""))));
	ASSERT_EQ(2, next_request(&self->pce));
	EXPECT_STREQ("fc00:4::e", sids_of("mine"));
	peer_send(&self->pce, message(4, rp(2, 3), VIA(2)));
	EXPECT_TRUE(eventually(!pcc_status(path_named("mine")).orphan));
}

TEST_F(node, the_next_pce_is_asked_and_late_replies_do_no_harm)
{
	const uint32_t paths = 6;

	ASSERT_TRUE(peer_up(&self->pce, "a", "precedence 1 request-timeout 1", FULL_OPEN));
	ASSERT_TRUE(peer_up(&self->other, "b", "", FULL_OPEN));
	for (uint32_t i = 1; i <= paths; i++) {
		ASSERT_TRUE(
			command("policy add color %u endpoint fc00:3::1 name p%u dynamic", i, i));
	}
	for (uint32_t i = 1; i <= paths; i++) {
		ASSERT_EQ(paths + i, next_request(&self->other));
	}
	peer_send(&self->other, message(4, rp(paths + 1, 3), VIA(4)));
	for (uint32_t i = 1; i <= paths; i++)
		peer_send(&self->pce, message(4, rp(i, 3), VIA(2)));
	ASSERT_TRUE(eventually(pce_find(agent.pcc, "a")->session.received[PCEP_REPLY] == paths));
	EXPECT_STREQ("up", pce_state(pce_find(agent.pcc, "a")));
	EXPECT_TRUE(eventually(!strcmp("fc00:4::e", sids_of("p1"))));
	EXPECT_STREQ("empty", sids_of("p2"));
}

TEST_F(node, a_reply_of_another_setup_type_ends_the_session)
{
	ASSERT_TRUE(command(DYNAMIC));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(1, next_request(&self->pce));
	EXPECT_TRUE(peer_ask(&self->pce, message(4, rp(1, 1), ero(label(16003))),
			     message(6, bare_rp(1), error_object(21, 2))));
	EXPECT_TRUE(peer_expect(&self->pce, close_message(1)));
}

TEST_F(node, a_new_state_timeout_applies_to_paths_that_are_waiting)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "redelegation-timeout 0 state-timeout infinite",
			    FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "p", VIA(2)));
	die(&self->pce);
	ASSERT_TRUE(eventually(!strcmp(controller("p"), "none")));
	ASSERT_TRUE(command("pce set a state-timeout 0"));
	EXPECT_TRUE(eventually(!path_named("p")));
}

/* RFC 9862 section 5.3 */
TEST_F(node, a_pce_that_takes_no_requests_is_delegated_the_empty_path)
{
	ASSERT_TRUE(command(DYNAMIC " delegate metric te"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "",
			    open_message(30, 120, stateful(5), BOTH_PLANES, tlv(35, "0006"),
					 tlv(71, "00000000"))));
	EXPECT_EQ(METRIC_TE, peer_item(&self->pce, PCEP_REPORT)->constraints.metrics[0].type);
	EXPECT_EQ(PCEP_OPER_ACTIVE, peer_report(&self->pce, update6(1, 1, VIA(4)))->lsp.oper);
}

TEST_HARNESS_MAIN

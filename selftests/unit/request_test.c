// SPDX-License-Identifier: GPL-2.0
/* PCInitiate and PCUpd for SRv6: the answers, and every error of RFC 8231, 8281, 9603 and 9862. */
#include "policy/delivery.h"

#include "lib/fixture.h"

#define TWO_SIDS ero(srv6("fc00:2::e"), srv6("fc00:3::d"))
#define SID ip("fc00:2::e")
#define LINK cat(ip("fd00:12::1"), ip("fd00:12::2"))

struct bad {
	const char *what;
	int type, value;
};

TEST_F(node, creation_is_reported_octet_for_octet)
{
	const char *hops = cat(srv6("fc00:2::e"), srv6("fc00:3::d"));
	const char *policy = association(10, 7, tlv(59, "000000c8"));
	const char *ids = tlv(19, ip("fc00:1::1"), "0001 0001", ip("fc00:1::1"), ip("fc00:3::1"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	EXPECT_TRUE(peer_ask(
		&self->pce,
		message(12, srp(0, 5, 3), lsp(0, 0x9, name("gold"), psid6("fc00:3::100")),
			END_POINTS6, ero(hops), policy),
		message(10, srp(0, 5, 3), lsp(1, 0xa9, ids, name("gold"), psid6("fc00:3::100")),
			policy, ero(hops), object(8, 0x10, hops))));
	EXPECT_TRUE(peer_ask(&self->pce, message(12, srp(1, 6, 3), lsp(1, 0x1, "")),
			     message(10, srp(1, 6, 3),
				     lsp(1, 0x8d, ids, name("gold"), psid6("fc00:3::100")), policy,
				     ero(hops))));
	EXPECT_STREQ("gone", sids_of("gold"));
}

TEST_F(node, colour_and_preference_come_from_any_of_their_places)
{
	const char *cisco = object(34, 0x10, "00000009", tlv(1, "0000000c"), tlv(3, "00000037"));
	const char *juniper =
		object(40, 0x10, "00000000 ffe1 0000", ip("192.0.2.1"),
		       tlv(65507, "0000000d", ip("192.0.2.3")), tlv(65509, "00000021"));
	const struct {
		const char *lsp_tlv, *objects;
		uint32_t color, preference;
	} cases[] = {
		{ "", "", 0, 100 },
		{ "", association(10, 1, ""), 10, 100 },
		{ tlv(67, "0000000b"), "", 11, 100 },
		{ "", cisco, 12, 55 },
		{ "", juniper, 13, 33 },
		{ "", cat(object(36, 0x10, "0000000e"), object(37, 0x10, "00000042")), 14, 66 },
		{ tlv(67, "0000000b"), cat(association(15, 1, tlv(59, "00000007")), cisco), 15, 7 },
	};

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	for (uint32_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *text = hex("p%u", i);

		ASSERT_EQ(i + 1,
			  peer_report(&self->pce, message(12, srp(0, i + 1, 3),
							  lsp(0, 0x9, name(text), cases[i].lsp_tlv),
							  END_POINTS6, TWO_SIDS, cases[i].objects))
				  ->srp.id);
		EXPECT_EQ(cases[i].color, path_named(text)->spec->key.color);
		EXPECT_EQ(cases[i].preference, path_named(text)->spec->preference);
	}
}

static const char *hops(int count)
{
	return count ? cat(hops(count - 1), srv6(hex("fc00:2::%x", count))) : "";
}

TEST_F(node, bad_srv6_routes_get_their_error_and_leave_the_old_path)
{
	const struct bad cases[] = {
		{ subobject(40, "0003 0000 ffff"), 10, 42 },
		{ subobject(40, "7000 0000 ffff", SID, SID), 10, 41 },
		{ subobject(40, "1000 0000 ffff", SID, "c0000201"), 10, 41 },
		{ subobject(40, "0000 0000 ffff", SID), 10, 11 },
		{ subobject(40, "2002 0000 ffff", SID), 10, 11 },
		{ subobject(40, "2002 0000 ffff", SID, SID), 10, 11 },
		{ subobject(40, "2000 0000 ffff", SID), 10, 11 },
		{ subobject(40, "4000 0000 ffff", SID, SID), 10, 11 },
		{ subobject(40, "6000 0000 ffff", SID, LINK), 10, 11 },
		{ subobject(40, "0006 0000 ffff", SID), 10, 11 },
		{ subobject(40, "2005 0000 ffff", SID, "20101000 00000000"), 10, 11 },
		{ "28180002 0000ffff", 10, 11 },
		{ "28000002", 10, 11 },
		{ subobject(40, "0006 0000 ffff", SID, "40400100 00000000"), 10, 37 },
		{ cat(srv6("fc00:2::e"), label(16003)), 10, 43 },
		{ cat(subobject(1, "c0000201 2000"), srv6("fc00:2::e")), 10, 43 },
		{ subobject(40, "2001 0000 ffff", SID), 10, 15 },
		{ hops(17), 10, 40 },
		{ hops(40), 10, 40 },
	};

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(1, peer_report(&self->pce, initiate6(1, "p", TWO_SIDS))->lsp.plsp_id);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *error = refusal(2, cases[i].type, cases[i].value);

		EXPECT_TRUE(peer_ask(&self->pce, update6(2, 1, ero(cases[i].what)), error))
		TH_LOG("case %zu", i);
		EXPECT_TRUE(peer_ask(&self->pce, initiate6(2, "q", ero(cases[i].what)), error));
	}
	EXPECT_STREQ("fc00:2::e,fc00:3::d", sids_of("p"));
	EXPECT_EQ(1, HASH_COUNT(agent.model.paths));
	EXPECT_EQ(16, peer_report(&self->pce, update6(3, 1, ero(hops(16))))->rro.lists[0].count);
}

TEST_F(node, every_valid_srv6_hop_is_reported_as_it_came)
{
	const char *all = cat(subobject(40, "2000 0000 0001", SID, ip("fc00:2::1")),
			      subobject(0x80 | 40, "4000 0000 0005", SID, LINK),
			      subobject(40, "6004 0000 0005", SID, ip("fe80::1"), "00000007",
					ip("fe80::2"), "00000008", "20101000 00000000"),
			      subobject(40, "2001 0000 ffff", ip("fc00:3::1")));

	ASSERT_TRUE(command("srdb add node fc00:3::1 sid fc00:3::d"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, initiate6(1, "p", ero(all)));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), ero(all)));
	EXPECT_STREQ("fc00:2::e,fc00:2::e,fc00:2::e,fc00:3::d", sids_of("p"));
}

TEST_F(node, a_sid_that_fails_verification_makes_the_path_down)
{
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	report = peer_report(&self->pce,
			     initiate6(1, "p", ero(subobject(40, "000a 0000 0014", SID))));
	EXPECT_EQ(PCEP_OPER_DOWN, report->lsp.oper);
	EXPECT_EQ(10, report->lsp.error.value);
	ASSERT_TRUE(command("srdb add node fc00:2::1 sid fc00:2::e"));
	report = peer_report(&self->pce, update6(2, 1, ero(subobject(40, "000a 0000 0014", SID))));
	EXPECT_EQ(PCEP_OPER_ACTIVE, report->lsp.oper);
}

TEST_F(node, bad_path_segments_are_refused)
{
	const struct {
		const char *tlv, *hop;
		int value;
	} cases[] = {
		{ psid6("fc00:3::100"), cat(srv6_with(2, "fc00:2::e"), srv6("fc00:3::d")), 1 },
		{ psid6("fc00:3::100"), srv6("fc00:3::100"), 1 },
		{ "", srv6_with(100, "fc00:3::100"), 1 },
		{ tlv(65520, "00000000 03e80000"), srv6("fc00:2::e"), 1 },
		{ tlv(65520, "07000000 03e80000"), srv6("fc00:2::e"), 1 },
		{ psid6("::"), srv6("fc00:2::e"), 2 },
	};

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_TRUE(peer_ask(&self->pce,
				     message(12, srp(0, 1, 3), lsp(0, 0x9, name("p"), cases[i].tlv),
					     END_POINTS6, ero(cases[i].hop)),
				     refusal(1, 252, cases[i].value)));
	EXPECT_EQ(2, peer_report(&self->pce,
				 initiate6(2, "p",
					   ero(cat(srv6_with(2, "fc00:2::e"), srv6("fc00:3::d")))))
			     ->srp.id);
}

TEST_F(node, code_points_can_be_changed_and_extensions_need_advertising)
{
	const char *plain = open_message(30, 120, stateful(5),
					 tlv(34, "00000001 03000000", tlv(27, "00000000")));
	const char *mine = tlv(65000, "01000000", ip("fc00:3::100"));
	const struct pcep_item *report;

	ASSERT_TRUE(command("codepoint set psid-tlv 65000"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(peer_up(&self->other, "b", "", plain));
	peer_send(&self->pce, message(12, srp(0, 1, 3), lsp(0, 0x9, name("p"), mine), END_POINTS6,
				      TWO_SIDS, association(10, 1, "")));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), mine));
	report = peer_item(&self->other, PCEP_REPORT);
	EXPECT_EQ(1, report->lsp.plsp_id);
	EXPECT_FALSE(report->lsp.psid.sid.kind || pcep_item_color(report).present);
}

TEST_F(node, incomplete_or_impossible_requests_get_their_error)
{
	const char *named = lsp(0, 0x9, name("q"));
	const char *head = "00000000 0006 0001", *source = ip("fc00:1::1");
	const char *id = tlv(57, "0a000000 00000000", source, "00000001");
	const char *policy = tlv(31, "0000000a", ip("fc00:3::1"));
	const struct bad cases[] = {
		{ message(12, srp(0, 9, 3), END_POINTS6, TWO_SIDS), 6, 8 },
		{ message(12, srp(0, 9, 3), named, END_POINTS6), 6, 9 },
		{ message(12, srp(0, 9, 3), named, TWO_SIDS), 6, 3 },
		{ message(12, srp(0, 9, 3), lsp(0, 0x9, ""), END_POINTS6, TWO_SIDS), 10, 8 },
		{ message(12, srp(0, 9, 3), lsp(0, 0x9, "0011 0040 41424344")), 10, 11 },
		{ message(12, srp(0, 9, 3), lsp(5, 0x9, name("q")), END_POINTS6, TWO_SIDS), 19, 8 },
		{ message(12, srp(0, 9, 1), named, END_POINTS6, TWO_SIDS), 19, 19 },
		{ initiate6(9, "p", TWO_SIDS), 23, 1 },
		{ initiate6(9, "q", ero(srv6("ff02::1"))), 24, 1 },
		{ initiate6(9, "q", TWO_SIDS, object(200, 0x12, "")), 3, 1 },
		{ initiate6(9, "q", TWO_SIDS, object(6, 0x72, "")), 3, 2 },
		{ message(12, srp(1, 9, 3), lsp(77, 0x1, "")), 19, 3 },
		{ message(12, srp(1, 9, 3), lsp(1, 0x1, "")), 19, 9 },
		{ message(11, srp(0, 9, 3), lsp(2, 0x9, "")), 6, 9 },
		{ update6(9, 77, TWO_SIDS), 19, 3 },
		{ initiate6(9, "q", TWO_SIDS, object(40, 0x20, "00000000 0001 0001", source)), 26,
		  1 },
		{ initiate6(9, "q", TWO_SIDS, association(10, 2, ""), association(11, 2, "")), 26,
		  7 },
		{ initiate6(9, "q", TWO_SIDS, association(0, 2, "")), 26, 20 },
		{ initiate6(9, "q", TWO_SIDS, object(40, 0x20, head, source, id)), 26, 20 },
		{ initiate6(9, "q", TWO_SIDS,
			    object(40, 0x20, "00000000 0006 0002", source, policy, id)),
		  26, 20 },
		{ initiate6(9, "q", TWO_SIDS, object(40, 0x20, head, source, policy)), 6, 21 },
		{ initiate6(9, "q", TWO_SIDS, association(10, 1, "")), 26, 21 },
		{ update6(9, 2, association(11, 1, ""), TWO_SIDS), 26, 20 },
		{ update6(9, 2, association(10, 2, ""), TWO_SIDS), 26, 21 },
	};

	ASSERT_TRUE(command("policy add color 1 endpoint fc00:3::1 segs fc00:2::e"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(2, peer_report(&self->pce, initiate6(1, "p", TWO_SIDS, association(10, 1, "")))
			     ->lsp.plsp_id);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_TRUE(peer_ask(&self->pce, cases[i].what,
				     refusal(9, cases[i].type, cases[i].value)))
		TH_LOG("case %zu", i);
	}
	EXPECT_TRUE(peer_ask(&self->pce, message(12, named, TWO_SIDS), error_message(6, 10)));
	EXPECT_TRUE(peer_ask(&self->pce, update6(9, 1, TWO_SIDS),
			     message(6, object(33, 0x10, "00000000 00000009"), error_object(19, 1),
				     lsp(1, 0, ""))));
	EXPECT_EQ(2, HASH_COUNT(agent.model.paths));
}

TEST_F(node, some_errors_end_the_session)
{
	const char *only_mpls = tlv(34, "00000001 01000000", tlv(26, "00000100"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", open_message(30, 120, stateful(5), only_mpls)));
	EXPECT_TRUE(peer_ask(&self->pce, initiate6(1, "p", TWO_SIDS), refusal(1, 19, 19)));
	EXPECT_TRUE(peer_ask(&self->pce,
			     message(12, srp(0, 2, 0), lsp(0, 0x9, name("p")), END_POINTS4,
				     ero(subobject(1, "c0000203 2000"))),
			     refusal(2, 21, 1)));
	EXPECT_TRUE(peer_expect(&self->pce, close_message(1)));

	peer_accept(&self->pce);
	ASSERT_TRUE(peer_ask(&self->pce, cat(open_message(30, 120, BOTH_PLANES), KEEPALIVE),
			     KEEPALIVE));
	EXPECT_TRUE(peer_ask(&self->pce, update6(3, 1, TWO_SIDS), refusal(3, 19, 2)));
	EXPECT_TRUE(peer_expect(&self->pce, close_message(1)));
}

TEST_F(node, the_strict_profile_enforces_rfc_9862)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "profile strict", FULL_OPEN));
	EXPECT_TRUE(peer_ask(&self->pce, initiate6(1, "p", TWO_SIDS), refusal(1, 6, 22)));
	ASSERT_TRUE(peer_up(&self->other, "b", "profile strict",
			    open_message(30, 120, stateful(5), BOTH_PLANES, tlv(35, "0006"))));
	EXPECT_TRUE(peer_ask(&self->other, initiate6(1, "p", TWO_SIDS, association(10, 1, "")),
			     refusal(1, 10, 44)));
	EXPECT_TRUE(peer_expect(&self->other, close_message(1)));
}

TEST_F(node, names_priority_and_drop_upon_invalid_are_kept_and_reported)
{
	const char *tlvs = cat(tlv(68, "05000000"), tlv(70, "00010000"));
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	report = peer_report(
		&self->pce,
		message(12, srp(0, 1, 3), lsp(0, 0x9, name("p"), tlvs), ero(""),
			association(10, 1, tlv(56, ascii("web")), tlv(58, ascii("east")),
				    tlv(56, ascii("ignored")))));
	EXPECT_STREQ("web", report->association.policy_name);
	EXPECT_STREQ("east", report->association.path_name);
	EXPECT_EQ(5, report->lsp.priority.value);
	EXPECT_EQ(PCEP_OPER_UP, report->lsp.oper);
	EXPECT_TRUE(report->lsp.dropping);
	report = peer_report(&self->pce, update6(2, 1, TWO_SIDS));
	EXPECT_TRUE(report->lsp.drop_upon_invalid.value && !report->lsp.dropping);
}

TEST_F(node, an_unacceptable_update_is_answered_with_a_report)
{
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_report(&self->pce, initiate6(1, "p", TWO_SIDS));
	report = peer_report(&self->pce, update6(2, 1, ero(srv6("::"))));
	EXPECT_EQ(2, report->srp.id);
	EXPECT_EQ(4, report->lsp.error.value);
	EXPECT_EQ(PCEP_OPER_ACTIVE, report->lsp.oper);
	EXPECT_STREQ("fc00:2::e,fc00:3::d", sids_of("p"));
}

TEST_F(node, one_bad_request_does_not_spoil_the_others_in_its_message)
{
	const char *first = cat(srp(0, 1, 3), lsp(0, 0x9, name("p")), END_POINTS6, TWO_SIDS);
	const char *bad = cat(srp(0, 2, 3), lsp(0, 0x9, name("q")), END_POINTS6, ero("28000002"));
	const char *last = cat(srp(0, 3, 3), lsp(0, 0x9, name("r")), END_POINTS6, ero(""));

	ASSERT_TRUE(peer_up(&self->pce, "a", "limit 2", FULL_OPEN));
	EXPECT_EQ(1, peer_report(&self->pce, message(12, first, bad, last))->srp.id);
	EXPECT_TRUE(peer_expect(&self->pce, refusal(2, 10, 11)));
	EXPECT_EQ(PCEP_OPER_DOWN, peer_item(&self->pce, PCEP_REPORT)->lsp.oper);
	EXPECT_TRUE(peer_ask(&self->pce, initiate6(4, "s", TWO_SIDS), refusal(4, 19, 6)));

	/* PLSP-ID 0 removes them all. */
	EXPECT_TRUE(peer_report(&self->pce, message(12, srp(1, 5, 3), lsp(0, 0, "")))->srp.remove);
	EXPECT_TRUE(peer_item(&self->pce, PCEP_REPORT)->lsp.flags & PCEP_LSP_REMOVE);
	EXPECT_EQ(0, HASH_COUNT(agent.model.paths));
}

TEST_F(node, weighted_lists_come_and_go_with_path_attributes)
{
	const char *heavy = object(45, 0x10, "00000000 00000001", tlv(61, "00000003"));
	const char *light = object(45, 0x10, "00000000 00000002");
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	report = peer_report(&self->pce, initiate6(1, "p", heavy, TWO_SIDS, light, ero(hops(3))));
	ASSERT_EQ(2, report->ero.count);
	EXPECT_EQ(3, report->ero.lists[0].weight);
	EXPECT_EQ(1, report->ero.lists[1].weight);
	EXPECT_TRUE(peer_ask(&self->pce, update6(2, 1, light, TWO_SIDS, light, TWO_SIDS),
			     refusal(2, 10, 38)));
}

TEST_F(node, a_name_may_hold_any_octets)
{
	const char *odd = tlv(17, "1b5b326a 00 22 5c ff c3a9");

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, message(12, srp(0, 1, 3), lsp(0, 0x9, odd), END_POINTS6, TWO_SIDS));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), odd));
	EXPECT_TRUE(path_named("\\x1b[2j\\x00\\x22\\x5c\\xff\xc3\xa9"));
}

static bool is_down_for(const char *name, const char *why)
{
	return strstr(path_reason(path_named(name)) ?: "", why);
}

TEST_F(node, a_list_that_cannot_deliver_is_down)
{
	const char *end = srv6_with(1, "fc00:2::e"), *dt6 = srv6_with(18, "fc00:3::d");
	const char *end_usd = srv6_with(28, "fc00:2::e");

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(command("steer add ::/0 color 0 endpoint fc00:3::1"));
	EXPECT_EQ(PCEP_OPER_DOWN, peer_report(&self->pce, initiate6(1, "p", ero(end)))->lsp.oper);
	EXPECT_TRUE(is_down_for("p", "does not decapsulate"));
	peer_report(&self->pce, update6(2, 1, ero(dt6, srv6("fc00:4::d"))));
	EXPECT_TRUE(is_down_for("p", "further to go"));
	EXPECT_EQ(PCEP_OPER_ACTIVE, peer_report(&self->pce, update6(3, 1, ero(end_usd)))->lsp.oper);

	EXPECT_EQ(PCEP_OPER_ACTIVE,
		  peer_report(&self->pce, update6(4, 1, ero(end, dt6)))->lsp.oper);
	EXPECT_FALSE(delivery_warning(&agent.model, path_named("p")->policy));
	ASSERT_TRUE(command("steer add 10.0.0.0/8 color 0 endpoint fc00:3::1"));
	EXPECT_TRUE(delivery_warning(&agent.model, path_named("p")->policy));

	/* Pola's End may be anything. */
	peer_report(&self->pce, message(11, srp(0, 5, 3), lsp(1, 0x99, ""), ero(end)));
	EXPECT_TRUE(!path_reason(path_named("p")) &&
		    delivery_warning(&agent.model, path_named("p")->policy));

	ASSERT_TRUE(command("srdb add node fc00:4::1 sid fc00:4::e behavior 1 decap fc00:4::d"));
	ASSERT_TRUE(command("policy add color 1 endpoint fc00:4::1 name ends segs fc00:4::e"));
	ASSERT_TRUE(command(
		"policy add color 2 endpoint fc00:4::1 name passes segs fc00:4::d,fc00:3::d"));
	EXPECT_TRUE(is_down_for("passes", "further"));

	/* A list that ends in End is good for services, and for nothing else. */
	EXPECT_TRUE(strstr(delivery_warning(&agent.model, path_named("ends")->policy), "only"));
	ASSERT_TRUE(command("steer add 10.1.0.0/16 color 1 endpoint fc00:4::1"));
	EXPECT_TRUE(is_down_for("ends", "does not decapsulate"));
	ASSERT_TRUE(
		command("steer replace 10.1.0.0/16 color 1 endpoint fc00:4::1 service fc00:4::7"));
	EXPECT_TRUE(!path_reason(path_named("ends")) &&
		    !delivery_warning(&agent.model, path_named("ends")->policy));
	ASSERT_TRUE(command(
		"policy add color 1 endpoint fc00:4::1 name all preference 1 segs fc00:4::d"));
	EXPECT_EQ(PATH_ACTIVE, path_named("ends")->state);
	ASSERT_TRUE(command("steer add 10.2.0.0/16 color 1 endpoint fc00:4::1"));
	EXPECT_EQ(PATH_ACTIVE, path_named("all")->state);
}

TEST_F(node, of_several_routes_the_first_that_works_is_taken)
{
	const char *down = ero(srv6_with(1, "fc00:2::e")), *refused = ero(srv6("ff02::1"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(command("steer add ::/0 color 0 endpoint fc00:3::1"));
	peer_report(&self->pce, initiate6(1, "p", refused, ero(srv6("fc00:3::d"))));
	EXPECT_STREQ("fc00:3::d", sids_of("p"));
	peer_report(&self->pce,
		    update6(2, 1, down, ero(srv6("fc00:4::d")), ero(srv6("fc00:5::d"))));
	EXPECT_TRUE(!strcmp("fc00:4::d", sids_of("p")) && path_named("p")->spec->nlists == 1);
	peer_report(&self->pce, update6(3, 1, refused, down));
	EXPECT_TRUE(is_down_for("p", "does not decapsulate"));
}

TEST_HARNESS_MAIN

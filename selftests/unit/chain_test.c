// SPDX-License-Identifier: GPL-2.0
/* Chains over PCEP, spelt out from the figures of draft-xu-pce-sr-sfc-05. */
#include "lib/fixture.h"

#define SFC_CAP tlv(65523, "00000000")
#define CHAIN_OPEN open_message(30, 120, stateful(0x80d), BOTH_PLANES, SFC_CAP)

enum {
	SFP = 251,
	COMPACT,
	SR,
	COMPACT_SR
};

/* Figure 3: the NSI type, then the flags P, F, S, C and M. */
#define hop(type, flags, ...) subobject(120, hex("%x%03x", type, flags), __VA_ARGS__)
#define node6(addr) hop(2, 0x04, ip(addr))
#define node4(addr) hop(1, 0x04, ip(addr))
#define function(id) hop(3, 0x04, hex("%08x", id))
#define sr_node(sid, addr) hop(2, 0x10, ip(sid), ip(addr))
#define sr_function(sid, id) hop(3, 0x10, ip(sid), hex("%08x", id))
#define wanted(id) subobject(121, hex("0000%08x", id))
#define iro(...) object(10, 0x10, __VA_ARGS__)
#define rp(id, pst) object(2, 0x12, hex("00000000%08x", id), tlv(28, hex("%08x", pst)))
#define initiate(id, pst, ...) \
	message(12, srp(0, id, pst), lsp(0, 0x9, name("c")), END_POINTS6, __VA_ARGS__)
#define update(id, pst, ...) message(11, srp(0, id, pst), lsp(1, 0x9, ""), __VA_ARGS__)
#define FIGURE_1 node6("fc00:2::1"), function(1), node6("fc00:4::1"), function(3)
#define SIDS "fc00:2::e,fc00:2::f1,fc00:4::e,fc00:4::f3"

static bool know_the_domain(void)
{
	return command("node set source fc00:1::1") &&
	       command("srdb add node fc00:2::1 sid fc00:2::e") &&
	       command("srdb add node fc00:4::1 sid fc00:4::e") &&
	       command("srdb add function 1 forwarder fc00:2::1 sid fc00:2::f1") &&
	       command("srdb add function 3 forwarder fc00:4::1 sid fc00:4::f3");
}

static bool start(struct fake_pce *pce)
{
	return know_the_domain() && peer_up(pce, "a", "", CHAIN_OPEN);
}

/* Reads past reports and cancellations. */
static const char *next_pcreq(struct fake_pce *pce)
{
	const char *text;

	do {
		text = peer_receive(pce);
	} while (!strncmp(text, "200a", 4) || !strncmp(text, "2005", 4));
	return text;
}

static uint32_t next_request(struct fake_pce *pce)
{
	return strtoul(hex("%.8s", next_pcreq(pce) + 24), NULL, 16);
}

static uint32_t ask(struct fake_pce *pce, const char *options)
{
	return command("chain replace c color 1 endpoint fc00:3::1 functions 1,3 %s", options) ?
		       next_request(pce) :
		       0;
}

TEST_F(node, the_open_has_the_capability_with_the_msd)
{
	const char *open;

	ASSERT_TRUE(command("node set msd 9"));
	open = peer_connect(&self->pce, "a", "");
	EXPECT_TRUE(strstr(open, "fff3000400000009"));
	EXPECT_TRUE(strstr(open, "fbfcfdfe"));
}

TEST_F(node, a_request_lists_the_functions_under_each_setup_type)
{
	ASSERT_TRUE(start(&self->pce));
	for (int form = 0; form < FORMS; form++) {
		const char *request;

		ASSERT_TRUE(command(
			"chain add c color 0 endpoint fc00:3::1 functions 1,4000000000 form %s",
			form_words[form]));
		request = next_pcreq(&self->pce);
		EXPECT_TRUE(hex_matches(message(3, rp(form + 1, SFP + form),
						object(4, 0x22, ip("fc00:1::1"), ip("fc00:3::1")),
						lsp(form + 1, 0x8, name("c")),
						object(10, 0x12, wanted(1), wanted(4000000000U))),
					request));
		ASSERT_TRUE(command("chain del c"));
	}
}

TEST_F(node, no_path_names_the_functions_and_the_request_is_made_again)
{
	uint32_t id;

	ASSERT_TRUE(know_the_domain() && peer_up(&self->pce, "a", "request-timeout 1", CHAIN_OPEN));
	id = ask(&self->pce, "form sfp");
	peer_send(&self->pce, message(4, rp(id, SFP), object(3, 0x10, "00008000"), iro(wanted(3))));
	id = next_request(&self->pce);
	EXPECT_STREQ("3", functions_str(pcc_status(path_named("c")).failed));
	EXPECT_EQ(PATH_DROPPING, path_named("c")->state);
	peer_send(&self->pce, message(4, rp(id, SFP), ero(FIGURE_1)));
	ASSERT_TRUE(eventually(pcc_status(path_named("c")).delegate));
	EXPECT_FALSE(pcc_status(path_named("c")).failed);
	EXPECT_STREQ(SIDS, sids_of("c"));
}

TEST_F(node, of_several_paths_the_first_that_will_do_is_taken)
{
	ASSERT_TRUE(start(&self->pce));
	peer_send(&self->pce,
		  message(4, rp(ask(&self->pce, "form sfp"), SFP),
			  ero(node6("fc00:2::1"), function(1)),
			  ero(node6("fc00:4::1"), function(1), function(3)), ero(hop(9, 0, "")),
			  ero(FIGURE_1), object(6, 0x10, "00000002 41200000"),
			  ero(FIGURE_1, node6("fc00:2::1"))));
	EXPECT_TRUE(eventually(!strcmp(SIDS, sids_of("c"))));
}

TEST_F(node, a_reply_that_leaves_a_function_out_is_refused)
{
	ASSERT_TRUE(start(&self->pce));
	peer_send(&self->pce,
		  message(4, rp(ask(&self->pce, "form sfp"), SFP),
			  ero(node6("fc00:4::1"), function(3), node6("fc00:2::1"), function(1))));
	ASSERT_TRUE(eventually(pce_find(agent.pcc, "a")->last_error_sent));
	EXPECT_STREQ("24/1: the path leaves out function 3",
		     pce_find(agent.pcc, "a")->last_error_sent);
	EXPECT_STREQ("empty", sids_of("c"));
}

TEST_F(node, an_initiated_chain_is_reported_octet_for_octet)
{
	const char *route = ero(sr_node("fc00:2::e", "fc00:2::1"),
				subobject(0x80 | 120, "3010", ip("fc00:2::f1"), "00000001"),
				hop(0, 0x18, ip("fc00:3::d")));
	const char *ids = tlv(19, ip("fc00:1::1"), "0001 0001", ip("fc00:1::1"), ip("fc00:3::1"));

	ASSERT_TRUE(start(&self->pce));
	EXPECT_TRUE(peer_ask(
		&self->pce, initiate(1, SR, route),
		message(10, srp(0, 1, SR), lsp(1, 0xa9, ids, name("c")), route,
			object(8, 0x10, srv6("fc00:2::e"), srv6("fc00:2::f1"), srv6("fc00:3::d")),
			iro(wanted(1)))));
	EXPECT_TRUE(path_named("c")->spec->drop_upon_invalid);
}

TEST_F(node, an_update_may_change_the_form_and_null_fields_may_be_present)
{
	ASSERT_TRUE(start(&self->pce));
	peer_report(&self->pce, initiate(1, SFP,
					 ero(hop(2, 0x04, "00000000", ip("fc00:2::1")),
					     hop(3, 0x14, ip("::"), "00000001"))));
	EXPECT_STREQ("fc00:2::e,fc00:2::f1", sids_of("c"));
	peer_report(&self->pce, update(2, COMPACT, ero(node6("fc00:2::1"), node6("fc00:4::1")),
				       iro(wanted(1), wanted(3))));
	EXPECT_STREQ(SIDS, sids_of("c"));
	peer_report(&self->pce, update(3, COMPACT_SR,
				       ero(hop(2, 0x18, ip("fc00:2::e"), ip("::")),
					   sr_node("fc00:4::9", "fc00:4::1"))));
	EXPECT_STREQ("fc00:2::e,fc00:2::f1,fc00:4::9,fc00:4::f3", sids_of("c"));
}

TEST_F(node, labels_indexes_and_ipv4_identifiers)
{
	ASSERT_TRUE(start(&self->pce) &&
		    command("srdb add node 192.0.2.2 srgb 20000-20999 srlb 1000-1099 index 2") &&
		    command("srdb add node 192.0.2.3 index 3") &&
		    command("srdb add function 1 forwarder 192.0.2.2 label 1001"));
	peer_report(&self->pce, message(12, srp(0, 1, SFP), lsp(0, 0x9, name("c")), END_POINTS4,
					ero(node4("192.0.2.2"), function(1))));
	EXPECT_STREQ("index=2,1001,20003", sids_of("c"));
	peer_report(&self->pce,
		    update(2, SR,
			   ero(hop(1, 0x00, "00000002", ip("192.0.2.2")),
			       hop(3, 0x00, "00000007 00000001"), hop(3, 0x03, "003ea5ff 00000002"),
			       hop(1, 0x01, "04e23000", ip("192.0.2.3")))));
	EXPECT_STREQ("index=2,1007,1002,20003", sids_of("c"));
}

TEST_F(node, a_compact_form_gives_every_forwarder_a_function_if_it_can)
{
	ASSERT_TRUE(start(&self->pce) &&
		    command("srdb add function 3 forwarder fc00:2::1 sid fc00:2::f3") &&
		    command("srdb add node fc00:3::1 sid fc00:3::e decap fc00:3::d"));
	peer_report(&self->pce, initiate(1, COMPACT, ero(node6("fc00:2::1"), node6("fc00:4::1")),
					 iro(wanted(1), wanted(3))));
	EXPECT_STREQ(SIDS ",fc00:3::d", sids_of("c"));
	peer_report(&self->pce, update(2, COMPACT, ero(node6("fc00:2::1"), node6("fc00:3::1"))));
	EXPECT_STREQ("fc00:2::e,fc00:2::f1,fc00:2::f3,fc00:3::d", sids_of("c"));
}

TEST_F(node, each_broken_rule_has_its_error)
{
	const struct {
		int pst;
		const char *objects;
		int type, value;
	} cases[] = {
		{ SFP, ero(sr_node("fc00:2::e", "fc00:2::1")), 10, 11 },
		{ SR, ero(node6("fc00:2::1")), 10, 11 },
		{ COMPACT, cat(ero(FIGURE_1), iro(wanted(1))), 10, 13 },
		{ COMPACT_SR, cat(ero(sr_function("fc00:2::f1", 1)), iro(wanted(1))), 10, 13 },
		{ COMPACT, ero(node6("fc00:2::1")), 24, 1 },
		{ COMPACT,
		  cat(ero(node6("fc00:4::1"), node6("fc00:2::1")), iro(wanted(1), wanted(3))), 10,
		  15 },
		{ SFP, ero(node6("fc00:2::1"), function(3)), 10, 15 },
		{ SFP, ero(node6("fc00:9::1")), 10, 15 },
		{ SFP, ero(hop(0, 0x0c, "")), 10, 6 },
		{ SFP, ero(hop(4, 0x04, "00000001")), 10, 13 },
		{ SFP, ero(hop(3, 0x05, "00000001")), 10, 11 },
		{ SR, ero(hop(3, 0x02, "003e9000 00000001")), 10, 11 },
		{ SR, ero(hop(3, 0x11, ip("fc00:2::f1"), "00000001")), 10, 11 },
		{ SR, ero(hop(2, 0x10, ip("fc00:2::e"))), 10, 11 },
		{ SR, ero(sr_node("fc00:2::e", "fc00:2::1"), hop(3, 0x01, "003e9000 00000001")), 10,
		  20 },
		{ SR, ero(hop(3, 0x01, "00003000 00000001")), 10, 2 },
		{ SR, ero(srv6("fc00:2::e")), 10, 5 },
		{ SFP, ero(node6("fc00:2::1"), label(16003)), 10, 5 },
		{ 3, ero(FIGURE_1), 10, 5 },
		{ SFP, cat(ero(FIGURE_1), iro(subobject(121, "0000"))), 10, 11 },
		{ COMPACT,
		  cat(ero(node6("fc00:2::1")), iro(wanted(1), wanted(1), wanted(1), wanted(1))), 10,
		  40 },
	};

	ASSERT_TRUE(command("node set msd 4") && start(&self->pce));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_TRUE(peer_ask(&self->pce, initiate(1, cases[i].pst, cases[i].objects),
				     refusal(1, cases[i].type, cases[i].value)))
		{
			TH_LOG("case %zu", i);
		}
	}
	EXPECT_FALSE(agent.model.paths);
}

TEST_F(node, a_pce_without_the_capability_hears_of_no_chain)
{
	ASSERT_TRUE(command("chain add own color 1 endpoint fc00:3::1 functions 1"));
	peer_connect(&self->pce, "a", "");
	EXPECT_EQ(0, peer_handshake(&self->pce, FULL_OPEN));
	EXPECT_TRUE(peer_is_quiet(&self->pce));
	EXPECT_TRUE(strstr(path_reason(path_named("own")), "no PCE"));
	EXPECT_TRUE(peer_ask(&self->pce, initiate(1, SFP, ero(FIGURE_1)), refusal(1, 21, 1)));
}

TEST_F(node, a_pce_may_speak_only_of_chains)
{
	ASSERT_TRUE(know_the_domain());
	peer_connect(&self->pce, "a", "");
	ASSERT_TRUE(
		peer_ask(&self->pce, cat(open_message(30, 120, SFC_CAP), KEEPALIVE), KEEPALIVE));
	peer_send(&self->pce, message(4, rp(ask(&self->pce, "form sfp"), SFP), ero(FIGURE_1)));
	EXPECT_TRUE(eventually(!strcmp(SIDS, sids_of("c"))));
}

TEST_F(node, a_chain_that_ends_at_the_egress_gets_its_decap_sid_or_the_service)
{
	const char *to_egress =
		cat(sr_node("fc00:2::e", "fc00:2::1"), sr_function("fc00:2::f1", 1));

	ASSERT_TRUE(start(&self->pce));
	ASSERT_TRUE(command("srdb add node fc00:3::1 sid fc00:3::e decap fc00:3::d"));
	peer_report(&self->pce, initiate(1, SR, ero(to_egress, sr_node("fc00:3::e", "fc00:3::1"))));
	EXPECT_STREQ("fc00:2::e,fc00:2::f1,fc00:3::d", sids_of("c"));
	/* Another SID of that node may lead into a VRF. */
	peer_report(&self->pce, update(2, SR, ero(to_egress, sr_node("fc00:3::77", "fc00:3::1"))));
	EXPECT_STREQ("fc00:2::e,fc00:2::f1,fc00:3::77", sids_of("c"));

	ASSERT_TRUE(command(
		"policy add color 2 endpoint fc00:3::1 name p segs fc00:2::e,fc00:3::d always-active fec 10.0.0.0/8 service fc00:3::77"));
	EXPECT_STREQ("fc00:2::e,fc00:3::77", sids_of("p"));
}

TEST_HARNESS_MAIN

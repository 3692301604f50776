// SPDX-License-Identifier: GPL-2.0
/*
 * PCEs as they are known to behave: each opens a session, creates, updates and
 * removes a path in its own way, and gets reports that it can read.
 */
#include "lib/fixture.h"

#define ODL_OPEN                                                                   \
	open_message(30, 120, stateful(0x3f), tlv(35, "000100020003000400050006"), \
		     tlv(34, "00000003 00010300", tlv(26, "00000300"), tlv(27, "00000002")))

/* Pola gives colour and preference in the form of the vendor that it takes us for. */
#define CISCO_VENDOR object(34, 0x10, "00000009", tlv(1, "0000000a"), tlv(3, "00000064"))
#define JUNIPER_ASSOCIATION                                                            \
	object(40, 0x10, "00000000 ffe1 0000", ip("192.0.2.1"),                        \
	       tlv(0xffe3, "0000000a", ip("192.0.2.3")), tlv(0xffe4, hex("%056d", 0)), \
	       tlv(0xffe5, "00000064"))
#define pola_initiate(pst, ...) message(12, srp(0, 1, pst), lsp(0, 0x99, name("p")), __VA_ARGS__)

static enum profile profile(void)
{
	return pce_find(agent.pcc, "a")->profile;
}

TEST_F(node, pola)
{
	const char *ours = peer_connect(&self->pce, "a", "");
	const char *echo = cat(hex("%.24s", ours), stateful(5), ours + 40);
	const char *pola_lsp = cat(name("gold"), tlv(67, "0000000a"));
	const struct pcep_item *report;

	ASSERT_TRUE(command("policy add color 1 endpoint fc00:3::1 dynamic"));
	ASSERT_EQ(0, peer_handshake(&self->pce, echo)); /* an empty ERO would end its session */
	EXPECT_EQ(PROFILE_POLA, profile());
	EXPECT_TRUE(peer_is_quiet(&self->pce)); /* and so would a PCReq */

	report = peer_report(&self->pce, message(12, srp(0, 1, 3), lsp(0, 0x99, pola_lsp),
						 END_POINTS6, ero(srv6_with(0, "fc00:2::e")),
						 association(10, 1, ""), CISCO_VENDOR));
	EXPECT_EQ(10, report->association.color);
	EXPECT_STREQ("fc00:1::1", addr_str(&report->lsp.ids.source));
	report = peer_report(&self->pce, message(11, srp(0, 2, 3), lsp(2, 0x99, name("gold")),
						 ero(srv6("fc00:4::e"))));
	EXPECT_TRUE(report->association.color == 10 && report->lsp.name);

	/* It takes SRP-ID 0 for a request to compute, and an error's first object for the error. */
	ASSERT_TRUE(command(
		"policy add color 2 endpoint 192.0.2.3 labels 15001@10.0.0.1%%1-10.0.0.2%%2"));
	report = peer_item(&self->pce, PCEP_REPORT);
	EXPECT_TRUE(report->srp.id && report->ero.lists[0].segs[0].nai.type == NAI_NONE);
	/* A segment without its SID would crash it. */
	ASSERT_TRUE(command("policy add color 3 endpoint 192.0.2.3 labels 16002/@192.0.2.99"));
	EXPECT_TRUE(peer_is_quiet(&self->pce));
	ASSERT_TRUE(command("policy replace color 2 endpoint 192.0.2.3 labels 16002/@192.0.2.99"));
	report = peer_item(&self->pce, PCEP_REPORT);
	EXPECT_TRUE(report->ero.lists[0].count == 1 && report->ero.lists[0].segs[0].sid.kind);
	EXPECT_TRUE(
		peer_ask(&self->pce, update6(3, 99, ero("")),
			 message(6, error_object(19, 3), object(33, 0x10, "00000000 00000003"))));

	report = peer_report(&self->pce, update6(3, 2, ero("")));
	EXPECT_TRUE(report->lsp.oper == PCEP_OPER_DOWN && report->ero.lists[0].count);
	report = peer_report(&self->pce, message(12, object(33, 0x10, "00000001 00000004"),
						 lsp(2, 0x99, pola_lsp)));
	EXPECT_TRUE(report->lsp.flags & PCEP_LSP_REMOVE && report->ero.lists[0].count);
}

/* Like Pola, it takes one read for a header and one for a body. Returns the type, or -1. */
static int read_in_one_go(struct fake_pce *peer)
{
	uint8_t bytes[PCEP_MAX_MESSAGE];
	ssize_t len;

	if (!eventually(recv(peer->fd, bytes, 1, MSG_PEEK) == 1) ||
	    recv(peer->fd, bytes, 4, 0) != 4)
		return -1;
	len = (bytes[2] << 8 | bytes[3]) - 4;
	return !len || recv(peer->fd, bytes + 4, len, 0) == len ? bytes[1] : -1;
}

TEST_F(node, polas_window_never_cuts_a_report)
{
	const int paths = 600, size = 8192;

	for (int i = 1; i <= paths; i++)
		ASSERT_TRUE(command("policy add color %d endpoint fc00:3::1 segs fc00:2::e", i));
	/* The connection inherits its small buffer from the listener. */
	peer_connect(&self->pce, "a", "profile pola");
	setsockopt(self->pce.listener, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	peer_hang_up(&self->pce);
	peer_accept(&self->pce);
	ASSERT_TRUE(peer_ask(&self->pce, cat(FULL_OPEN, KEEPALIVE), KEEPALIVE));
	for (int i = 0; i <= paths; i++)
		ASSERT_EQ(PCEP_REPORT, read_in_one_go(&self->pce));
	EXPECT_TRUE(peer_is_quiet(&self->pce));
}

TEST_F(node, polas_flavours_give_the_same_policy)
{
	const char *structure = "20105000 00000000";
	const char *node = subobject(40, "2000 0000 0001", ip("fc00:2::e"), ip("fc00:2::1"));
	const char *adjacency =
		subobject(40, "4000 0000 0005", ip("fc00:4::5"), ip("fd00::1"), ip("fd00::2"));
	const char *usid =
		subobject(40, "2004 0000 0030", ip("fc00:0:2::"), ip("fc00:2::1"), structure);
	const char *no_nai = subobject(40, "0006 0000 0001", ip("fc00:3::d"), structure);
	const char *labels = ero(label(16002), label(16003));
	const struct {
		const char *request, *endpoint, *sids;
	} cases[] = {
		{ pola_initiate(1, END_POINTS4, labels, CISCO_VENDOR), "192.0.2.3", "16002,16003" },
		{ pola_initiate(1, END_POINTS4, labels, JUNIPER_ASSOCIATION), "192.0.2.3",
		  "16002,16003" },
		{ pola_initiate(1, END_POINTS6, labels, association(10, 1, ""), CISCO_VENDOR),
		  "fc00:3::1", "16002,16003" },
		{ pola_initiate(3, END_POINTS4, ero(node, no_nai), JUNIPER_ASSOCIATION),
		  "192.0.2.3", "fc00:2::e,fc00:3::d" },
		{ pola_initiate(3, END_POINTS6, ero(usid, no_nai), CISCO_VENDOR), "fc00:3::1",
		  "fc00:0:2::,fc00:3::d" },
		{ pola_initiate(3, END_POINTS6, ero(node, adjacency), association(10, 1, ""),
				CISCO_VENDOR),
		  "fc00:3::1", "fc00:2::e,fc00:4::5" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct path_spec *spec;

		ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
		ASSERT_EQ(PCEP_OPER_ACTIVE, peer_report(&self->pce, cases[i].request)->lsp.oper)
		TH_LOG("case %zu", i);
		spec = path_named("p")->spec;
		EXPECT_TRUE(spec->key.color == 10 && spec->preference == 100);
		EXPECT_STREQ(cases[i].endpoint, addr_str(&spec->key.endpoint));
		EXPECT_STREQ(cases[i].sids, sids_of("p"));
		ASSERT_TRUE(command("flush"));
	}
}

TEST_F(node, polas_wrong_lengths_are_refused_and_create_nothing)
{
	const char *hops = cat(END_POINTS6, ero(srv6("fc00:2::e")));
	/* The Color TLV has its type for a length. */
	const char *bad_tlv = lsp(0, 0x99, name("p"), "0043 0043 0000000a");
	/* Every length counts the endpoint as IPv4, so that the last octets seem a new message. */
	const char *bad_association = object(40, 0x20, "00000000 ffe1 0000", ip("fc00:1::1"),
					     "ffe3 0008 0000000a", ip("fc00:3::1"));
	const char *overflow = cat("00000000", tlv(0xffe5, "00000064"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	EXPECT_TRUE(
		peer_ask(&self->pce, message(12, srp(0, 1, 3), bad_tlv, hops), refusal(1, 10, 11)));
	EXPECT_TRUE(peer_ask(&self->pce, cat(pola_initiate(3, hops, bad_association), overflow),
			     refusal(1, 10, 11)));
	EXPECT_TRUE(peer_expect(&self->pce, close_message(3)));
	EXPECT_EQ(NULL, agent.model.paths);
}

/* Pola echoes the Open of its PCC, so a router's oddities may come from a PCE too. */
TEST_F(node, odd_opens_are_accepted)
{
	const char *opens[] = {
		/* IOS XR: both capabilities at the top level, and padding that is not zero. */
		open_message(30, 120, stateful(0x805), tlv(26, "0000000a"),
			     "001b 0006 00000000 2c0c 5a5a", tlv(35, "0002000300050006")),
		/* Cisco's and Juniper's own association types. */
		open_message(30, 120, stateful(5), BOTH_PLANES, tlv(35, "00060014")),
		open_message(30, 120, stateful(5), tlv(26, "00000005"), tlv(35, "ffe1")),
		/* A length of TLV 34 that leaves out the padding of its last sub-TLV. */
		open_message(30, 120, stateful(5),
			     tlv(34, "00000002 01030000", tlv(26, "0000000a"),
				 "001b 0006 00000000 2c0c")),
	};

	for (size_t i = 0; i < ARRAY_SIZE(opens); i++) {
		EXPECT_TRUE(peer_up(&self->pce, "a", "", opens[i])) TH_LOG("case %zu", i);
		EXPECT_EQ(PCEP_OPER_ACTIVE,
			  peer_report(&self->pce, initiate_mpls(1, "p", ero(label(16003))))
				  ->lsp.oper);
		ASSERT_TRUE(command("flush"));
	}
}

/* ONOS and OpenDaylight give no setup type for RSVP-TE, and hops that are IPv4 prefixes. */
TEST_F(node, rsvp_requests_are_refused_and_change_nothing)
{
	const char *bare_srp = object(33, 0x10, "00000000 00000007");
	const char *route =
		cat(ero(subobject(1, ip("192.0.2.2"), "2000")),
		    object(9, 0x10, hex("%024d07070000", 0)), object(5, 0x10, "00000000"));
	const char *requests[] = {
		message(12, bare_srp, lsp(0, 0x9, name("rsvp")), END_POINTS4, route),
		message(11, bare_srp, lsp(5, 0x9, ""), route),
		message(4, object(2, 0x12, "00000000 00000009"), route),
	};

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		ASSERT_TRUE(peer_up(&self->pce, "a", "", ODL_OPEN));
		peer_send(&self->pce, requests[i]);
		EXPECT_EQ(0, strncmp("2006", peer_receive(&self->pce), 4)) TH_LOG("case %zu", i);
		EXPECT_EQ(NULL, agent.model.paths);
		ASSERT_TRUE(command("flush"));
	}
}

TEST_F(node, opendaylight)
{
	const char *srp_p = object(33, 0x12, "00000000 00000001", tlv(28, "00000003"));
	const char *hop = subobject(40, "2006 0000 001c", ip("fc00:2::e"), "20101000 00000000",
				    ip("fc00:2::1"));
	const char *attributes = cat(object(9, 0x10, hex("%024d07070000", 0)),
				     object(5, 0x10, "00000000"), object(10, 0x12, ""));
	const struct pcep_item *report;

	ASSERT_TRUE(command("policy add color 1 endpoint fc00:3::1 segs fc00:2::e"));
	peer_connect(&self->pce, "a", "");
	ASSERT_TRUE(peer_ask(&self->pce, cat(ODL_OPEN, KEEPALIVE), KEEPALIVE));
	report = peer_item(&self->pce, PCEP_REPORT);
	EXPECT_TRUE(!report->association.type && report->lsp.ids.source.family && report->lsp.name);
	peer_item(&self->pce, PCEP_REPORT);
	EXPECT_EQ(PROFILE_ODL, profile());

	report = peer_report(&self->pce, message(12, srp_p, lsp(0, 0x9, name("odl")), END_POINTS6,
						 ero(hop), attributes));
	EXPECT_EQ(PCEP_OPER_ACTIVE, report->lsp.oper);
	EXPECT_STREQ("fc00:2::e@fc00:2::1",
		     segment_str(&path_named("odl")->spec->lists[0].segs[0]));
	EXPECT_EQ(
		2,
		peer_report(&self->pce, update6(2, 2, ero(srv6("fc00:4::e")), attributes))->srp.id);
	EXPECT_TRUE(
		peer_report(&self->pce, message(12, srp(1, 3, 3), lsp(2, 0x1, "")))->srp.remove);
}

TEST_F(node, older_opendaylight)
{
	const char *hop = subobject(5, "1001 03e83000", ip("192.0.2.3"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "",
			    open_message(30, 120, stateful(5), tlv(26, "00000000"))));
	peer_send(&self->pce, initiate_mpls(1, "old", ero(hop)));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), ero(hop)));
	EXPECT_STREQ("16003", sids_of("old"));

	peer_hang_up(&self->pce);
	peer_accept(&self->pce);
	ASSERT_TRUE(peer_ask(
		&self->pce, cat(open_message(30, 120, stateful(5), tlv(26, "00000000")), KEEPALIVE),
		KEEPALIVE));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), ero(hop)));
}

TEST_F(node, gopcep)
{
	const char *rest = cat(object(4, 0x12, "c0000201 c0000203"), object(7, 0x12, label(16003)),
			       object(9, 0x12, hex("%024d07070000", 0)));
	const char *open;

	for (int i = 1; i <= 3; i++)
		ASSERT_TRUE(command("policy add color %d endpoint 192.0.2.3 labels 16003", i));
	open = peer_connect(&self->pce, "a", "");
	EXPECT_TRUE(!strncmp(open + 24, "00100004", 8) && !strncmp(open + 40, "001a0004", 8));
	ASSERT_EQ(3, peer_handshake(&self->pce,
				    open_message(30, 120, stateful(5), tlv(26, "00000005"))));
	EXPECT_TRUE(profile() == PROFILE_GOPCEP && pce_find(agent.pcc, "a")->quirks.paced);

	EXPECT_EQ(4,
		  peer_report(&self->pce, message(12, srp(0, 1, 1), lsp(0, 0x9, name("go")), rest))
			  ->lsp.plsp_id);
	EXPECT_TRUE(
		peer_report(&self->pce, message(12, srp(1, 2, 1), lsp(4, 0x9, name("go")), rest))
			->srp.remove);
	EXPECT_STREQ("gone", sids_of("go"));
}

/* RFC 8664 section 4.3.1: a label with an IPv4 node, and one with an IPv4 adjacency. */
#define node_label(value, node) subobject(36, hex("1001 %05x000", value), ip(node))
#define link_label(value, from, to) subobject(36, hex("3001 %05x000", value), ip(from), ip(to))

TEST_F(node, gopcep_is_told_what_each_label_stands_for)
{
	const char *known =
		cat(node_label(16002, "192.0.2.2"), link_label(15001, "10.0.23.2", "10.0.23.3"));

	ASSERT_TRUE(command("node set router-id 192.0.2.1 srgb 16000-23999"));
	ASSERT_TRUE(command("srdb add node 192.0.2.2 srgb 20000-27999 index 2"));
	ASSERT_TRUE(command("srdb add node 192.0.2.3 srgb 30000-37999 index 3"));
	ASSERT_TRUE(command(
		"srdb add adjacency 10.0.23.2-10.0.23.3 router 192.0.2.2 neighbor 192.0.2.3 label 15001"));
	ASSERT_TRUE(command("srdb add adjacency 10.0.34.3-10.0.34.4 router 192.0.2.3 label 15001"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "",
			    open_message(30, 120, stateful(5), tlv(26, "00000005"))));
	ASSERT_TRUE(command("policy add color 1 endpoint 192.0.2.4 labels 16002/15001/30004"));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), ero(known, label(30004))));
	ASSERT_TRUE(command("srdb add node 192.0.2.4 index 4"));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), ero(known, node_label(30004, "192.0.2.4"))));
}

TEST_F(node, cisco)
{
	const char *vendor = tlv(7, "00000009 00030004 00000001");
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "",
			    open_message(60, 120, stateful(5), tlv(26, "0000000a"))));
	EXPECT_EQ(PROFILE_CISCO, profile());
	report = peer_report(&self->pce, message(12, srp(0, 1, 1), lsp(0, 0x89, name("xr"), vendor),
						 END_POINTS4, object(36, 0x10, "0000014d"),
						 object(37, 0x10, "00000064"), ero("")));
	EXPECT_TRUE(report->lsp.oper == PCEP_OPER_DOWN && report->vendor.color.value == 333);
	report = peer_report(&self->pce,
			     message(11, srp(0, 2, 1), lsp(1, 0x89, vendor),
				     ero(subobject(36, "1001 03e83000", ip("192.0.2.3"))),
				     object(6, 0x10, "00000002 41f00000")));
	EXPECT_TRUE(report->lsp.oper == PCEP_OPER_ACTIVE && report->vendor.color.value == 333);
	EXPECT_TRUE(peer_report(&self->pce, message(12, srp(1, 3, 1), lsp(1, 0, "")))->srp.remove);
}

TEST_F(node, without_extensions_every_code_point_is_assigned)
{
	const char *msds = "297f 2a00 2c10 2d7f";
	const char *assigned = message(
		1,
		object(1, 0x10, "201e78..", stateful(0x80d), tlv(26, "00000210"),
		       tlv(34, "00000002 01030000", tlv(26, "00000210"), tlv(27, "00000002", msds)),
		       tlv(35, "0006 0008"), tlv(60, "00080001"), tlv(71, "00000017")));

	ASSERT_TRUE(
		command("policy add color 1 endpoint fc00:3::1 segs fc00:2::e psid fc00:3::100"));
	EXPECT_FALSE(command("pce add a address ::1 extensions off srv6-encoding early"));
	EXPECT_TRUE(hex_matches(assigned, peer_connect(&self->pce, "a", "extensions off")));
	ASSERT_TRUE(peer_ask(&self->pce, cat(FULL_OPEN, KEEPALIVE), KEEPALIVE));
	EXPECT_FALSE(strstr(peer_receive(&self->pce), ip("fc00:3::100")));
	peer_receive(&self->pce);
	EXPECT_TRUE(peer_ask(&self->pce,
			     message(12, srp(0, 1, 3), lsp(0, 0x9, name("p"), psid6("fc00:3::101")),
				     END_POINTS6, ero(srv6("fc00:2::e"))),
			     refusal(1, 2, 0)));
}

TEST_F(node, pola_is_recognised_without_extensions_or_srv6)
{
	const char *ours;

	ASSERT_TRUE(command("node set srv6 off"));
	ours = peer_connect(&self->pce, "a", "extensions off");
	ASSERT_EQ(0, peer_handshake(&self->pce, cat(hex("%.24s", ours), stateful(5), ours + 40)));
	EXPECT_EQ(PROFILE_POLA, profile());
}

/* draft-negi-pce-segment-routing-ipv6-00 */
TEST_F(node, the_early_srv6_encoding)
{
	const char *sid = cat("00000000", ip("fc00:2::e"));
	const char *hops =
		cat(subobject(36, "f004", sid, "1000 0001", ip("fc00:2::1")),
		    subobject(36, "f004", sid, "2000 0004", ip("fd00::2"), ip("fd00::3")),
		    subobject(36, "f004 00000000", ip("fc00:3::d"), "0000 0003"));
	const char *early = open_message(30, 120, stateful(5), tlv(65524, "00000000"));
	const char *plain = subobject(36, "f004", sid, "0000 0001");

	ASSERT_TRUE(command("node set msd 3"));
	EXPECT_TRUE(strstr(peer_connect(&self->pce, "a", "srv6-encoding early"),
			   tlv(65524, "03000000")));
	ASSERT_EQ(0, peer_handshake(&self->pce, early));
	peer_send(&self->pce, initiate6(1, "p", ero(hops)));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), cat(ero(hops), object(8, 0x10, hops))));
	EXPECT_STREQ("fc00:2::e,fc00:2::e,fc00:3::d", sids_of("p"));

	EXPECT_TRUE(peer_ask(&self->pce, update6(2, 1, ero(hops, plain)), refusal(2, 10, 3)));
	EXPECT_TRUE(
		peer_ask(&self->pce, update6(2, 1, ero(plain, label(16003))), refusal(2, 10, 5)));
	EXPECT_TRUE(peer_ask(&self->pce, update6(2, 1, ero(subobject(36, "f005", sid, "00000001"))),
			     refusal(2, 10, 11)));
	EXPECT_TRUE(
		peer_ask(&self->pce, update6(2, 1, ero(srv6("fc00:2::e"))), refusal(2, 19, 19)));

	/* Another PCE sees the same path in RFC 9603's form, and may not use the early one. */
	peer_connect(&self->other, "b", "");
	ASSERT_TRUE(peer_ask(&self->other, cat(FULL_OPEN, KEEPALIVE), KEEPALIVE));
	EXPECT_TRUE(strstr(peer_receive(&self->other), srv6_with(18, "fc00:3::d")));
	peer_receive(&self->other);
	EXPECT_TRUE(peer_ask(&self->other, initiate6(1, "q", ero(plain)), refusal(1, 19, 19)));
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/* SR-MPLS over PCEP (RFC 8664), the SR database, and binding SIDs (RFC 9604). */
#include "lib/fixture.h"

#include "policy/local.h"

#define LABEL "03e83000"
#define R2 ip("192.0.2.2")
#define LINK cat(ip("10.0.23.2"), ip("10.0.23.3"))

static bool fill_database(void)
{
	return command("srdb add node 192.0.2.2 srgb 20000-20999 srlb 15000-15009 index 2") &&
	       command("srdb add node 192.0.2.3 srgb 30000-30004 index 3") &&
	       command("srdb add node 192.0.2.4 index 4") &&
	       command("srdb add node 192.0.2.5 index 500") &&
	       command("srdb add adjacency 10.0.23.2-10.0.23.3 router 192.0.2.2 neighbor 192.0.2.3 "
		       "label 15001");
}

static const char *labels(int count)
{
	return count ? cat(labels(count - 1), label(16000 + count)) : "";
}

TEST_F(node, bad_routes_get_their_own_error_and_leave_the_old_path)
{
	const struct {
		const char *hops;
		int value;
	} cases[] = {
		{ subobject(36, "0001", LABEL), 11 },
		{ subobject(36, "1009", LABEL), 11 },
		{ subobject(36, "1001", LABEL), 11 },
		{ subobject(36, "2001", LABEL, R2), 11 },
		{ subobject(36, "3001", LABEL, R2), 11 },
		{ subobject(36, "4001", LABEL, LINK), 11 },
		{ subobject(36, "5001", LABEL, LINK), 11 },
		{ subobject(36, "6001", LABEL, LINK), 11 },
		{ subobject(36, "0009", LABEL, R2), 11 },
		{ subobject(36, "1005", R2), 11 },
		{ subobject(36, "1006", R2), 11 },
		{ subobject(36, "000a", LABEL), 11 },
		{ subobject(0x80 | 36, "3000 00000001", LINK), 11 },
		{ subobject(36, "7001", LABEL, R2), 13 },
		{ subobject(36, "f001", LABEL, R2), 13 },
		{ subobject(36, "000c"), 6 },
		{ label(3), 2 },
		{ cat(label(16002), subobject(1, "c0000203 2000")), 5 },
		{ cat(label(16002), sid_index(3)), 20 },
		{ cat(sid_index(2), subobject(36, "1004", R2)), 20 },
		{ sid_index(99), 14 },
		{ subobject(36, "1004", ip("192.0.2.99")), 15 },
		{ cat(sid_index(4), sid_index(3)), 16 },
		{ cat(sid_index(3), sid_index(500)), 17 },
		{ cat(sid_index(3), subobject(36, "3000 00000001 0a002203 0a002204")), 18 },
		{ cat(sid_index(2), subobject(36, "3000 0000000a", LINK)), 19 },
		{ labels(17), 3 },
	};

	ASSERT_TRUE(fill_database());
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_EQ(1, peer_report(&self->pce, initiate_mpls(1, "p", ero(labels(2))))->lsp.plsp_id);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_TRUE(peer_ask(&self->pce,
				     message(11, srp(0, 2, 1), lsp(1, 0x9, ""), ero(cases[i].hops)),
				     refusal(2, 10, cases[i].value)))
		TH_LOG("case %zu", i);
	}
	EXPECT_STREQ("16001,16002", sids_of("p"));
}

TEST_F(node, every_nai_type_is_reported_as_it_came)
{
	const char *v6 = cat(ip("fd00:23::2"), ip("fd00:23::3"));
	const char *all = cat(
		label(16002), subobject(36, "1001", LABEL, R2),
		subobject(36, "2001", LABEL, ip("fc00:2::1")), subobject(36, "3001", LABEL, LINK),
		subobject(36, "4001", LABEL, v6),
		subobject(36, "5001", LABEL, R2, "00000007 c0000203 00000008"),
		subobject(36, "6001", LABEL, ip("fe80::1"), "00000007", ip("fe80::2"), "00000008"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, initiate_mpls(1, "p", ero(all)));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), cat(ero(all), object(8, 0x10, all))));
}

/* RFC 8660 section 2.4: each label is in the SRGB of the router where the segment before ends. */
TEST_F(node, indexes_and_nais_resolve_hop_by_hop)
{
	ASSERT_TRUE(fill_database());
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_report(&self->pce,
		    initiate_mpls(1, "p", ero(sid_index(2), sid_index(3), sid_index(4))));
	EXPECT_STREQ("index=2,20003,30004", sids_of("p"));
	peer_report(&self->pce,
		    initiate_mpls(2, "q",
				  ero(subobject(36, "1004", R2), subobject(36, "3004", LINK),
				      subobject(36, "1004", ip("192.0.2.4")))));
	EXPECT_STREQ("index=2,15001,30004", sids_of("q"));
	ASSERT_TRUE(command("policy add color 1 endpoint 192.0.2.4 name r labels "
			    "index=2/index=9@10.0.23.2-10.0.23.3/@192.0.2.4"));
	EXPECT_STREQ("index=2,15009,30004", sids_of("r"));
}

TEST_F(node, an_operators_path_waits_for_what_is_missing)
{
	ASSERT_TRUE(command("policy add color 1 endpoint 192.0.2.3 name p labels index=3"));
	EXPECT_STREQ("the SR database has no SID of index 3", path_reason(path_named("p")));
}

TEST_F(node, the_early_top_level_capability_counts_only_alone)
{
	const char *top = tlv(26, "00000000");

	ASSERT_TRUE(peer_up(&self->pce, "a", "", open_message(30, 120, stateful(5), top)));
	EXPECT_EQ(1, peer_report(&self->pce, initiate_mpls(1, "p", ero(labels(1))))->srp.id);
	ASSERT_TRUE(peer_up(&self->other, "b", "",
			    open_message(30, 120, stateful(5), top,
					 tlv(34, "00000001 03000000", tlv(27, "00000000")))));
	EXPECT_TRUE(
		peer_ask(&self->other, initiate_mpls(1, "q", ero(labels(1))), refusal(1, 21, 1)));
}

static const char *bound(int id, int plsp_id, const char *tlvs)
{
	if (plsp_id)
		return message(11, srp(0, id, 1), lsp(plsp_id, 0x9, tlvs), ero(labels(1)));
	return message(12, srp(0, id, 1),
		       lsp(0, 0x9, name(hex("p%d", id)), tlv(67, hex("%08x", id)), tlvs),
		       END_POINTS4, ero(labels(1)));
}

TEST_F(node, binding_labels_are_given_allocated_changed_and_withdrawn)
{
	const char *given = tlv(55, "00000000 03a9c0"), *any = tlv(55, "00000000");
	const struct pcep_item *report;

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, bound(1, 0, given));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), given));
	EXPECT_TRUE(peer_ask(&self->pce, bound(2, 0, given), refusal(2, 32, 2)));
	EXPECT_TRUE(peer_ask(&self->pce, bound(2, 0, any), refusal(2, 32, 3)));
	EXPECT_TRUE(
		peer_ask(&self->pce, bound(2, 0, tlv(55, "01000000 00003000")), refusal(2, 10, 2)));
	EXPECT_TRUE(peer_ask(&self->pce, bound(2, 0, tlv(55, "02000000", ip("fc00:1::b"))),
			     refusal(2, 32, 1)));
	EXPECT_TRUE(peer_ask(&self->pce, bound(2, 1, cat(given, tlv(55, "01000000 03a9c000"))),
			     refusal(2, 32, 5)));
	EXPECT_TRUE(
		peer_ask(&self->pce, bound(2, 1, tlv(55, "00800000 03a9d0")), refusal(2, 32, 4)));

	ASSERT_TRUE(command("node set srlb 15003-15004"));
	EXPECT_EQ(15003, peer_report(&self->pce, bound(3, 0, any))->lsp.binding.sid.value);
	EXPECT_TRUE(peer_ask(&self->pce, bound(4, 0, any), refusal(4, 32, 3)));
	EXPECT_EQ(15004, peer_report(&self->pce, bound(5, 1, ""))->lsp.binding.sid.value);
	report = peer_report(&self->pce, bound(6, 1, tlv(55, "00800000 03a9c0")));
	EXPECT_EQ(15004, report->lsp.unbinding.sid.value);
	EXPECT_EQ(PLANE_NONE, report->lsp.binding.plane);
	EXPECT_EQ(1, HASH_COUNT(agent.model.sids));
}

TEST_F(node, ciscos_binding_tlv_is_answered_in_kind)
{
	const char *cisco = tlv(65505, "0000 03a9c000");

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, bound(1, 0, cisco));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), cisco));
	EXPECT_EQ(15004, path_named("p1")->binding->spec.sid.value);
}

TEST_F(node, an_srv6_binding_comes_from_the_locator)
{
	const struct pcep_item *report;

	ASSERT_TRUE(command("node set locator fc00:1::/48"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	report = peer_report(&self->pce,
			     message(12, srp(0, 1, 3), lsp(0, 0x9, name("p"), tlv(55, "02000000")),
				     END_POINTS6, ero(srv6("fc00:2::e"))));
	EXPECT_STREQ("fc00:1::b000", sid_str(&report->lsp.binding.sid));
}

TEST_F(node, the_mpls_path_segment_has_its_label_in_the_top_bits)
{
	const char *psid = tlv(65520, "00000000 03e80000");

	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_send(&self->pce, bound(1, 0, psid));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), psid));
	EXPECT_EQ(16000, path_named("p1")->spec->lists[0].psid.value);
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/* The endpoint behaviours of RFC 8986, End.PSID, and the edge of the domain, octet for octet. */
#include "fixture.h"

#define SOURCE "fc00:9::1"
#define END "fc00:1::e"
#define DECAP "fc00:1::d"
#define NEXT "fc00:3::d"
#define PSID "fc00:1::100"

#define outer(hop_limit, dst, ...) ipv6("60012345", 43, hop_limit, SOURCE, dst, cat(__VA_ARGS__))
#define OPTIONS(next) hex("%02x00 0104 00000000", next)

static const char *onward(int hop_limit, const char *dst, int left)
{
	return outer(hop_limit, dst, srh(41, left, 1, cat(ip(NEXT), ip(END), ip(PSID))), INNER6);
}

static const char *arriving(const char *dst, const char *inner)
{
	return outer(9, dst, srh(inner[0] == '4' ? 4 : 41, 0, 1, cat(ip(dst), ip(PSID))), inner);
}

static bool answers(const char *packet, int type, int code, uint32_t info, const char *from)
{
	return receive(packet) == SENT &&
	       hex_matches(icmp6_error(type, code, info, from, SOURCE, packet), result);
}

TEST_F(bpf, end_and_end_x_move_to_the_next_segment)
{
	const char *behind_options =
		cat(OPTIONS(43), srh(41, 1, 0, cat(ip(NEXT), ip(END))), INNER6);

	ASSERT_TRUE(configure("sid add " END " action End"));
	/* The kernel forwards it, and decrements the hop limit. */
	ASSERT_EQ(PASS, receive(onward(9, END, 1)));
	EXPECT_TRUE(hex_matches(onward(9, NEXT, 0), result));
	ASSERT_EQ(PASS, receive(outer(9, END, srh(41, 1, 0, ip(NEXT)), INNER6)));
	EXPECT_TRUE(hex_matches(outer(9, NEXT, srh(41, 0, 0, ip(NEXT)), INNER6), result));
	ASSERT_EQ(PASS, receive(ipv6("60000000", 0, 9, SOURCE, END, behind_options)));
	EXPECT_EQ(0, strncmp(ip(NEXT), result + 48, 32));
	ASSERT_EQ(PASS, receive(onward(9, "fc00:2::e", 1)));
	EXPECT_TRUE(hex_matches(onward(9, "fc00:2::e", 1), result));

	ASSERT_TRUE(configure("sid replace " END " action End.X nh6 fd00:12::2"));
	ASSERT_EQ(SENT, receive(onward(9, END, 1)));
	EXPECT_TRUE(hex_matches(onward(8, NEXT, 0), result));
	EXPECT_TRUE(answers(outer(9, END, srh(17, 1, 0, ip(NEXT)), udp(1, 1429)), 2, 0, 1500, END));
}

TEST_F(bpf, end_makes_the_checks_of_rfc_8986)
{
	const char *list = cat(ip(NEXT), ip(END));

	ASSERT_TRUE(configure("sid add " END " action End"));
	EXPECT_TRUE(answers(onward(1, END, 1), 3, 0, 0, END));
	EXPECT_TRUE(answers(outer(9, END, srh(41, 3, 0, list), INNER6), 4, 0, 43, END));
	EXPECT_TRUE(answers(outer(9, END, "2904 0401 0200 0000", list, INNER6), 4, 0, 43, END));
	EXPECT_TRUE(answers(outer(9, END, "2904 0301 0100 0000", list, INNER6), 4, 0, 42, END));
	EXPECT_TRUE(answers(outer(9, END, srh(41, 0, 0, list), INNER6), 4, 4, 80, END));
	EXPECT_TRUE(answers(ipv6("60000000", 17, 9, SOURCE, END, udp(1, 3)), 4, 4, 40, END));
	EXPECT_EQ(DROP, receive(outer(9, END, "2908 0401 0300 0000", list)));
	EXPECT_EQ(DROP, receive(hex("%.150s", onward(9, END, 1))));
	EXPECT_EQ(DROP, receive(ipv6("60000000", 17, 9, "ff02::1", END, udp(1, 0))));
	EXPECT_EQ(1, events(SRPCC_EV_HOP_LIMIT));
	EXPECT_EQ(3, events(SRPCC_EV_BAD_SRH));
	EXPECT_EQ(3, events(SRPCC_EV_UPPER_LAYER));
	EXPECT_EQ(2, events(SRPCC_EV_MALFORMED));
}

/* draft-ietf-spring-srv6-path-segment-03 section 6 */
TEST_F(bpf, a_known_path_segment_out_of_its_place_is_an_error_at_every_behaviour)
{
	const char *const actions[] = { "End", "End.X nh6 fd00:12::2", "End.DT46",
					"End.DX6 nh6 fd00:12::2" };
	const char *theirs = ip("fc00:3::100");

	ASSERT_TRUE(configure("psid add " PSID));
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++) {
		const int left = i < 2;
		const char *to_go = left ? cat(ip(NEXT), ip(END)) : ip(END);

		ASSERT_TRUE(configure("sid replace " END " action %s", actions[i]));
		EXPECT_NE(DROP,
			  receive(outer(9, END, srh(41, left, 1, cat(to_go, ip(NEXT), ip(PSID))),
					INNER6)));
		EXPECT_EQ(DROP, receive(outer(9, END, srh(41, left, 1, cat(to_go, theirs, theirs)),
					      INNER6)));
		EXPECT_EQ(DROP,
			  receive(outer(9, END, srh(41, left, 1, cat(to_go, ip(PSID), theirs)),
					INNER6)));
		EXPECT_EQ(DROP,
			  receive(outer(9, END, srh(41, left, 0, cat(to_go, ip(PSID), theirs)),
					INNER6)));
		EXPECT_EQ(DROP, receive(outer(9, END, srh(41, 1, 0, ip(PSID)), INNER6)));
	}
	EXPECT_EQ(4 * ARRAY_SIZE(actions), events(SRPCC_EV_PSID_DESTINATION));
}

TEST_F(bpf, each_decapsulation_takes_its_own_families)
{
	const char *const less6 = ipv6("60000000", 17, 62, HOST1, HOST2, udp(1000, 8));
	const char *const less4 = ipv4(0, 0x4000, 62, 17, "10.1.0.2", "10.2.0.2", udp(1000, 8));
	const struct {
		const char *action, *out[2];
		int verdict;
	} cases[] = {
		{ "End.DT4", { INNER4, NULL }, PASS },
		{ "End.DT6", { NULL, INNER6 }, PASS },
		{ "End.DT46", { INNER4, INNER6 }, PASS },
		{ "End.DX4 nh4 10.0.12.2", { less4, NULL }, SENT },
		{ "End.DX6 nh6 fd00:12::2", { NULL, less6 }, SENT },
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		const char *inner = i % 2 ? INNER6 : INNER4, *out = cases[i / 2].out[i % 2];
		const char *bare = ipv6("60000000", i % 2 ? 41 : 4, 9, SOURCE, DECAP, inner);

		ASSERT_TRUE(configure("sid replace " DECAP " action %s", cases[i / 2].action));
		EXPECT_TRUE(answers(onward(9, DECAP, 1), 4, 0, 43, DECAP));
		if (!out) {
			EXPECT_TRUE(answers(arriving(DECAP, inner), 4, 4, 80, DECAP));
			continue;
		}
		EXPECT_TRUE(receive(arriving(DECAP, inner)) == cases[i / 2].verdict &&
			    hex_matches(out, result));
		EXPECT_TRUE(receive(bare) == cases[i / 2].verdict && hex_matches(out, result));
	}
}

/* RFC 8200 section 4.5: @part of an inner packet, at the offset and with the flag in @place. */
static const char *fragment(unsigned int id, unsigned int place, const char *part)
{
	return ipv6("60000000", 44, 9, SOURCE, DECAP, cat(hex("2900%04x%08x", place, id), part));
}

TEST_F(bpf, two_fragments_of_a_short_packet_are_joined_and_others_counted)
{
	const char *inner = ipv6("60000000", 17, 9, "2001:db8:1::2", "2001:db8:2::2", udp(1, 1232));
	const char *first = cat(hex("%.800s", inner), hex("%.800s", inner + 800)),
		   *rest = inner + 1600;

	ASSERT_TRUE(configure("sid add " DECAP " action End.DT46"));
	EXPECT_EQ(DROP, receive(fragment(1, 801, rest)));
	EXPECT_EQ(DROP, receive(fragment(1, 800, rest)));
	EXPECT_EQ(2, events(SRPCC_EV_FRAGMENT));

	receive(fragment(1, 1, first));
	EXPECT_EQ(DROP, receive(fragment(1, 792, rest)));
	EXPECT_EQ(DROP, receive(fragment(17, 800, rest)));
	EXPECT_EQ(4, events(SRPCC_EV_FRAGMENT));
	ASSERT_EQ(SENT, receive(fragment(1, 800, rest)));
	EXPECT_TRUE(hex_matches(ipv6("60000000", 41, 9, SOURCE, DECAP, inner), result));

	/* A first fragment that gives way to another has been dropped. */
	receive(fragment(2, 1, first));
	receive(fragment(18, 1, first));
	EXPECT_EQ(5, events(SRPCC_EV_FRAGMENT));
}

TEST_F(bpf, decapsulation_minds_tables_hop_limits_and_congestion)
{
	const char *last = ipv4(0, 0, 1, 17, "10.1.0.2", "10.2.0.2", udp(1, 0));
	const char *capable = ipv4(2, 0, 9, 17, "10.1.0.2", "10.2.0.2", udp(1, 0));

	ASSERT_TRUE(configure("sid add " DECAP " action End.DT46 table 7"));
	ASSERT_EQ(PASS, receive(ipv6("60300000", 4, 9, SOURCE, DECAP, capable)));
	EXPECT_TRUE(hex_matches(ipv4(3, 0, 9, 17, "10.1.0.2", "10.2.0.2", udp(1, 0)), result));
	EXPECT_EQ(0x53000007, result_mark);
	EXPECT_EQ(DROP,
		  receive(ipv6("60000000", 44, 9, SOURCE, DECAP, cat("2900000100000001", INNER6))));
	EXPECT_EQ(1, events(SRPCC_EV_FRAGMENT));

	ASSERT_TRUE(configure("sid replace " DECAP " action End.DX4 nh4 10.0.12.2"));
	ASSERT_EQ(SENT, receive(arriving(DECAP, last)));
	EXPECT_TRUE(hex_matches(icmp4_error(11, 0, 0, "10.1.0.2", last), result));
}

static const char *with_ecn(bool is_ipv4, int ecn)
{
	if (is_ipv4)
		return ipv4(0xb8 | ecn, 0, 9, 17, "10.1.0.2", "10.2.0.2", udp(1, 0));
	return ipv6(hex("6%02x00000", 0xb8 | ecn), 17, 9, HOST1, HOST2, udp(1, 0));
}

TEST_F(bpf, ecn_follows_figure_4_of_rfc_6040)
{
	/* By the inner field and then the outer: Not-ECT, ECT(1), ECT(0) and CE. -1 is a drop. */
	static const int outgoing[4][4] = {
		{ 0, 0, 0, -1 }, { 1, 1, 1, 3 }, { 2, 1, 2, 3 }, { 3, 3, 3, 3 }
	};

	ASSERT_TRUE(configure("sid add " DECAP " action End.DT46"));
	for (int n = 0; n < 32; n++) {
		const int is_ipv4 = n / 16, inner = n / 4 % 4, want = outgoing[inner][n % 4];
		const int verdict = receive(ipv6(hex("60%x00000", n % 4), is_ipv4 ? 4 : 41, 9,
						 SOURCE, DECAP, with_ecn(is_ipv4, inner)));

		EXPECT_EQ(want < 0 ? DROP : PASS, verdict);
		EXPECT_TRUE(want < 0 || hex_matches(with_ecn(is_ipv4, want), result));
	}
	EXPECT_EQ(2, events(SRPCC_EV_CONGESTION));
}

/* Section 4.1 of the Path Segment draft */
TEST_F(bpf, the_p_flag_is_processed_where_the_node_is_told_to)
{
	static const struct {
		const char *mode;
		uint64_t egress, foreign, endpoint, transit;
	} cases[] = { { "off", 0, 0, 0, 0 }, { "egress", 1, 1, 0, 0 }, { "transit", 1, 1, 1, 1 } };

	ASSERT_TRUE(configure("sid add " END " action End\nsid add " DECAP " action End.DT46"));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *const packets[] = { arriving(DECAP, INNER6),
						arriving("fd00:12::1", INNER6), onward(9, END, 1),
						arriving(NEXT, INNER6) };
		const uint64_t counts[] = { cases[i].egress, cases[i].foreign, cases[i].endpoint,
					    cases[i].transit };

		for (size_t n = 0; n < ARRAY_SIZE(packets); n++) {
			ASSERT_TRUE(configure("node set psid-processing %s\npsid add " PSID,
					      cases[i].mode));
			EXPECT_EQ(PASS, receive(packets[n]));
			EXPECT_EQ(counts[n] * 56, psid_counter(PSID).bytes)
			TH_LOG("%s, packet %zu", cases[i].mode, n);
			ASSERT_TRUE(configure("psid del " PSID));
		}
	}
}

TEST_F(bpf, a_path_segment_is_counted_only_when_it_is_one)
{
	const char *list = cat(ip(DECAP), ip(PSID));
	const char *tcp = cat("03e80009 00000000 00000000 8010ffff 00000000", hex("%024d", 0));

	ASSERT_TRUE(configure("sid add " END " action End\nsid add " DECAP " action End.DT46"));
	EXPECT_EQ(PASS, receive(arriving(DECAP, INNER4)));
	EXPECT_TRUE(hex_matches(INNER4, result));
	EXPECT_EQ(1, events(SRPCC_EV_UNKNOWN_PSID));

	ASSERT_TRUE(configure("psid add " PSID));
	EXPECT_EQ(PASS, receive(outer(9, DECAP, srh(41, 0, 0, list), INNER6)));
	EXPECT_EQ(SENT, receive(outer(9, DECAP, "2904 0400 0501 0000", list, INNER6)));
	EXPECT_EQ(SENT, receive(outer(9, DECAP, srh(17, 0, 1, list), udp(1, 0))));
	EXPECT_EQ(DROP, receive(arriving(PSID, INNER6)));
	EXPECT_EQ(DROP,
		  receive(outer(9, END, srh(41, 2, 1, cat(ip(NEXT), ip("fc00:7::7"))), INNER6)));
	EXPECT_EQ(2, events(SRPCC_EV_PSID_DESTINATION));
	EXPECT_EQ(0, psid_counter(PSID).packets);

	/* 1,008 octets of TCP payload in segments of 400, each with 20 + 32 of headers. */
	gso_size = 400;
	EXPECT_EQ(PASS, receive(arriving("fd00:12::1", ipv4(0, 0, 9, 6, "10.1.0.2", "10.2.0.2",
							    cat(tcp, udp(0, 1000))))));
	EXPECT_EQ(3, psid_counter(PSID).packets);
	EXPECT_EQ(1008 + 3 * 52, psid_counter(PSID).bytes);
}

TEST_F(bpf, an_edge_keeps_the_domain_closed)
{
	EXPECT_EQ(PASS, receive_at_edge(INNER6));
	ASSERT_TRUE(configure("node set locator fd11::/17 block fc00::/16\n"
			      "sid add 2001:db8:5::e action End"));
	EXPECT_EQ(DROP, receive_at_edge(arriving(NEXT, INNER6)));
	EXPECT_EQ(DROP, receive_at_edge(arriving("fd11:7fff::1", INNER6)));
	EXPECT_EQ(DROP, receive_at_edge(arriving("2001:db8:5::e", INNER6)));
	EXPECT_EQ(DROP, receive_at_edge(cat("03e83140", INNER4)));
	EXPECT_EQ(4, events(SRPCC_EV_BOUNDARY));
	EXPECT_EQ(PASS, receive_at_edge(arriving("fd11:8000::1", INNER6)));
	EXPECT_EQ(PASS, receive_at_edge(INNER4));
}

TEST_HARNESS_MAIN

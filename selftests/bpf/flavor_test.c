// SPDX-License-Identifier: GPL-2.0
/* uN, uA, PSP, USP and USD, octet for octet (RFC 9800 section 4.1, RFC 8986 section 4.16). */
#include "fixture.h"

#include "policy/path.h"

#define SOURCE "fc00:9::1"
#define UN "sid add fcbb:bb00:1::/48 action End flavors next-csid"
#define VIA " nh6 fd00:12::2 dev core"
#define PSID "fcbb:bb00:1:f000::"
#define OPTIONS(next) hex("%02x00 0104 00000000", next)

static const char *bare(int hop_limit, const char *dst)
{
	return ipv6("60012345", 41, hop_limit, SOURCE, dst, INNER6);
}

static const char *with_srh(int hop_limit, const char *dst, int left, int flags, const char *list)
{
	return ipv6("60012345", 43, hop_limit, SOURCE, dst,
		    cat(srh(41, left, flags, list), INNER6));
}

/* Whether @packet gets @verdict, and is then @want. */
static bool becomes(const char *packet, int verdict, const char *want)
{
	return receive(packet) == verdict && hex_matches(want, result);
}

TEST_F(bpf, a_un_shifts_its_argument_and_leaves_the_srh_alone)
{
	const char *list = cat(ip("fc00:3::d"), ip("fcbb:bb00:1:2::"));

	ASSERT_TRUE(configure(UN ",psp,usp,usd"));
	EXPECT_TRUE(
		becomes(bare(9, "fcbb:bb00:1:2:3:4:5:6"), PASS, bare(9, "fcbb:bb00:2:3:4:5:6:0")));
	EXPECT_TRUE(becomes(with_srh(9, "fcbb:bb00:1:2::", 1, 0, list), PASS,
			    with_srh(9, "fcbb:bb00:2::", 1, 0, list)));
	EXPECT_EQ(2, psid_counter("fcbb:bb00:1::").packets);
	EXPECT_EQ(2 * 56, psid_counter("fcbb:bb00:1::").bytes);
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:2:1::"), PASS, bare(9, "fcbb:bb00:2:1::")));

	receive(bare(1, "fcbb:bb00:1:2::"));
	EXPECT_TRUE(hex_matches(
		icmp6_error(3, 0, 0, "fcbb:bb00:1:2::", SOURCE, bare(1, "fcbb:bb00:1:2::")),
		result));
}

TEST_F(bpf, any_lengths_of_block_and_csid)
{
	ASSERT_TRUE(
		configure("sid add fcbb:bb00:b:1:: action End flavors next-csid lblen 48\n"
			  "sid add fcbb:1:2::/48 action End flavors next-csid lblen 16\n"
			  "sid add fcbb:2:0:0:0:100::/88 action End flavors next-csid lblen 80"));
	EXPECT_TRUE(
		becomes(bare(9, "fcbb:bb00:b:1:2:3:4:5"), PASS, bare(9, "fcbb:bb00:b:2:3:4:5:0")));
	EXPECT_TRUE(becomes(bare(9, "fcbb:1:2:3:4:5:6:7"), PASS, bare(9, "fcbb:3:4:5:6:7::")));
	EXPECT_TRUE(becomes(bare(9, "fcbb:2::102:304:506"), PASS, bare(9, "fcbb:2::203:405:600")));
}

TEST_F(bpf, at_the_end_of_its_container_a_un_is_end)
{
	const char *list = cat(ip("fcbb:bb00:7:8::"), ip("fcbb:bb00:9:1::"));

	ASSERT_TRUE(configure(UN));
	EXPECT_TRUE(becomes(with_srh(9, "fcbb:bb00:1::", 1, 0, list), PASS,
			    with_srh(9, "fcbb:bb00:7:8::", 0, 0, list)));
	receive(bare(9, "fcbb:bb00:1::"));
	EXPECT_EQ(1, events(SRPCC_EV_UPPER_LAYER));
}

TEST_F(bpf, a_ua_sends_the_packet_on_by_itself)
{
	ASSERT_TRUE(configure(UN
			      "\nsid add fcbb:bb00:1:e000::/64 action End.X flavors next-csid" VIA
			      "\nsid add fcbb:bb00:e001:: action End.X flavors next-csid" VIA));
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:1:e000:3:4::"), SENT, bare(8, "fcbb:bb00:3:4::")));
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:1:e001:3::"), SENT, bare(8, "fcbb:bb00:3::")));
	EXPECT_EQ(1, psid_counter("fcbb:bb00:1::").packets);
}

TEST_F(bpf, the_path_segment_is_counted_once_where_the_container_ends)
{
	const char *const ends[] = { "fcbb:bb00:1:d::", "fcbb:bb00:1:1:d::", "fcbb:bb00:1:1:1:e::",
				     "fcbb:bb00:1::" };
	const char *list = cat(ip("fcbb:bb00:9:1:2::"), ip(PSID));

	ASSERT_TRUE(configure(UN ",usd\nsid add fcbb:bb00:1:d:: action End.DT46\n"
				 "sid add fcbb:bb00:1:e::/64 action End.DT6\npsid add " PSID));
	EXPECT_TRUE(becomes(with_srh(9, "fcbb:bb00:1:2::", 0, 1, list), PASS,
			    with_srh(9, "fcbb:bb00:2::", 0, 1, list)));
	EXPECT_EQ(0, psid_counter(PSID).packets + events(SRPCC_EV_UNKNOWN_PSID));
	for (size_t i = 0; i < ARRAY_SIZE(ends); i++)
		EXPECT_TRUE(becomes(with_srh(9, ends[i], 0, 1, list), PASS, INNER6));
	EXPECT_EQ(ARRAY_SIZE(ends), psid_counter(PSID).packets);

	ASSERT_TRUE(configure("node set psid-processing transit"));
	receive(with_srh(9, ends[2], 0, 1, list));
	receive(with_srh(9, "fcbb:bb00:1:2::", 0, 1, list));
	EXPECT_EQ(ARRAY_SIZE(ends) + 2, psid_counter(PSID).packets);
	EXPECT_EQ(DROP, receive(bare(9, "fcbb:bb00:1:1:f000::")));
	EXPECT_EQ(1, events(SRPCC_EV_PSID_DESTINATION));
}

TEST_F(bpf, psp_pops_the_srh_before_the_last_segment_only)
{
	const char *two = cat(ip("fc00:3::d"), ip("fc00:1::e"));
	const char *three = cat(ip("fc00:3::d"), ip("fc00:2::e"), ip("fc00:1::e"));
	const char *after = cat(OPTIONS(41), INNER6);

	ASSERT_TRUE(configure("sid add fc00:1::e action End flavors psp\n"
			      "sid add fc00:1::c action End.X flavors psp" VIA));
	EXPECT_TRUE(becomes(with_srh(9, "fc00:1::e", 1, 0, two), PASS, bare(9, "fc00:3::d")));
	EXPECT_TRUE(becomes(with_srh(9, "fc00:1::c", 1, 0, two), SENT, bare(8, "fc00:3::d")));
	EXPECT_TRUE(becomes(with_srh(9, "fc00:1::e", 2, 0, three), PASS,
			    with_srh(9, "fc00:2::e", 1, 0, three)));
	EXPECT_TRUE(becomes(
		ipv6("60000000", 0, 9, SOURCE, "fc00:1::e",
		     cat(OPTIONS(60), OPTIONS(43), srh(60, 1, 0, two), after)),
		PASS,
		ipv6("60000000", 0, 9, SOURCE, "fc00:3::d", cat(OPTIONS(60), OPTIONS(60), after))));
	EXPECT_EQ(3, psid_counter("fc00:1::e").packets);
}

TEST_F(bpf, usp_pops_the_srh_at_the_last_segment)
{
	ASSERT_TRUE(configure("sid add fc00:1::e action End flavors usp"));
	EXPECT_TRUE(becomes(ipv6("60000000", 43, 9, SOURCE, "fc00:1::e",
				 cat(srh(17, 0, 0, ip("fc00:1::e")), udp(7, 8))),
			    SENT, ipv6("60000000", 17, 9, SOURCE, "fc00:1::e", udp(7, 8))));
}

TEST_F(bpf, usd_decapsulates_at_the_last_segment)
{
	const char *two = cat(ip("fc00:3::d"), ip("fc00:1::e"));

	ASSERT_TRUE(configure("sid add fc00:1::e action End flavors usd,usp\n"
			      "sid add fc00:1::c action End.X flavors usd" VIA));
	EXPECT_TRUE(becomes(with_srh(9, "fc00:1::e", 0, 0, two), PASS, INNER6));
	EXPECT_TRUE(becomes(with_srh(9, "fc00:1::e", 1, 0, two), PASS,
			    with_srh(9, "fc00:3::d", 0, 0, two)));
	EXPECT_TRUE(becomes(ipv6("60000000", 4, 9, SOURCE, "fc00:1::e", INNER4), PASS, INNER4));
	EXPECT_TRUE(becomes(ipv6("60000000", 4, 9, SOURCE, "fc00:1::c", INNER4), SENT,
			    ipv4(0, 0x4000, 62, 17, "10.1.0.2", "10.2.0.2", udp(1000, 8))));
}

TEST_F(bpf, an_address_from_the_locator_stays_the_nodes_own)
{
	const char *ping = ipv6("60000000", 58, 9, HOST1, "fcbb:bb00:1::1", "8000000000000000");

	ASSERT_TRUE(rig_ip("address add fcbb:bb00:1::1/128 dev lo nodad\n") && configure(UN));
	EXPECT_TRUE(becomes(ping, PASS, ping));
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:1::1"), PASS, bare(9, "fcbb:bb00:1::1")));
	EXPECT_EQ(PASS, receive_at_edge(ping));
	EXPECT_EQ(DROP, receive_at_edge(bare(9, "fcbb:bb00:1:2::")));
	EXPECT_EQ(PASS, receive_at_edge(bare(9, "fcbb:bb00:2:1::")));
}

TEST_F(bpf, a_sid_may_change_its_shape)
{
	const char *shifted = bare(9, "fcbb:bb00:2::"), *packet = bare(9, "fcbb:bb00:1:2::");

	ASSERT_TRUE(configure("sid add fcbb:bb00:1:: action End.DT6"));
	EXPECT_TRUE(becomes(packet, PASS, packet));
	ASSERT_TRUE(configure("sid replace fcbb:bb00:1:: action End flavors next-csid"));
	EXPECT_TRUE(becomes(packet, PASS, shifted));
	EXPECT_FALSE(becomes(bare(9, "fcbb:bb00:1::"), PASS, INNER6));
	ASSERT_TRUE(configure("sid replace fcbb:bb00:1::/64 action End.DT6"));
	EXPECT_TRUE(becomes(packet, PASS, packet));
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:1::7"), PASS, INNER6));
	ASSERT_TRUE(configure("sid del fcbb:bb00:1::/64"));
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:1::7"), PASS, bare(9, "fcbb:bb00:1::7")));
}

TEST_F(bpf, a_binding_sid_from_a_usid_locator_shifts_too)
{
	ASSERT_TRUE(configure(UN "\nnode set locator fcbb:bb00:1::/48\n"
				 "policy add color 1 endpoint fc00:3::1 segs fc00:3::d bsid auto"));
	EXPECT_STREQ("fcbb:bb00:1:f000::", sid_str(&agent.model.paths->binding->spec.sid));
	EXPECT_TRUE(becomes(bare(9, "fcbb:bb00:1:f000:3:d::"), SENT, bare(8, "fcbb:bb00:3:d::")));
	EXPECT_EQ(DROP, receive_at_edge(bare(9, "fcbb:bb00:1:f000:3::")));
}

TEST_HARNESS_MAIN

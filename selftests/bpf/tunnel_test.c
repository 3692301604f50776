// SPDX-License-Identifier: GPL-2.0
/* MPLS in UDP, octet for octet (RFC 7510 section 3), and the edge that keeps it out. */
#include "fixture.h"

#include "kernel/map.h"
#include "uapi/tunnel.h"

#define NEAR4 "10.0.12.1"
#define FAR4 "192.0.2.3"
#define NEAR6 "fd00:12::1"
#define FAR6 "fc00:3::1"
#define STACK "003e9040 03e1c140" /* 1001, and 15900 at the bottom */
#define KEY 3

/* Returns the frame from its EtherType on, after @program has given it @verdict; else "". */
static const char *after(enum program program, const char *mac, const char *frame, int verdict)
{
	uint8_t in[MAX_FRAME], out[MAX_FRAME];
	size_t size = 0;

	if (run_frame(program, in, hex_to_bytes(cat(mac, "020000000001", frame), in), out, &size) !=
	    verdict)
		return "";
	return hex_of(out + ETH_HLEN - 2, size - ETH_HLEN + 2);
}

static const char *sent(const char *frame)
{
	return after(PROGRAM_RESTEER, hex("0253%02x%06x", SRPCC_JOB_TUNNEL, KEY), frame, SENT);
}

static const char *received(const char *packet, int verdict)
{
	return after(PROGRAM_TUNNEL, "000000000000", cat(*packet == '4' ? "0800" : "86dd", packet),
		     verdict);
}

static bool add_tunnel(const char *src, const char *dst, uint32_t mtu)
{
	struct srpcc_tunnel tunnel = { .mtu = mtu, .is_ipv4 = !strchr(src, ':'), .count = 1 };
	struct addr from, to;
	struct err err;

	if (!addr_parse(src, &from) || !addr_parse(dst, &to))
		return false;
	tunnel.src = tunnel.error_source = map_addr_of(&from);
	tunnel.dst = map_addr_of(&to);
	tunnel.hops[0] = (struct srpcc_tunnel_hop){ 1, AF_INET };
	return map_put(resources_of(&agent.model)->kernel.progs.tunnels, &(uint32_t){ KEY },
		       &tunnel, "tunnels", &err);
}

/* Without @src, it has no checksum. */
static const char *datagram(const char *port, const char *src, const char *dst, const char *body)
{
	const size_t len = 8 + hex_len(body);
	const char *head = hex("%.4s 19eb %04zx", port, len);

	if (!src)
		return cat(head, "0000", body);
	return cat(head,
		   checksum(cat(ip(src), ip(dst), hex("0011 %04zx", len), head, "0000", body)),
		   body);
}

static const char *over_ipv4(int tos, const char *src, const char *dst, const char *udp_part)
{
	return ipv4(tos, 0x4000, 64, 17, src, dst, udp_part);
}

static const char *over_ipv6(const char *dst, const char *udp_part)
{
	return ipv6("60000000", 17, 64, FAR6, dst, udp_part);
}

TEST_F(bpf, labels_go_into_udp_over_ipv4)
{
	const char *frame;

	ASSERT_TRUE(add_tunnel(NEAR4, FAR4, 1472));
	frame = sent(cat("8847", STACK, INNER6));
	EXPECT_TRUE(hex_matches(cat("0800 4500 005c 0000 4000 4011 ....", ip(NEAR4), ip(FAR4),
				    datagram("....", NULL, NULL, cat(STACK, INNER6))),
				frame));
	EXPECT_STREQ("0000", checksum(hex("%.40s", frame + 4)));
}

TEST_F(bpf, labels_go_into_udp_over_ipv6_with_a_checksum)
{
	ASSERT_TRUE(add_tunnel(NEAR6, FAR6, 1452));
	for (size_t size = 0; size < 1400; size += 37) {
		const char *body =
			cat(STACK, ipv4(0, 0, 9, 17, "10.1.0.2", "10.2.0.2", udp(1000, size)));
		const char *frame = sent(cat("8847", body));

		ASSERT_LT(100, strlen(frame));
		ASSERT_TRUE(hex_matches(cat("86dd", ipv6("600.....", 17, 64, NEAR6, FAR6,
							 datagram(frame + 84, NEAR6, FAR6, body))),
					frame));
	}
}

/* RFC 8663 section 3.2.1. The DSCP is copied, the precedence is the TC, and ECN is not claimed. */
TEST_F(bpf, an_empty_stack_gets_an_explicit_null)
{
	const char *inner4 = ipv4(0xba, 0, 9, 17, "10.1.0.2", "10.2.0.2", udp(1000, 8));

	ASSERT_TRUE(add_tunnel(NEAR4, FAR4, 1472));
	EXPECT_STREQ(cat("0000213f", INNER6), sent(cat("86dd", INNER6)) + 60);
	EXPECT_STREQ(cat("00000b09", inner4), sent(cat("0800", inner4)) + 60);
	EXPECT_EQ(0, strncmp("080045b8", sent(cat("0800", inner4)), 8));
}

static long source_port(int inner_port, size_t size)
{
	const char *inner = ipv6("60000000", 17, 63, HOST1, HOST2, udp(inner_port, size));

	return strtol(hex("%.4s", sent(cat("8847", STACK, inner)) + 44), NULL, 16);
}

TEST_F(bpf, the_source_port_follows_the_flow)
{
	int others = 0;

	ASSERT_TRUE(add_tunnel(NEAR4, FAR4, 1472));
	for (int port = 1; port <= 20; port++) {
		EXPECT_LE(49152, source_port(port, 8));
		EXPECT_EQ(source_port(port, 8), source_port(port, 100));
		others += source_port(port, 8) != source_port(port + 1, 8);
	}
	EXPECT_LE(18, others);
}

/* RFC 3032 section 2.3.2 */
TEST_F(bpf, an_error_takes_the_place_of_a_packet_that_is_too_big)
{
	const char *fits = ipv6("60000000", 17, 63, HOST1, HOST2, udp(1000, 1344));
	const char *big6 = ipv6("60000000", 17, 63, HOST1, HOST2, udp(1000, 1345));
	const char *big4 = ipv4(0, 0x4000, 63, 17, "10.1.0.2", "10.2.0.2", udp(1000, 1400));

	ASSERT_TRUE(add_tunnel(NEAR6, FAR6, 1400));
	EXPECT_STREQ(cat(STACK, fits), sent(cat("8847", STACK, fits)) + 100);
	EXPECT_TRUE(hex_matches(cat(STACK, icmp6_error(2, 0, 1392, NEAR6, HOST1, big6)),
				sent(cat("8847", STACK, big6)) + 100));
	EXPECT_TRUE(hex_matches(cat(STACK, icmp4_error(3, 4, 1392, "10.1.0.2", big4)),
				sent(cat("8847", STACK, big4)) + 100));
	EXPECT_EQ(2, events(SRPCC_EV_TOO_BIG));
}

TEST_F(bpf, labels_come_out_of_udp_for_our_addresses)
{
	const char *body = cat(STACK, INNER4), *want = cat("8847", body);
	const char *bare = datagram("c001", NULL, NULL, body);

	EXPECT_STRNE("", received(over_ipv4(0, FAR4, NEAR4, bare), PASS));
	ASSERT_TRUE(configure("node set mpls-udp on"));
	EXPECT_STREQ(want, received(over_ipv4(0, FAR4, NEAR4, bare), SENT));
	EXPECT_STREQ(want, received(cat(over_ipv4(0, FAR4, NEAR4, bare), "0000"), SENT));
	EXPECT_STREQ(want, received(over_ipv4(0, FAR4, NEAR4, datagram("0009", FAR4, NEAR4, body)),
				    SENT));
	EXPECT_STREQ(want, received(over_ipv6(NEAR6, datagram("c001", FAR6, NEAR6, body)), SENT));

	EXPECT_STRNE("", received(over_ipv4(0, FAR4, "10.0.12.9", bare), PASS));
	EXPECT_STRNE("", received(over_ipv4(0, FAR4, NEAR4, udp(1000, 8)), PASS));
	EXPECT_STRNE("", received(ipv4(0, 0x2000, 64, 17, FAR4, NEAR4, bare), PASS));
	ASSERT_TRUE(configure("node set mpls-udp off"));
	EXPECT_STRNE("", received(over_ipv4(0, FAR4, NEAR4, bare), PASS));
}

/* A wrong checksum may only be unfinished, so it is believed on the second pass. */
static bool is_refused_in_the_end(const char *packet)
{
	return !strcmp(cat("86dd", packet), received(packet, SENT)) &&
	       *after(PROGRAM_RESTEER, hex("0253%02x000000", SRPCC_JOB_TUNNEL_END),
		      cat("86dd", packet), DROP);
}

TEST_F(bpf, damaged_datagrams_are_dropped)
{
	const char *body = cat(STACK, INNER4), *bare = datagram("c001", NULL, NULL, body);

	ASSERT_TRUE(configure("node set mpls-udp on"));
	EXPECT_TRUE(is_refused_in_the_end(over_ipv6(NEAR6, bare)));
	EXPECT_TRUE(is_refused_in_the_end(over_ipv6(NEAR6, datagram("c001", HOST1, NEAR6, body))));
	EXPECT_STRNE("", received(over_ipv4(0, FAR4, NEAR4, hex("%.80s", bare)), DROP));
	EXPECT_STRNE("",
		     received(over_ipv4(0, FAR4, NEAR4, datagram("c001", NULL, NULL, "")), DROP));
	EXPECT_STRNE("", received(cat("4504", over_ipv4(0, FAR4, NEAR4, bare) + 4), DROP));
	EXPECT_EQ(5, events(SRPCC_EV_MALFORMED));
	EXPECT_STRNE("", received(over_ipv4(3, FAR4, NEAR4, bare), DROP));
	EXPECT_EQ(1, events(SRPCC_EV_CONGESTION));
}

TEST_F(bpf, an_edge_lets_none_in_whoever_it_is_for)
{
	const char *bare = datagram("c001", NULL, NULL, cat(STACK, INNER4));
	const char *const attempts[] = {
		over_ipv4(0, "10.1.0.2", NEAR4, bare),
		over_ipv4(0, "10.1.0.2", FAR4, bare),
		ipv4(0, 0x2000, 64, 17, "10.1.0.2", FAR4, bare),
		over_ipv6(NEAR6, bare),
		ipv6("60000000", 60, 64, HOST1, FAR6, cat("1100 0104 00000000", bare)),
		ipv6("60000000", 44, 64, HOST1, FAR6, cat("1100 0001 00000007", bare)),
		ipv6("60000000", 44, 64, HOST1, FAR6, "1100 0001 00000007"),
	};

	EXPECT_EQ(PASS, receive_at_edge(attempts[0]));
	ASSERT_TRUE(configure("srdb add node 192.0.2.3 index 3 tunnel udp"));
	for (size_t i = 0; i < ARRAY_SIZE(attempts); i++)
		EXPECT_EQ(DROP, receive_at_edge(attempts[i]));
	EXPECT_EQ(PASS, receive_at_edge(INNER4));
	EXPECT_EQ(PASS, receive_at_edge(INNER6));
	EXPECT_EQ(PASS, receive_at_edge(ipv4(0, 1, 64, 17, "10.1.0.2", FAR4, bare)));
	ASSERT_TRUE(configure("srdb del node 192.0.2.3\nnode set mpls-udp on"));
	EXPECT_EQ(DROP, receive_at_edge(attempts[0]));
	ASSERT_TRUE(configure("node set mpls-udp off"));
	EXPECT_EQ(PASS, receive_at_edge(attempts[0]));
}

TEST_HARNESS_MAIN

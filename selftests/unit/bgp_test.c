// SPDX-License-Identifier: GPL-2.0
/* The BGP codec, on bytes written from the RFCs and on what real daemons sent. */
#include "lib/fixture.h"

#include <glob.h>

#include "bgp/update.h"
#include "lib/file.h"

#define MANDATORY "40010100 400200"
#define COLOR_10 "c01008 030b0000 0000000a"
#define ONE_PREFIX "18 0a0200"

static uint8_t octets[BGP_MAX_MESSAGE];
static struct bgp_update update;

static struct rd bytes_of(const char *text)
{
	return rd_over(octets, hex_to_bytes(text, octets));
}

static enum bgp_error read_update(const char *attributes, const char *nlri)
{
	return bgp_read_update(
		bytes_of(cat(hex("0000%04zx", hex_len(attributes)), attributes, nlri)), true,
		&update);
}

static const char *attribute(const char *head, const char *value)
{
	return cat(head, hex("%02zx", hex_len(value)), value);
}

/* A VPN route with the label e0040, and a SID whose structure has these six octets. */
static const char *vpn_route(const char *structure)
{
	return cat(attribute("800e", cat("000180 18 0000000000000000", ip("fc00:3::1"),
					 "00 70 e00401 0000fde800000003 0a0200")),
		   MANDATORY,
		   attribute("c028", cat("050022 00 01001e 00", ip("fc00:3::"), "00 0013 00 010006",
					 structure)));
}

TEST(faults_in_attributes_withdraw_the_routes)
{
	static const char *const faults[] = {
		"40010103 400200 400304c0000203", /* an undefined ORIGIN */
		"c0010100 400200 400304c0000203", /* wrong flags */
		"400200 400304c0000203", /* no ORIGIN */
		MANDATORY, /* no NEXT_HOP */
		MANDATORY "400304c0000203 4007080000fde8c0000203", /* a well-known AGGREGATOR */
		MANDATORY "400303c00002", /* a short NEXT_HOP */
		"40010100 4002020200 400304c0000203", /* an empty AS_PATH segment */
		"40010100 4002040201fde8 400304c0000203", /* a two-octet AS, though four were agreed */
		MANDATORY "400304c0000203 400503000064", /* a short LOCAL_PREF */
		MANDATORY "400304c0000203 c00800", /* no COMMUNITIES in their attribute */
		MANDATORY "400304c0000203 c01007030b0000000000", /* a short extended community */
		MANDATORY "400304c0000203 c01010030b", /* an attribute that overruns the others */
		MANDATORY "400304c0000203 c010", /* half a header */
		MANDATORY "400304c0000203 c02803050000", /* an empty SRv6 L3 Service TLV */
	};

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		EXPECT_EQ(BGP_E_NONE, read_update(faults[i], ONE_PREFIX));
		EXPECT_TRUE(update.malformed) TH_LOG("%s", faults[i]);
	}
}

TEST(harmless_faults_are_passed_over)
{
	ASSERT_EQ(BGP_E_NONE, read_update(cat(MANDATORY, "400304c0000203 40060100 c0070100 c0ff00",
					      COLOR_10, "c0100100"),
					  "17 0a0201"));
	EXPECT_FALSE(update.malformed);
	EXPECT_EQ(0x030b00000000000aULL, rd_u64(&update.communities));
}

TEST(prefixes_that_cannot_be_found_end_the_session)
{
	EXPECT_EQ(BGP_E_ATTRIBUTE_LIST, bgp_read_update(bytes_of("0005 0000"), true, &update));
	EXPECT_EQ(BGP_E_NETWORK, read_update(MANDATORY, "21 0a02000000"));
	EXPECT_EQ(BGP_E_NETWORK, read_update(MANDATORY, "18 0a02"));
	EXPECT_EQ(BGP_E_ATTRIBUTE_LIST, read_update("800f03000201 800f03000201", ""));
	EXPECT_EQ(BGP_E_ATTRIBUTE_LIST, read_update("40010103", ""));
	EXPECT_EQ(BGP_E_OPTIONAL_ATTRIBUTE, read_update("800e0a 000201 04 c0000203 00 00", ""));
	EXPECT_EQ(BGP_E_OPTIONAL_ATTRIBUTE, read_update("800f07 000180 18 e00401", ""));
}

TEST(end_of_rib_names_its_family)
{
	ASSERT_EQ(BGP_E_NONE, read_update("", ""));
	EXPECT_EQ(BIT(FAMILY_IPV4), update.end_of_rib);
	ASSERT_EQ(BGP_E_NONE, read_update("900f0003000280", ""));
	EXPECT_EQ(BIT(FAMILY_VPN_IPV6), update.end_of_rib);
	ASSERT_EQ(BGP_E_NONE, read_update("800f03001946", ""));
	EXPECT_EQ(0, update.end_of_rib);
	ASSERT_EQ(BGP_E_NONE, read_update("800f04000201 00", ""));
	EXPECT_EQ(0, update.end_of_rib);
}

TEST(the_label_is_transposed_into_the_sid)
{
	static const struct {
		const char *structure, *sid;
	} cases[] = {
		{ "20 10 10 00 10 30", "fc00:3:0:e004::" },
		{ "28 18 18 00 14 44", "fc00:3::e00:4000:0:0" },
		{ "20 10 10 00 00 00", "fc00:3::" },
		{ "20 10 18 00 18 30" }, /* more than a label has */
		{ "20 10 10 00 10 38" }, /* past the end of the SID */
		{ "40 40 10 00 10 30" }, /* more than 128 bits */
		{ "20 10 10 10 10 30" }, /* End.DT4 takes no argument */
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct bgp_route route;
		struct sid sid;

		ASSERT_EQ(BGP_E_NONE, read_update(vpn_route(cases[i].structure), ""));
		ASSERT_EQ(!cases[i].sid, !!update.malformed);
		ASSERT_TRUE(bgp_next_route(&update.reachable[BGP_IN_ATTRIBUTE], &route));
		if (!cases[i].sid)
			continue;
		sid = bgp_route_service(&update, FAMILY_VPN_IPV4, &route);
		EXPECT_STREQ(cases[i].sid, sid_str(&sid));
		EXPECT_STREQ("65000:3", distinguisher_str(route.rd));
	}
}

TEST(an_open_may_have_extended_parameters_or_none)
{
	struct bgp_open open;

	ASSERT_EQ(
		BGP_E_NONE,
		bgp_read_open(
			bytes_of(
				"04 5ba0 0009 c0000201 ff ff 000f 02000c 010400020080 4104fa56ea00"),
			&open));
	EXPECT_EQ(4200000000U, open.as);
	EXPECT_EQ(BIT(FAMILY_VPN_IPV6), open.families);
	ASSERT_EQ(BGP_E_NONE, bgp_read_open(bytes_of("04 fde8 0000 c0000201 00"), &open));
	EXPECT_EQ(BIT(FAMILY_IPV4), open.families);
	EXPECT_EQ(BGP_E_HOLD_TIME, bgp_read_open(bytes_of("04 fde8 0002 c0000201 00"), &open));
	EXPECT_EQ(BGP_E_OPEN, bgp_read_open(bytes_of("04 fde8 0009 c0000201 04 02024104"), &open));
}

TEST(route_targets_have_three_forms)
{
	static const struct {
		const char *text;
		uint64_t octets;
	} targets[] = {
		{ "65000:4294967295", 0x0002fde8ffffffff },
		{ "192.0.2.1:7", 0x0102c00002010007 },
		{ "65536:7", 0x0202000100000007 },
		{ "99L:7", 0x0202000000630007 },
	};
	uint64_t target;

	for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
		ASSERT_TRUE(target_parse(targets[i].text, &target));
		EXPECT_EQ(targets[i].octets, target);
		EXPECT_STREQ(targets[i].text, target_str(target));
	}
	EXPECT_FALSE(target_parse("65536:65536", &target) || target_parse(":1", &target) ||
		     target_parse("1", &target) || target_parse("L:1", &target));
}

/* Writes a line for each route of a stream: its prefix, next hop, colours and service. */
static void print_routes(struct bgp_routes *routes, FILE *to)
{
	struct bgp_route route;
	struct color color;

	while (bgp_next_route(routes, &route)) {
		const struct sid service = bgp_route_service(&update, routes->family, &route);

		fprintf(to, "%s %s", prefix_str(&route.prefix), addr_str(&routes->nexthop));
		for (struct rd rd = update.communities; rd.left;)
			if (bgp_read_color(rd_u64(&rd), &color))
				fprintf(to, " %u/%u", color.value, color.scope);
		fprintf(to, " %s\n", service.kind ? sid_str(&service) : "-");
	}
}

static bool print_stream(struct rd stream, FILE *to)
{
	struct bgp_open open = { 0 };
	struct bgp_message message;
	enum bgp_error error;

	while (bgp_next_message(&stream, &message, &error)) {
		if (message.type == BGP_OPEN && bgp_read_open(message.body, &open))
			return false;
		if (message.type != BGP_UPDATE)
			continue;
		if (bgp_read_update(message.body, open.long_as, &update) || update.malformed)
			return false;
		for (enum bgp_place place = 0; place < BGP_PLACES; place++)
			print_routes(&update.reachable[place], to);
	}
	return !stream.left;
}

TEST(real_daemons_are_understood)
{
	static const struct {
		const char *daemon, *route;
	} expected[] = {
		{ "bird2.0", "10.3.0.0/24 fc00:3::1 10/0 fc00:3:0:d4::" },
		{ "bird2.0", "2001:db8:2::/64 fc00:3::1 10/0 20/1 -" },
		{ "frr10-ibgp", "10.20.0.0/24 fc00:3::1 10/0 fc00:3:0:e004::" },
		{ "frr10-linux", " 10/0 fcbb:bb00:3:e002::" },
		{ "frr8-ibgp-over-v4", "10.21.0.0/24 192.0.2.3 10/0 24001" },
		{ "frr8-ibgp-over-v6", "2001:db8:20::/64 fc00:3::1 10/0 fc00:3:0:e006::" },
		{ "gobgp", "10.2.0.0/24 192.0.2.3 10/0 -" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		char pattern[PATH_MAX], text[8192] = "", *data;
		glob_t files;
		size_t size;
		FILE *to;

		snprintf(pattern, sizeof(pattern), "%s/../bgp/%s*.bin",
			 getenv("SRPCC_CORPUS") ?: "", expected[i].daemon);
		if (glob(pattern, 0, NULL, &files))
			SKIP(return, "there is no corpus");
		ASSERT_TRUE(file_read(files.gl_pathv[0], &data, &size, &command_error));
		to = fmemopen(text, sizeof(text), "w");
		EXPECT_TRUE(print_stream(rd_over(data, size), to));
		fclose(to);
		EXPECT_TRUE(strstr(text, expected[i].route)) TH_LOG("%s has:\n%s", pattern, text);
		free(data);
		globfree(&files);
	}
}

TEST_HARNESS_MAIN

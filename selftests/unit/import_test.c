// SPDX-License-Identifier: GPL-2.0
/* FRR's link-state databases, in the shapes that FRR 8.4 and 10.3 print. */
#include "lib/fixture.h"

#include "policy/resolve.h"

static const char isis[] =
	"{'ted': {'vertices': ["
	" {'vertex-id': 1, 'router-id': '192.0.2.1', 'segment-routing': {'srgb-size': 8000,"
	"  'srgb-lower': 16000, 'srlb-size': 1000, 'srlb-lower': 15000}},"
	" {'vertex-id': 2, 'router-id': '192.0.2.2', 'segment-routing': {'srgb-size': 10,"
	"  'srgb-lower': 20000}}, {'vertex-id': 3}, 7],"
	"'edges': [{'local-vertex-id': 1, 'remote-vertex-id': 2, 'edge-attributes': {"
	"  'local-address': '10.0.12.1', 'remote-address': '10.0.12.2',"
	"  'local-address-v6': 'fd00::1', 'remote-address-v6': 'fd00::2'},"
	"  'segment-routing': [{'adj-sid': 15000, 'flags': '0x30'}, {'adj-sid': 15001, 'flags': '0xb0'}]}],"
	"'subnets': [{'subnet-id': '10.0.12.1/24', 'vertex-id': 1},"
	" {'subnet-id': '192.0.2.1/32', 'vertex-id': 1, 'segment-routing': {'pref-sid': 1, 'flags': '0x40'}},"
	" {'subnet-id': '192.0.2.2/32', 'vertex-id': 2, 'segment-routing': {'pref-sid': 2, 'flags': '0x60'}},"
	" {'subnet-id': 'fc00:2::1/128', 'vertex-id': 2, 'segment-routing': {'pref-sid': 6, 'flags': '0x70'}},"
	" {'subnet-id': '192.0.2.9/32', 'vertex-id': 9, 'segment-routing': {'pref-sid': 9}}]}}";

static const char ospf[] =
	"{'srNodes': [{'routerID': '192.0.2.2', 'srgbSize': 8000, 'srgbLabel': 20000,"
	" 'extendedPrefix': [{'prefix': '192.0.2.2/32', 'sid': 1,"
	"   'prefixRoute': [{'outputLabel': 20001, 'nexthop': '10.0.12.2'}]}],"
	" 'extendedLink': [{'prefix': '10.0.12.2/32', 'sid': 15001, 'nexthop': '10.0.12.1'},"
	"   {'prefix': '10.0.12.2/32', 'sid': 15000, 'nexthop': '10.0.12.1'}]}]}";

static bool import(enum igp igp, const char *text)
{
	struct frr_entries found = { 0 };
	const bool ok = frr_parse(igp, text, &found, &command_error);

	if (ok)
		srdb_import(&agent.model, 1, found.specs, found.count);
	free(found.specs);
	return ok;
}

static const struct srdb_spec *entry(const char *text)
{
	struct nai nai;

	return nai_parse(text, &nai) ? &srdb_find(&agent.model.srdb, &nai)->spec : NULL;
}

TEST_F(node, isis_gives_nodes_prefixes_and_adjacencies)
{
	ASSERT_TRUE(import(IGP_ISIS, isis));
	ASSERT_EQ(5, HASH_COUNT(agent.model.srdb.by_nai));
	EXPECT_EQ(15999, entry("192.0.2.1")->srlb.last);
	EXPECT_EQ(PENULTIMATE_KEEP, entry("192.0.2.2")->penultimate);
	EXPECT_EQ(PENULTIMATE_EXPLICIT_NULL, entry("fc00:2::1")->penultimate);
	EXPECT_EQ(15001, entry("fd00::1-fd00::2")->mpls.value);
	ASSERT_TRUE(command("policy add color 1 endpoint 192.0.2.1 name p labels "
			    "@10.0.12.1-10.0.12.2/index=6/@192.0.2.1"));
	EXPECT_STREQ("15000,20006,20001", sids_of("p"));
}

TEST_F(node, a_later_import_replaces_the_earlier_but_not_the_operators_entries)
{
	ASSERT_TRUE(command("srdb add adjacency 10.0.12.1-10.0.12.2 label 99"));
	ASSERT_TRUE(import(IGP_ISIS, isis));
	ASSERT_TRUE(import(IGP_OSPF, ospf) && import(IGP_OSPF, ospf));
	ASSERT_EQ(3, HASH_COUNT(agent.model.srdb.by_nai));
	EXPECT_EQ(99, entry("10.0.12.1-10.0.12.2")->mpls.value);
	EXPECT_EQ(1, entry("192.0.2.2")->mpls.value);
	EXPECT_EQ(PENULTIMATE_KEEP, entry("192.0.2.2")->penultimate);

	EXPECT_FALSE(import(IGP_OSPF, "Segment Routing is disabled on this router\n"));
	EXPECT_TRUE(strstr(command_error.msg, "is disabled"));
	EXPECT_FALSE(import(IGP_ISIS, "[1]"));
	EXPECT_EQ(3, HASH_COUNT(agent.model.srdb.by_nai));
}

/* Two fragments of one router, a pseudonode, and a router of another area and level. */
static const char lsps[] =
	"{'areas': [{'levels': [{'id': 1}, {'lsps': ["
	" {'lsp': {'id': 'a.00-00'}, 'teRouterId': '192.0.2.1',"
	"  'segmentRoutingGb': {'globalBlockBase': 16000, 'globalBlockRange': 8000},"
	"  'segmentRoutingLb': {'globalBlockBase': 15000, 'globalBlockRange': 1000}},"
	" {'lsp': {'id': 'a.00-01'}, 'extIpReach': ["
	"   {'ipReach': '192.0.2.1/32', 'subtlvs': {'sr': [{'index': 1, 'flags': {}}]}},"
	"   {'ipReach': '192.0.2.9/32', 'subtlvs': {'sr': [{'index': 9, 'flags': {'readvertised': true}}]}}],"
	"  'extReach': [{'localIfaceIp': '10.0.12.1', 'remoteIfaceIp': '10.0.12.2',"
	"   'localIfaceIpv6': 'fd00::1', 'remoteIfaceIpv6': 'fd00::2', 'adjSid': ["
	"   {'sid': 15000, 'flagV': true}, {'sid': 15001, 'flagV': true, 'flagF': true}]}]},"
	" {'lsp': {'id': 'a.02-00'}, 'extReach': [{'localIfaceIp': '10.9.0.1', 'remoteIfaceIp': '10.9.0.2'}]}]}]},"
	"{'levels': [{'lsps': [7, {'lsp': {'id': 'b.00-00'}, 'routerCapability': {'id': '192.0.2.2'},"
	"  'segmentRoutingGb': {'globalBlockBase': 20000, 'globalBlockRange': 10},"
	"  'extReach': [{'localIfaceIp': '10.0.12.2'}],"
	"  'ipv6Reach': [{'prefix': 'fc00:2::1/128', 'subtlvs': {'sr': [{'index': 7, 'alg': 1},"
	"   {'index': 6, 'flags': {'noPHP': true, 'explicitNull': true}}]}}]}]}]}]}";

TEST_F(node, the_lsps_of_frr_10_give_the_same)
{
	ASSERT_TRUE(import(IGP_ISIS, lsps));
	ASSERT_EQ(5, HASH_COUNT(agent.model.srdb.by_nai));
	EXPECT_EQ(15999, entry("192.0.2.1")->srlb.last);
	EXPECT_EQ(PENULTIMATE_EXPLICIT_NULL, entry("fc00:2::1")->penultimate);
	EXPECT_EQ(15001, entry("fd00::1-fd00::2")->mpls.value);
	ASSERT_TRUE(command("policy add color 1 endpoint 192.0.2.1 name p labels "
			    "@10.0.12.1-10.0.12.2/index=6/@192.0.2.1"));
	EXPECT_STREQ("15000,20006,20001", sids_of("p"));
}

#define FORMAT \
	"'srv6SidStructure': {'locBlockLen': 32, 'locNodeLen': 16, 'funcLen': 16, 'argLen': 0}"

/* The third router has no router ID, and the first two share an anycast address. */
static const char usids[] =
	"{'areas': [{'levels': [{'lsps': ["
	" {'lsp': {'id': 'a.00-00'}, 'teRouterId': '192.0.2.1', 'ipv6TeRouterId': 'fc00:1::1',"
	"  'ipv6Reach': [{'prefix': 'fc00:a::1/128'}],"
	"  'extReach': [{'localIfaceIpv6': 'fd00::1', 'remoteIfaceIpv6': 'fd00::2',"
	"    'srv6EndXSID': [{'sid': 'fcbb:bb00:1:e000::', 'algorithm': 'SPF', 'behavior': 'uA', " FORMAT
	"}]},"
	"   {'srv6EndXSID': [{'sid': 'fcbb:bb00:1:e001::', 'behavior': 'uA PSP/USD', " FORMAT
	"}]}],"
	"  'srv6Locator': {'prefix': 'fcbb:bb00:1::/48', 'algorithm': 0, 'subtlvs': {'srv6EndSid': {"
	"   'endpointBehavior': 'uN', 'sidValue': 'fcbb:bb00:1::', 'subsubtlvs': {" FORMAT "}}}}},"
	" {'lsp': {'id': 'b.00-00'}, 'teRouterId': '192.0.2.2',"
	"  'ipv6Reach': [{'prefix': 'fc00:a::1/128'}, {'prefix': 'fc00:2::1/128'}],"
	"  'srv6Locator': {'prefix': 'fc00:2::/48', 'subtlvs': {'srv6EndSid': {"
	"   'endpointBehavior': 'End', 'sidValue': 'fc00:2::', 'subsubtlvs': {" FORMAT "}}}}}]}]},"
	"{'levels': [{'lsps': [{'lsp': {'id': 'c.00-00'}, 'routerCapability': {'id': '0.0.0.0'},"
	"  'ipv6Reach': [{'prefix': 'fc00:3::1/128'}],"
	"  'srv6Locator': {'prefix': 'fcbb:bb00:3::/48', 'subtlvs': {'srv6EndSid': {"
	"   'endpointBehavior': 'uN', 'sidValue': 'fcbb:bb00:3::', 'subsubtlvs': {" FORMAT
	"}}}}}]}]}]}";

static const char *knowledge(const char *nai)
{
	const struct srdb_spec *spec = entry(nai);

	return hex("%u:%u/%u/%u/%u", spec->behavior, spec->structure.block, spec->structure.node,
		   spec->structure.function, spec->structure.argument);
}

TEST_F(node, the_lsps_give_srv6_sids_with_their_behaviours_and_structures)
{
	struct resolved resolved;
	char text[ADDR_STRLEN];

	ASSERT_TRUE(import(IGP_ISIS, usids));
	EXPECT_STREQ("43:32/16/0/80", knowledge("fc00:1::1"));
	EXPECT_STREQ("52:32/16/16/64", knowledge("fd00::1-fd00::2"));
	EXPECT_STREQ("57:32/16/16/64", knowledge("fcbb:bb00:1:e001::"));
	EXPECT_STREQ("1:32/16/16/0", knowledge("fc00:2::1"));
	ASSERT_TRUE(command("policy add color 1 endpoint fc00:3::1 name p segs "
			    "@fc00:1::1,@fd00::1-fd00::2,@fc00:3::1,fc00:3::d"));
	ASSERT_TRUE(
		resolve_list(&agent.model, path_named("p")->spec, 0, &resolved, &command_error));
	EXPECT_EQ(2, resolved.wire.count);
	EXPECT_STREQ("fcbb:bb00:1:1:e000:3::", in6_format(resolved.wire.entries, text));
	ASSERT_TRUE(
		command("policy add color 2 endpoint fc00:3::1 name q segs @fc00:a::1,fc00:3::d"));
	EXPECT_TRUE(path_reason(path_named("q")));
}

TEST(no_version_that_it_kills_is_asked_for_the_te_database)
{
	static const char *const safe[] = { "FRRouting 8.4.4 (r1)", "FRRouting 9.1",
					    "FRRouting 10.0.3", "FRRouting 10.0-dev" };
	static const char *const killed[] = { "FRRouting 10.1",	     "FRRouting 10.1-dev",
					      "FRRouting 10.3 (r1)", "FRRouting 10.10",
					      "FRRouting 11.0",	     "FRRouting ",
					      "FRRouting x",	     "% Unknown command" };

	for (size_t i = 0; i < ARRAY_SIZE(safe); i++)
		EXPECT_TRUE(strstr(frr_database_command(IGP_ISIS, safe[i]), "mpls-te"));
	for (size_t i = 0; i < ARRAY_SIZE(killed); i++)
		EXPECT_FALSE(strstr(frr_database_command(IGP_ISIS, killed[i]), "mpls-te"));
}

TEST_HARNESS_MAIN

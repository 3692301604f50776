// SPDX-License-Identifier: GPL-2.0
/* FRR's link-state databases, in the shapes that FRR 8.4 prints. */
#include "lib/fixture.h"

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

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/* The model: RFC 9256's choice of path, and edits that happen wholly or not at all. */
#include "lib/fixture.h"
#include "policy/local.h"
#include "policy/offline.h"
#include "policy/steer.h"

#define POLICY "color 1 endpoint fc00:3::1"

static const char *active(void)
{
	const struct path *path = agent.model.policies->active;

	return path ? path->spec->name : "none";
}

static bool add(const char *name, uint32_t origin, uint32_t asn, uint32_t discriminator)
{
	struct path_spec spec = *agent.model.paths->spec;

	spec.name = name;
	spec.id = (struct cpath_id){ .origin = origin, .asn = asn, .discriminator = discriminator };
	return path_create(&agent.model, &spec, BY_PCE, &command_error);
}

TEST_F(node, the_best_valid_path_is_active)
{
	ASSERT_TRUE(command("policy add " POLICY " name low preference 10 segs fc00:2::e"));
	ASSERT_TRUE(command("policy add " POLICY " name invalid preference 300 segs @fc00:9::1"));
	EXPECT_STREQ("low", active());
	ASSERT_TRUE(command("policy add " POLICY " name high preference 200 segs @fc00:9::1 "
			    "segs fc00:4::e"));
	EXPECT_STREQ("high", active());
	EXPECT_STREQ("fc00:4::e", sids_of("high"));
	ASSERT_TRUE(command("policy del name high"));
	ASSERT_TRUE(command("policy del " POLICY " preference 10"));
	EXPECT_STREQ("the SR database has no SID for fc00:9::1",
		     policy_reason(agent.model.policies));
}

TEST_F(node, ties_go_by_origin_then_originator_then_discriminator)
{
	ASSERT_TRUE(command("policy add " POLICY " name config segs fc00:2::e"));
	ASSERT_TRUE(add("far", ORIGIN_PCEP, 2, 9) && add("near", ORIGIN_PCEP, 1, 1) &&
		    add("near-newer", ORIGIN_PCEP, 1, 2));
	for (const char *const *name =
		     (const char *const[]){ "config", "near-newer", "near", "far", NULL };
	     *name; name++) {
		ASSERT_STREQ(*name, active());
		path_delete(&agent.model, path_named(*name));
	}
	EXPECT_EQ(NULL, agent.model.policies);
}

static bool refuse_trials(struct model *m, struct policy *policy, const struct trial *trial,
			  struct err *err)
{
	return trial ? fail(err, ERR_KERNEL, "Cannot allocate memory") :
		       offline_backend.sync_policy(m, policy, NULL, err);
}

TEST_F(node, what_the_kernel_refuses_is_undone_and_its_words_passed_on)
{
	static struct backend refusing;
	const char *words = cat("0015 0024 0024 c201 00000000 0016 0000",
				ascii("Cannot allocate memory"), "0000");

	ASSERT_TRUE(command("policy add " POLICY " name p segs fc00:2::e bsid fc00:1::b delegate"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	peer_receive(&self->pce);
	refusing = offline_backend;
	refusing.sync_policy = refuse_trials;
	agent.model.backend = &refusing;

	EXPECT_FALSE(command("policy replace " POLICY " segs fc00:4::e bsid fc00:1::c"));
	EXPECT_STREQ("Cannot allocate memory", command_error.msg);
	EXPECT_FALSE(
		command("policy add color 2 endpoint fc00:3::1 segs fc00:4::e bsid fc00:1::d"));
	EXPECT_TRUE(peer_ask(&self->pce, update6(1, 1, ero(srv6("fc00:4::e"))),
			     message(6, object(33, 0x10, "00000000 00000001"),
				     object(13, 0x10, "00001803", words))));
	EXPECT_STREQ("fc00:2::e", sids_of("p"));
	EXPECT_STREQ("p", active());
	EXPECT_EQ(1, HASH_COUNT(agent.model.policies));
	EXPECT_EQ(1, HASH_COUNT(agent.model.sids));
}

TEST_F(node, steering_waits_for_its_policy_and_outlives_it)
{
	ASSERT_TRUE(command("steer add 10.2.0.0/24 " POLICY));
	EXPECT_STREQ("no such policy", steer_reason(agent.model.steers));
	ASSERT_TRUE(command("policy add " POLICY " segs fc00:2::e"));
	EXPECT_EQ(NULL, steer_reason(agent.model.steers));
	ASSERT_TRUE(command("policy del " POLICY));
	EXPECT_STREQ("no such policy", steer_reason(agent.model.steers));
	ASSERT_TRUE(command("steer del 10.2.0.0/24"));
	EXPECT_EQ(NULL, agent.model.policies);
}

TEST_F(node, the_paths_of_a_policy_share_an_allocated_binding)
{
	ASSERT_TRUE(command("node set locator fc00:1::/64"));
	ASSERT_TRUE(command("policy add " POLICY " name a preference 1 segs fc00:2::e bsid auto"));
	ASSERT_TRUE(command("policy add " POLICY " name b preference 2 segs fc00:4::e bsid auto"));
	EXPECT_EQ(path_named("a")->binding, path_named("b")->binding);
	ASSERT_TRUE(command("policy del " POLICY));
	ASSERT_TRUE(command("policy add " POLICY " name c segs fc00:2::e bsid auto"));
	EXPECT_STREQ("fc00:1::b001", sid_str(&path_named("c")->binding->spec.sid));
}

TEST_F(node, bad_commands_quote_the_bad_word_and_change_nothing)
{
	static const char *const cases[][2] = {
		{ "polcy show", "\"polcy\"" },
		{ "policy frob", "\"frob\"" },
		{ "policy add color red endpoint fc00:3::1", "\"red\"" },
		{ "policy add color 4294967296 endpoint fc00:3::1", "\"4294967296\"" },
		{ "policy add color -1 endpoint fc00:3::1", "\"-1\"" },
		{ "policy add color 1 color 2", "\"color\" is given twice" },
		{ "policy add color 1 endpoint", "\"endpoint\" needs a value" },
		{ "policy add color 1 segs fc00::1", "missing \"endpoint\"" },
		{ "policy add " POLICY, "missing \"segs\"" },
		{ "policy add " POLICY " segs fc00::1,zz,fc00::2", "\"zz\"" },
		{ "policy add " POLICY " segs fc00::1,", "\"\"" },
		{ "policy add " POLICY " segs fe80::1", "\"fe80::1\"" },
		{ "policy add " POLICY " labels 16/1048576", "\"1048576\"" },
		{ "policy add " POLICY " labels 3", "\"3\"" },
		{ "policy add " POLICY " segs fc00::1,fc00::2,fc00::3", "\"fc00::3\"" },
		{ "policy add " POLICY " segs fc00::1 labels 16", "\"labels\"" },
		{ "policy add " POLICY " segs fc00::1 psid 100", "\"100\"" },
		{ "policy add " POLICY " segs fc00::1 psid fc00::1", "\"fc00::1\"" },
		{ "policy add " POLICY " segs fc00:2::2,fc00:3::d psid fc00::1", "PSP" },
		{ "policy add " POLICY " segs fc00::1 bsid fc00:1::e", "\"fc00:1::e\"" },
		{ "policy del " POLICY, "no such path" },
		{ "steer add 10.0.0.1/24 " POLICY, "\"10.0.0.1/24\"" },
		{ "steer add 10.0.0.0/33 " POLICY, "\"10.0.0.0/33\"" },
		{ "sid add fc00:1::e action End", "\"fc00:1::e\" exists" },
		{ "sid add fc00:1::f action End.Y", "\"End.Y\"" },
		{ "sid add fc00:1::f action End.X", "\"nh6\"" },
		{ "sid add fc00:1::f action End.X nh6 fe80::1", "\"dev\"" },
		{ "sid add fc00:1::f action End table 5", "\"table\"" },
		{ "sid add fc00:1:: action End flavors psp,next", "\"psp,next\"" },
		{ "sid add fc00:1::f action End flavors next-csid", "give it as a prefix" },
		{ "sid add fc00:1::/64 action End flavors next-csid nflen 16", "do not add up" },
		{ "sid add fc00:1::/44 action End flavors next-csid", "multiples of 8" },
		{ "sid add fc00:1:: action End lblen 32", "\"flavors next-csid\"" },
		{ "sid add fc00:1:: action End.DT6 flavors psp", "only End and End.X" },
		{ "sid add fc00::/16 action End", "at least 32 bits" },
		{ "srdb add node ::9 sid fc00:9:: structure 64/64/16/0", "\"64/64/16/0\"" },
		{ "psid add fc00:1::e", "\"fc00:1::e\" is in use" },
		{ "psid del fc00:1::e", "no psid \"fc00:1::e\"" },
		{ "node set msd 17", "\"17\"" },
		{ "node set msd 5 srgb 100-200 srlb 150-160", "overlaps" },
		{ "node set srgb 200-100", "\"200-100\"" },
		{ "pce add a", "\"address\"" },
		{ "pce add a address ::1 source 127.0.0.1", "\"127.0.0.1\"" },
		{ "pce add a address ::1 tls-cert /none", "\"tls-key\"" },
		{ "pce add a address ::1 md5-key /none", "\"/none\"" },
		{ "interface add a/b", "\"a/b\"" },
		{ "codepoint set srh-p-flag 3", "\"0x3\"" },
		{ "codepoint set nonsense 3", "\"nonsense\"" },
		{ "srdb add node 192.0.2.9 index 2", "index \"2\"" },
	};

	ASSERT_TRUE(command("node set msd 2") && command("sid add fc00:1::e action End") &&
		    command("srdb add node fc00:2::1 index 2 sid fc00:2::2 behavior 2"));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_TRUE(!command("%s", cases[i][0]) && strstr(command_error.msg, cases[i][1]))
		TH_LOG("%s: %s", cases[i][0], command_error.msg);
	}
	EXPECT_TRUE(!agent.model.policies && !agent.model.ifaces && !pce_next(agent.pcc, NULL));
	EXPECT_TRUE(HASH_COUNT(agent.model.sids) == 1 && agent.model.node.msd == 2);
}

TEST_HARNESS_MAIN

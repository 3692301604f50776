// SPDX-License-Identifier: GPL-2.0
/* Each allocation of each command fails in turn, with the real data plane behind it. */
#include "fixture.h"

#include <sanitizer/lsan_interface.h>

#include "daemon/config.h"

static long until_failure; /* 0 while none is to fail */

static bool fails(void)
{
	return until_failure && !--until_failure;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
#define FAILING(type, name, parameters, arguments)               \
	type __real_##name parameters;                           \
	type __wrap_##name parameters;                           \
	type __wrap_##name parameters                            \
	{                                                        \
		return fails() ? NULL : __real_##name arguments; \
	}

FAILING(void *, malloc, (size_t size), (size))
FAILING(void *, calloc, (size_t count, size_t size), (count, size))
FAILING(void *, realloc, (void *old, size_t size), (old, size))
FAILING(char *, strdup, (const char *text), (text))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static const char *const commands[] = {
	"node set locator fc00:1::/48",
	"interface add core",
	"sid add fc00:1::c action End.X nh6 fd00:12::2",
	"sid add fc00:1::d action End.DT46 table 7",
	"psid add fc00:1::100 name a",
	"psid add fc00:1::200 protects fc00:1::100",
	"srdb add node fc00:3::1 sid fc00:3::e",
	"steer add 10.2.0.0/24 color 1 endpoint fc00:3::1",
	"policy add color 1 endpoint fc00:3::1 segs fc00:2::e,@fc00:3::1 segs fc00:4::e bsid auto",
	"policy replace color 1 endpoint fc00:3::1 segs fc00:5::e psid fc00:3::100 bsid auto",
	"policy add color 1 endpoint fc00:3::1 preference 200 segs fc00:6::e",
	"steer add 10.3.0.0/24 ipproto tcp dport 80 color 1 endpoint fc00:3::1",
	"bfd add peer fd00:12::2 dev core",
	"policy add color 2 endpoint fc00:3::1 segs fc00:3::e primary fd00:12::2 fec 10.4.0.0/24,10.5.0.0/24",
	"protect add 10.9.0.0/16 primary via 10.0.12.2 dev core backup via 10.0.12.3 dev core",
	"function add 1 sid fc00:1::f1 dev far via fd00:12::9 proxy dynamic",
	"chain add web color 6 endpoint fc00:3::1 functions 1",
	"network add 7 table 70",
	"pce add a address ::1 port 1",
	"policy del color 1 endpoint fc00:3::1 preference 200",
};

static char *describe(void)
{
	struct config running = { 0 };

	config_describe(&agent, &running);
	return running.text;
}

TEST_F(bpf, a_failed_allocation_refuses_one_command_and_changes_nothing)
{
	unsigned int refused = 0;

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		const struct rd command = rd_over(commands[i], strlen(commands[i]));
		char *before = describe(), *after;
		struct err err;
		bool ok = false;

		for (long n = 1; !ok; n++) {
			until_failure = n;
			ok = config_try(&agent, command, &err);
			ASSERT_TRUE(ok || (!until_failure && strstr(err.msg, "out of memory")))
			{
				TH_LOG("allocation %ld: %s", n, err.msg);
			}
			until_failure = 0;
			after = describe();
			EXPECT_EQ(ok, strcmp(before, after) != 0)
			{
				TH_LOG("allocation %ld of %s", n, commands[i]);
			}
			refused += !ok;
			free(after);
		}
		free(before);
	}
	EXPECT_LT(ARRAY_SIZE(commands), refused);
	EXPECT_EQ(SENT, steer(INNER4));
	ASSERT_TRUE(configure("flush"));
	EXPECT_EQ(0, if_nametoindex(ANCHOR_NAME));
	EXPECT_EQ(0, __lsan_do_recoverable_leak_check());
}

TEST_HARNESS_MAIN

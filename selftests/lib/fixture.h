/* SPDX-License-Identifier: GPL-2.0 */
/* The harness, with a fixture that gives each test a fresh agent. */
#ifndef SELFTESTS_FIXTURE_H
#define SELFTESTS_FIXTURE_H

#include "lib/peer.h"

#include "lib/harness.h"

FIXTURE(node)
{
	struct fake_pce pce;
	struct fake_pce other;
};

FIXTURE_SETUP(node)
{
	agent_start();
}

FIXTURE_TEARDOWN(node)
{
	EXPECT_TRUE(agent_stop());
}

static inline struct path *path_named(const char *name)
{
	return path_find(&agent.model, name);
}

/* The SIDs of a path's main list as they are imposed, with commas between. */
static inline const char *sids_of(const char *name)
{
	const struct path *path = path_named(name);
	struct segment buf[MAX_LIST_SEGMENTS];
	const char *text = "";
	struct seglist list;

	if (!path || !path->spec->nlists)
		return path ? "empty" : "gone";
	list = path_actual_list(path, path_main_list(path), buf);
	for (uint32_t i = 0; i < list.count; i++)
		text = cat(text, i ? "," : "", sid_str(&list.segs[i].sid));
	return text;
}

#endif

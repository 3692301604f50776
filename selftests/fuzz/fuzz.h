/* SPDX-License-Identifier: GPL-2.0 */
/* What the targets that run a whole agent share. It has no kernel behind it, and no socket. */
#ifndef SELFTESTS_FUZZ_H
#define SELFTESTS_FUZZ_H

#include <assert.h>

#include "commands/agent.h"
#include "cli/batch.h"

static inline void fuzz_start(struct agent *agent)
{
	struct err err;
	const bool ok = agent_init(agent, event_base_new(), &err);

	assert(ok);
}

static inline bool fuzz_run(const void *text, size_t size, batch_runner *run, void *arg)
{
	FILE *file = size ? fmemopen((void *)text, size, "r") : NULL;
	const bool ok = !file || batch_run(file, "fuzz", true, run, arg, stderr);

	if (file)
		fclose(file);
	return ok;
}

static inline void fuzz_stop(struct agent *agent)
{
	agent_fini(agent);
	event_base_free(agent->base);
}

#endif

// SPDX-License-Identifier: GPL-2.0
/* The command line. */
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ctl/client.h"
#include "ctl/decode.h"
#include "ctl/grammar.h"

/* The agent's program is beside this one, or installed in sbin. */
static bool flush_without_agent(struct err *err)
{
	static const char *const places[] = { "srpccd", "../sbin/srpccd" };
	char self[PATH_MAX] = "", path[2 * PATH_MAX];
	char *const argv[] = { "srpccd", "--flush", NULL };
	const char *dir;
	int status;
	pid_t pid;

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		return fail_errno(err, "cannot find srpccd");
	dir = dirname(self);
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		snprintf(path, sizeof(path), "%s/%s", dir, places[i]);
		errno = posix_spawn(&pid, path, NULL, NULL, argv, environ);
		if (!errno)
			return (waitpid(pid, &status, 0) == pid && !status) ||
			       invalid(err, "\"srpccd --flush\" failed");
	}
	return fail_errno(err, "cannot run srpccd");
}

static bool run_locally(struct client *client, const struct cli_command *cmd, bool *handled,
			struct err *err)
{
	if (cli_is(cmd, "flush", "") && !client_connect(client, err)) {
		*handled = true;
		return err->kind == ERR_INVALID && flush_without_agent(err);
	}
	*handled = cli_is(cmd, "decode", "");
	return !*handled || decode_file(cmd, client->options, err);
}

int main(int argc, char **argv)
{
	struct client client = {
		.grammar = &srpcc_grammar,
		.server = "srpccd",
		.service = "agent",
		.run_locally = run_locally,
	};

	return client_main(&client, argc, argv);
}

// SPDX-License-Identifier: GPL-2.0
/* srpcc, the agent's command-line client. */
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "commands/check/check.h"
#include "commands/decode/decode.h"
#include "commands/grammar.h"
#include "commands/top/top.h"

/* Runs "srpccd --flush", from the directory that this program is in. */
static bool flush_without_agent(struct err *err)
{
	char self[PATH_MAX] = "", path[2 * PATH_MAX];
	char *const argv[] = { "srpccd", "--flush", NULL };
	int status;
	pid_t pid;

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		return fail_errno(err, "cannot find srpccd");
	snprintf(path, sizeof(path), "%s/srpccd", dirname(self));
	errno = posix_spawn(&pid, path, NULL, NULL, argv, environ);
	if (errno)
		return fail_errno(err, "cannot run %s", path);
	if (waitpid(pid, &status, 0) != pid || status)
		return invalid(err, "\"srpccd --flush\" failed");
	return true;
}

static bool run_locally(struct client *client, const struct cli_command *cmd, bool *handled,
			struct err *err)
{
	*handled = true;
	if (cli_is(cmd, "flush", "") && !client_connect(client, err)) {
		if (err->kind != ERR_INVALID)
			return false;
		return flush_without_agent(err);
	}
	if (cli_is(cmd, "decode", ""))
		return decode_run(cmd, client->options, err);
	if (cli_is(cmd, "check", ""))
		return check_run(client, err);
	if (cli_is(cmd, "top", ""))
		return top_run(client, cmd, err);
	*handled = false;
	return true;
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

// SPDX-License-Identifier: GPL-2.0
/* The lab PCE: with "serve" the PCE itself, and otherwise its command line. */
#include "cli/client.h"
#include "lab/lab.h"

static bool run_locally(struct client *client, const struct cli_command *cmd, bool *handled,
			struct err *err)
{
	*handled = cli_is(cmd, "serve", "");
	if (*handled && !lab_serve(cmd, client->service, err))
		return fail_in(err, "cannot start the PCE");
	return true;
}

int main(int argc, char **argv)
{
	struct client client = {
		.grammar = &lab_grammar,
		.server = "\"srpcc-pce serve\"",
		.service = "pce",
		.run_locally = run_locally,
		.has_instances = true,
	};

	return client_main(&client, argc, argv);
}

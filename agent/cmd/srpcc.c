// SPDX-License-Identifier: GPL-2.0
/* The command line. */
#include "ctl/client.h"
#include "ctl/decode.h"
#include "ctl/grammar.h"

static bool run_locally(struct client *client, const struct cli_command *cmd, bool *handled,
			struct err *err)
{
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

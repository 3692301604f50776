/* SPDX-License-Identifier: GPL-2.0 */
/* The front end that srpcc and srpcc-pce share: options, batches, and the way to the server. */
#ifndef CLI_CLIENT_H
#define CLI_CLIENT_H

#include "cli/cli.h"

struct client {
	const struct cli_grammar *grammar;
	const char *server; /* the server's name, for messages */
	const char *service; /* part of the socket's name; -i appends to it */
	/* Optional: runs a command that needs no server, and sets @*handled if it is one. */
	bool (*run_locally)(struct client *client, const struct cli_command *cmd, bool *handled,
			    struct err *err);
	bool has_instances;

	struct out_options options;
	char instance[64];
	int fd;
};

/* Connects to the server. The error's kind is ERR_INVALID if no server is running. */
bool client_connect(struct client *client, struct err *err);
/* Returns the rows of "@object show", or NULL. The caller calls json_object_put() on them. */
struct json_object *client_query(struct client *client, const char *object, bool stats,
				 struct err *err);
/* The same, for the rows that @keyword and @value select. */
struct json_object *client_select(struct client *client, const char *object, const char *keyword,
				  const char *value, bool stats, struct err *err);
/* Returns the exit status. */
int client_main(struct client *client, int argc, char **argv);

#endif

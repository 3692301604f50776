// SPDX-License-Identifier: GPL-2.0
#include "cli/client.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include <json-c/json.h>

#include "cli/batch.h"
#include "cli/socket.h"

#define NETNS_DIR "/run/netns/"

bool client_connect(struct client *client, struct err *err)
{
	struct sockaddr_un addr;

	if (client->fd >= 0)
		return true;
	if (!ctl_address(client->service, &addr, err))
		return false;
	client->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (client->fd >= 0 && !connect(client->fd, (struct sockaddr *)&addr, sizeof(addr)))
		return true;
	if (errno == ENOENT || errno == ECONNREFUSED)
		err_set(err, ERR_INVALID, "%s is not running in this network namespace",
			client->server);
	else
		err_errno(err, "cannot reach %s, which answers only to root", client->server);
	if (client->fd >= 0)
		close(client->fd);
	client->fd = -1;
	return false;
}

static bool connection_lost(const struct client *client, struct err *err)
{
	return invalid(err, "%s closed the connection", client->server);
}

static bool send_request(struct client *client, char *const *words, size_t count,
			 struct out_options options, struct err *err)
{
	struct {
		struct ctl_frame head;
		char text[CTL_MAX_REQUEST];
	} request;
	size_t len = 0;

	for (size_t i = 0; i < count; i++) {
		if (strlen(words[i]) >= sizeof(request.text) - len)
			return invalid(err, "the command is too long");
		len = stpcpy(request.text + len, words[i]) + 1 - request.text;
	}
	request.head = (struct ctl_frame){ CTL_REQUEST, len, options };
	len += sizeof(request.head);
	if (send(client->fd, &request, len, MSG_NOSIGNAL) != (ssize_t)len)
		return connection_lost(client, err);
	return true;
}

static bool receive(const struct client *client, void *to, size_t len)
{
	if (!len)
		return true;
	return recv(client->fd, to, len, MSG_WAITALL) == (ssize_t)len;
}

static bool read_answer(const struct client *client, FILE *to, struct err *err)
{
	struct ctl_frame head;
	char text[65536];

	while (receive(client, &head, sizeof(head))) {
		if (head.type == CTL_DONE)
			return true;
		if (head.type == CTL_FAILED && head.len < sizeof(text) &&
		    receive(client, text, head.len))
			return invalid(err, "%.*s", (int)head.len, text);
		for (size_t len; head.len; head.len -= len) {
			len = MIN(head.len, sizeof(text));
			if (!receive(client, text, len))
				return connection_lost(client, err);
			fwrite(text, 1, len, to);
		}
		if (fflush(to) || ferror(to))
			return fail_errno(err, "cannot write the output");
	}
	return connection_lost(client, err);
}

static bool run_on_server(struct client *client, char *const *words, size_t count,
			  struct out_options options, FILE *to, struct err *err)
{
	if (!client_connect(client, err))
		return false;
	if (!send_request(client, words, count, options, err))
		return false;
	return read_answer(client, to, err);
}

struct json_object *client_select(struct client *client, const char *object, const char *keyword,
				  const char *value, bool stats, struct err *err)
{
	const struct out_options options = { .json = true, .stats = stats };
	char *const words[] = { (char *)object, "show", (char *)keyword, (char *)value };
	struct json_object *rows = NULL;
	char *text = NULL;
	size_t size;
	FILE *to = open_memstream(&text, &size);
	bool ok;

	if (!to) {
		err_no_memory(err);
		return NULL;
	}
	ok = run_on_server(client, words, keyword ? 4 : 2, options, to, err);
	if (!fclose(to) && ok)
		rows = json_tokener_parse(text);
	if (ok && !rows)
		err_no_memory(err);
	free(text);
	return rows;
}

struct json_object *client_query(struct client *client, const char *object, bool stats,
				 struct err *err)
{
	return client_select(client, object, NULL, NULL, stats, err);
}

static bool run(void *arg, char *const *words, size_t count, struct err *err)
{
	struct client *client = arg;
	struct cli_command cmd;
	bool handled = false;

	if (count > CLI_MAX_WORDS)
		return invalid(err, "the command has too many words");
	if (!cli_parse(client->grammar, words, count, &cmd, err))
		return false;
	if (cmd.help) {
		cli_help(client->grammar, &cmd, stdout);
		return true;
	}
	if (client->run_locally && !client->run_locally(client, &cmd, &handled, err))
		return false;
	if (handled)
		return true;
	return run_on_server(client, words, count, client->options, stdout, err);
}

static bool enter_netns(const char *name, struct err *err)
{
	char path[PATH_MAX];
	bool ok = true;
	int fd;

	snprintf(path, sizeof(path), NETNS_DIR "%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		ok = fail_errno(err, "cannot enter network namespace \"%s\"", printable(name));
	if (fd >= 0)
		close(fd);
	return ok;
}

static bool choose_instance(struct client *client, const char *name, struct err *err)
{
	if (!client->has_instances)
		return invalid(err, "unknown option \"-i\"; try \"%s help\"",
			       client->grammar->program);
	if (strchr(name, '/') ||
	    (size_t)snprintf(client->instance, sizeof(client->instance), "%s.%s", client->service,
			     name) >= sizeof(client->instance))
		return invalid(err, "invalid instance \"%s\"", printable(name));
	client->service = client->instance;
	return true;
}

static bool terminal_has_color(void)
{
	if (!isatty(STDOUT_FILENO) || getenv("NO_COLOR"))
		return false;
	return strcmp(getenv("TERM") ?: "dumb", "dumb") != 0;
}

/* Sets whether output is coloured. @when takes the same words as "ip -color=". */
static bool choose_color(struct client *client, const char *when, struct err *err)
{
	static const char *const words[] = { "never", "always", "auto", NULL };
	const int choice = word_index(words, when);

	if (choice == 2)
		client->options.color = terminal_has_color();
	else
		client->options.color = choice > 0;
	if (choice < 0)
		return invalid(err, "\"-color=\" takes always, auto or never");
	return true;
}

struct invocation {
	const char *batch;
	bool force;
	bool help;
	bool version;
};

static bool read_options(struct client *client, int argc, char **argv, struct invocation *how,
			 struct err *err)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "pretty", no_argument, NULL, 'p' },
		{ "statistics", no_argument, NULL, 's' },
		{ "stats", no_argument, NULL, 's' },
		{ "details", no_argument, NULL, 'd' },
		{ "color", optional_argument, NULL, 'c' },
		{ "netns", required_argument, NULL, 'n' },
		{ "batch", required_argument, NULL, 'b' },
		{ "force", no_argument, NULL, 'f' },
		{ "instance", required_argument, NULL, 'i' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	int option;

	choose_color(client, "auto", err);
	while ((option = getopt_long_only(argc, argv, "+:jpsdn:b:i:hV", options, NULL)) != -1) {
		const char *value = optarg ?: "always"; /* only -color may lack one */

		client->options.json |= option == 'j';
		client->options.pretty |= option == 'p';
		client->options.stats |= option == 's';
		client->options.details |= option == 'd';
		if (option == 'b')
			how->batch = optarg;
		how->force |= option == 'f';
		how->help |= option == 'h';
		how->version |= option == 'V';
		if (option == 'n' && !enter_netns(value, err))
			return false;
		if (option == 'c' && !choose_color(client, value, err))
			return false;
		if (option == 'i' && !choose_instance(client, value, err))
			return false;
		if (option == ':')
			return invalid(err, "\"%s\" needs a value", printable(argv[optind - 1]));
		if (option == '?')
			return invalid(err, "unknown option \"%s\"; try \"%s help\"",
				       printable(argv[optind - 1]), client->grammar->program);
	}
	if (how->batch && optind < argc)
		return invalid(err, "unexpected \"%s\" after a batch file",
			       printable(argv[optind]));
	return true;
}

int client_main(struct client *client, int argc, char **argv)
{
	struct invocation how = { 0 };
	struct err err;

	client->fd = -1;
	if (read_options(client, argc, argv, &how, &err)) {
		if (how.version)
			return printf("%s %s\n", client->grammar->program, SRPCC_VERSION) < 0;
		if (how.batch)
			return !batch_run_file(how.batch, how.force, run, client);
		if (run(client, argv + optind, how.help ? 0 : argc - optind, &err))
			return optind == argc && !how.help;
	}
	fprintf(stderr, "Error: %s\n", err.msg);
	return EXIT_FAILURE;
}

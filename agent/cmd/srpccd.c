// SPDX-License-Identifier: GPL-2.0
/* The agent. */
#include <getopt.h>

#include "ctl/agent.h"
#include "ctl/batch.h"
#include "lib/file.h"
#include "lib/log.h"
#include "lib/loop.h"

static const char usage[] = "Usage: srpccd [ -c FILE ] [ --check ]\n"
			    "  -c, --config FILE  run these srpcc commands at start\n"
			    "      --check        check FILE, touch nothing, and exit\n"
			    "  -V, --version\n";

/* The file is read once, so that it may be a pipe and the check is of what will run. */
struct config {
	const char *path;
	char *text;
	size_t size;
};

static bool configure(struct agent *agent, const struct config *config)
{
	FILE *file = config->size ? fmemopen(config->text, config->size, "r") : NULL;
	const bool ok = !config->size || (file && batch_run(file, config->path, false, ctl_run_line,
							    &agent->service, stderr));

	if (file)
		fclose(file);
	return ok;
}

/* Without @live, nothing outside the process is touched. */
static bool run(struct event_base *base, const struct config *config, bool live)
{
	struct agent agent;
	struct err err;
	bool ok = agent_init(&agent, base, &err) && (!live || agent_go_live(&agent, &err));

	if (!ok)
		log_error("cannot start srpccd: %s", err.msg);
	ok = ok && configure(&agent, config);
	if (ok && live) {
		log_info("srpccd %s is ready", SRPCC_VERSION);
		ok = loop_run(base);
	}
	agent_fini(&agent);
	return ok;
}

static int start(struct config *config, bool check_only)
{
	struct event_base *base;
	struct err err;
	bool ok;

	if (config->path && !file_read(config->path, &config->text, &config->size, &err)) {
		fprintf(stderr, "Error: %s\n", err.msg);
		return EXIT_FAILURE;
	}
	base = loop_new();
	ok = base && run(base, config, false) && (check_only || run(base, config, true));
	if (base)
		loop_free(base);
	free(config->text);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 'k' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	struct config config = { 0 };
	bool check_only = false;
	int option;

	while ((option = getopt_long(argc, argv, "c:Vh", options, NULL)) != -1) {
		if (option == 'V')
			return printf("srpccd %s\n", SRPCC_VERSION) < 0;
		if (option == 'h' || option == '?')
			return fputs(usage, option == 'h' ? stdout : stderr) < 0 || option == '?';
		config.path = option == 'c' ? optarg : config.path;
		check_only |= option == 'k';
	}
	if (check_only && !config.path && optind < argc)
		config.path = argv[optind++];
	if (optind < argc) {
		fprintf(stderr, "Error: unexpected \"%s\"\n%s", argv[optind], usage);
		return EXIT_FAILURE;
	}
	if (check_only && !config.path) {
		fprintf(stderr, "Error: \"--check\" needs a file\n%s", usage);
		return EXIT_FAILURE;
	}
	return start(&config, check_only);
}

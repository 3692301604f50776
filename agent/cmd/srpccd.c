// SPDX-License-Identifier: GPL-2.0
/* srpccd, the agent's daemon: its options and its main loop. */
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>

#include <systemd/sd-daemon.h>

#include "commands/flush/flush.h"
#include "daemon/daemon.h"
#include "lib/file.h"
#include "lib/log.h"
#include "lib/loop.h"
#include "lib/timer.h"

static const char usage[] =
	"Usage: srpccd [ -c FILE ] | --check FILE | --flush\n"
	"  -c, --config FILE  run these srpcc commands at start, and again on SIGHUP\n"
	"      --check        check FILE, touch nothing, and exit\n"
	"      --flush        remove all that an agent has left, and exit\n"
	"  -V, --version\n";

enum task {
	TASK_RUN,
	TASK_CHECK,
	TASK_FLUSH,
};

/* Reads the file into memory once, so that it may be a pipe and what is checked is what runs. */
static bool read_config(struct config *config)
{
	struct err err;

	if (!config->name || file_read(config->name, &config->text, &config->size, &err))
		return true;
	fprintf(stderr, "Error: %s\n", err.msg);
	return false;
}

static void forget_config(struct config *config)
{
	free(config->text);
	*config = (struct config){ config->name };
}

static void on_hangup(evutil_socket_t number, short what, void *file)
{
	struct err ignored;

	sd_notify(false, "RELOADING=1");
	reload_file(file, &ignored);
	sd_notify(false, "READY=1");
}

static bool serve(struct daemon *d)
{
	struct event *hangup = evsignal_new(d->agent.base, SIGHUP, on_hangup, &d->file);
	bool ok = false;

	if (hangup)
		ok = !event_add(hangup, NULL);
	if (ok)
		log_urgent("info", "srpccd %s is ready", SRPCC_VERSION);
	sd_notify(false, ok ? "READY=1" : "STOPPING=1");
	if (ok)
		ok = loop_run(d->agent.base);
	timer_free(hangup);
	return ok;
}

static bool run(struct config *config, enum task task)
{
	struct event_base *base = loop_new();
	struct daemon d;
	struct err err;
	bool ok;

	if (!base)
		return false;
	if (task == TASK_FLUSH)
		log_quiet();
	ok = daemon_start(&d, base, task == TASK_FLUSH ? NULL : config, &err);
	forget_config(config);
	if (!ok)
		log_urgent("error", "cannot start srpccd: %s", err.msg);
	else if (task == TASK_FLUSH)
		agent_flush(&d.agent);
	else
		ok = serve(&d);
	daemon_fini(&d);
	loop_free(base);
	return ok;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, 'k' },
		{ "flush", no_argument, NULL, 'f' },	    { "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },	    { 0 },
	};
	enum task task = TASK_RUN;
	struct config config = { 0 };
	int option;
	bool ok;

	while ((option = getopt_long(argc, argv, "c:Vh", options, NULL)) != -1) {
		if (option == 'V')
			return printf("srpccd %s\n", SRPCC_VERSION) < 0;
		if (option == 'h')
			return fputs(usage, stdout) < 0;
		if (option == '?') {
			fputs(usage, stderr);
			return EXIT_FAILURE;
		}
		if (option == 'c')
			config.name = optarg;
		else if (task != TASK_CHECK)
			task = option == 'k' ? TASK_CHECK : TASK_FLUSH;
	}
	if (task == TASK_CHECK && !config.name && optind < argc)
		config.name = argv[optind++];
	if (optind < argc) {
		fprintf(stderr, "Error: unexpected \"%s\"\n%s", argv[optind], usage);
		return EXIT_FAILURE;
	}
	if (task == TASK_CHECK && !config.name) {
		fprintf(stderr, "Error: \"--check\" needs a file\n%s", usage);
		return EXIT_FAILURE;
	}
	loop_hold_signals();
	ok = read_config(&config);
	if (ok)
		ok = config_check(&config);
	if (ok && task != TASK_CHECK)
		ok = run(&config, task);
	forget_config(&config);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

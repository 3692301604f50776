// SPDX-License-Identifier: GPL-2.0
#include "lib/loop.h"

#include <signal.h>

#include "lib/log.h"
#include "lib/timer.h"

static void mask_stop_signals(int how)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGHUP);
	sigprocmask(how, &set, NULL);
}

void loop_hold_signals(void)
{
	mask_stop_signals(SIG_BLOCK);
}

static void log_libevent(int severity, const char *message)
{
	log_warn("libevent: %s", message);
}

struct event_base *loop_new(void)
{
	struct event_base *base = event_base_new();

	event_set_log_callback(log_libevent);
	mask_stop_signals(SIG_BLOCK);
	signal(SIGPIPE, SIG_IGN);
	if (base)
		event_base_priority_init(base, 2);
	return base;
}

static void on_signal(evutil_socket_t number, short what, void *base)
{
	log_info("stopping");
	event_base_loopbreak(base);
}

bool loop_run(struct event_base *base)
{
	struct event *interrupt = evsignal_new(base, SIGINT, on_signal, base);
	struct event *terminate = evsignal_new(base, SIGTERM, on_signal, base);
	bool ok = interrupt && terminate;

	if (ok)
		ok = !event_add(interrupt, NULL);
	if (ok)
		ok = !event_add(terminate, NULL);
	mask_stop_signals(SIG_UNBLOCK);
	if (ok)
		ok = !event_base_dispatch(base);
	mask_stop_signals(SIG_BLOCK);
	timer_free(interrupt);
	timer_free(terminate);
	return ok;
}

void loop_free(struct event_base *base)
{
	event_base_dispatch(base);
	event_base_free(base);
}

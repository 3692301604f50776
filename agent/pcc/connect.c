// SPDX-License-Identifier: GPL-2.0
#include "pcc/connect.h"

#include <errno.h>
#include <unistd.h>

#include <event2/util.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "pcc/capability.h"
#include "pcc/pcc.h"

#define FIRST_BACKOFF_MS 250
#define MAX_BACKOFF_MS 16000
#define STABLE_SESSION_MS 10000 /* a session that lasted this long resets the back-off */
#define FLAP_MS 60000 /* a shorter session counts as a crash */
#define FIRST_HOLD_MS 3000U /* the wait after one crash; it doubles with each further one */
#define MAX_FLAPS 6
#define SLOW_CONNECT_MS 3000 /* after this, the operator is told what may be wrong */
#define CONNECT_TIMEOUT_S 60 /* RFC 5440 Appendix A */

static void end_first_attempt(struct pce *pce)
{
	if (pce->untried)
		review_at(&pce->pcc->reviews, 0);
	pce->untried = false;
}

void connect_established(struct pce *pce)
{
	const uint32_t hold_ms = pce->flaps ? MIN(FIRST_HOLD_MS << (pce->flaps - 1), FLAP_MS) : 0;

	pce->sessions++;
	pce->up_since_ms = monotonic_ms();
	pce->steady_ms = pce->up_since_ms + hold_ms;
	end_first_attempt(pce);
}

/*
 * Schedules the next attempt to connect. The delay doubles each time, less up to a quarter at
 * random so that many nodes do not reconnect together.
 */
void connect_later(struct pce *pce, const char *why)
{
	const uint64_t up_ms = monotonic_ms() - pce->up_since_ms;
	const bool changed = reason_set(&pce->last_end, why);

	if (changed || pce->up_since_ms)
		log_warn("pce %s: %s", pce->config.name, why);
	if (pce->up_since_ms && up_ms > STABLE_SESSION_MS)
		pce->backoff_ms = 0;
	if (pce->up_since_ms)
		pce->flaps = up_ms < FLAP_MS ? MIN(pce->flaps + 1, MAX_FLAPS) : 0;
	pce->up_since_ms = 0;
	end_first_attempt(pce);
	pce->backoff_ms = MIN(MAX(2 * pce->backoff_ms, FIRST_BACKOFF_MS), MAX_BACKOFF_MS);
	timer_start(pce->connect_timer, pce->backoff_ms - arc4random_uniform(pce->backoff_ms / 4));
}

void connect_stop(struct pce *pce)
{
	if (pce->connecting)
		bufferevent_free(pce->connecting);
	pce->connecting = NULL;
}

/* Either end drops a segment that is not signed as it expects, and says nothing (RFC 2385). */
static const char *why_unanswered(const struct pce *pce)
{
	if (pce->md5.len)
		return "cannot connect: no answer; does the PCE have the same MD5 key?";
	return "cannot connect: no answer; is the PCE reachable, and does it want an MD5 key?";
}

static bool check_connection(const struct pce *pce, short what, int error, struct err *err)
{
	if (what & BEV_EVENT_TIMEOUT || (what & BEV_EVENT_ERROR && error == ETIMEDOUT))
		return fail(err, ERR_KERNEL, "%s", why_unanswered(pce));
	if (!(what & BEV_EVENT_CONNECTED))
		return fail(err, ERR_KERNEL, "cannot connect: %s", strerror(error));
	return pcep_tcp_check_peer(bufferevent_getfd(pce->connecting), err);
}

static void on_connect(struct bufferevent *bev, short what, void *arg)
{
	const int error = EVUTIL_SOCKET_ERROR();
	struct pce *pce = arg;
	struct pcep_session *s = &pce->session;
	struct err err;

	if (!check_connection(pce, what, error, &err)) {
		connect_stop(pce);
		connect_later(pce, err.msg);
		return;
	}
	pce->connecting = NULL;
	pce->codepoints = pce->pcc->model->node.codepoints;
	s->tls = pce->tls;
	s->local.keepalive = pce->config.keepalive;
	s->local.dead_timer = pce->config.dead_timer;
	s->local.session_id++;
	capability_offer(pce, &s->local);
	pcep_session_start(s, bev);
}

static void start(struct pce *pce)
{
	const struct timeval timeout = { .tv_sec = CONNECT_TIMEOUT_S };
	const struct pce_config *config = &pce->config;
	struct err err;
	const int fd =
		pcep_tcp_connect(&config->address, config->port, &config->source, &pce->md5, &err);

	if (fd < 0) {
		connect_later(pce, err.msg);
		return;
	}
	pce->connecting = bufferevent_socket_new(pce->pcc->base, fd, BEV_OPT_CLOSE_ON_FREE);
	if (!pce->connecting) {
		close(fd);
		connect_later(pce, "out of memory");
		return;
	}
	bufferevent_setcb(pce->connecting, NULL, NULL, on_connect, pce);
	bufferevent_set_timeouts(pce->connecting, NULL, &timeout);
	timer_start(pce->connect_timer, SLOW_CONNECT_MS);
	bufferevent_socket_connect(pce->connecting, NULL, 0);
}

void connect_on_timer(evutil_socket_t unused, short what, void *arg)
{
	struct pce *pce = arg;

	if (!pce->connecting && pce->session.state == PCEP_IDLE) {
		start(pce);
	} else {
		end_first_attempt(pce);
		if (pce->connecting && reason_set(&pce->last_end, why_unanswered(pce)))
			log_warn("pce %s: %s", pce->config.name, pce->last_end);
	}
}

void pce_reset(struct pce *pce, const char *why)
{
	connect_stop(pce);
	pcep_session_close(&pce->session, PCEP_CLOSE_UNEXPLAINED, "%s", why);
	/* A short pause lets the PCE see the old session end before the new one begins. */
	pce->backoff_ms = pce->flaps = 0;
	timer_start(pce->connect_timer, pce->sessions ? FIRST_BACKOFF_MS : 0);
}

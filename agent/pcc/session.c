// SPDX-License-Identifier: GPL-2.0
#include "pcc/session.h"

#include <unistd.h>

#include <event2/buffer.h>
#include <event2/util.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "pcc/capability.h"
#include "pcc/compute.h"
#include "pcc/delegation.h"
#include "pcc/report.h"
#include "pcc/request.h"
#include "pcc/translate.h"

#define FIRST_BACKOFF_MS 250
#define MAX_BACKOFF_MS 16000
#define STABLE_SESSION_MS 10000 /* a session that lasted this long resets the back-off */
#define CONNECT_TIMEOUT_S 60 /* RFC 5440 Appendix A */

/*
 * Schedules the next attempt to connect. The delay doubles each time, less up to a quarter at
 * random so that many nodes do not reconnect together.
 */
static void retry_later(struct pce *pce, const char *why)
{
	const bool changed = reason_set(&pce->last_end, why);

	if (changed || pce->up_since_ms)
		log_warn("pce %s: %s", pce->config.name, why);
	if (pce->up_since_ms && monotonic_ms() - pce->up_since_ms > STABLE_SESSION_MS)
		pce->backoff_ms = 0;
	pce->up_since_ms = 0;
	pce->backoff_ms = MIN(MAX(2 * pce->backoff_ms, FIRST_BACKOFF_MS), MAX_BACKOFF_MS);
	timer_start(pce->retry_timer, pce->backoff_ms - arc4random_uniform(pce->backoff_ms / 4));
}

static void stop_connecting(struct pce *pce)
{
	if (pce->connecting)
		bufferevent_free(pce->connecting);
	pce->connecting = NULL;
}

static void on_connect(struct bufferevent *bev, short what, void *arg)
{
	const int error = EVUTIL_SOCKET_ERROR();
	struct pce *pce = arg;
	struct pcep_session *s = &pce->session;
	struct err err;

	if (!(what & BEV_EVENT_CONNECTED)) {
		err_set(&err, ERR_KERNEL, "cannot connect: %s",
			what & BEV_EVENT_TIMEOUT ? "no answer" : strerror(error));
		stop_connecting(pce);
		retry_later(pce, err.msg);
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

static void on_retry(evutil_socket_t unused, short what, void *arg)
{
	const struct timeval timeout = { .tv_sec = CONNECT_TIMEOUT_S };
	struct pce *pce = arg;
	const struct pce_config *config = &pce->config;
	struct err err;
	const int fd =
		pcep_tcp_connect(&config->address, config->port, &config->source, &pce->md5, &err);

	if (fd < 0) {
		retry_later(pce, err.msg);
		return;
	}
	pce->connecting = bufferevent_socket_new(pce->pcc->base, fd, BEV_OPT_CLOSE_ON_FREE);
	if (!pce->connecting) {
		close(fd);
		retry_later(pce, "out of memory");
		return;
	}
	bufferevent_setcb(pce->connecting, NULL, NULL, on_connect, pce);
	bufferevent_set_timeouts(pce->connecting, NULL, &timeout);
	bufferevent_socket_connect(pce->connecting, NULL, 0);
}

static void on_up(struct pcep_session *s)
{
	struct pce *pce = pce_of(s);

	pce->sessions++;
	pce->up_since_ms = monotonic_ms();
	pce->last_srp_id = 0;
	log_info("pce %s: session up with %s", pce->config.name, addr_str(&s->peer_addr));
	delegation_session_up(pce);
	report_synchronise(pce, 0);
}

static void on_down(struct pcep_session *s, const char *why)
{
	struct pce *pce = pce_of(s);
	const bool was_up = pce->up_since_ms;

	retry_later(pce, why);
	if (!was_up)
		return;
	report_forget(pce);
	compute_session_down(pce);
	delegation_session_down(pce);
	pce_announce(pce);
}

/* draft-chen-pce-sr-ingress-protection-01 section 5.1 */
static bool is_ignored(struct pce *pce, const struct pcep_item *item)
{
	if (!(item->protection || translate_has_backup_pst(pce, item)) || pce_takes_protection(pce))
		return false;
	pce->ignored++;
	log_warn("pce %s: ignored a request for ingress protection, which %s did not advertise",
		 pce->config.name, pce->session.local.protection.present ? "it" : "this node");
	return true;
}

static void on_item(struct pcep_session *s, enum pcep_type type, const struct pcep_item *item,
		    const struct pcep_fault *fault)
{
	if (is_ignored(pce_of(s), item))
		return;
	if (type == PCEP_REPLY)
		compute_reply(pce_of(s), item, fault);
	else
		request_receive(pce_of(s), type, item, fault);
}

static void on_notice(struct pcep_session *s, enum pcep_type type, const struct pcep_notice *notice)
{
	struct pce *pce = pce_of(s);
	char text[ERR_MAX];

	if (type == PCEP_ERROR) {
		snprintf(text, sizeof(text), "%u/%u: %s", PCEP_CODE_TYPE(notice->code),
			 PCEP_CODE_VALUE(notice->code),
			 pcep_error_name(notice->code, s->dialect.cp));
		reason_set(&pce->last_error_received, text);
		log_warn("pce %s: received error %s", pce->config.name, text);
	}
	compute_notice(pce, type, notice);
}

static void on_writable(struct pcep_session *s)
{
	if (!pce_of(s)->quirks.paced)
		report_flush(pce_of(s));
}

static void on_trace(struct pcep_session *s, bool sent, struct rd message)
{
	const struct pce *pce = pce_of(s);
	const struct pcc_observer *observer = &pce->pcc->observer;

	if (observer->message)
		observer->message(observer->arg, pce, sent, message);
}

static const struct pcep_session_ops session_ops = {
	.item_types = BIT(PCEP_INITIATE) | BIT(PCEP_UPDATE) | BIT(PCEP_REPLY),
	.check_open = capability_check,
	.up = on_up,
	.down = on_down,
	.item = on_item,
	.notice = on_notice,
	.writable = on_writable,
	.trace = on_trace,
};

static void on_redelegation_timer(evutil_socket_t fd, short what, void *pce)
{
	delegation_timed_out(pce);
}

static void on_report_timer(evutil_socket_t fd, short what, void *pce)
{
	report_flush(pce);
}

void pce_reset(struct pce *pce, const char *why)
{
	stop_connecting(pce);
	pcep_session_close(&pce->session, PCEP_CLOSE_UNEXPLAINED, "%s", why);
	/* A short pause lets the PCE see the old session end before the new one begins. */
	pce->backoff_ms = 0;
	timer_start(pce->retry_timer, pce->sessions ? FIRST_BACKOFF_MS : 0);
}

/* Points the strings of @config at copies, in one allocation that begins with its name. */
static bool own_strings(struct pce_config *config)
{
	const char **fields[] = { &config->name,	  &config->md5_file,
				  &config->tls.cert_file, &config->tls.key_file,
				  &config->tls.ca_file,	  &config->tls.crl_file,
				  &config->tls.peer_name };
	size_t size = 0;
	char *buf;

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		size += strlen(*fields[i] ?: "") + 1;
	buf = malloc(size);
	for (size_t i = 0; buf && i < ARRAY_SIZE(fields); i++) {
		const char *text = *fields[i];

		if (text) {
			*fields[i] = buf;
			buf = stpcpy(buf, text) + 1;
		}
	}
	return buf;
}

static void release_config(struct pce *pce)
{
	pcep_tls_free(pce->tls);
	explicit_bzero(&pce->md5, sizeof(pce->md5));
	free((void *)pce->config.name);
}

static void pce_free(struct pce *pce)
{
	stop_connecting(pce);
	pcep_session_fini(&pce->session);
	timer_free(pce->retry_timer);
	timer_free(pce->redelegation_timer);
	timer_free(pce->report_timer);
	if (pce->owed)
		evbuffer_free(pce->owed);
	release_config(pce);
	free(pce->last_error_sent);
	free(pce->last_error_received);
	free(pce->last_end);
	free(pce);
}

static struct pce *pce_new(struct pcc *pcc, struct err *err)
{
	struct pce *pce;
	size_t i = 0;

	while (i < MAX_PCES && pcc->pces[i])
		i++;
	if (i == MAX_PCES) {
		err_set(err, ERR_LIMIT, "there can be at most %d PCEs", MAX_PCES);
		return NULL;
	}
	err_no_memory(err);
	pce = calloc(1, sizeof(*pce));
	if (!pce)
		return NULL;
	pce->pcc = pcc;
	pce->bit = BIT(i);
	pce->retry_timer = evtimer_new(pcc->base, on_retry, pce);
	pce->redelegation_timer = evtimer_new(pcc->base, on_redelegation_timer, pce);
	pce->report_timer = evtimer_new(pcc->base, on_report_timer, pce);
	pce->owed = evbuffer_new();
	if (!pcep_session_init(&pce->session, pcc->base, &session_ops, &pce->codepoints))
		goto free_pce;
	if (!pce->retry_timer || !pce->redelegation_timer || !pce->report_timer || !pce->owed)
		goto free_pce;
	pcc->pces[i] = pce;
	return pce;

free_pce:
	pce_free(pce);
	return NULL;
}

static bool check_config(const struct pcc *pcc, const struct pce_config *c, struct err *err)
{
	const struct pce *other;

	if (c->source.family && c->source.family != c->address.family)
		return invalid(err, "source \"%s\" is not of the PCE's address family",
			       addr_str(&c->source));
	if (c->keepalive && c->dead_timer && c->dead_timer <= c->keepalive)
		return invalid(err, "dead-timer \"%u\" is not longer than the keepalive",
			       c->dead_timer);
	if (c->state_timeout < c->redelegation_timeout)
		return invalid(err, "state-timeout \"%u\" is shorter than the redelegation-timeout",
			       c->state_timeout);
	for_each_pce(pcc, other)
		if (addr_equal(&other->config.address, &c->address) &&
		    other->config.port == c->port && strcmp(other->config.name, c->name) != 0)
			return invalid(err, "\"%s\" is already PCE %s", addr_str(&c->address),
				       other->config.name);
	return true;
}

bool pce_set(struct pcc *pcc, const struct pce_config *config, struct err *err)
{
	struct pce *pce = pce_find(pcc, config->name), next = { .config = *config };

	if (!check_config(pcc, config, err))
		return false;
	if (!own_strings(&next.config))
		return no_memory(err);
	if (config->md5_file && !pcep_md5_read(config->md5_file, &next.md5, err))
		goto release;
	if (config->tls.cert_file) {
		next.tls = pcep_tls_new(&next.config.tls, false, err);
		if (!next.tls)
			goto release;
	}
	if (!pce)
		pce = pce_new(pcc, err);
	if (!pce)
		goto release;

	pce_reset(pce, "its settings changed");
	release_config(pce);
	pce->config = next.config;
	direct_set(pcc->model, &pce->direct, &pce->config.address);
	pce->md5 = next.md5;
	pce->tls = next.tls;
	memset(&pce->habits, 0, sizeof(pce->habits));
	explicit_bzero(&next.md5, sizeof(next.md5));
	delegation_retime(pce);
	return true;

release:
	release_config(&next);
	return false;
}

void pce_delete(struct pce *pce)
{
	struct pcc *pcc = pce->pcc;

	pcep_session_close(&pce->session, PCEP_CLOSE_UNEXPLAINED, "closed by this node");
	pcc->pces[__builtin_ctz(pce->bit)] = NULL;
	delegation_forget(pce);
	direct_clear(pcc->model, &pce->direct);
	pce_free(pce);
}

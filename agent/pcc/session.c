// SPDX-License-Identifier: GPL-2.0
#include "pcc/session.h"

#include <event2/buffer.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "pcc/capability.h"
#include "pcc/compute.h"
#include "pcc/connect.h"
#include "pcc/delegation.h"
#include "pcc/report.h"
#include "pcc/request.h"
#include "pcc/translate.h"

static void on_up(struct pcep_session *s)
{
	struct pce *pce = pce_of(s);

	connect_established(pce);
	pce->last_srp_id = pce->cancelled = 0;
	log_info("pce %s: session up with %s", pce->config.name, addr_str(&s->peer_addr));
	delegation_session_up(pce);
	report_synchronise(pce, 0);
}

static void on_down(struct pcep_session *s, const char *why)
{
	struct pce *pce = pce_of(s);
	const bool was_up = pce->up_since_ms;

	connect_later(pce, why);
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

static void on_report_timer(evutil_socket_t fd, short what, void *pce)
{
	report_flush(pce);
}

#define CONFIG_STRINGS(config)                                                                    \
	{                                                                                         \
		&(config)->name, &(config)->md5_file, &(config)->tls.cert_file,                   \
			&(config)->tls.key_file, &(config)->tls.ca_file, &(config)->tls.crl_file, \
			&(config)->tls.peer_name                                                  \
	}

/* Points the strings of @config at copies. Call release_config() even if this fails. */
static bool own_strings(struct pce_config *config)
{
	const char **fields[] = CONFIG_STRINGS(config);
	bool ok = true;

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		if (!*fields[i])
			continue;
		*fields[i] = strdup(*fields[i]);
		ok &= !!*fields[i];
	}
	return ok;
}

static void release_config(struct pce *pce)
{
	const char **fields[] = CONFIG_STRINGS(&pce->config);

	pcep_tls_free(pce->tls);
	explicit_bzero(&pce->md5, sizeof(pce->md5));
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		free((void *)*fields[i]);
}

static void pce_free(struct pce *pce)
{
	connect_stop(pce);
	pcep_session_fini(&pce->session);
	timer_free(pce->connect_timer);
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
	pce->untried = true;
	pce->connect_timer = evtimer_new(pcc->base, connect_on_timer, pce);
	pce->report_timer = evtimer_new(pcc->base, on_report_timer, pce);
	pce->owed = evbuffer_new();
	if (!pcep_session_init(&pce->session, pcc->base, &session_ops, &pce->codepoints))
		goto free_pce;
	if (!pce->connect_timer || !pce->report_timer || !pce->owed)
		goto free_pce;
	pcc->pces[i] = pce;
	return pce;

free_pce:
	pce_free(pce);
	return NULL;
}

static bool check_config(const struct pcc *pcc, const struct pce_config *c, struct err *err)
{
	const struct pce *other = pce_find_at(pcc, &c->address, c->port);

	if (c->source.family && c->source.family != c->address.family)
		return invalid(err, "source \"%s\" is not of the PCE's address family",
			       addr_str(&c->source));
	if (c->keepalive && c->dead_timer && c->dead_timer <= c->keepalive)
		return invalid(err, "dead-timer \"%u\" is not longer than the keepalive",
			       c->dead_timer);
	if (c->state_timeout < c->redelegation_timeout)
		return invalid(err, "state-timeout \"%u\" is shorter than the redelegation-timeout",
			       c->state_timeout);
	if (c->early_srv6 && !c->extensions)
		return invalid(
			err,
			"srv6-encoding \"early\" has unassigned code points, so it needs \"extensions on\"");
	if (other && strcmp(other->config.name, c->name) != 0)
		return invalid(err, "\"%s\" is already PCE %s", addr_str(&c->address),
			       other->config.name);
	return true;
}

bool pce_set(struct pcc *pcc, const struct pce_config *config, struct err *err)
{
	struct pce *pce = pce_find(pcc, config->name), next = { .config = *config };

	if (!check_config(pcc, config, err))
		return false;
	if (!own_strings(&next.config)) {
		err_no_memory(err);
		goto release;
	}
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
	if (pcep_md5_warning(&pce->md5))
		log_warn("pce %s: %s", config->name, pcep_md5_warning(&pce->md5));
	memset(&pce->habits, 0, sizeof(pce->habits));
	explicit_bzero(&next.md5, sizeof(next.md5));
	delegation_retime(pce);
	return true;

release:
	release_config(&next);
	return false;
}

bool pce_rename(struct pce *pce, const char *name)
{
	struct pce *namesake = pce_find(pce->pcc, name);
	char *own = strdup(name);

	if (!own)
		return false;
	if (namesake) {
		free((void *)namesake->config.name);
		namesake->config.name = pce->config.name;
	} else {
		free((void *)pce->config.name);
	}
	pce->config.name = own;
	/* The saved commands and paths have the old names. */
	store_renew(pce->pcc->saver.store);
	return true;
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

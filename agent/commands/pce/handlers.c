// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"
#include "commands/pce/pce.h"
#include "lib/log.h"
#include "pcc/connect.h"
#include "pcc/session.h"
#include "pcep/print.h"

/*
 * The timers come in pairs: keepalive and dead timer, redelegation and state time-out. One
 * that the command does not give may be adjusted, so that its pair stays consistent.
 */
static void read_timers(const struct cli_command *cmd, struct pce_config *c)
{
	const struct cli_value *state = cli_get(cmd, "state-timeout");

	if (cli_get(cmd, "keepalive")) {
		c->keepalive = cli_number(cmd, "keepalive", 0);
		c->dead_timer = MIN(4 * c->keepalive, UINT8_MAX);
	}
	c->dead_timer = cli_number(cmd, "dead-timer", c->dead_timer);
	if (state) {
		c->state_timeout = state->instead ? TIMEOUT_INFINITE : state->number;
		c->redelegation_timeout = MIN(c->redelegation_timeout, c->state_timeout);
	}
	c->redelegation_timeout = cli_number(cmd, "redelegation-timeout", c->redelegation_timeout);
	if (!state)
		c->state_timeout = MAX(c->state_timeout, c->redelegation_timeout);
	c->request_timeout = cli_number(cmd, "request-timeout", c->request_timeout);
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	const char *name = cli_name(cmd, "name");
	const struct pce *pce = pce_find(agent_of(req)->pcc, name);
	struct pce_config c;

	if (!cli_check_existence(req, pce, name))
		return false;
	pce_defaults(&c);
	if (pce && cli_is(cmd, "pce", "set"))
		c = pce->config;
	c.name = name;
	c.address = cli_addr(cmd, "address", c.address);
	c.source = cli_addr(cmd, "source", c.source);
	c.port = cli_number(cmd, "port", c.port);
	c.precedence = cli_number(cmd, "precedence", c.precedence);
	c.limit = cli_number(cmd, "limit", c.limit);
	c.profile = cli_number(cmd, "profile", c.profile);
	c.early_srv6 = cli_number(cmd, "srv6-encoding", c.early_srv6);
	c.extensions = cli_number(cmd, "extensions", c.extensions);
	c.auto_reset = cli_number(cmd, "auto-reset", c.auto_reset);
	c.md5_file = cli_word(cmd, "md5-key") ?: c.md5_file;
	read_timers(cmd, &c);
	if (!c.address.family)
		return invalid(req->err, "missing \"address\"; try \"srpcc pce help\"");
	if (!cli_tls(cmd, &c.tls, req->err))
		return false;
	return pce_set(agent_of(req)->pcc, &c, req->err);
}

static bool del_or_reset(const struct ctl_request *req)
{
	const char *name = cli_name(req->cmd, "name");
	struct pce *pce = pce_find(agent_of(req)->pcc, name);

	if (!cli_check_existence(req, pce, name))
		return false;
	if (cli_is(req->cmd, "pce", "del"))
		pce_delete(pce);
	else
		pce_reset(pce, "reset by the operator");
	return true;
}

const char *pce_message_key(size_t type)
{
	static const char *const names[PCEP_TYPE_MAX] = {
		[0] = "unknown",
		[PCEP_OPEN] = "open",
		[PCEP_KEEPALIVE] = "keepalive",
		[PCEP_REQUEST] = "pcreq",
		[PCEP_REPLY] = "pcrep",
		[PCEP_NOTIFY] = "pcntf",
		[PCEP_ERROR] = "pcerr",
		[PCEP_CLOSE] = "close",
		[PCEP_REPORT] = "pcrpt",
		[PCEP_UPDATE] = "pcupd",
		[PCEP_INITIATE] = "pcinitiate",
	};

	return names[type];
}

static void print_counts(struct out *o, const char *key, const uint64_t *counts)
{
	out_row(o, key);
	for (size_t type = 0; type < PCEP_TYPE_MAX; type++)
		if (pce_message_key(type))
			out_uint(o, pce_message_key(type), counts[type]);
	out_close(o);
}

static void print_open(struct out *o, const char *key, const struct pcep_open *open, bool known)
{
	if (!known)
		return;
	out_row(o, key);
	pcep_print_open(o, open);
	out_close(o);
}

static void print_pce(struct out *o, const struct pce *pce)
{
	const struct pcep_session *s = &pce->session;
	const struct pce_config *c = &pce->config;

	out_word(o, "name", c->name);
	out_addr(o, "address", &c->address);
	out_uint(o, "port", c->port);
	out_uint(o, "precedence", c->precedence);
	out_str(o, "state", pce_state(pce));
	if (pce->up_since_ms)
		out_uint(o, "uptime", (monotonic_ms() - pce->up_since_ms) / 1000);
	out_str(o, "profile", profile_words[pce->up_since_ms ? pce->profile : c->profile]);
	out_flag(o, "md5", c->md5_file);
	out_uint(o, "initiated", pce->initiated);
	out_uint(o, "sessions", pce->sessions);
	if (o->opt.stats)
		out_uint(o, "ignored", pce->ignored);
	out_str(o, "warning",
		pce->direct.steered ? "only a policy leads to it, so a bad path can cut it off" :
				      pcep_md5_warning(&pce->md5));
	out_str(o, "last_end", pce->last_end);
	out_str(o, "last_error_sent", pce->last_error_sent);
	out_str(o, "last_error_received", pce->last_error_received);
	pcep_tls_show(s->bev, o);
	/* Both Opens are shown even if one was refused, which is when they matter most. */
	print_open(o, "local", &s->local, s->sent[PCEP_OPEN]);
	print_open(o, "remote", &s->peer, s->peer.npsts);
	if (o->opt.stats) {
		print_counts(o, "sent", s->sent);
		print_counts(o, "received", s->received);
	}
}

static bool show(const struct ctl_request *req)
{
	const char *name = cli_name(req->cmd, "name");
	const struct pcc *pcc = agent_of(req)->pcc;
	const struct pce *pce;

	if (name && !cli_check_existence(req, pce_find(pcc, name), name))
		return false;
	for_each_pce(pcc, pce) {
		if (name && strcmp(name, pce->config.name) != 0)
			continue;
		out_row(req->out, NULL);
		print_pce(req->out, pce);
		out_close(req->out);
	}
	return true;
}

static void timers_config(struct config_writer *w, const struct pce_config *c,
			  const struct pce_config *preset)
{
	if (c->keepalive != preset->keepalive || c->dead_timer != preset->dead_timer)
		config_put(w, " keepalive %u dead-timer %u", c->keepalive, c->dead_timer);
	if (c->redelegation_timeout != preset->redelegation_timeout ||
	    c->state_timeout != preset->state_timeout) {
		config_put(w, " redelegation-timeout %u state-timeout ", c->redelegation_timeout);
		if (c->state_timeout == TIMEOUT_INFINITE)
			config_put(w, "infinite");
		else
			config_put(w, "%u", c->state_timeout);
	}
	config_number(w, "request-timeout", c->request_timeout, preset->request_timeout);
}

void pce_config(struct agent *agent, struct config_writer *w)
{
	struct pce_config preset;
	const struct pce *pce;

	pce_defaults(&preset);
	for_each_pce(agent->pcc, pce) {
		const struct pce_config *c = &pce->config;

		config_begin(w, "pce add");
		config_word(w, NULL, c->name);
		config_addr(w, "address", &c->address);
		config_number(w, "port", c->port, preset.port);
		config_addr(w, "source", &c->source);
		config_number(w, "precedence", c->precedence, preset.precedence);
		timers_config(w, c, &preset);
		config_number(w, "limit", c->limit, preset.limit);
		config_choice(w, "profile", profile_words, c->profile, preset.profile);
		config_choice(w, "srv6-encoding", encoding_words, c->early_srv6, preset.early_srv6);
		config_choice(w, "extensions", off_on_words, c->extensions, preset.extensions);
		config_choice(w, "auto-reset", off_on_words, c->auto_reset, preset.auto_reset);
		config_word(w, "md5-key", c->md5_file);
		config_word(w, "tls-cert", c->tls.cert_file);
		config_word(w, "tls-key", c->tls.key_file);
		config_word(w, "tls-ca", c->tls.ca_file);
		config_word(w, "tls-crl", c->tls.crl_file);
		config_word(w, "tls-name", c->tls.peer_name);
		config_end(w);
	}
}

const struct ctl_handler pce_handlers[] = {
	{ "pce", "add", edit },
	{ "pce", "replace", edit },
	{ "pce", "set", edit },
	{ "pce", "del", del_or_reset },
	{ "pce", "reset", del_or_reset },
	{ "pce", "show", show },
	{ 0 },
};

// SPDX-License-Identifier: GPL-2.0
#include "commands/bfd/bfd.h"
#include "commands/objects.h"
#include "lib/log.h"

static struct neighbor key_of(const struct cli_command *cmd)
{
	struct neighbor key = { cli_addr(cmd, "peer", (struct addr){ 0 }) };

	snprintf(key.dev, sizeof(key.dev), "%s", cli_word(cmd, "dev") ?: "");
	return key;
}

/* Without "dev", "set" and "del" also find the one session that has the address. */
static struct peer *find_configured(const struct ctl_request *req)
{
	const struct neighbor key = key_of(req->cmd);
	struct peer *peer = peer_find(model_of(req), &key), *found = NULL;

	if (peer && peer->configured)
		return peer;
	if (key.dev[0] || cli_get(req->cmd, "multihop") ||
	    !(cli_is(req->cmd, "bfd", "set") || cli_is(req->cmd, "bfd", "del")))
		return NULL;
	for_each_hashed(peer, model_of(req)->peers) {
		if (!peer->configured || !addr_equal(&peer->spec.key.addr, &key.addr))
			continue;
		if (found)
			return NULL;
		found = peer;
	}
	return found;
}

static bool read_policy(const struct cli_command *cmd, struct policy_key *policy, struct err *err)
{
	const struct cli_value *color = cli_get(cmd, "color");
	const bool names_one = color && !color->instead;

	if (names_one != !!cli_get(cmd, "endpoint"))
		return invalid(err, "give both \"color\" and \"endpoint\", or \"color any\"");
	if (color)
		*policy = cli_policy_key(cmd);
	return true;
}

static bool edit(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	const struct peer *peer = find_configured(req);
	struct peer_spec spec = { key_of(cmd), .timers = DEFAULT_BFD_TIMERS };
	struct bfd_timers *timers = &spec.timers;

	if (!cli_check_existence(req, peer, cli_word(cmd, "peer")))
		return false;
	if (cli_is(cmd, "bfd", "set"))
		spec = peer->spec;
	if (spec.key.dev[0] && (cli_get(cmd, "multihop") || cli_get(cmd, "min-ttl")))
		return invalid(req->err, "a multihop session takes no \"dev\"");
	spec.source = cli_addr(cmd, "source", spec.source);
	timers->min_tx_us = cli_number(cmd, "interval", timers->min_tx_us);
	timers->min_rx_us =
		cli_number(cmd, "min-rx", cli_number(cmd, "interval", timers->min_rx_us));
	timers->multiplier = cli_number(cmd, "multiplier", timers->multiplier);
	spec.min_ttl = cli_number(cmd, "min-ttl", spec.min_ttl);
	spec.shutdown = cli_number(cmd, "shutdown", spec.shutdown);
	spec.no_signal = !cli_number(cmd, "signal", !spec.no_signal);
	if (!read_policy(cmd, &spec.policy, req->err))
		return false;
	return peer_set(model_of(req), &spec, req->err);
}

static bool del(const struct ctl_request *req)
{
	struct peer *peer = find_configured(req);

	if (!cli_check_existence(req, peer, cli_word(req->cmd, "peer")))
		return false;
	peer_delete(model_of(req), peer);
	return true;
}

const char *bfd_state_name(enum bfd_state state)
{
	static const char *const names[] = { "admin-down", "down", "init", "up" };

	return names[state];
}

static const char *diag_name(enum bfd_diag diag)
{
	static const char *const names[] = {
		NULL,
		"the detection time expired",
		"the echo function failed",
		"the neighbour signalled that it is down",
		"the forwarding plane was reset",
		"the path is down",
		"a concatenated path is down",
		"administratively down",
		"a reverse concatenated path is down",
	};

	return diag < ARRAY_SIZE(names) ? names[diag] : "unknown";
}

/* The peer knows a session by its kind and by our address, so those are what it may have wrong. */
static const char *session_wanted(const struct peer *peer, const char *symptom, char *buf)
{
	const struct peer_route *route = &peer->route;

	snprintf(buf, BFD_REASON_SIZE, "%s; it needs a %s session with our source address %s",
		 symptom, route->link ? "single-hop" : "multihop", addr_str(&route->source));
	return buf;
}

const char *bfd_peer_reason_into(const struct peer *peer, char *buf)
{
	const struct peer_status *status = &peer->status;

	if (status->state == BFD_UP)
		return NULL;
	if (status->state == BFD_ADMIN_DOWN)
		return peer->reason ?: diag_name(BFD_DIAG_ADMIN);
	if (status->remote_state == BFD_ADMIN_DOWN)
		return "the peer is administratively down";
	if (peer->reason)
		return peer->reason;
	if (!status->ever_heard && status->discarded)
		return "the peer's packets are discarded; check their hop limit, and that they "
		       "carry no authentication";
	if (!status->ever_heard)
		return session_wanted(peer, "nothing has come from the peer", buf);
	if (status->state == BFD_INIT)
		return session_wanted(peer, "the peer has not heard us yet", buf);
	return diag_name(status->diag) ?: "waiting for the peer";
}

void out_peer(struct out *o, const struct peer *peer, const char *fault)
{
	out_addr(o, "peer", &peer->spec.key.addr);
	out_str(o, "dev", peer->spec.key.dev[0] ? peer->spec.key.dev : NULL);
	out_str(o, "state", bfd_state_name(peer->status.state));
	out_flag(o, "failed", peer->status.failed);
	out_str(o, "reason", fault ?: bfd_peer_reason(peer));
	out_str(o, "signal", peer->signal_cause);
	out_str(o, "peer_signal", diag_name(peer->status.signal));
}

static void out_ms(struct out *o, const char *key, uint64_t us)
{
	out_real(o, key, (double)us / 1000);
}

static void print_details(struct out *o, const struct peer *peer)
{
	const struct peer_status *status = &peer->status;

	out_addr(o, "source", &peer->route.source);
	out_ms(o, "min_rx", peer->spec.timers.min_rx_us);
	out_ms(o, "tx_interval", status->tx_interval_us);
	out_uint(o, "discriminator", status->discriminator);
	out_uint(o, "age", (monotonic_ms() - peer->changed_ms) / 1000);
	out_row(o, "remote");
	out_str(o, "state", bfd_state_name(status->remote_state));
	out_str(o, "diagnostic", diag_name(status->remote_diag));
	out_uint(o, "discriminator", status->remote_discriminator);
	out_ms(o, "interval", status->remote.min_tx_us);
	out_ms(o, "min_rx", status->remote.min_rx_us);
	out_uint(o, "multiplier", status->remote.multiplier);
	out_close(o);
}

static void print_row(struct out *o, const struct agent *agent, const struct peer *peer,
		      const struct bfd_counters *counters)
{
	const struct peer_status *status = &peer->status;

	out_row(o, NULL);
	out_peer(o, peer, bfd_fault(agent->bfd));
	out_flag(o, "multihop", !peer->spec.key.dev[0] && !peer->route.link);
	out_flag(o, "automatic", !peer->configured);
	out_ms(o, "interval", peer->spec.timers.min_tx_us);
	out_uint(o, "multiplier", peer->spec.timers.multiplier);
	if (status->state == BFD_UP)
		out_ms(o, "detection_time", status->detection_us);
	out_str(o, "transmitter", status->by_module ? "module" : "agent");
	if (o->opt.stats) {
		out_uint(o, "ups", status->ups);
		out_uint(o, "failures", status->failures + status->drops);
		out_uint(o, "received", counters->received);
		out_uint(o, "discarded", counters->discarded);
		out_uint(o, "sent", counters->sent);
		out_uint(o, "sent_by_module", counters->sent_by_module);
	}
	if (o->opt.details || o->opt.json)
		print_details(o, peer);
	out_close(o);
}

static bool show(const struct ctl_request *req)
{
	struct bfd_counters counters[SRPCC_MAX_PEERS] = { 0 };
	const struct neighbor key = key_of(req->cmd);
	const struct peer *peer;

	if (req->out->opt.stats)
		bfd_count(agent_of(req)->bfd, counters);
	for_each_hashed(peer, model_of(req)->peers)
		if (!peer->lingers &&
		    (!key.addr.family || addr_equal(&key.addr, &peer->spec.key.addr)) &&
		    (!key.dev[0] || !strcmp(key.dev, peer->spec.key.dev)))
			print_row(req->out, agent_of(req), peer, &counters[peer->route.slot]);
	return true;
}

void bfd_config(struct agent *agent, struct config_writer *w)
{
	const struct peer *peer;

	for_each_hashed(peer, agent->model.peers) {
		const struct peer_spec *spec = &peer->spec;

		if (!peer->configured)
			continue;
		config_begin(w, "bfd add");
		config_addr(w, "peer", &spec->key.addr);
		config_word(w, spec->key.dev[0] ? "dev" : NULL,
			    spec->key.dev[0] ? spec->key.dev : "multihop");
		config_addr(w, "source", &spec->source);
		config_put(w, " interval %.10g", spec->timers.min_tx_us / 1e3);
		if (spec->timers.min_rx_us != spec->timers.min_tx_us)
			config_put(w, " min-rx %.10g", spec->timers.min_rx_us / 1e3);
		config_put(w, " multiplier %u", spec->timers.multiplier);
		config_number(w, "min-ttl", spec->min_ttl, 0);
		config_choice(w, "shutdown", off_on_words, spec->shutdown, false);
		config_choice(w, "signal", off_on_words, !spec->no_signal, true);
		if (spec->policy.endpoint.family)
			config_put(w, " color %u", spec->policy.color);
		config_addr(w, "endpoint", &spec->policy.endpoint);
		config_end(w);
	}
}

const struct ctl_handler bfd_handlers[] = {
	{ "bfd", "add", edit }, { "bfd", "replace", edit }, { "bfd", "set", edit },
	{ "bfd", "del", del },	{ "bfd", "show", show },    { 0 },
};

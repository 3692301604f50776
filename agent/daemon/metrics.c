// SPDX-License-Identifier: GPL-2.0
#include "daemon/metrics.h"

#include "commands/bfd/bfd.h"
#include "commands/failover/failover.h"
#include "commands/node/node.h"
#include "commands/pce/pce.h"
#include "policy/function.h"
#include "policy/iface.h"
#include "policy/local.h"
#include "policy/steer.h"

/*
 * The format wants all samples of a family together, so each object is visited
 * once for each family of its kind. Its values come in the order of the families.
 */
struct family {
	const char *name; /* a counter's ends in _total */
	const char *help;
};

struct writer {
	struct agent *agent;
	FILE *to;
	const char *name;
	size_t index; /* of the family */
	bool labelled;
};

static void label(struct writer *w, const char *key, const char *value)
{
	fprintf(w->to, w->labelled ? "," : "srpcc_%s{", w->name);
	fprintf(w->to, "%s=\"", key);
	for (const char *c = value ?: ""; *c; c++) {
		if (*c == '\\' || *c == '"')
			fputc('\\', w->to);
		fputc(*c, w->to);
	}
	fputc('"', w->to);
	w->labelled = true;
}

static void label_number(struct writer *w, const char *key, uint32_t value)
{
	char text[sizeof("4294967295")];

	snprintf(text, sizeof(text), "%u", value);
	label(w, key, text);
}

static void label_policy(struct writer *w, const struct policy *policy)
{
	label_number(w, "color", policy->key.color);
	label(w, "endpoint", addr_str(&policy->key.endpoint));
}

static void sample(struct writer *w, double value)
{
	fprintf(w->to, w->labelled ? "}" : "srpcc_%s", w->name);
	fprintf(w->to, " %.16g\n", value);
	w->labelled = false;
}

#define sample_of(w, ...) sample(w, (const double[]){ __VA_ARGS__ }[(w)->index])

static const struct family node_families[] = {
	{ "build_info", "The agent's version." },
	{ "unknown_psid_packets_total", "Packets whose Path Segment this node does not have." },
	{ "drops_total", "Packets that eBPF dropped, by reason." },
	{ "policies", "Policies, by state." },
	{ 0 },
};

static void write_policy_counts(struct writer *w)
{
	const struct policy *policy;
	uint32_t counts[2] = { 0 };

	for_each_hashed(policy, w->agent->model.policies)
		counts[!!policy->active] += policy->paths && !policy->key.tail;
	for (int up = 0; up < 2; up++) {
		label(w, "state", up ? "up" : "down");
		sample(w, counts[up]);
	}
}

static void write_node(struct writer *w)
{
	if (w->index == 0) {
		label(w, "version", SRPCC_VERSION);
		sample(w, 1);
	} else if (w->index == 3) {
		write_policy_counts(w);
	}
	for (enum srpcc_event event = 0; event < SRPCC_EV_MAX; event++) {
		if (w->index != (node_drop_name(event) ? 2 : 1))
			continue;
		if (node_drop_name(event))
			label(w, "reason", node_drop_name(event));
		sample(w, (double)dataplane_event_count(w->agent->dataplane, event));
	}
}

static const struct family iface_families[] = {
	{ "interface_up", "Whether the interface has the agent's programs." },
	{ "interface_xdp", "Whether it both receives and sends by XDP." },
	{ 0 },
};

static void write_ifaces(struct writer *w)
{
	const struct iface *iface;

	for_each_hashed(iface, w->agent->model.ifaces) {
		label(w, "dev", iface->name);
		sample_of(w, !iface->reason, iface->xdp_sends);
	}
}

static const struct family pce_families[] = {
	{ "pce_up", "Whether the PCEP session is up and synchronised." },
	{ "pce_sessions_total", "PCEP sessions that have come up." },
	{ "pce_initiated_paths", "Paths that the PCE has initiated." },
	{ 0 },
};

static void write_pces(struct writer *w)
{
	const struct pcc *pcc = w->agent->pcc;

	for (const struct pce *pce = pce_next(pcc, NULL); pce; pce = pce_next(pcc, pce)) {
		label(w, "pce", pce->config.name);
		sample_of(w, !strcmp(pce_state(pce), "up"), pce->sessions, pce->initiated);
	}
}

static const struct family message_families[] = {
	{ "pce_sent_messages_total", "PCEP messages sent, by type." },
	{ "pce_received_messages_total", "PCEP messages received, by type." },
	{ 0 },
};

static void write_messages(struct writer *w)
{
	const struct pcc *pcc = w->agent->pcc;

	for (const struct pce *pce = pce_next(pcc, NULL); pce; pce = pce_next(pcc, pce)) {
		for (size_t type = 0; type < PCEP_TYPE_MAX; type++) {
			if (!pce_message_key(type))
				continue;
			label(w, "pce", pce->config.name);
			label(w, "type", pce_message_key(type));
			sample_of(w, pce->session.sent[type], pce->session.received[type]);
		}
	}
}

static const struct family bgp_families[] = {
	{ "bgp_up", "Whether the BGP session is established." },
	{ "bgp_sessions_total", "BGP sessions that have come up." },
	{ "bgp_routes", "Routes that the agent keeps of the session." },
	{ "bgp_steered_routes", "Steering rules that those routes have in the kernel." },
	{ "bgp_stale_routes", "Routes that are kept from before the session was lost." },
	{ "bgp_ignored_routes", "Coloured routes of this session that were past the limit." },
	{ "bgp_updates_total", "UPDATE messages received." },
	{ "bgp_malformed_updates_total", "Those whose routes had to be treated as withdrawn." },
	{ 0 },
};

static void write_bgp(struct writer *w)
{
	const struct bgp_neighbor *n;

	DL_FOREACH(bgp_neighbors(w->agent->bgp), n) {
		const struct feed *feed = n->feed;

		label(w, "session", n->name);
		sample_of(w, n->session.state == BGP_ESTABLISHED, n->sessions, feed->routes,
			  feed->steered, feed->routes - feed->fresh, feed->ignored, n->updates,
			  n->malformed);
	}
}

static const struct family template_families[] = {
	{ "on_demand_paths", "Paths that the colour's template has made." },
	{ "on_demand_refused", "Next hops for which it could make none." },
	{ 0 },
};

static void write_templates(struct writer *w)
{
	const struct demand_template *t;

	for_each_hashed(t, w->agent->model.coloring.templates) {
		label_number(w, "color", t->color);
		sample_of(w, t->paths, t->demands - t->paths);
	}
}

static const struct family peer_families[] = {
	{ "bfd_up", "Whether the BFD session is up." },
	{ "bfd_failures_total", "Times that the peer has failed, or has taken the session down." },
	{ "bfd_detection_time_seconds", "The negotiated detection time." },
	{ 0 },
};

static void write_peers(struct writer *w)
{
	const struct peer *peer;

	for_each_hashed(peer, w->agent->model.peers) {
		if (peer->lingers)
			continue;
		label(w, "peer", addr_str(&peer->spec.key.addr));
		label(w, "dev", peer->spec.key.dev);
		sample_of(w, peer->status.state == BFD_UP,
			  peer->status.failures + peer->status.drops,
			  peer->status.detection_us / 1e6);
	}
}

static const struct family failover_families[] = {
	{ "failover_on_backup", "Whether the backup has the traffic." },
	{ "failover_switches_total", "Switches between the primary and the backup." },
	{ 0 },
};

static void write_failovers(struct writer *w)
{
	const struct failover *f;

	for_each_hashed(f, w->agent->model.failovers) {
		const struct neighbor *via = f->key.via;

		label(w, "primary", addr_str(failover_primary(f)));
		label(w, "primary_dev", via[SIDE_PRIMARY].dev);
		label(w, "backup", failover_is_source(f) ? addr_str(&via[SIDE_BACKUP].addr) : NULL);
		label(w, "backup_dev", via[SIDE_BACKUP].dev);
		label(w, "bfd", addr_str(&f->key.watched));
		label_number(w, "revert", f->key.revert);
		sample_of(w, f->active == SIDE_BACKUP, f->switches);
	}
}

static const struct family function_families[] = {
	[FUNCTION_TO] = { "function_sent_packets_total", "Packets sent to the service function." },
	[FUNCTION_FROM] = { "function_returned_packets_total", "Packets that came back from it." },
	[FUNCTION_BYPASSED] = { "function_bypassed_packets_total", "Packets that went round it." },
	[FUNCTION_DROPPED] = { "function_dropped_packets_total",
			       "Packets dropped while it was down." },
	[FUNCTION_UNMATCHED] = { "function_unmatched_packets_total",
				 "Packets that came back, and were dropped for matching no path." },
	{ "function_up", "Whether it is up." },
	{ 0 },
};

static void write_functions(struct writer *w)
{
	struct model *m = &w->agent->model;
	const struct function *f;

	for_each_hashed(f, m->functions) {
		label_number(w, "function", f->spec.id);
		sample(w, w->index < FUNCTION_COUNTERS ?
				  (double)m->backend->count_function(m, f, w->index).packets :
				  !f->reason);
	}
}

static const struct family policy_families[] = {
	{ "policy_up", "Whether the policy has a valid path." },
	{ "policy_packets_total", "Packets that it has sent." },
	{ "policy_bytes_total", "Their octets, before encapsulation." },
	{ 0 },
};

static void write_policies(struct writer *w)
{
	struct model *m = &w->agent->model;
	const struct policy *policy;

	for_each_hashed(policy, m->policies) {
		struct counter sent = { 0 };

		if (!policy->paths || policy->key.tail)
			continue;
		if (w->index)
			sent = m->backend->count_policy(m, policy);
		label_policy(w, policy);
		sample_of(w, !!policy->active, sent.packets, sent.bytes);
	}
}

static const struct family psid_families[] = {
	{ "psid_packets_total", "Packets that arrived with the Path Segment." },
	{ "psid_bytes_total", "Their octets, without the encapsulation." },
	{ 0 },
};

static void write_psids(struct writer *w)
{
	struct model *m = &w->agent->model;
	const struct local_sid *psid;

	for_each_hashed(psid, m->sids) {
		struct counter got;

		if (psid->spec.action != ACTION_PSID)
			continue;
		got = m->backend->count_sid(m, psid);
		label(w, "psid", sid_str(&psid->spec.sid));
		label(w, "name", psid->name);
		sample_of(w, got.packets, got.bytes);
	}
}

#define LOSS_FAMILY 5
#define FIRST_DELAY_FAMILY 6

static const struct family probe_families[] = {
	{ "list_up", "Whether the probed segment list is valid." },
	{ "list_answered",
	  "Whether its probes are answered; if not, it has no loss or delay here." },
	{ "list_probes_total", "STAMP probes sent along it." },
	{ "list_replies_total", "Their replies." },
	{ "list_measured_packets_total", "Packets of real traffic whose fate is known." },
	[LOSS_FAMILY] = { "list_lost_packets",
			  "Those of them that were lost; it falls if some were only late." },
	[FIRST_DELAY_FAMILY] = { "list_delay_min_seconds", "The shortest recent round trip." },
	{ "list_delay_mean_seconds", "The mean of recent round trips." },
	{ "list_delay_max_seconds", "The longest recent round trip." },
	{ "list_delay_variation_seconds", "The mean difference from one to the next." },
	{ 0 },
};

static void write_probe(struct writer *w, const struct path *path, uint32_t i)
{
	const struct measurement *m = &path->lists[i].probe->measurement;
	const bool answered =
		path->lists[i].heard && !stamp_probe_is_unanswered(path->lists[i].probe);
	struct figures f = { 0 };

	figures_add(&f, m);
	if (w->index >= LOSS_FAMILY && !answered)
		return;
	if (w->index >= FIRST_DELAY_FAMILY && !f.samples)
		return;
	label_policy(w, path->policy);
	label(w, "path", path->spec->name);
	label_number(w, "list", i);
	sample_of(w, path->lists[i].valid, answered, m->probes, m->replies, f.sent, f.lost,
		  f.min_ns / 1e9, f.sum_ns / 1e9 / MAX(f.samples, 1), f.max_ns / 1e9,
		  f.step_sum_ns / 1e9 / MAX(f.steps, 1));
}

static void write_probes(struct writer *w)
{
	const struct path *path;

	for_each_hashed(path, w->agent->stamp->probes ? w->agent->model.paths : NULL)
		for_each_list(path, i)
			if (path->lists[i].probe)
				write_probe(w, path, i);
}

void metrics_write(struct agent *agent, bool per_path, FILE *to)
{
	static const struct kind {
		const struct family *families;
		void (*write)(struct writer *w);
		bool per_path;
	} kinds[] = {
		{ node_families, write_node },
		{ iface_families, write_ifaces },
		{ pce_families, write_pces },
		{ message_families, write_messages },
		{ bgp_families, write_bgp },
		{ template_families, write_templates },
		{ peer_families, write_peers },
		{ failover_families, write_failovers },
		{ function_families, write_functions },
		{ policy_families, write_policies, true },
		{ psid_families, write_psids, true },
		{ probe_families, write_probes, true },
	};

	for (const struct kind *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++) {
		for (size_t i = 0; kind->families[i].name && (per_path || !kind->per_path); i++) {
			const struct family *family = &kind->families[i];

			fprintf(to, "# HELP srpcc_%s %s\n# TYPE srpcc_%s %s\n", family->name,
				family->help, family->name,
				strstr(family->name, "_total") ? "counter" : "gauge");
			kind->write(&(struct writer){ agent, to, family->name, i });
		}
	}
}

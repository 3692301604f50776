// SPDX-License-Identifier: GPL-2.0
/* Events, for "monitor" and for the log. */
#include "commands/bfd/bfd.h"
#include "commands/failover/failover.h"
#include "commands/function/function.h"
#include "commands/monitor/monitor.h"
#include "commands/objects.h"
#include "commands/policy/show.h"
#include "commands/psid/psid.h"
#include "lib/log.h"
#include "pcep/print.h"

struct policy_event {
	const struct policy *policy;
	const struct path *path;
	bool deleted;
};

struct message_event {
	const struct pce *pce;
	bool sent;
	struct rd message;
};

static void print_policy_event(struct out *o, const void *arg)
{
	const struct policy_event *event = arg;

	out_word(o, "object", event->path ? "path" : "policy");
	out_flag(o, "deleted", event->deleted);
	if (event->path || event->deleted)
		out_policy_key(o, &event->policy->key);
	if (event->path)
		out_path(o, event->path);
	else if (!event->deleted)
		out_policy(o, event->policy);
}

static void log_policy(const struct policy *policy, bool deleted)
{
	const char *reason = policy_reason(policy);
	const char *up = !reason && policy->active->state == PATH_STANDBY ? "standing by on path " :
									    "up on path ";
	const char *state = reason ? "down: " : up;
	const char *detail = reason ?: policy->active->spec->name;

	log_info("policy color %u endpoint %s: %s%s", policy->key.color,
		 addr_str(&policy->key.endpoint), deleted ? "deleted" : state,
		 deleted ? "" : detail);
}

static void print_peer_event(struct out *o, const void *peer)
{
	out_word(o, "object", "bfd");
	out_peer(o, peer, NULL);
}

static void log_peer(const struct peer *peer)
{
	const char *reason = bfd_peer_reason(peer);

	log_urgent(peer->status.failed ? "warning" : "info", "bfd %s: %s%s%s",
		   addr_str(&peer->spec.key.addr), bfd_state_name(peer->status.state),
		   reason ? ": " : "", reason ?: "");
}

static void log_signal(const struct peer *peer)
{
	const char *addr = addr_str(&peer->spec.key.addr);

	if (peer->signal)
		log_urgent("info", "bfd %s: signalling that %s", addr, peer->signal_cause);
	else
		log_urgent("info", "bfd %s: signalling nothing", addr);
}

static void print_failover_event(struct out *o, const void *failover)
{
	out_word(o, "object", "failover");
	out_failover(o, failover);
}

static void log_failover(const struct failover *f)
{
	const char *primary = addr_str(failover_primary(f));

	if (f->active == SIDE_PRIMARY)
		log_urgent("info", "failover of %s: back on the primary", primary);
	else
		log_urgent("warning", "failover of %s: switched to the backup: %s", primary,
			   failover_cause(f));
}

static void print_selector_event(struct out *o, const void *arg)
{
	const struct local_sid *secondary = arg;

	out_word(o, "object", "psid");
	out_sid(o, "psid", &secondary->spec.sid);
	out_selector(o, secondary);
}

static void log_selector(const struct local_sid *secondary)
{
	log_urgent(secondary->psid.selected ? "warning" : "info", "psid %s: %s its secondary %s",
		   sid_str(&secondary->spec.selector.primary),
		   secondary->psid.selected ? "switched to" : "back from",
		   sid_str(&secondary->spec.sid));
}

static void print_function_event(struct out *o, const void *function)
{
	out_word(o, "object", "function");
	out_function(o, function);
}

static void log_function(const struct function *f)
{
	if (f->reason)
		log_urgent("warning", "function %u is down, and its traffic %s: %s", f->spec.id,
			   f->bypassed ? "bypasses it" : "is dropped", f->reason);
	else
		log_urgent("info", "function %u is up", f->spec.id);
}

void monitor_model(struct listener *listener, const struct model_event *event)
{
	const struct agent *agent = container_of(listener, struct agent, listener);
	const struct policy_event row = { event->policy, event->path,
					  event->change == CHANGE_PATH_GONE ||
						  event->change == CHANGE_POLICY_GONE };

	if (event->peer && event->peer->lingers)
		return;
	if (event->change == CHANGE_PEER) {
		log_peer(event->peer);
		ctl_publish(agent->server, BIT(TOPIC_BFD), print_peer_event, event->peer);
	} else if (event->change == CHANGE_PEER_SIGNAL) {
		log_signal(event->peer);
		ctl_publish(agent->server, BIT(TOPIC_BFD), print_peer_event, event->peer);
	} else if (event->failover) {
		log_failover(event->failover);
		ctl_publish(agent->server, BIT(TOPIC_FAILOVER), print_failover_event,
			    event->failover);
	} else if (event->change == CHANGE_SELECTOR) {
		log_selector(event->sid);
		ctl_publish(agent->server, BIT(TOPIC_FAILOVER), print_selector_event, event->sid);
	} else if (event->function) {
		log_function(event->function);
		ctl_publish(agent->server, BIT(TOPIC_FUNCTION), print_function_event,
			    event->function);
	} else if (event->policy && !event->policy->key.tail) {
		if (!event->path)
			log_policy(event->policy, row.deleted);
		ctl_publish(agent->server, BIT(event->path ? TOPIC_PATH : TOPIC_POLICY),
			    print_policy_event, &row);
	}
}

static void print_pce_event(struct out *o, const void *arg)
{
	const struct pce *pce = arg;

	out_word(o, "object", "pce");
	out_word(o, "name", pce->config.name);
	out_str(o, "state", pce_state(pce));
	out_str(o, "reason", pce->synchronised ? NULL : pce->last_end);
}

void monitor_pce(void *agent, const struct pce *pce)
{
	ctl_publish(((struct agent *)agent)->server, BIT(TOPIC_PCE), print_pce_event, pce);
}

static void print_message_event(struct out *o, const void *arg)
{
	const struct message_event *event = arg;

	out_word(o, "object", "pcep");
	out_word(o, "pce", event->pce->config.name);
	out_word(o, "direction", event->sent ? "sent" : "received");
	pcep_print_message(o, event->message, &event->pce->session.dialect);
}

void monitor_message(void *agent, const struct pce *pce, bool sent, struct rd message)
{
	ctl_publish(((struct agent *)agent)->server, BIT(TOPIC_PCEP), print_message_event,
		    &(struct message_event){ pce, sent, message });
}

static bool monitor(const struct ctl_request *req)
{
	const struct cli_value *topic = cli_get(req->cmd, "topic");

	return ctl_subscribe(req, topic ? BIT(topic->number) : ~BIT(TOPIC_PCEP));
}

const struct ctl_handler monitor_handlers[] = {
	{ "monitor", "", monitor },
	{ 0 },
};

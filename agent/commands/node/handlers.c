// SPDX-License-Identifier: GPL-2.0
#include "commands/node/node.h"
#include "commands/objects.h"
#include "policy/imposed.h"

static struct prefix cli_prefix(const struct cli_command *cmd, const char *keyword,
				struct prefix otherwise)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	return v ? v->prefix : otherwise;
}

static bool set(const struct ctl_request *req)
{
	const struct cli_command *cmd = req->cmd;
	struct node node = model_of(req)->node;
	const struct addr source = cli_addr(cmd, "source", node.source);

	/* An IPv4 address cannot be the source of an outer header, and only names the node. */
	if (source.family == AF_INET)
		node.router_id = source;
	else
		node.source = source;
	node.router_id = cli_addr(cmd, "router-id", node.router_id);
	node.msd = cli_number(cmd, "msd", node.msd);
	node.locator = cli_prefix(cmd, "locator", node.locator);
	node.block = cli_prefix(cmd, "block", node.block);
	node.srgb = cli_range(cmd, "srgb", node.srgb);
	node.srlb = cli_range(cmd, "srlb", node.srlb);
	node.dataplane = cli_number(cmd, "dataplane", node.dataplane);
	node.psid_mode = cli_number(cmd, "psid-processing", node.psid_mode);
	node.srv6 = cli_number(cmd, "srv6", node.srv6);
	node.mpls = cli_number(cmd, "mpls", node.mpls);
	node.compress = cli_number(cmd, "compress", node.compress);
	node.mpls_udp = cli_number(cmd, "mpls-udp", node.mpls_udp);
	node.backup_mode = cli_number(cmd, "backup-ingress", node.backup_mode);
	node.backup_revert = cli_revert(cmd, "backup-revert", node.backup_revert);
	node.bfd_lease = cli_number(cmd, "bfd-lease", node.bfd_lease);
	node.bfd_grace = cli_number(cmd, "bfd-grace", node.bfd_grace);
	return imposed_check_locator(model_of(req), &node.locator, req->err) &&
	       node_set(model_of(req), &node, req->err);
}

const char *node_drop_name(enum srpcc_event event)
{
	static const char *const drops[SRPCC_EV_MAX] = {
		[SRPCC_EV_NO_PATH] = "no_valid_path",
		[SRPCC_EV_NO_ROUTE] = "no_route",
		[SRPCC_EV_LOOP] = "loop",
		[SRPCC_EV_TOO_BIG] = "too_big",
		[SRPCC_EV_HOP_LIMIT] = "hop_limit",
		[SRPCC_EV_MALFORMED] = "malformed",
		[SRPCC_EV_BAD_SRH] = "bad_srh",
		[SRPCC_EV_SEGMENTS_LEFT] = "segments_left",
		[SRPCC_EV_UPPER_LAYER] = "upper_layer",
		[SRPCC_EV_FRAGMENT] = "fragment",
		[SRPCC_EV_PSID_DESTINATION] = "psid_as_destination",
		[SRPCC_EV_NO_BUFFER] = "no_buffer",
		[SRPCC_EV_BOUNDARY] = "boundary",
		[SRPCC_EV_STANDBY] = "standby",
		[SRPCC_EV_BAD_BFD] = "bad_bfd",
		[SRPCC_EV_DUPLICATE] = "duplicate",
		[SRPCC_EV_PROBE_RATE] = "probe_rate",
		[SRPCC_EV_FUNCTION_DOWN] = "function_down",
		[SRPCC_EV_CONGESTION] = "congestion",
		[SRPCC_EV_UNMATCHED] = "unmatched",
	};

	return drops[event];
}

static void print_events(struct out *o, struct dataplane *dp)
{
	out_uint(o, "unknown_psid", dataplane_event_count(dp, SRPCC_EV_UNKNOWN_PSID));
	out_row(o, "drops");
	for (enum srpcc_event event = 0; event < SRPCC_EV_MAX; event++)
		if (node_drop_name(event))
			out_uint(o, node_drop_name(event), dataplane_event_count(dp, event));
	out_close(o);
}

static const char *optional_prefix(const struct prefix *prefix, char *buf)
{
	return prefix->addr.family ? prefix_format(prefix, buf) : NULL;
}

static const char *plane_state(struct model *m, enum plane plane, bool enabled)
{
	if (model_offers(m, plane))
		return "on";
	return enabled ? "unavailable" : "off";
}

static bool show(const struct ctl_request *req)
{
	struct model *m = model_of(req);
	const struct node *node = &m->node;
	struct out *o = req->out;
	char buf[ADDR_STRLEN];

	out_row(o, NULL);
	out_addr(o, "source", &node->source);
	out_addr(o, "router_id", &node->router_id);
	out_uint(o, "msd", node->msd);
	out_str(o, "locator", optional_prefix(&node->locator, buf));
	out_str(o, "block", optional_prefix(&node->block, buf));
	out_range(o, "srgb", &node->srgb);
	out_range(o, "srlb", &node->srlb);
	out_str(o, "dataplane", dataplane_words[node->dataplane]);
	out_str(o, "psid_processing", psid_mode_words[node->psid_mode]);
	out_str(o, "srv6", plane_state(m, PLANE_SRV6, node->srv6));
	out_str(o, "mpls", plane_state(m, PLANE_MPLS, node->mpls));
	out_str(o, "compress", off_on_words[node->compress]);
	out_str(o, "mpls_udp", off_on_words[node->mpls_udp]);
	out_str(o, "backup_ingress", backup_mode_words[node->backup_mode]);
	out_revert(o, "backup_revert", node->backup_revert);
	out_uint(o, "bfd_lease", node->bfd_lease);
	out_uint(o, "bfd_grace", node->bfd_grace);
	if (o->opt.stats && agent_of(req)->dataplane)
		print_events(o, agent_of(req)->dataplane);
	out_close(o);
	return true;
}

void node_config(struct agent *agent, struct config_writer *w)
{
	const struct node *node = &agent->model.node;
	char buf[ADDR_STRLEN];
	struct node preset;

	node_defaults(&preset);
	preset.msd = node->msd;
	if (!memcmp(&preset, node, offsetof(struct node, codepoints)))
		return;
	config_begin(w, "node set");
	config_addr(w, "source", &node->source);
	config_addr(w, "router-id", &node->router_id);
	config_word(w, "locator", optional_prefix(&node->locator, buf));
	config_word(w, "block", optional_prefix(&node->block, buf));
	config_range(w, "srgb", &node->srgb);
	config_range(w, "srlb", &node->srlb);
	config_choice(w, "dataplane", dataplane_words, node->dataplane, preset.dataplane);
	config_choice(w, "psid-processing", psid_mode_words, node->psid_mode, preset.psid_mode);
	config_choice(w, "srv6", off_on_words, node->srv6, preset.srv6);
	config_choice(w, "mpls", off_on_words, node->mpls, preset.mpls);
	config_choice(w, "compress", off_on_words, node->compress, preset.compress);
	config_choice(w, "mpls-udp", off_on_words, node->mpls_udp, preset.mpls_udp);
	config_choice(w, "backup-ingress", backup_mode_words, node->backup_mode,
		      preset.backup_mode);
	config_revert(w, "backup-revert", node->backup_revert, preset.backup_revert);
	config_number(w, "bfd-lease", node->bfd_lease, preset.bfd_lease);
	config_number(w, "bfd-grace", node->bfd_grace, preset.bfd_grace);
	config_end(w);
}

void msd_config(struct agent *agent, struct config_writer *w)
{
	if (agent->model.node.msd == MAX_MSD)
		return;
	config_begin(w, "node set");
	config_number(w, "msd", agent->model.node.msd, MAX_MSD);
	config_end(w);
}

const struct ctl_handler node_handlers[] = {
	{ "node", "set", set },
	{ "node", "show", show },
	{ 0 },
};

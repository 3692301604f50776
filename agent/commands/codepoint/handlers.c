// SPDX-License-Identifier: GPL-2.0
#include "commands/objects.h"

static bool set(const struct ctl_request *req)
{
	struct node node = model_of(req)->node;

	if (!codepoint_from_command(req->cmd, &node.codepoints, req->err))
		return false;
	return node_set(model_of(req), &node, req->err);
}

static bool show(const struct ctl_request *req)
{
	codepoints_print(req->out, &model_of(req)->node.codepoints);
	return true;
}

void codepoint_config(struct agent *agent, struct config_writer *w)
{
	for (size_t i = 0; i < CP_MAX; i++) {
		const struct codepoint_info *info = &codepoint_table[i];
		const uint16_t value = agent->model.node.codepoints.value[i];

		if (value == info->preset)
			continue;
		config_begin(w, "codepoint set");
		config_put(w, info->is_flag ? " %s %#x" : " %s %u", info->name, value);
		config_end(w);
	}
}

const struct ctl_handler codepoint_handlers[] = {
	{ "codepoint", "set", set },
	{ "codepoint", "show", show },
	{ 0 },
};

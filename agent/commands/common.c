// SPDX-License-Identifier: GPL-2.0
#include "commands/common.h"

#include "policy/classifier.h"
#include "policy/failover.h"

bool cli_check_existence(const struct ctl_request *req, bool exists, const char *name)
{
	const char *verb = req->cmd->verb->name, *object = req->cmd->object->name;

	if (!strcmp(verb, "add")) {
		if (exists)
			return invalid(req->err, "%s \"%s\" exists; \"replace\" changes it", object,
				       name);
		return true;
	}
	if (!exists && strcmp(verb, "replace") != 0)
		return invalid(req->err, "there is no %s \"%s\"", object, name);
	return true;
}

struct label_range cli_range(const struct cli_command *cmd, const char *keyword,
			     struct label_range otherwise)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	return v ? (struct label_range){ v->range[0], v->range[1] } : otherwise;
}

uint32_t cli_table(const struct cli_command *cmd)
{
	return cli_number(cmd, "table", 0) ?: TABLE_MAIN;
}

uint32_t cli_revert(const struct cli_command *cmd, const char *keyword, uint32_t otherwise)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	if (!v)
		return otherwise;
	return v->instead ? REVERT_NEVER : v->number;
}

struct policy_key cli_policy_key(const struct cli_command *cmd)
{
	return (struct policy_key){ cli_number(cmd, "color", 0),
				    cli_addr(cmd, "endpoint", (struct addr){ 0 }) };
}

bool cli_matches_policy(const struct cli_command *cmd, const struct policy_key *key)
{
	const struct addr endpoint = cli_addr(cmd, "endpoint", key->endpoint);

	return cli_number(cmd, "color", key->color) == key->color &&
	       addr_equal(&endpoint, &key->endpoint);
}

void out_range(struct out *o, const char *key, const struct label_range *range)
{
	char text[24];

	snprintf(text, sizeof(text), "%u-%u", range->first, range->last);
	out_str(o, key, range->first ? text : NULL);
}

void out_revert(struct out *o, const char *key, uint32_t seconds)
{
	if (seconds == REVERT_NEVER)
		out_str(o, key, "never");
	else
		out_uint(o, key, seconds);
}

void out_policy_key(struct out *o, const struct policy_key *key)
{
	out_uint(o, "color", key->color);
	out_addr(o, "endpoint", &key->endpoint);
}

void out_state(struct out *o, const char *reason)
{
	out_str(o, "state", reason ? "down" : "up");
	out_str(o, "reason", reason);
}

void out_counter(struct out *o, struct counter counter)
{
	out_uint(o, "packets", counter.packets);
	out_uint(o, "bytes", counter.bytes);
}

void config_range(struct config_writer *w, const char *keyword, const struct label_range *range)
{
	if (range->first)
		config_put(w, " %s %u-%u", keyword, range->first, range->last);
}

void config_revert(struct config_writer *w, const char *keyword, uint32_t seconds, uint32_t preset)
{
	if (seconds == REVERT_NEVER)
		config_word(w, keyword, "never");
	else
		config_number(w, keyword, seconds, preset);
}

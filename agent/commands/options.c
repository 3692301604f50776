// SPDX-License-Identifier: GPL-2.0
#include "commands/options.h"

const char *const off_on_words[] = { "off", "on", NULL };
const char *const encoding_words[] = { "rfc9603", "early", NULL };
const char *const plane_words[] = { "srv6", "mpls", NULL };

static const struct cli_option codepoint_options[] = {
	{ "name", CLI_WORD, CLI_POSITIONAL | CLI_REQUIRED | CLI_KEY, .meta = "NAME" },
	{ "value", CLI_NUMBER, CLI_POSITIONAL | CLI_REQUIRED, .instead = "default",
	  .preset = "default" },
	{ 0 },
};

const struct cli_verb codepoint_verbs[] = {
	{ "set", codepoint_options },
	{ "show", NULL, true },
	{ 0 },
};

bool cli_lists(const struct cli_command *cmd, struct cli_lists *out, struct err *err)
{
	const struct cli_value *stray = cli_get(cmd, "psid") ?: cli_get(cmd, "weight");

	if (cmd->ngroups > MAX_PATH_LISTS)
		return invalid(err, "a path can have at most %d segment lists", MAX_PATH_LISTS);
	out->wants_psid = stray && stray->instead;
	if (!cmd->ngroups && stray && !stray->instead)
		return invalid(err, "\"%s\" needs \"segs\" or \"labels\"", stray->option->keyword);
	out->count = cmd->ngroups;
	for (uint32_t i = 0; i < out->count; i++) {
		const struct cli_value *segs = cli_get_in(cmd, "segs", i);
		const struct cli_value *given = segs ?: cli_get_in(cmd, "labels", i);
		const struct cli_value *weight = cli_get_in(cmd, "weight", i);
		const struct cli_value *psid = cli_get_in(cmd, "psid", i);
		struct seglist *list = &out->lists[i];

		*list = (struct seglist){
			.plane = segs ? PLANE_SRV6 : PLANE_MPLS,
			.id = i + 1,
			.weight = weight ? weight->number : 1,
			.segs = out->segs[i],
		};
		if (psid)
			list->psid = psid->instead ? sid_zero(list->plane) : psid->sid;
		out->wants_psid |= psid && psid->instead;
		if (list->plane != out->lists[0].plane)
			return invalid(err, "a path cannot have both \"segs\" and \"labels\"");
		if (!cli_parse_segments(given->word, list->plane, out->segs[i], &list->count, err))
			return false;
	}
	return true;
}

enum plane cli_plane(const struct cli_command *cmd, const struct cli_lists *lists,
		     const struct addr *endpoint)
{
	if (lists->count)
		return lists->lists[0].plane;
	return PLANE_SRV6 + cli_number(cmd, "plane", endpoint->family == AF_INET);
}

const struct protection *cli_protection(const struct cli_command *cmd, struct protection_buf *buf)
{
	const struct cli_value *service = cli_get(cmd, "service");
	struct protection *p = protection_begin(buf);

	p->primary = cli_addr(cmd, "primary", p->primary);
	p->always_active = cli_get(cmd, "always-active");
	if (service)
		p->service = service->sid;
	cli_parse_fecs(cli_word(cmd, "fec"), buf);
	cli_parse_ifaces(cli_word(cmd, "iif"), buf);
	if (!p->primary.family && !p->always_active && !service && !protection_has_traffic(p))
		return NULL;
	p->always_active |= !p->primary.family;
	return p;
}

bool cli_sid_or_label(const struct cli_command *cmd, struct sid *sid, struct err *err)
{
	const struct cli_value *srv6 = cli_get(cmd, "sid"), *label = cli_get(cmd, "label");

	if (!srv6 == !label)
		return invalid(err, "give either \"sid\" or \"label\"");
	*sid = srv6 ? sid_from_in6(&srv6->addr.v6) : sid_from_label(label->number);
	return true;
}

const char *sid_keyword(const struct sid *sid)
{
	return sid->kind == SID_LABEL ? "label" : "sid";
}

struct chain cli_chain(const struct cli_command *cmd)
{
	struct chain chain = { cli_number(cmd, "form", DEFAULT_FORM) };

	cli_parse_functions(cli_word(cmd, "functions"), &chain.functions);
	return chain;
}

bool cli_tls(const struct cli_command *cmd, struct pcep_tls_config *tls, struct err *err)
{
	tls->cert_file = cli_word(cmd, "tls-cert") ?: tls->cert_file;
	tls->key_file = cli_word(cmd, "tls-key") ?: tls->key_file;
	tls->ca_file = cli_word(cmd, "tls-ca") ?: tls->ca_file;
	tls->crl_file = cli_word(cmd, "tls-crl") ?: tls->crl_file;
	tls->peer_name = cli_word(cmd, "tls-name") ?: tls->peer_name;
	if (!tls->cert_file && !tls->key_file && !tls->ca_file && !tls->crl_file && !tls->peer_name)
		return true;
	if (!tls->cert_file)
		return invalid(err, "TLS needs \"tls-cert\" too");
	if (!tls->key_file)
		return invalid(err, "TLS needs \"tls-key\" too");
	if (!tls->ca_file)
		return invalid(err, "TLS needs \"tls-ca\" too");
	return true;
}

bool codepoint_from_command(const struct cli_command *cmd, struct codepoints *cp, struct err *err)
{
	const struct cli_value *value = cli_get(cmd, "value");
	enum codepoint id;

	if (!codepoint_find(cli_word(cmd, "name"), &id, err))
		return false;
	return codepoint_set(cp, id, value->instead ? codepoint_table[id].preset : value->number,
			     err);
}

void codepoints_print(struct out *o, const struct codepoints *cp)
{
	for (size_t i = 0; i < CP_MAX; i++) {
		const struct codepoint_info *info = &codepoint_table[i];

		out_row(o, NULL);
		out_word(o, "name", info->name);
		if (info->is_flag) {
			out_hex(o, "value", cp->value[i]);
			out_hex(o, "default", info->preset);
		} else {
			out_uint(o, "value", cp->value[i]);
			out_uint(o, "default", info->preset);
		}
		out_word(o, "meaning", info->meaning);
		out_close(o);
	}
}

// SPDX-License-Identifier: GPL-2.0
#include "commands/policy/spec.h"

#include "commands/common.h"
#include "commands/policy/constraints.h"
#include "commands/policy/grammar.h"

bool cli_check_spec(const struct cli_command *cmd, const struct path_spec *spec, struct err *err)
{
	if (spec->dynamic && spec->nlists)
		return invalid(err, "a \"dynamic\" path gets its segments from a PCE");
	if (!spec->dynamic && !spec->nlists)
		return invalid(err, "missing \"segs\", \"labels\" or \"dynamic\"");
	if (cli_get(cmd, "plane") && !spec->dynamic)
		return invalid(err, "\"plane\" is for a dynamic path");
	if (spec->constraints && !spec->dynamic && !spec->delegate)
		return invalid(err, "constraints need \"dynamic\" or \"delegate\"");
	if (spec->psid_mode && spec->nlists > 1)
		return invalid(err, "\"psid auto\" is for a path with one segment list");
	if (spec->secondary && spec->plane != PLANE_SRV6)
		return invalid(err, "\"secondary\" is for SRv6");
	for (uint32_t i = 0; spec->secondary && !spec->delegate && i < spec->nlists; i++)
		if (!spec->lists[i].psid.kind)
			return invalid(err, "a \"secondary\" path needs a \"psid\" for each list");
	if (spec->reduced && spec->plane != PLANE_SRV6)
		return invalid(err, "\"reduced\" is for SRv6");
	if (spec->enlp && spec->plane != PLANE_MPLS)
		return invalid(err, "\"explicit-null\" is for SR-MPLS");
	return true;
}

struct path_spec cli_path_spec(const struct cli_command *cmd, struct spec_buf *buf)
{
	const uint32_t preference = cli_number(cmd, "preference", DEFAULT_PREFERENCE);
	const struct cli_value *bsid = cli_get(cmd, "bsid");
	struct path_spec spec = {
		.key = cli_policy_key(cmd),
		.id = { .origin = ORIGIN_CONFIG, .discriminator = preference },
		.name = cli_name_into(cmd, "name", buf->name),
		.preference = preference,
		.bsid_mode = SID_UNWANTED,
		.enlp = cli_number(cmd, "explicit-null", ENLP_UNSET),
		.priority = cli_number(cmd, "priority", DEFAULT_PRIORITY),
		.probe = PROBE_AS_NODE,
		.reduced = cli_get(cmd, "reduced"),
		.secondary = cli_get(cmd, "secondary"),
		.protection = cli_protection(cmd, &buf->protection),
	};

	if (bsid) {
		spec.bsid_mode = bsid->instead ? SID_AUTO : SID_GIVEN;
		spec.bsid = bsid->sid;
	}
	if (cli_get(cmd, "probe"))
		spec.probe = PROBE_OFF + cli_number(cmd, "probe", 0);
	if (constraints_from_command(cmd, &buf->constraints))
		spec.constraints = &buf->constraints;
	return spec;
}

bool cli_matches_path(const struct cli_command *cmd, const struct path *path)
{
	const struct path_spec *spec = path->spec;

	return cli_matches_policy(cmd, &spec->key) &&
	       cli_number(cmd, "preference", spec->preference) == spec->preference &&
	       (!cli_get(cmd, "name") || !strcmp(cli_name(cmd, "name"), spec->name));
}

static void protection_config(struct config_writer *w, const struct protection *p)
{
	config_addr(w, "primary", &p->primary);
	if (p->always_active)
		config_put(w, " always-active");
	for (uint32_t i = 0; i < p->nfecs; i++)
		config_put(w, "%s%s", i ? "," : " fec ", fec_str(&p->fecs[i]));
	for (uint32_t i = 0; i < p->nifaces; i++) {
		config_put(w, "%s", i ? "," : " iif ");
		config_quoted(w, iface_ref_str(&p->ifaces[i]));
	}
	config_word(w, "service", p->service.kind ? sid_str(&p->service) : NULL);
}

void spec_options_config(struct config_writer *w, const struct path_spec *spec)
{
	if (spec->psid_mode)
		config_word(w, "psid", spec->psid_mode == SID_AUTO ? "auto" : sid_str(&spec->psid));
	if (spec->bsid_mode)
		config_word(w, "bsid", spec->bsid_mode == SID_AUTO ? "auto" : sid_str(&spec->bsid));
	if (spec->reduced)
		config_put(w, " reduced");
	if (spec->drop_upon_invalid && !spec->chain)
		config_put(w, " drop-upon-invalid");
	config_choice(w, "explicit-null", enlp_words, spec->enlp, ENLP_UNSET);
	config_number(w, "priority", spec->priority, DEFAULT_PRIORITY);
	if (spec->secondary)
		config_put(w, " secondary");
	config_word(w, "probe", spec->probe ? probe_words[spec->probe - PROBE_OFF] : NULL);
	if (spec->protection)
		protection_config(w, spec->protection);
	if (spec->delegate && !spec->chain)
		config_put(w, " delegate");
	if (spec->dynamic && !spec->chain)
		config_put(w, " dynamic plane %s", plane_name(spec->plane));
	if (spec->constraints)
		constraints_config(w, spec->constraints);
}

// SPDX-License-Identifier: GPL-2.0
#include "pcep/print.h"

static void print_optional(struct out *o, const char *key, struct pcep_optional field)
{
	if (field.present)
		out_uint(o, key, field.value);
}

static void print_name(struct out *o, const char *key, const char *name)
{
	if (name)
		out_str(o, key, name);
}

const char *pcep_oper_name(enum pcep_oper oper)
{
	static const char *const names[] = { "down", "up", "active", "going-down", "going-up" };

	return oper < ARRAY_SIZE(names) ? names[oper] : "reserved";
}

static void print_planes(struct out *o, const struct pcep_open *open)
{
	if (open->sr.present) {
		out_row(o, "sr_mpls");
		out_uint(o, "msd", open->sr.msd);
		out_flag(o, "unlimited", open->sr.unlimited);
		out_flag(o, "nai", open->sr.nai);
		out_flag(o, "psid", open->sr.psid);
		out_flag(o, "top_level", open->sr.top_level);
		out_close(o);
	}
	if (open->srv6.present) {
		out_row(o, "srv6");
		out_flag(o, "nai", open->srv6.nai);
		out_flag(o, "psid", open->srv6.psid);
		for (uint8_t i = 0; i < open->srv6.nmsds; i++) {
			static const char *const keys[] = { "max_segments_left", "max_end_pop",
							    NULL, "max_h_encaps", "max_end_d" };
			const unsigned int at = open->srv6.msds[i].type - PCEP_MSD_SEGMENTS_LEFT;

			if (at < ARRAY_SIZE(keys) && keys[at])
				out_uint(o, keys[at], open->srv6.msds[i].value);
		}
		out_close(o);
	}
	if (open->early_srv6.present) {
		out_row(o, "early_srv6");
		out_uint(o, "max_sl", open->early_srv6.max_sl);
		out_flag(o, "unlimited", open->early_srv6.unlimited);
		out_close(o);
	}
}

void pcep_print_open(struct out *o, const struct pcep_open *open)
{
	out_uint(o, "keepalive", open->keepalive);
	out_uint(o, "dead_timer", open->dead_timer);
	out_uint(o, "session_id", open->session_id);
	out_flag(o, "stateful", open->stateful);
	out_flag(o, "update", open->stateful_flags & PCEP_CAP_UPDATE);
	out_flag(o, "initiate", open->stateful_flags & PCEP_CAP_INITIATE);
	out_flag(o, "resync", open->stateful_flags & PCEP_CAP_RESYNC);
	out_flag(o, "color", open->stateful_flags & PCEP_CAP_COLOR);
	out_flag(o, "sr_policy", open->srpolicy);
	if (open->multipaths)
		out_uint(o, "multipaths", open->multipaths);
	out_sequence(o, "setup_types", ",");
	for (uint8_t i = 0; i < open->npsts; i++)
		out_uint(o, NULL, open->psts[i]);
	out_close(o);
	out_sequence(o, "associations", ",");
	for (uint8_t i = 0; i < open->nassoc_types; i++)
		out_uint(o, NULL, open->assoc_types[i]);
	out_close(o);
	print_planes(o, open);
	if (open->sfc.present) {
		out_row(o, "sfc");
		out_uint(o, "msd", open->sfc.msd);
		out_close(o);
	}
	if (open->protection.present) {
		out_row(o, "ingress_protection");
		out_flag(o, "detects", open->protection.detects);
		out_flag(o, "active", open->protection.active);
		out_close(o);
	}
}

void pcep_print_constraints(struct out *o, const struct constraints *c)
{
	if (!c->has_bandwidth && !c->has_affinities && !c->nmetrics)
		return;
	out_row(o, "constraints");
	if (c->has_bandwidth)
		out_real(o, "bandwidth", c->bandwidth * 8.0);
	if (c->has_affinities) {
		out_hex(o, "exclude_any", c->exclude_any);
		out_hex(o, "include_any", c->include_any);
		out_hex(o, "include_all", c->include_all);
	}
	out_array(o, "metrics");
	for (uint8_t i = 0; i < c->nmetrics; i++) {
		out_row(o, "metric");
		out_uint(o, "type", c->metrics[i].type);
		out_flag(o, "bound", c->metrics[i].bound);
		out_real(o, "value", c->metrics[i].value);
		out_close(o);
	}
	out_close(o);
	out_close(o);
}

void pcep_print_code(struct out *o, uint16_t code, const struct codepoints *cp)
{
	out_uint(o, "error_type", PCEP_CODE_TYPE(code));
	out_uint(o, "error_value", PCEP_CODE_VALUE(code));
	out_word(o, "meaning", pcep_error_name(code, cp));
}

static bool print_fault(struct out *o, const struct pcep_fault *fault, const struct codepoints *cp)
{
	out_row(o, "fault");
	if (fault->code != PCEP_E_FRAMING)
		pcep_print_code(o, fault->code, cp);
	out_str(o, "reason", fault->why);
	out_close(o);
	return false;
}

static void print_routes(struct out *o, const char *key, const struct pcep_routes *routes)
{
	if (!routes->count)
		return;
	out_array(o, key);
	for (uint32_t i = 0; i < routes->count; i++) {
		const struct seglist *list = &routes->lists[i];

		out_row(o, key);
		out_word(o, "plane", plane_name(list->plane));
		out_segments(o, "segments", list);
		if (routes->count > 1)
			out_uint(o, "weight", list->weight);
		if (list->psid.kind)
			out_sid(o, "psid", &list->psid);
		out_array(o, "hops");
		for (uint32_t n = 0; o->opt.details && n < list->count; n++) {
			out_row(o, "hop");
			out_word(o, "segment", segment_str(&list->segs[n]));
			if (list->plane == PLANE_SRV6)
				out_uint(o, "behavior", list->segs[n].behavior);
			out_flag(o, "loose", list->segs[n].loose);
			out_flag(o, "verify", list->segs[n].verify);
			out_close(o);
		}
		out_close(o);
		out_close(o);
	}
	out_close(o);
}

static void print_lsp(struct out *o, const struct pcep_lsp *lsp)
{
	out_uint(o, "plsp_id", lsp->plsp_id);
	print_name(o, "name", lsp->name);
	out_str(o, "state", pcep_oper_name(lsp->oper));
	out_flag(o, "delegate", lsp->flags & PCEP_LSP_DELEGATE);
	out_flag(o, "sync", lsp->flags & PCEP_LSP_SYNC);
	out_flag(o, "removed", lsp->flags & PCEP_LSP_REMOVE);
	out_flag(o, "create", lsp->flags & PCEP_LSP_CREATE);
	if (lsp->flags & PCEP_LSP_PCE_ALLOCATION)
		out_flag(o, "pce_allocation", true);
	print_optional(o, "lsp_error", lsp->error);
	print_optional(o, "priority", lsp->priority);
	print_optional(o, "enlp", lsp->enlp);
	if (lsp->drop_upon_invalid.present) {
		out_flag(o, "drop_upon_invalid", lsp->drop_upon_invalid.value);
		out_flag(o, "dropping", lsp->dropping);
	}
	if (lsp->psid.sid.kind)
		out_sid(o, "psid", &lsp->psid.sid);
	if (lsp->binding.sid.kind)
		out_sid(o, "bsid", &lsp->binding.sid);
	else if (lsp->binding.plane)
		out_str(o, "bsid", "auto");
	if (lsp->unbinding.sid.kind)
		out_sid(o, "withdrawn_bsid", &lsp->unbinding.sid);
}

static void print_item(struct out *o, const struct pcep_item *item)
{
	const struct addr *endpoint = pcep_item_endpoint(item);

	if (item->srp.present) {
		out_uint(o, "srp_id", item->srp.id);
		out_flag(o, "remove", item->srp.remove);
	}
	if (item->rp.present)
		out_uint(o, "request_id", item->rp.id);
	print_optional(o, "setup_type", item->pst);
	if (item->lsp.present)
		print_lsp(o, &item->lsp);
	print_optional(o, "color", pcep_item_color(item));
	if (endpoint)
		out_str(o, "endpoint", addr_str(endpoint));
	print_optional(o, "preference", pcep_item_preference(item));
	if (item->association.type) {
		out_uint(o, "association", item->association.type);
		out_uint(o, "discriminator", item->association.id.discriminator);
		print_name(o, "policy_name", item->association.policy_name);
		print_name(o, "path_name", item->association.path_name);
	}
	if (item->no_path)
		out_flag(o, "no_path", true);
	if (item->pair.id) {
		out_row(o, "bidirectional");
		out_uint(o, "id", item->pair.id);
		out_addr(o, "source", &item->pair.source);
		out_flag(o, "reverse", item->pair.reverse);
		out_flag(o, "co_routed", item->pair.co_routed);
		out_flag(o, "remove", item->pair.remove);
		out_close(o);
	}
	out_protection(o, item->protection);
	if (item->iro.count)
		out_functions(o, "functions", &item->iro);
	print_routes(o, "ero", &item->ero);
	print_routes(o, "rro", &item->rro);
	pcep_print_constraints(o, &item->constraints);
}

static bool print_items(struct out *o, enum pcep_type type, struct rd body,
			const struct pcep_dialect *dialect)
{
	struct pcep_parsed parsed;
	struct pcep_fault fault;
	bool all_ok = true;

	out_array(o, "paths");
	while (body.left) {
		const bool ok = pcep_read_item(&body, type, dialect, &parsed, &fault);

		out_row(o, "path");
		print_item(o, &parsed.item);
		if (!ok)
			all_ok = print_fault(o, &fault, dialect->cp);
		out_close(o);
	}
	out_close(o);
	return all_ok;
}

static bool print_notices(struct out *o, enum pcep_type type, struct rd body,
			  const struct codepoints *cp, struct pcep_fault *fault)
{
	struct pcep_notice notice;
	bool ok;

	out_array(o, type == PCEP_ERROR ? "errors" : "notifications");
	do {
		ok = pcep_read_notice(&body, cp, &notice, fault);
		if (!ok)
			break;
		out_row(o, NULL);
		if (type == PCEP_ERROR) {
			pcep_print_code(o, notice.code, cp);
		} else {
			out_uint(o, "notification_type", PCEP_CODE_TYPE(notice.code));
			out_uint(o, "notification_value", PCEP_CODE_VALUE(notice.code));
		}
		out_sequence(o, notice.by_rp ? "request_ids" : "srp_ids", ",");
		for (uint32_t i = 0; i < notice.nids; i++)
			out_uint(o, NULL, notice.ids[i]);
		out_close(o);
		if (notice.text[0])
			out_str(o, "text", notice.text);
		out_close(o);
	} while (body.left);
	out_close(o);
	return ok;
}

static bool print_session_message(struct out *o, uint8_t type, struct rd body,
				  const struct codepoints *cp, struct pcep_fault *fault)
{
	struct pcep_open open;
	uint8_t reason;

	if (type == PCEP_ERROR || type == PCEP_NOTIFY)
		return print_notices(o, type, body, cp, fault);
	if (type == PCEP_OPEN) {
		if (!pcep_read_open(body, cp, &open, fault))
			return false;
		pcep_print_open(o, &open);
	} else if (type == PCEP_CLOSE) {
		if (!pcep_read_close(body, &reason, fault))
			return false;
		out_uint(o, "reason", reason);
		out_word(o, "meaning", pcep_close_name(reason));
	}
	return true;
}

bool pcep_print_message(struct out *o, struct rd message, const struct pcep_dialect *dialect)
{
	const struct pcep_header header = pcep_read_header(&message);
	struct pcep_fault fault;

	out_word(o, "type", pcep_type_name(header.type));
	out_uint(o, "length", header.len);
	if (!pcep_check_objects(message, &fault))
		return print_fault(o, &fault, dialect->cp);
	switch (header.type) {
	case PCEP_REQUEST:
	case PCEP_REPLY:
	case PCEP_REPORT:
	case PCEP_UPDATE:
	case PCEP_INITIATE:
		return print_items(o, header.type, message, dialect);
	default:
		if (!print_session_message(o, header.type, message, dialect->cp, &fault))
			return print_fault(o, &fault, dialect->cp);
		return true;
	}
}

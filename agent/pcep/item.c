// SPDX-License-Identifier: GPL-2.0
#include "pcep/item.h"

#define SRP_FLAG_R 0x01
#define METRIC_FLAG_B 0x01
#define METRIC_FLAG_C 0x02
#define PATH_ATTRIB_OPER 0x07
#define PATH_ATTRIB_REVERSE 0x08
#define LSPA_LOWEST_PRIORITY 7

struct reader {
	enum pcep_type type;
	const struct pcep_dialect *dialect;
	struct pcep_parsed *parsed;
	struct pcep_item *item;
	struct pcep_fault *fault;
	struct seglist next; /* what a PATH-ATTRIB object said of the route after it */
	uint32_t next_flags;
};

static bool read_request_id(struct reader *r, struct pcep_object *obj)
{
	const bool srp = obj->class == PCEP_OBJ_SRP;
	struct pcep_request_id *request = srp ? &r->item->srp : &r->item->rp;
	struct rd value;
	uint16_t type;

	request->remove = rd_u32(&obj->body) & SRP_FLAG_R && srp;
	request->id = rd_u32(&obj->body);
	request->present = !obj->body.overrun;
	while (pcep_next_tlv(&obj->body, &type, &value)) {
		if (type == r->dialect->cp->value[CP_PROTECTION_TLV] &&
		    !pcep_read_protection(&value, r->dialect->cp, r->parsed, r->fault))
			return false;
		if (type != PCEP_TLV_PST && type != PCEP_TLV_DRAFT_PST)
			continue;
		if (!pcep_read_optional(&value, type, &r->item->pst, r->fault))
			return false;
		r->item->pst.value &= 0xff;
	}
	return pcep_tlvs_done(&obj->body, srp ? "the SRP object" : "the RP object", r->fault);
}

static bool read_lsp(struct reader *r, struct pcep_object *obj)
{
	return pcep_read_lsp(&obj->body, r->dialect->cp, r->parsed, r->fault);
}

static bool read_end_points(struct reader *r, struct pcep_object *obj)
{
	const uint32_t family = obj->type == 1 ? AF_INET : AF_INET6;

	r->item->end_points.source = rd_addr(&obj->body, family);
	r->item->end_points.endpoint = rd_addr(&obj->body, family);
	if (!rd_done(&obj->body))
		return malformed(r->fault, "END-POINTS has the wrong length");
	return true;
}

/* draft-ietf-pce-multipath section 4.1 */
static bool read_path_attrib(struct reader *r, struct pcep_object *obj)
{
	const struct codepoints *cp = r->dialect->cp;
	struct pcep_optional weight = { 0 };
	struct pcep_psid psid = { 0 };
	struct rd value;
	uint16_t type;

	r->item->multipath = true;
	r->next_flags = rd_u32(&obj->body);
	r->next.id = rd_u32(&obj->body);
	while (pcep_next_tlv(&obj->body, &type, &value)) {
		if (type == PCEP_TLV_WEIGHT && !pcep_read_optional(&value, type, &weight, r->fault))
			return false;
		if (type == cp->value[CP_PSID_TLV] && !pcep_read_psid(&value, cp, &psid, r->fault))
			return false;
	}
	r->next.weight = weight.present ? weight.value : 1;
	r->next.psid = psid.sid;
	return pcep_tlvs_done(&obj->body, "PATH-ATTRIB", r->fault);
}

/*
 * Without PATH-ATTRIB, the further routes from a PCE are alternatives, in order of preference.
 * A faulty alternative is skipped.
 */
static void read_alternative(struct reader *r, const struct pcep_object *obj)
{
	struct pcep_routes *routes = &r->item->ero;
	struct seglist list = { .weight = 1 };
	enum pcep_route_form form = PCEP_ROUTE_RFC;
	struct pcep_fault ignored;

	if (r->type == PCEP_REPORT || r->type == PCEP_REQUEST || obj->class != PCEP_OBJ_ERO ||
	    routes->count >= MAX_PATH_LISTS)
		return;
	if (!pcep_read_route(obj, r->dialect, &list, r->parsed->segs[routes->count], &form,
			     &ignored))
		return;
	if (form == r->item->form)
		routes->lists[routes->count++] = list;
}

static bool read_route(struct reader *r, struct pcep_object *obj)
{
	const bool ero = obj->class == PCEP_OBJ_ERO;
	struct pcep_routes *routes = ero ? &r->item->ero : &r->item->rro;
	const struct seglist list = r->next;
	const uint32_t flags = r->next_flags, at = routes->count;

	r->next = (struct seglist){ .weight = 1 };
	r->next_flags = 0;
	if (flags & PATH_ATTRIB_REVERSE)
		return true;
	if (at && !r->item->multipath) {
		read_alternative(r, obj);
		return true;
	}
	if (at == MAX_PATH_LISTS)
		return reject(r->fault, PCEP_E_MULTIPATH, "the path has more than %d segment lists",
			      MAX_PATH_LISTS);
	for (uint32_t i = 0; i < at; i++)
		if (list.id && routes->lists[i].id == list.id)
			return reject(r->fault, PCEP_E_PATH_ID_CONFLICT,
				      "two segment lists have path ID %u", list.id);
	if (ero)
		r->item->path_oper[at] = flags & PATH_ATTRIB_OPER;
	routes->lists[routes->count++] = list;
	return pcep_read_route(obj, r->dialect, &routes->lists[at],
			       r->parsed->segs[ero ? at : MAX_PATH_LISTS + at], &r->item->form,
			       r->fault);
}

static bool read_iro(struct reader *r, struct pcep_object *obj)
{
	bool others = false;

	/* Each path of a PCRep may repeat the IRO, so only the first is read. */
	if (r->item->iro.count)
		return true;
	if (!pcep_read_iro(obj->body, r->dialect->cp, &r->item->iro, &others, r->fault))
		return false;
	if (others && obj->mandatory && r->type == PCEP_REQUEST)
		r->item->unhandled = PCEP_E_UNSUPPORTED_CLASS;
	return true;
}

static bool read_bandwidth(struct reader *r, struct pcep_object *obj)
{
	r->item->constraints.has_bandwidth = true;
	r->item->constraints.bandwidth = rd_float(&obj->body);
	return pcep_tlvs_done(&obj->body, "BANDWIDTH", r->fault);
}

static bool read_metric(struct reader *r, struct pcep_object *obj)
{
	struct constraints *c = &r->item->constraints;
	const uint32_t word = rd_u32(&obj->body);
	const struct metric metric = {
		.type = word,
		.bound = word >> 8 & METRIC_FLAG_B,
		.computed = word >> 8 & METRIC_FLAG_C,
		.value = rd_float(&obj->body),
	};

	if (c->nmetrics < MAX_METRICS)
		c->metrics[c->nmetrics++] = metric;
	if (!rd_done(&obj->body))
		return malformed(r->fault, "METRIC has the wrong length");
	return true;
}

static bool read_lspa(struct reader *r, struct pcep_object *obj)
{
	struct constraints *c = &r->item->constraints;

	c->has_affinities = true;
	c->exclude_any = rd_u32(&obj->body);
	c->include_any = rd_u32(&obj->body);
	c->include_all = rd_u32(&obj->body);
	rd_skip(&obj->body, 4);
	return pcep_tlvs_done(&obj->body, "LSPA", r->fault);
}

static bool read_no_path(struct reader *r, struct pcep_object *obj)
{
	r->item->no_path = true;
	rd_skip(&obj->body, 4);
	return pcep_tlvs_done(&obj->body, "NO-PATH", r->fault);
}

static bool read_association(struct reader *r, struct pcep_object *obj)
{
	return pcep_read_association(obj, r->parsed, r->fault);
}

static bool read_vendor(struct reader *r, struct pcep_object *obj)
{
	return pcep_read_vendor(&obj->body, &r->item->vendor, r->fault);
}

/* Older Cisco PCEs send colour and preference as objects of one word. */
static bool read_cisco_word(struct reader *r, struct pcep_object *obj)
{
	struct pcep_vendor *vendor = &r->item->vendor;

	if (r->type != PCEP_INITIATE || obj->body.left != 4)
		return true;
	if (obj->class == PCEP_OBJ_CISCO_COLOR)
		vendor->color = PCEP_SOME(rd_u32(&obj->body));
	else
		vendor->preference = PCEP_SOME(rd_u32(&obj->body));
	return true;
}

static const struct {
	bool (*read)(struct reader *r, struct pcep_object *obj);
	uint8_t types; /* the highest object type that is known */
} readers[PCEP_OBJ_LAST_ASSIGNED + 1] = {
	[PCEP_OBJ_RP] = { read_request_id, 1 },
	[PCEP_OBJ_NO_PATH] = { read_no_path, 1 },
	[PCEP_OBJ_END_POINTS] = { read_end_points, 2 },
	[PCEP_OBJ_BANDWIDTH] = { read_bandwidth, 2 },
	[PCEP_OBJ_METRIC] = { read_metric, 1 },
	[PCEP_OBJ_ERO] = { read_route, 1 },
	[PCEP_OBJ_RRO] = { read_route, 1 },
	[PCEP_OBJ_LSPA] = { read_lspa, 1 },
	[PCEP_OBJ_IRO] = { read_iro, 1 },
	[PCEP_OBJ_LSP] = { read_lsp, 1 },
	[PCEP_OBJ_SRP] = { read_request_id, 1 },
	[PCEP_OBJ_VENDOR] = { read_vendor, 1 },
	[PCEP_OBJ_CISCO_COLOR] = { read_cisco_word, 1 },
	[PCEP_OBJ_CISCO_PREFERENCE] = { read_cisco_word, 1 },
	[PCEP_OBJ_ASSOCIATION] = { read_association, 2 },
	[PCEP_OBJ_PATH_ATTRIB] = { read_path_attrib, 1 },
};

/* RFC 5440 section 7.2: an object that is not understood matters only with P set. */
static bool skip_object(struct reader *r, const struct pcep_object *obj, enum pcep_code code)
{
	if (!obj->mandatory)
		return true;
	/* The message is sound; whether it can be served is the PCE's business. */
	if (r->type == PCEP_REQUEST || r->type == PCEP_REPORT) {
		r->item->unhandled = code;
		return true;
	}
	/* The other assigned objects constrain a computation, which a PCC does not make. */
	if (code == PCEP_E_UNSUPPORTED_CLASS)
		return true;
	return reject(r->fault, code, "object class %u, type %u is unknown", obj->class, obj->type);
}

static bool read_object(struct reader *r, struct pcep_object *obj)
{
	if (!obj->class || obj->class > PCEP_OBJ_LAST_ASSIGNED)
		return skip_object(r, obj, PCEP_E_UNKNOWN_CLASS);
	if (!readers[obj->class].read)
		return skip_object(r, obj, PCEP_E_UNSUPPORTED_CLASS);
	if (!obj->type || obj->type > readers[obj->class].types)
		return skip_object(r, obj, PCEP_E_UNKNOWN_OBJECT_TYPE);
	return readers[obj->class].read(r, obj);
}

/* An item runs up to the next SRP or RP, or to a second LSP object. */
static struct rd cut_item(struct rd *body, enum pcep_type type)
{
	const bool by_rp = type == PCEP_REQUEST || type == PCEP_REPLY;
	bool has_head = false, has_lsp = false;
	struct pcep_object obj;
	struct rd ahead = *body;
	size_t len = 0;

	while (pcep_next_object(&ahead, &obj)) {
		const bool head = obj.class == (by_rp ? PCEP_OBJ_RP : PCEP_OBJ_SRP);
		const bool lsp = obj.class == PCEP_OBJ_LSP && !by_rp;

		if ((head && (has_head || has_lsp)) || (lsp && has_lsp))
			break;
		has_head |= head;
		has_lsp |= lsp;
		len = body->left - ahead.left;
	}
	return rd_sub(body, len ?: body->left);
}

bool pcep_read_item(struct rd *body, enum pcep_type type, const struct pcep_dialect *dialect,
		    struct pcep_parsed *parsed, struct pcep_fault *fault)
{
	struct reader r = { type, dialect, parsed, &parsed->item, fault, { .weight = 1 }, 0 };
	struct rd objects = cut_item(body, type);
	struct pcep_fault later;
	struct pcep_object obj;

	memset(&parsed->item, 0, sizeof(parsed->item));
	/* Read on after a fault, because the PCErr needs the request's ID, which may come later. */
	while (pcep_next_object(&objects, &obj))
		if (!read_object(&r, &obj))
			r.fault = &later;
	return r.fault == fault;
}

void pcep_put_request_id(struct wr *wr, bool rp, uint32_t id)
{
	const size_t obj = pcep_begin_object(wr, rp ? PCEP_OBJ_RP : PCEP_OBJ_SRP, 1);

	wr_u32(wr, 0);
	wr_u32(wr, id);
	pcep_end(wr, obj);
}

/* RFC 5440 section 7.4.1: RP has P set in PCReq and PCRep, and only there. */
static void put_srp_or_rp(struct wr *wr, const struct codepoints *cp, const struct pcep_item *item)
{
	const struct pcep_request_id *request = item->rp.present ? &item->rp : &item->srp;
	size_t obj;

	if (!request->present)
		return;
	if (item->rp.present)
		obj = pcep_begin_mandatory(wr, PCEP_OBJ_RP, 1);
	else
		obj = pcep_begin_object(wr, PCEP_OBJ_SRP, 1);
	wr_u32(wr, request->remove ? SRP_FLAG_R : 0);
	wr_u32(wr, request->id);
	if (item->pst.present)
		pcep_put_tlv_u32(wr, PCEP_TLV_PST, item->pst.value);
	pcep_put_protection(wr, cp, item->protection);
	pcep_end(wr, obj);
}

static void put_end_points(struct wr *wr, const struct pcep_ends *ends)
{
	size_t obj;

	if (!ends->source.family)
		return;
	obj = pcep_begin_mandatory(wr, PCEP_OBJ_END_POINTS, ends->source.family == AF_INET ? 1 : 2);
	wr_addr(wr, &ends->source);
	wr_addr(wr, &ends->endpoint);
	pcep_end(wr, obj);
}

static void put_routes(struct wr *wr, enum pcep_class class, const struct pcep_dialect *dialect,
		       const struct pcep_item *item)
{
	const struct pcep_routes *routes = class == PCEP_OBJ_ERO ? &item->ero : &item->rro;

	for (uint32_t i = 0; i < routes->count; i++) {
		const struct seglist *list = &routes->lists[i];

		if (item->multipath) {
			const size_t obj = pcep_begin_object(wr, PCEP_OBJ_PATH_ATTRIB, 1);
			const struct pcep_psid psid = { .sid = list->psid };

			wr_u32(wr, class == PCEP_OBJ_ERO ? item->path_oper[i] : item->lsp.oper);
			wr_u32(wr, list->id);
			pcep_put_tlv_u32(wr, PCEP_TLV_WEIGHT, list->weight);
			pcep_put_psid(wr, dialect->cp, &psid);
			pcep_end(wr, obj);
		}
		pcep_put_route(wr, class, dialect, item->form, list);
	}
}

/* In a PCReq the P flag makes a constraint binding. */
static void put_constraints(struct wr *wr, enum pcep_type type, const struct constraints *c)
{
	size_t (*const begin)(struct wr *, enum pcep_class, uint8_t) =
		type == PCEP_REQUEST ? pcep_begin_mandatory : pcep_begin_object;
	size_t obj;

	if (c->has_affinities) {
		obj = begin(wr, PCEP_OBJ_LSPA, 1);
		wr_u32(wr, c->exclude_any);
		wr_u32(wr, c->include_any);
		wr_u32(wr, c->include_all);
		wr_u32(wr, LSPA_LOWEST_PRIORITY << 24 | LSPA_LOWEST_PRIORITY << 16);
		pcep_end(wr, obj);
	}
	if (c->has_bandwidth) {
		obj = begin(wr, PCEP_OBJ_BANDWIDTH, 1);
		wr_float(wr, c->bandwidth);
		pcep_end(wr, obj);
	}
	for (uint8_t i = 0; i < c->nmetrics; i++) {
		const struct metric *m = &c->metrics[i];

		obj = begin(wr, PCEP_OBJ_METRIC, 1);
		wr_u16(wr, 0);
		wr_u8(wr, (m->bound ? METRIC_FLAG_B : 0) | (m->computed ? METRIC_FLAG_C : 0));
		wr_u8(wr, m->type);
		wr_float(wr, m->value);
		pcep_end(wr, obj);
	}
}

/* The order of objects is that of RFC 8231 section 6 and RFC 8697 section 6.3. */
void pcep_put_item(struct wr *wr, enum pcep_type type, const struct pcep_dialect *dialect,
		   const struct pcep_item *item)
{
	const size_t msg = pcep_begin_message(wr, type);
	const bool association_first = type == PCEP_REPORT || type == PCEP_UPDATE;

	put_srp_or_rp(wr, dialect->cp, item);
	if (type == PCEP_REQUEST)
		put_end_points(wr, &item->end_points);
	if (item->lsp.present)
		pcep_put_lsp(wr, dialect->cp, &item->lsp);
	if (type != PCEP_REQUEST)
		put_end_points(wr, &item->end_points);
	if (item->no_path) {
		const size_t obj = pcep_begin_object(wr, PCEP_OBJ_NO_PATH, 1);

		wr_u32(wr, 0);
		pcep_end(wr, obj);
	}
	if (association_first)
		pcep_put_associations(wr, item);
	put_routes(wr, PCEP_OBJ_ERO, dialect, item);
	put_routes(wr, PCEP_OBJ_RRO, dialect, item);
	if (type == PCEP_INITIATE)
		pcep_put_associations(wr, item);
	put_constraints(wr, type, &item->constraints);
	pcep_put_iro(wr, dialect->cp, &item->iro, type == PCEP_REQUEST);
	if (type == PCEP_REQUEST)
		pcep_put_associations(wr, item);
	pcep_put_vendor(wr, &item->vendor);
	pcep_end(wr, msg);
}

// SPDX-License-Identifier: GPL-2.0
/* The ingress protection TLV of SRP and RP (draft-chen-pce-sr-ingress-protection-01 section 5.2). */
#include "pcep/item.h"

#define PROTECTION_FLAG_A 0x0001

/* Returns the code point from @first to @last whose value is @type, or CP_MAX if none has it. */
static enum codepoint find_codepoint(const struct codepoints *cp, enum codepoint first,
				     enum codepoint last, uint16_t type)
{
	for (enum codepoint id = first; id <= last; id++)
		if (cp->value[id] == type)
			return id;
	return CP_MAX;
}

/* Figures 5 and 6: only the sub-TLV's length says whether a virtual network ID follows. */
static bool read_fec(struct rd *value, uint32_t family, struct fec *fec, struct pcep_fault *fault)
{
	struct prefix *prefix = &fec->prefix;

	memset(fec, 0, sizeof(*fec));
	prefix->addr.family = family;
	prefix->len = rd_u8(value);
	if (prefix->len > 8 * family_size(family))
		return malformed(fault, "a FEC has the prefix length %u", prefix->len);
	rd_bytes(value, prefix->addr.bytes, (prefix->len + 7) / 8);
	if (prefix->len % 8)
		prefix->addr.bytes[prefix->len / 8] &= 0xff00 >> prefix->len % 8;
	fec->has_network = value->left;
	if (fec->has_network)
		fec->network = rd_u16(value);
	if (!rd_done(value))
		return malformed(fault, "a FEC sub-TLV has the wrong length");
	return true;
}

static bool read_iface(struct rd *value, enum codepoint form, struct iface_ref *ref,
		       struct pcep_fault *fault)
{
	memset(ref, 0, sizeof(*ref));
	if (form == CP_IFACE_INDEX)
		ref->ifindex = rd_u32(value);
	else
		ref->addr = rd_addr(value, form == CP_IFACE_IPV4 ? AF_INET : AF_INET6);
	if (!rd_done(value))
		return malformed(fault, "an interface sub-TLV has the wrong length");
	if (!iface_ref_is_set(ref))
		return reject(fault, PCEP_E_UNACCEPTABLE, "no interface has index 0");
	return true;
}

static bool read_traffic(struct rd *tlv, const struct codepoints *cp, struct protection_buf *buf,
			 struct pcep_fault *fault)
{
	struct protection *p = &buf->protection;
	struct rd value;
	uint16_t type;

	while (pcep_next_tlv(tlv, &type, &value)) {
		const enum codepoint id = find_codepoint(cp, CP_FEC_IPV4, CP_IFACE_IPV6, type);
		const bool is_fec = id == CP_FEC_IPV4 || id == CP_FEC_IPV6;

		if (id == CP_MAX)
			continue;
		if (is_fec ? p->nfecs == MAX_FECS : p->nifaces == MAX_IMPORT_IFACES)
			return reject(fault, PCEP_E_UNACCEPTABLE,
				      "a path can have at most %d FECs and %d interfaces", MAX_FECS,
				      MAX_IMPORT_IFACES);
		if (is_fec) {
			const uint32_t family = id == CP_FEC_IPV4 ? AF_INET : AF_INET6;

			if (!read_fec(&value, family, &buf->fecs[p->nfecs], fault))
				return false;
			p->nfecs++;
		} else {
			if (!read_iface(&value, id, &buf->ifaces[p->nifaces], fault))
				return false;
			p->nifaces++;
		}
	}
	return pcep_tlvs_done(tlv, "the traffic description", fault);
}

static struct sid read_service(struct rd *value, enum codepoint form)
{
	struct addr sid;

	if (form == CP_SERVICE_LABEL)
		return sid_from_label(rd_u32(value) & LABEL_MAX);
	if (value->left == sizeof(uint32_t))
		return sid_from_label(rd_u32(value));
	sid = rd_addr(value, AF_INET6);
	return sid_from_in6(&sid.v6);
}

/* If several sub-TLVs name a primary ingress or a service, the first one counts. */
static bool read_sub_tlv(uint16_t type, struct rd *value, const struct codepoints *cp,
			 struct protection_buf *buf, struct pcep_fault *fault)
{
	const enum codepoint id = find_codepoint(cp, CP_TRAFFIC, CP_SERVICE_ID, type);
	struct protection *p = &buf->protection;

	if (id == CP_TRAFFIC)
		return read_traffic(value, cp, buf, fault);
	if ((id == CP_PRIMARY_IPV4 || id == CP_PRIMARY_IPV6) && !p->primary.family) {
		p->primary = rd_addr(value, id == CP_PRIMARY_IPV4 ? AF_INET : AF_INET6);
	} else if ((id == CP_SERVICE_LABEL || id == CP_SERVICE_ID) && !p->service.kind) {
		p->service = read_service(value, id);
		p->service_is_id = id == CP_SERVICE_ID;
	} else {
		return true;
	}
	return pcep_value_done(value, type, fault);
}

bool pcep_read_protection(struct rd *tlv, const struct codepoints *cp, struct pcep_parsed *parsed,
			  struct pcep_fault *fault)
{
	struct protection *p;
	struct rd value;
	uint16_t type;

	if (parsed->item.protection)
		return true;
	p = protection_begin(&parsed->protection);
	parsed->item.protection = p;
	p->always_active = rd_u32(tlv) & PROTECTION_FLAG_A;
	while (pcep_next_tlv(tlv, &type, &value))
		if (!read_sub_tlv(type, &value, cp, &parsed->protection, fault))
			return false;
	return pcep_tlvs_done(tlv, "the ingress protection TLV", fault);
}

/* Writes @addr as a TLV whose type is the code point @ipv4, or the next one for IPv6. */
static void put_addr(struct wr *wr, const struct codepoints *cp, enum codepoint ipv4,
		     const struct addr *addr)
{
	const size_t tlv = pcep_begin_tlv(wr, cp->value[ipv4 + (addr->family == AF_INET6)]);

	wr_addr(wr, addr);
	pcep_end_tlv(wr, tlv);
}

static void put_fec(struct wr *wr, const struct codepoints *cp, const struct fec *fec)
{
	const bool ipv4 = fec->prefix.addr.family == AF_INET;
	const size_t tlv = pcep_begin_tlv(wr, cp->value[ipv4 ? CP_FEC_IPV4 : CP_FEC_IPV6]);

	wr_u8(wr, fec->prefix.len);
	wr_bytes(wr, fec->prefix.addr.bytes, (fec->prefix.len + 7) / 8);
	if (fec->has_network)
		wr_u16(wr, fec->network);
	pcep_end_tlv(wr, tlv);
}

static void put_traffic(struct wr *wr, const struct codepoints *cp, const struct protection *p)
{
	const size_t tlv = pcep_begin_tlv(wr, cp->value[CP_TRAFFIC]);

	for (uint32_t i = 0; i < p->nfecs; i++)
		put_fec(wr, cp, &p->fecs[i]);
	for (const struct iface_ref *ref = p->ifaces; ref < p->ifaces + p->nifaces; ref++) {
		if (ref->addr.family)
			put_addr(wr, cp, CP_IFACE_IPV4, &ref->addr);
		else
			pcep_put_tlv_u32(wr, cp->value[CP_IFACE_INDEX], ref->ifindex);
	}
	wr_pad(wr);
	pcep_end_tlv(wr, tlv);
}

void pcep_put_protection(struct wr *wr, const struct codepoints *cp, const struct protection *p)
{
	size_t tlv;

	if (!p)
		return;
	tlv = pcep_begin_tlv(wr, cp->value[CP_PROTECTION_TLV]);
	wr_u32(wr, p->always_active ? PROTECTION_FLAG_A : 0);
	if (protection_has_traffic(p))
		put_traffic(wr, cp, p);
	if (p->primary.family)
		put_addr(wr, cp, CP_PRIMARY_IPV4, &p->primary);
	if (p->service.kind == SID_SRV6) {
		const size_t id = pcep_begin_tlv(wr, cp->value[CP_SERVICE_ID]);

		wr_bytes(wr, &p->service.addr, sizeof(p->service.addr));
		pcep_end_tlv(wr, id);
	} else if (p->service.kind) {
		pcep_put_tlv_u32(wr, cp->value[p->service_is_id ? CP_SERVICE_ID : CP_SERVICE_LABEL],
				 p->service.value);
	}
	pcep_end_tlv(wr, tlv);
}

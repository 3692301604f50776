// SPDX-License-Identifier: GPL-2.0
#include "bgp/prefix_sid.h"

#define TLV_L3_SERVICE 5
#define SUB_TLV_SID_INFORMATION 1
#define SUB_SUB_TLV_STRUCTURE 1
#define LABEL_BITS 20

/* Finds the first TLV of @type. @value gets a NULL position if there is none. False if any overruns. */
static bool find_tlv(struct rd tlvs, uint8_t type, struct rd *value)
{
	*value = (struct rd){ 0 };
	while (tlvs.left) {
		const uint8_t found = rd_u8(&tlvs);
		const struct rd content = rd_sub(&tlvs, rd_u16(&tlvs));

		if (found == type && !value->pos)
			*value = content;
	}
	return !tlvs.overrun;
}

/* Section 3.2.1. Of the behaviours that can serve IP, only those for uSIDs take an argument. */
static bool read_structure(struct rd value, uint16_t behavior, struct prefix_sid_service *service)
{
	struct sid_structure s;
	uint32_t bits;

	rd_bytes(&value, &s, sizeof(s));
	service->transposed_len = rd_u8(&value);
	service->transposed_offset = rd_u8(&value);
	bits = s.block + s.node + s.function + s.argument;
	return !value.overrun && bits <= 128 && (!s.argument || behavior_has_next_csid(behavior)) &&
	       service->transposed_len <= MIN(LABEL_BITS, s.function) &&
	       (!service->transposed_len ||
		service->transposed_offset + service->transposed_len <= bits);
}

static bool read_information(struct rd value, struct prefix_sid_service *service)
{
	struct rd structure;
	uint16_t behavior;

	rd_skip(&value, 1);
	service->sid.kind = SID_SRV6;
	rd_bytes(&value, &service->sid.addr, sizeof(service->sid.addr));
	rd_skip(&value, 1);
	behavior = rd_u16(&value);
	rd_skip(&value, 1);
	if (!find_tlv(value, SUB_SUB_TLV_STRUCTURE, &structure))
		return false;
	return !structure.pos || read_structure(structure, behavior, service);
}

bool prefix_sid_read(struct rd value, struct prefix_sid_service *service)
{
	struct rd tlv, information;

	*service = (struct prefix_sid_service){ 0 };
	if (!find_tlv(value, TLV_L3_SERVICE, &tlv))
		return false;
	if (!tlv.pos)
		return true;
	rd_skip(&tlv, 1);
	return find_tlv(tlv, SUB_TLV_SID_INFORMATION, &information) && information.pos &&
	       read_information(information, service);
}

struct sid prefix_sid_assemble(const struct prefix_sid_service *service, uint32_t label)
{
	struct sid sid = service->sid;

	for (uint32_t i = 0; i < service->transposed_len; i++) {
		const uint32_t at = service->transposed_offset + i;
		const uint8_t bit = 0x80 >> at % 8;

		sid.addr.s6_addr[at / 8] &= ~bit;
		if (label & BIT(LABEL_BITS - 1 - i))
			sid.addr.s6_addr[at / 8] |= bit;
	}
	return sid;
}

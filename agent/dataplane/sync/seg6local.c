// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/seg6local.h"

#include <linux/lwtunnel.h>
#include <linux/seg6_local.h>

#include "kernel/version.h"
#include "policy/classifier.h"

/* It knows neither USP nor USD, and leaves PSP out where a SID has NEXT-CSID too. */
static bool can_flavors(enum action action, unsigned int flavors)
{
	struct utsname kernel = { 0 };

	uname(&kernel);
	if (action == ACTION_END)
		return flavors == FLAVOR_NEXT_CSID ||
		       (flavors == FLAVOR_PSP && version_has_psp(&kernel));
	if (action == ACTION_END_X)
		return flavors == FLAVOR_NEXT_CSID && version_has_ua(&kernel);
	return action != ACTION_BINDING;
}

bool seg6local_can(const struct local_spec *spec, struct sid_shape shape, uint32_t table, bool vrf)
{
	if (shape.flavors && !can_flavors(spec->action, shape.flavors))
		return false;
	switch (spec->action) {
	case ACTION_END_X:
	case ACTION_END_DX4:
	case ACTION_END_DX6:
		return !spec->dev[0]; /* seg6local has no way to name the link */
	case ACTION_END_DT4:
		return vrf || !table;
	case ACTION_END_DT46:
		return vrf;
	case ACTION_PSID:
	case ACTION_FUNCTION:
		return false;
	default:
		return true;
	}
}

static uint32_t put_parameters(struct nlmsghdr *msg, const struct local_spec *spec, uint32_t table,
			       bool vrf)
{
	if (spec->nexthop.family)
		mnl_attr_put(msg, spec->nexthop.family == AF_INET ? SEG6_LOCAL_NH4 : SEG6_LOCAL_NH6,
			     addr_size(&spec->nexthop), spec->nexthop.bytes);
	else if (vrf)
		mnl_attr_put_u32(msg, SEG6_LOCAL_VRFTABLE, table);

	switch (spec->action) {
	case ACTION_END_X:
		return SEG6_LOCAL_ACTION_END_X;
	case ACTION_END_DX4:
		return SEG6_LOCAL_ACTION_END_DX4;
	case ACTION_END_DX6:
		return SEG6_LOCAL_ACTION_END_DX6;
	case ACTION_END_DT4:
		if (vrf)
			return SEG6_LOCAL_ACTION_END_DT4;
		/* End.DX4 with the next hop 0.0.0.0 routes by the inner destination. */
		mnl_attr_put_u32(msg, SEG6_LOCAL_NH4, 0);
		return SEG6_LOCAL_ACTION_END_DX4;
	case ACTION_END_DT6:
		if (!vrf)
			mnl_attr_put_u32(msg, SEG6_LOCAL_TABLE, table ?: TABLE_MAIN);
		return SEG6_LOCAL_ACTION_END_DT6;
	case ACTION_END_DT46:
		return SEG6_LOCAL_ACTION_END_DT46;
	case ACTION_BINDING:
		/* The kernel's End.B6.Encaps would send packets to the Path Segment. */
		mnl_attr_put_u32(msg, SEG6_LOCAL_TABLE, table);
		return SEG6_LOCAL_ACTION_END_T;
	default:
		return SEG6_LOCAL_ACTION_END;
	}
}

static void put_flavors(struct nlmsghdr *msg, const struct sid_shape *shape)
{
	struct nlattr *nest = mnl_attr_nest_start(msg, SEG6_LOCAL_FLAVORS);

	if (shape->flavors == FLAVOR_PSP) {
		mnl_attr_put_u32(msg, SEG6_LOCAL_FLV_OPERATION, BIT(SEG6_LOCAL_FLV_OP_PSP));
	} else {
		mnl_attr_put_u32(msg, SEG6_LOCAL_FLV_OPERATION, BIT(SEG6_LOCAL_FLV_OP_NEXT_CSID));
		mnl_attr_put_u8(msg, SEG6_LOCAL_FLV_LCBLOCK_BITS, shape->block);
		mnl_attr_put_u8(msg, SEG6_LOCAL_FLV_LCNODE_FN_BITS,
				128 - shape->block - shape->argument);
	}
	mnl_attr_nest_end(msg, nest);
}

void seg6local_put(struct nlmsghdr *msg, const struct local_spec *spec, uint32_t table, bool vrf)
{
	struct nlattr *encap = mnl_attr_nest_start(msg, RTA_ENCAP);
	const uint32_t action = put_parameters(msg, spec, table, vrf);

	mnl_attr_put_u32(msg, SEG6_LOCAL_ACTION, action);
	if (spec->shape.flavors && spec->action <= ACTION_END_X)
		put_flavors(msg, &spec->shape);
	mnl_attr_nest_end(msg, encap);
	mnl_attr_put_u16(msg, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_SEG6_LOCAL);
}

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/gateway.h"

#include <string.h>

#include "kernel/neighbor.h"
#include "kernel/nexthop.h"

struct addr gateway_mac(uint8_t job, uint32_t number)
{
	return (struct addr){
		.family = AF_PACKET,
		.bytes = { SRPCC_MAC_0, SRPCC_MAC_1, job, number >> 16, number >> 8, number },
	};
}

struct addr gateway_address(enum srpcc_job job, uint32_t number)
{
	struct addr address = { .family = AF_INET6, .bytes = { 0xfe, 0x80 } };

	memcpy(&address.bytes[16 - ETH_ALEN], gateway_mac(job, number).bytes, ETH_ALEN);
	return address;
}

static struct neighbor_key key_of(const struct gateway *gateway)
{
	return (struct neighbor_key){ gateway->ifindex,
				      gateway_address(gateway->job, gateway->number) };
}

bool gateway_add(struct netlink *nl, const struct gateway *gateway, struct err *err)
{
	const struct neighbor_key key = key_of(gateway);

	return neighbor_add_permanent(nl, &key, gateway_mac(gateway->job, gateway->number).bytes,
				      err);
}

void gateway_delete(struct netlink *nl, const struct gateway *gateway)
{
	const struct neighbor_key key = key_of(gateway);

	neighbor_delete(nl, &key);
}

bool gateway_set_nexthop(struct netlink *nl, const struct gateway *gateway, uint32_t id,
			 bool exists, struct err *err)
{
	struct nexthop via = { .ifindex = gateway->ifindex, .gateway = key_of(gateway).addr };

	if (gateway->service.kind)
		via.out = (struct label_stack){ 2, { SRPCC_LABEL_BOUND, gateway->service.value } };
	else if (gateway->labelled)
		via.out = (struct label_stack){ 1, { SRPCC_LABEL_STEERED } };
	return nexthop_set_gateway(nl, id, exists, &via, err);
}

bool gateway_add_with_nexthop(struct netlink *nl, const struct gateway *gateway, uint32_t id,
			      struct err *err)
{
	if (!gateway_add(nl, gateway, err))
		return false;
	if (gateway_set_nexthop(nl, gateway, id, false, err))
		return true;
	gateway_delete(nl, gateway);
	return false;
}

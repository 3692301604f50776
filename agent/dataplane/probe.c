// SPDX-License-Identifier: GPL-2.0
#include "dataplane/probe.h"

#include <linux/mpls.h>
#include <netinet/ip6.h>

#include "dataplane/sync/list.h"
#include "lib/cursor.h"

static void put_label(struct probe_route *route, uint32_t label)
{
	struct wr wr = wr_over(route->header, sizeof(route->header));

	wr_u32(&wr, label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK | MPLS_LS_TTL_MASK);
	route->len = wr.len;
}

bool probe_route_of(struct dataplane *dp, const struct path *path, uint32_t list,
		    struct probe_route *route, struct err *err)
{
	struct resources *res = dataplane_resources(dp);
	struct plan plan;

	if (!list_plan(res, path, list, &plan, err) || !list_install(res, path, list, &plan, err))
		return false;
	*route = (struct probe_route){ path->spec->plane, plan.entry.counter };
	if (route->plane == PLANE_MPLS) {
		put_label(route, plan.entry.label[SRPCC_PAYLOAD_MPLS]);
		return true;
	}
	route->len = plan.entry.len;
	memcpy(route->header, plan.entry.header, route->len);
	route->source = addr_make(AF_INET6, route->header + offsetof(struct ip6_hdr, ip6_src));
	return true;
}

struct addr probe_source_for(struct dataplane *dp, const struct addr *destination)
{
	struct resources *res = dataplane_resources(dp);
	const struct node *node = &res->model->node;
	struct addr source = destination->family == AF_INET ? node->router_id : node->source;
	struct route route;

	if (!source.family)
		route_lookup(&res->kernel.nl, destination, 0, SRPCC_MARK, &route, &source);
	return source;
}

/* Fills in the flow label, length and next header, as eBPF does for any other packet. */
static void complete_outer(uint8_t *header, size_t len, const struct probe_packet *packet)
{
	const uint8_t inner = packet->bytes[0] >> 4 == 4 ? IPPROTO_IPIP : IPPROTO_IPV6;
	struct wr wr = wr_over(header, len);

	wr_u32(&wr, 6U << 28 | (packet->flow_label & 0xfffff));
	wr_u16(&wr, len - sizeof(struct ip6_hdr) + packet->len);
	if (len > sizeof(struct ip6_hdr))
		header[sizeof(struct ip6_hdr)] = inner;
	else
		header[offsetof(struct ip6_hdr, ip6_nxt)] = inner;
}

static uint16_t ethertype_of(const struct probe_route *route, const struct probe_packet *packet)
{
	if (route->plane == PLANE_MPLS)
		return ETH_P_MPLS_UC;
	return !route->plane && packet->bytes[0] >> 4 == 4 ? ETH_P_IP : ETH_P_IPV6;
}

bool probe_send(struct dataplane *dp, const struct probe_route *route,
		const struct probe_packet *packet, struct err *err)
{
	struct resources *res = dataplane_resources(dp);
	const size_t start = ETH_HLEN + route->len;
	const struct srpcc_probe_offsets offsets = {
		htons(start + packet->udp_at),
		htons(packet->counter_at ? start + packet->counter_at : 0),
	};
	uint8_t frame[ETH_HLEN + SRPCC_MAX_HEADER + sizeof(struct ip6_hdr) + SRPCC_MAX_PROBE];
	struct wr wr = wr_over(frame, sizeof(frame));

	wr_bytes(&wr, gateway_mac(SRPCC_JOB_PROBE, route->counter).bytes, ETH_ALEN);
	wr_bytes(&wr, &offsets, sizeof(offsets));
	wr_u16(&wr, ethertype_of(route, packet));
	wr_bytes(&wr, route->header, route->len);
	wr_bytes(&wr, packet->bytes, packet->len);
	if (route->plane == PLANE_SRV6)
		complete_outer(frame + ETH_HLEN, route->len, packet);
	return anchor_send(&res->anchor, frame, wr.len, err);
}

int probe_listen(struct dataplane *dp, uint16_t sender_port)
{
	struct resources *res = dataplane_resources(dp);

	res->kernel.progs.egress->sender_port = htons(sender_port);
	return res->kernel.progs.probes;
}

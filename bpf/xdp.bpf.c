// SPDX-License-Identifier: GPL-2.0
/*
 * The XDP program, a short cut past the stack. Each function first finds out whether it can
 * send the frame on, and only then counts and edits it. A frame that it passes goes on to
 * the tc programs, unchanged but for any uN of ours that it has finished with.
 */
#define SRPCC_XDP
#include "bpf/sr/boundary.h"
#include "bpf/xdp/endpoint.h"
#include "bpf/xdp/headend.h"

static __always_inline enum verdict receive(struct packet *p)
{
	int verdict = NOT_A_SID;

	if (may_be_for_sid(p))
		verdict = xdp_endpoint(p->ctx);
	for (int i = 1; verdict == VERDICT_AGAIN; i++)
		verdict = i < MAX_OWN_SIDS ? xdp_endpoint(p->ctx) : VERDICT_PASS;
	return verdict == NOT_A_SID ? steer(p) : verdict;
}

/* Not inlined, so that its variables are not on the stack under those of a SID. */
static __noinline bool is_barred(const struct packet *p)
{
	return crosses_boundary(p);
}

SEC("xdp.frags")
int srpcc_xdp(struct xdp_md *ctx)
{
	const __u32 ifindex = ctx->ingress_ifindex;
	const struct srpcc_port *port = bpf_map_lookup_elem(&xdp_ports, &ifindex);
	struct packet p = { .ctx = ctx };
	struct srpcc_port to = {};

	if (!port || config.detours & SRPCC_DETOUR_NAT || !packet_load(&p, 0, to.mac, ETH_ALEN))
		return VERDICT_PASS;
	to.edge = port->edge;
	to.ipv6 = port->ipv6;
	if (!same_words(&to, port, sizeof(to) / 4) || (!to.ipv6 && packet_is(&p, ETH_P_IPV6)))
		return VERDICT_PASS;
	if (!to.edge)
		return receive(&p);
	if (is_barred(&p))
		return VERDICT_PASS;
	return steer(&p);
}

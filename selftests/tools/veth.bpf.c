// SPDX-License-Identifier: GPL-2.0
/* XDP programs for the far end of a veth, which takes frames from XDP only if it has one. */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

#define RELAY_IFINDEX 100

SEC("xdp")
int pass(struct xdp_md *ctx)
{
	return XDP_PASS;
}

SEC("xdp")
int sink(struct xdp_md *ctx)
{
	return XDP_DROP;
}

/* Turns a socket's packet into a bare frame, such as a driver would deliver. */
SEC("xdp")
int relay(struct xdp_md *ctx)
{
	return (int)bpf_redirect(RELAY_IFINDEX, 0);
}

// SPDX-License-Identifier: GPL-2.0
/* For the far end of a veth, which takes frames from XDP only if it has a program itself. */
#include <linux/bpf.h>
#include <linux/pkt_cls.h>
#include <bpf/bpf_helpers.h>

#define RELAY_IFINDEX 100
#define BURST 64
#define FLOW_FROM_END 33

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

/* Makes a burst of a frame, with as many flows, so that receivers work in batches as under load. */
SEC("tc")
int burst(struct __sk_buff *skb)
{
	const __u32 at = skb->len - FLOW_FROM_END;
	__u8 first;

	if (skb->mark || bpf_skb_load_bytes(skb, at, &first, 1))
		return TC_ACT_OK;
	skb->mark = 1;
	for (int i = 1; i < BURST; i++) {
		bpf_clone_redirect(skb, skb->ifindex, 0);
		bpf_skb_store_bytes(skb, at, &(__u8){ first ^ i }, 1, 0);
	}
	return TC_ACT_OK;
}

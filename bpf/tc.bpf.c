// SPDX-License-Identifier: GPL-2.0
/* The tc programs: which hook does which job. */
#include "bpf/tc/address.h"
#include "bpf/tc/bfd.h"
#include "bpf/tc/endpoint.h"
#include "bpf/tc/flowtable.h"
#include "bpf/tc/forwarder.h"
#include "bpf/tc/headend.h"
#include "bpf/tc/icmp.h"
#include "bpf/tc/mpls.h"
#include "bpf/tc/relay.h"
#include "bpf/tc/tag.h"
#include "bpf/tc/tunnel.h"

#include <linux/if_packet.h>

#define VLAN_ID_MASK 0xfff

char LICENSE[] SEC("license") = "GPL";

/* A tagged frame belongs to a VLAN device, which has its own hook. */
static __always_inline bool is_for_vlan(const struct __sk_buff *skb)
{
	return skb->vlan_present && skb->vlan_tci & VLAN_ID_MASK;
}

/* No job is inlined, so that the stack holds the variables of only one of them at a time. */
static __always_inline enum verdict anchor(struct __sk_buff *skb, bool again)
{
	struct packet p = { .ctx = skb };
	struct srpcc_addr source = {};
	enum verdict verdict;
	__u8 mac[ETH_ALEN];
	__u32 number;

	if (packet_is(&p, ETH_P_ARP))
		return again ? VERDICT_PASS : answer_arp(&p);
	/* The kernel's own chatter, such as MLD reports, has no reader here. */
	if (!packet_load(&p, 0, mac, sizeof(mac)) || mac[0] != SRPCC_MAC_0 || mac[1] != SRPCC_MAC_1)
		return VERDICT_DROP;
	if (mac[2] == SRPCC_JOB_LOOKUP) {
		verdict = look_up_job(&p);
		if (verdict != VERDICT_PASS)
			return verdict;
		packet_load(&p, 0, mac, sizeof(mac));
	}
	number = mac_number(mac);

	if (mac[2] == SRPCC_JOB_STACK)
		return VERDICT_PASS;
	if (mac[2] == SRPCC_JOB_PROBE)
		return send_probe(&p, number);
	if (mac[2] == SRPCC_JOB_FRAGMENT)
		return send_fragment(&p);
	if (mac[2] == SRPCC_JOB_MPLS_PSID)
		return mpls_psid(&p, number);
	if (mac[2] == SRPCC_JOB_FUNCTION)
		return mpls_function(&p, number);
	if (mac[2] == SRPCC_JOB_TUNNEL)
		return send_in_udp(skb, number, again);
	if (mac[2] == SRPCC_JOB_TUNNEL_END)
		return again ? take_from_udp(skb, true) : packet_resegment();
	if (packet_is(&p, ETH_P_MPLS_UC))
		return mpls_headend(&p, slot_for(mac[2], number));
	if (!packet_is(&p, ETH_P_IP) && !packet_is(&p, ETH_P_IPV6))
		return drop(SRPCC_EV_MALFORMED);
	if (mac[2] == SRPCC_JOB_RELABEL)
		return relabel(&p, number, again);
	if (mac[2] == SRPCC_JOB_FAILOVER)
		return protect(&p, number, again);
	verdict = headend(&p, mac[2], number, again, &source);
	return p.problem ? icmp_error(&p, &source) : verdict;
}

/* This runs on the anchor's egress, for whatever the FIB has steered into a policy. */
SEC("tc")
int srpcc_steer(struct __sk_buff *skb)
{
	return anchor(skb, false);
}

/* This runs on the anchor's ingress, for packets that were resegmented or recirculated. */
SEC("tc")
int srpcc_resteer(struct __sk_buff *skb)
{
	return anchor(skb, true);
}

static __always_inline enum verdict finish_received(struct __sk_buff *skb, enum verdict verdict,
						    const struct sequel *sequel)
{
	struct packet p = { skb, sequel->problem, sequel->problem_info };

	if (p.problem == PROBLEM_PROXY)
		return proxy_remember(skb, p.problem_info, ETH_HLEN) ? verdict :
								       drop(SRPCC_EV_MALFORMED);
	if (p.problem == PROBLEM_FRAGMENT)
		return reassemble(skb, p.problem_info);
	return p.problem ? icmp_error(&p, &sequel->source) : verdict;
}

/* This runs on the ingress of each core interface, and of the anchor's peer. */
SEC("tc")
int srpcc_receive(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };
	struct sequel sequel = {};
	enum verdict verdict;

	if (!packet_is(&p, ETH_P_IPV6) || is_plainly_foreign(&p) || skb->pkt_type != PACKET_HOST ||
	    is_for_vlan(skb))
		return VERDICT_PASS;
	verdict = endpoint(skb, &sequel);
	return finish_received(skb, verdict, &sequel);
}

/* This runs on the ingress of each core interface, if the node takes MPLS in UDP. */
SEC("tc")
int srpcc_tunnel(struct __sk_buff *skb)
{
	if (skb->pkt_type != PACKET_HOST || is_for_vlan(skb))
		return VERDICT_PASS;
	return take_from_udp(skb, false);
}

/* This runs on the ingress of the link by which a service function sends packets back. */
SEC("tc")
int srpcc_return(struct __sk_buff *skb)
{
	struct sequel sequel = {};
	enum verdict verdict;

	if (skb->pkt_type != PACKET_HOST || is_for_vlan(skb))
		return VERDICT_PASS;
	verdict = back_from_function(skb, &sequel);
	if (verdict == VERDICT_AGAIN)
		verdict = endpoint(skb, &sequel);
	return finish_received(skb, verdict, &sequel);
}

/* This runs on the ingress of each edge interface. */
SEC("tc")
int srpcc_guard(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };

	if (is_for_vlan(skb) || !crosses_boundary(&p))
		return VERDICT_PASS;
	if (only_wants_address(&p) && !brings_labels(&p))
		return VERDICT_PASS;
	return drop(SRPCC_EV_BOUNDARY);
}

/* This runs on the ingress of each interface that a BFD session uses. */
SEC("tc")
int srpcc_bfd(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };

	if (skb->pkt_type != PACKET_HOST || is_for_vlan(skb))
		return VERDICT_PASS;
	return receive_bfd(&p, skb->ifindex);
}

/* This runs on the ingress of interfaces whose packets need a mark for the routing rules. */
SEC("tc")
int srpcc_tag(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };

	if (!is_for_vlan(skb))
		tag(&p, skb->ifindex);
	return VERDICT_PASS;
}

/* This runs on the egress of each core interface, if the kernel's seg6 or MPLS may be the head-end. */
SEC("tc")
int srpcc_sent(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };

	if (packet_is(&p, ETH_P_IPV6))
		observe_sent(&p);
	else if (packet_is(&p, ETH_P_MPLS_UC) && packet_iif(&p) == config.peer_ifindex)
		set_traffic_class(&p);
	return VERDICT_PASS;
}

/* This runs on the ingress of the loopback device, if the kernel's seg6 is the head-end. */
SEC("tc")
int srpcc_relay(struct __sk_buff *skb)
{
	struct packet p = { .ctx = skb };
	struct srpcc_addr source = {};
	enum verdict verdict;

	if (!packet_is(&p, ETH_P_IPV6))
		return VERDICT_PASS;
	verdict = relay(&p, &source);
	return p.problem ? icmp_error(&p, &source) : verdict;
}

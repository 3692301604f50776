/* SPDX-License-Identifier: GPL-2.0 */
/* SR-MPLS over UDP (RFC 8663, RFC 7510). IPv4 addresses are IPv4-mapped unless noted. */
#ifndef SRPCC_UAPI_TUNNEL_H
#define SRPCC_UAPI_TUNNEL_H

#include "maps.h"

#define SRPCC_MPLS_PORT 6635
#define SRPCC_MAX_TUNNELS 4096
#define SRPCC_MAX_TUNNEL_ENDS 4096
#define SRPCC_MAX_TUNNEL_MTU 16000
#define SRPCC_TUNNEL_HOPS 16

struct srpcc_tunnel_hop {
	__u32 ifindex;
	__u32 family;
	struct srpcc_addr addr; /* IPv4 in the first word */
};

/* The value in "tunnels", under the index of the far node's prefix SID. */
struct srpcc_tunnel {
	struct srpcc_addr src, dst;
	struct srpcc_addr error_source; /* of ICMPv6 errors */
	__u32 mtu; /* for the labels and what they carry */
	__u16 is_ipv4;
	__u16 count; /* of the hops */
	struct srpcc_tunnel_hop hops[SRPCC_TUNNEL_HOPS];
};

#endif

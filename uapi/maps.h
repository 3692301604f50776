/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the agent and its eBPF programs share.
 *
 * A policy has a slot in the "policies" array. A slot names a run of
 * consecutive keys in the "lists" hash. A published list never changes: a new
 * path gets new keys, the slot is switched by one 64-bit store, and the old
 * keys are deleted after an RCU grace period. No packet sees a mixture.
 */
#ifndef SRPCC_UAPI_MAPS_H
#define SRPCC_UAPI_MAPS_H

#include <linux/types.h>

#define SRPCC_MAPS_VERSION 1

#define SRPCC_MAX_POLICIES 131072
#define SRPCC_MAX_LISTS 131072
#define SRPCC_MAX_SIDS 131072
#define SRPCC_MAX_PATH_LISTS 8

/* Sixteen segments, a service SID and a Path Segment. */
#define SRPCC_MAX_SRH_ENTRIES 18
#define SRPCC_MAX_HEADER (40 + 8 + 16 * SRPCC_MAX_SRH_ENTRIES)
#define SRPCC_HOP_LIMIT 64

/*
 * The destination MAC address of a frame on the anchor device says what to do
 * with it: two fixed octets, a job, and a 24-bit number.
 */
#define SRPCC_MAC_0 0x02
#define SRPCC_MAC_1 0x53
#define SRPCC_MAC_BRANCH 0xfe /* in place of a job: the address of the anchor's device in a VRF */

enum srpcc_job {
	SRPCC_JOB_STACK, /* receive it again, on the anchor's peer */
	SRPCC_JOB_POLICY, /* steer it; the number is a slot */
	SRPCC_JOB_MPLS_PSID, /* count it; the number is the label just popped */
	SRPCC_JOB_FAILOVER, /* send it to the primary or the backup; the number is a failover's */
	SRPCC_JOB_PROBE, /* stamp it and send it; the number is a list's counter */
	SRPCC_JOB_COPY, /* steer it onto the secondary path; the number is a slot */
	SRPCC_JOB_FUNCTION, /* take it to a function, by its label; the number is the function's */
	SRPCC_JOB_RESTORE, /* it is back from that function, and gets its IPv6 header again */
	SRPCC_JOB_RELABEL, /* it is back from that function, and gets its labels again */
	SRPCC_JOB_LOOKUP, /* a flowtable has sent it; the FIB knows its real job */
	SRPCC_JOB_FRAGMENT, /* it is an outer fragment, to be sent by the route of its destination */
	SRPCC_JOB_TUNNEL, /* send it in UDP; the number is a key in "tunnels" */
	SRPCC_JOB_TUNNEL_END, /* it came in UDP, and the offloads had not finished it */
	SRPCC_JOB_SERVICE, /* steer it; the number is a key in "services" */
	SRPCC_JOB_SERVICE_COPY, /* the same, onto the secondary path */
};

enum srpcc_psid_mode {
	SRPCC_PSID_OFF,
	SRPCC_PSID_EGRESS,
	SRPCC_PSID_TRANSIT,
};

/*
 * The key of "sids", "sid_counters", "psids" and "senders". A label is the
 * last word after SRPCC_LABEL_PREFIX, which is multicast and so no SID.
 */
#define SRPCC_LABEL_PREFIX 0xffffffff

struct srpcc_addr {
	__be32 word[4];
};

/* Matches nothing if @addr has bits outside @mask. */
struct srpcc_prefix {
	struct srpcc_addr addr;
	struct srpcc_addr mask;
};

/* Why packets must go through the stack, which eBPF would otherwise send on by itself. */
enum srpcc_detour {
	SRPCC_DETOUR_NAT = 1, /* XDP would translate a flow by halves */
	SRPCC_DETOUR_IPSEC = 2, /* for those that the map "ipsec" covers */
	SRPCC_DETOUR_ALL_IPSEC = 4, /* for all, since the policies do not fit into that map */
};

struct srpcc_config {
	__u32 version;
	__u32 anchor_ifindex;
	__u32 peer_ifindex;
	__u32 hash_seed;
	__u8 p_flag;
	__u8 psid_mode; /* enum srpcc_psid_mode */
	__u8 needs_stack; /* there are rules that a lookup from XDP would get wrong */
	union {
		__u8 detours; /* enum srpcc_detour */
		__u8 reserved;
	};
	struct srpcc_prefix domain[2]; /* closed at edge interfaces: locator and block */
};

/*
 * A run is a range of keys in "lists": the first key, the number of keys, and the failover that
 * must have switched, if there is one. A policy whose run is 0 drops its traffic.
 */
#define SRPCC_RUN(first, count) ((__u64)(count) << 32 | (first))
#define SRPCC_RUN_GATED(run, failover) ((run) | (__u64)(failover) << 48)
#define SRPCC_RUN_FIRST(run) ((__u32)(run))
#define SRPCC_RUN_COUNT(run) ((__u32)((run) >> 32) & 0xff)
#define SRPCC_RUN_GATE(run) ((__u32)((run) >> 48))
/* For 1+1, so many more keys follow, whose lists share a copy of the traffic. */
#define SRPCC_RUN_COPIED(run, copies) ((run) | (__u64)(copies) << 40)
#define SRPCC_RUN_COPIES(run) ((__u32)((run) >> 40) & 0xff)

/* A run for each kind of frame, so that a change of plane loses none in flight. */
struct srpcc_policy {
	__u64 srv6;
	__u64 mpls;
};

/* The label that leads an MPLS frame to its policy says how it came. */
#define SRPCC_LABEL_STEERED 16
#define SRPCC_LABEL_BOUND 17

/* What lies under that label. */
enum srpcc_payload {
	SRPCC_PAYLOAD_MPLS,
	SRPCC_PAYLOAD_IPV4,
	SRPCC_PAYLOAD_IPV6,
	SRPCC_PAYLOAD_MAX,
};

/* What the agent last saw of the first SID's route. */
#define SRPCC_HINT_ETHERNET 1 /* all its next hops are on Ethernet devices */
#define SRPCC_HINT_ONE_WAY 2 /* all flows take the same next hop */
#define SRPCC_HINT_MTU_SHIFT 16 /* the bits from here up have the route's MTU, or 0 */

struct srpcc_list {
	__u32 bound; /* takes the flows whose hash is at most this */
	__u32 counter; /* key in "counters"; the keys below SRPCC_MAX_POLICIES are slots */
	__u32 len; /* octets added to a packet */
	union {
		__u32 mtu; /* MPLS: of the first hop */
		__u32 hints; /* SRv6 */
	};
	union {
		__u8 header[SRPCC_MAX_HEADER]; /* outer IPv6 header and SRH */
		__u32 label[SRPCC_PAYLOAD_MAX]; /* local label whose route pushes the stack */
	};
};

enum srpcc_action {
	SRPCC_END,
	SRPCC_END_X,
	SRPCC_END_DX4,
	SRPCC_END_DX6,
	SRPCC_END_DT4,
	SRPCC_END_DT6,
	SRPCC_END_DT46,
	SRPCC_END_PSID,
	SRPCC_END_B6_ENCAPS,
	SRPCC_END_KERNEL, /* seg6local's; listed so that edge interfaces know it */
	SRPCC_END_FUNCTION,
	SRPCC_END_FOREIGN, /* another program's seg6local route; only in "prefix_sids" */
};

struct srpcc_sid {
	__u32 action; /* enum srpcc_action */
	__u32 ifindex; /* End.X, End.DX: the adjacency's device. End.DT: a VRF, or 0 */
	union {
		struct srpcc_addr nexthop; /* End.X, End.DX, End.B6; IPv4 in the first word */
		struct {
			__u32 mark; /* End.DT without a VRF: selects the table by rule, or 0 */
			__u32 has_sentinel; /* the sentinel rule stands beside that rule */
		};
		__u8 vrf_mac[6];
		__u32 function; /* its slot */
	};
};

/*
 * A lookup in eBPF cannot carry a mark, so it cannot see whether a table's rule is still
 * there. It looks for the sentinel rule, which prohibits all that comes from one of these
 * addresses: 0.0.0.1 and 100:: (RFC 6666). Whatever deletes our rules deletes that one too.
 */
#define SRPCC_SENTINEL_IPV4 0x00000001
#define SRPCC_SENTINEL_IPV6 0x01000000

/* Inner packets and octets, as they are after segmentation. */
struct srpcc_counter {
	__u64 packets;
	__u64 bytes;
};

/* The counters of the list whose Path Segment the kernel's seg6 has imposed on a packet. */
struct srpcc_sender {
	__u32 policy_counter;
	__u32 list_counter;
	__u32 segments_left; /* as they leave this node */
	__u32 nexthop_id; /* for the agent: the one that this entry was made for */
};

#define SRPCC_ANSWER_BITS 10

/* A cached FIB lookup: the start of a struct bpf_fib_lookup before it, and all of that after. */
struct srpcc_answer {
	__u64 tick;
	__u64 question[6];
	__u64 answer[8];
};

/* A filter with a mark for the first word of each SID, so that most other packets need no lookup. */
struct srpcc_sieve {
	__u8 mark[256]; /* enum srpcc_mark */
};

enum srpcc_mark {
	SRPCC_MARK_SID = 1,
	SRPCC_MARK_PREFIX_SID = 2,
	SRPCC_MARK_FOREIGN_SID = 4, /* matters only for counting Path Segments */
};

#define SRPCC_SIEVE_INDEX(word) ((__u32)(word)*0x9e3779b1U >> 24)

#define SRPCC_MAX_IPSEC_PREFIXES 65536

/*
 * The key of "ipsec", a trie of the sources and the destinations of outbound IPsec policies.
 * A value has a bit for each policy that covers the prefix, and policies may share a bit. A
 * packet is covered if its source and its destination have a bit in common.
 */
struct srpcc_ipsec_key {
	__u32 len; /* in bits, of the fields below */
	__u8 is_destination;
	__u8 is_ipv4;
	__u16 reserved;
	struct srpcc_addr addr; /* IPv4 in the first word */
};

#define SRPCC_IPSEC_KEY_LEN(prefix_len) (32 + (prefix_len))

#define SRPCC_MAX_PORTS 256

/* A device that has the XDP program, by its index. */
struct srpcc_port {
	__u8 mac[6];
	__u8 edge;
	__u8 ipv6; /* IPv6 is enabled on the device */
} __attribute__((aligned(4)));

/* The mark of a packet that had none, and came by an interface that is tagged for rules. */
#define SRPCC_TAG_MAX_IFINDEX 0x3ffff
#define SRPCC_TAG_DSCP 0x3f
#define SRPCC_TAG(ifindex, dscp) (0x54000000 | ((ifindex)&SRPCC_TAG_MAX_IFINDEX) << 6 | (dscp))

/* The index of "events". All but SRPCC_EV_UNKNOWN_PSID are drops. Append only. */
enum srpcc_event {
	SRPCC_EV_UNKNOWN_PSID,
	SRPCC_EV_NO_PATH,
	SRPCC_EV_NO_ROUTE,
	SRPCC_EV_LOOP,
	SRPCC_EV_TOO_BIG,
	SRPCC_EV_HOP_LIMIT,
	SRPCC_EV_MALFORMED,
	SRPCC_EV_BAD_SRH,
	SRPCC_EV_SEGMENTS_LEFT,
	SRPCC_EV_UPPER_LAYER,
	SRPCC_EV_FRAGMENT,
	SRPCC_EV_PSID_DESTINATION,
	SRPCC_EV_NO_BUFFER,
	SRPCC_EV_BOUNDARY,
	SRPCC_EV_STANDBY,
	SRPCC_EV_BAD_BFD,
	SRPCC_EV_DUPLICATE,
	SRPCC_EV_PROBE_RATE,
	SRPCC_EV_FUNCTION_DOWN,
	SRPCC_EV_CONGESTION,
	SRPCC_EV_UNMATCHED,
	SRPCC_EV_MAX,
};

#define SRPCC_EVENT_SLOTS 64

#endif

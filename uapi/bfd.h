/* SPDX-License-Identifier: GPL-2.0 */
/* The BFD Control packet (RFC 5880 section 4.1), which both eBPF and the agent read. */
#ifndef SRPCC_UAPI_BFD_H
#define SRPCC_UAPI_BFD_H

#include <linux/types.h>

#define BFD_PORT 3784
#define BFD_MULTIHOP_PORT 4784
#define BFD_TTL 255
#define BFD_VERSION 1
#define BFD_VERSION_SHIFT 5
#define BFD_STATE_SHIFT 6

enum bfd_state {
	BFD_ADMIN_DOWN,
	BFD_DOWN,
	BFD_INIT,
	BFD_UP,
};

enum bfd_diag {
	BFD_DIAG_NONE = 0,
	BFD_DIAG_EXPIRED = 1,
	BFD_DIAG_SIGNALED = 3,
	BFD_DIAG_PATH_DOWN = 5,
	BFD_DIAG_CONCATENATED = 6,
	BFD_DIAG_ADMIN = 7,
	BFD_DIAG_REVERSE_CONCATENATED = 8,
	BFD_DIAG_MASK = 0x1f,
};

enum bfd_flag {
	BFD_MULTIPOINT = 0x01,
	BFD_DEMAND = 0x02,
	BFD_AUTHENTICATED = 0x04,
	BFD_INDEPENDENT = 0x08,
	BFD_FINAL = 0x10,
	BFD_POLL = 0x20,
};

/* Intervals are in microseconds. */
struct bfd_packet {
	__u8 version_diag;
	__u8 state_flags;
	__u8 multiplier;
	__u8 length;
	__be32 my_discriminator;
	__be32 your_discriminator;
	__be32 min_tx;
	__be32 min_rx;
	__be32 min_echo_rx;
};

static inline enum bfd_state bfd_state_of(const struct bfd_packet *packet)
{
	return (enum bfd_state)(packet->state_flags >> BFD_STATE_SHIFT);
}

/* The checks of section 6.8.6 that need no session. @room is the UDP payload's length. */
static inline int bfd_is_valid(const struct bfd_packet *packet, __u32 room)
{
	return packet->version_diag >> BFD_VERSION_SHIFT == BFD_VERSION &&
	       packet->length >= sizeof(*packet) && packet->length <= room && packet->multiplier &&
	       !(packet->state_flags & (BFD_MULTIPOINT | BFD_AUTHENTICATED)) &&
	       packet->my_discriminator &&
	       (packet->your_discriminator || bfd_state_of(packet) <= BFD_DOWN);
}

#endif

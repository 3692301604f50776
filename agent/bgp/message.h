/* SPDX-License-Identifier: GPL-2.0 */
/* BGP's framing, and its messages other than UPDATE (RFC 4271 section 4). There is no I/O here. */
#ifndef BGP_MESSAGE_H
#define BGP_MESSAGE_H

#include "lib/cursor.h"
#include "sr/color.h"

#define BGP_PORT 179
#define BGP_HEADER_SIZE 19
#define BGP_MAX_MESSAGE 4096

enum bgp_type {
	BGP_OPEN = 1,
	BGP_UPDATE,
	BGP_NOTIFICATION,
	BGP_KEEPALIVE,
	BGP_ROUTE_REFRESH,
};

/* The high octet is a NOTIFICATION's error code, and the low one its subcode. */
enum bgp_error {
	BGP_E_NONE,
	BGP_E_MARKER = 0x101,
	BGP_E_LENGTH = 0x102,
	BGP_E_TYPE = 0x103,
	BGP_E_OPEN = 0x200,
	BGP_E_VERSION = 0x201,
	BGP_E_PEER_AS = 0x202,
	BGP_E_IDENTIFIER = 0x203,
	BGP_E_PARAMETER = 0x204,
	BGP_E_HOLD_TIME = 0x206,
	BGP_E_CAPABILITY = 0x207,
	BGP_E_ATTRIBUTE_LIST = 0x301,
	BGP_E_WELL_KNOWN = 0x302,
	BGP_E_OPTIONAL_ATTRIBUTE = 0x309,
	BGP_E_NETWORK = 0x30a,
	BGP_E_HOLD_TIMER = 0x400,
	BGP_E_STATE = 0x500,
	BGP_E_CEASE = 0x600,
	BGP_E_SHUTDOWN = 0x602,
	BGP_E_DECONFIGURED = 0x603,
	BGP_E_RESET = 0x604,
	BGP_E_REJECTED = 0x605,
	BGP_E_RECONFIGURED = 0x606,
};

struct bgp_message {
	enum bgp_type type;
	struct rd body;
};

struct bgp_open {
	uint32_t as;
	uint32_t identifier;
	uint16_t hold_time;
	unsigned int families; /* a bit for each enum route_family */
	bool long_as; /* AS numbers have four octets (RFC 6793) */
};

/*
 * Takes the next message from @stream. Returns false and leaves @stream as it is if there is no
 * whole message yet, or if the header has an @error.
 */
bool bgp_next_message(struct rd *stream, struct bgp_message *message, enum bgp_error *error);
enum bgp_error bgp_read_open(struct rd body, struct bgp_open *open);
/* Reads an AFI and a SAFI. False for a family that is none of ours. */
bool bgp_read_family(struct rd *rd, enum route_family *family);

/* Our OPEN offers every family, with extended next hops. */
void bgp_write_open(struct wr *wr, uint32_t as, uint32_t identifier, uint16_t hold_time);
void bgp_write_keepalive(struct wr *wr);
void bgp_write_end_of_rib(struct wr *wr, enum route_family family);
/* @header is that of the message at fault, and is read only for BGP_E_LENGTH and BGP_E_TYPE. */
void bgp_write_notification(struct wr *wr, enum bgp_error error, struct rd header);

/* Returns the name of @error, or else of its error code. */
const char *bgp_error_name(uint16_t error);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* Addresses and prefixes of either family. They have no padding, so they can be hash keys. */
#ifndef LIB_ADDR_H
#define LIB_ADDR_H

#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>

#include "lib/util.h"

struct addr {
	uint32_t family; /* AF_UNSPEC for none */
	union {
		struct in6_addr v6;
		struct in_addr v4; /* the rest is zero */
		uint8_t bytes[16];
	};
};

struct prefix {
	struct addr addr;
	uint32_t len;
};

#define IPV6_MIN_MTU 1280 /* RFC 8200 section 5 */
#define ADDR_STRLEN (INET6_ADDRSTRLEN + 4)

static inline size_t family_size(uint32_t family)
{
	return family == AF_INET ? sizeof(struct in_addr) : sizeof(struct in6_addr);
}

static inline size_t addr_size(const struct addr *addr)
{
	return family_size(addr->family);
}

static inline bool addr_equal(const struct addr *a, const struct addr *b)
{
	return a->family == b->family && !memcmp(a->bytes, b->bytes, sizeof(a->bytes));
}

static inline bool prefix_equal(const struct prefix *a, const struct prefix *b)
{
	return a->len == b->len && addr_equal(&a->addr, &b->addr);
}

struct addr addr_make(uint32_t family, const void *bytes);
bool addr_is_zero(const struct addr *addr);
/* Whether @addr could be routed to: it is not unspecified, loopback, link-local or multicast. */
bool in6_is_routable(const struct in6_addr *addr);
/* Like in6_is_routable(), and also true of any IPv4 address. */
bool addr_is_routable(const struct addr *addr);
/* Whether @addr could be another node's: like in6_is_routable(), plus IPv4 and link-local. */
bool addr_is_unicast(const struct addr *addr);
bool addr_parse(const char *text, struct addr *addr);
/* Parses ADDR/LEN, or a bare address as a host prefix. */
bool prefix_parse(const char *text, struct prefix *prefix);
/* Returns the first @len bits of @addr. */
struct prefix prefix_make(struct addr addr, uint32_t len);
bool prefix_has_host_bits(const struct prefix *prefix);
bool prefix_covers(const struct prefix *prefix, const struct addr *addr);
socklen_t addr_to_socket(const struct addr *addr, uint16_t port, struct sockaddr_storage *ss);
/* An IPv4-mapped address comes back as IPv4. */
struct addr addr_from_socket(const struct sockaddr *sa);

const char *addr_format(const struct addr *addr, char *buf);
const char *in6_format(const struct in6_addr *addr, char *buf);
const char *prefix_format(const struct prefix *prefix, char *buf);

#define addr_str(addr) addr_format(addr, SCRATCH(ADDR_STRLEN))
#define prefix_str(prefix) prefix_format(prefix, SCRATCH(ADDR_STRLEN))

#endif

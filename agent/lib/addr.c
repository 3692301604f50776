// SPDX-License-Identifier: GPL-2.0
#include "lib/addr.h"

#include <arpa/inet.h>
#include <stdio.h>

#include "lib/text.h"

struct addr addr_make(uint32_t family, const void *bytes)
{
	struct addr addr = { .family = family };

	memcpy(addr.bytes, bytes, family_size(family));
	return addr;
}

bool addr_is_zero(const struct addr *addr)
{
	return IN6_IS_ADDR_UNSPECIFIED(&addr->v6);
}

bool in6_is_routable(const struct in6_addr *addr)
{
	return !IN6_IS_ADDR_UNSPECIFIED(addr) && !IN6_IS_ADDR_LOOPBACK(addr) &&
	       !IN6_IS_ADDR_LINKLOCAL(addr) && !IN6_IS_ADDR_MULTICAST(addr);
}

bool addr_is_routable(const struct addr *addr)
{
	return addr->family == AF_INET || (addr->family == AF_INET6 && in6_is_routable(&addr->v6));
}

bool addr_is_unicast(const struct addr *addr)
{
	if (addr->family == AF_INET)
		return addr->bytes[0] && addr->bytes[0] != IN_LOOPBACKNET && addr->bytes[0] < 224;
	return in6_is_routable(&addr->v6) || IN6_IS_ADDR_LINKLOCAL(&addr->v6);
}

bool addr_parse(const char *text, struct addr *addr)
{
	*addr = (struct addr){ .family = strchr(text, ':') ? AF_INET6 : AF_INET };
	return inet_pton((int)addr->family, text, addr->bytes) == 1;
}

bool prefix_parse(const char *text, struct prefix *prefix)
{
	const size_t len = strcspn(text, "/");
	char addr[INET6_ADDRSTRLEN] = "";

	if (len >= sizeof(addr))
		return false;
	memcpy(addr, text, len);
	if (!addr_parse(addr, &prefix->addr))
		return false;
	prefix->len = addr_size(&prefix->addr) * 8;
	if (!text[len])
		return true;
	return parse_u32(text + len + 1, 0, prefix->len, &prefix->len);
}

static struct addr masked(struct addr addr, uint32_t len)
{
	for (uint32_t i = len / 8; i < sizeof(addr.bytes); i++)
		addr.bytes[i] &= i == len / 8 ? 0xff00 >> len % 8 : 0;
	return addr;
}

struct prefix prefix_make(struct addr addr, uint32_t len)
{
	return (struct prefix){ masked(addr, len), len };
}

bool prefix_has_host_bits(const struct prefix *prefix)
{
	const struct addr net = masked(prefix->addr, prefix->len);

	return !addr_equal(&net, &prefix->addr);
}

bool prefix_covers(const struct prefix *prefix, const struct addr *addr)
{
	const struct addr net = masked(*addr, prefix->len);

	return addr_equal(&net, &prefix->addr);
}

socklen_t addr_to_socket(const struct addr *addr, uint16_t port, struct sockaddr_storage *ss)
{
	const struct sockaddr_in sin = { AF_INET, htons(port), addr->v4, { 0 } };
	const struct sockaddr_in6 sin6 = { AF_INET6, htons(port), 0, addr->v6, 0 };

	memset(ss, 0, sizeof(*ss));
	if (addr->family == AF_INET) {
		memcpy(ss, &sin, sizeof(sin));
		return sizeof(sin);
	}
	memcpy(ss, &sin6, sizeof(sin6));
	return sizeof(sin6);
}

struct addr addr_from_socket(const struct sockaddr *sa)
{
	const struct in6_addr *v6 = &((const struct sockaddr_in6 *)sa)->sin6_addr;

	if (sa->sa_family == AF_INET)
		return addr_make(AF_INET, &((const struct sockaddr_in *)sa)->sin_addr);
	if (sa->sa_family != AF_INET6)
		return (struct addr){ 0 };
	if (IN6_IS_ADDR_V4MAPPED(v6))
		return addr_make(AF_INET, &v6->s6_addr[12]);
	return addr_make(AF_INET6, v6);
}

const char *addr_format(const struct addr *addr, char *buf)
{
	return inet_ntop((int)addr->family, addr->bytes, buf, ADDR_STRLEN) ?: "none";
}

const char *in6_format(const struct in6_addr *addr, char *buf)
{
	return inet_ntop(AF_INET6, addr, buf, ADDR_STRLEN);
}

const char *prefix_format(const struct prefix *prefix, char *buf)
{
	if (!inet_ntop((int)prefix->addr.family, prefix->addr.bytes, buf, INET6_ADDRSTRLEN))
		return "none";
	snprintf(buf + strlen(buf), 5, "/%u", (uint8_t)prefix->len);
	return buf;
}

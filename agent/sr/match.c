// SPDX-License-Identifier: GPL-2.0
#include "sr/match.h"

#include <stdio.h>

#include "lib/text.h"

#define INDEX_PREFIX "index="

bool is_device_name(const char *text)
{
	return text_is_plain(text, IF_NAMESIZE - 1) && !strpbrk(text, "/: ") &&
	       strspn(text, ".") < strlen(text);
}

bool iface_ref_parse(const char *text, struct iface_ref *ref)
{
	struct addr addr;

	memset(ref, 0, sizeof(*ref));
	if (!strncmp(text, INDEX_PREFIX, strlen(INDEX_PREFIX)))
		return parse_u32(text + strlen(INDEX_PREFIX), 1, INT32_MAX, &ref->ifindex);
	if (addr_parse(text, &addr))
		ref->addr = addr;
	else if (is_device_name(text))
		memcpy(ref->name, text, strlen(text));
	return iface_ref_is_set(ref);
}

const char *iface_ref_format(const struct iface_ref *ref, char *buf)
{
	if (ref->addr.family)
		return addr_format(&ref->addr, buf);
	if (ref->name[0])
		return ref->name;
	snprintf(buf, ADDR_STRLEN, INDEX_PREFIX "%u", ref->ifindex);
	return buf;
}

bool match_is_empty(const struct match *match)
{
	static const struct match empty;

	return !memcmp(match, &empty, sizeof(empty));
}

static const char *const protocols[] = {
	[IPPROTO_ICMP] = "icmp", [IPPROTO_TCP] = "tcp", [IPPROTO_UDP] = "udp",
	[IPPROTO_GRE] = "gre",	 [IPPROTO_ESP] = "esp", [IPPROTO_ICMPV6] = "ipv6-icmp",
	[IPPROTO_SCTP] = "sctp",
};

bool protocol_parse(const char *text, uint32_t *protocol)
{
	for (*protocol = 0; *protocol < ARRAY_SIZE(protocols); (*protocol)++)
		if (protocols[*protocol] && !strcmp(protocols[*protocol], text))
			return true;
	return parse_u32(text, 1, UINT8_MAX, protocol);
}

/* The selectors, most significant first for deciding which rule is tried first. */
enum selector {
	SELECT_IIF,
	SELECT_MARK,
	SELECT_SOURCE,
	SELECT_PROTOCOL,
	SELECT_DPORT,
	SELECT_SPORT,
	SELECT_DSCP,
};

/* Returns 0 if @match lacks @selector, and otherwise more the fewer packets it selects. */
static uint32_t narrowness(const struct match *match, enum selector selector)
{
	const struct port_range *ports = selector == SELECT_DPORT ? &match->dport : &match->sport;

	switch (selector) {
	case SELECT_IIF:
		return iface_ref_is_set(&match->iif);
	case SELECT_MARK:
		return __builtin_popcount(match->mark_mask);
	case SELECT_SOURCE:
		return match->source.len;
	case SELECT_PROTOCOL:
		return !!match->protocol;
	case SELECT_DSCP:
		return match->has_dscp;
	default:
		return ports->first ? UINT16_MAX - (ports->last - ports->first) : 0;
	}
}

int match_compare(const struct match *a, const struct match *b)
{
	for (enum selector i = 0; i < MATCH_WORDS; i++)
		if (narrowness(a, i) != narrowness(b, i))
			return narrowness(a, i) > narrowness(b, i) ? -1 : 1;
	if (a->dport.first != b->dport.first)
		return a->dport.first - b->dport.first;
	if (a->sport.first != b->sport.first)
		return a->sport.first - b->sport.first;
	return memcmp(a, b, sizeof(*a));
}

const char *match_keyword(size_t i)
{
	static const char *const keywords[] = { "iif",	 "fwmark", "from", "ipproto",
						"dport", "sport",  "dscp" };

	return keywords[i];
}

const char *match_format(const struct match *match, size_t i, char *buf)
{
	const struct port_range *ports = i == SELECT_DPORT ? &match->dport : &match->sport;

	if (!narrowness(match, i))
		return NULL;
	if (i == SELECT_IIF)
		return iface_ref_format(&match->iif, buf);
	if (i == SELECT_SOURCE)
		return prefix_format(&match->source, buf);
	if (i == SELECT_PROTOCOL && match->protocol < ARRAY_SIZE(protocols) &&
	    protocols[match->protocol])
		return protocols[match->protocol];
	if (i == SELECT_MARK)
		snprintf(buf, MATCH_STRLEN, match->mark_mask == UINT32_MAX ? "%#x" : "%#x/%#x",
			 match->mark, match->mark_mask);
	else if (i == SELECT_PROTOCOL || i == SELECT_DSCP)
		snprintf(buf, MATCH_STRLEN, "%u", i == SELECT_DSCP ? match->dscp : match->protocol);
	else
		snprintf(buf, MATCH_STRLEN, ports->first == ports->last ? "%u" : "%u-%u",
			 ports->first, ports->last);
	return buf;
}

void out_match(struct out *o, const struct match *match)
{
	for (size_t i = 0; i < MATCH_WORDS; i++)
		out_str(o, match_keyword(i), match_format(match, i, SCRATCH(MATCH_STRLEN)));
}

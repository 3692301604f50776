// SPDX-License-Identifier: GPL-2.0
#include "lib/match.h"

#include <stdio.h>

#include "lib/text.h"

#define INDEX_PREFIX "index="

bool is_device_name(const char *text)
{
	return is_plain(text, IF_NAMESIZE - 1) && !strpbrk(text, "/: ") &&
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

int match_compare(const struct match *a, const struct match *b)
{
	return memcmp(b, a, sizeof(*a));
}

void out_match(struct out *o, const struct match *match)
{
	out_str(o, "iif", iface_ref_is_set(&match->iif) ? iface_ref_str(&match->iif) : NULL);
}

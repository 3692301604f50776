// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/source.h"

#define HOST_BITS 0xa5 /* few networks have a more specific route there */

static struct addr sample_of(const struct prefix *prefix)
{
	struct addr addr = prefix->addr;

	for (uint32_t i = prefix->len / 8; i < addr_size(&addr); i++)
		addr.bytes[i] |=
			HOST_BITS & (i == prefix->len / 8 ? 0xff >> prefix->len % 8 : 0xff);
	return addr;
}

static struct addr address_of(struct sources *sources, const struct followed_prefix *followed)
{
	const struct hop *hop = followed->hop;

	if (hop->state != HOP_REACHABLE || hop->prefix_len > followed->len ||
	    !addr_is_routable(&hop->source))
		return (struct addr){ 0 };
	sources->given = true;
	return hop->source;
}

static struct followed_prefix *find(struct sources *sources, const void *user)
{
	for (size_t i = 0; i < sources->count; i++)
		if (sources->followed[i].user == user)
			return &sources->followed[i];
	return NULL;
}

static struct followed_prefix *follow(struct sources *sources, void *user,
				      const struct prefix *prefix)
{
	struct followed_prefix followed = { user, .len = prefix->len };
	struct err ignored;

	if (sources->count == MAX_FOLLOWED_PREFIXES)
		return NULL;
	if (!hop_use(sources->hops, &followed.hop,
		     &(struct hop_key){ HOP_SOURCE, .addr = sample_of(prefix) }, &ignored))
		return NULL;
	sources->followed[sources->count] = followed;
	return &sources->followed[sources->count++];
}

struct addr source_for(struct sources *sources, void *user, void *group,
		       const struct prefix *prefix)
{
	struct followed_prefix *own = find(sources, user) ?: follow(sources, user, prefix);

	if (own) {
		own->group = group;
		return address_of(sources, own);
	}
	for (size_t i = 0; i < sources->count; i++) {
		const struct followed_prefix *other = &sources->followed[i];

		if (other->group == group && other->hop->key.addr.family == prefix->addr.family)
			return address_of(sources, other);
	}
	return (struct addr){ 0 };
}

void source_release(struct sources *sources, const void *user)
{
	struct followed_prefix *followed = find(sources, user);

	if (!followed)
		return;
	hop_release(sources->hops, &followed->hop);
	sources->count--;
	memmove(followed, followed + 1,
		(sources->followed + sources->count - followed) * sizeof(*followed));
}

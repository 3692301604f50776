// SPDX-License-Identifier: GPL-2.0
#include "sr/segment.h"

#include "lib/text.h"

struct cpath_id cpath_id_of(enum origin origin, const struct addr *node, uint32_t discriminator)
{
	struct cpath_id id = { .origin = origin, .discriminator = discriminator };

	memcpy(&id.node.s6_addr[sizeof(id.node) - addr_size(node)], node->bytes, addr_size(node));
	return id;
}

const char *plane_name(enum plane plane)
{
	static const char *const names[] = { "none", "srv6", "mpls", "other" };

	return names[plane];
}

struct nai nai_of_node(const struct addr *addr)
{
	struct nai nai = { .type = addr->family == AF_INET ? NAI_IPV4_NODE : NAI_IPV6_NODE };

	memcpy(nai.local, addr->bytes, sizeof(nai.local));
	return nai;
}

uint32_t nai_family(enum nai_type type)
{
	return type % 2 ? AF_INET : AF_INET6;
}

bool nai_is_adjacency(enum nai_type type)
{
	return type >= NAI_IPV4_ADJACENCY && type < NAI_MAX;
}

bool nai_has_ids(enum nai_type type)
{
	return type >= NAI_UNNUMBERED && type < NAI_MAX;
}

bool seglist_equal(const struct seglist *a, const struct seglist *b)
{
	if (a->count != b->count || !sid_equal(&a->psid, &b->psid))
		return false;
	for (uint32_t i = 0; i < a->count; i++)
		if (!sid_equal(&a->segs[i].sid, &b->segs[i].sid) ||
		    memcmp(&a->segs[i].nai, &b->segs[i].nai, sizeof(struct nai)) != 0)
			return false;
	return true;
}

bool sid_parse(const char *text, struct sid *sid)
{
	struct addr addr;

	*sid = sid_from_label(0);
	if (parse_u32(text, 0, LABEL_MAX, &sid->value))
		return true;
	if (!addr_parse(text, &addr) || addr.family != AF_INET6)
		return false;
	*sid = sid_from_in6(&addr.v6);
	return true;
}

/* Cuts @text at @mark and returns what followed, or NULL. */
static char *cut(char *text, char mark)
{
	char *at = strchr(text, mark);

	if (!at)
		return NULL;
	*at = '\0';
	return at + 1;
}

static bool copy_word(char *to, const char *from)
{
	return (size_t)snprintf(to, SEGMENT_STRLEN, "%s", from) < SEGMENT_STRLEN;
}

bool nai_parse(const char *text, struct nai *nai)
{
	char local[SEGMENT_STRLEN], *remote, *local_id, *remote_id;
	struct addr near, far;

	memset(nai, 0, sizeof(*nai));
	if (!copy_word(local, text))
		return false;
	remote = cut(local, '-');
	local_id = cut(local, '%');
	if (!addr_parse(local, &near))
		return false;
	memcpy(nai->local, near.bytes, sizeof(nai->local));
	if (!remote) {
		nai->type = near.family == AF_INET ? NAI_IPV4_NODE : NAI_IPV6_NODE;
		return !local_id;
	}

	remote_id = cut(remote, '%');
	if (!addr_parse(remote, &far) || far.family != near.family || !local_id != !remote_id)
		return false;
	memcpy(nai->remote, far.bytes, sizeof(nai->remote));
	if (!local_id) {
		nai->type = near.family == AF_INET ? NAI_IPV4_ADJACENCY : NAI_IPV6_ADJACENCY;
		return true;
	}
	nai->type = near.family == AF_INET ? NAI_UNNUMBERED : NAI_LINK_LOCAL;
	if (!parse_u32(local_id, 0, UINT32_MAX, &nai->local_id))
		return false;
	return parse_u32(remote_id, 0, UINT32_MAX, &nai->remote_id);
}

bool segment_parse(const char *text, enum plane plane, struct segment *seg)
{
	char sid[SEGMENT_STRLEN], *nai;

	memset(seg, 0, sizeof(*seg));
	if (plane == PLANE_SRV6)
		seg->behavior = BEHAVIOR_UNKNOWN;
	if (!copy_word(sid, text))
		return false;
	nai = cut(sid, '@');
	if (nai && !nai_parse(nai, &seg->nai))
		return false;
	if (nai && plane == PLANE_SRV6 && nai_family(seg->nai.type) != AF_INET6)
		return false;
	if (!*sid)
		return nai;
	if (plane == PLANE_MPLS && !strncmp(sid, "index=", 6)) {
		seg->sid.kind = SID_INDEX;
		return parse_u32(sid + 6, 0, UINT32_MAX, &seg->sid.value);
	}
	if (!sid_parse(sid, &seg->sid))
		return false;
	return sid_plane(&seg->sid) == plane;
}

const char *sid_format(const struct sid *sid, char *buf)
{
	if (sid->kind == SID_NONE)
		return "";
	if (sid->kind == SID_SRV6)
		return in6_format(&sid->addr, buf);
	snprintf(buf, SEGMENT_STRLEN, "%s%u", sid->kind == SID_INDEX ? "index=" : "", sid->value);
	return buf;
}

const char *nai_format(const struct nai *nai, char *buf)
{
	const struct addr local = addr_make(nai_family(nai->type), nai->local);
	const struct addr remote = addr_make(nai_family(nai->type), nai->remote);

	if (!nai_is_adjacency(nai->type) && nai->type != NAI_FUNCTION)
		return nai->type ? addr_format(&local, buf) : "";
	if (nai->type == NAI_FUNCTION)
		snprintf(buf, SEGMENT_STRLEN, "function=%u", nai->local_id);
	else if (nai_has_ids(nai->type))
		snprintf(buf, SEGMENT_STRLEN, "%s%%%u-%s%%%u", addr_str(&local), nai->local_id,
			 addr_str(&remote), nai->remote_id);
	else
		snprintf(buf, SEGMENT_STRLEN, "%s-%s", addr_str(&local), addr_str(&remote));
	return buf;
}

const char *segment_format(const struct segment *seg, char *buf)
{
	snprintf(buf, SEGMENT_STRLEN, "%.48s%s%.128s", sid_str(&seg->sid), seg->nai.type ? "@" : "",
		 nai_str(&seg->nai));
	return buf;
}

void out_sid(struct out *o, const char *key, const struct sid *sid)
{
	if (sid->kind == SID_LABEL)
		out_uint(o, key, sid->value);
	else
		out_str(o, key, sid->kind ? sid_str(sid) : NULL);
}

void out_segments(struct out *o, const char *key, const struct seglist *list)
{
	out_sequence(o, key, list && list->plane == PLANE_MPLS ? "/" : ",");
	for (uint32_t i = 0; list && i < list->count; i++) {
		if (list->segs[i].sid.kind)
			out_sid(o, NULL, &list->segs[i].sid);
		else
			out_str(o, NULL, segment_str(&list->segs[i]));
	}
	out_close(o);
}

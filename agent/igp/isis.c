// SPDX-License-Identifier: GPL-2.0
/* Reads "show isis database detail json": the LSPs of every area and level (RFC 8667). */
#include "igp/reader.h"

struct walk {
	struct frr_entries *out;
	/* An LSP is named by its hostname, so a link's far end is found by its address. */
	struct json_object *owners; /* a map from an interface's address to its router's ID */
	struct addr id; /* of the router whose LSP this is a fragment of */
	struct srdb_spec router;
};

typedef void lsp_visitor(struct walk *w, const struct json_object *lsp);

static const struct {
	const char *local, *remote;
	bool ipv6;
} link_keys[] = {
	{ "localIfaceIp", "remoteIfaceIp" },
	{ "localIfaceIpv6", "remoteIfaceIpv6", true },
};

static bool flag(const struct json_object *object, const char *key)
{
	return json_object_get_boolean(frr_field(object, key));
}

static struct addr router_id_of(const struct json_object *lsp)
{
	struct addr id = frr_address(lsp, "teRouterId");

	if (!id.family)
		id = frr_address(frr_field(lsp, "routerCapability"), "id");
	if (!id.family || addr_is_zero(&id))
		id = frr_address(lsp, "ipv6TeRouterId");
	return id;
}

/* An LSP's ID ends in ".PSEUDONODE-FRAGMENT", and the fragments of one node are in a row. */
static bool id_ends_with(const struct json_object *lsp, const char *end)
{
	const char *id = json_object_get_string(frr_field(frr_field(lsp, "lsp"), "id")) ?: "";
	const size_t len = strlen(id);

	return len >= strlen(end) && !strcmp(id + len - strlen(end), end);
}

static void end_router(struct walk *w)
{
	if (w->id.family && w->out)
		frr_add(w->out, &w->router);
	w->id = (struct addr){ 0 };
}

static void walk_level(struct walk *w, const struct json_object *level, lsp_visitor *visit)
{
	const struct json_object *lsp;

	for_each_element(lsp, level, "lsps") {
		if (id_ends_with(lsp, "-00"))
			end_router(w);
		if (id_ends_with(lsp, ".00-00")) {
			w->id = router_id_of(lsp);
			w->router = (struct srdb_spec){ .nai = nai_of_node(&w->id) };
		}
		if (w->id.family)
			visit(w, lsp);
	}
	end_router(w);
}

static void walk_areas(struct walk *w, const struct json_object *areas, lsp_visitor *visit)
{
	const struct json_object *level;

	for (size_t i = 0; frr_element(areas, i); i++)
		for_each_element(level, frr_element(areas, i), "levels")
			walk_level(w, level, visit);
}

static void note_owners(struct walk *w, const struct json_object *lsp)
{
	const struct json_object *link;

	for_each_element(link, lsp, "extReach") {
		for (size_t i = 0; i < ARRAY_SIZE(link_keys); i++) {
			const struct addr local = frr_address(link, link_keys[i].local);

			if (local.family)
				json_object_object_add(w->owners, addr_str(&local),
						       json_object_new_string(addr_str(&w->id)));
		}
	}
}

static struct sid adjacency_sid(const struct json_object *link, bool ipv6)
{
	const struct json_object *sid;

	for_each_element(sid, link, "adjSid") {
		if (flag(sid, "flagF") != ipv6)
			continue;
		if (flag(sid, "flagV"))
			return sid_from_label(frr_number(sid, "sid"));
		return sid_from_index(frr_number(sid, "sid"));
	}
	return (struct sid){ 0 };
}

static void read_link(struct walk *w, const struct json_object *link)
{
	for (size_t i = 0; i < ARRAY_SIZE(link_keys); i++) {
		const struct addr remote = frr_address(link, link_keys[i].remote);
		struct srdb_spec spec = { .router = w->id };

		if (!remote.family)
			continue;
		spec.neighbor = frr_address(w->owners, addr_str(&remote));
		spec.mpls = adjacency_sid(link, link_keys[i].ipv6);
		frr_add_adjacency(w->out, spec, frr_address(link, link_keys[i].local), remote);
	}
}

/* A prefix that another level has passed on is not this router's (RFC 8667 section 2.1.1). */
static void read_prefix(struct walk *w, const struct json_object *reach, const char *key)
{
	const struct addr addr = frr_address(reach, key);
	const struct json_object *sid;

	for_each_element(sid, frr_field(reach, "subtlvs"), "sr") {
		const struct json_object *flags = frr_field(sid, "flags");
		enum penultimate penultimate = PENULTIMATE_POP;

		if (frr_number(sid, "alg") || flag(flags, "value") || flag(flags, "readvertised"))
			continue;
		if (flag(flags, "noPHP"))
			penultimate = flag(flags, "explicitNull") ? PENULTIMATE_EXPLICIT_NULL :
								    PENULTIMATE_KEEP;
		frr_add_prefix(w->out, &w->router, &w->id, &addr, frr_number(sid, "index"),
			       penultimate);
	}
}

static void read_block(const struct json_object *lsp, const char *key, struct label_range *block)
{
	if (frr_field(lsp, key))
		*block = frr_range(frr_field(lsp, key), "globalBlockBase", "globalBlockRange");
}

static void read_lsp(struct walk *w, const struct json_object *lsp)
{
	const struct json_object *item;

	read_block(lsp, "segmentRoutingGb", &w->router.srgb);
	read_block(lsp, "segmentRoutingLb", &w->router.srlb);
	for_each_element(item, lsp, "extIpReach")
		read_prefix(w, item, "ipReach");
	for_each_element(item, lsp, "ipv6Reach")
		read_prefix(w, item, "prefix");
	for_each_element(item, lsp, "extReach")
		read_link(w, item);
}

void frr_read_isis(const struct json_object *areas, struct frr_entries *out)
{
	struct walk w = { .owners = json_object_new_object() };

	if (!w.owners) {
		out->failed = true;
		return;
	}
	walk_areas(&w, areas, note_owners);
	w.out = out;
	walk_areas(&w, areas, read_lsp);
	json_object_put(w.owners);
}

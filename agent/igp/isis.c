// SPDX-License-Identifier: GPL-2.0
/* Reads "show isis database detail json": the LSPs of every area and level (RFC 8667, RFC 9352). */
#include "igp/reader.h"

struct walk {
	struct frr_entries *out;
	/* An LSP is named by its hostname, so a link's far end is found by its address. */
	struct json_object *owners; /* a map from an interface's address to its router's ID */
	struct json_object *loopbacks; /* the same for IPv6 host prefixes */
	struct addr id; /* of the router whose LSP this is a fragment of */
	struct srdb_spec router;
	size_t first; /* of that router's entries in @out */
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
	if (!id.family)
		id = frr_address(frr_element(frr_field(lsp, "srv6Locator"), 0), "prefix");
	return id;
}

/* An LSP's ID ends in ".PSEUDONODE-FRAGMENT", and the fragments of one node are in a row. */
static bool id_ends_with(const struct json_object *lsp, const char *end)
{
	const char *id = json_object_get_string(frr_field(frr_field(lsp, "lsp"), "id")) ?: "";
	const size_t len = strlen(id);

	return len >= strlen(end) && !strcmp(id + len - strlen(end), end);
}

/* An address may come up in several places, and only one of them has its prefix SID. */
static void merge_addresses(struct walk *w)
{
	struct srdb_spec *specs = w->out->specs;
	size_t kept = w->first;

	for (size_t i = w->first; i < w->out->count; i++) {
		size_t at = w->first;

		while (at < kept && memcmp(&specs[at].nai, &specs[i].nai, sizeof(specs->nai)) != 0)
			at++;
		if (at == kept)
			specs[kept++] = specs[i];
		else if (specs[i].mpls.kind && !specs[at].mpls.kind)
			specs[at] = specs[i];
	}
	w->out->count = kept;
}

/* An SRv6 path names a node by an IPv6 address, so each of those gets the router's End SID. */
static void share_end_sid(struct walk *w)
{
	for (size_t i = w->first; i < w->out->count; i++) {
		struct srdb_spec *spec = &w->out->specs[i];

		if (spec->nai.type != NAI_IPV6_NODE || spec->srv6.kind)
			continue;
		spec->srv6 = w->router.srv6;
		spec->behavior = w->router.behavior;
		spec->structure = w->router.structure;
	}
}

static void end_router(struct walk *w)
{
	if (w->id.family && w->out) {
		frr_add(w->out, &w->router);
		merge_addresses(w);
		share_end_sid(w);
		w->first = w->out->count;
	}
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

static struct addr loopback_of(const struct json_object *reach)
{
	const char *text = json_object_get_string(frr_field(reach, "prefix")) ?: "";
	struct prefix prefix;

	if (flag(reach, "down") || flag(reach, "external") || !prefix_parse(text, &prefix) ||
	    prefix.len != 128)
		return (struct addr){ 0 };
	return prefix.addr;
}

/* An address that two routers announce is anycast, or passed on from another level. It has no owner. */
static void note_loopback(struct walk *w, const struct addr *addr)
{
	const struct addr owner = frr_address(w->loopbacks, addr_str(addr));
	const bool shared = frr_field(w->loopbacks, addr_str(addr)) && !addr_equal(&owner, &w->id);

	if (addr->family)
		json_object_object_add(w->loopbacks, addr_str(addr),
				       json_object_new_string(shared ? "" : addr_str(&w->id)));
}

static void note_owners(struct walk *w, const struct json_object *lsp)
{
	const struct json_object *link, *reach;

	for_each_element(reach, lsp, "ipv6Reach") {
		const struct addr loopback = loopback_of(reach);

		note_loopback(w, &loopback);
	}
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

/* Adds an entry for an IPv6 address of the router's. */
static void add_address(struct walk *w, struct srdb_spec spec, struct addr addr)
{
	spec.nai = nai_of_node(&addr);
	spec.router = w->id;
	if (addr.family == AF_INET6 && !addr_equal(&addr, &w->id))
		frr_add(w->out, &spec);
}

/* A SID that no NAI names is listed under its own address, so that it can be compressed. */
static void add_spare_sid(struct walk *w, const struct json_object *sid)
{
	struct srdb_spec spec = { 0 };

	if (frr_read_srv6_sid(sid, &spec))
		add_address(w, spec, addr_make(AF_INET6, &spec.srv6.addr));
}

/* A NAI stands for the SID of the shortest path, and not for that of a flexible algorithm. */
static bool is_shortest_path(const struct json_object *object)
{
	const char *algorithm = json_object_get_string(frr_field(object, "algorithm")) ?: "0";

	return !strcmp(algorithm, "0") || !strcmp(algorithm, "SPF");
}

static void read_locator(struct walk *w, const struct json_object *locator)
{
	const struct json_object *sid;

	if (flag(locator, "flagD"))
		return;
	for_each_element(sid, frr_field(locator, "subtlvs"), "srv6EndSid")
		if (w->router.srv6.kind || !is_shortest_path(locator) ||
		    !frr_read_srv6_sid(sid, &w->router))
			add_spare_sid(w, sid);
}

/* The first End.X SID goes into @spec, if there is one. */
static void read_end_x_sids(struct walk *w, const struct json_object *link, struct srdb_spec *spec)
{
	const struct json_object *sid;

	for_each_element(sid, link, "srv6EndXSID")
		if (!spec || spec->srv6.kind || !is_shortest_path(sid) ||
		    !frr_read_srv6_sid(sid, spec))
			add_spare_sid(w, sid);
	for_each_element(sid, link, "srv6LanEndxSID")
		add_spare_sid(w, sid);
}

static void read_link(struct walk *w, const struct json_object *link)
{
	for (size_t i = 0; i < ARRAY_SIZE(link_keys); i++) {
		const struct addr local = frr_address(link, link_keys[i].local);
		const struct addr remote = frr_address(link, link_keys[i].remote);
		struct srdb_spec spec = { .router = w->id };

		if (link_keys[i].ipv6)
			read_end_x_sids(w, link, remote.family && local.family ? &spec : NULL);
		if (!remote.family)
			continue;
		spec.neighbor = frr_address(w->owners, addr_str(&remote));
		spec.mpls = adjacency_sid(link, link_keys[i].ipv6);
		frr_add_adjacency(w->out, spec, local, remote);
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

static void read_loopback(struct walk *w, const struct json_object *reach)
{
	const struct addr loopback = loopback_of(reach);
	const struct addr owner = frr_address(w->loopbacks, addr_str(&loopback));

	if (loopback.family && addr_equal(&owner, &w->id))
		add_address(w, (struct srdb_spec){ 0 }, loopback);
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
	for_each_element(item, lsp, "srv6Locator")
		read_locator(w, item);
	for_each_element(item, lsp, "extReach")
		read_link(w, item);
	add_address(w, (struct srdb_spec){ 0 }, frr_address(lsp, "ipv6TeRouterId"));
	for_each_element(item, lsp, "ipv6Reach")
		read_loopback(w, item);
}

void frr_read_isis(const struct json_object *areas, struct frr_entries *out)
{
	struct walk w = { .owners = json_object_new_object(),
			  .loopbacks = json_object_new_object() };

	if (w.owners && w.loopbacks) {
		walk_areas(&w, areas, note_owners);
		w.out = out;
		w.first = out->count;
		walk_areas(&w, areas, read_lsp);
	} else {
		out->failed = true;
	}
	json_object_put(w.owners);
	json_object_put(w.loopbacks);
}

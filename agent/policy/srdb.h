/* SPDX-License-Identifier: GPL-2.0 */
/* The SR database: the nodes and adjacencies of the domain, and their SIDs. */
#ifndef POLICY_SRDB_H
#define POLICY_SRDB_H

#include "policy/model.h"

/* What the hop before a node does with the node's label (RFC 8660 section 2.10.1). */
enum penultimate {
	PENULTIMATE_POP,
	PENULTIMATE_KEEP,
	PENULTIMATE_EXPLICIT_NULL,
};

enum tunnel_kind {
	TUNNEL_NONE,
	TUNNEL_UDP,
};

struct srdb_spec {
	struct nai nai; /* a node's address, or an adjacency */
	struct addr router; /* the node that owns it, unless that is the entry itself */
	struct addr neighbor; /* the node at an adjacency's far end; optional */
	struct label_range srgb;
	struct label_range srlb;
	struct sid mpls; /* an index, or an adjacency's label */
	struct sid srv6;
	uint32_t behavior; /* of @srv6; 0 if unknown */
	struct sid_structure structure; /* of @srv6 */
	struct sid decap; /* a node's SID that ends a chain */
	enum penultimate penultimate;
	enum tunnel_kind tunnel; /* only a node with an index has one */
};

/* The way across plain IP to a node's prefix SID (RFC 8663). */
struct tunnel {
	const struct srdb_entry *to;
	char *reason; /* why it is down */
	char *warning;
	uint32_t
		mtu; /* for the labels and what they carry; 0 if it is down or leads to this node */
	void *backend_data;
	struct tunnel *prev, *next;
};

struct srdb_entry {
	struct srdb_spec spec;
	struct addr local; /* the NAI's near address */
	unsigned int source; /* 0 for the operator, or the importer's own number */
	bool stale;
	struct tunnel *tunnel;
	UT_hash_handle hh, hh_index, hh_sid, hh_decap, hh_interface;
};

/* A service function at one forwarder, for one data plane. */
struct srdb_function_spec {
	uint32_t id;
	struct addr forwarder;
	struct sid sid;
};

struct srdb_function {
	struct srdb_function_spec spec;
	struct srdb_function *prev, *next;
};

struct srdb_entry *srdb_find(const struct srdb *db, const struct nai *nai);
const struct srdb_entry *srdb_find_index(const struct srdb *db, uint32_t index);
const struct srdb_entry *srdb_find_sid(const struct srdb *db, const struct sid *srv6);
const struct srdb_entry *srdb_find_decap(const struct srdb *db, const struct sid *decap);
/* Returns the node that has @addr as its own address or as that of one of its links. */
const struct srdb_entry *srdb_find_router(const struct srdb *db, const struct addr *addr);
/* Returns the node at which the segment of @entry ends. */
const struct srdb_entry *srdb_far_end(const struct srdb *db, const struct srdb_entry *entry);

/* Returns the label by which packets enter @tunnel at this node, or 0 if no SRGB gives one. */
uint32_t srdb_tunnel_label(const struct model *m, const struct tunnel *tunnel);
const struct srdb_entry *srdb_find_tunnel(const struct model *m, uint32_t label);

/* Adds the entry, or replaces the one with the same NAI. */
bool srdb_set(struct model *m, const struct srdb_spec *spec, unsigned int source, struct err *err);
void srdb_delete(struct model *m, struct srdb_entry *entry);
/* Replaces the entries that came from @source by @specs. The operator's entries win. */
void srdb_import(struct model *m, unsigned int source, const struct srdb_spec *specs, size_t count);

/* Finds function @id by any address of its forwarder. A NULL @forwarder matches any. */
struct srdb_function *srdb_locate(const struct srdb *db, uint32_t id, const struct addr *forwarder,
				  enum plane plane);
bool srdb_set_function(struct model *m, const struct srdb_function_spec *spec, struct err *err);
void srdb_delete_function(struct model *m, struct srdb_function *function);

/* These find the label of @index in the SRGB or the SRLB of @whose. @range may be NULL. */
bool srdb_srgb_label(const struct label_range *range, const char *whose, uint32_t index,
		     uint32_t *label, struct err *err);
bool srdb_srlb_label(const struct label_range *range, const char *whose, uint32_t index,
		     uint32_t *label, struct err *err);

#endif

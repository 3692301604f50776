/* SPDX-License-Identifier: GPL-2.0 */
/* Candidate paths: creating, changing and deleting them, each wholly or not at all. */
#ifndef POLICY_PATH_H
#define POLICY_PATH_H

#include "policy/policy.h"

#define MAX_POLICY_PATHS 256
#define AWAITING_PCE "waiting for a PCE to compute the path"

enum path_state {
	PATH_DOWN,
	PATH_DROPPING, /* down, and the reason that its policy drops traffic */
	PATH_UP,
	PATH_STANDBY, /* selected by its policy, but the backup of an ingress that is alive */
	PATH_ACTIVE,
};

struct backup;
struct probe;
struct resolved;

/* How one segment list is doing. */
struct list_state {
	bool valid;
	bool needs_service; /* its last segment does not decapsulate */
	bool heard; /* a probe has been answered; until then, silence is not a failure */
	bool silent; /* its probes have stopped coming back */
	uint8_t nsids;
	uint32_t learnt_mtu; /* of its outer packets, from an error further along the path; or 0 */
	unsigned int fault; /* the kind of the error that made it invalid */
	char *reason;
	struct sid *sids; /* the SIDs that the segments resolve to; NULL if they are as given */
	void *backend_data;
	struct probe *probe;
};

struct path {
	struct path_spec *spec; /* in force */
	struct path_spec *configured; /* the operator's, perhaps @spec; NULL for a PCE's path */
	struct list_state *lists; /* one for each of @spec's */
	struct policy *policy;
	struct local_sid *binding;
	struct backup *backup;
	struct local_sid *psid; /* the Path Segment of a path that ends here */
	struct pair *pair;
	enum path_state state;
	uint32_t edits; /* counts the operator's */
	bool changed; /* it has a change that the listeners have not heard of */
	const char *awaiting; /* why it has no segments yet; a constant */
	void *pcc_data;
	struct path *prev, *next;
	UT_hash_handle hh;
};

/* Whether the configuration has @path. A PCE's path and an on-demand path are not in it. */
static inline bool path_is_operators(const struct path *path)
{
	return path->configured && !path->configured->on_demand;
}

#define for_each_list(path, i) for (uint32_t i = 0; i < (path)->spec->nlists; i++)

/* An operator may name what is still missing; a PCE gets an error (RFC 8664 section 5.2.2.1). */
enum editor {
	BY_OPERATOR,
	BY_PCE,
	BY_RESTART, /* a PCE's work, which was accepted once */
};

struct path *path_find(const struct model *m, const char *name);
struct path *path_create(struct model *m, const struct path_spec *spec, enum editor by,
			 struct err *err);
/* Changes @path to @spec, which must name the same policy. */
bool path_update(struct model *m, struct path *path, const struct path_spec *spec, enum editor by,
		 struct err *err);
/* Creates a path under the name of @old, in another policy, and deletes @old if that succeeds. */
struct path *path_supersede(struct model *m, struct path *old, const struct path_spec *spec,
			    enum editor by, struct err *err);
/* Returns @path to what the operator configured. */
void path_revert(struct model *m, struct path *path);
void path_await(struct model *m, struct path *path, const char *why);
void path_delete(struct model *m, struct path *path);

/* Returns why @path is invalid, or NULL. */
const char *path_reason(const struct path *path);
/* Returns the functions that the operator asked for, and that a list of the chain leaves out. */
struct functions path_left_out(const struct path *path);
/* Returns the index of the first valid list, or 0 if none is valid. */
uint32_t path_main_list(const struct path *path);
/* Returns list @i as it is imposed. Its segments may be in @buf, which holds MAX_LIST_SEGMENTS. */
struct seglist path_actual_list(const struct path *path, uint32_t i, struct segment *buf);

enum probe_mode path_probe_mode(const struct model *m, const struct path *path);
void list_set_silent(struct model *m, struct path *path, uint32_t i, bool silent);

/* The backend reports that list @i resolves to @to or, if that is NULL, is invalid for @why. */
void list_set_state(struct path *path, uint32_t i, const struct resolved *to,
		    const struct err *why);
/* Returns false, with the reason, if liveness probing has taken list @i out of use. */
bool list_is_live(const struct model *m, const struct path *path, uint32_t i, struct err *why);
/* Whether the error @why of @path makes the edit fail, and not merely the path invalid. */
bool trial_refuses(const struct trial *trial, const struct path *path, const struct err *why);
bool error_refuses(const struct err *why, bool strict);

#endif

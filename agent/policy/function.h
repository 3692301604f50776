/* SPDX-License-Identifier: GPL-2.0 */
/* The service functions that are attached to this node, their forwarder. */
#ifndef POLICY_FUNCTION_H
#define POLICY_FUNCTION_H

#include "policy/peer.h"
#include "policy/spec.h"

#define MAX_FUNCTIONS 255

enum proxy {
	PROXY_NONE, /* the function understands SR */
	PROXY_STATIC,
	PROXY_DYNAMIC,
};

struct function_spec {
	uint32_t id;
	struct sid sid;
	enum proxy proxy;
	struct neighbor out; /* without an address, the function is a bump in the wire to @in */
	char in[IF_NAMESIZE];
	struct policy_key policy; /* into which a static proxy puts what comes back; optional */
	bool bypass;
};

struct function {
	struct function_spec spec;
	struct local_sid *sid;
	struct policy *policy;
	char *reason; /* why it is down */
	bool bypassed;
	void *backend_data;
	struct function *prev, *next; /* among its policy's */
	UT_hash_handle hh;
};

struct function *function_find(const struct model *m, uint32_t id);
/* The one whose packets come back by the device @name. */
const struct function *function_at(const struct model *m, const char *name);
/* Adds the function, or changes the one with the same ID. */
bool function_set(struct model *m, const struct function_spec *spec, struct err *err);
void function_delete(struct model *m, struct function *f);

/* A BFD session with @addr has come, gone or changed its state. */
void functions_follow(struct model *m, const struct addr *addr);
/* For the backend: it is up or, with @reason, down. Tells the listeners. */
void function_set_state(struct model *m, struct function *f, const char *reason, bool bypassed);

#endif

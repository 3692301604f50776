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
	struct function *prev, *next; /* in its policy's list of proxies */
	UT_hash_handle hh;
};

struct function *function_find(const struct model *m, uint32_t id);
/* Returns the function whose packets come back by the device @name, or NULL. */
const struct function *function_at(const struct model *m, const char *name);
/* Adds the function, or changes the one with the same ID. */
bool function_set(struct model *m, const struct function_spec *spec, struct err *err);
void function_delete(struct model *m, struct function *f);

/* Reconciles the functions at @addr, whose BFD session has come, gone or changed its state. */
void functions_follow(struct model *m, const struct addr *addr);
/* The backend reports that @f is up or, with a @reason, down. This tells the listeners. */
void function_set_state(struct model *m, struct function *f, const char *reason, bool bypassed);

#endif

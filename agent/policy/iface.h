/* SPDX-License-Identifier: GPL-2.0 */
/* The interfaces on which received packets are inspected. */
#ifndef POLICY_IFACE_H
#define POLICY_IFACE_H

#include <net/if.h>

#include "policy/model.h"

enum iface_role {
	ROLE_CORE,
	ROLE_EDGE, /* faces outside the SR domain (RFC 8754 section 5.1) */
};

enum iface_mode {
	MODE_TC,
	MODE_XDP,
};

struct iface {
	char name[IF_NAMESIZE];
	enum iface_role role;
	enum iface_mode mode;
	char *reason; /* why it is not hooked */
	char *warning; /* all that hinders it, though it is hooked */
	char *xdp_problem; /* why XDP does not fully work on it */
	bool xdp_receives, xdp_sends;
	uint32_t xdp_mtu; /* the largest at which the driver has accepted the program */
	void *backend_data;
	UT_hash_handle hh;
};

struct iface *iface_find(const struct model *m, const char *name);
/* Adds the interface, or changes its role and mode. */
bool iface_set(struct model *m, const char *name, enum iface_role role, enum iface_mode mode,
	       struct err *err);
void iface_delete(struct model *m, struct iface *iface);

#endif

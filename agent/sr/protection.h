/* SPDX-License-Identifier: GPL-2.0 */
/* What makes a path a backup for another ingress (draft-chen-pce-sr-ingress-protection-01). */
#ifndef SR_PROTECTION_H
#define SR_PROTECTION_H

#include "sr/match.h"
#include "sr/segment.h"

#define MAX_FECS 8192 /* as many as a PCEP message can hold */
#define MAX_IMPORT_IFACES 16

struct fec {
	struct prefix prefix;
	bool has_network;
	uint16_t network; /* the virtual network ID */
};

/* The protected traffic goes to any of the FECs, and arrives on any of the interfaces. */
struct protection {
	bool always_active; /* if false, the path is active only while @primary has failed */
	bool service_is_id; /* @service came as an ID of 4 octets, which may not fit a label */
	struct addr primary;
	struct sid service;
	uint32_t nfecs;
	uint32_t nifaces;
	const struct fec *fecs;
	const struct iface_ref *ifaces;
};

/* A struct protection, with the storage that its pointers refer to. */
struct protection_buf {
	struct protection protection;
	struct fec fecs[MAX_FECS];
	struct iface_ref ifaces[MAX_IMPORT_IFACES];
};

static inline bool protection_has_traffic(const struct protection *p)
{
	return p && (p->nfecs || p->nifaces);
}

struct protection *protection_begin(struct protection_buf *buf);
/* Returns a digest of the FECs and interfaces of @p, which is never 0. */
uint32_t protection_traffic_digest(const struct protection *p);

#define FEC_STRLEN (ADDR_STRLEN + 8)

/* Parses PREFIX[%NETWORK]. */
bool fec_parse(const char *text, struct fec *fec);
const char *fec_format(const struct fec *fec, char *buf);
#define fec_str(fec) fec_format(fec, SCRATCH(FEC_STRLEN))

/* Prints @p as a nested row, or nothing if it is NULL. */
void out_protection(struct out *o, const struct protection *p);

#endif

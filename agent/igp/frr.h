/* SPDX-License-Identifier: GPL-2.0 */
/* Converts the JSON of FRR's link-state databases into entries for the SR database. */
#ifndef IGP_FRR_H
#define IGP_FRR_H

#include "policy/srdb.h"

enum igp {
	IGP_ISIS,
	IGP_OSPF,
	IGP_MAX,
};

struct frr_entries {
	struct srdb_spec *specs; /* the caller frees this, even after a failure */
	size_t count;
	size_t capacity;
	bool failed;
};

/* Returns the command that gets the database of a daemon whose "show version" says @version. */
const char *frr_database_command(enum igp igp, const char *version);
/* Adds the entries in @text, which is the answer to that command, to @out. */
bool frr_parse(enum igp igp, const char *text, struct frr_entries *out, struct err *err);

#endif

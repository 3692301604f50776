/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds of record in the saved state. These numbers are in the file, and never change. */
#ifndef POLICY_RECORD_H
#define POLICY_RECORD_H

#include "lib/store.h"

enum record_kind {
	RECORD_COMMAND = 1, /* a line of the running configuration */
	RECORD_FILE = 2, /* the configuration file, as it was last applied */
	RECORD_RESERVATION = 3, /* a SID that was allocated to a line of that file */
	RECORD_CURSORS = 4, /* where the allocation of SIDs goes on */
	RECORD_IMPORT = 5, /* the entries of the SR database that came from the IGP */
	RECORD_LSP = 6,
	RECORD_ID = 7, /* a number that an object has in the kernel */
	RECORD_LINK_SYSCTLS = 8, /* the settings of a link before we changed them */
	RECORD_STANDING =
		9, /* an LSP's time-outs that are running, and whether it awaits a request */
	RECORD_IMPORT_STRUCTURES =
		10, /* the SID structures of RECORD_IMPORT's entries, in its order */
	RECORD_RIDE = 11, /* a policy, a service and a table that BGP routes are steered by */
	RECORD_DEMAND = 12, /* the colour and the endpoint of an on-demand path */
};

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* Why a path can be refused. The PCC turns each of these into its own PCErr. */
#ifndef SR_ERROR_H
#define SR_ERROR_H

#include "lib/err.h"

enum sr_error {
	ERR_NAME_TAKEN = ERR_FIRST_OWN,
	ERR_PATH_ID_TAKEN,
	ERR_NO_ROUTE,
	ERR_TOO_DEEP,
	ERR_BAD_LABEL,
	ERR_BAD_PSID,
	ERR_PSID_RULES, /* like ERR_BAD_PSID, and no better for an operator to wait for */
	ERR_NO_PSID,
	ERR_PAIR_DIRECTION,
	ERR_PAIR_CO_ROUTED,
	ERR_PAIR_ENDS,
	ERR_BAD_BSID,
	ERR_BSID_TAKEN,
	ERR_NO_BSID_LEFT,
	ERR_UNKNOWN_SID,
	ERR_UNKNOWN_NAI,
	ERR_NO_SRGB,
	ERR_SRGB_SIZE,
	ERR_NO_SRLB,
	ERR_SRLB_SIZE,
	ERR_UNVERIFIED,
};

#endif

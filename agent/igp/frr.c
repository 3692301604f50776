// SPDX-License-Identifier: GPL-2.0
#include "igp/frr.h"

bool frr_parse(enum igp igp, const char *text, struct frr_entries *out, struct err *err)
{
	return invalid(err, "x");
}

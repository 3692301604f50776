/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon uses of "metrics". */
#ifndef COMMANDS_METRICS_METRICS_H
#define COMMANDS_METRICS_METRICS_H

#include "lib/addr.h"

struct metrics_settings {
	struct addr address;
	uint16_t port;
	bool listen;
	bool per_path;
};

struct metrics_settings metrics_defaults(void);

#endif

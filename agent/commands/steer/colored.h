/* SPDX-License-Identifier: GPL-2.0 */
/* The coloured BGP routes, as "steer show" and "route get" tell of them. */
#ifndef COMMANDS_STEER_COLORED_H
#define COMMANDS_STEER_COLORED_H

#include "cli/server.h"
#include "policy/colored.h"

/* Names one route in one table. */
struct colored_row {
	struct prefix prefix;
	uint64_t rd;
	uint32_t table; /* 0 for a VPN route that goes to none */
	uint16_t feed;
	uint16_t family;
};

/* Calls @visit for the rows that @req selects, until it returns false. */
bool colored_rows(const struct ctl_request *req,
		  bool (*visit)(const struct ctl_request *req, const struct colored_row *row));
/* Prints nothing if the route has gone. */
void print_colored_row(struct out *o, struct model *m, const struct colored_row *row);
/*
 * Says in @why what keeps the longest coloured prefix that covers @addr in @table from taking
 * its traffic. Returns the length of that prefix, or -1 if there is none.
 */
int explain_colored(struct model *m, const struct addr *addr, uint32_t table, struct err *why);

#endif

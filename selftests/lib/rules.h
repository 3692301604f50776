/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A plain model of who controls a path, after RFC 8231 section 5.7, RFC 8281 sections 5.3
 * and 6, and the choices that docs/pce.md makes where those leave one. It shares nothing with
 * the agent. PCEs and paths are numbers, and a lower number is a better PCE.
 */
#ifndef SELFTESTS_RULES_H
#define SELFTESTS_RULES_H

#include <stdbool.h>
#include <stdint.h>

#define PCES 3
#define PATHS 5
#define CONFIGURED_PATHS 2 /* the first so many; PCEs initiate the others */
#define CONFIGURED_VIA 1
#define NOBODY (-1)

#define REDELEGATION_S 3
#define STATE_TIMEOUT_S 7
#define PROMPT_S 4

enum request {
	REQUEST_INITIATE,
	REQUEST_UPDATE,
	REQUEST_EMPTY_UPDATE,
	REQUEST_RETURN,
	REQUEST_ADOPT,
	REQUEST_REMOVE,
};

struct path_rules {
	bool exists;
	bool to_delegate; /* for a configured path */
	unsigned int via; /* stands for its segments; 0 for none */
	int holder;
	uint64_t answer_by_ms; /* until then the holder may reject or acknowledge it */
	int loser; /* the PCE that had it last, and when */
	uint64_t lost_ms;
	bool returned_by[PCES];
};

struct pce_rules {
	bool up;
	bool updates; /* its U flag */
	uint64_t up_ms;
	unsigned int crashes;
};

struct rules {
	uint64_t now_ms;
	struct pce_rules pces[PCES];
	struct path_rules paths[PATHS];
};

void rules_init(struct rules *r, uint64_t now_ms);
void rules_session_up(struct rules *r, int pce, bool updates);
void rules_session_down(struct rules *r, int pce);
/* Call it once every session is down. */
void rules_restart(struct rules *r);
void rules_configure(struct rules *r, int path, bool to_delegate);
/* False if the request must be refused. */
bool rules_request(struct rules *r, int pce, int path, enum request kind, unsigned int via);
/* Does what the PCC does unasked: time-outs and offers. */
void rules_decide(struct rules *r);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* The events that go to the log, and to every "srpcc monitor". */
#ifndef COMMANDS_MONITOR_MONITOR_H
#define COMMANDS_MONITOR_MONITOR_H

#include "pcc/pce.h"

enum topic {
	TOPIC_PCE,
	TOPIC_POLICY,
	TOPIC_PATH,
	TOPIC_PCEP,
	TOPIC_BFD,
	TOPIC_FAILOVER,
	TOPIC_FUNCTION,
};

/* The model's listener, and the two functions of the PCC's observer. */
void monitor_model(struct listener *listener, const struct model_event *event);
void monitor_pce(void *agent, const struct pce *pce);
void monitor_message(void *agent, const struct pce *pce, bool sent, struct rd message);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* The traffic that a policy, a segment list or a SID has carried. */
#ifndef SR_COUNTER_H
#define SR_COUNTER_H

#include <stdint.h>

struct counter {
	uint64_t packets;
	uint64_t bytes;
};

#endif

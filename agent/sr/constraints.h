/* SPDX-License-Identifier: GPL-2.0 */
/* What a computed path must satisfy (RFC 5440 sections 7.7, 7.8 and 7.11). */
#ifndef SR_CONSTRAINTS_H
#define SR_CONSTRAINTS_H

#include "lib/util.h"

#define MAX_METRICS 8

enum metric_type {
	METRIC_IGP = 1,
	METRIC_TE = 2,
	METRIC_HOPS = 3,
	METRIC_SID_DEPTH = 11,
	METRIC_DELAY = 12,
};

struct metric {
	uint8_t type; /* enum metric_type, or any other from the registry */
	bool bound; /* @value is an upper bound; if false, the metric is to be optimised */
	bool computed;
	float value;
};

struct constraints {
	bool has_bandwidth;
	bool has_affinities;
	uint8_t nmetrics;
	float bandwidth; /* octets a second */
	uint32_t exclude_any;
	uint32_t include_any;
	uint32_t include_all;
	struct metric metrics[MAX_METRICS];
};

#endif

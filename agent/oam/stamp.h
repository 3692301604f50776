/* SPDX-License-Identifier: GPL-2.0 */
/*
 * STAMP: a sender that probes segment lists, and the reflector that answers.
 *
 * The agent writes the packets, and eBPF puts in their timestamps and counts as
 * they leave. At the egress eBPF knows a probe from traffic, and hands it over
 * with its time and its Path Segment's count. So the figures do not depend on
 * how soon the agent gets to it.
 */
#ifndef OAM_STAMP_H
#define OAM_STAMP_H

#include "dataplane/probe.h"
#include "lib/idpool.h"
#include "oam/measurement.h"

struct ring_buffer;

/* The session of one segment list, for as long as that stays the same. */
struct probe {
	struct stamp *stamp;
	struct path *path;
	uint32_t ssid;
	uint32_t interval_us;
	struct event *timer;
	uint32_t next_sequence;
	uint32_t unanswered; /* the latest probes in a row */
	uint32_t answered; /* likewise */
	char *fault; /* why the last probe was not sent */
	struct measurement measurement;
	UT_hash_handle hh;
};

struct stamp_counters {
	uint64_t reflected;
	uint64_t malformed; /* requests that were too short */
	uint64_t stray; /* replies for no session, or too late */
};

struct stamp {
	struct model *model;
	struct dataplane *dp;
	struct event_base *base;
	struct listener listener;
	struct stamp_config config; /* that the sessions follow */
	struct ring_buffer *ring;
	struct event *on_ring;
	unsigned int news_left;
	int socket; /* for replies that come back by routing; -1 until the first session */
	uint16_t port;
	struct event *on_socket;
	struct probe *probes; /* by SSID */
	struct idpool ssids;
	struct stamp_counters counters;
};

struct stamp *stamp_new(struct model *m, struct dataplane *dp, struct event_base *base,
			struct err *err);
void stamp_free(struct stamp *stamp);
/* Why its figures may be missing or old, or NULL. */
const char *stamp_probe_warning(const struct probe *probe);

/* For stamp_sender.c and stamp_reflector.c. */
struct datagram;

bool stamp_open_socket(struct stamp *stamp, struct err *err);
/* Reads whatever has arrived. */
void stamp_catch_up(struct stamp *stamp);
/* From CLOCK_MONOTONIC to stamp_time(). */
uint64_t stamp_clock_offset(void);
/* Stands for the far end of a path whose egress takes probes by their Path Segment. */
struct addr stamp_loopback(uint32_t family);
/* @counter_at is within the payload. */
bool stamp_send(struct stamp *stamp, const struct probe_route *route, const struct datagram *d,
		size_t counter_at, struct err *err);

void stamp_sender_follow(struct stamp *stamp, struct path *path);
void stamp_sender_end(struct list_state *list);
void stamp_sender_receive(struct stamp *stamp, struct rd payload, uint64_t arrived);
void stamp_reflector_receive(struct stamp *stamp, const struct srpcc_probe_news *record,
			     struct datagram *d);

#endif

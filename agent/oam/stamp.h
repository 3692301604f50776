/* SPDX-License-Identifier: GPL-2.0 */
/*
 * STAMP (RFC 8762): a sender that probes segment lists, and the reflector that answers.
 *
 * The agent writes the packets, and eBPF puts in their timestamps and counts as they leave.
 * At the egress, eBPF tells a probe from traffic, and hands it over with its time and its
 * Path Segment's count. So the figures do not depend on how soon either agent gets to it.
 *
 * The agent owns one struct stamp, on the main thread. stamp.c moves packets in and out, and
 * follows the model. stamp_sender.c gives each probed list a struct probe, and adds each reply
 * to its struct measurement. stamp_reflector.c answers, and stamp_packet.c is the codec.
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
	uint32_t unanswered; /* the probes sent since the latest one that was answered */
	uint32_t answered; /* the latest run of probes that were all answered */
	uint32_t since_reply; /* the intervals since any reply came */
	bool given_up; /* replies have stopped or never begun, and the log has said so */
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
	struct stamp_config config; /* the settings that the sessions follow */
	struct ring_buffer *ring;
	struct event *on_ring;
	unsigned int records_left; /* of the ring, in this turn */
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
/* Whether replies are overdue, so that nothing is known of the loss and delay of @probe. */
bool stamp_probe_is_unanswered(const struct probe *probe);
/* Returns why the figures of @probe may be missing, or NULL. */
const char *stamp_probe_warning(const struct probe *probe);

/* The rest is for the files of STAMP alone. */
struct datagram;

bool stamp_open_socket(struct stamp *stamp, struct err *err);
/* Reads whatever has arrived. */
void stamp_catch_up(struct stamp *stamp);
/* Returns what to add to a time of CLOCK_MONOTONIC to get a stamp_time(). */
uint64_t stamp_clock_offset(void);
/* This address stands for the far end of a path whose egress takes probes by their Path Segment. */
struct addr stamp_loopback(uint32_t family);
/* eBPF writes the list's count at the offset @counter_at of the payload, unless that is 0. */
bool stamp_send(struct stamp *stamp, const struct probe_route *route, const struct datagram *d,
		size_t counter_at, struct err *err);

void stamp_sender_follow(struct stamp *stamp, struct path *path);
void stamp_sender_end(struct list_state *list);
void stamp_sender_receive(struct stamp *stamp, struct rd payload, uint64_t arrived);
void stamp_reflector_receive(struct stamp *stamp, const struct srpcc_probe_news *record,
			     struct datagram *d);

#endif

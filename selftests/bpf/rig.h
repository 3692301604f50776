/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The real agent in a network namespace of its own, with its eBPF programs run
 * by BPF_PROG_TEST_RUN. The device "core" leads to fc00::/16.
 */
#ifndef SELFTESTS_RIG_H
#define SELFTESTS_RIG_H

#include <linux/pkt_cls.h>

#include "commands/agent.h"
#include "dataplane/sync/forward.h"
#include "dataplane/sync/sync.h"
#include "lib/hex.h"

#define MAX_FRAME 4096

#define PASS TC_ACT_UNSPEC
#define DROP TC_ACT_SHOT
#define SENT TC_ACT_REDIRECT
#define TAKEN TC_ACT_STOLEN /* dropped by the program, once it had what it wanted of it */

extern struct agent agent;
/* The packet after the last run, from its IP header on, and its mark. */
extern const char *result;
extern uint32_t result_mark;
/* For the next run only. */
extern uint32_t gso_size;

bool rig_start(void);
void rig_stop(void);
bool rig_ip(const char *commands);
bool configure(const char *fmt, ...) PRINTF(1, 2);

/* Each returns the program's verdict. */
int steer(const char *packet);
int steer_service(const char *prefix, const char *packet);
int receive(const char *packet);
int receive_at_edge(const char *packet);
int receive_bfd(const char *packet);
/* @out holds MAX_FRAME, and gets the frame as it is afterwards. */
int run_frame(enum program program, const uint8_t *in, size_t len, uint8_t *out, size_t *size);

uint64_t events(enum srpcc_event event);
struct counter psid_counter(const char *psid);

/* RFC 1071 */
const char *checksum(const char *text);
/* RFC 8200 section 3: @head is the first word. */
const char *ipv6(const char *head, int next, int hop_limit, const char *src, const char *dst,
		 const char *payload);
const char *ipv4(int tos, int flags, int ttl, int proto, const char *src, const char *dst,
		 const char *payload);
/* RFC 8754 section 2: @list is as on the wire, last segment first. */
const char *srh(int next, int left, int flags, const char *list);
const char *udp(int port, size_t payload);
/* RFC 4443 section 2.1, RFC 792; each with its IP header, and @offender quoted as far as allowed. */
const char *icmp6_error(int type, int code, uint32_t info, const char *src, const char *dst,
			const char *offender);
const char *icmp4_error(int type, int code, uint32_t info, const char *dst, const char *offender);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An agent with no kernel behind it, and PCEs that are bare loopback sockets.
 * Waiting for a message runs the agent's event loop.
 */
#ifndef SELFTESTS_PEER_H
#define SELFTESTS_PEER_H

#include <event2/buffer.h>

#include "commands/agent.h"
#include "lib/messages.h"
#include "lib/patience.h"
#include "policy/path.h"

struct fake_pce {
	int listener;
	int fd;
	bool skips_keepalives;
};

extern struct agent agent;
extern struct err command_error;

void agent_start(void);
/* False if memory leaked. */
bool agent_stop(void);
/* Runs one srpcc command, whose words are separated by blanks. */
bool command(const char *fmt, ...) PRINTF(1, 2);
void agent_turn(void);

#define eventually(condition)                                                       \
	({                                                                          \
		for (unsigned int _n = 1000 * patience(); _n && !(condition); _n--) \
			agent_turn();                                               \
		(bool)(condition);                                                  \
	})

/* Configures a PCE with @options, and returns the agent's Open. */
const char *peer_connect(struct fake_pce *peer, const char *name, const char *options);
const char *peer_accept(struct fake_pce *peer);
/* Sends @open and a Keepalive, and reads up to the end of synchronisation. -1, or its reports. */
int peer_handshake(struct fake_pce *peer, const char *open);
bool peer_up(struct fake_pce *peer, const char *name, const char *options, const char *open);
void peer_send(struct fake_pce *peer, const char *text);
/* The next message; "" at the end of the connection, "timeout" if none comes. */
const char *peer_receive(struct fake_pce *peer);
bool peer_expect(struct fake_pce *peer, const char *pattern);
/* Sends @request, and expects @pattern. */
bool peer_ask(struct fake_pce *peer, const char *request, const char *pattern);
/* The next message as one item; all zero if it is not of @type. */
const struct pcep_item *peer_item(struct fake_pce *peer, enum pcep_type type);
const struct pcep_item *peer_report(struct fake_pce *peer, const char *request);
/* Whether the agent has sent nothing before its answer to a message that we send now. */
bool peer_is_quiet(struct fake_pce *peer);
void peer_hang_up(struct fake_pce *peer);

#endif

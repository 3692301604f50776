/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeping the SR database in step with a running FRR, by asking its IS-IS or
 * OSPF daemon over the socket that vtysh uses. What was learnt stays while the
 * daemon is away, as its routes may.
 */
#ifndef IGP_IMPORT_H
#define IGP_IMPORT_H

#include <sys/un.h>

#include <event2/event.h>

#include "igp/frr.h"

#define IMPORT_DEFAULT_INTERVAL 5

struct import {
	struct model *model;
	enum igp igp;
	struct sockaddr_un socket;
	uint32_t interval; /* seconds */
	char *reason; /* why the last attempt failed */
	size_t entries;
	struct event *timer;
	struct bufferevent *query;
	bool enabled; /* the daemon has taken the command that must come first */
};

const char *import_default_socket(enum igp igp);
/* Starts the import at @*slot, or changes it. */
bool import_set(struct import **slot, struct model *m, struct event_base *base, enum igp igp,
		const char *socket, uint32_t interval, struct err *err);
/* Its entries leave the database. */
void import_free(struct import *import);

#endif

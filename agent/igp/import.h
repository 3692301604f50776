/* SPDX-License-Identifier: GPL-2.0 */
/*
 * IGP import: keeps the SR database in step with a running FRR.
 *
 * A struct import polls one FRR daemon, isisd or ospfd, over the socket that vtysh uses. The
 * caller of import_set() owns it, and it runs on the main thread.
 *
 * At each interval import.c connects, learns the daemon's version, and asks for its database as
 * JSON. frr.c has a reader convert the answer into an array of struct srdb_spec, and
 * srdb_import() replaces this IGP's earlier entries with it. If a poll fails, the entries stay,
 * because the daemon's routes may stay too while it is away.
 */
#ifndef IGP_IMPORT_H
#define IGP_IMPORT_H

#include <sys/un.h>

#include <event2/event.h>

#include "igp/frr.h"

#define IMPORT_DEFAULT_INTERVAL 5

/* The commands of one poll. */
enum import_step {
	IMPORT_ENABLE,
	IMPORT_VERSION,
	IMPORT_DATABASE,
};

struct import {
	struct model *model;
	enum igp igp;
	struct sockaddr_un socket;
	uint32_t interval; /* seconds */
	char *reason; /* why the last attempt failed */
	size_t entries;
	struct event *timer;
	struct bufferevent *query;
	enum import_step step; /* whose answer is awaited */
};

const char *import_default_socket(enum igp igp);
/* Changes the import in @*slot, or creates one there if it is NULL. */
bool import_set(struct import **slot, struct model *m, struct event_base *base, enum igp igp,
		const char *socket, uint32_t interval, struct err *err);
/* Frees @import, and removes its entries from the SR database. */
void import_free(struct import *import);

#endif

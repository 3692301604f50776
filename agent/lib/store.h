/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The saved state: records by kind and key, in a file that outlives the process but not the boot.
 *
 * The file is a snapshot, renamed into place, and then one frame for each
 * commit. A frame has a checksum and counts whole or not at all. Commits run
 * ahead of all other events, so no answer leaves before what it confirms is
 * written. docs/restart.md has the layout.
 */
#ifndef LIB_STORE_H
#define LIB_STORE_H

#include <event2/event.h>

#include "lib/cursor.h"
#include "lib/err.h"

#define STORE_VERSION 1

struct store;

struct record {
	uint8_t kind;
	struct rd key;
	struct rd value;
};

/* A module that has records in the store. */
struct saver {
	/* Calls store_put() for the records that have changed or, with @all, for every one. */
	void (*save)(struct saver *saver, struct store *store, bool all);
	struct saver *next;
};

/* Reads the file at @path. A damaged file is logged and set aside, and gives no records. */
struct store *store_open(const char *path, struct event_base *base, struct err *err);
/* Commits and frees @store. With @forget, it removes the file instead of committing. */
void store_close(struct store *store, bool forget);

/* These give the records that were read, oldest first, until store_begin() frees them. */
bool store_has_records(const struct store *store);
const struct record *store_next(const struct store *store, const struct record *after,
				uint8_t kind);
const struct record *store_find(const struct store *store, uint8_t kind, struct rd key);

#define for_each_record(store, kind, record)                     \
	for ((record) = store_next(store, NULL, kind); (record); \
	     (record) = store_next(store, record, kind))

void store_join(struct store *store, struct saver *saver);
/* Writes the first snapshot. Until then, store_put() and store_delete() are ignored. */
void store_begin(struct store *store);
/* Makes the next commit write a new snapshot. */
void store_renew(struct store *store);

/* Both accept a NULL @store. A record with an empty key replaces no other. */
void store_put(struct store *store, uint8_t kind, struct rd key, struct rd value);
void store_delete(struct store *store, uint8_t kind, struct rd key);
/* A saver calls this when it has run out of memory, so that the commit fails. */
void store_fail(struct store *store);
/* A saver calls this when it has changes, to schedule a commit. */
void store_wake(struct store *store);

/* Sets the token that ties the saved state to its objects in the kernel; 0 means none. */
void store_set_token(struct store *store, uint32_t token);
/* Returns the token of the file at @path, or 0. */
uint32_t store_peek_token(const char *path);

#endif

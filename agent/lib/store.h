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

/* Whatever has records. */
struct saver {
	/* Puts those that have changed or, with @all, every one. */
	void (*save)(struct saver *saver, struct store *store, bool all);
	struct saver *next;
};

/* Reads what is at @path. A damaged file is logged and set aside, and gives no records. */
struct store *store_open(const char *path, struct event_base *base, struct err *err);
/* Commits. With @forget, removes the file instead. */
void store_close(struct store *store, bool forget);

/* Until store_begin(): the records that were read, oldest first. */
bool store_has_records(const struct store *store);
const struct record *store_next(const struct store *store, const struct record *after,
				uint8_t kind);
const struct record *store_find(const struct store *store, uint8_t kind, struct rd key);

#define for_each_record(store, kind, record)                     \
	for ((record) = store_next(store, NULL, kind); (record); \
	     (record) = store_next(store, record, kind))

void store_join(struct store *store, struct saver *saver);
/* Writes a snapshot, now or with the next commit. Before the first, puts are ignored. */
void store_begin(struct store *store);
void store_renew(struct store *store);

/* Each takes a NULL @store. A record with an empty key replaces no other. */
void store_put(struct store *store, uint8_t kind, struct rd key, struct rd value);
void store_delete(struct store *store, uint8_t kind, struct rd key);
/* A saver has run out of memory. */
void store_fail(struct store *store);
/* A saver has changes. */
void store_wake(struct store *store);

/* A number that tells whether the state still has a kernel to go with it; 0 for none. */
void store_set_token(struct store *store, uint32_t token);
/* That of the file at @path. */
uint32_t store_peek_token(const char *path);

#endif

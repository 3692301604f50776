// SPDX-License-Identifier: GPL-2.0
#include "lib/store.h"

#include <event2/buffer.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/uio.h>
#include <unistd.h>
#include <utlist.h>

#include "lib/digest.h"
#include "lib/file.h"
#include "lib/hash.h"
#include "lib/log.h"
#include "lib/timer.h"

#define MAGIC "srpccsta"
#define HEADER_LEN 32
#define SNAPSHOT_FRAME (256 << 10)
#define DELETED UINT32_MAX
#define SLACK (4 << 20) /* how far the file may grow past twice its snapshot */
#define RETRY_MS 1000

struct header {
	uint32_t version;
	uint32_t token;
	uint32_t snapshot_len;
	uint32_t boot;
	uint32_t identity;
};

struct loaded {
	struct record record; /* must be first: store_next() casts it back */
	bool deleted;
	UT_hash_handle hh;
};

struct store {
	char *path;
	int fd;
	bool begun;
	bool renewing; /* a snapshot is due, which makes other records pointless */
	bool in_snapshot;
	int error; /* an errno, if writing has failed since the last snapshot began */
	bool failing;
	size_t len;
	struct header header;
	struct evbuffer *frame;
	struct event *commit;
	struct saver *savers;

	char *text;
	struct loaded *records;
	size_t nrecords;
	struct loaded *index;
};

static uint32_t checksum(const void *bytes, size_t len)
{
	const uint64_t digest = digest_add(DIGEST_INIT, bytes, len);

	return digest ^ digest >> 32;
}

/* A namespace's cookie, which is in the file's name, is unique only within a boot. */
static struct header own_header(const char *path)
{
	const char *name = strrchr(path, '/') ?: path;
	struct header header = { STORE_VERSION, .identity = checksum(name, strlen(name)) };
	char *boot_id;
	struct err ignored;
	size_t len;

	if (file_read("/proc/sys/kernel/random/boot_id", &boot_id, &len, &ignored)) {
		header.boot = checksum(boot_id, len);
		free(boot_id);
	}
	return header;
}

static bool read_header(struct rd *rd, struct header *header)
{
	const struct rd whole = *rd, magic = rd_sub(rd, strlen(MAGIC));

	header->version = rd_u32(rd);
	header->token = rd_u32(rd);
	header->snapshot_len = rd_u32(rd);
	header->boot = rd_u32(rd);
	header->identity = rd_u32(rd);
	if (whole.left < HEADER_LEN || memcmp(magic.pos, MAGIC, magic.left) != 0)
		return false;
	return rd_u32(rd) == checksum(whole.pos, HEADER_LEN - sizeof(uint32_t));
}

static void write_header(struct store *store)
{
	const struct header *header = &store->header;
	uint8_t buf[HEADER_LEN];
	struct wr wr = wr_over(buf, sizeof(buf));

	wr_bytes(&wr, MAGIC, strlen(MAGIC));
	wr_u32(&wr, header->version);
	wr_u32(&wr, header->token);
	wr_u32(&wr, header->snapshot_len);
	wr_u32(&wr, header->boot);
	wr_u32(&wr, header->identity);
	wr_u32(&wr, checksum(buf, wr.len));
	if (pwrite(store->fd, buf, sizeof(buf), 0) != sizeof(buf))
		store->error = errno ?: ENOSPC;
}

/* The kind lies just before the key, so that the two are one key of the index. */
static bool next_record(struct rd *frame, struct loaded *to)
{
	const uint32_t value_len = rd_u32(frame), key_len = rd_u16(frame);

	*to = (struct loaded){ .record.kind = rd_u8(frame), .deleted = value_len == DELETED };
	to->record.key = rd_sub(frame, key_len);
	to->record.value = rd_sub(frame, to->deleted ? 0 : value_len);
	return !frame->overrun;
}

static void take_record(struct store *store, const struct loaded *next)
{
	const struct rd key = next->record.key;
	struct loaded *known = NULL;

	if (key.left)
		HASH_FIND(hh, store->index, key.pos - 1, key.left + 1, known);
	if (known && known->deleted)
		HASH_DEL(store->index, known);
	if (known && !known->deleted) {
		known->record = next->record;
		known->deleted = next->deleted;
		return;
	}
	known = &store->records[store->nrecords++];
	*known = *next;
	if (key.left)
		HASH_ADD_KEYPTR(hh, store->index, key.pos - 1, key.left + 1, known);
}

/*
 * Counts the records, and also loads them once @store->records is allocated. Returns what is
 * wrong with the file, or NULL.
 */
static const char *read_frames(struct store *store, struct rd rd, size_t snapshot_len,
			       size_t *count)
{
	const size_t journal_len = rd.left - MIN(rd.left, snapshot_len);
	struct loaded next;

	if (snapshot_len > rd.left)
		return "it is cut short";
	for (*count = 0; rd.left;) {
		const bool in_snapshot = rd.left > journal_len;
		const uint32_t len = rd_u32(&rd), sum = rd_u32(&rd);
		struct rd frame = rd_sub(&rd, len);

		/* The process died in its last commit. */
		if (rd.overrun && !in_snapshot)
			break;
		if (rd.overrun || sum != checksum(frame.pos, frame.left))
			return "a checksum is wrong";
		for (; frame.left; ++*count) {
			if (!next_record(&frame, &next))
				return "a record is cut short";
			if (store->records)
				take_record(store, &next);
		}
	}
	return NULL;
}

static void forget_records(struct store *store)
{
	HASH_CLEAR(hh, store->index);
	free(store->records);
	free(store->text);
	store->records = NULL;
	store->text = NULL;
	store->nrecords = 0;
}

static void set_aside(struct store *store, const char *why)
{
	char aside[PATH_MAX];

	snprintf(aside, sizeof(aside), "%s.damaged", store->path);
	rename(store->path, aside);
	log_warn(
		"the saved state is damaged or unusable: %s; starting from the configuration, and keeping it as %s",
		why, aside);
}

static bool load(struct store *store, struct err *err)
{
	const char *fault = "it has no valid header";
	struct header header;
	size_t len, count;
	struct rd rd;

	if (access(store->path, F_OK))
		return true;
	if (!file_read(store->path, &store->text, &len, err)) {
		set_aside(store, err->msg);
		return err->kind != ERR_NO_MEMORY;
	}
	rd = rd_over(store->text, len);
	if (read_header(&rd, &header)) {
		if (header.boot != store->header.boot || header.identity != store->header.identity)
			fault = "it is from another boot or namespace";
		else if (header.version > STORE_VERSION)
			fault = "it is from a later release";
		else
			fault = read_frames(store, rd, header.snapshot_len, &count);
	}
	if (fault) {
		set_aside(store, fault);
		return true;
	}
	store->records = calloc(count + 1, sizeof(*store->records));
	if (!store->records)
		return no_memory(err);
	read_frames(store, rd, header.snapshot_len, &count);
	return true;
}

bool store_has_records(const struct store *store)
{
	return store && store->nrecords;
}

const struct record *store_next(const struct store *store, const struct record *after, uint8_t kind)
{
	const size_t first = after ? (const struct loaded *)after - store->records + 1 : 0;

	for (size_t i = first; store && i < store->nrecords; i++)
		if (store->records[i].record.kind == kind && !store->records[i].deleted)
			return &store->records[i].record;
	return NULL;
}

const struct record *store_find(const struct store *store, uint8_t kind, struct rd key)
{
	uint8_t whole[1 + PATH_MAX];
	const struct loaded *found = NULL;

	if (!store || key.left >= sizeof(whole))
		return NULL;
	whole[0] = kind;
	memcpy(whole + 1, key.pos, key.left);
	HASH_FIND(hh, store->index, whole, key.left + 1, found);
	return found && !found->deleted ? &found->record : NULL;
}

static void append_frame(struct store *store, size_t len)
{
	const uint8_t *body = evbuffer_pullup(store->frame, -1);
	const uint32_t head[] = { htonl(len), htonl(body ? checksum(body, len) : 0) };
	const struct iovec parts[] = { { (void *)head, sizeof(head) }, { (void *)body, len } };
	ssize_t written = -1;

	errno = ENOSPC; /* a short write sets no errno */
	if (body)
		written = pwritev(store->fd, parts, ARRAY_SIZE(parts), (off_t)store->len);
	if (written == (ssize_t)(sizeof(head) + len))
		store->len += sizeof(head) + len;
	else
		store->error = errno;
}

static void write_frame(struct store *store)
{
	const size_t len = evbuffer_get_length(store->frame);

	if (len && !store->error)
		append_frame(store, len);
	evbuffer_drain(store->frame, len);
}

static bool add_bytes(struct evbuffer *frame, struct rd bytes)
{
	if (!bytes.left)
		return true;
	return !evbuffer_add(frame, bytes.pos, bytes.left);
}

static void add(struct store *store, uint8_t kind, struct rd key, struct rd value,
		uint32_t value_len)
{
	uint8_t head[7];
	struct wr wr = wr_over(head, sizeof(head));

	if (!store || !store->begun || store->renewing)
		return;
	wr_u32(&wr, value_len);
	wr_u16(&wr, key.left);
	wr_u8(&wr, kind);
	if (evbuffer_add(store->frame, head, sizeof(head)) || !add_bytes(store->frame, key) ||
	    !add_bytes(store->frame, value))
		store->error = ENOMEM;
	if (!store->in_snapshot)
		store_wake(store);
	else if (evbuffer_get_length(store->frame) >= SNAPSHOT_FRAME)
		write_frame(store);
}

void store_put(struct store *store, uint8_t kind, struct rd key, struct rd value)
{
	add(store, kind, key, value, value.left);
}

void store_delete(struct store *store, uint8_t kind, struct rd key)
{
	add(store, kind, key, rd_over(NULL, 0), DELETED);
}

static void run_savers(struct store *store, bool all)
{
	struct saver *saver;

	LL_FOREACH(store->savers, saver)
		saver->save(saver, store, all);
	write_frame(store);
}

static void write_snapshot(struct store *store)
{
	char next[PATH_MAX];

	snprintf(next, sizeof(next), "%s.new", store->path);
	if (store->fd >= 0)
		close(store->fd);
	evbuffer_drain(store->frame, SIZE_MAX);
	store->fd = open(next, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0600);
	store->error = store->fd < 0 ? errno : 0;
	store->len = HEADER_LEN;
	store->renewing = false;
	store->in_snapshot = true;
	run_savers(store, true);
	store->in_snapshot = false;
	store->header.snapshot_len = store->len - HEADER_LEN;
	if (!store->error)
		write_header(store);
	if (!store->error && rename(next, store->path))
		store->error = errno;
	if (store->error)
		unlink(next);
}

/* After a failure the file stays as it was at the last commit, until a snapshot succeeds. */
static void commit(struct store *store)
{
	if (store->renewing || store->len > 2ULL * store->header.snapshot_len + SLACK)
		write_snapshot(store);
	else
		run_savers(store, false);
	event_del(store->commit);
	if (store->error && !store->failing)
		log_error(
			"cannot save the state in %s: %s; a restart would lose the latest changes",
			store->path, strerror(store->error));
	if (!store->error && store->failing)
		log_info("the state is being saved again");
	store->renewing = store->failing = store->error;
	if (store->error)
		timer_start(store->commit, RETRY_MS);
}

static void on_commit(evutil_socket_t fd, short what, void *store)
{
	commit(store);
}

void store_wake(struct store *store)
{
	if (store && store->begun && !store->failing)
		event_active(store->commit, 0, 0);
}

void store_fail(struct store *store)
{
	store->error = ENOMEM;
}

void store_renew(struct store *store)
{
	if (store)
		store->renewing = true;
	store_wake(store);
}

void store_begin(struct store *store)
{
	forget_records(store);
	store->begun = store->renewing = true;
	commit(store);
}

void store_join(struct store *store, struct saver *saver)
{
	if (store)
		LL_APPEND(store->savers, saver);
}

void store_set_token(struct store *store, uint32_t token)
{
	if (store && store->header.token != token) {
		store->header.token = token;
		if (store->begun && !store->renewing)
			write_header(store);
	}
}

uint32_t store_peek_token(const char *path)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	uint8_t buf[HEADER_LEN];
	struct rd rd = rd_over(buf, 0);
	struct header header;

	if (fd < 0)
		return 0;
	if (read(fd, buf, sizeof(buf)) == sizeof(buf))
		rd = rd_over(buf, sizeof(buf));
	close(fd);
	return read_header(&rd, &header) ? header.token : 0;
}

struct store *store_open(const char *path, struct event_base *base, struct err *err)
{
	struct store *store = malloc(sizeof(*store));

	err_no_memory(err);
	if (!store)
		return NULL;
	*store = (struct store){ strdup(path), -1, .header = own_header(path),
				 .frame = evbuffer_new(),
				 .commit = evtimer_new(base, on_commit, store) };
	if (!store->path || !store->frame || !store->commit)
		goto close_store;
	if (event_priority_set(store->commit, 0))
		goto close_store;
	if (!load(store, err))
		goto close_store;
	return store;

close_store:
	store_close(store, false);
	return NULL;
}

void store_close(struct store *store, bool forget)
{
	if (store->begun && forget)
		unlink(store->path);
	else if (store->begun)
		commit(store);
	forget_records(store);
	if (store->fd >= 0)
		close(store->fd);
	if (store->frame)
		evbuffer_free(store->frame);
	timer_free(store->commit);
	free(store->path);
	free(store);
}

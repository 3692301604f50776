/* SPDX-License-Identifier: GPL-2.0 */
/*
 * lib/ holds only what any daemon could use. It knows nothing of Segment Routing, and depends
 * on no other folder. This header has the macros that every file needs.
 *
 * Values: addr.h has addresses and prefixes, text.h has numbers and escaped names, and
 * cursor.h reads and writes big-endian fields within bounds.
 *
 * Containers: hash.h wraps uthash, idpool.h hands out small integers, and digest.h
 * fingerprints data.
 *
 * Running: loop.h and timer.h wrap libevent. A function that fails describes why in its
 * caller's struct err (err.h), and log.h writes lines at a limited rate.
 *
 * Input and output: file.h reads a whole file, out.h prints text or JSON from the same calls,
 * and store.h keeps records across a restart of the process.
 */
#ifndef LIB_UTIL_H
#define LIB_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define BIT(n) (1U << (n))
#define container_of(ptr, type, member) ((type *)((char *)(ptr)-offsetof(type, member)))
#define PRINTF(fmt, args) __attribute__((format(printf, fmt, args)))

/* Scratch space that lasts to the end of the enclosing block. */
#define SCRATCH(size) ((char[size]){ 0 })

#endif

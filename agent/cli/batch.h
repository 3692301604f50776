/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A file of commands, one a line. '#' begins a comment, a final backslash
 * continues the line, and quotes keep blanks in a word.
 */
#ifndef CLI_BATCH_H
#define CLI_BATCH_H

#include "cli/cli.h"

typedef bool batch_runner(void *arg, char *const *words, size_t count, struct err *err);

/*
 * Calls @run for each command in @file, and prints each error to @errors after @name and the
 * line number. Stops at the first error, unless @force. Returns false if there was any.
 */
bool batch_run(FILE *file, const char *name, bool force, batch_runner *run, void *arg,
	       FILE *errors);
/* Like batch_run(), for the file at @path or standard input for "-". Errors go to stderr. */
bool batch_run_file(const char *path, bool force, batch_runner *run, void *arg);

#endif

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
 * Prints each error to @errors, after @name and the line. Stops at the first,
 * or with @force goes on. False if there was any.
 */
bool batch_run(FILE *file, const char *name, bool force, batch_runner *run, void *arg,
	       FILE *errors);
/* The same for the file at @path, or standard input for "-", with errors to standard error. */
bool batch_run_file(const char *path, bool force, batch_runner *run, void *arg);

#endif

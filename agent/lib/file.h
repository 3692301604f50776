/* SPDX-License-Identifier: GPL-2.0 */
/* Reads whole files into memory. */
#ifndef LIB_FILE_H
#define LIB_FILE_H

#include "lib/err.h"

/*
 * Reads the file at @path, or standard input for "-", and appends a NUL. The caller frees
 * @*data.
 */
bool file_read(const char *path, char **data, size_t *size, struct err *err);
/* False for a pipe or standard input. True for a missing file, which file_read() will report. */
bool file_can_be_read_again(const char *path);

#endif

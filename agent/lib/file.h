/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_FILE_H
#define LIB_FILE_H

#include "lib/err.h"

/* All of the file at @path, or of standard input for "-", with a NUL after it. Free @*data. */
bool file_read(const char *path, char **data, size_t *size, struct err *err);
/* Not so a pipe, or standard input. One that is missing is left for file_read() to report. */
bool file_can_be_read_again(const char *path);

#endif

// SPDX-License-Identifier: GPL-2.0
#include "lib/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MAX_FILE_SIZE (256 << 20)

bool file_read(const char *path, char **data, size_t *size, struct err *err)
{
	FILE *from = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	FILE *to = from ? open_memstream(data, size) : NULL;
	size_t total = 0, len;
	char chunk[4096];
	bool ok;

	while (to && total <= MAX_FILE_SIZE && (len = fread(chunk, 1, sizeof(chunk), from)))
		total += fwrite(chunk, 1, len, to);
	ok = (to && !ferror(from)) || fail_errno(err, "cannot read \"%s\"", path);
	if (to && fclose(to))
		ok = no_memory(err);
	if (from && from != stdin)
		fclose(from);
	if (ok && total > MAX_FILE_SIZE)
		ok = invalid(err, "\"%s\" is too large", path);
	if (!ok && to)
		free(*data);
	if (!ok)
		*data = NULL;
	return ok;
}

bool file_can_be_read_again(const char *path)
{
	struct stat st;

	return strcmp(path, "-") != 0 && (stat(path, &st) || S_ISREG(st.st_mode));
}

// SPDX-License-Identifier: GPL-2.0
#include "lib/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MAX_FILE_SIZE (256 << 20)

static bool read_stream(FILE *from, const char *path, char **data, size_t *size, struct err *err)
{
	FILE *to = open_memstream(data, size);
	size_t total = 0;
	char chunk[4096];
	bool ok = true;

	if (!to)
		return fail_errno(err, "cannot read \"%s\"", path);
	while (total <= MAX_FILE_SIZE) {
		const size_t len = fread(chunk, 1, sizeof(chunk), from);

		if (!len)
			break;
		total += fwrite(chunk, 1, len, to);
	}
	if (ferror(from))
		ok = fail_errno(err, "cannot read \"%s\"", path);
	if (fclose(to))
		ok = no_memory(err);
	if (ok && total > MAX_FILE_SIZE)
		ok = invalid(err, "\"%s\" is too large", path);
	if (!ok)
		free(*data);
	return ok;
}

bool file_read(const char *path, char **data, size_t *size, struct err *err)
{
	FILE *from = stdin;
	bool ok;

	if (strcmp(path, "-") != 0)
		from = fopen(path, "re");
	if (!from) {
		*data = NULL;
		return fail_errno(err, "cannot read \"%s\"", path);
	}
	ok = read_stream(from, path, data, size, err);
	if (from != stdin)
		fclose(from);
	if (!ok)
		*data = NULL;
	return ok;
}

bool file_can_be_read_again(const char *path)
{
	struct stat st;

	if (!strcmp(path, "-"))
		return false;
	if (stat(path, &st))
		return true;
	return S_ISREG(st.st_mode);
}

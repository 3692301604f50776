// SPDX-License-Identifier: GPL-2.0
/* Any octets as a batch of commands. Whatever they configure must read back from "config show". */
#include "fuzz.h"

/* The event loop never runs, so nothing connects; but these would open files. */
static bool run_harmless(void *service, char *const *words, size_t count, struct err *err)
{
	for (size_t i = 0; i < count; i++)
		if (!strncmp(words[i], "tls-", 4) || !strcmp(words[i], "md5-key"))
			return true;
	return ctl_run_line(service, words, count, err);
}

static char *configuration(struct agent *agent)
{
	char *const words[] = { "config", "show" };
	FILE *const saved = stdout;
	char *text = NULL;
	struct err err;
	size_t size;

	stdout = open_memstream(&text, &size);
	ctl_run_line(&agent->service, words, ARRAY_SIZE(words), &err);
	fclose(stdout);
	stdout = saved;
	return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct agent first, second;
	char *written, *again;

	fuzz_start(&first);
	fuzz_run(data, size, run_harmless, &first.service);
	written = configuration(&first);
	fuzz_start(&second);
	if (!fuzz_run(written, strlen(written), ctl_run_line, &second.service))
		abort();
	again = configuration(&second);
	if (strcmp(written, again) != 0) {
		fprintf(stderr, "written:\n%sread back:\n%s", written, again);
		abort();
	}
	free(written);
	free(again);
	fuzz_stop(&first);
	fuzz_stop(&second);
	return 0;
}

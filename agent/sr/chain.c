// SPDX-License-Identifier: GPL-2.0
#include "sr/chain.h"

const char *const form_words[] = { "sfp", "compact", "sr", "compact-sr", NULL };

static bool is_function(const struct segment *seg, uint32_t id)
{
	return seg->nai.type == NAI_FUNCTION && seg->nai.local_id == id;
}

struct functions functions_left_out(const struct functions *wanted, const struct seglist *list)
{
	struct functions missing = { 0 };
	uint32_t next = 0;

	for (uint32_t i = 0; i < wanted->count; i++) {
		uint32_t at = next;

		while (at < list->count && !is_function(&list->segs[at], wanted->ids[i]))
			at++;
		if (at < list->count)
			next = at + 1;
		else
			missing.ids[missing.count++] = wanted->ids[i];
	}
	return missing;
}

struct functions functions_of(const struct seglist *list)
{
	struct functions named = { 0 };

	for (uint32_t i = 0; i < list->count && named.count < MAX_CHAIN_FUNCTIONS; i++)
		if (list->segs[i].nai.type == NAI_FUNCTION)
			named.ids[named.count++] = list->segs[i].nai.local_id;
	return named;
}

const char *functions_format(const struct functions *functions, char *buf)
{
	size_t len = 0;

	*buf = '\0';
	for (uint32_t i = 0; i < functions->count; i++)
		len += snprintf(buf + len, FUNCTIONS_STRLEN - len, "%s%u", i ? "," : "",
				functions->ids[i]);
	return buf;
}

void out_functions(struct out *o, const char *key, const struct functions *functions)
{
	out_sequence(o, key, ",");
	for (uint32_t i = 0; i < functions->count; i++)
		out_uint(o, NULL, functions->ids[i]);
	out_close(o);
}

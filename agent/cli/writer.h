/* SPDX-License-Identifier: GPL-2.0 */
/* Writing commands in a form that the batch reader reads back. */
#ifndef CLI_WRITER_H
#define CLI_WRITER_H

#include "lib/out.h"

/* A writer builds one command at a time: a line of text, or a JSON row with the key "command". */
struct config_writer {
	struct out *out;
	FILE *line;
	char *text;
	size_t size;
	bool failed;
};

void config_begin(struct config_writer *w, const char *words);
void config_put(struct config_writer *w, const char *fmt, ...) PRINTF(2, 3);
void config_quoted(struct config_writer *w, const char *word);
/* Each of these writes nothing for a value that is unset or is the default. */
void config_word(struct config_writer *w, const char *keyword, const char *word);
void config_number(struct config_writer *w, const char *keyword, uint32_t value, uint32_t preset);
void config_choice(struct config_writer *w, const char *keyword, const char *const *words,
		   uint32_t value, uint32_t preset);
void config_addr(struct config_writer *w, const char *keyword, const struct addr *addr);
void config_end(struct config_writer *w);

#endif

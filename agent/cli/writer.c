// SPDX-License-Identifier: GPL-2.0
#include "cli/writer.h"

#include <stdarg.h>
#include <stdlib.h>

void config_begin(struct config_writer *w, const char *words)
{
	w->line = open_memstream(&w->text, &w->size);
	w->failed |= !w->line;
	if (w->line)
		fputs(words, w->line);
}

void config_put(struct config_writer *w, const char *fmt, ...)
{
	va_list ap;

	if (!w->line)
		return;
	va_start(ap, fmt);
	vfprintf(w->line, fmt, ap);
	va_end(ap);
}

void config_quoted(struct config_writer *w, const char *word)
{
	if (w->line)
		out_put_word(w->line, word);
}

/* @keyword is NULL for a value that has none. */
void config_word(struct config_writer *w, const char *keyword, const char *word)
{
	if (!word)
		return;
	config_put(w, "%s%s ", keyword ? " " : "", keyword ?: "");
	config_quoted(w, word);
}

void config_number(struct config_writer *w, const char *keyword, uint32_t value, uint32_t preset)
{
	if (value != preset)
		config_put(w, " %s %u", keyword, value);
}

void config_choice(struct config_writer *w, const char *keyword, const char *const *words,
		   uint32_t value, uint32_t preset)
{
	if (value != preset)
		config_word(w, keyword, words[value]);
}

void config_addr(struct config_writer *w, const char *keyword, const struct addr *addr)
{
	if (addr->family)
		config_word(w, keyword, addr_str(addr));
}

void config_end(struct config_writer *w)
{
	if (!w->line)
		return;
	if (fclose(w->line)) {
		w->failed = true;
	} else if (w->out->opt.json) {
		out_row(w->out, NULL);
		out_str(w->out, "command", w->text);
		out_close(w->out);
	} else {
		fprintf(w->out->file, "%s\n", w->text);
	}
	free(w->text);
}

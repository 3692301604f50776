// SPDX-License-Identifier: GPL-2.0
#include "cli/batch.h"

#include <errno.h>

#define MAX_COMMAND 32768
#define UTF8_MARK "\xef\xbb\xbf"

struct reader {
	FILE *file;
	unsigned int line; /* the line of the next character */
	unsigned int first_line; /* the line on which the command began */
	bool failed;
	struct err err;
	char quote;
	bool in_word;
	size_t count;
	size_t len;
	char *words[CLI_MAX_WORDS];
	char text[MAX_COMMAND];
};

/* Records the command's first error. Reading goes on to the end of the command. */
static void set_error(struct reader *r, const char *why)
{
	if (!r->failed)
		err_set(&r->err, ERR_INVALID, "%s", why);
	r->failed = true;
}

/* Returns the next character, with '\n' for each of LF, CRLF and CR. */
static int next_char(struct reader *r)
{
	int c = getc(r->file);

	if (c == '\r') {
		c = getc(r->file);
		if (c != '\n')
			ungetc(c, r->file);
		c = '\n';
	}
	r->line += c == '\n';
	return c;
}

static void begin_word(struct reader *r)
{
	if (r->in_word)
		return;
	if (!r->count)
		r->first_line = r->line;
	if (r->count == CLI_MAX_WORDS)
		set_error(r, "the command has too many words");
	else
		r->words[r->count++] = r->text + r->len;
	r->in_word = true;
}

static void put(struct reader *r, char c)
{
	begin_word(r);
	if (r->len == sizeof(r->text) - 1)
		set_error(r, "the command is too long");
	else
		r->text[r->len++] = c;
}

static void end_word(struct reader *r)
{
	if (r->in_word)
		put(r, '\0');
	r->in_word = false;
}

/* Called after a backslash. True if only blanks follow, so the command goes on to the next line. */
static bool continues(struct reader *r)
{
	bool blanks = false;
	int c;

	for (c = next_char(r); c == ' ' || c == '\t'; c = next_char(r))
		blanks = true;
	if (c == '\n' || c == EOF)
		return true;
	ungetc(c, r->file);
	put(r, '\\');
	if (blanks && r->quote)
		put(r, ' ');
	else if (blanks)
		end_word(r);
	return false;
}

static void take_char(struct reader *r, char c)
{
	if (!c) {
		begin_word(r);
		set_error(r, "the file has NUL bytes; if it is UTF-16, save it as UTF-8");
	} else if (c == '\\') {
		if (continues(r) && !r->quote)
			end_word(r);
	} else if (r->quote ? c == r->quote : c == '"' || c == '\'') {
		begin_word(r);
		r->quote = (char)(r->quote ? '\0' : c);
	} else if (!r->quote && strchr(" \t\f\v", c)) {
		end_word(r);
	} else {
		put(r, c);
	}
	if (r->line == 1 && r->count == 1 && r->len == strlen(UTF8_MARK) &&
	    !memcmp(r->text, UTF8_MARK, r->len))
		r->count = r->len = r->in_word = 0;
}

/* Reads the words of the next command. Returns false at the end of the file. */
static bool next_command(struct reader *r)
{
	bool comment = false;

	r->count = r->len = 0;
	r->failed = false;
	for (;;) {
		const int c = next_char(r);

		if (c == EOF || (c == '\n' && r->count))
			break;
		comment = c != '\n' && c && (comment || (c == '#' && !r->in_word));
		if (!comment && c != '\n')
			take_char(r, (char)c);
	}
	if (r->quote)
		set_error(r, "a quote is not closed");
	r->quote = '\0';
	end_word(r);
	return r->count;
}

bool batch_run(FILE *file, const char *name, bool force, batch_runner *run, void *arg, FILE *errors)
{
	struct reader r = { .file = file, .line = 1 };
	bool ok = true;

	while ((ok || force) && next_command(&r)) {
		if (!r.failed && run(arg, r.words, r.count, &r.err))
			continue;
		fprintf(errors, "Error: %s:%u: %s\n", name, r.first_line, r.err.msg);
		ok = false;
	}
	if (ferror(file))
		fprintf(errors, "Error: cannot read \"%s\": %s\n", name, strerror(errno));
	return ok && !ferror(file);
}

bool batch_run_file(const char *path, bool force, batch_runner *run, void *arg)
{
	FILE *file = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	bool ok;

	if (!file) {
		fprintf(stderr, "Error: cannot open \"%s\": %s\n", path, strerror(errno));
		return false;
	}
	ok = batch_run(file, path, force, run, arg, stderr);
	if (file != stdin)
		fclose(file);
	return ok;
}

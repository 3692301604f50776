/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Output as text or JSON from the same calls, so that the two cannot drift.
 *
 * A listing is an array of rows. In text, a row is a line of "key value" pairs
 * with '-' for '_' in the keys, and each nested row is an indented line.
 */
#ifndef LIB_OUT_H
#define LIB_OUT_H

#include <stdio.h>

#include "lib/addr.h"

#define OUT_MAX_DEPTH 10
#define OUT_MAX_STOPS 8

struct json_object;

struct out_options {
	bool json;
	bool pretty : 1; /* shares an octet with @color, as an earlier release's agent expects */
	bool color : 1;
	bool stats;
	bool details;
};

/* The widths of a listing's columns. */
struct out_columns {
	uint8_t width[OUT_MAX_STOPS];
};

struct out {
	FILE *file;
	struct out_options opt;
	bool stream; /* no enclosing array: one JSON object a line */
	size_t rows;
	unsigned int depth;
	unsigned int indent;
	bool mid_line;
	const char *separator; /* before the next element of a sequence */
	const char *between;
	struct json_object *stack[OUT_MAX_DEPTH];
	bool is_row[OUT_MAX_DEPTH];
	struct out_columns columns;
	unsigned int stop; /* the index of the next column in this line */
	long cell; /* where the column began in the file, plus the octets that do not show */
	int padding; /* the blanks to write before the next field */
};

void out_begin(struct out *o);
void out_finish(struct out *o);

/* Each of these is closed by out_close(). A row in an array has no @key. */
void out_row(struct out *o, const char *key);
void out_array(struct out *o, const char *key);
/* Opens an array of scalars, which are then printed with a NULL key. */
void out_sequence(struct out *o, const char *key, const char *between);
void out_close(struct out *o);

/* Ends a column of text. Pads it to its width in @o->columns, or increases that width. */
void out_stop(struct out *o);

/* A NULL @value is null in JSON and absent from text. */
void out_str(struct out *o, const char *key, const char *value);
/* As out_str(), but text shows the value alone. */
void out_word(struct out *o, const char *key, const char *value);
void out_addr(struct out *o, const char *key, const struct addr *addr);
void out_uint(struct out *o, const char *key, uint64_t value);
void out_hex(struct out *o, const char *key, uint32_t value);
void out_real(struct out *o, const char *key, double value);
/* Text shows the key alone, and only if @value is true. */
void out_flag(struct out *o, const char *key, bool value);

/* Writes @word so that the batch reader reads it back as one word. */
void out_put_word(FILE *file, const char *word);

#endif

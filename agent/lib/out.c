// SPDX-License-Identifier: GPL-2.0
#include "lib/out.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include <json-c/json.h>

#define MAX_COLUMN 72 /* so that one long name or list does not widen every line */

enum color {
	PLAIN = 0,
	RED = 31,
	GREEN = 32,
	BLUE = 34,
	MAGENTA = 35,
	CYAN = 36,
};

void out_put_word(FILE *file, const char *word)
{
	if (*word && !strpbrk(word, " #'"))
		fputs(word, file);
	else
		fprintf(file, "\"%s\"", word);
}

void out_begin(struct out *o)
{
	if (o->opt.json && !o->stream)
		fputc('[', o->file);
}

void out_finish(struct out *o)
{
	if (o->opt.json && !o->stream)
		fputs(o->opt.pretty && o->rows ? "\n]\n" : "]\n", o->file);
}

static void json_add(struct out *o, const char *key, struct json_object *value)
{
	struct json_object *parent = o->stack[o->depth - 1];

	if (!parent)
		json_object_put(value);
	else if (json_object_is_type(parent, json_type_array))
		json_object_array_add(parent, value);
	else
		json_object_object_add_ex(parent, key, value, JSON_C_OBJECT_ADD_CONSTANT_KEY);
}

static void end_line(struct out *o)
{
	if (o->mid_line)
		fputc('\n', o->file);
	o->mid_line = false;
}

/* Starts a field in text, up to its value. */
static void text_key(struct out *o, const char *key, bool has_value)
{
	if (o->separator) {
		fputs(o->separator, o->file);
		o->separator = o->between;
		return;
	}
	fprintf(o->file, "%*s", o->mid_line ? 1 + o->padding : 4 * ((int)o->indent - 1), "");
	o->cell += o->padding;
	o->padding = 0;
	o->mid_line = true;
	for (const char *c = key; c && *c; c++)
		fputc(*c == '_' ? '-' : *c, o->file);
	if (key && has_value)
		fputc(' ', o->file);
}

static void push(struct out *o, const char *key, bool is_row)
{
	struct json_object *value = NULL;

	assert(o->depth < OUT_MAX_DEPTH);
	if (o->opt.json) {
		value = is_row ? json_object_new_object() : json_object_new_array();
		if (o->depth)
			json_add(o, key, json_object_get(value));
	}
	o->is_row[o->depth] = is_row;
	o->stack[o->depth++] = value;
}

void out_row(struct out *o, const char *key)
{
	push(o, key, true);
	if (o->opt.json)
		return;
	end_line(o);
	o->indent++;
	o->stop = o->padding = 0;
	o->cell = o->depth == 1 ? ftell(o->file) : 0;
	if (key)
		text_key(o, key, false);
}

void out_array(struct out *o, const char *key)
{
	push(o, key, false);
}

void out_sequence(struct out *o, const char *key, const char *between)
{
	push(o, key, false);
	if (o->opt.json)
		return;
	text_key(o, key, false);
	o->separator = " ";
	o->between = between;
}

static void json_flush(struct out *o, struct json_object *row)
{
	const bool pretty = o->opt.pretty && !o->stream;
	const int flags = JSON_C_TO_STRING_NOSLASHESCAPE |
			  (pretty ? JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED : 0);
	const bool comma = o->rows && !o->stream;

	o->rows++;
	fprintf(o->file, "%s%s%s%s", comma ? "," : "", pretty ? "\n" : "",
		json_object_to_json_string_ext(row, flags), o->stream ? "\n" : "");
}

void out_close(struct out *o)
{
	struct json_object *value = o->stack[--o->depth];

	if (o->opt.json) {
		if (!o->depth)
			json_flush(o, value);
		json_object_put(value);
		return;
	}
	if (o->separator && o->separator != o->between)
		fputs(" none", o->file);
	o->separator = NULL;
	if (o->is_row[o->depth]) {
		end_line(o);
		o->indent--;
	}
}

void out_stop(struct out *o)
{
	long end, used;
	uint8_t *width;

	if (o->opt.json || o->stream || o->depth != 1 || o->stop == OUT_MAX_STOPS)
		return;
	end = ftell(o->file);
	if (end < 0)
		return;
	width = &o->columns.width[o->stop++];
	used = MIN(end - o->cell, MAX_COLUMN);
	*width = MAX(*width, used);
	o->padding += (int)(*width - used);
	o->cell = end;
}

/* Returns the colour that "ip -color" would give such a value. */
static enum color color_of(const char *key, const char *value)
{
	struct addr addr;

	if (key && !strcmp(key, "state")) {
		if (!strcmp(value, "up"))
			return GREEN;
		return !strcmp(value, "down") ? RED : PLAIN;
	}
	if (key && (!strcmp(key, "name") || !strcmp(key, "dev")))
		return CYAN;
	if (addr_parse(value, &addr))
		return addr.family == AF_INET ? MAGENTA : BLUE;
	return PLAIN;
}

static void put_string(struct out *o, const char *key, const char *text_label, const char *value)
{
	enum color color;

	if (o->opt.json)
		json_add(o, key, value ? json_object_new_string(value) : NULL);
	if (o->opt.json || !value)
		return;
	color = o->opt.color ? color_of(key, value) : PLAIN;
	text_key(o, text_label, true);
	if (color)
		o->cell += fprintf(o->file, "\033[%dm", color);
	out_put_word(o->file, value);
	if (color)
		o->cell += fprintf(o->file, "\033[%dm", PLAIN);
}

void out_str(struct out *o, const char *key, const char *value)
{
	put_string(o, key, key, value);
}

void out_word(struct out *o, const char *key, const char *value)
{
	put_string(o, key, NULL, value);
}

void out_addr(struct out *o, const char *key, const struct addr *addr)
{
	out_str(o, key, addr->family ? addr_str(addr) : NULL);
}

static void put_number(struct out *o, const char *key, uint64_t value, bool hex)
{
	if (o->opt.json) {
		json_add(o, key, json_object_new_uint64(value));
	} else {
		text_key(o, key, true);
		fprintf(o->file, hex ? "0x%02" PRIx64 : "%" PRIu64, value);
	}
}

void out_uint(struct out *o, const char *key, uint64_t value)
{
	put_number(o, key, value, false);
}

void out_hex(struct out *o, const char *key, uint32_t value)
{
	put_number(o, key, value, true);
}

void out_real(struct out *o, const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.10g", value);
	if (o->opt.json) {
		json_add(o, key, isfinite(value) ? json_object_new_double_s(value, text) : NULL);
	} else {
		text_key(o, key, true);
		fputs(text, o->file);
	}
}

void out_flag(struct out *o, const char *key, bool value)
{
	if (o->opt.json)
		json_add(o, key, json_object_new_boolean(value));
	else if (value)
		text_key(o, key, false);
}

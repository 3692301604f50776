// SPDX-License-Identifier: GPL-2.0
/* Prints help, which is generated from the grammar's tables. */
#include "cli/cli.h"

#define HELP_WIDTH 79
#define HELP_INDENT 15

struct line {
	char text[256];
	size_t len;
};

static void append(struct line *line, const char *word)
{
	const size_t capacity = sizeof(line->text) - line->len;
	const size_t len =
		snprintf(line->text + line->len, capacity, "%s%s", line->len ? " " : "", word);

	line->len += MIN(len, capacity - 1);
}

static void describe(const struct cli_option *option, struct line *line)
{
	const bool braces = option->instead || (option->choices && option->choices[1]);

	if (!(option->flags & CLI_REQUIRED))
		append(line, "[");
	if (!(option->flags & CLI_POSITIONAL))
		append(line, option->keyword);
	if (braces)
		append(line, "{");
	for (size_t i = 0; option->choices && option->choices[i]; i++) {
		if (i)
			append(line, "|");
		append(line, option->choices[i]);
	}
	if (option->type != CLI_FLAG && !option->choices)
		append(line, option->meta ?: cli_type_meta(option->type));
	if (option->instead) {
		append(line, "|");
		append(line, option->instead);
	}
	if (braces)
		append(line, option->type == CLI_CHOICES ? "},..." : "}");
	if (!(option->flags & CLI_REQUIRED))
		append(line, "]");
}

static void help_verb(const struct cli_grammar *grammar, const struct cli_object *object,
		      const struct cli_verb *verb, const char *lead, FILE *to)
{
	size_t column = fprintf(to, "%-6s %s %s%s%s", lead, grammar->program, object->name,
				*verb->name ? " " : "", verb->name);

	for (const struct cli_option *option = verb->options; option && option->keyword; option++) {
		struct line line = { 0 };

		describe(option, &line);
		if (column + 1 + line.len > HELP_WIDTH) {
			fprintf(to, "\n%*s", HELP_INDENT - 1, "");
			column = HELP_INDENT - 1;
		}
		column += fprintf(to, " %s", line.text);
	}
	fputc('\n', to);
}

void cli_help(const struct cli_grammar *grammar, const struct cli_command *cmd, FILE *to)
{
	const struct cli_object *object = cmd->object;
	const char *lead = "Usage:";

	if (!object) {
		fprintf(to, "%s\nObjects (each has \"%s OBJECT help\"):\n", grammar->usage,
			grammar->program);
		for (size_t i = 0; grammar->objects[i]; i++)
			fprintf(to, "  %-11s %s\n", grammar->objects[i]->name,
				grammar->objects[i]->summary);
		return;
	}
	for (const struct cli_verb *verb = object->verbs; verb->name; verb++) {
		if (cmd->verb && cmd->verb != verb)
			continue;
		help_verb(grammar, object, verb, lead, to);
		lead = "";
	}
	if (object->notes)
		fprintf(to, "\n%s", object->notes);
}

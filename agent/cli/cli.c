// SPDX-License-Identifier: GPL-2.0
/* Matching words against a grammar. */
#include "cli/cli.h"

const struct cli_value *cli_get_in(const struct cli_command *cmd, const char *keyword,
				   unsigned int group)
{
	for (const struct cli_value *v = cmd->values; v < cmd->values + cmd->nvalues; v++)
		if (v->group == group && !strcmp(v->option->keyword, keyword))
			return v;
	return NULL;
}

const struct cli_value *cli_get(const struct cli_command *cmd, const char *keyword)
{
	return cli_get_in(cmd, keyword, 0);
}

uint32_t cli_number(const struct cli_command *cmd, const char *keyword, uint32_t otherwise)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	return v ? v->number : otherwise;
}

struct addr cli_addr(const struct cli_command *cmd, const char *keyword, struct addr otherwise)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	return v ? v->addr : otherwise;
}

const char *cli_word(const struct cli_command *cmd, const char *keyword)
{
	const struct cli_value *v = cli_get(cmd, keyword);

	return v ? v->word : NULL;
}

const char *cli_name_into(const struct cli_command *cmd, const char *keyword, char *buf)
{
	const char *word = cli_word(cmd, keyword);
	uint8_t octets[NAME_MAX_OCTETS];

	return word ? name_escape(octets, name_unescape(word, octets), buf) : NULL;
}

void cli_put_value(FILE *to, const struct cli_value *v, const char *word)
{
	if (!(v->option->flags & CLI_POSITIONAL))
		fprintf(to, " %s", v->option->keyword);
	if (v->option->type == CLI_FLAG)
		return;
	fputc(' ', to);
	out_put_word(to, word);
}

bool cli_is(const struct cli_command *cmd, const char *object, const char *verb)
{
	return !strcmp(cmd->object->name, object) && !strcmp(cmd->verb->name, verb);
}

static const struct cli_object *find_object(const struct cli_grammar *grammar, const char *word)
{
	for (size_t i = 0; grammar->objects[i]; i++)
		if (!strcmp(grammar->objects[i]->name, word))
			return grammar->objects[i];
	return NULL;
}

static const struct cli_verb *find_verb(const struct cli_object *object, const char *word)
{
	if (!strcmp(word, "list") || !strcmp(word, "ls"))
		word = "show";
	else if (!strcmp(word, "delete"))
		word = "del";
	for (const struct cli_verb *verb = object->verbs; verb->name; verb++)
		if (!strcmp(verb->name, word))
			return verb;
	return NULL;
}

static const struct cli_option *find_keyword(const struct cli_verb *verb, const char *word)
{
	static const char *const synonyms[][2] = {
		{ "colour", "color" },
		{ "mark", "fwmark" },
		{ "proto", "ipproto" },
		{ "protocol", "ipproto" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(synonyms); i++)
		if (!strcmp(word, synonyms[i][0]))
			word = synonyms[i][1];
	for (const struct cli_option *option = verb->options; option && option->keyword; option++)
		if (!(option->flags & CLI_POSITIONAL) && !strcmp(option->keyword, word))
			return option;
	return NULL;
}

/* Returns the first positional option that has no value yet, or NULL. */
static const struct cli_option *next_positional(const struct cli_command *cmd)
{
	for (const struct cli_option *option = cmd->verb->options; option && option->keyword;
	     option++)
		if (option->flags & CLI_POSITIONAL && !cli_get(cmd, option->keyword))
			return option;
	return NULL;
}

static bool add_value(struct cli_command *cmd, const struct cli_option *option, const char *word,
		      struct err *err)
{
	struct cli_value *value = &cmd->values[cmd->nvalues];
	unsigned int group = 0;

	if (option->flags & CLI_BEGINS_GROUP)
		group = cmd->ngroups++;
	else if (option->flags & CLI_IN_GROUP)
		group = MAX(cmd->ngroups, 1) - 1;
	if (cli_get_in(cmd, option->keyword, group))
		return invalid(err, "\"%s\" is given twice", option->keyword);
	if (cmd->nvalues == CLI_MAX_VALUES)
		return invalid(err, "too many arguments at \"%s\"", option->keyword);
	if (!cli_parse_value(option, word, value, err))
		return false;
	value->group = group;
	cmd->nvalues++;
	return true;
}

static bool try_help(const struct cli_grammar *grammar, const struct cli_command *cmd,
		     const char *what, const char *word, struct err *err)
{
	return invalid(err, "%s \"%s\"; try \"%s %s%shelp\"", what, printable(word),
		       grammar->program, cmd->object ? cmd->object->name : "",
		       cmd->object ? " " : "");
}

static bool parse_options(const struct cli_grammar *grammar, char *const *word, char *const *end,
			  struct cli_command *cmd, struct err *err)
{
	for (; word < end; word++) {
		const struct cli_option *positional = next_positional(cmd);
		const struct cli_option *option = find_keyword(cmd->verb, *word);

		if (!strcmp(*word, "help")) {
			cmd->help = true;
			return true;
		}
		/* A name that must come first may be spelt like a keyword. */
		if (positional && (!option || (positional->flags & CLI_REQUIRED &&
					       positional->type == CLI_NAME && word + 1 == end))) {
			option = positional;
		} else if (!option) {
			return try_help(grammar, cmd, "unknown keyword", *word, err);
		} else if (option->type != CLI_FLAG) {
			word++;
			if (word == end)
				return invalid(err, "\"%s\" needs a value", option->keyword);
		}
		if (!add_value(cmd, option, *word, err))
			return false;
	}
	for (const struct cli_option *o = cmd->verb->options; o && o->keyword; o++)
		if (o->flags & CLI_REQUIRED && !cli_get(cmd, o->keyword))
			return try_help(grammar, cmd, "missing", o->keyword, err);
	return true;
}

bool cli_parse(const struct cli_grammar *grammar, char *const *words, size_t count,
	       struct cli_command *cmd, struct err *err)
{
	const struct cli_object *object;
	size_t next = 1;

	memset(cmd, 0, offsetof(struct cli_command, values));
	cmd->help = !count || !strcmp(words[0], "help");
	if (cmd->help && count < 2)
		return true;
	object = find_object(grammar, words[cmd->help]);
	if (!object)
		return try_help(grammar, cmd, "unknown object", words[cmd->help], err);
	cmd->object = object;
	cmd->help |= count > 1 && !strcmp(words[1], "help");
	if (cmd->help)
		return true;

	cmd->verb = find_verb(object, "");
	if (!cmd->verb && count > 1)
		cmd->verb = find_verb(object, words[next++]);
	else if (!cmd->verb)
		cmd->verb = find_verb(object, "show");
	if (!cmd->verb)
		return try_help(grammar, cmd, count > 1 ? "unknown command" : "no command for",
				words[next - 1], err);
	return parse_options(grammar, words + next, words + count, cmd, err);
}

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The command engine: command lines in the style of iproute2, with an object, a verb, and then
 * keywords with values. The objects and their handlers are in the folders above.
 *
 * A program's grammar is a set of constant tables: a cli_grammar lists objects, an object
 * lists verbs, and a verb lists options. cli.c matches words against them and fills in a
 * struct cli_command, value.c parses each word as its option's type, and help.c prints the
 * tables as help. Parsing looks at no state, so a client can do it too. batch.c splits a file
 * into commands, and writer.c writes commands that batch.c can read back.
 *
 * The functions of the control socket have the prefix ctl_. client.c, the front end of srpcc
 * and srpcc-pce, parses a command to catch mistakes early, and sends its words in the frames
 * of socket.h. server.c, in the daemon, parses them again, calls the ctl_handler of that
 * object and verb, and sends back the output and the outcome.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "lib/err.h"
#include "sr/chain.h"
#include "sr/color.h"
#include "sr/protection.h"
#include "lib/text.h"

#define CLI_MAX_WORDS 128
#define CLI_MAX_VALUES 64

enum cli_type {
	CLI_FLAG,
	CLI_NUMBER,
	CLI_RATE, /* bits a second, with an optional k, M or G */
	CLI_MILLIS, /* with up to three decimals; the number and its bounds are microseconds */
	CLI_CHOICE,
	CLI_CHOICES, /* several, with commas between; the number has a bit for each */
	CLI_ADDR,
	CLI_ADDR4,
	CLI_ADDR6,
	CLI_PREFIX,
	CLI_PREFIX6,
	CLI_RANGE, /* a range of labels */
	CLI_SID, /* an IPv6 address or a label */
	CLI_SID_OR_PREFIX, /* like CLI_SID; the length of an IPv6 prefix is ignored */
	CLI_STRUCTURE, /* of an SRv6 SID */
	CLI_NAI,
	CLI_SEGS,
	CLI_LABELS,
	CLI_FECS,
	CLI_IFACES,
	CLI_FUNCTIONS,
	CLI_PORTS, /* a port, or a range of ports */
	CLI_MARK, /* stored in @range, as the mark and its mask */
	CLI_PROTOCOL,
	CLI_TARGET, /* a BGP route target */
	CLI_NAME,
	CLI_DEVICE,
	CLI_FILE, /* an absolute path, since the server opens it */
	CLI_WORD,
};

enum cli_option_flag {
	CLI_POSITIONAL = BIT(0), /* its value comes first, without the keyword */
	CLI_REQUIRED = BIT(1),
	CLI_BEGINS_GROUP = BIT(2), /* may be repeated, with the options that follow it */
	CLI_IN_GROUP = BIT(3),
	CLI_KEY = BIT(4), /* part of what tells one object from another */
	CLI_SUBJECT = CLI_POSITIONAL | CLI_REQUIRED | CLI_KEY, /* as the SID in "sid add SID" */
};

struct cli_option {
	const char *keyword;
	enum cli_type type;
	unsigned int flags;
	uint32_t min;
	uint32_t max; /* 0 means UINT32_MAX */
	const char *const *choices;
	const char *instead; /* a word that may stand for the value, such as "none" */
	const char *meta; /* what help calls the value, if not by its type */
	const char *preset; /* for a setting, the word that restores its default */
};

struct cli_verb {
	const char *name; /* "" if the object is a command by itself */
	const struct cli_option *options; /* end with a NULL keyword */
	bool lists; /* the verb prints a listing of rows */
};

struct cli_object {
	const char *name;
	const char *summary;
	const struct cli_verb *verbs; /* end with a NULL name */
	const char *notes;
};

struct cli_grammar {
	const char *program;
	const char *usage; /* the help for the options that come before the object */
	const struct cli_object *const *objects; /* end with NULL */
};

struct cli_value {
	const struct cli_option *option;
	const char *word;
	unsigned int group;
	bool instead; /* the option's @instead word was given, and the value is zero */
	union {
		uint32_t number; /* a number, or the index of a choice */
		double rate;
		struct addr addr;
		struct prefix prefix;
		uint32_t range[2];
		uint64_t target;
		struct sid sid;
		struct sid_structure structure;
		struct nai nai;
	};
};

struct cli_command {
	const struct cli_object *object; /* NULL if @help is for the whole program */
	const struct cli_verb *verb;
	bool help;
	unsigned int ngroups;
	unsigned int nvalues;
	struct cli_value values[CLI_MAX_VALUES];
};

/* Parses @words into @cmd, which then points into them. */
bool cli_parse(const struct cli_grammar *grammar, char *const *words, size_t count,
	       struct cli_command *cmd, struct err *err);
bool cli_parse_value(const struct cli_option *option, const char *word, struct cli_value *value,
		     struct err *err);
const char *cli_type_meta(enum cli_type type);
void cli_help(const struct cli_grammar *grammar, const struct cli_command *cmd, FILE *to);

/* Writes a blank and @value, with @word in place of its own word, so that it can be read back. */
void cli_put_value(FILE *to, const struct cli_value *value, const char *word);
bool cli_is(const struct cli_command *cmd, const char *object, const char *verb);
/* These return NULL, or @otherwise, if the command does not have @keyword. */
const struct cli_value *cli_get(const struct cli_command *cmd, const char *keyword);
const struct cli_value *cli_get_in(const struct cli_command *cmd, const char *keyword,
				   unsigned int group);
uint32_t cli_number(const struct cli_command *cmd, const char *keyword, uint32_t otherwise);
struct addr cli_addr(const struct cli_command *cmd, const char *keyword, struct addr otherwise);
const char *cli_word(const struct cli_command *cmd, const char *keyword);
/* Returns the name under @keyword, escaped into @buf, which holds NAME_STRLEN. */
const char *cli_name_into(const struct cli_command *cmd, const char *keyword, char *buf);

#define cli_name(cmd, keyword) cli_name_into(cmd, keyword, SCRATCH(NAME_STRLEN))

/* These add the items of a CLI_FECS or CLI_IFACES to @buf. If it is NULL, they only check them. */
bool cli_parse_fecs(const char *word, struct protection_buf *buf);
bool cli_parse_ifaces(const char *word, struct protection_buf *buf);
bool cli_parse_functions(const char *word, struct functions *functions);
/* Parses a list of segments into @segs, which holds MAX_LIST_SEGMENTS. */
bool cli_parse_segments(const char *word, enum plane plane, struct segment *segs, uint32_t *count,
			struct err *err);

#endif

// SPDX-License-Identifier: GPL-2.0
/* The grammar of srpcc-pce: its objects, their verbs and their options. */
#include "lab/lab.h"

#define FIRST (CLI_POSITIONAL | CLI_REQUIRED)

/* These words are in the order of enum color_form. */
static const char *const color_forms[] = { "association", "tlv", "vendor", "none", NULL };

static const struct cli_option serve[] = {
	{ "address", CLI_ADDR },
	{ "port", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "keepalive", CLI_NUMBER, .max = 63, .meta = "SECONDS" },
	{ "plane", CLI_CHOICE, .choices = plane_words },
	{ "srv6-encoding", CLI_CHOICE, .choices = encoding_words },
	{ "basic", CLI_FLAG },
	{ "always-active", CLI_FLAG },
	CLI_SECURITY_OPTIONS,
	{ 0 },
};

static const struct cli_option any_client[] = { { "client", CLI_ADDR, CLI_POSITIONAL }, { 0 } };

static const struct cli_option path_add[] = {
	{ "name", CLI_NAME, FIRST },
	{ "client", CLI_ADDR },
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "preference", CLI_NUMBER },
	CLI_LIST_OPTIONS,
	{ "egress", CLI_ADDR },
	{ "plane", CLI_CHOICE, .choices = plane_words },
	{ "bsid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" },
	{ "drop-upon-invalid", CLI_FLAG },
	CLI_BACKUP_OPTIONS,
	{ "color-in", CLI_CHOICE, .choices = color_forms },
	{ "nowait", CLI_FLAG },
	{ 0 },
};

static const struct cli_option pair_add[] = {
	{ "name", CLI_NAME, FIRST },
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "client", CLI_ADDR, CLI_REQUIRED },
	{ "backup", CLI_ADDR, CLI_REQUIRED },
	CLI_LIST_OPTIONS,
	CLI_BACKUP_OPTIONS,
	{ 0 },
};

static const struct cli_option bidir_add[] = {
	{ "name", CLI_NAME, FIRST },
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "source", CLI_ADDR },
	{ "client", CLI_ADDR, CLI_REQUIRED },
	{ "egress", CLI_ADDR, CLI_REQUIRED },
	CLI_LIST_OPTIONS,
	{ "co-routed", CLI_FLAG },
	{ 0 },
};

static const struct cli_option path_set[] = {
	{ "name", CLI_NAME, FIRST },  { "client", CLI_ADDR },
	{ "preference", CLI_NUMBER }, CLI_LIST_OPTIONS,
	{ "empty", CLI_FLAG },	      { "bsid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" },
	{ "no-bsid", CLI_FLAG },      CLI_BACKUP_OPTIONS,
	{ "nowait", CLI_FLAG },	      { 0 },
};

static const struct cli_option one_path[] = {
	{ "name", CLI_NAME, FIRST },
	{ "client", CLI_ADDR },
	{ "nowait", CLI_FLAG },
	{ 0 },
};

static const struct cli_option path_show[] = {
	{ "name", CLI_NAME, CLI_POSITIONAL },
	{ "client", CLI_ADDR },
	{ 0 },
};

static const struct cli_option answer_add[] = {
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	CLI_LIST_OPTIONS,
	{ "silent", CLI_FLAG },
	{ 0 },
};

static const struct cli_option answer_del[] = { { "endpoint", CLI_ADDR, CLI_REQUIRED }, { 0 } };

static const struct cli_option chain_add[] = {
	{ "name", CLI_NAME, FIRST },
	{ "client", CLI_ADDR },
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "functions", CLI_FUNCTIONS, CLI_REQUIRED },
	{ "form", CLI_CHOICE, .choices = form_words },
	{ "avoid", CLI_ADDR },
	{ "preference", CLI_NUMBER },
	{ "psid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" },
	{ "egress", CLI_ADDR },
	{ "nowait", CLI_FLAG },
	{ 0 },
};

static const struct cli_option chain_set[] = {
	{ "name", CLI_NAME, FIRST },	{ "client", CLI_ADDR },
	{ "functions", CLI_FUNCTIONS }, { "form", CLI_CHOICE, .choices = form_words },
	{ "avoid", CLI_ADDR },		{ "psid", CLI_SID },
	{ "nowait", CLI_FLAG },		{ 0 },
};

static const struct cli_option function_add[] = {
	{ "id", CLI_NUMBER, FIRST, .meta = "ID" },
	{ "forwarder", CLI_ADDR, CLI_REQUIRED },
	CLI_SID_OR_LABEL,
	{ 0 },
};

static const struct cli_option function_del[] = {
	{ "id", CLI_NUMBER, FIRST, .meta = "ID" },
	{ "forwarder", CLI_ADDR, CLI_REQUIRED },
	{ 0 },
};

static const struct cli_option forwarder_add[] = { { "forwarder", CLI_ADDR, FIRST },
						   CLI_SID_OR_LABEL,
						   { 0 } };
static const struct cli_option forwarder_del[] = { { "forwarder", CLI_ADDR, FIRST }, { 0 } };

static const struct cli_verb chain_verbs[] = {
	{ "add", chain_add },
	{ "set", chain_set },
	{ "del", one_path },
	{ 0 },
};
static const struct cli_verb function_verbs[] = {
	{ "add", function_add },
	{ "del", function_del },
	{ "show", NULL, true },
	{ 0 },
};
static const struct cli_verb forwarder_verbs[] = {
	{ "add", forwarder_add },
	{ "del", forwarder_del },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_verb serve_verbs[] = { { "", serve }, { 0 } };

static const struct cli_verb bidir_verbs[] = { { "add", bidir_add }, { 0 } };
static const struct cli_verb pair_verbs[] = { { "add", pair_add }, { 0 } };

static const struct cli_verb client_verbs[] = {
	{ "show", any_client, true },
	{ "resync", any_client },
	{ "del", any_client },
	{ 0 },
};

static const struct cli_verb path_verbs[] = {
	{ "add", path_add },
	{ "set", path_set },
	{ "del", one_path },
	{ "adopt", one_path },
	{ "return", one_path },
	{ "show", path_show, true },
	{ 0 },
};

static const struct cli_verb answer_verbs[] = {
	{ "add", answer_add },
	{ "del", answer_del },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_object serve_object = {
	.name = "serve",
	.summary = "run the PCE in the foreground",
	.verbs = serve_verbs,
	.notes = "It listens on 127.0.0.1 unless given an address. basic leaves RFC 9862,\n"
		 "multipath and the drafts out of its Open. always-active asks there that every\n"
		 "backup path be active.\n",
};

static const struct cli_object client_object = {
	.name = "client",
	.summary = "the PCCs that are connected",
	.verbs = client_verbs,
};

static const struct cli_object path_object = {
	.name = "path",
	.summary = "their paths",
	.verbs = path_verbs,
	.notes = "add sends PCInitiate, set PCUpd. Each waits for the answer and fails on an\n"
		 "error, unless nowait. client may be left out while there is only one.\n"
		 "adopt takes over an orphan; return gives a delegation back.\n"
		 "With psid auto or egress, add first has the egress allocate the Path Segment.\n",
};

static const struct cli_object bidir_object = {
	.name = "bidir",
	.summary = "two paths that are each other's way back",
	.verbs = bidir_verbs,
	.notes =
		"The first list of segments leads from client, at source, to egress, at endpoint.\n"
		"The second leads back. Each end allocates a Path Segment.\n",
};

static const struct cli_object pair_object = {
	.name = "pair",
	.summary = "a path and its backup at another ingress",
	.verbs = pair_verbs,
	.notes = "The first list of segments is for client, and the second for backup, which\n"
		 "watches primary, or else client's address, unless always-active.\n",
};

static const struct cli_object chain_object = {
	.name = "chain",
	.summary = "paths through service functions",
	.verbs = chain_verbs,
	.notes = "add sends PCInitiate and set PCUpd, with the first route that the table gives\n"
		 "without the forwarder to avoid. \"path show\" lists chains too.\n",
};

static const struct cli_object function_object = {
	.name = "function",
	.summary = "the table of where each service function is",
	.verbs = function_verbs,
	.notes = "A function may be at several forwarders. Only the form sr needs its SID.\n",
};

static const struct cli_object forwarder_object = {
	.name = "forwarder",
	.summary = "the SIDs of forwarders and endpoints",
	.verbs = forwarder_verbs,
	.notes =
		"The forms sr and compact-sr need them. A route goes on to an endpoint that is here.\n",
};

static const struct cli_object answer_object = {
	.name = "answer",
	.summary = "what to reply to a PCReq",
	.verbs = answer_verbs,
	.notes = "A request for any other endpoint gets NO-PATH; silent gives no reply at all.\n",
};

static const struct cli_object codepoint_object = {
	.name = "codepoint",
	.summary = "the numbers that the drafts leave unassigned",
	.verbs = codepoint_verbs,
};

static const struct cli_object *const objects[] = {
	&serve_object, &client_object,	 &path_object,	    &bidir_object,  &pair_object,
	&chain_object, &function_object, &forwarder_object, &answer_object, &codepoint_object,
	NULL,
};

const struct cli_grammar lab_grammar = {
	"srpcc-pce",
	"Usage: srpcc-pce [ OPTIONS ] OBJECT { COMMAND | help }\n"
	"       srpcc-pce [ OPTIONS ] [ -force ] -b[atch] FILE\n"
	"OPTIONS := { -j[son] | -p[retty] | -d[etails] | -n[etns] NAME |\n"
	"             -i[nstance] NAME | -V[ersion] }\n",
	objects,
};

/* SPDX-License-Identifier: GPL-2.0 */
/* The options that srpcc and the lab PCE both have. */
#ifndef COMMANDS_OPTIONS_H
#define COMMANDS_OPTIONS_H

#include "cli/cli.h"
#include "sr/codepoint.h"
#include "pcep/tls.h"

/* clang-format off */
#define CLI_LIST_OPTIONS \
	{ "segs", CLI_SEGS, CLI_BEGINS_GROUP }, \
	{ "labels", CLI_LABELS, CLI_BEGINS_GROUP }, \
	{ "weight", CLI_NUMBER, CLI_IN_GROUP, .min = 1 }, \
	{ "psid", CLI_SID, CLI_IN_GROUP, .instead = "auto", .meta = "SID | LABEL" }

#define CLI_BACKUP_OPTIONS \
	{ "primary", CLI_ADDR }, \
	{ "always-active", CLI_FLAG }, \
	{ "fec", CLI_FECS }, \
	{ "iif", CLI_IFACES }, \
	{ "service", CLI_SID }

#define CLI_SID_OR_LABEL \
	{ "sid", CLI_ADDR6, .meta = "SID" }, \
	{ "label", CLI_NUMBER, .min = LABEL_MIN_UNRESERVED, .max = LABEL_MAX }

#define CLI_SECURITY_OPTIONS \
	{ "md5-key", CLI_FILE }, \
	{ "tls-cert", CLI_FILE }, \
	{ "tls-key", CLI_FILE }, \
	{ "tls-ca", CLI_FILE }, \
	{ "tls-crl", CLI_FILE }, \
	{ "tls-name", CLI_WORD, .meta = "DNS-NAME" }
/* clang-format on */

extern const struct cli_verb codepoint_verbs[];
/* The words of a choice, here and in the objects' headers, are in the order of their enum. */
extern const char *const off_on_words[];
extern const char *const encoding_words[];
extern const char *const plane_words[];

struct cli_lists {
	uint32_t count;
	bool wants_psid; /* the command has "psid auto" */
	struct seglist lists[MAX_PATH_LISTS];
	struct segment segs[MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
};

/* Reads CLI_LIST_OPTIONS. "psid auto" gives a Path Segment of zero. */
bool cli_lists(const struct cli_command *cmd, struct cli_lists *out, struct err *err);
/*
 * Returns the data plane of the lists, or else the one that "plane" names. The default is
 * SR-MPLS for an IPv4 @endpoint, and SRv6 for an IPv6 one.
 */
enum plane cli_plane(const struct cli_command *cmd, const struct cli_lists *lists,
		     const struct addr *endpoint);
/* Reads CLI_BACKUP_OPTIONS into @buf. Returns NULL if the command has none of them. */
const struct protection *cli_protection(const struct cli_command *cmd, struct protection_buf *buf);
/* Reads CLI_SID_OR_LABEL. */
bool cli_sid_or_label(const struct cli_command *cmd, struct sid *sid, struct err *err);
const char *sid_keyword(const struct sid *sid);

#define DEFAULT_FORM FORM_SR

/* Reads "functions" and "form". */
struct chain cli_chain(const struct cli_command *cmd);
/* Reads the TLS part of CLI_SECURITY_OPTIONS. An option that is not given keeps its value. */
bool cli_tls(const struct cli_command *cmd, struct pcep_tls_config *tls, struct err *err);

bool codepoint_from_command(const struct cli_command *cmd, struct codepoints *cp, struct err *err);
void codepoints_print(struct out *o, const struct codepoints *cp);

#endif

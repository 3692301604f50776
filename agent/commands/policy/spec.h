/* SPDX-License-Identifier: GPL-2.0 */
/* The options of a candidate path, which "policy" and "chain" read and write alike. */
#ifndef COMMANDS_POLICY_SPEC_H
#define COMMANDS_POLICY_SPEC_H

#include "cli/cli.h"
#include "cli/writer.h"
#include "policy/path.h"

/* The storage that the path_spec from cli_path_spec() points to. */
struct spec_buf {
	char name[NAME_STRLEN];
	struct constraints constraints;
	struct protection_buf protection;
};

struct path_spec cli_path_spec(const struct cli_command *cmd, struct spec_buf *buf);
bool cli_check_spec(const struct cli_command *cmd, const struct path_spec *spec, struct err *err);
/* Whether @cmd selects @path. */
bool cli_matches_path(const struct cli_command *cmd, const struct path *path);
void spec_options_config(struct config_writer *w, const struct path_spec *spec);

#endif

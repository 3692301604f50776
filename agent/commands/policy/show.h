/* SPDX-License-Identifier: GPL-2.0 */
/* Showing policies, their candidate paths and their segment lists. */
#ifndef COMMANDS_POLICY_SHOW_H
#define COMMANDS_POLICY_SHOW_H

#include "cli/server.h"
#include "policy/path.h"

bool policy_show(const struct ctl_request *req);

/* These print the fields of a row that the caller has opened. */
void out_policy(struct out *o, const struct policy *policy);
void out_path(struct out *o, const struct path *path);
/* Prints the list of @path that path_main_list() picks. @path may be NULL. */
void out_main_list(struct out *o, const struct path *path);

#endif

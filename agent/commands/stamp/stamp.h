/* SPDX-License-Identifier: GPL-2.0 */
/* What other objects use of "stamp". */
#ifndef COMMANDS_STAMP_STAMP_H
#define COMMANDS_STAMP_STAMP_H

#include "lib/out.h"
#include "policy/path.h"

extern const char *const probe_words[]; /* from PROBE_OFF on */

/* These add the measured loss and delay to a row. */
void out_path_figures(struct out *o, const struct path *path);
void out_probe(struct out *o, const struct probe *probe);
/* Prints whether the probes are answered. Returns a warning if those of a valid path are not. */
const char *out_policy_probes(struct out *o, const struct policy *policy);

#endif

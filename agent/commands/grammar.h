/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The grammar of srpcc, and so of the agent's configuration. Each object's part is the
 * grammar.c in its folder. Those files hold only tables and refer to no handler, so that
 * the client can parse and give help without linking the agent.
 */
#ifndef COMMANDS_GRAMMAR_H
#define COMMANDS_GRAMMAR_H

#include "commands/options.h"

#define MAX_SECONDS 31536000
#define MAX_INTERVAL_US 60000000

/* clang-format off */
#define TABLE_OPTION(flags) { "table", CLI_NUMBER, flags, .min = 1, .instead = "main" }
/* clang-format on */

extern const struct cli_grammar srpcc_grammar;

extern const struct cli_object bfd_object;
extern const struct cli_object bgp_object;
extern const struct cli_object chain_object;
extern const struct cli_object check_object;
extern const struct cli_object codepoint_object;
extern const struct cli_object config_object;
extern const struct cli_object decode_object;
extern const struct cli_object failover_object;
extern const struct cli_object flush_object;
extern const struct cli_object function_object;
extern const struct cli_object import_object;
extern const struct cli_object interface_object;
extern const struct cli_object metrics_object;
extern const struct cli_object monitor_object;
extern const struct cli_object network_object;
extern const struct cli_object node_object;
extern const struct cli_object on_demand_object;
extern const struct cli_object pce_object;
extern const struct cli_object policy_object;
extern const struct cli_object protect_object;
extern const struct cli_object psid_object;
extern const struct cli_object route_object;
extern const struct cli_object sid_object;
extern const struct cli_object srdb_object;
extern const struct cli_object stamp_object;
extern const struct cli_object steer_object;
extern const struct cli_object top_object;
extern const struct cli_object vpn_object;

#endif

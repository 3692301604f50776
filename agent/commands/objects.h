/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The commands of srpcc. Each object has a folder, named as the operator types it:
 *
 *   grammar.c    its verbs and options, from which parsing, help and the man page follow
 *   handlers.c   what its verbs do, its rows in "show", and its lines in "config show"
 *   OBJECT.h     what other objects use of it, if they use anything
 *
 * check, decode and top run in the client, and have a file of their own name in place of
 * handlers.c. The same handlers serve the control socket, the configuration file and the
 * saved state. A handler reads the parsed command, calls one function of the model or of
 * another part of the agent, and keeps no state.
 *
 * A new object is declared here and in grammar.h. It is listed in grammar.c and agent.c
 * and, if it is configuration, in config/handlers.c.
 */
#ifndef COMMANDS_OBJECTS_H
#define COMMANDS_OBJECTS_H

#include "commands/agent.h"
#include "commands/common.h"
#include "commands/grammar.h"

extern const struct ctl_handler bfd_handlers[];
extern const struct ctl_handler bgp_handlers[];
extern const struct ctl_handler chain_handlers[];
extern const struct ctl_handler codepoint_handlers[];
extern const struct ctl_handler config_handlers[];
extern const struct ctl_handler failover_handlers[];
extern const struct ctl_handler flush_handlers[];
extern const struct ctl_handler function_handlers[];
extern const struct ctl_handler import_handlers[];
extern const struct ctl_handler interface_handlers[];
extern const struct ctl_handler metrics_handlers[];
extern const struct ctl_handler monitor_handlers[];
extern const struct ctl_handler network_handlers[];
extern const struct ctl_handler node_handlers[];
extern const struct ctl_handler on_demand_handlers[];
extern const struct ctl_handler pce_handlers[];
extern const struct ctl_handler policy_handlers[];
extern const struct ctl_handler protect_handlers[];
extern const struct ctl_handler psid_handlers[];
extern const struct ctl_handler route_handlers[];
extern const struct ctl_handler sid_handlers[];
extern const struct ctl_handler srdb_handlers[];
extern const struct ctl_handler stamp_handlers[];
extern const struct ctl_handler steer_handlers[];
extern const struct ctl_handler vpn_handlers[];

/* Each writes the commands that would configure its objects as they are now. */
typedef void config_part(struct agent *agent, struct config_writer *w);

config_part bfd_config;
config_part bgp_config;
config_part codepoint_config;
config_part function_config;
config_part import_config;
config_part interface_config;
config_part metrics_config;
config_part msd_config;
config_part network_config;
config_part node_config;
config_part on_demand_config;
config_part pce_config;
config_part policy_config;
config_part protect_config;
config_part psid_config;
config_part sid_config;
config_part srdb_config;
config_part stamp_config;
config_part steer_config;
config_part vpn_config;

#endif

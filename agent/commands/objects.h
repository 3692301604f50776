/* SPDX-License-Identifier: GPL-2.0 */
/* One file for each object: its commands, its rows, and its lines of configuration. */
#ifndef COMMANDS_OBJECTS_H
#define COMMANDS_OBJECTS_H

#include "daemon/daemon.h"
#include "policy/function.h"
#include "policy/path.h"
#include "policy/steer.h"

extern const struct ctl_handler bfd_handlers[];
extern const struct ctl_handler chain_handlers[];
extern const struct ctl_handler codepoint_handlers[];
extern const struct ctl_handler failover_handlers[];
extern const struct ctl_handler function_handlers[];
extern const struct ctl_handler iface_handlers[];
extern const struct ctl_handler import_handlers[];
extern const struct ctl_handler metrics_handlers[];
extern const struct ctl_handler monitor_handlers[];
extern const struct ctl_handler network_handlers[];
extern const struct ctl_handler node_handlers[];
extern const struct ctl_handler pce_handlers[];
extern const struct ctl_handler policy_handlers[];
extern const struct ctl_handler psid_handlers[];
extern const struct ctl_handler route_handlers[];
extern const struct ctl_handler sid_handlers[];
extern const struct ctl_handler srdb_handlers[];
extern const struct ctl_handler stamp_handlers[];
extern const struct ctl_handler steer_handlers[];

/* Builds one command at a time: a line of text, or in JSON a row with the key "command". */
struct config_writer {
	struct out *out;
	FILE *line;
	char *text;
	size_t size;
	bool failed;
};

void config_begin(struct config_writer *w, const char *words);
void config_put(struct config_writer *w, const char *fmt, ...) PRINTF(2, 3);
void config_quoted(struct config_writer *w, const char *word);
/* Each of these writes nothing for a value that is unset or the default. */
void config_word(struct config_writer *w, const char *keyword, const char *word);
void config_number(struct config_writer *w, const char *keyword, uint32_t value, uint32_t preset);
void config_choice(struct config_writer *w, const char *keyword, const char *const *words,
		   uint32_t value, uint32_t preset);
void config_addr(struct config_writer *w, const char *keyword, const struct addr *addr);
void config_range(struct config_writer *w, const char *keyword, const struct label_range *range);
void config_revert(struct config_writer *w, const char *keyword, uint32_t seconds, uint32_t preset);
/* The table and the metric. */
void config_route(struct config_writer *w, const struct steer *steer);
void config_end(struct config_writer *w);

void bfd_config(struct agent *agent, struct config_writer *w);
void codepoint_config(struct agent *agent, struct config_writer *w);
void function_config(struct agent *agent, struct config_writer *w);
void iface_config(struct agent *agent, struct config_writer *w);
void import_config(struct agent *agent, struct config_writer *w);
void metrics_config(struct agent *agent, struct config_writer *w);
void msd_config(struct agent *agent, struct config_writer *w);
void network_config(struct agent *agent, struct config_writer *w);
void node_config(struct agent *agent, struct config_writer *w);
void pce_config(struct agent *agent, struct config_writer *w);
void policy_config(struct agent *agent, struct config_writer *w);
void protect_config(struct agent *agent, struct config_writer *w);
void psid_config(struct agent *agent, struct config_writer *w);
void sid_config(struct agent *agent, struct config_writer *w);
void srdb_config(struct agent *agent, struct config_writer *w);
void stamp_config(struct agent *agent, struct config_writer *w);
void steer_config(struct agent *agent, struct config_writer *w);

/* Whether the verb of @req may act on something that does or does not exist. */
bool check_existence(const struct ctl_request *req, bool exists, const char *name);
struct label_range cli_range(const struct cli_command *cmd, const char *keyword,
			     struct label_range otherwise);
uint32_t cli_table(const struct cli_command *cmd);
uint32_t cli_revert(const struct cli_command *cmd, const char *keyword, uint32_t otherwise);
struct steer_spec cli_steer_spec(const struct cli_command *cmd);
bool cli_matches_steer(const struct cli_command *cmd, const struct steer *steer);
struct policy_key cli_policy_key(const struct cli_command *cmd);
/* Whether @key has the colour and the endpoint that @cmd names, if it names any. */
bool cli_matches_policy(const struct cli_command *cmd, const struct policy_key *key);

void out_range(struct out *o, const char *key, const struct label_range *range);
void out_revert(struct out *o, const char *key, uint32_t seconds);
void out_policy_key(struct out *o, const struct policy_key *key);
/* "state" and "reason", from the reason or its absence. */
void out_state(struct out *o, const char *reason);
void out_counter(struct out *o, struct counter counter);

/* The fields of a row. */
void print_policy(struct out *o, const struct policy *policy);
void print_path(struct out *o, const struct path *path);
void print_path_figures(struct out *o, const struct path *path);
void print_probe(struct out *o, const struct probe *probe);
void print_selector(struct out *o, const struct local_sid *secondary);
void print_main_list(struct out *o, const struct path *path);
void print_function(struct out *o, const struct function *f);
void print_peer(struct out *o, const struct peer *peer);
void print_failover(struct out *o, const struct failover *f);

/* NULL for what is no drop, and for a type that is not counted. */
const char *drop_name(enum srpcc_event event);
const char *message_key(size_t type);
const char *bfd_state_name(enum bfd_state state);
/* Why the session is not up, and why the backup is active; or NULL. */
const char *peer_reason(const struct peer *peer);
const char *failover_cause(const struct failover *f);
const struct addr *failover_primary(const struct failover *f);

bool policy_show(const struct ctl_request *req);
/* Whether @path is one that @cmd selects. */
bool path_matches(const struct cli_command *cmd, const struct path *path);

/* What "policy add" and "chain add" share. */
struct spec_buf {
	char name[NAME_STRLEN];
	struct constraints constraints;
	struct protection_buf protection;
};

struct path_spec cli_path_spec(const struct cli_command *cmd, struct spec_buf *buf);
bool check_spec_options(const struct cli_command *cmd, const struct path_spec *spec,
			struct err *err);
void spec_options_config(struct config_writer *w, const struct path_spec *spec);
void chain_spec_config(struct config_writer *w, const struct path_spec *spec);

bool constraints_from_command(const struct cli_command *cmd, struct constraints *c);
void constraints_config(struct config_writer *w, const struct constraints *c);

void imports_stop(struct agent *agent);
struct exporter_settings exporter_defaults(void);
void exporter_stop(struct exporter *e);

void monitor_model(struct listener *listener, const struct model_event *event);
void monitor_pce(void *agent, const struct pce *pce);
void monitor_message(void *agent, const struct pce *pce, bool sent, struct rd message);

#endif

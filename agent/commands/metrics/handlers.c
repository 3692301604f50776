// SPDX-License-Identifier: GPL-2.0
/* The settings of the Prometheus endpoint. The daemon runs its server. */
#include "commands/objects.h"

#define DEFAULT_PORT 9189

struct metrics_settings metrics_defaults(void)
{
	const in_addr_t loopback = htonl(INADDR_LOOPBACK);

	return (struct metrics_settings){
		.address = addr_make(AF_INET, &loopback),
		.port = DEFAULT_PORT,
		.per_path = true,
	};
}

/* An agent that only checks a configuration has no daemon, and so no server. */
static bool restart_server(struct agent *agent, struct err *err)
{
	if (!agent->daemon_ops)
		return true;
	return agent->daemon_ops->serve_metrics(agent, err);
}

static bool set(const struct ctl_request *req)
{
	struct agent *agent = agent_of(req);
	struct metrics_settings *s = &agent->metrics;
	const struct metrics_settings before = *s;
	struct err ignored;

	s->listen = cli_number(req->cmd, "listen", s->listen);
	s->address = cli_addr(req->cmd, "address", s->address);
	s->port = cli_number(req->cmd, "port", s->port);
	s->per_path = cli_number(req->cmd, "per-path", s->per_path);
	if (restart_server(agent, req->err))
		return true;
	*s = before;
	restart_server(agent, &ignored);
	return false;
}

static bool show(const struct ctl_request *req)
{
	const struct metrics_settings *s = &agent_of(req)->metrics;

	out_row(req->out, NULL);
	out_str(req->out, "listen", off_on_words[s->listen]);
	out_addr(req->out, "address", &s->address);
	out_uint(req->out, "port", s->port);
	out_str(req->out, "per_path", off_on_words[s->per_path]);
	out_close(req->out);
	return true;
}

void metrics_config(struct agent *agent, struct config_writer *w)
{
	const struct metrics_settings *s = &agent->metrics, preset = metrics_defaults();

	if (!memcmp(s, &preset, sizeof(preset)))
		return;
	config_begin(w, "metrics set");
	if (!addr_equal(&s->address, &preset.address))
		config_addr(w, "address", &s->address);
	config_number(w, "port", s->port, preset.port);
	config_choice(w, "per-path", off_on_words, s->per_path, preset.per_path);
	config_choice(w, "listen", off_on_words, s->listen, preset.listen);
	config_end(w);
}

const struct ctl_handler metrics_handlers[] = {
	{ "metrics", "set", set },
	{ "metrics", "show", show },
	{ 0 },
};

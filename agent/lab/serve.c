// SPDX-License-Identifier: GPL-2.0
/* "srpcc-pce serve": listening for clients and for commands. */
#include "lab/lab.h"

#include <unistd.h>

#include <event2/listener.h>

#include "lib/log.h"
#include "lib/loop.h"
#include "lib/timer.h"
#include "pcep/tcp.h"

static void offer_planes(const struct cli_command *cmd, struct pcep_open *open)
{
	const struct cli_value *only = cli_get(cmd, "plane");

	if (!only || PLANE_SRV6 + only->number == PLANE_MPLS) {
		pcep_open_add_pst(open, PCEP_PST_SR);
		open->sr = (struct pcep_sr_cap){ .present = true,
						 .unlimited = true,
						 .psid = open->srpolicy };
	}
	if (only && PLANE_SRV6 + only->number == PLANE_MPLS)
		return;
	open->early_srv6.present = cli_number(cmd, "srv6-encoding", 0);
	open->srv6 = (struct pcep_srv6_cap){ .present = !open->early_srv6.present,
					     .psid = open->srpolicy };
	pcep_open_add_pst(open, PCEP_PST_SRV6);
}

static void make_open(const struct cli_command *cmd, struct lab *lab)
{
	struct pcep_open *open = &lab->open;

	*open = (struct pcep_open){
		.keepalive = cli_number(cmd, "keepalive", 30),
		.stateful = true,
		.stateful_flags =
			PCEP_CAP_UPDATE | PCEP_CAP_INITIATE | PCEP_CAP_RESYNC | PCEP_CAP_COLOR,
		.lists_psts = true,
	};
	open->dead_timer = 4 * open->keepalive;
	if (!cli_get(cmd, "basic")) {
		open->assoc_types[open->nassoc_types++] = PCEP_ASSOC_SR_POLICY;
		open->assoc_types[open->nassoc_types++] = PCEP_ASSOC_BIDIRECTIONAL;
		open->srpolicy = open->weights = true;
		open->srpolicy_flags = PCEP_SRPOLICY_PRIORITY | PCEP_SRPOLICY_ENLP |
				       PCEP_SRPOLICY_INVALIDATION | PCEP_SRPOLICY_STATELESS;
		open->multipaths = MAX_PATH_LISTS;
		open->protection.present = open->sfc.present = true;
		open->protection.active = cli_get(cmd, "always-active");
	}
	offer_planes(cmd, open);
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *addr,
		      int len, void *lab)
{
	lab_accept(lab, fd);
}

static void on_reap(evutil_socket_t fd, short what, void *lab)
{
	lab_reap(lab, false);
}

static struct evconnlistener *listen_pcep(struct lab *lab, const struct cli_command *cmd,
					  struct err *err)
{
	const struct in_addr localhost = { htonl(INADDR_LOOPBACK) };
	const struct addr loopback = addr_make(AF_INET, &localhost);
	const struct addr address = cli_addr(cmd, "address", loopback);
	const uint16_t port = cli_number(cmd, "port", PCEP_PORT);
	const char *key_file = cli_word(cmd, "md5-key");
	struct pcep_md5_key key = { 0 };
	struct evconnlistener *listener;
	int fd;

	if (key_file && !pcep_md5_read(key_file, &key, err))
		return NULL;
	if (!cli_tls(cmd, &lab->tls_config, err))
		return NULL;
	if (lab->tls_config.cert_file) {
		lab->tls = pcep_tls_new(&lab->tls_config, true, err);
		if (!lab->tls)
			return NULL;
	}
	fd = pcep_tcp_listen(&address, port, &key, err);
	if (fd < 0)
		return NULL;
	listener = evconnlistener_new(lab->base, on_accept, lab, LEV_OPT_CLOSE_ON_FREE, 0, fd);
	if (listener) {
		log_info("listening on %s port %u", addr_str(&address), port);
	} else {
		err_no_memory(err);
		close(fd);
	}
	return listener;
}

bool lab_serve(const struct cli_command *cmd, const char *name, struct err *err)
{
	static const struct ctl_handler *const tables[] = { lab_handlers, lab_table_handlers,
							    NULL };
	struct lab lab = { .base = loop_new() };
	const struct ctl_service service = { &lab_grammar, tables, &lab };
	struct evconnlistener *listener = NULL;
	struct lab_answer *answer, *next;
	struct ctl_server *server;
	bool ok = false;

	if (!lab.base)
		return no_memory(err);
	lab.reaper = event_new(lab.base, -1, 0, on_reap, &lab);
	if (!lab.reaper)
		return no_memory(err);
	codepoints_init(&lab.codepoints);
	make_open(cmd, &lab);
	server = ctl_listen(lab.base, name, &service, err);
	if (server)
		listener = listen_pcep(&lab, cmd, err);
	if (listener) {
		ok = loop_run(lab.base);
		if (!ok)
			err_set(err, ERR_INVALID, "the event loop failed");
	}

	lab_reap(&lab, true);
	lab_free_entries(&lab);
	DL_FOREACH_SAFE(lab.answers, answer, next) {
		free(answer->spec);
		free(answer);
	}
	if (listener)
		evconnlistener_free(listener);
	if (server)
		ctl_close(server);
	timer_free(lab.reaper);
	loop_free(lab.base);
	pcep_tls_free(lab.tls);
	return ok;
}

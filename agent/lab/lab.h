/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lab PCE: a stateful PCE for labs and scripts. It sends what it is told
 * to and computes nothing; a PCReq is answered from a table.
 */
#ifndef LAB_LAB_H
#define LAB_LAB_H

#include "ctl/server.h"
#include "ctl/shared.h"
#include "pcep/session.h"
#include "policy/spec.h"

/* A path as a client last reported it. */
struct lab_path {
	uint32_t plsp_id;
	struct path_spec *spec;
	uint16_t flags;
	enum pcep_oper oper;
	struct pcep_optional error;
	bool stale; /* not yet reported again since we asked for that */
	UT_hash_handle hh, hh_name;
};

/* A command that waits for the client's answer. */
struct lab_wait {
	struct lab_client *client;
	uint32_t srp_id;
	struct ctl_client *caller;
	struct event *timer;
	struct lab_wait *prev, *next;
};

struct lab_client {
	struct lab *lab;
	struct pcep_session session;
	bool synchronised;
	uint32_t last_srp_id;
	uint64_t errors;
	char *last_error;
	struct lab_path *paths;
	struct lab_path *by_name;
	struct lab_wait *waits;
	struct lab_client *prev, *next;
};

/* What a PCReq for an endpoint gets. Without segments, it gets no answer. */
struct lab_answer {
	struct path_spec *spec;
	struct lab_answer *prev, *next;
};

struct lab {
	struct event_base *base;
	struct codepoints codepoints;
	struct pcep_open open;
	struct pcep_tls_config tls_config;
	struct pcep_tls *tls;
	struct lab_client *clients;
	struct lab_answer *answers;
	struct event *reaper;
};

extern const struct cli_grammar lab_grammar;
extern const struct ctl_handler lab_handlers[];

/* serve.c: runs until it is signalled to stop. */
bool lab_serve(const struct cli_command *cmd, const char *name, struct err *err);

/* client.c */
void lab_accept(struct lab *lab, int fd);
/* Frees the clients whose session has ended, or with @all every one. */
void lab_reap(struct lab *lab, bool all);
struct lab_path *lab_path_find(const struct lab_client *client, const char *name);
/* Numbers and sends @item, and unless told "nowait" keeps the caller of @req for the answer. */
bool lab_request(const struct ctl_request *req, struct lab_client *client, enum pcep_type type,
		 struct pcep_item *item);
/* Puts the lists of @spec and their setup type into @item, as far as @client takes them. */
bool lab_put_lists(const struct lab_client *client, const struct path_spec *spec,
		   struct pcep_item *item, struct err *err);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lab PCE: a stateful PCE for labs and scripts. It sends what it is told
 * to and computes nothing; a PCReq is answered from tables.
 */
#ifndef LAB_LAB_H
#define LAB_LAB_H

#include "cli/server.h"
#include "commands/options.h"
#include "pcep/session.h"
#include "policy/spec.h"

/* A path as a client last reported it. */
struct lab_path {
	uint32_t plsp_id;
	struct path_spec *spec;
	uint16_t flags;
	enum pcep_oper oper;
	struct pcep_optional error;
	bool asking; /* for a Path Segment, and we have begun to get it one */
	bool stale; /* not yet reported again since we asked for that */
	UT_hash_handle hh, hh_name;
};

/* With the report that answers a request, or else with why there is none. */
typedef void lab_answered(void *arg, const struct pcep_item *report, const char *error);

/* A request that waits for the client's answer. */
struct lab_wait {
	struct lab_client *client;
	uint32_t srp_id;
	lab_answered *answered;
	void *arg;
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
	struct lab_stop *stops;
	struct event *reaper;
	uint16_t last_association;
};

enum color_form {
	COLOR_IN_ASSOCIATION,
	COLOR_IN_TLV,
	COLOR_IN_VENDOR,
	COLOR_NOWHERE,
	COLOR_AT_BEST,
};

struct color_choice {
	enum color_form form;
	bool with_preference;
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
struct lab_client *lab_client_find(const struct lab *lab, const struct addr *addr);
/* Returns the client that @keyword names, or else the only one that there is. */
struct lab_client *lab_the_client(const struct ctl_request *req, const char *keyword);
/* Numbers and sends @item. @answered, if any, is called once, and only after this succeeds. */
bool lab_send(struct lab_client *client, enum pcep_type type, struct pcep_item *item,
	      lab_answered *answered, void *arg, struct err *err);
void lab_remove(struct lab_client *client, uint32_t plsp_id);
/* As lab_send(), and unless told "nowait" keeps the caller of @req for the answer. */
bool lab_request(const struct ctl_request *req, struct lab_client *client, enum pcep_type type,
		 struct pcep_item *item);

/* job.c: requests in a row, at several clients. A refusal undoes the creations before it. */
struct lab_job;

#define NO_STEP UINT32_MAX

struct lab_step {
	struct addr client;
	struct path_spec *spec;
	uint32_t plsp_id; /* of a path to update; else that of the path once it is created */
	bool update;
	/* For each list, or for a tail, the step whose answer has its Path Segment. */
	uint32_t psid_from[MAX_PATH_LISTS];
	struct sid psid; /* in the answer */
};

struct lab_job *lab_job_new(struct lab *lab, struct color_choice color, struct err *err);
/* NULL if @client would not take @spec. */
struct lab_step *lab_job_add(struct lab_job *job, const struct lab_client *client,
			     struct path_spec spec, struct err *err);
uint32_t lab_job_steps(const struct lab_job *job);
/* Both free @job in the end. @caller, if any, hears of the outcome. */
void lab_job_start(struct lab_job *job, struct ctl_client *caller);
void lab_job_free(struct lab_job *job);

/* initiate.c */
bool lab_path_add(const struct ctl_request *req);
bool lab_pair_add(const struct ctl_request *req);
bool lab_bidir_add(const struct ctl_request *req);
/* The head-end at @client asks for a Path Segment, or has removed the path that had some. */
void lab_allocate_for(struct lab_client *client, const struct lab_path *path);
void lab_release_for(struct lab_client *client, const char *name);

/* chain.c */
struct lab_chain_query {
	struct chain chain;
	struct addr endpoint;
	struct addr avoid; /* a forwarder; optional */
};

extern const struct ctl_handler lab_table_handlers[];

/* Finds a route for each choice of forwarders. Returns the functions that have none. */
struct functions lab_find_chains(const struct lab *lab, const struct lab_chain_query *query,
				 struct cli_lists *found);
/* Gives @spec the first route for its chain as @req changes that. It then points into the other two. */
bool lab_route_chain(const struct ctl_request *req, struct path_spec *spec,
		     struct lab_chain_query *query, struct cli_lists *buf);
void lab_forget_stops(struct lab *lab);

/* describe.c */
struct color_choice cli_color_choice(const struct cli_command *cmd);
void lab_put_color(const struct lab_client *client, const struct path_spec *spec,
		   struct color_choice color, struct pcep_item *item);
/* Puts the lists of @spec and their setup type into @item, as far as @client takes them. */
bool lab_put_lists(const struct lab_client *client, const struct path_spec *spec,
		   struct pcep_item *item, struct err *err);

#endif

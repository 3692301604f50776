/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lab PCE: a stateful PCE for labs and scripts. It sends what it is told to and computes
 * nothing; a PCReq is answered from tables.
 *
 * serve.c owns the one struct lab and runs its event loop. The lab owns a struct lab_client
 * for each connected PCC, and each client owns a struct lab_path for each path that it has
 * reported. client.c runs these sessions, and matches each answer to its request by SRP-ID.
 *
 * A command arrives on the control socket, is parsed by the tables in grammar.c, and is
 * handled in commands.c. Creating a path may take requests to several clients, as when the
 * egress must first allocate a Path Segment. initiate.c plans those requests as the steps of a
 * struct lab_job, and job.c sends them one by one. describe.c puts a path into a request, and
 * chain.c keeps the table from which service chains are routed.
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
	bool asking; /* it asks for a Path Segment, and we have begun to allocate one */
	bool stale; /* not reported since we triggered a resynchronisation */
	UT_hash_handle hh, hh_name;
};

/* Called with the report that answers a request, or with the reason why none came. */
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

/* The reply to a PCReq for one endpoint. If it has no segments, no reply is sent. */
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
	struct lab_entry *entries; /* the table of functions and forwarders */
	struct event *reaper;
	uint16_t last_association;
};

enum color_form {
	COLOR_IN_ASSOCIATION,
	COLOR_IN_TLV,
	COLOR_IN_VENDOR,
	COLOR_NOWHERE,
	COLOR_AUTO,
};

struct color_choice {
	enum color_form form;
	bool with_preference;
};

extern const struct cli_grammar lab_grammar;
extern const struct ctl_handler lab_handlers[];

/* serve.c: runs the PCE until a signal stops it. */
bool lab_serve(const struct cli_command *cmd, const char *name, struct err *err);

/* client.c */
void lab_accept(struct lab *lab, int fd);
/* Frees the clients whose session has ended, or with @all every one. */
void lab_reap(struct lab *lab, bool all);
struct lab_path *lab_path_find(const struct lab_client *client, const char *name);
struct lab_client *lab_client_find(const struct lab *lab, const struct addr *addr);
/* Returns the client that @keyword names, or else the only one that there is. */
struct lab_client *lab_the_client(const struct ctl_request *req, const char *keyword);
/* Gives @item an SRP-ID and sends it. If that succeeds, the optional @answered is called once. */
bool lab_send(struct lab_client *client, enum pcep_type type, struct pcep_item *item,
	      lab_answered *answered, void *arg, struct err *err);
void lab_remove(struct lab_client *client, uint32_t plsp_id);
/* Like lab_send(), but the caller of @req waits for the answer, unless it gave "nowait". */
bool lab_request(const struct ctl_request *req, struct lab_client *client, enum pcep_type type,
		 struct pcep_item *item);

/*
 * job.c: a sequence of requests to several clients. If one is refused, the paths that the
 * earlier ones created are removed.
 */
struct lab_job;

#define NO_STEP UINT32_MAX

struct lab_step {
	struct addr client;
	struct path_spec *spec;
	uint32_t plsp_id; /* the path to update, or the created path once it is known */
	bool update;
	/* For each list, the step whose answer supplies its Path Segment, or NO_STEP. */
	uint32_t psid_from[MAX_PATH_LISTS];
	struct sid psid; /* the Path Segment in this step's answer */
};

struct lab_job *lab_job_new(struct lab *lab, struct color_choice color, struct err *err);
/* Adds a step that sends @spec to @client. Returns NULL if @client would not take it. */
struct lab_step *lab_job_add(struct lab_job *job, const struct lab_client *client,
			     struct path_spec spec, struct err *err);
uint32_t lab_job_steps(const struct lab_job *job);
/* Starts @job, which frees itself when it ends. The optional @caller is told the outcome. */
void lab_job_start(struct lab_job *job, struct ctl_client *caller);
/* Frees a job that has not been started. */
void lab_job_free(struct lab_job *job);

/* initiate.c */
bool lab_path_add(const struct ctl_request *req);
bool lab_pair_add(const struct ctl_request *req);
bool lab_bidir_add(const struct ctl_request *req);
/* Has the egress allocate the Path Segments that the head-end @client asks for. */
void lab_allocate_for(struct lab_client *client, const struct lab_path *path);
/* Removes from the egress the Path Segments of the path @name of the head-end @client. */
void lab_release_for(struct lab_client *client, const char *name);

/* chain.c */
struct lab_chain_query {
	struct chain chain;
	struct addr endpoint;
	struct addr avoid; /* a forwarder not to use; optional */
};

extern const struct ctl_handler lab_table_handlers[];

/* Finds a route for each choice of forwarders. Returns the functions that have none. */
struct functions lab_find_chains(const struct lab *lab, const struct lab_chain_query *query,
				 struct cli_lists *found);
/*
 * Applies the options of @req to the chain of @spec, and gives @spec the first route for it.
 * @spec then points into @query and @buf.
 */
bool lab_route_chain(const struct ctl_request *req, struct path_spec *spec,
		     struct lab_chain_query *query, struct cli_lists *buf);
void lab_free_entries(struct lab *lab);

/* describe.c */
struct color_choice cli_color_choice(const struct cli_command *cmd);
void lab_put_color(const struct lab_client *client, const struct path_spec *spec,
		   struct color_choice color, struct pcep_item *item);
/* Puts the lists of @spec and their setup type into @item, as far as @client takes them. */
bool lab_put_lists(const struct lab_client *client, const struct path_spec *spec,
		   struct pcep_item *item, struct err *err);

#endif

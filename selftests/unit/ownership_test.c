// SPDX-License-Identifier: GPL-2.0
/*
 * Seeded sequences of what PCEs and the operator do, and of restarts. After each step, the
 * agent and what its PCEs have heard must agree with the model in lib/rules.c. The clock
 * stands still unless the test moves it. SEED runs one sequence, and prints its steps.
 */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <time.h>

#include "daemon/state.h"
#include "lib/loop.h"
#include "lib/peer.h"
#include "lib/rules.h"

#include "lib/harness.h"

#define SEQUENCES 40
#define STEPS 400
#define TICK_MS 1100 /* so that no step falls just on the end of a time-out */
#define TURNS 12 /* of the event loop, after which all is quiet */

struct controller {
	int listener; /* -1 while it is dead */
	int fd; /* -1 without a session */
	struct sockaddr_in addr;
	bool passive; /* its next Open lacks the U flag */
	bool refused; /* it has been sent a PCErr */
	struct evbuffer *input;
	struct {
		uint32_t plsp_id; /* 0 if it knows no such path */
		bool delegated;
	} heard[PATHS];
};

static struct controller controllers[PCES];
static struct rules rules;
static struct config_file file;
static struct state state;
static unsigned int seed, first_name;
static uint64_t clock_ms = 1000000;

/* This takes the place of the C library's, for the agent and for libevent. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int clock_gettime(clockid_t clock, struct timespec *now)
{
	*now = (struct timespec){ (time_t)(clock_ms / 1000), (long)(clock_ms % 1000 * 1000000) };
	return 0;
}

static unsigned int below(unsigned int limit)
{
	return rand_r(&seed) % limit;
}

static const char *path_name(int path)
{
	return hex("p%d", path);
}

static void hear(struct controller *c, struct rd message)
{
	const struct pcep_dialect dialect = { .cp = &agent.model.node.codepoints };
	const uint8_t type = pcep_read_header(&message).type;
	static struct pcep_parsed parsed;
	const struct pcep_lsp *lsp = &parsed.item.lsp;
	struct pcep_fault fault;

	c->refused |= type == PCEP_ERROR;
	if (type != PCEP_REPORT || !pcep_read_item(&message, type, &dialect, &parsed, &fault) ||
	    !lsp->name)
		return;
	c->heard[lsp->name[1] - '0'].plsp_id = lsp->flags & PCEP_LSP_REMOVE ? 0 : lsp->plsp_id;
	c->heard[lsp->name[1] - '0'].delegated =
		(lsp->flags & (PCEP_LSP_DELEGATE | PCEP_LSP_REMOVE)) == PCEP_LSP_DELEGATE;
}

static void read_messages(struct controller *c)
{
	while (c->fd >= 0 && evbuffer_read(c->input, c->fd, -1) > 0)
		continue;
	while (evbuffer_get_length(c->input)) {
		const uint8_t *bytes = evbuffer_pullup(c->input, -1);
		const size_t len = bytes[2] << 8 | bytes[3];

		hear(c, rd_over(bytes, len));
		evbuffer_drain(c->input, len);
	}
}

static void settle(void)
{
	for (int i = 0; i < TURNS; i++)
		event_base_loop(agent.base, EVLOOP_NONBLOCK);
	for (int pce = 0; pce < PCES; pce++)
		read_messages(&controllers[pce]);
}

static void say(const struct controller *c, const char *text)
{
	uint8_t bytes[1024];

	send(c->fd, bytes, hex_to_bytes(text, bytes), MSG_NOSIGNAL);
}

/* It comes back on the port that it had. */
static void listen_again(struct controller *c)
{
	socklen_t len = sizeof(c->addr);
	const int on = 1;

	if (c->listener >= 0)
		return;
	c->listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
	setsockopt(c->listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	if (bind(c->listener, (struct sockaddr *)&c->addr, len) || listen(c->listener, 4) ||
	    getsockname(c->listener, (struct sockaddr *)&c->addr, &len))
		abort();
}

static void hang_up(int pce)
{
	struct controller *c = &controllers[pce];

	if (c->fd < 0)
		return;
	close(c->fd);
	c->fd = -1;
	memset(c->heard, 0, sizeof(c->heard));
	rules_session_down(&rules, pce);
}

static void die(int pce)
{
	hang_up(pce);
	if (controllers[pce].listener >= 0)
		close(controllers[pce].listener);
	controllers[pce].listener = -1;
}

static void answer_calls(void)
{
	const int on = 1;

	settle();
	for (int pce = 0; pce < PCES; pce++) {
		struct controller *c = &controllers[pce];

		if (c->fd >= 0 || c->listener < 0)
			continue;
		c->fd = accept4(c->listener, NULL, NULL, SOCK_NONBLOCK);
		if (c->fd < 0)
			continue;
		setsockopt(c->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
		say(c,
		    cat(open_message(0, 0, stateful(c->passive ? 4 : 5), BOTH_PLANES), KEEPALIVE));
		rules_session_up(&rules, pce, !c->passive);
	}
}

/* The PCEs' names are three of a to d, and each new @first_name moves them on by one. */
static bool load_file(enum reload_scope scope)
{
	char text[1024];
	struct config config = { "the file", text };

	for (int pce = 0; pce < PCES; pce++)
		config.size += sprintf(
			text + config.size,
			"pce add %c address %s port %u precedence %d redelegation-timeout %d state-timeout %d request-timeout %d\n",
			'a' + (first_name + pce) % (PCES + 1),
			inet_ntoa(controllers[pce].addr.sin_addr),
			ntohs(controllers[pce].addr.sin_port), pce, REDELEGATION_S, STATE_TIMEOUT_S,
			PROMPT_S);
	return reload_config(&file, &config, scope);
}

static bool start_agent(void)
{
	agent_start();
	file = (struct config_file){ &agent };
	state = (struct state){ &agent, &file };
	if (!state_open(&state, &command_error))
		return false;
	file.store = state.store;
	state_restore(&state);
	if (!load_file(RELOAD_EDITS))
		return false;
	store_begin(state.store);
	return true;
}

static void stop_agent(void)
{
	state_close(&state);
	agent_fini(&agent);
	free(file.applied.text);
	for (int pce = 0; pce < PCES; pce++)
		hang_up(pce);
	loop_free(agent.base);
	rules_restart(&rules);
}

static const char *route(unsigned int via)
{
	return via ? ero(srv6(hex("fc00:%u::e", via))) : ero("");
}

/* Sends a random request about @path. False unless the agent and the model both take it, or neither. */
static bool request(int pce, int path, const char **step)
{
	static const char *const words[] = { "initiates", "updates", "updates emptily",
					     "returns",	  "adopts",  "removes" };
	const enum request kind = below(ARRAY_SIZE(words));
	const unsigned int via = kind == REQUEST_EMPTY_UPDATE ? 0 : 2 + below(7);
	struct controller *c = &controllers[pce];
	const uint32_t id = c->heard[path].plsp_id;
	const char *messages[] = {
		initiate6(1, path_name(path), route(via),
			  association(1 + path + PATHS * below(2), 1, "")),
		update6(1, id, route(via)),
		update6(1, id, route(via)),
		message(11, srp(0, 1, 3), lsp(id, 0x8, ""), ero("")),
		message(12, srp(0, 1, 3), lsp(id, 0x1, "")),
		message(12, srp(1, 1, 3), lsp(id, 0x1, "")),
	};

	*step = words[kind];
	if (c->fd < 0 || (kind != REQUEST_INITIATE && !id))
		return true;
	c->refused = false;
	say(c, messages[kind]);
	settle();
	return rules_request(&rules, pce, path, kind, via) != c->refused;
}

/* The command is saved as the daemon saves those that come by its socket. */
static bool configure(int path, bool delegate)
{
	char line[128];
	const int len = sprintf(
		line, "policy replace color %d endpoint fc00:3::1 name %s segs fc00:%d::e%s",
		100 + path, path_name(path), CONFIGURED_VIA, delegate ? " delegate" : "");

	rules_configure(&rules, path, delegate);
	store_put(state.store, RECORD_COMMAND, rd_over(NULL, 0), rd_over(line, len));
	return command("%s", line);
}

static void pass_time(void)
{
	rules.now_ms = clock_ms += TICK_MS;
	settle();
	rules_decide(&rules);
	answer_calls();
}

static bool take_step(int pce, int path, const char **step)
{
	const unsigned int dice = below(100);

	if (dice < 40)
		return request(pce, path, step);
	if (dice < 80) {
		*step = "waits";
		pass_time();
	} else if (dice < 84) {
		*step = "hangs up";
		hang_up(pce);
	} else if (dice < 89) {
		*step = "dies";
		die(pce);
	} else if (dice < 94) {
		*step = "listens";
		controllers[pce].passive = !below(4);
		listen_again(&controllers[pce]);
	} else if (dice < 96) {
		*step = "sees the operator's edit";
		return configure(path % CONFIGURED_PATHS, below(4));
	} else if (dice < 98) {
		*step = "is renamed";
		first_name++;
		return load_file(RELOAD_ALL);
	} else {
		*step = "sees a restart";
		stop_agent();
		if (!start_agent())
			return false;
		answer_calls();
	}
	return true;
}

/* Returns how the agent or a PCE differs from the model about path @n, or NULL. */
static const char *difference(int n)
{
	const struct path *path = path_find(&agent.model, path_name(n));
	const struct path_rules *want = &rules.paths[n];
	const struct pce *delegate = path ? pcc_status(path).delegate : NULL;

	if (!path != !want->exists)
		return "whether it exists";
	if (path && (path->spec->nlists ? path->spec->lists[0].segs[0].sid.addr.s6_addr[3] : 0) !=
			    want->via)
		return "its segments";
	if (path && (delegate ? (int)delegate->config.precedence : NOBODY) != want->holder)
		return "its delegate";
	for (int pce = 0; pce < PCES; pce++) {
		const struct controller *c = &controllers[pce];

		if (c->fd >= 0 && !c->heard[n].plsp_id != !path)
			return "whether a PCE knows it";
		if (c->fd >= 0 && c->heard[n].delegated != (path && want->holder == pce))
			return "the D flag that a PCE has heard";
	}
	return NULL;
}

static bool run_steps(bool verbose)
{
	for (int n = 0; n < STEPS; n++) {
		const int pce = (int)below(PCES), path = (int)below(PATHS);
		const char *step, *wrong = take_step(pce, path, &step) ? NULL : "the outcome";

		settle();
		rules_decide(&rules);
		for (int i = 0; i < PATHS && !wrong; i++)
			wrong = difference(i);
		if (verbose || wrong)
			printf("# %d: PCE %d %s (p%d)\n", n, pce, step, path);
		if (wrong) {
			printf("# the model differs in %s\n", wrong);
			return false;
		}
	}
	return true;
}

static bool run_sequence(unsigned int number, bool verbose)
{
	bool ok;

	seed = number;
	rules_init(&rules, clock_ms);
	for (int pce = 0; pce < PCES; pce++) {
		/* An address of this process's own keeps a dead PCE's port from other tests. */
		controllers[pce] = (struct controller){
			-1,
			-1,
			{ AF_INET, 0, { htonl(127 << 24 | (getpid() & 0xffff) << 8 | (pce + 2)) } },
			.input = evbuffer_new()
		};
		listen_again(&controllers[pce]);
	}
	ok = start_agent() && configure(0, true) && configure(1, true);
	answer_calls();
	settle();
	rules_decide(&rules);
	ok = ok && run_steps(verbose) && command("flush");
	stop_agent();
	for (int pce = 0; pce < PCES; pce++) {
		die(pce);
		evbuffer_free(controllers[pce].input);
	}
	return ok;
}

TEST(the_agent_follows_the_rules_of_delegation)
{
	const char *only = getenv("SEED");
	char directory[] = "/tmp/srpcc-ownership-XXXXXX";
	unsigned int number = only ? strtoul(only, NULL, 10) : 1;
	FILE *const console = stderr;
	bool ok;

	ASSERT_NE(NULL, mkdtemp(directory));
	setenv("SRPCC_RUN_DIR", directory, true);
	/* The agent has much to warn of. The sanitizers do not write by this stream. */
	if (!only)
		stderr = fopen("/dev/null", "w");
	while ((ok = run_sequence(number, only)) && !only && number < SEQUENCES)
		number++;
	stderr = console;
	ASSERT_TRUE(ok) TH_LOG("SEED=%u", number);
	EXPECT_EQ(0, rmdir(directory));
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/*
 * Any octets from a PCE, through the session and the PCC into the model. A
 * path that is not the PCE's must come out untouched.
 */
#include "fuzz.h"

#include <event2/buffer.h>

#include "lib/timer.h"
#include "pcc/capability.h"

static const char config[] =
	"node set srlb 15000-15003 locator fc00:1::/126\n"
	"srdb add node 192.0.2.2 srgb 16000-16999 srlb 15000-15009 index 2 sid fc00:2::e\n"
	"policy add color 10 endpoint fc00:3::1 name bystander segs fc00:2::e bsid fc00:1::1\n"
	"policy add color 2 endpoint fc00:3::1 segs fc00:2::e delegate\n"
	"policy add color 3 endpoint 192.0.2.3 dynamic sid-depth 3\n"
	"pce add a address 127.0.0.1 limit 50\n";

static void deliver(struct agent *agent, struct bufferevent *far, const void *data, size_t size)
{
	struct evbuffer *answers = bufferevent_get_input(far);

	bufferevent_write(far, data, size);
	for (int turn = 0; turn < 3; turn++) {
		event_del(pce_find(agent->pcc, "a")->connect_timer);
		event_base_loop(agent->base, EVLOOP_NONBLOCK);
		evbuffer_drain(answers, evbuffer_get_length(answers));
	}
}

/* Unless the input begins with an Open of its own, the PCE echoes ours without its MSDs. */
static void open_session(struct agent *agent, struct bufferevent *far, const struct pce *pce)
{
	struct pcep_open open = pce->session.local;
	uint8_t bytes[512];
	struct wr wr = wr_over(bytes, sizeof(bytes));

	open.srv6.nmsds = 0;
	pcep_put_open(&wr, &pce->codepoints, &open);
	pcep_end(&wr, pcep_begin_message(&wr, PCEP_KEEPALIVE));
	deliver(agent, far, bytes, wr.len);
	assert(pce->synchronised);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct path_spec *bystander;
	struct bufferevent *pair[2];
	struct agent agent;
	struct pce *pce;

	fuzz_start(&agent);
	if (!fuzz_run(config, strlen(config), ctl_run_line, &agent.service) ||
	    bufferevent_pair_new(agent.base, 0, pair))
		abort();
	bystander = path_find(&agent.model, "bystander")->spec;
	pce = pce_find(agent.pcc, "a");
	pce->config.early_srv6 = size && data[0] & 1;
	pce->codepoints = agent.model.node.codepoints;
	capability_offer(pce, &pce->session.local);
	bufferevent_enable(pair[1], EV_READ | EV_WRITE);
	pcep_session_start(&pce->session, pair[0]);
	if (size < 2 || data[1] != PCEP_OPEN)
		open_session(&agent, pair[1], pce);
	deliver(&agent, pair[1], data, size / 2);
	deliver(&agent, pair[1], data + size / 2, size - size / 2);

	assert(path_find(&agent.model, "bystander")->spec == bystander);
	assert(HASH_COUNT(agent.model.paths) <= 53);

	/* The end of the connection lets the session's last buffers go. */
	agent_fini(&agent);
	bufferevent_flush(pair[1], EV_WRITE, BEV_FINISHED);
	bufferevent_free(pair[1]);
	event_base_dispatch(agent.base);
	event_base_free(agent.base);
	return 0;
}

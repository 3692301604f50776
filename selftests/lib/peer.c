// SPDX-License-Identifier: GPL-2.0
#include "lib/peer.h"

#include <assert.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <sanitizer/lsan_interface.h>
#include <stdarg.h>
#include <unistd.h>

#include "lib/log.h"
#include "lib/loop.h"

#define PATIENCE_MS (1000ULL * patience())

struct agent agent;
struct err command_error;

void agent_start(void)
{
	const bool ok = agent_init(&agent, loop_new(), &command_error);

	assert(ok);
}

bool agent_stop(void)
{
	agent_fini(&agent);
	memset(&agent.model, 0, sizeof(agent.model));
	return !__lsan_do_recoverable_leak_check();
}

bool command(const char *fmt, ...)
{
	char line[2048], *words[CLI_MAX_WORDS], *rest = line;
	size_t count = 0;
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(line, sizeof(line), fmt, ap);
	va_end(ap);
	while ((words[count] = strtok_r(rest, " ", &rest)))
		count++;
	return ctl_run_line(&agent.service, words, count, &command_error);
}

static void wake(evutil_socket_t fd, short what, void *arg)
{
}

void agent_turn(void)
{
	event_base_once(agent.base, -1, EV_TIMEOUT, wake, NULL,
			&(struct timeval){ .tv_usec = 1000 });
	event_base_loop(agent.base, EVLOOP_ONCE);
}

const char *peer_connect(struct fake_pce *peer, const char *name, const char *options)
{
	struct sockaddr_in addr = { AF_INET, 0, { htonl(INADDR_LOOPBACK) } };
	socklen_t len = sizeof(addr);

	*peer = (struct fake_pce){ .listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0) };
	if (bind(peer->listener, (struct sockaddr *)&addr, len) || listen(peer->listener, 1) ||
	    getsockname(peer->listener, (struct sockaddr *)&addr, &len) ||
	    !command("pce replace %s address 127.0.0.1 port %u %s", name, ntohs(addr.sin_port),
		     options))
		return "failed";
	return peer_accept(peer);
}

const char *peer_accept(struct fake_pce *peer)
{
	const uint64_t deadline = monotonic_ms() + PATIENCE_MS;
	const int on = 1;

	while ((peer->fd = accept4(peer->listener, NULL, NULL, SOCK_NONBLOCK)) < 0 &&
	       monotonic_ms() < deadline)
		agent_turn();
	setsockopt(peer->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	peer->skips_keepalives = false;
	return peer_receive(peer);
}

int peer_handshake(struct fake_pce *peer, const char *open)
{
	const struct pcep_item *item;
	int reports = 0;

	if (!peer_ask(peer, cat(open, KEEPALIVE), KEEPALIVE))
		return -1;
	peer->skips_keepalives = true;
	while ((item = peer_item(peer, PCEP_REPORT))->lsp.flags & PCEP_LSP_SYNC)
		reports++;
	return item->lsp.present && !item->lsp.plsp_id ? reports : -1;
}

bool peer_up(struct fake_pce *peer, const char *name, const char *options, const char *open)
{
	return !strncmp(peer_connect(peer, name, options), "2001", 4) &&
	       peer_handshake(peer, open) >= 0;
}

void peer_send(struct fake_pce *peer, const char *text)
{
	static uint8_t bytes[1 << 20];
	const size_t len = hex_to_bytes(text, bytes);

	for (size_t done = 0; done < len;) {
		const ssize_t sent = send(peer->fd, bytes + done, len - done, MSG_NOSIGNAL);

		if (sent < 0 && errno != EAGAIN)
			return;
		done += MAX(sent, 0);
		agent_turn();
	}
}

/* -1 for the end of the connection or of our patience. */
static int read_all(struct fake_pce *peer, uint8_t *to, size_t len, uint64_t deadline)
{
	while (len) {
		const ssize_t got = recv(peer->fd, to, len, 0);

		if (!got || (got < 0 && errno != EAGAIN) || monotonic_ms() > deadline)
			return -1;
		if (got < 0)
			agent_turn();
		to += MAX(got, 0);
		len -= MAX(got, 0);
	}
	return 0;
}

const char *peer_receive(struct fake_pce *peer)
{
	const uint64_t deadline = monotonic_ms() + PATIENCE_MS;
	uint8_t bytes[PCEP_MAX_MESSAGE] = { 0 };

	do {
		if (read_all(peer, bytes, 4, deadline) ||
		    read_all(peer, bytes + 4, (bytes[2] << 8 | bytes[3]) - 4, deadline))
			return monotonic_ms() > deadline ? "timeout" : "";
	} while (peer->skips_keepalives && bytes[1] == PCEP_KEEPALIVE);
	return hex_of(bytes, bytes[2] << 8 | bytes[3]);
}

bool peer_expect(struct fake_pce *peer, const char *pattern)
{
	return hex_matches(pattern, peer_receive(peer));
}

bool peer_ask(struct fake_pce *peer, const char *request, const char *pattern)
{
	peer_send(peer, request);
	return peer_expect(peer, pattern);
}

const struct pcep_item *peer_item(struct fake_pce *peer, enum pcep_type type)
{
	static struct pcep_parsed parsed;
	const struct pcep_dialect dialect = { .cp = &agent.model.node.codepoints };
	const char *text = peer_receive(peer);
	uint8_t bytes[PCEP_MAX_MESSAGE];
	struct pcep_fault fault;
	struct rd rd = rd_over(bytes, text[0] == '2' ? hex_to_bytes(text, bytes) : 0);

	if (pcep_read_header(&rd).type != type ||
	    !pcep_read_item(&rd, type, &dialect, &parsed, &fault)) {
		fprintf(stderr, "# not a valid %s: %s\n", pcep_type_name(type), text);
		memset(&parsed.item, 0, sizeof(parsed.item));
	}
	return &parsed.item;
}

const struct pcep_item *peer_report(struct fake_pce *peer, const char *request)
{
	peer_send(peer, request);
	return peer_item(peer, PCEP_REPORT);
}

bool peer_is_quiet(struct fake_pce *peer)
{
	const char *answer;

	agent_turn();
	agent_turn();
	peer_send(peer, update6(0x7777, 0xffff0, ero("")));
	answer = peer_receive(peer);
	return (!strncmp(answer, "2006", 4) && strstr(answer, "00007777")) ||
	       hex_matches("(an error)", answer);
}

void peer_hang_up(struct fake_pce *peer)
{
	close(peer->fd);
}

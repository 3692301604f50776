// SPDX-License-Identifier: GPL-2.0
#include "rig.h"

#include <sched.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "cli/batch.h"
#include "kernel/sysctl.h"
#include "lib/loop.h"

struct agent agent;
const char *result;
uint32_t result_mark;
uint32_t gso_size;

static const char network[] = "link add core address 02:00:00:00:00:0c type veth peer name far\n"
			      "link set lo up\n"
			      "link set far up\n"
			      "link set core up\n"
			      "address add fd00:12::1/64 dev core nodad\n"
			      "address add 10.0.12.1/24 dev core\n"
			      "neighbor add fd00:12::2 lladdr 02:00:00:00:00:02 dev core\n"
			      "route add fc00::/16 via fd00:12::2\n";

bool rig_ip(const char *commands)
{
	FILE *ip_batch = popen("ip -batch -", "w"); /* NOLINT(cert-env33-c) */

	return ip_batch && fputs(commands, ip_batch) >= 0 && !pclose(ip_batch);
}

bool rig_start(void)
{
	struct err err;

	if (unshare(CLONE_NEWNET) || !sysctl_write(1, "ipv6/conf/all/forwarding") ||
	    !rig_ip(network) || !agent_init(&agent, loop_new(), &err))
		return false;
	agent.dataplane = dataplane_new(&agent.model, agent.base, NULL, &err);
	model_listen(&agent.model, &agent.listener);
	return agent.dataplane && dataplane_start(agent.dataplane, &err) &&
	       configure("node set source fc00:1::1");
}

void rig_stop(void)
{
	agent_fini(&agent);
}

bool configure(const char *fmt, ...)
{
	char text[2048];
	va_list ap;
	FILE *file;
	bool ok;

	va_start(ap, fmt);
	vsnprintf(text, sizeof(text), fmt, ap);
	va_end(ap);
	file = fmemopen(text, strlen(text), "r");
	ok = batch_run(file, "test", false, ctl_run_line, &agent.service, stderr);
	fclose(file);
	return ok;
}

/* Returns a number that grows when a program takes a BFD packet or a probe. */
static uint64_t taken(const struct programs *progs)
{
	static const volatile unsigned long *probe_octets;

	/* The second page of a ring buffer begins with the producer's position. */
	if (!probe_octets)
		probe_octets = mmap(NULL, getpagesize(), PROT_READ, MAP_SHARED, progs->probes,
				    getpagesize());
	return *probe_octets + progs->peers[1].received + progs->peers[2].received;
}

int run_frame(enum program program, const uint8_t *in, size_t len, uint8_t *out, size_t *size)
{
	struct programs *progs = &resources_of(&agent.model)->kernel.progs;
	const uint32_t core = if_nametoindex("core");
	const uint64_t before = taken(progs);
	struct __sk_buff skb = { .gso_size = gso_size,
				 .ifindex = program == PROGRAM_BFD ? core : 0,
				 .ingress_ifindex = core };
	struct xdp_md xdp = { .data_end = len, .ingress_ifindex = core };
	LIBBPF_OPTS(bpf_test_run_opts, opts, .data_in = in, .data_size_in = len, .data_out = out,
		    .data_size_out = MAX_FRAME, .ctx_in = &xdp, .ctx_size_in = sizeof(xdp));

	if (program != PROGRAM_XDP) {
		opts.ctx_in = opts.ctx_out = &skb;
		opts.ctx_size_in = opts.ctx_size_out = sizeof(skb);
	}
	gso_size = 0;
	if (bpf_prog_test_run_opts(program_fd(progs, program, &(struct err){ 0 }), &opts))
		return INT32_MIN;
	*size = opts.data_size_out;
	result_mark = skb.mark;
	return opts.retval == DROP && taken(progs) != before ? TAKEN : (int)opts.retval;
}

static int run(enum program program, const char *mac, const char *packet)
{
	static uint8_t in[MAX_FRAME], out[MAX_FRAME];
	const char *type = packet[0] == '4' ? "0800" : packet[0] == '0' ? "8847" : "86dd";
	size_t size = ETH_HLEN;
	const int verdict = run_frame(
		program, in, hex_to_bytes(cat(mac, "020000000001", type, packet), in), out, &size);

	result = hex_of(out + ETH_HLEN, size - ETH_HLEN);
	/* The frame's type must follow what it now carries. */
	if (result[0] != packet[0] && out[12] != (result[0] == '4' ? 0x08 : 0x86))
		return INT32_MIN;
	return verdict;
}

int steer(const char *packet)
{
	return run(PROGRAM_STEER, hex("025301%06x", forward_slot(agent.model.policies)), packet);
}

int steer_service(const char *prefix, const char *packet)
{
	struct traffic traffic = { .realm.table = TABLE_MAIN };
	const struct steer *rule;

	prefix_parse(prefix, &traffic.prefix);
	rule = steer_find(&agent.model, &traffic);
	return run(PROGRAM_STEER,
		   hex("0253%02x%06x", SRPCC_JOB_SERVICE,
		       rule->service->nexthop_id - SERVICE_NEXTHOP_BASE),
		   packet);
}

int receive(const char *packet)
{
	return run(PROGRAM_RECEIVE, "000000000000", packet);
}

int receive_at_edge(const char *packet)
{
	return run(PROGRAM_GUARD, "000000000000", packet);
}

int receive_bfd(const char *packet)
{
	return run(PROGRAM_BFD, "02000000000c", packet);
}

uint64_t events(enum srpcc_event event)
{
	return dataplane_event_count(agent.dataplane, event);
}

struct counter psid_counter(const char *psid)
{
	struct sid sid;

	sid_parse(psid, &sid);
	return sync_sid_counter(&agent.model, local_sid_find(&agent.model, &sid));
}

const char *checksum(const char *text)
{
	uint8_t bytes[2048] = { 0 };
	const size_t len = hex_to_bytes(text, bytes);
	uint32_t sum = 0;

	for (size_t i = 0; i < len; i += 2)
		sum += bytes[i] << 8 | bytes[i + 1];
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return hex("%04x", ~sum & 0xffff);
}

const char *ipv6(const char *head, int next, int hop_limit, const char *src, const char *dst,
		 const char *payload)
{
	return cat(head, hex("%04zx%02x%02x", hex_len(payload), next, hop_limit), ip(src), ip(dst),
		   payload);
}

const char *ipv4(int tos, int flags, int ttl, int proto, const char *src, const char *dst,
		 const char *payload)
{
	const char *head =
		hex("45%02x%04zx0000%04x%02x%02x", tos, 20 + hex_len(payload), flags, ttl, proto);
	const char *addrs = cat(ip(src), ip(dst));

	return cat(head, checksum(cat(head, addrs)), addrs, payload);
}

const char *srh(int next, int left, int flags, const char *list)
{
	const size_t entries = hex_len(list) / 16;

	return cat(hex("%02x%02zx04%02x%02zx%02x0000", next, 2 * entries, left, entries - 1, flags),
		   list);
}

const char *udp(int port, size_t payload)
{
	uint8_t bytes[2048];

	for (size_t i = 0; i < payload; i++)
		bytes[i] = i * 7;
	return cat(hex("%04x0009%04zx0000", port, 8 + payload), hex_of(bytes, payload));
}

static const char *quote(uint32_t info, const char *offender, size_t limit)
{
	uint8_t bytes[4096];

	return cat(hex("%08x", info), hex_of(bytes, MIN(hex_to_bytes(offender, bytes), limit)));
}

const char *icmp6_error(int type, int code, uint32_t info, const char *src, const char *dst,
			const char *offender)
{
	const char *head = hex("%02x%02x", type, code), *rest = quote(info, offender, 1232);
	const char *pseudo = cat(ip(src), ip(dst), hex("%08zx0000003a", 4 + hex_len(rest)));

	return ipv6("60000000", 58, 64, src, dst,
		    cat(head, checksum(cat(pseudo, head, rest)), rest));
}

const char *icmp4_error(int type, int code, uint32_t info, const char *dst, const char *offender)
{
	const char *head = hex("%02x%02x", type, code), *rest = quote(info, offender, 548);

	return ipv4(0, 0x4000, 64, 1, "192.0.0.8", dst, cat(head, checksum(cat(head, rest)), rest));
}

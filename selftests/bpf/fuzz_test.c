// SPDX-License-Identifier: GPL-2.0
/*
 * Mutated packets through the eBPF parsers. The verifier rules out bad accesses, so this
 * checks the bookkeeping: a drop has one reason, and only a whole packet counts for a path.
 * FUZZ_RUNS and SEED in the environment make it go further.
 */
#include "fixture.h"

#include <linux/bpf.h>

#include "kernel/sysctl.h"

#define END "fc00:1::e"
#define DECAP "fc00:1::d"
#define PSID "fc00:1::100"
#define OPTIONS(next) hex("%02x00 0104 00000000", next)
#define FRAGMENT(next) hex("%02x00 0001 00000007", next)
#define IPV6_HLEN 40
#define PSID_LABEL 15900
#define SAMPLES 9

static const struct addr lo_mac, core_mac = { AF_PACKET, .bytes = { 2, 0, 0, 0, 0, 0xc } };

struct sample {
	size_t len;
	uint8_t bytes[512];
};

static long from_environment(const char *name, long otherwise)
{
	const char *text = getenv(name);

	return text ? strtol(text, NULL, 10) : otherwise;
}

static struct sample sample_of(const char *text)
{
	struct sample s;

	s.len = hex_to_bytes(text, s.bytes);
	return s;
}

static void make_samples(struct sample *samples)
{
	const char *last = cat(ip(DECAP), ip(PSID)), *on = cat(ip("fc00:3::d"), ip(END), ip(PSID));
	const char *const texts[SAMPLES] = {
		ipv6("60000000", 43, 9, HOST1, DECAP, cat(srh(41, 0, 1, last), INNER6)),
		ipv6("60000000", 43, 9, HOST1, DECAP, cat(srh(4, 0, 1, last), INNER4)),
		ipv6("60000000", 0, 9, HOST1, DECAP,
		     cat(OPTIONS(60), OPTIONS(43), srh(60, 0, 1, last), OPTIONS(41), INNER6)),
		ipv6("60000000", 43, 9, HOST1, DECAP,
		     cat(srh(44, 0, 1, last), FRAGMENT(41), INNER6)),
		ipv6("60000000", 44, 9, HOST1, DECAP,
		     cat(FRAGMENT(43), srh(41, 0, 1, last), INNER6)),
		ipv6("60000000", 43, 9, HOST1, END, cat(srh(41, 1, 1, on), INNER6)),
		ipv6("60000000", 43, 9, HOST1, DECAP,
		     cat(srh(41, 0, 1, last), ipv6("60000000", 17, 255, HOST1, HOST2,
						   "c000035e00100000 0000000100000000"))),
		INNER6,
		INNER4,
	};

	for (size_t i = 0; i < SAMPLES; i++)
		samples[i] = sample_of(texts[i]);
}

static struct sample mutated(struct sample s)
{
	static const uint8_t telling[] = { 0, 1, 2, 3, 4, 6, 17, 41, 43, 44, 60, 127, 255 };

	for (long n = lrand48() % 3 + 1; n; n--) {
		/* Mostly in the lengths and types, which follow the addresses. */
		const size_t at = (lrand48() % 2 ? IPV6_HLEN + lrand48() % 24 : lrand48()) % s.len;

		if (lrand48() % 8 == 0)
			s.len = MIN(MAX(at, IPV6_HLEN), s.len); /* the kernel wants so much */
		else if (at)
			s.bytes[at] =
				lrand48() % 2 ? telling[lrand48() % sizeof(telling)] : lrand48();
	}
	return s;
}

/* RFC 8200 section 4 and RFC 8754 section 2, read apart from the programs. */
static bool ends_with_our_psid(const struct sample *s)
{
	const uint8_t *b = s->bytes, *srh_at = NULL;
	const size_t end = IPV6_HLEN + (b[4] << 8 | b[5]);
	uint8_t next = b[6], psid[16];
	size_t at = IPV6_HLEN;
	bool ours;

	hex_to_bytes(ip(DECAP), psid);
	ours = !memcmp(b + 24, psid, sizeof(psid));
	hex_to_bytes(ip(PSID), psid);
	for (; end <= s->len && at + 8 <= end && (!next || next == 43 || next == 60);
	     at += 8 * (b[at + 1] + 1)) {
		srh_at = srh_at ?: next == 43 ? b + at : NULL;
		next = b[at];
	}
	return srh_at && at <= end && (ours ? next == 4 || next == 41 : next != 44) &&
	       srh_at[2] == 4 && !srh_at[3] && srh_at[5] & 1 && 2 * (srh_at[4] + 1) <= srh_at[1] &&
	       !memcmp(srh_at + 8 + 16 * srh_at[4], psid, sizeof(psid));
}

static uint64_t drops(void)
{
	uint64_t sum = 0;

	for (enum srpcc_event event = SRPCC_EV_UNKNOWN_PSID + 1; event < SRPCC_EV_MAX; event++)
		sum += events(event);
	return sum;
}

/* What one packet has done. */
struct outcome {
	int verdict;
	bool edited;
	uint64_t drops, counted, sent;
};

static struct outcome tally(void)
{
	return (struct outcome){
		.drops = drops(),
		.counted = psid_counter(PSID).packets,
		.sent = sync_policy_counter(&agent.model, agent.model.policies).packets
	};
}

static struct outcome try(enum program program, struct addr mac, const struct sample *s)
{
	static uint8_t in[MAX_FRAME], out[MAX_FRAME];
	static struct outcome total;
	const uint16_t type = s->bytes[0] >> 4 == 4 ? ETH_P_IP :
			      s->bytes[0]	    ? ETH_P_IPV6 :
						      ETH_P_MPLS_UC;
	const size_t len = ETH_HLEN + s->len;
	const struct outcome before = total;
	size_t size = 0;
	int verdict;

	memset(in, 0, ETH_HLEN);
	memcpy(in, mac.bytes, ETH_ALEN);
	in[12] = type >> 8;
	in[13] = type & 0xff;
	memcpy(in + ETH_HLEN, s->bytes, s->len);
	verdict = run_frame(program, in, len, out, &size);
	total = tally();
	return (struct outcome){ verdict, size != len || memcmp(in, out, len) != 0,
				 total.drops - before.drops, total.counted - before.counted,
				 total.sent - before.sent };
}

static long start_runs(void)
{
	srand48(from_environment("SEED", 1));
	return configure("sid add " END " action End\nsid add " DECAP " action End.DT46\n"
			 "psid add " PSID "\nnode set block fc00::/16\nstamp set reflector on\n"
			 "policy add color 1 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d") ?
		       from_environment("FUZZ_RUNS", 6000) :
		       0;
}

#define HOLDS(condition, o, s) \
	ASSERT_TRUE(condition) TH_LOG("verdict %d: %s", (o).verdict, hex_of((s).bytes, (s).len))

TEST_F(bpf, mutated_packets_are_accounted_for)
{
	static const enum program programs[] = { PROGRAM_RECEIVE, PROGRAM_RECEIVE, PROGRAM_STEER,
						 PROGRAM_GUARD };
	struct sample samples[SAMPLES];
	long probes = 0;

	make_samples(samples);
	for (long run = start_runs(); run; run--) {
		const enum program program = programs[run % ARRAY_SIZE(programs)];
		const struct sample s = mutated(samples[lrand48() % SAMPLES]);
		const struct outcome o = try(
			program,
			program == PROGRAM_STEER ?
				gateway_mac(SRPCC_JOB_POLICY, forward_slot(agent.model.policies)) :
				lo_mac,
			&s);

		/* An ICMP error goes in place of a dropped packet. */
		HOLDS(o.verdict == SENT ? o.drops <= 1 : o.drops == (o.verdict == DROP), o, s);
		HOLDS(o.counted <= (!o.drops && o.verdict != TAKEN && ends_with_our_psid(&s)), o,
		      s);
		HOLDS(o.sent == (program == PROGRAM_STEER && !o.drops), o, s);
		probes += o.verdict == TAKEN;
	}
	EXPECT_TRUE(tally().drops > 100 && tally().counted > 100 && tally().sent > 100 &&
		    probes > 10);
}

TEST_F(bpf, xdp_sends_a_packet_on_or_leaves_no_trace)
{
	struct sample samples[SAMPLES];
	long run = start_runs();

	make_samples(samples);
	ASSERT_TRUE(sysctl_write(1, "ipv4/ip_forward") &&
		    rig_ip("route add default via fd00:12::2\n"));
	ASSERT_TRUE(configure("interface add far mode xdp\ninterface add core mode xdp\n"
			      "steer add 10.0.0.0/8 color 1 endpoint fc00:3::1"));
	for (; run; run--) {
		const struct sample s = mutated(samples[lrand48() % SAMPLES]);
		const struct outcome o = try(PROGRAM_XDP, core_mac, &s);

		HOLDS(o.verdict == XDP_REDIRECT ||
			      (o.verdict == XDP_PASS && !o.edited && !o.counted && !o.sent),
		      o, s);
		HOLDS(!o.drops && o.counted <= ends_with_our_psid(&s) &&
			      o.sent <= (s.bytes[0] >> 4 == 4),
		      o, s);
	}
	EXPECT_TRUE(tally().counted > 50 && tally().sent > 50);
}

/* Under a Path Segment that the kernel has popped. */
TEST_F(bpf, mutated_label_stacks_go_on_or_are_counted_as_drops)
{
	const struct sample samples[] = { sample_of(cat("00010040 00011140", INNER6)),
					  sample_of(cat("00010040 00010040 00010040 00011140",
							INNER4)) };

	for (long run = start_runs() / 4; run; run--) {
		struct sample s = mutated(samples[run % 2]);
		struct outcome o;

		if (run % 8 == 0)
			memset(s.bytes, 0, s.len); /* no bottom */
		o = try(PROGRAM_STEER, gateway_mac(SRPCC_JOB_MPLS_PSID, PSID_LABEL), &s);
		HOLDS(o.verdict == (o.drops ? DROP : PASS) && o.drops <= 1 && (run % 8 || o.drops),
		      o, s);
	}
	EXPECT_LT(100, tally().drops);
}

/* RFC 5880 section 6.8.6 and RFC 5881 section 5, for IPv4 without options. */
static bool is_valid_bfd(const uint8_t *ip)
{
	const uint8_t *bfd = ip + 28, zero[4] = { 0 };

	return ip[8] == 255 && ip[9] == 17 && ip[22] == 0x0e && ip[23] == 0xc8 &&
	       bfd[0] >> 5 == 1 && !(bfd[1] & 5) && bfd[2] && bfd[3] >= 24 &&
	       memcmp(bfd + 4, zero, 4) != 0 && !memcmp(bfd + 8, "\x77\x77\0\1", 4);
}

TEST_F(bpf, only_a_valid_bfd_packet_is_received)
{
	const struct sample sample = sample_of(
		ipv4(0, 0, 255, 17, "10.0.12.2", "10.0.12.1",
		     "c000 0ec8 0020 0000 20c0 0318 00000009 77770001 000f4240 000f4240 00000000"));
	struct srpcc_peer *entry = &resources_of(&agent.model)->kernel.progs.peers[1];
	long run = start_runs();

	ASSERT_TRUE(configure("bfd add peer 10.0.12.2 dev core"));
	entry->discriminator = htonl(0x77770001);
	for (; run; run--) {
		const struct sample s = mutated(sample);
		const uint64_t before = entry->received;
		const struct outcome o = try(PROGRAM_BFD, core_mac, &s);

		HOLDS(o.drops == (o.verdict == DROP) &&
			      entry->received - before == (o.verdict == TAKEN),
		      o, s);
		HOLDS(o.verdict != TAKEN || is_valid_bfd(s.bytes), o, s);
	}
	EXPECT_TRUE(entry->received > 100 && tally().drops > 50);
}

TEST_HARNESS_MAIN

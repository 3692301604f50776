// SPDX-License-Identifier: GPL-2.0
/*
 * Mutated packets through the eBPF parsers. The verifier rules out bad accesses, so this
 * checks the bookkeeping: a drop has one reason, and only a whole packet counts for a path.
 * FUZZ_RUNS and SEED in the environment make it go further.
 */
#include "fixture.h"

#define END "fc00:1::e"
#define DECAP "fc00:1::d"
#define PSID "fc00:1::100"
#define OPTIONS(next) hex("%02x00 0104 00000000", next)
#define FRAGMENT(next) hex("%02x00 0001 00000007", next)
#define IPV6_HLEN 40

struct sample {
	size_t len;
	uint8_t bytes[512];
};

static long from_environment(const char *name, long otherwise)
{
	const char *text = getenv(name);

	return text ? strtol(text, NULL, 10) : otherwise;
}

static size_t make_samples(struct sample *samples)
{
	const char *last = cat(ip(DECAP), ip(PSID)), *on = cat(ip("fc00:3::d"), ip(END), ip(PSID));
	const char *const texts[] = {
		ipv6("60000000", 43, 9, HOST1, DECAP, cat(srh(41, 0, 1, last), INNER6)),
		ipv6("60000000", 43, 9, HOST1, DECAP, cat(srh(4, 0, 1, last), INNER4)),
		ipv6("60000000", 0, 9, HOST1, DECAP,
		     cat(OPTIONS(60), OPTIONS(43), srh(60, 0, 1, last), OPTIONS(41), INNER6)),
		ipv6("60000000", 43, 9, HOST1, DECAP,
		     cat(srh(44, 0, 1, last), FRAGMENT(41), INNER6)),
		ipv6("60000000", 44, 9, HOST1, DECAP,
		     cat(FRAGMENT(43), srh(41, 0, 1, last), INNER6)),
		ipv6("60000000", 43, 9, HOST1, END, cat(srh(41, 1, 1, on), INNER6)),
		INNER6,
		INNER4,
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		samples[i].len = hex_to_bytes(texts[i], samples[i].bytes);
	return ARRAY_SIZE(texts);
}

static void mutate(struct sample *s)
{
	static const uint8_t telling[] = { 0, 1, 2, 3, 4, 6, 17, 41, 43, 44, 60, 127, 255 };

	for (long n = lrand48() % 3 + 1; n; n--) {
		/* Mostly in the lengths and types, which follow the addresses. */
		const size_t at = (lrand48() % 2 ? IPV6_HLEN + lrand48() % 24 : lrand48()) % s->len;

		if (lrand48() % 8 == 0)
			s->len = MIN(MAX(at, IPV6_HLEN), s->len); /* the kernel wants so much */
		else if (at)
			s->bytes[at] =
				lrand48() % 2 ? telling[lrand48() % sizeof(telling)] : lrand48();
	}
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

TEST_F(bpf, mutated_packets_are_accounted_for)
{
	struct sample samples[8];
	const size_t count = make_samples(samples);
	uint64_t dropped = 0, counted = 0, sent = 0;

	ASSERT_TRUE(configure("sid add " END " action End\nsid add " DECAP " action End.DT46\n"
			      "psid add " PSID "\nnode set block fc00::/16\n"
			      "policy add color 1 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d"));
	srand48(from_environment("SEED", 1));
	for (long run = from_environment("FUZZ_RUNS", 6000); run; run--) {
		static const enum program programs[] = { PROGRAM_RECEIVE, PROGRAM_RECEIVE,
							 PROGRAM_STEER, PROGRAM_GUARD };
		const enum program program = programs[run % ARRAY_SIZE(programs)];
		struct sample s = samples[lrand48() % count];
		uint64_t new_drops, new_counts, new_sent;
		int verdict;

		mutate(&s);
		verdict = run_bytes(program, s.bytes, s.len);
		new_drops = drops() - dropped;
		new_counts = psid_counter(PSID).packets - counted;
		new_sent = count_policy(&agent.model, agent.model.policies).packets - sent;
		/* An ICMP error goes in place of a dropped packet. */
		ASSERT_TRUE((verdict == SENT ? new_drops <= 1 : new_drops == (verdict == DROP)) &&
			    new_counts <= (!new_drops && ends_with_our_psid(&s)) &&
			    new_sent == (program == PROGRAM_STEER && !new_drops))
		{
			TH_LOG("program %d, verdict %d: %s", program, verdict,
			       hex_of(s.bytes, s.len));
		}
		dropped += new_drops;
		counted += new_counts;
		sent += new_sent;
	}
	EXPECT_TRUE(dropped > 100 && counted > 100 && sent > 100);
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/* Compressed lists at the head-end, octet for octet. The expected ones follow RFC 9800 section 6.2. */
#include "fixture.h"

#include "policy/path.h"

#define POLICY "policy replace color 1 endpoint fc00:3::1 "
#define PSID "fc00:3::100"
#define DIGITS 32
#define UN 47 /* End with NEXT-CSID & USD */
#define UN_PSP 48
#define UA 56

/* A SID as the RFC's procedure sees it, in hex digits. */
struct sample {
	const char *block, *csid;
	int argument; /* in digits */
	int behavior; /* 0 for a SID of which nothing is known */
};

static const char *padded(const char *digits)
{
	return hex("%s%.*s", digits, DIGITS - (int)strlen(digits),
		   "00000000000000000000000000000000");
}

static const char *as_address(const char *digits)
{
	const char *text = "";

	for (int i = 0; i < DIGITS; i += 4)
		text = hex("%s%s%.4s", text, i ? ":" : "", padded(digits) + i);
	return text;
}

static const char *address_of(const struct sample *s)
{
	return as_address(cat(s->block, s->csid));
}

static bool teach(const struct sample *s)
{
	const size_t node = strlen(s->csid) < 4 ? strlen(s->csid) : 4;

	return !s->behavior ||
	       configure("srdb replace node %s sid %s behavior %d structure %zu/%zu/%zu/%d",
			 address_of(s), address_of(s), s->behavior, 4 * strlen(s->block), 4 * node,
			 4 * (strlen(s->csid) - node), 4 * s->argument);
}

static bool is_compressible(const struct sample *s)
{
	return s->behavior >= 43 && s->behavior <= 59 &&
	       strlen(s->block) + strlen(s->csid) + s->argument == DIGITS;
}

/* Returns the number of @entries. */
static int compress(const struct sample *list, int count, const char **entries)
{
	int n = 0;

	for (const struct sample *s = list, *end = list + count; s < end;) {
		const char *block = s->block, *container = cat(s->block, s->csid);

		if (!is_compressible(s++)) {
			entries[n++] = container;
			continue;
		}
		for (; s < end && is_compressible(s); s++) { /* S02 */
			if (!strcmp(s->block, block) &&
			    strlen(container) + strlen(s->csid) <= DIGITS) {
				container = cat(container, s->csid);
			} else {
				entries[n++] = container;
				block = s->block;
				container = cat(block, s->csid);
			}
		}
		if (s < end && s->behavior && (s->behavior < 43 || s->behavior > 59) &&
		    !strcmp(s->block, block) &&
		    strlen(container) + strlen(s->csid) + s->argument <= DIGITS) /* S12 */
			container = cat(container, s++->csid);
		entries[n++] = container;
	}
	return n;
}

static const char *packet_with(const char *const *entries, int count, bool has_srh, bool reduced,
			       bool psid)
{
	const char *list = "";

	if (!has_srh)
		return ipv6("600.....", 41, 64, "fc00:1::1", as_address(entries[0]), INNER6);
	for (int n = count - 1; n >= (reduced && count > 1); n--)
		list = cat(list, padded(entries[n]));
	return ipv6("600.....", 43, 64, "fc00:1::1", as_address(entries[0]),
		    cat(srh(41, count - 1, psid, cat(list, psid ? ip(PSID) : "")), INNER6));
}

static bool sends_as_the_rfc_says(const struct sample *list, int count, bool reduced, bool psid)
{
	const char *entries[MAX_LIST_SEGMENTS] = { 0 }, *segs = "";
	const int n = compress(list, count, entries);
	const bool has_srh = n > 1 || psid || !(reduced || is_compressible(list));

	for (int i = 0; i < count; i++) {
		if (!teach(&list[i]))
			return false;
		segs = cat(segs, i ? "," : "", address_of(&list[i]));
	}
	return configure(POLICY "segs %s %s %s", segs, psid ? "psid " PSID : "",
			 reduced ? "reduced" : "") &&
	       steer(INNER6) == SENT &&
	       hex_matches(packet_with(entries, n, has_srh, reduced, psid), result);
}

static struct sample node(int n)
{
	return (struct sample){ "fc00bb00", hex("%04x", n), 20, UN };
}

TEST_F(bpf, one_to_sixteen_nodes_in_every_form)
{
	struct sample list[16] = { 0 };

	for (int form = 0; form < 16 * 4; form++) {
		list[form / 4] = node(1 + form / 4);
		ASSERT_TRUE(sends_as_the_rfc_says(list, 1 + form / 4, form & 1, form & 2));
	}
}

/* Figure 2 */
TEST_F(bpf, the_rfcs_own_example)
{
	const char *const containers[] = { "fc000db8000b00010002000300040005",
					   "fc000db8000b000600070008" };
	struct sample list[8] = { 0 };

	for (int i = 0; i < 8; i++)
		list[i] = (struct sample){ "fc000db8000b", hex("%04x", i + 1), 16, UN };
	ASSERT_TRUE(sends_as_the_rfc_says(list, 8, false, false));
	EXPECT_TRUE(hex_matches(packet_with(containers, 2, true, false, false), result));
}

TEST_F(bpf, mixed_lists)
{
	const struct sample kinds[] = {
		node(1),
		node(0x200),
		node(3),
		{ "fc00bb00", "0002e001", 16, UA },
		{ "fc00bb01", "0004", 20, UN }, /* of another block */
		{ "fc00bb000001", "0005", 16, UN }, /* of a longer one */
		{ "fc00bb00", "0006", 0, UN }, /* whose structure is not valid */
		{ "fc00bb00", "0007", 20, 0 },
		{ "fc00bb00", "00080001", 0, 28 }, /* End with USD, which may end a container */
		{ "fc00bb00", "00090001", 16, 28 }, /* but not with such an argument */
	};
	struct sample list[12] = { 0 };

	srand48(1);
	for (int round = 0; round < 150; round++) {
		const int count = 1 + (int)(lrand48() % ARRAY_SIZE(list));

		for (int i = 0; i < count; i++)
			list[i] = kinds[lrand48() % (round % 2 ? 4 : ARRAY_SIZE(kinds))];
		ASSERT_TRUE(sends_as_the_rfc_says(list, count, round % 3 == 0, round % 5 == 0));
	}
}

static const char *reason(void)
{
	return path_reason(agent.model.paths) ?: "";
}

TEST_F(bpf, depth_counts_what_goes_on_the_wire)
{
	struct sample list[30] = { 0 };

	for (int i = 0; i < 30; i++)
		list[i] = node(i + 1);
	ASSERT_TRUE(configure("node set msd 5"));
	EXPECT_TRUE(sends_as_the_rfc_says(list, 30, false, true));
	ASSERT_TRUE(configure("node set msd 4"));
	EXPECT_TRUE(strstr(reason(), "takes 5 entries"));
	EXPECT_TRUE(sends_as_the_rfc_says(list, 2, false, false));
	ASSERT_TRUE(configure("node set compress off"));
	ASSERT_EQ(SENT, steer(INNER6));
	EXPECT_TRUE(hex_matches(packet_with((const char *[]){ "fc00bb000001", "fc00bb000002" }, 2,
					    true, false, false),
				result));
}

TEST_F(bpf, psp_is_refused_only_where_it_would_pop_the_srh)
{
	struct sample list[13] = { 0 };

	for (int i = 0; i < 13; i++)
		list[i] = (struct sample){ "fc00bb00", hex("%04x", i + 1), 20, UN_PSP };
	EXPECT_TRUE(sends_as_the_rfc_says(list, 6, false, true));
	EXPECT_TRUE(sends_as_the_rfc_says(list, 7, false, false));
	EXPECT_FALSE(sends_as_the_rfc_says(list, 7, false, true));
	list[11].behavior = UN;
	EXPECT_TRUE(sends_as_the_rfc_says(list, 13, false, true));
}

#define VPN "2001:db8:2::/64"

/* Whether the packets of @service have these entries, and its route the MTU that they leave. */
static bool service_has(const char *service, bool has_srh, bool psid, const char *const *entries)
{
	int count = 0;

	while (entries[count])
		count++;
	return configure("steer replace " VPN " color 1 endpoint fc00:3::1 service %s", service) &&
	       steer_service(VPN, INNER6) == SENT &&
	       hex_matches(packet_with(entries, count, has_srh, false, psid), result) &&
	       agent.model.steers->installed.mtu == 1500 - (hex_len(result) - hex_len(INNER6));
}

#define ENTRIES(...) ((const char *const[]){ __VA_ARGS__, NULL })

TEST_F(bpf, a_service_sid_goes_into_the_last_container_if_it_fits)
{
	struct sample list[6] = { 0 };

	for (int i = 0; i < 6; i++)
		list[i] = node(i + 1);
	ASSERT_TRUE(sends_as_the_rfc_says(list, 2, false, false));
	EXPECT_TRUE(service_has("fc00:bb00:3:e001::", false, false,
				ENTRIES("fc00bb00000100020003e001")));
	EXPECT_TRUE(
		service_has("fc00:bb00:2:e001::", false, false, ENTRIES("fc00bb0000010002e001")));
	EXPECT_TRUE(service_has("fc00:bb00:3:4:5:6::", false, false,
				ENTRIES("fc00bb00000100020003000400050006")));
	EXPECT_TRUE(service_has("fc00:bb00:3:4:5:6:8000:0", true, false,
				ENTRIES("fc00bb0000010002", "fc00bb0000030004000500068")));
	EXPECT_TRUE(service_has("fc00:bb01:3::", true, false,
				ENTRIES("fc00bb0000010002", "fc00bb010003")));

	ASSERT_TRUE(sends_as_the_rfc_says(list, 5, false, true));
	EXPECT_TRUE(service_has("fc00:bb00:5:e001::", true, true,
				ENTRIES("fc00bb0000010002000300040005e001")));
	EXPECT_TRUE(service_has("fc00:bb00:7::", true, true,
				ENTRIES("fc00bb00000100020003000400050007")));
	ASSERT_TRUE(sends_as_the_rfc_says(list, 6, false, true));
	EXPECT_TRUE(service_has("fc00:bb00:6:e001::", true, true,
				ENTRIES("fc00bb0000010002000300040005", "fc00bb000006e001")));
	ASSERT_TRUE(sends_as_the_rfc_says(list, 1, false, false));
	EXPECT_TRUE(service_has("fc00:bb00:1:e001::", false, false, ENTRIES("fc00bb000001e001")));
}

TEST_F(bpf, a_service_sid_follows_plain_sids_or_replaces_one_that_decapsulates)
{
	ASSERT_TRUE(configure(POLICY "segs fc00:2::,fc00:3:: psid " PSID));
	EXPECT_TRUE(service_has("fc00:3:7::", true, true,
				ENTRIES("fc000002", "fc000003", "fc0000030007")));
	ASSERT_TRUE(configure("srdb add node fc00:3::1 decap fc00:3::\n" POLICY
			      "segs fc00:2::,fc00:3::"));
	EXPECT_TRUE(service_has("fc00:3:7::", true, false, ENTRIES("fc000002", "fc0000030007")));
	EXPECT_EQ(2, sync_policy_counter(&agent.model, agent.model.policies).packets);
}

TEST_F(bpf, a_service_that_would_lose_the_path_segment_is_refused)
{
	const struct sample list[] = { { "fc00bb00", "0001", 20, UN_PSP } };

	ASSERT_TRUE(sends_as_the_rfc_says(list, 1, false, true));
	ASSERT_TRUE(service_has("fc00:bb00:2:e001::", true, true, ENTRIES("fc00bb0000010002e001")));
	ASSERT_TRUE(configure("steer replace " VPN " color 1 endpoint fc00:3::1 service fc00:3::"));
	EXPECT_TRUE(strstr(steer_reason(agent.model.steers) ?: "", "PSP"));
	EXPECT_EQ(0, agent.model.steers->installed.nexthop_id);
}

TEST_HARNESS_MAIN

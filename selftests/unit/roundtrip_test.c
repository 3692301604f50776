// SPDX-License-Identifier: GPL-2.0
/* Seeded properties of the codec: what is written reads back, and no cut of it reads past its end. */
#include "lib/fixture.h"

#define ROUNDS 3000

static unsigned int seed = 9603;

static uint32_t below(uint32_t limit)
{
	return rand_r(&seed) % limit;
}

static void fill(void *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		((uint8_t *)bytes)[i] = below(256);
}

static struct sid any_sid(enum sid_kind kind)
{
	struct sid sid = { .kind = kind };

	if (kind == SID_SRV6)
		fill(&sid.addr, sizeof(sid.addr));
	else if (kind)
		sid.value = below(LABEL_MAX);
	return sid;
}

static struct addr any_addr(uint32_t family)
{
	return addr_make(family, any_sid(SID_SRV6).addr.s6_addr);
}

static void any_segment(struct segment *seg, enum plane plane, enum sid_kind kind)
{
	struct nai *nai = &seg->nai;

	memset(seg, 0, sizeof(*seg));
	seg->sid = any_sid(kind);
	do
		nai->type = below(NAI_MAX) & (plane == PLANE_SRV6 ? ~1U : ~0U);
	while (!kind && !nai->type);
	fill(nai->local, nai->type ? family_size(nai_family(nai->type)) : 0);
	fill(nai->remote, nai_is_adjacency(nai->type) ? family_size(nai_family(nai->type)) : 0);
	nai->local_id = nai_has_ids(nai->type) ? below(1000) : 0;
	nai->remote_id = nai_has_ids(nai->type) ? below(1000) : 0;
	seg->loose = !nai_is_adjacency(nai->type) && below(2);
	if (plane != PLANE_SRV6)
		return;
	seg->behavior = below(65536);
	seg->verify = below(2);
	seg->has_structure = kind && below(2);
	for (size_t i = 0; seg->has_structure && i < sizeof(seg->structure); i++)
		((uint8_t *)&seg->structure)[i] = below(33);
}

static struct pcep_optional maybe(uint32_t limit)
{
	return below(2) ? PCEP_SOME(below(limit)) : (struct pcep_optional){ 0 };
}

static void any_item(struct pcep_parsed *p)
{
	const enum plane plane = PLANE_SRV6 + below(2);
	const enum sid_kind kind = plane == PLANE_SRV6 ? SID_SRV6 : SID_LABEL;
	const uint32_t family = below(2) ? AF_INET : AF_INET6;
	struct pcep_item *item = &p->item;
	uint8_t octets[NAME_MAX_OCTETS];

	fill(octets, sizeof(octets));
	*item = (struct pcep_item){
		.srp = { true, below(2), below(RAND_MAX) },
		.pst = maybe(256),
		.lsp = { .present = true,
			 .plsp_id = below(PCEP_MAX_PLSP_ID),
			 .flags = below(16),
			 .oper = below(5),
			 .name = name_escape(octets, 1 + below(NAME_MAX_OCTETS), p->name),
			 .ids = { any_addr(family), any_addr(family) },
			 .color = maybe(RAND_MAX),
			 .priority = maybe(256),
			 .psid.sid = any_sid(below(2) ? kind : SID_NONE),
			 .binding = { plane, any_sid(below(2) ? kind : SID_NONE) } },
		.association = { .type = below(2) ? PCEP_ASSOC_SR_POLICY : 0,
				 .source = any_addr(below(2) ? AF_INET : AF_INET6),
				 .color = 1 + below(RAND_MAX),
				 .endpoint = any_addr(family),
				 .preference = maybe(RAND_MAX) },
		.ero.count = 1 + below(MAX_PATH_LISTS),
	};
	item->multipath = item->ero.count > 1;
	for (uint32_t i = 0; i < item->ero.count; i++) {
		const enum sid_kind hops = plane == PLANE_MPLS && below(2) ? SID_INDEX : kind;
		const bool bare = !below(4);

		item->ero.lists[i] =
			(struct seglist){ plane, i, item->multipath ? below(100) : 1,
					  1 + below(MAX_LIST_SEGMENTS), .segs = p->segs[i] };
		for (uint32_t n = 0; n < item->ero.lists[i].count; n++)
			any_segment(&p->segs[i][n], plane, bare ? SID_NONE : hops);
	}
}

static bool same_item(const struct pcep_item *a, const struct pcep_item *b)
{
	bool same = a->srp.id == b->srp.id && a->srp.remove == b->srp.remove &&
		    a->pst.value == b->pst.value && a->lsp.plsp_id == b->lsp.plsp_id &&
		    a->lsp.flags == b->lsp.flags && a->lsp.oper == b->lsp.oper &&
		    !strcmp(a->lsp.name, b->lsp.name) &&
		    a->lsp.priority.value == b->lsp.priority.value &&
		    sid_equal(&a->lsp.psid.sid, &b->lsp.psid.sid) &&
		    sid_equal(&a->lsp.binding.sid, &b->lsp.binding.sid) &&
		    pcep_item_color(a).value == pcep_item_color(b).value &&
		    addr_equal(pcep_item_endpoint(a), pcep_item_endpoint(b)) &&
		    a->ero.count == b->ero.count;

	for (uint32_t i = 0; same && i < a->ero.count; i++)
		same = seglist_equal(&a->ero.lists[i], &b->ero.lists[i]) &&
		       a->ero.lists[i].weight == b->ero.lists[i].weight;
	return same;
}

static bool read_exactly(const uint8_t *bytes, size_t len, enum pcep_type type,
			 const struct pcep_dialect *dialect, struct pcep_parsed *parsed)
{
	/* A buffer of just this size, for the sanitizer to guard. */
	uint8_t *copy = memcpy(malloc(len), bytes, len);
	struct rd rd = rd_over(copy, len);
	struct pcep_fault fault;
	const bool ok = pcep_read_header(&rd).type == type && pcep_check_objects(rd, &fault) &&
			pcep_read_item(&rd, type, dialect, parsed, &fault) && !rd.left;

	free(copy);
	return ok;
}

TEST(items_read_back_and_write_the_same_again)
{
	static uint8_t first[PCEP_MAX_MESSAGE], second[PCEP_MAX_MESSAGE];
	static struct pcep_parsed made, read;
	struct codepoints cp;
	const struct pcep_dialect dialect = { .cp = &cp };

	codepoints_init(&cp);
	for (int round = 0; round < ROUNDS; round++) {
		const enum pcep_type type = PCEP_REPORT + below(3);
		struct wr wr = wr_over(first, sizeof(first)),
			  again = wr_over(second, sizeof(second));

		any_item(&made);
		pcep_put_item(&wr, type, &dialect, &made.item);
		ASSERT_FALSE(wr.overrun);
		ASSERT_TRUE(read_exactly(first, wr.len, type, &dialect, &read));
		ASSERT_TRUE(same_item(&made.item, &read.item)) TH_LOG("round %d", round);
		pcep_put_item(&again, type, &dialect, &read.item);
		ASSERT_TRUE(wr.len == again.len && !memcmp(first, second, wr.len));

		ASSERT_FALSE(read_exactly(first, wr.len - 1 - below(3), type, &dialect, &read));
		first[4 + below(wr.len - 4)] = below(256);
		read_exactly(first, wr.len, type, &dialect, &read);
	}
}

TEST(segments_read_back_from_their_text)
{
	for (int round = 0; round < ROUNDS; round++) {
		const enum sid_kind kind = below(4);
		const enum plane plane = kind == SID_SRV6 ? PLANE_SRV6 : PLANE_MPLS;
		struct segment made, read;

		any_segment(&made, plane, kind);
		ASSERT_TRUE(segment_parse(segment_str(&made), plane, &read));
		ASSERT_TRUE(sid_equal(&made.sid, &read.sid));
		ASSERT_EQ(0, memcmp(&made.nai, &read.nai, sizeof(made.nai)));
	}
}

TEST(a_recorded_route_has_errors_of_its_own)
{
	const struct {
		const char *hops;
		int value;
	} cases[] = {
		{ subobject(36, "000c"), 7 },
		{ cat(label(16), subobject(1, "c0000203 2000")), 10 },
		{ cat(label(16), sid_index(1)), 20 },
		{ subobject(40, "0003 0000 ffff"), 35 },
		{ cat(srv6("fc00::1"), label(16)), 36 },
	};
	static struct pcep_parsed parsed;
	struct codepoints cp;

	codepoints_init(&cp);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t bytes[128];
		struct rd rd = rd_over(bytes, hex_to_bytes(object(8, 0x10, cases[i].hops), bytes));
		struct pcep_fault fault;

		ASSERT_FALSE(pcep_read_item(&rd, PCEP_REPORT, &(struct pcep_dialect){ .cp = &cp },
					    &parsed, &fault));
		EXPECT_EQ(PCEP_CODE(10, cases[i].value), fault.code);
	}
}

TEST_HARNESS_MAIN

// SPDX-License-Identifier: GPL-2.0
/*
 * Messages that other implementations sent or generated, from the directory
 * $SRPCC_CORPUS. Those that a PCE sends are replayed at the agent.
 */
#include "lib/fixture.h"

#include <glob.h>

#include "lib/file.h"
#include "pcep/print.h"

static const char *corpus(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", getenv("SRPCC_CORPUS") ?: "", name);
	return path;
}

#define NEED_CORPUS()                             \
	if (access(corpus("EXPECTED.tsv"), R_OK)) \
	SKIP(return, "there is no corpus")

static const char *load(const char *path)
{
	const char *text = "";
	size_t size;
	char *data;

	if (file_read(path, &data, &size, &command_error))
		text = hex_of(data, size);
	free(data);
	return text;
}

/* The same request for the path with @plsp_id. */
static const char *aimed_at(const char *text, uint32_t plsp_id)
{
	const char *lsp_object = text + 8 + 2 * strtoul(hex("%.4s", text + 12), NULL, 16);

	return cat(hex("%.*s", (int)(lsp_object + 8 - text), text), hex("%05x", plsp_id),
		   lsp_object + 13);
}

TEST_F(node, every_message_decodes_or_is_refused_for_its_defect)
{
	const struct pcep_dialect dialect = { .cp = &agent.model.node.codepoints };
	struct out out = { .file = fopen("/dev/null", "w") };
	glob_t files;

	NEED_CORPUS();
	ASSERT_EQ(0, glob(corpus("*.bin"), 0, NULL, &files));
	for (size_t i = 0; i < files.gl_pathc; i++) {
		const char *name = strrchr(files.gl_pathv[i], '/');
		const bool broken =
			strstr(name, "bad-colour-length") || strstr(name, "bad-association");
		uint8_t bytes[PCEP_MAX_MESSAGE];
		struct rd rd = rd_over(bytes, hex_to_bytes(load(files.gl_pathv[i]), bytes)),
			  head = rd;

		out_row(&out, NULL);
		EXPECT_EQ(!broken,
			  pcep_print_message(&out, rd_sub(&rd, pcep_read_header(&head).len),
					     &dialect))
		TH_LOG("%s", name);
		out_close(&out);
		EXPECT_TRUE(broken || rd_done(&rd));
	}
	EXPECT_GE(files.gl_pathc, 80);
	globfree(&files);
	fclose(out.file);
}

static bool is(const char *expected, const char *value)
{
	return !strcmp(expected, "-") || !strcmp(expected, value) ||
	       !fprintf(stderr, "# expected %s, not %s\n", expected, value);
}

/* One row of EXPECTED.tsv: file, name, colour, preference, endpoint, segments. */
static bool replay(struct fake_pce *pce, char *const *row)
{
	const char *text = load(corpus(row[0])), *name = row[1];
	const struct path_spec *spec;

	if (!strncmp(row[0], "open", 4)) {
		peer_connect(pce, "a", "");
		return peer_handshake(pce, text) == 0;
	}
	if (!peer_up(pce, "a", "", FULL_OPEN))
		return false;
	if (strstr(row[0], "-bad-"))
		return peer_ask(pce, text, refusal(13, 10, 11)) &&
		       peer_expect(pce, close_message(3));
	if (strstr(row[0], "pcupd") || strstr(row[0], "remove"))
		text = aimed_at(text, peer_report(pce, initiate6(1, name, ero("")))->lsp.plsp_id);
	if (strstr(row[0], "remove"))
		return peer_report(pce, text)->srp.remove && !path_named(name);
	if (peer_report(pce, text)->lsp.oper != PCEP_OPER_ACTIVE || !path_named(name))
		return false;
	spec = path_named(name)->spec;
	return is(row[2], hex("%u", spec->key.color)) && is(row[3], hex("%u", spec->preference)) &&
	       is(row[4], addr_str(&spec->key.endpoint)) && is(row[5], sids_of(name));
}

TEST_F(node, polas_messages_give_the_expected_paths)
{
	char *table, *line, *rest, *row[6];
	int rows = 0;
	size_t size;

	NEED_CORPUS();
	ASSERT_TRUE(file_read(corpus("EXPECTED.tsv"), &table, &size, &command_error));
	strtok_r(table, "\n", &rest);
	for (; (line = strtok_r(NULL, "\n", &rest)); rows++) {
		for (size_t i = 0; i < ARRAY_SIZE(row); i++)
			row[i] = strsep(&line, "\t");
		ASSERT_TRUE(row[5]);
		EXPECT_TRUE(replay(&self->pce, row)) TH_LOG("%s", row[0]);
		ASSERT_TRUE(command("flush"));
	}
	EXPECT_GE(rows, 20);
	free(table);
}

TEST_F(node, the_other_pces_messages_get_the_right_answer)
{
	const struct pcep_item *report;
	struct fake_pce *pce = &self->pce;

	NEED_CORPUS();
	ASSERT_TRUE(
		peer_up(pce, "a", "", load(corpus("open-odl-pce-top-level-sr-capability.bin"))));
	report = peer_report(
		pce, load(corpus("pcinitiate-cisco-pce-sr-mpls-classes-36-37-empty-ero.bin")));
	EXPECT_TRUE(report->lsp.oper == PCEP_OPER_DOWN && report->vendor.color.value == 333);
	peer_report(pce,
		    aimed_at(load(corpus("pcupd-cisco-pce-sr-mpls-3-labels-vendor-tlv.bin")), 1));
	EXPECT_STREQ("18005,18002,18001", sids_of("POL1_PCINITATE_TEST"));
	peer_report(pce, load(corpus("pcinitiate-odl-sr-mpls-legacy-subobject-5.bin")));
	EXPECT_STREQ("16010", sids_of("6e118921"));
	EXPECT_TRUE(
		peer_report(pce,
			    aimed_at(load(corpus("pcinitiate-ninja-pce-remove-d-clear.bin")), 2))
			->srp.remove);
	peer_send(pce,
		  load(corpus(
			  "pcinitiate-pola-srv6-2-sids-association-vendor-bad-colour-length.bin")));
	EXPECT_TRUE(strstr(peer_receive(pce), error_object(10, 11)));
	EXPECT_TRUE(peer_ask(pce, load(corpus("close-odl-reason1.bin")), ""));
}

/* They are for RSVP-TE, or name paths and requests that do not exist. */
TEST_F(node, the_rest_is_refused_and_changes_nothing)
{
	static const char *const patterns[] = { "pcinitiate-onos-*", "pcinitiate-odl-ero*",
						"pcupd-o*", "pcupd-ninja*", "pcrep-*" };
	glob_t files = { 0 };
	const char *answer;

	NEED_CORPUS();
	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++)
		ASSERT_EQ(0, glob(corpus(patterns[i]), i ? GLOB_APPEND : 0, NULL, &files));
	for (size_t i = 0; i < files.gl_pathc; i++) {
		ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
		peer_send(&self->pce, load(files.gl_pathv[i]));
		answer = peer_receive(&self->pce);
		/* A resynchronisation or removal of nothing is answered by a bare LSP with R set. */
		EXPECT_TRUE(!strncmp("2006", answer, 4) ||
			    (!strncmp("200a", answer, 4) && strstr(answer, "00400120010")))
		TH_LOG("%s", files.gl_pathv[i]);
		EXPECT_EQ(NULL, agent.model.paths);
		ASSERT_TRUE(command("flush"));
	}
	globfree(&files);
}

TEST_HARNESS_MAIN

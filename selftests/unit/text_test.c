// SPDX-License-Identifier: GPL-2.0
/* Batch files, names, and output in its two forms. */
#include "lib/fixture.h"

#include "cli/batch.h"

static bool note(void *to, char *const *words, size_t count, struct err *err)
{
	for (size_t i = 0; i < count; i++)
		fprintf(to, "%s%s", words[i], i + 1 < count ? "|" : "\n");
	return strcmp(words[0], "bad") != 0 || invalid(err, "no good");
}

static const char *read_batch(const char *text, size_t len, bool force)
{
	static char seen[1024];
	FILE *from = fmemopen((void *)text, len, "r"), *to = fmemopen(seen, sizeof(seen), "w");

	batch_run(from, "f", force, note, to, to);
	fclose(from);
	fclose(to);
	return seen;
}

#define batch(text) read_batch(text, sizeof(text) - 1, false)

TEST(a_file_reads_the_same_however_it_was_saved)
{
	const char *clean = "a|b c\nd\n";

	EXPECT_STREQ(clean, batch("a \"b c\"\nd\n"));
	EXPECT_STREQ(clean, batch("\xef\xbb\xbf# note\r\n\ta\t'b c'  \r\n\r\nd"));
	EXPECT_STREQ(clean, batch("a \\\n  b\" \"c # it's \\\nd\r"));
	EXPECT_STREQ(clean, batch("a\\ \r\n\"b c\"\nd \\"));
	EXPECT_STREQ("a#b||\\x41\n", batch("a#b \"\" \\x41"));
}

TEST(an_error_names_its_line_and_stops_the_batch_unless_forced)
{
	static const char text[] = "a\n\n# x\nbad \\\nb\nc\n";

	EXPECT_STREQ("a\nbad|b\nError: f:4: no good\n", batch(text));
	EXPECT_STREQ("a\nbad|b\nError: f:4: no good\nc\n", read_batch(text, strlen(text), true));
	EXPECT_STREQ("Error: f:2: a quote is not closed\n", batch("\na \"b\nc\n"));
	EXPECT_TRUE(
		strstr(batch("\xff\xfe#\0 \0"), "f:1: the file has NUL bytes; if it is UTF-16"));
}

TEST(any_name_survives_escaping_as_printable_text)
{
	unsigned int seed = 1;

	for (int round = 0; round < 20000; round++) {
		uint8_t octets[12], back[NAME_MAX_OCTETS];
		char text[NAME_STRLEN];

		for (size_t i = 0; i < sizeof(octets); i++)
			octets[i] = rand_r(&seed) % 4 ? rand_r(&seed) : "\\x41"[i % 4];
		name_escape(octets, sizeof(octets), text);
		ASSERT_EQ(sizeof(octets), name_unescape(text, back));
		ASSERT_EQ(0, memcmp(octets, back, sizeof(octets)));
		for (const char *c = text; *c; c++)
			ASSERT_TRUE((uint8_t)*c >= ' ' && *c != 0x7f && *c != '"');
	}
	EXPECT_STREQ("\xc3\xa9\\xe2\\x80\\xae\\xc2\\x9b",
		     printable("\xc3\xa9\xe2\x80\xae\xc2\x9b"));
}

static const char *sample(bool json)
{
	static char text[256];
	struct out o = { .file = fmemopen(text, sizeof(text), "w"), .opt.json = json };

	out_begin(&o);
	out_row(&o, NULL);
	out_word(&o, "name", "a b");
	out_str(&o, "no_value", NULL);
	out_flag(&o, "is_on", true);
	out_sequence(&o, "labels", "/");
	out_uint(&o, NULL, 16);
	out_uint(&o, NULL, 17);
	out_close(&o);
	out_row(&o, "inner");
	out_uint(&o, "big", UINT64_MAX);
	out_close(&o);
	out_close(&o);
	out_finish(&o);
	fclose(o.file);
	return text;
}

TEST(one_set_of_calls_prints_text_or_json)
{
	EXPECT_STREQ("\"a b\" is-on labels 16/17\n    inner big 18446744073709551615\n",
		     sample(false));
	EXPECT_STREQ("[{\"name\":\"a b\",\"no_value\":null,\"is_on\":true,\"labels\":[16,17],"
		     "\"inner\":{\"big\":18446744073709551615}}]\n",
		     sample(true));
}

TEST_HARNESS_MAIN

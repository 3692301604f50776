// SPDX-License-Identifier: GPL-2.0
#include "commands/decode/decode.h"

#include <ctype.h>
#include <stdlib.h>

#include "lib/file.h"
#include "pcep/print.h"

/* A raw message is never taken for text: its second octet, the type, is a control character. */
static bool is_text(const char *data, size_t size)
{
	for (size_t i = 0; i < MIN(size, PCEP_HEADER_LEN); i++)
		if (!isprint((unsigned char)data[i]) && !isspace((unsigned char)data[i]))
			return false;
	return true;
}

/* Converts hexadecimal to octets in place. It skips blanks, commas, colons, "0x" and comments. */
static bool unhex(char *data, size_t *size, struct err *err)
{
	size_t digits = 0;

	for (size_t i = 0; i < *size; i++) {
		const int digit = hex_digit((unsigned char)data[i]);

		if (data[i] == '#') {
			i += strcspn(data + i, "\n");
		} else if (data[i] == '0' && (data[i + 1] | 0x20) == 'x') {
			i++;
		} else if (digit >= 0) {
			char *octet = &data[digits / 2];

			*octet = (char)(digits % 2 ? *octet << 4 | digit : digit);
			digits++;
		} else if (!isspace((unsigned char)data[i]) && data[i] != ',' && data[i] != ':') {
			return invalid(err, "\"%s\" at offset %zu is not hexadecimal",
				       name_escape(data + i, 1, SCRATCH(NAME_STRLEN)), i);
		}
	}
	*size = digits / 2;
	if (digits % 2)
		return invalid(err, "there is an odd number of hexadecimal digits");
	return true;
}

static bool print_messages(struct out *o, struct rd all, const struct pcep_dialect *dialect,
			   struct err *err)
{
	unsigned int number = 0, faulty = 0;

	while (all.left) {
		struct rd ahead = all;
		const struct pcep_header header = pcep_read_header(&ahead);

		number++;
		if (ahead.overrun || (header.version == PCEP_VERSION && header.len > all.left))
			return invalid(err, "message %u is cut short", number);
		if (header.version != PCEP_VERSION || header.len < PCEP_HEADER_LEN)
			return invalid(err, "message %u does not begin with a PCEP header", number);
		out_row(o, NULL);
		if (!pcep_print_message(o, rd_sub(&all, header.len), dialect) && !faulty)
			faulty = number;
		out_close(o);
	}
	if (!number)
		return invalid(err, "there is no message");
	if (faulty)
		return invalid(err, "message %u has a fault", faulty);
	return true;
}

bool decode_run(const struct cli_command *cmd, struct out_options options, struct err *err)
{
	struct codepoints cp;
	const struct pcep_dialect dialect = {
		.cp = &cp,
		.odl_srv6 = !strcmp(cli_word(cmd, "profile") ?: "", "odl"),
	};
	struct out out = { .file = stdout, .opt = options };
	char *data = NULL;
	size_t size = 0;
	bool ok;

	codepoints_init(&cp);
	ok = file_read(cli_word(cmd, "file"), &data, &size, err);
	if (ok && is_text(data, size))
		ok = unhex(data, &size, err);
	if (ok) {
		out_begin(&out);
		ok = print_messages(&out, rd_over(data, size), &dialect, err);
		out_finish(&out);
		fflush(stdout);
	}
	free(data);
	return ok;
}

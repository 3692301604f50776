// SPDX-License-Identifier: GPL-2.0
/* Any octets as a PCEP message, through every reader and the printer. */
#include "pcep/print.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static FILE *sink;
	struct codepoints cp;
	const struct pcep_dialect dialect = { .cp = &cp, .odl_srv6 = size && data[0] & 1 };
	struct out out = { .opt = { .json = size && data[0] & 2, .details = true } };

	sink = sink ?: fopen("/dev/null", "w");
	out.file = sink;
	codepoints_init(&cp);
	out_row(&out, NULL);
	pcep_print_message(&out, rd_over(data, size), &dialect);
	out_close(&out);
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
#include "sr/protection.h"

#include <stdio.h>

#include "lib/digest.h"
#include "lib/text.h"

struct protection *protection_begin(struct protection_buf *buf)
{
	buf->protection = (struct protection){ .fecs = buf->fecs, .ifaces = buf->ifaces };
	return &buf->protection;
}

uint32_t protection_traffic_digest(const struct protection *p)
{
	uint64_t digest = digest_add(DIGEST_INIT, p->ifaces, p->nifaces * sizeof(*p->ifaces));

	for (const struct fec *fec = p->fecs; fec < p->fecs + p->nfecs; fec++) {
		const uint32_t network = fec->has_network ? fec->network : UINT32_MAX;

		digest = digest_add(digest, &fec->prefix, sizeof(fec->prefix));
		digest = digest_add(digest, &network, sizeof(network));
	}
	return (uint32_t)(digest ^ digest >> 32) ?: 1;
}

bool fec_parse(const char *text, struct fec *fec)
{
	const size_t len = strcspn(text, "%");
	char prefix[ADDR_STRLEN] = "";
	uint32_t network = 0;

	if (len >= sizeof(prefix))
		return false;
	if (text[len] && !parse_u32(text + len + 1, 0, UINT16_MAX, &network))
		return false;
	memcpy(prefix, text, len);
	*fec = (struct fec){ .has_network = text[len], .network = network };
	if (!prefix_parse(prefix, &fec->prefix))
		return false;
	return !prefix_has_host_bits(&fec->prefix);
}

const char *fec_format(const struct fec *fec, char *buf)
{
	const size_t len = strlen(prefix_format(&fec->prefix, buf));

	if (fec->has_network)
		snprintf(buf + len, FEC_STRLEN - len, "%%%u", fec->network);
	return buf;
}

void out_protection(struct out *o, const struct protection *p)
{
	if (!p)
		return;
	out_row(o, "backup");
	out_addr(o, "primary", &p->primary);
	out_flag(o, "always_active", p->always_active);
	out_sid(o, "service", &p->service);
	out_sequence(o, "fecs", ",");
	for (uint32_t i = 0; i < p->nfecs; i++)
		out_str(o, NULL, fec_str(&p->fecs[i]));
	out_close(o);
	out_sequence(o, "interfaces", ",");
	for (uint32_t i = 0; i < p->nifaces; i++)
		out_str(o, NULL, iface_ref_str(&p->ifaces[i]));
	out_close(o);
	out_close(o);
}

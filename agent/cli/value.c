// SPDX-License-Identifier: GPL-2.0
/* Reading one word as a value of its option's type. */
#include "cli/cli.h"

#include <net/if.h>
#include <stdlib.h>

#define MAX_FILE_NAME 1024

static bool parse_number(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return parse_u32(word, option->min, option->max ?: UINT32_MAX, &v->number);
}

static bool parse_rate(const struct cli_option *option, const char *word, struct cli_value *v)
{
	char *unit;

	v->rate = strtod(word, &unit);
	if (unit == word)
		return false;
	if (*unit && strchr("kKmMgG", *unit)) {
		const int letter = *unit++ | 0x20;

		if (letter == 'k')
			v->rate *= 1e3;
		else if (letter == 'm')
			v->rate *= 1e6;
		else
			v->rate *= 1e9;
	}
	return (!*unit || !strcmp(unit, "bit")) && v->rate >= 0 && v->rate <= 1e18;
}

static bool parse_millis(const struct cli_option *option, const char *word, struct cli_value *v)
{
	char *end;
	const double us = strtod(word, &end) * 1000 + 0.5;

	if (*end || word[strspn(word, "0123456789.")] || us < option->min ||
	    us >= option->max + 1.0)
		return false;
	v->number = (uint32_t)us;
	return true;
}

/* Copies the next item of a list into @item, of SEGMENT_STRLEN. False after the last. */
static bool next_item(const char **word, const char *separators, char *item)
{
	size_t len;

	if (!*word)
		return false;
	len = strcspn(*word, separators);
	snprintf(item, SEGMENT_STRLEN, "%.*s", (int)len, *word);
	*word = (*word)[len] ? *word + len + 1 : NULL;
	return true;
}

bool cli_parse_fecs(const char *word, struct protection_buf *buf)
{
	char item[SEGMENT_STRLEN];
	struct fec fec;

	for (uint32_t count = 0; next_item(&word, ",", item); count++) {
		if (count == MAX_FECS || !fec_parse(item, &fec))
			return false;
		if (buf)
			buf->fecs[buf->protection.nfecs++] = fec;
	}
	return true;
}

bool cli_parse_ifaces(const char *word, struct protection_buf *buf)
{
	char item[SEGMENT_STRLEN];
	struct iface_ref ref;

	for (uint32_t count = 0; next_item(&word, ",", item); count++) {
		if (count == MAX_IMPORT_IFACES || !iface_ref_parse(item, &ref))
			return false;
		if (buf)
			buf->ifaces[buf->protection.nifaces++] = ref;
	}
	return true;
}

static bool parse_fecs(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return cli_parse_fecs(word, NULL);
}

static bool parse_ifaces(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return cli_parse_ifaces(word, NULL);
}

static bool parse_choice(const struct cli_option *option, const char *word, struct cli_value *v)
{
	const int index = word_index(option->choices, word);

	v->number = index;
	return index >= 0;
}

static bool parse_choices(const struct cli_option *option, const char *word, struct cli_value *v)
{
	char item[SEGMENT_STRLEN];

	while (next_item(&word, ",", item)) {
		if (word_index(option->choices, item) < 0)
			return false;
		v->number |= BIT(word_index(option->choices, item));
	}
	return true;
}

static bool parse_addr(const struct cli_option *option, const char *word, struct cli_value *v)
{
	if (!addr_parse(word, &v->addr))
		return false;
	if (option->type == CLI_ADDR)
		return true;
	return (v->addr.family == AF_INET) == (option->type == CLI_ADDR4);
}

static bool parse_prefix(const struct cli_option *option, const char *word, struct cli_value *v)
{
	if (!prefix_parse(word, &v->prefix))
		return false;
	if (prefix_has_host_bits(&v->prefix))
		return false;
	if (option->type == CLI_PREFIX)
		return true;
	return v->prefix.addr.family == AF_INET6;
}

bool cli_parse_functions(const char *word, struct functions *functions)
{
	char item[SEGMENT_STRLEN];

	memset(functions, 0, sizeof(*functions));
	while (next_item(&word, ",", item)) {
		if (functions->count == MAX_CHAIN_FUNCTIONS)
			return false;
		if (!parse_u32(item, 0, UINT32_MAX, &functions->ids[functions->count++]))
			return false;
	}
	return true;
}

static bool parse_functions(const struct cli_option *option, const char *word, struct cli_value *v)
{
	struct functions ignored;

	return cli_parse_functions(word, &ignored);
}

/* Parses the number before @separator. @word then points after it, or is NULL if there is none. */
static bool parse_first(const char **word, const char *separator, uint32_t min, uint32_t max,
			uint32_t *value)
{
	char item[SEGMENT_STRLEN];

	if (!next_item(word, separator, item))
		return false;
	return parse_u32(item, min, max, value);
}

static bool parse_range(const struct cli_option *option, const char *word, struct cli_value *v)
{
	if (!parse_first(&word, "-", LABEL_MIN_UNRESERVED, LABEL_MAX, &v->range[0]))
		return false;
	if (!word)
		return false;
	return parse_u32(word, v->range[0], LABEL_MAX, &v->range[1]);
}

/* The kernel's rules cannot select the last port. */
static bool parse_ports(const struct cli_option *option, const char *word, struct cli_value *v)
{
	if (!parse_first(&word, "-", 1, UINT16_MAX - 1, &v->range[0]))
		return false;
	v->range[1] = v->range[0];
	if (!word)
		return true;
	return parse_u32(word, v->range[0], UINT16_MAX, &v->range[1]);
}

static bool parse_mark(const struct cli_option *option, const char *word, struct cli_value *v)
{
	v->range[1] = UINT32_MAX;
	if (!parse_first(&word, "/", 0, UINT32_MAX, &v->range[0]))
		return false;
	if (word && !parse_u32(word, 1, UINT32_MAX, &v->range[1]))
		return false;
	return !(v->range[0] & ~v->range[1]);
}

static bool parse_protocol(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return protocol_parse(word, &v->number);
}

static bool parse_sid(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return sid_parse(word, &v->sid);
}

static bool parse_sid_or_prefix(const struct cli_option *option, const char *word,
				struct cli_value *v)
{
	struct prefix prefix;

	if (!prefix_parse(word, &prefix) || prefix.addr.family != AF_INET6)
		return sid_parse(word, &v->sid);
	v->sid = sid_from_in6(&prefix.addr.v6);
	return true;
}

static bool parse_structure(const struct cli_option *option, const char *word, struct cli_value *v)
{
	uint32_t bits[4], left = 128;

	for (size_t i = 0; i < ARRAY_SIZE(bits); left -= bits[i++])
		if (!parse_first(&word, "/,", 0, left, &bits[i]))
			return false;
	v->structure = (struct sid_structure){ bits[0], bits[1], bits[2], bits[3] };
	return !word && bits[0];
}

static bool parse_nai(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return nai_parse(word, &v->nai) && nai_is_adjacency(v->nai.type);
}

static bool parse_target(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return target_parse(word, &v->target);
}

static bool parse_name(const struct cli_option *option, const char *word, struct cli_value *v)
{
	uint8_t octets[NAME_MAX_OCTETS];

	return *word && name_unescape(word, octets) <= NAME_MAX_OCTETS;
}

static bool parse_device(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return is_device_name(word);
}

static bool parse_file(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return word[0] == '/' && text_is_plain(word, MAX_FILE_NAME);
}

static bool parse_word(const struct cli_option *option, const char *word, struct cli_value *v)
{
	return text_is_plain(word, MAX_FILE_NAME);
}

static const struct {
	bool (*parse)(const struct cli_option *option, const char *word, struct cli_value *v);
	const char *meta;
	const char *expected;
} types[] = {
	[CLI_FLAG] = { parse_word, "", "" },
	[CLI_NUMBER] = { parse_number, "N", "a number" },
	[CLI_RATE] = { parse_rate, "RATE", "bits a second, such as 100M" },
	[CLI_MILLIS] = { parse_millis, "MS", "milliseconds" },
	[CLI_CHOICE] = { parse_choice, "", "one of" },
	[CLI_CHOICES] = { parse_choices, "", "with commas between, any of" },
	[CLI_ADDR] = { parse_addr, "ADDR", "an IPv4 or IPv6 address" },
	[CLI_ADDR4] = { parse_addr, "ADDR4", "an IPv4 address" },
	[CLI_ADDR6] = { parse_addr, "ADDR6", "an IPv6 address" },
	[CLI_PREFIX] = { parse_prefix, "PREFIX", "a prefix with no bits set past its length" },
	[CLI_PREFIX6] = { parse_prefix, "PREFIX6",
			  "an IPv6 prefix with no bits set past its length" },
	[CLI_RANGE] = { parse_range, "LO-HI", "a range of labels within 16-1048575" },
	[CLI_SID] = { parse_sid, "{ SID | LABEL }", "an IPv6 address or an MPLS label" },
	[CLI_SID_OR_PREFIX] = { parse_sid_or_prefix, "{ SID | LABEL }",
				"an IPv6 address or an MPLS label" },
	[CLI_STRUCTURE] = { parse_structure, "BLOCK/NODE/FUNCTION/ARGUMENT",
			    "four lengths in bits, of 128 at most in all, such as 32/16/0/80" },
	[CLI_NAI] = { parse_nai, "LINK", "ADDR-ADDR or ADDR%ID-ADDR%ID" },
	[CLI_SEGS] = { NULL, "SID,SID", NULL },
	[CLI_LABELS] = { NULL, "LABEL/LABEL", NULL },
	[CLI_FECS] = { parse_fecs, "PREFIX[%NETWORK],...",
		       "prefixes with commas between, each perhaps with %NETWORK" },
	[CLI_IFACES] = { parse_ifaces, "IFACE,...",
			 "up to 16 of DEV, ADDR or index=N, with commas between" },
	[CLI_FUNCTIONS] = { parse_functions, "ID,ID", "up to 16 numbers, with commas between" },
	[CLI_PORTS] = { parse_ports, "PORT[-PORT]", "a port from 1 to 65534, or a range" },
	[CLI_MARK] = { parse_mark, "MARK[/MASK]", "a number, perhaps with a mask that covers it" },
	[CLI_PROTOCOL] = { parse_protocol, "PROTOCOL",
			   "tcp, udp, sctp, icmp, ipv6-icmp, gre, esp or a number from 1 to 255" },
	[CLI_TARGET] = { parse_target, "ROUTE-TARGET", "AS:N or ADDR4:N, such as 65000:1" },
	[CLI_NAME] = { parse_name, "NAME", "a name of 1 to 255 octets" },
	[CLI_DEVICE] = { parse_device, "DEV", "a device name" },
	[CLI_FILE] = { parse_file, "FILE", "an absolute file name in plain ASCII" },
	[CLI_WORD] = { parse_word, "WORD", "a word in plain ASCII" },
};

const char *cli_type_meta(enum cli_type type)
{
	return types[type].meta;
}

static bool bad_value(const struct cli_option *option, const char *word, struct err *err)
{
	char detail[128] = "";

	if (option->type == CLI_NUMBER)
		snprintf(detail, sizeof(detail), " from %u to %u", option->min,
			 option->max ?: UINT32_MAX);
	if (option->type == CLI_MILLIS)
		snprintf(detail, sizeof(detail), " from %g to %g", option->min / 1e3,
			 option->max / 1e3);
	for (size_t i = 0; option->choices && option->choices[i]; i++)
		snprintf(detail + strlen(detail), sizeof(detail) - strlen(detail), "%s %s",
			 i ? "," : "", option->choices[i]);
	return invalid(err, "invalid %s \"%.100s\": expected %s%s%s%s", option->keyword,
		       printable(word), types[option->type].expected, detail,
		       option->instead ? ", or " : "", option->instead ?: "");
}

bool cli_parse_segments(const char *word, enum plane plane, struct segment *segs, uint32_t *count,
			struct err *err)
{
	const char *separators = plane == PLANE_SRV6 ? "," : "/,";
	char item[SEGMENT_STRLEN];

	for (*count = 0; next_item(&word, separators, item);) {
		if (*count == MAX_LIST_SEGMENTS)
			return invalid(err, "too many segments at \"%s\"", printable(item));
		if (!segment_parse(item, plane, &segs[(*count)++]))
			return invalid(err, "invalid segment \"%s\": expected %s", printable(item),
				       plane == PLANE_SRV6 ? "an IPv6 address or @NAI" :
							     "a label, index=N or @NAI");
	}
	return true;
}

bool cli_parse_value(const struct cli_option *option, const char *word, struct cli_value *value,
		     struct err *err)
{
	struct segment segs[MAX_LIST_SEGMENTS];

	memset(value, 0, sizeof(*value));
	value->option = option;
	value->word = word;
	value->instead = option->instead && !strcmp(word, option->instead);
	if (value->instead)
		return true;
	if (option->type == CLI_SEGS || option->type == CLI_LABELS)
		return cli_parse_segments(word, option->type == CLI_SEGS ? PLANE_SRV6 : PLANE_MPLS,
					  segs, &value->number, err);
	if (!types[option->type].parse(option, word, value))
		return bad_value(option, word, err);
	return true;
}

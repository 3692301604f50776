// SPDX-License-Identifier: GPL-2.0
#include "commands/policy/constraints.h"

#include "commands/policy/grammar.h"

/* The first four rows are in the order of metric_words, so that "metric" indexes this table. */
static const struct {
	const char *keyword;
	enum metric_type type;
} bounds[] = {
	{ "max-igp", METRIC_IGP },	   { "max-te", METRIC_TE },
	{ "max-hops", METRIC_HOPS },	   { "max-delay", METRIC_DELAY },
	{ "sid-depth", METRIC_SID_DEPTH },
};

bool constraints_from_command(const struct cli_command *cmd, struct constraints *c)
{
	const struct cli_value *bandwidth = cli_get(cmd, "bandwidth");
	const struct cli_value *objective = cli_get(cmd, "metric");

	*c = (struct constraints){
		.has_bandwidth = bandwidth,
		.bandwidth = bandwidth ? (float)(bandwidth->rate / 8) : 0,
		.exclude_any = cli_number(cmd, "exclude-any", 0),
		.include_any = cli_number(cmd, "include-any", 0),
		.include_all = cli_number(cmd, "include-all", 0),
	};
	c->has_affinities = c->exclude_any || c->include_any || c->include_all;
	if (objective)
		c->metrics[c->nmetrics++] =
			(struct metric){ .type = bounds[objective->number].type };
	for (size_t i = 0; i < ARRAY_SIZE(bounds); i++) {
		const struct cli_value *bound = cli_get(cmd, bounds[i].keyword);

		if (bound)
			c->metrics[c->nmetrics++] = (struct metric){
				.type = bounds[i].type, .bound = true, .value = (float)bound->number
			};
	}
	return c->has_bandwidth || c->has_affinities || c->nmetrics;
}

static void mask_config(struct config_writer *w, const char *keyword, uint32_t mask)
{
	if (mask)
		config_put(w, " %s %#x", keyword, mask);
}

void constraints_config(struct config_writer *w, const struct constraints *c)
{
	if (c->has_bandwidth)
		config_put(w, " bandwidth %.0f", c->bandwidth * 8.0);
	for (const struct metric *m = c->metrics; m < c->metrics + c->nmetrics; m++) {
		for (size_t i = 0; i < ARRAY_SIZE(bounds); i++) {
			if (bounds[i].type != m->type)
				continue;
			if (m->bound)
				config_put(w, " %s %.0f", bounds[i].keyword,
					   MIN((double)m->value, UINT32_MAX));
			else
				config_word(w, "metric", metric_words[i]);
		}
	}
	mask_config(w, "exclude-any", c->exclude_any);
	mask_config(w, "include-any", c->include_any);
	mask_config(w, "include-all", c->include_all);
}

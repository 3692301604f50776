// SPDX-License-Identifier: GPL-2.0
#include "commands/top/top.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "commands/rows.h"
#include "lib/log.h"

#define DEFAULT_INTERVAL_US 1000000
#define CLEAR_SCREEN "\033[H\033[J"

/* Two samples. Each is a JSON object of lines by name, so a line can find its earlier counters. */
struct screen {
	struct json_object *lines, *before;
	double seconds;
};

static double increase(struct json_object *line, struct json_object *old, const char *key)
{
	return old ? MAX(row_number(line, key) - row_number(old, key), 0) : 0;
}

static void set_number(struct json_object *line, const char *key, double value)
{
	json_object_object_add(line, key, json_object_new_double(value));
}

static void add_line(struct screen *s, struct json_object *line, const char *direction,
		     const char *name)
{
	struct json_object *old;
	char key[2 * NAME_STRLEN];

	snprintf(key, sizeof(key), "%s %s %s", direction, name, row_str(line, "segments") ?: "");
	old = row_get(s->before, key);
	json_object_object_add(line, "direction", json_object_new_string(direction));
	json_object_object_add(line, "path", json_object_new_string(name));
	set_number(line, "pps", increase(line, old, "packets") / s->seconds);
	set_number(line, "bps", 8 * increase(line, old, "bytes") / s->seconds);
	if (increase(line, old, "measured") > 0 && row_get(line, "lost") && row_get(old, "lost"))
		set_number(line, "recent",
			   100 * increase(line, old, "lost") / increase(line, old, "measured"));
	json_object_object_add(s->lines, key, json_object_get(line));
}

static void add_policy(struct screen *s, struct json_object *policy)
{
	struct json_object *path, *list;

	for_each_row(row_get(policy, "paths"), path)
		for_each_row(row_get(path, "lists"), list)
			add_line(s, list, "out", row_str(path, "name"));
}

/* Makes the current lines the earlier sample, and builds new ones from the two listings. */
static bool update_lines(struct screen *s, struct json_object *policies, struct json_object *psids,
			 struct err *err)
{
	struct json_object *row;

	json_object_put(s->before);
	s->before = s->lines;
	s->lines = json_object_new_object();
	if (!s->lines)
		return no_memory(err);
	for_each_row(policies, row)
		add_policy(s, row);
	for_each_row(psids, row)
		add_line(s, row, "in", row_str(row, "name") ?: row_str(row, "psid"));
	return true;
}

static bool take_sample(struct client *client, struct screen *s, struct err *err)
{
	struct json_object *policies = client_query(client, "policy", true, err);
	struct json_object *psids;
	bool ok = false;

	if (!policies)
		return false;
	psids = client_query(client, "psid", true, err);
	if (psids)
		ok = update_lines(s, policies, psids, err);
	json_object_put(policies);
	json_object_put(psids);
	return ok;
}

static int busier_first(const void *a, const void *b)
{
	struct json_object *x = *(struct json_object *const *)a,
			   *y = *(struct json_object *const *)b;
	const double more = row_number(y, "bps") - row_number(x, "bps");

	if (more > 0)
		return 1;
	if (more < 0)
		return -1;
	return strcmp(row_str(x, "path"), row_str(y, "path"));
}

static void print_figure(struct json_object *line, const char *key, int decimals)
{
	if (row_get(line, key))
		printf(" %10.*f", decimals, row_number(line, key));
	else
		printf(" %10s", "-");
}

static void print_text(struct json_object *line)
{
	printf("%-3s %-24s %-5s", row_str(line, "direction"), row_str(line, "path"),
	       row_str(line, "state"));
	printf(" %10.0f %10.3f", row_number(line, "pps"), row_number(line, "bps") / 1e6);
	print_figure(line, "recent", 3);
	print_figure(line, "lost", 0);
	print_figure(line, "delay_mean_us", 1);
	printf("  %s\n", row_str(line, "psid") ?: "-");
}

static void print_json(struct out *o, struct json_object *line)
{
	static const char *const words[] = { "direction", "path", "state", "psid" };
	static const char *const numbers[][2] = {
		{ "pps", "packets_per_second" },      { "bps", "bits_per_second" },
		{ "recent", "loss_percent" },	      { "lost", "lost" },
		{ "delay_mean_us", "delay_mean_us" },
	};

	out_row(o, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		out_str(o, words[i], row_str(line, words[i]));
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		if (row_get(line, numbers[i][0]))
			out_real(o, numbers[i][1], row_number(line, numbers[i][0]));
	out_close(o);
}

static void draw(const struct screen *s, struct out_options options)
{
	struct json_object *sorted = json_object_new_array(), *line;
	struct out out = { stdout, options };
	struct json_object_iter each;
	struct winsize window = { 0 };
	size_t rows_left = SIZE_MAX;

	if (!sorted)
		return;
	json_object_object_foreachC(s->lines, each)
		json_object_array_add(sorted, json_object_get(each.val));
	json_object_array_sort(sorted, busier_first);
	if (!options.json && !ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) && window.ws_row > 2) {
		fputs(CLEAR_SCREEN, stdout);
		rows_left = window.ws_row - 2;
	}
	out_begin(&out);
	if (!options.json)
		printf("%-3s %-24s %-5s %10s %10s %10s %10s %10s  %s\n", "DIR", "PATH", "STATE",
		       "PACKETS/S", "MBIT/S", "LOSS%", "LOST", "DELAY-US", "PSID");
	for_each_row(sorted, line) {
		if (!rows_left)
			break;
		rows_left--;
		if (options.json)
			print_json(&out, line);
		else
			print_text(line);
	}
	out_finish(&out);
	json_object_put(sorted);
}

bool top_run(struct client *client, const struct cli_command *cmd, struct err *err)
{
	const uint32_t us = cli_number(cmd, "interval", DEFAULT_INTERVAL_US);
	const struct timespec pause = { us / 1000000, us % 1000000 * NSEC_PER_USEC };
	uint64_t then = monotonic_ns();
	struct screen s = { .seconds = 1 };
	bool ok = take_sample(client, &s, err);

	for (uint64_t left = cli_number(cmd, "count", 0) ?: UINT64_MAX; ok && left; left--) {
		nanosleep(&pause, NULL);
		s.seconds = (double)(monotonic_ns() - then) / NSEC_PER_SEC;
		then = monotonic_ns();
		ok = take_sample(client, &s, err);
		if (!ok)
			break;
		draw(&s, client->options);
		if (fflush(stdout))
			ok = fail_errno(err, "cannot write the output");
	}
	json_object_put(s.before);
	json_object_put(s.lines);
	return ok;
}

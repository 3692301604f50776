// SPDX-License-Identifier: GPL-2.0
#include "commands/check/check.h"

#include <unistd.h>

#include "commands/check/firewall.h"
#include "commands/rows.h"
#include "dataplane/resource/numbers.h"
#include "kernel/driver.h"
#include "kernel/module.h"
#include "kernel/programs.h"
#include "kernel/rule.h"
#include "kernel/sysctl.h"
#include "kernel/version.h"

#define MAX_EXAMPLES 5

/* Without the XDP program, the tc programs do all the work. */
static void check_each_program(struct checker *c, struct programs *progs)
{
	bool tc_loads = true;
	struct err err;

	for (enum program program = 0; program < PROGRAM_MAX; program++) {
		if (program_fd(progs, program, &err) >= 0)
			continue;
		check_report(
			c, program == PROGRAM_XDP ? LEVEL_NOTE : LEVEL_PROBLEM, "kernel",
			"run with CAP_BPF, CAP_PERFMON and CAP_NET_ADMIN, or build srpcc with another clang",
			"%s", err.msg);
		if (program != PROGRAM_XDP)
			tc_loads = false;
	}
	if (tc_loads)
		check_report(c, LEVEL_OK, "kernel", NULL, "eBPF programs for tc can be loaded");
}

/* These are the agent's own programs. They get maps of their own, and are attached nowhere. */
static void check_programs(struct checker *c)
{
	struct programs progs;
	struct err err;

	programs_silence_libbpf();
	if (programs_load(&progs, NULL, 0, &err)) {
		progs.log_file = c->out.opt.details ? stderr : NULL;
		check_each_program(c, &progs);
	} else {
		check_report(
			c, LEVEL_PROBLEM, "kernel",
			"run as root, on a kernel with CONFIG_BPF_SYSCALL and CONFIG_NET_CLS_BPF",
			"eBPF programs for tc cannot be loaded: %s", err.msg);
	}
	programs_unload(&progs);
}

static void check_drivers(struct checker *c)
{
	struct netlink nl = { 0 };
	struct links links = { 0 };
	const struct link *link;
	struct err ignored;

	if (netlink_open(&nl, NETLINK_ROUTE, &ignored) && links_open(&links, &ignored))
		for_each_link(&links, link)
			if (driver_drops_stale_tunnels(&nl, link))
				check_report(
					c, LEVEL_NOTE, "driver",
					"ethtool -K DEV tx-ipxip6-segmentation off",
					"on this kernel, %s drops decapsulated TCP while it offloads IPv6 tunnels",
					link->name);
	links_close(&links);
	netlink_close(&nl);
}

static void check_kernel(struct checker *c)
{
	struct utsname host = { 0 };

	uname(&host);
	check_report(c, strverscmp(host.release, "6.1") < 0 ? LEVEL_PROBLEM : LEVEL_OK, "kernel",
		     "run Linux 6.1 or later", "Linux %s", host.release);
	check_programs(c);
	if (!version_forgets_tunnels(&host))
		check_drivers(c);
	if (!sysctl_read("core/bpf_jit_enable"))
		check_report(c, LEVEL_PROBLEM, "settings", "sysctl net.core.bpf_jit_enable=1",
			     "eBPF is not compiled");
	check_report(c, module_is_loaded() ? LEVEL_OK : LEVEL_NOTE, "kernel",
		     "modprobe srpcc, if BFD is to outlast a restart of the agent",
		     "srpcc.ko is %sloaded", module_is_loaded() ? "" : "not ");
}

static void check_settings(struct checker *c)
{
	const int labels = sysctl_read("mpls/platform_labels");
	const bool ipv6 = sysctl_read("ipv6/conf/all/forwarding") > 0;
	const bool ipv4 = sysctl_read("ipv4/ip_forward") > 0;

	check_report(c, ipv6 ? LEVEL_OK : LEVEL_PROBLEM, "settings",
		     "sysctl net.ipv6.conf.all.forwarding=1", "IPv6 is %sforwarded",
		     ipv6 ? "" : "not ");
	check_report(c, ipv4 ? LEVEL_OK : LEVEL_NOTE, "settings", "sysctl net.ipv4.ip_forward=1",
		     "IPv4 is %sforwarded", ipv4 ? "" : "not ");
	if (sysctl_read("ipv4/conf/all/rp_filter") > 0)
		check_report(c, LEVEL_PROBLEM, "settings", "sysctl net.ipv4.conf.all.rp_filter=0",
			     "reverse-path filtering may drop decapsulated IPv4");
	if (labels < 0)
		check_report(c, LEVEL_NOTE, "kernel",
			     "modprobe -a mpls_router mpls_iptunnel mpls_gso",
			     "there is no MPLS routing, so only SRv6 works");
	else
		check_report(c, labels ? LEVEL_OK : LEVEL_NOTE, "settings",
			     "sysctl net.mpls.platform_labels=1048575", "MPLS has %d labels",
			     labels);
}

static void check_rules(struct checker *c)
{
	struct netlink nl = { 0 };
	uint32_t priority = 0;
	struct err ignored;

	if (netlink_open(&nl, NETLINK_ROUTE, &ignored))
		priority = rule_ahead_of(&nl, AF_INET, SENTINEL_TABLE) ?:
				   rule_ahead_of(&nl, AF_INET6, SENTINEL_TABLE);
	netlink_close(&nl);
	if (priority)
		check_report(
			c, LEVEL_NOTE, "rules", "give it a priority above 901",
			"rule %u comes before ours; if its table has a default route, End.DT drops what is bound for a plain table",
			priority);
}

/* A kind of object whose rows tell of their troubles. */
static const struct kind {
	const char *object;
	const char *key; /* the key whose value names an object */
	const char *why; /* the key that says why it is not up */
	const char *fix;
	const char *origin; /* of the rows to look at; NULL for all */
} kinds[] = {
	{ "interface", "name", "reason", "create the device, or \"srpcc interface del\" it" },
	{ "pce", "name", "last_end", "see \"srpcc pce show\" and \"srpcc monitor pcep\"" },
	{ "policy", "name", "reason", "see \"srpcc -d policy show\"" },
	{ "steer", "prefix", "reason", "see \"srpcc route get ADDR\"", "cli,backup" },
	{ "bgp", "name", "reason", "see \"srpcc -d bgp show\", and the daemon's neighbour" },
	{ "on-demand", "color", "reason", "see \"srpcc on-demand show\"" },
	{ "sid", "sid", "reason", "see \"srpcc sid show\"" },
	{ "psid", "psid", "reason", "see \"srpcc psid show\"" },
	{ "srdb", "node", "reason", "see \"srpcc srdb show\"" },
	{ "function", "id", "reason", "see \"srpcc function show\"" },
	{ "bfd", "peer", "reason", "see \"srpcc -d bfd show\", here and at the peer" },
	{ "protect", "prefix", "reason", "see \"srpcc failover show\"" },
	{ "import", "protocol", "reason", "start FRR's daemon, or give its \"socket\"" },
};

static void check_rows(struct checker *c, const struct kind *kind, struct json_object *rows)
{
	size_t down = 0, warned = 0, unanswered = 0, count = 0;
	struct json_object *row;

	for_each_row(rows, row) {
		const char *state = row_str(row, "state"), *name = row_str(row, kind->key);

		/* In the SR database, only a tunnel has a state. */
		if (!state)
			continue;
		count++;
		if (strcmp(state, "up") != 0 && strcmp(state, "admin-down") != 0 &&
		    down++ < MAX_EXAMPLES)
			check_report(c, LEVEL_PROBLEM, kind->object, kind->fix, "%s is %s: %s",
				     name, state,
				     row_str(row, kind->why) ?: "it is still starting");
		if (!row_str(row, "warning"))
			continue;
		if (json_object_get_boolean(row_get(row, "unanswered"))) {
			if (unanswered++ < MAX_EXAMPLES)
				check_report(
					c, LEVEL_PROBLEM, kind->object,
					"see \"srpcc -d -s policy show\", and the egress's \"stamp show\"",
					"%s: %s", name, row_str(row, "warning"));
		} else if (warned++ < MAX_EXAMPLES) {
			check_report(c, LEVEL_NOTE, kind->object, NULL, "%s: %s", name,
				     row_str(row, "warning"));
		}
	}
	if (down > MAX_EXAMPLES)
		check_report(c, LEVEL_PROBLEM, kind->object, kind->fix, "%zu more are not up",
			     down - MAX_EXAMPLES);
	else if (count && !down && !unanswered)
		check_report(c, LEVEL_OK, kind->object, NULL, "%zu of %zu up", count, count);
}

static void check_mtus(struct checker *c, struct json_object *policies)
{
	struct json_object *row;

	for_each_row(policies, row) {
		if (!row_number(row, "mtu") || row_number(row, "mtu") >= IPV6_MIN_MTU ||
		    json_object_get_boolean(row_get(row, "fragments")))
			continue;
		check_report(c, LEVEL_PROBLEM, "policy", "raise the MTU of the core's links",
			     "%s leaves %s octets, which is too little for IPv6",
			     row_str(row, "name"), row_str(row, "mtu"));
		return;
	}
}

static void check_unsteered(struct checker *c, struct json_object *policies)
{
	struct json_object *row;
	char fix[ERR_MAX];
	size_t count = 0;

	for_each_row(policies, row) {
		if (!json_object_get_boolean(row_get(row, "unsteered")) || count++ >= MAX_EXAMPLES)
			continue;
		snprintf(fix, sizeof(fix), "srpcc steer add PREFIX color %s endpoint %s",
			 row_str(row, "color"), row_str(row, "endpoint"));
		check_report(c, LEVEL_NOTE, "policy", fix, "nothing is steered to %s",
			     row_str(row, "name"));
	}
	if (count > MAX_EXAMPLES)
		check_report(c, LEVEL_NOTE, "policy", NULL, "nothing is steered to %zu more",
			     count - MAX_EXAMPLES);
}

/* There may be millions of coloured routes, so only their sessions' counts are read. */
static void check_colored(struct checker *c, struct json_object *sessions)
{
	struct json_object *row;

	for_each_row(sessions, row)
		if (row_number(row, "routes") && !row_number(row, "steered"))
			check_report(c, LEVEL_NOTE, "bgp", "see \"srpcc steer show origin bgp\"",
				     "none of the routes of %s is steered", row_str(row, "name"));
}

/* False if the agent does not answer. */
static bool check_agent(struct checker *c)
{
	size_t ifaces = 0;
	struct err err;

	for (const struct kind *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++) {
		struct json_object *rows =
			client_select(c->client, kind->object, kind->origin ? "origin" : NULL,
				      kind->origin, false, &err);

		if (!rows) {
			check_report(c, LEVEL_PROBLEM, "agent", "systemctl start srpcc", "%s",
				     err.msg);
			return false;
		}
		check_rows(c, kind, rows);
		if (kind == kinds)
			ifaces = json_object_array_length(rows);
		if (!strcmp(kind->object, "policy")) {
			check_mtus(c, rows);
			check_unsteered(c, rows);
		}
		if (!strcmp(kind->object, "bgp"))
			check_colored(c, rows);
		if (!strcmp(kind->object, "sid") && json_object_array_length(rows) && !ifaces)
			check_report(c, LEVEL_NOTE, "interface", "srpcc interface add DEV",
				     "there is none, so packets for SIDs take a detour");
		json_object_put(rows);
	}
	return true;
}

bool check_run(struct client *client, struct err *err)
{
	struct checker c = { client, { stdout, client->options } };

	out_begin(&c.out);
	check_kernel(&c);
	check_settings(&c);
	check_rules(&c);
	if (check_agent(&c))
		check_firewall(&c);
	out_finish(&c.out);
	fflush(stdout);
	if (c.problems)
		return invalid(err, "%u to fix", c.problems);
	return true;
}

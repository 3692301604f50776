// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

#include "policy/peer.h"
#include "uapi/genl.h"

#define FIRST (CLI_POSITIONAL | CLI_REQUIRED | CLI_KEY)
#define MAX_SECONDS 31536000
#define MAX_INTERVAL_US 60000000

const char *const off_on_words[] = { "off", "on", NULL };
const char *const dataplane_words[] = { "bpf", "kernel", NULL };
const char *const psid_mode_words[] = { "off", "egress", "transit", NULL };
const char *const role_words[] = { "core", "edge", NULL };
const char *const profile_words[] = { "auto", "generic", "strict", "pola",
				      "odl",  "cisco",	 "gopcep", NULL };
const char *const enlp_words[] = { "default", "ipv4", "ipv6", "both", "none", NULL };
const char *const metric_words[] = { "igp", "te", "hops", "delay", NULL };
const char *const penultimate_words[] = { "pop", "keep", "explicit-null", NULL };
const char *const igp_words[] = { "isis", "ospf", NULL };
const char *const backup_mode_words[] = { "off", "active", "detect", NULL };
const char *const probe_words[] = { "off", "measure", "liveness", NULL };

const char *const proxy_words[] = { "none", "static", "dynamic", NULL };
const char *const mode_words[] = { "tc", "xdp", NULL };
static const char *const topic_words[] = { "pce", "policy",   "path",	  "pcep",
					   "bfd", "failover", "function", NULL };
static const char *const action_words[] = { "End",     "End.X",	  "End.DX4",  "End.DX6",
					    "End.DT4", "End.DT6", "End.DT46", NULL };

static const struct cli_option node_options[] = {
	{ "source", CLI_ADDR, .instead = "none", .preset = "none" },
	{ "router-id", CLI_ADDR4, .instead = "none", .preset = "none" },
	{ "msd", CLI_NUMBER, .min = 1, .max = MAX_MSD, .preset = "16" },
	{ "locator", CLI_PREFIX6, .instead = "none", .preset = "none" },
	{ "block", CLI_PREFIX6, .instead = "none", .preset = "none" },
	{ "srgb", CLI_RANGE, .instead = "none", .preset = "none" },
	{ "srlb", CLI_RANGE, .instead = "none", .preset = "none" },
	{ "dataplane", CLI_CHOICE, .choices = dataplane_words, .preset = "bpf" },
	{ "psid-processing", CLI_CHOICE, .choices = psid_mode_words, .preset = "egress" },
	{ "srv6", CLI_CHOICE, .choices = off_on_words, .preset = "on" },
	{ "mpls", CLI_CHOICE, .choices = off_on_words, .preset = "on" },
	{ "backup-ingress", CLI_CHOICE, .choices = backup_mode_words, .preset = "detect" },
	{ "backup-revert", CLI_NUMBER, .max = MAX_SECONDS, .instead = "never", .meta = "SECONDS",
	  .preset = "6" },
	{ "bfd-lease", CLI_NUMBER, .min = 1, .max = SRPCC_MAX_LEASE_MS / 1000, .meta = "SECONDS",
	  .preset = "60" },
	{ 0 },
};

static const struct cli_verb node_verbs[] = {
	{ "set", node_options },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_option iface_add[] = {
	{ "device", CLI_DEVICE, FIRST },
	{ "role", CLI_CHOICE, .choices = role_words },
	{ "mode", CLI_CHOICE, .choices = mode_words },
	{ 0 },
};

static const struct cli_option iface_del[] = { { "device", CLI_DEVICE, FIRST }, { 0 } };
static const struct cli_option iface_show[] = { { "device", CLI_DEVICE, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb iface_verbs[] = {
	{ "add", iface_add }, { "replace", iface_add },	    { "set", iface_add },
	{ "del", iface_del }, { "show", iface_show, true }, { 0 },
};

static const struct cli_option pce_add[] = {
	{ "name", CLI_NAME, FIRST },
	{ "address", CLI_ADDR },
	{ "port", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "source", CLI_ADDR, .instead = "none" },
	{ "precedence", CLI_NUMBER },
	{ "keepalive", CLI_NUMBER, .max = UINT8_MAX - 1, .meta = "SECONDS" },
	{ "dead-timer", CLI_NUMBER, .max = UINT8_MAX, .meta = "SECONDS" },
	{ "redelegation-timeout", CLI_NUMBER, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ "state-timeout", CLI_NUMBER, .max = MAX_SECONDS, .instead = "infinite",
	  .meta = "SECONDS" },
	{ "request-timeout", CLI_NUMBER, .min = 1, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ "limit", CLI_NUMBER, .max = MAX_PATHS },
	{ "profile", CLI_CHOICE, .choices = profile_words },
	{ "srv6-encoding", CLI_CHOICE, .choices = encoding_words },
	{ "auto-reset", CLI_CHOICE, .choices = off_on_words },
	CLI_SECURITY_OPTIONS,
	{ 0 },
};

static const struct cli_option one_name[] = { { "name", CLI_NAME, FIRST }, { 0 } };
static const struct cli_option any_name[] = { { "name", CLI_NAME, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb pce_verbs[] = {
	{ "add", pce_add },
	{ "replace", pce_add },
	{ "set", pce_add },
	{ "del", one_name },
	{ "reset", one_name },
	{ "show", any_name, true },
	{ 0 },
};

/* clang-format off */
#define PATH_OPTIONS \
	{ "bsid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" }, \
	{ "reduced", CLI_FLAG }, \
	{ "explicit-null", CLI_CHOICE, .choices = enlp_words }, \
	{ "priority", CLI_NUMBER, .max = UINT8_MAX }, \
	{ "secondary", CLI_FLAG }, \
	{ "probe", CLI_CHOICE, .choices = probe_words }, \
	CLI_BACKUP_OPTIONS

#define REQUEST_OPTIONS \
	{ "plane", CLI_CHOICE, .choices = plane_words }, \
	{ "bandwidth", CLI_RATE }, \
	{ "metric", CLI_CHOICE, .choices = metric_words }, \
	{ "max-igp", CLI_NUMBER }, \
	{ "max-te", CLI_NUMBER }, \
	{ "max-hops", CLI_NUMBER }, \
	{ "max-delay", CLI_NUMBER, .meta = "MICROSECONDS" }, \
	{ "sid-depth", CLI_NUMBER, .min = 1, .max = MAX_MSD }, \
	{ "exclude-any", CLI_NUMBER, .meta = "MASK" }, \
	{ "include-any", CLI_NUMBER, .meta = "MASK" }, \
	{ "include-all", CLI_NUMBER, .meta = "MASK" }

#define SELECTOR_OPTIONS \
	{ "iif", CLI_DEVICE, CLI_KEY }, \
	{ "fwmark", CLI_MARK, CLI_KEY }, \
	{ "from", CLI_PREFIX, CLI_KEY }, \
	{ "ipproto", CLI_PROTOCOL, CLI_KEY }, \
	{ "dport", CLI_PORTS, CLI_KEY }, \
	{ "sport", CLI_PORTS, CLI_KEY }, \
	{ "dscp", CLI_NUMBER, CLI_KEY, .max = 63 }

#define TABLE_OPTION(flags) { "table", CLI_NUMBER, flags, .min = 1, .instead = "main" }
/* clang-format on */

static const struct cli_option policy_add[] = {
	{ "color", CLI_NUMBER, CLI_REQUIRED | CLI_KEY },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED | CLI_KEY },
	{ "name", CLI_NAME },
	{ "preference", CLI_NUMBER },
	CLI_LIST_OPTIONS,
	{ "drop-upon-invalid", CLI_FLAG },
	PATH_OPTIONS,
	{ "delegate", CLI_FLAG },
	{ "dynamic", CLI_FLAG },
	REQUEST_OPTIONS,
	{ 0 },
};

static const struct cli_option policy_set[] = {
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "name", CLI_NAME },
	{ "preference", CLI_NUMBER },
	{ "delegate", CLI_CHOICE, CLI_REQUIRED, .choices = off_on_words },
	{ 0 },
};

static const struct cli_option policy_select[] = {
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "name", CLI_NAME },
	{ "preference", CLI_NUMBER },
	{ 0 },
};

static const struct cli_verb policy_verbs[] = {
	{ "add", policy_add },	  { "replace", policy_add },	   { "set", policy_set },
	{ "del", policy_select }, { "show", policy_select, true }, { 0 },
};

static const struct cli_option chain_add[] = {
	{ "name", CLI_NAME, FIRST },
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	{ "functions", CLI_FUNCTIONS, CLI_REQUIRED },
	{ "form", CLI_CHOICE, .choices = form_words },
	{ "preference", CLI_NUMBER },
	{ "psid", CLI_SID, .instead = "auto", .meta = "SID | LABEL" },
	{ "fallback", CLI_FLAG },
	{ "delegate", CLI_CHOICE, .choices = off_on_words },
	PATH_OPTIONS,
	REQUEST_OPTIONS,
	{ 0 },
};

static const struct cli_verb chain_verbs[] = {
	{ "add", chain_add },
	{ "replace", chain_add },
	{ "del", one_name },
	{ "show", any_name, true },
	{ 0 },
};

static const struct cli_option function_add[] = {
	{ "id", CLI_NUMBER, FIRST, .meta = "ID" },
	CLI_SID_OR_LABEL,
	{ "dev", CLI_DEVICE },
	{ "out", CLI_DEVICE },
	{ "in", CLI_DEVICE },
	{ "via", CLI_ADDR },
	{ "proxy", CLI_CHOICE, .choices = proxy_words },
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "bypass", CLI_FLAG },
	{ 0 },
};

static const struct cli_option function_del[] = { { "id", CLI_NUMBER, FIRST, .meta = "ID" },
						  { 0 } };
static const struct cli_option function_show[] = {
	{ "id", CLI_NUMBER, CLI_POSITIONAL, .meta = "ID" }, { 0 }
};

static const struct cli_verb function_verbs[] = {
	{ "add", function_add },
	{ "replace", function_add },
	{ "del", function_del },
	{ "show", function_show, true },
	{ 0 },
};

static const struct cli_option steer_add[] = {
	{ "prefix", CLI_PREFIX, FIRST },
	SELECTOR_OPTIONS,
	{ "color", CLI_NUMBER, CLI_REQUIRED },
	{ "endpoint", CLI_ADDR, CLI_REQUIRED },
	TABLE_OPTION(CLI_KEY),
	{ "metric", CLI_NUMBER },
	{ 0 },
};

static const struct cli_option steer_del[] = {
	{ "prefix", CLI_PREFIX, FIRST }, SELECTOR_OPTIONS,	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },	 TABLE_OPTION(CLI_KEY), { 0 },
};

static const struct cli_option steer_show[] = {
	{ "prefix", CLI_PREFIX, CLI_POSITIONAL },
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_verb steer_verbs[] = {
	{ "add", steer_add },
	{ "replace", steer_add },
	{ "del", steer_del },
	{ "show", steer_show, true },
	{ 0 },
};

static const struct cli_option protect_add[] = {
	{ "prefix", CLI_PREFIX, FIRST },
	{ "primary", CLI_FLAG, CLI_BEGINS_GROUP },
	{ "backup", CLI_FLAG, CLI_BEGINS_GROUP },
	{ "via", CLI_ADDR, CLI_IN_GROUP },
	{ "dev", CLI_DEVICE, CLI_IN_GROUP },
	{ "bfd", CLI_ADDR },
	{ "revert", CLI_NUMBER, .max = MAX_SECONDS, .instead = "never", .meta = "SECONDS" },
	{ "src", CLI_ADDR },
	TABLE_OPTION(CLI_KEY),
	{ "metric", CLI_NUMBER },
	{ 0 },
};

static const struct cli_option protect_del[] = {
	{ "prefix", CLI_PREFIX, FIRST },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_option protect_show[] = {
	{ "prefix", CLI_PREFIX, CLI_POSITIONAL },
	TABLE_OPTION(CLI_KEY),
	{ 0 },
};

static const struct cli_verb protect_verbs[] = {
	{ "add", protect_add },
	{ "replace", protect_add },
	{ "del", protect_del },
	{ "show", protect_show, true },
	{ 0 },
};

static const struct cli_option any_primary[] = { { "primary", CLI_ADDR }, { 0 } };

static const struct cli_verb failover_verbs[] = {
	{ "revert", any_primary },
	{ "show", any_primary, true },
	{ 0 },
};

static const struct cli_option bfd_add[] = {
	{ "peer", CLI_ADDR, CLI_REQUIRED | CLI_KEY },
	{ "dev", CLI_DEVICE, CLI_KEY },
	{ "multihop", CLI_FLAG, CLI_KEY },
	{ "source", CLI_ADDR, .instead = "none" },
	{ "interval", CLI_MILLIS, .min = MIN_BFD_INTERVAL_US, .max = MAX_INTERVAL_US },
	{ "min-rx", CLI_MILLIS, .min = MIN_BFD_INTERVAL_US, .max = MAX_INTERVAL_US },
	{ "multiplier", CLI_NUMBER, .min = 1, .max = UINT8_MAX },
	{ "min-ttl", CLI_NUMBER, .max = UINT8_MAX },
	{ "shutdown", CLI_CHOICE, .choices = off_on_words },
	{ 0 },
};

static const struct cli_option bfd_del[] = {
	{ "peer", CLI_ADDR, CLI_REQUIRED },
	{ "dev", CLI_DEVICE },
	{ "multihop", CLI_FLAG },
	{ 0 },
};

static const struct cli_option bfd_show[] = { { "peer", CLI_ADDR }, { "dev", CLI_DEVICE }, { 0 } };

static const struct cli_verb bfd_verbs[] = {
	{ "add", bfd_add }, { "replace", bfd_add },	{ "set", bfd_add },
	{ "del", bfd_del }, { "show", bfd_show, true }, { 0 },
};

static const struct cli_option network_add[] = {
	{ "id", CLI_NUMBER, FIRST, .max = UINT16_MAX, .meta = "ID" },
	{ "table", CLI_NUMBER, CLI_REQUIRED, .min = 1, .instead = "main" },
	{ 0 },
};

static const struct cli_option network_del[] = {
	{ "id", CLI_NUMBER, FIRST, .max = UINT16_MAX, .meta = "ID" },
	{ 0 },
};

static const struct cli_verb network_verbs[] = {
	{ "add", network_add },
	{ "replace", network_add },
	{ "del", network_del },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_option sid_add[] = {
	{ "sid", CLI_ADDR6, FIRST, .meta = "SID" },
	{ "action", CLI_CHOICE, CLI_REQUIRED, .choices = action_words },
	{ "nh4", CLI_ADDR4 },
	{ "nh6", CLI_ADDR6 },
	{ "dev", CLI_DEVICE },
	TABLE_OPTION(0),
	{ 0 },
};

static const struct cli_option sid_del[] = { { "sid", CLI_SID, FIRST, .meta = "SID" }, { 0 } };
static const struct cli_option sid_show[] = { { "sid", CLI_SID, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb sid_verbs[] = {
	{ "add", sid_add },
	{ "replace", sid_add },
	{ "del", sid_del },
	{ "show", sid_show, true },
	{ 0 },
};

static const struct cli_option psid_add[] = {
	{ "psid", CLI_SID, FIRST, .instead = "auto", .meta = "SID | LABEL" },
	{ "name", CLI_NAME },
	{ "plane", CLI_CHOICE, .choices = plane_words },
	{ "reverse", CLI_FLAG },
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ "protects", CLI_SID, .meta = "SID" },
	{ "skew", CLI_MILLIS, .min = 100, .max = MAX_INTERVAL_US },
	{ "revert", CLI_NUMBER, .max = MAX_SECONDS, .instead = "never", .meta = "SECONDS" },
	{ 0 },
};

static const struct cli_option psid_del[] = { { "psid", CLI_SID, FIRST }, { 0 } };
static const struct cli_option psid_show[] = { { "psid", CLI_SID, CLI_POSITIONAL }, { 0 } };

static const struct cli_verb psid_verbs[] = {
	{ "add", psid_add },
	{ "replace", psid_add },
	{ "del", psid_del },
	{ "show", psid_show, true },
	{ 0 },
};

static const struct cli_option stamp_set[] = {
	{ "probe", CLI_CHOICE, .choices = probe_words, .preset = "off" },
	{ "interval", CLI_MILLIS, .min = 10000, .max = MAX_INTERVAL_US, .preset = "1000" },
	{ "multiplier", CLI_NUMBER, .min = 1, .max = UINT8_MAX, .preset = "3" },
	{ "reflector", CLI_CHOICE, .choices = off_on_words, .preset = "off" },
	{ "rate", CLI_NUMBER, .min = 1, .max = 1000000, .preset = "10000" },
	{ "port", CLI_NUMBER, .min = 1, .max = UINT16_MAX, .preset = "862" },
	{ 0 },
};

static const struct cli_option any_policy[] = {
	{ "color", CLI_NUMBER },
	{ "endpoint", CLI_ADDR },
	{ 0 },
};

static const struct cli_verb stamp_verbs[] = {
	{ "set", stamp_set },
	{ "reset", any_policy },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_option srdb_add[] = {
	{ "node", CLI_ADDR, CLI_KEY },
	{ "adjacency", CLI_NAI, CLI_KEY },
	{ "function", CLI_NUMBER, CLI_KEY, .meta = "ID" },
	{ "forwarder", CLI_ADDR, CLI_KEY },
	{ "router", CLI_ADDR },
	{ "neighbor", CLI_ADDR },
	{ "srgb", CLI_RANGE },
	{ "srlb", CLI_RANGE },
	{ "index", CLI_NUMBER, .max = LABEL_MAX },
	{ "label", CLI_NUMBER, .min = LABEL_MIN_UNRESERVED, .max = LABEL_MAX },
	{ "penultimate", CLI_CHOICE, .choices = penultimate_words },
	{ "sid", CLI_ADDR6, .meta = "SID" },
	{ "decap", CLI_ADDR6, .meta = "SID" },
	{ "behavior", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ 0 },
};

static const struct cli_option srdb_select[] = {
	{ "node", CLI_ADDR },
	{ "adjacency", CLI_NAI },
	{ "function", CLI_NUMBER, .meta = "ID" },
	{ "forwarder", CLI_ADDR },
	{ "plane", CLI_CHOICE, .choices = plane_words },
	{ 0 },
};

static const struct cli_verb srdb_verbs[] = {
	{ "add", srdb_add },
	{ "replace", srdb_add },
	{ "del", srdb_select },
	{ "show", srdb_select, true },
	{ 0 },
};

static const struct cli_option import_add[] = {
	{ "protocol", CLI_CHOICE, FIRST, .choices = igp_words },
	{ "socket", CLI_FILE },
	{ "interval", CLI_NUMBER, .min = 1, .max = MAX_SECONDS, .meta = "SECONDS" },
	{ 0 },
};

static const struct cli_option import_del[] = {
	{ "protocol", CLI_CHOICE, FIRST, .choices = igp_words },
	{ 0 },
};

static const struct cli_verb import_verbs[] = {
	{ "add", import_add },
	{ "replace", import_add },
	{ "del", import_del },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_option monitor_options[] = {
	{ "topic", CLI_CHOICE, CLI_POSITIONAL, .choices = topic_words },
	{ 0 },
};

static const struct cli_option decode_options[] = {
	{ "file", CLI_WORD, FIRST, .meta = "FILE" },
	{ "profile", CLI_CHOICE, .choices = profile_words },
	{ 0 },
};

static const struct cli_option metrics_options[] = {
	{ "listen", CLI_CHOICE, .choices = off_on_words, .preset = "off" },
	{ "address", CLI_ADDR, .preset = "127.0.0.1" },
	{ "port", CLI_NUMBER, .min = IPPORT_RESERVED, .max = UINT16_MAX, .preset = "9189" },
	{ "per-path", CLI_CHOICE, .choices = off_on_words, .preset = "on" },
	{ 0 },
};

static const struct cli_verb metrics_verbs[] = {
	{ "set", metrics_options },
	{ "show", NULL, true },
	{ 0 },
};

static const struct cli_option route_options[] = {
	{ "address", CLI_ADDR, FIRST },
	{ "from", CLI_ADDR },
	{ "iif", CLI_DEVICE },
	{ "ipproto", CLI_PROTOCOL },
	{ "sport", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "dport", CLI_NUMBER, .min = 1, .max = UINT16_MAX },
	{ "dscp", CLI_NUMBER, .max = 63 },
	{ "fwmark", CLI_NUMBER },
	TABLE_OPTION(0),
	{ 0 },
};

static const struct cli_option top_options[] = {
	{ "interval", CLI_MILLIS, .min = 10000, .max = MAX_INTERVAL_US },
	{ "count", CLI_NUMBER, .min = 1 },
	{ 0 },
};

static const struct cli_verb route_verbs[] = { { "get", route_options, true }, { 0 } };
static const struct cli_verb top_verbs[] = { { "", top_options }, { 0 } };
static const struct cli_verb config_verbs[] = { { "show", NULL, true }, { "reload" }, { 0 } };
static const struct cli_verb monitor_verbs[] = { { "", monitor_options }, { 0 } };
static const struct cli_verb decode_verbs[] = { { "", decode_options }, { 0 } };
static const struct cli_verb bare_verbs[] = { { "" }, { 0 } };

static const struct cli_object objects[] = {
	{ "node", "this router's addresses, label ranges and data plane", node_verbs,
	  "With -s, show counts dropped packets by reason.\n" },
	{ "interface", "devices on which received packets are inspected", iface_verbs,
	  "A core interface serves SIDs and counts Path Segments. An edge interface\n"
	  "drops labelled packets and those addressed to the SR domain.\n" },
	{ "pce", "controllers, and the sessions with them", pce_verbs,
	  "add and replace need an address. The lowest precedence gets the delegations.\n"
	  "With -s, show counts the messages.\n" },
	{ "policy", "SR Policies and their candidate paths", policy_verbs,
	  "add gives the policy a candidate path, known by its preference. It needs segs,\n"
	  "labels or dynamic. Segments are in travel order; repeat segs or labels, each\n"
	  "with its weight and psid, for more lists. A segment may also be @NAI, or\n"
	  "index=N among labels. The options from primary to service make it a backup for\n"
	  "another ingress. Those after dynamic are for the PCE.\n" },
	{ "steer", "prefixes whose traffic follows a policy", steer_verbs,
	  "Rules with selectors come first: by iif, then fwmark, from, ipproto, dport,\n"
	  "sport and dscp, the narrower before the wider. Then the longest prefix wins.\n" },
	{ "chain", "paths that a PCE computes through service functions", chain_verbs,
	  "A chain is a candidate path of its policy, so steer leads traffic into it. While\n"
	  "it has no path that traffic is dropped, or with fallback routed as usual.\n" },
	{ "function", "the service functions that this router forwards to", function_verbs,
	  "Give sid or label, and dev, or out and in. Without a proxy the function must\n"
	  "understand SR. A static proxy puts what comes back into the policy of color and\n"
	  "endpoint. While the function is down, its traffic is dropped unless bypass.\n" },
	{ "protect", "prefixes that a source sends to one of two ingresses", protect_verbs,
	  "Give primary via ADDR dev DEV, and backup via ADDR dev DEV. The primary is\n"
	  "watched by the BFD session with its address, or with that of bfd.\n" },
	{ "failover", "which of a primary and its backup takes the traffic", failover_verbs,
	  "revert goes back to a primary that works, without waiting.\n" },
	{ "bfd", "sessions that detect a router's failure", bfd_verbs,
	  "Without dev, a session is multihop. interval also sets min-rx.\n" },
	{ "network", "the tables of the virtual networks that backup paths name", network_verbs,
	  NULL },
	{ "sid", "this router's SRv6 endpoints", sid_verbs,
	  "End.X and End.DX6 take nh6, End.DX4 nh4, and the End.DT actions a table.\n" },
	{ "psid", "the Path Segments that this router counts", psid_verbs,
	  "auto allocates one, and prints it. reverse color N endpoint ADDR names the policy\n"
	  "that goes the other way. protects makes it the secondary of a 1+1 pair.\n" },
	{ "stamp", "probes that measure each path, and the reflector for them", stamp_verbs,
	  "probe is for the paths that do not say. \"-s policy show\" has the figures, and\n"
	  "reset starts them again. rate is the probes a second that the reflector takes.\n" },
	{ "srdb", "the SR database, which resolves indexes and NAIs", srdb_verbs,
	  "Give node, adjacency, or function and forwarder. LINK is LOCAL-REMOTE, each ADDR\n"
	  "or ADDR%INTERFACE-ID. decap is the SID by which a node ends a chain.\n" },
	{ "import", "filling the SR database from a running FRR", import_verbs, NULL },
	{ "codepoint", "the numbers that the drafts leave unassigned", codepoint_verbs, NULL },
	{ "config", "the running configuration, as commands", config_verbs,
	  "reload does what SIGHUP does, waits for it, and fails if the file is refused.\n" },
	{ "route", "the policy and the segment list that a packet would take", route_verbs,
	  "iif needs from. Of several lists, from, ipproto and both ports tell which.\n" },
	{ "check", "what needs fixing in the kernel, its settings and the agent", bare_verbs,
	  "It needs no agent, and fails if it finds a problem.\n" },
	{ "top", "the rates and the loss of paths, as they change", top_verbs, NULL },
	{ "metrics", "the endpoint for Prometheus", metrics_verbs,
	  "With per-path off, it leaves out policies, lists and Path Segments.\n" },
	{ "monitor", "changes as they happen, or PCEP messages", monitor_verbs,
	  "Without a topic: all but pcep. With -j, one JSON object a line.\n" },
	{ "decode", "PCEP messages in a file, raw or in hexadecimal", decode_verbs,
	  "It needs no agent. FILE may be - for standard input.\n" },
	{ "flush", "remove everything, from the agent and from the kernel", bare_verbs, NULL },
	{ 0 },
};

const struct cli_grammar srpcc_grammar = {
	"srpcc",
	"Usage: srpcc [ OPTIONS ] OBJECT { COMMAND | help }\n"
	"       srpcc [ OPTIONS ] [ -force ] -b[atch] FILE\n"
	"OPTIONS := { -j[son] | -p[retty] | -s[tatistics] | -d[etails] | -n[etns] NAME |\n"
	"             -c[olor][={ always | auto | never }] | -V[ersion] }\n",
	objects,
};

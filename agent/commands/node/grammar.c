// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"
#include "commands/node/node.h"
#include "policy/peer.h"
#include "uapi/genl.h"

const char *const dataplane_words[] = { "bpf", "kernel", NULL };
const char *const psid_mode_words[] = { "off", "egress", "transit", NULL };
const char *const backup_mode_words[] = { "off", "active", "detect", NULL };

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
	{ "compress", CLI_CHOICE, .choices = off_on_words, .preset = "on" },
	{ "mpls-udp", CLI_CHOICE, .choices = off_on_words, .preset = "off" },
	{ "backup-ingress", CLI_CHOICE, .choices = backup_mode_words, .preset = "detect" },
	{ "backup-revert", CLI_NUMBER, .max = MAX_SECONDS, .instead = "never", .meta = "SECONDS",
	  .preset = "6" },
	{ "bfd-lease", CLI_NUMBER, .min = 1, .max = SRPCC_MAX_LEASE_MS / 1000, .meta = "SECONDS",
	  .preset = "60" },
	{ "bfd-grace", CLI_NUMBER, .min = MIN_BFD_GRACE, .max = MAX_SECONDS, .meta = "SECONDS",
	  .preset = "5" },
	{ 0 },
};

static const struct cli_verb verbs[] = {
	{ "set", node_options },
	{ "show", NULL, true },
	{ 0 },
};

const struct cli_object node_object = {
	.name = "node",
	.summary = "this router's addresses, label ranges and data plane",
	.verbs = verbs,
	.notes = "With -s, show counts dropped packets by reason.\n",
};

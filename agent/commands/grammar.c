// SPDX-License-Identifier: GPL-2.0
#include "commands/grammar.h"

/* "srpcc help" lists the objects in this order. */
static const struct cli_object *const objects[] = {
	&node_object,
	&interface_object,
	&pce_object,
	&policy_object,
	&steer_object,
	&bgp_object,
	&vpn_object,
	&on_demand_object,
	&chain_object,
	&function_object,
	&protect_object,
	&failover_object,
	&bfd_object,
	&network_object,
	&sid_object,
	&psid_object,
	&stamp_object,
	&srdb_object,
	&import_object,
	&codepoint_object,
	&config_object,
	&route_object,
	&check_object,
	&top_object,
	&metrics_object,
	&monitor_object,
	&decode_object,
	&flush_object,
	NULL,
};

const struct cli_grammar srpcc_grammar = {
	"srpcc",
	"Usage: srpcc [ OPTIONS ] OBJECT { COMMAND | help }\n"
	"       srpcc [ OPTIONS ] [ -force ] -b[atch] FILE\n"
	"OPTIONS := { -j[son] | -p[retty] | -s[tatistics] | -d[etails] | -n[etns] NAME |\n"
	"             -c[olor][={ always | auto | never }] | -V[ersion] }\n",
	objects,
};

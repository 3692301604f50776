// SPDX-License-Identifier: GPL-2.0
#include "igp/frr.h"

#include "igp/reader.h"
#include "lib/text.h"

#define BANNER "FRRouting "

static const struct {
	enum igp igp;
	const char *key;
	void (*read)(const struct json_object *value, struct frr_entries *out);
} readers[] = {
	{ IGP_OSPF, "srNodes", frr_read_ospf },
	{ IGP_ISIS, "ted", frr_read_isis_te },
	{ IGP_ISIS, "areas", frr_read_isis },
};

/*
 * From FRR 10.1, isisd aborts when it is asked for its TE database as JSON, if any link has an
 * End.X SID and no adjacency label. A version that cannot be read may be one of those.
 */
static bool survives_te_json(const char *version)
{
	const char *at = strstr(version, BANNER);

	if (!at)
		return false;
	at += strlen(BANNER);
	return *at >= '1' && *at <= '9' && strverscmp(at, "10.1") < 0;
}

const char *frr_database_command(enum igp igp, const char *version)
{
	if (igp == IGP_OSPF)
		return "show ip ospf database segment-routing json";
	if (survives_te_json(version))
		return "show isis mpls-te database json";
	return "show isis database detail json";
}

bool frr_parse(enum igp igp, const char *text, struct frr_entries *out, struct err *err)
{
	struct json_object *root = json_tokener_parse(text);
	bool found = false;

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		if (readers[i].igp != igp || !frr_field(root, readers[i].key))
			continue;
		readers[i].read(frr_field(root, readers[i].key), out);
		found = true;
	}
	json_object_put(root);
	if (!found)
		return invalid(err, "FRR has no database; is %s on? It said: %.80s",
			       igp == IGP_ISIS ? "mpls-te" : "segment-routing", printable(text));
	if (out->failed)
		return no_memory(err);
	return true;
}

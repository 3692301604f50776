// SPDX-License-Identifier: GPL-2.0
/* Any octets as a stream of BGP messages, and as the body of one UPDATE, into a model. */
#include <assert.h>
#include <stdlib.h>

#include "bgp/learn.h"
#include "policy/flush.h"
#include "policy/offline.h"
#include "policy/vpn.h"

static void take_update(struct model *m, struct feed *feed, const struct bgp_open *peer,
			struct rd body)
{
	struct bgp_update update;

	if (!bgp_read_update(body, peer->long_as, &update))
		bgp_learn(m, feed, peer, &update);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct path_spec template = { .key.color = 10, .name = "" };
	struct bgp_open peer = { .families = ALL_FAMILIES };
	struct rd stream = rd_over(data, size);
	struct bgp_message message;
	enum bgp_error error;
	struct feed *feed;
	struct model m;
	struct err err;

	model_init(&m, &offline_backend);
	feed = feed_open(&m, "fuzz", &err);
	feed->limit = 64;
	vpn_set(&m, (struct vpn){ 0x0002006300000063, 10 }, &err);
	template_set(&m, &template, 4, 0, &err);
	take_update(&m, feed, &peer, stream);
	while (bgp_next_message(&stream, &message, &error)) {
		if (message.type == BGP_OPEN)
			bgp_read_open(message.body, &peer);
		else if (message.type == BGP_UPDATE)
			take_update(&m, feed, &peer, message.body);
		else
			feed_age(&m, feed);
		colored_work(&m);
	}
	feed_close(&m, feed);
	while (colored_work(&m))
		continue;
	assert(!feed->routes && !m.coloring.adverts && !m.coloring.rides && !m.nservices);
	model_flush(&m);
	return 0;
}

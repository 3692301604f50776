// SPDX-License-Identifier: GPL-2.0
/* The Session-Sender: one session for each segment list, and the liveness that follows from it. */
#include "oam/stamp.h"

#include <stdlib.h>

#include "lib/log.h"
#include "lib/timer.h"
#include "oam/datagram.h"

/* First probes go out soon, so that loss is counted early, but not all at once. */
#define FIRST_PROBE_GAP_US 200
/* The egress's agent sends the replies, and may be busy for longer than a few short intervals. */
#define MIN_SILENCE_US 1000000

static uint32_t list_of(const struct probe *probe)
{
	uint32_t i = 0;

	while (probe->path->lists[i].probe != probe)
		i++;
	return i;
}

/* Over MPLS the hop limit does not survive, and only a loopback address marks a probe. */
static bool address(struct stamp *stamp, const struct probe_route *route,
		    const struct addr *endpoint, struct datagram *d, struct err *err)
{
	if (route->plane == PLANE_MPLS) {
		d->source = probe_source_for(stamp->dp, endpoint);
		d->destination = stamp_loopback(endpoint->family);
	} else {
		d->source = route->source;
		d->destination = endpoint->family == AF_INET6 && in6_is_routable(&endpoint->v6) ?
					 *endpoint :
					 stamp_loopback(AF_INET6);
	}
	if (!d->source.family)
		return invalid(err, "there is no source address; see \"node set source\"");
	return true;
}

static bool send_probe(struct probe *probe, struct err *err)
{
	const struct addr *endpoint = &probe->path->spec->key.endpoint;
	struct stamp *stamp = probe->stamp;
	uint8_t payload[128];
	struct wr wr = wr_over(payload, sizeof(payload));
	struct datagram d = { .destination_port = stamp->config.port, .payload = payload };
	struct probe_route route;

	if (!stamp_open_socket(stamp, err))
		return false;
	if (!probe_route_of(stamp->dp, probe->path, list_of(probe), &route, err))
		return false;
	if (!address(stamp, &route, endpoint, &d, err))
		return false;
	stamp_put_request(
		&wr, probe->next_sequence, probe->ssid, stamp_clock_offset(),
		addr_equal(&d.destination, endpoint) || addr_is_zero(endpoint) ? NULL : endpoint);
	d.source_port = stamp->port;
	d.len = wr.len;
	return stamp_send(stamp, &route, &d, STAMP_COUNTER_AT, err);
}

/* This counts probes and not time, so that a sender that was busy fails no list. */
static void check_liveness(struct probe *probe)
{
	struct stamp *stamp = probe->stamp;
	const uint32_t multiplier = stamp->config.multiplier, i = list_of(probe);
	struct list_state *list = &probe->path->lists[i];

	if (probe->unanswered >= multiplier)
		probe->answered = 0;
	if (path_probe_mode(stamp->model, probe->path) != PROBE_LIVENESS) {
		list->silent = false;
		return;
	}
	if (probe->unanswered >= multiplier && list->heard && !list->silent)
		stamp_catch_up(stamp);
	if (probe->unanswered >= multiplier && list->heard)
		list_set_silent(stamp->model, probe->path, i, true);
	else if (probe->answered >= multiplier)
		list_set_silent(stamp->model, probe->path, i, false);
}

static void log_answers(const struct probe *probe)
{
	const char *name = probe->path->spec->name;

	if (probe->given_up)
		log_warn(
			"path %s, list %u: its probes are not answered; loss and delay are unknown",
			name, list_of(probe));
	else
		log_info("path %s, list %u: its probes are answered", name, list_of(probe));
}

static bool is_overdue(const struct probe *probe)
{
	return probe->since_reply >= probe->stamp->config.multiplier &&
	       (uint64_t)probe->since_reply * probe->interval_us >= MIN_SILENCE_US;
}

/* Our reflector answers no list without a Path Segment, so its silence tells nothing. */
static void check_answers(struct probe *probe)
{
	const uint32_t i = list_of(probe);

	if (probe->given_up || !is_overdue(probe))
		return;
	if (!probe->path->lists[i].heard && !probe->path->spec->lists[i].psid.kind)
		return;
	stamp_catch_up(probe->stamp);
	if (!is_overdue(probe))
		return;
	probe->given_up = true;
	log_answers(probe);
}

static void start_timer(struct probe *probe, uint32_t us)
{
	event_add(probe->timer, &(struct timeval){ us / 1000000, us % 1000000 });
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
	struct probe *probe = arg;
	struct err err;
	bool sent;

	/* Sessions that began together would stay bunched beyond a reflector's rate. */
	start_timer(probe,
		    probe->interval_us +
			    (probe->next_sequence ? 0 : arc4random_uniform(probe->interval_us)));
	check_answers(probe);
	check_liveness(probe);
	sent = send_probe(probe, &err);
	reason_set(&probe->fault, sent ? NULL : err.msg);
	probe->next_sequence += sent;
	probe->unanswered += sent;
	probe->since_reply++;
	probe->measurement.probes += sent;
}

void stamp_sender_receive(struct stamp *stamp, struct rd payload, uint64_t arrived)
{
	struct probe *probe = NULL;
	struct stamp_reply reply;
	uint32_t later; /* the probes that were sent after its own */

	if (stamp_read_reply(payload, &reply))
		HASH_FIND(hh, stamp->probes, &(uint32_t){ reply.ssid }, sizeof(uint32_t), probe);
	later = probe ? probe->next_sequence - 1 - reply.sender_sequence : 0;
	if (!probe || later >= probe->unanswered) {
		stamp->counters.stray++;
		return;
	}
	probe->answered = later + 1 == probe->unanswered ? probe->answered + 1 : 1;
	probe->unanswered = later;
	probe->since_reply = 0;
	if (probe->given_up) {
		probe->given_up = false;
		log_answers(probe);
	}
	if (!probe->path->lists[list_of(probe)].heard) {
		probe->path->lists[list_of(probe)].heard = true;
		model_notify(stamp->model,
			     &(struct model_event){ CHANGE_LIST_HEARD, .path = probe->path });
	}
	measurement_add(&probe->measurement, &reply, arrived);
}

static struct probe *probe_new(struct stamp *stamp, struct path *path)
{
	struct probe *probe = calloc(1, sizeof(*probe));

	if (probe)
		probe->timer = evtimer_new(stamp->base, on_timer, probe);
	if (probe && probe->timer)
		probe->ssid = idpool_get(&stamp->ssids);
	if (!probe || !probe->ssid) {
		log_warn("path %s is not probed: there is no room for another session",
			 path->spec->name);
		timer_free(probe ? probe->timer : NULL);
		free(probe);
		return NULL;
	}
	probe->stamp = stamp;
	probe->path = path;
	HASH_ADD(hh, stamp->probes, ssid, sizeof(probe->ssid), probe);
	return probe;
}

void stamp_sender_follow(struct stamp *stamp, struct path *path)
{
	const uint32_t interval = stamp->config.interval_us;

	for_each_list(path, i) {
		struct list_state *list = &path->lists[i];

		if (path_probe_mode(stamp->model, path) == PROBE_OFF) {
			stamp_sender_end(list);
			continue;
		}
		if (!list->probe)
			list->probe = probe_new(stamp, path);
		if (!list->probe || list->probe->interval_us == interval)
			continue;
		list->probe->interval_us = interval;
		start_timer(list->probe,
			    arc4random_uniform(
				    MIN(HASH_COUNT(stamp->probes) * FIRST_PROBE_GAP_US, interval)));
	}
}

void stamp_sender_end(struct list_state *list)
{
	struct probe *probe = list->probe;

	if (!probe)
		return;
	list->probe = NULL;
	list->heard = list->silent = false;
	idpool_put(&probe->stamp->ssids, probe->ssid);
	HASH_DEL(probe->stamp->probes, probe);
	event_free(probe->timer);
	free(probe->fault);
	free(probe);
}

bool stamp_probe_is_unanswered(const struct probe *probe)
{
	return probe->given_up || probe->path->lists[list_of(probe)].silent;
}

const char *stamp_probe_warning(const struct probe *probe)
{
	const uint32_t i = list_of(probe);

	if (probe->fault)
		return probe->fault;
	if (probe->path->lists[i].heard)
		return stamp_probe_is_unanswered(probe) ? "its probes are not being answered" :
							  NULL;
	if (probe->path->spec->lists[i].psid.kind)
		return "no probe has been answered yet";
	return "no probe has been answered: a reflector knows a path by its Path Segment";
}

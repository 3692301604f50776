// SPDX-License-Identifier: GPL-2.0
#include "bgp/bgp.h"

#include <stdlib.h>

#include "bgp/learn.h"
#include "bgp/saved.h"
#include "lib/log.h"
#include "lib/timer.h"

#define AGING_INTERVAL_MS 1000

struct bgp {
	struct model *model;
	struct event_base *base;
	struct bgp_neighbor *neighbors;
	struct event *work_timer, *aging_timer;
	struct listener listener;
	struct coloring_observer observer;
	struct store *store; /* optional */
	struct saver saver;
};

static struct bgp_neighbor *neighbor_of(struct bgp_session *s)
{
	return container_of(s, struct bgp_neighbor, session);
}

/* Nothing tells which session an inherited route came by, so it waits for them all. */
static void expire_inherited(struct bgp *bgp)
{
	const struct bgp_neighbor *n;
	unsigned int families = ALL_FAMILIES;

	/* The saved commands may delete a session and add it again. */
	if (bgp->model->restoring)
		return;
	DL_FOREACH(bgp->neighbors, n)
		families &= n->complete;
	feed_expire(bgp->model, &bgp->model->coloring.feeds[INHERITED_FEED], families);
}

/* The daemon has sent all its routes of @families, or has had its time to. */
static void complete(struct bgp_neighbor *n, unsigned int families)
{
	n->awaited &= ~families;
	n->complete |= families;
	if (!n->awaited)
		event_del(n->stale_timer);
	feed_expire(n->bgp->model, n->feed, families);
	expire_inherited(n->bgp);
}

static void on_stale_timer(evutil_socket_t fd, short what, void *arg)
{
	struct bgp_neighbor *n = arg;

	if (n->feed->routes > n->feed->fresh)
		log_warn("bgp %s: no End-of-RIB in time, so its stale routes go", n->name);
	complete(n, ALL_FAMILIES);
}

/* A session that keeps failing does not restart the timer (RFC 4724 section 4.2). */
static void await_routes(struct bgp_neighbor *n)
{
	n->awaited = ALL_FAMILIES;
	if (timer_running(n->stale_timer))
		return;
	n->came_back = false;
	timer_start(n->stale_timer, n->config.stale_time * 1000ULL);
}

/* FRR takes none of its own addresses for a neighbour, which is what the kernel would choose. */
static struct bgp_endpoint endpoint_of(struct bgp_session *s)
{
	const struct bgp_neighbor *n = neighbor_of(s);
	struct bgp_endpoint to = n->config.endpoint;
	struct model *m = n->bgp->model;

	if (!to.source.family && addr_is_unicast(&to.address) &&
	    m->backend->has_address(m, &to.address))
		addr_parse(to.address.family == AF_INET ? "127.0.0.2" : "::1", &to.source);
	return to;
}

static void on_up(struct bgp_session *s)
{
	struct bgp_neighbor *n = neighbor_of(s);

	log_info("bgp %s is up", n->name);
	n->sessions++;
	if (timer_running(n->stale_timer) && !n->came_back)
		timer_start(n->stale_timer, n->config.stale_time * 1000ULL);
	n->came_back = true;
	complete(n, ALL_FAMILIES & ~s->peer.families);
}

static void on_update(struct bgp_session *s, struct bgp_update *update)
{
	struct bgp_neighbor *n = neighbor_of(s);

	n->updates++;
	if (update->malformed) {
		n->malformed++;
		log_warn(
			"bgp %s: an UPDATE has a bad or no %s, so its routes are left to the daemon",
			n->name, update->malformed);
	}
	bgp_learn(n->bgp->model, n->feed, &s->peer, update);
	if (update->end_of_rib)
		complete(n, update->end_of_rib);
}

static void on_down(struct bgp_session *s)
{
	struct bgp_neighbor *n = neighbor_of(s);

	log_warn("bgp %s is down: %s", n->name, s->last_end);
	feed_age(n->bgp->model, n->feed);
	await_routes(n);
}

static const struct bgp_session_ops session_ops = {
	.endpoint = endpoint_of,
	.up = on_up,
	.update = on_update,
	.down = on_down,
};

struct bgp_neighbor *bgp_neighbors(const struct bgp *bgp)
{
	return bgp->neighbors;
}

struct bgp_neighbor *bgp_find(const struct bgp *bgp, const char *name)
{
	struct bgp_neighbor *n;

	DL_FOREACH(bgp->neighbors, n)
		if (!strcmp(n->name, name))
			break;
	return n;
}

static void discard(struct bgp_neighbor *n, enum bgp_error cease)
{
	bgp_session_fini(&n->session, cease);
	timer_free(n->stale_timer);
	direct_clear(n->bgp->model, &n->direct);
	if (n->feed)
		feed_close(n->bgp->model, n->feed);
	DL_DELETE(n->bgp->neighbors, n);
	free(n->name);
	free(n);
}

static struct bgp_neighbor *create(struct bgp *bgp, const char *name, struct err *err)
{
	struct bgp_neighbor *n = calloc(1, sizeof(*n));

	err_no_memory(err);
	if (!n)
		return NULL;
	n->bgp = bgp;
	n->name = strdup(name);
	n->stale_timer = evtimer_new(bgp->base, on_stale_timer, n);
	DL_APPEND(bgp->neighbors, n);
	if (bgp_session_init(&n->session, bgp->base, &session_ops) && n->name && n->stale_timer)
		n->feed = feed_open(bgp->model, n->name, err);
	if (n->feed)
		return n;
	discard(n, BGP_E_CEASE);
	return NULL;
}

static bool check(const struct bgp_endpoint *to, struct err *err)
{
	if (addr_is_zero(&to->address) ||
	    (to->address.family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&to->address.v6)))
		return invalid(err, "\"%s\" cannot be the daemon's address",
			       addr_str(&to->address));
	if (to->source.family && to->source.family != to->address.family)
		return invalid(err, "source \"%s\" is not of the address's family",
			       addr_str(&to->source));
	return true;
}

/* The routes that found no room come again only in a new session. */
static bool needs_reset(const struct bgp_neighbor *n, const struct neighbor_config *next)
{
	return memcmp(&n->config.endpoint, &next->endpoint, sizeof(next->endpoint)) != 0 ||
	       next->limit < n->feed->fresh || (n->feed->ignored && next->limit > n->config.limit);
}

bool bgp_set(struct bgp *bgp, const char *name, const struct neighbor_config *config,
	     struct err *err)
{
	struct bgp_neighbor *old = bgp_find(bgp, name), *n;
	bool reset;

	if (!check(&config->endpoint, err))
		return false;
	n = old ?: create(bgp, name, err);
	if (!n)
		return false;
	reset = old && needs_reset(n, config);
	n->config = *config;
	n->feed->limit = config->limit;
	direct_set(bgp->model, &n->direct, &config->endpoint.address);
	if (reset)
		bgp_session_reset(&n->session, BGP_E_RECONFIGURED);
	if (!old)
		await_routes(n);
	return true;
}

void bgp_delete(struct bgp_neighbor *neighbor)
{
	struct bgp *bgp = neighbor->bgp;

	discard(neighbor, BGP_E_DECONFIGURED);
	expire_inherited(bgp);
}

/* The next slice waits for a timer. An event that was only made active would run before any I/O. */
static void wake(struct coloring_observer *observer)
{
	const struct bgp *bgp = container_of(observer, struct bgp, observer);

	if (!timer_running(bgp->work_timer))
		timer_start(bgp->work_timer, 0);
}

static void on_work_timer(evutil_socket_t fd, short what, void *arg)
{
	struct bgp *bgp = arg;

	if (!bgp->neighbors)
		expire_inherited(bgp);
	if (colored_work(bgp->model))
		wake(&bgp->observer);
	if (bgp->model->coloring.demands && !timer_running(bgp->aging_timer))
		timer_start(bgp->aging_timer, AGING_INTERVAL_MS);
}

static void on_aging_timer(evutil_socket_t fd, short what, void *arg)
{
	struct bgp *bgp = arg;

	demands_age(bgp->model, monotonic_ms());
	wake(&bgp->observer);
}

static void on_model_event(struct listener *listener, const struct model_event *event)
{
	const struct bgp *bgp = container_of(listener, struct bgp, listener);

	if (event->change == CHANGE_POLICY || event->change == CHANGE_POLICY_GONE)
		coloring_review(&bgp->model->coloring, REVIEW_ADVERTS);
}

static void on_ride(struct coloring_observer *observer, const struct ride *ride, bool exists)
{
	bgp_save_ride(container_of(observer, struct bgp, observer)->store, ride, exists);
}

static void on_demand(struct coloring_observer *observer, const struct demand *demand, bool exists)
{
	bgp_save_demand(container_of(observer, struct bgp, observer)->store, demand, exists);
}

/* Each change is written as it happens, so only a snapshot needs anything here. */
static void save(struct saver *saver, struct store *store, bool all)
{
	if (all)
		bgp_save_all(store, container_of(saver, struct bgp, saver)->model);
}

void bgp_set_store(struct bgp *bgp, struct store *store)
{
	bgp->store = store;
	if (store)
		store_join(store, &bgp->saver);
}

struct bgp *bgp_new(struct model *m, struct event_base *base)
{
	struct bgp *bgp = malloc(sizeof(*bgp));

	if (!bgp)
		return NULL;
	*bgp = (struct bgp){
		.model = m,
		.base = base,
		.work_timer = evtimer_new(base, on_work_timer, bgp),
		.aging_timer = evtimer_new(base, on_aging_timer, bgp),
		.listener.changed = on_model_event,
		.observer = { wake, on_ride, on_demand },
		.saver.save = save,
	};
	model_listen(m, &bgp->listener);
	m->coloring.observer = &bgp->observer;
	if (bgp->work_timer && bgp->aging_timer)
		return bgp;
	bgp_free(bgp);
	return NULL;
}

void bgp_free(struct bgp *bgp)
{
	bgp->model->coloring.observer = NULL;
	model_unlisten(bgp->model, &bgp->listener);
	while (bgp->neighbors)
		discard(bgp->neighbors, BGP_E_SHUTDOWN);
	timer_free(bgp->work_timer);
	timer_free(bgp->aging_timer);
	free(bgp);
}

// SPDX-License-Identifier: GPL-2.0
#include "policy/signal.h"

#include "policy/backup.h"
#include "policy/path.h"

/* What this node has to tell, whichever session it tells it on. */
struct causes {
	const struct policy *pathless;
	/* Two, so that each session finds one other than itself. */
	const struct peer *sources[2];
};

static bool is_standby_policy(const struct policy *policy)
{
	const struct path *path;

	DL_FOREACH(policy->paths, path)
		if (path->backup && path->backup->failover)
			return true;
	return false;
}

/* This node is not the primary of a policy for which it stands by. */
static bool is_pathless(const struct policy *policy)
{
	return !policy->active && policy->steers && !is_standby_policy(policy);
}

/* A session that is still in its first grace period has not lost its peer. */
static bool is_out_of_touch(const struct peer *peer)
{
	const struct peer_status *status = &peer->status;

	if (peer->users || peer->lingers || peer->spec.no_signal)
		return false;
	return status->state != BFD_UP && (status->ups || status->failed);
}

static struct causes find_causes(const struct model *m)
{
	struct causes causes = { 0 };
	const struct policy *policy;
	const struct peer *peer;
	size_t count = 0;

	for_each_hashed(policy, m->policies)
		if (is_pathless(policy))
			break;
	causes.pathless = policy;
	for_each_hashed(peer, m->peers)
		if (count < ARRAY_SIZE(causes.sources) &&
		    (peer_needs_backup(peer) || is_out_of_touch(peer)))
			causes.sources[count++] = peer;
	return causes;
}

/* Returns the key of a policy that @peer is to hear has no valid path, or NULL. */
static const struct policy_key *pathless_for(const struct model *m, const struct peer *peer,
					     const struct causes *causes)
{
	const struct policy_key *named = &peer->spec.policy;
	const struct policy *policy;

	if (!named->endpoint.family)
		return causes->pathless ? &causes->pathless->key : NULL;
	policy = policy_find(m, named);
	return policy && policy->active ? NULL : named;
}

static bool has_switched_with(const struct model *m, const struct peer *peer)
{
	const struct failover *f;

	if (!peer->users)
		return false;
	for_each_hashed(f, m->failovers)
		if (failover_is_source(f) && f->active == SIDE_BACKUP &&
		    (f->peers[SIDE_PRIMARY] == peer || f->peers[SIDE_BACKUP] == peer))
			return true;
	return false;
}

/* Returns the signal for @peer, and writes its cause to @why. */
static enum bfd_diag signal_for(const struct model *m, const struct peer *peer,
				const struct causes *causes, char *why, size_t size)
{
	const struct peer *source = causes->sources[causes->sources[0] == peer];
	const struct policy_key *pathless = pathless_for(m, peer, causes);

	if (peer->spec.no_signal || peer->lingers)
		return BFD_DIAG_NONE;
	if (pathless) {
		snprintf(why, size, "policy color %u endpoint %s has no valid path",
			 pathless->color, addr_str(&pathless->endpoint));
		return BFD_DIAG_CONCATENATED;
	}
	if (has_switched_with(m, peer)) {
		snprintf(why, size, "this source uses its backup");
		return BFD_DIAG_CONCATENATED;
	}
	if (!source)
		return BFD_DIAG_NONE;
	snprintf(why, size, "%s %s", addr_str(&source->spec.key.addr),
		 peer_needs_backup(source) ? "uses its backup" : "is out of touch");
	return BFD_DIAG_REVERSE_CONCATENATED;
}

void signals_update(struct model *m)
{
	const struct causes causes = find_causes(m);
	struct peer *peer;
	char why[128];

	for_each_hashed(peer, m->peers) {
		const enum bfd_diag signal = signal_for(m, peer, &causes, why, sizeof(why));

		reason_set(&peer->signal_cause, signal ? why : NULL);
		if (signal == peer->signal)
			continue;
		peer->signal = signal;
		model_notify(m, &(struct model_event){ CHANGE_PEER_SIGNAL, .peer = peer });
	}
}

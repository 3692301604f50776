// SPDX-License-Identifier: GPL-2.0
/* The failovers of sources and backup ingresses. */
#include "commands/failover/failover.h"
#include "commands/objects.h"

const char *const side_words[] = { "primary", "backup" };

const struct addr *failover_primary(const struct failover *f)
{
	return failover_is_source(f) ? &f->key.via[SIDE_PRIMARY].addr : &f->key.watched;
}

void out_failover(struct out *o, const struct failover *f)
{
	const struct neighbor *via = f->key.via;

	out_addr(o, "primary", failover_primary(f));
	if (failover_is_source(f)) {
		out_str(o, "primary_dev", via[SIDE_PRIMARY].dev);
		out_addr(o, "backup", &via[SIDE_BACKUP].addr);
		out_str(o, "backup_dev", via[SIDE_BACKUP].dev);
	}
	out_str(o, "active", side_words[f->active]);
	out_str(o, "cause", failover_cause(f));
	out_uint(o, "switches", f->switches);
}

const char *failover_warning(const struct failover *f)
{
	const struct peer *peer = f->peers[SIDE_PRIMARY];

	if (!peer)
		return "no BFD session watches the primary; see \"bfd add\"";
	if (peer->status.state != BFD_UP && !peer->status.failed)
		return "the BFD session with the primary is not up";
	if (failover_fault(f, SIDE_BACKUP))
		return "the backup is down";
	/* A primary that has deleted its session with us no longer speaks for us to the backup. */
	if (failover_is_source(f) && !f->peers[SIDE_BACKUP] && peer->status.failed &&
	    peer->status.shut_down)
		return "the primary shut its session down; if it lives, the backup may still stand by. "
		       "A BFD session with the backup would tell it to import";
	return NULL;
}

static bool is_selected(const struct cli_command *cmd, const struct failover *f)
{
	const struct addr primary = cli_addr(cmd, "primary", *failover_primary(f));

	return addr_equal(&primary, failover_primary(f));
}

static void print_counters(struct out *o, struct model *m, const struct failover *f)
{
	for (enum side side = 0; side < SIDES; side++) {
		out_row(o, side == SIDE_PRIMARY ? "to_primary" : "to_backup");
		out_counter(o, m->backend->count_side(m, f, side));
		out_close(o);
	}
}

static bool show(const struct ctl_request *req)
{
	struct model *m = model_of(req);
	const struct failover *f;
	struct out *o = req->out;

	for_each_hashed(f, m->failovers) {
		if (!is_selected(req->cmd, f))
			continue;
		out_row(o, NULL);
		out_word(o, "role", failover_is_source(f) ? "source" : "backup-ingress");
		out_failover(o, f);
		out_revert(o, "revert", failover_revert_time(m, f));
		out_uint(o, failover_is_source(f) ? "prefixes" : "paths", f->users);
		if (f->nexthop_id)
			out_uint(o, "nhid", f->nexthop_id);
		out_str(o, "warning", f->reason ?: failover_warning(f));
		if (o->opt.stats && failover_is_source(f))
			print_counters(o, m, f);
		out_close(o);
	}
	return true;
}

static bool revert(const struct ctl_request *req)
{
	const char *primary = cli_word(req->cmd, "primary");
	struct failover *f;
	bool any = false;

	for_each_hashed(f, model_of(req)->failovers) {
		const char *fault = f->asked ? failover_cause(f) : failover_fault(f, SIDE_PRIMARY);

		if (!is_selected(req->cmd, f))
			continue;
		if (fault)
			return invalid(req->err, "cannot go back to \"%s\": %s",
				       addr_str(failover_primary(f)), fault);
		any = true;
	}
	if (primary && !any)
		return invalid(req->err, "no failover has the primary \"%s\"", primary);
	for_each_hashed(f, model_of(req)->failovers)
		if (is_selected(req->cmd, f))
			failover_revert(model_of(req), f);
	return true;
}

const struct ctl_handler failover_handlers[] = {
	{ "failover", "show", show },
	{ "failover", "revert", revert },
	{ 0 },
};

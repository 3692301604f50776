// SPDX-License-Identifier: GPL-2.0
#include "policy/offline.h"

#include "lib/log.h"
#include "policy/path.h"
#include "policy/resolve.h"
#include "policy/steer.h"

static bool sync_node(struct model *m, const struct node *before, struct err *err)
{
	return true;
}

static bool sync_iface(struct model *m, struct iface *iface, struct err *err)
{
	return true;
}

static bool sync_steer(struct model *m, struct steer *steer, struct err *err)
{
	reason_set(&steer->refusal, realm_table(m, &steer->key.realm, err) ? NULL : err->msg);
	return true;
}

static bool sync_sid(struct model *m, struct local_sid *sid, struct err *err)
{
	return true;
}

static bool sync_policy(struct model *m, struct policy *policy, const struct trial *trial,
			struct err *err)
{
	struct resolved resolved;
	struct path *path;

	DL_FOREACH(policy->paths, path) {
		for_each_list(path, i) {
			bool ok = resolve_list(m, path->spec, i, &resolved, err);

			if (ok)
				ok = list_is_live(m, path, i, err);
			if (!ok && trial_refuses(trial, path, err))
				return false;
			list_set_state(path, i, ok ? &resolved : NULL, err);
		}
	}
	policy_set_active(m, policy, policy_best(policy));
	return true;
}

static bool sync_class(struct model *m, struct class *class, struct err *err)
{
	return true;
}

static bool sync_peer(struct model *m, struct peer *peer, struct err *err)
{
	return true;
}

static bool sync_failover(struct model *m, struct failover *f, struct err *err)
{
	const uint64_t switches = f->switches;

	failover_decide(m, f, monotonic_ms());
	failover_announce(m, f, switches);
	return true;
}

static bool sync_function(struct model *m, struct function *f, struct err *err)
{
	return true;
}

static void drop_function(struct model *m, struct function *f)
{
}

static void ignore_tunnel(struct model *m, struct tunnel *tunnel)
{
}

static void ignore_direct(struct model *m, struct direct *direct)
{
}

static void do_nothing(struct model *m)
{
}

static void drop_iface(struct model *m, struct iface *iface)
{
}

static void drop_list(struct model *m, struct list_state *list)
{
}

static void drop_steer(struct model *m, struct steer *steer)
{
}

static int sync_colored(struct model *m, const struct prefix *prefix,
			const struct colored_rule *rule, const struct ride *ride)
{
	return 0;
}

static void drop_colored(struct model *m, const struct prefix *prefix, uint32_t table)
{
}

static void drop_service(struct model *m, struct service *service)
{
}

static void drop_sid(struct model *m, struct local_sid *sid)
{
}

static void drop_class(struct model *m, struct class *class)
{
}

static void drop_peer(struct model *m, struct peer *peer)
{
}

static void drop_failover(struct model *m, struct failover *f)
{
}

static bool list_works(struct model *m, const struct path_spec *spec, uint32_t i, struct err *why)
{
	struct resolved resolved;

	return resolve_list(m, spec, i, &resolved, why);
}

static bool has_plane(struct model *m, enum plane plane)
{
	return true;
}

static bool has_address(struct model *m, const struct addr *addr)
{
	return false;
}

static bool is_connected(struct model *m, const struct prefix *prefix, uint32_t table)
{
	return false;
}

static bool label_in_use(struct model *m, uint32_t label)
{
	return false;
}

static struct counter count_policy(struct model *m, const struct policy *policy)
{
	return (struct counter){ 0 };
}

static struct counter count_list(struct model *m, const struct list_state *list)
{
	return (struct counter){ 0 };
}

static struct counter count_sid(struct model *m, const struct local_sid *sid)
{
	return (struct counter){ 0 };
}

static struct counter count_side(struct model *m, const struct failover *f, enum side side)
{
	return (struct counter){ 0 };
}

static struct counter count_function(struct model *m, const struct function *f,
				     enum function_counter which)
{
	return (struct counter){ 0 };
}

static bool is_shared(struct model *m, const struct function *f)
{
	return false;
}

static struct seglist cached_list(struct model *m, const struct function *f, struct segment *buf)
{
	return (struct seglist){ 0 };
}

const struct backend offline_backend = {
	.sync_node = sync_node,
	.sync_iface = sync_iface,
	.sync_policy = sync_policy,
	.sync_steer = sync_steer,
	.sync_sid = sync_sid,
	.sync_class = sync_class,
	.sync_peer = sync_peer,
	.sync_failover = sync_failover,
	.sync_function = sync_function,
	.sync_direct = ignore_direct,
	.sync_tunnel = ignore_tunnel,
	.sync_colored = sync_colored,
	.sync_srdb = do_nothing,
	.sync_networks = do_nothing,
	.drop_iface = drop_iface,
	.drop_list = drop_list,
	.drop_steer = drop_steer,
	.drop_colored = drop_colored,
	.drop_service = drop_service,
	.drop_sid = drop_sid,
	.drop_class = drop_class,
	.drop_peer = drop_peer,
	.drop_failover = drop_failover,
	.drop_function = drop_function,
	.drop_direct = ignore_direct,
	.drop_tunnel = ignore_tunnel,
	.drop_all = do_nothing,
	.list_works = list_works,
	.has_plane = has_plane,
	.has_address = has_address,
	.is_connected = is_connected,
	.label_in_use = label_in_use,
	.poll_selectors = do_nothing,
	.count_policy = count_policy,
	.count_list = count_list,
	.count_sid = count_sid,
	.count_side = count_side,
	.count_function = count_function,
	.is_shared = is_shared,
	.cached_list = cached_list,
};

// SPDX-License-Identifier: GPL-2.0
#include "dataplane/sync/function.h"

#include <linux/mpls.h>
#include <netinet/ip6.h>
#include <stdlib.h>

#include <bpf/bpf.h>

#include "dataplane/sync/forward.h"
#include "kernel/map.h"
#include "lib/cursor.h"
#include "lib/log.h"
#include "uapi/proxy.h"
#include "uapi/srh.h"

#define SHARED_FOR_MS 60000

struct function_data {
	uint32_t slot;
	uint32_t hooked; /* the ifindex of the return link, while it has our filter */
	struct adjacency *adjacency;
};

/* Our addresses on the return link. Packets to them are not the function's traffic. */
struct own_addresses {
	uint32_t ifindex;
	uint32_t count;
	struct srpcc_addr addrs[SRPCC_FUNCTION_ADDRS];
};

uint32_t sync_function_slot(const struct function *f)
{
	const struct function_data *data = f->backend_data;

	return data->slot;
}

static void unhook(struct resources *res, struct function_data *data)
{
	if (!data->hooked)
		return;
	hook_remove(&res->hooks, PROGRAM_RETURN, data->hooked);
	link_sysctls_restore(&res->link_sysctls, data->hooked);
	if (!res->kernel.exiting) {
		map_delete(res->kernel.progs.function_links, &data->hooked);
		res->kernel.progs.functions[data->slot].in_ifindex = 0;
	}
	data->hooked = 0;
}

static void note_address(void *arg, const struct link *link, struct addr addr)
{
	struct own_addresses *own = arg;

	if (link->ifindex == own->ifindex && own->count < ARRAY_SIZE(own->addrs) &&
	    (addr.family == AF_INET || !IN6_IS_ADDR_LINKLOCAL(&addr.v6)))
		own->addrs[own->count++] = map_addr_of(&addr);
}

static bool hook(struct resources *res, struct function_data *data, const struct link *in,
		 struct err *err)
{
	struct srpcc_function *entry = &res->kernel.progs.functions[data->slot];
	struct own_addresses own = { in->ifindex };

	links_visit_addresses(&res->kernel.links, note_address, &own);
	memcpy(entry->own, own.addrs, sizeof(entry->own));
	entry->in_ifindex = data->hooked = in->ifindex;
	if (!map_ensure(res->kernel.progs.function_links, &in->ifindex, &data->slot,
			sizeof(data->slot), "functions", err))
		return false;
	if (!hook_add(&res->hooks, PROGRAM_RETURN, in->ifindex, err))
		return false;
	return link_sysctls_apply(&res->link_sysctls, in, err);
}

static bool is_usable(const struct link *link, const char *name, struct err *why)
{
	if (!link)
		return invalid(why, "there is no device %s", name);
	if (!link->ethernet)
		return invalid(why, "%s is not an Ethernet device", name);
	if (!link->running)
		return invalid(why, "the link %s is down", name);
	return true;
}

/* Returns false, with the reason, until the function's MAC address on the link @out is known. */
static bool resolve_neighbor(struct resources *res, const struct function *f,
			     const struct link *out, const uint8_t *old_mac, struct err *why)
{
	const struct neighbor_key key = { out->ifindex, f->spec.out.addr };
	struct function_data *data = f->backend_data;

	if (!adjacency_use(&res->adjacencies, &data->adjacency, &key, why))
		return false;
	/* The kernel forgets a neighbour that nobody probes, while eBPF has gone on using it. */
	if (res->taking_over && res->kernel.progs.functions[data->slot].out_ifindex == out->ifindex)
		adjacency_assume(data->adjacency, old_mac);
	if (data->adjacency->state == ADJACENCY_FAILED)
		return invalid(why, "%s does not answer", addr_str(&key.addr));
	if (data->adjacency->state != ADJACENCY_KNOWN)
		return invalid(why, "looking for %s", addr_str(&key.addr));
	return true;
}

/*
 * Returns the device that leads to the function and fills in @macs, or returns 0 with the
 * reason.
 */
static uint32_t resolve_output(struct resources *res, const struct function *f, uint8_t *macs,
			       struct err *why)
{
	const struct link *out = link_by_name(&res->kernel.links, f->spec.out.dev);
	const struct link *in = link_by_name(&res->kernel.links, f->spec.in);
	struct function_data *data = f->backend_data;
	const struct addr *via = &f->spec.out.addr;

	if (!is_usable(out, f->spec.out.dev, why) || !is_usable(in, f->spec.in, why)) {
		adjacency_release(&res->adjacencies, &data->adjacency);
		return 0;
	}
	if (!via->family)
		adjacency_release(&res->adjacencies, &data->adjacency);
	else if (!resolve_neighbor(res, f, out, macs, why))
		return 0;
	if (peer_has_lost(res->model, &f->spec.out))
		return invalid(why, "BFD has lost it");
	memcpy(macs, via->family ? data->adjacency->mac : in->mac, ETH_ALEN);
	memcpy(macs + ETH_ALEN, out->mac, ETH_ALEN);
	return out->ifindex;
}

static void fill_entry(struct resources *res, const struct function *f,
		       struct srpcc_function *entry)
{
	static const enum srpcc_proxy proxies[] = {
		[PROXY_NONE] = SRPCC_PROXY_NONE,
		[PROXY_STATIC] = SRPCC_PROXY_STATIC,
		[PROXY_DYNAMIC] = SRPCC_PROXY_DYNAMIC,
	};
	const struct sid *sid = &f->spec.sid;
	const uint32_t label = sid->kind == SID_LABEL ? sid->value : 0;

	if (entry->proxy != proxies[f->spec.proxy] || !entry->label != !label)
		programs_clear_proxy(&res->kernel.progs, sync_function_slot(f));
	entry->proxy = proxies[f->spec.proxy];
	entry->label = label;
	entry->source = label ? map_addr_of(&res->model->node.source) : map_key_of(sid);
	entry->has_policy = !!f->policy;
}

void sync_function_follow_policy(struct resources *res, const struct function *f)
{
	const bool forwards = f->policy && f->policy->nexthop_id;
	struct srpcc_function *entry;

	/*
	 * A take-over reconciles functions before policies, so the entry stays as it is
	 * until then.
	 */
	if (!f->backend_data || res->kernel.exiting ||
	    (res->taking_over && f->policy && f->policy->paths && !f->policy->backend_data))
		return;
	entry = &res->kernel.progs.functions[sync_function_slot(f)];
	entry->policy = forwards ? forward_slot(f->policy) : 0;
	entry->policy_labelled = forwards && forward_is_labelled(f->policy);
}

bool sync_function(struct model *m, struct function *f, struct err *err)
{
	struct resources *res = resources_of(m);
	struct srpcc_function *entry;
	struct function_data *data;
	const struct link *in;
	bool ok = true;

	if (res->kernel.exiting)
		return true;
	if (anchor_owns_name(f->spec.in) || anchor_owns_name(f->spec.out.dev))
		return invalid(err, "a function cannot be on the agent's own device");
	if (!f->backend_data)
		f->backend_data = calloc(1, sizeof(*data));
	data = f->backend_data;
	if (!data)
		return no_memory(err);
	if (!data->slot)
		data->slot = id_alloc(&res->ids, ID_FUNCTION, id_owner(&f->spec.id), err);
	if (!data->slot || !anchor_need(&res->anchor, err))
		return false;
	entry = &res->kernel.progs.functions[data->slot];
	fill_entry(res, f, entry);
	sync_function_follow_policy(res, f);

	in = link_by_name(&res->kernel.links, f->spec.in);
	if (!in || in->ifindex != data->hooked)
		unhook(res, data);
	if (in && in->ethernet)
		ok = hook(res, data, in, err);
	entry->out_ifindex = ok ? resolve_output(res, f, entry->macs, err) : 0;
	/* A function whose address is still being resolved has not failed, and is not bypassed. */
	entry->bypass =
		f->spec.bypass && !(data->adjacency && data->adjacency->state == ADJACENCY_UNKNOWN);
	function_set_state(m, f, entry->out_ifindex ? NULL : err->msg,
			   entry->bypass && !entry->out_ifindex);
	return ok;
}

void sync_function_drop(struct model *m, struct function *f)
{
	struct resources *res = resources_of(m);
	struct function_data *data = f->backend_data;

	if (!data)
		return;
	unhook(res, data);
	adjacency_release(&res->adjacencies, &data->adjacency);
	if (data->slot)
		deferred_free_id(&res->deferred, ID_FUNCTION, data->slot);
	free(data);
	f->backend_data = NULL;
}

struct counter sync_function_counter(struct model *m, const struct function *f,
				     enum function_counter which)
{
	static const enum srpcc_tally map_counters[] = {
		[FUNCTION_TO] = SRPCC_TALLY_TO,
		[FUNCTION_FROM] = SRPCC_TALLY_FROM,
		[FUNCTION_BYPASSED] = SRPCC_TALLY_BYPASSED,
		[FUNCTION_DROPPED] = SRPCC_TALLY_DROPPED,
	};
	struct programs *progs = &resources_of(m)->kernel.progs;
	struct srpcc_proxy_function proxy = { 0 };
	uint32_t key = sync_function_slot(f);

	if (which == FUNCTION_UNMATCHED) {
		bpf_map_lookup_elem(progs->proxies, &key, &proxy);
		return (struct counter){ proxy.unmatched.packets, proxy.unmatched.bytes };
	}
	key = key * SRPCC_TALLIES + map_counters[which];
	return map_counter_read(progs, progs->function_counts, &key);
}

bool sync_function_is_shared(struct model *m, const struct function *f)
{
	const uint32_t slot = sync_function_slot(f);
	struct srpcc_proxy_function proxy = { 0 };

	bpf_map_lookup_elem(resources_of(m)->kernel.progs.proxies, &slot, &proxy);
	return proxy.use.shared_until_ns &&
	       proxy.use.shared_until_ns / 1000000 + SHARED_FOR_MS > monotonic_ms();
}

static void read_cached_srh(struct rd rd, uint8_t p_flag, struct seglist *list, struct segment *buf)
{
	struct srh srh;
	struct sid sid = { SID_SRV6 };

	rd_skip(&rd, sizeof(struct ip6_hdr));
	rd_bytes(&rd, &srh, sizeof(srh));
	list->count = rd.overrun ? 0 : MIN(srh.segments_left + 1, SRPCC_MAX_SRH_ENTRIES);
	for (uint32_t i = 0; i <= srh.last_entry; i++) {
		rd_bytes(&rd, &sid.addr, sizeof(sid.addr));
		if (i < list->count)
			buf[list->count - 1 - i] = (struct segment){ sid };
	}
	if (srh.flags & p_flag)
		list->psid = sid;
}

struct seglist sync_function_cached_list(struct model *m, const struct function *f,
					 struct segment *buf)
{
	const struct srpcc_cache *cache =
		&resources_of(m)->kernel.progs.functions[sync_function_slot(f)].cache;
	const struct srpcc_list *header = &cache->headers[cache->generation % SRPCC_CACHE_HEADERS];
	struct rd rd =
		rd_over(header->header, cache->generation ? MIN(header->len, SRPCC_MAX_HEADER) : 0);
	struct seglist list = { sid_plane(&f->spec.sid), .segs = buf };

	if (list.plane == PLANE_SRV6)
		read_cached_srh(rd, m->node.codepoints.value[CP_SRH_P_FLAG], &list, buf);
	while (list.plane == PLANE_MPLS && rd.left && list.count < MAX_LIST_SEGMENTS)
		buf[list.count++] =
			(struct segment){ sid_from_label(rd_u32(&rd) >> MPLS_LS_LABEL_SHIFT) };
	return list;
}

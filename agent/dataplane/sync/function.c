// SPDX-License-Identifier: GPL-2.0
/* Reconciling a service function: its entry in the map, and the hook on its way back. */
#include "dataplane/resource/adjacency.h"

#include <linux/mpls.h>
#include <netinet/ip6.h>
#include <stdlib.h>

#include "lib/cursor.h"
#include "uapi/srh.h"

struct function_data {
	uint32_t slot;
	uint32_t hooked; /* the device */
	struct adjacency *adjacency;
};

/* The addresses on the way back, whose packets are not the function's traffic. */
struct own_addresses {
	uint32_t ifindex;
	uint32_t count;
	struct srpcc_addr addrs[SRPCC_FUNCTION_ADDRS];
};

uint32_t function_slot(const struct function *f)
{
	const struct function_data *data = f->backend_data;

	return data->slot;
}

static void unhook(struct dataplane *dp, struct function_data *data)
{
	if (!data->hooked)
		return;
	hook_remove(dp, PROGRAM_RETURN, data->hooked);
	link_untune(dp, data->hooked);
	if (!dp->abandoning) {
		map_delete(dp->progs.function_links, &data->hooked);
		dp->progs.functions[data->slot].in_ifindex = 0;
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

static bool hook(struct dataplane *dp, struct function_data *data, const struct link *in,
		 struct err *err)
{
	struct srpcc_function *entry = &dp->progs.functions[data->slot];
	struct own_addresses own = { in->ifindex };

	links_visit_addresses(&dp->links, note_address, &own);
	memcpy(entry->own, own.addrs, sizeof(entry->own));
	entry->in_ifindex = data->hooked = in->ifindex;
	return map_ensure(dp->progs.function_links, &in->ifindex, &data->slot, sizeof(data->slot),
			  "functions", err) &&
	       hook_add(dp, PROGRAM_RETURN, in->ifindex, err) && link_tune(dp, in, err);
}

static bool is_usable(const struct link *link, const char *name, struct err *why)
{
	if (!link)
		return invalid(why, "there is no device %s", name);
	if (!link->ethernet)
		return invalid(why, "%s is not an Ethernet device", name);
	return link->running || invalid(why, "the link %s is down", name);
}

/* The device to send by, with @macs filled in; or 0 with the reason. */
static uint32_t find_way(struct dataplane *dp, const struct function *f, uint8_t *macs,
			 struct err *why)
{
	const struct link *out = link_by_name(&dp->links, f->spec.out.dev);
	const struct link *in = link_by_name(&dp->links, f->spec.in);
	struct function_data *data = f->backend_data;
	const struct addr *via = &f->spec.out.addr;

	if (!is_usable(out, f->spec.out.dev, why) || !is_usable(in, f->spec.in, why)) {
		adjacency_release(dp, &data->adjacency);
		return 0;
	}
	if (!via->family)
		adjacency_release(dp, &data->adjacency);
	else if (!adjacency_use(dp, &data->adjacency, &(struct adjacency_key){ out->ifindex, *via },
				why))
		return 0;
	/* The kernel forgets a neighbour that nobody probes, while eBPF has gone on using it. */
	if (via->family && dp->adopting &&
	    dp->progs.functions[data->slot].out_ifindex == out->ifindex)
		adjacency_assume(data->adjacency, macs);
	if (via->family && data->adjacency->state != ADJACENCY_KNOWN)
		return invalid(why,
			       data->adjacency->state == ADJACENCY_FAILED ? "%s does not answer" :
									    "looking for %s",
			       addr_str(via));
	if (function_is_lost(dp->model, f))
		return invalid(why, "BFD has lost it");
	memcpy(macs, via->family ? data->adjacency->mac : in->mac, ETH_ALEN);
	memcpy(macs + ETH_ALEN, out->mac, ETH_ALEN);
	return out->ifindex;
}

static void describe(const struct node *node, const struct function *f,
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
		entry->cache.generation = 0;
	entry->proxy = proxies[f->spec.proxy];
	entry->label = label;
	entry->source = label ? map_addr_of(&node->source) : map_key_of(sid);
	entry->has_policy = !!f->policy;
}

void function_follow_policy(struct dataplane *dp, const struct function *f)
{
	const bool forwards = f->policy && f->policy->nexthop_id;
	struct srpcc_function *entry;

	/* A new agent comes to the policies after the functions. */
	if (!f->backend_data || dp->abandoning ||
	    (dp->adopting && f->policy && f->policy->paths && !f->policy->backend_data))
		return;
	entry = &dp->progs.functions[function_slot(f)];
	entry->policy = forwards ? policy_slot(f->policy) : 0;
	entry->policy_labelled = forwards && policy_is_labelled(f->policy);
}

bool sync_function(struct model *m, struct function *f, struct err *err)
{
	struct dataplane *dp = dataplane_of(m);
	struct srpcc_function *entry;
	struct function_data *data;
	const struct link *in;
	bool ok = true;

	if (dp->abandoning)
		return true;
	if (is_anchor_name(f->spec.in) || is_anchor_name(f->spec.out.dev))
		return invalid(err, "a function cannot be on the agent's own device");
	data = f->backend_data = f->backend_data ?: calloc(1, sizeof(*data));
	if (!data)
		return no_memory(err);
	data->slot = data->slot ?: take_id(dp, ID_FUNCTION, owner_of(&f->spec.id), err);
	if (!data->slot || !anchor_need(dp, err))
		return false;
	entry = &dp->progs.functions[data->slot];
	describe(&m->node, f, entry);
	function_follow_policy(dp, f);

	in = link_by_name(&dp->links, f->spec.in);
	if (!in || in->ifindex != data->hooked)
		unhook(dp, data);
	if (in && in->ethernet)
		ok = hook(dp, data, in, err);
	entry->out_ifindex = ok ? find_way(dp, f, entry->macs, err) : 0;
	/* One that is still being looked for has not failed. */
	entry->bypass =
		f->spec.bypass && !(data->adjacency && data->adjacency->state == ADJACENCY_UNKNOWN);
	function_settle(m, f, entry->out_ifindex ? NULL : err->msg,
			entry->bypass && !entry->out_ifindex);
	return ok;
}

void drop_function(struct model *m, struct function *f)
{
	struct dataplane *dp = dataplane_of(m);
	struct function_data *data = f->backend_data;

	if (!data)
		return;
	unhook(dp, data);
	adjacency_release(dp, &data->adjacency);
	if (data->slot)
		retire(dp, ID_FUNCTION, data->slot, 0);
	free(data);
	f->backend_data = NULL;
}

void function_clear(struct dataplane *dp, uint32_t slot)
{
	memset(&dp->progs.functions[slot], 0, sizeof(*dp->progs.functions));
	for (uint32_t key = slot * SRPCC_TALLIES; key < (slot + 1) * SRPCC_TALLIES; key++)
		counter_clear(&dp->progs, dp->progs.function_counts, &key);
}

struct counter count_function(struct model *m, const struct function *f,
			      enum function_counter which)
{
	static const enum srpcc_tally map_counters[] = {
		[FUNCTION_TO] = SRPCC_TALLY_TO,
		[FUNCTION_FROM] = SRPCC_TALLY_FROM,
		[FUNCTION_BYPASSED] = SRPCC_TALLY_BYPASSED,
		[FUNCTION_DROPPED] = SRPCC_TALLY_DROPPED,
	};
	struct programs *progs = &dataplane_of(m)->progs;
	const uint32_t key = function_slot(f) * SRPCC_TALLIES + map_counters[which];

	return counter_read(progs, progs->function_counts, &key);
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

struct seglist cached_list(struct model *m, const struct function *f, struct segment *buf)
{
	const struct srpcc_cache *cache = &dataplane_of(m)->progs.functions[function_slot(f)].cache;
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

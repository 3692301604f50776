/* SPDX-License-Identifier: GPL-2.0 */
/* Ending a segment list with a service SID. */
#ifndef BPF_SR_SERVICE_H
#define BPF_SR_SERVICE_H

#include "bpf/lib/parse.h"
#include "bpf/lib/wide.h"

#define DESTINATION_AT __builtin_offsetof(struct ipv6hdr, daddr)
#define LAST_ENTRY_AT (sizeof(struct ipv6hdr) + sizeof(struct srh))

/* Returns the slot of the policy that a frame on the anchor is for. Slot 0 has no path. */
static __always_inline __u32 slot_for(__u8 job, __u32 number)
{
	const struct srpcc_service *service;

	if (job != SRPCC_JOB_SERVICE && job != SRPCC_JOB_SERVICE_COPY)
		return number;
	service = bpf_map_lookup_elem(&services, &number);
	return service ? service->slot : 0;
}

static __always_inline void add_to_entry(__u8 *entry, struct wide bits)
{
	((__be64 *)entry)[0] |= bpf_cpu_to_be64(bits.high);
	((__be64 *)entry)[1] |= bpf_cpu_to_be64(bits.low);
}

/* Builds in the scratch header what service @key gets of the list that has @counter. */
__noinline int FOR_HOOK(build_for_service)(__u32 key, __u32 counter)
{
	const struct srpcc_service *service = bpf_map_lookup_elem(&services, &key);
	const struct srpcc_stems *both = bpf_map_lookup_elem(&stems, &counter);
	struct srpcc_list *list = scratch_header();
	const struct srpcc_stem *stem;
	const struct srpcc_list *from;
	const struct srh *srh;
	struct wide bits;

	if (!service || !both || !list)
		return false;
	stem = covers(&both->replacing, &service->sid) ? &both->shortened : &both->whole;
	bits = wide_of(&service->sid);
	from = &stem->extended;
	if (covers(&stem->room, &service->sid)) {
		from = &stem->packed;
		bits = wide_right(wide_left(bits, stem->block), stem->used);
	}
	__builtin_memcpy(__builtin_assume_aligned(list, 8), __builtin_assume_aligned(from, 8),
			 sizeof(*list));

	srh = (const struct srh *)(list->header + sizeof(struct ipv6hdr));
	if (list->len > sizeof(struct ipv6hdr))
		add_to_entry(list->header + LAST_ENTRY_AT, bits);
	if (list->len == sizeof(struct ipv6hdr) || !srh->segments_left)
		add_to_entry(list->header + DESTINATION_AT, bits);
	return true;
}

/* Returns @list as service @key has it, or NULL with the drop counted. @list may be NULL. */
static __always_inline const struct srpcc_list *with_service(const struct srpcc_list *list,
							     __u32 key)
{
	if (!list)
		return NULL;
	list = FOR_HOOK(build_for_service)(key, list->counter) ? scratch_header() : NULL;
	if (!list)
		drop(SRPCC_EV_NO_PATH);
	return list;
}

#endif

// SPDX-License-Identifier: GPL-2.0
#include "kernel/tcx.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "kernel/link.h"

/* From the linux/bpf.h of Linux 6.6. */
#define TCX_INGRESS 46
#define TCX_EGRESS 47
#define ATTACH_FIRST BIT(3) /* BPF_F_BEFORE, with no program to be before */

struct tcx_list {
	uint32_t count;
	uint32_t ids[MAX_TCX_PROGRAMS];
};

static enum bpf_attach_type type_of(struct tcx_hook hook)
{
	return hook.egress ? TCX_EGRESS : TCX_INGRESS;
}

/* Lists the hook's programs in the order in which they run. False if the kernel has no tcx. */
static bool query(struct tcx_hook hook, struct tcx_list *list)
{
	uint32_t flags = 0;

	list->count = ARRAY_SIZE(list->ids);
	if (!bpf_prog_query((int)hook.ifindex, type_of(hook), 0, &flags, list->ids, &list->count))
		return true;
	list->count = 0;
	return errno == ENOENT;
}

static bool may_open_programs(void)
{
	return bpf_prog_get_fd_by_id(0) < 0 && errno == ENOENT;
}

void tcx_init(struct tcx *tcx)
{
	struct tcx_list list;

	tcx->usable = may_open_programs() && query((struct tcx_hook){ LOOPBACK_IFINDEX }, &list);
}

void tcx_fini(struct tcx *tcx)
{
	while (tcx->count)
		close(tcx->ours[--tcx->count].fd);
}

static const struct tcx_program *find(const struct tcx *tcx, uint32_t id)
{
	for (size_t i = 0; i < tcx->count; i++)
		if (tcx->ours[i].id == id)
			return &tcx->ours[i];
	return NULL;
}

/* Returns the entry for the program @fd, or NULL if it is not ours or there is no room. */
static const struct tcx_program *remember(struct tcx *tcx, int fd)
{
	const struct bpf_prog_info info = program_info(fd);
	struct tcx_program entry = { info.id };

	if (find(tcx, info.id))
		return find(tcx, info.id);
	while (entry.program < PROGRAM_XDP && strcmp(program_names[entry.program], info.name) != 0)
		entry.program++;
	if (entry.program == PROGRAM_XDP || tcx->count == ARRAY_SIZE(tcx->ours))
		return NULL;
	entry.fd = fcntl(fd, F_DUPFD_CLOEXEC, 1);
	if (entry.fd < 0)
		return NULL;
	tcx->ours[tcx->count] = entry;
	return &tcx->ours[tcx->count++];
}

void tcx_find_programs(struct tcx *tcx, struct tcx_hook hook)
{
	struct tcx_list list;

	query(hook, &list);
	for (uint32_t i = 0; i < list.count; i++) {
		const int fd = bpf_prog_get_fd_by_id(list.ids[i]);

		if (fd < 0)
			continue;
		remember(tcx, fd);
		close(fd);
	}
}

/* Returns our program among the hook's @rivals, or NULL. @preceded says if another's runs before it. */
static const struct tcx_program *find_rival(const struct tcx *tcx, struct tcx_hook hook,
					    unsigned int rivals, bool *preceded)
{
	struct tcx_list list;

	*preceded = false;
	query(hook, &list);
	for (uint32_t i = 0; i < list.count; i++) {
		const struct tcx_program *ours = find(tcx, list.ids[i]);

		if (ours && rivals & BIT(ours->program))
			return ours;
		*preceded |= !ours;
	}
	return NULL;
}

/* Detaches each of the @rivals but the program @kept. */
static void detach_others(const struct tcx *tcx, struct tcx_hook hook, unsigned int rivals,
			  uint32_t kept)
{
	struct tcx_list list;

	query(hook, &list);
	for (uint32_t i = 0; i < list.count; i++) {
		const struct tcx_program *ours = find(tcx, list.ids[i]);

		if (ours && ours->id != kept && rivals & BIT(ours->program))
			bpf_prog_detach2(ours->fd, (int)hook.ifindex, type_of(hook));
	}
}

bool tcx_attach(struct tcx *tcx, struct tcx_hook hook, int fd, unsigned int rivals, struct err *err)
{
	LIBBPF_OPTS(bpf_prog_attach_opts, opts, .flags = ATTACH_FIRST);
	const struct tcx_program *new = remember(tcx, fd), *old;
	bool preceded;

	if (!new)
		return fail(err, ERR_LIMIT, "cannot keep track of another tcx program");
	old = find_rival(tcx, hook, rivals, &preceded);
	/* A replacement is atomic, but keeps the place of the old program. */
	if (old && !preceded) {
		opts.flags = BPF_F_REPLACE;
		opts.replace_prog_fd = old->fd;
	}
	if (old != new &&bpf_prog_attach_opts(fd, (int)hook.ifindex, type_of(hook), &opts))
		return fail_errno(err, "the kernel refused a tcx program");
	detach_others(tcx, hook, rivals, new->id);
	return true;
}

void tcx_detach(const struct tcx *tcx, struct tcx_hook hook, unsigned int rivals)
{
	detach_others(tcx, hook, rivals, 0);
}

bool tcx_has(const struct tcx *tcx, struct tcx_hook hook, unsigned int rivals)
{
	bool preceded;

	return find_rival(tcx, hook, rivals, &preceded);
}

uint32_t tcx_program_ahead(const struct tcx *tcx, struct tcx_hook hook)
{
	uint32_t foreign = 0, ahead = 0;
	struct tcx_list list;

	query(hook, &list);
	for (uint32_t i = 0; i < list.count; i++) {
		if (find(tcx, list.ids[i]))
			ahead = foreign;
		else if (!foreign)
			foreign = list.ids[i];
	}
	return tcx->usable ? ahead : foreign;
}

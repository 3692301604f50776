// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: tcx list DEV...     prints the device, ID and name of each tcx program, in order
 *        tcx accept DEV      puts a program that accepts every packet first on the ingress
 *        tcx remove DEV NAME detaches the programs of that name from the ingress
 *
 * Debian 12's tc and bpftool do not know tcx. Without it, "list" prints nothing and the others fail.
 */
#include <net/if.h>
#include <stdio.h>
#include <string.h>

#include <bpf/bpf.h>

#define TCX_INGRESS 46
#define TCX_EGRESS 47
#define ATTACH_FIRST 8
#define MAX_PROGRAMS 64

/* Prints the hook's programs or, with @unwanted, detaches those. Returns how many it has detached. */
static int visit(const char *dev, int type, const char *unwanted)
{
	const int ifindex = (int)if_nametoindex(dev);
	__u32 ids[MAX_PROGRAMS], count = MAX_PROGRAMS, flags;
	int detached = 0;

	if (bpf_prog_query(ifindex, type, 0, &flags, ids, &count))
		return 0;
	for (__u32 i = 0; i < count; i++) {
		const int fd = bpf_prog_get_fd_by_id(ids[i]);
		struct bpf_prog_info info = { 0 };
		__u32 len = sizeof(info);

		bpf_obj_get_info_by_fd(fd, &info, &len);
		if (!unwanted)
			printf("%s id %u name %s\n", dev, ids[i], info.name);
		else if (!strcmp(info.name, unwanted))
			detached += !bpf_prog_detach2(fd, ifindex, type);
	}
	return detached;
}

static int accept_all(const char *dev)
{
	static const struct bpf_insn code[] = { { BPF_ALU64 | BPF_MOV | BPF_K },
						{ BPF_JMP | BPF_EXIT } };
	const int fd = bpf_prog_load(BPF_PROG_TYPE_SCHED_CLS, "accept", "GPL", code, 2, NULL);
	LIBBPF_OPTS(bpf_prog_attach_opts, opts, .flags = ATTACH_FIRST);

	return bpf_prog_attach_opts(fd, (int)if_nametoindex(dev), TCX_INGRESS, &opts) != 0;
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "accept"))
		return accept_all(argv[2]);
	if (argc == 4 && !strcmp(argv[1], "remove"))
		return !visit(argv[2], TCX_INGRESS, argv[3]);
	if (argc < 2 || strcmp(argv[1], "list") != 0)
		return 2;
	for (int i = 2; i < argc; i++) {
		visit(argv[i], TCX_INGRESS, NULL);
		visit(argv[i], TCX_EGRESS, NULL);
	}
	return 0;
}

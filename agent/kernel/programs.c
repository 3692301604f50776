// SPDX-License-Identifier: GPL-2.0
#include "kernel/programs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "kernel/verifier.h"
#include "kernel/version.h"
#include "lib/log.h"
#include "srpcc.skel.h"
#include "uapi/proxy.h"

#define MAX_MAPS 64 /* of one program */
#define MAX_GLOBAL_WORDS 1024

const char *const program_names[PROGRAM_MAX] = {
	[PROGRAM_STEER] = "srpcc_steer",     [PROGRAM_RESTEER] = "srpcc_resteer",
	[PROGRAM_RECEIVE] = "srpcc_receive", [PROGRAM_GUARD] = "srpcc_guard",
	[PROGRAM_SENT] = "srpcc_sent",	     [PROGRAM_RELAY] = "srpcc_relay",
	[PROGRAM_BFD] = "srpcc_bfd",	     [PROGRAM_TAG] = "srpcc_tag",
	[PROGRAM_RETURN] = "srpcc_return",   [PROGRAM_TUNNEL] = "srpcc_tunnel",
	[PROGRAM_XDP] = XDP_PROGRAM_NAME,
};

void programs_silence_libbpf(void)
{
	libbpf_set_print(NULL);
}

static bool open_grace_maps(struct programs *progs)
{
	LIBBPF_OPTS(bpf_map_create_opts, opts);

	progs->grace_inner = bpf_map_create(BPF_MAP_TYPE_ARRAY, "srpcc_grace", 4, 4, 1, NULL);
	opts.inner_map_fd = progs->grace_inner;
	progs->grace_outer =
		bpf_map_create(BPF_MAP_TYPE_ARRAY_OF_MAPS, "srpcc_grace", 4, 4, 1, &opts);
	return progs->grace_inner >= 0 && progs->grace_outer >= 0;
}

/* The kernel follows an update of a map of maps with synchronize_rcu(). */
void programs_wait(struct programs *progs)
{
	const uint32_t key = 0;

	bpf_map_update_elem(progs->grace_outer, &key, &progs->grace_inner, BPF_ANY);
}

static void find_parts(struct programs *progs)
{
	const struct srpcc_bpf *skel = progs->skeleton;

	progs->peer_slots = bpf_map__fd(skel->maps.peer_slots);
	progs->bfd_ring = bpf_map__fd(skel->maps.bfd_news);
	progs->lists = bpf_map__fd(skel->maps.lists);
	progs->counters = bpf_map__fd(skel->maps.counters);
	progs->sids = bpf_map__fd(skel->maps.sids);
	progs->sid_counters = bpf_map__fd(skel->maps.sid_counters);
	progs->psids = bpf_map__fd(skel->maps.psids);
	progs->senders = bpf_map__fd(skel->maps.senders);
	progs->events = bpf_map__fd(skel->maps.events);
	progs->selectors = bpf_map__fd(skel->maps.selectors);
	progs->secondaries = bpf_map__fd(skel->maps.secondaries);
	progs->function_links = bpf_map__fd(skel->maps.function_links);
	progs->function_counts = bpf_map__fd(skel->maps.function_counts);
	progs->proxies = bpf_map__fd(skel->maps.proxies);
	progs->xdp_ports = bpf_map__fd(skel->maps.xdp_ports);
	progs->xdp_exits = bpf_map__fd(skel->maps.xdp_exits);
	progs->ipsec = bpf_map__fd(skel->maps.ipsec);
	progs->prefix_sids = bpf_map__fd(skel->maps.prefix_sids);
	progs->services = bpf_map__fd(skel->maps.services);
	progs->stems = bpf_map__fd(skel->maps.stems);
	progs->tunnels = bpf_map__fd(skel->maps.tunnels);
	progs->tunnel_ends = bpf_map__fd(skel->maps.tunnel_ends);
	progs->probes = bpf_map__fd(skel->maps.probes);
	progs->egress = &skel->data_egress->egress;
	progs->sid_filter = &skel->data_sieve->sid_filter;
	progs->config = &skel->bss->config;
}

static size_t array_size(const struct bpf_map *map)
{
	return (size_t)bpf_map__max_entries(map) * bpf_map__value_size(map);
}

static void *map_array(const struct bpf_map *map)
{
	void *mapped = mmap(NULL, array_size(map), PROT_READ | PROT_WRITE, MAP_SHARED,
			    bpf_map__fd(map), 0);

	return mapped == MAP_FAILED ? NULL : mapped;
}

static void unmap_array(const struct bpf_map *map, void *mapped)
{
	if (mapped)
		munmap(mapped, array_size(map));
}

/* Maps that exist already. */
struct map_set {
	size_t count;
	struct {
		int fd;
		struct bpf_map_info info;
	} maps[MAX_MAPS];
};

static bool map_set_add(struct map_set *set, int fd)
{
	uint32_t len = sizeof(set->maps->info);

	if (fd < 0 || set->count == MAX_MAPS)
		return false;
	memset(&set->maps[set->count], 0, sizeof(*set->maps));
	set->maps[set->count].fd = fd;
	if (bpf_obj_get_info_by_fd(fd, &set->maps[set->count].info, &len))
		return false;
	set->count++;
	return true;
}

/*
 * Returns the descriptor of the map in @set that can serve as @map, or -1. A hash map may
 * have another size. Constants belong to their code, and are never reused.
 */
static int map_set_find(const struct map_set *set, const struct bpf_map *map)
{
	if (strstr(bpf_map__name(map), ".rodata"))
		return -1;
	for (size_t i = 0; i < set->count; i++) {
		const struct bpf_map_info *info = &set->maps[i].info;

		if (!strncmp(info->name, bpf_map__name(map), sizeof(info->name) - 1) &&
		    info->type == bpf_map__type(map) && info->key_size == bpf_map__key_size(map) &&
		    info->value_size == bpf_map__value_size(map) &&
		    (info->max_entries == bpf_map__max_entries(map) ||
		     !(info->map_flags & BPF_F_MMAPABLE)))
			return set->maps[i].fd;
	}
	return -1;
}

static void map_set_add_program(struct map_set *set, uint32_t id)
{
	const int prog = bpf_prog_get_fd_by_id(id);
	uint32_t ids[MAX_MAPS];
	struct bpf_prog_info info = { .nr_map_ids = MAX_MAPS, .map_ids = (uintptr_t)ids };
	uint32_t len = sizeof(info);

	if (prog < 0 || bpf_obj_get_info_by_fd(prog, &info, &len))
		info.nr_map_ids = 0;
	for (uint32_t i = 0; i < MIN(info.nr_map_ids, MAX_MAPS); i++) {
		bool known = false;
		int fd;

		for (size_t n = 0; n < set->count; n++)
			known |= set->maps[n].info.id == ids[i];
		if (known)
			continue;
		fd = bpf_map_get_fd_by_id(ids[i]);
		if (fd >= 0 && !map_set_add(set, fd))
			close(fd);
	}
	if (prog >= 0)
		close(prog);
}

/*
 * Returns the maps' version, which is the first word of the global data, or 0 if it cannot
 * be read.
 */
static uint32_t version_of(const struct map_set *set)
{
	const uint32_t key = 0;
	uint32_t data[MAX_GLOBAL_WORDS];

	for (size_t i = 0; i < set->count; i++) {
		const struct bpf_map_info *info = &set->maps[i].info;

		if (!strstr(info->name, ".bss") || info->value_size > sizeof(data))
			continue;
		if (!bpf_map_lookup_elem(set->maps[i].fd, &key, data))
			return data[0];
	}
	return 0;
}

static int reuse_maps(struct srpcc_bpf *skel, const struct map_set *set)
{
	struct bpf_map *map;

	bpf_object__for_each_map(map, skel->obj) {
		const int fd = map_set_find(set, map);
		int ret;

		if (fd < 0)
			continue;
		ret = bpf_map__reuse_fd(map, fd);
		if (ret)
			return ret;
	}
	return 0;
}

/* Loads the skeleton on the maps of @set, with only the program @name, or with none for NULL. */
static struct srpcc_bpf *load(const char *name, const struct map_set *set)
{
	struct srpcc_bpf *skel = srpcc_bpf__open();
	struct bpf_program *prog;
	int ret;

	if (!skel)
		return NULL;
	bpf_object__for_each_program(prog, skel->obj)
		bpf_program__set_autoload(prog, name && !strcmp(bpf_program__name(prog), name));
	ret = reuse_maps(skel, set);
	if (!ret)
		ret = srpcc_bpf__load(skel);
	if (!ret)
		return skel;
	srpcc_bpf__destroy(skel);
	errno = -ret;
	return NULL;
}

static struct srpcc_bpf *inherit(const uint32_t *old, size_t nold)
{
	const struct map_set none = { 0 };
	struct map_set set = { 0 };
	struct srpcc_bpf *skel;
	uint32_t version;

	for (size_t i = 0; i < nold; i++)
		map_set_add_program(&set, old[i]);
	version = version_of(&set);
	if (nold && version != SRPCC_MAPS_VERSION)
		log_warn(
			"the maps in the kernel are %s; they are made anew, and counters start again",
			version ? "from a later release" : "out of reach without CAP_SYS_ADMIN");
	skel = load(NULL, version == SRPCC_MAPS_VERSION ? &set : &none);
	for (size_t i = 0; i < set.count; i++)
		close(set.maps[i].fd);
	return skel;
}

uint32_t programs_token(const struct programs *progs)
{
	struct map_set set = { 0 };

	if (!map_set_add(&set, progs->lists))
		return 0;
	return set.maps[0].info.id;
}

bool programs_exist(uint32_t token)
{
	uint32_t next;

	if (bpf_map_get_next_id(token - 1, &next))
		return errno != ENOENT;
	return next == token;
}

/* Returns a descriptor that outlives the skeleton, or -1 with errno set. */
static int load_program(const char *name, const struct map_set *set)
{
	struct srpcc_bpf *skel = load(name, set);
	int fd;

	if (!skel)
		return -1;
	fd = bpf_program__fd(bpf_object__find_program_by_name(skel->obj, name));
	fd = fcntl(fd, F_DUPFD_CLOEXEC, 1);
	srpcc_bpf__destroy(skel);
	return fd;
}

int program_fd(struct programs *progs, enum program program, struct err *err)
{
	struct map_set set = { 0 };
	struct verifier_log log;
	struct bpf_map *map;
	int fd;

	if (progs->fd[program])
		return progs->fd[program];
	/* The verifier would take as long to give the same answer again. */
	if (progs->refusals[program].errnum) {
		*err = progs->refusals[program];
		return -1;
	}
	bpf_object__for_each_map(map, progs->skeleton->obj)
		map_set_add(&set, bpf_map__fd(map));

	verifier_log_start(&log);
	fd = load_program(program_names[program], &set);
	if (fd < 0 && verifier_log_explain(&log, program_names[program], progs->log_file, err))
		progs->refusals[program] = *err;
	verifier_log_stop(&log);
	if (fd < 0)
		return -1;

	/* The anchor's filter keeps every map alive for the next agent, and leads it to them. */
	for (size_t i = 0; program == PROGRAM_STEER && i < set.count; i++)
		bpf_prog_bind_map(fd, set.maps[i].fd, NULL);
	progs->fd[program] = fd;
	return fd;
}

struct bpf_prog_info program_info(int fd)
{
	struct bpf_prog_info info = { 0 };
	uint32_t len = sizeof(info);

	bpf_obj_get_info_by_fd(fd, &info, &len);
	return info;
}

void programs_clear_proxy(struct programs *progs, uint32_t slot)
{
	progs->functions[slot].cache.generation = 0;
	bpf_map_update_elem(progs->proxies, &slot, &(struct srpcc_proxy_function){ 0 }, BPF_ANY);
}

void programs_note_sid(struct programs *progs, const struct srpcc_addr *sid, enum srpcc_mark mark)
{
	progs->sid_filter->mark[SRPCC_SIEVE_INDEX(sid->word[0])] |= mark;
}

void programs_set_detour(struct programs *progs, enum srpcc_detour detour, bool needed)
{
	progs->config->detours = (progs->config->detours & ~detour) | (needed ? detour : 0);
}

void programs_clear_peer(struct programs *progs, uint32_t slot)
{
	progs->peers[slot] = (struct srpcc_peer){ 0 };
	progs->liveness[slot] = (struct srpcc_liveness){ 0 };
}

/* Marks the inherited SIDs, which may come from a release that had no SID filter. */
static void fill_sid_filter(struct programs *progs)
{
	struct srpcc_addr sid;

	for (const void *last = NULL; !bpf_map_get_next_key(progs->sids, last, &sid); last = &sid)
		programs_note_sid(progs, &sid, SRPCC_MARK_SID);
}

bool programs_load(struct programs *progs, const uint32_t *old, size_t nold, struct err *err)
{
	const int ncpus = libbpf_num_possible_cpus();
	struct utsname kernel = { 0 };
	uint32_t seed = 0;

	*progs = (struct programs){ .grace_inner = -1, .grace_outer = -1, .ncpus = MAX(ncpus, 1) };
	uname(&kernel);
	if (!version_is_usable(&kernel, err))
		return false;
	progs->inherited = nold;
	progs->skeleton = inherit(old, nold);
	if (!progs->skeleton || ncpus < 0)
		return fail_errno(err, "cannot make the eBPF maps");
	find_parts(progs);

	progs->policies = map_array(progs->skeleton->maps.policies);
	progs->peers = map_array(progs->skeleton->maps.peers);
	progs->liveness = map_array(progs->skeleton->maps.liveness);
	progs->failovers = map_array(progs->skeleton->maps.failovers);
	progs->functions = map_array(progs->skeleton->maps.functions);
	progs->per_cpu = calloc(progs->ncpus, sizeof(*progs->per_cpu));
	if (!progs->policies || !progs->peers || !progs->liveness || !progs->failovers ||
	    !progs->functions || !progs->per_cpu || !open_grace_maps(progs))
		return fail_errno(err, "cannot set up the eBPF maps");

	/* Each node hashes differently, or all would split flows the same way. */
	if (getrandom(&seed, sizeof(seed), GRND_INSECURE) < 0)
		return fail_errno(err, "cannot seed the flow hash");
	if (!progs->config->version)
		progs->config->hash_seed = seed;
	fill_sid_filter(progs);
	progs->config->version = SRPCC_MAPS_VERSION;
	return true;
}

void programs_unload(struct programs *progs)
{
	if (!progs->skeleton)
		return;
	unmap_array(progs->skeleton->maps.policies, progs->policies);
	unmap_array(progs->skeleton->maps.peers, progs->peers);
	unmap_array(progs->skeleton->maps.liveness, progs->liveness);
	unmap_array(progs->skeleton->maps.failovers, progs->failovers);
	unmap_array(progs->skeleton->maps.functions, progs->functions);
	for (enum program program = 0; program < PROGRAM_MAX; program++)
		if (progs->fd[program])
			close(progs->fd[program]);
	if (progs->grace_outer >= 0)
		close(progs->grace_outer);
	if (progs->grace_inner >= 0)
		close(progs->grace_inner);
	free(progs->per_cpu);
	srpcc_bpf__destroy(progs->skeleton);
	memset(progs, 0, sizeof(*progs));
}

/* SPDX-License-Identifier: GPL-2.0 */
/* The eBPF programs: loading them, and making or inheriting their maps. */
#ifndef KERNEL_PROGRAMS_H
#define KERNEL_PROGRAMS_H

#include <linux/bpf.h>
#include <stdio.h>

#include "lib/err.h"
#include "uapi/egress.h"
#include "uapi/failover.h"
#include "uapi/function.h"

#define XDP_PROGRAM_NAME "srpcc_xdp"

struct srpcc_bpf;

enum program {
	PROGRAM_STEER,
	PROGRAM_RESTEER,
	PROGRAM_RECEIVE,
	PROGRAM_GUARD,
	PROGRAM_SENT,
	PROGRAM_RELAY,
	PROGRAM_BFD,
	PROGRAM_TAG,
	PROGRAM_RETURN,
	PROGRAM_TUNNEL,
	PROGRAM_XDP, /* all before it are for tc */
	PROGRAM_MAX,
};

extern const char *const program_names[PROGRAM_MAX];

struct programs {
	struct srpcc_bpf *skeleton;
	bool inherited; /* an earlier agent left programs */
	int fd[PROGRAM_MAX]; /* 0 until it is needed */
	struct err refusals[PROGRAM_MAX]; /* by the verifier; errnum is 0 if there was none */
	FILE *log_file; /* if set, it gets the verifier's log of a refusal */
	int lists, counters, sids, sid_counters, psids, senders, events, peer_slots, bfd_ring;
	int selectors, secondaries, probes, function_links, function_counts, proxies;
	int xdp_ports, xdp_exits;
	int ipsec, prefix_sids, services, stems, tunnels, tunnel_ends;
	volatile struct srpcc_config *config;
	volatile struct srpcc_egress *egress;
	volatile struct srpcc_sieve *sid_filter;
	struct srpcc_policy *policies; /* mapped, so that a path changes with one store */
	struct srpcc_peer *peers;
	struct srpcc_liveness *liveness;
	struct srpcc_failover *failovers;
	struct srpcc_function *functions;
	int grace_outer, grace_inner;
	size_t ncpus;
	struct srpcc_counter *per_cpu; /* a buffer for one value of a per-CPU map */
};

/* Silences libbpf. Its errors come back as values, and many are expected. */
void programs_silence_libbpf(void);
/*
 * Makes the maps, or takes those of the programs with the IDs @old, which needs
 * CAP_SYS_ADMIN. Verifying a program takes long, so each is loaded on first use.
 */
bool programs_load(struct programs *progs, const uint32_t *old, size_t nold, struct err *err);
/* Returns a number that identifies these maps, for the saved state. */
uint32_t programs_token(const struct programs *progs);
/* Whether the maps that @token identifies are still in the kernel. */
bool programs_exist(uint32_t token);
/* Returns the program's descriptor, loading it on first use, or -1 on failure. */
int program_fd(struct programs *progs, enum program program, struct err *err);
/* Returns what the kernel says of the program @fd, or zeroes. */
struct bpf_prog_info program_info(int fd);
void programs_unload(struct programs *progs);
/* Returns once every packet that was in a program has left it. */
void programs_wait(struct programs *progs);

/*
 * Marks @sid in the SID filter. Call this before adding it to the map "sids". A mark that
 * outlives its SID only costs a lookup.
 */
void programs_note_sid(struct programs *progs, const struct srpcc_addr *sid, enum srpcc_mark mark);
void programs_set_detour(struct programs *progs, enum srpcc_detour detour, bool needed);
/* Makes a function's dynamic proxy forget its paths. */
void programs_clear_proxy(struct programs *progs, uint32_t slot);
/* Empties both entries of a BFD session. */
void programs_clear_peer(struct programs *progs, uint32_t slot);

#endif

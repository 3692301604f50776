// SPDX-License-Identifier: GPL-2.0
/*
 * Measures for how long packets from one network namespace fail to reach another.
 *
 * Usage: outage FROM-NETNS TO-NETNS MICROSECONDS ADDR...
 *
 * Every MICROSECONDS it sends a numbered UDP packet to each IPv6 ADDR, until
 * SIGTERM or for a minute. Then it prints the longest outage of any address in
 * milliseconds, from the sending of the first lost packet to that of the next
 * that arrived, and the numbers of packets sent, lost and duplicated.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#define PORT 5009
#define MAX_TARGETS 32
#define MAX_SECONDS 60
#define DRAIN_US 20000

struct round {
	uint64_t sent_ns;
	uint32_t arrived; /* a bit for each address */
};

struct probe {
	uint32_t round;
	uint32_t target;
};

static volatile sig_atomic_t stopping;
static struct round *rounds;
static uint32_t nrounds, duplicates;

static void on_signal(int number)
{
	stopping = true;
}

static int socket_in(const char *netns)
{
	const int size = 8 << 20;
	char path[256];
	int fd;

	snprintf(path, sizeof(path), "/run/netns/%s", netns);
	fd = open(path, O_RDONLY);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		error(EXIT_FAILURE, errno, "%s", path);
	close(fd);
	fd = socket(AF_INET6, SOCK_DGRAM | SOCK_NONBLOCK, 0);
	setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size));
	return fd;
}

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static void drain(int sink)
{
	struct probe probe;

	while (recv(sink, &probe, sizeof(probe), 0) == sizeof(probe)) {
		if (probe.round >= nrounds || probe.target >= MAX_TARGETS)
			continue;
		duplicates += rounds[probe.round].arrived >> probe.target & 1;
		rounds[probe.round].arrived |= 1U << probe.target;
	}
}

static void report(uint32_t targets, uint64_t end_ns)
{
	uint64_t longest = 0, lost = 0;

	for (uint32_t target = 0; target < targets; target++) {
		uint64_t since = 0;

		for (uint32_t n = 0; n <= nrounds; n++) {
			const uint64_t at = n < nrounds ? rounds[n].sent_ns : end_ns;
			const bool missing = n < nrounds && !(rounds[n].arrived >> target & 1);

			if (since && at - since > longest)
				longest = at - since;
			since = missing ? since ?: at : 0;
			lost += missing;
		}
	}
	printf("%.1f %ju %ju %u\n", (double)longest / 1e6, (uintmax_t)nrounds * targets,
	       (uintmax_t)lost, duplicates);
}

int main(int argc, char **argv)
{
	const struct sockaddr_in6 any = { AF_INET6, htons(PORT) };
	const long interval = argc > 4 ? strtol(argv[3], NULL, 10) : 0;
	struct sockaddr_in6 to[MAX_TARGETS];
	const uint32_t targets = argc - 4;
	uint32_t max_rounds;
	int source, sink;

	if (interval < 1 || targets > MAX_TARGETS)
		error(EXIT_FAILURE, 0, "usage: outage FROM-NETNS TO-NETNS MICROSECONDS ADDR...");
	for (uint32_t i = 0; i < targets; i++) {
		to[i] = any;
		if (inet_pton(AF_INET6, argv[4 + i], &to[i].sin6_addr) != 1)
			error(EXIT_FAILURE, 0, "%s is no IPv6 address", argv[4 + i]);
	}
	max_rounds = MAX_SECONDS * 1000000L / interval;
	rounds = calloc(max_rounds, sizeof(*rounds));
	source = socket_in(argv[1]);
	sink = socket_in(argv[2]);
	if (!rounds || source < 0 || bind(sink, (const struct sockaddr *)&any, sizeof(any)))
		error(EXIT_FAILURE, errno, "socket");
	signal(SIGTERM, on_signal);
	prctl(PR_SET_TIMERSLACK, 1);

	while (!stopping && nrounds < max_rounds) {
		struct probe probe = { nrounds };

		rounds[nrounds++].sent_ns = now_ns();
		for (; probe.target < targets; probe.target++)
			sendto(source, &probe, sizeof(probe), 0,
			       (const struct sockaddr *)&to[probe.target], sizeof(*to));
		drain(sink);
		if (nrounds == 1)
			error(0, 0, "running");
		usleep(interval);
	}
	usleep(DRAIN_US);
	drain(sink);
	report(targets, rounds[nrounds - 1].sent_ns + interval * 1000);
	return EXIT_SUCCESS;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Sends a known number of UDP packets.
 *
 * Usage: flows [-f FLOWS] [-n PACKETS] [-s SIZE] [-g SEGMENTS] [-i MICROSECONDS] [-m] [-v]
 *              [-p FIRST-PORT] [-d PORT] [-t DSCP] ADDR
 *
 * Each flow has its own source port and sends PACKETS of SIZE octets of payload.
 * -g makes each a GSO packet of that many segments, and -m allows fragmentation.
 * With -v it says when it has begun, ends early on SIGTERM, and prints how many it sent.
 */
#include <error.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/udp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define FIRST_PORT 20000
#define DISCARD_PORT "9"

struct job {
	int flows, packets, size, segments, interval, port, dscp;
	bool may_fragment, verbose;
};

static volatile sig_atomic_t stopped;

static void stop(int number)
{
	stopped = true;
}

static void send_flow(const struct job *job, const struct addrinfo *to, int flow)
{
	static const char payload[65000];
	const struct sockaddr_in6 from = { to->ai_family, htons(job->port + flow) };
	const int fd = socket(to->ai_family, SOCK_DGRAM, 0), never = IP_PMTUDISC_DONT;
	const int tos = job->dscp << 2, on = 1;
	int sent;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(fd, (const struct sockaddr *)&from, to->ai_addrlen) ||
	    (to->ai_family == AF_INET ? setsockopt(fd, SOL_IP, IP_TOS, &tos, sizeof(tos)) :
					setsockopt(fd, SOL_IPV6, IPV6_TCLASS, &tos, sizeof(tos))) ||
	    (job->segments > 1 && setsockopt(fd, SOL_UDP, UDP_SEGMENT, &job->size, sizeof(int))) ||
	    (job->may_fragment && setsockopt(fd, SOL_IP, IP_MTU_DISCOVER, &never, sizeof(never))))
		error(EXIT_FAILURE, errno, "socket");
	if (job->verbose && signal(SIGTERM, stop) != SIG_ERR)
		fputs("sending\n", stderr);
	for (sent = 0; sent < job->packets && !stopped; sent++) {
		if (sendto(fd, payload, (size_t)job->size * job->segments, 0, to->ai_addr,
			   to->ai_addrlen) < 0)
			error(EXIT_FAILURE, errno, "sendto");
		if (job->interval)
			usleep(job->interval);
	}
	if (job->verbose)
		printf("%d\n", sent);
	close(fd);
}

int main(int argc, char **argv)
{
	const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM };
	struct job job = {
		.flows = 1, .packets = 1, .size = 32, .segments = 1, .port = FIRST_PORT
	};
	const char *port = DISCARD_PORT;
	struct addrinfo *to;
	int option;

	while ((option = getopt(argc, argv, "f:n:s:g:i:p:d:t:mv")) != -1) {
		int *field = option == 'f' ? &job.flows :
			     option == 'n' ? &job.packets :
			     option == 's' ? &job.size :
			     option == 'g' ? &job.segments :
			     option == 'i' ? &job.interval :
			     option == 'p' ? &job.port :
			     option == 't' ? &job.dscp :
					     NULL;

		if (field)
			*field = (int)strtol(optarg, NULL, 10);
		else if (option == 'd')
			port = optarg;
		else if (option == 'm')
			job.may_fragment = true;
		else if (option == 'v')
			job.verbose = true;
		else
			return EXIT_FAILURE;
	}
	if (optind + 1 != argc || getaddrinfo(argv[optind], port, &hints, &to)) {
		error(0, 0, "give one numeric address");
		return EXIT_FAILURE;
	}
	for (int flow = 0; flow < job.flows; flow++)
		send_flow(&job, to, flow);
	freeaddrinfo(to);
	return EXIT_SUCCESS;
}

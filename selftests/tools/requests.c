// SPDX-License-Identifier: GPL-2.0
/*
 * A PCE that only measures, and costs the client's machine next to nothing. It waits
 * for one client on the loopback, and prints:
 *
 *   the reports of its synchronisation, and the milliseconds that they took;
 *   the milliseconds from the first PCInitiate to the last PCRpt;
 *   the median microseconds from a PCUpd of the first path to its PCRpt.
 *
 * Usage: requests { srv6 | mpls } PATHS WINDOW UPDATES
 */
#include <arpa/inet.h>
#include <errno.h>
#include <error.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define PORT 4189
#define PCERR 6
#define PCRPT 10
#define PCUPD 11
#define PCINITIATE 12
#define LSP_CLASS 32
#define SRP_CLASS 33
#define MAX_UPDATES 10000

#define PUT(...) put((const uint32_t[]){ __VA_ARGS__ }, sizeof((uint32_t[]){ __VA_ARGS__ }) / 4)

struct report {
	uint32_t srp_id, plsp_id;
};

static FILE *in, *out;
static bool mpls;

static double now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void put(const uint32_t *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fwrite_unlocked(&(uint32_t){ htonl(words[i]) }, sizeof(*words), 1, out);
}

static uint32_t ero_len(void)
{
	return mpls ? 20 : 52;
}

static void put_ero(uint32_t first)
{
	PUT(0x07100000 | ero_len());
	if (mpls)
		PUT(0x24080009, (16000 + first) << 12, 0x24080009, 16003 << 12);
	else
		PUT(0x28180002, 0xffff, 0xfc000000 | first, 0, 0, 0xe, 0x28180002, 0xffff,
		    0xfc000003, 0, 0, 0xd);
}

static void put_start(uint32_t type, uint32_t len, uint32_t srp_id)
{
	PUT(0x20000000 | type << 16 | (24 + len + ero_len()), 0x21100014, 0, srp_id, 0x001c0004,
	    mpls ? 1 : 3);
}

/* The colour is in Cisco's vendor object, which FRR reads too. */
static void initiate(uint32_t n)
{
	char name[9];

	put_start(PCINITIATE, 20 + (mpls ? 12 : 36) + 16, n);
	PUT(0x20100014, 0x9, 0x00110008);
	snprintf(name, sizeof(name), "p%07u", n % 10000000);
	fputs_unlocked(name, out);
	if (mpls)
		PUT(0x0410000c, INADDR_LOOPBACK, 0xc0000203);
	else
		PUT(0x04200024, 0xfc000001, 0, 0, 1, 0xfc000003, 0, 0, 1);
	put_ero(2);
	PUT(0x22100010, 9, 0x00010004, n);
}

/* A message may hold several. */
static struct report next_report(void)
{
	static uint32_t words[1 << 14], at, count;
	struct report report = { 0 };

	for (;;) {
		uint32_t head;

		while (at < count) {
			const uint32_t *object = &words[at], class = ntohl(object[0]) >> 24;

			at += (ntohl(object[0]) & 0xffff) / 4 ?: count;
			if (class == SRP_CLASS)
				report.srp_id = ntohl(object[2]);
			report.plsp_id = ntohl(object[1]) >> 12;
			if (class == LSP_CLASS)
				return report;
		}
		if (fread_unlocked(&head, sizeof(head), 1, in) != 1)
			error(EXIT_FAILURE, 0, "the client has gone");
		head = ntohl(head);
		at = 0;
		count = fread_unlocked(words, 4, ((head & 0xffff) / 4 ?: 1) - 1, in);
		if ((head >> 16 & 0xff) == PCERR)
			error(EXIT_FAILURE, 0, "the client has sent an error");
		if ((head >> 16 & 0xff) != PCRPT)
			count = 0;
	}
}

static void open_session(void)
{
	const struct sockaddr_in addr = { AF_INET, htons(PORT), { htonl(INADDR_LOOPBACK) } };
	static char buffer[1 << 20];
	int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on)) ||
	    bind(fd, (const struct sockaddr *)&addr, sizeof(addr)) || listen(fd, 1))
		error(EXIT_FAILURE, errno, "listen");
	fputs("listening\n", stderr);
	fd = accept(fd, NULL, NULL);
	in = fdopen(fd, "r");
	out = fdopen(fd, "w");
	if (!in || !out)
		error(EXIT_FAILURE, errno, "accept");
	/* pathd loses a message that comes in two pieces. */
	setvbuf(out, buffer, _IOFBF, sizeof(buffer));
	PUT(0x20010028, 0x01100024, 0x203cf001, 0x00100004, 5, 0x00220010, 1, (mpls ? 1 : 3) << 24,
	    (mpls ? 26 : 27) << 16 | 4, 0, 0x20020004);
	fflush(out);
}

/* Returns the first one's PLSP-ID. */
static uint32_t initiate_all(uint32_t paths, uint32_t window)
{
	bool *answered = calloc(paths + 1, sizeof(*answered));
	uint32_t sent = 0, done = 0, first = 0;

	while (answered && done < paths) {
		struct report report;

		if (sent < paths && sent - done <= window / 2) {
			while (sent < paths && sent - done < window)
				initiate(++sent);
			fflush(out);
		}
		report = next_report();
		if (!report.srp_id || report.srp_id > paths || answered[report.srp_id])
			continue;
		answered[report.srp_id] = true;
		first = report.srp_id == 1 ? report.plsp_id : first;
		done++;
	}
	free(answered);
	return first;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median_update(uint32_t plsp_id, uint32_t srp_id, uint32_t count)
{
	static double us[MAX_UPDATES];

	for (uint32_t n = 0; n < count; n++) {
		double start;

		nanosleep(&(struct timespec){ .tv_nsec = 2000000 }, NULL); /* it is to be idle */
		start = now_ms();
		put_start(PCUPD, 8, ++srp_id);
		PUT(0x20100008, plsp_id << 12 | 0x9);
		put_ero(n % 2 ? 2 : 4);
		fflush(out);
		while (next_report().srp_id != srp_id)
			;
		us[n] = (now_ms() - start) * 1e3;
	}
	qsort(us, count, sizeof(*us), compare);
	return us[count / 2];
}

int main(int argc, char **argv)
{
	uint32_t paths, first, known = 0;
	double start;

	if (argc != 5)
		return fputs("usage: requests { srv6 | mpls } PATHS WINDOW UPDATES\n", stderr),
		       EXIT_FAILURE;
	mpls = !strcmp(argv[1], "mpls");
	paths = strtoul(argv[2], NULL, 10);
	open_session();
	start = now_ms();
	while (next_report().plsp_id)
		known++;
	printf("%u %.1f ", known, now_ms() - start);
	start = now_ms();
	first = initiate_all(paths, strtoul(argv[3], NULL, 10));
	printf("%.1f ", now_ms() - start);
	printf("%.0f\n", median_update(first, paths, strtoul(argv[4], NULL, 10) % MAX_UPDATES));
	return EXIT_SUCCESS;
}

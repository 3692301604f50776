// SPDX-License-Identifier: GPL-2.0
/*
 * Sends a frame again and again, and prints the nanoseconds that each took. Over
 * veth that includes all that the receivers do with it.
 *
 * Usage: blast DEV COUNT OFFSET VALUES < FRAME
 *
 * The 16 bits at OFFSET go through so many values, in a scattered order.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <error.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define STRIDE 7919 /* a prime */

static double now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

int main(int argc, char **argv)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET };
	const int fd = socket(AF_PACKET, SOCK_RAW, 0);
	uint8_t frame[2048];
	long count, offset, values, len;
	double start;

	if (argc != 5)
		return fputs("usage: blast DEV COUNT OFFSET VALUES < FRAME\n", stderr),
		       EXIT_FAILURE;
	to.sll_ifindex = (int)if_nametoindex(argv[1]);
	count = strtol(argv[2], NULL, 10);
	offset = strtol(argv[3], NULL, 10);
	values = strtol(argv[4], NULL, 10);
	len = (long)fread(frame, 1, sizeof(frame), stdin);
	if (count < 1 || values < 1 || offset < 0 || offset + 2 > len)
		return fputs("blast: the numbers do not fit the frame\n", stderr), EXIT_FAILURE;
	if (fd < 0 || bind(fd, (struct sockaddr *)&to, sizeof(to)))
		error(EXIT_FAILURE, errno, "%s", argv[1]);
	start = now_ns();
	for (long n = 0; n < count; n++) {
		const uint16_t value = htons(n * STRIDE % values);

		memcpy(frame + offset, &value, sizeof(value));
		if (send(fd, frame, len, 0) < 0)
			error(EXIT_FAILURE, errno, "send");
	}
	printf("%.1f\n", (now_ns() - start) / (double)count);
	return EXIT_SUCCESS;
}

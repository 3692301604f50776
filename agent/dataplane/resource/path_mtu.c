// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/path_mtu.h"

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/cursor.h"
#include "lib/digest.h"
#include "lib/log.h"
#include "uapi/srh.h"

#define MESSAGES_PER_TURN 256

/* Digests the source and the SRH's segments or, without an SRH, the source and the destination. */
static uint64_t digest_of(const struct ip6_hdr *ip6, struct rd *rest, bool has_srh)
{
	const uint64_t digest = digest_add(DIGEST_INIT, &ip6->ip6_src, sizeof(ip6->ip6_src));
	struct rd segments;
	struct srh srh;

	if (!has_srh)
		return digest_add(digest, &ip6->ip6_dst, sizeof(ip6->ip6_dst));
	rd_bytes(rest, &srh, sizeof(srh));
	segments = rd_sub(rest, srh.hdrlen * 8UL);
	return digest_add(digest, segments.pos, segments.left);
}

static struct path_mtu *find(const struct path_mtus *mtus, uint64_t header)
{
	struct path_mtu *entry;

	HASH_FIND(hh, mtus->by_header, &header, sizeof(header), entry);
	return entry;
}

void path_mtus_hear(struct path_mtus *mtus, const uint8_t *message, size_t len, uint64_t now_ms)
{
	struct rd rd = rd_over(message, len);
	struct path_mtu *entry;
	struct icmp6_hdr icmp;
	struct ip6_hdr ip6;
	uint32_t mtu;

	rd_bytes(&rd, &icmp, sizeof(icmp));
	rd_bytes(&rd, &ip6, sizeof(ip6));
	mtu = ntohl(icmp.icmp6_mtu);
	if (ip6.ip6_nxt != IPPROTO_ROUTING && ip6.ip6_nxt != IPPROTO_IPIP &&
	    ip6.ip6_nxt != IPPROTO_IPV6)
		return;
	entry = find(mtus, digest_of(&ip6, &rd, ip6.ip6_nxt == IPPROTO_ROUTING));
	if (!entry || rd.overrun || icmp.icmp6_type != ICMP6_PACKET_TOO_BIG)
		return;
	/* RFC 8201 section 4: an error never raises the MTU, nor takes it below the minimum. */
	if (mtu < IPV6_MIN_MTU || mtu >= sizeof(ip6) + ntohs(ip6.ip6_plen) ||
	    (entry->mtu && mtu >= entry->mtu))
		return;
	entry->mtu = mtu;
	entry->expires_ms = now_ms + PATH_MTU_LIFETIME_MS;
	if (!mtus->next_expiry_ms)
		mtus->next_expiry_ms = entry->expires_ms;
	work_schedule(mtus->work, WORK_PATH_MTUS);
}

void path_mtus_age(struct path_mtus *mtus, uint64_t now_ms)
{
	struct path_mtu *entry;

	if (!mtus->next_expiry_ms || now_ms < mtus->next_expiry_ms)
		return;
	mtus->next_expiry_ms = 0;
	for_each_hashed(entry, mtus->by_header) {
		if (entry->expires_ms <= now_ms)
			entry->mtu = 0;
		else if (!mtus->next_expiry_ms || entry->expires_ms < mtus->next_expiry_ms)
			mtus->next_expiry_ms = entry->expires_ms;
	}
	work_schedule(mtus->work, WORK_PATH_MTUS);
}

static void on_readable(evutil_socket_t fd, short what, void *mtus)
{
	uint8_t message[IPV6_MIN_MTU];

	for (int turn = 0; turn < MESSAGES_PER_TURN; turn++) {
		const ssize_t len = recv(fd, message, sizeof(message), 0);

		if (len < 0)
			return;
		path_mtus_hear(mtus, message, len, monotonic_ms());
	}
}

static bool start_listening(struct path_mtus *mtus, struct err *err)
{
	const int fd = socket(AF_INET6, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_ICMPV6);
	struct icmp6_filter filter;

	if (fd < 0)
		return fail_errno(err, "cannot listen for ICMPv6 errors");
	ICMP6_FILTER_SETBLOCKALL(&filter);
	ICMP6_FILTER_SETPASS(ICMP6_PACKET_TOO_BIG, &filter);
	setsockopt(fd, IPPROTO_ICMPV6, ICMP6_FILTER, &filter, sizeof(filter));
	mtus->readable = event_new(mtus->base, fd, EV_READ | EV_PERSIST, on_readable, mtus);
	if (!mtus->readable) {
		close(fd);
		return no_memory(err);
	}
	event_add(mtus->readable, NULL);
	return true;
}

bool path_mtu_use(struct path_mtus *mtus, struct path_mtu **ref, const struct srpcc_list *list,
		  struct err *err)
{
	struct rd rd = rd_over(list->header, list->len);
	struct path_mtu *entry;
	struct ip6_hdr ip6;
	uint64_t header;

	if (!mtus->readable && !start_listening(mtus, err))
		return false;
	rd_bytes(&rd, &ip6, sizeof(ip6));
	header = digest_of(&ip6, &rd, rd.left);
	entry = find(mtus, header);
	if (!entry) {
		entry = calloc(1, sizeof(*entry));
		if (!entry)
			return no_memory(err);
		entry->header = header;
		HASH_ADD(hh, mtus->by_header, header, sizeof(header), entry);
	}
	entry->users++;
	path_mtu_release(mtus, ref);
	*ref = entry;
	return true;
}

void path_mtu_release(struct path_mtus *mtus, struct path_mtu **ref)
{
	struct path_mtu *entry = *ref;

	*ref = NULL;
	if (!entry || --entry->users)
		return;
	HASH_DEL(mtus->by_header, entry);
	free(entry);
}

void path_mtus_fini(struct path_mtus *mtus)
{
	if (!mtus->readable)
		return;
	event_del(mtus->readable);
	close(event_get_fd(mtus->readable));
	event_free(mtus->readable);
}

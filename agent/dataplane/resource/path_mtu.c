// SPDX-License-Identifier: GPL-2.0
#include "dataplane/resource/path_mtu.h"

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>
#include <netinet/udp.h>
#include <stdlib.h>
#include <unistd.h>
#include <utlist.h>

#include "lib/cursor.h"
#include "lib/digest.h"
#include "lib/log.h"
#include "uapi/srh.h"
#include "uapi/tunnel.h"

#define MESSAGES_PER_TURN 256
#define IPV4_MIN_MTU 576
#define ICMP_FILTER 1 /* of <linux/icmp.h>, which clashes with the C library's headers */

struct path_mtu_watch {
	struct path_mtu *entry;
	struct path_mtu_watch *prev, *next;
	struct in6_addr source;
	uint32_t count;
	struct prefix segments[];
};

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

static uint64_t digest_of_tunnel(const void *src, const void *dst, size_t size)
{
	const uint16_t port = SRPCC_MPLS_PORT;

	return digest_add(digest_add(digest_add(DIGEST_INIT, &port, sizeof(port)), src, size), dst,
			  size);
}

static bool is_tunnel_port(struct rd *rd)
{
	struct udphdr udp;

	rd_bytes(rd, &udp, sizeof(udp));
	return udp.dest == htons(SRPCC_MPLS_PORT);
}

/* An error about a packet of @len octets never raises the MTU (RFC 8201 section 4). */
static void learn(struct path_mtus *mtus, struct path_mtu *entry, uint32_t mtu, size_t len,
		  uint64_t now_ms)
{
	if (!entry || mtu >= len || (entry->mtu && mtu >= entry->mtu))
		return;
	entry->mtu = mtu;
	entry->expires_ms = now_ms + PATH_MTU_LIFETIME_MS;
	if (!mtus->next_expiry_ms)
		mtus->next_expiry_ms = entry->expires_ms;
	work_schedule(mtus->work, WORK_PATH_MTUS);
}

/* A service SID is the last segment, so the one before it stands for it. */
static bool is_watched(const struct path_mtu_watch *watch, const struct ip6_hdr *ip6,
		       struct rd rest)
{
	const struct addr active = addr_make(AF_INET6, &ip6->ip6_dst);
	struct addr before = { AF_INET6 };
	struct srh srh;

	if (!IN6_ARE_ADDR_EQUAL(&watch->source, &ip6->ip6_src))
		return false;
	rd_bytes(&rest, &srh, sizeof(srh));
	rd_skip(&rest, sizeof(before.v6));
	if (ip6->ip6_nxt == IPPROTO_ROUTING && !srh.segments_left && srh.last_entry)
		rd_bytes(&rest, &before.v6, sizeof(before.v6));
	for (uint32_t i = 0; i < watch->count; i++)
		if (prefix_covers(&watch->segments[i], &active) ||
		    prefix_covers(&watch->segments[i], &before))
			return true;
	return false;
}

void path_mtus_hear(struct path_mtus *mtus, const uint8_t *message, size_t len, uint64_t now_ms)
{
	struct rd rd = rd_over(message, len), rest;
	const struct path_mtu_watch *watch;
	struct path_mtu *entry;
	struct icmp6_hdr icmp;
	struct ip6_hdr ip6;
	uint32_t mtu;

	rd_bytes(&rd, &icmp, sizeof(icmp));
	rd_bytes(&rd, &ip6, sizeof(ip6));
	rest = rd;
	mtu = ntohl(icmp.icmp6_mtu);
	len = sizeof(ip6) + ntohs(ip6.ip6_plen);
	if (ip6.ip6_nxt == IPPROTO_UDP && is_tunnel_port(&rd))
		entry = find(mtus,
			     digest_of_tunnel(&ip6.ip6_src, &ip6.ip6_dst, sizeof(ip6.ip6_src)));
	else if (ip6.ip6_nxt == IPPROTO_ROUTING || ip6.ip6_nxt == IPPROTO_IPIP ||
		 ip6.ip6_nxt == IPPROTO_IPV6)
		entry = find(mtus, digest_of(&ip6, &rd, ip6.ip6_nxt == IPPROTO_ROUTING));
	else
		return;
	if (rd.overrun || icmp.icmp6_type != ICMP6_PACKET_TOO_BIG || mtu < IPV6_MIN_MTU)
		return;
	learn(mtus, entry, mtu, len, now_ms);
	/* Without an SRH, one list's whole header may be the rest of another's. */
	if (ip6.ip6_nxt == IPPROTO_UDP || (entry && ip6.ip6_nxt == IPPROTO_ROUTING))
		return;
	DL_FOREACH(mtus->watches, watch)
		if (is_watched(watch, &ip6, rest))
			learn(mtus, watch->entry, mtu, len, now_ms);
}

static void read_ipv4(struct rd *rd, struct iphdr *ip)
{
	rd_bytes(rd, ip, sizeof(*ip));
	rd_sub(rd, MAX(ip->ihl * 4UL, sizeof(*ip)) - sizeof(*ip));
}

/* Takes an ICMP message with its IP header (RFC 1191 section 4). */
static void hear_ipv4(struct path_mtus *mtus, const uint8_t *packet, size_t len, uint64_t now_ms)
{
	struct rd rd = rd_over(packet, len);
	struct icmphdr icmp;
	struct iphdr ip;

	read_ipv4(&rd, &ip);
	rd_bytes(&rd, &icmp, sizeof(icmp));
	read_ipv4(&rd, &ip);
	if (ip.protocol == IPPROTO_UDP && is_tunnel_port(&rd) && !rd.overrun &&
	    icmp.type == ICMP_DEST_UNREACH && icmp.code == ICMP_FRAG_NEEDED &&
	    ntohs(icmp.un.frag.mtu) >= IPV4_MIN_MTU)
		learn(mtus, find(mtus, digest_of_tunnel(&ip.saddr, &ip.daddr, sizeof(ip.saddr))),
		      ntohs(icmp.un.frag.mtu), ntohs(ip.tot_len), now_ms);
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

static void on_readable(evutil_socket_t fd, short what, void *arg)
{
	uint8_t message[IPV6_MIN_MTU];
	struct path_mtus *mtus = arg;

	for (int turn = 0; turn < MESSAGES_PER_TURN; turn++) {
		const ssize_t len = recv(fd, message, sizeof(message), 0);

		if (len < 0)
			return;
		if (mtus->icmp4 && fd == event_get_fd(mtus->icmp4))
			hear_ipv4(mtus, message, len, monotonic_ms());
		else
			path_mtus_hear(mtus, message, len, monotonic_ms());
	}
}

static void filter_messages(int fd, int family)
{
	const uint32_t blocked = ~BIT(ICMP_DEST_UNREACH);
	struct icmp6_filter filter;

	ICMP6_FILTER_SETBLOCKALL(&filter);
	ICMP6_FILTER_SETPASS(ICMP6_PACKET_TOO_BIG, &filter);
	if (family == AF_INET)
		setsockopt(fd, SOL_RAW, ICMP_FILTER, &blocked, sizeof(blocked));
	else
		setsockopt(fd, IPPROTO_ICMPV6, ICMP6_FILTER, &filter, sizeof(filter));
}

static bool listen_to(struct path_mtus *mtus, int family, struct err *err)
{
	struct event **readable = family == AF_INET ? &mtus->icmp4 : &mtus->icmp6;
	int fd;

	if (*readable)
		return true;
	fd = socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
		    family == AF_INET ? IPPROTO_ICMP : IPPROTO_ICMPV6);
	if (fd < 0)
		return fail_errno(err, "cannot listen for ICMP errors");
	filter_messages(fd, family);
	*readable = event_new(mtus->base, fd, EV_READ | EV_PERSIST, on_readable, mtus);
	if (!*readable) {
		close(fd);
		return no_memory(err);
	}
	event_add(*readable, NULL);
	return true;
}

static bool use(struct path_mtus *mtus, struct path_mtu **ref, uint64_t header, struct err *err)
{
	struct path_mtu *entry = find(mtus, header);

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

bool path_mtu_use(struct path_mtus *mtus, struct path_mtu **ref, const struct srpcc_list *list,
		  struct err *err)
{
	struct rd rd = rd_over(list->header, list->len);
	struct ip6_hdr ip6;

	rd_bytes(&rd, &ip6, sizeof(ip6));
	return listen_to(mtus, AF_INET6, err) && use(mtus, ref, digest_of(&ip6, &rd, rd.left), err);
}

static void stop_watching(struct path_mtus *mtus, struct path_mtu *entry)
{
	if (entry->watch)
		DL_DELETE(mtus->watches, entry->watch);
	free(entry->watch);
}

bool path_mtu_watch(struct path_mtus *mtus, struct path_mtu *entry, const struct addr *source,
		    const struct prefix *segments, uint32_t count, struct err *err)
{
	struct path_mtu_watch *watch = malloc(sizeof(*watch) + count * sizeof(*segments));

	if (!watch)
		return no_memory(err);
	*watch = (struct path_mtu_watch){ entry, .source = source->v6, .count = count };
	memcpy(watch->segments, segments, count * sizeof(*segments));
	stop_watching(mtus, entry);
	entry->watch = watch;
	DL_APPEND(mtus->watches, watch);
	return true;
}

bool path_mtu_use_tunnel(struct path_mtus *mtus, struct path_mtu **ref, const struct addr *src,
			 const struct addr *dst, struct err *err)
{
	return listen_to(mtus, dst->family, err) &&
	       use(mtus, ref, digest_of_tunnel(src->bytes, dst->bytes, addr_size(dst)), err);
}

void path_mtu_release(struct path_mtus *mtus, struct path_mtu **ref)
{
	struct path_mtu *entry = *ref;

	*ref = NULL;
	if (!entry || --entry->users)
		return;
	stop_watching(mtus, entry);
	HASH_DEL(mtus->by_header, entry);
	free(entry);
}

static void stop_listening(struct event *readable)
{
	if (!readable)
		return;
	event_del(readable);
	close(event_get_fd(readable));
	event_free(readable);
}

void path_mtus_fini(struct path_mtus *mtus)
{
	stop_listening(mtus->icmp6);
	stop_listening(mtus->icmp4);
}

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Receiving BFD (RFC 5880 section 6.8.6, RFC 5881, RFC 5883). Packets of our
 * sessions end here; all others go on, to whichever daemon has the port.
 */
#ifndef BPF_TC_BFD_H
#define BPF_TC_BFD_H

#include <linux/udp.h>

#include "bpf/lib/parse.h"

#define NSEC_PER_USEC 1000ULL

/* The fields are in the order of the checksum: pseudo-header, then datagram. */
struct bfd_datagram {
	struct srpcc_addr src, dst; /* IPv4-mapped for IPv4 */
	__be16 protocol, len;
	struct udphdr udp;
	struct bfd_packet bfd;
	__u8 ttl;
};

static __always_inline bool read_bfd(const struct packet *p, struct bfd_datagram *d)
{
	struct endpoints ends = {};

	if (!read_udp(p, ETH_HLEN, packet_proto(p), &ends) ||
	    !packet_load(p, ends.udp_off, &d->udp, sizeof(d->udp) + sizeof(d->bfd)))
		return false;
	d->src = ends.src;
	d->dst = ends.dst;
	d->ttl = ends.ttl;
	d->protocol = bpf_htons(IPPROTO_UDP);
	d->len = d->udp.len;
	return (d->udp.dest == bpf_htons(BFD_PORT) ||
		d->udp.dest == bpf_htons(BFD_MULTIHOP_PORT)) &&
	       bpf_ntohs(d->len) >= sizeof(d->udp) &&
	       ends.udp_off + bpf_ntohs(d->len) <= packet_len(p);
}

/*
 * The stack never sees these packets, so the sum is ours to check. From a
 * virtual device it may be only the pseudo-header's, left for an offload.
 * A padded packet goes unchecked.
 */
static __always_inline bool sum_is_right(const struct packet *p, struct bfd_datagram *d)
{
	const __u32 len = sizeof(d->udp) + sizeof(d->bfd);
	const __u32 pseudo =
		bpf_csum_diff(NULL, 0, d->src.word, __builtin_offsetof(typeof(*d), udp), 0);

	if (d->len != bpf_htons(len) || (!d->udp.check && packet_is(p, ETH_P_IP)))
		return true;
	return d->udp.check == (__sum16)~fold_sum(pseudo) ||
	       !fold_sum(bpf_csum_diff(NULL, 0, (__be32 *)&d->udp, len, pseudo));
}

static __always_inline struct srpcc_peer *find_peer(const struct bfd_datagram *d,
						    const struct srpcc_peer_key *key, __u32 *slot)
{
	const __be32 named = d->bfd.your_discriminator;
	const __u32 *indexed = named ? NULL : bpf_map_lookup_elem(&peer_slots, key);
	struct srpcc_peer *peer;

	*slot = indexed ? *indexed : bpf_ntohl(named) % SRPCC_MAX_PEERS;
	peer = bpf_map_lookup_elem(&peers, slot);
	if (!peer || !peer->discriminator || (named && named != peer->discriminator))
		return NULL;
	/* The peer's multihop sessions with other routers may pass through this one. */
	return key->ifindex || same_words(&d->dst, &peer->local, 4) ? peer : NULL;
}

/*
 * Returns how long the peer may be silent after @bfd, whose packets come at @interval. A peer
 * that says AdminDown need send no more (RFC 5880 section 6.8.16), so it gets the grace period.
 */
static __always_inline __u64 allowed_silence(const struct bfd_packet *bfd, __u64 interval,
					     __u64 grace)
{
	const __u64 detection_time = bfd->multiplier * interval;

	if (bfd_state_of(bfd) == BFD_UP)
		return detection_time;
	if (grace < 2 * interval)
		grace = 2 * interval;
	if (bfd_state_of(bfd) == BFD_ADMIN_DOWN || grace < detection_time)
		return grace;
	return detection_time;
}

/* A peer that is heard is alive, whatever it says of its session with us. */
static __always_inline void note_life(struct srpcc_peer *peer, __u32 slot,
				      const struct bfd_packet *bfd, __u64 now)
{
	volatile struct srpcc_liveness *live = bpf_map_lookup_elem(&liveness, &slot);
	const __u64 deadline = *(volatile __u64 *)&peer->deadline;
	const __u32 min_tx = bpf_ntohl(bfd->min_tx), min_rx = peer->min_rx_us;
	const __u64 interval = NSEC_PER_USEC * (min_tx > min_rx ? min_tx : min_rx);
	__u64 silence;

	if (!live)
		return;
	silence = allowed_silence(bfd, interval, live->grace);
	live->heard = now;
	live->state = bfd_state_of(bfd);
	live->diag = bfd->version_diag & BFD_DIAG_MASK;
	/* The source's last packet from a dying primary may be an interval older than ours. */
	live->lead = silence > 2 * interval ? interval : 0;
	if (__sync_val_compare_and_swap(&peer->deadline, deadline, now + silence) != deadline)
		return;
	if (deadline > SRPCC_FAILED && deadline < now)
		__sync_fetch_and_add(&peer->failures, 1);
}

static __always_inline enum verdict receive_bfd(struct packet *p, __u32 ifindex)
{
	struct srpcc_bfd_news record = {};
	struct srpcc_peer_key key;
	struct srpcc_peer *peer;
	struct bfd_datagram d = {};

	if (!read_bfd(p, &d))
		return VERDICT_PASS;
	key = (struct srpcc_peer_key){ d.src, d.udp.dest == bpf_htons(BFD_PORT) ? ifindex : 0 };
	peer = find_peer(&d, &key, &record.slot);
	if (!peer)
		return VERDICT_PASS;
	/* A packet on a port of a bridge or bond is seen again on the session's own device. */
	if (key.ifindex && peer->key.ifindex && key.ifindex != peer->key.ifindex)
		return VERDICT_PASS;
	/* RFC 5881 section 6: over one hop, the source address may change. */
	if (d.ttl < peer->min_ttl || key.ifindex != peer->key.ifindex ||
	    (!key.ifindex && !same_words(&d.src, &peer->key.addr, 4)) ||
	    !bfd_is_valid(&d.bfd, bpf_ntohs(d.len) - sizeof(d.udp)) || !sum_is_right(p, &d)) {
		__sync_fetch_and_add(&peer->discarded, 1);
		return drop(SRPCC_EV_BAD_BFD);
	}

	__sync_fetch_and_add(&peer->received, 1);
	record.time = bpf_ktime_get_ns();
	note_life(peer, record.slot, &d.bfd, record.time);
	if (!same_words(&d.bfd, &peer->usual, sizeof(d.bfd) / 4)) {
		record.discriminator = peer->discriminator;
		record.packet = d.bfd;
		bpf_ringbuf_output(&bfd_news, &record, sizeof(record), 0);
	}
	return VERDICT_TAKEN;
}

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* The frames that the module sends periodically, in a table for each network namespace. */
#ifndef SRPCC_FRAME_H
#define SRPCC_FRAME_H

#include <linux/hrtimer.h>
#include <linux/in6.h>
#include <linux/mutex.h>
#include <linux/netlink.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/net_namespace.h>

#include "uapi/genl.h"

struct srpcc_frame_spec {
	u32 ifindex;
	u32 min_interval_us;
	u32 max_interval_us;
	u16 nexthop_len;
	u16 len;
	__be16 protocol;
	struct in6_addr nexthop; /* IPv4 in the first word */
	u8 packet[SRPCC_MAX_PACKET];
};

/* A periodic frame. While its timer is running, only the timer callback writes to it. */
struct srpcc_frame {
	struct srpcc_frame_spec spec;
	struct net *net;
	struct hrtimer timer;
	ktime_t last_sent;
	atomic64_t sent;
	atomic64_t failed;
};

/* The frames of one network namespace. */
struct srpcc_table {
	struct net *net;
	struct mutex lock; /* guards what follows */
	struct xarray frames;
	u32 count;
	u32 rate;
	bool leased;
	unsigned long lease_end; /* in jiffies */
	struct delayed_work expiry;
};

struct srpcc_table *srpcc_table_of(const struct net *net);
void srpcc_table_init(struct srpcc_table *table, struct net *net);
void srpcc_table_fini(struct srpcc_table *table);
/* Renews the lease for @ms, or ends it if @ms is 0. Returns the number of frames that are left. */
u32 srpcc_table_lease(struct srpcc_table *table, u32 ms);

int srpcc_frame_set(struct srpcc_table *table, u32 id, const struct srpcc_frame_spec *spec,
		    struct netlink_ext_ack *extack);
int srpcc_frame_del(struct srpcc_table *table, u32 id);

#endif

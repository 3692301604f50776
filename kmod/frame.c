// SPDX-License-Identifier: GPL-2.0
/*
 * The frames of a namespace, and their timers:
 *
 * - each frame's hrtimer sends it, in softirq context, and draws the next interval;
 * - the table's delayed work removes all frames when the lease has run out.
 *
 * A frame names its device by index and looks it up for each packet. It holds
 * no reference, so it cannot delay the removal of a device or a namespace.
 */
#include "frame.h"

#include <linux/netdevice.h>
#include <linux/pkt_sched.h>
#include <linux/random.h>
#include <linux/version.h>
#include <net/neighbour.h>

static int transmit(const struct srpcc_frame_spec *spec, struct net_device *dev)
{
	const int table = spec->nexthop_len == sizeof(__be32) ? NEIGH_ARP_TABLE : NEIGH_ND_TABLE;
	const unsigned int headroom = LL_RESERVED_SPACE(dev);
	struct sk_buff *skb;
	int err;

	skb = alloc_skb(headroom + spec->len + dev->needed_tailroom, GFP_ATOMIC | __GFP_NOWARN);
	if (!skb)
		return -ENOMEM;
	skb_reserve(skb, headroom);
	skb_reset_network_header(skb);
	skb_put_data(skb, spec->packet, spec->len);
	skb->dev = dev;
	skb->protocol = spec->protocol;
	skb->priority = TC_PRIO_CONTROL;
	err = neigh_xmit(table, dev, &spec->nexthop, skb);
	return net_xmit_eval(err);
}

static ktime_t draw_interval(const struct srpcc_frame_spec *spec)
{
	const u32 spread = spec->max_interval_us - spec->min_interval_us;
	const u64 us = spec->min_interval_us + reciprocal_scale(get_random_u32(), spread + 1);

	return ns_to_ktime(us * NSEC_PER_USEC);
}

static enum hrtimer_restart on_timer(struct hrtimer *timer)
{
	struct srpcc_frame *frame = container_of(timer, struct srpcc_frame, timer);
	struct net_device *dev;
	int err = -ENODEV;

	rcu_read_lock();
	dev = dev_get_by_index_rcu(frame->net, frame->spec.ifindex);
	if (dev && netif_running(dev))
		err = transmit(&frame->spec, dev);
	rcu_read_unlock();
	atomic64_inc(err ? &frame->failed : &frame->sent);

	/*
	 * Count from now, not from the due time: a late packet must not shorten the next
	 * interval.
	 */
	frame->last_sent = ktime_get();
	hrtimer_set_expires(timer, ktime_add(frame->last_sent, draw_interval(&frame->spec)));
	return HRTIMER_RESTART;
}

static u32 rate_of(const struct srpcc_frame_spec *spec)
{
	return DIV_ROUND_UP_ULL(USEC_PER_SEC, spec->min_interval_us);
}

static struct srpcc_frame *frame_new(struct srpcc_table *table, u32 id)
{
	struct srpcc_frame *frame = kzalloc(sizeof(*frame), GFP_KERNEL_ACCOUNT);

	if (!frame)
		return NULL;
	if (xa_insert(&table->frames, id, frame, GFP_KERNEL_ACCOUNT)) {
		kfree(frame);
		return NULL;
	}
	frame->net = table->net;
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0)
	hrtimer_setup(&frame->timer, on_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
#else
	hrtimer_init(&frame->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	frame->timer.function = on_timer;
#endif
	table->count++;
	return frame;
}

static void frame_free(struct srpcc_table *table, u32 id, struct srpcc_frame *frame)
{
	hrtimer_cancel(&frame->timer);
	xa_erase(&table->frames, id);
	table->count--;
	table->rate -= rate_of(&frame->spec);
	kfree(frame);
}

static int set_locked(struct srpcc_table *table, u32 id, const struct srpcc_frame_spec *spec,
		      struct netlink_ext_ack *extack)
{
	struct srpcc_frame *frame = xa_load(&table->frames, id);
	const u32 rate = table->rate + rate_of(spec) - (frame ? rate_of(&frame->spec) : 0);
	ktime_t due = 0;

	if (!table->leased) {
		NL_SET_ERR_MSG_MOD(extack, "The namespace has no lease");
		return -ETIME;
	}
	if (rate > SRPCC_MAX_FRAME_RATE) {
		NL_SET_ERR_MSG_MOD(extack, "The namespace would send too many frames a second");
		return -ENOSPC;
	}
	if (frame) {
		hrtimer_cancel(&frame->timer);
		due = min(hrtimer_get_expires(&frame->timer),
			  ktime_add(frame->last_sent, draw_interval(spec)));
	} else {
		frame = frame_new(table, id);
		if (!frame)
			return -ENOMEM;
	}
	table->rate = rate;
	frame->spec = *spec;
	hrtimer_start(&frame->timer, due, HRTIMER_MODE_ABS_SOFT);
	return 0;
}

int srpcc_frame_set(struct srpcc_table *table, u32 id, const struct srpcc_frame_spec *spec,
		    struct netlink_ext_ack *extack)
{
	int err;

	mutex_lock(&table->lock);
	err = set_locked(table, id, spec, extack);
	mutex_unlock(&table->lock);
	return err;
}

int srpcc_frame_del(struct srpcc_table *table, u32 id)
{
	struct srpcc_frame *frame;

	mutex_lock(&table->lock);
	frame = xa_load(&table->frames, id);
	if (frame)
		frame_free(table, id, frame);
	mutex_unlock(&table->lock);
	return frame ? 0 : -ENOENT;
}

static void end_lease(struct srpcc_table *table)
{
	struct srpcc_frame *frame;
	unsigned long id;

	table->leased = false;
	xa_for_each(&table->frames, id, frame)
		frame_free(table, id, frame);
}

static void on_expiry(struct work_struct *work)
{
	struct srpcc_table *table = container_of(work, struct srpcc_table, expiry.work);

	mutex_lock(&table->lock);
	/* A renewal may have come while this waited for the lock. */
	if (time_after_eq(jiffies, table->lease_end))
		end_lease(table);
	mutex_unlock(&table->lock);
}

u32 srpcc_table_lease(struct srpcc_table *table, u32 ms)
{
	const unsigned long delay = msecs_to_jiffies(ms);
	u32 count;

	mutex_lock(&table->lock);
	table->lease_end = jiffies + delay;
	table->leased = true;
	if (ms)
		mod_delayed_work(system_wq, &table->expiry, delay);
	else
		end_lease(table);
	count = table->count;
	mutex_unlock(&table->lock);
	return count;
}

void srpcc_table_init(struct srpcc_table *table, struct net *net)
{
	table->net = net;
	mutex_init(&table->lock);
	xa_init(&table->frames);
	INIT_DELAYED_WORK(&table->expiry, on_expiry);
}

void srpcc_table_fini(struct srpcc_table *table)
{
	cancel_delayed_work_sync(&table->expiry);
	srpcc_table_lease(table, 0);
	xa_destroy(&table->frames);
	mutex_destroy(&table->lock);
}

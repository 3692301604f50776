// SPDX-License-Identifier: GPL-2.0
#include "bgp/saved.h"

#include "policy/pack.h"

#define KEY_SIZE 128

/* Each of these records is all key. */
static void note(struct store *store, enum record_kind kind, const struct wr *key, bool exists)
{
	if (exists)
		store_put(store, kind, rd_over(key->buf, key->len), rd_over("", 1));
	else
		store_delete(store, kind, rd_over(key->buf, key->len));
}

static struct policy_key pack_policy_key(struct packer *p, struct policy_key key)
{
	PACK(p, key.color);
	key.endpoint = pack_addr(p, key.endpoint);
	return key;
}

static struct ride_key pack_ride_key(struct packer *p, struct ride_key key)
{
	key.policy = pack_policy_key(p, key.policy);
	key.service = pack_sid(p, key.service);
	PACK(p, key.table);
	PACK(p, key.family);
	return key;
}

void bgp_save_ride(struct store *store, const struct ride *ride, bool exists)
{
	struct packer p = { .wr = wr_over(SCRATCH(KEY_SIZE), KEY_SIZE) };

	pack_ride_key(&p, ride->key);
	note(store, RECORD_RIDE, &p.wr, exists);
}

void bgp_save_demand(struct store *store, const struct demand *demand, bool exists)
{
	struct packer p = { .wr = wr_over(SCRATCH(KEY_SIZE), KEY_SIZE) };

	pack_policy_key(&p, demand->key);
	note(store, RECORD_DEMAND, &p.wr, exists);
}

void bgp_save_all(struct store *store, const struct model *m)
{
	const struct demand *demand;
	const struct ride *ride;

	for_each_hashed(demand, m->coloring.demands)
		if (demand->has_path)
			bgp_save_demand(store, demand, true);
	for_each_hashed(ride, m->coloring.rides)
		bgp_save_ride(store, ride, true);
}

/* Each is idle until a ride or a route wants it. */
void bgp_restore_demands(struct model *m, const struct store *store)
{
	const struct record *record;

	for_each_record(store, RECORD_DEMAND, record) {
		const struct policy_key key =
			pack_policy_key(&(struct packer){ record->key }, (struct policy_key){ 0 });

		demand_put(m, demand_get(m, &key));
	}
}

void bgp_restore_rides(struct model *m, const struct store *store)
{
	const struct record *record;

	for_each_record(store, RECORD_RIDE, record) {
		const struct ride_key key =
			pack_ride_key(&(struct packer){ record->key }, (struct ride_key){ 0 });

		advert_inherit(m, &key);
	}
}

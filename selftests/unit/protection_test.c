// SPDX-License-Identifier: GPL-2.0
/* draft-chen-pce-sr-ingress-protection-01, from its figures, and the choice of a side. */
#include "lib/fixture.h"

#include "policy/backup.h"
#include "policy/signal.h"

#define protection_open(flags)                                                              \
	open_message(30, 120, stateful(0x80d),                                              \
		     tlv(34, "00000003 0103fa00", tlv(26, "00000900"), tlv(27, "00000020"), \
			 tlv(65521, hex("%08x", flags))))
#define protection(flags, ...) tlv(65522, hex("%08x", flags), __VA_ARGS__)
#define backup_srp(id, pst, ...) \
	object(33, 0x10, hex("00000000%08x", id), tlv(28, hex("%08x", pst)), __VA_ARGS__)
#define initiate_backup(id, pst, text, tlvs, route) \
	message(12, backup_srp(id, pst, tlvs), lsp(0, 0x9, name(text)), END_POINTS6, route)

#define PRIMARY tlv(3, ip("fc00:9::1"))
#define SIDS ero(srv6("fc00:3::e"))
#define LABELS ero(label(16003))

static const struct protection *protection_of(const char *name)
{
	return path_named(name) ? path_named(name)->spec->protection : NULL;
}

static const char *imports(void)
{
	const struct steer *steer;
	const char *text = "";

	for_each_hashed(steer, agent.model.steers)
		text = hex("%s%s%%%u@%s,", text, prefix_str(&steer->key.prefix),
			   steer->key.realm.network,
			   steer->key.class ? iface_ref_str(&steer->key.class->key.match.iif) : "");
	return text;
}

static struct peer *session_with(const char *addr)
{
	struct peer *peer;

	for_each_hashed(peer, agent.model.peers)
		if (!strcmp(addr, addr_str(&peer->spec.key.addr)))
			break;
	return peer;
}

/* Says of the session with @addr what the BFD engine would. */
static void session_is(const char *addr, enum bfd_state state, bool failed)
{
	struct peer *peer = session_with(addr);
	struct peer_status status = peer->status;

	status.failures += failed && !status.failed;
	status.ups += state == BFD_UP && status.state != BFD_UP;
	status.state = state;
	status.failed = failed;
	status.heard = !failed;
	peer_set_status(&agent.model, peer, &status);
}

static void primary_is(bool failed)
{
	session_is(addr_str(&agent.model.peers->spec.key.addr), failed ? BFD_DOWN : BFD_UP, failed);
}

TEST_F(node, every_sub_tlv_is_read_and_reported)
{
	const char *tlvs =
		protection(0,
			   tlv(1, tlv(6, "18 0a0200"), tlv(7, "21 20010db880 0007"),
			       tlv(8, "00000005"), tlv(9, ip("10.4.0.1")), tlv(10, ip("fd00::1"))),
			   PRIMARY, tlv(5, ip("fc00:3::d")));

	ASSERT_TRUE(command("network add 7 table 70"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", protection_open(0)));
	peer_send(&self->pce, initiate_backup(1, 250, "b", tlvs, SIDS));
	EXPECT_TRUE(strstr(peer_receive(&self->pce), backup_srp(1, 250, tlvs)));
	EXPECT_STREQ("10.2.0.0/24%0@index=5,2001:db8:8000::/33%7@index=5,"
		     "10.2.0.0/24%0@10.4.0.1,2001:db8:8000::/33%7@10.4.0.1,"
		     "10.2.0.0/24%0@fd00::1,2001:db8:8000::/33%7@fd00::1,",
		     imports());
	EXPECT_STREQ("fc00:3::d", sid_str(&protection_of("b")->service));
	EXPECT_STREQ("fc00:9::1", addr_str(&agent.model.peers->spec.key.addr));

	peer_report(&self->pce, message(12, srp(1, 2, 250), lsp(1, 0x1, "")));
	EXPECT_FALSE(agent.model.steers || agent.model.peers || agent.model.classes);
}

TEST_F(node, the_route_gives_the_data_plane_under_any_setup_type)
{
	const char *by_label =
		protection(1, tlv(1, tlv(6, "0801")), tlv(2, ip("192.0.2.9")), tlv(4, "fff00064"));

	ASSERT_TRUE(peer_up(&self->pce, "a", "", protection_open(0)));
	EXPECT_EQ(
		250,
		peer_report(&self->pce, initiate_backup(1, 250, "a", by_label, LABELS))->pst.value);
	EXPECT_EQ(PLANE_MPLS, path_named("a")->spec->plane);
	EXPECT_EQ(100, protection_of("a")->service.value);
	EXPECT_EQ(1, peer_report(&self->pce, initiate_backup(2, 1, "b",
							     protection(1, tlv(1, tlv(6, "0802")),
									tlv(5, "000000c8")),
							     LABELS))
			     ->pst.value);
	EXPECT_EQ(200, protection_of("b")->service.value);
	EXPECT_EQ(3, peer_report(&self->pce, initiate_backup(3, 3, "c", protection(1, ""), SIDS))
			     ->pst.value);
	EXPECT_EQ(PCEP_OPER_ACTIVE,
		  peer_report(&self->pce, initiate_backup(4, 250, "d", "", SIDS))->lsp.oper);
	EXPECT_FALSE(agent.model.peers);
}

TEST_F(node, a_pce_that_did_not_advertise_it_is_ignored)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", FULL_OPEN));
	ASSERT_TRUE(peer_up(&self->other, "b", "", protection_open(0x0100)));
	peer_send(&self->pce, initiate_backup(1, 250, "a", protection(1, ""), SIDS));
	peer_send(&self->pce, initiate_backup(2, 3, "b", protection(1, tlv(3, "00")), SIDS));
	peer_send(&self->other, initiate_backup(1, 3, "c", protection(1, ""), SIDS));
	EXPECT_TRUE(peer_is_quiet(&self->pce) && peer_is_quiet(&self->other));
	EXPECT_FALSE(agent.model.paths);

	ASSERT_TRUE(command("policy add color 1 endpoint fc00:3::1 segs fc00:3::d always-active"));
	EXPECT_FALSE(peer_item(&self->pce, PCEP_REPORT)->protection);
}

TEST_F(node, the_a_flag_of_the_open_makes_every_entry_active)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", protection_open(0x0201)));
	EXPECT_EQ(
		PCEP_OPER_ACTIVE,
		peer_report(&self->pce, initiate_backup(1, 250, "b", protection(0, PRIMARY), SIDS))
			->lsp.oper);
}

TEST_F(node, so_does_a_node_that_does_not_detect)
{
	ASSERT_TRUE(command("node set backup-ingress active"));
	EXPECT_TRUE(strstr(peer_connect(&self->pce, "a", ""), tlv(65521, "00000000")));
	ASSERT_EQ(0, peer_handshake(&self->pce, protection_open(0)));
	EXPECT_EQ(
		PCEP_OPER_ACTIVE,
		peer_report(&self->pce, initiate_backup(1, 250, "b", protection(0, PRIMARY), SIDS))
			->lsp.oper);
}

TEST_F(node, bad_requests_get_their_error_and_leave_nothing)
{
	const struct {
		const char *tlvs, *route;
		int type, value;
	} cases[] = {
		{ tlv(65522, "0000"), SIDS, 10, 11 },
		{ protection(1, tlv(1, tlv(6, "21 0a020000 00"))), SIDS, 10, 11 },
		{ protection(1, tlv(1, tlv(6, "18 0a02"))), SIDS, 10, 11 },
		{ protection(1, tlv(1, tlv(6, "18 0a0200 07"))), SIDS, 10, 11 },
		{ protection(1, tlv(1, tlv(9, "0a02"))), SIDS, 10, 11 },
		{ protection(1, tlv(1, "00060010")), SIDS, 10, 11 },
		{ protection(1, tlv(2, ip("fc00:9::1"))), SIDS, 10, 11 },
		{ protection(1, tlv(5, "0000000000000001")), SIDS, 10, 11 },
		{ protection(0, ""), SIDS, 24, 1 },
		{ protection(0, tlv(3, ip("ff02::1"))), SIDS, 24, 1 },
		{ protection(1, tlv(4, "00000064")), SIDS, 24, 1 },
		{ protection(1, tlv(5, ip("fc00:3::d"))), LABELS, 24, 1 },
		{ protection(1, tlv(5, "00100000")), LABELS, 24, 1 },
		{ protection(1, tlv(4, "00000003")), LABELS, 10, 2 },
		{ protection(0, tlv(1, tlv(6, "08 0b"), tlv(6, "08 0c 0009")), PRIMARY), SIDS, 24,
		  1 },
		{ protection(0, tlv(1, tlv(6, "08 0b"), tlv(6, "08 0a")), PRIMARY), SIDS, 24, 1 },
	};

	ASSERT_TRUE(command("steer add 10.0.0.0/8 color 1 endpoint ::1"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", protection_open(0)));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_TRUE(peer_ask(&self->pce,
				     initiate_backup(1, 250, "b", cases[i].tlvs, cases[i].route),
				     refusal(1, cases[i].type, cases[i].value)))
		{
			TH_LOG("case %zu", i);
		}
	}
	EXPECT_STREQ("10.0.0.0/8%0@,", imports());
	EXPECT_FALSE(agent.model.paths || agent.model.peers || agent.model.failovers);
}

TEST_F(node, an_update_keeps_or_replaces_the_traffic)
{
	ASSERT_TRUE(peer_up(&self->pce, "a", "", protection_open(0)));
	peer_report(&self->pce,
		    initiate_backup(1, 250, "b", protection(0, tlv(1, tlv(6, "07 0b")), PRIMARY),
				    SIDS));
	EXPECT_EQ(3, peer_report(&self->pce, update6(2, 1, ero(srv6("fc00:3::f"))))->pst.value);
	EXPECT_STREQ("10.0.0.0/7%0@,", imports());
	EXPECT_EQ(PATH_STANDBY, path_named("b")->state);
	peer_report(&self->pce,
		    message(11, backup_srp(3, 250, protection(1, tlv(1, tlv(8, "00000002")))),
			    lsp(1, 0x9, ""), SIDS));
	EXPECT_STREQ("0.0.0.0/0%0@index=2,::/0%0@index=2,", imports());
	EXPECT_EQ(PATH_ACTIVE, path_named("b")->state);
	EXPECT_FALSE(agent.model.peers);
}

TEST_F(node, paths_share_a_peer_and_each_switch_is_reported)
{
	ASSERT_TRUE(command("node set backup-revert never"));
	ASSERT_TRUE(peer_up(&self->pce, "a", "", protection_open(0)));
	for (int i = 1; i <= 3; i++) {
		const char *tlvs = protection(0, tlv(1, tlv(6, hex("08%02x", i))), PRIMARY);

		EXPECT_EQ(
			PCEP_OPER_UP,
			peer_report(&self->pce, initiate_backup(i, 250, hex("b%d", i), tlvs, SIDS))
				->lsp.oper);
	}
	EXPECT_EQ(1, HASH_COUNT(agent.model.peers));
	primary_is(true);
	for (int i = 1; i <= 3; i++)
		EXPECT_EQ(PCEP_OPER_ACTIVE, peer_item(&self->pce, PCEP_REPORT)->lsp.oper);
	primary_is(false);
	EXPECT_TRUE(peer_is_quiet(&self->pce));
	ASSERT_TRUE(command("failover revert primary fc00:9::1"));
	for (int i = 1; i <= 3; i++)
		EXPECT_EQ(PCEP_OPER_UP, peer_item(&self->pce, PCEP_REPORT)->lsp.oper);
	EXPECT_EQ(2, agent.model.failovers->switches);
}

TEST_F(node, a_new_session_does_not_forget_that_the_primary_is_dead)
{
	ASSERT_TRUE(command("node set backup-revert 0"));
	ASSERT_TRUE(
		command("policy add color 1 endpoint ::1 name b segs fc00:3::d primary fd00::1"));
	primary_is(true);
	ASSERT_TRUE(command("bfd add peer fd00::1 dev eth0"));
	EXPECT_EQ(PATH_ACTIVE, path_named("b")->state);
	primary_is(false);
	EXPECT_EQ(PATH_STANDBY, path_named("b")->state);
}

TEST_F(node, the_hold_time_starts_again_with_each_failure)
{
	struct model *m = &agent.model;
	struct failover *f;

	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a"));
	ASSERT_TRUE(command(
		"protect add 10.0.0.0/8 primary via 10.0.0.1 dev a backup via 10.0.1.1 dev b revert 5"));
	f = m->failovers;
	primary_is(false);
	/* Both failures are over before the model hears of them. */
	m->peers->status.failures++;
	EXPECT_EQ(6000, failover_decide(m, f, 1000));
	EXPECT_EQ(6000, failover_decide(m, f, 3000));
	m->peers->status.failures++;
	EXPECT_EQ(9000, failover_decide(m, f, 4000));
	EXPECT_EQ(SIDE_BACKUP, f->active);
	EXPECT_EQ(0, failover_decide(m, f, 9000));
	EXPECT_EQ(SIDE_PRIMARY, f->active);
	EXPECT_EQ(2, f->switches);

	/* With no revert time, the switch that eBPF made meanwhile is undone at once, and still counts. */
	f->key.revert = 0;
	m->peers->status.failures++;
	EXPECT_EQ(0, failover_decide(m, f, 10000));
	EXPECT_EQ(SIDE_PRIMARY, f->active);
	EXPECT_EQ(4, f->switches);
	f->key.revert = 5;
}

#define PROTECT "protect replace 10.0.0.0/8 primary via 10.0.0.1 dev a backup via 10.0.1.1 dev b"

static enum side active_side(void)
{
	return agent.model.failovers->active;
}

TEST_F(node, no_edit_gives_traffic_back_to_a_dead_primary)
{
	static const char *const edits[] = {
		"bfd set peer 10.0.0.1 shutdown on", "bfd del peer 10.0.0.1", PROTECT " revert 1",
		"bfd add peer 10.0.0.1 multihop",    PROTECT " revert 0",
	};

	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a") && command(PROTECT " revert 0"));
	primary_is(true);
	for (size_t i = 0; i < ARRAY_SIZE(edits); i++) {
		ASSERT_TRUE(command("%s", edits[i]));
		EXPECT_EQ(SIDE_BACKUP, active_side())
		{
			TH_LOG("after %s", edits[i]);
		}
	}
	primary_is(false);
	EXPECT_EQ(SIDE_PRIMARY, active_side());
}

TEST_F(node, a_peer_that_says_down_keeps_the_traffic_but_does_not_get_it_back)
{
	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a") && command(PROTECT " revert 0"));
	primary_is(false);
	session_is("10.0.0.1", BFD_DOWN, false);
	EXPECT_EQ(SIDE_PRIMARY, active_side());
	primary_is(true);
	session_is("10.0.0.1", BFD_INIT, false);
	EXPECT_EQ(SIDE_BACKUP, active_side());
	/* It is the better choice once the backup has failed. */
	ASSERT_TRUE(command("bfd add peer 10.0.1.1 dev b"));
	session_is("10.0.1.1", BFD_DOWN, true);
	EXPECT_EQ(SIDE_PRIMARY, active_side());
}

TEST_F(node, the_operator_can_go_back_once_the_session_is_gone)
{
	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a") && command(PROTECT));
	primary_is(true);
	EXPECT_FALSE(command("failover revert"));
	ASSERT_TRUE(command("bfd del peer 10.0.0.1"));
	EXPECT_EQ(SIDE_BACKUP, active_side());
	EXPECT_TRUE(command("failover revert"));
	EXPECT_EQ(SIDE_PRIMARY, active_side());
}

static void session_signals(const char *addr, enum bfd_diag signal)
{
	struct peer_status status = session_with(addr)->status;

	status.signal = signal;
	peer_set_status(&agent.model, session_with(addr), &status);
}

static enum bfd_diag signal_to(const char *addr)
{
	signals_update(&agent.model);
	return session_with(addr)->signal;
}

TEST_F(node, a_primary_signals_a_steered_policy_that_has_no_path)
{
	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a"));
	ASSERT_TRUE(command("bfd add peer 10.0.0.2 dev a color 2 endpoint ::1"));
	ASSERT_TRUE(command("bfd add peer 10.0.0.3 dev a signal off"));
	EXPECT_EQ(0, signal_to("10.0.0.1"));
	/* A policy that is named has no path until it exists. */
	EXPECT_EQ(6, signal_to("10.0.0.2"));
	ASSERT_TRUE(command("policy add color 2 endpoint ::1 segs fc00:3::d"));
	ASSERT_TRUE(command("steer add 10.2.0.0/24 color 1 endpoint ::1"));
	EXPECT_EQ(6, signal_to("10.0.0.1"));
	EXPECT_EQ(0, signal_to("10.0.0.2"));
	EXPECT_EQ(0, signal_to("10.0.0.3"));
	ASSERT_TRUE(command("bfd set peer 10.0.0.2 color any"));
	EXPECT_EQ(6, signal_to("10.0.0.2"));
	ASSERT_TRUE(command("policy add color 1 endpoint ::1 segs fc00:3::d"));
	EXPECT_EQ(0, signal_to("10.0.0.1"));
	EXPECT_FALSE(command("bfd set peer 10.0.0.2 color 1"));
	EXPECT_FALSE(command("bfd set peer 10.0.0.2 endpoint ::1"));
}

TEST_F(node, a_primary_tells_its_other_peers_that_a_source_has_left)
{
	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a") &&
		    command("bfd add peer 10.0.1.1 dev b"));
	EXPECT_EQ(0, signal_to("10.0.1.1"));
	session_is("10.0.0.1", BFD_UP, false);
	session_signals("10.0.0.1", BFD_DIAG_CONCATENATED);
	EXPECT_EQ(8, signal_to("10.0.1.1"));
	EXPECT_EQ(0, signal_to("10.0.0.1"));
	session_signals("10.0.0.1", BFD_DIAG_REVERSE_CONCATENATED);
	EXPECT_EQ(0, signal_to("10.0.1.1"));
	session_is("10.0.0.1", BFD_DOWN, false);
	EXPECT_EQ(8, signal_to("10.0.1.1"));
	ASSERT_TRUE(command("bfd set peer 10.0.0.1 signal off"));
	EXPECT_EQ(0, signal_to("10.0.1.1"));
}

TEST_F(node, a_deleted_session_lingers_only_while_it_may_be_of_use)
{
	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a") &&
		    command("bfd add peer 10.0.1.1 dev b"));
	session_is("10.0.0.1", BFD_UP, false);
	ASSERT_TRUE(command("bfd del peer 10.0.0.1"));
	EXPECT_FALSE(command("bfd del peer 10.0.0.1"));
	session_is("10.0.0.1", BFD_ADMIN_DOWN, false);
	EXPECT_EQ(0, signal_to("10.0.1.1"));
	session_signals("10.0.0.1", BFD_DIAG_CONCATENATED);
	EXPECT_EQ(8, signal_to("10.0.1.1"));
	session_signals("10.0.0.1", BFD_DIAG_NONE);
	session_is("10.0.0.1", BFD_ADMIN_DOWN, true);
	EXPECT_EQ(1, HASH_COUNT(agent.model.peers));

	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a"));
	session_is("10.0.0.1", BFD_UP, false);
	ASSERT_TRUE(command("bfd del peer 10.0.0.1") && command("bfd del peer 10.0.1.1"));
	EXPECT_EQ(NULL, agent.model.peers);
}

TEST_F(node, a_source_leaves_a_primary_that_signals_unless_the_backup_is_dead)
{
	ASSERT_TRUE(command("bfd add peer 10.0.0.1 dev a") &&
		    command("bfd add peer 10.0.1.1 dev b"));
	ASSERT_TRUE(command(PROTECT " revert 0"));
	session_is("10.0.0.1", BFD_UP, false);
	session_signals("10.0.0.1", BFD_DIAG_REVERSE_CONCATENATED);
	EXPECT_EQ(SIDE_PRIMARY, active_side());
	session_signals("10.0.0.1", BFD_DIAG_CONCATENATED);
	EXPECT_EQ(SIDE_BACKUP, active_side());
	EXPECT_EQ(6, signal_to("10.0.0.1"));
	EXPECT_EQ(6, signal_to("10.0.1.1"));
	session_is("10.0.1.1", BFD_DOWN, true);
	EXPECT_EQ(SIDE_PRIMARY, active_side());
	session_is("10.0.1.1", BFD_UP, false);
	EXPECT_EQ(SIDE_BACKUP, active_side());
	session_signals("10.0.0.1", BFD_DIAG_NONE);
	EXPECT_EQ(SIDE_PRIMARY, active_side());
	EXPECT_EQ(0, signal_to("10.0.1.1"));
}

TEST_F(node, a_backup_imports_for_just_as_long_as_it_is_asked_to)
{
	ASSERT_TRUE(command("node set backup-revert never"));
	ASSERT_TRUE(
		command("policy add color 1 endpoint ::1 name b segs fc00:3::d primary 10.0.0.1"));
	ASSERT_TRUE(command("bfd add peer 10.0.1.1 dev b"));
	session_is("10.0.0.1", BFD_UP, false);
	session_signals("10.0.0.1", BFD_DIAG_REVERSE_CONCATENATED);
	EXPECT_EQ(PATH_ACTIVE, path_named("b")->state);
	EXPECT_FALSE(command("failover revert"));
	session_signals("10.0.0.1", BFD_DIAG_NONE);
	EXPECT_EQ(PATH_STANDBY, path_named("b")->state);
	session_signals("10.0.1.1", BFD_DIAG_CONCATENATED);
	EXPECT_EQ(PATH_ACTIVE, path_named("b")->state);
	ASSERT_TRUE(command("bfd del peer 10.0.1.1"));
	EXPECT_EQ(PATH_STANDBY, path_named("b")->state);
}

TEST_HARNESS_MAIN

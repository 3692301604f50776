// SPDX-License-Identifier: GPL-2.0
#include "daemon/privilege.h"

#include <grp.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <unistd.h>

#define MAX_GROUPS 256

static const cap_value_t needed[] = {
	CAP_NET_ADMIN, /* for netlink and tc */
	CAP_NET_RAW, /* for probes and BFD */
	CAP_BPF, /* for loading programs */
	CAP_PERFMON, /* the verifier refuses our programs without it */
	CAP_SYS_NICE, /* for the priority of the BFD thread */
};

static bool is_needed(cap_value_t cap)
{
	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (needed[i] == cap)
			return true;
	return false;
}

/* Without CAP_DAC_OVERRIDE, the agent needs this group to open the sockets of FRR's daemons. */
static void join_frr_group(void)
{
	const struct group *group = getgrnam("frrvty");
	gid_t groups[MAX_GROUPS];
	const int count = getgroups(MAX_GROUPS - 1, groups);

	if (!group || count < 0)
		return;
	groups[count] = group->gr_gid;
	setgroups(count + 1, groups);
}

/* Returns false with errno set. */
static bool drop_unneeded(cap_t caps)
{
	if (cap_clear_flag(caps, CAP_INHERITABLE))
		return false;
	for (cap_value_t cap = 0; cap < cap_max_bits(); cap++) {
		if (is_needed(cap))
			continue;
		cap_drop_bound(cap);
		if (cap_set_flag(caps, CAP_EFFECTIVE, 1, &cap, CAP_CLEAR))
			return false;
		if (cap_set_flag(caps, CAP_PERMITTED, 1, &cap, CAP_CLEAR))
			return false;
	}
	if (cap_set_proc(caps))
		return false;
	return !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

bool privilege_drop(struct err *err)
{
	bool ok = true;
	cap_t caps;

	join_frr_group();
	caps = cap_get_proc();
	if (!caps || !drop_unneeded(caps))
		ok = fail_errno(err, "cannot drop privileges");
	cap_free(caps);
	return ok;
}

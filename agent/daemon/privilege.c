// SPDX-License-Identifier: GPL-2.0
#include "daemon/privilege.h"

#include <grp.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <unistd.h>

#define MAX_GROUPS 256

/* Netlink and tc; probes and BFD; loading programs, whose verification needs both; BFD's priority. */
static const cap_value_t needed[] = { CAP_NET_ADMIN, CAP_NET_RAW, CAP_BPF, CAP_PERFMON,
				      CAP_SYS_NICE };

static bool is_needed(cap_value_t cap)
{
	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (needed[i] == cap)
			return true;
	return false;
}

/* Without CAP_DAC_OVERRIDE, that is the way to the sockets of FRR's daemons. */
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

bool privilege_drop(struct err *err)
{
	cap_t caps = cap_get_proc();
	bool ok = caps && !cap_clear_flag(caps, CAP_INHERITABLE);

	join_frr_group();
	for (cap_value_t cap = 0; ok && cap < cap_max_bits(); cap++) {
		if (is_needed(cap))
			continue;
		cap_drop_bound(cap);
		ok = !cap_set_flag(caps, CAP_EFFECTIVE, 1, &cap, CAP_CLEAR) &&
		     !cap_set_flag(caps, CAP_PERMITTED, 1, &cap, CAP_CLEAR);
	}
	ok = (ok && !cap_set_proc(caps) && !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)) ||
	     fail_errno(err, "cannot drop privileges");
	cap_free(caps);
	return ok;
}

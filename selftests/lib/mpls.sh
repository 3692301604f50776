# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the SR-MPLS tests share.

export MPLS_POLICY=(color 10 endpoint 192.0.2.3) MPLS_PSID=15900

start_mpls()
{
	local n dev

	for n in 1 2 3 4; do
		need at r$n sysctl -qw net.mpls.platform_labels=1000000
	done
	for n in 2 4; do
		for dev in lo r1 r3; do
			need at r$n sysctl -qw net.mpls.conf.$dev.input=1
		done
	done
	need start_agent r1 <<-END
		node set router-id 192.0.2.1 srlb 15000-15999
		interface add r2
		interface add r4
		steer add 2001:db8:2::/64 ${MPLS_POLICY[*]}
		steer add 10.2.0.0/24 ${MPLS_POLICY[*]}
	END
	need start_agent r3 <<-END
		interface add r2
		interface add r4
		psid add $MPLS_PSID
	END
}

mpls_path()
{
	ctl r1 policy replace "${MPLS_POLICY[@]}" "$@"
}

# stack_is NODE DEV LABELS [ADDR]: of a ping from h1, as in 16003/15900
stack_is()
{
	on_wire "$1" "$2" mpls MPLS pings h1 "${4:-$H2_4}" &&
		same "$3" "$(grep -oP '(?<=\(label )[0-9]+' <<<"$CAPTURED" | paste -sd/)"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the tests of ingress protection share. h1 is the source, r1 the primary
# ingress and r4 the backup. The timers are long enough for a loaded machine.

export TIMERS=(interval 100 multiplier $((PATIENCE / 3))) BACKUP_PSID=fc00:3::200
export SIDES6=(primary via 2001:db8:1::1 dev r1 backup via 2001:db8:4::1 dev r4)
export SIDES4=(primary via 10.1.0.1 dev r1 backup via 10.4.0.1 dev r4)

# bfd_is NODE PEER STATE
bfd_is()
{
	shows "$1" "bfd peer $2" ".state == \"$3\""
}

# settled NODE PEER: up, and past the slow timers that a session begins with
settled()
{
	shows "$1" "bfd peer $2" '.state == "up" and .remote.interval < 1000 and .tx_interval < 1000'
}

# backup_path WORD...: r4's one configured path
backup_path()
{
	ctl r4 policy replace color 10 endpoint fc00:3::1 "$@"
}

# dropped NODE REASON: how many
dropped()
{
	value "$1" node ".[0].drops.$2"
}

# held_back COUNT COMMAND...: r4 stands by for just so many packets
held_back()
{
	local before

	before=$(dropped r4 standby)
	"${@:2}" && wait_for shows r4 node ".drops.standby == $before + $1"
}

ten_of_each()
{
	flows h1 -n 10 "$H2_6" && flows h1 -n 10 "$H2_4"
}

# Without a source that detects, h1 sends straight to the backup.
send_to_backup()
{
	net h1 route replace 2001:db8:2::/64 via 2001:db8:4::1 &&
		net h1 route replace 10.2.0.0/24 via 10.4.0.1
}

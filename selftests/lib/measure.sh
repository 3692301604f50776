# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the tests of loss share.

# loses COUNT TOTAL ADDR: r2 drops so many of TOTAL packets from h1, and no probe
loses()
{
	drop_at r2 "$1" 176 && delivers $(($2 - $1)) flows h1 -n "$2" -i 50 "$3" && at r2 nft flush ruleset
}

reports_loss()
{
	loses 37 1000 "$H2_6" && wait_for shows r1 policy '.lost == 37 and .loss_percent == 3.7'
}

# swallow_sr NODE: it forwards no packet with an SRH, and its links stay up
swallow_sr()
{
	forward_rule "$1" "ip6 nexthdr 43 drop"
}

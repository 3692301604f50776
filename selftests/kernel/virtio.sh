#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A real driver: the guest's two virtio-net devices are the link from r1 to r3. Both have XDP.
if [[ ! -v LAB_DIR && -e /run/vm ]]; then
	# The devices appear in the first namespace, which the test is about to leave.
	modprobe virtio_net && exec 9</proc/self/ns/net
fi
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

take_devices()
{
	nsenter --net=/dev/fd/9 ip -batch - <<<$'link set eth0 netns r1 name nic\nlink set eth1 netns r3 name nic' &&
		{ device_lines nic fd00:13::1/64 && echo 'route add fc00:3::d via fd00:13::3'; } | net r1 &&
		{ device_lines nic fd00:13::3/64 && echo 'route add fc00:1::1 via fd00:13::1'; } | net r3 && pings r1 fd00:13::3
}

# xdp_count NODE NAME: a counter of the driver
xdp_count()
{
	at "$1" ethtool -S nic | awk -v "name=$2" '$1 ~ "^(rx|tx)_queue_[0-9]+_" name ":" { n += $2 } END { print n + 0 }'
}

# The hosts' links are veths, whose peers need a program before they take frames from XDP.
forwards_in_xdp()
{
	xdp_program h1 r1 pass && xdp_program h2 r3 pass && at h1 ethtool -K r1 tx off && at h2 ethtool -K r3 tx off &&
		printf 'interface add %s mode xdp\n' nic h1 | ctl r1 -b - && printf 'interface add %s mode xdp\n' nic h2 | ctl r3 -b - &&
		wait_for shows r1 'interface nic' '.xdp_sends and .warning == null' && both_families &&
		delivers 20 flows h1 -n 20 -i 2000 "$H2_6" && (($(xdp_count r1 xdp_tx) >= 20 && $(xdp_count r3 xdp_redirects) >= 20)) &&
		bulk_tcp h1 "$H2_4" 200K && wait_for counters_agree
}

set_mtu()
{
	net r1 link set nic mtu "$1" && net r3 link set nic mtu "$1"
}

# Linux 6.1's driver takes XDP only while a frame fits into a page, but lets the MTU be raised later.
follows_the_mtu()
{
	set_mtu 9000 && wait_for shows r3 'interface nic' '.xdp_receives == false and (.warning | test("MTU"))' &&
		pings r1 fd00:13::3 -M 'do' -s 8000 && both_families && set_mtu 1500 &&
		wait_for shows r3 'interface nic' '.xdp_receives' && both_families
}

if [[ ! -e /dev/fd/9 ]]; then
	skip "the devices are the guest's"
	exit
fi
need lab_up
need take_devices
need start_agent r1 <<-END
	node set source fc00:1::1
	policy add $POLICY segs fc00:3::d psid $PSID
	steer add 2001:db8:2::/64 $POLICY
	steer add 10.2.0.0/24 $POLICY
END
need start_agent r3 <<<"sid add fc00:3::d action End.DT46"$'\n'"psid add $PSID"
check "XDP encapsulates into the driver, and decapsulates from it" forwards_in_xdp
check "it gives way to tc while the MTU is too large for it" follows_the_mtu
finish

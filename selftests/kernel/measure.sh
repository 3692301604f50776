#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Allocation, measurement and 1+1 where the kernel forwards: seg6 and SR-MPLS.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/measure.sh
source "$ROOT/selftests/lib/measure.sh"

readonly MPLS_POLICY=(color 10 endpoint fc00:3::1)

seg6_is_measured()
{
	path segs fc00:2::e,fc00:3::d psid "$PSID" && wait_for shows r1 policy '.lost == 0' && reports_loss &&
		shows r1 policy '.packets == 1000' && shows r3 psid '.packets == 963'
}

seg6local_gets_one_copy()
{
	ctl r3 psid add fc00:3::200 protects "$PSID" skew 1000 &&
		path preference 50 segs fc00:4::e,fc00:3::d psid fc00:3::200 secondary &&
		delivers 50 flows h1 -n 50 "$H2_6" && shows r3 node '.drops.duplicate == 50' &&
		ctl r1 policy del "${MPLS_POLICY[@]}"
}

# The counters of nftables do not see labelled packets, so a qdisc swallows them here.
labels_are_measured()
{
	pce r2 path add gold client fc00:1::1 "${MPLS_POLICY[@]}" labels 16002/20003 psid auto &&
		shows r1 policy '.psid == 15999' && wait_for shows r1 policy '.lost == 0 and .delay_min_us > 0' &&
		delivers 30 flows h1 -n 30 "$H2_6" && at r2 tc qdisc add dev r3 root blackhole &&
		flows h1 -n 10 "$H2_6" && at r2 tc qdisc del dev r3 root &&
		wait_for shows r1 policy '.lost == 10 and .loss_percent == 25' && shows r3 "psid 15999" '.packets == 30'
}

idle_labels_are_probed()
{
	ctl r3 psid add 15000 && ctl r1 policy add color 10 endpoint 192.0.2.3 labels 16002/20003 &&
		ctl r1 policy add color 10 endpoint 192.0.2.3 preference 5 labels 16002/20003 psid 15000 &&
		wait_for shows r1 "policy endpoint 192.0.2.3" '.paths[1].lists[0].replies > 2' &&
		ctl r1 policy del color 10 endpoint 192.0.2.3
}

replies_return_labelled()
{
	pce r2 path del gold client fc00:1::1 &&
		pce r2 bidir add both "${MPLS_POLICY[@]}" client fc00:1::1 egress fc00:3::1 \
			labels 16002/20003 labels 16002/20001 &&
		on_wire r2 r1 'mpls 14999' '\.862 >' true && wait_for shows r1 policy '.paths[0].lists[0].replies > 3' &&
		shows r1 psid '.packets == 0'
}

allocates_a_label()
{
	has "$(ctl r3 psid add auto plane mpls name own)" '\b15[0-9]{3}\b' &&
		has "$(net r3 -M route show)" "^$(value r3 psid 'map(select(.name == "own"))[0].psid') "
}

need lab_up
for n in 1 2 3; do
	need at r$n sysctl -qw net.mpls.platform_labels=100000
done
need at r2 sysctl -qw net.mpls.conf.r3.input=1
need net r1 -M route add 16002 via inet 10.0.12.2
need net r3 -M route add 16002 via inet 10.0.23.2
need net r2 -M route add 20003 via inet 10.0.23.3
need net r2 -M route add 20001 via inet 10.0.12.1
need net r3 route add 192.0.2.1 via 10.0.23.2
need net r2 route add 192.0.2.1 via 10.0.12.1
start_srv6 kernel
need start_pce r2 pce address fc00:2::1
need ctl r1 -b - <<-END
	node set srlb 14000-14999 router-id 192.0.2.1
	stamp set probe measure interval 100
	pce add lab address fc00:2::1 source fc00:1::1
END
need ctl r3 -b - <<-END
	node set srlb 15000-15999
	stamp set reflector on
	pce add lab address fc00:2::1 source fc00:3::1
END
check "seg6: exactly the packets that a transit node drops are reported" seg6_is_measured
check "seg6local: 1+1 forwards one copy" seg6local_gets_one_copy
check "SR-MPLS: the egress allocates a label, and loss is reported" labels_are_measured
check "SR-MPLS: an idle path to an IPv4 endpoint is probed" idle_labels_are_probed
check "SR-MPLS: replies return on the reverse path" replies_return_labelled
check "SR-MPLS: a command allocates from the SRLB" allocates_a_label
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Beside FRR 10: importing from its IGPs does them no harm, and its routes come back when a policy goes down.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
FRR_RELEASE=10
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"

# IS-IS as for SR-MPLS, but r3 has SRv6 alone. Its links then have an End.X SID and no label.
mixed_isis_config()
{
	isis_config "$1" | sed 's/^ ip router isis lab/&\n ipv6 router isis lab/' |
		if (($1 == 3)); then
			grep -v segment-routing
			printf ' segment-routing srv6\n  locator main\n'
		else
			cat
		fi
}

start_mixed_isis()
{
	local n

	for n in 1 2 3 4; do
		start_frr r$n zebra < <(
			zebra_config $n
			printf 'segment-routing\n srv6\n  locators\n   locator main\n    prefix fcbb:bb00:%d::/48\n' $n
		) && start_frr r$n isisd < <(mixed_isis_config $n) || return
	done
}

has_end_x()
{
	vty r1 isisd 'show isis mpls-te database detail' | grep Adjacency-SRV6-SID
}

# imported PROTOCOL COUNT: so many SIDs
imported()
{
	satisfies "map(select(.source == \"$1\" and (.index or .label))) | length >= $2" ctl r1 -j srdb show
}

imports_isis()
{
	PATIENCE=$((PATIENCE * 3)) wait_for has_end_x && ctl r1 import add isis socket /run/frr/r1/isisd.vty interval 1 &&
		PATIENCE=$((PATIENCE * 3)) wait_for imported isis 15 && shows r1 import '.state == "up"' &&
		shows r1 "srdb node 192.0.2.4" '.srgb == "400000-407999" and .index == 4' &&
		kill -0 "${LAB_PIDS[frr-r1-isisd]}" && ctl r1 import del isis
}

imports_ospf()
{
	ctl r1 import add ospf socket /run/frr/r1/ospfd.vty interval 1 &&
		PATIENCE=$((PATIENCE * 3)) wait_for imported ospf 2 &&
		wait_for shows r1 "srdb node 192.0.2.2" '.srgb == "210000-217999" and .index == 2' && ctl r1 import del ospf
}

has_more_lines()
{
	(($(wc -l <"$1") > $2))
}

has_lines()
{
	same "$2" "$(wc -l <"$1")"
}

# One daemon answers two commands, and dies of the third. The polls of another show that time has passed.
gives_up_on_a_daemon_that_dies()
{
	cat >dying.sh <<-'END'
		for _ in 1 2; do read -r -d '' _ && printf '\0\0\0\0'; done
		read -r -d '' command && echo "$command" >>"$1"
	END
	spawn dying r1 socat "UNIX-LISTEN:$LAB_DIR/dying.vty,fork" "EXEC:bash $LAB_DIR/dying.sh $LAB_DIR/asked"
	spawn counting r1 socat "UNIX-LISTEN:$LAB_DIR/counting.vty,fork" "SYSTEM:echo >>$LAB_DIR/polled"
	wait_for test -S dying.vty -a -S counting.vty && ctl r1 import add isis socket "$LAB_DIR/dying.vty" interval 1 &&
		wait_for shows r1 import '.reason | test("no longer asked")' && refused 'no longer asked' ctl r1 check &&
		ctl r1 import add ospf socket "$LAB_DIR/counting.vty" interval 1 && wait_for has_more_lines polled 2 &&
		has_lines asked 1 && ctl r1 import replace isis socket "$LAB_DIR/dying.vty" interval 1 &&
		wait_for has_lines asked 2
}

# frr_routes COUNT: the kernel has so many of its static routes at r1
frr_routes()
{
	same "$1" "$({ net r1 route show 10.2.0.0/24 && net r1 -6 route show 2001:db8:2::/64; } | grep -cE 'proto (static|196)')"
}

zebra_has_seen_ours()
{
	vty r1 zebra 'show ip route 10.2.0.0/24' | grep kernel
}

gives_the_prefixes_back()
{
	printf 'route add %s via %s\n' 10.2.0.0/24 10.0.23.3 2001:db8:2::/64 fd00:23::3 | net r2 &&
		start_frr r1 staticd <<<$'ip route 10.2.0.0/24 10.0.12.2\nipv6 route 2001:db8:2::/64 fd00:12::2' &&
		wait_for frr_routes 2 && path segs fc00:2::e,fc00:3::d && wait_for zebra_has_seen_ours && both_families &&
		shows r1 policy '.packets >= 6' && ctl r1 policy del color 10 endpoint fc00:3::1 &&
		wait_for frr_routes 2 && both_families
}

need lab_up
start_srv6 bpf
need prepare_frr
need start_mixed_isis
for n in 1 2; do
	# The two IGPs cannot share their label blocks.
	need start_frr r$n ospfd < <(ospf_config $n | sed "s/global-block .*/global-block ${n}10000 ${n}17999 local-block 25000 25999/")
done
check "its own routes carry a prefix whose policy is down" gives_the_prefixes_back
check "a daemon that dies while it answers is not asked again" gives_up_on_a_daemon_that_dies
need ctl r1 -b - <<<$'import del isis\nimport del ospf'
check "OSPF's database is imported" imports_ospf
check "so is IS-IS's, and isisd survives it" imports_isis
finish

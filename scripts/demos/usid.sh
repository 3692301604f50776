# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A PCE's path travels in one uSID container, with a Path Segment and a VPN's SID.

readonly BLOCK=fcbb:bb00
PSID=$BLOCK:3:f000::

start_routers()
{
	local n

	start_pce r1
	start_agent r1 <<-END
		node set source fc00:1::1
		$(printf "srdb add node fc00:%s::1 sid $BLOCK:%s:: behavior 48 structure 32/16/0/80\n" 2 2 3 3 4 4)
		pce add lab address 127.0.0.1
		steer add 2001:db8:2::/64 color 10 endpoint fc00:3::1
	END
	for n in 2 3 4; do
		start_agent r$n <<-END
			$(printf 'interface add r%s\n' $((n == 3 ? 2 : 1)) $((n == 3 ? 4 : 3)))
			sid add $BLOCK:$n::/48 action End flavors next-csid,psp,usd
		END
	done
	ctl r3 psid add "$PSID" name gold
	await r1 pce '.state == "up"'
}

# show_header NODE DEV: the outer header of the next packet that leaves by DEV
show_header()
{
	capture "$1" "$2" 1 'ip6 src fc00:1::1 and not icmp6'
	at h1 ping -q -c 3 -i 0.05 -W 2 2001:db8:2::2 >/dev/null
	end_capture
	echo "$1 sends $(grep -oE 'fc00:1::1 > [^ ]+( RT6 \([^)]*\))?' <<<"$CAPTURED" | sed 's/:::/::/')"
}

counters_agree()
{
	[[ $(ctl r1 -j -s policy show | jq '.[0].paths[0].lists[0].packets') == "$(ctl r3 -j -s psid show | jq '.[0].packets')" ]]
}

play()
{
	say "h1 - r1 (ingress) - r2 or r4 (transit) - r3 (egress) - h2. Router N has the uN $BLOCK:N::/48"
	lab_up
	lab_usid_routes
	start_routers

	say "The PCE names two routers. Their SIDs fit one container, so there is no SRH"
	show pce r1 path add gold color 10 endpoint fc00:3::1 segs @fc00:2::1,@fc00:3::1
	show ctl r1 policy show
	show_header r1 r2
	show_header r2 r3

	say "A VPN's SID goes into the same container, in place of the egress's uN"
	show ctl r3 sid add $BLOCK:3:e001::/64 action End.DT46
	show ctl r1 steer replace 2001:db8:2::/64 color 10 endpoint fc00:3::1 service $BLOCK:3:e001::
	show_header r1 r2

	say "The PCE moves the path to r4 and adds a Path Segment, which only the egress counts"
	show pce r1 path set gold segs @fc00:4::1,@fc00:3::1 psid "$PSID"
	show_header r1 r4
	wait_for counters_agree || die "the ingress and the egress disagree"
	show ctl r3 -s psid show
}

hints()
{
	cat <<-END
		$BIN/srpcc -n ${LAB_PREFIX}r1 -d -s policy show
		$BIN/srpcc -n ${LAB_PREFIX}r1 node set compress off
		$BIN/srpcc -n ${LAB_PREFIX}r3 -s sid show
		ip netns exec ${LAB_PREFIX}h1 ping -c 3 2001:db8:2::2
	END
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Draws combinations of features for a chain through Figure 1. Each must be refused with a reason,
# or deliver every packet once, through f1 or f2 and then f3, with both ends' counters equal.
# The caller sets PLANES, and may set SEED and DRAWS.

readonly PACKETS=48 FEC=2001:db8:2::/64,10.2.0.0/24
declare -A drawn
delivered=0

# draw FEATURE VALUE...
draw()
{
	local values=("${@:2}")

	drawn[$1]=${values[RANDOM % ${#values[@]}]}
	description+="${description:+, }$1 ${drawn[$1]}"
}

# is FEATURE VALUE
is()
{
	[[ ${drawn[$1]} == "$2" ]]
}

# by_plane SRV6-WORDS MPLS-WORDS
by_plane()
{
	if is plane srv6; then echo "$1"; else echo "$2"; fi
}

# Only explicit paths have weights. A static proxy serves one list, so a second list goes by f2.
draw_all()
{
	description=
	draw plane "${PLANES[@]}"
	draw form sfp compact sr compact-sr explicit explicit
	draw proxy dynamic dynamic static aware
	if is form explicit; then draw weights no yes; else drawn[weights]=no; fi
	draw bsid no no yes
	draw psid no yes yes
	if is proxy static && is weights yes; then
		drawn[1+1]=no
	elif is plane srv6; then
		draw 1+1 no yes
	else
		draw 1+1 no no no no yes
	fi
	if is proxy static; then drawn[second]=2; else draw second 1 2; fi
	draw backup no no always-active standing-by
}

# psid_of LIST: 0 and 1 are the lists of the first path, and 2 and 3 those of the secondary
psid_of()
{
	by_plane "fc00:3::$color:$1" "$((20000 + color * 4 + $1))"
}

psid_words()
{
	is psid no || echo "psid $(psid_of "$1")"
}

# list_words LIST FUNCTION
list_words()
{
	echo "$(by_plane "segs fc00:2::f$2,fc00:3::f3,fc00:3::d" "labels 16002/100$2/16003/1003") $(psid_words "$1")"
}

# function_line N ROUTER PROXY-WORDS
function_line()
{
	local links="dev f$1"

	(($1 != 1)) || links="out f1 in f1b"
	echo "function replace $1 $(by_plane "sid fc00:$2::f$1" "label 100$1") $links via 10.9.$1.2 $3"
}

forwarder_lines()
{
	local n list

	for n in 1 2; do
		if is proxy static; then
			list=$((n == 1 ? 0 : 2))
			is weights no || list=$((n - 1))
			echo "policy replace color $n endpoint $endpoint" \
				"$(by_plane "segs fc00:3::f3,fc00:3::d" "labels 16003/1003") $(psid_words $list)"
			function_line $n 2 "proxy static color $n endpoint $endpoint"
		else
			function_line $n 2 "proxy dynamic"
		fi
	done
}

egress_lines()
{
	if is proxy aware; then function_line 3 3 "proxy none"; else function_line 3 3 "proxy dynamic"; fi
	is psid yes || return 0
	echo "psid add $(psid_of 0)"
	echo "psid add $(psid_of 1)"
	is 1+1 yes || return 0
	echo "psid add $(psid_of 2) protects $(psid_of 0) skew 1000"
	echo "psid add $(psid_of 3) protects $(psid_of 1) skew 1000"
}

# path_line NAME LIST FUNCTION WORD...
path_line()
{
	local words="color $color endpoint $endpoint ${*:4}"

	is backup always-active && words+=" fec $FEC"
	is backup standing-by && words+=" fec $FEC primary fd00:14::9"
	if ! is form explicit; then
		echo "chain add $1 $words functions $3,3 form ${drawn[form]} $(psid_words "$2")"
	elif is weights no; then
		echo "policy add name $1 $words $(list_words "$2" "$3")"
	else
		echo "policy add name $1 $words $(list_words "$2" "$3") weight 3 $(list_words $(($2 + 1)) "${drawn[second]}") weight 1"
	fi
}

classifier_lines()
{
	local bsid=

	is bsid no || bsid="bsid $(by_plane fc00:1::b 15500)"
	is plane udp && echo "srdb replace node 192.0.2.2 srgb 16000-23999 index 2 tunnel udp"
	is plane mpls && echo "srdb replace node 192.0.2.2 srgb 16000-23999 index 2"
	path_line first 0 1 "$bsid"
	is 1+1 no || path_line second 2 "${drawn[second]}" preference 50 secondary
	is backup no || return 0
	echo "steer add ${FEC%,*} color $color endpoint $endpoint"
	echo "steer add ${FEC#*,} color $color endpoint $endpoint"
}

clear_classifier()
{
	ctl r1 config show | sed -n 's/^steer add \([^ ]*\).*/steer del \1/p; s/^chain add \([^ ]*\).*/chain del \1/p
		s/^policy add.* name \([^ ]*\).*/policy del name \1/p' | ctl r1 -b -
}

# What the two first functions, and then the last, have got and sent back.
visits()
{
	{ ctl r2 -j -s function show && ctl r3 -j -s function show; } |
		jq -sc 'map(map(.to.packets), map(.from.packets)) | map(add)'
}

# With a binding SID, the packets are r4's own, and come to r1 under that SID.
send_both_families()
{
	local sender=h1

	is bsid no || sender=r4
	flows $sender -f $((PACKETS / 4)) -n 2 "$H2_6" && flows $sender -f $((PACKETS / 4)) -n 2 "$H2_4"
}

ends_agree()
{
	local sent

	sent=$(value r1 policy '[.[0].paths[].lists[] | select(.packets > 0) | [.psid, .packets, .bytes]] | sort') &&
		satisfies "map([.psid, .packets, .bytes] | select(.[0] | IN(${sent}[][0]))) | sort == $sent" ctl r3 -j -s psid show
}

has_visits()
{
	same "$1" "$(visits)"
}

is_ready()
{
	shows r1 policy '.state == "up" and all(.paths[]; .lists | length > 0 and all(.state == "up"))' &&
		holds r2 function '.state == "up"' && holds r3 function '.state == "up"' &&
		{ ! is backup standing-by || shows r1 failover '.active == "backup"'; }
}

carries()
{
	local before copies=1

	! is 1+1 yes || ! is psid yes || ! is plane srv6 || copies=2
	is bsid no || ctl r4 policy replace color 1 endpoint fc00:3::1 "$(by_plane segs labels)" "$(by_plane fc00:1::b,fc00:3::d 15500)" || return
	wait_for is_ready && before=$(visits) && delivers $PACKETS send_both_families &&
		wait_for has_visits "$(jq -c "map(. + $PACKETS * $copies)" <<<"$before")" &&
		shows r1 policy "[.paths[].lists[].packets] | add == $PACKETS * $copies" &&
		{ is psid no || ends_agree; } && delivered=$((delivered + 1))
}

# The agents may refuse only 1+1, and only where it cannot work.
tries_combination()
{
	local endpoint refusal

	endpoint=$(by_plane fc00:3::1 192.0.2.3)
	clear_classifier && forwarder_lines | ctl r2 -b - || return
	refusal=$({ egress_lines | ctl r3 -b - && classifier_lines | ctl r1 -b -; } 2>&1) && {
		carries
		return
	}
	echo "$refusal" && is 1+1 yes && { ! is plane srv6 || is psid no; } && has "$refusal" 'Error: .*(SRv6|Path Segment)'
}

start_figure()
{
	start_firewalls && start_pce r1 && start_agent r1 <<-END && start_agent r2 <<-END &&
		node set source fc00:1::1 router-id 192.0.2.1 srgb 16000-23999 srlb 15000-15999 bfd-grace 2
		interface add r2
		interface add r4
		srdb add node fc00:2::1 sid fc00:2::e
		srdb add node fc00:3::1 sid fc00:3::e decap fc00:3::d
		srdb add node 10.0.12.2 router 192.0.2.2
		srdb add node 192.0.2.3 srgb 16000-23999 index 3
		$(function_table "srdb add function")
		pce add lab address 127.0.0.1
	END
		node set source fc00:2::1 mpls-udp on
		interface add r1
		sid add fc00:2::e action End
	END
		start_agent r3 <<-END && start_agent r4 <<-END && pce r1 -b - <<-END
			interface add r2
			sid add fc00:3::e action End
			sid add fc00:3::d action End.DT46
		END
			steer add ${FEC%,*} color 1 endpoint fc00:3::1
			steer add ${FEC#*,} color 1 endpoint fc00:3::1
		END
			forwarder add fc00:2::1 sid fc00:2::e
			forwarder add fc00:3::1 sid fc00:3::e
			forwarder add 192.0.2.2 label 16002
			forwarder add 192.0.2.3 label 16003
			$(function_table "function add")
		END
}

function_table()
{
	local n at

	for n in 1 2 3; do
		at=$((n < 3 ? 2 : 3))
		echo "$1 $n forwarder fc00:$at::1 sid fc00:$at::f$n"
		echo "$1 $n forwarder 192.0.2.$at label 100$n"
	done
}

run_draws()
{
	local color description

	echo "# SEED=${SEED:=1}"
	RANDOM=$SEED
	for ((color = 1; delivered + ${failures:?} < DRAWS && color <= 3 * DRAWS; color++)); do
		draw_all
		check "$description" tries_combination
	done
	check "$DRAWS combinations have carried traffic" same "$DRAWS" $delivered
}

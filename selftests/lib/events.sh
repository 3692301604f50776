# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Ingress protection under a seeded sequence of events. h1 is the source, r1 the primary and r4
# the backup. Each event changes an agent, a router, a link, a session or a path, and a plain
# model of the network keeps track. After each one, packets check the rules:
#
#   1. Where the network can carry traffic, h2 comes to get every packet once, and goes on to.
#   2. While all routers forward, no packet is lost when one agent stops, dies or starts.
#   3. With everything in order, the primary has the traffic and the backup stands by.
#
# SEED chooses the sequence, and EVENTS its length. The caller sets PRIMARY_PATH, BACKUP_PATH
# and STEERING to lines of configuration, and PRIMARY_PSID.

# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

: "${SEED:=1}"
readonly NODE_TIMERS='node set bfd-grace 2 bfd-lease 2 backup-revert 2'
# The packets of a window outlast each of those timers, and so any answer that has not settled.
readonly WINDOW_PACKETS=100 WINDOW_GAP_US=40000
readonly PROTECTED_LINKS=(h1-r1 r2-r1 r4-r1) BACKUP_LINKS=(h1-r4 r3-r4)
# Each end of a session with the primary, as its node and its peer.
readonly SOURCE_SESSIONS=('h1 2001:db8:1::1 dev r1' 'r1 2001:db8:1::2 dev h1')
readonly BACKUP_SESSIONS=('r4 fd00:14::1 dev r1' 'r1 fd00:14::4 dev r4')

# The model. A link A-B is unplugged at B. A session that is shut down is in "shut" by its words.
declare -A agent link shut
mode='' sessions=() rebooting=0 has_path=1 event=()

# draw NAME CHOICE...: sets NAME to one of them
draw()
{
	local choices=("${@:2}")

	printf -v "$1" %s "${choices[RANDOM % ${#choices[@]}]}"
}

save_routes()
{
	local node

	for node in r1 r4; do
		at $node sysctl -qw net.ipv6.conf.all.keep_addr_on_down=1 &&
			{ net $node route show proto boot && net $node -6 route show proto boot; } |
			sed 's/^/route replace /' >$node.routes || return
	done
}

# set_link A-B {up | silent | unplugged}: a silent link keeps its carrier
set_link()
{
	local near=${1%-*} far=${1#*-} state=up

	if [[ ${link[$1]} == silent ]]; then
		at "$near" tc qdisc del dev "$far" root && at "$far" tc qdisc del dev "$near" root || return
	fi
	link[$1]=$2
	[[ $2 != unplugged ]] || state=down
	net "$far" link set "$near" $state || return
	net "$far" -force -batch "$far.routes" 2>/dev/null
	[[ $2 == silent ]] || return 0
	at "$near" tc qdisc add dev "$far" root blackhole && at "$far" tc qdisc add dev "$near" root blackhole
}

# set_links STATE LINK...
set_links()
{
	local each

	for each in "${@:2}"; do
		set_link "$each" "$1" || return
	done
}

# set_agent NODE {running | stopped | killed | terminated}
set_agent()
{
	local before=${agent[$1]}

	agent[$1]=$2
	[[ $before != stopped ]] || kill -CONT "${LAB_PIDS[$1]}"
	[[ -v LAB_PIDS[$1] ]] || run_agent "$1" || return
	case $2 in
	stopped) kill -STOP "${LAB_PIDS[$1]}" ;;
	killed) stop "$1" KILL || true ;;
	terminated) stop "$1" ;;
	esac
}

restart_agent()
{
	set_agent "$1" "$2" && set_agent "$1" running
}

# shut_down_primary {silent | unplugged}: its agent goes first, as under systemd
shut_down_primary()
{
	rebooting=1
	set_agent r1 terminated && set_links "$1" "${PROTECTED_LINKS[@]}"
}

# It comes back with its file alone.
boot_primary()
{
	local session

	run_agent r1 && ctl r1 flush && stop r1 && rebooting=0 has_path=1 || return
	for session in "${!shut[@]}"; do
		[[ $session != r1* ]] || unset "shut[$session]"
	done
	set_links up "${PROTECTED_LINKS[@]}" && set_agent r1 running
}

# An agent that was away would not know that the backup's links are back.
set_backup()
{
	set_agent h1 running && set_agent r4 running && set_links "$1" "${BACKUP_LINKS[@]}"
}

# edit_session SESSION {slower | faster | shutdown | enable | anew}
edit_session()
{
	local node peer

	read -r node _ <<<"$1" && read -r -a peer <<<"peer ${1#* }" && set_agent "$node" running || return
	case $2 in
	slower) ctl "$node" bfd set "${peer[@]}" interval 120 ;;
	faster) ctl "$node" bfd set "${peer[@]}" "${TIMERS[@]}" ;;
	shutdown) shut[$1]=1 && ctl "$node" bfd set "${peer[@]}" shutdown on ;;
	enable) unset "shut[$1]" && ctl "$node" bfd set "${peer[@]}" shutdown off ;;
	anew) unset "shut[$1]" && ctl "$node" bfd del "${peer[@]}" && ctl "$node" bfd add "${peer[@]}" "${TIMERS[@]}" ;;
	esac
}

toggle_primary_path()
{
	has_path=$((!has_path))
	set_agent r1 running || return
	if ((has_path)); then ctl r1 -b - <<<"$PRIMARY_PATH"; else ctl r1 policy del name main; fi
}

backup_path_line()
{
	if [[ $mode == both ]]; then echo "$BACKUP_PATH primary fd00:14::1"; else echo "$BACKUP_PATH"; fi
}

renew_backup_path()
{
	set_agent r4 running && ctl r4 policy del name spare && backup_path_line | ctl r4 -b -
}

# protect_lines VERB SECONDS
protect_lines()
{
	echo "protect $1 2001:db8:2::/64 ${SIDES6[*]} revert $2"
	echo "protect $1 10.2.0.0/24 ${SIDES4[*]} bfd 2001:db8:1::1 revert $2"
}

set_revert()
{
	set_agent h1 running && protect_lines replace "$1" | ctl h1 -b -
}

mend_everything()
{
	local session

	((!rebooting)) || boot_primary || return
	set_agent r1 running && set_backup up && set_links up "${PROTECTED_LINKS[@]}" || return
	((has_path)) || toggle_primary_path || return
	for session in "${sessions[@]}"; do
		edit_session "$session" enable && edit_session "$session" faster || return
	done
}

# Sets "event" to the next command. A router that is switched off takes part in none but its boot.
draw_event()
{
	local node state which nodes=(h1 r4 r1) editable=("${sessions[@]}")

	if ((rebooting)); then
		nodes=(h1 r4)
		mapfile -t editable < <(printf '%s\n' "${sessions[@]}" | grep -v '^r1')
	fi
	draw node "${nodes[@]}"
	case $((RANDOM % 20))/$rebooting in
	[012]/*) draw state running stopped killed terminated && event=(set_agent "$node" "$state") ;;
	[34]/*) draw state killed terminated && event=(restart_agent "$node" "$state") ;;
	[567]/*)
		draw which "${editable[@]}" && draw state slower faster shutdown enable anew
		event=(edit_session "$which" "$state")
		;;
	8/*) event=(renew_backup_path) ;;
	9/*) draw state 0 1 && event=(set_revert "$state") ;;
	10/*) draw state up up silent unplugged && event=(set_backup "$state") ;;
	1[12]/*) event=(mend_everything) ;;
	*/1) event=(boot_primary) ;;
	13/*) draw state silent unplugged && event=(shut_down_primary "$state") ;;
	1[45]/*) draw state up silent unplugged && event=(set_links "$state" "${PROTECTED_LINKS[@]}") ;;
	1[67]/*) draw which h1-r1 r4-r1 && draw state up silent unplugged && event=(set_link "$which" "$state") ;;
	18/*) draw state up unplugged && event=(set_link r2-r1 "$state") ;;
	19/*) event=(toggle_primary_path) ;;
	esac
}

agents_run()
{
	local node

	for node; do
		[[ ${agent[$node]} == running ]] || return
	done
}

primary_forwards()
{
	[[ ${link[h1-r1]}/${link[r2-r1]}/$has_path == up/up/1 ]]
}

is_in_order()
{
	primary_forwards && [[ ${link[r4-r1]}/${link[h1-r4]}/${#shut[@]} == up/up/0 ]] && agents_run h1 r1 r4
}

# Two faults at once can leave a source with no way to tell which of its routers forwards.
must_deliver()
{
	if [[ ${link[h1-r4]} != up ]]; then
		primary_forwards && agents_run h1 r1 && ((${#shut[@]} == 0))
	elif [[ ${link[h1-r1]} != up ]] || primary_forwards; then
		true
	elif [[ ${link[r2-r1]}/$has_path == silent/1 ]]; then
		false # Only STAMP's liveness would tell the primary.
	else
		[[ $mode == both ]] || agents_run r4
	fi
}

# arrive COUNT GAP: h2 gets just so many packets in each family
arrive()
{
	local before sender

	before=$(udp_arrivals h2)
	flows h1 -n "$1" -i "$2" "$H2_6" &
	sender=$!
	flows h1 -n "$1" -i "$2" -p 21000 "$H2_4"
	wait $sender && has_arrivals h2 $((before + 2 * $1))
}

is_steady()
{
	arrive 1 0 && arrive $WINDOW_PACKETS $WINDOW_GAP_US
}

all_choose_the_primary()
{
	satisfies 'all(.active == "primary")' ctl h1 -j failover show &&
		satisfies 'all(.active == "primary")' ctl r4 -j failover show &&
		satisfies 'all(.state == "up")' ctl r1 -j bfd show
}

is_back_to_normal()
{
	local before

	before=$(ctl r3 -j -s psid show "$PRIMARY_PSID" | jq '.[0].packets') && arrive 5 0 &&
		shows r3 "psid $PRIMARY_PSID" ".packets == $before + 10" && all_choose_the_primary
}

# outlast_timers COMMAND...: after it, h2 gets a window of the traffic that "lossless" sends
outlast_timers()
{
	local load_gap_us=$((PATIENCE * 25))

	"$@" && wait_for has_more_arrivals $(($(udp_arrivals h2) + 2 * WINDOW_PACKETS * WINDOW_GAP_US / load_gap_us))
}

explain()
{
	local node

	declare -p agent link shut has_path
	for node in h1 r1 r4; do
		agents_run $node || continue
		ctl $node bfd show
		ctl $node failover show
	done
	false
}

# play COMMAND...: an event, and the rules that apply after it
play()
{
	if [[ $1 == *_agent ]] && is_in_order; then
		lossless outlast_timers "$@" || explain || return
	else
		"$@" || explain || return
		! must_deliver || wait_for is_steady || explain || return
	fi
	! is_in_order || wait_for is_back_to_normal || explain
}

# start_agents {source | both}: who detects. Only in the first does the source watch its backup too.
start_agents()
{
	local each node

	mode=$1 sessions=("${SOURCE_SESSIONS[@]}") rebooting=0 has_path=1 shut=()
	[[ $mode != both ]] || sessions+=("${BACKUP_SESSIONS[@]}")
	for each in "${PROTECTED_LINKS[@]}" "${BACKUP_LINKS[@]}"; do
		link[$each]=up
	done
	{ echo "$NODE_TIMERS" && protect_lines add 1; } >h1.conf
	printf '%s\n' "$NODE_TIMERS" "$PRIMARY_PATH" "$STEERING" >r1.conf
	{ echo "$NODE_TIMERS" && backup_path_line; } >r4.conf
	for each in "${sessions[@]}"; do
		echo "bfd add peer ${each#* } ${TIMERS[*]}" >>"${each%% *}.conf"
	done
	if [[ $mode == source ]]; then
		echo "bfd add peer 2001:db8:4::1 dev r4 ${TIMERS[*]}" >>h1.conf
		echo "bfd add peer 2001:db8:4::2 dev h1 ${TIMERS[*]}" >>r4.conf
	fi
	for node in r1 r4 h1; do
		[[ ! -v LAB_PIDS[$node] ]] || { ctl $node flush && stop $node; } || return
		agent[$node]=running
		run_agent $node || return
	done
	wait_for is_back_to_normal
}

# play_sequence MODE EVENTS
play_sequence()
{
	local n

	need start_agents "$1"
	RANDOM=$SEED
	for ((n = 1; n <= $2; n++)); do
		draw_event
		check "$1, seed $SEED, event $n: ${event[*]}" play "${event[@]}" || break
	done
	check "$1: everything is mended" play mend_everything
}

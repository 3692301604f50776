# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A network of namespaces, for the demo and the selftests.
#
#   h1 ---- r1 ---- r2 ---- r3 ---- h2
#             \____ r4 ____/
#
# Router N has the loopback addresses fc00:N::1 and 192.0.2.N, and the locator
# fc00:N::/32. The link from rA to rB is fd00:AB::/64 and 10.0.AB.0/24; its device
# in rA is named rB. Host N is 2001:db8:N::2 and 10.N.0.2, behind its router's ::1
# and .1. Only SR carries traffic from h1 to h2; replies are routed by way of r2.
#
# The caller sets LAB_DIR, for logs, and may set LAB_PREFIX, for the namespaces'
# names, and BIN, for the programs.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

: "${BIN:=$BUILD}" "${LAB_PREFIX:=}" "${PATIENCE:=20}"
declare -A LAB_PIDS=()
LAB_NODES=()
export CAPTURED=

# at NODE COMMAND...
at()
{
	ip netns exec "$LAB_PREFIX$1" "${@:2}"
}

# ctl NODE ARG...: srpcc
ctl()
{
	"$BIN/srpcc" -n "$LAB_PREFIX$1" "${@:2}"
}

# pce NODE ARG...: srpcc-pce
pce()
{
	"$BIN/srpcc-pce" -n "$LAB_PREFIX$1" "${@:2}"
}

# net NODE [ARG...]: ip, with the commands on standard input if there is no ARG
net()
{
	if (($# > 1)); then
		ip -n "$LAB_PREFIX$1" "${@:2}"
	else
		ip -n "$LAB_PREFIX$1" -batch -
	fi
}

# wait_for COMMAND...: until it succeeds, or for PATIENCE seconds. Where a try is costly, as in an
# emulated guest, the pause is longer, so that the CPU goes to whatever is being waited for.
wait_for()
{
	local deadline=$((SECONDS + PATIENCE)) began_us pause_ms

	while ((SECONDS < deadline)); do
		began_us=${EPOCHREALTIME//[.,]/}
		"$@" &>/dev/null && return
		pause_ms=$(((${EPOCHREALTIME//[.,]/} - began_us) * 3 / 1000))
		printf -v pause_ms %03d $((pause_ms < 50 ? 50 : pause_ms > 500 ? 500 : pause_ms))
		sleep "0.$pause_ms"
	done
	"$@"
}

holds()
{
	ctl "$1" -j -s "$2" show | jq -e "length > 0 and all($3)"
}

# await NODE OBJECT FILTER: until the jq FILTER is true of every row
await()
{
	wait_for holds "$@" >/dev/null || die "$2 at $1 did not come to $3"
}

# spawn NAME NODE COMMAND...: in the background, with its output in $LAB_DIR/NAME.log
spawn()
{
	: >"$LAB_DIR/$1.log"
	ip netns exec "$LAB_PREFIX$2" "${@:3}" >>"$LAB_DIR/$1.log" 2>&1 </dev/null &
	LAB_PIDS[$1]=$!
}

# reap NAME: waits for it, and gives its exit status
reap()
{
	local pid=${LAB_PIDS[$1]}

	unset "LAB_PIDS[$1]"
	wait "$pid" 2>/dev/null
}

# stop NAME [SIGNAL]
stop()
{
	kill -"${2:-TERM}" "${LAB_PIDS[$1]}" 2>/dev/null
	reap "$1"
}

# logged NAME PATTERN
logged()
{
	grep -E -- "$2" "$LAB_DIR/$1.log"
}

add_nodes()
{
	local node forwarding

	for node; do
		forwarding=1
		[[ $node == h* ]] && forwarding=0
		ip netns add "$LAB_PREFIX$node" || return
		LAB_NODES+=("$node")
		at "$node" sysctl -qw net.ipv6.conf.{all,default}.accept_dad=0 \
			net.ipv4.conf.{all,default}.rp_filter=0 net.ipv4.icmp_ratemask=0 \
			net.ipv6.icmp.ratelimit=0 net.ipv4.ip_forward=$forwarding \
			net.ipv6.conf.all.forwarding=$forwarding
		net "$node" link set lo up
	done
}

# The lines for "ip -batch" that give DEV the addresses that follow.
device_lines()
{
	local addr

	for addr in "${@:2}"; do
		echo "address add $addr dev $1"
	done
	echo "link set $1 up"
}

# router_lines N NEIGHBOUR...
router_lines()
{
	local n=$1 peer link

	device_lines lo "fc00:$n::1/128" "192.0.2.$n/32"
	for peer in "${@:2}"; do
		link=$((n < peer ? n * 10 + peer : peer * 10 + n))
		device_lines "r$peer" "fd00:$link::$n/64" "10.0.$link.$n/24"
		echo "route add fc00:$peer::/32 via fd00:$link::$peer"
	done
}

host_lines()
{
	device_lines "$2" "2001:db8:$1::2/64" "10.$1.0.2/24"
	echo "route add default via 2001:db8:$1::1"
	echo "route add default via 10.$1.0.1"
}

links_are_up()
{
	local node

	for node in "${LAB_NODES[@]}"; do
		[[ $(net "$node" -br link show type veth) != *DOWN* ]] || return
	done
}

# xdp_program NODE DEV NAME: one of selftests/tools/veth.bpf.c
xdp_program()
{
	net "$1" -force link set "$2" xdpdrv object "$BUILD/selftests/tools/veth.bpf.o" program "$3"
}

# Through a bridge in the namespace "wire", whose port A-B faces A. Only there does tcpdump see
# what XDP sends. A bare frame has no place for a checksum that is still to be made.
wired_link()
{
	local end

	echo "link add name $1$2 up type bridge mcast_snooping 0" | net wire || return
	for end in "$1-$2" "$2-$1"; do
		net wire link add name "$end" master "$1$2" up type veth peer name "${end#*-}" netns "$LAB_PREFIX${end%-*}" &&
			at "${end%-*}" ethtool -K "${end#*-}" tx off >/dev/null && xdp_program wire "$end" pass || return
	done
}

# With LAB_WIRED, the links are fit for XDP.
lab_up()
{
	local pair p=$LAB_PREFIX pairs=(h1-r1 r1-r2 r2-r3 r1-r4 r4-r3 r3-h2)

	add_nodes h1 r1 r2 r3 r4 h2 || return
	if [[ -v LAB_WIRED ]]; then
		add_nodes wire && at wire sysctl -qw net.ipv6.conf.default.disable_ipv6=1 || return
		for pair in "${pairs[@]}"; do
			wired_link "${pair%-*}" "${pair#*-}" || return
		done
	else
		for pair in "${pairs[@]}"; do
			echo "link add name ${pair#*-} netns $p${pair%-*} type veth" \
				"peer name ${pair%-*} netns $p${pair#*-}"
		done | ip -batch - || return
	fi

	host_lines 1 r1 | net h1 &&
		host_lines 2 r3 | net h2 &&
		{
			router_lines 1 2 4
			device_lines h1 2001:db8:1::1/64 10.1.0.1/24
			echo "route add fc00:3::/32 via fd00:12::2"
		} | net r1 &&
		{
			router_lines 2 1 3
			echo "route add 2001:db8:1::/64 via fd00:12::1"
			echo "route add 10.1.0.0/24 via 10.0.12.1"
		} | net r2 &&
		{
			router_lines 3 2 4
			device_lines h2 2001:db8:2::1/64 10.2.0.1/24
			echo "route add fc00:1::/32 via fd00:23::2"
			echo "route add 2001:db8:1::/64 via fd00:23::2"
			echo "route add 10.1.0.0/24 via 10.0.23.2"
		} | net r3 &&
		router_lines 4 1 3 | net r4 &&
		wait_for links_are_up
}

# Gives router N the uSID locator fcbb:bb00:N::/48 as well, routed as its other one is.
lab_usid_routes()
{
	local n

	for n in 1 2 3 4; do
		net r$n -6 route show | sed -nE 's|^fc00:([1-4])::/32 (via \S+).*|route add fcbb:bb00:\1::/48 \2|p' | net r$n || return
	done
}

# Makes r4 a second ingress for h1, on 2001:db8:4::/64 and 10.4.0.0/24. Replies
# then come by way of r4, so that they outlive r1. r1 and r4 know each other's loopbacks.
lab_dual_home()
{
	local p=$LAB_PREFIX back=(2001:db8:1::/64 2001:db8:4::/64) back4=(10.1.0.0/24 10.4.0.0/24)

	ip link add name r4 netns "${p}h1" type veth peer name h1 netns "${p}r4" &&
		device_lines r4 2001:db8:4::2/64 10.4.0.2/24 | net h1 &&
		{
			device_lines h1 2001:db8:4::1/64 10.4.0.1/24
			echo "route add ${back[0]} via 2001:db8:4::2"
			echo "route add ${back4[0]} via 10.4.0.2"
			echo "route add 192.0.2.1 via 10.0.14.1"
		} | net r4 &&
		net r1 route add 192.0.2.4 via 10.0.14.4 &&
		{
			printf 'route replace %s via fd00:34::4\n' "${back[@]}"
			printf 'route replace %s via 10.0.34.4\n' "${back4[@]}"
		} | net r3 && wait_for links_are_up
}

# function_link N ROUTER DEV LINK: the router is ::1 and .1 on it, and the function ::2 and .2
function_link()
{
	ip link add name "$3" netns "$LAB_PREFIX$2" type veth peer name "$3" netns "${LAB_PREFIX}f$1" &&
		device_lines "$3" "fd00:f$4::1/64" "10.9.$4.1/24" | net "$2" &&
		device_lines "$3" "fd00:f$4::2/64" "10.9.$4.2/24" | net "f$1"
}

# Figure 1 of draft-xu-pce-sr-sfc-05: r1 classifies, r2 forwards to the functions f1 and f2,
# and r3 to f3. Each is a router that sends everything back: f1 by its second link, f1b.
lab_functions()
{
	local n back

	add_nodes f1 f2 f3 && function_link 1 r2 f1 1 && function_link 1 r2 f1b 11 &&
		function_link 2 r2 f2 2 && function_link 3 r3 f3 3 || return
	for n in 1 2 3; do
		back=$((n == 1 ? 11 : n))
		printf 'route add default via %s\n' "fd00:f$back::1" "10.9.$back.1" | net "f$n" || return
	done
	wait_for links_are_up
}

# The lines for "tc -batch" that add or del a qdisc which swallows all that NODE sends.
blackout_lines()
{
	net "$2" -br link show type veth | sed -n "/^srpcc/!s/\(.*\)@.*/qdisc $1 dev \1 root blackhole/p"
}

# fall_silent NODE, revive NODE: a router dies with all its links up, and comes back
fall_silent()
{
	blackout_lines add "$1" | at "$1" tc -batch -
}

revive()
{
	blackout_lines del "$1" | at "$1" tc -batch -
}

# forward_rule NODE RULE: adds an nftables rule for the packets that it forwards
forward_rule()
{
	at "$1" nft "add table inet lab; add chain inet lab fw { type filter hook forward priority 0; };" \
		"add rule inet lab fw $2"
}

# drop_at NODE COUNT LENGTH: it drops the next so many packets of that length
drop_at()
{
	forward_rule "$1" "meta length $3 quota until $(($2 * $3 + 1)) bytes drop"
}

# start_bird NODE: with its configuration on standard input
start_bird()
{
	local run

	mapfile -t run < <(loader bird-2)
	cat >"$LAB_DIR/bird-$1.conf"
	spawn "bird-$1" "$1" "${run[@]}" "$DEPS/bird-2/usr/sbin/bird" -f -c "$LAB_DIR/bird-$1.conf" \
		-s "$LAB_DIR/bird-$1.ctl"
	wait_for birdc "$1" show status >/dev/null
}

birdc()
{
	local run

	mapfile -t run < <(loader bird-2)
	"${run[@]}" "$DEPS/bird-2/usr/sbin/birdcl" -s "$LAB_DIR/bird-$1.ctl" "${@:2}"
}

# start_agent NODE: with the configuration on standard input
start_agent()
{
	cat >"$LAB_DIR/$1.conf" && run_agent "$1"
}

# run_agent NODE: with the file that it had
run_agent()
{
	spawn "$1" "$1" "$BIN/srpccd" -c "$LAB_DIR/$1.conf"
	wait_for logged "$1" 'is ready|[Ee]rror' >/dev/null && logged "$1" 'is ready' >/dev/null
}

# start_pce NODE [INSTANCE [ARG...]]: its log is INSTANCE.log, by default pce.log
start_pce()
{
	local name=${2:-pce} instance=()

	[[ $name == pce ]] || instance=(-i "$name")
	spawn "$name" "$1" "$BIN/srpcc-pce" "${instance[@]}" serve "${@:3}"
	wait_for logged "$name" 'listening|Error' >/dev/null && logged "$name" listening >/dev/null
}

# capture NODE DEV COUNT FILTER: starts tcpdump; end_capture waits for it and sets CAPTURED
capture()
{
	[[ ! -e /run/netns/${LAB_PREFIX}wire ]] || set -- wire "$1-$2" "${@:3}"
	spawn capture "$1" timeout "$PATIENCE" tcpdump -Z root --immediate-mode -lntv -i "$2" -c "$3" "$4"
	wait_for logged capture 'listening on' >/dev/null
}

end_capture()
{
	reap capture || true
	CAPTURED=$(grep -vE '^tcpdump:|packets? (captured|received|dropped)' "$LAB_DIR/capture.log")
}

lab_down()
{
	local name

	for name in "${!LAB_PIDS[@]}"; do
		stop "$name" || true
	done
	for name in "${LAB_NODES[@]}"; do
		ip netns del "$LAB_PREFIX$name"
	done
	LAB_NODES=()
}

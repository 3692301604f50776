# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the tests of restarts, drift and overload share.

# restart NODE [SIGNAL]: with the file that it had
restart()
{
	stop "$1" "${2:-TERM}" || [[ ${2:-} == KILL ]] || return
	run_agent "$1"
}

has_more_arrivals()
{
	(($(udp_arrivals h2) > $1))
}

# lossless COMMAND...: h1 sends in both families all the while, and h2 gets every packet
lossless()
{
	local before status addr sent=0

	before=$(udp_arrivals h2)
	for addr in "$H2_6" "$H2_4"; do
		spawn "load-$addr" h1 "$BUILD/selftests/tools/flows" -v -n 2000000 -i $((PATIENCE * 25)) \
			-p $((30000 + ${#addr})) "$addr"
		wait_for logged "load-$addr" sending >/dev/null || return
	done
	"$@"
	status=$?
	wait_for has_more_arrivals $(($(udp_arrivals h2) + 10)) || status=1
	for addr in "$H2_6" "$H2_4"; do
		stop "load-$addr"
		sent=$((sent + $(tail -n 1 "load-$addr.log")))
	done
	((status == 0)) && wait_for has_arrivals h2 $((before + sent))
}

# program_ids NODE: of the tc programs on all its devices
program_ids()
{
	local all

	mapfile -t all < <(devices "$1")
	hooked "$1" "${all[@]}" | sed -n 's/.* id \([0-9]*\) .*/\1/p' | sort -u
}

# kernel_state NODE: all that an agent has made, without the numbers that may differ
kernel_state()
{
	{
		traces "$1"
		net "$1" neighbor show dev srpcc0 nud permanent
	} | sed 's/@.*//; s/ expires [0-9]*sec//' | sort
}

is_as_saved()
{
	diff "$1.state" <(kernel_state "$1")
}

# repairs NODE COMMAND...: after it the kernel comes to be as it was, and forwards
repairs()
{
	kernel_state "$1" >"$1.state" && "${@:2}" && wait_for is_as_saved "$1" &&
		wait_for pings h1 "$H2_6" -w 1 && both_families
}

state_file()
{
	at "$1" ss -Hlx | sed -n 's|.* \(/run/srpcc/agent-[0-9a-f]*\)\.sock .*|\1.state|p'
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The agent: the speed of PCEP beside FRR's pathd, and how time and memory grow.
# shellcheck source=selftests/lib/frr.sh
source "$ROOT/selftests/lib/frr.sh"

readonly PATHS=32000 WINDOW=250 PCE_LINE="pce add bench address 127.0.0.1 state-timeout infinite"

# serve PLANE PATHS WINDOW UPDATES, and then "served" sets KNOWN, SYNC_MS, INSTALL_MS and UPDATE_US
serve()
{
	spawn requests r1 "$TOOLS/requests" "$@"
	wait_for logged requests listening >/dev/null
}

served()
{
	reap requests || die "$(<"$LAB_DIR/requests.log")"
	read -r KNOWN SYNC_MS INSTALL_MS UPDATE_US < <(tail -n 1 "$LAB_DIR/requests.log")
}

fresh_agent()
{
	[[ ! -v LAB_PIDS[r1] ]] || { ctl r1 flush && stop r1; }
	start_agent r1 <<<$'node set source fc00:1::1\ninterface add r2'
}

# install PATHS [UPDATES]
install()
{
	serve srv6 "$1" "$WINDOW" "${2:-0}"
	ctl r1 -b - <<<"$PCE_LINE"
	served
	(($(net r1 nexthop show | wc -l) == $1)) || die "the kernel lacks some of the paths"
}

our_rate()
{
	fresh_agent
	install $PATHS
	RATES+=("$(awk "BEGIN { printf \"%.0f\", $PATHS / $INSTALL_MS * 1000 }")")
}

pathd_rate()
{
	(cd "$LAB_DIR" && prepare_frr)
	serve mpls $PATHS $WINDOW 0
	start_frr r1 zebra </dev/null
	wait_for frr_is_ready r1 zebra
	start_frr r1 pathd -M pathd_pcep --log-level errors <<-END
		segment-routing
		 traffic-eng
		  pcep
		   pce bench
		    address ip 127.0.0.1
		    source-address ip 127.0.0.1 port 4190
		    pce-initiated
		   pcc
		    peer bench
	END
	served
	stop frr-r1-pathd KILL || true
	stop frr-r1-zebra KILL || true
	PATHD_RATE=$(awk "BEGIN { printf \"%.0f\", $PATHS / $INSTALL_MS * 1000 }")
}

# update_time ROUTES
update_time()
{
	fresh_agent
	awk -v n="$1" 'BEGIN { while (n--) printf "steer add 11.%d.%d.%d color 1 endpoint fc00:3::1\n", n / 65536, n / 256 % 256, n % 256 }' |
		ctl r1 -b -
	install 1 1001
}

# status FIELD: of the agent, in kB
status()
{
	awk "/^$1:/ { print \$2 }" "/proc/${LAB_PIDS[r1]}/status"
}

maps_kb()
{
	awk 'FNR == 1 { map = 0 } /^map_type/ { map = 1 } map && /^memlock/ { n += $2 } END { printf "%.0f", n / 1024 }' \
		"/proc/${LAB_PIDS[r1]}"/fdinfo/*
}

# Resident in mapped files.
code_kb()
{
	awk '/^[0-9a-f]+-/ { file = $6 ~ /^\// } file && /^Rss/ { n += $2 } file && /^Anonymous/ { n -= $2 } END { print n }' \
		"/proc/${LAB_PIDS[r1]}/smaps"
}

kernel_kb()
{
	awk '/^(SUnreclaim|Percpu|VmallocUsed):/ { n += $2 } END { print n }' /proc/meminfo
}

# ms COMMAND...
ms()
{
	local start=${EPOCHREALTIME/./}

	"$@" >/dev/null
	ELAPSED=$(((${EPOCHREALTIME/./} - start) / 1000))
}

restart()
{
	stop r1 KILL || true
	run_agent r1
}

grow()
{
	local rss kernel

	fresh_agent
	rss=$(status VmRSS) kernel=$(kernel_kb)
	install "$1"
	printf '| %s | %.0f |' "$1" "$INSTALL_MS"
	rss=$((($(status VmRSS) - rss) * 1024 / $1)) kernel=$((($(kernel_kb) - kernel) * 1024 / $1))
	ms restart
	serve srv6 0 0 0
	served
	((KNOWN == $1)) || die "only $KNOWN paths were synchronised"
	printf ' %.0f | %s |' "$SYNC_MS" "$ELAPSED"
	ms ctl r1 -s policy show
	echo " $ELAPSED | $rss | $kernel | $(($(cat /run/srpcc/*.state | wc -c) / $1)) |"
}

measure()
{
	local run

	lab_up
	RATES=()
	fresh_agent
	echo "Idle, with one interface: $(status RssAnon) kB of its own, $(code_kb) kB of programs and libraries, and $(maps_kb) kB of maps."
	printf '\n| Paths | Install, ms | Synchronise | Restart | Show | Agent, octets a path | Kernel | Saved state |\n'
	echo "|---|---|---|---|---|---|---|---|"
	grow 10000
	grow 100000
	update_time 1
	printf '\nOne PCUpd takes %s us, ' "$UPDATE_US"
	update_time 100000
	echo "and $UPDATE_US us with 100,000 routes on the policy (medians of 1,001)."
	for ((run = 0; run < RUNS; run++)); do
		our_rate
	done
	printf '\n| PCInitiate to PCRpt, %s paths | A second |\n|---|---|\n' $PATHS
	echo "| srpcc, median of $RUNS | $(median "${RATES[@]}") |"
	ctl r1 flush
	[[ ! -v WITHOUT_FRR ]] || return 0
	pathd_rate
	echo "| FRR's pathd, once | $PATHD_RATE |"
	echo "| ratio | $(ratio "$(median "${RATES[@]}")" "$PATHD_RATE") |"
}

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What an operator looks at: metrics, listings, "route get", "check" and "top".
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/failover.sh
source "$ROOT/selftests/lib/failover.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly LABELS='color="10",endpoint="fc00:3::1"'

# scrape NODE [URL]: into NODE.metrics
scrape()
{
	at "$1" curl -sSf --noproxy '*' -m "$PATIENCE" -o "$1.metrics" "${2:-http://127.0.0.1:9189/metrics}"
}

# exports NODE SAMPLE...
exports()
{
	local sample

	scrape "$1" || return
	for sample in "${@:2}"; do
		grep -qxF "srpcc_$sample" "$1.metrics" || ! grep "^srpcc_${sample%%[{ ]*}" "$1.metrics" || return
		grep -qxF "srpcc_$sample" "$1.metrics" || return
	done
}

listens_when_told()
{
	same "" "$(at r1 ss -Hltn 'sport = 9189')" && ctl r1 metrics set listen on && ctl r3 metrics set listen on &&
		has "$(at r1 ss -Hltn 'sport = 9189')" ' 127.0.0.1:9189 ' && ! scrape h1 http://10.1.0.1:9189/metrics &&
		refused 404 scrape r1 http://127.0.0.1:9189/other && refused 'cannot listen' ctl r1 metrics set port 4189 &&
		scrape r1 && ctl r1 metrics set address 10.1.0.1 && scrape h1 http://10.1.0.1:9189/metrics &&
		ctl r1 metrics set address 127.0.0.1
}

tells_the_truth()
{
	wait_for shows r1 policy '.lost == 0' && drop_at r2 2 1156 && delivers 8 flows h1 -n 10 -s 1012 "$H2_6" &&
		silent r1 fc00:3::d && wait_for exports r1 "policy_packets_total{$LABELS} 10" "policy_bytes_total{$LABELS} 10600" \
		"list_lost_packets{$LABELS,path=\"a\\\\x22\\\\x0ab\",list=\"0\"} 2" 'pce_up{pce="lab"} 1' 'policies{state="up"} 1' \
		'pce_received_messages_total{pce="lab",type="pcinitiate"} 1' 'bfd_up{peer="10.0.12.2",dev="r2"} 1' &&
		grep -E '^srpcc_(list_delay_mean_seconds.* [0-9.e-]+|failover_switches_total.* 0)$' r1.metrics &&
		exports r3 "psid_packets_total{psid=\"$PSID\",name=\"\"} 8" 'drops_total{reason="upper_layer"} 1'
}

passes_promtool()
{
	"$DEPS/prometheus/usr/bin/promtool" check metrics <r1.metrics && "$DEPS/prometheus/usr/bin/promtool" check metrics <r3.metrics
}

documents_every_family()
{
	local name

	while read -r _ _ name _; do
		grep -qF "\`${name#srpcc_}\`" "$ROOT/docs/monitoring.md" || ! echo "$name" || return
	done < <(grep '^# TYPE' r1.metrics)
}

# Large enough to be the one answer under way.
serves_many()
{
	seq -f 'policy add color %g endpoint fc00:9::1 segs fc00:2::e' 100 3000 | ctl r1 -b - && scrape r1 &&
		wait_for scrape r1 && same 2902 "$(grep -c '^srpcc_policy_up' r1.metrics)" &&
		ctl r1 metrics set per-path off && exports r1 'policies{state="up"} 2902' && ! grep srpcc_policy_up r1.metrics &&
		seq -f 'policy del color %g endpoint fc00:9::1' 100 3000 | ctl r1 -b -
}

# shellcheck disable=SC2016 # for the inner shell
sheds_silent_connections()
{
	spawn silent r1 bash -c 'for n in {1..400}; do exec {fd}<>/dev/tcp/127.0.0.1/9189; done; echo made; exec sleep 60'
	wait_for logged silent made && wait_for scrape r1 && (($(find "/proc/${LAB_PIDS[r1]}/fd" | wc -l) < 256))
	local status=$?

	stop silent
	return $status
}

# columns WORD: at how many different places it stands
columns()
{
	awk -v word=" $1 " 'index($0, word) { print index($0, word) }' listing | sort -u | wc -l
}

aligns()
{
	ctl r1 policy add color 2000 endpoint 2001:db8:ffff::1 name a-long-name segs fd99::1 &&
		ctl r1 policy add color 3 endpoint fc00:3::1 segs fc00:4::e && ctl r1 -s policy show | tee listing &&
		same '3 1 1 1 1' "$(wc -l <listing) $(columns endpoint) $(columns state) $(columns name) $(columns packets)" &&
		grep 'reason "no route' listing && ! grep $'\e' listing &&
		has "$(ctl r1 -d policy show color 2000)" '^ +list segments fd99::1 .*reason "no route'
}

on_terminal()
{
	TERM=xterm socat -u "EXEC:$BIN/srpcc -n r1 $*,pty" -
}

colours()
{
	ctl r1 policy show >listing && on_terminal policy show | tr -d '\r' >coloured && grep -q $'state \e\\[32mup' coloured &&
		grep -q $'state \e\\[31mdown' coloured && diff listing <(sed $'s/\e\\[[0-9]*m//g' coloured) &&
		diff coloured <(ctl r1 -c policy show) && ! NO_COLOR=1 on_terminal policy show | grep $'\e' &&
		! ctl r1 -c -j policy show | grep $'\e'
}

# gets FILTER WORD...
gets()
{
	satisfies ".[0] | $1" ctl r1 -j route get "${@:2}"
}

explains_routes()
{
	ctl r1 steer add 10.5.0.0/16 color 2000 endpoint 2001:db8:ffff::1 &&
		ctl r1 steer add 10.6.0.0/16 ipproto tcp dport 80 color 3 endpoint fc00:3::1 &&
		net r1 route add 10.2.0.9 via 10.0.14.4 &&
		gets '.color == 10 and .route == "10.2.0.0/24" and .lists[0].segments == ["fc00:2::e", "fc00:3::d"]' "$H2_4" &&
		gets '.color == 10' "$H2_6" from 2001:db8:1::2 iif h1 && gets '.color == 3' 10.6.0.1 ipproto tcp dport 80 &&
		gets '.reason | test("other selectors")' 10.6.0.1 && gets '.reason | test("is down: no route")' 10.5.0.1 &&
		gets '.dev == "r4" and (.reason | test("another route"))' 10.2.0.9 &&
		gets '.steered == false and .route == null and .reason == "no steering covers it"' 10.99.0.1 &&
		gets '.color == 10' "$H2_4" from 10.1.0.2 ipproto icmp && gets '.active == "primary"' 10.9.0.1 && refused 'give "from"' ctl r1 route get "$H2_4" iif h1
}

predicts_the_list()
{
	local port hop before

	path preference 500 segs fc00:2::e,fc00:3::d segs fc00:4::e,fc00:3::d && gets '.lists | length == 2' "$H2_6" || return
	for port in {21000..21007}; do
		set -- "$H2_6" 2001:db8:1::2
		((port % 2)) || set -- "$H2_4" 10.1.0.2
		hop=$(ctl r1 -j route get "$1" from "$2" ipproto udp sport "$port" dport 9 | jq -r '.[0].lists[].segments[0]')
		before=$(value r1 policy "map(select(.color == 10))[0].paths[0].lists[] | select(.segments[0] == \"$hop\").packets")
		delivers 1 flows h1 -p "$port" "$1" &&
			shows r1 'policy color 10' ".paths[0].lists[] | select(.segments[0] == \"$hop\").packets == $before + 1" || return
	done
	ctl r1 policy del color 10 endpoint fc00:3::1 preference 500
}

says_what_to_fix()
{
	ctl r3 check && refused 'fix: sysctl net.ipv6.conf.all.forwarding=1' ctl h1 check &&
		refused 'problem +agent +srpccd is not running' ctl h1 check && ctl r3 interface add nope &&
		refused 'problem +interface +nope is down: no such device' ctl r3 check &&
		satisfies 'any(.level == "problem" and (.finding | test("a-long-name is down")))' eval 'ctl r1 -j check 2>/dev/null; true'
}

# Without CAP_PERFMON the verifier allows less, and refuses the real programs.
unable()
{
	at h2 setpriv --bounding-set -perfmon,-sys_admin "$BIN/$1" "${@:2}"
}

tells_of_a_refusal()
{
	local line="the kernel's verifier refuses the eBPF program srpcc_[a-z]+: .+ \(\"srpcc -d check\" shows its log\)" said

	has "$(ctl r3 check)" '^ok +kernel +eBPF programs for tc can be loaded' &&
		refused "^problem +kernel +$line\$" unable srpcc check &&
		refused '^processed [0-9]+ insns' unable srpcc -d check || return
	said=$(unable srpcc check 2>&1)
	! has "$said" 'can be loaded|processed' >/dev/null || ! echo "$said" || return
	said=$(unable srpccd -c <(echo 'sid add fc00:9::e action End') 2>&1)
	has "$said" "$line" && ! has "$said" 'processed|libbpf' >/dev/null
}

shows_rates()
{
	satisfies '.[0] | .direction == "out" and .packets_per_second > 0 and .lost == 0 and
		(.bits_per_second / .packets_per_second | . > 479 and . < 641)' ctl r1 -j top interval 300 count 1 &&
		has "$(ctl r3 top interval 300 count 1)" "^in +$PSID +up +[1-9]"
}

need lab_up
start_srv6 bpf
need start_pce r1
need ctl r3 stamp set reflector on
need ctl r2 bfd add peer 10.0.12.1 dev r1 "${TIMERS[@]}"
need ctl r1 -b - <<-END
	pce add lab address 127.0.0.1
	stamp set probe measure interval 50
	bfd add peer 10.0.12.2 dev r2 ${TIMERS[*]}
	protect add 10.9.0.0/16 primary via 10.0.12.2 dev r2 backup via 10.0.14.4 dev r4
END
need wait_for shows r1 pce '.state == "up"'
need pce r1 path add 'a"\x0ab' color 10 endpoint fc00:3::1 segs fc00:2::e,fc00:3::d psid "$PSID"
check "metrics are off, then on the loopback, and elsewhere only when told" listens_when_told
check "they have the packets, the loss, the sessions and the drops" tells_the_truth
check "promtool accepts them" passes_promtool
check "the manual lists them all" documents_every_family
need ctl r1 stamp set probe off
check "thousands of policies are served, or left out" serves_many
check "connections that ask for nothing do not pile up" sheds_silent_connections
need ctl r1 stamp set probe measure
check "policy show is one aligned line for each" aligns
check "it is coloured on a terminal" colours
check "route get names the policy, or why there is none" explains_routes
check "it knows which list a flow takes" predicts_the_list
check "check says what to fix" says_what_to_fix
check "check loads the real programs; a refusal is one line, with the log on request" tells_of_a_refusal
check "top shows rates and loss" lossless wait_for shows_rates
finish

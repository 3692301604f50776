#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The Path Segment at work: allocation, loss and delay, liveness, the way back, and 1+1.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/measure.sh
source "$ROOT/selftests/lib/measure.sh"
# shellcheck source=selftests/lib/restart.sh
source "$ROOT/selftests/lib/restart.sh"

readonly BY_R2=fc00:2::e,fc00:3::d BY_R4=fc00:4::e,fc00:3::d SPARE=fc00:3::200

# list_shows PATH FILTER: the first list of that candidate path of r1's
list_shows()
{
	shows r1 policy ".paths[$1].lists[0] | $2"
}

needs_the_reflector()
{
	path segs $BY_R2 psid "$PSID" probe measure && wait_for list_shows 0 '.probes > 3' &&
		list_shows 0 '.replies == 0 and .state == "up" and (.warning | test("no probe has been answered"))' &&
		ctl r3 stamp set reflector on && wait_for list_shows 0 '.replies > 3 and .warning == null' &&
		shows r1 policy '.packets == 0 and .lost == 0' && shows r3 psid '.packets == 0 and .probes > 3'
}

measures_delay()
{
	shows r1 policy '0 < .delay_min_us and .delay_min_us <= .delay_mean_us and
		.delay_mean_us <= .delay_max_us and .delay_variation_us <= .delay_max_us' &&
		has "$(ctl r1 -s policy show)" 'lost 0 loss-percent 0 delay-min-us [0-9.]+ delay-mean-us'
}

# The agent's own wait is no part of the delay: only the kernel's timestamps are.
leaves_out_the_agent()
{
	local probes

	kill -STOP "${LAB_PIDS[r3]}" && probes=$(value r1 policy '.[0].paths[0].lists[0].probes') &&
		wait_for list_shows 0 ".probes > $probes + 25"
	kill -CONT "${LAB_PIDS[r3]}" && wait_for list_shows 0 ".replies > $probes + 20" &&
		wait_for shows r1 policy '.unanswered == false' && shows r1 policy '.delay_max_us < 400000'
}

# tshark reads the base packet as TWAMP-Test, and checks the sum that eBPF has mended.
on_the_wire()
{
	at r1 timeout "$PATIENCE" tcpdump -Z root -c 6 -i r2 -w probes.pcap 'ip6[6] == 43 or udp' &&
		tshark -r probes.pcap -d udp.port==862,twamp.test -o udp.check_checksum:TRUE -T fields -E separator=' ' \
			-e udp.checksum.status -e ipv6.routing.srh.flags -e ipv6.hlim -e udp.length \
			-e twamp.test.sender_ttl -e twamp.test.timestamp >decoded &&
		has "$(<decoded)" "^1 0x01 64,255 68 .*$(date -u +%Y)" && has "$(<decoded)" "^1  254 68 255 .*$(date -u +%Y)"
}

keeps_paths_apart()
{
	ctl r1 -b - <<-END && ctl r3 psid add $SPARE && net h2 address add 2001:db8:2::3/64 dev r3 &&
		policy add color 11 endpoint fc00:3::1 segs $BY_R2 psid $SPARE probe measure
		steer add 2001:db8:2::3 color 11 endpoint fc00:3::1
	END
		wait_for shows r1 "policy color 11" '.lost == 0' && loses 5 100 2001:db8:2::3 &&
		wait_for shows r1 "policy color 11" '.lost == 5 and .loss_percent == 5' &&
		shows r1 "policy color 10" '.lost == 37' && ctl r1 policy del color 11 endpoint fc00:3::1 &&
		ctl r1 steer del 2001:db8:2::3
}

survives_a_new_count()
{
	ctl r3 psid del "$PSID" && ctl r3 psid add "$PSID" && wait_for list_shows 0 '.restarts == 1' &&
		loses 3 50 "$H2_6" && wait_for list_shows 0 '.lost == 40 and .measured == 1050' &&
		ctl r1 stamp reset && list_shows 0 '.lost == 0'
}

survives_restarts()
{
	local replies

	restart r3 && replies=$(value r1 policy '.[0].paths[0].lists[0].replies') &&
		wait_for list_shows 0 ".replies > $replies + 1" && loses 2 50 "$H2_6" &&
		wait_for list_shows 0 '.lost == 2 and .measured == 50' &&
		restart r1 && wait_for list_shows 0 '.replies > 0' && loses 4 50 "$H2_6" &&
		wait_for list_shows 0 '.lost == 4 and .measured == 50'
}

metrics_of_r1()
{
	at r1 curl -sSf --noproxy '*' -m "$PATIENCE" http://127.0.0.1:9189/metrics
}

# All 20 packets are lost, and so are the probes that would have said so.
admits_what_it_does_not_know()
{
	ctl r1 stamp reset && ctl r1 metrics set listen on && has "$(metrics_of_r1)" '^srpcc_list_answered.* 1$' &&
		swallow_sr r2 && flows h1 -n 20 "$H2_6" && wait_for shows r1 policy '.unanswered' &&
		shows r1 policy '.state == "up" and has("lost") and ([.lost, .loss_percent, .delay_mean_us] | all(. == null))' &&
		has "$(ctl r1 policy show)" 'warning "?its probes are not answered' &&
		has "$(ctl r1 -s policy show)" 'lost unknown loss-percent unknown' &&
		refused '^problem +policy .*probes are not answered' ctl r1 check &&
		logged r1 'warning: path .*loss and delay are unknown' && has "$(metrics_of_r1)" '^srpcc_list_answered.* 0$' &&
		same 0 "$(metrics_of_r1 | grep -cE '^srpcc_list_(lost|delay)')" &&
		at r2 nft flush ruleset && wait_for shows r1 policy '.lost == 20 and .warning == null'
}

answers_known_paths_only()
{
	path segs $BY_R2 psid fc00:3::999 probe measure && wait_for list_shows 0 '.probes > 5' &&
		list_shows 0 '.replies == 0' && ctl r3 stamp set rate 1 && ctl r1 stamp set interval 10 &&
		path segs $BY_R2 psid "$PSID" probe measure && wait_for shows r3 node '.drops.probe_rate > 20' &&
		list_shows 0 '.replies < .probes - 15' && ctl r3 stamp set rate 10000 && ctl r1 stamp set interval 20
}

reported()
{
	satisfies ".[0] | $2" pce r2 -j path show "$1" client fc00:1::1
}

goes_by()
{
	on_wire r1 "$1" 'ip6[6] == 43 and ip6[4:2] > 200' "> fc00:${1#r}::e" pings h1 "$H2_6" -s 200
}

follows_liveness()
{
	ctl r1 -b - <<-END && ctl r3 pce add lab address fc00:2::1 source fc00:3::1 &&
		stamp set probe liveness multiplier 25
		policy replace $POLICY name main segs $BY_R2 psid $PSID
		policy add $POLICY name spare preference 50 segs $BY_R4 psid $SPARE
		pce add lab address fc00:2::1 source fc00:1::1
	END
		wait_for list_shows 1 '.replies > 2 and .packets == 0' && wait_for reported main '.state == "active"' &&
		swallow_sr r2 && wait_for reported spare '.state == "active"' && reported main '.state == "down"' &&
		list_shows 0 '.reason == "its probes are not answered"' && goes_by r4 &&
		at r2 nft flush ruleset && wait_for reported main '.state == "active"' && goes_by r2
}

takes_one_list_out()
{
	ctl r1 policy del name spare && path segs $BY_R2 psid "$PSID" segs $BY_R4 psid $SPARE &&
		wait_for shows r1 policy '.paths[0].lists | all(.replies > 0)' && swallow_sr r4 &&
		wait_for shows r1 policy '.paths[0].lists | map(.state) == ["up", "down"]' &&
		delivers 50 flows h1 -f 50 "$H2_6" && at r4 nft flush ruleset && ctl r1 stamp set probe measure &&
		ctl r1 policy del color 10 endpoint fc00:3::1
}

allocates_by_command()
{
	refused 'no locator' ctl r3 psid add auto && ctl r3 node set locator fc00:3:a::/48 &&
		same 'psid fc00:3:a::b000' "$(ctl r3 psid add auto name mine)" && ctl r3 psid del fc00:3:a::b000 &&
		satisfies '.[0].psid == "fc00:3:a::b001"' ctl r3 -j psid add auto && ctl r3 psid del fc00:3:a::b001
}

# counted_as NAME: pings follow the policy, and the egress counts them under the PCE's name
counted_as()
{
	both_families && satisfies "map(select(.name == \"$1\")) | length == 1 and
		(.[0] | .for_pce and .packets == 6 and .psid == $(value r1 policy '.[0].psid'))" ctl r3 -j -s psid show
}

holds_none()
{
	satisfies 'all(.for_pce | not)' ctl r3 -j psid show
}

pce_allocates()
{
	local gold=(path add gold client fc00:1::1 color 10 endpoint fc00:3::1 segs "$BY_R2")

	pce r2 "${gold[@]}" psid auto && counted_as gold@fc00:1::1 && wait_for shows r1 policy '.lost == 0' &&
		satisfies 'length == 0' ctl r3 -j policy show && pce r2 path del gold client fc00:1::1 &&
		wait_for holds_none && pce r2 "${gold[@]}" psid ::7:7 egress fc00:3::1 && counted_as gold@fc00:1::1 &&
		pce r2 path del gold client fc00:1::1 && wait_for holds_none &&
		refused 'at fc00:3::1: .*252/2' pce r2 "${gold[@]}" psid "$PSID" egress fc00:3::1
}

ingress_asks()
{
	path name mine segs $BY_R2 psid auto && wait_for shows r1 policy '.psid != null' &&
		counted_as mine@fc00:1::1 && has "$(ctl r1 config show)" 'segs [^ ]* psid auto delegate' &&
		ctl r1 policy del name mine && wait_for holds_none
}

# The replies to r1's probes arrive in an SRH, by r4, and are not counted as traffic.
replies_return_by_r4()
{
	on_wire r4 r1 'ip6[6] == 43' '> fc00:1::d: RT6.* fc00:3::1.862 > fc00:1::1' true &&
		wait_for list_shows 0 '.replies > 5' && shows r1 psid '.packets == 0' && shows r3 policy '.packets == 0'
}

binds_by_command()
{
	ctl r1 -b - <<-END && ctl r3 -b - <<-END &&
		sid add fc00:1::d action End.DT46
		psid add fc00:1::100 reverse $POLICY
		policy add $POLICY segs $BY_R2 psid $PSID
	END
		psid replace $PSID reverse color 20 endpoint fc00:1::1
		policy add color 20 endpoint fc00:1::1 segs fc00:4::e,fc00:1::d psid fc00:1::100
	END
		replies_return_by_r4 && shows r1 policy '.reverse[0].psid == "fc00:1::100"' &&
		shows r3 "psid $PSID" '.reverse | .color == 20 and .state == "up"' &&
		ctl r3 policy del color 20 endpoint fc00:1::1 && ctl r1 policy del color 10 endpoint fc00:3::1 &&
		ctl r1 psid del fc00:1::100
}

binds_by_association()
{
	ctl r1 node set locator fc00:1:a::/48 &&
		pce r2 bidir add both color 10 endpoint fc00:3::1 client fc00:1::1 egress fc00:3::1 \
			segs $BY_R2 segs fc00:4::e,fc00:1::d && replies_return_by_r4 &&
		has "$(ctl r1 policy show)" ' reverse fc00:1:a::b000$' && has "$(ctl r1 -d policy show)" '^    reverse psid fc00:1:a::b000 name both@fc00:3::1' &&
		pce r2 path del both client fc00:1::1 && wait_for holds_none &&
		shows r1 psid '.reverse == null' && pce r2 path del both client fc00:3::1
}

selected()
{
	shows r3 "psid $SPARE" ".selected == \"$1\""
}

# flows_until COMMAND...
flows_until()
{
	flows h1 -n 20 -i 500 "$H2_6" && "$@"
}

sends_both_ways()
{
	ctl r1 stamp set probe off && ctl r3 -b - <<-END && path segs $BY_R2 psid "$PSID" &&
		psid del $PSID
		psid del $SPARE
		psid add $PSID
		psid add $SPARE protects $PSID revert 1 skew 100
	END
		path preference 50 segs $BY_R4 psid $SPARE secondary && delivers 200 flows h1 -f 10 -n 20 "$H2_6" &&
		shows r1 policy '.packets == 200 and .paths[1].replicating and .paths[1].lists[0].packets == 200' &&
		shows r3 "psid $SPARE" '.packets == 200 and .switches == 0' && shows r3 node '.drops.duplicate == 200' &&
		both_families && bulk_tcp h1 "$H2_6" && bulk_tcp h1 "$H2_4"
}

selects()
{
	swallow_sr r2 && wait_for flows_until selected $SPARE && delivers 50 flows h1 -n 50 "$H2_6" &&
		logged r3 "psid $PSID: switched to its secondary" && at r2 nft flush ruleset &&
		wait_for flows_until selected "$PSID" && delivers 50 flows h1 -n 50 "$H2_4" &&
		swallow_sr r4 && delivers 50 flows h1 -n 50 -i 5000 "$H2_6" && shows r3 "psid $SPARE" '.switches == 2'
}

need lab_up
start_srv6 bpf
need start_pce r2 pce address fc00:2::1
need ctl r1 stamp set interval 20
check "the reflector is off until told, and probes are not traffic" needs_the_reflector
check "delay and its variation" measures_delay
check "a slow reflector adds no delay" leaves_out_the_agent
check "tshark reads probes and replies" on_the_wire
check "exactly the packets that a transit node drops are reported" reports_loss
check "two paths over one segment list are measured apart" keeps_paths_apart
check "a count that starts again loses no figure, and adds none" survives_a_new_count
check "either agent may restart" survives_restarts
check "when replies stop, loss and delay are unknown, and everything says so" admits_what_it_does_not_know
check "the reflector answers only for known paths, and within its rate" answers_known_paths_only
check "liveness: traffic leaves a silent path, and the PCE is told" follows_liveness
check "liveness: a silent list loses its share" takes_one_list_out
check "the egress allocates by command" allocates_by_command
check "the PCE has the egress allocate any value, or a global one, and release it" pce_allocates
check "the ingress asks for one" ingress_asks
check "replies return on the reverse policy" binds_by_command
check "a PCE's association binds the pair" binds_by_association
check "1+1: both paths carry the traffic, and the egress forwards one copy" sends_both_ways
check "1+1: both ends restart, and no packet is lost or doubled" lossless eval 'restart r3 KILL && restart r1'
spawn events r3 "$BIN/srpcc" -j monitor failover
check "1+1: the egress switches when the primary alone falls silent, and goes back" selects
check "1+1: monitor tells of it" wait_for logged events "\"selected\": ?\"$PSID"
finish

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A short run of each fuzzer from a fixed seed. With FUZZ_SECONDS set, each
# runs that long instead, from a random one. A finding is kept in build/.
set -uo pipefail
here=$(dirname "$(readlink -f "$0")")
# shellcheck source=scripts/lib/common.sh
source "$here/../../scripts/lib/common.sh"
# shellcheck source=scripts/lib/speaker.sh
source "$ROOT/scripts/lib/speaker.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
readonly RUNS=20000

mkdir "$work"/{codec,session,cli,oam,bgp}
n=0
while read -r line; do
	xxd -r -p <<<"$line" | tee "$work/codec/$((++n))" >"$work/session/$n"
done < <(grep -v '^#' "$here/messages.hex")
if [[ -d ${SRPCC_CORPUS:-} ]]; then
	cp "$SRPCC_CORPUS"/*.bin "$work/codec/"
	cp "$SRPCC_CORPUS"/*.bin "$work/session/"
	cp "$SRPCC_CORPUS"/../bgp/*.bin "$work/bgp/"
fi
split -l 2 "$here/../lib/full.conf" "$work/cli/"
cp "$here/../lib/full.conf" "$work/cli/"
printf '%088d%s' 0 8005000c000000090000000000000000800a00088003000403a981ff | xxd -r -p >"$work/oam/stamp"
printf '20%s03180000000900000001000027100000271000000000' 40 e0 d0 | xxd -r -p >"$work/oam/bfd"
bgp_reach vpn4 fc00:3::1 "$(bgp_prefix 10.2.0.0/24 3 0xe0040)" "$(bgp_color 10 2)0002006300000063" \
	"$(bgp_service fc00:3:: 201010001030)" | xxd -r -p >"$work/bgp/vpn"
bgp_reach ipv6 fc00:3::1 "$(bgp_prefix 2001:db8::/32)" "$(bgp_color 10)" | cut -c39- | xxd -r -p >"$work/bgp/body"

echo "TAP version 13"
echo "1..5"
n=0 status=0
for target in codec session cli oam bgp; do
	limit=(-seed=1 -runs="$RUNS")
	[[ -v FUZZ_SECONDS ]] && limit=(-max_total_time="$FUZZ_SECONDS")
	if "$BUILD/selftests/fuzz/fuzz_$target" "${limit[@]}" -max_len=2048 -timeout="${PATIENCE:-30}" -close_fd_mask=3 \
		-artifact_prefix="$BUILD/" "$work/$target" >"$work/log" 2>&1; then
		echo "ok $((++n)) $target: $(tail -n 1 "$work/log")"
	else
		echo "not ok $((++n)) $target"
		tail -n 60 "$work/log" | sed 's/^/# /'
		status=1
	fi
done
exit $status

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Seeded combinations of features on an SRv6 chain.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"
# shellcheck source=selftests/lib/chain.sh
source "$ROOT/selftests/lib/chain.sh"
# shellcheck source=selftests/lib/combinations.sh
source "$ROOT/selftests/lib/combinations.sh"

PLANES=(srv6)
: "${DRAWS:=40}"

need lab_up
need lab_functions
need start_figure
run_draws
finish

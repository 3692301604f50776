# SPDX-License-Identifier: GPL-2.0
TEST_GEN_FILES := fuzz_codec fuzz_session fuzz_cli fuzz_oam fuzz_bgp
TEST_PROGS := fuzz.sh
VARIANT := fuzz
SANITIZE := fuzzer,address,undefined

include ../common.mk

CC := clang

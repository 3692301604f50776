# SPDX-License-Identifier: GPL-2.0
TEST_GEN_PROGS := $(basename $(wildcard *_test.c))
SUPPORT := ../lib/hex.c ../lib/peer.c ../lib/rules.c

include ../common.mk

# SPDX-License-Identifier: GPL-2.0
TEST_GEN_PROGS := $(basename $(wildcard *_test.c))
SUPPORT := ../lib/hex.c rig.c

include ../common.mk

$(OUTPUT)/memory_test: LDFLAGS += $(foreach name,malloc calloc realloc strdup,-Wl,--wrap=$(name))

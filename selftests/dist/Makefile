# SPDX-License-Identifier: GPL-2.0
TEST_PROGS := $(wildcard *.sh)

include ../common.mk

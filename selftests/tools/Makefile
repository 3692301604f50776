# SPDX-License-Identifier: GPL-2.0
TEST_GEN_FILES := blast flows outage requests tcx veth.bpf.o
SANITIZE :=

include ../common.mk

$(OUTPUT)/veth.bpf.o: veth.bpf.c
	clang $(call top_variable,BPF_FLAGS) -c -o $@ $<

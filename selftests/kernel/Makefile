# SPDX-License-Identifier: GPL-2.0
# These need seg6, MPLS, VRF or the module; scripts/test runs them in the guest.
TEST_PROGS := $(wildcard *.sh)
TEST_GEN_FILES := genl
SANITIZE :=

include ../common.mk

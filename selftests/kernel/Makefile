# SPDX-License-Identifier: GPL-2.0
# These need seg6, MPLS and VRF; scripts/test runs them in the guest.
TEST_PROGS := $(wildcard *.sh)

include ../common.mk

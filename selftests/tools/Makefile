# SPDX-License-Identifier: GPL-2.0
TEST_GEN_FILES := flows outage
SANITIZE :=

include ../common.mk

# SPDX-License-Identifier: GPL-2.0
#
# What each collection includes, after it has listed its tests.

TOP := $(abspath ../..)
VARIANT ?= sanitized
SANITIZE ?= address,undefined
top_variable = $(shell MAKEFLAGS= $(MAKE) -s --no-print-directory -C $(TOP) SANITIZE=$(SANITIZE) \
		 O=build/$(VARIANT) print-$(1))

include $(TOP)/build/deps/kselftest/lib.mk

ARCHIVE := $(TOP)/build/$(VARIANT)/libsrpcc.a
HEADERS := $(wildcard *.h ../lib/*.h)
CFLAGS += -O1 -g -Wall -Werror=implicit-function-declaration $(call top_variable,SRC_FLAGS) $(call top_variable,SANITIZERS) \
	  -I$(TOP)/selftests -isystem $(selfdir)
LDLIBS += $(call top_variable,LIBS)
LOCAL_HDRS += $(HEADERS)

$(TEST_GEN_PROGS) $(TEST_GEN_FILES): $(SUPPORT) $(HEADERS) $(if $(SANITIZE),$(ARCHIVE))

# SPDX-License-Identifier: GPL-2.0
#
# make [O=DIR] [SANITIZE=address,undefined] [WERROR=1]
# make CC=aarch64-linux-gnu-gcc, or CROSS_COMPILE=aarch64-linux-gnu-
# make kmod [O=DIR] [KDIR=KERNEL-HEADERS] [WERROR=1]
# make install: see dist/install.mk

VERSION := 0.1.0

O ?= build
CFLAGS ?= -O2 -g
CLANG ?= clang
BPFTOOL ?= $(shell PATH="$$PATH:/usr/sbin" command -v bpftool)
ifdef CROSS_COMPILE
CC := $(CROSS_COMPILE)gcc
AR := $(CROSS_COMPILE)ar
endif
TARGET := $(shell $(CC) -dumpmachine)
PKG_CONFIG ?= $(or $(shell command -v $(TARGET)-pkg-config),pkg-config)
# The module needs none of the libraries.
ifeq ($(MAKECMDGOALS),kmod)
PKG_CONFIG := true
endif
# The running kernel's headers, or else those that "scripts/setup kmod" unpacks.
KDIR ?= $(firstword $(wildcard /lib/modules/$(shell uname -r)/build build/deps/linux-6.1/headers))

PACKAGES := json-c libevent_core libevent_extra libevent_openssl openssl libbpf libcap libmnl \
	    libnl-route-3.0 libnl-genl-3.0 libsystemd

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla \
	    -Wundef -Wno-unused-parameter -Wno-missing-field-initializers $(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all \
	      -fno-omit-frame-pointer)

# Other people's headers, the generated skeleton among them, are not ours to warn about.
SRC_FLAGS := -std=gnu11 -D_GNU_SOURCE -DSRPCC_VERSION='"$(VERSION)"' -I$(CURDIR) -I$(CURDIR)/agent \
	     -isystem $(abspath $(O)) \
	     $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES)))
# The programs run on the machine that CC compiles for, so they take its byte order and its headers.
BPF_TARGET := $(if $(filter 4321,$(shell echo __BYTE_ORDER__ | $(CC) -E -P -)),bpfeb,bpfel)
BPF_FLAGS := -target $(BPF_TARGET) -mcpu=v3 -std=gnu11 -O2 -g -I$(CURDIR) \
	     $(addprefix -idirafter ,$(shell $(CC) -E -Wp,-v - </dev/null 2>&1 | sed -n 's|^ /|/|p'))
LIBS := -pthread -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(PACKAGES))

PROGRAMS := $(addprefix $(O)/,srpccd srpcc srpcc-pce)
SOURCES := $(filter-out agent/cmd/%,$(wildcard agent/*/*.c agent/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(O)/%.o)
MAINS := $(PROGRAMS:$(O)/%=$(O)/agent/cmd/%.o)

all: $(PROGRAMS)

lib: $(O)/libsrpcc.a

$(PROGRAMS): $(O)/%: $(O)/agent/cmd/%.o $(O)/libsrpcc.a
	$(CC) $(SANITIZERS) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(O)/libsrpcc.a: $(OBJECTS)
	$(RM) $@
	$(AR) qcs $@ $^

$(O)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(SRC_FLAGS) $(WARNINGS) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS) -MD -MP -c -o $@ $<

$(O)/agent/kernel/programs.o: $(O)/srpcc.skel.h

$(O)/%.bpf.o: bpf/%.bpf.c $(wildcard bpf/*/*.h uapi/*.h) Makefile
	@mkdir -p $(@D)
	$(CLANG) $(BPF_FLAGS) $(WARNINGS) -Wno-missing-prototypes -c -o $@ $<

# Linking drops the DWARF and keeps the BTF.
$(O)/srpcc.linked.o: $(O)/tc.bpf.o $(O)/xdp.bpf.o
	$(BPFTOOL) gen object $@ $^

$(O)/srpcc.skel.h: $(O)/srpcc.linked.o
	$(BPFTOOL) gen skeleton $< name srpcc_bpf > $@

# Kbuild writes beside the sources, so it gets a tree of links to them.
kmod: MAKEOVERRIDES :=
kmod:
	$(if $(KDIR),,$(error no kernel headers: give KDIR, or run "scripts/setup kmod"))
	mkdir -p $(O)/kmod
	cp -rsf $(addprefix $(CURDIR)/,Kbuild kmod uapi) $(O)/kmod/
	$(MAKE) -C $(KDIR) M=$(abspath $(O))/kmod CONFIG_DEBUG_INFO_BTF_MODULES= \
		$(if $(WERROR),KCFLAGS=-Werror) modules

include dist/install.mk

# For the selftests and the linters, which compile with the same flags.
print-%:
	@: $(info $($*))

clean:
	$(RM) -r $(O)

.PHONY: all lib kmod clean
.DELETE_ON_ERROR:

-include $(OBJECTS:.o=.d) $(MAINS:.o=.d)

# SPDX-License-Identifier: GPL-2.0
#
# Builds the collections into build/selftests, laid out as kselftest installs
# them, so that the kernel's own run_kselftest.sh runs them. scripts/test calls this.

TOP := $(abspath ..)
TREE := $(TOP)/build/selftests
KSELFTEST := $(TOP)/build/deps/kselftest
COLLECTIONS := unit fuzz bpf net kernel dist

all: $(COLLECTIONS) tools
	ln -sfn $(KSELFTEST)/kselftest $(TREE)/kselftest
	cp $(KSELFTEST)/run_kselftest.sh $(TREE)/
	for c in $(COLLECTIONS); do \
		$(MAKE) -s --no-print-directory -C $$c COLLECTION=$$c emit_tests; \
	done > $(TREE)/kselftest-list.txt

$(COLLECTIONS) tools:
	mkdir -p $(TREE)/$@
	$(MAKE) -C $@ OUTPUT=$(TREE)/$@ all
	find $(CURDIR)/$@ \( -name '*.sh' -o -name settings \) -exec ln -sf -t $(TREE)/$@ {} +

.PHONY: all tools $(COLLECTIONS)

# SPDX-License-Identifier: GPL-2.0
#
# make install [DESTDIR=DIR] [PREFIX=/usr/local]
# make install-dkms [DESTDIR=DIR]
# make man

PREFIX ?= /usr/local
SBINDIR := $(PREFIX)/sbin
DATADIR := $(PREFIX)/share
DOCDIR := $(DATADIR)/doc/srpcc
SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),,$(PREFIX))/etc
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSTEMDDIR := $(dir $(UNITDIR:/=))
NMDIR ?= $(PREFIX)/lib/NetworkManager/conf.d
DKMSDIR := /usr/src/srpcc-$(VERSION)

FILL := sed $(foreach name,VERSION SBINDIR SYSCONFDIR DOCDIR,-e 's|@$(name)@|$($(name))|g')
CONFIG := $(DESTDIR)$(SYSCONFDIR)/srpcc/srpcc.conf

# The pages' lists of commands come from the programs' help. They are kept in the tree,
# because a cross-build cannot run the programs.
man: $(O)/srpcc $(O)/srpcc-pce
	for program in srpcc srpcc-pce; do man/commands $(O)/$$program > man/$$program.commands || exit; done

# put FILE: from standard input
put = install -D -m 644 /dev/stdin $(DESTDIR)$(1)

install: all
	install -D -t $(DESTDIR)$(SBINDIR) $(PROGRAMS)
	test -e $(CONFIG) || install -D -m 644 dist/srpcc.conf $(CONFIG)
	for page in srpcc srpcc-pce srpccd; do \
		$(FILL) -e "/@COMMANDS@/{r man/$$page.commands" -e 'd}' man/$$page.8.in | \
			$(call put,$(DATADIR)/man/man8/$$page.8) || exit; \
	done
	$(FILL) man/srpcc.conf.5.in | $(call put,$(DATADIR)/man/man5/srpcc.conf.5)
	$(FILL) -e 's/@INSTANCE@//; /@NAMESPACE@/d; s/@CONFIG@/srpcc/' dist/srpcc.service.in | \
		$(call put,$(UNITDIR)/srpcc.service)
	$(FILL) -e 's/@INSTANCE@/ in namespace %i/; s/@CONFIG@/%i/' \
		-e 's|@NAMESPACE@|NetworkNamespacePath=/run/netns/%i|' dist/srpcc.service.in | \
		$(call put,$(UNITDIR)/srpcc@.service)
	install -D -m 644 dist/networkd.conf $(DESTDIR)$(SYSTEMDDIR)networkd.conf.d/srpcc.conf
	install -D -m 644 dist/srpcc.network $(DESTDIR)$(SYSTEMDDIR)network/00-srpcc.network
	install -D -m 644 dist/NetworkManager.conf $(DESTDIR)$(NMDIR)/srpcc.conf
	install -D -m 644 dist/sysctl.conf $(DESTDIR)$(PREFIX)/lib/sysctl.d/60-srpcc.conf
	install -D -m 644 dist/completion.bash $(DESTDIR)$(DATADIR)/bash-completion/completions/srpcc
	ln -sf srpcc $(DESTDIR)$(DATADIR)/bash-completion/completions/srpcc-pce
	install -D -m 644 -t $(DESTDIR)$(DOCDIR) docs/*.md
	install -D -t $(DESTDIR)$(DATADIR)/srpcc/scripts scripts/demo
	install -D -m 644 -t $(DESTDIR)$(DATADIR)/srpcc/scripts/lib scripts/lib/common.sh scripts/lib/lab.sh
	install -D -m 644 -t $(DESTDIR)$(DATADIR)/srpcc/scripts/demos $(filter-out %/bgp.sh,$(wildcard scripts/demos/*.sh))

install-dkms:
	install -D -m 644 -t $(DESTDIR)$(DKMSDIR) Kbuild
	install -D -m 644 -t $(DESTDIR)$(DKMSDIR)/kmod kmod/*.[ch]
	install -D -m 644 -t $(DESTDIR)$(DKMSDIR)/uapi uapi/*.h
	$(FILL) dist/dkms.conf.in | $(call put,$(DKMSDIR)/dkms.conf)

.PHONY: man install install-dkms

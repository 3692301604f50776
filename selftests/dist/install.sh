#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "make install" and the Debian packages, each from a clone of what is committed, which is then removed.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

readonly LOCAL=$LAB_DIR/stage/opt/sr PACKAGED=$LAB_DIR/unpacked
unset BIN MAKEFLAGS

clone()
{
	git -c safe.directory='*' clone -q --depth 1 "file://$ROOT" clone
}

installs()
{
	clone && make -s -C clone -j"$(nproc)" CC=clang WERROR=1 install PREFIX=/opt/sr DESTDIR="$LAB_DIR/stage"
	local status=$?

	rm -rf clone
	((status == 0)) && grep -x 'ExecStart=/opt/sr/sbin/srpccd -c /opt/sr/etc/srpcc/%i.conf' "$LOCAL/lib/systemd/system/srpcc@.service"
}

packages()
{
	clone && (cd clone && DEB_BUILD_OPTIONS="parallel=$(nproc) noautodbgsym" dpkg-buildpackage -b --no-sign)
	local status=$?

	rm -rf clone
	((status == 0)) && dpkg-deb -x srpcc_*.deb unpacked && dpkg-deb -x srpcc-dkms_*.deb unpacked
}

passes_lintian()
{
	lintian --allow-root --fail-on error,warning ./*.changes
}

tells_its_version()
{
	local program

	for program in srpcc srpccd srpcc-pce; do
		same "$program $(dpkg-deb -f srpcc_*.deb Version)" "$("$PACKAGED/usr/sbin/$program" --version)" || return
	done
}

example_is_valid()
{
	sed 's/^#\([a-z]\)/\1/' "$PACKAGED/etc/srpcc/srpcc.conf" >example.conf && grep -q '^pce add' example.conf &&
		"$PACKAGED/usr/sbin/srpccd" --check example.conf
}

pages_are_whole()
{
	local page

	for page in "$PACKAGED"/usr/share/man/man?/*; do
		same "" "$(MANWIDTH=80 man --warnings -l "$page" 2>&1 >page.txt)" && ! grep '@[A-Z]*@' page.txt || return
	done
	has "$(MANWIDTH=80 man -l "$PACKAGED/usr/share/man/man8/srpcc.8.gz")" 'srpcc route get ADDR'
}

pages_are_current()
{
	local program

	for program in srpcc srpcc-pce; do
		diff "$ROOT/man/$program.commands" <("$ROOT/man/commands" "$PACKAGED/usr/sbin/$program") ||
			! echo 'run "make man"' || return
	done
}

# completes EXPECTED WORD...
completes()
{
	COMP_WORDS=(srpcc "${@:2}") COMP_CWORD=$(($# - 1))
	_srpcc "$PACKAGED/usr/sbin/srpcc" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	same "$1" "${COMPREPLY[*]}"
}

completion_works()
{
	# shellcheck source=dist/completion.bash
	source "$PACKAGED/usr/share/bash-completion/completions/srpcc-pce" && completes policy pol &&
		completes 'set show' -n r1 -j node '' && completes 'endpoint' steer add 10.0.0.0/8 en &&
		completes 'tc xdp' interface add eth0 mode '' && completes '' policy add color '' && completes bfd monitor b
}

module_builds()
{
	make -s -C "$DEPS/linux-6.1/headers" M="$(echo "$PACKAGED"/usr/src/srpcc-*)" CONFIG_DEBUG_INFO_BTF_MODULES= modules &&
		ls "$PACKAGED"/usr/src/srpcc-*/{srpcc.ko,dkms.conf}
}

if ! git -c safe.directory='*' -C "$ROOT" rev-parse HEAD &>/dev/null; then
	skip "this is no git checkout"
	exit
fi
check "make install, with clang, a PREFIX and a DESTDIR" installs
check "what it installed runs the demo" "$LOCAL/share/srpcc/scripts/demo"
check "the packages build" packages
check "lintian has no complaint" passes_lintian
check "the package runs the demo" "$PACKAGED/usr/share/srpcc/scripts/demo"
check "the programs tell the package's version" tells_its_version
check "the example configuration is valid" example_is_valid
check "the man pages are whole" pages_are_whole
check "the man pages list the commands that the programs have" pages_are_current
check "bash completes objects, commands, keywords and values" completion_works
check "the module builds from the DKMS package" module_builds
echo "1..$checks"
((failures == 0))

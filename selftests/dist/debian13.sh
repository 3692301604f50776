#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On Debian 13, with its compilers: the packages, a cross-build for arm64, and the newest kernel.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

readonly SYSTEM=$LAB_DIR/debian-13 CROSS=aarch64-linux-gnu

# inside SCRIPT: runs it in a clone of what is committed, on the Debian 13 system
inside()
{
	env -i PATH=/usr/sbin:/usr/bin PATIENCE="$PATIENCE" JOBS="$(nproc)" \
		chroot "$SYSTEM" bash -ec "cd /src/srpcc; $1"
}

# "ip netns" needs the root of the system to be a mount point.
prepare()
{
	mkdir "$SYSTEM" && mount -t tmpfs tmpfs "$SYSTEM" && tar -xf "$DEPS/debian-13/root.tar" -C "$SYSTEM" &&
		git -c safe.directory='*' clone -q --depth 1 "file://$ROOT" "$SYSTEM/src/srpcc" &&
		mkdir "$SYSTEM/newest" && mount --bind "$DEPS/linux-newest" "$SYSTEM/newest" &&
		mount -t proc proc "$SYSTEM/proc" && mount -t sysfs sysfs "$SYSTEM/sys" && mount --rbind /dev "$SYSTEM/dev"
}

# shellcheck disable=SC2016 # the shell inside expands it
installs_packages()
{
	inside 'DEB_BUILD_OPTIONS="parallel=$JOBS noautodbgsym" WERROR=1 dpkg-buildpackage -b --no-sign; dpkg -i ../srpcc_*.deb'
}

carries_packets()
{
	local output

	output=$(inside /usr/share/srpcc/scripts/demo 2>&1) || ! echo "$output" || return
	has "$output" '^psid fc00:3::100 name gold state up packets [1-9]'
}

cross_installs()
{
	local program

	# Debian's libevent-dev can be installed for only one architecture at a time.
	inside 'dpkg -r libevent-dev; dpkg --unpack /spare/*.deb' >/dev/null &&
		inside "make -s -j\$JOBS O=build/arm64 CC=$CROSS-gcc WERROR=1 install DESTDIR=/arm64" || return
	for program in srpcc srpccd srpcc-pce; do
		has "$(readelf -h "$SYSTEM/arm64/usr/local/sbin/$program")" 'Machine: +AArch64' || return
	done
	grep 'srpcc route get ADDR' "$SYSTEM/arm64/usr/local/share/man/man8/srpcc.8"
}

module_builds_in_silence()
{
	same "" "$(inside 'make -s kmod WERROR=1 KDIR=/newest/headers' 2>&1)" && ls "$SYSTEM/src/srpcc/build/kmod/srpcc.ko"
}

if ! git -c safe.directory='*' -C "$ROOT" rev-parse HEAD &>/dev/null; then
	skip "this is no git checkout"
	exit
fi
need prepare
check "the packages build and install" installs_packages
check "the installed demo's PCE-initiated path carries packets" carries_packets
check "make install works when cross-building for arm64" cross_installs
check "the module builds without a warning on $(basename "$(readlink "$DEPS/linux-newest/headers")")" module_builds_in_silence
echo "1..$checks"
((failures == 0))

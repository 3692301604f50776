#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# scripts/setup, against a small signed archive of the test's own and on a system without apt.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

readonly SUITE=archive/dists/bookworm KERNEL=checkout/build/deps/linux-6.12
export GNUPGHOME=$LAB_DIR/gnupg DEBIAN_MIRROR=file:$LAB_DIR/archive VM_KERNEL=6.12
# This hides the system's own sources, and with them its security archive.
export APT_CONFIG=$LAB_DIR/apt.conf

# package NAME DEPENDS [FILE]...
package()
{
	local file

	mkdir -p "src/$1/DEBIAN" || return
	printf 'Package: %s\nVersion: 1\nArchitecture: amd64\nMaintainer: test\nDescription: test\nDepends: %s\n' \
		"$1" "$2" >"src/$1/DEBIAN/control"
	for file in "${@:3}"; do
		install -D -m 644 /dev/null "src/$1/$file" || return
	done
	dpkg-deb -Znone -b "src/$1" "archive/$1.deb"
}

# headers VERSION
headers()
{
	package "linux-headers-$1-amd64" "linux-headers-$1-common" \
		"usr/src/linux-headers-$1-amd64"/{Makefile,.kernelvariables} && package "linux-headers-$1-common" libc6
}

# image VERSION [SUFFIX]
image()
{
	package "linux-image-$1-amd64${2:-}" kmod "boot/vmlinuz-$1-amd64" "usr/lib/modules/$1-amd64/modules.order"
}

publish()
{
	(cd archive && dpkg-scanpackages .) >"$SUITE/main/binary-amd64/Packages" &&
		(cd "$SUITE" && printf 'Codename: bookworm\nDate: %s\nArchitectures: amd64\nComponents: main\nSHA256:\n %s %s %s\n' \
			"$(date -Ru)" "$(sha256sum <main/binary-amd64/Packages | cut -d' ' -f1)" \
			"$(stat -c %s main/binary-amd64/Packages)" main/binary-amd64/Packages) |
		gpg --batch --clearsign >"$SUITE/InRelease"
}

# The metapackages name 6.12.8, which has left. 6.12.11 has no image, and 6.12.10 only an unsigned one.
prepare()
{
	mkdir -p checkout "$SUITE/main/binary-amd64" && mkdir -m 700 gnupg && cp -r "$ROOT"/{scripts,Makefile} checkout &&
		printf 'Dir::Etc::%s "/dev/null";\n' SourceList SourceParts >apt.conf &&
		gpg --batch --passphrase '' --quick-generate-key archive ed25519 && gpg --export >keyring &&
		mount --bind keyring /usr/share/keyrings/debian-archive-keyring.gpg &&
		package linux-headers-6.12-amd64 linux-headers-6.12.8-amd64 && package linux-image-6.12-amd64 linux-image-6.12.8-amd64 &&
		headers 6.12.9 && image 6.12.9 && headers 6.12.10 && image 6.12.10 -unsigned && headers 6.12.11 && publish
}

# takes VERSION
takes()
{
	rm -rf "$KERNEL" && checkout/scripts/setup vm && ls "$KERNEL/boot/vmlinuz-$1-amd64" &&
		same "usr/src/linux-headers-$1-amd64" "$(readlink "$KERNEL/headers")"
}

# fails_with PATTERN [VARIABLE=VALUE]: and leaves no half of a kernel
fails_with()
{
	rm -rf "$KERNEL" && refused "$1" env "${@:2}" checkout/scripts/setup vm && [[ ! -e $KERNEL ]]
}

need prepare
check "the newest kernel with both headers and an image is taken, though unsigned" takes 6.12.10
need rm archive/linux-headers-6.12.10-common.deb
check "a version that is listed but gone gives way to the one before" takes 6.12.9
need rm archive/linux-image-6.12.9-amd64.deb
check "with no whole version, it says what is missing and what to do" fails_with 'no whole Linux 6.12.*DEBIAN_MIRROR'
check "a mirror that does not answer is named" fails_with "lists of Debian bookworm from file:$LAB_DIR/none" DEBIAN_MIRROR="file:$LAB_DIR/none"
# An empty package database is what a system has that apt does not manage.
need mount -t tmpfs tmpfs /var/lib/dpkg
check "without apt it goes on if all is there" checkout/scripts/setup build demo
check "without apt it names what is missing" refused "missing: libmnl.pc .*libmnl-dev" \
	env PKG_CONFIG_LIBDIR=/none checkout/scripts/setup build
echo "1..$checks"
((failures == 0))

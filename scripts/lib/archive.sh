# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Unpacks packages of a chosen Debian release under build/deps. apt runs with sources, lists
# and an empty package database of its own, so the result does not depend on this system.

readonly APT_DIR=$DEPS/apt KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg
declare -A lists_are_fresh=()

# mirror LABEL: the address from which this system's apt gets that Debian archive, if it does
mirror()
{
	# shellcheck disable=SC2016 # apt expands it
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Label: $1" 2>/dev/null | sed -n 1p
}

main_mirror()
{
	local address=${DEBIAN_MIRROR:-$(mirror Debian)}

	# A new container has no lists yet, and apt learns an archive's origin from them.
	if [[ ! $address ]] && apt_manages_system; then
		update_system_lists >&2
		address=$(mirror Debian)
	fi
	[[ $address ]] || die "apt knows no Debian archive here; set DEBIAN_MIRROR to the address of one"
	echo "$address"
}

# release_apt RELEASE PROGRAM ARG...: apt-get or apt-cache, seeing only that release
release_apt()
{
	local dir=$APT_DIR/$1

	"$2" -o Dir::Etc::SourceList="$dir/sources.list" -o Dir::Etc::SourceParts="$dir/none" \
		-o Dir::Etc::Preferences=/dev/null -o Dir::Etc::PreferencesParts="$dir/none" -o Dir::State="$dir" \
		-o Dir::State::Status="$dir/status" -o Dir::Cache="$dir" -o APT::Sandbox::User="$(id -un)" \
		-o APT::Architecture=amd64 -o APT::Architectures=amd64 -o Acquire::Languages=none \
		-o Acquire::Retries=3 "${@:3}"
}

# open_release RELEASE: gets its package lists, once in a run
open_release()
{
	local dir=$APT_DIR/$1 main security

	[[ ! -v lists_are_fresh[$1] ]] || return 0
	require archive
	main=$(main_mirror)
	security=$(mirror Debian-Security)
	mkdir -p "$dir"/{lists/partial,archives/partial,none}
	: >"$dir/status"
	{
		echo "deb [signed-by=$KEYRING] $main $1 main"
		[[ ! $security || $1 == *-backports ]] || echo "deb [signed-by=$KEYRING] $security $1-security main"
	} >"$dir/sources.list"
	release_apt "$1" apt-get -qq -o APT::Update::Error-Mode=any update ||
		die "cannot get the package lists of Debian $1 from $main; check the network, or set DEBIAN_MIRROR"
	lists_are_fresh[$1]=1
}

# download RELEASE DIRECTORY PACKAGE...: replaces the packages in DIRECTORY
download()
{
	rm -f "$2"/*.deb
	(cd "$2" && release_apt "$1" apt-get -qq download "${@:3}")
}

# Each unpacker below is called as UNPACKER DIRECTORY ARG..., and fills DIRECTORY/files.
# fetch NAME UNPACKER ARG...: makes build/deps/NAME, whole or not at all
fetch()
{
	local work=$DEPS/$1.part

	[[ ! -d $DEPS/$1 ]] || return 0
	echo "Unpacking under build/deps, not installing: $1" >&2
	rm -rf "$work"
	mkdir -p "$work/files"
	"$2" "$work" "${@:3}"
	mv "$work/files" "$DEPS/$1"
	rm -rf "$work"
}

extract_all()
{
	local deb

	for deb in "$1"/*.deb; do
		dpkg-deb -x "$deb" "$1/files" || die "cannot unpack $deb; is the disk full?"
	done
}

# unpack_package DIRECTORY RELEASE PACKAGE
unpack_package()
{
	open_release "$2"
	download "$2" "$1" "$3" || die "cannot download $3 of Debian $2; check the network and try again"
	extract_all "$1"
}

# unpack_program DIRECTORY RELEASE PACKAGE: with the libraries that it was built for, libc included
unpack_program()
{
	local packages

	open_release "$2"
	mapfile -t packages < <(release_apt "$2" apt-get -s --no-install-recommends install "$3" |
		awk '$1 == "Inst" && $2 ~ /^(lib|zlib)/ { print $2 }')
	download "$2" "$1" "$3" "${packages[@]}" ||
		die "cannot download $3 of Debian $2 and its libraries; check the network and try again"
	extract_all "$1"
}

# unpack_kselftest DIRECTORY RELEASE SERIES
unpack_kselftest()
{
	local top='*/tools/testing/selftests'

	open_release "$2"
	download "$2" "$1" "linux-source-$3" ||
		die "cannot download linux-source-$3 of Debian $2; check the network and try again"
	dpkg-deb --fsys-tarfile "$1"/*.deb | tar -xO --wildcards './usr/src/linux-source-*.tar.xz' |
		xz -d -T0 | tar -x -C "$1/files" --strip-components=4 --wildcards --no-wildcards-match-slash \
		"$top/kselftest" "$top/kselftest*.h" "$top/lib.mk" "$top/run_kselftest.sh"
}

# kernel_versions RELEASE PREFIX: those whose headers are listed, the newest first
kernel_versions()
{
	release_apt "$1" apt-cache pkgnames "linux-headers-$2" |
		sed -nE '/-(cloud|rt)-amd64$/d; s/^linux-headers-([0-9]+\.[0-9]+\..*-amd64)$/\1/p' | sort -rV
}

# download_headers RELEASE DIRECTORY VERSION [PACKAGE]: with the parts that they depend on
download_headers()
{
	local parts

	mapfile -t parts < <(release_apt "$1" apt-cache depends "linux-headers-$3" |
		awk '/Depends:/ && $2 ~ /^<?linux-(headers|kbuild|base)-/ { gsub(/[<>]/, ""); print $2 }')
	download "$1" "$2" "linux-headers-$3" "${parts[@]}" "${@:4}"
}

# download_kernel RELEASE DIRECTORY VERSION: the headers, and an image
download_kernel()
{
	download_headers "$@" "linux-image-$3" || download_headers "$@" "linux-image-$3-unsigned"
}

# unpack_newest DIRECTORY RELEASE PREFIX DOWNLOADER: links "headers" to the version that it took.
# A metapackage may name a version that has left the archive, so each version is tried in turn.
unpack_newest()
{
	local files=$1/files version

	open_release "$2"
	for version in $(kernel_versions "$2" "$3"); do
		if "$4" "$2" "$1" "$version" 2>"$1/error"; then
			extract_all "$1"
			ln -s "usr/src/linux-headers-$version" "$files/headers"
			# The headers name their common half by the path that it would be installed at.
			sed -i "s|/usr/src/|\$(dir \$(lastword \$(MAKEFILE_LIST)))../|" "$files/headers/Makefile"
			return
		fi
		echo "Linux $version is incomplete in the archive: $(tail -n 1 "$1/error")" >&2
	done
	die "Debian $2 has no whole Linux ${3}x to download; try again later, or set DEBIAN_MIRROR to another mirror"
}

# unpack_kernel DIRECTORY RELEASE SERIES: an image, and the headers of the same version
unpack_kernel()
{
	local files=$1/files modules

	unpack_newest "$1" "$2" "$3." download_kernel
	[[ -d $files/lib ]] || ln -s usr/lib "$files/lib"
	modules=("$files"/lib/modules/*)
	depmod -b "$files" "${modules[0]##*/}"
	# The headers ask for the compiler of their own release.
	command -v gcc-12 >/dev/null || sed -i 's/gcc-12/gcc/' "$files/headers/.kernelvariables"
}

# bootstrap_system DIRECTORY RELEASE PACKAGES SPARE: a whole system for chroot, as root.tar.
# The SPARE packages conflict with the others, and are only downloaded, to its /spare.
bootstrap_system()
{
	local main download="apt-get -y -d -o Dir::Cache::Archives=/spare install $4"

	require archive
	main=$(main_mirror)
	# It reads none of this system's apt settings, and the way to the mirror may be among them.
	apt-config dump Acquire | grep -E '^Acquire::(Check-|https?::)' >"$1/apt.conf" || true
	as_root mmdebstrap --variant=apt --architectures=amd64,arm64 --keyring="$KEYRING" \
		--aptopt="$1/apt.conf" --aptopt='Acquire::Retries "3"' --dpkgopt='force-unsafe-io' \
		--dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/locale/*' \
		--customize-hook="mkdir -p \"\$1/spare/partial\" && chroot \"\$1\" $download" \
		--include="$3" "$2" - "deb $main $2 main" >"$1/files/root.tar" 2>"$1/log" </dev/null && return
	tail -n 20 "$1/log" >&2
	die "cannot make a Debian $2 system from $main; mend what mmdebstrap reports above"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Where things are, for every script.

ROOT=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../.." && pwd)
BUILD=$ROOT/build
DEPS=$BUILD/deps
PATH=$PATH:/usr/sbin:/sbin
# Installed, the scripts are in PREFIX/share/srpcc, and there is nothing to build.
[[ -f $ROOT/Makefile ]] || BUILD=$(readlink -f "$ROOT/../../sbin")
export ROOT BUILD DEPS PATH
# The oldest and the newest that the eBPF programs are tested with.
# shellcheck disable=SC2034
BPF_COMPILERS=(clang-14 clang-19)

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

# Runs this script again under sudo, unless it is root already.
become_root()
{
	((EUID != 0)) || return 0
	command -v sudo >/dev/null || die "this needs root, and there is no sudo; run it as root"
	exec sudo --preserve-env=PATIENCE,SRPCC_CORPUS,VM_ACCEL,DEBIAN_MIRROR -- "$0" "$@"
}

# loader NAME: the words that run a program of build/deps/NAME with the libraries beside it
loader()
{
	local lib=$DEPS/$1/lib/x86_64-linux-gnu usr=$DEPS/$1/usr/lib/x86_64-linux-gnu

	[[ -d $lib ]] || lib=$usr
	printf '%s\n' "$lib/ld-linux-x86-64.so.2" --library-path "$lib:$usr:$usr/frr:$usr/systemd"
}

build()
{
	make -s -C "$ROOT" -j"$(nproc)" "$@"
}

# choices DIRECTORY: the names of the scripts in it, for a usage message
choices()
{
	basename -s .sh "$ROOT/scripts/$1"/*.sh | paste -sd '|'
}

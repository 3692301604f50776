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

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

# Runs this script again under sudo, unless it is root already.
become_root()
{
	((EUID == 0)) || exec sudo -- "$0" "$@"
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

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the scripts need of this system, and getting it. A need is a program, a library by its
# pkg-config name (NAME.pc), a header (NAME.h) or another file (/PATH). After "=" comes the
# Debian package that has it, if that has another name.

declare -rA NEEDS=(
	[build]="gcc stdio.h=libc6-dev make pkg-config=pkgconf clang bpftool libbpf.pc=libbpf-dev
		 libcap.pc=libcap-dev libmnl.pc=libmnl-dev libnl-route-3.0.pc=libnl-route-3-dev
		 libnl-genl-3.0.pc=libnl-genl-3-dev libevent_openssl.pc=libevent-dev openssl.pc=libssl-dev
		 json-c.pc=libjson-c-dev uthash.h=uthash-dev libsystemd.pc=libsystemd-dev"
	[demo]="ip=iproute2 tc=iproute2 ping=iputils-ping tcpdump jq sysctl=procps nft=nftables"
	[archive]="apt-get=apt dpkg-deb=dpkg xz=xz-utils depmod=kmod
		   /usr/share/keyrings/debian-archive-keyring.gpg=debian-archive-keyring"
	[kmod]="gcc make libelf.pc=libelf-dev modinfo=kmod"
	[vm]="qemu-system-x86_64=qemu-system-x86 static-busybox=busybox-static cpio modprobe=kmod xz=xz-utils"
	[quick]="gojq ethtool socat openssl xxd perl curl setpriv=util-linux"
	[test]="tshark git libFuzzer=libclang-rt-dev dh=debhelper dh_dkms=dh-dkms dpkg-buildpackage=dpkg-dev
		g++=build-essential lintian man=man-db mmdebstrap gpg gpg-agent"
	[lint]="clang-format-14 clang-tidy-14 shellcheck sparse"
	[bench]="iperf3 socat xxd"
	[bird]=""
)

is_present()
{
	case $1 in
	static-busybox) command -v busybox && ! ldd "$(command -v busybox)" ;;
	libFuzzer) compgen -G "$(clang -print-runtime-dir)/libclang_rt.fuzzer*" ||
		compgen -G "$(clang -print-resource-dir)/lib/*/libclang_rt.fuzzer*" ;;
	*.pc) pkg-config --exists "${1%.pc}" ;;
	*.h) gcc -E -include "$1" - </dev/null ;;
	/*) [[ -e $1 ]] ;;
	*) command -v "$1" ;;
	esac &>/dev/null
}

# Other distributions offer apt too, for building packages.
apt_manages_system()
{
	command -v apt-get >/dev/null && [[ $(dpkg-query -Wf '${db:Status-Status}' dpkg 2>/dev/null) == installed ]]
}

as_root()
{
	if ((EUID == 0)); then
		"$@"
	else
		command -v sudo >/dev/null || die "there is no sudo; run this as root: $*"
		sudo "$@"
	fi
}

update_system_lists()
{
	[[ -v system_lists_updated ]] || as_root apt-get update -qq ||
		echo "${0##*/}: apt-get update failed; going on with the lists that apt has" >&2
	system_lists_updated=1
}

install_packages()
{
	echo "Installing: $*" >&2
	update_system_lists
	as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
		-o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 "$@" >/dev/null </dev/null
}

# packages_for PURPOSE...
packages_for()
{
	local purpose need

	for purpose; do
		for need in ${NEEDS[$purpose]}; do
			echo "${need#*=}"
		done
	done
}

# missing_needs PURPOSE...
missing_needs()
{
	local purpose need

	for purpose; do
		for need in ${NEEDS[$purpose]}; do
			is_present "${need%=*}" || echo "$need"
		done
	done | awk '!seen[$0]++'
}

# require PURPOSE...: returns only if all that they need is there
require()
{
	local missing packages need

	mapfile -t missing < <(missing_needs "$@")
	if ((${#missing[@]})) && apt_manages_system; then
		mapfile -t packages < <(printf '%s\n' "${missing[@]#*=}" | sort -u)
		install_packages "${packages[@]}" || true
		mapfile -t missing < <(missing_needs "$@")
	fi
	((${#missing[@]})) || return 0
	for need in "${missing[@]}"; do
		echo "missing: ${need%=*} (Debian's package is ${need#*=})" >&2
	done
	die "install what is missing and try again; docs/install.md names the packages of Ubuntu and Fedora"
}

# install_if_offered PROGRAM...: each is also the name of a package, which not every release has
install_if_offered()
{
	local program

	apt_manages_system || return 0
	for program; do
		is_present "$program" && continue
		update_system_lists
		[[ $(LC_ALL=C apt-cache policy "$program") == *Candidate:\ [0-9]* ]] || continue
		install_packages "$program" || die "cannot install $program; mend what apt reports above"
	done
}

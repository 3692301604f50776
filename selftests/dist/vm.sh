#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# scripts/vm itself: a failure in the guest must not look like a pass, and a bad KVM must not hang it.
# shellcheck source=selftests/lib/test.sh
source "$(dirname "$(readlink -f "$0")")/../lib/test.sh"

# exits STATUS COMMAND: in the guest
exits()
{
	(cd "$ROOT" && scripts/vm sh -c "$2")
	same "$1" $?
}

# A checkout with no note of an earlier trial, a /dev/kvm that opens, and a stand-in for QEMU.
# That boots under KVM only if $KVM_WORKS is set, and makes the accelerator the exit status.
prepare_stand_ins()
{
	mkdir -p checkout/build/deps bin dev && cp -r "$ROOT"/{scripts,Makefile} checkout &&
		ln -s "$DEPS/linux-6.1" checkout/build/deps && touch dev/{null,kvm} &&
		mount --bind /dev/null dev/null && ln -s /proc/self/fd dev/fd && mount --rbind dev /dev || return
	cat >bin/qemu-system-x86_64 <<-'END'
		#!/bin/bash
		[[ $* =~ -serial\ file:([^ ]*) ]] && console=${BASH_REMATCH[1]}
		[[ $* != *"-accel kvm"* || -v KVM_WORKS ]] || exec tail -f /dev/null
		echo "VFS: Unable to mount root fs" >"$console"
		[[ $* =~ path=([^,]*),mount_tag=job ]] || exit 0
		if [[ $* == *"-accel kvm"* ]]; then echo 11; else echo 22; fi >"${BASH_REMATCH[1]}/status"
	END
	chmod +x bin/*
}

# runs_with { kvm | tcg } PATTERN [VARIABLE=VALUE]...: PATTERN is for what it says
runs_with()
{
	local -A status=([kvm]=11 [tcg]=22)
	local said

	said=$(env -u VM_ACCEL PATH="$PWD/bin:$PATH" "${@:3}" checkout/scripts/vm true 2>&1)
	same "${status[$1]}" $? && has "$said" "$2"
}

forget_trial()
{
	rm checkout/build/deps/accelerator
}

check "the command's status is the guest's" exits 7 'test -d /proc/sys/net/mpls && exit 7'
check "a kernel warning fails the run" exits 125 'echo "<3>WARNING: a test" >/dev/kmsg'
need prepare_stand_ins
check "a KVM that hangs gives way to emulation, with a word" runs_with tcg 'KVM did not boot.*emulated'
check "the trial is not made again" runs_with tcg emulated KVM_WORKS=1
check "VM_ACCEL overrides the trial" runs_with kvm '^$' KVM_WORKS=1 VM_ACCEL=kvm
need forget_trial
check "a KVM that boots is used" runs_with kvm '^$' KVM_WORKS=1
check "VM_ACCEL can ask for emulation" runs_with tcg '^$' KVM_WORKS=1 VM_ACCEL=tcg
check "an unknown VM_ACCEL is refused" refused 'kvm or tcg' env VM_ACCEL=fast checkout/scripts/vm true
echo "1..$checks"
((failures == 0))

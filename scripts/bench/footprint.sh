# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Each driver's code size beside its nearest C peer, both built for a product's arm64 kernel.
# The wrappers are shared by the drivers, as the peers share the kernel's C helpers.

source "$(dirname "$0")/../tests/lib.sh"

# size_of MODULE.ko ERE: prints the bytes in the sections whose names match.
size_of() {
	"$(llvm_tool llvm-size)" -A "$1" | awk -v sections="$2" '$1 ~ sections { sum += $2 } END { print sum + 0 }'
}

code() {
	size_of "$1" '^(\\.(init|exit))?\\.text'
}

sizes() {
	printf '%-18s %7d %7d' "$1" "$(code "$ours/$1.ko")" "$(size_of "$ours/$1.ko" '^\\.(rodata|data|bss)')"
}

# driver NAME WRAPPERS PEER.ko: the share is the wrappers', of all the code that this driver loads.
driver() {
	sizes "$1"
	awk -v name="$(basename "$3" .ko)" -v ours="$(code "$ours/$1.ko")" -v peer="$(code "$3")" \
		-v kapi=$(($(code "$ours/serdes_kapi.ko") + $(code "$ours/$2.ko"))) 'BEGIN {
		printf "   %-11s %7d %6.2f %7d %5.0f%%\n", name, peer, ours / peer, kapi, 100 * kapi / (kapi + ours)
	}'
}

setup_production_kernel
built=$(make -s -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM")
ours=$(dirname "$(grep '/serdes_kapi\.ko$' <<<"$built" | tail -n 1)")
bridges=$KDIR/drivers/gpu/drm/bridge

printf '%-18s %7s %7s   %-11s %7s %6s %7s %6s\n' "bytes of" code data peer code ratio kapi share
driver ds90cr2x6a serdes_kapi_drm "$bridges/lvds-codec.ko"
driver ds99r10x serdes_kapi_drm "$bridges/lvds-codec.ko"
driver ds90c387r serdes_kapi_drm "$bridges/ti-tfp410.ko"
driver ds90ur910q serdes_kapi_v4l2 "$KDIR/drivers/media/i2c/tc358743.ko"
for wrappers in serdes_kapi serdes_kapi_drm serdes_kapi_v4l2; do
	sizes "$wrappers" && echo
done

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

# row NAME [PEER.ko]
row() {
	local module=$ours/$1.ko
	printf '%-18s %7d %7d' "$1" "$(code "$module")" "$(size_of "$module" '^\\.(rodata|data|bss)')"
	if (($# > 1)); then
		awk -v name="$(basename "$2" .ko)" -v ours="$(code "$module")" -v peer="$(code "$2")" \
			'BEGIN { printf "   %-11s %7d %6.2f", name, peer, ours / peer }'
	fi
	echo
}

setup_production_kernel
built=$(make -s -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM")
ours=$(dirname "$(grep '/serdes_kapi\.ko$' <<<"$built" | tail -n 1)")
bridges=$KDIR/drivers/gpu/drm/bridge
peers=(
	"ds90cr2x6a $bridges/lvds-codec.ko"
	"ds99r10x $bridges/lvds-codec.ko"
	"ds90c387r $bridges/ti-tfp410.ko"
	"ds90ur910q $KDIR/drivers/media/i2c/tc358743.ko"
)

printf '%-18s %7s %7s   %-11s %7s %6s\n' "bytes of" code data peer code ratio
for pair in "${peers[@]}"; do
	row "${pair%% *}" "${pair#* }"
done
for wrappers in serdes_kapi serdes_kapi_drm serdes_kapi_v4l2; do
	row "$wrappers"
done

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# 32-bit Arm with the oldest rustc, on a kernel without PM, debugfs, GPIO or regulators.

source "$(dirname "$0")/lib.sh"

setup_source
setup_toolchain
setup_oldest_rust
setup_variant arm arm arm camera display
check "rustc 1.85 built the kernel" contains "$KDIR/.config" 'RUSTC_VERSION_TEXT="rustc 1\.85\.'
install_drivers CONFIG_SERDES_WIRE=m
check "every driver is there, and the library" equal "$(modules_in "$SCRATCH/root")" \
	"$(sorted "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}" serdes_wire)"

# Both link, but on this architecture they reach a stub in the kernel that panics.
wide_division() {
	"$(llvm_tool llvm-nm)" --undefined-only --demangle "$1" |
		grep -E '__aeabi_u?ldivmod|(fmt::(Display|Debug) for [iu](64|128)|<[iu](64|128) as core::fmt::(Display|Debug))' || true
}
while read -r module; do
	check "${module##*/} neither divides nor prints a 64-bit number" equal "$(wide_division "$module")" ""
done < <(find "$SCRATCH/root" -name '*.ko')

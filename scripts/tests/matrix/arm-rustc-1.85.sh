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
check_no_wide_division "$SCRATCH/root"

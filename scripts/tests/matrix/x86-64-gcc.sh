# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# x86-64 with GCC: a kernel with no DRM, and one with no V4L2.

source "$(dirname "$0")/lib.sh"

setup_source
setup_toolchain
need gcc-x86-64-linux-gnu=x86_64-linux-gnu-gcc
export LLVM='' CROSS_COMPILE=x86_64-linux-gnu-

setup_variant x86-camera x86_64 camera
install_drivers
check "without DRM, the camera side alone is built" \
	equal "$(modules_in "$SCRATCH/root")" "$(sorted "${CAMERA_MODULES[@]}")"

setup_variant x86-display x86_64 display
install_drivers
check "without V4L2, the display side alone is built" \
	equal "$(modules_in "$SCRATCH/root")" "$(sorted "${DISPLAY_MODULES[@]}")"

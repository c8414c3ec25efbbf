# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the matrix's rows for Yocto and Buildroot share. Both systems build with a cross GCC. Each
# row prepares a kernel tree with its system's commands, and takes the list of exported symbols
# from the production kernel instead of linking one more.

source "$(dirname "${BASH_SOURCE[0]}")/../matrix/lib.sh"

setup_production_kernel
need gcc-aarch64-linux-gnu=aarch64-linux-gnu-gcc kmod=/sbin/depmod
CROSS=aarch64-linux-gnu-

# Runs a command without the variables of our own scripts and of the make above them.
isolated() {
	env -i PATH="$PATH" HOME="$HOME" ${LIBCLANG_PATH:+"LIBCLANG_PATH=$LIBCLANG_PATH"} "$@"
}

# configure FOLDER: completes FOLDER/.config, with the default for each option that it leaves out.
configure() {
	isolated make -s -C "$KERNEL_TREE" O="$1" ARCH=arm64 CROSS_COMPILE=$CROSS olddefconfig
}

# check_options CONFIG: the kernel has all that the drivers need, the hidden options included.
check_options() {
	local option
	for option in MODULES OF I2C V4L2_FWNODE VIDEO_V4L2_SUBDEV_API DRM_KMS_HELPER DRM_PANEL_BRIDGE; do
		check "... and gets $option" contains "$1" "^CONFIG_$option=[ym]"
	done
}

# check_installed ROOT MODULE...: these alone are below ROOT, and GCC built them for this kernel.
check_installed() {
	local release
	release=$(<"$KDIR/include/config/kernel.release")
	check "the modules are ${*:2}" equal "$(modules_in "$1/lib/modules/$release")" "$(sorted "${@:2}")"
	check "GCC built them" \
		prints 'GCC: ' readelf -p .comment "$(find "$1" -name serdes_kapi.ko)"
}

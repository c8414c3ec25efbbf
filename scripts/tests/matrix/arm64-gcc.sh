# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Boots a kernel that GCC built, with versioned symbols, DRM and V4L2 as modules, and no PM or KUnit.

source "$(dirname "$0")/lib.sh"

setup_source
setup_toolchain
need gcc-aarch64-linux-gnu=aarch64-linux-gnu-gcc libdw-dev='<dwarf.h>' zlib1g-dev='<zlib.h>'
export LLVM='' CROSS_COMPILE=aarch64-linux-gnu-

KDIR=$(kernel vendor arm64 "Image modules" board modular vendor)
check "GCC built the kernel" contains "$KDIR/.config" '^CONFIG_CC_IS_GCC=y'
rm -rf "$BUILD/drivers"
install_drivers CONFIG_SERDES_WIRE=m CONFIG_SERDES_SIM=m
use_kernel "$BUILD"/drivers/*
BOARD=$ROOT/scripts/tests/boards/good/demo-lvds-panel.dtso check_demo

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The previous kernel, without sanitizers, with the drivers out of tree.

source "$(dirname "$0")/lib.sh"

export KERNEL_SERIES=7.2 KERNEL_SRC=${KERNEL_SRC_7_2:-} BOARD_CONFIGS=
setup_kernel
check "the kernel is 7.2" contains "$KDIR/include/config/kernel.release" '^7\.2\.'
check "the modules build without a warning" quietly "$ROOT/scripts/build.sh"
install_drivers
check_other_version
check_demo
# What is different there: a failed resume, a panel's references, interrupts, bridge states.
check_guest kunit camera/faults camera/link display/order display/lifetime

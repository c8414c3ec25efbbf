# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The long-term kernel, with the sanitizers and the drivers out of tree.
# `make test KERNEL_SERIES=6.18` runs every test on the same kernel.

source "$(dirname "$0")/lib.sh"

export KERNEL_SERIES=6.18 KERNEL_SRC=${KERNEL_SRC_6_18:-}
setup_kernel
check "the kernel is 6.18" contains "$KDIR/include/config/kernel.release" '^6\.18\.'
check "the modules build without a warning" quietly "$ROOT/scripts/build.sh"
check_demo
# What is different there: binding and unbinding on both buses, messages, and references.
check_guest kunit camera/probe camera/lifetime camera/faults display/order display/lifetime

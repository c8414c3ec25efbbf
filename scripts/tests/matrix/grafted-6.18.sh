# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The drivers built into the long-term kernel, where they bring the backports along.

export KERNEL_SERIES=6.18 KERNEL_SRC=${KERNEL_SRC_6_18:-}
source "$(dirname "$0")/grafted-built-in.sh"

check "the kernel is 6.18" contains "$KDIR/include/config/kernel.release" '^6\.18\.'

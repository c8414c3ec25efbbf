# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The reference kernel, with the drivers out of tree.

source "$(dirname "$0")/lib.sh"

setup_kernel
check_demo
check_guest kunit

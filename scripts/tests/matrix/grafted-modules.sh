# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The drivers in the kernel's tree, as modules.

source "$(dirname "$0")/lib.sh"

setup_grafted_kernel grafted-modules
check "the kernel's build made them" equal "$(modules_made "$KDIR")" \
	"$(sorted "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}" serdes_wire)"
check_grafted_board

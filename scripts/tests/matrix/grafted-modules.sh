# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The drivers in the kernel's tree, as modules, like DRM and V4L2.

source "$(dirname "$0")/lib.sh"

setup_grafted_kernel modular grafted-modules
check "the kernel's build made them" equal "$(modules_made "$KDIR" drivers/serdes/)" \
	"$(sorted "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}" serdes_wire)"
check_grafted_board

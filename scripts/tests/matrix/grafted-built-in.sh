# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The drivers in the kernel's tree, built into its image.

source "$(dirname "$0")/lib.sh"

setup_grafted_kernel grafted-built-in
for module in $(sorted "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}"); do
	check "$module is built in" contains "$KDIR/modules.builtin" "/$module\.ko"
done
check "a second copy from outside is refused" \
	refuses 'already has these drivers' make -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM"
check_grafted_board

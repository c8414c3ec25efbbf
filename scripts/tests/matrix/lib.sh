# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the rows of the matrix share. Each builds in a folder of its own.

source "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"
source "$ROOT/scripts/tests/kbuild.sh"

SERDES_BUILD=$BUILD/matrix/$(basename "$0" .sh)
export SERDES_BUILD
BUILD=$SERDES_BUILD
mkdir -p "$BUILD"

# Boots SERDES_IMAGE, or else the board's kernel, and checks both pictures.
check_demo() {
	check "the demo's pictures are exact" "$ROOT/scripts/demo.sh"
}

check_kunit() {
	check "every KUnit suite passes" "$ROOT/scripts/suite.sh" test guest/kunit
}

# Points KERNEL_SRC and KERNEL_TREE at a copy of the kernel's source with the drivers grafted in.
setup_grafted_source() {
	local copy
	setup_source
	# Linked files will do, because a graft replaces a file instead of writing to it.
	copy=$(cached "grafted-$(source_identity | digest)" \
		step "Copying the kernel" cp -al "$KERNEL_TREE" tree)/tree
	exec 6>"$copy.lock"
	flock 6
	check "the drivers are grafted" make -C "$ROOT" graft KERNEL_SRC="$copy"
	export KERNEL_SRC=$copy
	setup_source
}

# Boots the board on a grafted kernel with the given fragment. Only the board is built out of tree.
check_grafted_board() {
	setup_grafted_source
	export BOARD_CONFIGS=$1
	setup_kernel
	mkdir -p "$BUILD/board"
	check "the virtual board builds against it" \
		make -j"$JOBS" -C "$KDIR" M="$ROOT" MO="$BUILD/board" ARCH=arm64 LLVM="$LLVM" \
		SERDES_CAMERA=n SERDES_DISPLAY=n CONFIG_SERDES_WIRE=y CONFIG_SERDES_SIM=m
	"$ROOT/scripts/qemu/image.sh" "$SCRATCH/image" "$KDIR" "$BUILD/board"
	export SERDES_IMAGE=$SCRATCH/image
	check_demo
}

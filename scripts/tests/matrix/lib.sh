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

# use_kernel MODULES: makes guests boot KDIR, with the modules built in that folder.
use_kernel() {
	"$ROOT/scripts/qemu/image.sh" "$SCRATCH/image" "$KDIR" "$1"
	export SERDES_IMAGE=$SCRATCH/image
}

# Boots SERDES_IMAGE, or else the board's kernel, and checks both pictures.
check_demo() {
	check "the demo's pictures are exact" "$ROOT/scripts/demo.sh"
}

# check_guest TEST...: runs some of the guest tests of `make test`, likewise.
check_guest() {
	check "guest tests pass: $*" "$ROOT/scripts/suite.sh" test "${@/#/guest/}"
}

# Makes the board's kernel one with CFI and with I2C as a module. Two rows share its build.
setup_hardened_kernel() {
	export BOARD_CONFIGS='modular modular-i2c cfi'
	setup_kernel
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

# Sets KDIR to the board's kernel, grafted, with the named fragments. Its source changes with every
# edit to a driver, so one build is kept and brought up to date, under setup_grafted_source's lock.
setup_grafted_kernel() {
	setup_grafted_source
	setup_toolchain
	need "${KERNEL_NEEDS[@]}"
	KDIR=$(cached "kernel-grafted-$({ echo "$KERNEL_TREE" && toolchain_identity; } | digest)" true)
	(cd "$KDIR" && step "Building the grafted kernel" build_kernel arm64 "Image modules" board "$@")
}

# Boots the virtual board on KDIR. It alone is built out of tree.
check_grafted_board() {
	mkdir -p "$BUILD/board"
	check "the virtual board builds against it" quietly \
		make -j"$JOBS" -C "$KDIR" M="$ROOT" MO="$BUILD/board" ARCH=arm64 LLVM="$LLVM" \
		CONFIG_{VIDEO_{DS90UR910Q,SERDES_CAMERA},DRM_TI_{DS90C387R,DS90CR2X6A,DS99R10X}}= \
		CONFIG_SERDES_{WIRE,KAPI,KAPI_DRM,KAPI_V4L2}= CONFIG_SERDES_SIM=m
	check "and nothing else comes from outside" \
		equal "$(modules_made "$BUILD/board")" "serdes_sim serdes_slow_panel"
	use_kernel "$BUILD/board"
	check_demo
	check_guest display/pictures camera/modes
}

# modules_made BUILD [FOLDER]: prints the names of the modules that the last build there made.
modules_made() {
	grep "^${2:-}" "$1/modules.order" | sed 's,.*/,,; s/\.o$//' | sort | xargs
}

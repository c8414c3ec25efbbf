# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The layer in samples/yocto: BitBake reads it, and runs its tasks with Yocto 6.0's commands.

source "$(dirname "$0")/../packaging/lib.sh"

setup_python
layer=$SCRATCH/meta-lvds-serdes
cp -r "$ROOT/samples/yocto/meta-lvds-serdes" "$layer"
install -D -t "$layer/recipes-kernel/lvds-serdes/files" "$("$ROOT/scripts/dist.sh")"

# bitbake RECIPE TASK|VARIABLE [VARIABLE=VALUE...]
bitbake() {
	isolated LC_ALL=C.UTF-8 python3 -B "$ROOT/scripts/tests/packaging/run_task.py" "$layer" "$@" \
		TOPDIR="$BUILD" TARGET_PREFIX=$CROSS PARALLEL_MAKE="-j $JOBS" \
		KERNEL_VERSION="$(<"$KDIR/include/config/kernel.release")"
}

recipe() {
	bitbake lvds-serdes "$@"
}

check "a kernel without Rust is left alone" equal "$(bitbake linux-yocto SRC_URI KERNEL_FEATURES=x)" ""
fragment=$(bitbake linux-yocto SRC_URI KERNEL_FEATURES='x rust')
folders=$(bitbake linux-yocto FILESEXTRAPATHS)
mkdir -p "$BUILD/bare"
check "one with Rust gets the fragment" cp "${folders%%:*}/${fragment#*file://}" "$BUILD/bare/.config"
check "a kernel is configured from that alone" configure "$BUILD/bare"
check_options "$BUILD/bare/.config"

# The kernel's recipe shares its source and a few of its files, but nothing that rustc made.
source=$(recipe STAGING_KERNEL_DIR) artifacts=$(recipe STAGING_KERNEL_BUILDDIR)
mkdir -p "$artifacts"
ln -sfn "$KERNEL_TREE" "$source"
(cd "$KDIR" && cp --parents .config Module.symvers scripts/module.lds "$artifacts")
configure "$artifacts"
step "Preparing the kernel as make-mod-scripts does" recipe do_prepare_kernel

image=$(recipe D)
check "the tarball is found and unpacked" recipe do_unpack
check "the drivers compile without a warning" quietly recipe do_compile
check "they install" recipe do_install
check_installed "$image" "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}"
# Yocto's buildpaths check makes that an error.
check "no module names a folder of the build" \
	equal "$(grep -rlF -e "$BUILD" -e "$KERNEL_TREE" "$image")" ""

check "PACKAGECONFIG leaves a side out and adds the library" \
	quietly recipe do_compile PACKAGECONFIG='camera wire'
check "... which installs" recipe do_install PACKAGECONFIG='camera wire'
check_installed "$image" "${CAMERA_MODULES[@]}" serdes_wire
check "a side that the kernel cannot have stops the build" refuses 'lvds-serdes: .*V4L2' \
	recipe do_compile EXTRA_OEMAKE='CONFIG_VIDEO_DEV= CONFIG_V4L2_FWNODE='

check "a changed recipe cleans up" recipe do_reconfigure
check "... every module" equal "$(modules_in "$(recipe B)")" ""

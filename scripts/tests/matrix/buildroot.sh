# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The external tree in samples/buildroot, with Buildroot's commands.

source "$(dirname "$0")/../packaging/lib.sh"

external=$SCRATCH/external
cp -r "$ROOT/samples/buildroot" "$external"
cp "$("$ROOT/scripts/dist.sh")" "$external/package/lvds-serdes"

# Buildroot builds the kernel in its source folder. Linked files will do, as none is written to.
linux=$(cached "buildroot-$(source_identity | digest)" step "Copying the kernel" cp -al "$KERNEL_TREE" linux)/linux
exec 6>"$linux.lock"
flock 6

# choose SETTING...: has Kconfig complete Buildroot's configuration.
choose() (
	cd "$SCRATCH" || exit
	printf '%s\n' BR2_LINUX_KERNEL=y BR2_PACKAGE_LVDS_SERDES=y "$@" >.config
	# Buildroot's Kconfig is older, and has no brackets round a variable.
	sed "s,\$BR2_EXTERNAL_LVDS_SERDES_PATH,$external," "$external/Config.in" >Config.in
	printf 'config BR2_LINUX_KERNEL\n\tbool "kernel"\n' >>Config.in
	CONFIG_='' "$KDIR/scripts/kconfig/conf" --olddefconfig Config.in
)

buildroot() {
	isolated make -j"$JOBS" -C "$SCRATCH" -f "$ROOT/scripts/tests/packaging/buildroot.mk" BR2_CONFIG=.config \
		BR2_EXTERNAL="$external" O="$SCRATCH/output" LINUX_DIR="$linux" \
		TARGET_CROSS="$(dirname "$(type -P "${CROSS}gcc")")/$CROSS" HOST_DIR="$BUILD/host" "$@"
}

check "the package's menu is read without a warning" quietly choose
: >"$linux/.config"
check "the package configures a kernel from nothing" buildroot linux-configure
check "... and gets RUST" contains "$linux/.config" '^CONFIG_RUST=y'
check_options "$linux/.config"

cp "$KDIR"/{.config,Module.symvers} "$linux"
buildroot linux-configure >/dev/null
step "Preparing the kernel as Buildroot does" buildroot linux-prepare

check "the tarball is found and unpacked" buildroot extract
check "the drivers compile without a warning" quietly buildroot modules
check "they install" buildroot modules_install
check_installed "$SCRATCH/output/target" "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}"

rm -rf "$SCRATCH/output/target"
check "the camera can be left out" choose '# BR2_PACKAGE_LVDS_SERDES_CAMERA is not set'
check "... of the build" quietly buildroot modules
check "... and of the target" buildroot modules_install
check_installed "$SCRATCH/output/target" "${DISPLAY_MODULES[@]}"

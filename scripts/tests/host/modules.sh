# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# `make modules` and `make modules_install`, with the board's kernel as the user's.

source "$(dirname "$0")/../lib.sh"
source "$ROOT/scripts/tests/kbuild.sh"

need kmod=/sbin/depmod
setup_kernel

install_drivers
check "the drivers are installed, and nothing else" equal "$(modules_in "$SCRATCH/root")" \
	"$(sorted "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}")"

check_other_version

check "the kernel's LLVM is found if none is named" env -u LLVM make -C "$ROOT" modules KDIR="$KDIR"

# loads ALIAS: prints the modules that modprobe would insert for a device's alias, in order.
loads() {
	/sbin/modprobe -d "$SCRATCH/root" -S "$(<"$KDIR/include/config/kernel.release")" --show-depends "$1" |
		sed 's,.*/,,; s/\.ko *$//' | awk '!seen[$0]++' | xargs
}
check "ti,ds90c387r loads its driver and what it needs" \
	equal "$(loads 'of:NbridgeT(null)Cti,ds90c387r')" "serdes_kapi serdes_kapi_drm ds90c387r"
for pair in ds90cr286a:ds90cr2x6a ds90cr216a:ds90cr2x6a ds99r101:ds99r10x ds99r102:ds99r10x; do
	check "ti,${pair%:*} loads ${pair#*:}, serdes_camera and what they need" \
		equal "$(loads "of:NbridgeT(null)Cti,${pair%:*}" | xargs -n 1 | sort | xargs)" \
		"$(sorted serdes_kapi serdes_kapi_{drm,v4l2} serdes_camera "${pair#*:}")"
done
check "ti,ds90ur910q loads its driver and what it needs" \
	equal "$(loads 'of:NdeserializerT(null)Cti,ds90ur910q')" "serdes_kapi serdes_kapi_v4l2 ds90ur910q"

# stops WHAT ERE VARIABLE=VALUE...: the variables stand in for a kernel or tools that lack something.
stops() {
	check "$1 is reported with its fix" refuses "$2" env SERDES_BUILD="$SCRATCH/build" \
		make -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM" "${@:3}"
}
printf '#!/bin/sh\necho rustc 1.90.0\n' >"$SCRATCH/rustc"
chmod +x "$SCRATCH/rustc"

stops "no KDIR" 'make modules KDIR=' KDIR=
stops "a source tree as KDIR" 'build the kernel there first' KDIR="$KERNEL_TREE"
stops "a kernel built with an old Rust" 'need Rust 1\.85 or later' CONFIG_RUSTC_VERSION=107800
stops "a kernel without Rust" 'rebuild it with CONFIG_RUST=y' CONFIG_RUST=
stops "a kernel without devicetree" 'CONFIG_OF=y' CONFIG_OF=
stops "another architecture" 'not built for ARCH=x86_64' ARCH=x86_64
stops "another C compiler" 'pass the LLVM or CROSS_COMPILE.* LLVM=-[0-9]+ ' LLVM=
stops "another rustc" "is 'rustc 1\.90\.0'.*RUSTC=" RUSTC="$SCRATCH/rustc"
stops "a missing bindgen" 'missing.*bindgen [0-9.]+.*BINDGEN=' BINDGEN="$SCRATCH/bindgen"
stops "a grafted kernel" "already has these drivers.*make ungraft" CONFIG_SERDES_KAPI=y
stops "a kernel with neither subsystem" 'no driver to build' CONFIG_DRM= CONFIG_VIDEO_DEV=
stops "a hidden V4L2 option" 'lacks CONFIG_V4L2_FWNODE.*CONFIG_VIDEO_TC358743' CONFIG_V4L2_FWNODE=
stops "a hidden DRM option" 'lacks CONFIG_DRM_KMS_HELPER.*SERDES_DISPLAY=n' CONFIG_DRM_KMS_HELPER=

# The kernel crate without two of its modules, as an older one would be.
cat >"$SCRATCH/older.rs" <<-END
	#![no_std]
	pub use kernel::*;
	pub mod regulator {}
	pub mod time {}
END
read -ra flags < <(grep -om1 -e '--edition.*rustc_cfg' "$BUILD"/drivers/*-"$(digest <<<"$KDIR" | cut -c1-6)"/drivers/serdes/.features.list.cmd)
(cd "$KDIR" && RUSTC_BOOTSTRAP=1 rustc "${flags[@]}" --cap-lints allow --sysroot=/dev/null -L rust \
	--extern kernel --crate-type rlib --emit=metadata --out-dir "$SCRATCH" "$SCRATCH/older.rs")
older=(env SERDES_BUILD="$SCRATCH/build" make -s -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM"
	KRUSTFLAGS="--extern=kernel=$SCRATCH/libolder.rmeta")
check "a kernel that lacks interfaces is told which, and nothing else" \
	equal "$("${older[@]}" 2>&1 | grep -v '^make' | cut -d';' -f1)" \
	"lvds-serdes: this kernel lacks kernel::regulator::Regulator, kernel::time::delay::fsleep"

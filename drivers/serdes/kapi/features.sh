#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# features.sh SCRATCH RUSTC [FLAG...]
#
# Prints the name of each feature below that the kernel has, or fails and says which needed ones
# it lacks. Vendors backport, so the kernel is asked and its version is not. Kbuild runs this, and
# hands each name to Rust as a cfg and to C as a macro with SERDES_ in front.

set -eu
scratch=$1
shift
compiler=$*
missing=''
mkdir -p "$scratch"
trap 'rm -rf "$scratch"' EXIT

# rust CODE: whether it compiles against the kernel crate.
rust() {
	# shellcheck disable=SC2086
	echo "#![no_std] $1" | $compiler --crate-type rlib --crate-name feature --cap-lints allow \
		--emit=metadata --out-dir "$scratch" - 2>"$scratch/errors"
}

# header FILE WORDS: whether that file of include/ has them.
header() {
	grep -qsw "$2" "${srctree:?}/include/$1"
}

# calls FILE FUNCTION CALLEE: for behaviour that no header shows. False without the C source.
calls() {
	sed -n "/^[a-z].*[ *]$2(/,/^}/p" "$srctree/$1" 2>/dev/null | grep -qw "$3"
}

# has NAME TEST...
has() {
	name=$1
	shift
	if "$@"; then
		echo "HAS_$name"
	fi
}

# needs WHAT TEST...
needs() {
	what=$1
	shift
	"$@" || missing="${missing:+$missing, }$what"
}

if ! rust 'use kernel::prelude::*;'; then
	echo "lvds-serdes: cannot use the kernel's Rust metadata:" >&2
	cat "$scratch/errors" >&2
	exit 1
fi

for item in device::Bound device::property::FwNode fmt::Display io::poll::read_poll_timeout \
	regulator::Regulator sync::aref::ARef time::delay::fsleep; do
	needs "kernel::$item" rust "use kernel::$item;"
done
if [ -n "${SERDES_NEEDS_DRM:-}" ]; then
	needs 'devm_drm_bridge_alloc()' header drm/drm_bridge.h devm_drm_bridge_alloc
	needs 'devm_drm_panel_alloc()' header drm/drm_panel.h devm_drm_panel_alloc
fi
if [ -n "${SERDES_NEEDS_V4L2:-}" ]; then
	needs 'v4l2_subdev_enable_streams()' header media/v4l2-subdev.h v4l2_subdev_enable_streams
fi
if [ -n "$missing" ]; then
	echo "lvds-serdes: this kernel lacks $missing; Linux 6.18 has all that these drivers need" >&2
	exit 1
fi

# What kapi/backports supplies where it is missing.
has CORE_CSTR rust 'const _: &kernel::str::CStr = c"";'
has DEVICE_NAME rust 'fn f(dev: &kernel::device::Device) { dev.name(); }'
has CORE_LIFETIME rust "fn f(_: kernel::device::Core<'_>) {}"
has BOUND_DATA rust "fn f<T: kernel::platform::Driver>(_: T::Data<'_>) {}"
has I2C rust "fn f<T: kernel::i2c::Driver>(_: T::Data<'_>) {}"
has I2C_BINDINGS rust 'use kernel::bindings::i2c_register_driver;'
has BITFIELD rust 'kernel::bitfield! { struct R(u8) { 0:0 f => bool; } }'

# What the wrappers allow for.
has OWN_DISPLAY rust 'use kernel::fmt::Adapter;'
has ALL_ERRNOS rust 'use kernel::error::code::{EALREADY, ENODATA, ENOLCK, ENOLINK, EOPNOTSUPP};'
has RAW_INIT rust 'use pin_init::raw_init;'
has THIS_MODULE_FN rust 'use kernel::module::this_module;'
has STATIC_ID_TABLES rust 'kernel::of_device_table!(T, (), []);'
has BRIDGE_CREATE_STATE header drm/drm_atomic_state_helper.h drm_atomic_helper_bridge_create_state
has ATOMIC_COMMIT header drm/drm_bridge.h drm_atomic_commit
has FIND_AND_GET_BRIDGE header drm/drm_bridge.h of_drm_find_and_get_bridge
has BRIDGE_NEXT header drm/drm_bridge.h 'drm_bridge \*next_bridge'
has COUNTED_FIND_PANEL calls drivers/gpu/drm/drm_panel.c of_drm_find_panel drm_panel_get

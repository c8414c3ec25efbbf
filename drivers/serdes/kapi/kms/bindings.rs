// SPDX-License-Identifier: GPL-2.0

//! The kernel crate's bindings, and those generated from `bindings.h` on top.

#![allow(
    clippy::all,
    clippy::cast_lossless,
    clippy::ptr_as_ptr,
    clippy::undocumented_unsafe_blocks,
    dead_code,
    improper_ctypes,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unreachable_pub
)]

pub(crate) use kernel::bindings::*;

include!(concat!(
    env!("SERDES_OBJ"),
    "/kapi/kms/bindings_generated.rs"
));

#[cfg(not(HAS_ATOMIC_COMMIT))]
pub(crate) type drm_atomic_commit = drm_atomic_state;

/// Declares C enums that callbacks take or return. bindgen would make each an alias of an integer,
/// which CFI tells from the enum.
macro_rules! c_enums {
    ($($name:ident($integer:ty) = $encoding:literal;)*) => {$(
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        #[cfi_encoding = $encoding]
        pub struct $name(pub $integer);
    )*};
}

c_enums! {
    drm_bridge_attach_flags(u32) = "23drm_bridge_attach_flags";
    drm_connector_status(u32) = "20drm_connector_status";
    drm_mode_status(i32) = "15drm_mode_status";
    drm_panel_orientation(i32) = "21drm_panel_orientation";
}

// SPDX-License-Identifier: GPL-2.0

//! The `kernel` crate as the newest Linux has it, made from the one that this kernel has.
//!
//! Where `features.sh` finds a piece missing, Kbuild gives this crate to all the others under the
//! name `kernel`. They are thus written for the newest kernel alone. Each piece is added by itself,
//! so a vendor's tree that has backported some of them keeps its own.
//!
//! No module holds this crate, so every function in it is inline or generic, and it has no statics.

#![warn(clippy::missing_inline_in_public_items)]

pub use kernel::*;

#[cfg(all(CONFIG_I2C, not(HAS_I2C_BINDINGS)))]
pub mod bindings;
#[cfg(not(HAS_BITFIELD))]
pub mod bitfield;
#[cfg(any(not(HAS_BOUND_DATA), all(CONFIG_I2C, not(HAS_I2C))))]
mod data;
pub mod device;
#[cfg(not(HAS_BOUND_DATA))]
pub mod driver;
#[cfg(all(CONFIG_I2C, not(HAS_I2C)))]
pub mod i2c;
#[cfg(not(HAS_CORE_CSTR))]
pub mod of;
#[cfg(not(HAS_BOUND_DATA))]
pub mod platform;
#[cfg(not(HAS_CORE_CSTR))]
pub mod print;
pub mod str;

/// The kernel's prelude, with what this crate adds or replaces.
pub mod prelude {
    pub use kernel::prelude::*;

    #[cfg(not(HAS_DEVICE_NAME))]
    pub use crate::device::DeviceName as _;
    #[cfg(not(HAS_CORE_CSTR))]
    pub use {
        crate::{
            __fmt as fmt, dev_dbg, dev_err, dev_info, dev_warn, pr_err, pr_info, pr_warn,
            str::CStrExt as _,
        },
        core::ffi::CStr,
    };
}

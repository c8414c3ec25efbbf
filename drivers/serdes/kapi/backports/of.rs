// SPDX-License-Identifier: GPL-2.0

//! Devicetree match tables, with compatible strings written as `c"..."`.

use crate::str::native;
use core::ffi::CStr;
pub use kernel::of::*;

/// Makes the entries of a match table, which stay the kernel's own type.
pub enum DeviceId {}

impl DeviceId {
    /// Returns the entry that matches `compatible`.
    #[inline]
    #[expect(clippy::new_ret_no_self)]
    pub const fn new(compatible: &'static CStr) -> kernel::of::DeviceId {
        kernel::of::DeviceId::new(native(compatible))
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The kernel's printing macros, taught to show `core`'s [`CStr`].
//!
//! That type has no `Display`, so each argument goes through [`Argument`], which exchanges a C
//! string for the kernel's own. A name that the format string captures cannot be reached this way.

use crate::str::native;
use core::{ffi::CStr, ops::Deref};
pub use kernel::print::*;

/// An argument of a format. Its `shown` is [`Other`]'s, unless it is a C string.
pub struct Argument<'a, T: ?Sized>(pub Other<'a, T>);

/// An argument that is shown as it is.
pub struct Other<'a, T: ?Sized>(pub &'a T);

impl<'a, T: ?Sized> Other<'a, T> {
    /// Returns the argument.
    #[inline]
    pub fn shown(&self) -> &'a T {
        self.0
    }
}

impl<'a, T: ?Sized> Deref for Argument<'a, T> {
    type Target = Other<'a, T>;

    #[inline]
    fn deref(&self) -> &Other<'a, T> {
        &self.0
    }
}

macro_rules! c_strings {
    ($($type:ty),*) => {$(
        impl<'a> Argument<'a, $type> {
            /// Returns the string as the type that the kernel can show.
            #[inline]
            pub fn shown(&self) -> &'a kernel::str::CStr {
                native(self.0 .0)
            }
        }
    )*};
}

c_strings!(CStr, &CStr, &&CStr);

#[doc(hidden)]
pub use kernel as __kernel;

/// The prelude's `fmt!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __fmt {
    ($format:expr $(, $argument:expr)* $(,)?) => {
        $crate::print::__kernel::prelude::fmt!(
            $format $(, $crate::print::Argument($crate::print::Other(&$argument)).shown())*
        )
    };
}

/// Logs an error about a device.
#[macro_export]
macro_rules! dev_err {
    ($dev:expr, $($f:tt)*) => { $dev.pr_err($crate::__fmt!($($f)*)) };
}

/// Logs a warning about a device.
#[macro_export]
macro_rules! dev_warn {
    ($dev:expr, $($f:tt)*) => { $dev.pr_warn($crate::__fmt!($($f)*)) };
}

/// Logs a message about a device.
#[macro_export]
macro_rules! dev_info {
    ($dev:expr, $($f:tt)*) => { $dev.pr_info($crate::__fmt!($($f)*)) };
}

/// Logs a debugging message about a device.
#[macro_export]
macro_rules! dev_dbg {
    ($dev:expr, $($f:tt)*) => { $dev.pr_dbg($crate::__fmt!($($f)*)) };
}

/// Logs an error.
#[macro_export]
macro_rules! pr_err {
    ($($f:tt)*) => { $crate::print::__kernel::pr_err!("{}", $crate::__fmt!($($f)*)) };
}

/// Logs a warning.
#[macro_export]
macro_rules! pr_warn {
    ($($f:tt)*) => { $crate::print::__kernel::pr_warn!("{}", $crate::__fmt!($($f)*)) };
}

/// Logs a message.
#[macro_export]
macro_rules! pr_info {
    ($($f:tt)*) => { $crate::print::__kernel::pr_info!("{}", $crate::__fmt!($($f)*)) };
}

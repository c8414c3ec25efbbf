// SPDX-License-Identifier: GPL-2.0

//! What [`Device`] does not offer outside the `kernel` crate.
//!
//! C header: [`include/linux/dev_printk.h`](srctree/include/linux/dev_printk.h)

use crate::bindings;
use core::ptr;
use kernel::{
    device::{Device, DeviceContext},
    fmt,
    prelude::*,
};

/// Returns the `struct device` that `dev` wraps, valid for as long as `dev` is.
#[inline]
pub fn as_raw<Ctx: DeviceContext>(dev: &Device<Ctx>) -> *mut bindings::device {
    // CAST: `Device` is a transparent wrapper of `Opaque<bindings::device>`.
    ptr::from_ref(dev).cast_mut().cast()
}

/// Returns the name of `dev` as a C string, valid for as long as `dev` is.
pub fn raw_name(dev: &Device) -> *const c_char {
    // SAFETY: `dev` is valid.
    unsafe { bindings::serdes_dev_name(as_raw(dev)) }
}

/// Reports why a probe failed, and returns `error`. See [`dev_err_probe!`](crate::dev_err_probe).
pub fn err_probe(dev: &Device, error: Error, reason: fmt::Arguments<'_>) -> Error {
    // SAFETY: `dev` is valid.
    if error == EPROBE_DEFER && unsafe { (*as_raw(dev)).p.is_null() } {
        return error;
    }
    // SAFETY: `dev` is valid, and has the private data in which a deferral's reason is kept. `%pA`
    // takes a pointer to `fmt::Arguments`, which it only uses during the call.
    unsafe {
        bindings::dev_err_probe(
            as_raw(dev),
            error.to_errno(),
            c"%pA".as_char_ptr(),
            ptr::from_ref(&reason).cast::<c_void>(),
        )
    };
    error
}

/// Reports why a probe failed, and evaluates to the error.
///
/// The reason for [`EPROBE_DEFER`] goes to debugfs's `devices_deferred` instead of the log.
///
/// # Examples
///
/// ```ignore
/// let id = read_id().map_err(|e| dev_err_probe!(dev, e, "cannot read the ID\n"))?;
/// ```
#[macro_export]
macro_rules! dev_err_probe {
    ($dev:expr, $error:expr, $($f:tt)*) => {
        $crate::device::err_probe($dev, $error, ::kernel::prelude::fmt!($($f)*))
    };
}

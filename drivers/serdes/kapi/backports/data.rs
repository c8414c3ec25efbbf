// SPDX-License-Identifier: GPL-2.0

//! A bound device's private data, for the bus adapters of this crate.

use core::ptr;
use kernel::{bindings::device, error::from_result, prelude::*, types::ForeignOwnable};

/// Ends a probe: makes the data and gives it to `dev`. Returns what the bus expects.
///
/// # Safety
///
/// `dev` must be valid, and being probed.
#[inline]
pub(crate) unsafe fn give<T: 'static>(dev: *mut device, init: impl PinInit<T, Error>) -> c_int {
    from_result(|| {
        let data = KBox::pin_init(init, GFP_KERNEL)?;
        // SAFETY: `dev` is valid, and the field is its driver's.
        unsafe { (*dev).driver_data = data.into_foreign().cast() };
        Ok(0)
    })
}

/// Returns the data of `dev`.
///
/// # Safety
///
/// [`give`] must have succeeded for `dev` with this `T`, and [`free`] must not be called in `'a`.
#[inline]
pub(crate) unsafe fn borrow<'a, T: 'static>(dev: *mut device) -> Pin<&'a T> {
    // SAFETY: By the safety requirement, the pointer is from `into_foreign` and is not reclaimed.
    unsafe { Pin::<KBox<T>>::borrow((*dev).driver_data.cast()) }
}

/// Drops the data of `dev`. A driver core that drops it too then finds none.
///
/// # Safety
///
/// [`give`] must have succeeded for `dev` with this `T`, and the data must not be used again.
#[inline]
pub(crate) unsafe fn free<T: 'static>(dev: *mut device) {
    // SAFETY: By the safety requirement, the pointer is from `into_foreign` and is ours to reclaim.
    unsafe {
        let data = ptr::replace(&raw mut (*dev).driver_data, ptr::null_mut());
        drop(Pin::<KBox<T>>::from_foreign(data.cast()));
    }
}

// SPDX-License-Identifier: GPL-2.0

//! A lock class that lasts as long as one object. Without lockdep it is nothing.
//!
//! C header: [`include/linux/lockdep.h`](srctree/include/linux/lockdep.h)

use crate::bindings;
use core::ptr;
use kernel::{prelude::*, sync::LockClassKey};

#[cfg(CONFIG_LOCKDEP)]
pub(super) type Class = LockClassKey;
#[cfg(not(CONFIG_LOCKDEP))]
pub(super) type Class = ();

pub(super) fn new() -> impl PinInit<Class> {
    #[cfg(CONFIG_LOCKDEP)]
    Class::new_dynamic()
}

/// Returns the C key in `key`. Not every kernel makes its own method for this public.
#[inline]
pub(super) fn as_raw(key: &LockClassKey) -> *mut bindings::lock_class_key {
    // CAST: `LockClassKey` is a transparent wrapper of `Opaque<bindings::lock_class_key>`.
    ptr::from_ref(key).cast_mut().cast()
}

/// Moves `mutex` to `class`.
///
/// # Safety
///
/// `mutex` must be initialized and not shared yet, and must not be locked once `class` is gone.
#[cfg_attr(not(CONFIG_LOCKDEP), expect(unused_variables))]
pub(super) unsafe fn assign(mutex: *mut bindings::mutex, class: &Class) {
    #[cfg(CONFIG_LOCKDEP)]
    // SAFETY: The caller guarantees it, and the key is registered.
    unsafe {
        bindings::serdes_mutex_set_class(mutex, as_raw(class))
    };
}

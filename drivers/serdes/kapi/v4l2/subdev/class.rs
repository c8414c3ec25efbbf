// SPDX-License-Identifier: GPL-2.0

//! A lock class that lasts as long as one object. Without lockdep it is nothing.
//!
//! C header: [`include/linux/lockdep.h`](srctree/include/linux/lockdep.h)

use crate::bindings;
use kernel::prelude::*;

#[cfg(CONFIG_LOCKDEP)]
pub(super) type Class = kernel::sync::LockClassKey;
#[cfg(not(CONFIG_LOCKDEP))]
pub(super) type Class = ();

pub(super) fn new() -> impl PinInit<Class> {
    #[cfg(CONFIG_LOCKDEP)]
    Class::new_dynamic()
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
        bindings::serdes_mutex_set_class(mutex, class.as_ptr())
    };
}

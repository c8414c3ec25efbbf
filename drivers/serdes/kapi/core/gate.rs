// SPDX-License-Identifier: GPL-2.0

//! A revocable value whose users may sleep.
//!
//! [`Revocable`](kernel::revocable::Revocable) is built on RCU, so a callback that reaches its
//! driver through one cannot take a mutex or use a bus. [`Gate`] is the same idea on SRCU.

use crate::compat::{Srcu, SrcuGuard};
use core::{cell::UnsafeCell, ops::Deref, ptr::NonNull};
use kernel::{
    prelude::*,
    static_lock_class,
    sync::atomic::{Acquire, Atomic, Full},
};

/// Owns a value, and lends it out until [`Gate::close`] takes it back.
///
/// # Invariants
///
/// `value` is `Some` and not written to while `open` is true, nor afterwards until every `srcu`
/// read section that saw it true has ended. `open` never turns true again.
#[pin_data]
pub struct Gate<T> {
    #[pin]
    srcu: Srcu,
    open: Atomic<bool>,
    value: UnsafeCell<Option<T>>,
}

// SAFETY: Through `&Gate<T>`, any thread can get a `&T`, hence `T: Sync`, or the `T` itself, hence
// `T: Send`. The type invariant keeps the two apart.
unsafe impl<T: Send + Sync> Sync for Gate<T> {}

impl<T> Gate<T> {
    /// Creates an open gate.
    pub fn new(value: T) -> impl PinInit<Self, Error> {
        // INVARIANT: The gate starts open, with a value.
        try_pin_init!(Self {
            srcu <- Srcu::new(c"kapi::Gate", static_lock_class!()),
            open: Atomic::new(true),
            value: UnsafeCell::new(Some(value)),
        })
    }

    /// Borrows the value, unless the gate is closed. It may sleep, and may be nested.
    pub fn enter(&self) -> Option<Guard<'_, T>> {
        let section = self.srcu.read_lock();
        if !self.open.load(Acquire) {
            return None;
        }
        // SAFETY: `section` saw the gate open, so by the type invariant nothing writes `value`
        // until it ends.
        let value = unsafe { &*self.value.get() }.as_ref()?;
        // INVARIANT: As above.
        Some(Guard {
            value: value.into(),
            _section: section,
        })
    }

    /// Turns new users away, waits for the present ones, and returns the value.
    ///
    /// Only the first call waits and gets the value. The caller must not hold a [`Guard`], or a
    /// lock that the holder of one may take; lockdep checks both.
    pub fn close(&self) -> Option<T> {
        if !self.open.xchg(false, Full) {
            return None;
        }
        self.srcu.synchronize_expedited();
        // SAFETY: Every read section that saw the gate open has ended, later ones do not touch
        // `value`, and the exchange lets only one caller get here.
        unsafe { &mut *self.value.get() }.take()
    }
}

/// A loan of the value in a [`Gate`].
///
/// # Invariants
///
/// `value` is valid for shared access until `_section` ends. It is no reference, because one would
/// have to stay valid to the end of any function that the guard is moved into and dropped in.
pub struct Guard<'a, T> {
    value: NonNull<T>,
    _section: SrcuGuard<'a>,
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: By the type invariant, since `self` holds the section open.
        unsafe { self.value.as_ref() }
    }
}

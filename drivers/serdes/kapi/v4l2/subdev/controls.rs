// SPDX-License-Identifier: GPL-2.0

//! A subdevice's controls.
//!
//! C header: [`include/media/v4l2-ctrls.h`](srctree/include/media/v4l2-ctrls.h)

use crate::bindings;
use core::{ops::RangeInclusive, ptr};
use kernel::{container_of, error::to_result, prelude::*, types::Opaque};

/// The controls of a subdevice. It also gets `V4L2_CID_LINK_FREQ`, from its bus configuration.
pub struct Controls {
    /// The first value of `V4L2_CID_PIXEL_RATE`, in pixels a second.
    pub pixel_rate: u64,
    /// The range of `V4L2_CID_PIXEL_RATE`.
    pub pixel_rates: RangeInclusive<u64>,
    /// The menu of `V4L2_CID_TEST_PATTERN`, whose first entry is the default and means none. With
    /// no entries there is no such control.
    pub test_patterns: &'static [&'static CStr],
}

/// Where a subdevice's rates come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// The driver sets them.
    Csi2,
    /// The driver is asked for the pixel rate, and there is no `V4L2_CID_LINK_FREQ`.
    Bridge,
}

/// # Invariants
///
/// `raw` is zeroed or an initialized handler. In the second case `pixel_rate` is null or one of its
/// controls.
#[pin_data]
pub(super) struct Handler {
    #[pin]
    raw: Opaque<bindings::v4l2_ctrl_handler>,
    pixel_rate: Opaque<*mut bindings::v4l2_ctrl>,
    /// The one entry in the menu of `V4L2_CID_LINK_FREQ`. Timings can ask for any frequency, so the
    /// entry changes instead of the index.
    #[pin]
    link_frequency: Opaque<i64>,
    patterns: KVec<*const c_char>,
}

impl Handler {
    pub(super) fn new(controls: &Controls) -> impl PinInit<Self, Error> + '_ {
        try_pin_init!(Self {
            raw: Opaque::zeroed(),
            pixel_rate: Opaque::zeroed(),
            link_frequency: Opaque::zeroed(),
            patterns: {
                let count = controls.test_patterns.len().saturating_add(1);
                let mut menu = KVec::with_capacity(count, GFP_KERNEL)?;
                for index in 0..count {
                    let name = controls.test_patterns.get(index);
                    let name = name.map_or(ptr::null(), |name| name.as_char_ptr());
                    menu.push_within_capacity(name).map_err(|_| ENOMEM)?;
                }
                menu
            },
        })
    }

    /// Creates the controls, under `lock`, and returns the handler.
    ///
    /// # Safety
    ///
    /// Call it once, with the `controls` given to [`Self::new`], while `self` is pinned and not
    /// shared yet. `lock` must outlive the call to [`Self::free`].
    pub(super) unsafe fn fill(
        &self,
        controls: &Controls,
        kind: Kind,
        lock: *mut bindings::mutex,
        operations: &'static bindings::v4l2_ctrl_ops,
    ) -> Result<*mut bindings::v4l2_ctrl_handler> {
        let raw = self.raw.get();
        // SAFETY: Nothing else uses the handler yet. The menus are parts of `self`, and have the
        // entries that the controls are told of. A control that could not be made is null.
        unsafe {
            bindings::serdes_v4l2_ctrl_handler_init(raw, 3);
            (*raw).lock = lock;
            let rate = bindings::v4l2_ctrl_new_std(
                raw,
                ptr::null(),
                bindings::V4L2_CID_PIXEL_RATE,
                (*controls.pixel_rates.start()).try_into()?,
                (*controls.pixel_rates.end()).try_into()?,
                1,
                controls.pixel_rate.try_into()?,
            );
            *self.pixel_rate.get() = rate;
            if kind == Kind::Csi2 {
                let (id, menu) = (bindings::V4L2_CID_LINK_FREQ, self.link_frequency.get());
                let frequency = bindings::v4l2_ctrl_new_int_menu(raw, ptr::null(), id, 0, 0, menu);
                if !frequency.is_null() {
                    (*frequency).flags |= bindings::V4L2_CTRL_FLAG_READ_ONLY as c_ulong;
                }
            } else if !rate.is_null() {
                (*rate).ops = operations;
                (*rate).flags |= bindings::V4L2_CTRL_FLAG_VOLATILE as c_ulong;
            }
            if let Some(last) = controls.test_patterns.len().checked_sub(1) {
                bindings::v4l2_ctrl_new_std_menu_items(
                    raw,
                    operations,
                    bindings::V4L2_CID_TEST_PATTERN,
                    last.try_into()?,
                    0,
                    0,
                    self.patterns.as_ptr(),
                );
            }
            to_result((*raw).error).map(|()| raw)
        }
    }

    /// # Safety
    ///
    /// `control` must be valid, and one of a [`Handler`]'s.
    pub(super) unsafe fn of(control: *mut bindings::v4l2_ctrl) -> *const Self {
        // SAFETY: The caller guarantees it.
        unsafe { container_of!(Opaque::cast_from((*control).handler), Self, raw) }
    }

    /// # Safety
    ///
    /// [`Self::fill`] must have succeeded, and its lock must be held.
    pub(super) unsafe fn set_pixel_rate(&self, rate: u64) -> Result {
        let rate = rate.try_into()?;
        // SAFETY: The control exists.
        if !unsafe { (**self.pixel_rate.get()).ops }.is_null() {
            return Err(EINVAL);
        }
        // SAFETY: The control exists and is locked. It has no operations, so the call does not come
        // back to this module; a bridge's has, and was turned away above.
        to_result(unsafe { bindings::__v4l2_ctrl_s_ctrl_int64(*self.pixel_rate.get(), rate) })
    }

    /// # Safety
    ///
    /// The lock given to [`Self::fill`] must be held.
    pub(super) unsafe fn set_link_frequency(&self, frequency: u64) {
        // SAFETY: The lock keeps other writers out. Only C code reads the entry, with no lock, so
        // this is its `WRITE_ONCE()`.
        unsafe { self.link_frequency.get().write_volatile(frequency as i64) };
    }

    /// # Safety
    ///
    /// Nothing may use the controls any more, and the lock given to [`Self::fill`] must be valid.
    pub(super) unsafe fn free(&self) {
        // SAFETY: The handler is zeroed or initialized, and the call takes either.
        unsafe { bindings::v4l2_ctrl_handler_free(self.raw.get()) };
    }
}

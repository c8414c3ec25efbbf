// SPDX-License-Identifier: GPL-2.0

//! A subdevice's controls.
//!
//! C header: [`include/media/v4l2-ctrls.h`](srctree/include/media/v4l2-ctrls.h)

use super::{callbacks::status, Active, Subdevice};
use crate::bindings;
use core::{ops::RangeInclusive, ptr};
use kernel::{container_of, error::to_result, prelude::*, types::Opaque};

/// The controls of a subdevice.
pub struct Controls {
    /// The first value of `V4L2_CID_PIXEL_RATE`, in pixels a second.
    pub pixel_rate: u64,
    /// The range of `V4L2_CID_PIXEL_RATE`.
    pub pixel_rates: RangeInclusive<u64>,
    /// The menu of `V4L2_CID_TEST_PATTERN`, whose first entry is the default and means none.
    pub test_patterns: &'static [&'static CStr],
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
    menu: KVec<*const c_char>,
}

static OPERATIONS: bindings::v4l2_ctrl_ops = bindings::v4l2_ctrl_ops {
    s_ctrl: Some(set_test_pattern),
    g_volatile_ctrl: None,
    try_ctrl: None,
};

impl Handler {
    pub(super) fn new(controls: &Controls) -> impl PinInit<Self, Error> + '_ {
        try_pin_init!(Self {
            raw: Opaque::zeroed(),
            pixel_rate: Opaque::zeroed(),
            menu: {
                let mut menu = KVec::new();
                let names = controls.test_patterns.iter().map(|name| name.as_char_ptr());
                for name in Iterator::chain(names, [ptr::null()]) {
                    menu.push(name, GFP_KERNEL)?;
                }
                menu
            },
        })
    }

    /// Creates the controls, under `lock`, and returns the handler.
    ///
    /// # Safety
    ///
    /// Call it once, with the `controls` given to [`Self::new`], on the handler of a [`Subdevice`]
    /// that is not shared yet. `lock` must be that subdevice's state lock.
    pub(super) unsafe fn fill(
        &self,
        controls: &Controls,
        lock: *mut bindings::mutex,
    ) -> Result<*mut bindings::v4l2_ctrl_handler> {
        let raw = self.raw.get();
        let last = controls.test_patterns.len().checked_sub(1).ok_or(EINVAL)?;
        // SAFETY: Nothing else uses the handler yet. It is pinned, and `free` is called before the
        // lock or the menu, which has `last + 1` names, are dropped.
        unsafe {
            bindings::serdes_v4l2_ctrl_handler_init(raw, 2);
            (*raw).lock = lock;
            *self.pixel_rate.get() = bindings::v4l2_ctrl_new_std(
                raw,
                ptr::null(),
                bindings::V4L2_CID_PIXEL_RATE,
                (*controls.pixel_rates.start()).try_into()?,
                (*controls.pixel_rates.end()).try_into()?,
                1,
                controls.pixel_rate.try_into()?,
            );
            bindings::v4l2_ctrl_new_std_menu_items(
                raw,
                &OPERATIONS,
                bindings::V4L2_CID_TEST_PATTERN,
                last.try_into()?,
                0,
                0,
                self.menu.as_ptr(),
            );
            to_result((*raw).error).map(|()| raw)
        }
    }

    /// # Safety
    ///
    /// Nothing may use the controls any more, and the lock given to [`Self::fill`] must be valid.
    pub(super) unsafe fn free(&self) {
        // SAFETY: The handler is zeroed or initialized, and the call takes either.
        unsafe { bindings::v4l2_ctrl_handler_free(self.raw.get()) };
    }
}

impl Active<'_> {
    /// Sets `V4L2_CID_PIXEL_RATE`, and tells its subscribers.
    pub fn set_pixel_rate(&mut self, rate: u64) -> Result {
        let rate = rate.try_into()?;
        // SAFETY: `Subdevice::new` fails unless the control exists, and its lock is held. It has no
        // operations, so the call does not come back to this module.
        to_result(unsafe {
            bindings::__v4l2_ctrl_s_ctrl_int64(*self.subdev.controls.pixel_rate.get(), rate)
        })
    }
}

/// # Safety
///
/// Only the control framework may call this.
unsafe extern "C" fn set_test_pattern(control: *mut bindings::v4l2_ctrl) -> c_int {
    // SAFETY: The control is valid and belongs to the `Handler` of a `Subdevice`, whose state lock
    // the framework holds.
    let (subdev, mut inner, value) = unsafe {
        let handler = container_of!(Opaque::cast_from((*control).handler), Handler, raw);
        let subdev = &*container_of!(handler, Subdevice, controls);
        (subdev, subdev.assume_locked(), (*control).val)
    };
    status(subdev.call(&mut inner, |driver, _| {
        driver.set_test_pattern(value.try_into()?)
    }))
}

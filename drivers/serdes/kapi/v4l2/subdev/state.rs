// SPDX-License-Identifier: GPL-2.0

//! A subdevice's state, as its driver sees it under the state lock.

use super::{Inner, Pad, Subdevice};
use crate::{bindings, mbus};
use core::{marker::PhantomData, ptr::NonNull};
use kernel::prelude::*;

/// The formats on the pads: the active ones, or those that a file handle is trying.
///
/// # Invariants
///
/// `raw` is a valid state that nothing else uses for `'a`.
pub struct State<'a> {
    raw: *mut bindings::v4l2_subdev_state,
    // Invariant, so that a state cannot be swapped for one that lives longer.
    _locked: PhantomData<fn(&'a ()) -> &'a ()>,
}

impl State<'_> {
    /// # Safety
    ///
    /// `raw` must be valid, and locked for as long as the result lives.
    pub(super) unsafe fn from_raw(raw: *mut bindings::v4l2_subdev_state) -> Self {
        // INVARIANT: The caller guarantees it.
        Self {
            raw,
            _locked: PhantomData,
        }
    }

    pub(super) fn raw_format(&mut self, pad: Pad) -> Result<&mut bindings::v4l2_mbus_framefmt> {
        // SAFETY: The state is valid and locked. The call checks the pad.
        let format = unsafe { bindings::__v4l2_subdev_state_get_format(self.raw, pad.0, 0) };
        // SAFETY: The format is a part of the state, which is borrowed exclusively.
        Ok(unsafe { NonNull::new(format).ok_or(EINVAL)?.as_mut() })
    }

    /// Returns the format on `pad`.
    pub fn format(&mut self, pad: Pad) -> Result<mbus::Format> {
        Ok(mbus::Format::from_raw(self.raw_format(pad)?))
    }

    /// Sets the format on `pad`.
    pub fn set_format(&mut self, pad: Pad, format: mbus::Format) -> Result {
        *self.raw_format(pad)? = format.into_raw();
        Ok(())
    }
}

/// A registered subdevice whose state lock is held.
///
/// # Invariants
///
/// `inner` is the contents of `subdev.inner`, and `subdev` has an active state.
pub struct Active<'a> {
    pub(super) subdev: &'a Subdevice,
    pub(super) inner: &'a mut Inner,
}

impl Active<'_> {
    /// Returns the active state.
    pub fn state(&mut self) -> State<'_> {
        // SAFETY: By the invariant there is an active state, and `self` holds its lock.
        unsafe { State::from_raw((*self.subdev.as_raw()).active_state) }
    }

    /// Returns whether the stream runs.
    pub fn is_streaming(&self) -> bool {
        // SAFETY: The subdevice is valid, and the state lock is held.
        unsafe { bindings::v4l2_subdev_is_streaming(self.subdev.as_raw()) }
    }

    /// Starts or stops the stream without the V4L2 core's helpers, and keeps its record of it.
    ///
    /// Those helpers take the state lock themselves, and oops if there is no media device.
    pub(super) fn set_streaming(&mut self, on: bool) -> Result {
        let driver = self.inner.driver.clone().ok_or(ENODEV)?;
        match (self.is_streaming(), on) {
            (false, true) => driver.enable_stream(self)?,
            (true, false) => driver.disable_stream(self),
            _ => return Ok(()),
        }
        let pads = u64::from(on).checked_shl(self.subdev.source.0).unwrap_or(0);
        // SAFETY: The subdevice is valid, and the state lock protects the field.
        unsafe { (*self.subdev.as_raw()).enabled_pads = pads };
        Ok(())
    }
}

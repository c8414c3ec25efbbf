// SPDX-License-Identifier: GPL-2.0

//! The formats on a subdevice's pads.

use super::pad::Pad;
use crate::{bindings, mbus};
use core::slice;
use kernel::prelude::*;

/// The formats on the pads: the active ones, or those that a file handle is trying.
pub struct State<'a>(pub(super) &'a mut [bindings::v4l2_subdev_pad_config]);

impl State<'_> {
    /// # Safety
    ///
    /// The V4L2 core must have made `raw` for a subdevice that has pads and no routing. Nothing
    /// else may use its pads for as long as the result lives.
    pub(super) unsafe fn from_raw(raw: *mut bindings::v4l2_subdev_state) -> Self {
        // SAFETY: Such a state has one entry for each pad of its subdevice.
        Self(unsafe { slice::from_raw_parts_mut((*raw).pads, (*(*raw).sd).entity.num_pads.into()) })
    }

    pub(super) fn raw_format(&mut self, pad: Pad) -> Result<&mut bindings::v4l2_mbus_framefmt> {
        Ok(&mut self.0.get_mut(pad.0 as usize).ok_or(EINVAL)?.format)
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

    /// Sets the format on every pad.
    #[inline]
    pub fn fill(&mut self, picture: &mbus::Picture) {
        for pad in self.0.iter_mut() {
            pad.format = picture.0;
        }
    }

    /// Returns the format on `pad`, with its field order and colorimetry.
    #[inline]
    pub fn picture(&mut self, pad: Pad) -> Result<mbus::Picture> {
        Ok(mbus::Picture(*self.raw_format(pad)?))
    }
}

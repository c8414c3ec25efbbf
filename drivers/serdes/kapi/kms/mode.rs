// SPDX-License-Identifier: GPL-2.0

//! Display modes.
//!
//! C header: [`include/drm/drm_modes.h`](srctree/include/drm/drm_modes.h)

use crate::bindings;
use kernel::types::Opaque;

/// A `struct drm_display_mode`.
///
/// # Invariants
///
/// The mode is valid, and nothing else changes its timings while it is borrowed.
#[repr(transparent)]
pub struct Mode(Opaque<bindings::drm_display_mode>);

impl Mode {
    /// # Safety
    ///
    /// `raw` must be a valid mode whose timings do not change for `'a`.
    pub(crate) unsafe fn from_raw<'a>(raw: *const bindings::drm_display_mode) -> &'a Self {
        // SAFETY: By the safety requirement; the wrapper is transparent.
        unsafe { &*raw.cast() }
    }

    /// Returns the pixel clock in kilohertz.
    #[inline]
    pub fn clock_khz(&self) -> u32 {
        // SAFETY: By the type invariant.
        unsafe { (*self.0.get()).clock }.try_into().unwrap_or(0)
    }

    pub(crate) fn set_clock_khz(&mut self, clock: u32) {
        // SAFETY: By the type invariant, and the borrow is exclusive.
        unsafe { (*self.0.get()).clock = clock.try_into().unwrap_or(0) };
    }

    /// Has the DRM core drop a mode that is being probed, unless `status` is [`ModeStatus::Ok`].
    pub(crate) fn set_status(&mut self, status: ModeStatus) {
        // SAFETY: By the type invariant, and the borrow is exclusive.
        unsafe { (*self.0.get()).status = bindings::drm_mode_status(status as i32) };
    }

    /// Returns the width and the height of the picture.
    #[inline]
    pub fn active(&self) -> (u16, u16) {
        // SAFETY: By the type invariant.
        unsafe { ((*self.0.get()).hdisplay, (*self.0.get()).vdisplay) }
    }

    /// Returns the width and the height, with the blanking.
    #[inline]
    pub fn total(&self) -> (u16, u16) {
        // SAFETY: By the type invariant.
        unsafe { ((*self.0.get()).htotal, (*self.0.get()).vtotal) }
    }
}

/// Whether a mode can be carried, or why not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum ModeStatus {
    /// It can.
    Ok = bindings::SERDES_DRM_MODE_OK,
    /// The pixel clock is too fast.
    ClockHigh = bindings::SERDES_DRM_MODE_CLOCK_HIGH,
    /// The pixel clock is too slow.
    ClockLow = bindings::SERDES_DRM_MODE_CLOCK_LOW,
    /// The horizontal timing does not suit.
    HorizontalIllegal = bindings::SERDES_DRM_MODE_H_ILLEGAL,
    /// The vertical timing does not suit.
    VerticalIllegal = bindings::SERDES_DRM_MODE_V_ILLEGAL,
    /// Something else is wrong with it.
    Bad = bindings::SERDES_DRM_MODE_BAD,
}

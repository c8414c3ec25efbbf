// SPDX-License-Identifier: GPL-2.0

//! Progressive video modes.

use crate::units::{div_round, narrow};
use crate::{Control, Hertz, Millihertz};
use core::fmt;

/// One direction of a mode, in pixels or in lines. The parts pass in the order of the fields.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct Axis {
    /// The visible part.
    pub active: u32,
    /// From the visible part to the sync pulse.
    pub front_porch: u32,
    /// The sync pulse.
    pub sync: u32,
    /// From the sync pulse to the visible part.
    pub back_porch: u32,
}

impl Axis {
    /// Makes an axis from its four parts.
    #[inline]
    pub const fn new(active: u32, front_porch: u32, sync: u32, back_porch: u32) -> Self {
        Self {
            active,
            front_porch,
            sync,
            back_porch,
        }
    }

    /// Makes an axis whose porches are not known. All of the blanking counts as sync.
    #[inline]
    pub const fn with_blanking(active: u32, blanking: u32) -> Self {
        Self::new(active, 0, blanking, 0)
    }

    /// Returns the porches plus the sync pulse.
    #[inline]
    pub const fn blanking(&self) -> u32 {
        self.front_porch
            .saturating_add(self.sync)
            .saturating_add(self.back_porch)
    }

    /// Returns the visible part plus the blanking.
    #[inline]
    pub const fn total(&self) -> u32 {
        self.active.saturating_add(self.blanking())
    }

    #[inline]
    const fn in_sync(&self, position: u32) -> bool {
        match position.checked_sub(self.active.saturating_add(self.front_porch)) {
            Some(offset) => offset < self.sync,
            None => false,
        }
    }
}

/// A video mode.
///
/// ```
/// use wire::{Axis, Hertz, Millihertz, Timing};
///
/// let (h, v) = (Axis::with_blanking(640, 40), Axis::with_blanking(480, 41));
/// let mode = Timing::with_refresh(h, v, Millihertz(59_950));
/// assert_eq!(mode.clock, Hertz(21_239_086));
/// assert_eq!(mode.to_string(), "640x480 at 59.95 Hz");
/// ```
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct Timing {
    /// The pixel clock.
    pub clock: Hertz,
    /// A line, in pixels.
    pub h: Axis,
    /// A frame, in lines.
    pub v: Axis,
}

impl Timing {
    /// Makes the mode whose clock gives `refresh` (DS90CR286A, equation 1).
    #[inline]
    pub const fn with_refresh(h: Axis, v: Axis, refresh: Millihertz) -> Self {
        let clocks = h.total() as u64 * v.total() as u64;
        let clock = Hertz(div_round(clocks.saturating_mul(refresh.0 as u64), 1_000));
        Self { clock, h, v }
    }

    /// Estimates the pixel clock where the blanking is not known, allowing 20% for it
    /// (DS90CR286A, equation 3).
    #[inline]
    pub const fn estimate_clock(width: u32, height: u32, refresh: Millihertz) -> Hertz {
        let pixels = width as u64 * height as u64;
        Hertz(div_round(
            pixels.saturating_mul(refresh.0 as u64 * 12),
            10_000,
        ))
    }

    /// Returns the clocks in a frame, blanking included.
    #[inline]
    pub const fn frame_clocks(&self) -> u64 {
        self.h.total() as u64 * self.v.total() as u64
    }

    /// Returns the refresh rate, or zero if the frame is empty.
    #[inline]
    pub const fn refresh(&self) -> Millihertz {
        Millihertz(match self.frame_clocks() {
            0 => 0,
            clocks => narrow(div_round(self.clock.times(1_000).0, clocks)),
        })
    }

    /// Returns the control levels at clock `x` of line `y`, with active-high syncs. The first
    /// visible pixel is at 0, 0.
    #[inline]
    pub const fn control(&self, x: u32, y: u32) -> Control {
        let de = x < self.h.active && y < self.v.active;
        Control::new(self.h.in_sync(x), self.v.in_sync(y), de)
    }
}

impl fmt::Display for Timing {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (width, height) = (self.h.active, self.v.active);
        write!(f, "{width}x{height} at {}", self.refresh())
    }
}

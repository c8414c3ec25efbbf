// SPDX-License-Identifier: GPL-2.0

//! Digital video timings.
//!
//! C header: [`include/uapi/linux/videodev2.h`](srctree/include/uapi/linux/videodev2.h)

use crate::bindings;
use core::ops::RangeInclusive;

/// One direction of a frame, in pixels or in lines.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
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

/// The level of a signal while it is asserted.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Polarity {
    /// Active low.
    Low,
    /// Active high.
    High,
}

/// Progressive BT.656/BT.1120 timings. Those from user space may hold any values.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Timings {
    /// In Hz.
    pub pixel_clock: u64,
    /// A line.
    pub horizontal: Axis,
    /// A frame.
    pub vertical: Axis,
    /// The polarity of the vertical sync pulse.
    pub vsync: Polarity,
}

impl Timings {
    /// No picture at all.
    pub const NONE: Self = {
        let none = Axis {
            active: 0,
            front_porch: 0,
            sync: 0,
            back_porch: 0,
        };
        Self {
            pixel_clock: 0,
            horizontal: none,
            vertical: none,
            vsync: Polarity::Low,
        }
    };

    /// Returns [`None`] for interlaced timings, and for another type than BT.656/BT.1120.
    pub(crate) fn from_raw(raw: &bindings::v4l2_dv_timings) -> Option<Self> {
        // SAFETY: Each member of the union is made of integers, so any bytes are valid.
        let bt = unsafe { raw.__bindgen_anon_1.bt };
        let progressive = bt.interlaced == bindings::V4L2_DV_PROGRESSIVE;
        (raw.type_ == bindings::V4L2_DV_BT_656_1120 && progressive).then_some(Self {
            pixel_clock: bt.pixelclock,
            horizontal: Axis {
                active: bt.width,
                front_porch: bt.hfrontporch,
                sync: bt.hsync,
                back_porch: bt.hbackporch,
            },
            vertical: Axis {
                active: bt.height,
                front_porch: bt.vfrontporch,
                sync: bt.vsync,
                back_porch: bt.vbackporch,
            },
            vsync: match bt.polarities & bindings::V4L2_DV_VSYNC_POS_POL {
                0 => Polarity::Low,
                _ => Polarity::High,
            },
        })
    }

    /// Overwrites all of `raw`, reserved fields included.
    #[inline(never)]
    pub(crate) fn store(&self, raw: &mut bindings::v4l2_dv_timings) {
        raw.type_ = bindings::V4L2_DV_BT_656_1120;
        raw.__bindgen_anon_1.reserved = Default::default();
        raw.__bindgen_anon_1.bt = bindings::v4l2_bt_timings {
            pixelclock: self.pixel_clock,
            width: self.horizontal.active,
            hfrontporch: self.horizontal.front_porch,
            hsync: self.horizontal.sync,
            hbackporch: self.horizontal.back_porch,
            height: self.vertical.active,
            vfrontporch: self.vertical.front_porch,
            vsync: self.vertical.sync,
            vbackporch: self.vertical.back_porch,
            polarities: match self.vsync {
                Polarity::Low => 0,
                Polarity::High => bindings::V4L2_DV_VSYNC_POS_POL,
            },
            ..Default::default()
        };
    }
}

/// The limits of a receiver that takes custom, progressive timings.
pub struct Capabilities {
    /// In pixels.
    pub width: RangeInclusive<u32>,
    /// In lines.
    pub height: RangeInclusive<u32>,
    /// In Hz.
    pub pixel_clock: RangeInclusive<u64>,
}

impl Capabilities {
    /// Those of a subdevice that has no DV timings.
    pub const NONE: Self = Self {
        width: RangeInclusive::new(1, 0),
        height: RangeInclusive::new(1, 0),
        pixel_clock: RangeInclusive::new(1, 0),
    };

    /// Overwrites all of `raw` but its pad.
    pub(crate) fn store(&self, raw: &mut bindings::v4l2_dv_timings_cap) {
        raw.type_ = bindings::V4L2_DV_BT_656_1120;
        raw.reserved = Default::default();
        raw.__bindgen_anon_1.raw_data = Default::default();
        raw.__bindgen_anon_1.bt = bindings::v4l2_bt_timings_cap {
            min_width: *self.width.start(),
            max_width: *self.width.end(),
            min_height: *self.height.start(),
            max_height: *self.height.end(),
            min_pixelclock: *self.pixel_clock.start(),
            max_pixelclock: *self.pixel_clock.end(),
            capabilities: bindings::V4L2_DV_BT_CAP_PROGRESSIVE | bindings::V4L2_DV_BT_CAP_CUSTOM,
            ..Default::default()
        };
    }
}

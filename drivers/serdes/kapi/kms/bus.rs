// SPDX-License-Identifier: GPL-2.0

//! What travels between two bridges: the format of the pixels and how they are clocked.
//!
//! C headers: [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h),
//! [`include/uapi/linux/media-bus-format.h`](srctree/include/uapi/linux/media-bus-format.h)

use crate::bindings;
use core::ops::BitOr;
use kapi::graph::Endpoint;
use kernel::prelude::*;

/// A media bus format code, `MEDIA_BUS_FMT_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusFormat(pub u32);

impl BusFormat {
    /// Whatever the wiring makes it: the format of a device that states none.
    pub const FIXED: Self = Self(bindings::MEDIA_BUS_FMT_FIXED);
    /// RGB444 on 12 lines.
    pub const RGB444_1X12: Self = Self(bindings::MEDIA_BUS_FMT_RGB444_1X12);
    /// RGB565 on 16 lines.
    pub const RGB565_1X16: Self = Self(bindings::MEDIA_BUS_FMT_RGB565_1X16);
    /// RGB666 on 18 lines.
    pub const RGB666_1X18: Self = Self(bindings::MEDIA_BUS_FMT_RGB666_1X18);
    /// RGB666 on the low six of each colour's eight lines.
    pub const RGB666_1X24_CPADHI: Self = Self(bindings::MEDIA_BUS_FMT_RGB666_1X24_CPADHI);
    /// RGB888 on 24 lines.
    pub const RGB888_1X24: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_1X24);
    /// RGB888 on 12 lines and both clock edges, blue first.
    pub const RGB888_2X12_LE: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_2X12_LE);
    /// RGB666 on three LVDS lanes.
    pub const RGB666_1X7X3_SPWG: Self = Self(bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG);
    /// RGB888 on four LVDS lanes, with the high bits on the fourth.
    pub const RGB888_1X7X4_SPWG: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_1X7X4_SPWG);
    /// RGB888 on four LVDS lanes, with the low bits on the fourth.
    pub const RGB888_1X7X4_JEIDA: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA);
}

/// The clock edge on which data is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// High to low.
    Falling,
    /// Low to high.
    Rising,
}

/// Reads an endpoint's `pclk-sample`. Reports a bad value.
pub fn read_edge(endpoint: &Endpoint<'_>) -> Result<Option<Edge>> {
    endpoint.u32_choice(c"pclk-sample", &[(0, Edge::Falling), (1, Edge::Rising)])
}

impl Edge {
    /// Returns `falling` or `rising`.
    #[inline]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Falling => "falling",
            Self::Rising => "rising",
        }
    }
}

/// The level of a signal while it is active.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// Active low.
    Low,
    /// Active high.
    High,
}

/// A set of `DRM_BUS_FLAG_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusFlags(pub(crate) u32);

impl BusFlags {
    /// No demands.
    pub const NONE: Self = Self(0);

    const DE: u32 =
        bindings::drm_bus_flags_DRM_BUS_FLAG_DE_LOW | bindings::drm_bus_flags_DRM_BUS_FLAG_DE_HIGH;

    /// Data and syncs are sampled on `edge`.
    #[inline]
    pub const fn sample(edge: Edge) -> Self {
        Self(match edge {
            Edge::Falling => {
                bindings::drm_bus_flags_DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE
                    | bindings::drm_bus_flags_DRM_BUS_FLAG_SYNC_SAMPLE_NEGEDGE
            }
            Edge::Rising => {
                bindings::drm_bus_flags_DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE
                    | bindings::drm_bus_flags_DRM_BUS_FLAG_SYNC_SAMPLE_POSEDGE
            }
        })
    }

    /// DE has this polarity.
    #[inline]
    pub const fn data_enable(polarity: Polarity) -> Self {
        Self(match polarity {
            Polarity::Low => bindings::drm_bus_flags_DRM_BUS_FLAG_DE_LOW,
            Polarity::High => bindings::drm_bus_flags_DRM_BUS_FLAG_DE_HIGH,
        })
    }

    /// Returns whether all of `flags` are set.
    #[inline]
    pub fn contains(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    /// Returns the edge on which data is sampled, if just one is named.
    #[inline]
    pub fn edge(self) -> Option<Edge> {
        let has = |flag| self.0 & flag != 0;
        match (
            has(bindings::drm_bus_flags_DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE),
            has(bindings::drm_bus_flags_DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE),
        ) {
            (true, false) => Some(Edge::Falling),
            (false, true) => Some(Edge::Rising),
            _ => None,
        }
    }

    /// Adds the DE polarity of `other`, unless there is one already.
    #[inline]
    pub fn or_data_enable_of(self, other: Self) -> Self {
        match self.0 & Self::DE {
            0 => Self(self.0 | other.0 & Self::DE),
            _ => self,
        }
    }
}

impl BitOr for BusFlags {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

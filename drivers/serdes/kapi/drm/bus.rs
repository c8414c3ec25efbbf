// SPDX-License-Identifier: GPL-2.0

//! What travels between two bridges: the format of the pixels and how they are clocked.
//!
//! C headers: [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h),
//! [`include/uapi/linux/media-bus-format.h`](srctree/include/uapi/linux/media-bus-format.h)

use crate::bindings;
use core::ops::BitOr;
use kapi::graph::Endpoint;
use kernel::{fmt, prelude::*};
use wire::{Depth, Mapping};

/// A media bus format code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusFormat(pub(crate) u32);

/// What a [`BusFormat`] asks of the bridge that feeds it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signal {
    Unstated,
    Lvds(Mapping),
    /// One RGB pixel a clock, on no more lines than this depth has.
    Parallel(Depth),
    Other,
}

impl BusFormat {
    /// RGB666 on 18 lines.
    pub const RGB666_1X18: Self = Self(bindings::MEDIA_BUS_FMT_RGB666_1X18);
    /// RGB888 on 12 lines and both clock edges, blue first.
    pub const RGB888_2X12_LE: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_2X12_LE);

    /// Returns the format of 7:1 LVDS lanes with this mapping.
    #[inline]
    pub const fn lvds(mapping: Mapping) -> Self {
        Self(match mapping {
            Mapping::Jeida18 => bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
            Mapping::Jeida24 => bindings::MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA,
            Mapping::Vesa24 => bindings::MEDIA_BUS_FMT_RGB888_1X7X4_SPWG,
            _ => bindings::MEDIA_BUS_FMT_FIXED,
        })
    }

    pub(crate) fn signal(self) -> Signal {
        match self.0 {
            // An `lvds-decoder` without a `data-mapping` asks for zero.
            0 | bindings::MEDIA_BUS_FMT_FIXED => Signal::Unstated,
            bindings::MEDIA_BUS_FMT_RGB444_1X12
            | bindings::MEDIA_BUS_FMT_RGB565_1X16
            | bindings::MEDIA_BUS_FMT_RGB666_1X18
            | bindings::MEDIA_BUS_FMT_RGB666_1X24_CPADHI => Signal::Parallel(Depth::Rgb666),
            bindings::MEDIA_BUS_FMT_RGB888_1X24 => Signal::Parallel(Depth::Rgb888),
            _ => Mapping::ALL
                .iter()
                .find(|&&mapping| Self::lvds(mapping) == self)
                .map_or(Signal::Other, |&mapping| Signal::Lvds(mapping)),
        }
    }
}

impl fmt::Display for BusFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.signal() {
            Signal::Lvds(mapping) => f.write_str(mapping.name()),
            Signal::Parallel(depth) => write!(f, "{}-bit parallel RGB", depth.bits()),
            Signal::Unstated | Signal::Other => write!(f, "bus format {:#06x}", self.0),
        }
    }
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

    pub(crate) fn contains(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    /// Returns the edge on which data is sampled, if just one is named.
    pub(crate) fn edge(self) -> Option<Edge> {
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
    pub(crate) fn or_data_enable_of(self, other: Self) -> Self {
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

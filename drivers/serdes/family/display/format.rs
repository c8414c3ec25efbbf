// SPDX-License-Identifier: GPL-2.0

//! Bus formats, in the terms of this family's links.

use kapi_kms::BusFormat as Code;
use kernel::fmt;
use wire::{Depth, Mapping};

/// A media bus format code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusFormat(pub(crate) Code);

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
    pub const RGB666_1X18: Self = Self(Code::RGB666_1X18);
    /// RGB888 on 24 lines.
    pub const RGB888_1X24: Self = Self(Code::RGB888_1X24);
    /// RGB888 on 12 lines and both clock edges, blue first.
    pub const RGB888_2X12_LE: Self = Self(Code::RGB888_2X12_LE);

    /// Returns the format of 7:1 LVDS lanes with this mapping.
    #[inline]
    pub const fn lvds(mapping: Mapping) -> Self {
        Self(match mapping {
            Mapping::Jeida18 => Code::RGB666_1X7X3_SPWG,
            Mapping::Jeida24 => Code::RGB888_1X7X4_JEIDA,
            Mapping::Vesa24 => Code::RGB888_1X7X4_SPWG,
            _ => Code::FIXED,
        })
    }

    pub(crate) fn signal(self) -> Signal {
        match self.0 {
            // An `lvds-decoder` without a `data-mapping` asks for zero.
            Code(0) | Code::FIXED => Signal::Unstated,
            Code::RGB444_1X12
            | Code::RGB565_1X16
            | Code::RGB666_1X18
            | Code::RGB666_1X24_CPADHI => Signal::Parallel(Depth::Rgb666),
            Code::RGB888_1X24 => Signal::Parallel(Depth::Rgb888),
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
            _ if *self == Self::RGB888_2X12_LE => f.write_str("12-bit DDR"),
            Signal::Unstated | Signal::Other => write!(f, "bus format {:#06x}", self.0 .0),
        }
    }
}

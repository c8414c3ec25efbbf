// SPDX-License-Identifier: GPL-2.0

//! The configuration of a parallel bus.
//!
//! C header: [`include/media/v4l2-mediabus.h`](srctree/include/media/v4l2-mediabus.h)

use crate::{bindings, dv::Polarity};

const PARALLEL: u32 = bindings::v4l2_mbus_type_V4L2_MBUS_PARALLEL;
const BT656: u32 = bindings::v4l2_mbus_type_V4L2_MBUS_BT656;

/// The flags for active low and active high of HSYNC, VSYNC and DE.
const POLARITIES: [[u32; 2]; 3] = [
    [
        bindings::SERDES_V4L2_MBUS_HSYNC_ACTIVE_LOW,
        bindings::SERDES_V4L2_MBUS_HSYNC_ACTIVE_HIGH,
    ],
    [
        bindings::SERDES_V4L2_MBUS_VSYNC_ACTIVE_LOW,
        bindings::SERDES_V4L2_MBUS_VSYNC_ACTIVE_HIGH,
    ],
    [
        bindings::SERDES_V4L2_MBUS_DATA_ENABLE_LOW,
        bindings::SERDES_V4L2_MBUS_DATA_ENABLE_HIGH,
    ],
];

/// The edge of the clock on which the data is to be sampled.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Edge {
    /// From high to low.
    Falling,
    /// From low to high.
    Rising,
}

/// How lines and frames are marked.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Syncs {
    /// By HSYNC, VSYNC and DE, with these polarities where they are known.
    Lines([Option<Polarity>; 3]),
    /// By codes in the data, as in BT.656.
    Embedded,
}

/// How a source pad drives its bus. It is the master, and its data is active high.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Config {
    /// How lines and frames are marked.
    pub syncs: Syncs,
    /// When the data is valid.
    pub edge: Edge,
    /// The number of data lines.
    pub width: u8,
    /// The first of them.
    pub shift: u8,
    /// The clock in Hz, or 0 if it is not known.
    pub clock: u64,
}

impl Config {
    /// Returns [`None`] for another kind of bus.
    #[inline]
    pub(crate) fn from_raw(raw: &bindings::v4l2_mbus_config) -> Option<Self> {
        // SAFETY: This member of the union is made of integers, so any bytes are valid.
        let bus = unsafe { raw.bus.parallel };
        let polarity = |[low, high]: [u32; 2]| match bus.flags & (low | high) {
            flag if flag == low => Some(Polarity::Low),
            flag if flag == high => Some(Polarity::High),
            _ => None,
        };
        Some(Self {
            syncs: match raw.type_ {
                PARALLEL => Syncs::Lines(POLARITIES.map(polarity)),
                BT656 => Syncs::Embedded,
                _ => return None,
            },
            edge: match bus.flags & bindings::SERDES_V4L2_MBUS_PCLK_SAMPLE_FALLING {
                0 => Edge::Rising,
                _ => Edge::Falling,
            },
            width: bus.bus_width,
            shift: bus.data_shift,
            clock: raw.link_freq,
        })
    }

    pub(crate) fn store(&self, raw: &mut bindings::v4l2_mbus_config) {
        let mut flags = bindings::SERDES_V4L2_MBUS_MASTER
            | bindings::SERDES_V4L2_MBUS_DATA_ACTIVE_HIGH
            | match self.edge {
                Edge::Falling => bindings::SERDES_V4L2_MBUS_PCLK_SAMPLE_FALLING,
                Edge::Rising => bindings::SERDES_V4L2_MBUS_PCLK_SAMPLE_RISING,
            };
        raw.type_ = BT656;
        if let Syncs::Lines(polarities) = &self.syncs {
            raw.type_ = PARALLEL;
            for (polarity, [low, high]) in polarities.iter().zip(&POLARITIES) {
                flags |= match polarity {
                    Some(Polarity::Low) => *low,
                    Some(Polarity::High) => *high,
                    None => 0,
                };
            }
        }
        raw.link_freq = self.clock;
        raw.bus.parallel = bindings::v4l2_mbus_config_parallel {
            flags,
            bus_width: self.width,
            data_shift: self.shift,
        };
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kernel::macros::kunit_tests(serdes_kapi_v4l2_parallel)]
mod tests {
    use super::*;

    #[test]
    fn a_bus_has_the_headers_flags() {
        let mut raw = bindings::v4l2_mbus_config::default();
        let mut config = Config {
            syncs: Syncs::Lines([Some(Polarity::High), Some(Polarity::Low), None]),
            edge: Edge::Falling,
            width: 10,
            shift: 2,
            clock: 27_000_000,
        };
        config.store(&mut raw);
        // SAFETY: That member has just been written.
        let flags = unsafe { raw.bus.parallel.flags };
        // The master, HSYNC high, VSYNC low, the falling edge and data high.
        assert_eq!(flags, 1 << 0 | 1 << 2 | 1 << 5 | 1 << 7 | 1 << 9);
        assert_eq!(Config::from_raw(&raw), Some(config));

        config.syncs = Syncs::Embedded;
        config.store(&mut raw);
        assert_eq!(Config::from_raw(&raw), Some(config));
        raw.type_ = bindings::v4l2_mbus_type_V4L2_MBUS_CSI2_DPHY;
        assert_eq!(Config::from_raw(&raw), None);
    }
}

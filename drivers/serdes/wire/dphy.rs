// SPDX-License-Identifier: GPL-2.0

//! D-PHY timing windows, from the DS90UR910Q's table of CSI-2 timing specifications.
//!
//! These are times. The units of the part's CSI_TIMING fields are not public, so nothing here
//! turns a time into a register value.
//!
//! ```
//! use wire::{dphy, BitRate, Picos};
//!
//! let mut windows = dphy::windows(BitRate(500_000_000));
//! let prepare = windows.find(|window| window.name == "THS-PREPARE").unwrap();
//! assert_eq!((prepare.min, prepare.max), (Some(Picos(48_000)), Some(Picos(97_000))));
//! ```

use crate::{BitRate, Hertz, Picos};

/// A time that is partly fixed and partly in unit intervals.
#[derive(Clone, Copy)]
pub(crate) struct Time {
    pub(crate) nanos: u64,
    pub(crate) bits: u64,
}

const fn time(nanos: u64, bits: u64) -> Time {
    Time { nanos, bits }
}

impl Time {
    #[inline]
    const fn at(self, rate: BitRate) -> Picos {
        let bits = Hertz(rate.0).cycles(self.bits as u32);
        let bits = if self.bits == 0 { 0 } else { bits.0 };
        Picos(bits.saturating_add(self.nanos as i64 * 1_000))
    }
}

const LPX: Time = time(50, 0);
const HS_PREPARE_ZERO: Time = time(145, 10);
const HS_TRAIL: Time = time(60, 4);
const HS_EXIT: Time = time(100, 0);
const SYNC_BITS: u64 = 8;

/// The least that a data lane spends around the packet in each high-speed burst.
pub(crate) const BURST: Time = time(
    LPX.nanos + HS_PREPARE_ZERO.nanos + HS_TRAIL.nanos + HS_EXIT.nanos,
    HS_PREPARE_ZERO.bits + SYNC_BITS + HS_TRAIL.bits,
);

/// Name, minimum and maximum.
const LIMITS: &[(&str, Option<Time>, Option<Time>)] = &[
    ("TLPX", Some(LPX), None),
    ("TCLK-PREPARE", Some(time(38, 0)), Some(time(95, 0))),
    ("TCLK-PREPARE + TCLK-ZERO", Some(time(300, 0)), None),
    ("TCLK-PRE", Some(time(0, 8)), None),
    ("TCLK-POST", Some(time(60, 52)), None),
    // The DS90UR910Q's table has 30 ns, which is less than a D-PHY receiver may count on.
    ("TCLK-TRAIL", Some(time(60, 0)), None),
    ("THS-PREPARE", Some(time(40, 4)), Some(time(85, 6))),
    ("THS-PREPARE + THS-ZERO", Some(HS_PREPARE_ZERO), None),
    ("THS-TRAIL", Some(HS_TRAIL), None),
    ("TEOT", None, Some(time(105, 12))),
    ("THS-EXIT", Some(HS_EXIT), None),
    // The receiver's side.
    ("TCLK-SETTLE", Some(time(95, 0)), Some(time(300, 0))),
    ("THS-SETTLE", Some(time(85, 6)), Some(time(145, 10))),
];

/// The times allowed for one D-PHY parameter.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// The parameter's name in the D-PHY specification.
    pub name: &'static str,
    /// The shortest time, if there is one.
    pub min: Option<Picos>,
    /// The longest time, if there is one.
    pub max: Option<Picos>,
}

/// Returns the window of each parameter at a data lane's bit rate.
#[inline]
pub fn windows(lane_rate: BitRate) -> impl Iterator<Item = Window> {
    LIMITS.iter().map(move |&(name, min, max)| Window {
        name,
        min: min.map(|time| time.at(lane_rate)),
        max: max.map(|time| time.at(lane_rate)),
    })
}

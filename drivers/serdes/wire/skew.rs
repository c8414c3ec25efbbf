// SPDX-License-Identifier: GPL-2.0

//! Receiver skew margin on 7:1 lanes (DS90CR286A, "RSKM Interoperability").
//!
//! The margin is what cable skew, clock jitter and inter-symbol interference may use up.
//!
//! ```
//! use wire::{skew, Hertz, Part, Picos};
//!
//! let clock = Hertz::from_mhz(66);
//! let pulses = skew::pulses(Part::Ds90c387r, clock).unwrap();
//! let strobes = skew::strobes(Part::Ds90cr286a, clock).unwrap();
//! assert_eq!(skew::margin(clock, &pulses, &strobes).least(), Picos(252));
//! ```

use crate::units::div_round;
use crate::{Hertz, Part, Picos};

/// The earliest and the latest time of something, from the clock's edge.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Spread {
    /// The earliest.
    pub min: Picos,
    /// The latest.
    pub max: Picos,
}

/// A time for each of the seven bits in a clock.
pub type Positions = [Spread; 7];

/// The least room on each side of any strobe. If either is negative, the link may fail.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Margin {
    /// From the latest start of a bit to its earliest strobe.
    pub left: Picos,
    /// From the latest strobe of a bit to the earliest start of the next.
    pub right: Picos,
}

impl Margin {
    /// Returns the receiver skew margin, RSKM.
    pub fn least(self) -> Picos {
        self.left.min(self.right)
    }
}

/// Returns where a transmitter starts each bit (TPPOS), if the part is one and takes `clock`.
///
/// Assumed: the DS90C387R's 300 ps either way, which is given for 85 MHz, holds at every clock.
pub fn pulses(part: Part, clock: Hertz) -> Option<Positions> {
    const ERROR: i64 = 300;
    (part == Part::Ds90c387r && part.clock().contains(clock)).then(|| {
        core::array::from_fn(|bit| {
            let ideal = clock.times(7).cycles(bit as u32).0;
            Spread {
                min: Picos(ideal - ERROR),
                max: Picos(ideal + ERROR),
            }
        })
    })
}

/// RSPos0 to RSPos6 in picoseconds, minimum and maximum.
const STROBES_40_MHZ: [[u64; 2]; 7] = [
    [1_000, 2_150],
    [4_500, 5_800],
    [8_100, 9_150],
    [11_600, 12_600],
    [15_100, 16_300],
    [18_800, 19_900],
    [22_500, 23_600],
];
const STROBES_66_MHZ: [[u64; 2]; 7] = [
    [700, 1_400],
    [2_900, 3_600],
    [5_100, 5_800],
    [7_300, 8_000],
    [9_500, 10_200],
    [11_700, 12_400],
    [13_900, 14_600],
];

/// Returns where a receiver samples each bit (RSPos), if the part is one and takes `clock`.
///
/// The datasheet has 40 and 66 MHz only. Assumed: at other clocks the nearer set scales with the
/// period.
pub fn strobes(part: Part, clock: Hertz) -> Option<Positions> {
    if !matches!(part, Part::Ds90cr286a | Part::Ds90cr216a) || !part.clock().contains(clock) {
        return None;
    }
    let (table, measured) = if clock < Hertz::from_mhz(53) {
        (STROBES_40_MHZ, Hertz::from_mhz(40))
    } else {
        (STROBES_66_MHZ, Hertz::from_mhz(66))
    };
    Some(table.map(|row| {
        let [min, max] = row.map(|picos| Picos(div_round(picos * measured.0, clock.0) as i64));
        Spread { min, max }
    }))
}

/// Returns the margin between any transmitter's pulses and any receiver's strobes.
pub fn margin(clock: Hertz, pulses: &Positions, strobes: &Positions) -> Margin {
    let [first, later @ ..] = pulses;
    let next_clock = first.min.0.saturating_add(clock.period().0);
    let ends = later.iter().map(|pulse| pulse.min.0).chain([next_clock]);

    let (mut left, mut right) = (i64::MAX, i64::MAX);
    for ((pulse, strobe), end) in pulses.iter().zip(strobes).zip(ends) {
        left = left.min(strobe.min.0.saturating_sub(pulse.max.0));
        right = right.min(end.saturating_sub(strobe.max.0));
    }
    Margin {
        left: Picos(left),
        right: Picos(right),
    }
}

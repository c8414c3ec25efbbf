// SPDX-License-Identifier: GPL-2.0

//! The DS90C387R's clock limits and pre-emphasis.

use crate::{ClockRange, Hertz, Links, Part};

/// How the input clock is wired (DSEL).
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum ClockInput {
    /// CLKINP alone, which is good to 65 MHz (Table 5).
    SingleEnded,
    /// CLKINP and CLKINM.
    Differential,
}

/// Returns the pixel clocks of the modes that the part carries.
///
/// ```
/// use wire::{ds90c387r::{pixel_clock, ClockInput}, Links};
///
/// assert_eq!(pixel_clock(Links::Dual, ClockInput::Differential).to_string(), "50-170 MHz");
/// ```
#[inline]
pub const fn pixel_clock(links: Links, input: ClockInput) -> ClockRange {
    let mut range = Part::Ds90c387r.clock();
    if matches!(input, ClockInput::SingleEnded) {
        range.max = Hertz::from_mhz(65);
    }
    range.times(links.count())
}

/// A setting of the PRE pin: a row of Table 11.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct PreEmphasis {
    /// The resistor from PRE to the supply. Leaving the pin open equals 1 megohm.
    pub ohms: u32,
    /// The voltage that results, with a 3.3 V supply.
    pub millivolts: u32,
    /// The strength, where the table gives one.
    pub percent: Option<u8>,
}

impl PreEmphasis {
    const NONE: Self = Self::row(1_000_000, 750, Some(0));
    const HALF: Self = Self::row(9_000, 1_500, Some(50));

    /// Table 11, weakest first.
    pub const ALL: &'static [Self] = &[
        Self::NONE,
        Self::row(50_000, 1_000, None),
        Self::HALF,
        Self::row(3_000, 2_000, None),
        Self::row(1_000, 2_600, None),
        Self::row(100, 3_300, Some(100)),
    ];

    const fn row(ohms: u32, millivolts: u32, percent: Option<u8>) -> Self {
        Self {
            ohms,
            millivolts,
            percent,
        }
    }

    /// Returns the setting for a cable, or `None` past the lengths that the datasheet covers.
    ///
    /// Up to 2 m needs none. Table 12 has 1.5 V reaching 10 m at 65 MHz and 7 m at 85 MHz; a clock
    /// between the two gets the shorter reach.
    #[inline]
    pub const fn for_cable(link_clock: Hertz, millimetres: u32) -> Option<Self> {
        match (link_clock.0, millimetres) {
            (..=85_000_000, ..=2_000) => Some(Self::NONE),
            (..=85_000_000, ..=7_000) | (..=65_000_000, ..=10_000) => Some(Self::HALF),
            _ => None,
        }
    }
}

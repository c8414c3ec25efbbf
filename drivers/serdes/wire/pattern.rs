// SPDX-License-Identifier: GPL-2.0

//! Test pictures.

use crate::part::named;
use crate::Rgb;

/// A test picture of any size.
///
/// ```
/// use wire::{Pattern, Rgb};
///
/// assert_eq!(Pattern::ColorBars.pixel(128, 0, 1024), Rgb::new(0xff, 0xff, 0));
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// Eight bars: white, yellow, cyan, green, magenta, red, blue and black.
    ColorBars,
    /// Sixteen bars from black to white, the datasheets' case for typical supply current.
    Grayscale16,
    /// Every colour pin toggles on every clock, against its neighbours.
    WorstCase,
    /// A single one walks up the 24 bits on even lines, and a single zero on odd lines.
    WalkingBits,
    /// Every colour pin carries PRBS-7 (x^7 + x^6 + 1), one clock ahead of the pin below it.
    Prbs7,
}

const PRBS7_PERIOD: u32 = 127;

/// One period of PRBS-7 from the all-ones state, first bit lowest.
const PRBS7: u128 = {
    let (mut bits, mut n) = (0x7f, 7);
    while n < PRBS7_PERIOD {
        bits |= ((bits >> (n - 7) ^ bits >> (n - 6)) & 1) << n;
        n += 1;
    }
    bits
};

impl Pattern {
    /// Every pattern.
    pub const ALL: &'static [Self] = &[
        Self::ColorBars,
        Self::Grayscale16,
        Self::WorstCase,
        Self::WalkingBits,
        Self::Prbs7,
    ];

    /// Returns a name for command lines.
    pub const fn name(self) -> &'static str {
        match self {
            Self::ColorBars => "color-bars",
            Self::Grayscale16 => "grayscale-16",
            Self::WorstCase => "worst-case",
            Self::WalkingBits => "walking-bits",
            Self::Prbs7 => "prbs-7",
        }
    }

    /// Returns the colour at `x`, `y` in a picture that is `width` pixels wide.
    #[inline]
    pub fn pixel(self, x: u32, y: u32, width: u32) -> Rgb {
        let bar = |bars: u32| (x.saturating_mul(bars) / width.max(1)).min(bars - 1);
        let ones_if = |condition: bool| if condition { u32::MAX } else { 0 };
        Rgb::from_xrgb(match self {
            Self::ColorBars => {
                let lit = |bit: u32| ones_if(bar(8) & bit == 0);
                lit(2) & 0xff_0000 | lit(4) & 0xff00 | lit(1) & 0xff
            }
            Self::Grayscale16 => bar(16) * 0x11_1111,
            Self::WorstCase => 0x55_5555 ^ ones_if(((y & width) ^ x) & 1 == 1),
            Self::WalkingBits => 1 << (x % 24) ^ ones_if(y & 1 == 1),
            Self::Prbs7 => {
                let [x, y, width] = [x, y, width].map(|n| n % PRBS7_PERIOD);
                let start = (y * width + x) % PRBS7_PERIOD;
                (PRBS7 >> start | PRBS7 << (PRBS7_PERIOD - start)) as u32
            }
        })
    }
}

named!(Pattern);

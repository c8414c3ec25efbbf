// SPDX-License-Identifier: GPL-2.0

//! The six parts and their limits.

use crate::{BitRate, ClockRange, Depth, Hertz, Micros, Picos};
use core::fmt;

/// Adds parsing and printing to an enum that has `ALL` and `name()`.
macro_rules! named {
    ($type:ty) => {
        impl $type {
            /// Finds the value with this [name](Self::name), given as a string or as bytes.
            #[inline]
            pub fn from_name(name: impl AsRef<[u8]>) -> Option<Self> {
                let mut all = Self::ALL.iter().copied();
                all.find(|value| value.name().as_bytes() == name.as_ref())
            }
        }

        impl core::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}
pub(crate) use named;

/// The order of colour bits on 7:1 lanes, as in the devicetree's `data-mapping`.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Mapping {
    /// Three lanes, six bits a component.
    Jeida18,
    /// Four lanes, with the least significant bits on the fourth.
    Jeida24,
    /// Four lanes, with the most significant bits on the fourth.
    Vesa24,
}

impl Mapping {
    /// Every mapping.
    pub const ALL: &'static [Self] = &[Self::Jeida18, Self::Jeida24, Self::Vesa24];

    /// Returns the value of `data-mapping`.
    #[inline]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Jeida18 => "jeida-18",
            Self::Jeida24 => "jeida-24",
            Self::Vesa24 => "vesa-24",
        }
    }

    /// Returns the data lanes in one link.
    #[inline]
    pub const fn lanes(self) -> usize {
        match self.depth() {
            Depth::Rgb666 => 3,
            Depth::Rgb888 => 4,
        }
    }

    /// Returns the colour depth.
    #[inline]
    pub const fn depth(self) -> Depth {
        match self {
            Self::Jeida18 => Depth::Rgb666,
            Self::Jeida24 | Self::Vesa24 => Depth::Rgb888,
        }
    }

    /// Returns whether a receiver that expects `sink` gets the right colours from this mapping.
    ///
    /// ```
    /// use wire::Mapping;
    ///
    /// // The first three lanes of `jeida-24` are `jeida-18`.
    /// assert!(Mapping::Jeida24.feeds(Mapping::Jeida18));
    /// assert!(!Mapping::Vesa24.feeds(Mapping::Jeida18));
    /// ```
    #[inline]
    pub const fn feeds(self, sink: Self) -> bool {
        self as u8 == sink as u8 || matches!((self, sink), (Self::Jeida24, Self::Jeida18))
    }
}

named!(Mapping);

/// How many pixels travel in one clock.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Links {
    /// One pixel, on lanes A0 to A3.
    Single,
    /// Two pixels: the first (odd) on A0 to A3, and the second (even) on A4 to A7.
    Dual,
}

impl Links {
    /// Returns 1 or 2.
    #[inline]
    pub const fn count(self) -> u32 {
        match self {
            Self::Single => 1,
            Self::Dual => 2,
        }
    }

    /// Returns the clock on each link for a mode's pixel clock.
    #[inline]
    pub const fn link_clock(self, pixel_clock: Hertz) -> Hertz {
        match self {
            Self::Single => pixel_clock,
            Self::Dual => Hertz(pixel_clock.0 >> 1),
        }
    }
}

/// A chip. It prints as in its datasheet, in capitals.
///
/// ```
/// use wire::{Hertz, Part};
///
/// let error = Part::Ds90cr286a.clock().check(Hertz::from_mhz(74)).unwrap_err();
/// assert_eq!(error.to_string(), "pixel clock 74 MHz is outside 20-66 MHz");
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// FPD-Link II to CSI-2. See also [`crate::ds90ur910q`].
    Ds90ur910q,
    /// 12-bit DDR to OpenLDI. See also [`crate::ds90c387r`].
    Ds90c387r,
    /// Four-lane Channel Link receiver.
    Ds90cr286a,
    /// Three-lane Channel Link receiver.
    Ds90cr216a,
    /// 24:1 serializer.
    Ds99r101,
    /// 1:24 deserializer.
    Ds99r102,
}

impl Part {
    /// Every part.
    pub const ALL: &'static [Self] = &[
        Self::Ds90ur910q,
        Self::Ds90c387r,
        Self::Ds90cr286a,
        Self::Ds90cr216a,
        Self::Ds99r101,
        Self::Ds99r102,
    ];

    /// Returns the name in lower case. The devicetree's `compatible` is `ti,` and this.
    #[inline]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ds90ur910q => "ds90ur910q",
            Self::Ds90c387r => "ds90c387r",
            Self::Ds90cr286a => "ds90cr286a",
            Self::Ds90cr216a => "ds90cr216a",
            Self::Ds99r101 => "ds99r101",
            Self::Ds99r102 => "ds99r102",
        }
    }

    /// Finds a part by its name, in any letter case.
    #[inline]
    pub fn from_name(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|part| part.name().eq_ignore_ascii_case(name))
    }

    /// Returns the range of the clock on one link.
    ///
    /// [`crate::ds90c387r::pixel_clock`] allows for that part's second link and clock input.
    #[inline]
    pub const fn clock(self) -> ClockRange {
        match self {
            Self::Ds90ur910q => ClockRange::from_mhz(10, 75),
            Self::Ds90c387r => ClockRange::from_mhz(25, 85),
            Self::Ds90cr286a | Self::Ds90cr216a => ClockRange::from_mhz(20, 66),
            Self::Ds99r101 | Self::Ds99r102 => ClockRange::from_mhz(3, 40),
        }
    }

    /// Returns how long the PLL takes to lock once it has power and a running input.
    ///
    /// This is the datasheet's maximum, except for the DS90UR910Q and the DS99R101, which have
    /// only a typical figure.
    #[inline]
    pub const fn lock_time(self) -> Micros {
        match self {
            Self::Ds99r102 => Micros::from_millis(50),
            _ => Micros::from_millis(10),
        }
    }

    /// Returns the deepest colour that passes along with the syncs.
    #[inline]
    pub const fn depth(self) -> Depth {
        match self {
            Self::Ds90ur910q | Self::Ds90c387r | Self::Ds90cr286a => Depth::Rgb888,
            Self::Ds90cr216a | Self::Ds99r101 | Self::Ds99r102 => Depth::Rgb666,
        }
    }

    /// Returns the 7:1 mappings that a board can wire the part for; none if it has no such lanes.
    #[inline]
    pub const fn mappings(self) -> &'static [Mapping] {
        match self {
            Self::Ds90c387r | Self::Ds90cr286a => Mapping::ALL,
            Self::Ds90cr216a => &[Mapping::Jeida18],
            Self::Ds90ur910q | Self::Ds99r101 | Self::Ds99r102 => &[],
        }
    }

    /// Returns the 7-bit I2C addresses, indexed by the value on the address pins; none if the part
    /// has no bus.
    #[inline]
    pub const fn addresses(self) -> &'static [u8] {
        match self {
            Self::Ds90ur910q => &[0x3c, 0x3d, 0x36, 0x37],
            Self::Ds90c387r => &[0x38, 0x39, 0x3a, 0x3b, 0x3c, 0x3d, 0x3e, 0x3f],
            _ => &[],
        }
    }

    /// Returns the setup and hold times that a serializer needs on its parallel input.
    #[inline]
    pub const fn setup_and_hold(self) -> Option<(Picos, Picos)> {
        match self {
            Self::Ds90c387r => Some((Picos(1_800), Picos(2_000))),
            Self::Ds99r101 => Some((Picos(5_000), Picos(5_000))),
            _ => None,
        }
    }

    /// Returns the bit rate on each pair of the cable.
    #[inline]
    pub const fn line_rate(self, link_clock: Hertz) -> BitRate {
        let bits = match self {
            Self::Ds90c387r | Self::Ds90cr286a | Self::Ds90cr216a => 7,
            Self::Ds90ur910q | Self::Ds99r101 | Self::Ds99r102 => 28,
        };
        BitRate(link_clock.times(bits).0)
    }
}

impl fmt::Display for Part {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = self.name().bytes().map(|b| b.to_ascii_uppercase());
        letters.try_for_each(|letter| fmt::Write::write_char(f, letter.into()))
    }
}

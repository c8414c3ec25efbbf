// SPDX-License-Identifier: GPL-2.0

//! What the straps and the devicetree choose.

use crate::part::named;
use crate::units::Decimal;
use crate::{Depth, Rgb};
use core::fmt;

/// The name and the largest value of each CSI_TIMING field, in the order of `ti,csi-timing`.
pub const CSI_TIMING_FIELDS: [(&str, u8); 9] = [
    ("TCLK_PREPARE", 31),
    ("TCLK_ZERO", 31),
    ("TCLK_TRAIL", 7),
    ("TCLK_POST", 15),
    ("THS_ZERO", 15),
    ("THS_TRAIL", 7),
    ("THS_EXIT", 15),
    ("THS_PREPARE", 31),
    ("TLPX", 7),
];

/// The kind of serializer at the far end (Table 1). The discriminant is the value of CONFIG.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Serializer {
    /// DS90UR905Q, DS90UR907Q or DS90Ux925Q.
    Normal = 0,
    /// The same, with the control signal filter on.
    Filtered = 1,
    /// DS90UR241Q or DS99R421Q.
    Gen2 = 2,
    /// DS90C241Q.
    Gen1 = 3,
}

impl Serializer {
    /// Every value.
    pub const ALL: &'static [Self] = &[Self::Normal, Self::Filtered, Self::Gen2, Self::Gen1];

    /// Returns the value of `ti,serializer-mode`.
    #[inline]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Normal => "24-bit",
            Self::Filtered => "24-bit-filtered",
            Self::Gen2 => "18-bit-gen2",
            Self::Gen1 => "18-bit-gen1",
        }
    }

    /// Returns the colour depth that the serializer sends.
    #[inline]
    pub const fn depth(self) -> Depth {
        match self {
            Self::Normal | Self::Filtered => Depth::Rgb888,
            Self::Gen2 | Self::Gen1 => Depth::Rgb666,
        }
    }
}

/// How the two low bits of each component are filled from an 18-bit serializer (Table 6).
///
/// The discriminant is the value of OMAP, where 3 does the same as 2.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Omap {
    /// They repeat the top two bits.
    Replicate = 0,
    /// They are zero if the component is zero. Assumed: otherwise they are ones.
    ZeroIfBlack = 1,
    /// They are zero.
    Zero = 2,
}

impl Omap {
    /// Every value.
    pub const ALL: &'static [Self] = &[Self::Replicate, Self::ZeroIfBlack, Self::Zero];

    /// Returns the value of `ti,color-expansion`.
    #[inline]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Replicate => "replicate",
            Self::ZeroIfBlack => "zero-if-black",
            Self::Zero => "zero",
        }
    }

    /// Widens the top six bits of each component to eight.
    ///
    /// ```
    /// use wire::{ds90ur910q::Omap, Rgb};
    ///
    /// assert_eq!(Omap::Replicate.expand(Rgb::new(0xfc, 0x80, 0)), Rgb::new(0xff, 0x82, 0));
    /// ```
    #[inline]
    pub const fn expand(self, rgb: Rgb) -> Rgb {
        let high = rgb.truncate(Depth::Rgb666).xrgb();
        let low = match self {
            Self::Replicate => high >> 6 & 0x03_0303,
            // Adding 63 carries out of a 6-bit component unless it is zero.
            Self::ZeroIfBlack => (((high >> 2) + 0x3f_3f3f) >> 6 & 0x01_0101) * 3,
            Self::Zero => 0,
        };
        Rgb::from_xrgb(high | low)
    }
}

/// A level of the input equalizer (Table 2). It prints as its boost.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Equalizer(u8);

impl Equalizer {
    /// The strongest level. Level 0 is off.
    pub const MAX: Self = Self(7);

    /// Makes a level from the value of the EQ pins, if it is 0 to 7.
    #[inline]
    pub const fn new(level: u32) -> Option<Self> {
        if level <= Self::MAX.0 as u32 {
            Some(Self(level as u8))
        } else {
            None
        }
    }

    /// Returns every level, weakest first.
    #[inline]
    pub fn all() -> impl Iterator<Item = Self> {
        (0..=Self::MAX.0).map(Self)
    }

    /// Returns the value of the EQ pins.
    #[inline]
    pub const fn level(self) -> u8 {
        self.0
    }

    /// Returns the approximate boost in thousandths of a decibel.
    #[inline]
    pub const fn millidecibels(self) -> u32 {
        match self.0 {
            0 => 0,
            level => 1_500 * (level as u32 + 1),
        }
    }
}

impl fmt::Display for Equalizer {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} dB", Decimal(self.millidecibels().into(), 3))
    }
}

named!(Serializer);
named!(Omap);

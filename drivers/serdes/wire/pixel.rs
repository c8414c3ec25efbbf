// SPDX-License-Identifier: GPL-2.0

//! What a parallel video bus carries in one clock.

use core::{fmt, ops};

/// Bits of colour in a pixel.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Depth {
    /// Six bits a component.
    Rgb666,
    /// Eight bits a component.
    Rgb888,
}

impl Depth {
    /// Returns the bits in a pixel: 18 or 24.
    #[inline]
    pub const fn bits(self) -> u32 {
        match self {
            Self::Rgb666 => 18,
            Self::Rgb888 => 24,
        }
    }
}

/// A colour with eight bits a component.
///
/// An 18-bit format carries the top six bits of each, and decodes with the low two clear.
#[derive(Clone, Copy, Default, Eq, Hash, PartialEq)]
pub struct Rgb(u32);

impl Rgb {
    /// All bits clear.
    pub const BLACK: Self = Self(0);
    /// All bits set.
    pub const WHITE: Self = Self(0xff_ffff);

    /// Makes a colour from its components.
    #[inline]
    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self(u32::from_be_bytes([0, red, green, blue]))
    }

    /// Converts from `0xXXRRGGBB`, ignoring the top byte.
    #[inline]
    pub const fn from_xrgb(xrgb: u32) -> Self {
        Self(xrgb & Self::WHITE.0)
    }

    /// Returns `0x00RRGGBB`.
    #[inline]
    pub const fn xrgb(self) -> u32 {
        self.0
    }

    /// Returns red, green and blue.
    #[inline]
    pub const fn components(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    /// Clears the bits that a link of `depth` does not carry.
    #[inline]
    pub const fn truncate(self, depth: Depth) -> Self {
        match depth {
            Depth::Rgb666 => Self(self.0 & 0xfc_fcfc),
            Depth::Rgb888 => self,
        }
    }
}

impl fmt::Debug for Rgb {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// The levels of the three control signals: each constant is one signal high.
///
/// Combine them with `|`, and invert an active-low one with `^`.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct Control(u8);

impl Control {
    /// All three low.
    pub const NONE: Self = Self(0);
    /// Horizontal sync.
    pub const HSYNC: Self = Self(1);
    /// Vertical sync.
    pub const VSYNC: Self = Self(2);
    /// Data enable.
    pub const DE: Self = Self(4);

    /// Makes a value from the three levels.
    #[inline]
    pub const fn new(hsync: bool, vsync: bool, de: bool) -> Self {
        Self(hsync as u8 | (vsync as u8) << 1 | (de as u8) << 2)
    }

    /// Returns whether all of `signals` are high.
    #[inline]
    pub const fn contains(self, signals: Self) -> bool {
        self.0 & signals.0 == signals.0
    }

    /// Takes HSYNC, VSYNC and DE from bits 0 to 2, the order that every format here sends.
    #[inline]
    pub(crate) const fn from_bits(bits: u32) -> Self {
        Self(bits as u8 & 7)
    }

    #[inline]
    pub(crate) const fn bits(self) -> u32 {
        self.0 as u32
    }
}

impl ops::BitOr for Control {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl ops::BitXor for Control {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

/// One clock of parallel video, active or blanking: a colour and the control signals.
///
/// ```
/// use wire::{Control, Pixel, Rgb};
///
/// assert!(Pixel::active(Rgb::WHITE).is_active());
/// assert_eq!(Pixel::blank(Control::HSYNC).rgb(), Rgb::BLACK);
/// ```
#[derive(Clone, Copy, Default, Eq, Hash, PartialEq)]
pub struct Pixel(u32);

impl Pixel {
    /// Makes a pixel with any control levels.
    #[inline]
    pub const fn new(rgb: Rgb, control: Control) -> Self {
        Self(rgb.0 | control.bits() << 24)
    }

    /// Makes a visible pixel: DE high and both syncs low.
    #[inline]
    pub const fn active(rgb: Rgb) -> Self {
        Self::new(rgb, Control::DE)
    }

    /// Makes a black pixel, for blanking.
    #[inline]
    pub const fn blank(control: Control) -> Self {
        Self::new(Rgb::BLACK, control)
    }

    /// Returns the colour.
    #[inline]
    pub const fn rgb(self) -> Rgb {
        Rgb::from_xrgb(self.0)
    }

    /// Returns the control levels.
    #[inline]
    pub const fn control(self) -> Control {
        Control::from_bits(self.0 >> 24)
    }

    /// Returns whether DE is high.
    #[inline]
    pub const fn is_active(self) -> bool {
        self.control().contains(Control::DE)
    }

    /// Returns the pixel as 21 pins: six each of red, green and blue from the least significant
    /// up, then HSYNC, VSYNC and DE.
    ///
    /// This is the order of an 18-bit serializer's inputs (DS90UR910Q, Table 4) and of the
    /// DS90CR216A's outputs.
    #[inline]
    pub const fn to_pins18(self) -> u32 {
        let p = self.0;
        p >> 18 & 0x3f | p >> 4 & 0xfc0 | p << 10 & 0x3_f000 | self.control().bits() << 18
    }

    /// Undoes [`Self::to_pins18`], ignoring any higher pins.
    #[inline]
    pub const fn from_pins18(pins: u32) -> Self {
        let rgb = Rgb((pins & 0x3f) << 18 | (pins & 0xfc0) << 4 | (pins & 0x3_f000) >> 10);
        Self::new(rgb, Control::from_bits(pins >> 18))
    }
}

impl fmt::Debug for Pixel {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pixel({:?}, {:?})", self.rgb(), self.control())
    }
}

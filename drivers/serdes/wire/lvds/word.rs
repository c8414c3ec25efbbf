// SPDX-License-Identifier: GPL-2.0

//! One clock of all the lanes, and the plain mappings.

use crate::{ddr, Depth, Mapping, Pixel, Rgb};
use core::fmt;

/// Bit 0 of each lane.
pub(super) const ONES: u64 = 0x0101_0101_0101_0101;
/// All bits of the data lanes.
pub(super) const DATA: u64 = ONES * 0x7f;
const FIRST_LINK: u64 = DATA >> 32;

/// What the clock lane and the data lanes A0 to A7 carry in one clock.
///
/// A lane's seven bits are a `u8` with the first-sent in bit 6, so a binary literal reads in the
/// order of time. Higher bits are ignored.
// Byte n holds lane n, and in its spare top bit, bit n of the clock lane. All the lanes can then be
// worked on at once, with one memory access.
#[derive(Clone, Copy, Default, Eq, Hash, PartialEq)]
pub struct Word(pub(super) u64);

impl Word {
    /// The clock lane of the plain mappings.
    pub const PLAIN_CLOCK: u8 = 0b1100011;

    /// Makes a word from the clock lane and up to eight data lanes. Any other lane is zero.
    #[inline]
    pub fn new(clock: u8, lanes: &[u8]) -> Self {
        let lanes = lanes.iter().enumerate();
        lanes.fold(Self::from_parts(clock, 0), |word, (lane, &bits)| {
            word.with_lane(lane, bits)
        })
    }

    #[inline]
    pub(super) const fn from_parts(clock: u8, data: u64) -> Self {
        // The product has a copy of `clock` every seven bits, which puts bit n in byte n.
        let spread = (clock as u64 & 0x7f).wrapping_mul(0x0002_0408_1020_4081) & ONES >> 8;
        Self(spread << 7 | data & DATA)
    }

    /// Returns the clock lane.
    #[inline]
    pub const fn clock(self) -> u8 {
        ((self.0 >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    }

    #[inline]
    pub(super) const fn has_clock(self, clock: u8) -> bool {
        self.0 & !DATA == Self::from_parts(clock, 0).0
    }

    /// Returns a data lane, or zero if there is no such lane.
    #[inline]
    pub const fn lane(self, lane: usize) -> u8 {
        match lane {
            0..8 => (self.0 >> (8 * lane)) as u8 & 0x7f,
            _ => 0,
        }
    }

    /// Replaces the clock lane.
    #[inline]
    pub const fn with_clock(self, clock: u8) -> Self {
        Self::from_parts(clock, self.0)
    }

    /// Replaces a data lane, if there is such a lane.
    #[inline]
    pub const fn with_lane(self, lane: usize, bits: u8) -> Self {
        match lane {
            0..8 => Self(self.0 ^ (((self.lane(lane) ^ bits) & 0x7f) as u64) << (8 * lane)),
            _ => self,
        }
    }

    /// Puts A0 to A3 of `second` on A4 to A7.
    #[inline]
    pub const fn join(self, second: Self) -> Self {
        Self(self.0 & !(FIRST_LINK << 32) | (second.0 & FIRST_LINK) << 32)
    }

    /// Returns what a receiver on the second link sees: the clock, and A4 to A7 as its A0 to A3.
    #[inline]
    pub const fn second_link(self) -> Self {
        Self(self.0 & !DATA | self.0 >> 32 & FIRST_LINK)
    }

    /// Puts one pixel on the first link.
    #[inline]
    pub const fn pack(mapping: Mapping, pixel: Pixel) -> Self {
        let rgb = ddr::permute(mapping, pixel.rgb());
        let high = spread(Pixel::new(rgb, pixel.control()).to_pins18());
        let low = match mapping.depth() {
            Depth::Rgb666 => 0,
            Depth::Rgb888 => rgb.xrgb() >> 16 & 3 | rgb.xrgb() >> 6 & 0xc | rgb.xrgb() << 4 & 0x30,
        };
        Self::from_parts(Self::PLAIN_CLOCK, (high | low << 24) as u64)
    }

    /// Returns the pixel on the first link, without verifying anything.
    #[inline]
    pub const fn unpack(self, mapping: Mapping) -> Pixel {
        let high = Pixel::from_pins18(gather(self.0 as u32));
        let low = match mapping.depth() {
            Depth::Rgb666 => 0,
            Depth::Rgb888 => self.lane(3) as u32,
        };
        let rgb = high.rgb().xrgb() | (low & 3) << 16 | (low & 0xc) << 6 | (low & 0x30) >> 4;
        Pixel::new(ddr::unpermute(mapping, Rgb::from_xrgb(rgb)), high.control())
    }

    #[inline]
    pub(super) const fn has_reserved_bit(self) -> bool {
        self.lane(3) & 0x40 != 0
    }
}

/// Deals 21 bits to three lanes, seven each.
#[inline]
const fn spread(bits: u32) -> u32 {
    bits & 0x7f | bits << 1 & 0x7f00 | bits << 2 & 0x7f_0000
}

/// Undoes [`spread`].
#[inline]
const fn gather(lanes: u32) -> u32 {
    lanes & 0x7f | (lanes & 0x7f00) >> 1 | (lanes & 0x7f_0000) >> 2
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:07b}", self.clock())?;
        (0..8).try_for_each(|lane| write!(f, ",{:07b}", self.lane(lane)))
    }
}

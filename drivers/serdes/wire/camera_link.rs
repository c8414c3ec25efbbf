// SPDX-License-Identifier: GPL-2.0

//! Camera Link's base configuration: three ports of eight bits, three enables and a spare bit, on
//! the four lanes of one Channel Link.
//!
//! ```
//! use wire::camera_link::{Beat, Layout};
//! use wire::lvds::Receiver;
//!
//! // The top bit of a 10-bit pixel is B1, which a DS90CR286A puts on RxOUT8.
//! let word = Beat::pixel(Layout::Mono10.pack(0x200)).to_word();
//! assert_eq!(Receiver::Ds90cr286a.outputs(word), 0b111 << 24 | 1 << 8);
//! assert_eq!(Layout::Mono10.unpack(Beat::from_word(word).ports), 0x200);
//! ```

use core::mem;

use crate::framer::Shape;
use crate::lvds::Word;
use crate::part::named;
use crate::{Control, Location, Mapping, Pixel, Position, Rgb, Rule, Violation};

/// The ports lie where this mapping has red, green and blue, and the enables where it has HSYNC,
/// VSYNC and DE.
pub const MAPPING: Mapping = Mapping::Vesa24;

/// The spare bit is the first on the fourth lane.
const SPARE: u8 = 0b1000000;

/// How a camera with one tap lays a pixel on the ports.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Layout {
    /// Red on A, green on B and blue on C. A pixel is `0xRRGGBB`.
    Rgb888,
    /// Port A.
    Mono8,
    /// Port A, then B0 and B1.
    Mono10,
    /// Port A, then B0 to B3.
    Mono12,
    /// Port A, then B0 to B5.
    Mono14,
    /// Port A, then port B.
    Mono16,
}

impl Layout {
    /// Every layout.
    pub const ALL: &'static [Self] = &[
        Self::Rgb888,
        Self::Mono8,
        Self::Mono10,
        Self::Mono12,
        Self::Mono14,
        Self::Mono16,
    ];

    /// Returns `rgb888`, or `mono` and the bits.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Rgb888 => "rgb888",
            Self::Mono8 => "mono8",
            Self::Mono10 => "mono10",
            Self::Mono12 => "mono12",
            Self::Mono14 => "mono14",
            Self::Mono16 => "mono16",
        }
    }

    /// Returns the bits in a pixel.
    #[inline]
    pub const fn bits(self) -> u32 {
        match self {
            Self::Rgb888 => 24,
            Self::Mono8 => 8,
            Self::Mono10 => 10,
            Self::Mono12 => 12,
            Self::Mono14 => 14,
            Self::Mono16 => 16,
        }
    }

    /// Finds the layout whose pixels have so many bits.
    #[inline]
    pub fn with_bits(bits: u32) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|layout| layout.bits() == bits)
    }

    /// Puts a pixel on ports A, B and C, ignoring any higher bits. The unused lines are low.
    #[inline]
    pub const fn pack(self, pixel: u32) -> [u8; 3] {
        let [low, middle, high, _] = (pixel & self.mask()).to_le_bytes();
        match self {
            Self::Rgb888 => [high, middle, low],
            _ => [low, middle, high],
        }
    }

    /// Takes a pixel off the ports, ignoring the unused lines.
    #[inline]
    pub const fn unpack(self, [a, b, c]: [u8; 3]) -> u32 {
        match self {
            Self::Rgb888 => u32::from_le_bytes([c, b, a, 0]),
            _ => u32::from_le_bytes([a, b, c, 0]) & self.mask(),
        }
    }

    #[inline]
    const fn mask(self) -> u32 {
        u32::MAX >> (u32::BITS - self.bits())
    }
}

named!(Layout);

/// The 28 bits of one clock. The default has them all low, as between two frames.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct Beat {
    /// Ports A, B and C.
    pub ports: [u8; 3],
    /// Line valid: high throughout a line. Some cameras go on pulsing it between frames.
    pub lval: bool,
    /// Frame valid: high throughout a frame.
    pub fval: bool,
    /// Data valid: low in the clocks of a line that have no pixel. Some cameras tie it.
    pub dval: bool,
    /// RxOUT23, which may be anything.
    pub spare: bool,
}

impl Beat {
    /// Makes a clock that has a pixel: all three enables are high.
    #[inline]
    pub const fn pixel(ports: [u8; 3]) -> Self {
        Self {
            ports,
            lval: true,
            fval: true,
            dval: true,
            spare: false,
        }
    }

    /// Returns whether all three enables are high.
    #[inline]
    pub const fn is_pixel(self) -> bool {
        self.lval && self.fval && self.dval
    }

    /// Puts it on the lanes.
    #[inline]
    pub const fn to_word(self) -> Word {
        let [a, b, c] = self.ports;
        let enables = Control::new(self.lval, self.fval, self.dval);
        let word = Word::pack(MAPPING, Pixel::new(Rgb::new(a, b, c), enables));
        word.with_lane(3, word.lane(3) | if self.spare { SPARE } else { 0 })
    }

    /// Takes it off the first link, without verifying anything.
    #[inline]
    pub const fn from_word(word: Word) -> Self {
        let pixel = word.unpack(MAPPING);
        Self {
            ports: pixel.rgb().components(),
            lval: pixel.control().contains(Control::HSYNC),
            fval: pixel.control().contains(Control::VSYNC),
            dval: pixel.control().contains(Control::DE),
            spare: word.lane(3) & SPARE != 0,
        }
    }
}

/// Turns lane words into beats, and verifies the clock lane.
#[derive(Clone, Default)]
pub struct Decoder {
    clock: u64,
}

impl Decoder {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes the next clock.
    #[inline]
    pub fn decode(&mut self, word: Word, report: &mut dyn FnMut(Violation)) -> Beat {
        if word.clock() != Word::PLAIN_CLOCK {
            report(Rule::ClockWord(word.clock()).at(Location::Clock(self.clock)));
        }
        self.clock = self.clock.wrapping_add(1);
        Beat::from_word(word)
    }
}

/// Places a camera's pixels in the picture, and verifies that its size stays the same.
///
/// A line ends when LVAL or FVAL falls, and a frame when FVAL does. Blanking and gaps may be of any
/// length, and a line or a frame without a pixel does not count. A stream may start and end
/// anywhere: what it cuts short is placed, but not verified.
///
/// For a camera that ties DVAL low, or a line-scan camera without FVAL, set that in each beat.
#[derive(Clone, Default)]
pub struct Framer {
    shape: Shape,
    clock: u64,
    next: Position,
    /// Whether the stream has been outside a line, and outside a frame.
    saw_line_start: bool,
    saw_frame_start: bool,
    /// The frames that have ended since LVAL was last low.
    spanned: u8,
    fval: bool,
}

impl Framer {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next clock, and returns its place if it has a pixel.
    pub fn push(&mut self, beat: Beat, report: &mut dyn FnMut(Violation)) -> Option<Position> {
        let at = Location::Clock(self.clock);
        self.clock = self.clock.wrapping_add(1);
        let mut report = |rule: Option<Rule>| rule.into_iter().for_each(|rule| report(rule.at(at)));

        let frame_ends = mem::replace(&mut self.fval, beat.fval) && !beat.fval;
        if !beat.lval {
            self.spanned = 0;
        } else if frame_ends {
            self.spanned = self.spanned.saturating_add(1);
            report((self.spanned == 2).then_some(Rule::LineSpansFrames));
        }

        if beat.lval && beat.fval {
            let place = beat.dval.then_some(self.next);
            self.next.x = self.next.x.saturating_add(beat.dval.into());
            return place;
        }
        let is_whole = mem::replace(&mut self.saw_line_start, true);
        if let length @ 1.. = mem::take(&mut self.next.x) {
            self.next.y = self.next.y.saturating_add(1);
            report(is_whole.then(|| self.shape.end_line(length)).flatten());
        }
        if !beat.fval {
            let is_whole = mem::replace(&mut self.saw_frame_start, true);
            if mem::take(&mut self.next.y) > 0 {
                self.next.frame = self.next.frame.saturating_add(1);
                match is_whole {
                    true => report(self.shape.end_frame()),
                    false => self.shape.forget_frame(),
                }
            }
        }
        None
    }
}

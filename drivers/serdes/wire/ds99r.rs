// SPDX-License-Identifier: GPL-2.0

//! The 28-bit frame of the DS99R101 and DS99R102, as far as it is public.
//!
//! How the chip computes DCA, and when it inverts, are not public. The decoders check the clock
//! bits and undo DCB, and do not judge DCA. [`Encoder`] makes its own choices for both, so a real
//! DS99R102 cannot be expected to accept its frames.
//!
//! The link carries any 24 bits. [`Pixel::to_pins18`](crate::Pixel::to_pins18) is the usual way to
//! put video on them.
//!
//! ```
//! use wire::ds99r::{Deserializer, Encoder};
//!
//! let mut encoder = Encoder::new();
//! let bits = (0..100).flat_map(|data| encoder.encode(data).serialize());
//!
//! // Join the stream five bits late.
//! let mut receiver = Deserializer::new();
//! let frames = bits.skip(5).filter_map(|bit| receiver.push(bit, &mut |v| panic!("{v}")));
//! assert_eq!(frames.last().map(|frame| frame.data()), Some(99));
//! assert_eq!(receiver.boundary(), Some(23));
//! ```

use crate::{Location, Rule, Violation};

// Assumed, from the sibling DS90C241: the order is CLK1, D0 to D11, DCA, DCB, D12 to D23, CLK0, and
// DCB = 1 marks inverted data.
const CLK1: u32 = 1 << 27;
const DCA: u32 = 1 << 14;
const DCB: u32 = 1 << 13;
const CLK0: u32 = 1;

const DATA: u32 = 0xff_ffff;
const ALL: u32 = (1 << Frame::BITS) - 1;

/// What the pair carries in one clock.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct Frame(u32);

impl Frame {
    /// The bits in a frame.
    pub const BITS: u32 = 28;

    /// Frames DIN0 to DIN23, given in bits 0 to 23. They are sent inverted if `dcb` is set.
    #[inline]
    pub const fn new(data: u32, dca: bool, dcb: bool) -> Self {
        let sent = (if dcb { !data } else { data }).reverse_bits() >> 8;
        let flags = if dca { DCA } else { 0 } | if dcb { DCB } else { 0 };
        Self(CLK1 | (sent & 0xff_f000) << 3 | flags | (sent & 0xfff) << 1)
    }

    /// Takes a frame from the low 28 bits, with the first-sent highest.
    #[inline]
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits & ALL)
    }

    /// Returns the 28 bits, with the first-sent highest.
    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Returns the bits in the order sent.
    #[inline]
    pub fn serialize(self) -> impl Iterator<Item = bool> {
        (0..Self::BITS).rev().map(move |bit| self.0 >> bit & 1 == 1)
    }

    /// Returns ROUT0 to ROUT23 in bits 0 to 23, with any inversion undone.
    #[inline]
    pub const fn data(self) -> u32 {
        let sent = ((self.0 >> 3 & 0xff_f000 | self.0 >> 1 & 0xfff) << 8).reverse_bits();
        if self.0 & DCB != 0 {
            sent ^ DATA
        } else {
            sent
        }
    }

    /// Returns whether CLK1 is high and CLK0 low.
    #[inline]
    pub const fn has_clock_bits(self) -> bool {
        self.0 & (CLK1 | CLK0) == CLK1
    }
}

/// Makes DC-balanced frames.
///
/// It inverts a frame if that brings the running disparity towards zero, and toggles DCA in each.
/// Only the clock bits then stand still, so that even a still picture has one possible boundary.
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    disparity: i32,
    dca: bool,
}

impl Encoder {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Frames the low 24 bits of `data`.
    #[inline]
    pub fn encode(&mut self, data: u32) -> Frame {
        let heavy = (data & DATA).count_ones() > 12;
        let frame = Frame::new(data, self.dca, heavy == (self.disparity > 0));
        self.disparity += 2 * frame.0.count_ones() as i32 - Frame::BITS as i32;
        self.dca = !self.dca;
        frame
    }
}

/// Verifies frames whose boundaries are known.
#[derive(Clone, Default)]
pub struct Decoder {
    clock: u64,
}

impl Decoder {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Verifies the next frame and returns its data.
    #[inline]
    pub fn decode(&mut self, frame: Frame, report: &mut dyn FnMut(Violation)) -> u32 {
        if !frame.has_clock_bits() {
            report(Rule::ClockBits.at(Location::Clock(self.clock)));
        }
        self.clock = self.clock.wrapping_add(1);
        frame.data()
    }
}

/// Finds the frames in a bit stream that may start anywhere.
///
/// It locks once only one of the 28 positions has always had the clock bits, over at least
/// [`Self::LOCK_FRAMES`]. Like the DS99R102, it loses lock at the first wrong clock bit, searches
/// again, and gives no frames meanwhile.
#[derive(Clone, Default)]
pub struct Deserializer {
    /// The bits taken, and that count modulo 28.
    position: u64,
    phase: u32,
    /// The latest bits, newest lowest.
    recent: u32,
    /// Bit n is set if no frame starts at phase n.
    ruled_out: u32,
    /// The bits taken in this search.
    searched: u32,
}

impl Deserializer {
    /// The fewest frames that a search takes.
    pub const LOCK_FRAMES: u32 = 8;

    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// While locked, returns the position of CLK1 in the stream, modulo 28.
    pub fn boundary(&self) -> Option<u32> {
        let possible = !self.ruled_out & ALL;
        (self.searched >= Self::LOCK_FRAMES * Frame::BITS && possible.is_power_of_two())
            .then(|| possible.trailing_zeros())
    }

    /// Takes the next bit, and returns the frame that it completes, if locked.
    pub fn push(&mut self, bit: bool, report: &mut dyn FnMut(Violation)) -> Option<Frame> {
        let was_locked = self.boundary().is_some();
        let next = (self.phase + 1) % Frame::BITS;
        // A zero cannot start a frame, and a one cannot end one.
        self.ruled_out |= 1 << if bit { next } else { self.phase };
        self.searched = self.searched.saturating_add(1);
        if self.ruled_out == ALL {
            if was_locked {
                report(Rule::ClockBits.at(Location::Bit(self.position)));
            }
            (self.ruled_out, self.searched) = (0, 0);
        }

        self.recent = self.recent << 1 | u32::from(bit);
        self.position = self.position.wrapping_add(1);
        self.phase = next;
        (self.boundary() == Some(next)).then_some(Frame::from_bits(self.recent))
    }
}

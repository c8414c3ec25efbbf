// SPDX-License-Identifier: GPL-2.0

//! What the verifiers report.

use crate::units::Decimal;
use core::fmt;

/// A place in a stream. Everything counts from zero.
#[derive(Clone, Copy, Eq, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// One clock of a link or of a parallel bus.
    Clock(u64),
    /// One data lane in one clock.
    Lane {
        /// The clock.
        clock: u64,
        /// The lane: 0 to 7 for A0 to A7.
        lane: u8,
    },
    /// One bit of a serial stream.
    Bit(u64),
    /// A CSI-2 packet.
    Packet {
        /// The packets before it.
        index: u64,
        /// The bytes before it.
        offset: u64,
    },
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = |count| Decimal(count, 0);
        match *self {
            Self::Clock(clock) => write!(f, "clock {}", whole(clock)),
            Self::Lane { clock, lane } => write!(f, "clock {}, lane A{lane}", whole(clock)),
            Self::Bit(bit) => write!(f, "bit {}", whole(bit)),
            Self::Packet { index, offset } => {
                write!(f, "packet {} at byte {}", whole(index), whole(offset))
            }
        }
    }
}

/// A rule that a stream broke.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// The clock lane carried these seven bits, which the format does not use.
    ClockWord(u8),
    /// CTL3, the first bit on a link's fourth lane, is not zero.
    ReservedBit,
    /// The second link's HSYNC, VSYNC and DE differ from the first's.
    LinkControl,
    /// A DC-balanced lane carried these seven bits in blanking, and they are no control word.
    ControlWord(u8),
    /// A DC-balanced lane carried these seven bits, which its running disparity rules out. The
    /// damage may be in an earlier word of that lane.
    Disparity(u8),
    /// A DS99R frame does not start with a one (CLK1) and end with a zero (CLK0).
    ClockBits,
    /// This bit of a packet header was wrong, and the ECC corrected it.
    HeaderBit(u8),
    /// A packet header has more errors than the ECC can correct.
    Header,
    /// A payload does not match its checksum.
    Checksum {
        /// The checksum in the packet.
        found: u16,
        /// The checksum of the payload.
        expected: u16,
    },
    /// A packet has this data identifier, which the DS90UR910Q does not send.
    DataId(u8),
    /// An RGB888 packet has this word count, which is not a positive multiple of three.
    WordCount(u16),
    /// A line or a Frame End came with no frame open.
    MissingFrameStart,
    /// A Frame Start or the end of the stream came with a frame still open.
    MissingFrameEnd,
    /// Frame End has another number than Frame Start.
    FrameNumber {
        /// The number in Frame End.
        found: u16,
        /// The number in Frame Start.
        expected: u16,
    },
    /// The stream ends inside a packet.
    Truncated,
    /// A line has another length than the line before it.
    LineLength {
        /// Its pixels.
        found: u32,
        /// The pixels in the line before.
        expected: u32,
    },
    /// A frame has another height than the frame before it.
    FrameHeight {
        /// Its lines.
        found: u32,
        /// The lines in the frame before.
        expected: u32,
    },
    /// Camera Link's FVAL fell for the second time in one pulse of LVAL.
    LineSpansFrames,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ClockWord(word) => write!(f, "{word:07b} is not a clock word of this format"),
            Self::ReservedBit => f.write_str("the reserved bit CTL3 is set"),
            Self::LinkControl => f.write_str("the two links disagree on HSYNC, VSYNC or DE"),
            Self::ControlWord(word) => write!(f, "{word:07b} in blanking is not a control word"),
            Self::Disparity(word) => write!(f, "{word:07b} breaks the running disparity"),
            Self::ClockBits => f.write_str("the frame does not start with 1 and end with 0"),
            Self::HeaderBit(bit) => write!(f, "header bit {bit} is wrong (corrected by ECC)"),
            Self::Header => f.write_str("the header has more errors than ECC can correct"),
            Self::Checksum { found, expected } => {
                write!(
                    f,
                    "the CRC is {found:#06x}; the payload's is {expected:#06x}"
                )
            }
            Self::DataId(id) => write!(
                f,
                "data identifier {id:#04x} is not Frame Start, Frame End or RGB888 on channel 0"
            ),
            Self::WordCount(count) => write!(f, "{count} bytes are not a line of RGB888 pixels"),
            Self::MissingFrameStart => f.write_str("Frame Start is missing"),
            Self::MissingFrameEnd => f.write_str("Frame End is missing"),
            Self::FrameNumber { found, expected } => {
                write!(
                    f,
                    "Frame End has number {found}; Frame Start had {expected}"
                )
            }
            Self::LineSpansFrames => f.write_str("LVAL stays high while two frames end"),
            Self::Truncated => f.write_str("the stream ends inside the packet"),
            Self::LineLength { found, expected } => {
                write!(
                    f,
                    "the line has {found} pixels; the one before had {expected}"
                )
            }
            Self::FrameHeight { found, expected } => {
                write!(
                    f,
                    "the frame has {found} lines; the one before had {expected}"
                )
            }
        }
    }
}

/// A broken rule and its place.
///
/// It prints as, for example, `clock 12, lane A3: the reserved bit CTL3 is set`.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Where.
    pub at: Location,
    /// Which rule.
    pub rule: Rule,
}

impl Rule {
    pub(crate) const fn at(self, at: Location) -> Violation {
        Violation { at, rule: self }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.at, self.rule)
    }
}

impl core::error::Error for Violation {}

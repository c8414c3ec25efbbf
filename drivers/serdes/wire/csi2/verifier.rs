// SPDX-License-Identifier: GPL-2.0

//! Verifies a stream of packets.

use super::{Crc, DataId, Header};
use crate::framer::Shape;
use crate::{Location, Rule, Violation};

/// What a [`Verifier`] finds, in the order of the stream.
///
/// Whatever the input, starts and ends pair up, and lines lie within frames.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A frame starts, with this number, or with zero if its Frame Start is missing.
    FrameStart(u16),
    /// A line starts, with this many bytes of payload.
    LineStart(u16),
    /// More of the line's payload. Pieces end where the input's do, which may be inside a pixel.
    Payload(&'a [u8]),
    /// The line ends.
    LineEnd {
        /// Whether the payload was complete and matched its checksum.
        intact: bool,
    },
    /// The frame ends.
    FrameEnd,
    /// The stream broke a rule.
    Violation(Violation),
}

type Sink<'a> = &'a mut dyn FnMut(Event<'_>);

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
enum Field {
    #[default]
    Header,
    Payload,
    Checksum,
    /// A header was beyond repair, so nothing says where the next one is.
    Lost,
}

/// Verifies packets that arrive back to back, in pieces of any size.
///
/// After a header that is beyond repair, it skips to the next intact line header or Frame End.
#[derive(Clone, Default)]
pub struct Verifier {
    field: Field,
    /// The bytes of `field` that have been taken.
    taken: usize,
    /// The last eight bytes outside payloads, newest highest.
    recent: u64,
    /// The bytes taken in all.
    offset: u64,
    /// The index and the offset of this packet.
    packet: (u64, u64),
    payload_size: usize,
    crc: Crc,
    in_line: bool,
    in_frame: bool,
    /// The number in Frame Start, if there was one.
    number: Option<u16>,
    shape: Shape,
}

impl Verifier {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next bytes of the stream.
    pub fn feed(&mut self, mut bytes: &[u8], sink: &mut dyn FnMut(Event<'_>)) {
        while let [byte, rest @ ..] = bytes {
            if self.field == Field::Payload {
                bytes = self.payload(bytes, sink);
            } else {
                self.byte(*byte, sink);
                bytes = rest;
            }
        }
    }

    /// Ends the stream, and reports a packet or a frame that is still open.
    pub fn finish(mut self, sink: &mut dyn FnMut(Event<'_>)) {
        match (self.field, self.taken) {
            (Field::Header, 0) | (Field::Lost, _) => {}
            _ => self.report(Rule::Truncated, sink),
        }
        self.end_line(false, sink);
        self.abandon_frame(sink);
    }

    fn report(&self, rule: impl Into<Option<Rule>>, sink: Sink<'_>) {
        if let Some(rule) = rule.into() {
            let (index, offset) = self.packet;
            sink(Event::Violation(
                rule.at(Location::Packet { index, offset }),
            ));
        }
    }

    fn enter(&mut self, field: Field) {
        (self.field, self.taken) = (field, 0);
    }

    /// Starts a packet that began `taken` bytes ago.
    fn next_packet(&mut self, taken: u64) {
        self.packet = (
            self.packet.0.wrapping_add(1),
            self.offset.wrapping_sub(taken),
        );
        self.enter(Field::Header);
    }

    fn payload<'a>(&mut self, bytes: &'a [u8], sink: Sink<'_>) -> &'a [u8] {
        let left = self.payload_size - self.taken;
        let (piece, rest) = bytes.split_at_checked(left).unwrap_or((bytes, &[]));
        self.crc.update(piece);
        if self.in_line && !piece.is_empty() {
            sink(Event::Payload(piece));
        }
        self.taken += piece.len();
        self.offset = self.offset.wrapping_add(piece.len() as u64);
        if self.taken == self.payload_size {
            self.enter(Field::Checksum);
        }
        rest
    }

    fn byte(&mut self, byte: u8, sink: Sink<'_>) {
        self.recent = self.recent >> 8 | u64::from(byte) << 56;
        self.taken = self.taken.saturating_add(1);
        self.offset = self.offset.wrapping_add(1);
        let newest = ((self.recent >> 32) as u32).to_le_bytes();

        match (self.field, self.taken) {
            (Field::Header, Header::SIZE) => match Header::correct(newest) {
                Some((header, wrong)) => {
                    self.report(wrong.map(Rule::HeaderBit), sink);
                    self.header(header, sink);
                }
                None => {
                    self.report(Rule::Header, sink);
                    self.enter(Field::Lost);
                }
            },
            (Field::Checksum, 2) => {
                let (found, expected) = ((self.recent >> 48) as u16, self.crc.value());
                if found != expected {
                    self.report(Rule::Checksum { found, expected }, sink);
                }
                self.end_line(found == expected, sink);
                self.next_packet(0);
            }
            // The search starts inside the bad header, in case bytes were lost before it.
            (Field::Lost, _) => self.search(newest, sink),
            _ => {}
        }
    }

    /// Resumes if `newest` is a header that could come next.
    fn search(&mut self, newest: [u8; Header::SIZE], sink: Sink<'_>) {
        let Some(header @ Header { id, word_count }) = Header::from_bytes(newest) else {
            return;
        };
        let likely = match (id, self.shape.width) {
            (DataId::RGB888, Some(width)) => u32::from(word_count) == 3 * width,
            (DataId::RGB888, None) => is_line(word_count),
            (DataId::FRAME_END, _) => self.number == Some(word_count),
            _ => false,
        };
        if !likely {
            return;
        }

        // Four black bytes are a valid Frame Start, so one counts only right before a line.
        let before = Header::from_bytes((self.recent as u32).to_le_bytes());
        let start = before.filter(|before| before.id == DataId::FRAME_START);
        if let (Some(start), DataId::RGB888) = (start, id) {
            self.next_packet(2 * Header::SIZE as u64);
            self.header(start, sink);
            self.packet.1 = self.offset.wrapping_sub(Header::SIZE as u64);
        } else {
            self.next_packet(Header::SIZE as u64);
        }
        self.header(header, sink);
    }

    fn header(&mut self, Header { id, word_count }: Header, sink: Sink<'_>) {
        match id {
            DataId::FRAME_START => {
                self.abandon_frame(sink);
                self.start_frame(Some(word_count), sink);
            }
            DataId::FRAME_END if self.in_frame => {
                if let Some(expected) = self.number.filter(|&number| number != word_count) {
                    let found = word_count;
                    self.report(Rule::FrameNumber { found, expected }, sink);
                }
                let rule = self.end_frame(sink);
                self.report(rule, sink);
            }
            DataId::FRAME_END => self.report(Rule::MissingFrameStart, sink),
            DataId::RGB888 => self.start_line(word_count, sink),
            DataId(other) => self.report(Rule::DataId(other), sink),
        }

        if id.is_long() {
            (self.payload_size, self.crc) = (word_count.into(), Crc::new());
            self.enter(Field::Payload);
        } else {
            self.next_packet(0);
        }
    }

    fn start_frame(&mut self, number: Option<u16>, sink: Sink<'_>) {
        (self.in_frame, self.number) = (true, number);
        sink(Event::FrameStart(number.unwrap_or(0)));
    }

    fn end_frame(&mut self, sink: Sink<'_>) -> Option<Rule> {
        (self.in_frame, self.number) = (false, None);
        sink(Event::FrameEnd);
        self.shape.end_frame()
    }

    fn abandon_frame(&mut self, sink: Sink<'_>) {
        if self.in_frame {
            self.report(Rule::MissingFrameEnd, sink);
            // That it is also short would be no news.
            self.end_frame(sink);
        }
    }

    fn start_line(&mut self, bytes: u16, sink: Sink<'_>) {
        if !self.in_frame {
            self.report(Rule::MissingFrameStart, sink);
            self.start_frame(None, sink);
        }
        let length = self.shape.end_line(u32::from(bytes) / 3);
        if is_line(bytes) {
            self.report(length, sink);
        } else {
            self.report(Rule::WordCount(bytes), sink);
        }
        self.in_line = true;
        sink(Event::LineStart(bytes));
    }

    fn end_line(&mut self, intact: bool, sink: Sink<'_>) {
        if core::mem::take(&mut self.in_line) {
            sink(Event::LineEnd { intact });
        }
    }
}

fn is_line(bytes: u16) -> bool {
    bytes > 0 && bytes % 3 == 0
}

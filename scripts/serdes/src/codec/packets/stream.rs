// SPDX-License-Identifier: GPL-2.0

//! Verifies a stream of packets from any sender.
//!
//! `wire` verifies what a DS90UR910Q sends, and no more. This hands it the frames of one virtual
//! channel, and accounts for whatever else the specification allows.

use std::collections::BTreeMap;

use anyhow::Result;
use wire::csi2::{self, DataId, Event, Header, Verifier};
use wire::{Location, Rgb, Rule};

use super::frame::{self, channel, data_type, REACH};
use crate::codec::capture::{Capture, Cut};
use crate::count;

const LINE_START: DataId = DataId(0x02);
const LINE_END: DataId = DataId(0x03);

/// Names the packets that may come between the lines of a picture.
fn bystander(data_type: DataId) -> Option<&'static str> {
    Some(match data_type.0 {
        0x02 => "Line Start",
        0x03 => "Line End",
        0x08..=0x0f => "generic short",
        0x10 => "null",
        0x11 => "blanking",
        0x12 => "embedded data",
        _ => return None,
    })
}

/// How far the stream has come in its frames.
#[derive(Default)]
struct Progress {
    /// The frames that have started, and whether the first had done so before the capture.
    frames: u64,
    began_inside: bool,
    is_ending: bool,
    payload: Vec<u8>,
}

pub(super) struct Stream {
    verifier: Verifier,
    progress: Progress,
    channel: u8,
    /// The packets and the bytes before the next one.
    index: u64,
    offset: u64,
    /// Whether a header was beyond repair, so that nothing says where the next one is.
    is_lost: bool,
    has_ended_frame: bool,
    /// The last line's word count, and the numbers in the last Frame Start and Line Start.
    word_count: Option<u16>,
    frame_number: Option<u16>,
    line_number: Option<u16>,
    /// The sync bytes before a burst.
    syncs: usize,
    bystanders: BTreeMap<&'static str, u64>,
    others: [u64; 4],
}

impl Stream {
    /// Starts at byte `offset` of the capture.
    pub(super) fn new(channel: u8, offset: usize) -> Self {
        Self {
            verifier: Verifier::new(),
            progress: Progress::default(),
            channel,
            index: 0,
            offset: offset as u64,
            is_lost: false,
            has_ended_frame: false,
            word_count: None,
            frame_number: None,
            line_number: None,
            syncs: 0,
            bystanders: BTreeMap::new(),
            others: [0; 4],
        }
    }

    fn place(&self) -> Location {
        Location::Packet {
            index: self.index,
            offset: self.offset,
        }
    }

    fn report(&self, rule: Rule, capture: &mut Capture<'_>) {
        capture.violation(format_args!("{}: {rule}", self.place()));
    }

    /// Takes packets from `bytes`, and returns how many bytes they were. Unless these are the last
    /// bytes, it leaves enough of them to be sure of each packet that it takes.
    pub(super) fn feed(
        &mut self,
        bytes: &[u8],
        are_last: bool,
        capture: &mut Capture<'_>,
    ) -> Result<usize> {
        let (start, spare) = (self.offset, if are_last { 0 } else { REACH });
        loop {
            let taken = (self.offset - start) as usize;
            let rest = &bytes[taken..];
            if rest.len() <= spare {
                return Ok(taken);
            }
            self.is_lost = self.is_lost && !self.could_follow(rest);
            let (preamble, syncs) = frame::preamble(rest, self.syncs > 0);
            self.offset += if self.is_lost {
                1
            } else if preamble > 0 {
                self.syncs = self.syncs.max(syncs);
                preamble as u64
            } else {
                self.packet(rest, capture)? as u64
            };
        }
    }

    /// Whether `bytes` start with what could come next: the stream's kind of line, or its end.
    fn could_follow(&self, bytes: &[u8]) -> bool {
        let Some((first, _)) = frame::walk(bytes).next() else {
            return false;
        };
        let is_line = |(header, _): (Header, _)| {
            let is_usual = match self.word_count {
                Some(usual) => header.word_count == usual,
                None => header.word_count > 0 && header.word_count % 3 == 0,
            };
            data_type(header) == DataId::RGB888 && is_usual
        };
        let is_end =
            data_type(first) == DataId::FRAME_END && Some(first.word_count) == self.frame_number;
        is_end || frame::first_long(bytes).is_some_and(is_line)
    }

    /// Takes the packet that `bytes` start with, and returns its size.
    fn packet(&mut self, bytes: &[u8], capture: &mut Capture<'_>) -> Result<usize> {
        let Some(&first) = bytes.first_chunk() else {
            self.note_cut(capture);
            return Ok(bytes.len());
        };
        let Some((header, wrong)) = Header::correct(first) else {
            self.report(Rule::Header, capture);
            (self.is_lost, self.line_number) = (true, None);
            self.index += 1;
            // The search starts inside the bad header, in case bytes were lost before it.
            return Ok(1);
        };
        if let Some(bit) = wrong {
            self.report(Rule::HeaderBit(bit), capture);
        }
        let packet = &bytes[..frame::size(header).min(bytes.len())];
        let bystander = bystander(data_type(header));
        if channel(header) != self.channel {
            self.others[usize::from(channel(header))] += 1;
            self.check_payload(header, packet, capture);
        } else if let Some(name) = bystander {
            *self.bystanders.entry(name).or_default() += 1;
            self.check_payload(header, packet, capture);
            self.check_line_number(header, capture);
        } else {
            self.pass_on(header, packet, capture)?;
        }
        if packet.len() < frame::size(header) {
            self.note_cut(capture);
        }
        self.index += 1;
        Ok(packet.len())
    }

    fn note_cut(&self, capture: &mut Capture<'_>) {
        let place = self.place();
        capture.note(format_args!(
            "the capture ends inside {place}, which cannot be verified"
        ));
    }

    fn check_payload(&self, header: Header, packet: &[u8], capture: &mut Capture<'_>) {
        match frame::checksums(header, packet) {
            Some((found, expected)) if found != expected => {
                self.report(Rule::Checksum { found, expected }, capture);
            }
            _ => {}
        }
    }

    fn check_line_number(&mut self, header: Header, capture: &mut Capture<'_>) {
        let (place, found) = (self.place(), header.word_count);
        if data_type(header) == LINE_START {
            self.line_number = Some(found);
        } else if data_type(header) == LINE_END {
            if let Some(expected) = self.line_number.take().filter(|&number| number != found) {
                capture.violation(format_args!(
                    "{place}: Line End has number {found}; Line Start had {expected}"
                ));
            }
        }
    }

    /// Gives a packet of the chosen channel to the verifier, as if it were on channel 0.
    fn pass_on(&mut self, header: Header, packet: &[u8], capture: &mut Capture<'_>) -> Result<()> {
        let id = data_type(header);
        match id {
            DataId::FRAME_START => self.frame_number = Some(header.word_count),
            DataId::RGB888 => self.word_count = Some(header.word_count),
            // The capture may have begun after the last line of a frame.
            DataId::FRAME_END => {
                let is_first = !std::mem::replace(&mut self.has_ended_frame, true);
                if is_first && self.progress.frames == 0 {
                    return Ok(());
                }
            }
            _ => {}
        }
        let (place, mut result) = (self.place(), Ok(()));
        let mut sink = |event: Event<'_>| {
            if result.is_ok() {
                result = self.progress.take(event, place, capture);
            }
        };
        self.verifier
            .feed(&Header { id, ..header }.to_bytes(), &mut sink);
        self.verifier.feed(&packet[Header::SIZE..], &mut sink);
        result
    }

    pub(super) fn finish(mut self, capture: &mut Capture<'_>) -> Result<()> {
        let (place, mut result) = (self.place(), Ok(()));
        self.progress.is_ending = true;
        self.verifier.finish(&mut |event| {
            if result.is_ok() {
                result = self.progress.take(event, place, capture);
            }
        });
        if self.syncs > 0 {
            let lanes = count(self.syncs as u64, "lane");
            capture.note(format_args!(
                "skipped D-PHY's sync bytes (0xb8), as from {lanes}"
            ));
        }
        if self.channel != 0 {
            capture.note(format_args!(
                "the picture is on virtual channel {}",
                self.channel
            ));
        }
        for (name, packets) in self.bystanders {
            capture.note(format_args!(
                "it has {}",
                count(packets, &format!("{name} packet"))
            ));
        }
        for (other, &packets) in self.others.iter().enumerate().filter(|(_, &n)| n > 0) {
            capture.note(format_args!(
                "virtual channel {other} has {}; --channel {other} decodes it",
                count(packets, "packet")
            ));
        }
        result
    }
}

impl Progress {
    fn take(&mut self, event: Event<'_>, place: Location, capture: &mut Capture<'_>) -> Result<()> {
        match event {
            Event::FrameStart(_) => self.frames += 1,
            Event::Payload(bytes) => self.payload.extend_from_slice(bytes),
            Event::LineEnd { .. } => {
                let mut line = vec![Rgb::BLACK; self.payload.len() / 3];
                csi2::unpack_line(&self.payload, &mut line);
                self.payload.clear();
                if !(self.is_ending && line.is_empty()) {
                    capture.start_line()?;
                }
                line.into_iter().try_for_each(|rgb| capture.pixel(rgb))?;
            }
            Event::FrameEnd => {
                capture.end_frame(
                    match (self.began_inside && self.frames == 1, self.is_ending) {
                        (true, true) => Cut::Both,
                        (true, false) => Cut::Start,
                        (false, true) => Cut::End,
                        (false, false) => Cut::Nowhere,
                    },
                );
            }
            // What the ends of the capture cut off is no fault of the sender's.
            Event::Violation(violation) => match violation.rule {
                _ if self.is_ending => {}
                Rule::MissingFrameStart if self.frames == 0 => {
                    self.began_inside = true;
                }
                Rule::FrameHeight { .. } if self.began_inside && self.frames == 2 => {}
                rule => capture.violation(format_args!("{place}: {rule}")),
            },
            _ => {}
        }
        Ok(())
    }
}

// SPDX-License-Identifier: GPL-2.0

//! `csi2` files: packets back to back, as bytes or as a hex dump.

mod frame;
mod stream;

use std::io::{Cursor, Read, Write};

use anyhow::{anyhow, bail, Result};
use image::RgbImage;
use wire::csi2::{self, DataId, Header};
use wire::Rgb;

use super::capture::Capture;
use super::import::hex::Dump;
use crate::files::{self, Input};
use crate::{count, either, text};
use stream::Stream;

/// The bytes that are read at a time, and in which the first line must lie.
const CHUNK: usize = 1 << 20;

pub(crate) fn write(out: &mut dyn Write, picture: &RgbImage) -> Result<()> {
    let mut packet = vec![0; csi2::line_size(picture.width() as usize)];
    out.write_all(&Header::frame_start(1).to_bytes())?;
    for row in picture.rows() {
        let line: Vec<_> = row
            .map(|&image::Rgb([r, g, b])| Rgb::new(r, g, b))
            .collect();
        csi2::pack_line(&line, &mut packet)?;
        out.write_all(&packet)?;
    }
    Ok(out.write_all(&Header::frame_end(1).to_bytes())?)
}

/// A dim picture's bytes are printable too, but have no gaps between words.
fn could_be_dump(text: &[u8]) -> bool {
    let share = |test: fn(&u8) -> bool| text.iter().filter(|c| test(c)).count() * 100 / text.len();
    !text.is_empty()
        && share(|c| c.is_ascii_graphic() || c.is_ascii_whitespace()) >= 90
        && (share(u8::is_ascii_hexdigit) >= 90 || share(|c| b" \t\r\n,;\\".contains(c)) >= 5)
}

enum Bytes {
    Raw(Input),
    Hex(Box<Dump>),
}

impl Bytes {
    /// Tells a hex dump from raw bytes.
    fn open(mut input: Input, capture: &mut Capture<'_>) -> Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(CHUNK as u64).read_to_end(&mut start)?;
        let mut text = text::decode_all(&start)?;
        text::unstyle(&mut text);
        let whole = Cursor::new(start).chain(input);
        if !could_be_dump(&text) || files::identify(&text).is_some() {
            return Ok(Self::Raw(Input::stream(whole)));
        }
        // `xxd` keeps the bytes of a longer number in order, but `hexdump` and `od` do not.
        let has_packets = |is_little_endian| {
            let input = Box::new(Cursor::new(text.clone()));
            let (mut dump, mut bytes) = (Dump::new(&text, input, is_little_endian), Vec::new());
            while bytes.len() < CHUNK && dump.read_line(&mut bytes).unwrap_or(false) {}
            frame::find_start(&bytes).is_some()
        };
        let is_little_endian = !has_packets(false) && has_packets(true);
        capture.note(match is_little_endian {
            true => "took it for a hex dump of little-endian words",
            false => "took it for a hex dump",
        });
        let dump = Dump::new(&text, Box::new(text::decode(whole)?), is_little_endian);
        Ok(Self::Hex(Box::new(dump)))
    }

    /// Appends about [`CHUNK`] bytes. Returns `false` if they are the last.
    fn read(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let wanted = out.len() + CHUNK;
        match self {
            Self::Raw(input) => drop(input.take(CHUNK as u64).read_to_end(out)?),
            Self::Hex(dump) => while out.len() < wanted && dump.read_line(out)? {},
        }
        Ok(out.len() >= wanted)
    }
}

/// Decodes one virtual channel: by default, the first that has a picture.
pub(crate) fn read(input: Input, channel: Option<u8>, capture: &mut Capture<'_>) -> Result<()> {
    let (mut source, mut bytes) = (Bytes::open(input, capture)?, Vec::new());
    let mut has_more = source.read(&mut bytes)?;
    let Some(start) = frame::find_start(&bytes) else {
        if bytes.is_empty() && matches!(source, Bytes::Hex(_)) {
            bail!("no CSI-2 line in the first MiB: it is text, but has no bytes in hexadecimal");
        } else if let Some(mistake) = suggest(&bytes) {
            capture.hint(format_args!("the input fits if {mistake}"));
        } else if files::identify(&bytes).is_none() && looks_like_pixels(&bytes) {
            bail!(
                "these look like pixels, not CSI-2 packets: a V4L2 device gives the picture \
                 without its packets, so view the file as raw video"
            );
        }
        bail!(
            "no CSI-2 line in the first MiB: {}",
            files::describe(&bytes)
        );
    };
    if start > 0 {
        let skipped = count(start as u64, "byte");
        capture.note(format_args!(
            "skipped {skipped} before the first whole packet"
        ));
    }
    bytes.drain(..start);

    let mut stream = Stream::new(choose_channel(&bytes, channel)?, start);
    loop {
        let taken = stream.feed(&bytes, !has_more, capture)?;
        if !has_more {
            break;
        }
        bytes.drain(..taken);
        has_more = source.read(&mut bytes)?;
    }
    if let Bytes::Hex(dump) = source {
        capture.notes(dump.note());
    }
    stream.finish(capture)
}

fn choose_channel(start: &[u8], given: Option<u8>) -> Result<u8> {
    let headers = || frame::walk(start).map(|(header, _)| header);
    let mut lines = headers().filter(|&header| frame::data_type(header) == DataId::RGB888);
    if let Some(channel) = given.or_else(|| lines.next().map(frame::channel)) {
        return Ok(channel);
    }
    let mut types: Vec<_> = headers().map(|header| frame::data_type(header).0).collect();
    types.retain(|&data_type| data_type >= 0x18);
    types.sort_unstable();
    types.dedup();
    let name = |data_type: &u8| match data_type {
        0x18..=0x1f => format!("YUV ({data_type:#04x})"),
        0x20..=0x27 => format!("another RGB ({data_type:#04x})"),
        0x28..=0x2f => format!("RAW ({data_type:#04x})"),
        _ => format!("of data type {data_type:#04x}"),
    };
    match (&types[..], headers().next()) {
        // Damage may have ended the walk before the first line.
        ([], first) => Ok(first.map_or(0, frame::channel)),
        _ => Err(anyhow!(
            "its lines are {}, and only RGB888 (0x24) can be decoded",
            either(types.iter().map(name))
        )),
    }
}

/// Whether bytes are close to those of the pixel before, for some size of pixel.
fn looks_like_pixels(bytes: &[u8]) -> bool {
    let is_smooth = |size: usize| {
        let pairs = bytes.iter().zip(&bytes[size..]);
        pairs.filter(|(a, b)| a.abs_diff(**b) < 16).count() * 2 > bytes.len()
    };
    bytes.len() >= 24 && (2..=4).any(is_smooth)
}

fn suggest(start: &[u8]) -> Option<&'static str> {
    let bytes = &start[..start.len().min(frame::REACH) & !1];
    let mend = |mend: &dyn Fn(usize) -> u8| (0..bytes.len()).map(mend).collect::<Vec<_>>();
    let mistakes = [
        (mend(&|at| bytes[at ^ 1]), "the two lanes are swapped"),
        (
            mend(&|at| bytes[at].reverse_bits()),
            "each byte is reversed: D-PHY sends bit 0 first",
        ),
        (
            mend(&|at| !bytes[at]),
            "the lanes have their P and N swapped",
        ),
    ];
    // Flat colours pass for headers in any order, but not for a checksum.
    let fits = |bytes: &[u8]| {
        let checksums = |(header, packet)| frame::checksums(header, packet);
        let first = frame::find_start(bytes).and_then(|at| frame::first_long(&bytes[at..]));
        first
            .and_then(checksums)
            .is_some_and(|(found, expected)| found == expected)
    };
    let found = mistakes.into_iter().find(|(bytes, _)| fits(bytes));
    found.map(|(_, mistake)| mistake)
}

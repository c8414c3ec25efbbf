// SPDX-License-Identifier: GPL-2.0

//! The preferred mode of an EDID (VESA E-EDID 1.4, section 3.10), as bytes or as a hex dump.

use anyhow::{ensure, Context, Result};

use super::{from_values, Mode, NOT_PROGRESSIVE};
use crate::syntax::regex;

pub(super) const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
const BLOCK: usize = 128;
const DESCRIPTOR: usize = 18;
const FIRST_DESCRIPTOR: usize = 0x36;
const EXTENSION_COUNT: usize = 0x7e;
const CTA_TAG: u8 = 0x02;
/// A line of a dump with offsets has this many bytes, and then the same as text.
const DUMP_WIDTH: usize = 16;

pub(super) fn read(edid: &[u8]) -> Result<Mode> {
    ensure!(
        edid.len() >= BLOCK,
        "the EDID is truncated: it has {} of its first {BLOCK} bytes",
        edid.len()
    );
    let blocks = edid.chunks_exact(BLOCK);
    let blocks = blocks.take(1 + usize::from(edid[EXTENSION_COUNT]));
    let mut timings = Vec::new();
    for (index, block) in blocks.enumerate() {
        let is_sound = block.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)) == 0;
        ensure!(
            is_sound || !timings.is_empty(),
            "the EDID is damaged: block {index} has a wrong checksum"
        );
        let descriptors = match (index, block[0], usize::from(block[2])) {
            (0, ..) => &block[FIRST_DESCRIPTOR..EXTENSION_COUNT],
            (_, CTA_TAG, start @ 4..BLOCK) if is_sound => &block[start..BLOCK - 1],
            _ => continue,
        };
        // One that has no clock holds something else, such as a name.
        let descriptors = descriptors.chunks_exact(DESCRIPTOR);
        timings.extend(descriptors.filter(|descriptor| descriptor[..2] != [0, 0]));
    }
    let (first, others) = timings
        .split_first()
        .context("the EDID has no detailed timing; `edid-decode` lists its modes, so give one")?;
    Ok(Mode {
        others: others.len(),
        ..detailed(first)?.validate()?
    })
}

fn detailed(bytes: &[u8]) -> Result<Mode> {
    const INTERLACED: u8 = 1 << 7;
    const VSYNC_HIGH: u8 = 1 << 2;
    const HSYNC_HIGH: u8 = 1 << 1;

    let flags = bytes[17];
    ensure!(flags & INTERLACED == 0, NOT_PROGRESSIVE);
    let bits = |index: usize, shift: u32, width: u32| {
        (u32::from(bytes[index]) >> shift) & ((1 << width) - 1)
    };
    let clock = (bits(0, 0, 8) | (bits(1, 0, 8) << 8)) * 10_000;
    let width = bits(2, 0, 8) | (bits(4, 4, 4) << 8);
    let h_blanking = bits(3, 0, 8) | (bits(4, 0, 4) << 8);
    let height = bits(5, 0, 8) | (bits(7, 4, 4) << 8);
    let v_blanking = bits(6, 0, 8) | (bits(7, 0, 4) << 8);
    let h_front = bits(8, 0, 8) | (bits(11, 6, 2) << 8);
    let h_sync = bits(9, 0, 8) | (bits(11, 4, 2) << 8);
    let v_front = bits(10, 4, 4) | (bits(11, 2, 2) << 4);
    let v_sync = bits(10, 0, 4) | (bits(11, 0, 2) << 4);
    // Some EDIDs run the pulse past the blanking. Linux cuts it short.
    let rest = |blanking: u32, front: u32, sync: u32| {
        let after = blanking.checked_sub(front);
        let after = after.context("the EDID's front porch is longer than its blanking")?;
        anyhow::Ok((sync.min(after), after.saturating_sub(sync)))
    };
    let (h_sync, h_back) = rest(h_blanking, h_front, h_sync)?;
    let (v_sync, v_back) = rest(v_blanking, v_front, v_sync)?;
    let values = [
        clock, width, h_front, h_sync, h_back, height, v_front, v_sync, v_back,
    ];
    let mode = Mode::given(from_values(values));
    Ok(mode.with_low_syncs(flags & HSYNC_HIGH == 0, flags & VSYNC_HIGH == 0))
}

/// Finds an EDID in lower-case text: plain hex, a C array, a devicetree's bytes, or what `xxd`,
/// `hexdump -C` or `i2cdump` print.
pub(super) fn from_hex(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut previous = 0;
    let mut repeats = false;
    for line in text.lines().map(str::trim) {
        let offset = regex!(r"^(?:([0-9a-f]{2,8}):|([0-9a-f]{8})\s\s)").captures(line);
        let mut width = usize::MAX;
        let mut rest = line;
        if let Some(offset) = offset {
            let digits = offset.get(1).or(offset.get(2))?.as_str();
            let at = usize::from_str_radix(digits, 16).ok()?;
            // `hexdump` prints a star for lines that are like the one before.
            if repeats && bytes.len() >= DUMP_WIDTH {
                let lines = at.saturating_sub(previous).min(BLOCK) / DUMP_WIDTH;
                let last = bytes.len() - DUMP_WIDTH..bytes.len();
                (1..lines).for_each(|_| bytes.extend_from_within(last.clone()));
            }
            (previous, width, rest) = (at, DUMP_WIDTH, &line[offset[0].len()..]);
        }
        repeats = line == "*";
        let words = rest.split(|c: char| !c.is_ascii_alphanumeric());
        let words = words.map(|word| word.strip_prefix("0x").unwrap_or(word));
        let is_hex =
            |word: &&str| word.len() % 2 == 0 && word.bytes().all(|c| c.is_ascii_hexdigit());
        let pairs = words.filter(is_hex).flat_map(|word| {
            let starts = (0..word.len()).step_by(2);
            starts.filter_map(|at| u8::from_str_radix(&word[at..at + 2], 16).ok())
        });
        bytes.extend(pairs.take(width));
    }
    let start = memchr::memmem::find(&bytes, &HEADER)?;
    Some(bytes.split_off(start))
}

// SPDX-License-Identifier: GPL-2.0

//! `ds99r` files: the pair's bit stream, 28 bits a row, in four quarters.
//!
//! One cell of 28 digits would not survive a spreadsheet.

use std::io::{Read, Write};

use anyhow::{bail, Context, Result};
use wire::ds99r::{Decoder, Deserializer, Encoder, Frame};
use wire::{Links, Pixel};

use super::capture::Capture;
use super::raster::Raster;
use super::table::{self, Column, Reader};

const NAMES: [&str; 4] = ["q0", "q1", "q2", "q3"];

/// The rows in which to look for the frame boundary.
const SEARCH: usize = 1 << 16;

pub(crate) fn write(out: &mut dyn Write, lines: impl Iterator<Item = Vec<Pixel>>) -> Result<()> {
    writeln!(out, "{}", NAMES.join(","))?;
    let mut encoder = Encoder::new();
    for pixel in lines.flatten() {
        let bits = encoder.encode(pixel.to_pins18()).bits();
        table::write_row(
            out,
            [21, 14, 7, 0]
                .map(|shift| (bits >> shift) as u8)
                .into_iter(),
        )?;
    }
    Ok(())
}

pub(crate) fn read(input: Box<dyn Read>, capture: &mut Capture<'_>) -> Result<()> {
    let mut reader = Reader::new(input, &NAMES)?;
    let column = |name| {
        reader
            .column(name)?
            .with_context(|| format!("it has no column {name}"))
    };
    let columns = NAMES.into_iter().map(column).collect::<Result<Vec<_>>>()?;
    let mut line = reader.line();

    let mut rows = std::iter::from_fn(|| next_row(&mut reader, &columns).transpose());
    let start = rows.by_ref().take(SEARCH).collect::<Result<Vec<_>>>()?;
    let boundary = find_boundary(&start, capture)?;

    let (mut decoder, mut raster) = (Decoder::new(), Raster::new(Links::Single));
    let mut previous = None;
    for row in start.into_iter().map(Ok).chain(rows) {
        let bits;
        (line, bits) = row?;
        // Unless the rows are aligned, a frame starts in one and ends in the next.
        let frame = match previous.replace(bits) {
            _ if boundary == 0 => bits,
            Some(before) => before << boundary | bits >> (Frame::BITS - boundary),
            None => continue,
        };
        let data = decoder.decode(Frame::from_bits(frame), &mut |violation| {
            capture.violation(format_args!("line {line}: {violation}"));
        });
        raster.push(Pixel::from_pins18(data), line, capture)?;
    }
    if boundary != 0 {
        capture.hint(format_args!(
            "the frames start at bit {boundary} of each row"
        ));
    }
    raster.finish(line, capture);
    Ok(())
}

/// Returns a row's line in the file, and its bits.
fn next_row(reader: &mut Reader, columns: &[Column]) -> Result<Option<(u64, u32)>> {
    let mut quarters = [0; NAMES.len()];
    let found = reader.row(columns, &mut quarters)?;
    let bits = quarters
        .iter()
        .fold(0, |bits, &quarter| bits << 7 | u32::from(quarter));
    Ok(found.then_some((reader.line(), bits)))
}

fn find_boundary(rows: &[(u64, u32)], capture: &mut Capture<'_>) -> Result<u32> {
    let frames = |invert: u32| rows.iter().map(move |row| Frame::from_bits(row.1 ^ invert));
    // Still data can look like clock bits for a while, so the longest lock wins.
    let search = |invert: u32| {
        let mut receiver = Deserializer::new();
        let mut locked = [0; Frame::BITS as usize];
        for bit in frames(invert).flat_map(Frame::serialize) {
            if let (Some(_), Some(at)) = (receiver.push(bit, &mut |_| {}), receiver.boundary()) {
                locked[at as usize] += 1;
            }
        }
        let (length, at) = locked.into_iter().zip(0..).max()?;
        (length > rows.len() / 4).then_some(at)
    };
    if frames(0).all(Frame::has_clock_bits) {
        return Ok(0);
    }
    if let Some(boundary) = search(0) {
        return Ok(boundary);
    }
    if search(u32::MAX).is_some() {
        capture.hint("the input fits if the pair has its P and N swapped");
    }
    bail!("no frame boundary: no place in the rows keeps showing CLK0 and then CLK1")
}

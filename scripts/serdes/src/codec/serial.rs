// SPDX-License-Identifier: GPL-2.0

//! `ds99r` files: the pair's bit stream, 28 bits a row, in four quarters.
//!
//! One cell of 28 digits would not survive a spreadsheet.

use std::io::Write;

use anyhow::{bail, Result};
use wire::ds99r::{Decoder, Deserializer, Encoder, Frame};
use wire::{Links, Pixel};

use super::capture::Capture;
use super::import::{Link, Options, Row, Rows};
use super::raster::Raster;
use super::table;
use crate::files::Input;

/// The rows in which to look for the frame boundary.
const SEARCH: usize = 1 << 16;

pub(crate) fn write(out: &mut dyn Write, lines: impl Iterator<Item = Vec<Pixel>>) -> Result<()> {
    writeln!(out, "{}", Link::Pair.header())?;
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

pub(crate) fn read(input: Input, options: &Options, capture: &mut Capture<'_>) -> Result<()> {
    let mut rows = Rows::open(input, Link::Pair, options)?;
    let (head, ended) = rows.head();
    capture.notes(rows.notes());
    ended?;
    let boundary = find_boundary(&head[..head.len().min(SEARCH)], capture)?;
    if boundary != 0 && !rows.has_wires {
        capture.note(format_args!(
            "the frames start at bit {boundary} of each row"
        ));
    }

    // Unless the rows are aligned, a frame starts in one and ends in the next.
    let align = |previous: &mut Option<u32>, row: &Row| match previous.replace(bits(row)) {
        _ if boundary == 0 => Some(Frame::from_bits(bits(row))),
        before => Some(Frame::from_bits(
            before? << boundary | bits(row) >> (Frame::BITS - boundary),
        )),
    };
    let mut previous = None;
    let frames = head.iter().filter_map(|row| align(&mut previous, row));
    let start: Vec<_> = frames
        .map(|frame| Pixel::from_pins18(frame.data()))
        .collect();
    let mut raster = Raster::new(&start, Links::Single, rows.places, capture);

    let (mut decoder, mut previous) = (Decoder::new(), None);
    let rest = std::iter::from_fn(|| rows.next().transpose());
    for row in head.into_iter().map(Ok).chain(rest) {
        let row = row?;
        if let Some(frame) = align(&mut previous, &row) {
            let data = decoder.decode(frame, &mut |violation| {
                capture.violation_in(raster.places, &row, violation);
            });
            raster.push(&row, &[Pixel::from_pins18(data)], capture)?;
        }
    }
    raster.finish(rows.clock(), capture);
    capture.notes(rows.notes());
    Ok(())
}

fn bits(row: &Row) -> u32 {
    (0..4).fold(0, |bits, quarter| {
        bits << 7 | u32::from(row.word.lane(quarter))
    })
}

fn find_boundary(rows: &[Row], capture: &mut Capture<'_>) -> Result<u32> {
    let frames = |invert: u32| {
        rows.iter()
            .map(move |row| Frame::from_bits(bits(row) ^ invert))
    };
    // Still data can look like clock bits for a while, so the longest lock wins.
    let search = |invert: u32, least: usize| {
        let mut receiver = Deserializer::new();
        let mut locked = [0; Frame::BITS as usize];
        for bit in frames(invert).flat_map(Frame::serialize) {
            if let (Some(_), Some(at)) = (receiver.push(bit, &mut |_| {}), receiver.boundary()) {
                locked[at as usize] += 1;
            }
        }
        let (length, at) = locked.into_iter().zip(0..).max()?;
        (length > least).then_some(at)
    };
    if frames(0).all(Frame::has_clock_bits) {
        return Ok(0);
    }
    if let Some(boundary) = search(0, rows.len() / 4) {
        return Ok(boundary);
    }
    if search(u32::MAX, rows.len() * 3 / 4).is_some() {
        capture.hint("the input fits if the pair has its P and N swapped");
    }
    bail!("no frame boundary: no place in the rows keeps showing CLK0 and then CLK1")
}

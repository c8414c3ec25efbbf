// SPDX-License-Identifier: GPL-2.0

//! The clock lane and the data lanes of one link or two.

use std::io::Write;
use std::iter;

use anyhow::{ensure, Result};
use wire::lvds::{Coding, Decoder, Encoder, Format, Word};
use wire::Pixel;

use super::capture::Capture;
use super::import::{Link, Options, Row, Rows};
use super::raster::Raster;
use super::{hint, table};
use crate::files::Input;

pub(crate) fn write(
    out: &mut dyn Write,
    format: Format,
    lines: impl Iterator<Item = Vec<Pixel>>,
) -> Result<()> {
    writeln!(out, "{}", Link::Lanes(format).header())?;
    let mut encoder = Encoder::new(format);
    for pixels in lines {
        let mut words = vec![Word::default(); pixels.len()];
        let clocks = encoder.encode(&pixels, &mut words);
        for word in &words[..clocks] {
            let lanes = format.lanes().map(|lane| word.lane(lane));
            table::write_row(out, iter::once(word.clock()).chain(lanes))?;
        }
    }
    Ok(())
}

pub(crate) fn read(
    input: Input,
    format: Format,
    options: &Options,
    capture: &mut Capture<'_>,
) -> Result<()> {
    let mut rows = Rows::open(input, Link::Lanes(format), options)?;
    capture.notes(rows.notes());
    if !rows.has_clock {
        ensure!(
            format.coding != Coding::Balanced,
            "it has no clock lane, which carries DE in {}; name it with --signal clk=NAME",
            format.coding
        );
        capture.note("it has no clock lane, so the clock was not checked");
    }

    let (head, ended) = rows.head();
    capture.notes(rows.notes());
    let words: Vec<_> = head.iter().map(|row| row.word).collect();
    if let Some(hint) = hint::suggest(&words, format, &rows.lanes, rows.has_clock) {
        capture.hint(hint);
    }
    let mut start = vec![Pixel::default(); words.len() * format.links.count() as usize];
    Decoder::new(format).decode(&words, &mut start, &mut |_| {});
    let mut raster = Raster::new(&start, format.links, rows.places, capture);

    let (mut decoder, mut pixels) = (Decoder::new(format), [Pixel::default(); 2]);
    let mut take = |row: Row| {
        let count = decoder.decode(&[row.word], &mut pixels, &mut |violation| {
            capture.violation_in(raster.places, &row, violation);
        });
        raster.push(&row, &pixels[..count], capture)
    };
    head.into_iter().try_for_each(&mut take)?;
    ended?;
    while let Some(row) = rows.next()? {
        take(row)?;
    }
    let clock = rows.clock().map(|clock| clock.times(format.links.count()));
    raster.finish(clock, capture);
    capture.notes(rows.notes());
    Ok(())
}

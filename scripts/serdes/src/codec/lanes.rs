// SPDX-License-Identifier: GPL-2.0

//! Lane files: one row a clock, with the clock lane and the data lanes.

use std::io::{Read, Write};
use std::iter;

use anyhow::{bail, ensure, Result};
use wire::lvds::{Decoder, Encoder, Format, Word};
use wire::{Links, Pixel};

use super::capture::Capture;
use super::hint;
use super::raster::Raster;
use super::table::{self, Column, Reader};

const NAMES: [&str; 9] = ["clk", "a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7"];

/// The clocks that hints are worked out from: the blanking, and the top of even a large picture.
const SAMPLE: usize = 1 << 18;

fn names(format: Format) -> impl Iterator<Item = &'static str> {
    iter::once(NAMES[0]).chain(format.lanes().map(|lane| NAMES[lane + 1]))
}

pub(crate) fn write(
    out: &mut dyn Write,
    format: Format,
    lines: impl Iterator<Item = Vec<Pixel>>,
) -> Result<()> {
    writeln!(out, "{}", names(format).collect::<Vec<_>>().join(","))?;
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

pub(crate) fn read(input: Box<dyn Read>, format: Format, capture: &mut Capture<'_>) -> Result<()> {
    let mut reader = Reader::new(input, &NAMES)?;
    let columns = find_columns(&reader, format)?;
    // Another format may need the fourth lane, so it is read wherever it is there.
    let lanes: Vec<usize> = (0..8).filter(|&lane| columns[lane + 1].is_some()).collect();
    let columns: Vec<_> = columns.into_iter().flatten().collect();

    let mut sample = Vec::new();
    let mut decode = || {
        let (mut decoder, mut raster) = (Decoder::new(format), Raster::new(format.links));
        let (mut cells, mut pixels) = ([0; NAMES.len()], [Pixel::default(); 2]);
        let mut line = reader.line();
        while reader.row(&columns, &mut cells)? {
            let data = lanes.iter().zip(&cells[1..]);
            let word = data.fold(Word::new(cells[0], &[]), |word, (&lane, &bits)| {
                word.with_lane(lane, bits)
            });
            if sample.len() < SAMPLE {
                sample.push(word);
            }
            line = reader.line();
            let count = decoder.decode(&[word], &mut pixels, &mut |violation| {
                capture.violation(format_args!("line {line}: {violation}"));
            });
            for &pixel in &pixels[..count] {
                raster.push(pixel, line, capture)?;
            }
        }
        raster.finish(line, capture);
        Ok(())
    };
    let result = decode();
    if let Some(hint) = hint::suggest(&sample, format, &lanes) {
        capture.hint(hint);
    }
    result
}

/// Finds the column of each of [`NAMES`], and checks that they suit `format`.
fn find_columns(reader: &Reader, format: Format) -> Result<Vec<Option<Column>>> {
    let columns = NAMES.iter().map(|name| reader.column(name));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let has =
        |name: &str| iter::zip(NAMES, &columns).any(|(n, found)| n == name && found.is_some());
    let line = reader.line();

    ensure!(
        format.links == Links::Dual || !has("a4"),
        "line {line}: the header has the lanes of a second link; add --dual, or remove a4 to a7"
    );
    if let Some(missing) = names(format).find(|name| !has(name)) {
        let cause = match missing {
            "a3" => "; three lanes are jeida-18",
            "a4" => "; for a single link, leave out --dual",
            _ => "",
        };
        bail!("line {line}: the header has no column {missing}{cause}");
    }
    Ok(columns)
}

// SPDX-License-Identifier: GPL-2.0

//! Camera Link's base configuration, on the clock lane and four data lanes.

mod enables;
mod frames;
mod hint;
mod timing;
mod usage;

use std::io::Write;
use std::iter;

use anyhow::{ensure, Result};
use wire::camera_link::{Beat, Decoder, Layout, MAPPING};
use wire::lvds::{Coding, Format};
use wire::{Links, Timing};

use super::capture::Capture;
use super::import::{Link, Options, Row, Rows, HEAD};
use super::picture::Picture;
use super::table;
use crate::files::Input;
pub(crate) use enables::Enable;
use enables::Ties;
use frames::Frames;

fn link() -> Link {
    Link::Lanes(Format::new(Coding::Plain(MAPPING), Links::Single))
}

/// Checks that a mode has room to show where lines and frames start and end.
pub(crate) fn check_mode(Timing { h, v, .. }: Timing) -> Result<()> {
    ensure!(
        h.blanking() > 0 && v.blanking() > 1,
        "the mode needs a clock between lines and two lines between frames, for LVAL and FVAL to \
         be low in"
    );
    Ok(())
}

/// The lines of one frame, with FVAL low before and after it. A line starts with its blanking.
pub(crate) fn scan(
    picture: &Picture,
    layout: Layout,
    Timing { h, v, .. }: Timing,
) -> impl Iterator<Item = Vec<Beat>> + '_ {
    let rows = (v.active + 1..v.total()).chain(0..=v.active);
    rows.map(move |y| {
        let beat = |x| match picture.get(x, y) {
            Some(pixel) => Beat::pixel(layout.pack(pixel)),
            None => Beat {
                fval: y < v.active,
                ..Beat::default()
            },
        };
        (h.active..h.total()).chain(0..h.active).map(beat).collect()
    })
}

pub(crate) fn write(out: &mut dyn Write, lines: impl Iterator<Item = Vec<Beat>>) -> Result<()> {
    writeln!(out, "{}", link().header())?;
    for word in lines.flatten().map(Beat::to_word) {
        let lanes = (0..4).map(|lane| word.lane(lane));
        table::write_row(out, iter::once(word.clock()).chain(lanes))?;
    }
    Ok(())
}

pub(crate) fn read(
    input: Input,
    layout: Layout,
    ignored: &[Enable],
    options: &Options,
    capture: &mut Capture<'_>,
) -> Result<()> {
    let mut ties = Ties::of(ignored);
    let mut rows = Rows::open(input, link(), options)?;
    rows.heed_only(ties.needed(layout));
    capture.notes(rows.notes());
    if !rows.has_clock {
        capture.note("it has no clock lane, so the clock was not checked");
    }

    let (head, ended) = rows.head();
    capture.notes(rows.notes());
    let words: Vec<_> = head.iter().map(|row| row.word).collect();
    if let Some(hint) = hint::suggest(&words, ties, rows.has_clock) {
        capture.hint(hint);
    }
    let mut frames = Frames::new(layout, ties, &words, rows.places, capture);
    let mut decoder = Decoder::new();
    let mut take = |row: &Row, ties: Ties, capture: &mut Capture<'_>| {
        let beat = decoder.decode(row.word, &mut |violation| {
            capture.violation_in(frames.places, row, violation);
        });
        frames.push(row, ties.apply(beat), capture)
    };

    let error = ended.err().map(Err);
    let rest = iter::from_fn(|| rows.next().transpose());
    let mut all = head.into_iter().map(Ok).chain(error).chain(rest);
    // However long a camera waits for its trigger, only its first lines show how it uses DVAL.
    let (mut ahead, mut ended) = (Vec::new(), Ok(()));
    for row in all.by_ref() {
        match row {
            Ok(row) if ahead.is_empty() && !ties.is_in_line(row.word) => take(&row, ties, capture)?,
            Ok(row) => ahead.push(row),
            Err(error) => ended = Err(error),
        }
        if ahead.len() == HEAD || ended.is_err() {
            break;
        }
    }
    if ties.learn(ahead.iter().map(|row| row.word)) {
        capture.note("DVAL stays low, so each clock of a line was taken for a pixel");
    }
    ahead.iter().try_for_each(|row| take(row, ties, capture))?;
    ended?;
    all.try_for_each(|row| take(&row?, ties, capture))?;

    capture.notes(rows.notes());
    frames.finish(rows.clock(), capture);
    Ok(())
}

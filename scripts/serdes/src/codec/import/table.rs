// SPDX-License-Identifier: GPL-2.0

//! Tables: lane files, the CSV of logic analysers, and what a test bench prints.

use std::collections::{BTreeSet, VecDeque};
use std::io::Read;

use anyhow::{anyhow, bail, ensure, Context, Result};

use super::cells::{Cells, Separator};
use super::direct::Direct;
use super::guess;
use super::layout::{self, Layout};
use super::lines::{quote, Lines, Strays, MAX_SKIPPED};
use super::name::{self, Name};
use super::source::{Export, Levels, Pace, Sample, Signal, Source, Tap, Width};
use super::value::{self, Radix};
use crate::text;

/// The lines and the bytes that the layout, the widths and the radix are worked out from.
const HEAD_LINES: usize = 6000;
const HEAD_BYTES: usize = 8 << 20;
const MAX_COLUMNS: usize = 10_000;

/// Vivado's own columns.
const WINDOW: &str = "sample in window";
const COUNTERS: [&str; 3] = ["sample in buffer", WINDOW, "trigger"];

struct Column {
    index: usize,
    radix: Radix,
    width: u32,
    taps: Vec<Tap>,
}

struct Table {
    layout: Layout,
    /// The lines from the first row on that were read ahead, and the number of the first.
    head: VecDeque<Vec<u8>>,
    head_line: u64,
    lines: Lines,
    text: Vec<u8>,
    cells: Cells,
    /// The cells of the rows that were read ahead, column by column.
    samples: Vec<guess::Cells>,
    radix: Option<Radix>,
    columns: Vec<Column>,
    may_cut_short: bool,
    direct: Option<Direct>,
    /// The column of times, and the seconds in the unit of its first cell.
    time: Option<(usize, Option<f64>)>,
    window: Option<usize>,
    rows: u64,
    notes: Vec<String>,
    strays: Strays,
    is_over: bool,
}

/// Reads the start of a table. `example` is a header to suggest if there is none.
pub(super) fn open(
    input: Box<dyn Read>,
    radix: Option<Radix>,
    example: &str,
    may_cut_short: bool,
) -> Result<Export> {
    let mut lines = Lines::new(input);
    let (mut head, mut bytes, mut text) = (Vec::new(), 0, Vec::new());
    while head.len() < HEAD_LINES && bytes < HEAD_BYTES {
        if lines.next(&mut text).context("not a capture")?.is_none() {
            break;
        }
        bytes += text.len();
        head.push(text.clone());
    }
    let layout = Layout::find(&head).with_context(|| {
        format!(
            "not a capture: its first {MAX_SKIPPED} lines have no header like `{example}`, \
             and no rows of numbers"
        )
    })?;
    ensure!(
        layout.names.len() <= MAX_COLUMNS,
        "line {}: more columns than the limit of {MAX_COLUMNS}",
        layout.body
    );

    let mut table = Table {
        head: head.drain(layout.body..).collect(),
        head_line: layout.body as u64 + 1,
        lines,
        text,
        cells: Cells::new(layout.separator),
        samples: Vec::new(),
        radix,
        columns: Vec::new(),
        may_cut_short,
        direct: None,
        time: None,
        window: layout
            .names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(WINDOW)),
        rows: 0,
        notes: Vec::new(),
        strays: Strays::default(),
        is_over: false,
        layout,
    };
    table.gather();
    let counter = table.find_counter();
    let tick = table.find_tick(counter);
    Ok(Export {
        signals: table.signals(counter),
        pace: match (table.layout.sample_rate, table.time) {
            (Some(_), None) => Pace::Ticks,
            (Some(_), Some(_)) => Pace::Changes,
            (None, _) => Pace::Rows,
        },
        tick,
        places: "line",
        source: Box::new(table),
    })
}

/// Returns the part of a line that has the cells, unless it is a comment.
#[inline]
fn row_of<'a>(layout: &Layout, line: &'a [u8]) -> Option<&'a [u8]> {
    if line.first().is_some_and(u8::is_ascii_alphanumeric) {
        return Some(line);
    }
    match layout::comment(line) {
        Some(rest) => layout.is_transcript.then_some(rest),
        None => (!layout::is_address(line)).then_some(line),
    }
}

impl Table {
    fn gather(&mut self) {
        self.samples = vec![guess::Cells::default(); self.layout.names.len()];
        for line in self
            .head
            .iter()
            .filter_map(|line| row_of(&self.layout, line))
        {
            let cells = self.cells.split(line);
            if !is_stray(&self.layout, cells, 0..self.layout.names.len()) {
                for (column, cell) in self.samples.iter_mut().zip(cells.iter()) {
                    column.push(cell);
                }
            }
        }
    }

    /// Finds the column that holds the time, or counts the rows.
    fn find_counter(&self) -> Option<usize> {
        let is_time = |name: &String| {
            let name = name.to_lowercase();
            name == "samples" || name.starts_with("time") || Name::new(&name).is_time()
        };
        let names = &self.layout.names;
        names.iter().position(is_time).or_else(|| {
            let steps = self.samples.first()?.steps();
            let rises = steps.len() > 2 && steps.iter().all(|&step| step > 0.0);
            (rises && names.len() > 1).then_some(0)
        })
    }

    /// Decides whether the counter is of use, and returns the seconds in a tick.
    fn find_tick(&mut self, counter: Option<usize>) -> Option<f64> {
        let by_row = self.layout.sample_rate.map(f64::recip);
        let Some(index) = counter else {
            return by_row;
        };
        // A few bad times are errors, where time matters. With more, the column is of no use.
        let steps = self.samples[index].steps();
        if steps.iter().filter(|&&step| step > 0.0).count() * 2 <= steps.len() {
            return by_row;
        }
        let name = self.layout.names[index].to_lowercase();
        let own_unit = self.samples[index].iter().find_map(value::time)?.1;
        if let Some(rate) = self.layout.sample_rate {
            // sigrok's unit is the largest that is no longer than a sample, and it rounds the
            // sample down to a whole number of them.
            let units = (0..6)
                .map(|power| 1e3_f64.powi(power))
                .find(|&n| n >= rate)?;
            let sample = (units / rate).floor();
            if steps.iter().all(|&step| step == sample) {
                return by_row;
            }
            self.time = Some((index, None));
            let is_rounded = steps.iter().all(|step| step % sample == 0.0);
            return Some(if is_rounded { sample * rate } else { units }.recip());
        }
        // Unless it is told the clock's period, Quartus counts samples and calls them nanoseconds.
        if name.starts_with("time unit") && steps.iter().all(|&step| step == 1.0) {
            return None;
        }
        self.time = Some((index, own_unit));
        own_unit.or_else(|| {
            name.split(|c: char| !c.is_alphabetic())
                .find_map(value::unit)
        })
    }

    fn signals(&self, counter: Option<usize>) -> Vec<Signal> {
        let names = self.layout.names.iter().enumerate();
        names
            .filter(|&(id, name)| Some(id) != counter && !COUNTERS.contains(&&*name.to_lowercase()))
            .map(|(id, name)| Signal {
                name: name.clone(),
                id,
                width: match name::split_indices(name) {
                    Some((_, (left, right))) if left != right => {
                        Width::Bits(left.abs_diff(right) + 1)
                    }
                    _ => Width::Digits(self.samples[id].digits()),
                },
            })
            .collect()
    }

    /// Reads the next line into `text`, and returns its number.
    fn next_line(&mut self) -> Result<Option<u64>> {
        let Some(text) = self.head.pop_front() else {
            return self.lines.next(&mut self.text);
        };
        self.text = text;
        self.head_line += 1;
        Ok(Some(self.head_line - 1))
    }

    /// Reads the next line if the short cut can, and returns its number too.
    #[inline]
    fn next_regular(&mut self) -> Option<(u64, Levels)> {
        let direct = self.direct.as_ref()?;
        let Some(text) = self.head.front() else {
            return self.lines.next_if(direct.length(), |row| direct.read(row));
        };
        let levels = direct.read(&[text, &b"\n"[..]].concat())?;
        self.head.pop_front();
        self.head_line += 1;
        Some((self.head_line - 1, levels))
    }

    /// Reads on to the next row, whatever its form.
    #[inline(never)]
    fn next_any(&mut self) -> Result<Option<Sample>> {
        while let Some(line) = self.next_line()? {
            let row = row_of(&self.layout, &self.text);
            let count = row.map_or(0, |row| self.cells.split(row).count());
            let (width, labelled) = (
                self.layout.names.len(),
                self.layout.separator == Separator::Labels,
            );
            if count == 0 && (!labelled || row.is_none_or(|row| row.trim_ascii().is_empty())) {
                self.strays.skip(line)?;
                continue;
            }
            let levels = self.levels();
            let columns = self.columns.iter().map(|column| column.index);
            if (levels.is_err() || count > width || labelled)
                && is_stray(&self.layout, &self.cells, columns)
            {
                self.strays.add(line, &self.text)?;
                continue;
            }
            // A cell too many, as from an unquoted 1,100,011, has pushed the others out of place.
            if count > width {
                bail!("line {line}: it has {count} cells, but the table has {width} columns");
            }
            let levels = levels.map_err(|at| self.complaint(at).context(format!("line {line}")))?;
            let starts_window = self.window.is_some_and(|at| self.cells.get(at) == b"0");
            let sample = Sample {
                levels,
                time: self.time(),
                place: line,
                after_gap: starts_window && self.rows > 0,
            };
            return Ok(Some(self.count(sample)));
        }
        if !std::mem::replace(&mut self.is_over, true) {
            self.notes.extend(self.strays.note());
        }
        Ok(None)
    }

    #[inline]
    fn count(&mut self, sample: Sample) -> Sample {
        self.strays.saw_data();
        self.rows += 1;
        sample
    }

    /// Reads the cells of a row, or returns the first column that has no value.
    #[inline]
    fn levels(&self) -> Result<Levels, &Column> {
        let mut levels = Levels::default();
        for column in &self.columns {
            let cell = self.cells.get(column.index);
            let value = value::parse(cell, column.radix, column.width).ok_or(column)?;
            for tap in &column.taps {
                tap.copy(value, &mut levels);
            }
        }
        Ok(levels)
    }

    fn complaint(&self, column: &Column) -> anyhow::Error {
        let name = text::escape(self.layout.names[column.index].to_lowercase());
        let name = name.trim_start_matches("column ");
        let cell = self.cells.get(column.index);
        let wanted = match (column.radix, column.width) {
            _ if cell.is_empty() => {
                return anyhow!("column {name} is empty; is the file truncated?")
            }
            (_, 1) => "0 or 1".into(),
            (Radix::Bin, 7) => {
                "seven binary digits; in a spreadsheet, format the column as text".into()
            }
            (radix, width) => format!("{width} bits in {}", radix.name()),
        };
        anyhow!("column {name} holds {}, not {wanted}", quote(cell))
    }

    fn time(&self) -> f64 {
        let Some((index, first_unit)) = self.time else {
            return self.rows as f64;
        };
        match (value::time(self.cells.get(index)), first_unit) {
            (Some((time, Some(unit))), Some(first)) => time * (unit / first),
            (Some((time, _)), _) => time,
            (None, _) => f64::NAN,
        }
    }
}

/// Whether a line is a message or a header rather than a row, however damaged.
fn is_stray(layout: &Layout, cells: &Cells, columns: impl Iterator<Item = usize>) -> bool {
    let names = layout.names.iter().map(String::as_bytes);
    if layout.separator == Separator::Labels {
        return !cells.labels().eq(names);
    }
    let is_word =
        |cell: &[u8]| !cell.first().is_none_or(u8::is_ascii_digit) && !value::is_value(cell);
    if !cells.iter().any(is_word) {
        return cells.iter().eq(names);
    }
    let (values, all) = columns.fold((0, 0), |(values, all), index| {
        (
            values + usize::from(value::is_value(cells.get(index))),
            all + 1,
        )
    });
    values * 2 < all || cells.iter().eq(names) || (all == 1 && cells.count() > layout.names.len())
}

impl Source for Table {
    fn tap(&mut self, taps: &[Tap]) -> Result<()> {
        let tapped: BTreeSet<_> = taps.iter().map(|tap| (tap.id, tap.width)).collect();
        let stated = |id: usize, width: u32| match width {
            1 => Some(Radix::Bin),
            _ => self.radix.or(self.layout.radixes[id]),
        };
        let open = tapped
            .iter()
            .filter(|&&(id, width)| stated(id, width).is_none());
        let open: Vec<_> = open
            .map(|&(id, width)| (&self.samples[id], width))
            .collect();
        let mut guessed = guess::radixes(&open)
            .with_context(|| format!("the rows from line {}", self.head_line))?
            .into_iter();
        for &(index, width) in &tapped {
            let radix = stated(index, width).or_else(|| guessed.next());
            let of_column = |tap: &&Tap| (tap.id, tap.width) == (index, width);
            self.columns.push(Column {
                index,
                radix: radix.unwrap_or(Radix::Bin),
                width,
                taps: taps.iter().filter(of_column).copied().collect(),
            });
        }
        let is_guess = |column: &&Column| stated(column.index, column.width).is_none();
        let mut guesses = self.columns.iter().filter(is_guess);
        if let Some(column) = guesses.find(|column| column.radix != Radix::Bin) {
            let radix = column.radix.name();
            self.notes.push(format!(
                "took the numbers for {radix}; --radix says otherwise"
            ));
        }
        self.samples = Vec::new();
        let is_plain = self.may_cut_short
            && (self.time, self.window) == (None, None)
            && self.columns.iter().all(|column| column.radix == Radix::Bin);
        if let (Separator::Byte(separator), true) = (self.layout.separator, is_plain) {
            self.direct = Direct::new(separator, self.layout.names.len(), taps);
        }
        Ok(())
    }

    fn next(&mut self) -> Result<Option<Sample>> {
        let Some((place, levels)) = self.next_regular() else {
            return self.next_any();
        };
        Ok(Some(self.count(Sample {
            levels,
            time: self.rows as f64,
            place,
            after_gap: false,
        })))
    }

    fn notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}

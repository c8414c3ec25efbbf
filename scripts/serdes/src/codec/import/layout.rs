// SPDX-License-Identifier: GPL-2.0

//! Finds the table in the first lines of a text: its separator, its names and its first row.

use std::collections::BTreeSet;

use super::cells::{lossy, Cells, Separator, SEPARATORS};
use super::lines::MAX_SKIPPED;
use super::name::{self, Name};
use super::value::{self, Radix};

/// The lines that are searched.
const SEARCHED: usize = MAX_SKIPPED as usize + 100;

pub(super) struct Layout {
    pub(super) separator: Separator,
    /// The name of each column; `column 1` and so on if the file has none.
    pub(super) names: Vec<String>,
    /// The index of the first line that may be a row.
    pub(super) body: usize,
    /// Whether each row starts with `#`, as in ModelSim's transcript.
    pub(super) is_transcript: bool,
    /// The radix that the file gives each column.
    pub(super) radixes: Vec<Option<Radix>>,
    /// The rate in sigrok's comments.
    pub(super) sample_rate: Option<f64>,
}

/// Returns what follows the mark, if the line is a comment.
pub(super) fn comment(line: &[u8]) -> Option<&[u8]> {
    let marks: [&[u8]; 5] = [b"#", b"//", b"; ", b"-- ", b"%"];
    let line = line.trim_ascii_start();
    marks.iter().find_map(|mark| line.strip_prefix(*mark))
}

/// Takes off the marks of a comment, which in a transcript are two.
fn bare(line: &[u8]) -> &[u8] {
    comment(line).map_or(line, |rest| comment(rest).unwrap_or(rest))
}

pub(super) fn anonymous(index: usize) -> String {
    format!("column {}", index + 1)
}

impl Layout {
    pub(super) fn find(lines: &[Vec<u8>]) -> Option<Self> {
        let lines = &lines[..lines.len().min(SEARCHED)];
        let marked = lines.iter().filter(|line| line.starts_with(b"#")).count();
        let is_transcript = marked * 10 > lines.len() * 9;
        let search = Search {
            lines,
            is_transcript,
        };
        let by_names = search.by_names();
        let headed = by_names.clone().filter(|found| found.2 < lines.len());
        // Under a header, `frame=1` is just another column.
        let is_table = |found: &Found| headed.is_none() || lane_columns(&found.1).len() > 1;
        let (separator, names, body) = search
            .by_labels()
            .filter(is_table)
            .or(headed)
            .or_else(|| search.by_values())
            .or(by_names)?;
        let mut layout = Self {
            separator,
            radixes: vec![None; names.len()],
            names,
            body,
            is_transcript,
            sample_rate: None,
        };
        for line in &lines[..body] {
            layout.learn(line);
        }
        // Without its comments, sigrok calls every column `logic`.
        for (index, name) in layout.names.iter_mut().enumerate() {
            if name.is_empty() || name == "logic" {
                *name = anonymous(index);
            }
        }
        Some(layout)
    }

    /// Takes in what a line above the rows says about them.
    fn learn(&mut self, line: &[u8]) {
        let cells = Cells::new(self.separator).split(line).texts();
        let first = cells.first().map_or("", String::as_str).to_lowercase();
        let text = lossy(bare(line)).to_lowercase();
        if first.starts_with("radix") {
            // Vivado: `Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,...`.
            for (radix, cell) in self.radixes.iter_mut().zip(&cells) {
                *radix = cell.rsplit('-').next().and_then(Radix::from_name);
            }
        } else if let Some(group) = first.strip_suffix('=') {
            // Quartus: `a0[6..0] =, a0[6], ..., a0[0], hex`.
            let is_group = |name: &String| name.eq_ignore_ascii_case(group.trim());
            if let Some(index) = self.names.iter().position(is_group) {
                self.radixes[index] = cells.last().and_then(|cell| Radix::from_name(cell));
            }
        } else if let Some((_, rate)) = text.split_once("samplerate:") {
            self.sample_rate = value::frequency(rate.trim_end_matches([',', ';', '"']));
        } else if let Some(channels) = sigrok_channels(line) {
            // A column of times may come before the channels.
            let is_time = |name: &String| name == "samples" || Name::new(name).is_time();
            let start = usize::from(self.names.first().is_some_and(is_time));
            for (name, channel) in self.names[start..].iter_mut().zip(channels) {
                *name = channel;
            }
        }
    }
}

/// Reads `; Channels (5/8): clk, a0, ...`.
fn sigrok_channels(line: &[u8]) -> Option<Vec<String>> {
    let text = lossy(line);
    let (counts, list) = text.split_once("Channels (")?.1.split_once("):")?;
    let count: usize = counts.split('/').next()?.parse().ok()?;
    let names = list.split([',', ';', '\t']);
    let names = names.map(|name| name.trim_matches([' ', '"']).to_owned());
    let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
    (names.len() == count).then_some(names)
}

/// A separator, the names, and the index of the first row.
type Found = (Separator, Vec<String>, usize);

struct Search<'a> {
    lines: &'a [Vec<u8>],
    is_transcript: bool,
}

impl Search<'_> {
    /// Each line that is no comment, with its index.
    fn rows(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let rows = self.lines.iter().enumerate();
        rows.filter(|(_, line)| self.is_transcript || comment(line).is_none())
            .map(|(index, line)| (index, bare(line)))
    }

    /// Rows such as `clk=63 a0=00`, which name their own cells.
    fn by_labels(&self) -> Option<Found> {
        let mut cells = Cells::new(Separator::Labels);
        let rows = self
            .rows()
            .filter(|(_, line)| memchr::memchr2(b'=', b':', line).is_some());
        let labels = rows.map(|(index, line)| {
            let names: Vec<_> = cells.split(line).labels().map(lossy).collect();
            (names, index)
        });
        let (names, body, rows) = commonest(labels.filter(|(names, _)| !names.is_empty()))?;
        (rows > 1 && rows * 3 > self.lines.len()).then_some((Separator::Labels, names, body))
    }

    /// A header that names lanes. Of several, such as a title, it is the last and fullest above
    /// the first row.
    fn by_names(&self) -> Option<Found> {
        let mut splitters = SEPARATORS.map(Cells::new);
        let mut best: Option<(usize, Vec<String>, Vec<usize>)> = None;
        for (index, line) in self.lines.iter().enumerate() {
            let mut is_header = false;
            for (kind, cells) in splitters.iter_mut().enumerate() {
                let names = cells.split(bare(line)).texts();
                let columns = lane_columns(&names);
                let most = best.as_ref().map_or(2, |best| best.2.len());
                if columns.len() >= most && sigrok_channels(line).is_none() {
                    (best, is_header) = (Some((kind, names, columns)), true);
                    break;
                }
            }
            match &best {
                Some((kind, names, columns)) if !is_header => {
                    let cells = splitters[*kind].split(bare(line));
                    let values = columns.iter().filter(|&&at| value::is_value(cells.get(at)));
                    if values.count() * 2 >= columns.len() {
                        return Some((SEPARATORS[*kind], names.clone(), index));
                    }
                }
                _ => {}
            }
        }
        best.map(|(kind, names, _)| (SEPARATORS[kind], names, self.lines.len()))
    }

    /// Rows of numbers, and the line above them if that could be their header.
    fn by_values(&self) -> Option<Found> {
        let tables = SEPARATORS.into_iter().filter_map(|separator| {
            let mut cells = Cells::new(separator);
            let counts = self.rows().filter_map(|(index, line)| {
                let cells = cells.split(line);
                let values = cells.iter().filter(|cell| value::is_value(cell)).count();
                let is_row = values * 2 > cells.count() && !is_address(line) && !is_header(cells);
                is_row.then(|| (cells.count(), index))
            });
            let (count, body, rows) = commonest(counts)?;
            Some((rows * count, separator, count, body))
        });
        // The last of equals wins, so a single column is split at spaces.
        let (_, separator, count, body) = tables.max_by_key(|table| table.0)?;

        let above = self.lines[..body]
            .iter()
            .map(|line| bare(line).trim_ascii());
        let mut above = above.filter(|line| !line.is_empty());
        let is_radix_row = |line: &[u8]| lossy(line).to_lowercase().contains("radix -");
        let header = above.rfind(|line| !is_radix_row(line)).and_then(|line| {
            [separator]
                .into_iter()
                .chain(SEPARATORS)
                .find_map(|separator| {
                    let mut cells = Cells::new(separator);
                    let cells = cells.split(line);
                    let is_header = cells.count() == count && !cells.iter().all(value::is_value);
                    let is_prose = count == 1 && line.contains(&b' ');
                    (is_header && !is_prose && sigrok_channels(line).is_none())
                        .then(|| cells.texts())
                })
        });
        let names = header.unwrap_or_else(|| (0..count).map(anonymous).collect());
        Some((separator, names, body))
    }
}

/// Some names pass for numbers: `a0` to `a3`, and sigrok's `0` to `7`.
fn is_header(cells: &Cells) -> bool {
    let is_name = |cell: &&[u8]| cell.first().is_some_and(u8::is_ascii_alphabetic);
    cells.get(0).eq_ignore_ascii_case(b"time")
        || (cells.iter().filter(is_name).count() > 1 && lane_columns(&cells.texts()).len() > 1)
}

/// Whether the line is only an address of `$readmemh`, such as `@0000`.
pub(super) fn is_address(line: &[u8]) -> bool {
    let digits = line.trim_ascii().strip_prefix(b"@");
    digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

/// The first column for the clock and for each lane that `names` has.
fn lane_columns(names: &[String]) -> Vec<usize> {
    let mut seen = BTreeSet::new();
    let mut is_new = |text: &str| {
        let name = Name::new(name::split_indices(text).map_or(text, |(base, _)| base));
        let lane = name.lane().map(|lane| lane.number);
        let is_one_cell = !text.contains([',', ';']);
        is_one_cell && (lane.is_some() || name.is_clock()) && seen.insert(lane)
    };
    (0..names.len()).filter(|&at| is_new(&names[at])).collect()
}

/// Returns the commonest key, the index that it first came with, and how often it came.
fn commonest<K: Ord>(items: impl Iterator<Item = (K, usize)>) -> Option<(K, usize, usize)> {
    let mut counts = std::collections::BTreeMap::new();
    for (key, index) in items {
        counts.entry(key).or_insert((index, 0)).1 += 1;
    }
    let (key, (first, count)) = counts.into_iter().max_by_key(|(_, (_, count))| *count)?;
    Some((key, first, count))
}

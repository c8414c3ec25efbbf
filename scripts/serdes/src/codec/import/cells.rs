// SPDX-License-Identifier: GPL-2.0

//! Splits a line into cells. No cell spans lines, so a stray quote spoils only its own.

use std::ops::Range;

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::value;

#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    /// Any run of white space.
    Spaces,
    /// Each cell follows its name, as in `a0=63`.
    Labels,
}

/// The separators of plain tables, the likeliest first.
pub(super) const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b','),
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b'|'),
    Separator::Spaces,
];

pub(super) struct Cells {
    separator: Separator,
    /// Made when the first quote turns up.
    parser: Option<csv_core::Reader>,
    bytes: Vec<u8>,
    cells: Vec<Range<usize>>,
    labels: Vec<Range<usize>>,
}

impl Cells {
    pub(super) fn new(separator: Separator) -> Self {
        Self {
            separator,
            parser: None,
            bytes: Vec::new(),
            cells: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub(super) fn split(&mut self, line: &[u8]) -> &Self {
        self.cells.clear();
        self.labels.clear();
        self.bytes.clear();
        self.bytes.extend_from_slice(line);
        match self.separator {
            Separator::Byte(separator) => self.split_at(separator, line),
            Separator::Spaces => self.split_at_spaces(line),
            Separator::Labels => self.split_at_labels(line),
        }
        self
    }

    fn split_at(&mut self, separator: u8, line: &[u8]) {
        let mut start = 0;
        for (at, &byte) in line.iter().enumerate() {
            if byte == separator {
                self.cells.push(start..at);
                start = at + 1;
            } else if byte == b'"' {
                return self.split_quoted(separator, line);
            }
        }
        self.cells.push(start..line.len());
    }

    fn split_quoted(&mut self, separator: u8, line: &[u8]) {
        let new = || ReaderBuilder::new().delimiter(separator).build();
        let parser = self.parser.get_or_insert_with(new);
        parser.reset();
        self.bytes.push(0);
        let mut bounds = vec![0; line.len() + 3];
        let ends = &mut bounds[1..];
        let (result, _, length, mut count) = parser.read_record(line, &mut self.bytes, ends);
        if result == ReadRecordResult::InputEmpty {
            // Empty input tells the parser that the last cell is over.
            let (bytes, ends) = (&mut self.bytes[length..], &mut ends[count..]);
            count += parser.read_record(&[], bytes, ends).3;
        }
        self.cells.clear();
        let cells = bounds[..=count].windows(2);
        self.cells.extend(cells.map(|pair| pair[0]..pair[1]));
    }

    fn split_at_spaces(&mut self, line: &[u8]) {
        let mut end = 0;
        loop {
            let word = run(line, skip_spaces(line, end), |c| !c.is_ascii_whitespace());
            let text = &line[word.clone()];
            end = word.end;
            if text.is_empty() || text.starts_with(b"//") {
                return;
            }
            match self.cells.last_mut() {
                // `25 ns` and `Time [s]` are one cell each.
                Some(last) if is_unit(text) || b"[(".contains(&text[0]) => last.end = end,
                _ => self.cells.push(word),
            }
        }
    }

    fn split_at_labels(&mut self, line: &[u8]) {
        let ends_word = |c: u8| c.is_ascii_whitespace() || b",;=".contains(&c);
        let mut at = 0;
        while at < line.len() {
            // The colon of `a0[6:0]` is part of the name.
            let mut depth = 0;
            let label = run(line, at, |c| {
                depth += i32::from(c == b'[') - i32::from(c == b']');
                !ends_word(c) && (c != b':' || depth > 0)
            });
            at = skip_spaces(line, label.end);
            if !matches!(line.get(at), Some(b'=' | b':')) {
                at = at.max(label.start + 1);
                continue;
            }
            at = skip_spaces(line, at + 1);
            let mut cell = run(line, at, |c| !ends_word(c) && c != b':');
            let next = run(line, skip_spaces(line, cell.end), |c| !ends_word(c));
            let is_label = line.get(cell.end) == Some(&b'=');
            if is_unit(&line[next.clone()]) {
                cell.end = next.end;
            }
            let is_name = line[label.start].is_ascii_alphabetic() || line[label.start] == b'$';
            if is_name && !is_label && value::is_value(&line[cell.clone()]) {
                at = cell.end;
                self.labels.push(label);
                self.cells.push(cell);
            }
        }
        // `$monitor($time, ...)` gives the time no name.
        let mut time = run(line, skip_spaces(line, 0), |c| !ends_word(c));
        let unit = run(line, skip_spaces(line, time.end), |c| !ends_word(c));
        if is_unit(&line[unit.clone()]) {
            time.end = unit.end;
        }
        if !self.cells.is_empty() && value::time(&line[time.clone()]).is_some() {
            self.bytes.extend_from_slice(b"time");
            self.labels.insert(0, line.len()..self.bytes.len());
            self.cells.insert(0, time);
        }
    }

    /// The cells up to the last that is not empty.
    pub(super) fn count(&self) -> usize {
        let last = (0..self.cells.len()).rfind(|&index| !self.get(index).is_empty());
        last.map_or(0, |index| index + 1)
    }

    /// A cell, trimmed; empty if the line is too short to have it.
    #[inline]
    pub(super) fn get(&self, index: usize) -> &[u8] {
        let cell = self.cells.get(index);
        cell.map_or(&[], |cell| trim(&self.bytes[cell.clone()]))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.count()).map(|index| self.get(index))
    }

    pub(super) fn texts(&self) -> Vec<String> {
        self.iter().map(lossy).collect()
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &[u8]> {
        self.labels.iter().map(|label| &self.bytes[label.clone()])
    }
}

pub(super) fn lossy(text: &[u8]) -> String {
    String::from_utf8_lossy(text).into()
}

fn run(line: &[u8], start: usize, mut belongs: impl FnMut(u8) -> bool) -> Range<usize> {
    start..start + line[start..].iter().take_while(|&&c| belongs(c)).count()
}

fn skip_spaces(line: &[u8], start: usize) -> usize {
    run(line, start, |c| c.is_ascii_whitespace()).end
}

fn is_unit(text: &[u8]) -> bool {
    let text = text
        .strip_suffix(b":")
        .or(text.strip_suffix(b"]"))
        .unwrap_or(text);
    text.len() == 2 && std::str::from_utf8(text).is_ok_and(|name| value::unit(name).is_some())
}

/// Drops white space, and the quotes that a space before them hid from the CSV parser.
#[inline]
fn trim(cell: &[u8]) -> &[u8] {
    let cell = cell.trim_ascii();
    if cell.first().is_some_and(u8::is_ascii_alphanumeric)
        && cell.last().is_some_and(u8::is_ascii_alphanumeric)
    {
        return cell;
    }
    let padding = |c: char| c.is_whitespace() || "\"\u{feff}\u{200b}\x1a".contains(c);
    std::str::from_utf8(cell).map_or(cell, |text| text.trim_matches(padding).as_bytes())
}

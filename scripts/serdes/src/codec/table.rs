// SPDX-License-Identifier: GPL-2.0

//! CSV files of seven-bit words, read as people and spreadsheets save them.

use std::io::{self, BufRead, BufReader, Read, Write};

use anyhow::{bail, ensure, Context, Result};
use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::{files, text};

const MAX_LINE: usize = 4096;
/// The most lines above the header, and the most blank lines in a row.
const MAX_SKIPPED: u64 = 1000;
const DELIMITERS: [u8; 5] = *b",;\t| ";

/// Writes one row of words.
pub(crate) fn write_row(out: &mut dyn Write, words: impl Iterator<Item = u8>) -> io::Result<()> {
    let mut words = words.peekable();
    while let Some(word) = words.next() {
        let mut cell = [6, 5, 4, 3, 2, 1, 0, 0].map(|bit| b'0' + (word >> bit & 1));
        cell[7] = if words.peek().is_some() { b',' } else { b'\n' };
        out.write_all(&cell)?;
    }
    Ok(())
}

/// A file whose header has been read.
pub(crate) struct Reader {
    lines: Lines,
    cells: Cells,
    header: Vec<String>,
}

/// A column that the header names.
pub(crate) struct Column(usize);

impl Reader {
    /// Finds the header: the first line with two or more of the `known` names.
    pub(crate) fn new(mut input: Box<dyn Read>, known: &[&str]) -> Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(8).read_to_end(&mut start)?;
        if files::identify(&start).is_some() && !start.starts_with(b"clk,") {
            bail!("not a lane file: {}", files::describe(&start));
        }
        let mut lines = Lines::new(&start, input)?;
        let mut splitters = DELIMITERS.map(Cells::new);
        while lines.number <= MAX_SKIPPED && lines.advance().context("not a lane file")? {
            for cells in &mut splitters {
                let header: Vec<String> = cells.split(&lines.text).map(name).collect();
                if header
                    .iter()
                    .filter(|name| known.contains(&name.as_str()))
                    .count()
                    > 1
                {
                    return Ok(Self {
                        lines,
                        cells: Cells::new(cells.delimiter),
                        header,
                    });
                }
            }
        }
        ensure!(!start.is_empty(), "not a lane file: it is empty");
        bail!(
            "not a lane file of this format: it has no header like `{}`",
            known[..known.len().min(5)].join(",")
        )
    }

    /// The line of the file that the last row came from.
    pub(crate) fn line(&self) -> u64 {
        self.lines.number
    }

    pub(crate) fn column(&self, name: &str) -> Result<Option<Column>> {
        let mut found = (0..self.header.len()).filter(|&index| self.header[index] == name);
        let first = found.next();
        ensure!(
            found.next().is_none(),
            "line {}: the header has `{name}` twice",
            self.line()
        );
        Ok(first.map(Column))
    }

    /// Reads the next row's `columns` into `words`. Returns `false` at the end of the file.
    pub(crate) fn row(&mut self, columns: &[Column], words: &mut [u8]) -> Result<bool> {
        let first = self.lines.number;
        loop {
            ensure!(
                self.lines.number - first <= MAX_SKIPPED,
                "line {}: more blank lines in a row than the limit of {MAX_SKIPPED}",
                self.line()
            );
            if !self.lines.advance()? {
                return Ok(false);
            }
            if self
                .cells
                .split(&self.lines.text)
                .any(|cell| !cell.is_empty())
            {
                break;
            }
        }

        let line = self.line();
        // A cell too many, as from an unquoted 1,100,011, has pushed the others out of place.
        ensure!(
            (self.header.len()..self.cells.count).all(|index| self.cells.get(index).is_empty()),
            "line {line}: it has {} cells, but the header has {}",
            self.cells.count,
            self.header.len()
        );
        for (&Column(index), word) in columns.iter().zip(words) {
            let (cell, name) = (self.cells.get(index), &self.header[index]);
            ensure!(
                !cell.is_empty(),
                "line {line}: column {name} is empty; is the file truncated?"
            );
            *word = parse_word(cell).with_context(|| {
                let cell = String::from_utf8_lossy(cell);
                format!(
                    "line {line}: column {name} holds {cell:?}, not seven binary digits; \
                     in a spreadsheet, format the column as text"
                )
            })?;
        }
        Ok(true)
    }
}

fn name(cell: &[u8]) -> String {
    String::from_utf8_lossy(cell).to_lowercase()
}

/// Drops white space, and the quotes that a space before them hid from the CSV parser.
fn trim(cell: &[u8]) -> &[u8] {
    if cell.first().is_some_and(u8::is_ascii_alphanumeric)
        && cell.last().is_some_and(u8::is_ascii_alphanumeric)
    {
        return cell;
    }
    let padding = |c: char| c.is_whitespace() || "\"\u{feff}\u{200b}\x1a".contains(c);
    std::str::from_utf8(cell).map_or(cell, |text| text.trim_matches(padding).as_bytes())
}

/// Reads up to seven binary digits: a spreadsheet drops leading zeros.
fn parse_word(cell: &[u8]) -> Option<u8> {
    let binary = |digits: &[u8]| {
        let fits = (1..=7).contains(&digits.len()) && digits.iter().all(|d| b"01".contains(d));
        fits.then(|| digits.iter().fold(0, |word, digit| word << 1 | digit & 1))
    };
    binary(cell).or_else(|| binary(undress(std::str::from_utf8(cell).ok()?)?.as_bytes()))
}

/// Takes off what a spreadsheet adds to a number, and what people add to keep it as text.
fn undress(cell: &str) -> Option<String> {
    let cell = cell.trim_start_matches(['=', '"', '\'']);
    let cell = cell.strip_prefix("0b").unwrap_or(cell);
    if let Some((mantissa, power)) = cell.to_lowercase().split_once("e+") {
        // 1.100011E+06 has every digit, but 1.10E+06 has been rounded.
        let digits = mantissa.replace(['.', ','], "");
        let (whole, rest) = digits.split_at_checked(usize::from(power.parse::<u8>().ok()?) + 1)?;
        return rest
            .bytes()
            .all(|digit| digit == b'0')
            .then(|| whole.into());
    }
    let decimals = [".0", ",0", ".00", ",00"];
    let whole = decimals.iter().find_map(|zeros| cell.strip_suffix(zeros));
    let mut groups = whole
        .unwrap_or(cell)
        .split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']);
    let first = groups.next()?.to_owned();
    groups.try_fold(first, |digits, group| {
        (group.len() == 3).then(|| digits + group)
    })
}

/// The lines of a text in UTF-8 or UTF-16, ended by LF, CRLF or CR.
struct Lines {
    input: BufReader<Box<dyn Read>>,
    text: Vec<u8>,
    number: u64,
    after_cr: bool,
}

impl Lines {
    fn new(start: &[u8], rest: Box<dyn Read>) -> Result<Self> {
        let decoded = text::decode(io::Cursor::new(start.to_vec()).chain(rest))?;
        Ok(Self {
            input: BufReader::with_capacity(1 << 16, Box::new(decoded)),
            text: Vec::new(),
            number: 0,
            after_cr: false,
        })
    }

    /// Moves to the next line. Returns `false` at the end of the file.
    fn advance(&mut self) -> Result<bool> {
        self.text.clear();
        if self.after_cr && self.input.fill_buf()?.starts_with(b"\n") {
            self.input.consume(1);
        }
        self.number += 1;
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!self.text.is_empty());
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let length = end.unwrap_or(buffer.len());
            ensure!(
                self.text.len() + length <= MAX_LINE,
                "line {} is longer than the limit of {MAX_LINE} bytes",
                self.number
            );
            self.text.extend_from_slice(&buffer[..length]);
            self.after_cr = buffer.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// The cells of one line. No cell spans lines, so a stray quote spoils only its own.
struct Cells {
    parser: csv_core::Reader,
    delimiter: u8,
    bytes: Vec<u8>,
    /// Zero, then where each cell ends in `bytes`.
    bounds: Vec<usize>,
    count: usize,
}

impl Cells {
    fn new(delimiter: u8) -> Self {
        Self {
            parser: ReaderBuilder::new().delimiter(delimiter).build(),
            delimiter,
            bytes: vec![0; MAX_LINE + 1],
            bounds: vec![0; MAX_LINE + 3],
            count: 0,
        }
    }

    fn split(&mut self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        self.parser.reset();
        let ends = &mut self.bounds[1..];
        let (result, _, length, mut count) = self.parser.read_record(line, &mut self.bytes, ends);
        if result == ReadRecordResult::InputEmpty {
            // Empty input tells the parser that the last cell is over.
            let (bytes, ends) = (&mut self.bytes[length..], &mut ends[count..]);
            count += self.parser.read_record(&[], bytes, ends).3;
        }
        self.count = count;
        (0..count).map(|index| self.get(index))
    }

    /// A cell, trimmed; empty if the line is too short to have it.
    fn get(&self, index: usize) -> &[u8] {
        if index < self.count {
            trim(&self.bytes[self.bounds[index]..self.bounds[index + 1]])
        } else {
            &[]
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Text, line by line, and the lines that a reader passes over.

use std::io::{BufRead, BufReader, Read};

use anyhow::{ensure, Result};

use crate::{count, text};

pub(super) const MAX_LINE: usize = 1 << 20;
/// The most lines without data above the first row, or between two.
pub(super) const MAX_SKIPPED: u64 = 1000;

/// The lines of a text, ended by LF, CRLF or CR.
pub(super) struct Lines {
    input: BufReader<Box<dyn Read>>,
    number: u64,
    after_cr: bool,
    /// Whether the last piece was not the end of its line.
    unfinished: bool,
}

impl Lines {
    pub(super) fn new(input: Box<dyn Read>) -> Self {
        Self {
            input: BufReader::with_capacity(1 << 16, input),
            number: 0,
            after_cr: false,
            unfinished: false,
        }
    }

    /// Reads the next line into `text`, and returns its number.
    pub(super) fn next(&mut self, text: &mut Vec<u8>) -> Result<Option<u64>> {
        let number = self.next_piece(text)?;
        ensure!(
            !self.unfinished && text.len() <= MAX_LINE,
            "line {} is longer than the limit of {} MiB",
            self.number,
            MAX_LINE >> 20
        );
        Ok(number)
    }

    /// Takes the next line if it is at hand, has just `length` bytes, and `read` makes something of
    /// it. That gets the first byte of the line ending too, and must refuse any before it.
    #[inline]
    pub(super) fn next_if<T>(
        &mut self,
        length: usize,
        read: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Option<(u64, T)> {
        let buffer = self.input.buffer();
        let start = usize::from(self.after_cr && buffer.first() == Some(&b'\n'));
        let line = buffer.get(start..start + length + 1)?;
        let ending = *line.last().filter(|ending| b"\r\n".contains(ending))?;
        let value = read(line)?;
        self.after_cr = ending == b'\r';
        self.input.consume(start + length + 1);
        self.number += 1;
        Some((self.number, value))
    }

    /// Whether the last piece was cut from a line that is longer than [`MAX_LINE`].
    pub(super) fn is_unfinished(&self) -> bool {
        self.unfinished
    }

    /// Like [`Self::next`], but gives a line that is too long in pieces.
    pub(super) fn next_piece(&mut self, text: &mut Vec<u8>) -> Result<Option<u64>> {
        let number = self.read_piece(text)?;
        text::unstyle(text);
        Ok(number)
    }

    fn read_piece(&mut self, text: &mut Vec<u8>) -> Result<Option<u64>> {
        text.clear();
        if std::mem::take(&mut self.after_cr) && self.input.fill_buf()?.starts_with(b"\n") {
            self.input.consume(1);
        }
        self.number += u64::from(!std::mem::take(&mut self.unfinished));
        while text.len() <= MAX_LINE {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!text.is_empty()).then_some(self.number));
            }
            let end = memchr::memchr2(b'\r', b'\n', buffer);
            let length = end.unwrap_or(buffer.len());
            text.extend_from_slice(&buffer[..length]);
            self.after_cr = buffer.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(self.number));
            }
        }
        self.unfinished = true;
        Ok(Some(self.number))
    }
}

/// Quotes the start of some text from a file, for a message.
pub(super) fn quote(text: &[u8]) -> String {
    const SHOWN: usize = 40;
    let more = if text.len() > SHOWN { "..." } else { "" };
    format!("\"{}{more}\"", text::escape(&text[..text.len().min(SHOWN)]))
}

/// Keeps count of the lines that hold no data, such as a simulator's messages.
#[derive(Default)]
pub(super) struct Strays {
    in_a_row: u64,
    total: u64,
    first: Option<String>,
}

impl Strays {
    /// Passes over a blank line or a comment, which is not worth a note.
    pub(super) fn skip(&mut self, line: u64) -> Result<()> {
        self.in_a_row += 1;
        ensure!(
            self.in_a_row <= MAX_SKIPPED,
            "line {line}: more lines in a row without data than the limit of {MAX_SKIPPED}"
        );
        Ok(())
    }

    pub(super) fn add(&mut self, line: u64, text: &[u8]) -> Result<()> {
        self.total += 1;
        self.first
            .get_or_insert_with(|| format!("line {line}, {}", quote(text)));
        self.skip(line)
    }

    pub(super) fn saw_data(&mut self) {
        self.in_a_row = 0;
    }

    pub(super) fn note(&self) -> Option<String> {
        let (lines, first) = (count(self.total, "line"), self.first.as_ref()?);
        Some(format!(
            "skipped {lines} without data; the first is {first}"
        ))
    }
}

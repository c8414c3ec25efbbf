// SPDX-License-Identifier: GPL-2.0

//! Hex dumps: from `xxd`, `hexdump`, `od` or the kernel's log, C arrays, or just the digits.

use std::io::Read;

use anyhow::{bail, ensure, Context, Result};

use super::layout;
use super::lines::{quote, Lines, Strays};

/// The most bytes that a `*` may stand for.
const MAX_REPEAT: u64 = 16 << 20;

pub(crate) struct Dump {
    lines: Lines,
    text: Vec<u8>,
    /// The start of a number that a piece of a long line ended in.
    carried: Vec<u8>,
    /// Whether a number of several bytes has its first byte lowest.
    is_little_endian: bool,
    has_offsets: bool,
    /// For each radix that the offsets could still be in, the one that is due.
    due: Vec<(u32, Option<u64>)>,
    /// The bytes of the last line, and whether a `*` came after it.
    last: Vec<u8>,
    repeats: bool,
    strays: Strays,
}

fn is_separator(c: &u8) -> bool {
    c.is_ascii_whitespace() || b",;{}\"'\\\x1a".contains(c)
}

fn is_hex(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_hexdigit)
}

/// Each word of a line, and where it ends.
fn words(line: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let pieces = line.split(is_separator).scan(0, |start, word| {
        *start += word.len() + 1;
        Some((word, *start - 1))
    });
    pieces.filter(|(word, _)| !word.is_empty())
}

/// Returns the digits of `63`, `0x63`, `\x63` or `63h`.
fn digits(word: &[u8]) -> Option<&[u8]> {
    let marks: [&[u8]; 4] = [b"0x", b"0X", b"x", b"$"];
    let bare = marks.iter().find_map(|mark| word.strip_prefix(*mark));
    let bare = bare.or(word.strip_suffix(b"h")).unwrap_or(word);
    (is_hex(bare) && (bare.len() == 1 || bare.len() % 2 == 0)).then_some(bare)
}

/// Splits off an offset that ends in a colon, wherever a log has put it.
fn marked_offset(line: &[u8]) -> Option<(&[u8], &[u8])> {
    words(line).take(8).find_map(|(word, end)| {
        let offset = word.strip_suffix(b":")?;
        let offset = offset.strip_prefix(b"0x").unwrap_or(offset);
        (offset.len() >= 4 && is_hex(offset)).then(|| (offset, &line[end..]))
    })
}

/// Whether `rest` is the column in which a dump shows `bytes` as text.
fn is_rendering(rest: &[u8], bytes: &[u8]) -> bool {
    let rest = rest.trim_ascii();
    let shown = bytes
        .iter()
        .map(|&c| if (b' '..=b'~').contains(&c) { c } else { b'.' });
    let is_data = words(rest).all(|(word, _)| word.len() > 1 && digits(word).is_some());
    rest.len() <= bytes.len() + 2 && (!is_data || shown.collect::<Vec<_>>().trim_ascii() == rest)
}

impl Dump {
    /// `start` is the beginning of `input`, and shows whether its lines start with offsets.
    pub(crate) fn new(start: &[u8], input: Box<dyn Read>, is_little_endian: bool) -> Self {
        let mut lines = start.split(|c| b"\r\n".contains(c));
        let has_offsets = lines.find_map(|line| {
            let mut words = words(line).map(|(word, _)| word);
            let (first, second) = (words.next()?, words.next()?);
            let is_offset = first.len() >= 4 && first.len() != second.len();
            (is_hex(first) && is_hex(second)).then_some(is_offset)
        });
        Self {
            lines: Lines::new(input),
            text: Vec::new(),
            carried: Vec::new(),
            is_little_endian,
            has_offsets: has_offsets == Some(true),
            due: vec![(16, None), (8, None), (10, None)],
            last: Vec::new(),
            repeats: false,
            strays: Strays::default(),
        }
    }

    pub(crate) fn note(&self) -> Option<String> {
        self.strays.note()
    }

    /// Appends the next line's bytes to `out`. Returns `false` at the end of the file.
    pub(crate) fn read_line(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let mut text = std::mem::take(&mut self.text);
        let Some(line) = self.lines.next_piece(&mut text)? else {
            if self.carried.is_empty() {
                return Ok(false);
            }
            let text = std::mem::take(&mut self.carried);
            return self.take(&text, out).map(|_| true);
        };
        text.splice(..0, std::mem::take(&mut self.carried));
        if self.lines.is_unfinished() {
            let end = text
                .iter()
                .rposition(is_separator)
                .filter(|end| text.len() - end < 64);
            self.carried = text.split_off(end.unwrap_or(text.len() & !1));
        }
        let bare = text.trim_ascii();
        if bare.is_empty() || layout::comment(bare).is_some() || layout::is_address(bare) {
            self.strays.skip(line)?;
        } else if self
            .take(bare, out)
            .with_context(|| format!("line {line}"))?
        {
            self.strays.saw_data();
        } else {
            self.strays.add(line, bare)?;
        }
        self.text = text;
        Ok(true)
    }

    /// Returns whether the line is part of the dump.
    fn take(&mut self, line: &[u8], out: &mut Vec<u8>) -> Result<bool> {
        if line == b"*" {
            self.repeats = true;
            return Ok(true);
        }
        let Some((first, end)) = words(line).next() else {
            return Ok(true);
        };
        let (offset, mut rest) = match marked_offset(line) {
            Some((offset, rest)) => (Some(offset), rest),
            None if self.has_offsets && is_hex(first) => (Some(first), &line[end..]),
            None if first.starts_with(b"@") => (None, &line[end..]),
            None => (None, line),
        };
        // The first line of a C array may have bytes after its name.
        if let (None, Some(brace)) = (offset, memchr::memchr(b'{', rest)) {
            rest = &rest[brace..];
        }

        let mut bytes = Vec::new();
        for (word, end) in words(rest) {
            if [&b"//"[..], b"/*", b"#"]
                .iter()
                .any(|mark| word.starts_with(mark))
            {
                break;
            }
            let Some(digits) = digits(word) else {
                if bytes.is_empty() && offset.is_none() && !word[0].is_ascii_digit() {
                    return Ok(false);
                }
                bail!("{} is not whole bytes in hexadecimal", quote(word));
            };
            let start = bytes.len();
            let value = |digit: &u8| char::from(*digit).to_digit(16).unwrap_or(0) as u8;
            let pairs = digits.chunks(2);
            bytes.extend(pairs.map(|pair| pair.iter().fold(0, |byte, c| byte << 4 | value(c))));
            if self.is_little_endian {
                bytes[start..].reverse();
            }
            let is_apart = rest[end..].starts_with(b"  ") || rest[end..].starts_with(b" |");
            if offset.is_some() && is_apart && is_rendering(&rest[end..], &bytes) {
                break;
            }
        }
        if let Some(offset) = offset {
            self.follow(offset, bytes.len() as u64, out)?;
        }
        out.extend_from_slice(&bytes);
        self.last = bytes;
        Ok(true)
    }

    /// Checks that no line is missing before the one at `offset`, and repeats those of a `*`.
    fn follow(&mut self, offset: &[u8], length: u64, out: &mut Vec<u8>) -> Result<()> {
        let step = self.last.len() as u64;
        let repeats = std::mem::take(&mut self.repeats) && step > 0;
        let mut repeated = None;
        self.due.retain_mut(|(radix, due)| {
            let offset = std::str::from_utf8(offset).unwrap_or_default();
            let Ok(offset) = u64::from_str_radix(offset, *radix) else {
                return false;
            };
            let gap = match due.replace(offset.saturating_add(length)) {
                // Each packet may have a dump of its own.
                Some(due) if offset > 0 => i128::from(offset) - i128::from(due),
                _ => 0,
            };
            // The last line has only the length, to which the last number was padded.
            let is_end = length == 0 && (-7..0).contains(&gap);
            let fits = gap == 0 || is_end || (repeats && gap > 0 && gap % i128::from(step) == 0);
            if fits {
                repeated.get_or_insert(gap.max(0) as u64);
            }
            fits
        });
        let repeated = repeated.with_context(|| {
            format!(
                "the offset {} does not follow on; is a line missing?",
                quote(offset)
            )
        })?;
        ensure!(
            repeated <= MAX_REPEAT,
            "a * stands for more than the limit of {} MiB",
            MAX_REPEAT >> 20
        );
        out.extend(self.last.iter().cycle().take(repeated as usize));
        Ok(())
    }
}

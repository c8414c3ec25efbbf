// SPDX-License-Identifier: GPL-2.0

//! Works out what a table does not state, from the cells of its first rows.

use anyhow::{bail, Result};

use super::value::{self, Radix};

/// The words of the clock lane: the plain one, then those of DC balance.
pub(super) const CLOCK_WORDS: [u8; 5] = [0b1100011, 0b1111000, 0b1110000, 0b1111100, 0b1100000];

/// The first cells of a column.
#[derive(Clone, Default)]
pub(super) struct Cells {
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl Cells {
    pub(super) fn push(&mut self, cell: &[u8]) {
        if !cell.is_empty() {
            self.bytes.extend_from_slice(cell);
            self.ends.push(self.bytes.len() as u32);
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [&0].into_iter().chain(&self.ends);
        let bounds = starts.zip(&self.ends);
        bounds.map(|(&start, &end)| &self.bytes[start as usize..end as usize])
    }

    /// The cells that are more than `x` or `z`.
    fn known(&self) -> impl Iterator<Item = &[u8]> {
        let has_digit = |cell: &&[u8]| cell.iter().any(u8::is_ascii_hexdigit);
        self.iter().filter(has_digit)
    }

    /// The step from each cell's time to the next; not a number where one has no time.
    pub(super) fn steps(&self) -> Vec<f64> {
        let time = |cell| value::time(cell).map_or(f64::NAN, |(n, unit)| n * unit.unwrap_or(1.0));
        let times: Vec<_> = self.iter().map(time).collect();
        times.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// See [`Width::Digits`](super::source::Width::Digits).
    pub(super) fn digits(&self) -> u32 {
        let is_bit = |cell: &[u8]| {
            let is_padded = cell.len() > 1 && cell.iter().all(u8::is_ascii_digit);
            !is_padded && value::parse(cell, Radix::Bin, 1).is_some()
        };
        if !self.ends.is_empty() && self.iter().all(is_bit) {
            return 1;
        }
        let digits = |cell: &[u8]| {
            let cell = cell.strip_prefix(b"0x").unwrap_or(cell);
            cell.iter().filter(|c| c.is_ascii_alphanumeric()).count()
        };
        self.known().map(digits).min().unwrap_or(0).max(2) as u32
    }

    /// Whether more than half of the known cells pass.
    fn mostly(&self, passes: impl Fn(&[u8]) -> bool) -> bool {
        self.known().filter(|cell| passes(cell)).count() * 2 > self.known().count()
    }
}

/// Chooses the radix of each column, given its width.
pub(super) fn radixes(columns: &[(&Cells, u32)]) -> Result<Vec<Radix>> {
    // A test bench may print one column in binary and the others not.
    let is_binary = |&(cells, width): &(&Cells, u32)| {
        let is_whole = |cell: &[u8]| cell.len() == width as usize;
        cells.mostly(|cell| is_whole(cell) && value::parse(cell, Radix::Bin, width).is_some())
    };
    let binary: Vec<_> = columns.iter().map(is_binary).collect();
    let others = columns.iter().zip(&binary).filter(|(_, &binary)| !binary);
    let shared = shared_radix(&others.map(|(&column, _)| column).collect::<Vec<_>>())?;
    let choose = |&binary: &bool| if binary { Radix::Bin } else { shared };
    Ok(binary.iter().map(choose).collect())
}

fn shared_radix(columns: &[(&Cells, u32)]) -> Result<Radix> {
    let cells = || {
        let all = columns.iter();
        all.flat_map(|&(cells, width)| cells.known().map(move |cell| (cell, width)))
    };
    let values = |radix| cells().map(move |(cell, width)| value::parse(cell, radix, width));
    let is_padded = |radix: Radix| {
        cells().all(|(cell, width)| cell.len() == radix.digits(width))
            && cells().any(|(cell, _)| cell.starts_with(b"0"))
    };
    let shows_clock = |radix| {
        let is_clock = |cell: &[u8]| {
            let word = value::parse(cell, radix, 7);
            word.is_some_and(|word| CLOCK_WORDS.contains(&(word.high as u8)))
        };
        columns.iter().any(|(cells, _)| cells.mostly(is_clock))
    };

    // A damaged cell must not decide, so a radix stays in if it reads nearly as many as the best.
    let read = [Radix::Bin, Radix::Hex, Radix::Dec].map(|r| (r, values(r).flatten().count()));
    let most = read.iter().map(|&(_, count)| count).max().unwrap_or(0);
    let fits = read.map(|(_, count)| count >= most - most / 50);
    Ok(match fits {
        [_, true, _] if is_padded(Radix::Hex) => Radix::Hex,
        [true, _, _] => Radix::Bin,
        _ if is_padded(Radix::Oct) && shows_clock(Radix::Oct) => Radix::Oct,
        [_, true, false] => Radix::Hex,
        [_, false, _] => Radix::Dec,
        _ if values(Radix::Hex).eq(values(Radix::Dec)) => Radix::Hex,
        _ if shows_clock(Radix::Hex) != shows_clock(Radix::Dec) => match shows_clock(Radix::Hex) {
            true => Radix::Hex,
            false => Radix::Dec,
        },
        _ if read[1].1 > read[2].1 => Radix::Hex,
        _ if read[1].1 < read[2].1 => Radix::Dec,
        _ => bail!("the numbers could be hexadecimal or decimal; say which with --radix"),
    })
}

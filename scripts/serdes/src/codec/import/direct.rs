// SPDX-License-Identifier: GPL-2.0

//! A short cut through the rows that `encode` writes: seven binary digits in each cell, and one
//! byte between cells. The general reader takes any other line, and gives the same for these.

use super::source::{Levels, Tap, CLOCK};

/// Seven digits, and the byte after them.
const CELL: usize = 8;
const ZEROS: u64 = u64::from_le_bytes(*b"0000000\0");
/// The bit in which each digit may differ from a zero.
const DIGITS: u64 = u64::from_le_bytes([1, 1, 1, 1, 1, 1, 1, 0]);

pub(super) struct Direct {
    /// The slot of each column. Those that are not read go to a spare one.
    slots: Vec<usize>,
    separator: u8,
}

impl Direct {
    const SPARE: usize = 15;

    /// There is none unless each of `taps` takes a whole column for a lane.
    pub(super) fn new(separator: u8, columns: usize, taps: &[Tap]) -> Option<Self> {
        let mut slots = vec![Self::SPARE; columns];
        for tap in taps {
            let slot = slots.get_mut(tap.id).filter(|slot| **slot == Self::SPARE)?;
            *slot = tap.to as usize / 8;
            if (tap.width, tap.from, tap.count, tap.to % 8) != (7, 0, 7, 0) || *slot > CLOCK {
                return None;
            }
        }
        Some(Self { slots, separator })
    }

    /// The bytes in a row, without its line ending.
    pub(super) fn length(&self) -> usize {
        CELL * self.slots.len() - 1
    }

    /// Reads a row that has the byte after it too, whatever that is.
    #[inline]
    pub(super) fn read(&self, row: &[u8]) -> Option<Levels> {
        let template = ZEROS | u64::from(self.separator) << 56;
        let (mut bytes, mut earlier, mut last) = ([0; 16], 0, 0);
        for (cell, &slot) in row.chunks_exact(CELL).zip(&self.slots) {
            earlier |= last;
            last = u64::from_le_bytes(cell.try_into().ok()?) ^ template;
            // The product has the digits in its top byte, the first highest.
            let word = (last & DIGITS).wrapping_mul(0x4020_1008_0402_0100) >> 56;
            bytes[slot % bytes.len()] = word as u8;
        }
        bytes[Self::SPARE] = 0;
        let is_regular = (earlier | last << 8 >> 8) & !DIGITS == 0;
        (is_regular && row.len() == CELL * self.slots.len())
            .then(|| Levels::known(u128::from_le_bytes(bytes)))
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Writes the rows of lane files and `ds99r` files.

use std::io::{self, Write};

/// Writes one row of seven-bit words.
pub(crate) fn write_row(out: &mut dyn Write, words: impl Iterator<Item = u8>) -> io::Result<()> {
    let mut words = words.peekable();
    while let Some(word) = words.next() {
        let mut cell = [6, 5, 4, 3, 2, 1, 0, 0].map(|bit| b'0' + (word >> bit & 1));
        cell[7] = if words.peek().is_some() { b',' } else { b'\n' };
        out.write_all(&cell)?;
    }
    Ok(())
}

// SPDX-License-Identifier: GPL-2.0

//! The payload checksum.
//!
//! Over GF(2), P(x)^64 = P(x^64), so x^(16*64) + x^(12*64) + x^(5*64) + 1 is a multiple of the
//! polynomial. Dividing by that multiple keeps the CRC, and costs three XORs a 64-bit word. Only
//! the 128-byte remainder then goes through tables.

#![allow(
    clippy::indexing_slicing,
    reason = "each index is a byte, or is bounded by a constant"
)]

/// x^16 + x^12 + x^5 + 1, reflected.
const POLYNOMIAL: u16 = 0x8408;

const WORDS: usize = 16;
const BLOCK: usize = 8 * WORDS;

/// Entry b of table n is the CRC of byte b and n zero bytes.
static TABLES: [[u16; 256]; 8] = {
    let mut tables = [[0; 256]; 8];
    let mut byte = 0;
    while byte < 256 {
        let (mut crc, mut bit) = (byte as u16, 0);
        while bit < 64 {
            crc = crc >> 1 ^ if crc & 1 == 1 { POLYNOMIAL } else { 0 };
            tables[bit / 8][byte] = crc;
            bit += 1;
        }
        byte += 1;
    }
    tables
};

/// A running CRC-16. It is sent low byte first.
///
/// ```
/// use wire::csi2::Crc;
///
/// let mut crc = Crc::new();
/// crc.update(b"1234");
/// crc.update(b"56789");
/// assert_eq!(crc.value(), 0x6f91);
/// ```
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Crc(u16);

impl Default for Crc {
    fn default() -> Self {
        Self::new()
    }
}

impl Crc {
    /// Starts a payload.
    pub const fn new() -> Self {
        Self(0xffff)
    }

    /// Returns the checksum of a whole payload.
    pub fn of(payload: &[u8]) -> u16 {
        let mut crc = Self::new();
        crc.update(payload);
        crc.value()
    }

    /// Returns the checksum so far.
    pub const fn value(self) -> u16 {
        self.0
    }

    /// Takes more of the payload.
    pub fn update(&mut self, mut bytes: &[u8]) {
        let mut crc = self.0;
        if bytes.len() >= BLOCK {
            (crc, bytes) = blocks(crc, bytes);
        }
        while let Some((word, rest)) = bytes.split_first_chunk() {
            (crc, bytes) = (word_step(crc, u64::from_le_bytes(*word)), rest);
        }
        self.0 = bytes.iter().fold(crc, |crc, &byte| {
            crc >> 8 ^ TABLES[0][usize::from(crc as u8 ^ byte)]
        });
    }
}

fn word_step(crc: u16, word: u64) -> u16 {
    let word = word ^ u64::from(crc);
    (0..8).fold(0, |crc, n| {
        crc ^ TABLES[n][usize::from((word >> (56 - 8 * n)) as u8)]
    })
}

/// Takes all the whole blocks, of which there must be one, and returns the other bytes.
fn blocks(crc: u16, mut bytes: &[u8]) -> (u16, &[u8]) {
    // The last 16 words of the quotient, as a ring.
    let mut ring = [0; WORDS];
    ring[0] = crc.into();
    while let Some((block, rest)) = bytes.split_first_chunk::<BLOCK>() {
        let word = |n: usize| u64::from_le_bytes(core::array::from_fn(|i| block[8 * n + i]));
        if rest.len() < BLOCK {
            // The quotient ends before this block, so the taps no longer wrap around.
            let tap = |n: usize| ring.get(n).copied().unwrap_or(0);
            let remainder = (0..WORDS).map(|n| word(n) ^ ring[n] ^ tap(n + 5) ^ tap(n + 12));
            return (remainder.fold(0, word_step), rest);
        }
        for n in 0..WORDS {
            ring[n] ^= word(n) ^ ring[(n + 5) % WORDS] ^ ring[(n + 12) % WORDS];
        }
        bytes = rest;
    }
    (crc, bytes)
}

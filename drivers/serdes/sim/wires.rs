// SPDX-License-Identifier: GPL-2.0

//! What the parts of a chain do to a camera's bus, clock by clock.
//!
//! A word holds 24 data lines, which are Camera Link's ports A, B and C, and three enables.

use crate::stage::{Coding, Stage};
use core::mem;
use wire::Mapping;

pub(crate) const DATA: u32 = 0xff_ffff;
pub(crate) const LINE_VALID: u32 = 1 << 24;
pub(crate) const FRAME_VALID: u32 = 1 << 25;
pub(crate) const DATA_VALID: u32 = 1 << 26;

/// What is left for data of a DS99R101's 24 inputs, after the enables.
const SERIAL_DATA: u32 = 0x1f_ffff;

/// The TxIN or RxOUT pin that each bit of a word is wired to.
pub(crate) struct Wiring([u8; 27]);

/// In place of a pin.
const OPEN: u8 = u8::MAX;

#[rustfmt::skip]
impl Wiring {
    /// The base configuration, which is also the DS90CR286A's Table 3.
    pub(crate) const CAMERA_LINK: Self = Self([
        0, 1, 2, 3, 4, 6, 27, 5,
        7, 8, 9, 12, 13, 14, 10, 11,
        15, 18, 19, 20, 21, 22, 16, 17,
        24, 25, 26,
    ]);

    /// Its Table 2.
    const LOW_BITS_LAST: Self = Self([
        27, 5, 0, 1, 2, 3, 4, 6,
        10, 11, 7, 8, 9, 12, 13, 14,
        16, 17, 15, 18, 19, 20, 21, 22,
        24, 25, 26,
    ]);

    /// The first three lanes in order, which are a DS90CR216A's RxOUT0 to RxOUT20.
    const THREE_LANES: Self = Self([
        0, 1, 2, 3, 4, 6, 7, 8,
        9, 12, 13, 14, 15, 18, 19, 20,
        21, 22, OPEN, OPEN, OPEN, OPEN, OPEN, OPEN,
        24, 25, 26,
    ]);
}

impl Wiring {
    pub(crate) fn of(coding: Coding) -> Option<&'static Self> {
        match coding {
            Coding::Plain(Mapping::Vesa24) => Some(&Self::CAMERA_LINK),
            Coding::Plain(Mapping::Jeida24) => Some(&Self::LOW_BITS_LAST),
            Coding::Plain(Mapping::Jeida18) => Some(&Self::THREE_LANES),
            _ => None,
        }
    }

    /// Returns each bit of a word that has a pin, and that pin.
    fn pairs(&self) -> impl Iterator<Item = (usize, u8)> + '_ {
        let pairs = self.0.iter().copied().enumerate();
        pairs.filter(|&(_, pin)| pin != OPEN)
    }

    pub(crate) fn to_pins(&self, word: u32) -> u32 {
        self.pairs()
            .fold(0, |pins, (bit, pin)| pins | (word >> bit & 1) << pin)
    }

    fn read(&self, pins: u32) -> u32 {
        self.pairs()
            .fold(0, |word, (bit, pin)| word | (pins >> pin & 1) << bit)
    }
}

/// Passes a row's clocks through what a part does. A display's stages leave nothing of them.
pub(crate) fn apply(stage: Stage, clocks: &mut [u32]) {
    let mut last = 0;
    for word in clocks {
        *word = match stage {
            Stage::WrongEdge => *word & !0x55_5555 | mem::replace(&mut last, *word) & 0x55_5555,
            Stage::ToSerial => *word & (SERIAL_DATA | !DATA),
            Stage::FromSerial => *word,
            Stage::FromLanes(coding, _) => Wiring::of(coding).map_or(0, |to| to.read(*word)),
            _ => 0,
        };
    }
}

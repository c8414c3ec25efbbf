// SPDX-License-Identifier: GPL-2.0

//! The output pins of the Channel Link receivers.

use super::Word;

/// A part that puts each bit of the first link on an RxOUT pin.
///
/// The part knows nothing of colours: the board's wiring decides the mapping.
///
/// ```
/// use wire::lvds::{Receiver, Word};
/// use wire::{Control, Mapping, Pixel};
///
/// let word = Word::pack(Mapping::Jeida24, Pixel::blank(Control::HSYNC));
/// assert_eq!(Receiver::Ds90cr286a.outputs(word), 1 << 24);
/// assert_eq!(Receiver::Ds90cr216a.outputs(word), 1 << 18);
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Receiver {
    /// Four lanes to RxOUT0 to RxOUT27 (Tables 2 and 3).
    Ds90cr286a,
    /// Three lanes to RxOUT0 to RxOUT20.
    Ds90cr216a,
}

/// Neighbouring bits that go to neighbouring pins: lane, lowest bit, lowest pin, count.
type Run = (u32, u32, u32, u32);

const DS90CR286A: [Run; 12] = [
    (0, 0, 0, 5),
    (0, 5, 6, 2),
    (1, 0, 8, 2),
    (1, 2, 12, 4),
    (1, 6, 18, 1),
    (2, 0, 19, 4),
    (2, 4, 24, 3),
    (3, 0, 27, 1),
    (3, 1, 5, 1),
    (3, 2, 10, 2),
    (3, 4, 16, 2),
    (3, 6, 23, 1),
];

const DS90CR216A: [Run; 3] = [(0, 0, 0, 7), (1, 0, 7, 7), (2, 0, 14, 7)];

impl Receiver {
    /// Returns the levels of the outputs. Bit n is RxOUTn.
    #[inline]
    pub fn outputs(self, word: Word) -> u32 {
        self.route(|slot, pin, mask| (word.0 as u32 >> slot & mask) << pin)
    }

    /// Returns the word that gives these outputs. [`Word::unpack`] then reads them as a panel that
    /// is wired for some mapping would.
    #[inline]
    pub fn word(self, outputs: u32) -> Word {
        let lanes = self.route(|slot, pin, mask| (outputs >> pin & mask) << slot);
        Word::from_parts(Word::PLAIN_CLOCK, lanes.into())
    }

    #[inline(always)]
    fn route(self, carry: impl Fn(u32, u32, u32) -> u32) -> u32 {
        let add = |all, &(lane, bit, pin, count): &Run| {
            all | carry(8 * lane + bit, pin, (1 << count) - 1)
        };
        match self {
            Self::Ds90cr286a => DS90CR286A.iter().fold(0, add),
            Self::Ds90cr216a => DS90CR216A.iter().fold(0, add),
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! What every kind of export comes down to: named signals, and their levels over time.

use anyhow::Result;

/// The most bits in a signal that is read.
pub(super) const MAX_WIDTH: u32 = u128::BITS;

/// The bits of a signal. In a [`Sample`], byte n holds slot n: the lanes, then the slots below.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Levels {
    pub(super) high: u128,
    /// The bits that are `x`, `z` or the like. They are clear in `high`.
    pub(super) unknown: u128,
}

pub(super) const CLOCK: usize = 8;
/// A clock that marks the moments at which words count.
pub(super) const STROBE: usize = 9;
/// A signal that is low while words do not count.
pub(super) const VALID: usize = 10;

/// Returns `count` ones.
pub(super) fn ones(count: u32) -> u128 {
    u128::MAX.checked_shr(MAX_WIDTH - count).unwrap_or(0)
}

impl Levels {
    pub(super) fn known(high: u128) -> Self {
        Self { high, unknown: 0 }
    }

    pub(super) fn unknown(unknown: u128) -> Self {
        Self { high: 0, unknown }
    }

    pub(super) fn map(self, change: impl Fn(u128) -> u128) -> Self {
        Self {
            high: change(self.high),
            unknown: change(self.unknown),
        }
    }

    /// Returns a slot, if all of it is known.
    pub(super) fn slot(self, slot: usize) -> Option<u8> {
        ((self.unknown >> (8 * slot)) as u8 == 0).then_some((self.high >> (8 * slot)) as u8)
    }

    /// Leaves out the strobe.
    pub(super) fn words(self) -> Self {
        self.map(|bits| bits & !(1 << (8 * STROBE)))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    Bits(u32),
    /// A column that does not state its width, with the fewest digits that a cell has. It is one
    /// only if the column holds nothing but 0 and 1.
    Digits(u32),
}

pub(super) struct Signal {
    pub(super) name: String,
    /// What the source knows it by. Two names for one net have the same.
    pub(super) id: usize,
    pub(super) width: Width,
}

/// Copies `count` bits of a signal into a sample.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    pub(super) id: usize,
    /// The bits in the whole signal.
    pub(super) width: u32,
    pub(super) from: u32,
    pub(super) count: u32,
    pub(super) to: u32,
}

impl Tap {
    #[inline]
    pub(super) fn copy(&self, signal: Levels, sample: &mut Levels) {
        // No tap is wider than a slot.
        let mask = !(u8::MAX << self.count);
        let copy = |from: u128, to: &mut u128| {
            let change = ((from >> self.from) as u8 ^ (*to >> self.to) as u8) & mask;
            *to ^= u128::from(change) << self.to;
        };
        copy(signal.high, &mut sample.high);
        // Shifts of this width are dear, and a level is seldom unknown.
        if signal.unknown | sample.unknown != 0 {
            copy(signal.unknown, &mut sample.unknown);
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    pub(super) levels: Levels,
    /// In ticks; not a number if the file's is unreadable.
    pub(super) time: f64,
    /// The line of the file, or the sample.
    pub(super) place: u64,
    /// Whether the analyser paused before this sample.
    pub(super) after_gap: bool,
}

/// When a source has a sample.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// In each row of a table, which may well be in each clock.
    Rows,
    /// At each tick of an analyser's own clock.
    Ticks,
    /// Whenever something changes.
    Changes,
}

pub(super) trait Source {
    /// Says which signals are wanted, once, before the first sample.
    fn tap(&mut self, taps: &[Tap]) -> Result<()>;

    fn next(&mut self) -> Result<Option<Sample>>;

    /// Takes what the user should know about the reading so far.
    fn notes(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// A file whose header has been read.
pub(super) struct Export {
    pub(super) signals: Vec<Signal>,
    pub(super) pace: Pace,
    /// The seconds in a tick, if the file says.
    pub(super) tick: Option<f64>,
    /// What [`Sample::place`] counts.
    pub(super) places: &'static str,
    pub(super) source: Box<dyn Source>,
}

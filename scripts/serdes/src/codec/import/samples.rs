// SPDX-License-Identifier: GPL-2.0

//! The samples of a source, with a look at the first of them.

use std::collections::VecDeque;

use anyhow::{Error, Result};

use super::source::{Levels, Sample, Source, CLOCK};

const AHEAD: usize = 1 << 16;

pub(super) struct Samples {
    pub(super) source: Box<dyn Source>,
    pub(super) ahead: VecDeque<Sample>,
    /// What ended the look ahead. It is reported in its turn, after the samples before it.
    error: Option<Error>,
    /// Slots to rotate by one, the last into the first.
    rotated: Vec<usize>,
}

impl Samples {
    /// With `timed`, only the first and the last of a run of equal samples are kept.
    pub(super) fn new(source: Box<dyn Source>, timed: bool) -> Self {
        let mut samples = Self {
            source,
            ahead: VecDeque::new(),
            error: None,
            rotated: Vec::new(),
        };
        while samples.ahead.len() < AHEAD {
            match samples.source.next() {
                Ok(Some(sample)) => {
                    let last = samples.ahead.iter().rev().take(2);
                    if timed && last.filter(|last| last.levels == sample.levels).count() == 2 {
                        samples.ahead.pop_back();
                    }
                    samples.ahead.push_back(sample);
                }
                end => {
                    samples.error = end.err();
                    break;
                }
            }
        }
        samples
    }

    /// Returns the error that cut the look ahead short, which explains more than `other` would.
    pub(super) fn blame(&mut self, other: Error) -> Error {
        self.error.take().unwrap_or(other)
    }

    /// Makes the last of `lanes` the clock lane, and moves the others up behind the old clock.
    pub(super) fn rotate(&mut self, lanes: &[usize]) {
        self.rotated = [&[CLOCK], lanes].concat();
        for sample in &mut self.ahead {
            sample.levels = rotate(sample.levels, &self.rotated);
        }
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Sample>> {
        if let Some(sample) = self.ahead.pop_front() {
            return Ok(Some(sample));
        }
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        let mut sample = self.source.next()?;
        if let (Some(sample), false) = (&mut sample, self.rotated.is_empty()) {
            sample.levels = rotate(sample.levels, &self.rotated);
        }
        Ok(sample)
    }

    /// The pairs of neighbours among the first samples.
    pub(super) fn steps(&self) -> impl Iterator<Item = (&Sample, &Sample)> {
        self.ahead.iter().zip(self.ahead.iter().skip(1))
    }

    /// The times from each of the first samples that `happens` picks to the next.
    pub(super) fn intervals(&self, happens: impl Fn(Levels, Levels) -> bool) -> Vec<f64> {
        let events = self
            .steps()
            .filter(|(before, after)| happens(before.levels, after.levels));
        let times: Vec<_> = events.map(|(_, after)| after.time).collect();
        let intervals = times.windows(2).map(|pair| pair[1] - pair[0]);
        intervals.filter(|&interval| interval > 0.0).collect()
    }
}

fn rotate(levels: Levels, slots: &[usize]) -> Levels {
    levels.map(|bits| {
        let (old, mut new) = (bits.to_le_bytes(), bits.to_le_bytes());
        for (&from, &to) in slots.iter().zip(slots.iter().cycle().skip(1)) {
            new[to] = old[from];
        }
        u128::from_le_bytes(new)
    })
}

/// Whether the wire in `slot` goes from low to high.
pub(super) fn rises(before: Levels, after: Levels, slot: usize) -> bool {
    before.slot(slot) == Some(0) && after.slot(slot) == Some(1)
}

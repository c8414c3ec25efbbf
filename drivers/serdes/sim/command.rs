// SPDX-License-Identifier: GPL-2.0

//! The words of a command, as written to a `control` file.

use core::str::SplitAsciiWhitespace;
use kernel::prelude::*;

pub(crate) const YES_NO: &[(&str, bool)] = &[("yes", true), ("no", false)];
pub(crate) const LOW_HIGH: &[(&str, bool)] = &[("low", false), ("high", true)];

pub(crate) fn yes_no(yes: bool) -> &'static str {
    if yes {
        "yes"
    } else {
        "no"
    }
}

/// Looks a word up.
pub(crate) fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    let found = choices.iter().find(|(name, _)| *name == word);
    found.map(|&(_, value)| value)
}

/// A command's arguments. Reading the last one consumes them and refuses any more, so that a
/// command is checked whole before it has an effect.
pub(crate) struct Words<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Words<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self(text.split_ascii_whitespace())
    }

    pub(crate) fn word(&mut self) -> Result<&'a str> {
        self.0.next().ok_or(EINVAL)
    }

    pub(crate) fn end(mut self) -> Result {
        self.0.next().map_or(Ok(()), |_| Err(EINVAL))
    }

    pub(crate) fn choice<T: Copy>(mut self, choices: &[(&str, T)]) -> Result<T> {
        let value = choose(self.word()?, choices).ok_or(EINVAL)?;
        self.end().map(|()| value)
    }

    fn number(&mut self) -> Result<u32> {
        self.word()?.parse().map_err(|_| EINVAL)
    }

    pub(crate) fn numbers<const N: usize>(mut self) -> Result<[u32; N]> {
        let mut numbers = [0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        self.end().map(|()| numbers)
    }

    /// Reads `N [COUNT]`.
    pub(crate) fn failures(mut self) -> Result<Failures> {
        let nth = self.number()?;
        let [count] = match self.0.clone().next() {
            Some(_) => self.numbers()?,
            None => [1],
        };
        Ok(match nth.checked_sub(1) {
            Some(skip) => Failures { skip, count },
            None => Failures::default(),
        })
    }
}

/// Which of the coming accesses are to fail.
#[derive(Clone, Copy, Default)]
pub(crate) struct Failures {
    skip: u32,
    count: u32,
}

impl Failures {
    /// Counts an access, and returns whether it fails.
    pub(crate) fn strike(&mut self) -> bool {
        let fails = self.skip == 0 && self.count > 0;
        self.skip = self.skip.saturating_sub(1);
        self.count -= u32::from(fails);
        fails
    }
}

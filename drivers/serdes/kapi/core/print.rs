// SPDX-License-Identifier: GPL-2.0

//! Help with log messages.

use crate::time::Stopwatch;
use kernel::{fmt, time::Delta};

/// Shows the items of an iterator as `a, b or c`.
pub struct Alternatives<I>(pub I);

impl<I> fmt::Display for Alternatives<I>
where
    I: Iterator<Item: core::fmt::Display> + Clone,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = self.0.clone().peekable();
        let mut separators = ["", ""];
        while let Some(item) = items.next() {
            let [before_last, before_other] = separators;
            f.write_str(items.peek().map_or(before_last, |_| before_other))?;
            core::fmt::Display::fmt(&item, f)?;
            separators = [" or ", ", "];
        }
        Ok(())
    }
}

/// A limit on messages that user space or a bad cable can cause at will.
///
/// It allows `BURST` of them in any period of `SECONDS` that starts with one.
pub struct Budget<const BURST: u8, const SECONDS: i64> {
    since: Stopwatch,
    spent: u8,
}

impl<const BURST: u8, const SECONDS: i64> Default for Budget<BURST, SECONDS> {
    fn default() -> Self {
        Self {
            since: Stopwatch::start(),
            spent: 0,
        }
    }
}

impl<const BURST: u8, const SECONDS: i64> Budget<BURST, SECONDS> {
    /// Returns whether a message may be printed now.
    pub fn spend(&mut self) -> bool {
        if self.spent == 0 || self.since.has_reached(Delta::from_secs(SECONDS)) {
            *self = Self::default();
        }
        self.spent = self.spent.saturating_add(1);
        self.spent <= BURST
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Help with log messages.

use kernel::{
    fmt,
    time::{Delta, Instant, Monotonic},
};

/// Shows the items of an iterator as `a, b or c`.
pub struct Alternatives<I>(pub I);

impl<I> fmt::Display for Alternatives<I>
where
    I: Iterator<Item: core::fmt::Display> + Clone,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.0.clone().count();
        for (i, item) in self.0.clone().enumerate() {
            f.write_str(match i {
                0 => "",
                _ if i + 1 == count => " or ",
                _ => ", ",
            })?;
            core::fmt::Display::fmt(&item, f)?;
        }
        Ok(())
    }
}

/// A limit on messages that user space or a bad cable can cause at will.
///
/// It allows `BURST` of them in any period of `SECONDS` that starts with one.
pub struct Budget<const BURST: u8, const SECONDS: i64> {
    since: Instant<Monotonic>,
    spent: u8,
}

impl<const BURST: u8, const SECONDS: i64> Default for Budget<BURST, SECONDS> {
    fn default() -> Self {
        Self {
            since: Instant::now(),
            spent: 0,
        }
    }
}

impl<const BURST: u8, const SECONDS: i64> Budget<BURST, SECONDS> {
    /// Returns whether a message may be printed now.
    pub fn spend(&mut self) -> bool {
        if self.spent == 0 || self.since.elapsed() >= Delta::from_secs(SECONDS) {
            *self = Self::default();
        }
        self.spent = self.spent.saturating_add(1);
        self.spent <= BURST
    }
}

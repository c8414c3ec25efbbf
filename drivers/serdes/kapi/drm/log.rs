// SPDX-License-Identifier: GPL-2.0

//! A limit on messages that user space or a bad cable can cause at will.

use kernel::time::{Delta, Instant, Monotonic};

/// Allows `BURST` messages in any period of `SECONDS` that starts with one.
pub(crate) struct Budget<const BURST: u8, const SECONDS: i64> {
    since: Instant<Monotonic>,
    spent: u8,
}

impl<const BURST: u8, const SECONDS: i64> Budget<BURST, SECONDS> {
    pub(crate) fn new() -> Self {
        Self {
            since: Instant::now(),
            spent: 0,
        }
    }

    /// Returns whether a message may be printed now.
    pub(crate) fn spend(&mut self) -> bool {
        if self.spent == 0 || self.since.elapsed() >= Delta::from_secs(SECONDS) {
            *self = Self::new();
        }
        self.spent = self.spent.saturating_add(1);
        self.spent <= BURST
    }
}

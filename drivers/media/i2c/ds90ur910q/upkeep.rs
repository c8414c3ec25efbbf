// SPDX-License-Identifier: GPL-2.0

//! When to look whether the chip has lost its registers. Nothing here touches the chip.

use core::mem;
use kapi::{monitor::Cause, time::Stopwatch};
use kernel::time::Delta;

/// How often the registers are checked, unless an interrupt from LOCK would show a reset.
pub(crate) const CHECK_PERIOD: Delta = Delta::from_secs(1);

/// After this many failures, a chip that may be dead is tried less often.
const QUICK_RETRIES: u32 = 5;
const SLOW_RETRY_PERIOD: Delta = Delta::from_secs(10);

pub(crate) struct Upkeep {
    /// Whether the last reading of LOCK followed an interrupt, which has been masked since.
    interrupted: bool,
    checked_at: Stopwatch,
    /// Attempts in a row that did not reach the chip.
    pub(crate) failures: u32,
    /// How often the chip has lost its registers since probe.
    pub(crate) resets: u32,
}

impl Upkeep {
    pub(crate) fn new() -> Self {
        Self {
            interrupted: false,
            checked_at: Stopwatch::start(),
            failures: 0,
            resets: 0,
        }
    }

    pub(crate) fn period(&self) -> Delta {
        match self.failures {
            ..QUICK_RETRIES => CHECK_PERIOD,
            _ => SLOW_RETRY_PERIOD,
        }
    }

    /// Takes a reading of LOCK, and returns whether a check has to follow it.
    ///
    /// A chip that loses power drops LOCK. Polling can miss that, and with the wrong straps it does
    /// not lock again by itself, so in those cases the registers are checked by the clock.
    pub(crate) fn is_due(&mut self, cause: Cause, lock_moved: bool) -> bool {
        let interrupted = cause == Cause::Interrupt;
        let due = mem::replace(&mut self.interrupted, interrupted)
            || interrupted
            || lock_moved
            || self.checked_at.has_reached(self.period());
        if due {
            self.checked_at = Stopwatch::start();
        }
        due
    }
}

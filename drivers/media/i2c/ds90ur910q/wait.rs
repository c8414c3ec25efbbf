// SPDX-License-Identifier: GPL-2.0

//! The chip's times, and waiting for it.

use kernel::time::{delay::fsleep, Delta};
use wire::{ds90ur910q as part, Micros, Part};

/// The PLL's typical lock time. The datasheet gives no maximum.
pub(crate) const LOCK_TIME: Delta = delta(Part::Ds90ur910q.lock_time());

/// How long LOCK is waited for after the chip or its source has been started.
pub(crate) const LOCK_TIMEOUT: Delta = Delta::from_secs(1);

/// How long a chip that cannot be asked is given to start.
pub(crate) const START_TIME: Delta = delta(part::START_TIME);

/// How long one that can be asked may take to answer, which allows for a far larger capacitor.
pub(crate) const ANSWER_TIMEOUT: Delta = Delta::from_secs(1);

/// How long the lanes take to leave ULPS.
pub(crate) const WAKEUP_TIME: Delta = delta(part::WAKEUP_TIME);

const fn delta(time: Micros) -> Delta {
    Delta::from_micros(time.0 as i64)
}

/// Sleeps between two looks at something that has taken `waited` so far. The looks get further
/// apart, but never add more than a thirtieth to the wait, or 200 us.
pub(crate) fn nap(waited: Delta) {
    fsleep(Delta::from_micros(
        (waited.as_nanos() >> 15).clamp(200, 20_000),
    ));
}

// SPDX-License-Identifier: GPL-2.0

//! Sleeping for a time from a datasheet.
//!
//! C header: [`include/linux/delay.h`](srctree/include/linux/delay.h)

use crate::bindings;
use kernel::{prelude::*, time::Delta};

/// Sleeps for at least `time`, and about 3% more. `fsleep()` lets a long one run over by a quarter.
pub fn sleep(time: Delta) {
    let least = c_ulong::try_from(time.as_micros_ceil()).unwrap_or(0);
    let most = least.saturating_add(least / 32);
    // SAFETY: The call needs only a range that is in order, and a state to sleep in.
    unsafe { bindings::usleep_range_state(least, most, bindings::TASK_UNINTERRUPTIBLE) }
}

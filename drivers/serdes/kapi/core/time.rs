// SPDX-License-Identifier: GPL-2.0

//! Timing without a path to a panic, which `Instant::elapsed` has if overflows are checked.
//!
//! C header: [`include/linux/timekeeping.h`](srctree/include/linux/timekeeping.h)

use kernel::time::{ClockSource, Delta, Monotonic};

/// Measures the time since it was started, on the monotonic clock.
#[derive(Clone, Copy)]
pub struct Stopwatch {
    started_ns: i64,
}

impl Stopwatch {
    /// Starts one.
    #[inline]
    pub fn start() -> Self {
        Self {
            started_ns: Monotonic::ktime_get(),
        }
    }

    /// Returns whether it has been running for at least `time`.
    pub fn has_reached(self, time: Delta) -> bool {
        Monotonic::ktime_get().saturating_sub(self.started_ns) >= time.as_nanos()
    }
}

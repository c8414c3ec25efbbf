// SPDX-License-Identifier: GPL-2.0

//! Timing without a path to a panic, which `Instant::elapsed` has if overflows are checked.
//!
//! C header: [`include/linux/timekeeping.h`](srctree/include/linux/timekeeping.h)

use crate::bindings;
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
        self.nanos() >= time.as_nanos()
    }

    /// Returns how long it has been running, in whole microseconds.
    pub fn elapsed(self) -> Delta {
        // SAFETY: The call is arithmetic. A 32-bit kernel has no `/` for 64-bit values.
        Delta::from_micros(unsafe { bindings::ktime_to_us(self.nanos()) })
    }

    fn nanos(self) -> i64 {
        Monotonic::ktime_get().saturating_sub(self.started_ns)
    }
}

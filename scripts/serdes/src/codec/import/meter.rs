// SPDX-License-Identifier: GPL-2.0

//! Measures the link's clock, leaving out the times when it paused.

use wire::Hertz;

use super::source::Sample;

pub(super) struct Meter {
    tick: Option<f64>,
    given: Option<f64>,
    /// The time of the last clock, and how long the one before it took.
    last: (f64, f64),
    ticks: f64,
    clocks: f64,
}

impl Meter {
    pub(super) fn new(tick: Option<f64>, given: Option<f64>) -> Self {
        Self {
            tick,
            given,
            last: (f64::NAN, f64::NAN),
            ticks: 0.0,
            clocks: 0.0,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, sample: &Sample) {
        let period = sample.time - self.last.0;
        if (period - self.last.1).abs() < 0.4 * period.min(self.last.1) {
            self.ticks += period;
            self.clocks += 1.0;
        }
        self.last = (sample.time, period);
    }

    pub(super) fn clock(&self) -> Option<Hertz> {
        let measured = self.tick.map(|tick| self.clocks / (self.ticks * tick));
        let clock = self
            .given
            .or(measured)
            .filter(|clock| (1.0..1e10).contains(clock))?;
        // Five digits are more than a capture's time is good for.
        let step = 10_f64.powi((clock.log10() as i32 - 4).max(0));
        Some(Hertz(((clock / step).round() * step) as u64))
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The DS99R102's LOCK pin, and the count of what it has done.

use core::mem;
use kapi::{
    delay,
    gpio::{Input, Level},
    monitor::Cause,
    time::Stopwatch,
};
use kernel::{prelude::*, sync::Arc, time::Delta};

/// Ten times tDRDL, because the serializer's own lock time has only a typical value. A compositor
/// turns off a display that gets no lock, so a slower chip would never show a picture.
const TIMEOUT: Delta = Delta::from_millis(500);
/// How long a LOCK that has come by itself is given to settle.
const LATE_TIMEOUT: Delta = Delta::from_millis(100);
const POLL_PERIOD: Delta = Delta::from_millis(1);
/// LOCK counts once it has been high for this many periods on end.
const SETTLING_POLLS: u32 = 20;

/// An edge can be seen by reading the pin, and interrupt this much later, once it is unmasked.
const ECHO: Delta = Delta::from_secs(1);

/// What has been seen of LOCK.
#[derive(Default)]
pub struct History {
    /// `None` while the link is not meant to be up. LOCK then floats, or has nothing to lock to.
    pub locked: Option<bool>,
    /// Whether it has changed and changed back between two readings.
    pub bounced: bool,
    /// Times that it fell.
    pub losses: u32,
    /// Times that it rose again.
    pub returns: u32,
    timeouts: u32,
    /// Times that LOCK fell again before it had settled.
    dips: u32,
    /// How many periods the last enable waited for LOCK to rise.
    waited: u32,
}

impl History {
    /// Takes in a reading, and returns whether it is a change. If `edge`, the pin has moved since
    /// the last one.
    pub fn record(&mut self, locked: bool, edge: bool) -> bool {
        let changed = self.locked.replace(locked) != Some(locked);
        let bounced = edge && !changed;
        let count = |counter: &mut u32, to| {
            *counter = counter.wrapping_add(u32::from(bounced || changed && locked == to));
        };
        count(&mut self.losses, false);
        count(&mut self.returns, true);
        self.bounced |= bounced;
        changed
    }
}

/// The pin, with its history.
pub struct Lock {
    pin: Arc<Input>,
    history: History,
    changed: Stopwatch,
}

impl Lock {
    pub(crate) fn new(pin: Arc<Input>) -> Self {
        Self {
            pin,
            history: History::default(),
            changed: Stopwatch::start(),
        }
    }

    /// Waits until LOCK has settled high, or `timeout` has passed and it is low. Returns which,
    /// and how many periods it took to rise at all.
    fn settle(&mut self, timeout: Delta) -> Result<(bool, u32)> {
        let waiting = Stopwatch::start();
        let (mut high, mut waited, mut risen) = (0u32, 0u32, false);
        loop {
            // Asked first, so that the last reading comes after it however late this task runs.
            let late = waiting.has_reached(timeout);
            if self.pin.level()? == Level::Active {
                if high == SETTLING_POLLS {
                    return Ok((true, waited));
                }
                (high, risen) = (high.saturating_add(1), true);
            } else {
                let dipped = mem::take(&mut high) > 0;
                self.history.dips = self.history.dips.wrapping_add(dipped.into());
                if late {
                    return Ok((false, waited));
                }
                waited = waited.saturating_add((!risen).into());
            }
            delay::sleep(POLL_PERIOD);
        }
    }

    /// Waits for lock, and starts watching. No lock is not an error, since a cable can come later.
    pub(crate) fn acquire(&mut self) -> Result {
        let locked;
        (locked, self.history.waited) = self.settle(TIMEOUT)?;
        if !locked {
            self.history.timeouts = self.history.timeouts.wrapping_add(1);
        }
        self.history.locked = Some(locked);
        self.changed = Stopwatch::start();
        Ok(())
    }

    pub(crate) fn release(&mut self) {
        self.history.locked = None;
    }

    /// Returns the level at the last check, or [`None`] unless the chip is awake.
    pub fn is_locked(&self) -> Option<bool> {
        self.history.locked
    }

    /// Reads the pin of a chip that is awake.
    pub fn check(&mut self, cause: Cause) -> Result {
        if let Some(was_locked) = self.history.locked {
            let mut locked = self.pin.level()? == Level::Active;
            if locked && !was_locked {
                (locked, _) = self.settle(LATE_TIMEOUT)?;
            }
            let edge = cause == Cause::Interrupt && self.changed.has_reached(ECHO);
            if self.history.record(locked, edge) {
                self.changed = Stopwatch::start();
            }
        }
        Ok(())
    }

    /// Returns whether the pin may have changed and changed back since the last call.
    pub fn take_bounce(&mut self) -> bool {
        mem::take(&mut self.history.bounced)
    }

    /// Returns the counters under their names in debugfs. They run from probe, and wrap.
    pub fn counters(&self) -> [(&'static str, u32); 5] {
        let history = &self.history;
        [
            ("lock-losses", history.losses),
            ("lock-returns", history.returns),
            ("lock-timeouts", history.timeouts),
            ("lock-dips", history.dips),
            ("lock-wait-ms", history.waited),
        ]
    }
}

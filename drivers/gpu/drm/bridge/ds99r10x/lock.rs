// SPDX-License-Identifier: GPL-2.0

//! The DS99R102's LOCK pin, and the count of what it has done.

use core::mem;
use kapi::{
    delay,
    gpio::{Input, Level},
    monitor::Cause,
    time::Stopwatch,
};
use kapi_drm::{Link, Report};
use kernel::{fmt, prelude::*, sync::Arc, time::Delta};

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
struct History {
    /// `None` while the link is not meant to be up. LOCK then floats, or has nothing to lock to.
    link: Option<Link>,
    bounced: bool,
    losses: u32,
    returns: u32,
    timeouts: u32,
    /// Times that LOCK fell again before it had settled.
    dips: u32,
    /// How many periods the last enable waited for LOCK to rise.
    waited: u32,
}

impl History {
    /// Takes in a reading, and returns whether it is a change. If `edge`, the pin has moved since
    /// the last one.
    fn record(&mut self, link: Link, edge: bool) -> bool {
        let changed = self.link.replace(link) != Some(link);
        let bounced = edge && !changed;
        let count = |counter: &mut u32, to| {
            *counter = counter.wrapping_add(u32::from(bounced || changed && link == to));
        };
        count(&mut self.losses, Link::Down);
        count(&mut self.returns, Link::Up);
        self.bounced |= bounced;
        changed
    }
}

pub(crate) struct Lock {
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

    /// Waits until LOCK has settled high, or `timeout` has passed and it is low. Also returns how
    /// many periods it took to rise at all.
    fn settle(&mut self, timeout: Delta) -> Result<(Link, u32)> {
        let waiting = Stopwatch::start();
        let (mut high, mut waited, mut risen) = (0u32, 0u32, false);
        loop {
            // Asked first, so that the last reading comes after it however late this task runs.
            let late = waiting.has_reached(timeout);
            if self.pin.level()? == Level::Active {
                if high == SETTLING_POLLS {
                    return Ok((Link::Up, waited));
                }
                (high, risen) = (high.saturating_add(1), true);
            } else {
                let dipped = mem::take(&mut high) > 0;
                self.history.dips = self.history.dips.wrapping_add(dipped.into());
                if late {
                    return Ok((Link::Down, waited));
                }
                waited = waited.saturating_add((!risen).into());
            }
            delay::sleep(POLL_PERIOD);
        }
    }

    /// Waits for lock, and starts watching. No lock is not an error, since a cable can come later.
    pub(crate) fn acquire(&mut self) -> Result {
        let link;
        (link, self.history.waited) = self.settle(TIMEOUT)?;
        if link == Link::Down {
            self.history.timeouts = self.history.timeouts.wrapping_add(1);
        }
        self.history.link = Some(link);
        self.changed = Stopwatch::start();
        Ok(())
    }

    pub(crate) fn release(&mut self) {
        self.history.link = None;
    }

    pub(crate) fn is_watched(&self) -> bool {
        self.history.link.is_some()
    }

    pub(crate) fn check(&mut self, cause: Cause) -> Result {
        if self.is_watched() {
            let mut link = Link::from(self.pin.level()? == Level::Active);
            if link == Link::Up && self.history.link == Some(Link::Down) {
                (link, _) = self.settle(LATE_TIMEOUT)?;
            }
            let edge = cause == Cause::Interrupt && self.changed.has_reached(ECHO);
            if self.history.record(link, edge) {
                self.changed = Stopwatch::start();
            }
        }
        Ok(())
    }

    /// A link that is off counts as up, or nothing would ever turn it on to find out.
    pub(crate) fn report(&mut self) -> Report {
        Report {
            link: self.history.link.unwrap_or(Link::Up),
            bounced: mem::take(&mut self.history.bounced),
        }
    }

    pub(crate) fn show(&self, out: &mut dyn fmt::Write) -> Result {
        let history = &self.history;
        Ok(writeln!(
            out,
            "lock-losses: {}\nlock-returns: {}\nlock-timeouts: {}\n\
             lock-dips: {}\nlock-wait-ms: {}",
            history.losses, history.returns, history.timeouts, history.dips, history.waited
        )?)
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(ds99r10x_lock)]
mod tests {
    use super::*;

    /// Returns the losses, the returns and whether the pin bounced, starting from lock.
    fn after(readings: &[(Link, bool)]) -> (u32, u32, bool) {
        let mut history = History {
            link: Some(Link::Up),
            ..History::default()
        };
        for &(link, edge) in readings {
            history.record(link, edge);
        }
        (history.losses, history.returns, history.bounced)
    }

    #[test]
    fn each_change_counts_once() {
        assert_eq!(after(&[(Link::Up, false)]), (0, 0, false));
        let lost = [(Link::Down, true), (Link::Down, false)];
        assert_eq!(after(&lost), (1, 0, false));
        let back = [(Link::Down, false), (Link::Up, true)];
        assert_eq!(after(&back), (1, 1, false));
    }

    #[test]
    fn a_glitch_counts_both_ways() {
        assert_eq!(after(&[(Link::Up, true)]), (1, 1, true));
    }
}

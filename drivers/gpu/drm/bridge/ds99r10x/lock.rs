// SPDX-License-Identifier: GPL-2.0

//! The DS99R102's LOCK pin, and the count of what it has done.

use core::mem;
use kapi::{
    gpio::{Input, Level},
    monitor::Cause,
};
use kapi_drm::{Link, Report};
use kernel::{
    fmt,
    io::poll::read_poll_timeout,
    prelude::*,
    sync::Arc,
    time::{Delta, Instant, Monotonic},
};
use wire::Part;

/// Twice tDRDL, because the serializer's own lock time has only a typical value.
const TIMEOUT: Delta = Delta::from_micros(2 * Part::Ds99r102.lock_time().0 as i64);
const POLL_PERIOD: Delta = Delta::from_millis(1);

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
    changed_at: Instant<Monotonic>,
}

impl Lock {
    pub(crate) fn new(pin: Arc<Input>) -> Self {
        Self {
            pin,
            history: History::default(),
            changed_at: Instant::now(),
        }
    }

    /// Waits for lock, and starts watching. No lock is not an error, since a cable can come later.
    pub(crate) fn acquire(&mut self) -> Result {
        let is_locked = |level: &Level| *level == Level::Active;
        let link = match read_poll_timeout(|| self.pin.level(), is_locked, POLL_PERIOD, TIMEOUT) {
            Ok(_) => Link::Up,
            Err(e) if e == ETIMEDOUT => {
                self.history.timeouts = self.history.timeouts.wrapping_add(1);
                Link::Down
            }
            Err(e) => return Err(e),
        };
        self.history.link = Some(link);
        self.changed_at = Instant::now();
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
            let link = Link::from(self.pin.level()? == Level::Active);
            let edge = cause == Cause::Interrupt && self.changed_at.elapsed() > ECHO;
            if self.history.record(link, edge) {
                self.changed_at = Instant::now();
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
            "lock-losses: {}\nlock-returns: {}\nlock-timeouts: {}",
            history.losses, history.returns, history.timeouts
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

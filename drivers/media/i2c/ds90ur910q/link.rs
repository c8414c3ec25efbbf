// SPDX-License-Identifier: GPL-2.0

//! What readings of LOCK and PASS mean. Nothing here touches the chip.

use kapi::monitor::Cause;
use kernel::time::Delta;

/// How long LOCK has to keep a new level for it to count. It may drop for a moment after it rises,
/// and an application restarts its stream at each change that it is told of.
pub(crate) const DEBOUNCE: Delta = Delta::from_millis(100);

/// What user space knows of the signal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signal {
    Unknown,
    /// The source was started for this stream, and has not sent yet. When it does, that is no
    /// change: a restart would stop the source, and so never get further.
    Awaited,
    Absent,
    Present,
}

impl From<bool> for Signal {
    fn from(locked: bool) -> Self {
        match locked {
            true => Self::Present,
            false => Self::Absent,
        }
    }
}

/// What a reading of LOCK amounts to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum News {
    None,
    /// The level has moved, or is too new to count. It should be read again soon.
    Unsettled,
    /// The awaited signal has come.
    Arrived,
    Lost,
    Back,
}

/// LOCK, with its bounces taken out. The counters run from probe, and wrap.
pub(crate) struct Lock {
    pub(crate) signal: Signal,
    /// When the pin was first seen to disagree with `signal`.
    disagrees_since: Option<Delta>,
    pub(crate) losses: u32,
    /// Drops that were over before they counted.
    pub(crate) dips: u32,
}

impl Lock {
    pub(crate) const NEW: Self = Self {
        signal: Signal::Unknown,
        disagrees_since: None,
        losses: 0,
        dips: 0,
    };

    /// Makes `signal` the starting point, without that being a change.
    pub(crate) fn start_from(&mut self, signal: Signal) {
        (self.signal, self.disagrees_since) = (signal, None);
    }

    /// Takes a reading that was made at the time `now`.
    pub(crate) fn read(&mut self, locked: bool, now: Delta) -> News {
        if self.signal == Signal::Unknown {
            self.start_from(locked.into());
        }
        if locked == (self.signal == Signal::Present) {
            if self.disagrees_since.take().is_none() {
                return News::None;
            }
            self.dips = self.dips.wrapping_add(locked.into());
            return News::Unsettled;
        }
        let since = *self.disagrees_since.get_or_insert(now);
        if now.as_nanos().saturating_sub(since.as_nanos()) < DEBOUNCE.as_nanos() {
            return News::Unsettled;
        }
        let news = match self.signal {
            Signal::Present => News::Lost,
            Signal::Awaited => News::Arrived,
            _ => News::Back,
        };
        self.losses = self.losses.wrapping_add((!locked).into());
        self.start_from(locked.into());
        news
    }
}

/// Whether an interrupt from PASS is news. The first after a change of the link may be an old one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trust {
    None,
    Soon,
    Full,
}

/// The timing faults that PASS reports. The counters run from probe, and wrap.
pub(crate) struct Pass {
    /// [`None`] while it is not known.
    pub(crate) passing: Option<bool>,
    pub(crate) trust: Trust,
    pub(crate) faults: u32,
    /// Interrupts, whatever they meant.
    pub(crate) edges: u32,
}

impl Pass {
    pub(crate) const NEW: Self = Self {
        passing: None,
        trust: Trust::None,
        faults: 0,
        edges: 0,
    };

    /// Takes a reading that was made while the link was locked.
    pub(crate) fn read(&mut self, passing: bool, cause: Cause) {
        // A pulse is over before the pin can be read, so an interrupt counts too.
        let pulsed =
            cause == Cause::Interrupt && self.trust == Trust::Full && self.passing.is_some();
        self.trust = match (self.trust, cause) {
            (Trust::None, Cause::Poll) => Trust::Soon,
            _ => Trust::Full,
        };
        if self.passing.replace(passing) != Some(false) && (!passing || pulsed) {
            self.faults = self.faults.wrapping_add(1);
        }
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kernel::macros::kunit_tests(ds90ur910q_link)]
mod tests {
    use super::*;

    /// Returns the last news, and the counts of losses and dips, after readings at these times.
    fn after(start: Signal, readings: &[(i64, bool)]) -> (News, u32, u32) {
        let (mut lock, mut news) = (Lock::NEW, News::None);
        lock.start_from(start);
        for &(millis, locked) in readings {
            news = lock.read(locked, Delta::from_millis(millis));
        }
        (news, lock.losses, lock.dips)
    }

    #[test]
    fn a_level_counts_once_it_has_lasted() {
        let present = Signal::Present;
        assert_eq!(
            after(present, &[(0, false), (99, false)]),
            (News::Unsettled, 0, 0)
        );
        assert_eq!(
            after(present, &[(0, false), (100, false)]),
            (News::Lost, 1, 0)
        );
        assert_eq!(
            after(present, &[(0, false), (15, true), (200, true)]),
            (News::None, 0, 1)
        );
    }

    #[test]
    fn a_bounce_starts_the_wait_again() {
        let bounce = [(0, true), (1, false), (16, true), (115, true), (116, true)];
        assert_eq!(after(Signal::Absent, &bounce[..4]), (News::Unsettled, 0, 0));
        assert_eq!(after(Signal::Absent, &bounce), (News::Back, 0, 0));
    }

    #[test]
    fn a_first_level_is_no_change() {
        assert_eq!(
            after(Signal::Unknown, &[(0, false), (500, false)]),
            (News::None, 0, 0)
        );
        assert_eq!(
            after(Signal::Awaited, &[(0, true), (100, true)]),
            (News::Arrived, 0, 0)
        );
    }
}

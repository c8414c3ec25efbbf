// SPDX-License-Identifier: GPL-2.0

//! Which changes of LOCK user space is told of. Nothing here touches the chip.

use kernel::time::Delta;

/// How long LOCK has to stay low to count. An application restarts its stream at each change that
/// it is told of. A LOCK that is high has already been left to settle.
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
    /// Present, but LOCK has been low since this time.
    Fading(Delta),
}

/// A change that is told.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum News {
    Lost,
    Back,
}

impl Signal {
    /// Takes a reading that was made at the time `now`.
    pub(crate) fn read(&mut self, locked: bool, now: Delta) -> Option<News> {
        let lasted = |since: Delta| now.as_nanos().saturating_sub(since.as_nanos());
        let news;
        (*self, news) = match (*self, locked) {
            (Self::Absent, true) => (Self::Present, Some(News::Back)),
            (_, true) => (Self::Present, None),
            (Self::Unknown, false) => (Self::Absent, None),
            (Self::Present, false) => (Self::Fading(now), None),
            (Self::Fading(since), false) if lasted(since) >= DEBOUNCE.as_nanos() => {
                (Self::Absent, Some(News::Lost))
            }
            (same, false) => (same, None),
        };
        news
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kernel::macros::kunit_tests(serdes_camera_signal)]
mod tests {
    use super::*;

    /// Returns what each of the readings, at these times, amounts to.
    fn news<const N: usize>(mut signal: Signal, readings: [(i64, bool); N]) -> [Option<News>; N] {
        readings.map(|(millis, locked)| signal.read(locked, Delta::from_millis(millis)))
    }

    #[test]
    fn a_loss_counts_once_it_has_lasted() {
        let pulled = [
            (0, false),
            (99, false),
            (100, false),
            (900, false),
            (950, true),
        ];
        let told = [None, None, Some(News::Lost), None, Some(News::Back)];
        assert_eq!(news(Signal::Present, pulled), told);
    }

    #[test]
    fn a_dip_starts_the_wait_again() {
        let dips = [(0, false), (50, true), (60, false), (159, false)];
        assert_eq!(news(Signal::Present, dips), [None; 4]);
    }

    #[test]
    fn a_first_level_is_no_change() {
        let late = [(0, false), (500, false), (600, true)];
        assert_eq!(news(Signal::Awaited, late), [None; 3]);
        assert_eq!(news(Signal::Unknown, late), [None, None, Some(News::Back)]);
    }
}

// SPDX-License-Identifier: GPL-2.0

//! What the cable diagnostics have found, and how their files show it.

use core::ops::RangeInclusive;
use kernel::{
    fmt::{self, Write},
    time::Delta,
};
use wire::ds90ur910q::{Equalizer, Serializer};

/// How the link fared over a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    NoLock,
    Errors,
    Clean,
}

/// The verdict at each equalizer level, for one kind of serializer.
#[derive(Clone, Copy)]
pub(crate) struct Sweep(pub(crate) Serializer, pub(crate) [Verdict; 8]);

/// The last result of each diagnostic.
#[derive(Clone, Copy, Default)]
pub(crate) struct Results {
    pub(crate) bist: Option<(Verdict, Delta)>,
    pub(crate) sweep: Option<Sweep>,
}

impl Sweep {
    /// Returns the longest run of clean levels; of two as long, the one with less boost.
    fn window(&self) -> Option<RangeInclusive<u8>> {
        let (mut best, mut start) = (None::<RangeInclusive<u8>>, 0);
        for (level, &verdict) in (0..8).zip(&self.1) {
            if verdict != Verdict::Clean {
                start = u8::saturating_add(level, 1);
            } else if best
                .as_ref()
                .is_none_or(|best| (start..=level).len() > best.len())
            {
                best = Some(start..=level);
            }
        }
        best
    }
}

impl Results {
    pub(crate) fn show_bist(&self, out: &mut dyn Write) -> fmt::Result {
        match self.bist {
            None => writeln!(out, "not run"),
            Some((Verdict::Clean, time)) => {
                // Printing 64 bits takes a division, which panics in a 32-bit kernel.
                writeln!(out, "pass: no error in {} ms", time.as_millis() as u32)
            }
            Some((Verdict::Errors, _)) => writeln!(out, "fail: bit errors"),
            Some((Verdict::NoLock, _)) => writeln!(out, "fail: no lock"),
        }
    }

    pub(crate) fn show_sweep(&self, out: &mut dyn Write) -> fmt::Result {
        let Some(sweep) = &self.sweep else {
            return writeln!(out, "not run");
        };
        writeln!(out, "serializer: {}", sweep.0.name())?;
        for (equalizer, verdict) in Equalizer::all().zip(&sweep.1) {
            let verdict = match verdict {
                Verdict::NoLock => "no lock",
                Verdict::Errors => "errors",
                Verdict::Clean => "ok",
            };
            writeln!(out, "level {} ({equalizer}): {verdict}", equalizer.level())?;
        }
        match sweep.window().map(RangeInclusive::into_inner) {
            Some((low, high)) => writeln!(
                out,
                "window: {low}-{high}\ncentre: {}",
                low.saturating_add(high) / 2
            ),
            None => writeln!(out, "window: none"),
        }
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kernel::macros::kunit_tests(ds90ur910q_sweep)]
mod tests {
    use super::*;

    fn window(levels: &[u8; 8]) -> Option<RangeInclusive<u8>> {
        let verdicts = levels.map(|level| match level {
            b'+' => Verdict::Clean,
            b'~' => Verdict::Errors,
            _ => Verdict::NoLock,
        });
        Sweep(Serializer::Normal, verdicts).window()
    }

    #[test]
    fn the_window_is_the_longest_clean_run() {
        assert_eq!(window(b"++++++++"), Some(0..=7));
        assert_eq!(window(b"..~+++~."), Some(3..=5));
        assert_eq!(window(b"+.++~+++"), Some(5..=7));
        assert_eq!(window(b"++..++.."), Some(0..=1));
        assert_eq!(window(b".......+"), Some(7..=7));
        assert_eq!(window(b"..~~~..."), None);
    }
}

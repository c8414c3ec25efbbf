// SPDX-License-Identifier: GPL-2.0

//! Cable diagnostics in debugfs: the built-in self test, and an equalizer sweep.
//!
//! Writing a time in milliseconds runs one, and reading gives its last result.

use crate::{
    chip::{Activity, Chip, START_TIMEOUT},
    config::{Input, Settings},
    hardware::{LOCK_TIME, LOCK_TIMEOUT, SAMPLE_PERIOD},
    program::Lanes,
};
use core::ops::RangeInclusive;
use kapi::{
    compat::code::EOPNOTSUPP,
    debugfs::{Dir, File},
    gpio::Level,
};
use kernel::{
    device::Device,
    fmt::{self, Write},
    prelude::*,
    sync::Arc,
    time::{delay::fsleep, Delta, Instant, Monotonic},
};
use wire::ds90ur910q::{Equalizer, Serializer};

const LONGEST_RUN_MS: u32 = 3_600_000;

/// Samples that are let pass before a run, while PASS settles and old edges are delivered.
const SETTLING_SAMPLES: u32 = 100;

/// How the link fared over a run.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    NoLock,
    Errors,
    Clean,
}

/// The verdict at each equalizer level, for one kind of serializer.
#[derive(Clone, Copy)]
struct Sweep(Serializer, [Verdict; 8]);

/// The last result of each diagnostic.
#[derive(Clone, Copy, Default)]
pub(crate) struct Results {
    bist: Option<(Verdict, Delta)>,
    sweep: Option<Sweep>,
}

impl Sweep {
    /// Returns the longest run of clean levels; of two as long, the one with less boost.
    fn window(&self) -> Option<RangeInclusive<u8>> {
        let (mut best, mut start) = (None::<RangeInclusive<u8>>, 0);
        for (level, &verdict) in (0..).zip(&self.1) {
            if verdict != Verdict::Clean {
                start = level + 1;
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

impl Chip {
    /// Runs `test` with the chip awake and the source started, and puts both back afterwards.
    fn diagnose(&self, test: &mut dyn FnMut() -> Result) -> Result {
        let ready = self.subdev.with_active(|active| {
            let state = &mut *self.state.lock();
            if state.activity != Activity::Idle || state.suspended {
                return Err(EBUSY);
            }
            state.activity = Activity::Diagnosing;
            self.monitors.stop();
            Ok(self.wake(state).and_then(|()| self.start_source(active)))
        })?;
        let result = ready.and_then(|()| {
            self.hardware.wait_for_lock(START_TIMEOUT)?;
            test()
        });
        self.monitors.stop();

        // This fails only once the subdevice is gone, which has stopped the source.
        let _ = self.subdev.with_active(|active| {
            active.stop_upstream();
            Ok(())
        });
        let state = &mut *self.state.lock();
        let restored = if state.suspended {
            Ok(())
        } else {
            self.wake(state)
        };
        if state.watched && restored.is_ok() {
            // Locking anew to the board's own settings is not a loss of signal.
            let _ = self.hardware.wait_for_lock(LOCK_TIMEOUT);
        }
        state.activity = Activity::Idle;
        self.settle(state);
        result.and(restored)
    }

    /// Sleeps for one sample, and returns how many edges PASS has had.
    fn tick(&self) -> Result<u32> {
        fsleep(SAMPLE_PERIOD);
        let state = self.state.lock();
        if state.suspended {
            Err(ENODEV)
        } else if current!().signal_pending() {
            Err(ERESTARTSYS)
        } else {
            Ok(state.link.pass_edges)
        }
    }

    /// Waits for the link to lock to a new setting, then watches LOCK and PASS for `duration`.
    fn observe(&self, duration: Delta) -> Result<Verdict> {
        // LOCK may still be high from the old setting.
        fsleep(LOCK_TIME);
        if !self.hardware.wait_for_lock(LOCK_TIMEOUT)? {
            return Ok(Verdict::NoLock);
        }
        // Sampling misses a short pulse, which the interrupt catches where there is one.
        self.monitors.pass.start();
        let mut edges = 0;
        for _ in 0..SETTLING_SAMPLES {
            edges = self.tick()?;
        }

        let start = Instant::<Monotonic>::now();
        let mut verdict = Verdict::Clean;
        while verdict == Verdict::Clean && start.elapsed() < duration {
            let pulsed = self.tick()? != edges;
            if self.hardware.is_locked()? == Some(false) {
                verdict = Verdict::NoLock;
            } else if pulsed || self.hardware.passes()? == Some(false) {
                verdict = Verdict::Errors;
            }
        }
        self.monitors.pass.stop();
        Ok(verdict)
    }

    /// Assumed: the test runs while BISTEN is high at both ends, an error pulls PASS low for a
    /// moment, and PASS holds the result afterwards.
    fn bist(&self, duration: Delta) -> Result {
        if self.hardware.bist.is_none() || self.hardware.pass.is_none() {
            dev_err!(
                self.dev(),
                "the self test needs bist-gpios and pass-gpios\n"
            );
            return Err(EOPNOTSUPP);
        }
        self.diagnose(&mut || {
            self.state.lock().results.bist = None;
            self.hardware.set_bist(Level::Active)?;
            let mut verdict = self.observe(duration)?;
            self.hardware.set_bist(Level::Inactive)?;
            if verdict == Verdict::Clean && self.hardware.passes()? == Some(false) {
                verdict = Verdict::Errors;
            }
            self.state.lock().results.bist = Some((verdict, duration));
            Ok(())
        })
    }

    fn sweep(&self, dwell: Delta) -> Result {
        if self.hardware.lock.is_none() {
            dev_err!(self.dev(), "the equalizer sweep needs lock-gpios\n");
            return Err(EOPNOTSUPP);
        }
        // Setting the level overrides the serializer straps too, and they cannot be read.
        let known = self.config.settings.input.map(|input| input.serializer);
        let unknown = [Serializer::Normal, Serializer::Gen2, Serializer::Gen1];
        let candidates = known.as_ref().map_or(&unknown[..], core::slice::from_ref);

        self.diagnose(&mut || {
            self.state.lock().results.sweep = None;
            let mut best = None::<Sweep>;
            for &serializer in candidates {
                let sweep = self.sweep_as(serializer, dwell)?;
                let locks = sweep.1.iter().any(|&verdict| verdict != Verdict::NoLock);
                if best.is_none() || locks {
                    best = Some(sweep);
                }
                if locks {
                    break;
                }
            }
            self.state.lock().results.sweep = best;
            Ok(())
        })
    }

    fn sweep_as(&self, serializer: Serializer, dwell: Delta) -> Result<Sweep> {
        let mut verdicts = [Verdict::NoLock; 8];
        for (equalizer, verdict) in Equalizer::all().zip(&mut verdicts) {
            let settings = Settings {
                input: Some(Input {
                    serializer,
                    equalizer,
                }),
                ..self.config.settings
            };
            self.tick()?;
            self.load_with(&mut self.state.lock(), &settings, Lanes::Quiet)?;
            *verdict = self.observe(dwell)?;
        }
        Ok(Sweep(serializer, verdicts))
    }
}

fn show_bist(results: &Results, out: &mut dyn Write) -> fmt::Result {
    match results.bist {
        None => writeln!(out, "not run"),
        Some((Verdict::Clean, time)) => writeln!(out, "pass: no error in {} ms", time.as_millis()),
        Some((Verdict::Errors, _)) => writeln!(out, "fail: bit errors"),
        Some((Verdict::NoLock, _)) => writeln!(out, "fail: no lock"),
    }
}

fn show_sweep(results: &Results, out: &mut dyn Write) -> fmt::Result {
    let Some(sweep) = &results.sweep else {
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
        Some((low, high)) => writeln!(out, "window: {low}-{high}\ncentre: {}", (low + high) / 2),
        None => writeln!(out, "window: none"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Status,
    Bist,
    Sweep,
}

struct Entry(Arc<Chip>, Kind);

impl File for Entry {
    fn is_writable(&self) -> bool {
        self.1 != Kind::Status
    }

    fn show(&self, out: &mut dyn Write) -> Result {
        let results = self.0.state.lock().results;
        let mut written = Ok(());
        match self.1 {
            Kind::Status => self
                .0
                .report(&mut |line| written = written.and(writeln!(out, "{line}"))),
            Kind::Bist => written = show_bist(&results, out),
            Kind::Sweep => written = show_sweep(&results, out),
        }
        Ok(written?)
    }

    fn store(&self, text: &str) -> Result {
        let Ok(millis @ 1..=LONGEST_RUN_MS) = text.parse() else {
            dev_err!(
                self.0.dev(),
                "{text:?} is not a time of 1 to {LONGEST_RUN_MS} ms\n"
            );
            return Err(EINVAL);
        };
        let time = Delta::from_millis(millis.into());
        match self.1 {
            Kind::Status => Err(EINVAL),
            Kind::Bist => self.0.bist(time),
            Kind::Sweep => self.0.sweep(time),
        }
    }
}

pub(crate) fn register(dev: &Device, chip: &Arc<Chip>) -> Dir {
    let files = [
        (c"status", Kind::Status),
        (c"bist", Kind::Bist),
        (c"eq_sweep", Kind::Sweep),
    ];
    files.into_iter().fold(Dir::new(dev), |dir, (name, kind)| {
        match Arc::new(Entry(chip.clone(), kind), GFP_KERNEL) {
            Ok(entry) => dir.with_file(name, entry),
            // The chip works without its debugfs files.
            Err(_) => dir,
        }
    })
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(ds90ur910q_sweep)]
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

// SPDX-License-Identifier: GPL-2.0

//! Cable diagnostics in debugfs: the built-in self test, and an equalizer sweep.
//!
//! Writing a time in milliseconds runs one, and reading gives its last result.

use crate::{
    chip::{Activity, Chip, State, LOCK_TIMEOUT},
    config::{Input, Settings},
    hardware::{nap, LOCK_TIME},
};
use core::ops::RangeInclusive;
use kapi::{
    compat::code::EOPNOTSUPP,
    debugfs::{Dir, File},
    gpio::Level,
    time::Stopwatch,
};
use kernel::{
    device::Device,
    fmt::{self, Write},
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex, MutexGuard},
    time::{delay::fsleep, Delta},
};
use wire::ds90ur910q::{Equalizer, Serializer};

const LONGEST_RUN_MS: u32 = 3_600_000;

/// The least time that the link gets to lock to a new setting: ten times the typical.
const SHORTEST_PATIENCE: Delta = Delta::from_millis(100);

/// Samples with LOCK high before a run, while both pins settle and old edges are delivered.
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
struct Results {
    bist: Option<(Verdict, Delta)>,
    sweep: Option<Sweep>,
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

/// What the pins showed at one moment.
struct Sample {
    /// Without the pin, the link is taken to be locked.
    locked: bool,
    passing: bool,
    pass_edges: u32,
}

#[pin_data]
struct Diagnostics {
    chip: Arc<Chip>,
    #[pin]
    results: Mutex<Results>,
}

impl Diagnostics {
    /// Locks the chip's state, unless the run has to end. A run touches the chip only under this
    /// lock, so the pins of a chip that is being unbound never make a verdict.
    fn hold(&self) -> Result<MutexGuard<'_, State>> {
        let state = self.chip.state();
        if state.is_forbidden() {
            Err(ENODEV)
        } else if current!().signal_pending() {
            Err(ERESTARTSYS)
        } else {
            Ok(state)
        }
    }

    /// Reads the pins, after a short sleep.
    fn sample(&self) -> Result<Sample> {
        nap(Delta::ZERO);
        let (state, hardware) = (self.hold()?, &self.chip.hardware);
        Ok(Sample {
            locked: hardware.is_locked()? != Some(false),
            passing: hardware.passes()? != Some(false),
            pass_edges: state.pass.edges,
        })
    }

    fn set_bist(&self, level: Level) -> Result {
        let _state = self.hold()?;
        self.chip.hardware.set_bist(level)
    }

    /// Returns whether the link locks within `timeout`, and has stopped bouncing.
    fn wait_for_lock(&self, timeout: Delta) -> Result<bool> {
        let start = Stopwatch::start();
        let mut steady = 0u32;
        while steady < SETTLING_SAMPLES {
            let late = start.has_reached(timeout);
            match self.sample()?.locked {
                true => steady = steady.saturating_add(1),
                false if late => return Ok(false),
                false => {
                    steady = 0;
                    nap(start.elapsed());
                }
            }
        }
        Ok(true)
    }

    /// Runs `test` with the chip awake and the source started, and puts both back afterwards.
    fn run(&self, test: &mut dyn FnMut(Delta) -> Result) -> Result {
        let chip = &*self.chip;
        let ready = chip.subdev.with_active(|active| {
            let state = &mut *chip.state();
            if !state.is_free() {
                return Err(EBUSY);
            }
            state.activity = Activity::Diagnosing;
            chip.stop_following();
            Ok(chip
                .wake(state)
                .and_then(|()| chip.start_source(state, active)))
        })?;
        let result = ready.and_then(|()| {
            // However long this chip takes to lock, it may take that long again for each setting.
            let start = Stopwatch::start();
            let taken = self.wait_for_lock(LOCK_TIMEOUT)?.then(|| start.elapsed());
            test(taken.unwrap_or(Delta::ZERO).max(SHORTEST_PATIENCE))
        });

        // This fails only once the subdevice is gone, which has stopped the source.
        let _ = chip.subdev.with_active(|active| {
            active.stop_upstream();
            Ok(())
        });
        let state = &mut *chip.state();
        let restored = match state.is_forbidden() {
            true => Ok(()),
            false => chip
                .hardware
                .set_bist(Level::Inactive)
                .and(chip.wake(state)),
        };
        if state.watched {
            // Locking anew to the board's own settings is not a loss of signal.
            state.restart_lock_wait();
            let _ = chip.wait_for_lock(state);
        }
        state.activity = Activity::Idle;
        chip.settle(state);
        result.and(restored)
    }

    /// Gives the link `patience` to lock to a new setting, then watches it for `duration`.
    fn observe(&self, patience: Delta, duration: Delta) -> Result<Verdict> {
        // LOCK may still be high from the old setting.
        fsleep(LOCK_TIME);
        // Sampling misses a short pulse, which the interrupt catches where there is one.
        self.chip.pass_monitor.start();
        if !self.wait_for_lock(patience)? {
            return Ok(Verdict::NoLock);
        }
        let (edges, start) = (self.sample()?.pass_edges, Stopwatch::start());
        loop {
            let sample = self.sample()?;
            if !sample.locked {
                return Ok(Verdict::NoLock);
            } else if sample.pass_edges != edges || !sample.passing {
                return Ok(Verdict::Errors);
            } else if start.has_reached(duration) {
                return Ok(Verdict::Clean);
            }
        }
    }

    /// Assumed: the test runs while BISTEN is high, an error pulls PASS low for a moment, and PASS
    /// holds the result afterwards.
    fn bist(&self, duration: Delta) -> Result {
        let hardware = &self.chip.hardware;
        if hardware.bist.is_none() || hardware.pass.is_none() {
            dev_err!(
                hardware.dev,
                "the self test needs bist-gpios and pass-gpios\n"
            );
            return Err(EOPNOTSUPP);
        }
        self.run(&mut |patience| {
            self.results.lock().bist = None;
            self.set_bist(Level::Active)?;
            let mut verdict = self.observe(patience, duration)?;
            self.set_bist(Level::Inactive)?;
            if !self.sample()?.passing && verdict == Verdict::Clean {
                verdict = Verdict::Errors;
            }
            self.results.lock().bist = Some((verdict, duration));
            Ok(())
        })
    }

    fn sweep(&self, dwell: Delta) -> Result {
        if self.chip.hardware.lock.is_none() {
            dev_err!(self.chip.dev(), "the equalizer sweep needs lock-gpios\n");
            return Err(EOPNOTSUPP);
        }
        // Setting the level overrides the serializer straps too, and they cannot be read.
        let known = self
            .chip
            .config
            .settings
            .input
            .map(|input| input.serializer);
        let unknown = [Serializer::Normal, Serializer::Gen2, Serializer::Gen1];
        let candidates = known.as_ref().map_or(&unknown[..], core::slice::from_ref);

        self.run(&mut |patience| {
            self.results.lock().sweep = None;
            let mut best = None::<Sweep>;
            for &serializer in candidates {
                let sweep = self.sweep_as(serializer, patience, dwell)?;
                let locks = sweep.1.iter().any(|&verdict| verdict != Verdict::NoLock);
                if best.is_none() || locks {
                    best = Some(sweep);
                }
                if locks {
                    break;
                }
            }
            self.results.lock().sweep = best;
            Ok(())
        })
    }

    fn sweep_as(&self, serializer: Serializer, patience: Delta, dwell: Delta) -> Result<Sweep> {
        let mut verdicts = [Verdict::NoLock; 8];
        for (equalizer, verdict) in Equalizer::all().zip(&mut verdicts) {
            let settings = Settings {
                input: Some(Input {
                    serializer,
                    equalizer,
                }),
                ..self.chip.config.settings
            };
            self.chip.load_with(&mut *self.hold()?, &settings)?;
            *verdict = self.observe(patience, dwell)?;
        }
        Ok(Sweep(serializer, verdicts))
    }
}

fn show_bist(results: &Results, out: &mut dyn Write) -> fmt::Result {
    match results.bist {
        None => writeln!(out, "not run"),
        Some((Verdict::Clean, time)) => {
            // Printing 64 bits takes a division, which panics in a 32-bit kernel.
            writeln!(out, "pass: no error in {} ms", time.as_millis() as u32)
        }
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
        Some((low, high)) => writeln!(
            out,
            "window: {low}-{high}\ncentre: {}",
            low.saturating_add(high) / 2
        ),
        None => writeln!(out, "window: none"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Status,
    Bist,
    Sweep,
}

struct Entry(Arc<Diagnostics>, Kind);

impl File for Entry {
    fn is_writable(&self) -> bool {
        self.1 != Kind::Status
    }

    fn show(&self, out: &mut dyn Write) -> Result {
        let results = *self.0.results.lock();
        let mut written = Ok(());
        match self.1 {
            Kind::Status => self
                .0
                .chip
                .report(&mut |line| written = written.and(writeln!(out, "{line}"))),
            Kind::Bist => written = show_bist(&results, out),
            Kind::Sweep => written = show_sweep(&results, out),
        }
        Ok(written?)
    }

    fn store(&self, text: &str) -> Result {
        // Not `parse`, which has paths to a panic where overflows are checked.
        let digit = |sum: u32, byte| {
            sum.checked_mul(10)?
                .checked_add(char::from(byte).to_digit(10)?)
        };
        let digits = text.strip_prefix('+').unwrap_or(text);
        let Some(millis @ 1..=LONGEST_RUN_MS) = digits.bytes().try_fold(0, digit) else {
            dev_err!(
                self.0.chip.dev(),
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
    let diagnostics = try_pin_init!(Diagnostics {
        chip: chip.clone(),
        results <- new_mutex!(Results::default()),
    });
    let mut dir = Dir::new(dev);
    // The chip works without its debugfs files.
    let Ok(diagnostics) = Arc::pin_init(diagnostics, GFP_KERNEL) else {
        return dir;
    };
    for &(name, kind) in &[
        (c"status", Kind::Status),
        (c"bist", Kind::Bist),
        (c"eq_sweep", Kind::Sweep),
    ] {
        if let Ok(entry) = Arc::new(Entry(diagnostics.clone(), kind), GFP_KERNEL) {
            dir = dir.with_file(name, entry);
        }
    }
    dir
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

// SPDX-License-Identifier: GPL-2.0

//! Cable diagnostics in debugfs: the built-in self test, and an equalizer sweep.
//!
//! Writing a time in milliseconds runs one, and reading gives its last result.

use crate::{
    chip::{Activity, Chip, State},
    config::Input,
    results::{Sweep, Verdict},
    wait::{nap, LOCK_TIME, LOCK_TIMEOUT},
};
use core::slice;
use kapi::{
    compat::code::EOPNOTSUPP,
    debugfs::{Dir, File},
    gpio::Level,
    time::Stopwatch,
};
use kernel::{
    device::Device,
    fmt::Write,
    prelude::*,
    sync::{Arc, MutexGuard},
    time::{delay::fsleep, Delta},
};
use wire::ds90ur910q::{Equalizer, Interface, Serializer};

const LONGEST_RUN_MS: u32 = 3_600_000;

/// The least time that the link gets to lock to a new setting: ten times the typical.
const SHORTEST_PATIENCE: Delta = Delta::from_millis(100);

/// Samples with LOCK high before a run, while both pins settle and old edges are delivered.
const SETTLING_SAMPLES: u32 = 100;

/// What the pins showed at one moment.
struct Sample {
    /// Without the pin, the link is taken to be locked.
    locked: bool,
    passing: bool,
    pass_edges: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Status,
    Bist,
    Sweep,
}

/// A diagnostic, given how long the link may take to lock, and how long to watch it then.
type Test = fn(&Entry, Delta, Delta) -> Result;

/// One of the files.
struct Entry {
    chip: Arc<Chip>,
    kind: Kind,
}

impl Entry {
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

    /// Runs `test` for `time` with the chip awake and the source started, and puts both back.
    fn run(&self, test: Test, time: Delta) -> Result {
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
            let patience = taken.unwrap_or(Delta::ZERO).max(SHORTEST_PATIENCE);
            test(self, patience, time)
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
    fn bist(&self, patience: Delta, duration: Delta) -> Result {
        self.chip.state().results.bist = None;
        self.set_bist(Level::Active)?;
        let mut verdict = self.observe(patience, duration)?;
        self.set_bist(Level::Inactive)?;
        if !self.sample()?.passing && verdict == Verdict::Clean {
            verdict = Verdict::Errors;
        }
        self.chip.state().results.bist = Some((verdict, duration));
        Ok(())
    }

    fn sweep(&self, patience: Delta, dwell: Delta) -> Result {
        self.chip.state().results.sweep = None;
        // Setting the level overrides the serializer straps too, and they cannot be read.
        let candidates = match &self.chip.config.settings.input {
            Some(input) => slice::from_ref(&input.serializer),
            None => &[Serializer::Normal, Serializer::Gen2, Serializer::Gen1],
        };
        let mut best = None;
        for &serializer in candidates {
            let mut sweep = Sweep(serializer, [Verdict::NoLock; 8]);
            let locks = self.fill(&mut sweep, patience, dwell)?;
            if best.is_none() || locks {
                best = Some(sweep);
            }
            if locks {
                break;
            }
        }
        self.chip.state().results.sweep = best;
        Ok(())
    }

    /// Gives each level its verdict, and returns whether the link locked at any.
    fn fill(&self, sweep: &mut Sweep, patience: Delta, dwell: Delta) -> Result<bool> {
        let (Sweep(serializer, verdicts), mut locks) = (sweep, false);
        let mut settings = self.chip.config.settings;
        for (verdict, equalizer) in verdicts.iter_mut().zip(Equalizer::all()) {
            settings.input = Some(Input {
                serializer: *serializer,
                equalizer,
            });
            self.chip.load_with(&mut *self.hold()?, &settings)?;
            *verdict = self.observe(patience, dwell)?;
            locks |= *verdict != Verdict::NoLock;
        }
        Ok(locks)
    }
}

impl File for Entry {
    fn is_writable(&self) -> bool {
        self.kind != Kind::Status
    }

    fn show(&self, out: &mut dyn Write) -> Result {
        let mut written = Ok(());
        match self.kind {
            Kind::Status => self
                .chip
                .report(&mut |line| written = written.and(writeln!(out, "{line}"))),
            Kind::Bist => written = self.chip.state().results.show_bist(out),
            Kind::Sweep => written = self.chip.state().results.show_sweep(out),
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
                self.chip.dev(),
                "{text:?} is not a time of 1 to {LONGEST_RUN_MS} ms\n"
            );
            return Err(EINVAL);
        };
        let hardware = &self.chip.hardware;
        let (test, wired, needs): (Test, _, _) = match self.kind {
            Kind::Status => return Err(EINVAL),
            Kind::Bist => (
                Self::bist,
                hardware.bist.is_some() && hardware.pass.is_some(),
                "the self test needs bist-gpios and pass-gpios",
            ),
            Kind::Sweep => (
                Self::sweep,
                hardware.lock.is_some(),
                "the equalizer sweep needs lock-gpios",
            ),
        };
        if !wired {
            dev_err!(hardware.dev, "{needs}\n");
            return Err(EOPNOTSUPP);
        }
        self.run(test, Delta::from_millis(millis.into()))
    }
}

pub(crate) fn register(dev: &Device, chip: &Arc<Chip>) -> Dir {
    let mut dir = Dir::new(dev);
    for &(name, kind) in &[
        (c"status", Kind::Status),
        (c"bist", Kind::Bist),
        (c"eq_sweep", Kind::Sweep),
    ] {
        if kind == Kind::Sweep && chip.config.interface == Interface::Pins {
            continue;
        }
        // The chip works without its debugfs files.
        let chip = chip.clone();
        if let Ok(entry) = Arc::new(Entry { chip, kind }, GFP_KERNEL) {
            dir = dir.with_file(name, entry);
        }
    }
    dir
}

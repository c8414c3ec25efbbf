// SPDX-License-Identifier: GPL-2.0

//! Following LOCK and PASS, and putting the registers back after the chip has lost power.

use crate::chip::{Chip, State};
use core::mem;
use kapi::{
    gpio::Input,
    monitor::{Cause, Monitor, Registration, Watcher},
    print::Budget,
};
use kernel::{
    device::{Bound, Device},
    fmt,
    prelude::*,
    sync::Arc,
    time::{Delta, Instant, Monotonic},
};

/// How often a pin without an interrupt is read.
const POLL_PERIOD: Delta = Delta::from_millis(100);

/// How often the registers are checked, unless an interrupt from LOCK would show a reset.
const CHECK_PERIOD: Delta = Delta::from_secs(1);

/// After this many failures, a chip that may be dead is tried less often.
const QUICK_RETRIES: u32 = 5;
const SLOW_RETRY_PERIOD: Delta = Delta::from_secs(10);

/// How long an edge that was latched while PASS was not being followed is given to turn up.
const PASS_SETTLING: Delta = Delta::from_millis(100);

/// Whether an interrupt from PASS is news. The first after a change of the link may be an old one.
#[derive(Clone, Copy, PartialEq)]
enum Trust {
    None,
    Soon,
    Full,
}

/// What has been seen of the link. The counters run from probe, and wrap.
pub(crate) struct Link {
    /// [`None`] while it is not known.
    pub(crate) locked: Option<bool>,
    pub(crate) passing: Option<bool>,
    pub(crate) losses: u32,
    pub(crate) timing_faults: u32,
    pub(crate) resets: u32,
    /// Interrupts from PASS, whatever they meant.
    pub(crate) pass_edges: u32,
    /// Whether the last check followed an interrupt, which has been masked since.
    interrupted: bool,
    /// Attempts in a row that did not reach the chip.
    failures: u32,
    pass_trust: Trust,
    checked_at: Instant<Monotonic>,
    messages: Budget<6, 30>,
}

impl Link {
    pub(crate) fn new() -> Self {
        Self {
            locked: None,
            passing: None,
            losses: 0,
            timing_faults: 0,
            resets: 0,
            pass_edges: 0,
            interrupted: false,
            failures: 0,
            pass_trust: Trust::None,
            checked_at: Instant::now(),
            messages: Budget::default(),
        }
    }

    /// Makes the next levels that are read the starting point, and not a change.
    pub(crate) fn forget(&mut self) {
        (self.locked, self.passing) = (None, None);
    }

    fn check_period(&self) -> Delta {
        match self.failures {
            ..QUICK_RETRIES => CHECK_PERIOD,
            _ => SLOW_RETRY_PERIOD,
        }
    }

    fn log(&mut self, dev: &Device, message: fmt::Arguments<'_>) {
        if self.messages.spend() {
            dev_warn!(dev, "{message}\n");
        }
    }
}

pub(crate) struct Monitors {
    pub(crate) lock: Arc<Monitor>,
    pub(crate) pass: Arc<Monitor>,
}

impl Monitors {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            lock: Monitor::new(POLL_PERIOD)?,
            pass: Monitor::new(POLL_PERIOD)?,
        })
    }

    pub(crate) fn stop(&self) {
        self.lock.stop();
        self.pass.stop();
    }
}

/// Connects the monitors to their interrupts and to `chip`.
pub(crate) fn register(dev: &Device<Bound>, chip: &Arc<Chip>) -> Result<[Registration; 2]> {
    let connect = |monitor, pin: &Option<Input>, watcher| {
        let irq = pin.as_ref().map(Input::irq).transpose()?.flatten();
        Registration::new(dev, monitor, irq, watcher)
    };
    let lock: Arc<dyn Watcher> = chip.clone();
    let pass: Arc<dyn Watcher> = Arc::new(Pass(chip.clone()), GFP_KERNEL)?;
    Ok([
        connect(&chip.monitors.lock, &chip.hardware.lock, lock)?,
        connect(&chip.monitors.pass, &chip.hardware.pass, pass)?,
    ])
}

impl Chip {
    pub(crate) fn start_monitoring(&self, state: &mut State) {
        let link = &mut state.link;
        if link.locked.is_none() && state.loaded.is_some() {
            link.locked = self.hardware.is_locked().ok().flatten();
        }
        link.checked_at = Instant::now();
        link.failures = 0;
        self.monitors.lock.start();
        self.read_pass_afresh(link);
    }

    fn read_pass_afresh(&self, link: &mut Link) {
        link.pass_trust = Trust::None;
        if self.hardware.pass.is_some() {
            self.monitors.pass.start();
        }
    }

    /// Reads LOCK, and reports a change. Returns whether there was one.
    fn follow_lock(&self, link: &mut Link) -> Result<bool> {
        let Some(locked) = self.hardware.is_locked()? else {
            return Ok(false);
        };
        if link.locked.replace(locked) != Some(!locked) {
            return Ok(false);
        }
        link.losses = link.losses.wrapping_add((!locked).into());
        link.log(
            self.dev(),
            fmt!("signal {}", if locked { "is back" } else { "lost" }),
        );
        self.subdev.notify_source_change();
        self.read_pass_afresh(link);
        Ok(true)
    }

    /// Programs the chip again if it has been reset, or if the last attempt failed.
    fn repair(&self, state: &mut State) -> Result {
        state.link.checked_at = Instant::now();
        if let Some(program) = &state.loaded {
            if self.hardware.holds(program)? {
                return Ok(());
            }
            state.loaded = None;
            let link = &mut state.link;
            link.resets = link.resets.wrapping_add(1);
            link.log(
                self.dev(),
                fmt!("the chip lost its registers; restoring them"),
            );
        }
        self.load(state, state.lanes())
    }
}

impl Watcher for Chip {
    fn check(&self, cause: Cause) {
        let state = &mut *self.state.lock();
        if !state.is_monitored() {
            return;
        }
        let changed = self.follow_lock(&mut state.link);

        // A chip that loses power drops LOCK. Polling can miss that, and with the wrong straps it
        // does not lock again by itself, so in those cases the registers are checked by the clock.
        let interrupted = cause == Cause::Interrupt;
        let due = mem::replace(&mut state.link.interrupted, interrupted)
            || interrupted
            || changed == Ok(true)
            || state.link.checked_at.elapsed() >= state.link.check_period();
        if due {
            let result = self.repair(state);
            let link = &mut state.link;
            link.failures = result.map_or(link.failures.saturating_add(1), |()| 0);
            if let Err(error) = result {
                link.log(
                    self.dev(),
                    fmt!("cannot restore the chip: {error:?}; trying again"),
                );
            }
        }

        let link = &state.link;
        let healthy = changed.is_ok() && link.locked == Some(true) && link.failures == 0;
        if !healthy || state.loaded.is_none() {
            self.monitors.lock.check_again(link.check_period());
        }
    }
}

/// Counts the timing faults that PASS reports.
struct Pass(Arc<Chip>);

impl Watcher for Pass {
    fn check(&self, cause: Cause) {
        let chip = &*self.0;
        let state = &mut *chip.state.lock();
        let (monitored, link) = (state.is_monitored(), &mut state.link);
        let interrupted = cause == Cause::Interrupt;
        link.pass_edges = link.pass_edges.wrapping_add(interrupted.into());
        if !monitored {
            return;
        }
        let (Ok(locked), Ok(Some(passing))) = (chip.hardware.is_locked(), chip.hardware.passes())
        else {
            chip.monitors.pass.check_again(CHECK_PERIOD);
            return;
        };
        if locked == Some(false) {
            link.passing = None;
            return;
        }
        // A pulse is over before the pin can be read, so an interrupt counts too.
        let pulsed = interrupted && link.pass_trust == Trust::Full && link.passing.is_some();
        link.pass_trust = match (link.pass_trust, cause) {
            (Trust::None, Cause::Poll) => {
                chip.monitors.pass.check_again(PASS_SETTLING);
                Trust::Soon
            }
            _ => Trust::Full,
        };
        if link.passing.replace(passing) != Some(false) && (!passing || pulsed) {
            link.timing_faults = link.timing_faults.wrapping_add(1);
        }
    }
}

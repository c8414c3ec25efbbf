// SPDX-License-Identifier: GPL-2.0

//! What happens without being asked for: following LOCK and PASS, putting the registers back after
//! the chip has lost power, and putting an unused chip to rest.

use crate::{
    chip::{Activity, Chip, Power, State},
    hardware::SUPPLIES,
    link::{News, Signal, Trust, DEBOUNCE},
    upkeep::CHECK_PERIOD,
};
use kapi::{
    gpio::Input,
    monitor::{Cause, Monitor, Registration, Watcher},
    pm,
    property::Node,
    supply::Notifier,
};
use kernel::{
    device::{Bound, Device},
    fmt,
    prelude::*,
    sync::Arc,
    time::Delta,
};

/// How long an edge that was latched while PASS was not being followed is given to turn up.
const PASS_SETTLING: Delta = Delta::from_millis(100);

/// How long a stream is expected. Applications that wait for a signal ask once a second.
const EXPECTATION: Delta = Delta::from_secs(2);

/// Empty if PDB keeps the chip off whatever its rails do, or nothing can.
type Rails = [Option<Pin<KBox<Notifier>>>; SUPPLIES.len()];

/// What a monitor is for.
enum Job {
    Lock,
    Pass,
    Idle(Rails),
}

struct Watch {
    chip: Arc<Chip>,
    job: Job,
}

impl Watcher for Watch {
    fn check(&self, cause: Cause) {
        let (chip, state) = (&*self.chip, &mut *self.chip.state());
        match &self.job {
            Job::Lock => chip.check_lock(state, cause),
            Job::Pass => chip.check_pass(state, cause),
            Job::Idle(rails) => chip.check_idle(state, rails),
        }
    }
}

/// Connects the chip's monitors to their interrupts and their work.
pub(crate) fn register(dev: &Device<Bound>, chip: &Arc<Chip>) -> Result<[Registration; 3]> {
    let connect = |monitor: &Arc<Monitor>, pin: Option<&Input>, job| {
        let chip = chip.clone();
        let watch = Arc::new(Watch { chip, job }, GFP_KERNEL)?;
        let irq = pin.map(Input::irq).transpose()?.flatten();
        Registration::new(dev, monitor, irq, watch)
    };
    Ok([
        connect(&chip.lock_monitor, chip.hardware.lock.as_ref(), Job::Lock)?,
        connect(&chip.pass_monitor, chip.hardware.pass.as_ref(), Job::Pass)?,
        connect(&chip.idle_monitor, None, Job::Idle(rails(dev, chip)?))?,
    ])
}

fn rails(dev: &Device<Bound>, chip: &Chip) -> Result<Rails> {
    let (node, mut rails) = (Node::of(dev)?, [None, None]);
    let properties = &[c"vdd-supply", c"vddio-supply"];
    for ((rail, name), property) in rails.iter_mut().zip(&SUPPLIES).zip(properties) {
        if chip.hardware.needs_sleep() && node.has(property) {
            *rail = Some(Notifier::new(dev, name, chip.idle_monitor.clone())?);
        }
    }
    Ok(rails)
}

impl Chip {
    /// Logs what a bad cable can repeat at will.
    fn remark(&self, state: &mut State, message: fmt::Arguments<'_>) {
        if state.remarks.spend() {
            dev_warn!(self.dev(), "{message}\n");
        }
    }

    /// Reports changes of LOCK, and restores the chip.
    fn check_lock(&self, state: &mut State, cause: Cause) {
        if !state.is_followed() {
            return;
        }
        let news = self.follow_lock(state);
        let moved = news.is_ok_and(|news| news != News::None);
        if state.upkeep.is_due(cause, moved) {
            match self.repair(state) {
                Ok(()) => state.upkeep.failures = 0,
                Err(error) => {
                    state.upkeep.failures = state.upkeep.failures.saturating_add(1);
                    self.remark(
                        state,
                        fmt!("cannot restore the chip: {error:?}; trying again"),
                    );
                }
            }
        }

        let locked = news.is_ok() && state.lock.signal == Signal::Present;
        if news == Ok(News::Unsettled) {
            self.lock_monitor.check_again(DEBOUNCE);
        } else if !locked || state.upkeep.failures > 0 || !self.hardware.is_loaded() {
            self.lock_monitor.check_again(state.upkeep.period());
        }
    }

    fn follow_lock(&self, state: &mut State) -> Result<News> {
        let Some(locked) = self.hardware.is_locked()? else {
            return Ok(News::None);
        };
        let news = state.lock.read(locked, self.epoch.elapsed());
        match news {
            News::None => return Ok(news),
            News::Unsettled => {}
            News::Arrived => self.remark(state, fmt!("signal has come")),
            News::Lost => self.remark(state, fmt!("signal lost")),
            News::Back => self.remark(state, fmt!("signal is back")),
        }
        if matches!(news, News::Lost | News::Back) {
            self.subdev.notify_source_change();
        }
        self.read_pass_afresh(state);
        Ok(news)
    }

    /// Programs the chip again if it has been reset, or if the last attempt failed.
    fn repair(&self, state: &mut State) -> Result {
        if matches!(state.power, Power::Held(..)) && self.hardware.is_loaded() {
            if !self.hardware.was_reset()? {
                return Ok(());
            }
            state.upkeep.resets = state.upkeep.resets.wrapping_add(1);
            self.remark(state, fmt!("the chip lost its registers; restoring them"));
        }
        self.load(state)
    }

    /// Counts the timing faults that PASS reports.
    fn check_pass(&self, state: &mut State, cause: Cause) {
        let (followed, pass) = (state.is_followed(), &mut state.pass);
        pass.edges = pass.edges.wrapping_add((cause == Cause::Interrupt).into());
        if !followed {
            return;
        }
        match (self.hardware.is_locked(), self.hardware.passes()) {
            (Ok(Some(false)), Ok(_)) => pass.passing = None,
            (Ok(_), Ok(Some(passing))) => {
                pass.read(passing, cause);
                if pass.trust == Trust::Soon {
                    self.pass_monitor.check_again(PASS_SETTLING);
                }
            }
            _ => self.pass_monitor.check_again(CHECK_PERIOD),
        }
    }

    /// Quiets a chip whose stream never came, or whose rails a neighbour has turned on.
    fn check_idle(&self, state: &mut State, rails: &Rails) {
        if let Activity::Expecting(since) = state.activity {
            if !since.has_reached(EXPECTATION) {
                return;
            }
            state.activity = Activity::Idle;
            self.settle(state);
        }
        // Before the rails are looked at, so that one which rises afterwards starts it again.
        self.idle_monitor.stop();
        let woken = matches!(state.power, Power::Released) && rails.iter().any(Option::is_some);
        if woken && rails.iter().flatten().all(|rail| rail.is_on()) {
            // Powering up quiets the lanes, and powering down again ends in SLEEP.
            drop(pm::Active::new(self.dev()));
        }
    }
}

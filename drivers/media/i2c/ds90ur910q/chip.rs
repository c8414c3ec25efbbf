// SPDX-License-Identifier: GPL-2.0

//! What the chip is wanted for, and bringing it to the state that this needs.
//!
//! While anything needs LOCK, the lanes are awake, since what quiets them stops a PLL. Otherwise
//! they are quiet, nothing watches the chip, and runtime PM turns it off.

#[cfg(CONFIG_DEBUG_FS)]
use crate::results::Results;
use crate::{
    config::{Config, Settings},
    hardware::Hardware,
    link::{Lock, Pass, Signal, Trust, DEBOUNCE},
    program::{Lanes, Pattern, Program, PATTERN_LIMIT},
    upkeep::Upkeep,
    wait::{nap, LOCK_TIME, LOCK_TIMEOUT},
};
use core::mem;
use kapi::{gpio::Level, monitor::Monitor, pm, print::Budget, time::Stopwatch};
use kapi_v4l2::subdev::{Active, Subdevice};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex, MutexGuard},
    time::Delta,
};
use wire::Timing;

/// How often a pin without an interrupt is read.
const POLL_PERIOD: Delta = Delta::from_millis(100);

/// What the chip is being used for.
#[derive(Clone, Copy)]
pub(crate) enum Activity {
    Idle,
    /// A stream may be about to start, as was last suggested at this time. If none does, this
    /// lapses.
    Expecting(Stopwatch),
    /// A receiver has asked for LP-11, and will say when it is done.
    Prepared,
    Streaming,
    #[cfg(CONFIG_DEBUG_FS)]
    Diagnosing,
}

/// How far the chip is up.
pub(crate) enum Power {
    /// Left to runtime PM, with its lanes quiet.
    Released,
    /// On, and given the chance to lock since this time.
    Held(pm::Active, Stopwatch),
    /// It must not be touched: during system sleep, and for good after shutdown or unbind.
    Forbidden,
}

pub(crate) struct State {
    pub(crate) activity: Activity,
    pub(crate) power: Power,
    /// Whether source change events are wanted, even with no stream.
    pub(crate) watched: bool,
    pub(crate) timing: Timing,
    /// What is sent in place of the link's picture.
    pub(crate) pattern: Option<Pattern>,
    pub(crate) lock: Lock,
    pub(crate) pass: Pass,
    pub(crate) upkeep: Upkeep,
    pub(crate) remarks: Budget<6, 30>,
    #[cfg(CONFIG_DEBUG_FS)]
    pub(crate) results: Results,
}

impl State {
    pub(crate) fn is_forbidden(&self) -> bool {
        matches!(self.power, Power::Forbidden)
    }

    /// Returns whether the link is being followed, to report its loss and to restore the chip.
    pub(crate) fn is_followed(&self) -> bool {
        match self.activity {
            _ if self.is_forbidden() => false,
            Activity::Streaming => true,
            #[cfg(CONFIG_DEBUG_FS)]
            Activity::Diagnosing => false,
            _ => self.watched,
        }
    }

    /// Gives the link its full time to lock again, from now.
    pub(crate) fn restart_lock_wait(&mut self) {
        if let Power::Held(_, since) = &mut self.power {
            *since = Stopwatch::start();
        }
    }

    /// Returns whether nobody has the chip who would mind losing it.
    pub(crate) fn is_free(&self) -> bool {
        matches!(self.activity, Activity::Idle | Activity::Expecting(_)) && !self.is_forbidden()
    }
}

#[pin_data]
pub(crate) struct Chip {
    #[pin]
    pub(crate) hardware: Hardware,
    pub(crate) config: Config,
    pub(crate) subdev: Arc<Subdevice>,
    pub(crate) lock_monitor: Arc<Monitor>,
    pub(crate) pass_monitor: Arc<Monitor>,
    /// Runs while a chip that nobody uses may be awake.
    pub(crate) idle_monitor: Arc<Monitor>,
    /// What the readings of LOCK are timed by.
    pub(crate) epoch: Stopwatch,
    #[pin]
    state: Mutex<State>,
}

impl Chip {
    pub(crate) fn new(
        hardware: impl PinInit<Hardware, Error>,
        config: &Config,
        subdev: &Arc<Subdevice>,
    ) -> Result<Arc<Self>> {
        Arc::pin_init(
            try_pin_init!(Self {
                hardware <- hardware,
                config: *config,
                subdev: subdev.clone(),
                lock_monitor: Monitor::new(POLL_PERIOD)?,
                pass_monitor: Monitor::new(POLL_PERIOD)?,
                idle_monitor: Monitor::new(POLL_PERIOD)?,
                epoch: Stopwatch::start(),
                state <- new_mutex!(State {
                    activity: Activity::Idle,
                    power: Power::Released,
                    watched: false,
                    timing: config.initial_timing,
                    pattern: None,
                    lock: Lock::NEW,
                    pass: Pass::NEW,
                    upkeep: Upkeep::new(),
                    remarks: Budget::default(),
                    #[cfg(CONFIG_DEBUG_FS)]
                    results: Results::default(),
                }),
            }),
            GFP_KERNEL,
        )
    }

    pub(crate) fn dev(&self) -> &Device {
        &self.hardware.dev
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// Powers the chip up if need be, and gives it what it lacks for the present activity.
    pub(crate) fn load(&self, state: &mut State) -> Result {
        self.load_with(state, &self.config.settings)
    }

    pub(crate) fn load_with(&self, state: &mut State, settings: &Settings) -> Result {
        match state.power {
            Power::Forbidden => return Err(EBUSY),
            Power::Held(..) => {}
            Power::Released => {
                // It may have been on all the while, with nothing to notice a reset.
                self.hardware.forget();
                let power = pm::Active::new(self.dev())?;
                self.hardware.set_bist(Level::Inactive)?;
                state.power = Power::Held(power, Stopwatch::start());
            }
        }
        let lanes = match state.activity {
            Activity::Streaming => Lanes::Running,
            _ => Lanes::Standby,
        };
        let program = Program::new(settings, state.pattern.as_ref(), lanes);
        if let (Some(woken), Power::Held(_, since)) =
            (self.hardware.load(&program)?, &mut state.power)
        {
            *since = woken;
        }
        Ok(())
    }

    /// Like [`Self::load`], but also notices a reset, and logs a failure.
    pub(crate) fn wake(&self, state: &mut State) -> Result {
        if matches!(state.power, Power::Held(..)) && self.hardware.was_reset().is_err() {
            self.hardware.forget();
        }
        self.load(state)
            .map_err(|error| self.hardware.fail("set the chip up", error))
    }

    /// Returns whether the link has locked, or does so in the time that it has left. Without the
    /// pin, it is taken to lock in [`LOCK_TIME`].
    pub(crate) fn wait_for_lock(&self, state: &State) -> Result<bool> {
        let Power::Held(_, since) = state.power else {
            return Ok(false);
        };
        let start = Stopwatch::start();
        loop {
            let late = since.has_reached(LOCK_TIMEOUT) && start.has_reached(DEBOUNCE);
            let locked = self.hardware.is_locked()?;
            // One long sleep may overrun by a quarter, so the wait without the pin is in steps too.
            let locked = locked.unwrap_or(since.has_reached(LOCK_TIME));
            if locked || late {
                return Ok(locked);
            }
            nap(start.elapsed());
        }
    }

    /// Brings the chip to what `state` asks for. The monitors try again if that fails.
    pub(crate) fn settle(&self, state: &mut State) {
        if state.is_forbidden() {
            return;
        }
        if !state.is_followed() {
            self.stop_following();
            state.lock.start_from(Signal::Unknown);
            state.pass.passing = None;
            if matches!(state.activity, Activity::Idle) {
                return self.release(state, Power::Released);
            }
        }
        let asleep = matches!(state.power, Power::Released);
        let loaded = self.load(state).is_ok();
        if !state.is_followed() {
            return;
        }
        // The time that the PLL needs is not a loss of signal.
        let unknown = state.lock.signal == Signal::Unknown;
        if loaded && (asleep || unknown) && self.hardware.lock.is_some() {
            if let (Ok(locked), true) = (self.wait_for_lock(state), unknown) {
                state.lock.start_from(locked.into());
            }
        }
        self.lock_monitor.start();
        self.read_pass_afresh(state);
    }

    fn release(&self, state: &mut State, next: Power) {
        if let Power::Held(_power, _) = mem::replace(&mut state.power, next) {
            self.hardware.quiet();
        }
    }

    pub(crate) fn stop_following(&self) {
        self.lock_monitor.stop();
        self.pass_monitor.stop();
    }

    pub(crate) fn read_pass_afresh(&self, state: &mut State) {
        state.pass.trust = Trust::None;
        if self.hardware.pass.is_some() {
            self.pass_monitor.start();
        }
    }

    /// Keeps a chip that is free awake for a while.
    pub(crate) fn expect(&self, state: &mut State) {
        state.activity = Activity::Expecting(Stopwatch::start());
        self.idle_monitor.start();
    }

    /// Wakes the lanes, so that a receiver can see them in LP-11.
    pub(crate) fn show_lp11(&self, state: &mut State) -> Result {
        // Not `wake`: a receiver may ask several times, and the start looks for a reset anyway.
        self.load(state)
            .map_err(|error| self.hardware.fail("wake the lanes", error))?;
        // The lanes may be off until the link has locked. A source that is stopped cannot help
        // that.
        if !self.config.has_upstream {
            // If the pin cannot be read, the start says so.
            let _ = self.wait_for_lock(state);
        }
        Ok(())
    }

    pub(crate) fn start(&self, active: &mut Active<'_>) -> Result {
        let state = &mut *self.state();
        #[cfg(CONFIG_DEBUG_FS)]
        if matches!(state.activity, Activity::Diagnosing) {
            return Err(self.hardware.fail("stream while a diagnostic runs", EBUSY));
        }
        let result = self.bring_up(state, active);
        match result {
            Ok(()) => self.settle(state),
            Err(_) => self.stop(state, active),
        }
        result
    }

    fn bring_up(&self, state: &mut State, active: &mut Active<'_>) -> Result {
        // A receiver may resume first. The chip then follows when it resumes itself.
        let reachable = !state.is_forbidden();
        if reachable {
            self.wake(state)?;
        }
        self.start_source(state, active)?;

        let locked = self.wait_for_lock(state);
        let locked = locked.map_err(|error| self.hardware.fail("read lock-gpios", error))?;
        if reachable && !locked {
            dev_warn!(
                self.dev(),
                "no signal: LOCK stays low, and no frame will come until it rises; check the \
                 source, the cable, the serializer mode and the equalizer\n"
            );
        }
        if self.hardware.lock.is_some() {
            if self.config.has_upstream && !locked {
                state.lock.start_from(Signal::Awaited);
            } else if reachable && state.lock.signal == Signal::Unknown {
                state.lock.start_from(locked.into());
            }
        }

        state.activity = Activity::Streaming;
        if reachable {
            let started = self.load(state);
            started.map_err(|error| self.hardware.fail("start the lanes", error))?;
        }
        Ok(())
    }

    pub(crate) fn start_source(&self, state: &mut State, active: &mut Active<'_>) -> Result {
        let started = active.start_upstream();
        started.map_err(|error| self.hardware.fail("start the source", error))?;
        if self.config.has_upstream {
            state.restart_lock_wait();
        }
        Ok(())
    }

    pub(crate) fn stop(&self, state: &mut State, active: &mut Active<'_>) {
        state.activity = Activity::Idle;
        // The lanes first, so that the receiver does not see their clock fail.
        self.settle(state);
        active.stop_upstream();
    }

    /// Changes the mode and whether the pattern is sent, or neither.
    pub(crate) fn select(&self, state: &mut State, timing: &Timing, generate: bool) -> Result {
        let pattern = Pattern::new(timing).filter(|_| generate);
        if generate && pattern.is_none() {
            let (width, height) = PATTERN_LIMIT;
            dev_err!(
                self.dev(),
                "{timing}: the test pattern is limited to {width}x{height}, blanking included\n"
            );
            return Err(ERANGE);
        }
        let old = mem::replace(&mut state.pattern, pattern);
        if matches!(state.activity, Activity::Streaming) && !state.is_forbidden() {
            self.load(state).inspect_err(|_| {
                state.pattern = old;
                self.settle(state);
            })?;
        }
        state.timing = *timing;
        Ok(())
    }
}

impl pm::Operations for Chip {
    fn runtime_resume(&self) -> Result {
        self.hardware.power_on()
    }

    fn runtime_suspend(&self) {
        let _ = self.hardware.set_bist(Level::Inactive);
        self.hardware.power_off();
    }

    fn suspend(&self) {
        let state = &mut *self.state();
        self.stop_following();
        self.release(state, Power::Forbidden);
    }

    fn resume(&self) {
        let state = &mut *self.state();
        state.power = Power::Released;
        self.settle(state);
        // If its rails were cut, a chip with PDB tied high has come back with its lanes on.
        if self.hardware.needs_sleep() {
            drop(pm::Active::new(self.dev()));
        }
    }
}

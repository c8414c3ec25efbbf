// SPDX-License-Identifier: GPL-2.0

//! What the chip is wanted for, and bringing it to the state that this needs.
//!
//! It is awake while it streams, while someone waits for source change events, and during a
//! diagnostic. Otherwise its lanes are quiet, nothing watches it, and runtime PM turns it off.

use crate::{
    config::{Config, Mode, Settings},
    hardware::{delta, Hardware, LOCK_TIMEOUT},
    link::{Link, Monitors},
    program::{Lanes, Picture, Program, PATTERN_LIMIT},
    regs::Ulps,
};
use kapi::{compat::code::ENOLINK, gpio::Level, pm};
use kapi_v4l2::subdev::{Active, Subdevice};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::{delay::fsleep, Delta, Instant, Monotonic},
};
use wire::ds90ur910q::WAKEUP_TIME;

/// How long a stream waits for a signal. A source that has only just been started may be slow.
pub(crate) const START_TIMEOUT: Delta = Delta::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Activity {
    Idle,
    Streaming,
    #[cfg(CONFIG_DEBUG_FS)]
    Diagnosing,
}

pub(crate) struct State {
    pub(crate) mode: Mode,
    pub(crate) picture: Picture,
    pub(crate) activity: Activity,
    /// Whether source change events are wanted, even with no stream.
    pub(crate) watched: bool,
    /// The chip must not be touched: during system sleep, and for good after shutdown or unbind.
    pub(crate) suspended: bool,
    pub(crate) power: Option<pm::Active>,
    /// What the chip was last given, or [`None`] if its registers are not known.
    pub(crate) loaded: Option<Program>,
    pub(crate) link: Link,
    #[cfg(CONFIG_DEBUG_FS)]
    pub(crate) results: crate::diagnostics::Results,
}

impl State {
    /// Returns whether the link is being followed, to report its loss and to restore the chip.
    pub(crate) fn is_monitored(&self) -> bool {
        let idle = self.activity == Activity::Idle;
        !self.suspended && (self.activity == Activity::Streaming || idle && self.watched)
    }

    pub(crate) fn lanes(&self) -> Lanes {
        match self.activity {
            Activity::Streaming => Lanes::Running,
            _ => Lanes::Quiet,
        }
    }
}

#[pin_data]
pub(crate) struct Chip {
    #[pin]
    pub(crate) hardware: Hardware,
    pub(crate) config: Config,
    pub(crate) subdev: Arc<Subdevice>,
    pub(crate) monitors: Monitors,
    #[pin]
    pub(crate) state: Mutex<State>,
}

impl Chip {
    pub(crate) fn new(
        hardware: impl PinInit<Hardware, Error>,
        config: Config,
        subdev: Arc<Subdevice>,
    ) -> Result<Arc<Self>> {
        let mode = config.initial_mode;
        Arc::pin_init(
            try_pin_init!(Self {
                hardware <- hardware,
                config,
                subdev,
                monitors: Monitors::new()?,
                state <- new_mutex!(State {
                    mode,
                    picture: Picture::Link,
                    activity: Activity::Idle,
                    watched: false,
                    suspended: false,
                    power: None,
                    loaded: None,
                    link: Link::new(),
                    #[cfg(CONFIG_DEBUG_FS)]
                    results: Default::default(),
                }),
            }),
            GFP_KERNEL,
        )
    }

    pub(crate) fn dev(&self) -> &Device {
        self.hardware.dev()
    }

    /// Powers the chip up if need be, and gives it what it lacks of the board's settings.
    pub(crate) fn load(&self, state: &mut State, lanes: Lanes) -> Result {
        self.load_with(state, &self.config.settings, lanes)
    }

    pub(crate) fn load_with(&self, state: &mut State, settings: &Settings, lanes: Lanes) -> Result {
        if state.suspended {
            return Err(EBUSY);
        }
        if state.power.is_none() {
            state.power = Some(pm::Active::new(self.dev())?);
        }
        let program = Program::new(settings, &state.mode, state.picture, lanes)?;
        // After an error, the registers are not known.
        self.hardware.load(&program, state.loaded.take().as_ref())?;
        state.loaded = Some(program);
        Ok(())
    }

    /// Programs the chip in full, whatever has happened to it, with its lanes quiet.
    pub(crate) fn wake(&self, state: &mut State) -> Result {
        state.loaded = None;
        self.hardware
            .set_bist(Level::Inactive)
            .and_then(|()| self.load(state, Lanes::Quiet))
            .inspect_err(|error| dev_err!(self.dev(), "cannot set the chip up: {error:?}\n"))
    }

    /// Brings the chip to what `state` asks for. The monitors try again if that fails.
    pub(crate) fn settle(&self, state: &mut State) {
        if state.is_monitored() {
            if state.power.is_none() && self.wake(state).is_ok() {
                // The time that the PLL needs is not a loss of signal.
                let _ = self.hardware.wait_for_lock(LOCK_TIMEOUT);
            }
            let _ = self.load(state, state.lanes());
            self.start_monitoring(state);
        } else if state.suspended || state.activity == Activity::Idle {
            self.monitors.stop();
            if !state.suspended {
                state.link.forget();
            }
            state.loaded = None;
            if let Some(_power) = state.power.take() {
                // If the chip does not take this, powering it down is what stops the lanes.
                let _ = self.hardware.insist(Ulps::quiet());
            }
        }
    }

    pub(crate) fn start(&self, active: &mut Active<'_>) -> Result {
        let mut guard = self.state.lock();
        let state = &mut *guard;
        if state.activity != Activity::Idle {
            dev_err!(self.dev(), "cannot stream while a diagnostic runs\n");
            return Err(EBUSY);
        }
        // A receiver may resume first. The chip then follows when it resumes itself.
        let result = match state.suspended {
            true => self.start_source(active),
            false => self.bring_up(state, active),
        };
        let woken_at = Instant::<Monotonic>::now();
        match result {
            Ok(()) => state.activity = Activity::Streaming,
            Err(_) => active.stop_upstream(),
        }
        self.settle(state);
        // The monitors can make their first checks while the lanes leave ULPS.
        drop(guard);
        result?;
        let left = delta(WAKEUP_TIME) - woken_at.elapsed();
        fsleep(left.max(Delta::ZERO));
        Ok(())
    }

    fn bring_up(&self, state: &mut State, active: &mut Active<'_>) -> Result {
        self.wake(state)?;
        self.start_source(active)?;

        let locked = self.hardware.wait_for_lock(START_TIMEOUT);
        if !locked.inspect_err(|e| dev_err!(self.dev(), "cannot read lock-gpios: {e:?}\n"))? {
            let waited = START_TIMEOUT.as_millis();
            dev_err!(
                self.dev(),
                "no signal: LOCK stayed low for {waited} ms; check the source, the cable, the \
                 serializer mode and the equalizer\n"
            );
            // The datasheet does not say whether the generator needs the link, so let it try.
            if state.picture == Picture::Link {
                return Err(ENOLINK);
            }
        }

        self.load(state, Lanes::Running)
            .inspect_err(|error| dev_err!(self.dev(), "cannot start the lanes: {error:?}\n"))
    }

    pub(crate) fn start_source(&self, active: &mut Active<'_>) -> Result {
        active
            .start_upstream()
            .inspect_err(|error| dev_err!(self.dev(), "cannot start the source: {error:?}\n"))
    }

    pub(crate) fn stop(&self, active: &mut Active<'_>) {
        let state = &mut *self.state.lock();
        state.activity = Activity::Idle;
        // The lanes first, so that the receiver does not see their clock fail.
        self.settle(state);
        active.stop_upstream();
    }

    /// Changes the mode and the picture, or neither.
    pub(crate) fn select(&self, state: &mut State, mode: Mode, picture: Picture) -> Result {
        if let Err(error) = Program::new(&self.config.settings, &mode, picture, Lanes::Quiet) {
            let (timing, (width, height)) = (mode.timing, PATTERN_LIMIT);
            dev_err!(
                self.dev(),
                "{timing}: the test pattern is limited to {width}x{height}, blanking included\n"
            );
            return Err(error);
        }
        let old = (state.mode, state.picture);
        (state.mode, state.picture) = (mode, picture);
        if state.activity != Activity::Streaming || state.suspended {
            return Ok(());
        }
        self.load(state, Lanes::Running).inspect_err(|_| {
            (state.mode, state.picture) = old;
            self.settle(state);
        })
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
        let state = &mut *self.state.lock();
        state.suspended = true;
        self.settle(state);
    }

    fn resume(&self) {
        let state = &mut *self.state.lock();
        state.suspended = false;
        self.settle(state);
        // If its rails were cut, a chip with PDB tied high has come back with its lanes on.
        if !self.hardware.has_powerdown_pin() {
            drop(pm::Active::new(self.dev()));
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! What the chip is wanted for, and bringing it and its source to the state that this needs.
//!
//! The source may be another of these chips, so the state is never locked while it is called.

use crate::{
    config::Config,
    ladder::{Ladder, Stage},
    signal::Signal,
    video::Video,
};
use kapi::{compat::code::EOPNOTSUPP, monitor::Monitor, pm, print::Budget};
use kapi_v4l2::subdev::{Active, Subdevice};
use kernel::{
    device::Device,
    fmt, new_mutex,
    prelude::*,
    sync::{aref::ARef, Arc, Mutex, MutexGuard},
    time::Delta,
};
use pins::Chip;

/// How often a LOCK without an interrupt is read.
pub(crate) const POLL_PERIOD: Delta = Delta::from_millis(100);

/// How often a chip that should be up, and is not, is tried again.
const RETRY_PERIOD: Delta = Delta::from_secs(1);

pub(crate) struct State {
    pub(crate) ladder: Ladder,
    /// The active format. With an upstream subdevice, the clock is that of the last stream.
    pub(crate) video: Video,
    pub(crate) streaming: bool,
    /// Whether source change events are wanted, even with no stream.
    pub(crate) watched: bool,
    /// From this device's suspend until every device has resumed, and after unbinding.
    pub(crate) asleep: bool,
    pub(crate) signal: Signal,
    pub(crate) messages: Budget<6, 30>,
}

impl State {
    fn wanted(&self) -> Stage {
        match (self.asleep, self.streaming, self.watched) {
            (false, true, _) => Stage::Driving,
            (false, false, true) => Stage::Awake,
            _ => Stage::Off,
        }
    }
}

#[pin_data]
pub(crate) struct Camera {
    pub(crate) dev: ARef<Device>,
    pub(crate) config: Config,
    pub(crate) subdev: Arc<Subdevice>,
    pub(crate) lock_monitor: Arc<Monitor>,
    /// Runs while the chip is not as far up as it is wanted.
    pub(crate) retry_monitor: Arc<Monitor>,
    #[pin]
    state: Mutex<State>,
}

impl Camera {
    pub(crate) fn new(
        dev: &Device,
        config: Config,
        chip: Chip,
        subdev: Arc<Subdevice>,
    ) -> Result<Arc<Self>> {
        let state = State {
            ladder: Ladder::new(chip),
            video: config.limits.initial(),
            streaming: false,
            watched: false,
            asleep: false,
            signal: Signal::Unknown,
            messages: Budget::default(),
        };
        Arc::pin_init(
            try_pin_init!(Self {
                dev: dev.into(),
                config,
                subdev,
                lock_monitor: Monitor::new(POLL_PERIOD)?,
                retry_monitor: Monitor::new(RETRY_PERIOD)?,
                state <- new_mutex!(state),
            }),
            GFP_KERNEL,
        )
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// Logs what a cable or a retry can bring about without end.
    pub(crate) fn note(&self, state: &mut State, message: fmt::Arguments<'_>) {
        if state.messages.spend() {
            dev_warn!(self.dev, "{message}\n");
        }
    }

    /// Brings the chip up to `stage`, unless the system sleeps. Logs a failure.
    pub(crate) fn raise(&self, state: &mut State, stage: Stage) -> Result {
        if state.asleep {
            return Ok(());
        }
        let result = state.ladder.raise(&self.dev, stage);
        result.inspect_err(|error| dev_err!(self.dev, "cannot start the chip: {error:?}\n"))
    }

    /// Brings the chip down to what `state` asks for, and sets the monitors to suit.
    pub(crate) fn settle(&self, state: &mut State) {
        let wanted = state.wanted();
        state.ladder.lower(wanted);

        let locked = state.ladder.is_locked();
        match locked {
            Some(_) => self.lock_monitor.start(),
            None => self.lock_monitor.stop(),
        }
        state.signal = match (state.signal, locked) {
            _ if !state.streaming && !state.watched => Signal::Unknown,
            (Signal::Unknown, Some(true)) => Signal::Present,
            (Signal::Unknown, Some(false)) if self.config.has_upstream => Signal::Awaited,
            (Signal::Unknown, Some(false)) => Signal::Absent,
            (known, _) => known,
        };
        if state.ladder.stage() == wanted {
            self.retry_monitor.stop();
        }
    }

    /// Brings a chip with no stream to what `state` asks for, now or later.
    pub(crate) fn rest(&self, state: &mut State) {
        let wanted = state.wanted();
        if self.raise(state, wanted).is_err() {
            self.retry_monitor.start();
        }
        self.settle(state);
    }

    /// Gives the chip its supply, then its clock, and then wakes it.
    fn bring_up(&self, active: &mut Active<'_>) -> Result {
        {
            let state = &mut *self.state();
            if state.asleep {
                // A receiver may resume first, and the source last.
                return Ok(());
            }
            self.raise(state, Stage::Supplied)?;
        }
        active.start_upstream().inspect_err(|&error| {
            let unlinked = active.source().is_some_and(|source| !source.is_linked());
            let hint = match unlinked && error == EOPNOTSUPP {
                true => "; it needs a receiver with a media device",
                false => "",
            };
            dev_err!(self.dev, "cannot start the source: {error:?}{hint}\n");
        })?;

        let state = &mut *self.state();
        self.raise(state, Stage::Driving)?;
        if state.ladder.is_locked() == Some(false) {
            dev_warn!(
                self.dev,
                "no signal: LOCK stays low, and no frame will come until it rises; check the \
                 camera, the serializer and the cable\n"
            );
        }
        self.settle(state);
        Ok(())
    }

    pub(crate) fn start(&self, active: &mut Active<'_>) -> Result {
        self.state().streaming = true;
        self.bring_up(active).inspect_err(|_| self.stop(active))
    }

    pub(crate) fn stop(&self, active: &mut Active<'_>) {
        {
            let state = &mut *self.state();
            state.streaming = false;
            // The outputs go first, and the supply only once nothing drives the inputs.
            let stage = state.wanted().max(Stage::Supplied);
            state.ladder.lower(stage);
        }
        active.stop_upstream();
        self.rest(&mut self.state());
    }

    /// Brings back a chip that is wanted, after system sleep or a failure.
    pub(crate) fn restore(&self, active: &mut Active<'_>) {
        {
            let state = &mut *self.state();
            let wanted = state.wanted();
            if wanted != Stage::Driving || state.ladder.stage() == wanted {
                let _ = self.raise(state, wanted);
                return self.settle(state);
            }
        }
        // Many sensors do not resume a stream by themselves, and a chain has to come up in order.
        active.stop_upstream();
        let _ = self.bring_up(active);
    }
}

/// The steps up need the source in between, so runtime PM only learns whether the chip is on.
impl pm::Operations for Camera {
    fn runtime_resume(&self) -> Result {
        Ok(())
    }

    fn runtime_suspend(&self) {}

    fn suspend(&self) {
        let state = &mut *self.state();
        state.asleep = true;
        self.settle(state);
    }

    fn complete(&self) {
        self.state().asleep = false;
        // It runs once tasks are thawed, when every chip of the chain has got this far.
        self.retry_monitor.start();
    }
}

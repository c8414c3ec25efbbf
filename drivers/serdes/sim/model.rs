// SPDX-License-Identifier: GPL-2.0

//! What a model is, and what it can see.

use crate::{
    bus::Registers,
    command::Words,
    log::{Event, Label, Log},
    signal::{Dark, Output, Time},
    stage::Stage,
};
use core::fmt;
use kernel::prelude::*;
use wire::{Hertz, Micros};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Supply,
    /// Low powers the part down.
    PowerUp,
    /// The same, and it must not rise before the supplies.
    PowerUpLast,
    /// An input that is high unless the board says otherwise.
    PulledUp,
    PulledDown,
    /// It floats while the part is off.
    Output,
    /// An output with a pull-up.
    OpenDrain,
}

impl Role {
    pub(crate) fn is_output(self) -> bool {
        matches!(self, Self::Output | Self::OpenDrain)
    }
}

pub(crate) struct Pin {
    pub(crate) name: &'static str,
    pub(crate) role: Role,
}

/// Declares a part's pins, as a table `PINS` and a constant for each one's place in it.
macro_rules! pins {
    ($($constant:ident = $name:literal: $role:ident),+ $(,)?) => {
        #[allow(dead_code, clippy::upper_case_acronyms)]
        #[derive(Clone, Copy)]
        enum Pins { $($constant),+ }

        impl From<Pins> for u32 {
            fn from(pin: Pins) -> u32 {
                1 << pin as u32
            }
        }

        const PINS: &[$crate::model::Pin] = &[$(
            $crate::model::Pin { name: $name, role: $crate::model::Role::$role }
        ),+];
    };
}
pub(crate) use pins;

/// A clock that a PLL follows, and since when.
#[derive(Clone, Copy)]
pub(crate) struct Tracking {
    clock: Hertz,
    since: Time,
    locked: bool,
}

pub(crate) struct Pll {
    pub(crate) time: Micros,
    tracking: Option<Tracking>,
}

impl Pll {
    pub(crate) fn new(time: Micros) -> Self {
        Self {
            time,
            tracking: None,
        }
    }

    pub(crate) fn stop(&mut self) -> Option<Tracking> {
        self.tracking.take()
    }
}

/// All that a model can see and do in one update.
pub(crate) struct Context<'a> {
    pub(crate) input: Output,
    /// Whether a receiver with its supply on is at the other end of the output.
    pub(crate) sink_supplied: bool,
    pub(crate) levels: u32,
    pub(crate) driven: u32,
    pub(crate) wake: Option<Time>,
    /// Stopped for this update, unless [`Context::lock`] carries on from `last_pll`.
    pub(crate) pll: &'a mut Pll,
    pub(crate) last_pll: Option<Tracking>,
    pub(crate) label: &'a Label,
    pub(crate) log: &'a mut Log,
}

impl Context<'_> {
    pub(crate) fn now(&self) -> Time {
        self.log.now
    }

    pub(crate) fn is_high(&self, pin: impl Into<u32>) -> bool {
        self.levels & pin.into() != 0
    }

    pub(crate) fn set(&mut self, pin: impl Into<u32>, high: bool) {
        let bit = pin.into();
        self.driven = self.driven & !bit | if high { bit } else { 0 };
    }

    pub(crate) fn record(&mut self, event: Event) {
        self.log.record(self.label, event);
    }

    /// Returns whether `time` has come. If not, there will be an update when it does.
    pub(crate) fn has_come(&mut self, time: Time) -> bool {
        if time > self.now() {
            self.wake = Some(self.wake.map_or(time, |wake| wake.min(time)));
        }
        time <= self.now()
    }

    /// Runs the PLL from `clock`, which has to be within `megahertz`.
    pub(crate) fn lock(&mut self, clock: Hertz, megahertz: [u32; 2]) -> Result<(), Dark> {
        let [min, max] = megahertz.map(Hertz::from_mhz);
        if !(min..=max).contains(&clock) {
            return Err(Dark::ClockRange(clock));
        }
        let last = self.last_pll.filter(|last| last.clock == clock);
        let since = last.map_or(self.now(), |last| last.since);
        let locked = last.is_some_and(|last| last.locked) || self.has_come(since + self.pll.time);
        self.pll.tracking = Some(Tracking {
            clock,
            since,
            locked,
        });
        require(locked, Dark::Locking)
    }

    /// Returns the outputs that are high, and when the model wants its next update.
    pub(crate) fn finish(mut self) -> (u32, Option<Time>) {
        let locked = |pll: Option<Tracking>| pll.is_some_and(|pll| pll.locked);
        match (locked(self.last_pll), locked(self.pll.tracking)) {
            (false, true) => self.record(Event::Text("locked")),
            (true, false) => self.record(Event::Text("unlocked")),
            _ => {}
        }
        (self.driven, self.wake)
    }
}

pub(crate) fn require(condition: bool, otherwise: Dark) -> Result<(), Dark> {
    condition.then_some(()).ok_or(otherwise)
}

pub(crate) trait Model {
    fn pins(&self) -> &'static [Pin] {
        &[]
    }

    fn lock_time(&self) -> Micros {
        Micros(0)
    }

    /// Responds to the pins, the input and the time, while the part has power.
    fn update(&mut self, context: &mut Context<'_>) -> Output;

    /// Takes the place of [`Model::update`] while it has none.
    fn reset(&mut self, _context: &mut Context<'_>) {}

    /// Adds what the part does to a display's pixels, as of the last update that gave a signal.
    fn stages(&self) -> [Option<Stage>; 2] {
        [None, None]
    }

    /// Whether outputs that a register could turn off are on.
    fn is_driving(&self) -> bool {
        false
    }

    fn registers(&self) -> Option<&dyn Registers> {
        None
    }

    fn registers_mut(&mut self) -> Option<&mut dyn Registers> {
        None
    }

    fn command(&mut self, _name: &str, _words: Words<'_>) -> Result {
        Err(EINVAL)
    }

    /// Writes the part's own lines of its `state` file.
    fn show(&self, _out: &mut dyn fmt::Write) -> fmt::Result {
        Ok(())
    }
}

// SPDX-License-Identifier: GPL-2.0

//! What a model is, and what it can see.

use crate::{
    bus::Registers,
    command::Words,
    log::{Event, Label, Log},
    readings::{Reading, Unkind},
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

#[derive(Clone, Copy)]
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
    /// When it first locked to this clock.
    found: Option<Time>,
    locked: bool,
}

#[derive(Default)]
pub(crate) struct Pll {
    pub(crate) time: Micros,
    /// How soon after it has locked it lets go once, and for how long.
    pub(crate) drop: Option<[Micros; 2]>,
    tracking: Option<Tracking>,
}

impl Pll {
    pub(crate) fn stop(&mut self) -> Option<Tracking> {
        self.tracking.take()
    }
}

/// All that a model can see and do in one update.
pub(crate) struct Context<'a> {
    pub(crate) input: Output,
    /// Whether a receiver with its supply on is at the other end of the output.
    pub(crate) sink_supplied: bool,
    pub(crate) unkind: Unkind,
    pub(crate) levels: u32,
    /// The pins that are on a GPIO line.
    pub(crate) switched: u32,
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
        let (now, due) = (self.now(), since + self.pll.time);
        let found = last
            .and_then(|last| last.found)
            .or_else(|| self.has_come(due).then_some(now));
        let dropped = found
            .zip(self.pll.drop)
            .is_some_and(|(found, [after, length])| {
                self.has_come(found + after) && !self.has_come(found + after + length)
            });
        let locked = found.is_some() && !dropped;
        self.pll.tracking = Some(Tracking {
            clock,
            since,
            found,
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

/// How a part with a power-down pin woke, which matters under [`Reading::ClockFirst`].
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Start {
    #[default]
    Waiting,
    /// The pin is high, and there is no supply yet.
    Early,
    Running,
    Stuck,
}

impl Start {
    pub(crate) fn reset(
        context: &Context<'_>,
        supply: impl Into<u32>,
        pin: impl Into<u32>,
    ) -> Self {
        match context.is_high(pin) && !context.is_high(supply) {
            true => Self::Early,
            false => Self::Waiting,
        }
    }

    /// A pin that is tied high has no order to keep.
    pub(crate) fn check(&mut self, context: &Context<'_>, pin: impl Into<u32>) -> Result<(), Dark> {
        let strict = context.unkind.has(Reading::ClockFirst) && context.switched & pin.into() != 0;
        *self = match *self {
            Self::Early if strict => Self::Stuck,
            Self::Waiting if strict && context.input.is_err() => Self::Stuck,
            Self::Stuck => Self::Stuck,
            _ => Self::Running,
        };
        require(*self == Self::Running, Dark::WokeEarly)
    }
}

pub(crate) trait Model {
    fn pins(&self) -> &'static [Pin] {
        &[]
    }

    /// The unkind readings that it can follow. They change only while it is in reset.
    fn readings(&self) -> &'static [Reading] {
        &[]
    }

    fn lock_time(&self, _unkind: Unkind) -> Micros {
        Micros(0)
    }

    /// How long it stays in reset after it has been powered up.
    fn start_time(&self, _unkind: Unkind) -> Micros {
        Micros(0)
    }

    /// Whether it has been made slower than a driver can be expected to wait for.
    fn is_slow(&self) -> bool {
        false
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

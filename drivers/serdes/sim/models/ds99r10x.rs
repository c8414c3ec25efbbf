// SPDX-License-Identifier: GPL-2.0

//! The DS99R101 serializer and the DS99R102 deserializer, by their truth tables.

pub(crate) use {deserializer::Ds99r102, serializer::Ds99r101};

use crate::{
    model::{pins, require, Context, Model, Pin, Role, Start},
    readings::{
        Reading::{self, *},
        Unkind,
    },
    signal::{Dark, Edge, Form, Output, Signal},
    stage::Stage,
};
use wire::Micros;

const MEGAHERTZ: [u32; 2] = [3, 40];

/// TRFB or RRFB, as it was when the chip woke.
#[derive(Default)]
struct EdgeStrap(Option<bool>);

impl EdgeStrap {
    fn edge(&mut self, context: &Context<'_>, pin: impl Into<u32>) -> Edge {
        let now = context.is_high(pin);
        let first = *self.0.get_or_insert(now);
        Edge::rising_if(if context.unkind.has(StaticStraps) {
            first
        } else {
            now
        })
    }
}

mod serializer {
    use super::*;

    pins!(
        VCC = "vcc": Supply,
        TPWDNB = "tpwdnb": PowerUp,
        DEN = "den": PulledUp,
        TRFB = "trfb": PulledUp,
    );

    #[derive(Default)]
    pub(crate) struct Ds99r101 {
        start: Start,
        strap: EdgeStrap,
        wrong_edge: bool,
    }

    impl Model for Ds99r101 {
        fn pins(&self) -> &'static [Pin] {
            PINS
        }

        fn readings(&self) -> &'static [Reading] {
            &[SlowLock, ClockFirst, StaticStraps]
        }

        /// tPLD, which has only a typical value.
        fn lock_time(&self, unkind: Unkind) -> Micros {
            Micros::from_millis(if unkind.has(SlowLock) { 200 } else { 10 })
        }

        fn update(&mut self, context: &mut Context<'_>) -> Output {
            let samples_on = self.strap.edge(context, Pins::TRFB);
            self.start.check(context, Pins::TPWDNB)?;
            let Signal { clock, form } = context.input?;
            let Form::Parallel(edge) = form else {
                return Err(Dark::WrongInput);
            };
            self.wrong_edge = edge != samples_on;
            context.lock(clock, MEGAHERTZ)?;
            require(context.is_high(Pins::DEN), Dark::OutputsOff)?;
            Ok(Signal {
                clock,
                form: Form::Serial,
            })
        }

        fn reset(&mut self, context: &mut Context<'_>) {
            self.start = Start::reset(context, Pins::VCC, Pins::TPWDNB);
            self.strap = EdgeStrap::default();
        }

        fn stages(&self) -> [Option<Stage>; 2] {
            [
                self.wrong_edge.then_some(Stage::WrongEdge),
                Some(Stage::ToSerial),
            ]
        }
    }
}

mod deserializer {
    use super::*;

    pins!(
        VCC = "vcc": Supply,
        RPWDNB = "rpwdnb": PowerUp,
        REN = "ren": PulledUp,
        RRFB = "rrfb": PulledUp,
        LOCK = "lock": Output,
    );

    /// The same pins, with an RPWDNB that leaves the chip running.
    const PIN_TABLE: [Pin; PINS.len()] = {
        let mut pins = [PINS[0], PINS[1], PINS[2], PINS[3], PINS[4]];
        pins[Pins::RPWDNB as usize].role = Role::PulledUp;
        pins
    };

    #[derive(Default)]
    pub(crate) struct Ds99r102 {
        strap: EdgeStrap,
        only_mutes: bool,
    }

    impl Model for Ds99r102 {
        fn pins(&self) -> &'static [Pin] {
            if self.only_mutes {
                &PIN_TABLE
            } else {
                PINS
            }
        }

        fn readings(&self) -> &'static [Reading] {
            &[LockBounces, StaticStraps, RpwdnbOnlyMutes]
        }

        /// tDRDL.
        fn lock_time(&self, _unkind: Unkind) -> Micros {
            Micros::from_millis(50)
        }

        fn update(&mut self, context: &mut Context<'_>) -> Output {
            let awake = context.is_high(Pins::RPWDNB);
            if !awake {
                self.strap = EdgeStrap::default();
            }
            let edge = awake.then(|| self.strap.edge(context, Pins::RRFB));
            let Signal { clock, form } = context.input?;
            let Form::Serial = form else {
                return Err(Dark::WrongInput);
            };
            context.lock(clock, MEGAHERTZ)?;
            context.set(Pins::LOCK, true);
            require(context.is_high(Pins::REN), Dark::OutputsOff)?;
            Ok(Signal {
                clock,
                form: Form::Parallel(edge.ok_or(Dark::OutputsOff)?),
            })
        }

        fn reset(&mut self, context: &mut Context<'_>) {
            self.strap = EdgeStrap::default();
            self.only_mutes = context.unkind.has(RpwdnbOnlyMutes);
        }

        fn stages(&self) -> [Option<Stage>; 2] {
            [Some(Stage::FromSerial), None]
        }
    }
}

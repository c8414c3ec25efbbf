// SPDX-License-Identifier: GPL-2.0

//! The DS99R101 serializer and the DS99R102 deserializer, by their truth tables.

pub(crate) use {deserializer::Ds99r102, serializer::Ds99r101};

use crate::{
    model::{pins, require, Context, Model, Pin},
    signal::{Dark, Edge, Form, Output, Signal},
    stage::Stage,
};
use wire::Micros;

const MEGAHERTZ: [u32; 2] = [3, 40];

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
        wrong_edge: bool,
    }

    impl Model for Ds99r101 {
        fn pins(&self) -> &'static [Pin] {
            PINS
        }

        /// tPLD, which has only a typical value.
        fn lock_time(&self) -> Micros {
            Micros::from_millis(10)
        }

        fn update(&mut self, context: &mut Context<'_>) -> Output {
            let Signal { clock, form } = context.input?;
            let Form::Parallel(edge) = form else {
                return Err(Dark::WrongInput);
            };
            self.wrong_edge = edge != Edge::rising_if(context.is_high(Pins::TRFB));
            context.lock(clock, MEGAHERTZ)?;
            require(context.is_high(Pins::DEN), Dark::OutputsOff)?;
            Ok(Signal {
                clock,
                form: Form::Serial,
            })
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

    pub(crate) struct Ds99r102;

    impl Model for Ds99r102 {
        fn pins(&self) -> &'static [Pin] {
            PINS
        }

        /// tDRDL.
        fn lock_time(&self) -> Micros {
            Micros::from_millis(50)
        }

        fn update(&mut self, context: &mut Context<'_>) -> Output {
            let Signal { clock, form } = context.input?;
            let Form::Serial = form else {
                return Err(Dark::WrongInput);
            };
            context.lock(clock, MEGAHERTZ)?;
            context.set(Pins::LOCK, true);
            require(context.is_high(Pins::REN), Dark::OutputsOff)?;
            Ok(Signal {
                clock,
                form: Form::Parallel(Edge::rising_if(context.is_high(Pins::RRFB))),
            })
        }

        fn stages(&self) -> [Option<Stage>; 2] {
            [Some(Stage::FromSerial), None]
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The pins of the SoC's parallel camera receiver.

use crate::{
    bindings::serdes_sim_input,
    command::yes_no,
    decimal::Decimal,
    model::{Context, Model},
    signal::{Dark, Edge, Form, Output},
    stage::Stage,
};
use core::fmt;

#[derive(Default)]
pub(crate) struct ParallelReceiver {
    /// How it was last told to sample its pins.
    pub(crate) input: Option<serdes_sim_input>,
    pub(crate) streaming: bool,
    pub(crate) frames: u64,
    wrong_edge: bool,
}

impl Model for ParallelReceiver {
    fn update(&mut self, context: &mut Context<'_>) -> Output {
        let input = self.input.filter(|_| self.streaming).ok_or(Dark::Stopped)?;
        let signal = context.input?;
        let Form::Parallel(edge) = signal.form else {
            return Err(Dark::WrongInput);
        };
        self.wrong_edge = edge != Edge::rising_if(input.rising);
        Ok(signal)
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        [self.wrong_edge.then_some(Stage::WrongEdge), None]
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "streaming {}", yes_no(self.streaming))?;
        writeln!(out, "frames {}", Decimal(self.frames))?;
        let Some(input) = self.input else {
            return Ok(());
        };
        let level = |high| if high { "high" } else { "low" };
        let edge = if input.rising { "rising" } else { "falling" };
        let de = input.heeds_de.then_some(level(input.de_high));
        writeln!(out, "clock-hz {}", Decimal(input.clock_hz))?;
        writeln!(out, "bus-width {}", input.width)?;
        writeln!(out, "lines {}\nlowest-line {}", input.lines, input.shift)?;
        writeln!(out, "edge {edge}\nline-valid {}", level(input.line_high))?;
        writeln!(out, "frame-valid {}", level(input.frame_high))?;
        writeln!(out, "de {}", de.unwrap_or("none"))
    }
}

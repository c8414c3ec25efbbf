// SPDX-License-Identifier: GPL-2.0

//! The pins of the SoC's CSI-2 receiver.

use crate::{
    command::yes_no,
    decimal::Decimal,
    model::{require, Context, Model},
    signal::{Dark, Form, Output},
};
use core::fmt;
use wire::Hertz;

#[derive(Default)]
pub(crate) struct CsiReceiver {
    /// What the subdevice said that it would send. Zero suits any rate.
    pub(crate) link: Hertz,
    pub(crate) continuous_clock: bool,
    pub(crate) frames: u64,
    streaming: bool,
    lanes_at_start: Option<&'static str>,
}

impl CsiReceiver {
    /// The PHY copes with a clock that is off by one part in this many.
    const TOLERANCE: u64 = 50;

    pub(crate) fn tune(&mut self, link_hz: u64, continuous_clock: bool) {
        (self.link, self.continuous_clock) = (Hertz(link_hz), continuous_clock);
    }

    pub(crate) fn start(&mut self, lanes: Option<&'static str>) {
        self.streaming = true;
        self.lanes_at_start = lanes;
    }

    pub(crate) fn stop(&mut self) {
        self.streaming = false;
    }
}

impl Model for CsiReceiver {
    fn update(&mut self, context: &mut Context<'_>) -> Output {
        require(self.streaming, Dark::Stopped)?;
        let signal = context.input?;
        let Form::Csi(stream) = signal.form else {
            return Err(Dark::WrongInput);
        };
        let error = signal.clock.0.abs_diff(self.link.0);
        let any_rate = signal.clock.0 == 0 || self.link.0 == 0;
        let tuned = any_rate || error.saturating_mul(Self::TOLERANCE) <= self.link.0;
        require(tuned, Dark::LinkFrequency)?;
        require(
            stream.continuous_clock == self.continuous_clock,
            Dark::ClockMode,
        )?;
        require(stream.channel == 0, Dark::Channel)?;
        Ok(signal)
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let prefix = if self.continuous_clock { "" } else { "non-" };
        writeln!(out, "streaming {}", yes_no(self.streaming))?;
        writeln!(out, "frames {}", Decimal(self.frames))?;
        writeln!(out, "link-hz {}", Decimal(self.link.0))?;
        writeln!(out, "clock {prefix}continuous")?;
        writeln!(
            out,
            "lanes-at-start {}",
            self.lanes_at_start.unwrap_or("none")
        )
    }
}

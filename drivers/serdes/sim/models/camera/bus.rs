// SPDX-License-Identifier: GPL-2.0

//! A camera's parallel bus, which may end in a Channel Link transmitter.

use crate::{
    bindings::serdes_sim_pattern::SERDES_SIM_MONO,
    command::{choose, Words, LOW_HIGH},
    imaging::Format,
    models::channel_link,
    node::Node,
    signal::{Edge, Form},
    wires::{Wiring, DATA, DATA_VALID, FRAME_VALID, LINE_VALID},
};
use kernel::prelude::*;

#[derive(Clone, Copy)]
pub(crate) struct Bus {
    pub(crate) format: Format,
    /// The line that a sample's lowest bit is on.
    shift: u32,
    edge: Edge,
    /// The enables that are low during the picture.
    inverted: u32,
    transmitter: Option<&'static Wiring>,
}

impl Bus {
    const MAX_SHIFT: u32 = 16;

    pub(crate) fn parallel(node: &dyn Node) -> Result<Self> {
        let pattern = node.choice(c"sends-pattern", Format::PATTERNS)?;
        let lines = node.cell(c"sends-lines")?.unwrap_or(8);
        let format = Format::new(pattern.unwrap_or(SERDES_SIM_MONO), lines).ok_or_else(|| {
            node.reject(fmt!(
                "sends-lines is {}; RGB takes 16 or 24, YUV 8 or 16, and the others 8 to 16",
                lines
            ))
        })?;
        let shift = node.cell(c"lowest-line")?.unwrap_or(0);
        if shift > Self::MAX_SHIFT {
            return Err(node.reject(fmt!("lowest-line is {}; it must be 0 to 16", shift)));
        }
        let transmitter = channel_link::any_format(node)?.map(|(coding, _)| {
            Wiring::of(coding).ok_or_else(|| node.reject(fmt!("a camera has no DC balance")))
        });
        let low = |property, enable| if node.has(property) { enable } else { 0 };
        Ok(Self {
            format,
            shift,
            edge: Edge::rising_if(!node.has(c"falling-edge")),
            inverted: low(c"line-valid-low", LINE_VALID)
                | low(c"frame-valid-low", FRAME_VALID)
                | low(c"de-low", DATA_VALID),
            transmitter: transmitter.transpose()?,
        })
    }

    pub(crate) fn camera_link(node: &dyn Node) -> Result<Self> {
        Ok(Self {
            shift: 0,
            inverted: 0,
            transmitter: Some(&Wiring::CAMERA_LINK),
            ..Self::parallel(node)?
        })
    }

    pub(crate) fn form(&self) -> Form {
        match self.transmitter {
            Some(_) => Form::Lanes,
            None => Form::Parallel(self.edge),
        }
    }

    /// Returns what leaves the camera in a clock with that data, and those enables asserted.
    pub(crate) fn word(&self, data: u32, enables: u32) -> u32 {
        let word = data << self.shift & DATA | enables ^ self.inverted;
        self.transmitter.map_or(word, |wiring| wiring.to_pins(word))
    }

    pub(crate) fn command(&mut self, name: &str, mut words: Words<'_>) -> Result {
        let enable = match name {
            "line-valid" => LINE_VALID,
            "frame-valid" => FRAME_VALID,
            "de" => DATA_VALID,
            "edge" => {
                self.edge =
                    words.choice(&[("rising", Edge::Rising), ("falling", Edge::Falling)])?;
                return Ok(());
            }
            "lowest-line" => {
                let [shift] = words.numbers()?;
                self.shift = (shift <= Self::MAX_SHIFT).then_some(shift).ok_or(EINVAL)?;
                return Ok(());
            }
            "format" => {
                let pattern = choose(words.word()?, Format::PATTERNS).ok_or(EINVAL)?;
                let [lines] = words.numbers()?;
                self.format = Format::new(pattern, lines).ok_or(EINVAL)?;
                return Ok(());
            }
            _ => return Err(EINVAL),
        };
        match words.choice(LOW_HIGH)? {
            true => self.inverted &= !enable,
            false => self.inverted |= enable,
        }
        Ok(())
    }
}

// SPDX-License-Identifier: GPL-2.0

//! A transmitter of 7:1 lanes that takes 24 parallel lines, at any clock and with no lock time.

use super::channel_link;
use crate::{
    model::{pins, Context, Model, Pin},
    node::Node,
    signal::{Dark, Edge, Form, Output, Signal},
    stage::{Coding, Stage},
};
use kernel::prelude::*;
use wire::Links;

pins!(VCC = "vcc": Supply, PWRDWN = "pwrdwn": PowerUp);

pub(crate) struct Transmitter {
    coding: Coding,
    links: Links,
    samples_on: Edge,
    wrong_edge: bool,
}

impl Transmitter {
    pub(crate) fn new(node: &dyn Node) -> Result<Self> {
        let format = channel_link::any_format(node)?;
        let (coding, links) = format.ok_or_else(|| node.reject(fmt!("lvds-format is missing")))?;
        Ok(Self {
            coding,
            links,
            samples_on: Edge::rising_if(!node.has(c"falling-edge")),
            wrong_edge: false,
        })
    }
}

impl Model for Transmitter {
    fn pins(&self) -> &'static [Pin] {
        PINS
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        let Signal { clock, form } = context.input?;
        let Form::Parallel(edge) = form else {
            return Err(Dark::WrongInput);
        };
        self.wrong_edge = edge != self.samples_on;
        Ok(Signal {
            clock: self.links.link_clock(clock),
            form: Form::Lanes,
        })
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        [
            self.wrong_edge.then_some(Stage::WrongEdge),
            Some(Stage::ToLanes(self.coding, self.links)),
        ]
    }
}

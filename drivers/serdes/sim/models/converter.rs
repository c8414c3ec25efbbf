// SPDX-License-Identifier: GPL-2.0

//! Logic that turns 24 parallel lines into the DDR halves for a DS90C387R.

use crate::{
    model::{Context, Model},
    node::Node,
    signal::{Dark, Edge, Form, Output, Signal},
    stage::Stage,
};
use wire::Links;

/// It sends the first half of a pixel on the falling edge.
pub(crate) struct Converter {
    ports: Links,
    samples_on: Edge,
    wrong_edge: bool,
}

impl Converter {
    pub(crate) fn new(node: &dyn Node) -> Self {
        Self {
            ports: match node.has(c"dual-link") {
                true => Links::Dual,
                false => Links::Single,
            },
            samples_on: Edge::rising_if(!node.has(c"falling-edge")),
            wrong_edge: false,
        }
    }
}

impl Model for Converter {
    fn update(&mut self, context: &mut Context<'_>) -> Output {
        let Signal { clock, form } = context.input?;
        let Form::Parallel(edge) = form else {
            return Err(Dark::WrongInput);
        };
        self.wrong_edge = edge != self.samples_on;
        Ok(Signal {
            clock: self.ports.link_clock(clock),
            form: Form::Ddr(Edge::Falling),
        })
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        [
            self.wrong_edge.then_some(Stage::WrongEdge),
            Some(Stage::ToDdr(self.ports)),
        ]
    }
}

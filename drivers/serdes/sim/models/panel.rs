// SPDX-License-Identifier: GPL-2.0

//! A panel with a parallel or an LVDS input. It shows any mode, and finds the picture by DE.

use super::channel_link;
use crate::{
    model::{pins, require, Context, Model, Pin},
    node::Node,
    signal::{Dark, Edge, Form, Output, Time},
    stage::{Coding, Stage},
};
use kernel::prelude::*;
use wire::{Control, Depth, Links};

pins!(VCC = "vcc": Supply, BACKLIGHT = "backlight": PulledUp);

pub(crate) struct Panel {
    lvds: Option<(Coding, Links)>,
    edge: Edge,
    de_low: bool,
    wrong_edge: bool,
    /// Whether the backlight has ever been off. One that is tied on is not the driver's doing.
    switched: bool,
    lit_since: Option<Time>,
    signal_since: Option<Time>,
}

impl Panel {
    pub(crate) fn new(node: &dyn Node) -> Result<Self> {
        Ok(Self {
            lvds: channel_link::any_format(node)?,
            edge: Edge::rising_if(!node.has(c"falling-edge")),
            de_low: node.has(c"de-low"),
            wrong_edge: false,
            switched: false,
            lit_since: None,
            signal_since: None,
        })
    }

    /// Returns whether the backlight came on ahead of the signal, which is there or `locking`.
    pub(crate) fn was_lit_early(&self, locking: bool) -> bool {
        let lit_since = self.lit_since.filter(|_| self.switched);
        lit_since.is_some_and(|lit| self.signal_since.map_or(locking, |signal| lit < signal))
    }

    fn watch(&mut self, context: &Context<'_>, signal: bool) {
        let since = |last: Option<Time>, on: bool| on.then(|| last.unwrap_or(context.now()));
        self.lit_since = since(self.lit_since, context.is_high(Pins::BACKLIGHT));
        self.signal_since = since(self.signal_since, signal);
        self.switched |= self.lit_since.is_none();
    }
}

impl Model for Panel {
    fn pins(&self) -> &'static [Pin] {
        PINS
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        self.watch(context, context.input.is_ok());
        let signal = context.input?;
        self.wrong_edge = match (signal.form, self.lvds) {
            (Form::Parallel(edge), None) => edge != self.edge,
            (Form::Lanes, Some(_)) => false,
            _ => return Err(Dark::WrongInput),
        };
        require(self.lit_since.is_some(), Dark::NoBacklight)?;
        Ok(signal)
    }

    fn reset(&mut self, context: &mut Context<'_>) {
        self.watch(context, false);
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        let input = match self.lvds {
            Some((coding, links)) => Some(Stage::FromLanes(coding, links)),
            None => self.wrong_edge.then_some(Stage::WrongEdge),
        };
        let pins = self.de_low.then_some(Stage::Pins {
            depth: Depth::Rgb888,
            invert: Control::DE,
        });
        [input, pins]
    }
}

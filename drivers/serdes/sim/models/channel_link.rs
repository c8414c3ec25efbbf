// SPDX-License-Identifier: GPL-2.0

//! Receivers of 7:1 lanes: the DS90CR286A, the DS90CR216A, and one with no limits.

use crate::{
    model::{pins, require, Context, Model, Pin, Start},
    node::Node,
    readings::{
        Reading::{self, *},
        Unkind,
    },
    signal::{Dark, Edge, Form, Output, Signal},
    stage::{Coding, Stage},
};
use kernel::prelude::*;
use wire::{Links, Mapping, Micros};

pins!(VCC = "vcc": Supply, PWRDWN = "pwrdwn": PowerUp);

const JEIDA_18: (&str, Coding) = ("jeida-18", Coding::Plain(Mapping::Jeida18));
const JEIDA_24: (&str, Coding) = ("jeida-24", Coding::Plain(Mapping::Jeida24));
const VESA_24: (&str, Coding) = ("vesa-24", Coding::Plain(Mapping::Vesa24));
const BALANCED: (&str, Coding) = ("openldi-balanced", Coding::Balanced);

/// Returns how a part that takes any format decodes its lanes, if its node names one.
pub(super) fn any_format(node: &dyn Node) -> Result<Option<(Coding, Links)>> {
    let links = match node.has(c"dual-link") {
        true => Links::Dual,
        false => Links::Single,
    };
    let coding = node.choice(c"lvds-format", &[JEIDA_18, JEIDA_24, VESA_24, BALANCED])?;
    Ok(coding.map(|coding| (coding, links)))
}

pub(crate) struct Receiver {
    coding: Coding,
    links: Links,
    megahertz: [u32; 2],
    lock_time: Micros,
    readings: &'static [Reading],
    start: Start,
}

impl Receiver {
    /// `formats` are those that the outputs can be wired for, the default first.
    fn ds90cr2x6a<const N: usize>(
        node: &dyn Node,
        formats: [(&str, Coding); N],
        readings: &'static [Reading],
    ) -> Result<Self> {
        let default = formats.first().map(|&(_, coding)| coding);
        Ok(Self {
            coding: node
                .choice(c"lvds-format", &formats)?
                .or(default)
                .ok_or(EINVAL)?,
            links: Links::Single,
            megahertz: [20, 66],
            // RPLLS.
            lock_time: Micros::from_millis(10),
            readings,
            start: Start::default(),
        })
    }

    pub(crate) fn ds90cr286a(node: &dyn Node) -> Result<Self> {
        Self::ds90cr2x6a(
            node,
            [JEIDA_24, JEIDA_18, VESA_24],
            &[ClockFirst, NeedsFourthLane],
        )
    }

    pub(crate) fn ds90cr216a(node: &dyn Node) -> Result<Self> {
        Self::ds90cr2x6a(node, [JEIDA_18], &[ClockFirst])
    }

    pub(crate) fn generic(node: &dyn Node) -> Result<Self> {
        let format = any_format(node)?;
        let (coding, links) = format.ok_or_else(|| node.reject(fmt!("lvds-format is missing")))?;
        Ok(Self {
            coding,
            links,
            megahertz: [0, u32::MAX],
            lock_time: Micros(0),
            readings: &[],
            start: Start::default(),
        })
    }
}

impl Model for Receiver {
    fn pins(&self) -> &'static [Pin] {
        PINS
    }

    fn readings(&self) -> &'static [Reading] {
        self.readings
    }

    fn lock_time(&self, _unkind: Unkind) -> Micros {
        self.lock_time
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        self.start.check(context, Pins::PWRDWN)?;
        let Signal { clock, form } = context.input?;
        let Form::Lanes = form else {
            return Err(Dark::WrongInput);
        };
        let three_lanes = matches!(self.coding, Coding::Plain(Mapping::Jeida18));
        require(
            !(three_lanes && context.unkind.has(NeedsFourthLane)),
            Dark::WrongInput,
        )?;
        context.lock(clock, self.megahertz)?;
        Ok(Signal {
            clock: clock.times(self.links.count()),
            form: Form::Parallel(Edge::Rising),
        })
    }

    fn reset(&mut self, context: &mut Context<'_>) {
        self.start = Start::reset(context, Pins::VCC, Pins::PWRDWN);
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        [Some(Stage::FromLanes(self.coding, self.links)), None]
    }
}

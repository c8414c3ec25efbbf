// SPDX-License-Identifier: GPL-2.0

//! What a D-PHY receiver sees on the DS90UR910Q's lanes.

use crate::{
    bindings::{
        serdes_sim_lane::{self as Lane, *},
        serdes_sim_lanes,
    },
    log::Event,
    model::Context,
};
use core::{fmt, mem};

fn name(lane: Lane) -> &'static str {
    match lane {
        SERDES_SIM_LANE_OFF => "off",
        SERDES_SIM_LANE_ULPS => "ulps",
        SERDES_SIM_LANE_LP11 => "lp-11",
        SERDES_SIM_LANE_BURSTS => "bursts",
        SERDES_SIM_LANE_HS => "high-speed",
    }
}

pub(crate) struct Lanes {
    /// What the registers and the video ask of the lanes, in one word.
    summary: &'static str,
    data: Lane,
    clock: Lane,
}

impl Lanes {
    pub(super) const OFF: Self = Self {
        summary: "off",
        data: SERDES_SIM_LANE_OFF,
        clock: SERDES_SIM_LANE_OFF,
    };

    pub(crate) fn summary(&self) -> &'static str {
        self.summary
    }

    pub(crate) fn state(&self) -> serdes_sim_lanes {
        serdes_sim_lanes {
            data: self.data,
            clock: self.clock,
        }
    }

    pub(super) fn set(
        &mut self,
        context: &mut Context<'_>,
        summary: &'static str,
        [data, clock]: [Lane; 2],
    ) {
        if mem::replace(&mut self.summary, summary) != summary {
            context.record(Event::State("lanes", summary));
        }
        for (key, lane, new) in [
            ("data-lanes", &mut self.data, data),
            ("clock-lane", &mut self.clock, clock),
        ] {
            if mem::replace(lane, new) != new {
                context.record(Event::State(key, name(new)));
            }
        }
    }

    pub(super) fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "lanes {}", self.summary)?;
        writeln!(out, "data-lanes {}", name(self.data))?;
        writeln!(out, "clock-lane {}", name(self.clock))
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Whether a chain carries a mode, on what conditions, and why not.

use std::fmt;

use wire::ds90c387r::{pixel_clock, ClockInput, PreEmphasis};
use wire::ds90ur910q::ModeError;
use wire::parallel::{self, BusFormat, MAX_SIZE};
use wire::{Links, Part, Timing};

use super::setup::{widest_range, Cable, Plan};
use crate::bus::{Bus, Edge};
use crate::mode::panel::Panel;
use crate::{either, mode};

pub(super) struct Fault {
    /// The name of `check`'s rule for the same thing, or `skew`.
    pub(super) rule: &'static str,
    /// For the first line.
    brief: String,
    pub(super) cause: String,
}

/// It prints as the one line that says it all.
pub(super) struct Judgement<'a> {
    plan: &'a Plan<'a>,
    pub(super) faults: Vec<Fault>,
    /// What the board must have.
    pub(super) conditions: Vec<&'static str>,
    /// What may be wrong although the mode is carried.
    pub(super) warnings: Vec<String>,
}

impl<'a> Judgement<'a> {
    pub(super) fn of(plan: &'a Plan<'a>) -> Self {
        let mut judgement = Self {
            plan,
            faults: Vec::new(),
            conditions: Vec::new(),
            warnings: Vec::new(),
        };
        for pair in plan.chain.windows(2) {
            judgement.check_link(pair[0], pair[1]);
        }
        for &part in plan.chain {
            judgement.check_part(part);
        }
        let Timing { h, v, .. } = plan.mode.timing;
        if plan.camera.is_some() && h.active.max(v.active) > MAX_SIZE {
            let cause = format!("the driver takes at most {MAX_SIZE}x{MAX_SIZE}");
            judgement.fault("property", "the picture is too large", cause);
        }
        if plan.typical != plan.mode.timing.clock {
            let typical = plan.typical;
            let moved = format!("the clock is moved from the panel's typical {typical}");
            judgement.warnings.push(moved + ", within its range");
        }
        if let Some((panel, &last)) = plan.panel().zip(plan.chain.last()) {
            judgement.check_panel(last, panel);
        }
        judgement
    }

    fn fault(&mut self, rule: &'static str, brief: impl ToString, cause: String) {
        let brief = brief.to_string();
        self.faults.push(Fault { rule, brief, cause });
    }

    fn check_link(&mut self, from: Part, to: Part) {
        let (sent, taken) = (Bus::output_of(from), Bus::input_of(to));
        if sent != taken {
            let cause = format!("a {from} sends {sent}, but a {to} takes {taken}");
            self.fault("bus", format_args!("a {from} cannot feed a {to}"), cause);
        } else if from == Part::Ds90c387r && self.plan.links == Links::Dual {
            let cause = format!("a {to} takes a single link");
            self.fault("link-count", "the receiver has no second link", cause);
        }

        let Some(margin) = self.plan.skew_margin(from, to) else {
            return;
        };
        match self.plan.cable.map(Cable::skew) {
            Some([good, _]) if good > margin => {
                let cause = format!(
                    "{to}: even a good cable of this length has {good} of skew, and the margin \
                     is {margin}; shorten the cable or lower the clock"
                );
                self.fault("skew", "the skew margin is exceeded", cause);
            }
            Some([_, poor]) if poor > margin => self.conditions.push("a low-skew cable"),
            _ => {}
        }
    }

    fn check_part(&mut self, part: Part) {
        let plan = self.plan;
        let range = widest_range(part, plan.links);
        if let Some(format) = plan.camera {
            self.check_lines(part, format);
        }
        if let Err(error) = range.check(plan.clock()) {
            let brief = format!("the {part} takes {range}");
            self.fault("clock", brief, format!("{part}: {error}"));
        } else if part == Part::Ds90ur910q {
            self.check_camera();
        } else if part == Part::Ds90c387r {
            self.check_transmitter();
        }

        let allowed = part.mappings();
        if !allowed.is_empty() && !allowed.contains(&plan.mapping) {
            let (allowed, mapping) = (either(allowed.iter()), plan.mapping);
            let cause = format!("{part}: it takes {allowed}, not {mapping}");
            self.fault(
                "mapping",
                format_args!("the {part} has no {mapping}"),
                cause,
            );
        }
    }

    fn check_lines(&mut self, part: Part, format: BusFormat) {
        if let Err(fault) = parallel::Bus::new(part, None, 0).and_then(|bus| bus.check(format)) {
            let brief = format!("the {part} carries {} bits", parallel::max_width(part));
            self.fault("bus", brief, fault.to_string());
        }
    }

    fn check_camera(&mut self) {
        match self.plan.phy_timing() {
            Ok(_) if self.plan.needs_csi_timing() => self.conditions.push("ti,csi-timing"),
            Ok(_) => {}
            Err(error) => {
                let rule = match error {
                    ModeError::Clock(_) => "clock",
                    ModeError::NeedsBus => "csi-timing",
                    _ => "blanking",
                };
                self.fault(rule, error, format!("{}: {error}", Part::Ds90ur910q));
            }
        }
    }

    fn check_transmitter(&mut self) {
        let Plan { links, cable, .. } = *self.plan;
        let Timing { clock, h, .. } = self.plan.mode.timing;
        if links == Links::Dual {
            self.conditions.push("both links");
            if (h.active | h.total()) & 1 != 0 {
                let cause =
                    "DS90C387R: a dual link needs an even width and an even horizontal total";
                self.fault("blanking", "a line is odd", cause.into());
            }
        }
        if clock > pixel_clock(links, ClockInput::SingleEnded).max {
            self.conditions.push("a differential input clock");
        }
        let setting = |Cable(length)| PreEmphasis::for_cable(links.link_clock(clock), length);
        if cable.is_some_and(|cable| setting(cable).is_none()) {
            self.warnings
                .push("the datasheet covers no cable this long at this clock".into());
        }
    }

    /// A panel may be named for its mode alone, so one that does not fit is no fault.
    fn check_panel(&mut self, last: Part, panel: &Panel) {
        let Plan { chain, mapping, .. } = *self.plan;
        let (input, sent) = (panel.input, Bus::output_of(last));
        let mut misfits = Vec::new();
        match input.bus {
            _ if sent == Bus::Csi2 => {}
            Some(taken) if taken != sent => misfits.push(format!("takes {taken}, not {sent}")),
            _ => {
                if let Some(taken) = input.mapping.filter(|&taken| !mapping.feeds(taken)) {
                    misfits.push(format!("takes {taken}, not {mapping}"));
                }
                if input.edge == Some(Edge::Falling) && Bus::input_of(last) == Bus::Lvds {
                    misfits.push("samples on the falling edge, not the rising one".into());
                }
                if panel.de_is_low && chain.contains(&Part::Ds90c387r) {
                    misfits.push("takes an active-low DE".into());
                }
            }
        }
        if !misfits.is_empty() {
            let (name, misfits) = (panel.compatible, misfits.join(" and "));
            self.warnings.push(format!("{name} itself {misfits}"));
        }
    }
}

impl fmt::Display for Judgement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.plan.chain.iter().map(Part::to_string).collect();
        let carries = match self.faults[..] {
            [] => "carries",
            _ => "does not carry",
        };
        let mode = mode::describe(&self.plan.mode.timing);
        write!(f, "{} {carries} {mode}", names.join(" -> "))?;
        if let Some(format) = self.plan.camera {
            write!(f, ", as {format}")?;
            if format.clocks_per_pixel() > 1 {
                write!(f, " on a {} bus", self.plan.clock())?;
            }
        }
        if self.plan.mode.estimate().is_some() {
            write!(f, " (an estimate)")?;
        }
        if !self.faults.is_empty() {
            let briefs: Vec<_> = self.faults.iter().map(|fault| &*fault.brief).collect();
            return write!(f, ": {}", briefs.join("; "));
        }
        if !self.conditions.is_empty() {
            write!(f, ", given {}", self.conditions.join(" and "))?;
        }
        if !self.warnings.is_empty() {
            write!(f, ", but {}", self.warnings.join(", and "))?;
        }
        Ok(())
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The modes that the panel at the end of a chain asks for.

use wire::{ClockRange, Hertz, Timing};

use super::report::{Report, Rule};
use super::{neighbour, slips, Chip};
use crate::bus::Bus;
use crate::dt::Node;
use crate::mode::panel::{self, Panel};
use crate::mode::{self, Mode, Origin};

/// The panels that have everything in the tree.
const GENERIC: [&str; 2] = ["panel-dpi", "panel-lvds"];

/// A mode that a chain has to carry.
#[derive(Clone, Copy)]
pub(crate) struct Video<'a> {
    pub(crate) timing: Timing,
    /// The timing node that gives it, or else the panel.
    pub(crate) node: Node<'a>,
    pub(crate) de_is_low: bool,
    mode: Mode,
}

impl<'a> Video<'a> {
    fn new(mode: Mode, node: Node<'a>, de_is_low: bool) -> Self {
        // A DRM mode has whole kilohertz.
        let clock = Hertz(mode.timing.clock.0 / 1000 * 1000);
        Self {
            timing: Timing {
                clock,
                ..mode.timing
            },
            node,
            de_is_low,
            mode,
        }
    }

    /// The mode that the drivers make of it for parts that take `ranges`.
    pub(super) fn fitted(self, ranges: impl Iterator<Item = ClockRange> + Clone) -> Self {
        let mut mode = self.mode;
        mode.timing = self.timing;
        Self::new(mode.fitted(ranges), self.node, self.de_is_low)
    }

    /// What to do about a clock that a part does not take.
    pub(crate) fn clock_fix(&self) -> String {
        let allowed = self
            .mode
            .clocks
            .map(|clocks| format!("; it takes {clocks}"));
        let allowed = allowed.unwrap_or_default();
        match self.mode.origin {
            Origin::Panel(panel) if panel.takes_timing && self.mode.clocks.is_some() => format!(
                "give {} a `panel-timing` with a clock in that range, if it allows one{allowed}",
                self.node
            ),
            Origin::Panel(panel) => format!(
                "the driver of {} fixes its clock: use another panel, or other parts",
                panel.compatible
            ),
            _ => format!(
                "set `clock-frequency` in {} within that range, if the panel allows it{allowed}",
                self.node
            ),
        }
    }
}

/// Returns the modes of a device, of which the chain must carry one; none if they are not known.
pub(super) fn read<'a>(report: &mut Report, device: Node<'a>) -> Vec<Video<'a>> {
    let known = panel::of(device);
    if let Some(first) = known.first() {
        let replaced = replacement(report, device, first).map(|video| vec![video]);
        let own = |panel: &&'static Panel| Video::new(panel.mode(), device, panel.de_is_low);
        return replaced.unwrap_or_else(|| known.iter().map(own).collect());
    }

    let is_generic = GENERIC.iter().any(|name| device.is_compatible(name));
    if !is_generic {
        slips::check_generic(report, device, &GENERIC);
    }
    let list = device.child("display-timings");
    if let Some(list) = list.filter(|_| is_generic && device.child("panel-timing").is_none()) {
        let cause = "the kernel's driver for this panel reads only `panel-timing`";
        let fix = "move the timing to a `panel-timing` node, unless your kernel's driver differs";
        report.warn(Rule::Property, list, cause, fix);
    }
    let Some(node) = device
        .child("panel-timing")
        .or(list.and_then(mode::node::native))
    else {
        note_unknown(report, device);
        return Vec::new();
    };
    slips::check_timing(report, node);
    match mode::node::figures(node) {
        Ok(figures) => {
            let mut mode = figures.mode();
            // The drivers look for a range of clocks in no other node.
            mode.clocks = mode.clocks.filter(|_| node.name() == "panel-timing");
            vec![Video::new(mode, node, node.cell("de-active") == Some(0))]
        }
        Err(name) => {
            let cause = format!("`{name}` is missing or malformed");
            report.fault(Rule::Property, node, cause, "give it as one number");
            Vec::new()
        }
    }
}

/// Reads a `panel-timing` in a panel whose driver has its own, and takes it if the driver would.
fn replacement<'a>(report: &mut Report, device: Node<'a>, panel: &Panel) -> Option<Video<'a>> {
    let node = device.child("panel-timing")?;
    let objection = match mode::node::figures(node) {
        _ if !panel.takes_timing || device.is_compatible("panel-dpi") => "it is fixed".into(),
        Err(name) => format!("`{name}` is missing or malformed"),
        Ok(figures) => match panel.figures.objection(&figures) {
            Some(objection) => objection,
            None => {
                let mut mode = figures.mode();
                mode.clocks = panel.figures.mode().clocks;
                return Some(Video::new(mode, node, panel.de_is_low));
            }
        },
    };
    let name = panel.compatible;
    let cause = format!("the driver of {name} keeps its own timing: {objection}");
    let fix = "correct or remove this node, or describe the panel as `panel-dpi` or `panel-lvds`";
    report.warn(Rule::Property, node, cause, fix);
    None
}

fn note_unknown(report: &mut Report, device: Node<'_>) {
    // A chain that ends in one of the parts is broken, and has been reported as such.
    if Chip::at(device).is_some() {
        return;
    }
    if matches!(neighbour::input_of(device), Some(Bus::Other(_))) {
        let cause = "its modes come from the display, so the clock was not checked";
        let fix = "give `serdes plan` the chain and the display's EDID";
        return report.note(Rule::Clock, device, cause, fix);
    }
    let near = device
        .strings("compatible")
        .take(4)
        .find_map(panel::nearest);
    let near = near.map(|near| format!("write \"{near}\" if that panel is meant, or "));
    report.note(
        Rule::Clock,
        device,
        "its timing is neither in the devicetree nor in a panel driver known here, so the clock \
         was not checked, nor any format that only its driver knows",
        near.unwrap_or_default()
            + "give `serdes plan` the chain and the timing from the panel's datasheet",
    );
}

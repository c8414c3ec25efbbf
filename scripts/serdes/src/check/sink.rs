// SPDX-License-Identifier: GPL-2.0

//! What is known of the input of the device behind a part.

use wire::{Depth, Mapping, Part};

use super::neighbour::{self, Statement};
use super::report::{Report, Rule};
use super::Chip;
use crate::bus::{Bus, Edge, Input};
use crate::dt::Node;
use crate::mode::panel::{self, Panel};

/// Each `None` is something that only the device's driver knows.
pub(crate) struct Sink<'a> {
    pub(crate) device: Node<'a>,
    pub(crate) endpoint: Node<'a>,
    pub(crate) input: Input,
    /// Its entry in a driver of the kernel, if it is such a panel.
    pub(crate) panel: Option<&'static Panel>,
}

impl<'a> Sink<'a> {
    pub(crate) fn at(endpoint: Node<'a>) -> Option<Self> {
        let device = endpoint.device()?;
        let panel = panel::of(device).first().copied();
        let mut input = match (Chip::at(device), panel) {
            (Some(chip), _) => input_of_part(chip, endpoint),
            (None, Some(panel)) => {
                let stated = stated_mapping(device).filter(|_| panel.takes_mapping);
                Input {
                    mapping: stated.or(panel.input.mapping),
                    ..panel.input
                }
            }
            (None, None) => input_as_stated(device, endpoint),
        };
        if input.depth.is_none() && matches!(input.bus, None | Some(Bus::Parallel)) {
            input.depth = match endpoint.cell("bus-width") {
                Some(24) => Some(Depth::Rgb888),
                Some(18) => Some(Depth::Rgb666),
                _ => None,
            };
        }
        Some(Self {
            device,
            endpoint,
            input,
            panel,
        })
    }

    /// Checks the way in which another vendor's device on an LVDS link gives its mapping.
    pub(crate) fn check_mapping(&self, report: &mut Report) {
        let device = self.device;
        if Chip::at(device).is_some() {
            return;
        }
        if let Some(statement) = Statement::at(self.endpoint) {
            statement.check(report, self.panel.is_some());
        }
        if device.is_compatible("panel-lvds") && !device.has("data-mapping") {
            let cause = "`data-mapping` is missing, and `panel-lvds` does not bind without it";
            let fix = "add it, as the panel's data sheet has it";
            report.fault(Rule::Mapping, device, cause, fix);
        }
    }
}

fn input_of_part(chip: Chip<'_>, endpoint: Node<'_>) -> Input {
    let (part, is_parallel) = (chip.part, chip.input() == Bus::Parallel);
    // The source's own endpoint describes the lines to a DS90C387R's converter.
    let lines = match part {
        Part::Ds90c387r => endpoint.remote(),
        _ => Some(endpoint),
    };
    Input {
        bus: Some(chip.input()),
        mapping: mapping_of(part, Some(endpoint)),
        depth: is_parallel.then_some(part.depth()),
        edge: is_parallel.then(|| lines.and_then(stated_edge).unwrap_or(Edge::Rising)),
    }
}

fn input_as_stated(device: Node<'_>, endpoint: Node<'_>) -> Input {
    let is = |compatible| device.is_compatible(compatible);
    let mut input = Input {
        bus: neighbour::input_of(device),
        ..Input::default()
    };
    if is("panel-dpi") {
        // This is the edge on which the data is to change, so the panel samples on the other.
        let timing = device.child("panel-timing");
        let drive = timing.and_then(|timing| timing.cell("pixelclk-active"));
        input.edge = drive.map(|edge| match edge {
            0 => Edge::Rising,
            _ => Edge::Falling,
        });
    } else if is("lvds-encoder") || is("thine,thc63lvdm83d") {
        input.depth = Some(Depth::Rgb888);
        input.edge = stated_edge(device);
    } else if let Some(statement) = Statement::at(endpoint) {
        input.mapping = statement.mapping;
        // Vendors give parallel panels their own property for a mapping too.
        if input.mapping.is_some() && !statement.property.contains(',') {
            input.bus = input.bus.or(Some(Bus::Lvds));
        }
    }
    input
}

fn stated_edge(node: Node<'_>) -> Option<Edge> {
    node.cell("pclk-sample").map(|value| match value {
        0 => Edge::Falling,
        _ => Edge::Rising,
    })
}

fn stated_mapping(node: Node<'_>) -> Option<Mapping> {
    Mapping::from_name(node.string("data-mapping")?)
}

/// The mapping on a part's LVDS endpoint: as stated, or its binding's default.
pub(crate) fn mapping_of(part: Part, endpoint: Option<Node<'_>>) -> Option<Mapping> {
    let allowed = part.mappings();
    let stated = endpoint.and_then(stated_mapping);
    [stated, Some(Mapping::Jeida24), Some(Mapping::Jeida18)]
        .into_iter()
        .flatten()
        .find(|mapping| allowed.contains(mapping))
}

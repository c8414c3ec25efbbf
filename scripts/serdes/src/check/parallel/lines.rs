// SPDX-License-Identifier: GPL-2.0

//! A camera's bus as it is at the parallel side of one part.

use std::fmt;

use wire::parallel::{Bus, BUS_TYPE_BT656};
use wire::Part;

use crate::bus::Edge;
use crate::check::chain::{peer, INPUT};
use crate::check::display::read_edge;
use crate::check::report::{Report, Rule};
use crate::check::Chip;
use crate::dt::Node;

const POLARITIES: [&str; 3] = ["hsync-active", "vsync-active", "data-enable-active"];

#[derive(Clone, Copy, Default)]
pub(super) struct Lines {
    pub(super) is_bt656: bool,
    pub(super) width: Option<u32>,
    /// In the order of [`POLARITIES`], where this endpoint or one before it has them.
    pub(super) levels: [Option<u32>; 3],
    /// Which of them this endpoint has itself.
    has_level: [bool; 3],
    pub(super) edge: Option<Edge>,
    /// None if the part has no such lines.
    pub(super) bus: Option<Bus>,
}

impl Lines {
    /// What another vendor's endpoint states.
    pub(super) fn stated(endpoint: Node<'_>) -> Self {
        Self {
            is_bt656: endpoint.cell("bus-type") == Some(BUS_TYPE_BT656),
            width: endpoint.only_cell("bus-width"),
            levels: POLARITIES.map(|name| endpoint.only_cell(name).map(|level| level.min(1))),
            has_level: POLARITIES.map(|name| endpoint.has(name)),
            edge: match endpoint.only_cell("pclk-sample") {
                Some(0) => Some(Edge::Falling),
                Some(1) => Some(Edge::Rising),
                _ => None,
            },
            bus: None,
        }
    }

    /// Reads a part's endpoint. What that leaves out is as at the part `before`, or at the camera.
    pub(super) fn read(report: &mut Report, chip: Chip<'_>, before: Option<&Self>) -> Self {
        let Some(endpoint) = chip.parallel_end() else {
            return Self::default();
        };
        let is_input = chip.part == Part::Ds99r101;
        let camera = peer(chip.node, INPUT);
        let earlier = before.copied().or(camera.map(Self::stated));
        let earlier = earlier.unwrap_or_default();

        let mut lines = Self::stated(endpoint);
        let inherited = earlier
            .edge
            .filter(|_| is_input && !endpoint.has("pclk-sample"));
        lines.edge = Some(inherited.unwrap_or_else(|| edge(report, chip, endpoint)));
        for (index, name) in POLARITIES.into_iter().enumerate() {
            lines.levels[index] = report
                .number(endpoint, name, 0..=1)
                .or(earlier.levels[index]);
            if lines.is_bt656 && endpoint.has(name) {
                let cause = format!("it has `{name}`, but BT.656 has its syncs in the data");
                let fix = "remove it, or correct `bus-type`";
                report.fault(Rule::Polarity, endpoint, cause, fix);
            }
        }
        if lines.is_bt656 {
            lines.levels = [None; 3];
        }

        let own = report.number(endpoint, "bus-width", 0..=u32::MAX);
        lines.width = own.or(earlier.width);
        let shift = report.number(endpoint, "data-shift", 0..=u32::MAX);
        let refuse = |fault| {
            let fix = "set `bus-width` and `data-shift` to the data lines that are wired";
            report.fault(Rule::Bus, endpoint, fault, fix);
        };
        let bus = Bus::new(chip.part, lines.width, shift.unwrap_or(0));
        lines.bus = bus.map_err(refuse).ok();
        if let Some(before) = before.filter(|_| chip.part == Part::Ds99r102) {
            lines.follow(report, endpoint, before);
        }
        lines
    }

    /// What comes out of a DS99R102 is what went into its DS99R101.
    fn follow(&self, report: &mut Report, endpoint: Node<'_>, before: &Self) {
        if self.is_bt656 != before.is_bt656 {
            let cause = "its `bus-type` is not that of the part before, which changes no bit";
            report.fault(Rule::Bus, endpoint, cause, "give both the camera's");
        }
        for name in self.unlike(before) {
            let cause = format!("its `{name}` is not that of the part before, which inverts none");
            // The driver lets it pass if only the camera's endpoint disagrees.
            if POLARITIES
                .iter()
                .zip(before.has_level)
                .any(|own| own == (&name, true))
            {
                report.fault(Rule::Polarity, endpoint, cause, "remove it here");
            } else {
                let fix = "remove it here, unless the board inverts the signal";
                report.warn(Rule::Polarity, endpoint, cause, fix);
            }
        }
    }

    /// The polarities that both have, and differently.
    pub(super) fn unlike(&self, other: &Self) -> impl Iterator<Item = &'static str> {
        let pairs = self.levels.into_iter().zip(other.levels).zip(POLARITIES);
        pairs.filter_map(|((a, b), name)| (a? != b?).then_some(name))
    }
}

fn edge(report: &mut Report, Chip { part, .. }: Chip<'_>, endpoint: Node<'_>) -> Edge {
    let edge = read_edge(report, Some(endpoint));
    if edge == Edge::Rising || matches!(part, Part::Ds99r101 | Part::Ds99r102) {
        return edge;
    }
    let cause = format!("`pclk-sample` is 0, but a {part}'s data is valid on the rising edge");
    report.fault(
        Rule::ClockEdge,
        endpoint,
        cause,
        "set it to 1, or remove it",
    );
    Edge::Rising
}

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_bt656 { "BT.656" } else { "parallel" })?;
        if let Some(width) = self.width {
            write!(f, ", {width} bits")?;
        }
        self.edge.map_or(Ok(()), |edge| write!(f, ", {edge} edge"))
    }
}

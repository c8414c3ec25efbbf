// SPDX-License-Identifier: GPL-2.0

//! The panels whose timing is in a driver of the kernel, such as `panel-simple`.

use std::sync::LazyLock;

use wire::{Depth, Mapping};

use super::figures::{self, sign, Figures};
use super::{Mode, Origin};
use crate::bus::{Bus, Edge, Input};
use crate::dt::Node;
use crate::spelling;

/// One mode of a panel, with what its driver says of its input.
pub(crate) struct Panel {
    pub(crate) compatible: &'static str,
    pub(crate) input: Input,
    pub(crate) de_is_low: bool,
    /// Whether its driver lets `data-mapping` replace the format.
    pub(crate) takes_mapping: bool,
    /// Whether its driver lets a `panel-timing` node replace the mode.
    pub(crate) takes_timing: bool,
    pub(crate) figures: Figures,
}

static PANELS: LazyLock<Vec<Panel>> = LazyLock::new(|| {
    let rows = figures::rows(include_str!("panels.txt"));
    rows.map(|row| Panel::from_row(&row).expect("the table is well formed"))
        .collect()
});

impl Panel {
    fn from_row(row: &[&'static str]) -> Option<Self> {
        let (&[compatible, connector, format, edge, de, takes_timing], figures) =
            row.split_first_chunk()?;
        let mapping = Mapping::from_name(format);
        let depth = match format {
            "rgb565" | "rgb666" => Some(Depth::Rgb666),
            "rgb888" => Some(Depth::Rgb888),
            _ => None,
        };
        let bus = match connector {
            "dsi" => Some(Bus::Other("MIPI DSI")),
            _ if format == "other" => Some(Bus::Other("one colour a clock")),
            _ if connector == "lvds" || mapping.is_some() => Some(Bus::Lvds),
            _ if connector == "dpi" || depth.is_some() => Some(Bus::Parallel),
            _ => None,
        };
        let edge = sign(edge, 0).map(|rising| if rising { Edge::Rising } else { Edge::Falling });
        Some(Self {
            compatible,
            input: Input {
                bus,
                mapping,
                depth,
                edge,
            },
            de_is_low: sign(de, 0) == Some(false),
            takes_mapping: connector == "lvds",
            takes_timing: sign(takes_timing, 0)?,
            figures: figures::from_columns(figures)?,
        })
    }

    pub(crate) fn mode(&'static self) -> Mode {
        self.figures.mode().with_origin(Origin::Panel(self))
    }
}

/// A row for each mode of the panel that has this compatible.
pub(crate) fn find(compatible: &str) -> Vec<&'static Panel> {
    let is_it = |panel: &&Panel| panel.compatible.eq_ignore_ascii_case(compatible);
    PANELS.iter().filter(is_it).collect()
}

/// The same for a node, by the first of its compatibles that a driver has.
pub(crate) fn of(node: Node<'_>) -> Vec<&'static Panel> {
    // This has a driver of its own, which reads everything from the tree.
    if node.is_compatible("panel-lvds") {
        return Vec::new();
    }
    let mut known = node.strings("compatible").map(find);
    known.find(|rows| !rows.is_empty()).unwrap_or_default()
}

/// Finds a panel by its compatible, or by the model that is printed on it.
pub(super) fn by_name(name: &str) -> Option<&'static Panel> {
    let name = spelling::plain(name);
    PANELS.iter().find(|panel| {
        let spellings = [panel.compatible, spelling::bare(panel.compatible)];
        spellings.map(spelling::plain).contains(&name)
    })
}

/// The compatible that an unknown one may be a slip for.
pub(crate) fn nearest(compatible: &str) -> Option<&'static str> {
    spelling::nearest(compatible, PANELS.iter().map(|panel| panel.compatible))
}

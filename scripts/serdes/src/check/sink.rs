// SPDX-License-Identifier: GPL-2.0

//! What the devicetree tells of the input of the device behind a part.

use std::fmt;

use wire::{Depth, Mapping, Part};

use super::Chip;
use crate::bus::Bus;
use crate::dt::Node;

/// The clock edge on which parallel data is sampled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edge {
    Falling,
    Rising,
}

impl Edge {
    /// Reads `pclk-sample`.
    pub(crate) fn stated_in(node: Node<'_>) -> Option<Self> {
        node.cell("pclk-sample").map(|value| match value {
            0 => Self::Falling,
            _ => Self::Rising,
        })
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Falling => "falling",
            Self::Rising => "rising",
        })
    }
}

/// Each `None` is something that only the device's driver knows.
pub(crate) struct Sink<'a> {
    pub(crate) device: Node<'a>,
    pub(crate) endpoint: Node<'a>,
    pub(crate) bus: Option<Bus>,
    pub(crate) mapping: Option<Mapping>,
    pub(crate) depth: Option<Depth>,
    pub(crate) edge: Option<Edge>,
}

impl<'a> Sink<'a> {
    pub(crate) fn at(endpoint: Node<'a>) -> Option<Self> {
        let device = endpoint.device()?;
        let is = |compatible| device.is_compatible(compatible);
        let mut sink = Self {
            device,
            endpoint,
            bus: None,
            mapping: None,
            depth: None,
            edge: None,
        };
        if let Some(Chip { part, .. }) = Chip::at(device) {
            sink.bus = Some(Bus::input_of(part));
            sink.mapping = mapping_of(part, Some(endpoint));
            if part == Part::Ds99r101 {
                sink.depth = Some(part.depth());
                sink.edge = Edge::stated_in(endpoint).or(Some(Edge::Rising));
            }
        } else if is("panel-dpi") {
            sink.bus = Some(Bus::Parallel);
            // This is the edge on which the data is to change, so the panel samples on the other.
            let timing = device.child("panel-timing");
            let drive = timing.and_then(|timing| timing.cell("pixelclk-active"));
            sink.edge = drive.map(|edge| {
                if edge == 0 {
                    Edge::Rising
                } else {
                    Edge::Falling
                }
            });
        } else if is("lvds-encoder") || is("thine,thc63lvdm83d") {
            sink.bus = Some(Bus::Parallel);
            sink.depth = Some(Depth::Rgb888);
            sink.edge = Edge::stated_in(device);
        } else {
            sink.mapping = stated_mapping(endpoint).or(stated_mapping(device));
            if sink.mapping.is_some() || is("panel-lvds") || is("lvds-decoder") {
                sink.bus = Some(Bus::Lvds);
            }
        }
        if sink.depth.is_none() && matches!(sink.bus, None | Some(Bus::Parallel)) {
            sink.depth = match endpoint.cell("bus-width") {
                Some(24) => Some(Depth::Rgb888),
                Some(18) => Some(Depth::Rgb666),
                _ => None,
            };
        }
        Some(sink)
    }
}

pub(crate) fn stated_mapping(node: Node<'_>) -> Option<Mapping> {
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

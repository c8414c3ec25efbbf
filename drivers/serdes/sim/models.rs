// SPDX-License-Identifier: GPL-2.0

//! Every kind of model, and which one a node describes.

pub(crate) mod camera;
pub(crate) mod channel_link;
pub(crate) mod converter;
pub(crate) mod csi;
pub(crate) mod ds90c387r;
pub(crate) mod ds90ur910q;
pub(crate) mod ds99r10x;
pub(crate) mod panel;
pub(crate) mod parallel;
pub(crate) mod soc;
pub(crate) mod transmitter;

use crate::{model::Model, node::Node};
use kernel::prelude::*;

macro_rules! kinds {
    ($($variant:ident($model:ty)),+ $(,)?) => {
        pub(crate) enum Kind { $($variant($model)),+ }

        impl Kind {
            pub(crate) fn model(&self) -> &dyn Model {
                match self { $(Self::$variant(model) => model),+ }
            }

            pub(crate) fn model_mut(&mut self) -> &mut dyn Model {
                match self { $(Self::$variant(model) => model),+ }
            }
        }
    };
}

kinds!(
    Camera(camera::Camera),
    ChannelLink(channel_link::Receiver),
    Controller(soc::Controller),
    Converter(converter::Converter),
    CsiReceiver(csi::CsiReceiver),
    Ds90c387r(ds90c387r::Ds90c387r),
    Ds90ur910q(ds90ur910q::Ds90ur910q),
    Ds99r101(ds99r10x::Ds99r101),
    Ds99r102(ds99r10x::Ds99r102),
    Panel(panel::Panel),
    ParallelReceiver(parallel::ParallelReceiver),
    Source(soc::Source),
    Transmitter(transmitter::Transmitter),
);

type Maker = fn(&dyn Node) -> Result<Kind>;

const PARTS: &[(&str, Maker)] = &[
    ("camera", |node| camera::Camera::new(node).map(Kind::Camera)),
    ("camera-link-camera", |node| {
        camera::Camera::with_bus(node, camera::Bus::camera_link(node)?).map(Kind::Camera)
    }),
    ("ddr-converter", |node| {
        Ok(Kind::Converter(converter::Converter::new(node)))
    }),
    ("ds90c387r", |node| {
        ds90c387r::Ds90c387r::new(node).map(Kind::Ds90c387r)
    }),
    ("ds90cr216a", |node| {
        channel_link::Receiver::ds90cr216a(node).map(Kind::ChannelLink)
    }),
    ("ds90cr286a", |node| {
        channel_link::Receiver::ds90cr286a(node).map(Kind::ChannelLink)
    }),
    ("ds90ur910q", |node| {
        ds90ur910q::Ds90ur910q::new(node).map(Kind::Ds90ur910q)
    }),
    ("ds99r101", |_| Ok(Kind::Ds99r101(Default::default()))),
    ("ds99r102", |_| Ok(Kind::Ds99r102(Default::default()))),
    ("lvds-receiver", |node| {
        channel_link::Receiver::generic(node).map(Kind::ChannelLink)
    }),
    ("lvds-transmitter", |node| {
        transmitter::Transmitter::new(node).map(Kind::Transmitter)
    }),
    ("panel", |node| panel::Panel::new(node).map(Kind::Panel)),
    ("parallel-camera", |node| {
        camera::Camera::with_bus(node, camera::Bus::parallel(node)?).map(Kind::Camera)
    }),
];

impl Kind {
    /// Makes the model that `node` describes, if it describes one.
    pub(crate) fn new(node: &dyn Node) -> Result<Option<Self>> {
        if let Some(make) = node.choice(c"part", PARTS)? {
            return make(node).map(Some);
        }
        let compatible = node.string(c"compatible");
        Ok(match compatible.as_ref().map(|name| name.to_bytes()) {
            Some(b"linux,serdes-sim-display" | b"linux,serdes-rig-controller") => {
                Some(Self::Controller(Default::default()))
            }
            Some(b"linux,serdes-sim-csi" | b"linux,serdes-rig-receiver") => {
                Some(Self::CsiReceiver(Default::default()))
            }
            Some(b"linux,serdes-sim-parallel" | b"linux,serdes-rig-parallel") => {
                Some(Self::ParallelReceiver(Default::default()))
            }
            Some(
                b"linux,serdes-sim-source"
                | b"linux,serdes-sim-sensor"
                | b"linux,serdes-rig-sensor",
            ) => Some(Self::Source(Default::default())),
            _ => None,
        })
    }
}

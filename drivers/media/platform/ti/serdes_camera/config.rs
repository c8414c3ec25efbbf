// SPDX-License-Identifier: GPL-2.0

//! The devicetree, read once and checked.

use crate::{
    chain::{self, Chain},
    video::Limits,
};
use kapi::property::Node;
use kapi_v4l2::{
    dv::Polarity,
    parallel::{Edge, Syncs},
};
use kernel::prelude::*;
use wire::{
    parallel::{Bus, BusFormat, BUS_TYPE_BT656, MAX_SIZE},
    Axis, Hertz, Part, Timing,
};

const OUTPUT_PORT: u32 = 1;

/// In the order of [`Syncs::Lines`].
const POLARITIES: [&CStr; 3] = [c"hsync-active", c"vsync-active", c"data-enable-active"];

const HORIZONTAL: [&CStr; 4] = [c"hactive", c"hfront-porch", c"hsync-len", c"hback-porch"];
const VERTICAL: [&CStr; 4] = [c"vactive", c"vfront-porch", c"vsync-len", c"vback-porch"];

pub(crate) struct Config {
    pub(crate) part: Part,
    pub(crate) limits: Limits,
    pub(crate) syncs: Syncs,
    pub(crate) edge: Edge,
    /// Whether the source is a subdevice, and not a camera outside Linux.
    pub(crate) has_upstream: bool,
}

impl Config {
    pub(crate) fn parse(node: &Node<'_>, part: Part) -> Result<Self> {
        let chain = Chain::follow(node, part)?;
        node.required_endpoint(OUTPUT_PORT)?;
        let has_upstream = chain::upstream(node).is_some();
        for name in [c"ti,bus-format", c"video-timing"] {
            if has_upstream && (node.has(name) || node.child(name).is_some()) {
                return Err(node.reject(fmt!(
                    "{} is for a camera with no driver, but port 0 leads to a device",
                    name
                )));
            }
        }
        let config = Self {
            part,
            limits: read_limits(node, part, &chain)?,
            syncs: read_syncs(&chain)?,
            edge: read_edge(part, &chain)?,
            has_upstream,
        };
        pins::report_unknown(node, part, &["ti,bus-format", "video-timing"]);
        chain.own()?.report_unknown(&[
            "bus-type",
            "bus-width",
            "data-enable-active",
            "data-shift",
            "hsync-active",
            "link-frequencies",
            "pclk-sample",
            "remote-endpoint",
            "vsync-active",
        ]);
        Ok(config)
    }

    pub(crate) fn is_rising(&self) -> bool {
        self.edge == Edge::Rising
    }
}

fn read_limits(node: &Node<'_>, part: Part, chain: &Chain<'_>) -> Result<Limits> {
    let endpoint = chain.own()?;
    let width = chain.nearest(c"bus-width")?.u32(c"bus-width")?;
    let shift = endpoint.u32(c"data-shift")?.unwrap_or(0);
    let bus = Bus::new(part, width, shift).map_err(|fault| endpoint.reject(fmt!("{fault}")))?;

    let format = match node.string(c"ti,bus-format")? {
        Some(name) => Some(BusFormat::from_name(name).ok_or_else(|| {
            node.reject(fmt!(
                "ti,bus-format is {name}; the binding lists the formats"
            ))
        })?),
        None => None,
    };
    if let Some(Err(fault)) = format.map(|format| bus.check(format)) {
        return Err(node.reject(fmt!("ti,bus-format: {fault}")));
    }

    let stated = endpoint
        .u64s(c"link-frequencies", &mut [0])?
        .first()
        .copied();
    let stated = stated.map(Hertz);
    if let Some(Err(fault)) = stated.map(|clock| part.clock().check(clock)) {
        return Err(endpoint.reject(fmt!("link-frequencies: {fault}")));
    }
    let timing = node.child(c"video-timing");
    let timing = timing.map(|child| read_timing(&child, part)).transpose()?;
    let clock = timing.map(|timing| timing.clock).or(stated);
    match (stated, clock) {
        (Some(stated), Some(clock)) if stated != clock => Err(endpoint.reject(fmt!(
            "link-frequencies is {stated}, but the clock-frequency of video-timing is {clock}"
        ))),
        _ => Ok(Limits {
            bus,
            format,
            timing,
            clock,
        }),
    }
}

fn read_timing(node: &Node<'_>, part: Part) -> Result<Timing> {
    let axis = |[active, front, sync, back]: [&CStr; 4]| -> Result<Axis> {
        let size = node.u32_in(active, 1..=MAX_SIZE)?;
        let blank = |name| node.u32(name).map(Option::unwrap_or_default);
        let size = size.ok_or_else(|| node.missing(active))?;
        Ok(Axis::new(size, blank(front)?, blank(sync)?, blank(back)?))
    };
    let clock = node.u32(c"clock-frequency")?;
    let clock = Hertz(
        clock
            .ok_or_else(|| node.missing(c"clock-frequency"))?
            .into(),
    );
    if let Err(fault) = part.clock().check(clock) {
        return Err(node.reject(fmt!("{fault}")));
    }
    node.report_unknown(&[
        "clock-frequency",
        "hactive",
        "hback-porch",
        "hfront-porch",
        "hsync-len",
        "vactive",
        "vback-porch",
        "vfront-porch",
        "vsync-len",
    ]);
    Ok(Timing {
        clock,
        h: axis(HORIZONTAL)?,
        v: axis(VERTICAL)?,
    })
}

/// Reads a property that comes out of a DS99R102 as it went into its DS99R101.
fn read_passed(chain: &Chain<'_>, name: &CStr) -> Result<Option<u32>> {
    let endpoint = chain.nearest(name)?;
    let value = endpoint.u32(name)?;
    let sent = chain.serializer.as_ref().map(|input| input.u32(name));
    match (value, sent.transpose()?.flatten()) {
        (Some(value), Some(sent)) if value != sent => Err(endpoint.reject(fmt!(
            "{} is {}, but {} at the serializer; the pair cannot change it",
            name,
            value,
            sent
        ))),
        _ => Ok(value),
    }
}

fn read_syncs(chain: &Chain<'_>) -> Result<Syncs> {
    let embedded = read_passed(chain, c"bus-type")? == Some(BUS_TYPE_BT656);
    let mut polarities = [None; 3];
    for (polarity, name) in polarities.iter_mut().zip(POLARITIES) {
        if embedded && chain.own()?.has(name) {
            return Err(chain.own()?.reject(fmt!("BT.656 has no line for {}", name)));
        }
        read_passed(chain, name)?;
        let choices = [(0, Polarity::Low), (1, Polarity::High)];
        *polarity = chain.nearest(name)?.u32_choice(name, &choices)?;
    }
    Ok(match embedded {
        true => Syncs::Embedded,
        false => Syncs::Lines(polarities),
    })
}

fn read_edge(part: Part, chain: &Chain<'_>) -> Result<Edge> {
    const NAME: &CStr = c"pclk-sample";
    let both = [(0, Edge::Falling), (1, Edge::Rising)];
    let own = chain.own()?;
    let edge = match part {
        // It has to latch on the edge that its source is made for.
        Part::Ds99r101 => match own.remote().filter(|_| !own.has(NAME)) {
            Some(source) => source.u32_choice(NAME, &both)?,
            None => own.u32_choice(NAME, &both)?,
        },
        Part::Ds99r102 => own.u32_choice(NAME, &both)?,
        _ => own.u32_choice(NAME, &[(1, Edge::Rising)])?,
    };
    Ok(edge.unwrap_or(Edge::Rising))
}

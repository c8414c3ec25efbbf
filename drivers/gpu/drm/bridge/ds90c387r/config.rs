// SPDX-License-Identifier: GPL-2.0

//! How the chip is wired, read once from the devicetree and checked.

use kapi::{graph::Endpoint, property::Node};
use kapi_drm::{BusFlags, BusFormat, Description, Edge, Output, Polarity, Sink};
use kernel::{device::Device, prelude::*};
use wire::{
    ds90c387r::{self, ClockInput},
    Links, Mapping, Part,
};

const PARALLEL_PORT: u32 = 0;
const FIRST_LINK_PORT: u32 = 1;
const SECOND_LINK_PORT: u32 = 2;

const ODD: &CStr = c"dual-lvds-odd-pixels";
const EVEN: &CStr = c"dual-lvds-even-pixels";

const NAMES: &[&str] = &[
    "interrupt*",
    "port@*",
    "ports",
    "power-supply",
    "powerdown-gpio*",
    "ti,dc-balance",
    "ti,dc-coupled",
    "ti,ddr-converter",
    "ti,differential-clock",
    "ti,no-hsync",
    "ti,no-vsync",
];

/// The level of the I2CSEL pin.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Interface {
    Pins,
    I2c,
}

/// A wiring that the chip can work with.
#[derive(Clone, Copy)]
pub(crate) struct Config {
    pub(crate) links: Links,
    pub(crate) clock: ClockInput,
    /// The edge that latches the first half of a pixel.
    pub(crate) edge: Edge,
    /// The edge that logic in front of the chip samples on, if that makes the halves from 24 lines.
    pub(crate) converter: Option<Edge>,
    pub(crate) data_enable: Polarity,
    pub(crate) mapping: Mapping,
    pub(crate) sends_hsync: bool,
    pub(crate) sends_vsync: bool,
    /// The link is DC-coupled, so RSEN means something.
    pub(crate) senses_receiver: bool,
}

impl Config {
    /// Reads the node of `dev` and finds its sink. Reports a failure.
    pub(crate) fn read(dev: &Device, interface: Interface) -> Result<(Self, Sink<'_>)> {
        let node = Node::of(dev)?;
        let input = node.required_endpoint(PARALLEL_PORT)?;
        let output = node.required_endpoint(FIRST_LINK_PORT)?;

        let register_flag = |name| match node.has(name) {
            true if interface == Interface::Pins => {
                Err(node.reject(fmt!("{} needs a chip on I2C, with a reg", name)))
            }
            present => Ok(present),
        };
        let polarities = [(0, Polarity::Low), (1, Polarity::High)];
        let config = Self {
            links: links(&input, &output, node.endpoint(SECOND_LINK_PORT))?,
            clock: if node.has(c"ti,differential-clock") {
                ClockInput::Differential
            } else {
                ClockInput::SingleEnded
            },
            edge: kapi_drm::read_edge(&input)?.unwrap_or(Edge::Falling),
            converter: converter(&node, &input)?,
            data_enable: input
                .u32_choice(c"data-enable-active", &polarities)?
                .unwrap_or(Polarity::High),
            mapping: kapi_drm::read_mapping(&output, Part::Ds90c387r)?,
            sends_hsync: !register_flag(c"ti,no-hsync")?,
            sends_vsync: !register_flag(c"ti,no-vsync")?,
            senses_receiver: register_flag(c"ti,dc-coupled")?,
        };
        let interrupts = node.has(c"interrupts") || node.has(c"interrupts-extended");
        if interrupts && !config.senses_receiver {
            return Err(node.reject(fmt!("interrupts needs ti,dc-coupled")));
        }

        let sink = Sink::find(dev, &output)?;
        node.report_unknown(NAMES);
        // No binding says what is inside a panel, so there the property is taken at its word.
        let decodes_balance = sink.is_panel() || sink.node().is_compatible(c"ti,ds90cf388");
        if node.has(c"ti,dc-balance") && !decodes_balance {
            return Err(node.reject(fmt!(
                "ti,dc-balance needs a DS90CF388 at the far end; {} cannot decode DC balance",
                sink.node()
            )));
        }
        Ok((config, sink))
    }

    /// Returns what the rest of the chain is told.
    pub(crate) fn description(&self) -> Description {
        let output = Output::Lvds(self.mapping);
        let (input, edge) = match self.converter {
            Some(edge) => (BusFormat::RGB888_1X24, edge),
            None => (BusFormat::RGB888_2X12_LE, self.edge),
        };
        Description {
            input_flags: BusFlags::sample(edge) | BusFlags::data_enable(self.data_enable),
            links: self.links,
            clock: ds90c387r::pixel_clock(self.links, self.clock),
            detects: self.senses_receiver,
            ..Description::new(Part::Ds90c387r, input, output)
        }
    }
}

/// The source's own endpoint describes the lines between it and the logic.
fn converter(node: &Node<'_>, input: &Endpoint<'_>) -> Result<Option<Edge>> {
    if !node.has(c"ti,ddr-converter") {
        return Ok(None);
    }
    let source = input
        .remote()
        .ok_or_else(|| input.missing(c"remote-endpoint"))?;
    Ok(Some(kapi_drm::read_edge(&source)?.unwrap_or(Edge::Rising)))
}

/// Counts the links, and checks them against the input's width and what the sink expects.
fn links<'a>(
    input: &Endpoint<'a>,
    first: &Endpoint<'a>,
    second: Option<Endpoint<'a>>,
) -> Result<Links> {
    let (links, width, kind) = match &second {
        Some(second) => {
            let sink = |endpoint: &Endpoint<'a>| endpoint.remote()?.device();
            if sink(first) != sink(second) {
                return Err(second.reject(fmt!("both links must lead to the same device")));
            }
            // Table 8: A0 to A3 carry the first pixel, and nothing swaps the links.
            expect_pixels(first, Some(ODD))?;
            expect_pixels(second, Some(EVEN))?;
            (Links::Dual, 24, "dual")
        }
        None => {
            expect_pixels(first, None)?;
            (Links::Single, 12, "single")
        }
    };
    match input.u32(c"bus-width")? {
        Some(found) if found != width => Err(input.reject(fmt!(
            "bus-width is {}; for a {} link it must be {}",
            found,
            kind,
            width
        ))),
        _ => Ok(links),
    }
}

/// Checks that the port at the far end of `link` has the mark `expected`, and no other.
fn expect_pixels(link: &Endpoint<'_>, expected: Option<&CStr>) -> Result {
    let port = link.remote().and_then(|remote| remote.port());
    let port = port.ok_or_else(|| link.missing(c"remote-endpoint"))?;
    let wrong = [ODD, EVEN]
        .into_iter()
        .find(|&mark| port.has(mark) && Some(mark) != expected);
    match (wrong, expected) {
        (Some(mark), None) => Err(link.reject(fmt!(
            "{} has {}, but port 2 is not connected for a dual link",
            port,
            mark
        ))),
        (Some(mark), Some(expected)) => Err(link.reject(fmt!(
            "{} has {}, but the chip cannot swap its links; it must have {}",
            port,
            mark,
            expected
        ))),
        (None, Some(expected)) if !port.has(expected) => Err(port.missing(expected)),
        (None, _) => Ok(()),
    }
}

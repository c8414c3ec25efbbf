// SPDX-License-Identifier: GPL-2.0

//! A plan as a devicetree overlay.

use wire::ds90c387r::ClockInput;
use wire::ds90ur910q::{self as camera, Interface};
use wire::parallel::{self, BUS_TYPE_PARALLEL};
use wire::{Links, Part, Timing};

use super::setup::Plan;
use super::verdict::Judgement;
use crate::bus::Edge;
use crate::mode;

const ESTIMATE: &str = "/* An estimate: put in the figures of the real source. */";

/// A node's source: its properties, then its children.
struct Node {
    name: String,
    lines: Vec<String>,
}

impl Node {
    fn new(name: impl ToString) -> Self {
        Self {
            name: name.to_string(),
            lines: Vec::new(),
        }
    }

    fn line(mut self, line: impl ToString) -> Self {
        self.lines.push(line.to_string());
        self
    }

    fn line_if(self, wanted: bool, line: impl ToString) -> Self {
        if wanted {
            self.line(line)
        } else {
            self
        }
    }

    fn numbers_children(self) -> Self {
        self.line("#address-cells = <1>;")
            .line("#size-cells = <0>;")
    }

    fn child(self, child: Self) -> Self {
        let follows = !self.lines.is_empty();
        child
            .source()
            .lines()
            .fold(self.line_if(follows, ""), Self::line)
    }

    fn source(&self) -> String {
        let indent = |line: &String| match line.as_str() {
            "" => "\n".into(),
            line => format!("\t{line}\n"),
        };
        let body: String = self.lines.iter().map(indent).collect();
        format!("{} {{\n{body}}};\n", self.name)
    }
}

/// One end of a link: the labels of a part's endpoint, and of the endpoint that it leads to.
struct Link {
    port: u32,
    own: String,
    remote: String,
    /// Whether `remote` is the board's own, and has to be pointed back.
    leaves: bool,
}

fn links(plan: &Plan<'_>, index: usize) -> Vec<Link> {
    let part = plan.chain[index];
    let link = |port, own: &str, neighbour: Option<&Part>, theirs: &str, board: &str| Link {
        port,
        own: format!("{}_{own}", part.name()),
        remote: neighbour.map_or(board.into(), |part| format!("{}_{theirs}", part.name())),
        leaves: neighbour.is_none(),
    };
    let before = plan.chain[..index].last();
    let (source, sink) = match plan.camera {
        Some(_) => ("sensor_out", "capture_in"),
        None => ("display_out", "panel_in"),
    };
    let input = link(0, "in", before, "out", source);
    let output = link(1, "out", plan.chain.get(index + 1), "in", sink);
    match part {
        _ if has_outside_camera(plan, part) => vec![output],
        Part::Ds90ur910q => vec![link(1, "out", None, "", "csi_in")],
        Part::Ds90c387r if plan.links == Links::Dual => vec![
            input,
            link(1, "odd_out", None, "", "panel_odd_in"),
            link(2, "even_out", None, "", "panel_even_in"),
        ],
        _ => vec![input, output],
    }
}

/// A chain that starts with a receiver has its camera beyond the cable, where it runs by itself.
fn has_outside_camera(plan: &Plan<'_>, part: Part) -> bool {
    plan.camera.is_some() && plan.chain.first() == Some(&part) && part != Part::Ds99r101
}

/// Adds what both ends of a camera's parallel bus have, if that is on `port`.
fn with_bus(endpoint: Node, plan: &Plan<'_>, part: Part, port: u32) -> Node {
    match plan.camera {
        Some(format) if parallel::port(part) == Some(port) => endpoint
            .line(format_args!(
                "bus-type = <{BUS_TYPE_PARALLEL}>; /* parallel */"
            ))
            .line(format_args!("bus-width = <{}>;", format.width())),
        _ => endpoint,
    }
}

pub(super) fn overlay(plan: &Plan<'_>, judgement: &Judgement<'_>) -> String {
    let mut root = Node::new("&{/}");
    let mut bus = Node::new("&i2c0").numbers_children();
    let empty = (root.lines.len(), bus.lines.len());
    let mut ends = Vec::new();
    for (index, &part) in plan.chain.iter().enumerate() {
        let links = links(plan, index);
        let node = device(plan, part, &links);
        if plan.address(part).is_none() {
            root = root.child(node);
        } else {
            bus = bus.child(node);
        }
        ends.extend(links.iter().filter(|link| link.leaves).map(|link| {
            let end = Node::new(format_args!("&{}", link.remote));
            with_bus(end, plan, part, link.port)
                .line_if(plan.interface == Interface::Pins, "clock-noncontinuous;")
                .line_if(part == Part::Ds90ur910q, "data-lanes = <1 2>;")
                .line(format_args!("remote-endpoint = <&{}>;", link.own))
        }));
    }
    let used = [(root, empty.0), (bus, empty.1)].into_iter();
    let mut blocks: Vec<_> = used
        .filter(|(node, empty)| node.lines.len() > *empty)
        .map(|(node, _)| node)
        .collect();
    blocks.append(&mut ends);

    let labels = blocks.iter().map(|node| node.name.as_str());
    let labels: Vec<_> = labels.filter(|&name| name != "&{/}").collect();
    let blocks: Vec<_> = blocks.iter().map(Node::source).collect();
    let mut remarks = String::new();
    if let Some(how) = plan.mode.estimate() {
        let mode = mode::describe(&plan.mode.timing);
        remarks += &format!(" *\n * This is for {mode}, which is an estimate:\n * {how}.\n");
    }
    if plan.camera.is_some() {
        remarks += " *\n * Add the camera's hsync-active and vsync-active, if either is low, to\n \
                    * each endpoint that has a bus-type.\n";
    }
    for warning in &judgement.warnings {
        remarks += &format!(" *\n * Beware: {warning}.\n");
    }
    format!(
        "/*\n * Put your board's labels in place of {}.\n \
         * Add the supplies and GPIOs that it has.\n{remarks} */\n\n/dts-v1/;\n/plugin/;\n\n{}",
        labels.join(", "),
        blocks.join("\n")
    )
}

fn device(plan: &Plan<'_>, part: Part, links: &[Link]) -> Node {
    let address = plan.address(part);
    let name = match (part, address) {
        (Part::Ds90ur910q, Some(address)) => format!("deserializer@{address:x}"),
        (_, Some(address)) => format!("bridge@{address:x}"),
        (Part::Ds99r101, _) => "serializer".into(),
        (Part::Ds99r102 | Part::Ds90ur910q, _) => "deserializer".into(),
        _ => "lvds-receiver".into(),
    };
    let mut node = Node::new(name).line(format_args!("compatible = \"ti,{}\";", part.name()));
    if let Some(address) = address {
        node = node.line(format_args!(
            "reg = <{address:#x}>; /* with the address pins low */"
        ));
    }
    if part == Part::Ds90c387r && plan.clock_input == ClockInput::Differential {
        node = node.line("ti,differential-clock;");
    }
    if part == Part::Ds90ur910q {
        if plan.needs_csi_timing() {
            node = node
                .line("/*")
                .line(" * This mode needs ti,csi-timing. Its units are not public, so the")
                .line(" * values must come from TI or from measurement.")
                .line(" */");
        }
        node = node.child(video_timing(plan));
    }
    if let Some(format) = plan.camera.filter(|_| has_outside_camera(plan, part)) {
        node = node
            .line(format_args!("ti,bus-format = \"{format}\";"))
            .child(video_timing(plan));
    }

    let ports = links
        .iter()
        .fold(Node::new("ports").numbers_children(), |ports, link| {
            let port = Node::new(format_args!("port@{}", link.port));
            let port = port.line(format_args!("reg = <{}>;", link.port));
            ports.child(port.child(endpoint(plan, part, link)))
        });
    node.child(ports)
}

fn endpoint(plan: &Plan<'_>, part: Part, link: &Link) -> Node {
    let node = Node::new(format_args!("{}: endpoint", link.own));
    let node = match (part, link.port) {
        _ if plan.camera.is_some() => with_bus(node, plan, part, link.port),
        (Part::Ds90ur910q, _) => {
            let frequency = camera::link_frequency(plan.mode.timing.clock).0;
            node.line_if(plan.interface == Interface::Pins, "clock-noncontinuous;")
                .line("data-lanes = <1 2>;")
                .line_if(plan.mode.estimate().is_some(), ESTIMATE)
                .line(format_args!("link-frequencies = /bits/ 64 <{frequency}>;"))
        }
        (Part::Ds90c387r, 0) => {
            node.line(format_args!("bus-width = <{}>;", 12 * plan.links.count()))
        }
        (Part::Ds90c387r, 1) | (Part::Ds90cr286a | Part::Ds90cr216a, 0) => {
            node.line(format_args!("data-mapping = \"{}\";", plan.mapping))
        }
        (Part::Ds99r102, 1) if link.leaves => {
            let edge = plan.panel().and_then(|panel| panel.input.edge);
            node.line_if(edge == Some(Edge::Falling), "pclk-sample = <0>;")
        }
        _ => node,
    };
    node.line(format_args!("remote-endpoint = <&{}>;", link.remote))
}

fn video_timing(plan: &Plan<'_>) -> Node {
    let (mode, clock) = (&plan.mode, plan.clock());
    let values = mode::to_properties(Timing {
        clock,
        ..mode.timing
    });
    let values = mode::PROPERTIES.into_iter().zip(values);
    let node = Node::new("video-timing").line_if(mode.estimate().is_some(), ESTIMATE);
    values.fold(node, |node, (name, value)| {
        node.line(format_args!("{name} = <{value}>;"))
    })
}

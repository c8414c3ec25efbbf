// SPDX-License-Identifier: GPL-2.0

//! Display chains, and the four parts that have only pins.

use wire::{Depth, Hertz, Part, Timing};

use super::chain::{peer, INPUT, OUTPUT};
use super::report::{Report, Rule, Stage};
use super::sink::{mapping_of, stated_mapping, Edge, Sink};
use super::{transmitter, Chip};
use crate::bus::Bus;
use crate::dt::Node;
use crate::mode;

/// The mode that a chain has to carry, and the node that gives it.
#[derive(Clone, Copy)]
pub(crate) struct Video<'a> {
    pub(crate) timing: Timing,
    pub(crate) node: Node<'a>,
}

pub(crate) fn check(report: &mut Report, chain: &[Node<'_>]) -> Vec<Stage> {
    let (first, last) = (chain[0], chain[chain.len() - 1]);
    let video = read_video(report, last);

    let mut stages = Vec::new();
    if let Some(source) = peer(first, INPUT).and_then(Node::device) {
        stages.push(Stage::new(source));
        stages[0].output = Chip::at(first).map(|chip| Bus::input_of(chip.part).to_string());
    }
    for &device in chain {
        let mut stage = Stage::new(device);
        stage.output = Chip::at(device).map(|chip| check_chip(report, chip, video));
        if device == last {
            stage.mode = video.map(|video| mode::describe(&video.timing));
        }
        stages.push(stage);
    }
    stages
}

fn read_video<'a>(report: &mut Report, panel: Node<'a>) -> Option<Video<'a>> {
    let Some(node) = panel.child("panel-timing") else {
        // A chain that ends in one of the parts is broken, and has been reported as such.
        if Chip::at(panel).is_none() {
            report.note(
                Rule::Clock,
                panel,
                "its timing is not in the devicetree, so the clock was not checked, nor any \
                 format that only its driver knows",
                "give `serdes plan` the chain and the timing from the panel's datasheet",
            );
        }
        return None;
    };
    // Of a minimum, a typical and a maximum value, Linux uses the typical one.
    let mut timing = report.timing(node, |node, name| match node.cells(name).count() {
        3 => node.cells(name).nth(1),
        _ => node.only_cell(name),
    })?;
    // A DRM mode has whole kilohertz.
    timing.clock = Hertz(timing.clock.0 / 1000 * 1000);
    Some(Video { timing, node })
}

/// Checks a part and its output, and returns the label for that output.
fn check_chip(report: &mut Report, chip: Chip<'_>, video: Option<Video<'_>>) -> String {
    let Chip { node, part } = chip;
    let bus = Bus::output_of(part);
    let sink = peer(node, OUTPUT).and_then(Sink::at).filter(|sink| {
        // A panel may have its DS99R102 built in.
        let built_in = bus == Bus::Serial && sink.device.is_compatible("panel-dpi");
        let Some(wanted) = sink.bus.filter(|&wanted| wanted != bus && !built_in) else {
            return true;
        };
        let cause = format!("a {part} sends {bus}, but {} takes {wanted}", sink.device);
        let fix = format!("connect it to a device that takes {bus}");
        report.fault(Rule::Bus, node, cause, fix);
        false
    });
    if part == Part::Ds90c387r {
        return transmitter::check(report, node, sink.as_ref(), video);
    }

    if let Some(video) = video {
        if let Err(error) = part.clock().check(video.timing.clock) {
            let cause = format!("{error}, the range of a {part}");
            report.fault(Rule::Clock, node, cause, clock_fix(video));
        }
    }
    let (depth, edge) = match part {
        Part::Ds99r101 => {
            read_edge(report, node.endpoint(INPUT));
            report.needs(
                node,
                "ti,high-swing",
                "vodsel-gpios",
                "a strap sets the swing",
            );
            return bus.to_string();
        }
        Part::Ds99r102 => (part.depth(), read_edge(report, node.endpoint(OUTPUT))),
        _ => (check_receiver(report, chip), Edge::Rising),
    };
    if let Some(sink) = sink {
        check_parallel(report, chip, depth, edge, &sink);
    }
    format!("{bus}, {} bits, {edge} edge", depth.bits())
}

pub(crate) fn clock_fix(video: Video<'_>) -> String {
    format!(
        "set `clock-frequency` in {} within that range, if the panel allows it",
        video.node
    )
}

fn read_edge(report: &mut Report, endpoint: Option<Node<'_>>) -> Edge {
    match endpoint.and_then(|endpoint| report.number(endpoint, "pclk-sample", 0..=1)) {
        Some(0) => Edge::Falling,
        _ => Edge::Rising,
    }
}

/// Checks the LVDS input of a DS90CR286A or DS90CR216A, and returns the depth that it gives.
fn check_receiver(report: &mut Report, Chip { node, part }: Chip<'_>) -> Depth {
    let input = node.endpoint(INPUT);
    if let Some(input) = input {
        report.choice(input, "data-mapping", part.mappings());
    }
    let Some(mapping) = mapping_of(part, input) else {
        return part.depth();
    };
    // A DS90C387R checks its own link. Another transmitter may state what it sends.
    let foreign = |end: &Node<'_>| end.device().and_then(Chip::at).is_none();
    if let Some(source) = peer(node, INPUT).filter(foreign) {
        if let Some(sent) = stated_mapping(source).filter(|sent| !sent.feeds(mapping)) {
            let cause = format!("it is wired for {mapping}, but {source} sends {sent}");
            report.fault(Rule::Mapping, node, cause, transmitter::MAPPING_FIX);
        }
    }
    mapping.depth()
}

fn check_parallel(report: &mut Report, chip: Chip<'_>, depth: Depth, edge: Edge, sink: &Sink<'_>) {
    let (Chip { node, part }, device) = (chip, sink.device);
    if let Some(wanted) = sink.depth.filter(|&wanted| wanted > depth) {
        let (sent, wanted) = (depth.bits(), wanted.bits());
        let cause = format!("the colour depth is {sent} bits here, but {device} takes {wanted}");
        let fix = format!("use a {sent}-bit sink, or a link that carries {wanted} bits");
        report.fault(Rule::Mapping, node, cause, fix);
    }
    if let Some(wanted) = sink.edge.filter(|&wanted| wanted != edge) {
        let cause = format!(
            "its data is valid on the {edge} edge, but {device} samples on the {wanted} one"
        );
        let theirs = "correct the sink's `pixelclk-active` or `pclk-sample`";
        let fix = match part {
            Part::Ds99r102 => format!("change `pclk-sample` in port@1, or {theirs}"),
            _ => format!("a {part}'s edge is fixed: {theirs}, or invert the clock"),
        };
        report.fault(Rule::ClockEdge, node, cause, fix);
    }
}

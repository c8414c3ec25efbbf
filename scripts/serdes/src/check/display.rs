// SPDX-License-Identifier: GPL-2.0

//! Display chains, and the four parts that have only pins in one.

use wire::{ClockRange, Depth, Part};

use super::chain::{peer, INPUT, OUTPUT};
use super::report::{Report, Rule, Stage};
use super::sink::{mapping_of, Sink};
use super::video::{self, Video};
use super::{controllers, neighbour, source, transmitter, Chip};
use crate::bus::{Bus, Edge};
use crate::dt::Node;
use crate::mode;

pub(crate) fn check(report: &mut Report, chain: &[Node<'_>]) -> Vec<Stage> {
    let (first, last) = (chain[0], chain[chain.len() - 1]);
    // Only an unbroken run of the parts up to the panel can move its clock.
    let run = chain.iter().rev().skip(1).map_while(|&node| Chip::at(node));
    let videos = video::read(report, last).into_iter();
    let videos = videos.map(|video| video.fitted(run.clone().map(clocks)));
    // The drivers drop the modes that they refuse, so one that passes is enough.
    let video = videos.min_by_key(|&video| {
        let mut trial = Report::default();
        for chip in chain.iter().copied().filter_map(Chip::at) {
            check_chip(&mut trial, chip, Some(video));
        }
        trial.faults()
    });

    controllers::check(report, chain, video);

    let mut stages = Vec::new();
    if let Some(source) = peer(first, INPUT).and_then(Node::device) {
        stages.push(Stage::new(source));
        stages[0].output = Chip::at(first).map(|chip| chip.input().to_string());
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

fn clocks(Chip { node, part }: Chip<'_>) -> ClockRange {
    match part {
        Part::Ds90c387r => transmitter::clocks(node),
        _ => part.clock(),
    }
}

/// Checks that the device behind a part takes the kind of signal that the part sends.
fn check_bus(report: &mut Report, Chip { node, part }: Chip<'_>, sink: &Sink<'_>) -> bool {
    let (bus, device) = (Bus::output_of(part), sink.device);
    // A panel that the tree describes may have its DS99R102 built in. None in a driver's list has.
    let built_in = bus == Bus::Serial && sink.panel.is_none() && device.is_compatible("panel-dpi");
    let Some(wanted) = sink.input.bus.filter(|&wanted| wanted != bus && !built_in) else {
        return true;
    };
    let cause = format!("a {part} sends {bus}, but {device} takes {wanted}");
    match (bus, wanted) {
        (Bus::Parallel, neighbour::VGA) => {
            let fix = "describe the converter between them, as a `dumb-vga-dac`";
            report.warn(Rule::Bus, node, cause, fix);
        }
        (Bus::Serial, Bus::Parallel) => {
            let fix = "put a DS99R102 between them, with a node even if all its pins are tied";
            report.fault(Rule::Bus, node, cause, fix);
        }
        _ => {
            let fix = format!("connect it to a device that takes {bus}");
            report.fault(Rule::Bus, node, cause, fix);
        }
    }
    false
}

/// Checks a part and its neighbours, and returns the label for its output.
fn check_chip(report: &mut Report, chip: Chip<'_>, video: Option<Video<'_>>) -> String {
    let Chip { node, part } = chip;
    let bus = Bus::output_of(part);
    source::check(report, chip);
    let sink = peer(node, OUTPUT).and_then(Sink::at);
    let sink = sink.filter(|sink| check_bus(report, chip, sink));
    if part == Part::Ds90c387r {
        return transmitter::check(report, node, sink.as_ref(), video);
    }

    if let Some(video) = video {
        if let Err(error) = part.clock().check(video.timing.clock) {
            let cause = format!("{error}, the range of a {part}");
            report.fault(Rule::Clock, node, cause, video.clock_fix());
        }
    }
    let (depth, edge) = match part {
        Part::Ds99r101 => {
            read_edge(report, node.endpoint(INPUT));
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

pub(super) fn read_edge(report: &mut Report, endpoint: Option<Node<'_>>) -> Edge {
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
    mapping_of(part, input).map_or(part.depth(), |mapping| mapping.depth())
}

fn check_parallel(report: &mut Report, chip: Chip<'_>, depth: Depth, edge: Edge, sink: &Sink<'_>) {
    let (Chip { node, part }, device) = (chip, sink.device);
    if let Some(wanted) = sink.input.depth.filter(|&wanted| wanted > depth) {
        let (sent, wanted) = (depth.bits(), wanted.bits());
        let cause = format!("the colour depth is {sent} bits here, but {device} takes {wanted}");
        let fix = "none, if the low bits of each colour are tied off on the board";
        report.note(Rule::Mapping, node, cause, fix);
    }
    if let Some(wanted) = sink.input.edge.filter(|&wanted| wanted != edge) {
        let cause = format!(
            "its data is valid on the {edge} edge, but {device} samples on the {wanted} one"
        );
        let theirs = "correct the sink's `pixelclk-active` or `pclk-sample`";
        let fix = match (part, sink.panel) {
            (Part::Ds99r102, Some(_)) => "change `pclk-sample` in port@1, and RRFB with it".into(),
            (Part::Ds99r102, None) => format!("change `pclk-sample` in port@1, or {theirs}"),
            (_, Some(_)) => format!(
                "a {part}'s edge is fixed: invert the clock, and describe the panel as `panel-dpi`"
            ),
            (_, None) => format!("a {part}'s edge is fixed: {theirs}, or invert the clock"),
        };
        report.fault(Rule::ClockEdge, node, cause, fix);
    }
}

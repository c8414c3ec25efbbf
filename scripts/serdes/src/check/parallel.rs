// SPDX-License-Identifier: GPL-2.0

//! Camera chains through the parts that have only pins.

mod ends;
mod lines;
mod signal;

use wire::parallel;

use super::chain::{camera_fix, peer, INPUT};
use super::report::{Report, Rule, Stage};
use super::Chip;
use crate::bus::Bus;
use crate::dt::Node;
use lines::Lines;
use signal::Signal;

/// Looks for signs that a display bridge is meant for a camera.
pub(super) fn check_display(report: &mut Report, chip: Chip<'_>) {
    let (Some(own), Some(fix)) = (chip.parallel_end(), camera_fix(chip.part)) else {
        return;
    };
    let is_foreign = |end: &Node<'_>| end.device().and_then(Chip::at).is_none();
    let has_camera_bus = |end: &Node<'_>| end.cell("bus-type").is_some_and(parallel::is_camera);
    let sign = if own.has("bus-type") {
        "its `bus-type` is neither parallel nor BT.656".into()
    } else if let Some(name) = Signal::stated_in(chip.node) {
        format!("it has a camera's `{name}`, but no `bus-type`")
    } else if let Some(end) = own.remote().filter(is_foreign).filter(has_camera_bus) {
        format!("{end} has a camera's `bus-type`, but this end has none")
    } else {
        return;
    };
    let cause = format!("{sign}, so it is a display bridge");
    let fix = format!("if it carries a camera, {fix}");
    report.warn(Rule::Bus, chip.node, cause, fix);
}

/// Checks a chain in which some part carries a camera.
pub(super) fn check(report: &mut Report, chain: &[Node<'_>]) -> Vec<Stage> {
    let all = chain.iter().copied().filter_map(Chip::at);
    // One that lacks its `bus-type` is at fault for that, and is otherwise read like the rest.
    let chips = Vec::from_iter(all.filter(|chip| parallel::port(chip.part).is_some()));
    let source = peer(chain[0], INPUT);
    let signal = Signal::read(report, &chips);

    let mut stages = Vec::from_iter(source.and_then(Node::device).map(Stage::new));
    let (mut before, mut outputs) = (None, Vec::new());
    for &chip in &chips {
        let lines = Lines::read(report, chip, before.as_ref());
        signal.check(report, chip, &lines);
        if chip.is_camera() {
            ends::check(report, chip, &lines, signal.format());
        }
        let label = |bus| match bus {
            Bus::Parallel => lines.to_string(),
            bus => bus.to_string(),
        };
        outputs.push(label(Bus::output_of(chip.part)));
        if let Some(stage) = stages.first_mut().filter(|_| chip.node == chain[0]) {
            stage.output = Some(label(Bus::input_of(chip.part)));
        }
        before = Some(lines);
    }
    for &device in chain {
        let mut stage = Stage::new(device);
        let index = chips.iter().position(|chip| chip.node == device);
        stage.output = index.map(|index| outputs[index].clone());
        stage.mode = signal.describe().filter(|_| index == Some(0));
        stages.push(stage);
    }
    signal.note_unknown(report, chips[0]);
    stages
}

// SPDX-License-Identifier: GPL-2.0

//! The devices on either side of a part that carries a camera.

use wire::parallel::{self, BusFormat};
use wire::Part;

use super::lines::Lines;
use crate::bus::Bus;
use crate::check::chain::{camera_fix, peer, INPUT, OUTPUT};
use crate::check::report::{Report, Rule};
use crate::check::{neighbour, Chip};
use crate::dt::Node;
use crate::mode::panel;

pub(super) fn check(report: &mut Report, chip: Chip<'_>, lines: &Lines, format: Option<BusFormat>) {
    for port in [INPUT, OUTPUT] {
        let Some((end, device)) = peer(chip.node, port).and_then(|end| Some((end, end.device()?)))
        else {
            continue;
        };
        match Chip::at(device) {
            Some(other) => {
                check_part(report, chip, port, other);
                if chip.part == Part::Ds99r101 && other.parallel_end() == Some(end) && port == INPUT
                {
                    check_parallel(report, chip, lines, end, format);
                }
            }
            None if is_display(device) => {
                let cause = format!(
                    "its `bus-type` makes it a camera's, but {device} is a part of a display"
                );
                report.fault(
                    Rule::Bus,
                    chip.node,
                    cause,
                    "remove `bus-type` for a display",
                );
            }
            None if parallel::port(chip.part) == Some(port) => {
                check_parallel(report, chip, lines, end, format);
            }
            None if port == OUTPUT && end.cell("bus-type").is_some_and(parallel::is_camera) => {
                let cause = format!("it sends {}, but {end} is parallel", Bus::Serial);
                let fix = "put a DS99R102 between them, with a node even if all its pins are tied";
                report.fault(Rule::Bus, chip.node, cause, fix);
            }
            None => {}
        }
    }
}

fn is_display(device: Node<'_>) -> bool {
    let bus = neighbour::input_of(device).or(neighbour::output_of(device));
    bus.is_some() || !panel::of(device).is_empty()
}

fn check_part(report: &mut Report, chip: Chip<'_>, port: u32, other: Chip<'_>) {
    let node = chip.node;
    let (from, to) = match port {
        INPUT => (other, chip),
        _ => (chip, other),
    };
    let (sent, taken) = (Bus::output_of(from.part), Bus::input_of(to.part));
    if sent != taken {
        let cause = format!(
            "a {} sends {sent}, but {} takes {taken}",
            from.part, to.node
        );
        let fix = format!("connect it to a device that takes {sent}");
        report.fault(Rule::Bus, from.node, cause, fix);
    } else if !other.is_camera() {
        let cause = format!("it is a display bridge, but {node} carries a camera");
        let fix = camera_fix(other.part);
        let fix = fix.unwrap_or(format!("remove `bus-type` from {node}"));
        report.fault(Rule::Bus, other.node, cause, fix);
    }
}

/// Compares a part's parallel side with the endpoint of the camera, or of the receiver.
fn check_parallel(
    report: &mut Report,
    Chip { node, part }: Chip<'_>,
    lines: &Lines,
    end: Node<'_>,
    format: Option<BusFormat>,
) {
    let (theirs, bus_type) = (Lines::stated(end), end.cell("bus-type"));
    // Zero leaves the kernel to guess.
    let bus_type = bus_type.filter(|&bus_type| bus_type != 0);
    if bus_type.map_or(end.has("data-lanes"), |other| !parallel::is_camera(other)) {
        let cause = format!("this side of a {part} is parallel, but {end} is not");
        let fix = "connect it to a parallel port, or put a converter between them";
        return report.fault(Rule::Bus, node, cause, fix);
    }
    if bus_type.is_some() && theirs.is_bt656 != lines.is_bt656 {
        let cause = format!("its `bus-type` is not that of {end}, and a {part} changes no bit");
        return report.fault(Rule::Bus, node, cause, "give both the camera's");
    }

    if let Some((own, other)) = lines.edge.zip(theirs.edge).filter(|(a, b)| a != b) {
        let cause = format!("its data counts on the {own} edge, but {end} has the {other} one");
        let fix = match part {
            Part::Ds99r101 | Part::Ds99r102 => "give both the same `pclk-sample`".into(),
            _ => format!("a {part}'s edge is fixed: set `pclk-sample = <1>` there"),
        };
        report.fault(Rule::ClockEdge, node, cause, fix);
    }
    // A sync that no endpoint on the way gives is active high.
    let mut sent = *lines;
    for level in sent.levels.iter_mut().take(2).filter(|_| !lines.is_bt656) {
        level.get_or_insert(1);
    }
    for name in sent.unlike(&theirs) {
        let cause = format!("its `{name}` is not that of {end}");
        let fix = "give both the camera's, unless the board inverts the signal";
        report.warn(Rule::Polarity, node, cause, fix);
    }

    let (from, to, place) = match part {
        Part::Ds99r101 => (theirs.width, lines.width, node),
        _ => (
            format.map(BusFormat::width).or(lines.width),
            theirs.width,
            end,
        ),
    };
    if let Some((from, to)) = from.zip(to).filter(|(from, to)| from > to) {
        let cause = format!("it has {to} data lines, of the {from} that lead to it");
        let fix = "correct `bus-width`, unless the camera's format needs no more";
        report.warn(Rule::Bus, place, cause, fix);
    }
}

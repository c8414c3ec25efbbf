// SPDX-License-Identifier: GPL-2.0

//! Follows the graph, and checks that its links are sound.

use std::cmp::Reverse;

use wire::parallel::{self, BUS_TYPE_PARALLEL};
use wire::{Links, Part};

use super::report::{Report, Rule};
use super::Chip;
use crate::dt::Node;

/// The port numbers that all the parts share.
pub(crate) const INPUT: u32 = 0;
pub(crate) const OUTPUT: u32 = 1;
/// The DS90C387R's lanes A4 to A7.
pub(crate) const SECOND_OUTPUT: u32 = 2;

const MAX_LENGTH: usize = 16;

/// The endpoint at the far end of a port, if it belongs to an enabled device.
pub(crate) fn peer(device: Node<'_>, port: u32) -> Option<Node<'_>> {
    live_remote(device.endpoint(port)?)
}

/// How many links a DS90C387R drives.
pub(crate) fn links_of(device: Node<'_>) -> Links {
    match device.endpoint(SECOND_OUTPUT) {
        Some(_) => Links::Dual,
        None => Links::Single,
    }
}

/// How to put a pin-only part in a camera chain.
pub(crate) fn camera_fix(part: Part) -> Option<String> {
    let port = parallel::port(part)?;
    Some(format!(
        "set `bus-type = <{BUS_TYPE_PARALLEL}>` in the endpoint of port@{port}"
    ))
}

fn live_remote(endpoint: Node<'_>) -> Option<Node<'_>> {
    let remote = endpoint.remote()?;
    remote.device()?.is_enabled().then_some(remote)
}

/// Checks that each port that a part needs leads to a device, and that the device leads back.
pub(crate) fn check_ports(report: &mut Report, chip: Chip<'_>) {
    let Chip { node, part } = chip;
    for port in [INPUT, OUTPUT, SECOND_OUTPUT] {
        let required = port == OUTPUT || (port == INPUT && part != Part::Ds90ur910q);
        match node.endpoint(port) {
            // A camera may run by itself, with no node or a disabled one.
            end if port == INPUT && chip.is_camera() && end.is_none_or(is_open) => {}
            Some(endpoint) => check_endpoint(report, endpoint, port),
            None if required => {
                let side = if port == INPUT { "input" } else { "output" };
                let cause = format!("port@{port}, the {side}, has no endpoint");
                let mut fix =
                    format!("add ports/port@{port}/endpoint, with `reg = <{port}>` in the port");
                if let Some(other) = camera_fix(part).filter(|_| port == INPUT) {
                    fix += &format!("; for a camera, {other}");
                }
                report.fault(Rule::Endpoint, node, cause, fix);
            }
            None => {}
        }
    }
}

fn is_open(endpoint: Node<'_>) -> bool {
    let device = endpoint.remote().and_then(Node::device);
    !endpoint.has("remote-endpoint") || device.is_some_and(|device| !device.is_enabled())
}

fn check_endpoint(report: &mut Report, endpoint: Node<'_>, port: u32) {
    let Some((remote, device)) = endpoint.remote().and_then(|end| Some((end, end.device()?)))
    else {
        let cause = match endpoint.remote() {
            Some(node) => format!("`remote-endpoint` names {node}, which is not an endpoint"),
            None if endpoint.has("remote-endpoint") => "`remote-endpoint` names no node".into(),
            None => "`remote-endpoint` is missing".into(),
        };
        let fix = "point it at the endpoint node of the device at the other end";
        return report.fault(Rule::Endpoint, endpoint, cause, fix);
    };
    if !device.is_enabled() {
        let cause = format!("it leads to {device}, which is disabled");
        let fix = "set `status = \"okay\"` on that node and on those above it";
        if port == INPUT {
            report.warn(Rule::Endpoint, endpoint, cause, fix);
        } else {
            report.fault(Rule::Endpoint, endpoint, cause, fix);
        }
        return;
    }

    check_way_back(report, endpoint, remote);
    if Chip::at(device).is_some() {
        let is_input = remote.parent().is_some_and(|port| port.number() == INPUT);
        if is_input == (port == INPUT) {
            let side = if is_input { "inputs" } else { "outputs" };
            let cause = format!("it and {remote} are both {side}");
            report.fault(Rule::Endpoint, endpoint, cause, "join a port@1 to a port@0");
        }
    }
}

fn check_way_back(report: &mut Report, endpoint: Node<'_>, remote: Node<'_>) {
    let cause = match remote.remote() {
        Some(back) if back == endpoint => return,
        Some(other) => format!("the link from {endpoint} is one-way: this end leads to {other}"),
        None => format!("the link from {endpoint} is one-way: this end has no `remote-endpoint`"),
    };
    let fix = "make each of the two endpoints name the other in `remote-endpoint`";
    report.fault(Rule::Endpoint, remote, cause, fix);
}

/// Returns each chain, from its first part to its last device. Every chip is in one at least.
pub(crate) fn follow_all<'a>(report: &mut Report, chips: &[Chip<'a>]) -> Vec<Vec<Node<'a>>> {
    let mut walks: Vec<_> = chips.iter().map(|&chip| follow(chip)).collect();
    // The walk from a chain's first part is longer than one from its middle. A loop has no
    // first part, and should not start wherever the order of the nodes has it.
    walks.sort_by_cached_key(|walk| (Reverse(walk.devices.len()), walk.devices[0].to_string()));

    let mut chains: Vec<Vec<Node<'a>>> = Vec::new();
    for Walk {
        devices,
        links,
        cut,
    } in walks
    {
        if chains.iter().any(|chain| chain.contains(&devices[0])) {
            continue;
        }
        for (endpoint, remote) in links {
            check_way_back(report, endpoint, remote);
        }
        if let Some((endpoint, cause)) = cut {
            let fix = "lead the chain to a panel, a connector or a camera's receiver";
            report.fault(Rule::Loop, endpoint, cause, fix);
        }
        chains.push(devices);
    }
    chains.sort_by_key(|chain| chain[0].id());
    chains
}

struct Walk<'a> {
    devices: Vec<Node<'a>>,
    links: Vec<(Node<'a>, Node<'a>)>,
    /// Where and why the walk gave up.
    cut: Option<(Node<'a>, String)>,
}

fn follow(first: Chip<'_>) -> Walk<'_> {
    let mut walk = Walk {
        devices: vec![first.node],
        links: Vec::new(),
        cut: None,
    };
    let (mut output, mut last) = (first.node.endpoint(OUTPUT), Some(first));
    while let Some(endpoint) = output {
        let Some((remote, device)) =
            live_remote(endpoint).and_then(|end| Some((end, end.device()?)))
        else {
            break;
        };
        if walk.devices.contains(&device) {
            let cause = format!("the graph is cyclic: this leads back to {device}");
            walk.cut = Some((endpoint, cause));
            break;
        }
        if walk.devices.len() == MAX_LENGTH {
            let cause = format!("the chain is longer than the limit of {MAX_LENGTH} devices");
            walk.cut = Some((endpoint, cause));
            break;
        }
        // What a CSI-2 receiver does with the video, or where a camera's goes, is another matter.
        let chip = Chip::at(device);
        let is_csi2 = |chip: Chip<'_>| chip.part == Part::Ds90ur910q;
        let starts_anew = |chip: Chip<'_>| is_csi2(chip) || (chip.is_camera() && last.is_none());
        if is_csi2(first) || chip.is_some_and(starts_anew) {
            break;
        }
        walk.devices.push(device);
        walk.links.push((endpoint, remote));
        output = match chip {
            Some(_) => device.endpoint(OUTPUT),
            None if last.is_some_and(Chip::is_camera) => None,
            None => onward(device, endpoint, remote),
        };
        last = chip;
    }
    walk
}

/// Finds the output of another vendor's bridge: the first connected port after its input, other
/// than the second half of a dual link.
fn onward<'a>(bridge: Node<'a>, from: Node<'a>, input: Node<'a>) -> Option<Node<'a>> {
    let entered = input.parent()?.number();
    bridge
        .ports()
        .filter(|port| port.number() > entered)
        .flat_map(Node::endpoints)
        .find(|&endpoint| {
            let is_second_link = |end: Node<'a>| {
                end.device() == from.device() && end.parent().is_some_and(|p| p.number() != INPUT)
            };
            live_remote(endpoint).is_some_and(|end| !is_second_link(end))
        })
}

// SPDX-License-Identifier: GPL-2.0

//! I2C addresses.

use std::iter;

use wire::Part;

use super::report::{Report, Rule};
use super::Chip;
use crate::dt::{Node, Tree};
use crate::either;

/// Ends a walk through multiplexers that name each other as their parent.
const MAX_MUXES: usize = 8;

pub(crate) fn check(report: &mut Report, tree: &Tree, Chip { node, part }: Chip<'_>) {
    let allowed = part.addresses();
    let Some(bus) = node.parent().filter(|_| !allowed.is_empty()) else {
        return;
    };
    let mut sorted = allowed.to_vec();
    sorted.sort_unstable();
    let choices = either(sorted.iter().map(|address| format!("{address:#x}")));
    let is_allowed = |address: u32| allowed.iter().any(|&known| u32::from(known) == address);

    let Some(address) = node.cell("reg") else {
        if is_i2c(bus) {
            let fix = format!("set it to {choices}, or move a pin-strapped chip off the bus");
            report.fault(
                Rule::Address,
                node,
                "it is on an I2C bus, with no `reg`",
                fix,
            );
        }
        return;
    };
    if part == Part::Ds90ur910q && is_platform(bus) {
        let fix = "move the node to its bus, or remove `reg` if the chip has none";
        let cause = "it has a `reg`, but is not on an I2C bus";
        return report.fault(Rule::Address, node, cause, fix);
    }
    if !is_allowed(address) {
        let cause = format!("`reg` is {address:#x}, an address that a {part}'s straps cannot give");
        let fix = if is_allowed(address >> 1) {
            format!("use the 7-bit form, {:#x}", address >> 1)
        } else {
            format!("use the address that the straps select: {choices}")
        };
        report.fault(Rule::Address, node, cause, fix);
    }

    let shares_wires = |other: Node<'_>| {
        other.parent().is_some_and(|theirs| {
            path_to_controller(bus).any(|step| step == theirs)
                || path_to_controller(theirs).any(|step| step == bus)
        })
    };
    let rival = tree.nodes().find(|&other| {
        // Two of these parts make one fault, at the later of them.
        let is_reported_there = other.id() >= node.id() && Chip::at(other).is_some();
        other.cells("reg").any(|theirs| theirs == address)
            && !is_reported_there
            && other.is_enabled()
            && shares_wires(other)
    });
    if let Some(rival) = rival {
        let cause = format!("{rival} also answers at address {address:#x}");
        let fix = format!("strap one of them to another address; a {part} takes {choices}");
        report.fault(Rule::Address, node, cause, fix);
    }
}

fn is_i2c(bus: Node<'_>) -> bool {
    let suffix = bus.stem().strip_prefix("i2c");
    suffix.is_some_and(|suffix| suffix.is_empty() || suffix.starts_with('-'))
}

/// Returns whether the children of `bus` are sure to become platform devices.
fn is_platform(bus: Node<'_>) -> bool {
    bus.parent().is_none() || bus.strings("compatible").any(|name| name == "simple-bus")
}

/// `bus`, then each bus that it is a multiplexed branch of.
fn path_to_controller(bus: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    iter::successors(Some(bus), |branch| {
        let mut mux = branch.parent()?;
        if !mux.has("compatible") {
            // An `i2c-mux` or like node holds the branches of a chip that has other children too.
            mux = mux.parent()?;
        }
        // A controller of its own has a compatible; a branch has none.
        let trunk = mux.follow("i2c-parent").or(mux.parent());
        trunk.filter(|_| !branch.has("compatible") && !mux.has("i2c-alias-pool"))
    })
    .take(MAX_MUXES)
}

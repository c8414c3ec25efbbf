// SPDX-License-Identifier: GPL-2.0

//! Makes the parts from their nodes, and connects them.

use crate::{
    bindings::SERDES_SIM_MAX_PARTS,
    bus::Port,
    lines::LineId,
    log::Label,
    model::Role,
    models::Kind,
    node::{native, Node},
    part::{Net, Part},
};
use kernel::{device::property::FwNode, prelude::*, str::CString};

/// The values of `TIED_LOW` and `TIED_HIGH` in `dts/virt-board.dtsi`.
const TIED_LOW: u32 = 0x100;
const TIED_HIGH: u32 = 0x101;

/// Reads the board's node.
pub(crate) fn from_devicetree(board: &FwNode) -> Result<KVec<Part>> {
    let soldered = board.get_child_by_name(native(c"soldered"));
    let mut nodes = KVec::new();
    for node in Iterator::chain(board.children(), soldered.iter().flat_map(|s| s.children())) {
        nodes.push(node, GFP_KERNEL)?;
    }
    build(&nodes)
}

/// Makes the parts that `nodes` describe, each after the one that feeds it.
pub(crate) fn build(nodes: &[impl Node]) -> Result<KVec<Part>> {
    // Each entry starts with its place in `nodes`, and ends with its feeder's.
    let mut waiting: KVec<(usize, &dyn Node, Kind, Option<usize>)> = KVec::new();
    for (number, node) in nodes.iter().enumerate() {
        if let Some(kind) = Kind::new(node)? {
            waiting.push((number, node, kind, feeder(node, nodes)?), GFP_KERNEL)?;
        }
    }

    let mut parts: KVec<Part> = KVec::new();
    let mut placed = KVec::new();
    while let Some(&(_, first, ..)) = waiting.first() {
        if parts.len() == SERDES_SIM_MAX_PARTS as usize {
            return Err(first.reject(fmt!("a board has at most {} parts", parts.len())));
        }
        let place = |number| placed.iter().position(|&known| known == number);
        let next = waiting
            .iter()
            .position(|&(.., feeder)| feeder.is_none_or(|number| place(number).is_some()))
            .ok_or_else(|| first.reject(fmt!("its input leads to no part, or round a loop")))?;
        let (number, node, kind, feeder) = waiting.remove(next)?;

        let label = Label {
            index: parts.len(),
            name: node.name()?,
        };
        let (nets, port) = (nets(node, &kind)?, port(node, &kind, nodes)?);
        let part = Part::new(label, kind, feeder.and_then(place), nets, port);
        if let Some(other) = parts.iter().find(|other| other.clashes_with(&part)) {
            let other: &CStr = &other.label.name;
            return Err(node.reject(fmt!("it has the name or the address of {}", other)));
        }
        parts.push(part, GFP_KERNEL)?;
        placed.push(number, GFP_KERNEL)?;
    }
    Ok(parts)
}

/// Returns the place of the node in which `property` has this value.
fn find(nodes: &[impl Node], property: &CStr, value: u32) -> Option<usize> {
    let mut nodes = nodes.iter().map(|node| -> &dyn Node { node });
    nodes.position(|node| node.cell(property) == Ok(Some(value)))
}

/// Returns the place of the node that drives this one's input.
fn feeder(node: &dyn Node, nodes: &[impl Node]) -> Result<Option<usize>> {
    match node.cell(c"fed-by")?.or(node.cell(c"run-by")?) {
        Some(phandle) => find(nodes, c"phandle", phandle)
            .map(Some)
            .ok_or_else(|| node.reject(fmt!("its input comes from outside the board"))),
        None => Ok(node
            .cell(c"phandle")?
            .and_then(|own| find(nodes, c"feeds", own))),
    }
}

fn nets(node: &dyn Node, kind: &Kind) -> Result<KVec<Net>> {
    let mut nets = KVec::new();
    for pin in kind.model().pins() {
        let property = CString::try_from_fmt(fmt!("pin-{}", pin.name))?;
        let net = match node.cell(&property)? {
            None if pin.role.is_output() => Net::Open,
            None => Net::Tied(pin.role != Role::PulledDown),
            Some(TIED_LOW) => Net::Tied(false),
            Some(TIED_HIGH) => Net::Tied(true),
            Some(number) => Net::Line(LineId::new(number).ok_or_else(|| {
                node.reject(fmt!(
                    "pin-{} is {}; it must be 0 to 63, TIED_LOW or TIED_HIGH",
                    pin.name,
                    number
                ))
            })?),
        };
        nets.push(net, GFP_KERNEL)?;
    }
    Ok(nets)
}

fn port(node: &dyn Node, kind: &Kind, nodes: &[impl Node]) -> Result<Option<Port>> {
    let Some(phandle) = node.cell(c"on-bus")? else {
        return Ok(None);
    };
    let name = find(nodes, c"phandle", phandle)
        .and_then(|bus| nodes.get(bus))
        .map(Node::name)
        .transpose()?;
    let bus = name
        .and_then(|name| name.to_str().ok()?.strip_prefix("i2c-")?.parse().ok())
        .ok_or_else(|| node.reject(fmt!("on-bus does not point to a bus of the board")))?;

    let allowed = kind
        .model()
        .registers()
        .map_or(&[][..], |chip| chip.addresses());
    let found = node.cell(c"i2c-address")?.unwrap_or(0);
    match u8::try_from(found) {
        Ok(address) if allowed.contains(&address) => Ok(Some(Port::new(bus, address))),
        _ => Err(node.reject(fmt!(
            "i2c-address is {:#x}; the part's pins can select {:x?}",
            found,
            allowed
        ))),
    }
}

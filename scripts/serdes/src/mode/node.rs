// SPDX-License-Identifier: GPL-2.0

//! Modes in a devicetree: `panel-timing`, `display-timings`, and nodes like them.

use anyhow::{anyhow, ensure, Result};
use wire::Timing;

use super::choice::{choose, Found, Mark};
use super::figures::{Figures, Span, FLAGS};
use super::{is_blanking, panel, Mode, Origin, NOT_PROGRESSIVE, PROPERTIES, USUAL_RATE};
use crate::dt::{Node, Tree};
use crate::spelling;

/// How many of a node's properties are looked through for a slip.
const MAX_NAMES: usize = 32;

/// Reads a timing node as Linux does, or returns the first property that it would refuse.
pub(crate) fn figures(node: Node<'_>) -> Result<Figures, &'static str> {
    figures_without(node, |_| false)
}

/// Takes zero for the properties that `is_omitted` picks.
fn figures_without(
    node: Node<'_>,
    is_omitted: impl Fn(&str) -> bool,
) -> Result<Figures, &'static str> {
    let mut flags = FLAGS.map(|name| node.cell(name).map(|level| level != 0));
    // The syncs change on the data's edge, unless they have their own.
    flags[4] = flags[4].or(flags[3]);
    let span = |name| match is_omitted(name) {
        true => Some(Span::default()),
        false => Span::of(&node.cells(name).take(4).collect::<Vec<_>>()),
    };
    Figures::gather(span, flags)
}

/// The timing that counts in a `display-timings` node: `native-mode`, or else the first.
pub(crate) fn native(list: Node<'_>) -> Option<Node<'_>> {
    list.follow("native-mode").or(list.children().next())
}

/// Finds the mode of a tree, or of a piece of one: a timing, or else that of a known panel.
pub(super) fn find(tree: &Tree) -> Option<Result<Mode>> {
    let is_timing = |node: &Node<'_>| {
        let is_alone = tree.nodes().nth(1).is_none() || node.stem().ends_with("-timing");
        let names = &PROPERTIES[usize::from(!is_alone)..];
        names.iter().any(|name| node.has(name))
    };
    let timings = tree
        .nodes()
        .filter(is_timing)
        .map(|node| (node, read(node)));
    let mut found: Vec<_> = timings.collect();
    if found.iter().all(|(node, _)| !node.is_enabled()) {
        let panel = |node| Some((node, Ok(panel::of(node).first()?.mode())));
        found.extend(tree.nodes().filter_map(panel));
    }
    if found.iter().any(|(node, _)| node.is_enabled()) {
        found.retain(|(node, _)| node.is_enabled());
    }

    let is_list = |list: &Node<'_>| list.stem() == "display-timings" || list.has("native-mode");
    let is_lost = |list: &Node<'_>| list.has("native-mode") && list.follow("native-mode").is_none();
    let mut lists = found.iter().filter_map(|(node, _)| node.parent());
    if let Some(list) = lists.find(is_lost).filter(|_| found.len() > 1) {
        return Some(Err(anyhow!(
            "{list}: `native-mode` names none of its timings"
        )));
    }
    let found = found.into_iter().map(|(node, mode)| {
        let list = node.parent().filter(is_list);
        Found {
            place: node,
            mark: Mark::preferred_if(list.is_none_or(|list| native(list) == Some(node))),
            mode,
        }
    });
    choose(found.collect())
}

fn read(node: Node<'_>) -> Result<Mode> {
    let unusual = ["interlaced", "doublescan", "doubleclk"];
    ensure!(!unusual.iter().any(|name| node.has(name)), NOT_PROGRESSIVE);
    let slip_for = |name: &str| {
        let is_slip = |found: &&str| spelling::nearest(found, PROPERTIES) == Some(name);
        node.property_names().take(MAX_NAMES).find(is_slip)
    };
    let is_camera = node.stem() == "video-timing";
    let is_omitted =
        |name: &str| is_camera && is_blanking(name) && !node.has(name) && slip_for(name).is_none();
    let figures = figures_without(node, is_omitted).map_err(|name| match slip_for(name) {
        _ if node.has(name) => anyhow!("`{name}` needs a whole number, or three"),
        Some(slip) => anyhow!("`{name}` is missing; is `{slip}` meant to be it?"),
        None => anyhow!("`{name}` is missing"),
    })?;
    let mut mode = figures.mode();
    mode.has_bus_clock = is_camera;
    mode.omitted = PROPERTIES.into_iter().find(|name| is_omitted(name));
    // Some boards leave the clock for their driver to work out.
    if mode.timing.clock.0 == 0 {
        mode.timing = Timing::with_refresh(mode.timing.h, mode.timing.v, USUAL_RATE);
        mode.origin = Origin::Estimate("`clock-frequency` is 0, so the rate is taken as 60 Hz");
    }
    Ok(mode)
}

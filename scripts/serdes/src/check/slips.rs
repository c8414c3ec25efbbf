// SPDX-License-Identifier: GPL-2.0

//! Near misses: names that the kernel passes over without a word.

use std::iter;

use wire::Part;

use super::chain::{peer, INPUT, OUTPUT, SECOND_OUTPUT};
use super::report::{Report, Rule};
use super::Chip;
use crate::dt::{Node, Tree};
use crate::either;
use crate::mode::{figures::FLAGS, PROPERTIES};
use crate::spelling::{self, nearest};

/// How many nodes of a tree, or names in a node, are looked at.
const MAX_SUSPECTS: usize = 64;

/// The properties that count by being there, whatever their value.
const SWITCHES: &str = "ti,dc-balance ti,dc-coupled ti,differential-clock ti,no-hsync \
    ti,no-vsync ti,high-swing ti,ddr-converter clock-noncontinuous";

/// The properties that a part's driver reads: in its node, or in the endpoint of a port.
fn names(chip: Chip<'_>, port: Option<u32>) -> impl Iterator<Item = &'static str> + Clone {
    let part = chip.part;
    let own = match (part, port) {
        (Part::Ds90ur910q, None) => {
            "vdd-supply vddio-supply lock-gpios pass-gpios bist-gpios slew-rate vsync-active \
             data-enable-active ti,cmlout-swing ti,color-expansion ti,csi-timing ti,eq-level \
             ti,frame-gap ti,serializer-mode"
        }
        (Part::Ds90ur910q, Some(OUTPUT)) => {
            "bus-type clock-lanes clock-noncontinuous data-lanes link-frequencies"
        }
        (Part::Ds90c387r, None) => {
            "power-supply interrupts ti,dc-balance ti,dc-coupled ti,differential-clock \
             ti,ddr-converter ti,no-hsync ti,no-vsync"
        }
        (Part::Ds90c387r, Some(INPUT)) => "bus-width data-enable-active pclk-sample",
        (Part::Ds90c387r, Some(OUTPUT)) => "data-mapping",
        (Part::Ds90cr286a | Part::Ds90cr216a, Some(INPUT)) => "data-mapping",
        (Part::Ds99r101, None) => "power-supply enable-gpios edge-gpios vodsel-gpios ti,high-swing",
        (Part::Ds99r102, None) => "power-supply enable-gpios edge-gpios lock-gpios",
        (Part::Ds99r101, Some(INPUT)) | (Part::Ds99r102, Some(OUTPUT)) => "pclk-sample",
        (_, None) => "power-supply",
        (_, Some(_)) => "",
    };
    let common = match port {
        None => "compatible status powerdown-gpios",
        Some(_) => "remote-endpoint",
    };
    let camera = match wire::parallel::port(part) {
        None => "",
        Some(_) if port.is_none() => "ti,bus-format",
        parallel if parallel != port => "",
        _ if chip.is_camera() => {
            "bus-type bus-width data-shift hsync-active vsync-active data-enable-active \
             pclk-sample link-frequencies"
        }
        _ => "bus-type",
    };
    [own, common, camera]
        .into_iter()
        .flat_map(str::split_whitespace)
}

/// Finds the nodes that are meant to be one of the parts, but to which no driver binds.
pub(super) fn check_tree(report: &mut Report, tree: &Tree) {
    let mut found = 0;
    for node in tree.nodes() {
        let is_suspect = match Chip::at(node) {
            Some(_) => check_status(report, node),
            None => check_compatible(report, node),
        };
        found += usize::from(is_suspect);
        if found == MAX_SUSPECTS {
            break;
        }
    }
}

fn check_status(report: &mut Report, chip: Node<'_>) -> bool {
    let is_odd = |node: &Node<'_>| {
        let status = node.string("status").unwrap_or_default();
        let is_known = matches!(status, "okay" | "ok" | "disabled" | "disable" | "reserved");
        node.has("status") && !is_known && !status.starts_with("fail")
    };
    let Some(node) = chip.ancestry().find(is_odd) else {
        return false;
    };
    let status = node.string("status").unwrap_or_default();
    let cause = format!("`status` is \"{status:.40}\", which the kernel takes as disabled");
    report.warn(
        Rule::Spelling,
        node,
        cause,
        "write \"okay\" or \"disabled\"",
    );
    true
}

fn check_compatible(report: &mut Report, node: Node<'_>) -> bool {
    let is_near =
        |name: &&str| name.starts_with(['c', 'C']) && nearest(name, ["compatible"]).is_some();
    let property = match node.has("compatible") {
        true => Some("compatible"),
        false => node.property_names().take(MAX_SUSPECTS).find(is_near),
    };
    let Some(property) = property else {
        return false;
    };
    // Every part has a 9 in its name, which few other devices do.
    let written = node.strings(property).take(MAX_SUSPECTS);
    let meant = written.filter(|text| text.contains('9')).find_map(|text| {
        // Two strings may have been written as one.
        let name = text.split_whitespace().next()?.trim_end_matches(',');
        let same = spelling::part(spelling::bare(name));
        let near = || nearest(name, Part::ALL.iter().map(|part| part.name()));
        Some((
            text,
            same.or_else(|| Part::from_name(near()?))?,
            same.is_some(),
        ))
    });
    let has_driver = || node.is_compatible("lvds-encoder") || node.is_compatible("lvds-decoder");
    let Some((text, part, is_same)) = meant.filter(|_| node.is_enabled() && !has_driver()) else {
        return false;
    };
    let cause = format!("`{property}` is \"{text:.64}\", so the {part}'s driver does not bind");
    let fix = format!("write `compatible = \"ti,{}\"`", part.name());
    if is_same {
        report.fault(Rule::Spelling, node, cause, fix);
    } else {
        report.warn(
            Rule::Spelling,
            node,
            cause,
            fix + ", unless this is another chip",
        );
    }
    true
}

/// Checks the names in a part's node and endpoints, and in the device behind it.
pub(super) fn check_chip(report: &mut Report, chip: Chip<'_>) {
    let ports = [INPUT, OUTPUT, SECOND_OUTPUT];
    for port in iter::once(None).chain(ports.map(Some)) {
        if let Some(node) = place(chip, port) {
            for name in node.property_names().take(MAX_SUSPECTS) {
                check_property(report, chip, port, node, name);
            }
        }
    }
    check_children(report, chip.node, &["ports", "port", "video-timing"]);

    for end in ports.into_iter().filter_map(|port| peer(chip.node, port)) {
        let Some(device) = end.device().filter(|&device| Chip::at(device).is_none()) else {
            continue;
        };
        check_names(
            report,
            end,
            &["data-mapping", "bus-width", "data-lanes", "data-lines"],
        );
        if chip.is_camera() {
            let names = ["bus-type", "hsync-active", "vsync-active", "pclk-sample"];
            check_names(report, end, &names);
        }
        check_names(report, device, &["data-mapping", "pclk-sample"]);
        check_children(report, device, &["panel-timing", "display-timings"]);
        if let Some(port) = end.parent() {
            check_names(
                report,
                port,
                &["dual-lvds-odd-pixels", "dual-lvds-even-pixels"],
            );
        }
    }
}

fn place(chip: Chip<'_>, port: Option<u32>) -> Option<Node<'_>> {
    port.map_or(Some(chip.node), |port| chip.node.endpoint(port))
}

fn check_property(
    report: &mut Report,
    chip: Chip<'_>,
    port: Option<u32>,
    node: Node<'_>,
    name: &str,
) {
    let part = chip.part;
    // The kernel still takes `-gpio` for `-gpios`.
    let is_it = |known: &str| {
        known == name || (name.ends_with("-gpio") && known.strip_suffix('s') == Some(name))
    };
    if names(chip, port).any(is_it) {
        let is_off = node.only_cell(name) == Some(0) || node.string(name) == Some("false");
        if is_off && SWITCHES.split_whitespace().any(is_it) {
            let cause = format!("`{name}` is on by being there, whatever its value");
            report.warn(Rule::Spelling, node, cause, "remove it to turn it off");
        }
        return;
    }

    let places = [port, None, Some(INPUT), Some(OUTPUT)];
    let meant = places
        .into_iter()
        .find_map(|at| Some((at, nearest(name, names(chip, at))?)));
    let kind = ["-gpios", "-gpio", "-supply"]
        .into_iter()
        .find(|kind| name.ends_with(kind));
    let fix = match (meant, kind) {
        // It is said again in the right place.
        (Some((at, known)), _)
            if at != port && place(chip, at).is_some_and(|node| node.has(known)) =>
        {
            return
        }
        (Some((at, known)), _) if at == port => {
            format!("write `{known}`, if that is what is meant")
        }
        (Some((Some(at), known)), _) => format!("put `{known}` in the endpoint of port@{at}"),
        (Some((None, known)), _) => format!("put `{known}` in {}", chip.node),
        (None, Some(kind)) => {
            let known = names(chip, None).filter(|known| known.contains(kind));
            format!("use {}", either(known.map(|known| format!("`{known}`"))))
        }
        (None, None) if name.starts_with("ti,") => "remove it".into(),
        (None, None) => return,
    };
    let cause = format!("the {part}'s driver does not read `{name}` here");
    report.warn(Rule::Spelling, node, cause, fix);
}

pub(super) fn check_timing(report: &mut Report, node: Node<'_>) {
    check_names(report, node, &[&PROPERTIES[..], &FLAGS].concat());
}

/// Finds a slip for the compatible of a generic panel.
pub(super) fn check_generic(report: &mut Report, node: Node<'_>, generic: &[&str]) {
    for written in node.strings("compatible").take(MAX_SUSPECTS) {
        let turned = written.split_once('-').map(|(a, b)| format!("{b}-{a}"));
        let near = nearest(written, generic).or_else(|| nearest(&turned?, generic));
        // A DSI panel is one letter from a DPI one.
        if let Some(near) = near.filter(|_| !written.contains("dsi")) {
            let cause = format!("`compatible` has \"{written}\", which the kernel does not know");
            let fix = format!("write \"{near}\", if that is what is meant");
            report.warn(Rule::Spelling, node, cause, fix);
        }
    }
}

fn check_names(report: &mut Report, node: Node<'_>, known: &[&str]) {
    for (name, meant) in slips(node.property_names(), known) {
        if !node.has(meant) {
            report_slip(report, node, name, meant);
        }
    }
}

fn check_children(report: &mut Report, node: Node<'_>, known: &[&str]) {
    for (name, meant) in slips(node.children().map(Node::stem), known) {
        if node.child(meant).is_none() {
            report_slip(report, node, name, meant);
        }
    }
}

/// Pairs each name with the one that it may be a slip for. A vendor's own form of one is no slip.
fn slips<'a>(
    names: impl Iterator<Item = &'a str>,
    known: &'a [&str],
) -> impl Iterator<Item = (&'a str, &'a str)> {
    let unknown = names
        .take(MAX_SUSPECTS)
        .filter(|name| !known.contains(&spelling::bare(name)));
    unknown.filter_map(move |name| Some((name, *nearest(name, known)?)))
}

fn report_slip(report: &mut Report, node: Node<'_>, name: &str, meant: &str) {
    let cause = format!("it has `{name}`, but no `{meant}`");
    let fix = format!("write `{meant}`, if that is what is meant");
    report.warn(Rule::Spelling, node, cause, fix);
}

// SPDX-License-Identifier: GPL-2.0

//! The DS90C387R and its one or two links.

use wire::ds90c387r::{pixel_clock, ClockInput};
use wire::{ClockRange, Links, Mapping, Part};

use super::chain::{links_of, peer, INPUT, OUTPUT, SECOND_OUTPUT};
use super::neighbour::MAPPING_FIX;
use super::report::{Report, Rule};
use super::sink::Sink;
use super::video::Video;
use crate::bus::Bus;
use crate::dt::Node;

const PART: Part = Part::Ds90c387r;
const ODD: &str = "dual-lvds-odd-pixels";
const EVEN: &str = "dual-lvds-even-pixels";

/// Checks the part and its output, and returns the label for that output.
pub(crate) fn check(
    report: &mut Report,
    node: Node<'_>,
    sink: Option<&Sink<'_>>,
    video: Option<Video<'_>>,
) -> String {
    let links = links_of(node);
    let mapping = node
        .endpoint(OUTPUT)
        .and_then(|output| report.choice(output, "data-mapping", PART.mappings()))
        .unwrap_or(Mapping::Jeida24);
    let balanced = node.has("ti,dc-balance");

    check_control(report, node);
    if let Some(input) = node.endpoint(INPUT) {
        check_input(report, input, links);
    }
    if let Some(video) = video {
        check_video(report, node, links, video);
        check_data_enable(report, node, video);
    }
    if let Some(sink) = sink {
        check_links(report, node, links, sink);
        sink.check_mapping(report);
        if let Some(wanted) = sink.input.mapping.filter(|&wanted| !mapping.feeds(wanted)) {
            let device = sink.device;
            let cause = format!("it sends {mapping}, but {device} takes {wanted}");
            report.fault(Rule::Mapping, node, cause, MAPPING_FIX);
        }
        if balanced {
            check_balance(report, node, sink);
        }
    }

    let dual = if links == Links::Dual {
        ", dual link"
    } else {
        ""
    };
    let balanced = if balanced { ", DC-balanced" } else { "" };
    format!("{}, {mapping}{dual}{balanced}", Bus::Lvds)
}

fn check_control(report: &mut Report, node: Node<'_>) {
    let no_pin = "a pin-strapped chip has no such function";
    for name in ["ti,dc-coupled", "ti,no-hsync", "ti,no-vsync"] {
        report.needs(node, name, "reg", no_pin);
    }
    for name in ["interrupts", "interrupts-extended"] {
        report.needs(node, name, "reg", no_pin);
        report.needs(
            node,
            name,
            "ti,dc-coupled",
            "only then can the chip sense a receiver",
        );
    }
}

fn check_input(report: &mut Report, input: Node<'_>, links: Links) {
    report.number(input, "pclk-sample", 0..=1);
    report.number(input, "data-enable-active", 0..=1);
    let needed = 12 * links.count();
    if input.has("bus-width") && input.only_cell("bus-width") != Some(needed) {
        let state = if links == Links::Dual { "is" } else { "is not" };
        let found = input.cell("bus-width").unwrap_or(0);
        let cause =
            format!("`bus-width` is {found}, but port@2, the second link, {state} connected");
        let fix = format!("set it to {needed}: each link is fed by 12 data lines");
        report.fault(Rule::LinkCount, input, cause, fix);
    }
}

fn clock_input(node: Node<'_>) -> ClockInput {
    match node.has("ti,differential-clock") {
        true => ClockInput::Differential,
        false => ClockInput::SingleEnded,
    }
}

/// The pixel clocks that it takes on this board.
pub(crate) fn clocks(node: Node<'_>) -> ClockRange {
    pixel_clock(links_of(node), clock_input(node))
}

fn check_video(report: &mut Report, node: Node<'_>, links: Links, video: Video<'_>) {
    let timing = video.timing;
    let input = clock_input(node);
    if let Err(error) = pixel_clock(links, input).check(timing.clock) {
        let fits = |links| pixel_clock(links, ClockInput::Differential).contains(timing.clock);
        let fix = if fits(links) {
            "wire the input clock as a differential pair, and add `ti,differential-clock`".into()
        } else if fits(Links::Dual) {
            "use both links, with a dual-link panel".into()
        } else {
            video.clock_fix()
        };
        let links = if links == Links::Dual {
            "two links"
        } else {
            "one link"
        };
        let input = match input {
            ClockInput::SingleEnded => " and a single-ended clock",
            ClockInput::Differential => "",
        };
        let cause = format!("{error}, the range of a {PART} with {links}{input}");
        report.fault(Rule::Clock, node, cause, fix);
    }
    let (active, total) = (timing.h.active, timing.h.total());
    if links == Links::Dual && (active | total) & 1 != 0 {
        let cause =
            format!("a line has {active} pixels in {total}, but a dual link sends them in pairs");
        let fix = "make `hactive` and the sum of the horizontal blanking even";
        report.fault(Rule::Blanking, video.node, cause, fix);
    }
}

/// What the chip sends when it is strapped for an active-low DE is not public, so that passes.
fn check_data_enable(report: &mut Report, node: Node<'_>, video: Video<'_>) {
    let stated = node
        .endpoint(INPUT)
        .and_then(|input| input.cell("data-enable-active"));
    if stated != Some(0) && video.de_is_low {
        let wish = match video.node.has("de-active") {
            true => "has `de-active = <0>`",
            false => "takes it active low",
        };
        let cause = format!("its DE is active high, but {} {wish}", video.node);
        let fix = "correct `de-active`, or strap R_FDE low and set `data-enable-active = <0>`";
        report.fault(Rule::Polarity, node, cause, fix);
    }
}

/// Whether the port of an endpoint is marked as taking the odd pixels, and the even ones.
fn marks(endpoint: Node<'_>) -> [bool; 2] {
    [ODD, EVEN].map(|mark| endpoint.parent().is_some_and(|port| port.has(mark)))
}

fn check_links(report: &mut Report, node: Node<'_>, links: Links, sink: &Sink<'_>) {
    let device = sink.device;
    if links == Links::Single {
        if marks(sink.endpoint).contains(&true) {
            let cause = format!("it drives one link, but {device} takes a dual link");
            let fix = format!("connect port@1 to the port with `{ODD}`, and port@2 to the other");
            report.fault(Rule::LinkCount, node, cause, fix);
        }
        return;
    }
    let Some(second) = peer(node, SECOND_OUTPUT) else {
        return;
    };
    if second.device() != Some(device) {
        let cause = format!("port@1 leads to {device}, but port@2 to {second}");
        let fix = "lead both halves of the dual link to one device";
        return report.fault(Rule::LinkCount, node, cause, fix);
    }
    match (marks(sink.endpoint), marks(second)) {
        ([true, false], [false, true]) => {}
        ([false, true], [true, false]) => report.fault(
            Rule::LinkOrder,
            node,
            format!("the odd and even links are swapped: port@1 leads to the port with `{EVEN}`"),
            "swap the two links on the board and here: lanes A0 to A3 always carry the odd pixels",
        ),
        _ => report.fault(
            Rule::LinkCount,
            node,
            format!("it drives a dual link, but {device} has no odd and even port for it"),
            format!("mark the sink's ports `{ODD}` and `{EVEN}`, or remove port@2"),
        ),
    }
}

fn check_balance(report: &mut Report, node: Node<'_>, sink: &Sink<'_>) {
    let (known, sink) = (sink.panel.is_some(), sink.device);
    let is_panel = known || sink.child("panel-timing").is_some() || sink.stem().contains("panel");
    if !is_panel && !sink.is_compatible("ti,ds90cf388") {
        let cause = format!("`ti,dc-balance` is set, but {sink} cannot decode DC balance");
        let fix = "tie the BAL pin low and remove the property, or use a DS90CF388";
        report.fault(Rule::DcBalance, node, cause, fix);
    }
}

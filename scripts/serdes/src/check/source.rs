// SPDX-License-Identifier: GPL-2.0

//! Another vendor's device in front of a part. One of the parts checks its own output.

use wire::Links;

use super::chain::{links_of, peer, INPUT, OUTPUT};
use super::neighbour::{self, Statement, MAPPING_FIX};
use super::report::{Report, Rule};
use super::sink::mapping_of;
use super::Chip;
use crate::bus::Bus;
use crate::dt::Node;

/// RGB444. A narrower bus sends a pixel over several clocks.
const NARROWEST: u32 = 12;

pub(super) fn check(report: &mut Report, chip: Chip<'_>) {
    let Chip { node, part } = chip;
    let Some((output, device)) = peer(node, INPUT).and_then(|end| Some((end, end.device()?)))
    else {
        return;
    };
    if Chip::at(device).is_some() {
        return;
    }
    let bus = chip.input();
    if let Some(sent) = neighbour::output_of(device).filter(|&sent| sent != bus) {
        let cause = format!("a {part} takes {bus}, but {device} sends {sent}");
        let fix = format!("feed it from a device that sends {bus}");
        return report.fault(Rule::Bus, node, cause, fix);
    }

    let sink = peer(node, OUTPUT).and_then(Node::device);
    let is_bridge = |&sink: &Node<'_>| Chip::at(sink).is_some() || neighbour::is_no_panel(sink);
    if let Some(sink) = sink
        .filter(is_bridge)
        .filter(|_| neighbour::needs_panel(device))
    {
        let cause = format!(
            "the driver of {device} takes only a panel, and a {part} can stand for one only if it \
             feeds one, not {sink}"
        );
        let fix = "lead it straight to the panel, and leave out of the tree what is between them";
        report.fault(Rule::Bus, node, cause, fix);
    }
    if node.has("ti,ddr-converter") {
        report.number(output, "pclk-sample", 0..=1);
    }

    // TI's display controllers have the second name.
    let mut widths = ["bus-width", "data-lines"].into_iter();
    let width = widths.find_map(|name| Some((name, output.only_cell(name)?)));
    match (bus, width) {
        (Bus::Lvds, _) => check_lvds(report, chip, output, device),
        (Bus::Ddr, Some((name, width))) => check_ddr(report, node, output, name, width),
        (Bus::Parallel, Some((name, width))) if width < NARROWEST => {
            let cause = format!("it takes a pixel a clock, but `{name}` of {output} is {width}");
            let fix = "set that to the number of data lines that are wired, such as 18";
            report.fault(Rule::Bus, node, cause, fix);
        }
        _ => {}
    }
}

fn check_ddr(report: &mut Report, node: Node<'_>, output: Node<'_>, name: &str, width: u32) {
    let links = links_of(node);
    let needed = 12 * links.count();
    if width != needed {
        let with = if links == Links::Dual {
            "two links"
        } else {
            "one link"
        };
        let cause = format!(
            "with {with} it takes {needed} data lines on both clock edges, but `{name}` of \
             {output} is {width}"
        );
        let fix = format!(
            "set that to {needed}, if the source has such an output; if logic between them makes \
             the halves, add `ti,ddr-converter`"
        );
        report.fault(Rule::Bus, node, cause, fix);
    }
}

fn check_lvds(report: &mut Report, chip: Chip<'_>, output: Node<'_>, device: Node<'_>) {
    let Chip { node, part } = chip;
    if let Some(statement) = Statement::at(output) {
        statement.check(report, false);
        let both = statement
            .mapping
            .zip(mapping_of(part, node.endpoint(INPUT)));
        if let Some((sent, mapping)) = both.filter(|(sent, mapping)| !sent.feeds(*mapping)) {
            let property = statement.property;
            let cause =
                format!("it is wired for {mapping}, but {output} sends {sent}, by `{property}`");
            report.fault(Rule::Mapping, node, cause, MAPPING_FIX);
        }
    }

    let marks = ["dual-lvds-odd-pixels", "dual-lvds-even-pixels"];
    let is_marked = |port: Node<'_>| marks.iter().any(|mark| port.has(mark));
    if neighbour::owner(device).has("fsl,dual-channel")
        || device.string("rockchip,output") == Some("duallvds")
        || output.parent().is_some_and(is_marked)
    {
        let cause = format!("it takes one link, but {device} splits the pixels between two");
        let fix = "set the source up for one link, unless a second receiver takes the other";
        report.warn(Rule::LinkCount, node, cause, fix);
    }
}

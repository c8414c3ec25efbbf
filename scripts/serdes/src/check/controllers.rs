// SPDX-License-Identifier: GPL-2.0

//! Whether the SoC's display controller can send what a chain needs, as far as its driver is known.

mod table;

use std::{fmt, iter};

use wire::{Links, Mapping, Part, Picos};

use super::chain::{links_of, peer, INPUT};
use super::report::{Report, Rule};
use super::sink::{mapping_of, Sink};
use super::video::Video;
use super::{neighbour, Chip};
use crate::bus::{Bus, Edge};
use crate::dt::Node;
use crate::spelling;
use table::{Clocking, Controller, Enable, Outlet, Sends, CONTROLLERS};

/// A controller, a bridge in its SoC, and an `lvds-encoder`.
const MAX_SOURCES: usize = 3;
/// An output's node is at most a grandchild of the one with the compatible.
const MAX_DEPTH: usize = 3;
/// From this setup time on, `pl111_drm` inverts its clock.
const PL111_SETUP: Picos = Picos(3_000);

/// A device in front of a chain.
#[derive(Clone, Copy)]
struct Source<'a> {
    output: Node<'a>,
    device: Node<'a>,
    row: &'static Controller,
}

impl<'a> Source<'a> {
    /// Looks up what feeds `sink` as the kernel does, by the first compatible that has a driver.
    fn of(sink: Node<'a>) -> Option<Self> {
        let output = peer(sink, INPUT)?;
        let (device, port) = (output.device()?, output.parent()?);
        let mut owners = iter::successors(Some(device), |node| node.parent()).take(MAX_DEPTH);
        let owner = owners.find(|node| node.has("compatible"))?;
        let is_outlet = |row: &&Controller| match row.outlet {
            Outlet::Any => true,
            Outlet::Port(number) => port.number() == number,
            Outlet::Below(name) => device != owner && device.stem() == name,
        };
        let row = owner.strings("compatible").find_map(|compatible| {
            let mut rows = CONTROLLERS.iter().filter(is_outlet);
            rows.find(|row| spelling::fits(compatible, row.compatibles))
        })?;
        Some(Self {
            output,
            device,
            row,
        })
    }

    /// Itself, and then the known devices that lead to it.
    fn and_before(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |source| Self::of(source.device)).take(MAX_SOURCES)
    }

    /// Itself, or the device before it that it leaves the clock edge to.
    fn edge_chooser(self) -> Option<Self> {
        let mut sources = self.and_before();
        sources.find(|source| source.row.clocking != Clocking::PassedOn)
    }

    /// Reports a fault, or a warning if the driver has only been read.
    fn object(self, report: &mut Report, rule: Rule, node: Node<'_>, cause: String, fix: &str) {
        match self.row.was_run {
            true => report.fault(rule, node, cause, fix),
            false => report.warn(rule, node, cause, fix),
        }
    }
}

impl fmt::Display for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Linux 7.3's {} ({}", self.row.driver, self.row.found_in)?;
        f.write_str(match self.row.was_run {
            true => ")",
            false => "; known from its source only)",
        })
    }
}

pub(super) fn check(report: &mut Report, chain: &[Node<'_>], video: Option<Video<'_>>) {
    let Some((chip, source)) = Chip::at(chain[0]).zip(Source::of(chain[0])) else {
        return;
    };
    if check_bus(report, chip, source) {
        check_edge(report, chip, source, chain);
        check_encoder(report, source);
        check_data_enable(report, source, chain, video);
    }
}

/// Returns whether the source sends the kind of signal that the part takes.
fn check_bus(report: &mut Report, chip: Chip<'_>, source: Source<'_>) -> bool {
    let Chip { node, part } = chip;
    let sent = match source.row.sends {
        Sends::Parallel => Bus::Parallel,
        Sends::Ddr => Bus::Ddr,
        Sends::Lvds | Sends::Jeida => Bus::Lvds,
    };
    let fix = match (sent, chip.input()) {
        // A DS99R101 with all its pins tied needs no node.
        (Bus::Parallel, Bus::Parallel | Bus::Serial) => return true,
        (Bus::Ddr, Bus::Ddr) => return check_ports(report, node, source),
        (Bus::Lvds, Bus::Lvds) => return check_mapping(report, chip, source),
        // Its binding says as much, and that has been reported.
        _ if neighbour::output_of(source.device).is_some() => return false,
        (Bus::Parallel, Bus::Ddr) => {
            "put logic between them that makes the halves from 24 lines, and add `ti,ddr-converter`"
        }
        (Bus::Parallel, Bus::Lvds) => {
            "put a transmitter between them, and describe it as an `lvds-encoder`"
        }
        (Bus::Ddr, _) if part == Part::Ds90c387r => {
            "wire the chip straight to it for one link, and remove `ti,ddr-converter`"
        }
        _ => "feed it from another output, or use a part that takes this one",
    };
    let cause = format!("it takes {}, but {source} sends only {sent}", chip.input());
    source.object(report, Rule::Bus, node, cause, fix);
    false
}

fn check_ports(report: &mut Report, node: Node<'_>, source: Source<'_>) -> bool {
    let is_dual = links_of(node) == Links::Dual;
    if is_dual {
        let cause = format!("two links take two 12-bit ports, but {source} drives only one");
        let fix = "use one link, or an output with 24 lines and logic that makes the halves, \
                   which `ti,ddr-converter` describes";
        source.object(report, Rule::LinkCount, node, cause, fix);
    }
    !is_dual
}

fn check_mapping(report: &mut Report, Chip { node, part }: Chip<'_>, source: Source<'_>) -> bool {
    let is_vesa = mapping_of(part, node.endpoint(INPUT)) == Some(Mapping::Vesa24);
    if is_vesa && source.row.sends == Sends::Jeida {
        let cause = format!("it is wired for vesa-24, but {source} sends a bridge only JEIDA");
        let fix = "wire its outputs for jeida-24, and set `data-mapping` to that";
        source.object(report, Rule::Mapping, node, cause, fix);
    }
    true
}

fn check_edge(report: &mut Report, chip: Chip<'_>, source: Source<'_>, chain: &[Node<'_>]) {
    let Chip { node, part } = chip;
    let Some((chooser, wanted)) = source.edge_chooser().zip(sampling_edge(chip)) else {
        return;
    };
    let sent = match chooser.row.clocking {
        Clocking::Falling => Edge::Falling,
        Clocking::BySetupTime => match part.setup_and_hold() {
            Some((setup, _)) if setup >= PL111_SETUP => Edge::Rising,
            _ => Edge::Falling,
        },
        Clocking::ByConnector if !leads_to_panel(chain) => {
            let cause = format!(
                "{chooser} takes the edge from the connector, which states this part's only if \
                 nothing but these parts leads to a panel"
            );
            let fix = "make it sample on the same edge as the end of its chain";
            return report.warn(Rule::ClockEdge, node, cause, fix);
        }
        Clocking::Fixed => {
            let cause = format!("{chooser} has one edge for every board, which was not checked");
            let fix = format!("confirm in the SoC's manual that data is valid on the {wanted} one");
            return report.note(Rule::ClockEdge, node, cause, fix);
        }
        _ => wanted,
    };
    if sent == wanted {
        return;
    }

    let setting = format!("`pclk-sample = <{}>`", u8::from(sent == Edge::Rising));
    let fix = match part {
        Part::Ds90c387r if chip.input() == Bus::Parallel => {
            let output = source.output;
            format!("make the logic sample on that edge, and set {setting} in {output}")
        }
        Part::Ds90c387r => format!("set {setting} in port@0, and R_FB with it"),
        _ => format!("set {setting} in port@0, and TRFB with it"),
    };
    let cause = format!("it samples on the {wanted} edge, but {chooser}");
    if chooser.row.clocking == Clocking::Falling {
        // The driver's name for the edge is all that is known of it.
        let cause = format!("{cause} always uses the one that it calls falling");
        report.warn(Rule::ClockEdge, node, cause, fix);
    } else {
        let cause = format!("{cause} gives it the {sent} one");
        chooser.object(report, Rule::ClockEdge, node, cause, &fix);
    }
}

/// An `lvds-encoder` states its edge only in its `timings`.
fn check_encoder(report: &mut Report, encoder: Source<'_>) {
    let node = encoder.device;
    let source = Source::of(node).filter(|_| encoder.row.enable == Enable::NotInTimings);
    let chooser = source.and_then(Source::edge_chooser);
    let (Some(source), Some(chooser), Some(stated)) = (source, chooser, node.cell("pclk-sample"))
    else {
        return;
    };
    let cause = format!("{chooser} does not see its `pclk-sample`");
    let fix = "strap it for the falling edge, and set `pclk-sample = <0>`";
    match chooser.row.clocking {
        Clocking::ByTimings if chooser.device == source.device => {}
        _ if !chooser.row.was_run => {
            let fix = "confirm on the board that the data is valid on that edge";
            report.note(Rule::ClockEdge, node, cause, fix);
        }
        _ if stated == 0 => {}
        Clocking::Falling => {
            let cause = format!("{cause}, and uses the edge that it calls falling");
            report.warn(Rule::ClockEdge, node, cause, fix);
        }
        _ => {
            let cause = format!("{cause}, and gives it the falling edge");
            report.fault(Rule::ClockEdge, node, cause, fix);
        }
    }
}

/// The edge that a part asks its source for.
fn sampling_edge(chip: Chip<'_>) -> Option<Edge> {
    let input = chip.node.endpoint(INPUT)?;
    match (chip.input(), input.cell("pclk-sample")) {
        (Bus::Ddr, None | Some(0)) => Some(Edge::Falling),
        (Bus::Ddr, _) => Some(Edge::Rising),
        (Bus::Parallel, _) => Sink::at(input)?.input.edge,
        _ => None,
    }
}

fn leads_to_panel(chain: &[Node<'_>]) -> bool {
    chain.split_last().is_some_and(|(&last, run)| {
        run.iter().all(|&node| Chip::at(node).is_some()) && !neighbour::is_no_panel(last)
    })
}

fn check_data_enable(
    report: &mut Report,
    source: Source<'_>,
    chain: &[Node<'_>],
    video: Option<Video<'_>>,
) {
    // A DS90C387R has a polarity of its own. The other parts pass on their sink's.
    let mut chips = chain.iter().copied().filter_map(Chip::at);
    let (asker, fix) = match chips.find(|chip| chip.part == Part::Ds90c387r) {
        Some(Chip { node, .. }) => (
            node.endpoint(INPUT)
                .filter(|input| input.cell("data-enable-active") == Some(0)),
            "strap R_FDE high, and remove `data-enable-active`",
        ),
        None => (
            video.and_then(|video| video.de_is_low.then_some(video.node)),
            "invert DE on the board, and describe the panel with `de-active = <1>`",
        ),
    };
    let Some(asker) = asker else {
        return;
    };

    let cause = |reason: String| format!("{asker} takes DE active low, but {reason}");
    let (node, mut first_bridge) = (chain[0], None::<Source<'_>>);
    for source in source.and_before() {
        let hider = first_bridge.filter(|bridge| bridge.row.enable == Enable::NotInTimings);
        let reason = match (source.row.enable, hider) {
            (Enable::PassedOn | Enable::NotInTimings, _) => {
                first_bridge = Some(source);
                continue;
            }
            (Enable::AsAsked, _) | (Enable::ByTimings, None) => return,
            (Enable::ByTimings, Some(Source { device, .. })) => {
                format!("{source} asks only {device}, which does not pass that on")
            }
            (Enable::High, _) => format!("{source} sends it only active high"),
            (Enable::HighOnly, _) => {
                // What the transmitter makes of the other polarity is not known.
                let reason = format!("{source} sets its transmitter up only for active high");
                return report.warn(Rule::Polarity, node, cause(reason), fix);
            }
        };
        return source.object(report, Rule::Polarity, node, cause(reason), fix);
    }
}

// SPDX-License-Identifier: GPL-2.0

//! What a devicetree says of the format and the clock that a camera sends.

use wire::parallel::{BusFormat, MAX_SIZE};
use wire::{Hertz, Timing};

use super::lines::Lines;
use crate::check::camera::frequencies;
use crate::check::chain::{peer, INPUT};
use crate::check::report::{Report, Rule};
use crate::check::{slips, Chip};
use crate::dt::Node;
use crate::mode;

const FORMAT: &str = "ti,bus-format";
const TIMING: &str = "video-timing";

#[derive(Default)]
pub(super) struct Signal<'a> {
    format: Option<BusFormat>,
    /// Its clock is that of the bus.
    timing: Option<Timing>,
    /// Each list of clocks on the bus, of which every part must take one, and the node that has it.
    clocks: Vec<(Node<'a>, Vec<Hertz>)>,
    /// Whether the tree tries to give a clock, rightly or not.
    has_clock: bool,
}

impl<'a> Signal<'a> {
    /// The first thing in a part's node that describes a camera outside Linux's control.
    pub(super) fn stated_in(node: Node<'_>) -> Option<&'static str> {
        let format = node.has(FORMAT).then_some(FORMAT);
        format.or(node.child(TIMING).map(|_| TIMING))
    }

    pub(super) fn read(report: &mut Report, chips: &[Chip<'a>]) -> Self {
        let mut signal = Self::default();
        for &chip in chips {
            match peer(chip.node, INPUT) {
                Some(source) => signal.read_source(report, chip.node, source),
                None => signal.read_outside(report, chip.node),
            }
            if let Some(endpoint) = chip.parallel_end() {
                signal.read_frequency(report, chip.node, endpoint);
            }
        }
        signal
    }

    fn read_source(&mut self, report: &mut Report, node: Node<'_>, source: Node<'a>) {
        if let Some(name) = Self::stated_in(node) {
            let cause = format!("`{name}` is for a camera with no node, but port@0 leads to one");
            let fix = "remove it: the format is set on the device before";
            report.fault(Rule::Property, node, cause, fix);
        }
        let listed: Vec<_> = frequencies(source).collect();
        if !listed.is_empty() && source.device().and_then(Chip::at).is_none() {
            self.has_clock = true;
            self.clocks.push((source, listed));
        }
    }

    fn read_outside(&mut self, report: &mut Report, node: Node<'a>) {
        self.format = report.choice(node, FORMAT, BusFormat::ALL);
        let Some(node) = node.child(TIMING) else {
            return;
        };
        self.has_clock = true;
        slips::check_timing(report, node);
        let is_size = |name: &&str| name.ends_with("active");
        for name in mode::PROPERTIES.into_iter().filter(is_size) {
            if node.only_cell(name).is_some() {
                report.number(node, name, 1..=MAX_SIZE);
            }
        }
        self.timing = report.timing(node, |node, name| match node.has(name) {
            false if mode::is_blanking(name) => Some(0),
            _ => node.only_cell(name),
        });
        self.clocks
            .extend(self.timing.map(|timing| (node, vec![timing.clock])));
    }

    fn read_frequency(&mut self, report: &mut Report, chip: Node<'a>, endpoint: Node<'a>) {
        let Some(bytes) = endpoint.bytes("link-frequencies") else {
            return;
        };
        self.has_clock = true;
        let is_one = |clock: &Hertz| bytes.len() == 8 && clock.0 >> 32 == 0;
        let Some(clock) = frequencies(endpoint).next().filter(is_one) else {
            let cause = "`link-frequencies` is not one 64-bit number";
            let fix = "write the clock on the bus as `link-frequencies = /bits/ 64 <...>`";
            return report.fault(Rule::LinkFrequency, endpoint, cause, fix);
        };
        let mut others = self.clocks.iter();
        if let Some((other, _)) = others.find(|(_, listed)| !listed.contains(&clock)) {
            let cause = format!("`link-frequencies` is {clock}, which is not the clock in {other}");
            let fix = "give the same clock in both, or remove it here";
            match other.parent() == Some(chip) {
                true => report.fault(Rule::LinkFrequency, endpoint, cause, fix),
                false => report.warn(Rule::LinkFrequency, endpoint, cause, fix),
            }
        }
        self.clocks.push((endpoint, vec![clock]));
    }

    pub(super) fn format(&self) -> Option<BusFormat> {
        self.format
    }

    /// Checks that a part carries it.
    pub(super) fn check(&self, report: &mut Report, Chip { node, part }: Chip<'_>, lines: &Lines) {
        if let Some((bus, format)) = lines.bus.zip(self.format) {
            if let Err(fault) = bus.check(format) {
                let fix = format!("correct `{FORMAT}` or `bus-width`, or narrow the camera's bus");
                report.fault(Rule::Bus, node, fault, fix);
            }
        }
        let range = part.clock();
        let mut lists = self.clocks.iter();
        let outside = lists.find(|(_, listed)| !listed.iter().any(|&clock| range.contains(clock)));
        if let Some((place, listed)) = outside {
            let clock = listed[0];
            let cause =
                format!("the bus clock, {clock}, is outside {range}, the range of a {part}");
            let fix = format!("run the camera within that range, and correct {place}");
            report.fault(Rule::Clock, node, cause, fix);
        }
    }

    pub(super) fn note_unknown(&self, report: &mut Report, first: Chip<'_>) {
        if !self.has_clock {
            let cause = "the camera's clock is not in the devicetree, so it was not checked";
            let fix = "give `serdes plan --camera` the chain, and the camera's format and timing";
            report.note(Rule::Clock, first.node, cause, fix);
        }
    }

    pub(super) fn describe(&self) -> Option<String> {
        let timing = self.timing.map(|timing| {
            let rate = self.format.map(|format| format.pixel_rate(timing.clock));
            let clock = rate.map_or(timing.clock, Hertz);
            format!("{}, {}", Timing { clock, ..timing }, timing.clock)
        });
        let format = self.format.map(|format| format.to_string());
        let parts = Vec::from_iter(format.into_iter().chain(timing));
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

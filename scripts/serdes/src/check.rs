// SPDX-License-Identifier: GPL-2.0

//! `serdes check`: finds the faults that lie between a devicetree's nodes.

mod address;
mod camera;
mod chain;
mod controllers;
mod display;
mod neighbour;
mod parallel;
mod pins;
mod property;
mod receivers;
mod report;
mod sink;
mod slips;
mod source;
mod survey;
mod transmitter;
mod video;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{ensure, Context, Result};
use wire::Part;

use crate::bus::Bus;
use crate::dt::boards::{self, Request};
use crate::dt::{Node, Tree};
use crate::Verdict;
use report::Report;
use survey::{Entry, Survey};

const MAX_CHIPS: usize = 256;

/// Find wiring faults in a devicetree
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A DTB, a file with several such as a FIT image, a .dts file, or /proc/device-tree
    board: PathBuf,
    /// Overlays to apply to it in order, compiled or as source
    #[arg(value_name = "OVERLAY")]
    overlays: Vec<PathBuf>,
    /// A kernel tree, or another folder, in which to find the files that source includes
    #[arg(short = 'I', long = "include", value_name = "FOLDER")]
    includes: Vec<PathBuf>,
    /// Of a file's several trees, only this one: a FIT's configuration, or a number
    #[arg(long, value_name = "NAME")]
    tree: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// A node that describes one of the parts.
#[derive(Clone, Copy)]
struct Chip<'a> {
    node: Node<'a>,
    part: Part,
}

impl<'a> Chip<'a> {
    fn at(node: Node<'a>) -> Option<Self> {
        let part = node.strings("compatible").find_map(|compatible| {
            // The kernel ignores the letter case of a compatible, as `from_name` does.
            let (vendor, name) = compatible.split_once(',')?;
            Part::from_name(name).filter(|_| vendor.eq_ignore_ascii_case("ti"))
        })?;
        Some(Self { node, part })
    }

    /// The endpoint of a pin-only part's parallel side.
    fn parallel_end(self) -> Option<Node<'a>> {
        self.node.endpoint(wire::parallel::port(self.part)?)
    }

    /// Whether it is a pin-only part that carries a camera's bus, and so is no display bridge.
    fn is_camera(self) -> bool {
        let bus_type = self.parallel_end().and_then(|end| end.cell("bus-type"));
        bus_type.is_some_and(wire::parallel::is_camera)
    }

    /// What its source has to send.
    fn input(self) -> Bus {
        match self.part {
            Part::Ds90c387r if self.node.has("ti,ddr-converter") => Bus::Parallel,
            part => Bus::input_of(part),
        }
    }
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Verdict> {
    let request = Request {
        base: &args.board,
        overlays: &args.overlays,
        includes: &args.includes,
        only: args.tree.as_deref(),
    };
    let file = || args.board.display().to_string();
    let mut entries = Vec::new();
    let foreign = boards::for_each(&request, &mut |label, tree| {
        let model = tree
            .as_ref()
            .ok()
            .and_then(|tree| tree.root().string("model"));
        entries.push(Entry {
            label,
            model: model.map(Into::into),
            report: tree.and_then(|tree| examine(&tree).with_context(file)),
        });
    })?;
    // Of a file that is just one tree, there is nothing to report but why it cannot be read.
    if let [Entry {
        label: None,
        report: Err(_),
        ..
    }] = entries[..]
    {
        entries.remove(0).report?;
    }

    let survey = Survey { entries, foreign };
    if args.json {
        survey.write_json(out)?;
    } else {
        survey.write_text(out)?;
    }
    survey.verdict().with_context(file)
}

/// Reads and examines the trees in `file`, for the fuzzer.
pub(crate) fn exercise(file: &[u8]) -> bool {
    let mut is_sound = true;
    let read = boards::for_each_in(file, &mut |_, tree| {
        is_sound &= tree.and_then(|tree| examine(&tree)).is_ok();
    });
    read.is_ok() && is_sound
}

fn examine(tree: &Tree) -> Result<Report> {
    let chips = tree.nodes().filter_map(Chip::at);
    let chips: Vec<_> = chips.filter(|chip| chip.node.is_enabled()).collect();
    ensure!(
        chips.len() <= MAX_CHIPS,
        "more parts than the limit of {MAX_CHIPS}"
    );

    let mut report = Report::default();
    slips::check_tree(&mut report, tree);
    for &chip in &chips {
        slips::check_chip(&mut report, chip);
        address::check(&mut report, tree, chip);
        pins::check(&mut report, chip);
        chain::check_ports(&mut report, chip);
        if !chip.is_camera() {
            parallel::check_display(&mut report, chip);
        }
    }
    for chain in chain::follow_all(&mut report, &chips) {
        let has_camera = chain
            .iter()
            .copied()
            .filter_map(Chip::at)
            .any(Chip::is_camera);
        let drawing = match Chip::at(chain[0]) {
            Some(chip) if chip.part == Part::Ds90ur910q => camera::check(&mut report, chip),
            _ if has_camera => parallel::check(&mut report, &chain),
            _ => display::check(&mut report, &chain),
        };
        report.chains.push(drawing);
    }
    Ok(report)
}

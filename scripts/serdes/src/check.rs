// SPDX-License-Identifier: GPL-2.0

//! `serdes check`: finds the faults that lie between a devicetree's nodes.

mod address;
mod camera;
mod chain;
mod display;
mod pins;
mod property;
mod receivers;
mod report;
mod sink;
mod transmitter;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{ensure, Result};
use wire::Part;

use crate::dt::{self, Node};
use crate::Verdict;
use report::Report;

const MAX_CHIPS: usize = 256;

/// Find wiring faults in a devicetree
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A DTB, or a running system's tree: /proc/device-tree
    board: PathBuf,
    /// Compiled overlays to apply to it, in order
    #[arg(value_name = "OVERLAY")]
    overlays: Vec<PathBuf>,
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
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Verdict> {
    let tree = dt::load(&args.board, &args.overlays)?;
    let chips = tree.nodes().filter_map(Chip::at);
    let chips: Vec<_> = chips.filter(|chip| chip.node.is_enabled()).collect();
    ensure!(
        chips.len() <= MAX_CHIPS,
        "{}: more parts than the limit of {MAX_CHIPS}",
        args.board.display()
    );

    let mut report = Report::default();
    for &chip in &chips {
        address::check(&mut report, &tree, chip);
        pins::check(&mut report, chip);
        chain::check_ports(&mut report, chip);
    }
    for chain in chain::follow_all(&mut report, &chips) {
        let drawing = match Chip::at(chain[0]) {
            Some(chip) if chip.part == Part::Ds90ur910q => camera::check(&mut report, chip),
            _ => display::check(&mut report, &chain),
        };
        report.chains.push(drawing);
    }

    if args.json {
        report.write_json(out)?;
    } else {
        report.write_text(out)?;
    }
    Ok(report.verdict())
}

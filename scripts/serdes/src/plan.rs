// SPDX-License-Identifier: GPL-2.0

//! `serdes plan`: whether a chain carries a mode, and how to set it up.

mod figures;
mod nodes;

use std::io::Write;

use anyhow::{bail, ensure, Context, Result};
use wire::ds90c387r::{pixel_clock, ClockInput};
use wire::ds90ur910q::{Board, ModeError, PhyTiming};
use wire::{Links, Mapping, Part, Timing};

use crate::bus::Bus;
use crate::mode::{self, Mode, Origin};
use crate::{either, Verdict};

/// Say whether a chain of parts carries a mode, and print its devicetree nodes
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The parts in the order of the signal, such as ds90c387r,ds90cr286a
    #[arg(long, required = true, value_name = "PARTS", value_delimiter = ',', value_parser = part)]
    chain: Vec<Part>,
    /// A name (1024x768@60), a modeline, or timing properties (clock-frequency=65000000
    /// hactive=1024 ...)
    #[arg(long)]
    mode: Mode,
    /// The LVDS mapping: jeida-18, jeida-24 or vesa-24 [default: the receiver's own]
    #[arg(long, value_parser = mapping)]
    mapping: Option<Mapping>,
    /// Use both of the DS90C387R's links [default: when one is too slow]
    #[arg(long)]
    dual: bool,
    /// The length of the LVDS cable, such as 5m, 80cm or 12ft
    #[arg(long, value_name = "LENGTH", value_parser = millimetres)]
    cable: Option<u32>,
    /// Print only the devicetree overlay
    #[arg(long)]
    dts: bool,
}

fn part(name: &str) -> Result<Part> {
    let name = name.trim();
    let known = || either(Part::ALL.iter().map(|part| part.name()));
    Part::from_name(name).with_context(|| format!("the parts are {}", known()))
}

fn mapping(name: &str) -> Result<Mapping> {
    let known = || either(Mapping::ALL.iter());
    Mapping::from_name(name.to_lowercase()).with_context(|| format!("expected {}", known()))
}

fn millimetres(text: &str) -> Result<u32> {
    let units = [
        ("mm", 1.0),
        ("cm", 10.0),
        ("m", 1e3),
        ("ft", 304.8),
        ("", 1e3),
    ];
    let text = text.to_lowercase();
    units
        .iter()
        .find_map(|&(unit, scale)| mode::decimal(text.strip_suffix(unit)?, scale))
        .context("expected a length like 5m, 80cm or 12ft")
}

/// A chain, set up for a mode.
struct Plan<'a> {
    chain: &'a [Part],
    timing: Timing,
    origin: Origin,
    links: Links,
    clock_input: ClockInput,
    mapping: Mapping,
    cable: Option<u32>,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write, errors: &mut dyn Write) -> Result<Verdict> {
    let plan = Plan::new(args)?;
    let faults = plan.faults();
    let verdict = Verdict::of(faults.len() as u64);
    let names: Vec<_> = plan.chain.iter().map(Part::to_string).collect();
    let carries = if faults.is_empty() {
        "carries"
    } else {
        "does not carry"
    };

    let given = if plan.needs_csi_timing() && faults.is_empty() {
        ", given ti,csi-timing"
    } else {
        ""
    };
    let mode = mode::describe(&plan.timing);

    let mut text = format!("{} {carries} {mode}{given}\n", names.join(" -> "));
    for fault in &faults {
        text += &format!("fault: {fault}\n");
    }
    match (args.dts, verdict) {
        (true, Verdict::Clean) => {}
        // What was asked for is source, so the reason that there is none goes elsewhere.
        (true, Verdict::Faulty) => errors.write_all(text.as_bytes())?,
        (false, _) => {
            writeln!(out, "{text}")?;
            figures::write(out, &plan)?;
        }
    }
    if verdict == Verdict::Clean {
        if !args.dts {
            writeln!(out)?;
        }
        out.write_all(nodes::overlay(&plan).as_bytes())?;
    }
    Ok(verdict)
}

impl<'a> Plan<'a> {
    fn new(args: &'a Args) -> Result<Self> {
        let chain = &args.chain[..];
        let has = |part| chain.contains(&part);
        for (index, part) in chain.iter().enumerate() {
            ensure!(
                !chain[..index].contains(part),
                "--chain has the {part} twice"
            );
        }
        ensure!(
            has(Part::Ds90c387r) || !args.dual,
            "--dual is for a chain with a DS90C387R"
        );
        ensure!(
            has(Part::Ds90c387r) || args.cable.is_none(),
            "--cable is for a chain with a DS90C387R: only its datasheet gives cable lengths"
        );
        if args.mapping.is_some() && chain.iter().all(|part| part.mappings().is_empty()) {
            bail!("--mapping is for a chain with a DS90C387R, DS90CR286A or DS90CR216A");
        }

        let mode = if has(Part::Ds90ur910q) {
            args.mode.for_camera()
        } else {
            args.mode
        };
        let clock = mode.timing.clock;
        let too_fast = |links, input| clock > pixel_clock(links, input).max;
        let needs_two =
            chain == [Part::Ds90c387r] && too_fast(Links::Single, ClockInput::Differential);
        let links = if args.dual || needs_two {
            Links::Dual
        } else {
            Links::Single
        };
        let native = if has(Part::Ds90cr216a) {
            Mapping::Jeida18
        } else {
            Mapping::Jeida24
        };
        Ok(Self {
            chain,
            timing: mode.timing,
            origin: mode.origin,
            links,
            clock_input: match too_fast(links, ClockInput::SingleEnded) {
                true => ClockInput::Differential,
                false => ClockInput::SingleEnded,
            },
            mapping: args.mapping.unwrap_or(native),
            cable: args.cable,
        })
    }

    /// Checks the mode for a DS90UR910Q, on a board that gives the CSI timing fields if need be.
    fn phy_timing(&self) -> Result<PhyTiming, ModeError> {
        let board = Board {
            csi_timing: true,
            ..Board::default()
        };
        board.check(&self.timing)
    }

    fn needs_csi_timing(&self) -> bool {
        self.chain == [Part::Ds90ur910q] && self.phy_timing() == Ok(PhyTiming::Manual)
    }

    fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for pair in self.chain.windows(2) {
            let (sent, taken) = (Bus::output_of(pair[0]), Bus::input_of(pair[1]));
            let [from, to] = [pair[0], pair[1]];
            if sent != taken {
                faults.push(format!("a {from} sends {sent}, but a {to} takes {taken}"));
            } else if from == Part::Ds90c387r && self.links == Links::Dual {
                faults.push(format!("a {to} takes a single link"));
            }
        }
        for &part in self.chain {
            let clock = self.timing.clock;
            let error = match part {
                Part::Ds90ur910q => self.phy_timing().err().map(|error| error.to_string()),
                Part::Ds90c387r => self.transmitter_fault(),
                _ => part
                    .clock()
                    .check(clock)
                    .err()
                    .map(|error| error.to_string()),
            };
            faults.extend(error.map(|error| format!("{part}: {error}")));

            let allowed = part.mappings();
            if !allowed.is_empty() && !allowed.contains(&self.mapping) {
                let allowed = either(allowed.iter());
                faults.push(format!("{part}: it takes {allowed}, not {}", self.mapping));
            }
        }
        faults
    }

    fn transmitter_fault(&self) -> Option<String> {
        let Timing { clock, h, .. } = self.timing;
        if let Err(error) = pixel_clock(self.links, ClockInput::Differential).check(clock) {
            return Some(error.to_string());
        }
        let is_odd = self.links == Links::Dual && (h.active | h.total()) & 1 != 0;
        is_odd.then(|| "a dual link needs an even width and an even horizontal total".into())
    }
}

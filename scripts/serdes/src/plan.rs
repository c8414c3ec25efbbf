// SPDX-License-Identifier: GPL-2.0

//! `serdes plan`: whether a chain carries a mode, and how to set it up.

mod camera;
mod figures;
mod nodes;
mod setup;
mod verdict;

use std::ffi::OsString;
use std::io::Write;

use anyhow::{bail, ensure, Context, Result};
use serde_json::{json, Value};
use wire::ds90ur910q::Interface;
use wire::parallel::{self, BusFormat};
use wire::{Links, Mapping, Part};

use crate::syntax::regex;
use crate::{either, mode, spelling, Verdict};
use setup::{Cable, Plan};
use verdict::Judgement;

/// Say whether a chain of parts carries a mode, and print its devicetree nodes
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The parts in the order of the signal, such as ds90c387r,ds90cr286a
    #[arg(long, required = true, value_name = "PARTS")]
    chain: Vec<String>,
    /// A name (1024x768@60, XGA, 720p), a panel's compatible, a timing as a devicetree, a driver
    /// or a program has it, or a file with one of these or an EDID
    #[arg(long)]
    mode: OsString,
    /// Plan for a camera that sends this bus format, such as Y12_1X12 or UYVY8_2X8, through the
    /// parts that have only pins
    #[arg(long, value_name = "FORMAT", value_parser = camera::format)]
    #[arg(conflicts_with = "mapping")]
    camera: Option<BusFormat>,
    /// The LVDS mapping: jeida-18, jeida-24 or vesa-24 [default: the receiver's own]
    #[arg(long, value_parser = mapping)]
    mapping: Option<Mapping>,
    /// Use both of the DS90C387R's links [default: when one is too slow]
    #[arg(long)]
    dual: bool,
    /// The length of the LVDS cable, such as 5m, 80cm or 12ft
    #[arg(long, value_name = "LENGTH")]
    cable: Option<Cable>,
    /// Run the DS90UR910Q from its straps and pins, with no I2C
    #[arg(long)]
    no_bus: bool,
    /// Print only the devicetree overlay
    #[arg(long)]
    dts: bool,
    /// Print the result as JSON
    #[arg(long, conflicts_with = "dts")]
    json: bool,
}

fn parts(list: &str) -> Result<Vec<Part>> {
    let words = regex!(r"->|[\s,;+>→]").split(list);
    // A compatible's comma splits its vendor off, and a space may split off a grade.
    let is_name = |word: &&str| !matches!(&*spelling::plain(word), "" | "ti" | "q1" | "nopb");
    let part = |name| {
        let names = || Part::ALL.iter().map(|part| part.name());
        spelling::part(name).with_context(|| {
            let near =
                spelling::nearest(name, names()).map(|near| format!("did you mean {near}? "));
            let near = near.unwrap_or_default();
            format!(
                "--chain has `{name:.40}`: {near}the parts are {}",
                either(names())
            )
        })
    };
    words.filter(is_name).map(part).collect()
}

fn mapping(name: &str) -> Result<Mapping> {
    let name = spelling::plain(name).replace("spwg", "vesa");
    let mut all = Mapping::ALL.iter().copied();
    all.find(|mapping| spelling::plain(mapping.name()) == name)
        .with_context(|| format!("expected {}", either(Mapping::ALL.iter())))
}

impl Args {
    /// Reads `--chain`, and checks that the other options suit it.
    fn chain(&self) -> Result<Vec<Part>> {
        let chain = parts(&self.chain.join(","))?;
        ensure!(!chain.is_empty(), "--chain names no part");
        for (index, part) in chain.iter().enumerate() {
            ensure!(
                !chain[..index].contains(part),
                "--chain has the {part} twice"
            );
        }
        let mut others = chain.iter().filter(|&&part| parallel::port(part).is_none());
        if let (Some(part), Some(_)) = (others.next(), self.camera) {
            bail!("--camera is for the parts that have only pins, not for the {part}");
        }
        let has_transmitter = chain.contains(&Part::Ds90c387r);
        ensure!(
            has_transmitter || !self.dual,
            "--dual is for a chain with a DS90C387R"
        );
        ensure!(
            has_transmitter || self.cable.is_none(),
            "--cable is for a chain with a DS90C387R: only its datasheet gives cable lengths"
        );
        ensure!(
            chain.contains(&Part::Ds90ur910q) || !self.no_bus,
            "--no-bus is for a chain with a DS90UR910Q"
        );
        if self.mapping.is_some() && chain.iter().all(|part| part.mappings().is_empty()) {
            bail!("--mapping is for a chain with a DS90C387R, DS90CR286A or DS90CR216A");
        }
        Ok(chain)
    }

    fn plan<'a>(&self, chain: &'a [Part]) -> Result<Plan<'a>> {
        if let Some(format) = self.camera {
            let mode = mode::load_partial(&self.mode)?;
            return Ok(Plan::for_camera(chain, mode, format));
        }
        let (mode, links) = (mode::load(&self.mode)?, self.dual.then_some(Links::Dual));
        let mut plan = Plan::new(chain, mode, links, self.mapping, self.cable);
        if self.no_bus {
            plan.interface = Interface::Pins;
        }
        Ok(plan)
    }
}

pub(crate) fn run(args: &Args, out: &mut dyn Write, errors: &mut dyn Write) -> Result<Verdict> {
    let chain = args.chain()?;
    let plan = args.plan(&chain)?;
    let judgement = Judgement::of(&plan);
    let verdict = Verdict::of(judgement.faults.len() as u64);
    let overlay = (verdict == Verdict::Clean).then(|| nodes::overlay(&plan, &judgement));

    let mut text = format!("{judgement}\n");
    for fault in &judgement.faults {
        text += &format!("fault: {}\n", fault.cause);
    }
    match overlay {
        _ if args.json => writeln!(out, "{:#}", as_json(&plan, &judgement, overlay))?,
        Some(overlay) if args.dts => write!(out, "{overlay}")?,
        // What was asked for is source, so the reason that there is none goes elsewhere.
        None if args.dts => write!(errors, "{text}")?,
        _ => {
            write!(out, "{text}\n{}", figures::of_mode(&plan.mode))?;
            for section in figures::of_parts(&plan) {
                write!(out, "{section}")?;
            }
            overlay.map_or(Ok(()), |overlay| write!(out, "\n{overlay}"))?;
        }
    }
    Ok(verdict)
}

fn as_json(plan: &Plan<'_>, judgement: &Judgement<'_>, overlay: Option<String>) -> Value {
    let faults = judgement.faults.iter();
    let faults = faults.map(|fault| json!({ "rule": fault.rule, "cause": fault.cause }));
    let parts = figures::of_parts(plan).into_iter();
    json!({
        "carries": judgement.faults.is_empty(),
        "verdict": judgement.to_string(),
        "faults": faults.collect::<Value>(),
        "conditions": judgement.conditions,
        "warnings": judgement.warnings,
        "mode": figures::of_mode(&plan.mode).json,
        "parts": parts.map(|section| section.json).collect::<Value>(),
        "overlay": overlay,
    })
}

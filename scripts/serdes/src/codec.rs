// SPDX-License-Identifier: GPL-2.0

//! Pictures to what is on the wire, and back.

mod capture;
mod chart;
pub(crate) mod decode;
pub(crate) mod encode;
mod hint;
mod import;
mod lanes;
mod packets;
mod picture;
mod raster;
mod serial;
mod signals;
mod table;
mod timing;

use anyhow::{ensure, Result};
use clap::builder::PossibleValuesParser;
use wire::lvds::{self, Coding};
use wire::Links;

const DS99R: &str = "ds99r";
const CSI2: &str = "csi2";

#[derive(clap::Args)]
struct FormatArgs {
    /// What is on the wire
    #[arg(long, ignore_case = true, value_parser = format_names())]
    format: String,
    /// Two pixels a clock: odd on lanes a0 to a3, even on a4 to a7
    #[arg(long)]
    dual: bool,
}

fn format_names() -> PossibleValuesParser {
    let codings = Coding::ALL.iter().map(|coding| coding.name());
    PossibleValuesParser::new(codings.chain([DS99R, CSI2]))
}

#[derive(Clone, Copy)]
enum Format {
    Lanes(lvds::Format),
    Serial,
    Packets,
}

impl FormatArgs {
    fn resolve(&self) -> Result<Format> {
        let name = self.format.to_lowercase();
        if let Some(coding) = Coding::from_name(&name) {
            let links = if self.dual {
                Links::Dual
            } else {
                Links::Single
            };
            return Ok(Format::Lanes(lvds::Format::new(coding, links)));
        }
        ensure!(!self.dual, "{name} has no dual link; leave out --dual");
        Ok(if name == DS99R {
            Format::Serial
        } else {
            Format::Packets
        })
    }
}

pub(crate) fn exercise_picture(file: &[u8]) -> bool {
    picture::parse(file).is_ok()
}

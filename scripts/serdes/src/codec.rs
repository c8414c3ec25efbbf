// SPDX-License-Identifier: GPL-2.0

//! Pictures to what is on the wire, and back.

mod camera;
mod capture;
mod chart;
pub(crate) mod decode;
pub(crate) mod encode;
mod hint;
mod import;
mod lanes;
mod node;
mod packets;
mod picture;
mod raster;
mod serial;
mod signals;
mod table;
mod timing;

use anyhow::{ensure, Result};
use clap::builder::PossibleValuesParser;
use wire::camera_link::Layout;
use wire::lvds::{self, Coding};
use wire::Links;

pub(crate) use import::exercise_short_cut;

const CAMERA_LINK: &str = "camera-link";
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
    /// For camera-link, a monochrome or Bayer pixel of 8, 10, 12, 14 or 16 bits [default: RGB888]
    #[arg(long, value_name = "BITS", value_parser = parse_mono)]
    mono: Option<Layout>,
}

fn parse_mono(text: &str) -> Result<Layout, &'static str> {
    let layout = text.trim().parse().ok().and_then(Layout::with_bits);
    let layout = layout.filter(|&layout| layout != Layout::Rgb888);
    layout.ok_or("it must be 8, 10, 12, 14 or 16")
}

fn format_names() -> PossibleValuesParser {
    let codings = Coding::ALL.iter().map(|coding| coding.name());
    PossibleValuesParser::new(codings.chain([CAMERA_LINK, DS99R, CSI2]))
}

#[derive(Clone, Copy)]
enum Format {
    Lanes(lvds::Format),
    Camera(Layout),
    Serial,
    Packets,
}

impl Format {
    /// The bits of a pixel, if it is grey.
    fn grey(self) -> Option<u32> {
        match self {
            Self::Camera(layout) if layout != Layout::Rgb888 => Some(layout.bits()),
            _ => None,
        }
    }
}

impl FormatArgs {
    fn resolve(&self) -> Result<Format> {
        let name = self.format.to_lowercase();
        ensure!(
            self.mono.is_none() || name == CAMERA_LINK,
            "--mono is for {CAMERA_LINK}, not for {name}"
        );
        if let Some(coding) = Coding::from_name(&name) {
            let links = if self.dual {
                Links::Dual
            } else {
                Links::Single
            };
            return Ok(Format::Lanes(lvds::Format::new(coding, links)));
        }
        ensure!(!self.dual, "{name} has no dual link; leave out --dual");
        Ok(match &*name {
            CAMERA_LINK => Format::Camera(self.mono.unwrap_or(Layout::Rgb888)),
            DS99R => Format::Serial,
            _ => Format::Packets,
        })
    }
}

pub(crate) fn exercise_picture(file: &[u8]) -> bool {
    [None, Some(12)]
        .iter()
        .all(|&grey| picture::parse(file, grey).is_ok())
}

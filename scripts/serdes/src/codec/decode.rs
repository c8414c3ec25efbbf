// SPDX-License-Identifier: GPL-2.0

//! `serdes decode`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::capture::Capture;
use super::picture::Target;
use super::{lanes, packets, serial, Format, FormatArgs};
use crate::{count, files, Verdict};

/// Verify lane words or packets, and turn them back into a picture
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    format: FormatArgs,
    /// List only this many violations, and count the rest; 0 lists all
    #[arg(long, value_name = "N", default_value_t = 20)]
    max_violations: u64,
    /// A lane or packet file, or - for standard input
    file: PathBuf,
    /// The .png or .ppm to write, or - for a PPM on standard output [default: only verify]
    #[arg(short, long, value_name = "IMAGE")]
    output: Option<PathBuf>,
}

impl Args {
    /// Whether the picture goes where the report otherwise would.
    pub(crate) fn takes_stdout(&self) -> bool {
        self.output.as_deref().is_some_and(files::is_stdout)
    }
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Verdict> {
    let format = args.format.resolve()?;
    let target = args.output.as_deref().map(Target::new).transpose()?;
    if let Some(output) = &args.output {
        files::ensure_distinct(&args.file, output)?;
    }

    let mut capture = Capture::new(out, args.max_violations);
    let read = files::open(&args.file).and_then(|input| match format {
        Format::Lanes(format) => lanes::read(input, format, &mut capture),
        Format::Serial => serial::read(input, &mut capture),
        Format::Packets => packets::read(input, &mut capture),
    });
    let (violations, frames) = (capture.violations(), capture.frames());
    // The hints come first, since they may explain the error.
    let picture = capture.finish();
    let picture = read
        .and(picture)
        .with_context(|| args.file.display().to_string())?;

    if let Some(target) = target {
        target.write(&picture)?;
    }
    let (width, height) = picture.dimensions();
    let (frames, found) = (count(frames, "frame"), count(violations, "violation"));
    writeln!(out, "{width}x{height}, {frames}, {found}")?;
    Ok(Verdict::of(violations))
}

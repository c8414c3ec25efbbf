// SPDX-License-Identifier: GPL-2.0

//! `serdes decode`.

use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::{ensure, Context, Result};
use clap::{Parser, ValueHint};

use super::camera::{self, Enable};
use super::capture::{Capture, Outcome};
use super::picture::Target;
use super::{import, lanes, packets, serial, Format, FormatArgs};
use crate::files::{self, Input};
use crate::progress::Progress;
use crate::{count, Verdict};

/// Verify a capture of lanes or packets, and turn it back into a picture
///
/// It reads the files of `encode`, VCD, sigrok sessions, the CSV of Vivado, SignalTap, Saleae and
/// sigrok, and what a test bench prints; for csi2, raw bytes or a hex dump.
#[derive(Parser)]
pub(crate) struct Args {
    #[command(flatten)]
    format: FormatArgs,
    /// List only this many violations, and count the rest; 0 lists all
    #[arg(long, value_name = "N", default_value_t = 20)]
    max_violations: u64,
    /// The capture, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The .png, .ppm, .bmp or .jpg to write, or - for a PPM on standard output; with --mono
    /// also .pgm, which is then what - gets
    /// [default: only verify]
    #[arg(short, long, value_name = "IMAGE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Print the measured timing as a panel-timing node
    #[arg(long)]
    timing: bool,
    /// Also draw the whole raster: blanking grey, HSYNC blue, VSYNC green, violations red
    #[arg(long, value_name = "IMAGE", value_hint = ValueHint::FilePath)]
    raster: Option<PathBuf>,
    /// The virtual channel of csi2 to decode [default: the first with a picture]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..4))]
    channel: Option<u8>,
    /// An enable of camera-link that the camera does not drive; a line-scan camera has no FVAL
    #[arg(long, value_name = "ENABLE", value_delimiter = ',', ignore_case = true)]
    ignore: Vec<Enable>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    import: import::Options,
}

impl Args {
    fn images(&self) -> impl Iterator<Item = &Path> {
        self.output.iter().chain(&self.raster).map(PathBuf::as_path)
    }

    /// Whether a picture goes where the report otherwise would.
    pub(crate) fn takes_stdout(&self) -> bool {
        self.images().any(files::is_stdout)
    }

    fn check(&self, format: Format) -> Result<()> {
        if matches!(format, Format::Packets) {
            ensure!(
                !self.timing && self.raster.is_none(),
                "packets have no blanking; leave out --timing and --raster"
            );
            ensure!(
                self.import.is_default(),
                "--signal, --radix, --lsb-first and --clock are for lanes, not for csi2"
            );
        } else {
            ensure!(
                self.channel.is_none(),
                "only csi2 has virtual channels; leave out --channel"
            );
        }
        ensure!(
            self.ignore.is_empty() || matches!(format, Format::Camera(_)),
            "only camera-link has enables; leave out --ignore"
        );
        if let (Some(output), Some(raster)) = (&self.output, &self.raster) {
            ensure!(
                !files::is_same(output, raster),
                "--output and --raster name the same file"
            );
        }
        self.images()
            .try_for_each(|image| files::ensure_distinct(&self.file, image))
    }

    /// Verifies `input`, and writes the report but for its last line.
    fn decode(&self, format: Format, input: Input, out: &mut dyn Write) -> Result<Outcome> {
        let mut capture = Capture::new(out, self.max_violations, self.json);
        capture.wants_timing = self.timing;
        capture.chart = self.raster.is_some().then(Default::default);
        let read = match format {
            Format::Lanes(format) => lanes::read(input, format, &self.import, &mut capture),
            Format::Camera(layout) => {
                camera::read(input, layout, &self.ignore, &self.import, &mut capture)
            }
            Format::Serial => serial::read(input, &self.import, &mut capture),
            Format::Packets => packets::read(input, self.channel, &mut capture),
        };
        // The hints come first, since they may explain the error.
        let outcome = capture.finish(read.is_ok());
        read.and(outcome)
    }
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<Verdict> {
    let format = args.format.resolve()?;
    args.check(format)?;
    let target = args.output.as_deref();
    let target = target
        .map(|path| Target::new(path, format.grey()))
        .transpose()?;
    let raster = args.raster.as_deref();
    let raster = raster.map(|path| Target::new(path, None)).transpose()?;

    let name = || args.file.display().to_string();
    let input = Input::open(&args.file).with_context(name)?;
    let progress = Progress::bytes(input.size());
    let outcome = args.decode(format, input.watched(&progress), &mut progress.beside(out));
    progress.finish();
    let outcome = outcome.with_context(name)?;

    // The raster shows what is there instead of a picture.
    if let (Some(raster), Some(chart)) = (raster, outcome.chart) {
        raster.write(chart)?;
    }
    let picture = outcome
        .picture
        .context("it holds no visible pixel")
        .with_context(name)?;
    let (width, height) = picture.dimensions();
    if let Some(target) = target {
        target.write(picture)?;
    }
    if !args.json {
        let found = count(outcome.violations, "violation");
        writeln!(out, "{width}x{height}, {}, {found}", outcome.extent)?;
    }
    Ok(Verdict::of(outcome.violations))
}

/// Decodes `file` with these options, writes nothing, and returns whether it has a picture.
pub(crate) fn exercise(options: &str, file: &[u8]) -> bool {
    let args = Args::parse_from(["decode", "-"].into_iter().chain(options.split(' ')));
    let input = Input::seekable(Cursor::new(file.to_vec()), None);
    let outcome = args
        .format
        .resolve()
        .and_then(|format| args.decode(format, input, &mut io::sink()));
    outcome.is_ok_and(|outcome| outcome.picture.is_some())
}

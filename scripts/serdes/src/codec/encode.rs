// SPDX-License-Identifier: GPL-2.0

//! `serdes encode`.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{ensure, Context, Result};
use image::RgbImage;
use wire::{Axis, Links, Pixel, Rgb, Timing};

use super::{camera, lanes, packets, picture, serial, Format, FormatArgs};
use crate::mode::{self, Mode};
use crate::progress::Progress;
use crate::{files, Verdict};

/// Turn a picture into lane words or packets
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    format: FormatArgs,
    /// The blanking and syncs around the picture, in any form that `plan` takes
    /// [default: a few clocks and lines]
    #[arg(long)]
    mode: Option<OsString>,
    /// A PNG, JPEG, BMP, PPM or PGM image, or - for standard input
    image: PathBuf,
    /// The lane or packet file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub(crate) fn run(args: &Args, notes: &mut dyn Write) -> Result<Verdict> {
    let format = args.format.resolve()?;
    files::ensure_distinct(&args.image, &args.output)?;
    let picture = picture::read(&args.image, format.grey());
    let picture = picture.with_context(|| args.image.display().to_string())?;
    let given = args.mode.as_deref().map(mode::load).transpose()?;
    let mode = choose_mode(given, &picture.pixels, format)?;
    if let Some(how) = mode.estimate() {
        writeln!(notes, "note: the mode's timing is an estimate: {how}")?;
    }
    if let Some(warning) = picture.warning() {
        writeln!(notes, "note: {warning}")?;
    }

    let progress = Progress::lines(mode.timing.v.total().into());
    let lines = scan(&picture.pixels, mode).inspect(|_| progress.advance(1));
    let written = files::write(&args.output, |out| match format {
        Format::Lanes(format) => lanes::write(out, format, lines),
        Format::Camera(layout) => {
            let lines = camera::scan(&picture, layout, mode.timing);
            camera::write(out, lines.inspect(|_| progress.advance(1)))
        }
        Format::Serial => serial::write(out, lines),
        Format::Packets => packets::write(out, &picture.pixels),
    });
    progress.finish();
    written?;
    Ok(Verdict::Clean)
}

fn choose_mode(given: Option<Mode>, picture: &RgbImage, format: Format) -> Result<Mode> {
    ensure!(
        given.is_none() || !matches!(format, Format::Packets),
        "a packet file has no blanking; leave out --mode"
    );
    let (width, height) = picture.dimensions();
    let mode = given.unwrap_or(Mode::given(Timing {
        h: Axis::new(width, 4, 4, 4),
        v: Axis::new(height, 1, 1, 1),
        ..Timing::default()
    }));

    let Timing { h, v, .. } = mode.timing;
    ensure!(
        (h.active, v.active) == (width, height),
        "the image is {width}x{height}, but the mode is {}x{}",
        h.active,
        v.active
    );
    if matches!(format, Format::Camera(_)) {
        return camera::check_mode(mode.timing).map(|()| mode);
    }
    ensure!(
        h.sync > 0 && v.sync > 0 && v.front_porch > 0,
        "the mode needs both sync pulses and a vertical front porch, to show where a frame ends"
    );
    if matches!(format, Format::Lanes(format) if format.links == Links::Dual) {
        ensure!(
            width % 2 == 0,
            "a dual link sends pixels in pairs, but the image is {width} wide"
        );
        ensure!(
            h.total() % 2 == 0,
            "a dual link sends pixels in pairs, but a line of the mode has {}",
            h.total()
        );
    }
    Ok(mode)
}

/// The lines of one frame. Each line, and the frame, starts with its sync pulse.
fn scan(picture: &RgbImage, mode: Mode) -> impl Iterator<Item = Vec<Pixel>> + '_ {
    let from_sync = |axis: Axis, step: u32| {
        // The two pixels of a dual link's clock must both be visible, or neither.
        let start = (axis.active + axis.front_porch) / step * step;
        (start..axis.total()).chain(0..start)
    };
    let timing = mode.timing;
    let step = if timing.h.active % 2 == 0 { 2 } else { 1 };
    from_sync(timing.v, 1).map(move |y| {
        let pixel = |x| {
            let rgb = picture.get_pixel_checked(x, y);
            let rgb = rgb.map_or(Rgb::BLACK, |&image::Rgb([r, g, b])| Rgb::new(r, g, b));
            Pixel::new(rgb, timing.control(x, y) ^ mode.active_low)
        };
        from_sync(timing.h, step).map(pixel).collect()
    })
}

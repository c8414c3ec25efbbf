// SPDX-License-Identifier: GPL-2.0

//! Timings for modes that no table has, by the formulas of VESA's CVT.

use wire::{Axis, Hertz, Millihertz, Timing};

use super::{Mode, Origin};

const FRONT_LINES: u32 = 3;
const MIN_BACK_LINES: u32 = 6;
/// The least vertical blanking with reduced blanking, in seconds.
const REDUCED_BLANKING: f64 = 460e-6;
/// The least vertical sync and back porch otherwise.
const SYNC_AND_BACK: f64 = 550e-6;
const CLOCK_STEP: u64 = 250_000;

/// CVT's reduced blanking, with the clock that gives the rate exactly.
pub(super) fn reduced(width: u32, height: u32, rate: Millihertz) -> Mode {
    let sync = sync_lines(width, height);
    let share = REDUCED_BLANKING * f64::from(rate.0) / 1e3;
    let lines = (f64::from(height) * share / (1.0 - share)).ceil() as u32;
    let back = lines.saturating_sub(FRONT_LINES + sync).max(MIN_BACK_LINES);
    let h = Axis::new(width, 48, 32, 80);
    let v = Axis::new(height, FRONT_LINES, sync, back);
    Mode::given(Timing::with_refresh(h, v, rate))
        .with_low_syncs(false, true)
        .with_origin(Origin::Estimate("the blanking is CVT's reduced blanking"))
}

/// CVT's full blanking, which `video=` asks for with an `M`.
pub(super) fn full(width: u32, height: u32, rate: Millihertz) -> Mode {
    let sync = sync_lines(width, height);
    let line = (1e3 / f64::from(rate.0) - SYNC_AND_BACK) / (f64::from(height) + 3.0);
    let back = ((SYNC_AND_BACK / line + 1.0) as u32).saturating_sub(sync);
    let v = Axis::new(height, FRONT_LINES, sync, back.max(MIN_BACK_LINES));

    let percent = (30.0 - 300e3 * line).max(20.0);
    let blanking = (f64::from(width) * percent / (100.0 - percent)) as u32 / 16 * 16;
    let total = width.saturating_add(blanking);
    let pulse = (total / 100 * 8).min(blanking / 2);
    let h = Axis::new(width, blanking / 2 - pulse, pulse, blanking / 2);

    let clock = Hertz((f64::from(total) / line) as u64 / CLOCK_STEP * CLOCK_STEP);
    Mode::given(Timing { clock, h, v })
        .with_low_syncs(true, false)
        .with_origin(Origin::Estimate("the blanking is CVT's"))
}

/// The length of VSYNC tells the shape of the picture.
fn sync_lines(width: u32, height: u32) -> u32 {
    let shapes = [(4, 3, 4), (16, 9, 5), (16, 10, 6), (5, 4, 7), (15, 9, 7)];
    let mut shapes = shapes.into_iter();
    let shape = shapes.find(|(x, y, _)| u64::from(width) * y == u64::from(height) * x);
    shape.map_or(10, |(.., lines)| lines)
}

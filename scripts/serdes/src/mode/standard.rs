// SPDX-License-Identifier: GPL-2.0

//! The modes of VESA DMT and CTA-861.

use std::sync::LazyLock;

use wire::{Hertz, Millihertz, Timing};

use super::{figures, Mode, Origin};

/// How far a rate may be from a standard's for that mode's blanking to be the best guess.
const NEARBY: u32 = 500;

static MODES: LazyLock<Vec<Mode>> = LazyLock::new(|| {
    let mode = |row: &[&str]| {
        let (&[standard, number], figures) = row.split_first_chunk()?;
        let origin = match standard {
            "dmt" => Origin::Dmt(number.parse().ok()?),
            _ => Origin::Cta(number.parse().ok()?),
        };
        Some(figures::from_columns(figures)?.mode().with_origin(origin))
    };
    let rows = figures::rows(include_str!("standards.txt"));
    rows.map(|row| mode(&row).expect("the table is well formed"))
        .collect()
});

pub(super) fn all() -> impl Iterator<Item = Mode> {
    MODES.iter().copied()
}

/// The modes of one size. CTA-861 has each multiple of 6 Hz at 1000/1001 of that rate too.
pub(super) fn of_size(width: u32, height: u32) -> impl Iterator<Item = Mode> + Clone {
    let fits = move |mode: &Mode| (mode.timing.h.active, mode.timing.v.active) == (width, height);
    let listed = MODES.iter().copied().filter(fits);
    let slowed = listed.clone().filter_map(|mut mode| {
        let has_twin = matches!(mode.origin, Origin::Cta(_)) && mode.timing.refresh().0 % 6000 == 0;
        mode.timing.clock = Hertz((mode.timing.clock.0 + 500) / 1001 * 1000);
        has_twin.then_some(mode)
    });
    listed.chain(slowed)
}

/// Finds the mode that a name stands for, with reduced blanking where there is a choice.
pub(super) fn find(width: u32, height: u32, rate: Millihertz) -> Option<Mode> {
    let off = |mode: &Mode| mode.timing.refresh().0.abs_diff(rate.0);
    let modes = of_size(width, height);
    if rate.0 % 1000 == 0 {
        // A standard's name for a rate is rounded, or cut: DMT's 72 Hz is 72.8.
        let is_named =
            |mode: &Mode| off(mode) <= NEARBY || mode.timing.refresh().0 / 1000 * 1000 == rate.0;
        return modes
            .filter(is_named)
            .min_by_key(|mode| (mode.timing.frame_clocks(), off(mode)));
    }
    let mode = modes.filter(|mode| off(mode) <= NEARBY).min_by_key(off)?;
    let last_digit = if rate.0 % 100 == 0 { 100 } else { 10 };
    if off(&mode) < last_digit {
        return Some(mode);
    }
    let timing = Timing::with_refresh(mode.timing.h, mode.timing.v, rate);
    let how = "the blanking is that of the standard mode with the nearest rate";
    Some(Mode { timing, ..mode }.with_origin(Origin::Estimate(how)))
}

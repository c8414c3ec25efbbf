// SPDX-License-Identifier: GPL-2.0

//! Video modes, and the forms in which people have them.

mod choice;
mod edid;
mod estimate;
pub(crate) mod figures;
mod initializer;
mod listing;
mod name;
pub(crate) mod node;
pub(crate) mod panel;
mod read;
mod standard;

use anyhow::{ensure, Result};
use wire::{ds90ur910q, Axis, ClockRange, Control, Hertz, Millihertz, Timing};

use panel::Panel;
pub(crate) use read::{from_file, load, load_partial};

/// The properties of `panel-timing` and `video-timing`.
pub(crate) const PROPERTIES: [&str; 9] = [
    "clock-frequency",
    "hactive",
    "hfront-porch",
    "hsync-len",
    "hback-porch",
    "vactive",
    "vfront-porch",
    "vsync-len",
    "vback-porch",
];

/// The largest total of a DRM mode.
const MAX_TOTAL: u32 = u16::MAX as u32;
/// The refresh rate of a mode that names none.
const USUAL_RATE: Millihertz = Millihertz::from_hz(60);
const NOT_PROGRESSIVE: &str = "interlaced, double-scan and double-clock modes are not supported";

/// Whether one of [`PROPERTIES`] is a porch or a sync, which a parallel camera may leave out.
pub(crate) fn is_blanking(name: &str) -> bool {
    name.ends_with("-porch") || name.ends_with("-len")
}

/// Builds a timing from [`PROPERTIES`], or returns the first that `get` lacks.
pub(crate) fn from_properties(get: impl Fn(&str) -> Option<u32>) -> Result<Timing, &'static str> {
    let mut values = [0; PROPERTIES.len()];
    for (value, name) in values.iter_mut().zip(PROPERTIES) {
        *value = get(name).ok_or(name)?;
    }
    Ok(from_values(values))
}

fn from_values([clock, ha, hf, hs, hb, va, vf, vs, vb]: [u32; 9]) -> Timing {
    Timing {
        clock: Hertz(clock.into()),
        h: Axis::new(ha, hf, hs, hb),
        v: Axis::new(va, vf, vs, vb),
    }
}

/// Builds a timing from where each part of a line and of a frame ends, as a modeline has it.
fn from_positions(clock: Hertz, [h0, h1, h2, h3, v0, v1, v2, v3]: [u32; 8]) -> Result<Timing> {
    let axis = |ends: [u32; 4]| {
        ensure!(ends.is_sorted(), "the numbers {ends:?} must rise");
        let [active, start, end, total] = ends;
        Ok(Axis::new(active, start - active, end - start, total - end))
    };
    let (h, v) = (axis([h0, h1, h2, h3])?, axis([v0, v1, v2, v3])?);
    Ok(Timing { clock, h, v })
}

/// The values of [`PROPERTIES`].
pub(crate) fn to_properties(Timing { clock, h, v }: Timing) -> impl Iterator<Item = u64> {
    let axes = [h, v].map(|axis| [axis.active, axis.front_porch, axis.sync, axis.back_porch]);
    std::iter::once(clock.0).chain(axes.into_iter().flatten().map(u64::from))
}

/// A timing with its clock, for a message.
pub(crate) fn describe(timing: &Timing) -> String {
    format!("{timing}, {}", timing.clock)
}

/// Reads a number with a decimal point or comma, and returns it in units of `1 / scale`.
pub(crate) fn decimal(text: &str, scale: f64) -> Option<u32> {
    let value = (text.trim().replace(',', ".").parse::<f64>().ok()? * scale).round();
    (0.0..=u32::MAX.into())
        .contains(&value)
        .then_some(value as u32)
}

/// Where a mode's timing comes from.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Given,
    /// VESA DMT, and its number for the mode.
    Dmt(u8),
    /// CTA-861, and its video identification code.
    Cta(u8),
    Table7,
    Panel(&'static Panel),
    /// It says what was made up, and how.
    Estimate(&'static str),
}

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub(crate) timing: Timing,
    /// The syncs whose pulse is low.
    pub(crate) active_low: Control,
    pub(crate) origin: Origin,
    /// The clocks that the panel allows, if it gives a range.
    pub(crate) clocks: Option<ClockRange>,
    /// How many other modes the input has, to which it prefers this one.
    pub(crate) others: usize,
    /// The refresh rate in the mode's name, if it was given by name.
    named_rate: Option<Millihertz>,
    /// Whether the clock is that of a camera's bus, on which a pixel may take two.
    pub(crate) has_bus_clock: bool,
    /// The first porch or sync that a `video-timing` node leaves out.
    omitted: Option<&'static str>,
}

impl Mode {
    pub(crate) fn given(timing: Timing) -> Self {
        Self {
            timing,
            active_low: Control::NONE,
            origin: Origin::Given,
            clocks: None,
            others: 0,
            named_rate: None,
            has_bus_clock: false,
            omitted: None,
        }
    }

    fn with_low_syncs(self, hsync: bool, vsync: bool) -> Self {
        let active_low = Control::new(hsync, vsync, false);
        Self { active_low, ..self }
    }

    fn with_origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// What was made up, if this is an estimate.
    pub(crate) fn estimate(&self) -> Option<&'static str> {
        match self.origin {
            Origin::Estimate(how) => Some(how),
            _ => None,
        }
    }

    /// For a name that the DS90UR910Q's Table 7 has, takes the first such row.
    pub(crate) fn for_ds90ur910q(self) -> Self {
        let size = |timing: &Timing| (timing.h.active, timing.v.active);
        let row = ds90ur910q::MODES
            .iter()
            .find(|row| size(row) == size(&self.timing) && Some(row.refresh()) == self.named_rate);
        match row {
            Some(&timing) => Self { timing, ..self }.with_origin(Origin::Table7),
            None => self.for_camera(),
        }
    }

    /// A display standard is only a guess at what a camera sends.
    pub(crate) fn for_camera(self) -> Self {
        match (self.origin, self.named_rate) {
            (Origin::Dmt(_), Some(_)) => self.with_origin(Origin::Estimate(
                "the blanking is VESA DMT's, which a camera need not follow",
            )),
            (Origin::Cta(_), Some(_)) => self.with_origin(Origin::Estimate(
                "the blanking is CTA-861's, which a camera need not follow",
            )),
            _ => self,
        }
    }

    /// Moves the clock into all of `ranges`, as the display drivers do if the panel allows it.
    pub(crate) fn fitted(mut self, mut ranges: impl Iterator<Item = ClockRange> + Clone) -> Self {
        let nearest = |clock: Hertz, range: ClockRange| clock.clamp(range.min, range.max);
        let clock = ranges.clone().fold(self.timing.clock, nearest);
        if self.clocks.is_some_and(|own| own.contains(clock)) && ranges.all(|r| r.contains(clock)) {
            self.timing.clock = clock;
        }
        self
    }

    fn validate(self) -> Result<Self> {
        let Timing { clock, h, v } = self.timing;
        ensure!(
            [h, v]
                .iter()
                .all(|axis| axis.active > 0 && axis.total() <= MAX_TOTAL),
            "a line and a frame must each have an active part, and a total of at most {MAX_TOTAL}"
        );
        ensure!(clock.0 > 0, "the clock is zero");
        Ok(self)
    }
}

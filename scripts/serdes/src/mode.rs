// SPDX-License-Identifier: GPL-2.0

//! Video modes as people write them: a name, a modeline, or devicetree timing properties.

use std::str::FromStr;

use anyhow::{anyhow, bail, ensure, Context, Result};
use wire::{ds90ur910q, Axis, Control, Hertz, Millihertz, Timing};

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

/// The nominal rate, the clock in kHz, a line, a frame, and the polarities of HSYNC and VSYNC.
type Row = (u32, u32, [u32; 4], [u32; 4], &'static str);

/// VESA DMT modes, with reduced blanking where there is a choice, and CTA-861's 1080p.
const STANDARD: &[Row] = &[
    (60, 25_175, [640, 16, 96, 48], [480, 10, 2, 33], "--"),
    (60, 40_000, [800, 40, 128, 88], [600, 1, 4, 23], "++"),
    (60, 65_000, [1024, 24, 136, 160], [768, 3, 6, 29], "--"),
    (70, 75_000, [1024, 24, 136, 144], [768, 3, 6, 29], "--"),
    (75, 78_750, [1024, 16, 96, 176], [768, 1, 3, 28], "++"),
    (60, 74_250, [1280, 110, 40, 220], [720, 5, 5, 20], "++"),
    (60, 68_250, [1280, 48, 32, 80], [768, 3, 7, 12], "+-"),
    (60, 71_000, [1280, 48, 32, 80], [800, 3, 6, 14], "+-"),
    (60, 108_000, [1280, 48, 112, 248], [1024, 1, 3, 38], "++"),
    (60, 72_000, [1366, 14, 56, 64], [768, 1, 3, 28], "++"),
    (60, 101_000, [1400, 48, 32, 80], [1050, 3, 4, 23], "+-"),
    (60, 88_750, [1440, 48, 32, 80], [900, 3, 6, 17], "+-"),
    (60, 108_000, [1600, 24, 80, 96], [900, 1, 3, 96], "++"),
    (60, 162_000, [1600, 64, 192, 304], [1200, 1, 3, 46], "++"),
    (60, 119_000, [1680, 48, 32, 80], [1050, 3, 6, 21], "+-"),
    (30, 74_250, [1920, 88, 44, 148], [1080, 4, 5, 36], "++"),
    (60, 148_500, [1920, 88, 44, 148], [1080, 4, 5, 36], "++"),
    (60, 154_000, [1920, 48, 32, 80], [1200, 3, 6, 26], "+-"),
];

/// Builds a timing from [`PROPERTIES`], or returns the first that `get` lacks.
pub(crate) fn from_properties(get: impl Fn(&str) -> Option<u32>) -> Result<Timing, &'static str> {
    let mut values = [0; PROPERTIES.len()];
    for (value, name) in values.iter_mut().zip(PROPERTIES) {
        *value = get(name).ok_or(name)?;
    }
    let [clock, ha, hf, hs, hb, va, vf, vs, vb] = values;
    Ok(Timing {
        clock: Hertz(clock.into()),
        h: Axis::new(ha, hf, hs, hb),
        v: Axis::new(va, vf, vs, vb),
    })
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

/// Where a mode's blanking comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Given,
    Standard,
    Table7,
    Estimate,
}

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub(crate) timing: Timing,
    /// The syncs whose pulse is low.
    pub(crate) active_low: Control,
    pub(crate) origin: Origin,
    /// The refresh rate in the mode's name, if it was given by name.
    named_rate: Option<Millihertz>,
}

impl Mode {
    pub(crate) fn given(timing: Timing) -> Self {
        Self {
            timing,
            active_low: Control::NONE,
            origin: Origin::Given,
            named_rate: None,
        }
    }

    /// For a name that the DS90UR910Q's Table 7 has, takes the first such row.
    pub(crate) fn for_camera(self) -> Self {
        let size = |timing: &Timing| (timing.h.active, timing.v.active);
        let row = ds90ur910q::MODES
            .iter()
            .find(|row| size(row) == size(&self.timing) && Some(row.refresh()) == self.named_rate);
        row.map_or(self, |&timing| Self {
            timing,
            origin: Origin::Table7,
            ..self
        })
    }
}

impl FromStr for Mode {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let mode = if text.contains('=') {
            parse_properties(&text)?
        } else if text.split_whitespace().count() > 4 {
            parse_modeline(&text)?
        } else {
            parse_name(&text)?
        };
        let Timing { clock, h, v } = mode.timing;
        ensure!(
            [h, v]
                .iter()
                .all(|axis| axis.active > 0 && axis.total() <= MAX_TOTAL),
            "a line and a frame must each have an active part, and a total of at most {MAX_TOTAL}"
        );
        ensure!(clock.0 > 0, "the clock is zero");
        Ok(mode)
    }
}

/// Reads a decimal number, and returns it in units of `1 / scale`.
pub(crate) fn decimal(text: &str, scale: f64) -> Option<u32> {
    let value = (text.trim().parse::<f64>().ok()? * scale).round();
    (0.0..=u32::MAX.into())
        .contains(&value)
        .then_some(value as u32)
}

fn parse_name(text: &str) -> Result<Mode> {
    let parse = || {
        let (size, rate) = text.split_once('@').unwrap_or((text, "60"));
        let (width, height) = size.split_once(['x', '×'])?;
        let rate = Millihertz(decimal(rate.trim_end_matches("hz"), 1e3)?);
        Some((
            width.trim().parse().ok()?,
            height.trim().parse().ok()?,
            rate,
        ))
    };
    let (width, height, rate): (u32, u32, _) = parse()
        .context("expected a name like 1024x768@60, a modeline, or properties like hactive=1024")?;

    let standard = STANDARD
        .iter()
        .find(|(hz, _, h, v, _)| (h[0], v[0], Millihertz::from_hz(*hz)) == (width, height, rate));
    let axis = |[active, front, sync, back]: [u32; 4]| Axis::new(active, front, sync, back);
    let (timing, signs, origin) = match standard {
        Some(&(_, khz, h, v, signs)) => {
            let (clock, h, v) = (Hertz::from_khz(khz), axis(h), axis(v));
            (Timing { clock, h, v }, signs, Origin::Standard)
        }
        None => (estimate(width, height, rate)?, "+-", Origin::Estimate),
    };
    Ok(Mode {
        timing,
        active_low: Control::new(signs.starts_with('-'), signs.ends_with('-'), false),
        origin,
        named_rate: Some(rate),
    })
}

/// Takes the blanking of VESA's CVT with reduced blanking: 160 pixels a line, 460 us a frame.
fn estimate(width: u32, height: u32, rate: Millihertz) -> Result<Timing> {
    const FRONT: u32 = 3;
    const SYNC: u32 = 10;
    const MIN_BACK: u32 = 6;
    ensure!(
        (1_000..=1_000_000).contains(&rate.0),
        "the refresh rate must be 1 to 1000 Hz"
    );
    let share = 460e-6 * f64::from(rate.0) / 1e3;
    let lines = (f64::from(height) * share / (1.0 - share)).ceil() as u32;
    let back = lines.saturating_sub(FRONT + SYNC).max(MIN_BACK);
    let (h, v) = (
        Axis::new(width, 48, 32, 80),
        Axis::new(height, FRONT, SYNC, back),
    );
    Ok(Timing::with_refresh(h, v, rate))
}

/// Reads `[Modeline] ["name"] MHZ H H H H V V V V [flags]`.
fn parse_modeline(text: &str) -> Result<Mode> {
    // A quoted name may hold spaces. One that a shell has unquoted is a word before the numbers.
    let text = text.rsplit('"').next().unwrap_or(text);
    let words: Vec<_> = text.split_whitespace().collect();
    let flags = words.iter().rev();
    let flags = flags
        .take_while(|word| decimal(word, 1.0).is_none())
        .count();
    let (words, flags) = words.split_at(words.len() - flags);
    let numbers = words.iter().skip_while(|word| decimal(word, 1.0).is_none());
    let [clock, positions @ ..] = &numbers.collect::<Vec<_>>()[..] else {
        bail!("expected a name like 1024x768@60, or a modeline's nine numbers");
    };
    let positions: Option<Vec<u32>> = positions.iter().map(|word| word.parse().ok()).collect();
    let Some(&[h0, h1, h2, h3, v0, v1, v2, v3]) = positions.as_deref() else {
        bail!(
            "a modeline has nine numbers: the clock in MHz, four for a line and four for a frame"
        );
    };
    let axis = |ends: [u32; 4]| {
        ensure!(ends.is_sorted(), "a modeline's numbers {ends:?} must rise");
        let [active, start, end, total] = ends;
        Ok(Axis::new(active, start - active, end - start, total - end))
    };

    let clock = decimal(clock, 1e6).context("a modeline's clock is in MHz, up to 4294")?;
    let mut mode = Mode::given(Timing {
        clock: Hertz(clock.into()),
        h: axis([h0, h1, h2, h3])?,
        v: axis([v0, v1, v2, v3])?,
    });
    for &flag in flags {
        match flag {
            "+hsync" | "+vsync" => {}
            "-hsync" => mode.active_low = mode.active_low | Control::HSYNC,
            "-vsync" => mode.active_low = mode.active_low | Control::VSYNC,
            _ => {
                bail!("the flag `{flag}` is not supported; only +hsync, -hsync, +vsync and -vsync")
            }
        }
    }
    Ok(mode)
}

/// Reads `name=value ...`, or the same as a devicetree has it: `name = <value>;`.
fn parse_properties(text: &str) -> Result<Mode> {
    let body = text.rsplit('{').next().unwrap_or(text);
    let mut words = body
        .split(|c: char| c.is_whitespace() || "=<>;,}".contains(c))
        .filter(|word| !word.is_empty());
    let mut values = Vec::new();
    while let Some(name) = words.next() {
        ensure!(
            PROPERTIES.contains(&name) || name.ends_with("-active"),
            "`{name}` is none of {}",
            PROPERTIES.join(", ")
        );
        let value = words.next().and_then(|word| match word.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => word.parse().ok(),
        });
        values.push((
            name,
            value.with_context(|| format!("`{name}` needs a whole number"))?,
        ));
    }

    let get = |name: &str| {
        values
            .iter()
            .rfind(|pair| pair.0 == name)
            .map(|pair| pair.1)
    };
    let timing = from_properties(get).map_err(|name| anyhow!("`{name}` is missing"))?;
    let is_low = |name| get(name) == Some(0);
    Ok(Mode {
        active_low: Control::new(is_low("hsync-active"), is_low("vsync-active"), false),
        ..Mode::given(timing)
    })
}

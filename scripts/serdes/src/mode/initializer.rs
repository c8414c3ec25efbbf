// SPDX-License-Identifier: GPL-2.0

//! Modes in a driver's source: `struct drm_display_mode`, `display_timing` and `videomode`, and
//! the `DRM_MODE()` macro. The text is in lower case, and has no comments.

use std::collections::HashMap;

use anyhow::{anyhow, ensure, Context, Result};
use wire::Hertz;

use super::choice::{Found, Mark};
use super::figures::{Figures, Span};
use super::{from_positions, Mode, NOT_PROGRESSIVE};
use crate::syntax::{evaluate, regex, Line};

/// The arguments of `DRM_MODE()`, as the fields that they go to.
#[rustfmt::skip]
const ARGUMENTS: [&str; 14] = [
    "name", "type", "clock", "hdisplay", "hsync_start", "hsync_end", "htotal", "hskew",
    "vdisplay", "vsync_start", "vsync_end", "vtotal", "vscan", "flags",
];
const POSITIONS: [usize; 8] = [3, 4, 5, 6, 8, 9, 10, 11];

type Fields<'a> = HashMap<&'a str, &'a str>;

pub(super) fn find(text: &str) -> Vec<Found<Line<'_>>> {
    let mut structures: Vec<(usize, Fields<'_>)> = Vec::new();
    let mut is_open = false;
    let items =
        regex!(r"\.(\w+)\s*=\s*(\{[^{}.]*\}|[^,;{}]*)|\bdrm_mode\(((?:[^()]|\([^()]*\))*)\)|[{}]");
    for item in items.captures_iter(text) {
        let offset = item.get(0).map_or(0, |all| all.start());
        let fields: Vec<_> = match (item.get(1), item.get(2), item.get(3)) {
            (Some(name), Some(value), _) => vec![(name.as_str(), value.as_str())],
            (.., Some(list)) => ARGUMENTS
                .into_iter()
                .zip(list.as_str().split(','))
                .collect(),
            _ => Vec::new(),
        };
        match structures.last_mut() {
            _ if fields.is_empty() => is_open = false,
            Some((_, open)) if is_open && !open.contains_key(fields[0].0) => open.extend(fields),
            _ => {
                structures.push((offset, fields.into_iter().collect()));
                is_open = true;
            }
        }
    }

    let modes = structures.into_iter().filter_map(|(offset, fields)| {
        let has = |names: [&str; 2]| names.iter().any(|name| fields.contains_key(name));
        let mode = if has(["hdisplay", "htotal"]) {
            display_mode(&fields)
        } else if has(["hactive", "pixelclock"]) {
            display_timing(&fields)
        } else {
            return None;
        };
        let kind = fields.get("type").unwrap_or(&"");
        Some(Found {
            place: Line(text, offset),
            mark: Mark::preferred_if(kind.contains("preferred")),
            mode,
        })
    });
    modes.collect()
}

fn numbers(fields: &Fields<'_>, name: &str) -> Result<Vec<u32>> {
    let value = fields.get(name);
    let value = value.with_context(|| format!("`.{name}` is missing"))?;
    let list = value.trim().trim_matches(['{', '}']).trim();
    let numbers: Option<_> = list.split_terminator(',').map(evaluate).collect();
    numbers.with_context(|| format!("`.{name}` is not made of whole numbers and + - * / alone"))
}

/// Whether each sync is low, given the names of the two flags that say so.
fn low_syncs(fields: &Fields<'_>, names: [&str; 2]) -> Result<[bool; 2]> {
    let flags = fields.get("flags").unwrap_or(&"");
    ensure!(
        !regex!("interlace|dblscan|doublescan|dblclk|doubleclk").is_match(flags),
        NOT_PROGRESSIVE
    );
    Ok(names.map(|name| flags.contains(name)))
}

fn display_mode(fields: &Fields<'_>) -> Result<Mode> {
    let number = |name| match numbers(fields, name)?[..] {
        [number] => Ok(number),
        _ => Err(anyhow!("`.{name}` needs one number")),
    };
    let clock = Hertz::from_khz(number("clock")?);
    let mut positions = [0; 8];
    for (position, index) in positions.iter_mut().zip(POSITIONS) {
        *position = number(ARGUMENTS[index])?;
    }
    let [hsync, vsync] = low_syncs(fields, ["nhsync", "nvsync"])?;
    Ok(Mode::given(from_positions(clock, positions)?).with_low_syncs(hsync, vsync))
}

fn display_timing(fields: &Fields<'_>) -> Result<Mode> {
    let field = |property: &str| match property {
        "clock-frequency" => "pixelclock".into(),
        _ => property.replace('-', "_"),
    };
    let span = |property| Span::of(&numbers(fields, &field(property)).ok()?);
    let figures = Figures::gather(span, [None; 5]).map_err(|property| {
        let name = field(property);
        let error = numbers(fields, &name).err();
        error.unwrap_or_else(|| anyhow!("`.{name}` needs one number, or three"))
    })?;
    let [hsync, vsync] = low_syncs(fields, ["hsync_low", "vsync_low"])?;
    Ok(figures.mode().with_low_syncs(hsync, vsync))
}

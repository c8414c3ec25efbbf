// SPDX-License-Identifier: GPL-2.0

//! Modes that are only named: `1024x768@60`, `XGA`, `720p50`, `VIC 4`, a `video=` option, or a
//! summary with a size and a clock. The text is in lower case.

use anyhow::{bail, ensure, Context, Result};
use wire::{Axis, Hertz, Millihertz};

use super::choice::{Found, Mark};
use super::{decimal, estimate, standard, Mode, Origin, NOT_PROGRESSIVE, USUAL_RATE};
use crate::syntax::{evaluate, regex, Line};

#[rustfmt::skip]
const SIZES: &[(&str, u32, u32)] = &[
    ("qvga", 320, 240), ("wqvga", 480, 272), ("hvga", 480, 320), ("vga", 640, 480),
    ("wvga", 800, 480), ("fwvga", 854, 480), ("svga", 800, 600), ("wsvga", 1024, 600),
    ("xga", 1024, 768), ("xga+", 1152, 864), ("wxga", 1280, 800), ("fwxga", 1366, 768),
    ("wxga+", 1440, 900), ("sxga", 1280, 1024), ("sxga+", 1400, 1050), ("wsxga+", 1680, 1050),
    ("uxga", 1600, 1200), ("wuxga", 1920, 1200), ("qxga", 2048, 1536), ("wqxga", 2560, 1600),
    ("hd", 1280, 720), ("hd+", 1600, 900), ("fhd", 1920, 1080), ("full hd", 1920, 1080),
    ("wqhd", 2560, 1440), ("uhd", 3840, 2160), ("4k", 3840, 2160),
    // These go on with a `p` or an `i`.
    ("480", 720, 480), ("576", 720, 576), ("720", 1280, 720), ("1080", 1920, 1080),
    ("1440", 2560, 1440), ("2160", 3840, 2160),
];
/// What `video=` takes after a dash, where `modetest` takes a rate.
const DEPTHS: [&str; 6] = ["8", "15", "16", "18", "24", "32"];

/// Finds the modes of a kernel command line, or else those that the lines of a text name.
pub(super) fn find(text: &str) -> Vec<Found<Line<'_>>> {
    let found = |offset, (mark, mode)| Found {
        place: Line(text, offset),
        mark,
        mode,
    };
    let options = regex!(r#"\bvideo=([^\s"']+)"#).captures_iter(text);
    let options: Vec<_> = options
        .filter_map(|option| {
            let option = option.get(1)?;
            Some(found(option.start(), (Mark::None, video(option.as_str())?)))
        })
        .collect();
    if !options.is_empty() {
        return options;
    }

    let lines = regex!(r"\S[^\n]*").find_iter(text);
    lines
        .flat_map(|line| {
            let (offset, line) = (line.start(), line.as_str().trim_matches([' ', '"', '\'']));
            let named = name(line, false).or_else(|| number(line));
            let modes = match named.or_else(|| summary(line)).or_else(|| video(line)) {
                Some(mode) => vec![(Mark::preferred_if(is_first_dtd(line)), mode)],
                None => rates(line).unwrap_or_default(),
            };
            modes.into_iter().map(move |mode| found(offset, mode))
        })
        .collect()
}

/// Whether `edid-decode` begins an EDID's preferred mode with this.
pub(super) fn is_first_dtd(text: &str) -> bool {
    regex!(r"^dtd\s+1:").is_match(text)
}

/// Reads `[CONNECTOR:]MODE[,OPTION...]`. Vendors' kernels put options before the mode too.
fn video(option: &str) -> Option<Result<Mode>> {
    let mode = regex!(r"^(?:[\w-]+:(?:\S*,)?)?(\d+x\d+[^,\s]*(?:,\d+)?)(?:,[a-z]\S*)?$");
    name(&mode.captures(option)?[1], true)
}

/// Splits a size, in numbers or by its name, from what follows it.
fn size(text: &str) -> Option<(u32, u32, &str)> {
    if let Some(size) = regex!(r"^(\d+)\s*[x*]\s*(\d+)").captures(text) {
        let rest = &text[size[0].len()..];
        return Some((size[1].parse().ok()?, size[2].parse().ok()?, rest));
    }
    let named = SIZES.iter().filter_map(|&(name, width, height)| {
        let rest = text.strip_prefix(name)?;
        let is_number = name.bytes().all(|c| c.is_ascii_digit());
        (!is_number || rest.starts_with(['p', 'i'])).then_some((width, height, rest))
    });
    named.min_by_key(|(.., rest)| rest.len())
}

fn name(text: &str, is_option: bool) -> Option<Result<Mode>> {
    let (width, height, rest) = size(text)?;
    let parts = regex!(
        r"(?x)^(?<formula>m?r?)(?<scan>[pi]?)(?:-(?<dash>\d+(?:[.,]\d+)?))?
          (?:\s*(?:@|_|at)?\s*(?<rate>\d+(?:[.,]\d+)?)\s*(?:hz|fps)?)?(?<flags>[imedr]*)$"
    );
    let parts = parts.captures(rest)?;
    let part = |name| parts.name(name).map(|part| part.as_str());
    let mode = || {
        ensure!(
            &parts["scan"] != "i" && !parts["flags"].contains('i'),
            NOT_PROGRESSIVE
        );
        ensure!(
            !parts["flags"].contains('m'),
            "margins (`m`) are not supported"
        );
        let rate = match (part("rate"), part("dash").filter(|_| !is_option)) {
            (None, Some(dash)) if DEPTHS.contains(&dash) => {
                bail!("-{dash} may be a colour depth or a rate; write the rate as @RATE")
            }
            (Some(rate), _) | (None, Some(rate)) => hertz(rate),
            (None, None) if (width, height) == (720, 576) => Millihertz::from_hz(50),
            (None, None) => USUAL_RATE,
        };
        let formula = match &parts["formula"] {
            "m" => Some(estimate::full as Formula),
            "mr" => Some(estimate::reduced as Formula),
            _ => None,
        };
        look_up(width, height, rate, formula)
    };
    Some(mode())
}

/// A rate too great to hold is out of range all the same.
fn hertz(text: &str) -> Millihertz {
    Millihertz(decimal(text, 1e3).unwrap_or(u32::MAX))
}

type Formula = fn(u32, u32, Millihertz) -> Mode;

fn look_up(width: u32, height: u32, rate: Millihertz, formula: Option<Formula>) -> Result<Mode> {
    ensure!(
        (1_000..=1_000_000).contains(&rate.0),
        "the refresh rate must be 1 to 1000 Hz"
    );
    let mode = match formula {
        Some(formula) => formula(width, height, rate),
        None => standard::find(width, height, rate)
            .unwrap_or_else(|| estimate::reduced(width, height, rate)),
    };
    Ok(Mode {
        named_rate: Some(rate),
        ..mode
    })
}

/// Reads `DMT 0x10` or `VIC 4`.
fn number(text: &str) -> Option<Result<Mode>> {
    let parts = regex!(r"^(dmt|vic|cta|cea)[\s:-]*(0x[0-9a-f]+|[1-9]\d*)$").captures(text)?;
    let wanted = evaluate(&parts[2])?;
    let mode = standard::all().find(|mode| match mode.origin {
        Origin::Dmt(number) => &parts[1] == "dmt" && wanted == u32::from(number),
        Origin::Cta(number) => &parts[1] != "dmt" && wanted == u32::from(number),
        _ => false,
    });
    Some(mode.context("the standard has no progressive mode with that number"))
}

/// Reads a line of plain `xrandr`: a size and its rates, with `+` for preferred, `*` for current.
fn rates(line: &str) -> Option<Vec<(Mark, Result<Mode>)>> {
    let parts = regex!(r"^(\d+x\d+i?)\s+((?:\d+[.,]\d+[\s*+]*)+)$").captures(line)?;
    let rates = regex!(r"([\d.,]+)([\s*+]*)").captures_iter(&parts[2]);
    let mode = |rate: regex_lite::Captures<'_>| {
        let mark = match &rate[2] {
            marks if marks.contains('+') => Mark::Preferred,
            marks if marks.contains('*') => Mark::Current,
            _ => Mark::None,
        };
        Some((mark, name(&format!("{}@{}", &parts[1], &rate[1]), false)?))
    };
    rates.map(mode).collect()
}

/// Reads a line with a size and a clock, and perhaps the rates of frames and of lines.
fn summary(line: &str) -> Option<Result<Mode>> {
    let size = regex!(r"\b([1-9]\d+)x(\d+)(i?)").captures(line)?;
    let (width, height) = (size[1].parse().ok()?, size[2].parse().ok()?);
    let figure = |unit: &str, scale| {
        let mut figures = regex!(r"(\d+(?:[.,]\d+)?)\s*([km]?hz)").captures_iter(line);
        let figure = figures.find(|figure| &figure[2] == unit)?;
        decimal(&figure[1], scale).filter(|&value| value > 0)
    };
    let clock = Hertz(figure("mhz", 1e6)?.into());
    let (rate, line_rate) = (figure("hz", 1e3).map(Millihertz), figure("khz", 1e3));
    if &size[3] == "i" {
        return Some(Err(anyhow::anyhow!(NOT_PROGRESSIVE)));
    }

    let is_it = |mode: &Mode| {
        let off = rate.map(|rate| rate.0.abs_diff(mode.timing.refresh().0));
        mode.timing.clock == clock && off.is_some_and(|off| off < 10)
    };
    if let Some(mode) = standard::of_size(width, height).find(is_it) {
        return Some(Ok(mode));
    }
    let guess = look_up(width, height, rate.unwrap_or(USUAL_RATE), None);
    Some(guess.map(|Mode { mut timing, .. }| {
        let fill = |axis: Axis, total: f64| {
            Axis::with_blanking(
                axis.active,
                (total.round() as u32).saturating_sub(axis.active),
            )
        };
        timing.clock = clock;
        if let Some(rate) = rate.map(|rate| f64::from(rate.0) / 1e3) {
            if let Some(line_rate) = line_rate {
                timing.v = fill(timing.v, f64::from(line_rate) / rate);
            }
            timing.h = fill(
                timing.h,
                clock.0 as f64 / rate / f64::from(timing.v.total()),
            );
        }
        let how = "the clock is as given, but the porches and sync pulses are made up";
        Mode::given(timing).with_origin(Origin::Estimate(how))
    }))
}

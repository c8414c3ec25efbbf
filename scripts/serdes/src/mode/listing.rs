// SPDX-License-Identifier: GPL-2.0

//! Whole timings as programs print them, alone or amid the rest of their output. The text is in
//! lower case.

use anyhow::{bail, ensure, Context, Result};
use regex_lite::Captures;
use wire::{Hertz, Millihertz, Timing};

use super::choice::{Found, Mark};
use super::name::is_first_dtd;
use super::{decimal, from_positions, from_values, Mode, Origin, NOT_PROGRESSIVE};
use crate::syntax::{evaluate, regex, Line};

/// From the kernel's `drm_mode.h`.
const TYPE_PREFERRED: u32 = 1 << 3;
const FLAG_NHSYNC: u32 = 1 << 1;
const FLAG_NVSYNC: u32 = 1 << 3;
const FLAGS_NOT_PROGRESSIVE: u32 = 1 << 4 | 1 << 5 | 1 << 12;

type Pattern = fn() -> &'static regex_lite::Regex;
type Reader = fn(&Captures<'_>) -> (Mark, Result<Mode>);

/// Finds the modes in the kernel's log, or in the output of `modetest`, `xrandr` or `edid-decode`.
pub(super) fn find(text: &str) -> Vec<Found<Line<'_>>> {
    // A word that the form has spares most texts the pattern.
    let forms: [(&str, Pattern, Reader); 5] = [
        (
            "0x",
            || regex!(r"\b\d+\s+(\d+)((?:\s+\d+){8})\s+(0x[0-9a-f]+)\s+(0x[0-9a-f]+)"),
            kernel,
        ),
        (
            "flags:",
            || regex!(r"x\d+\S*\s+([\d.,]+)((?:\s+\d+){8})(?:\s+(\d+))?\s+flags:([^\n#]*)"),
            modetest,
        ),
        (
            "h: width",
            || {
                regex!(
                    r"(?x)([\d.,]+)\s*mhz((?:\s+[-+*a-z]+)*)\s+
                      h:\s+width\s+(\d+)\s+start\s+(\d+)\s+end\s+(\d+)\s+total\s+(\d+)[^:]*
                      v:\s+height\s+(\d+)\s+start\s+(\d+)\s+end\s+(\d+)\s+total\s+(\d+)"
                )
            },
            xrandr,
        ),
        (
            "hfront",
            || {
                regex!(
                    r"(?x)(?:dtd\s+\d+:\s+)?\b(\d+)x(\d+)(i?)\s+[\d.,]+\s*hz\s+\S+\s+
                      [\d.,]+\s*khz\s+([\d.,]+)\s*mhz(?:\s*\([^()]*\))*[^\n]*?\s+
                      hfront\s+(\d+)\s+hsync\s+(\d+)\s+hback\s+(\d+)
                      (?:\s+hpol\s+([np]))?(?:\s+hborder\s+(\d+))?\s+
                      vfront\s+(\d+)\s+vsync\s+(\d+)\s+vback\s+(\d+)
                      (?:\s+vpol\s+([np]))?(?:\s+vborder\s+(\d+))?"
                )
            },
            edid_decode,
        ),
        (
            "detailed mode",
            || {
                regex!(
                    r"(?x)detailed\s+mode:\s+clock\s+([\d.,]+)\s*mhz[^\n]*
                      ((?:\s+\d+){4})\s+hborder\s+\d+((?:\s+\d+){4})\s+vborder\s+\d+\s*([^\n]*)"
                )
            },
            old_edid_decode,
        ),
    ];
    let forms = forms.iter().filter(|(word, ..)| text.contains(word));
    let found = forms.flat_map(|(_, pattern, read)| {
        pattern().captures_iter(text).map(move |parts| {
            let (mark, mode) = read(&parts);
            let place = Line(text, parts.get(0).map_or(0, |all| all.start()));
            Found { place, mark, mode }
        })
    });
    found.collect()
}

fn whole(text: &str) -> Result<u32> {
    text.parse().ok().context("a number is too large")
}

fn megahertz(text: &str) -> Result<Hertz> {
    let clock = decimal(text, 1e6).context("the clock is in MHz, up to 4294")?;
    Ok(Hertz(clock.into()))
}

/// Builds a mode from eight positions, and flags that are words.
fn assemble(clock: Hertz, positions: &str, flags: &str) -> Result<Mode> {
    let has = |words: &[&str]| words.iter().any(|word| flags.contains(word));
    ensure!(
        !has(&["interlace", "doublescan", "dblscan", "dblclk"]),
        NOT_PROGRESSIVE
    );
    let positions: Result<Vec<_>> = positions.split_whitespace().map(whole).collect();
    let positions = positions?.try_into().ok().context(
        "a modeline has nine numbers: the clock in MHz, four for a line and four for a frame",
    )?;
    let mode = Mode::given(from_positions(clock, positions)?);
    Ok(mode.with_low_syncs(has(&["-hsync", "nhsync"]), has(&["-vsync", "nvsync"])))
}

/// `"800x600": 60 40000 800 840 968 1056 600 601 605 628 0x48 0x5`
fn kernel(parts: &Captures<'_>) -> (Mark, Result<Mode>) {
    let [kind, flags] = [3, 4].map(|index| evaluate(&parts[index]).unwrap_or(0));
    let mode = || {
        ensure!(flags & FLAGS_NOT_PROGRESSIVE == 0, NOT_PROGRESSIVE);
        let mode = assemble(Hertz::from_khz(whole(&parts[1])?), &parts[2], "")?;
        Ok(mode.with_low_syncs(flags & FLAG_NHSYNC != 0, flags & FLAG_NVSYNC != 0))
    };
    (Mark::preferred_if(kind & TYPE_PREFERRED != 0), mode())
}

/// `#0 800x600 60.32 800 840 968 1056 600 601 605 628 40000 flags: phsync; type: preferred`
fn modetest(parts: &Captures<'_>) -> (Mark, Result<Mode>) {
    let mode = || {
        if let Some(clock) = parts.get(3) {
            let clock = Hertz::from_khz(whole(clock.as_str())?);
            return assemble(clock, &parts[2], &parts[4]);
        }
        // Older versions print no clock.
        let mut mode = assemble(Hertz(0), &parts[2], &parts[4])?;
        let rate = decimal(&parts[1], 1e3).context("the refresh rate is not a number")?;
        mode.timing = Timing::with_refresh(mode.timing.h, mode.timing.v, Millihertz(rate));
        Ok(mode.with_origin(Origin::Estimate("the clock follows from a rounded rate")))
    };
    (Mark::preferred_if(parts[4].contains("preferred")), mode())
}

fn xrandr(parts: &Captures<'_>) -> (Mark, Result<Mode>) {
    let mark = match &parts[2] {
        flags if flags.contains("+preferred") => Mark::Preferred,
        flags if flags.contains("*current") => Mark::Current,
        _ => Mark::None,
    };
    let positions: Vec<_> = (3..=10).map(|index| &parts[index]).collect();
    let mode = |clock| assemble(clock, &positions.join(" "), &parts[2]);
    (mark, megahertz(&parts[1]).and_then(mode))
}

fn edid_decode(parts: &Captures<'_>) -> (Mark, Result<Mode>) {
    let mode = || {
        ensure!(parts[3].is_empty(), NOT_PROGRESSIVE);
        let number = |index| parts.get(index).map_or(Ok(0), |part| whole(part.as_str()));
        // A border is on both sides of the picture, and DE is low in it.
        let porch =
            |index, border| Ok::<_, anyhow::Error>(number(index)?.saturating_add(number(border)?));
        let h = [number(1)?, porch(5, 9)?, number(6)?, porch(7, 9)?];
        let v = [number(2)?, porch(10, 14)?, number(11)?, porch(12, 14)?];
        let timing = Timing {
            clock: megahertz(&parts[4])?,
            ..from_values([0, h[0], h[1], h[2], h[3], v[0], v[1], v[2], v[3]])
        };
        let is_low = |index| parts.get(index).is_some_and(|sign| sign.as_str() == "n");
        Ok(Mode::given(timing).with_low_syncs(is_low(8), is_low(13)))
    };
    (Mark::preferred_if(is_first_dtd(&parts[0])), mode())
}

fn old_edid_decode(parts: &Captures<'_>) -> (Mark, Result<Mode>) {
    let mode = |clock| assemble(clock, &[&parts[2], &parts[3]].concat(), &parts[4]);
    (Mark::None, megahertz(&parts[1]).and_then(mode))
}

/// Finds each `[Modeline] ["name"] MHZ H H H H V V V V [flags]`, and what tries to be one.
pub(super) fn modelines(text: &str) -> Vec<Found<Line<'_>>> {
    let pattern = regex!(
        r#"(?x)(?:^|[\s"])(\d+(?:[.,]\d*)?)((?:\s+\d+\b){4,})
           ((?:\s+(?:[-+][a-z]sync|interlace|doublescan)\b)*[^\n(\#;]*)(\([^()\n]*\))?"#
    );
    let found = pattern.captures_iter(text).map(|parts| {
        let mode = || {
            let is_known = |flag: &&str| regex!(r"^[-+][hv]sync$").is_match(flag);
            if let Some(flag) = parts[3].split_whitespace().find(|flag| !is_known(flag)) {
                bail!(
                    "the flag `{flag:.40}` is not supported; only +hsync, -hsync, +vsync and -vsync"
                );
            }
            assemble(megahertz(&parts[1])?, &parts[2], &parts[3])
        };
        // The X server's log ends a preferred mode like `(48.4 kHz eP)`.
        let remark = parts.get(4).map_or("", |remark| remark.as_str());
        Found {
            place: Line(text, parts.get(1).map_or(0, |clock| clock.start())),
            mark: Mark::preferred_if(remark.ends_with("p)")),
            mode: mode(),
        }
    });
    found.collect()
}

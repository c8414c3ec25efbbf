// SPDX-License-Identifier: GPL-2.0

//! The figures of a plan: clocks, line rates, margins and timing windows.

use std::fmt::Display;
use std::io::{Result, Write};

use wire::ds90c387r::{pixel_clock, ClockInput, PreEmphasis};
use wire::ds90ur910q::{self as camera, PhyTiming};
use wire::{dphy, skew, Hertz, Links, Part, Picos};

use super::Plan;
use crate::bus::Bus;
use crate::mode::Origin;

/// Typical skew between the pairs of a cable, in picoseconds a foot (DS90C387R, Figure 12).
const CABLE_SKEW: [f64; 2] = [10.0, 40.0];
const MILLIMETRES_A_FOOT: f64 = 304.8;

fn row(out: &mut dyn Write, name: &str, value: impl Display) -> Result<()> {
    writeln!(out, "  {name:26}{value}")
}

pub(crate) fn write(out: &mut dyn Write, plan: &Plan<'_>) -> Result<()> {
    let timing = plan.timing;
    writeln!(out, "Mode")?;
    row(
        out,
        "total",
        format_args!("{}x{}", timing.h.total(), timing.v.total()),
    )?;
    let origin = match plan.origin {
        Origin::Given => "as given",
        Origin::Standard => "the standard mode's",
        Origin::Table7 => "from the DS90UR910Q's Table 7",
        Origin::Estimate => {
            "estimated, as CVT reduced blanking; give the real timing if you have it"
        }
    };
    row(out, "blanking", origin)?;

    let mut previous = None;
    for &part in plan.chain {
        writeln!(out, "{part}")?;
        let (links, range) = match part {
            Part::Ds90c387r => (plan.links, pixel_clock(plan.links, plan.clock_input)),
            _ => (Links::Single, part.clock()),
        };
        let link_clock = links.link_clock(timing.clock);
        row(
            out,
            "pixel clock",
            format_args!("{} (takes {range})", timing.clock),
        )?;
        row(out, "lock time", part.lock_time())?;
        let rate = part.line_rate(link_clock);
        if part.mappings().is_empty() {
            row(out, "line rate", format_args!("{rate} on one pair"))?;
        } else {
            let lanes = plan.mapping.lanes() * links.count() as usize;
            row(
                out,
                "line rate",
                format_args!("{rate} on each of {lanes} lanes, {}", plan.mapping),
            )?;
        }

        match (part, Bus::input_of(part)) {
            (Part::Ds90ur910q, _) => write_camera(out, plan)?,
            (Part::Ds90c387r, _) => write_transmitter(out, plan, link_clock)?,
            (_, Bus::Lvds) => write_skew(out, plan, previous, part)?,
            _ => row(out, "colour", format_args!("{} bits", part.depth().bits()))?,
        }
        previous = Some(part);
    }
    Ok(())
}

fn write_transmitter(out: &mut dyn Write, plan: &Plan<'_>, link_clock: Hertz) -> Result<()> {
    row(
        out,
        "links",
        format_args!("{} at {link_clock}", plan.links.count()),
    )?;
    let input = match plan.clock_input {
        ClockInput::SingleEnded => "single-ended will do",
        ClockInput::Differential => "must be differential",
    };
    row(out, "input clock", input)?;

    let setting = plan
        .cable
        .map(|length| PreEmphasis::for_cable(link_clock, length));
    let advice = match setting {
        None => "give --cable for a setting".into(),
        Some(None) => "unknown: the datasheet covers no cable this long at this clock".into(),
        Some(Some(setting)) if setting.percent == Some(0) => "none: leave PRE open".into(),
        Some(Some(PreEmphasis {
            ohms, millivolts, ..
        })) => format!(
            "{} V on PRE, from {} kohm to VCC",
            f64::from(millivolts) / 1e3,
            f64::from(ohms) / 1e3
        ),
    };
    row(out, "pre-emphasis", advice)
}

fn write_skew(out: &mut dyn Write, plan: &Plan<'_>, from: Option<Part>, to: Part) -> Result<()> {
    let clock = plan.timing.clock;
    let pulses = from.and_then(|from| skew::pulses(from, clock));
    let (Some(pulses), Some(strobes)) = (pulses, skew::strobes(to, clock)) else {
        return row(
            out,
            "skew margin",
            "known only behind a DS90C387R, at a clock that both take",
        );
    };
    let margin = skew::margin(clock, &pulses, &strobes).least();
    row(
        out,
        "skew margin",
        format_args!("{margin}, for cable skew, jitter and interference"),
    )?;

    let Some(length) = plan.cable else {
        return Ok(());
    };
    let feet = f64::from(length) / MILLIMETRES_A_FOOT;
    let [good, poor] = CABLE_SKEW.map(|rate| Picos((rate * feet).round() as i64));
    let verdict = if poor <= margin {
        "within the margin"
    } else if good <= margin {
        "only a low-skew cable fits the margin"
    } else {
        "over the margin: shorten the cable or lower the clock"
    };
    row(
        out,
        "typical cable skew",
        format_args!("{good} to {poor}; {verdict}"),
    )
}

fn write_camera(out: &mut dyn Write, plan: &Plan<'_>) -> Result<()> {
    let clock = plan.timing.clock;
    let rate = camera::lane_rate(clock);
    row(out, "CSI-2 link frequency", camera::link_frequency(clock))?;
    row(
        out,
        "CSI-2 lane rate",
        format_args!("{rate} on each of {} lanes", camera::LANES),
    )?;
    let (found, needed) = (plan.timing.h.blanking(), camera::min_line_blanking(clock));
    row(
        out,
        "horizontal blanking",
        format_args!("{found} pixels (needs {needed})"),
    )?;
    match plan.phy_timing() {
        Ok(PhyTiming::Automatic) => row(out, "D-PHY timing", "automatic")?,
        Ok(PhyTiming::Manual) => row(
            out,
            "D-PHY timing",
            "needs ti,csi-timing, to meet these windows",
        )?,
        Err(_) => return Ok(()),
    }

    writeln!(out, "D-PHY timing windows")?;
    for window in dphy::windows(rate) {
        let times = match (window.min, window.max) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("at least {min}"),
            (None, Some(max)) => format!("at most {max}"),
            (None, None) => continue,
        };
        row(out, window.name, times)?;
    }
    Ok(())
}

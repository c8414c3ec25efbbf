// SPDX-License-Identifier: GPL-2.0

//! The figures of a plan: clocks, line rates, margins and timing windows.

use std::fmt::{self, Display};

use serde_json::{json, Map, Value};
use wire::ds90c387r::{pixel_clock, ClockInput, PreEmphasis};
use wire::ds90ur910q as camera;
use wire::{dphy, parallel, Hertz, Links, Part};

use super::setup::{Cable, Plan};
use crate::bus::Bus;
use crate::count;
use crate::mode::{self, Mode, Origin};

/// The figures of the mode or of a part, as a table to print and as JSON.
pub(super) struct Section {
    text: String,
    pub(super) json: Map<String, Value>,
}

impl Section {
    fn new(title: impl Display) -> Self {
        Self {
            text: format!("{title}\n"),
            json: Map::new(),
        }
    }

    /// Adds a line to the table, and the members of an object to the JSON.
    fn row(&mut self, name: &str, text: impl Display, members: Value) {
        self.text += &format!("  {name:26}{text}\n");
        if let Value::Object(members) = members {
            self.json.extend(members);
        }
    }
}

impl Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub(super) fn of_mode(mode: &Mode) -> Section {
    let mut section = Section::new("Mode");
    let timing = mode.timing;
    let properties = mode::PROPERTIES
        .into_iter()
        .zip(mode::to_properties(timing));
    section.row(
        "total",
        format_args!("{}x{}", timing.h.total(), timing.v.total()),
        json!({
            "timing": properties.collect::<Value>(),
            "refresh_hz": f64::from(timing.refresh().0) / 1e3,
        }),
    );
    let (origin, text) = match mode.origin {
        Origin::Given => ("given", "as given".into()),
        Origin::Dmt(id) => ("dmt", format!("the standard mode's: VESA DMT {id:#04x}")),
        Origin::Cta(id) => ("cta-861", format!("the standard mode's: CTA-861 VIC {id}")),
        Origin::Table7 => ("table-7", "from the DS90UR910Q's Table 7".into()),
        Origin::Panel(panel) => ("panel", format!("the kernel's for {}", panel.compatible)),
        Origin::Estimate(how) => (
            "estimate",
            format!("estimated: {how}; give the real timing if you have it"),
        ),
    };
    let members = json!({ "origin": origin, "estimate": mode.estimate().is_some() });
    section.row("timing", text, members);
    if mode.others > 0 {
        let others = count(mode.others as u64, "other");
        let text = format!("the native or preferred mode, not the input's {others}");
        section.row("taken", text, Value::Null);
    }
    section
}

pub(super) fn of_parts(plan: &Plan<'_>) -> Vec<Section> {
    let parts = plan.chain.iter().enumerate();
    let sections = parts.map(|(index, &part)| of_part(plan, plan.chain[..index].last(), part));
    sections.collect()
}

fn of_part(plan: &Plan<'_>, previous: Option<&Part>, part: Part) -> Section {
    let mut section = Section::new(part);
    let clock = plan.clock();
    let (links, range) = match part {
        Part::Ds90c387r => (plan.links, pixel_clock(plan.links, plan.clock_input)),
        _ => (Links::Single, part.clock()),
    };
    section.row(
        plan.camera.map_or("pixel clock", |_| "bus clock"),
        format_args!("{clock} (takes {range})"),
        json!({
            "name": part.to_string(),
            "min_clock_hz": range.min.0,
            "max_clock_hz": range.max.0,
        }),
    );
    let time = part.lock_time();
    section.row("lock time", time, json!({ "lock_time_us": time.0 }));

    let link_clock = links.link_clock(clock);
    let rate = part.line_rate(link_clock);
    if part.mappings().is_empty() {
        let members = json!({ "line_rate_bps": rate.0 });
        section.row("line rate", format_args!("{rate} on one pair"), members);
    } else if plan.camera.is_some() {
        let lanes = part.mappings().iter().map(|mapping| mapping.lanes()).max();
        section.row(
            "line rate",
            format_args!("{rate} on each of {} lanes", lanes.unwrap_or(0)),
            json!({ "line_rate_bps": rate.0, "lanes": lanes }),
        );
    } else {
        let (mapping, lanes) = (plan.mapping, plan.mapping.lanes() * links.count() as usize);
        section.row(
            "line rate",
            format_args!("{rate} on each of {lanes} lanes, {mapping}"),
            json!({ "line_rate_bps": rate.0, "lanes": lanes, "mapping": mapping.name() }),
        );
    }

    if let Some(format) = plan.camera {
        let (bits, most) = (format.width(), parallel::max_width(part));
        section.row(
            "data lines",
            format_args!("{bits} (carries {most})"),
            json!({
                "bits": bits,
                "max_bits": most,
                "bus_format": format.name(),
                "bus_clock_hz": clock.0,
            }),
        );
        return section;
    }
    match (part, Bus::input_of(part)) {
        (Part::Ds90ur910q, _) => add_camera(&mut section, plan),
        (Part::Ds90c387r, _) => add_transmitter(&mut section, plan, link_clock),
        (_, Bus::Lvds) => add_skew(&mut section, plan, previous, part),
        _ => {
            let bits = part.depth().bits();
            section.row(
                "colour",
                format_args!("{bits} bits"),
                json!({ "bits": bits }),
            );
        }
    }
    section
}

fn add_transmitter(section: &mut Section, plan: &Plan<'_>, link_clock: Hertz) {
    let links = plan.links.count();
    let text = format!("{links} at {link_clock}");
    section.row("links", text, json!({ "links": links }));
    let (text, is_differential) = match plan.clock_input {
        ClockInput::SingleEnded => ("single-ended will do", false),
        ClockInput::Differential => ("must be differential", true),
    };
    let members = json!({ "differential_clock": is_differential });
    section.row("input clock", text, members);

    let setting = |Cable(length)| PreEmphasis::for_cable(link_clock, length);
    let setting = plan.cable.map(setting);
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
    let setting = setting.flatten();
    let setting = setting.map(|set| json!({ "ohms": set.ohms, "millivolts": set.millivolts }));
    section.row("pre-emphasis", advice, json!({ "pre_emphasis": setting }));
}

fn add_skew(section: &mut Section, plan: &Plan<'_>, from: Option<&Part>, to: Part) {
    let margin = from.and_then(|&from| plan.skew_margin(from, to));
    let members = json!({ "skew_margin_ps": margin.map(|margin| margin.0) });
    let Some(margin) = margin else {
        let text = "known only behind a DS90C387R, at a clock that both take";
        return section.row("skew margin", text, members);
    };
    let text = format!("{margin}, for cable skew, jitter and interference");
    section.row("skew margin", text, members);

    if let Some([good, poor]) = plan.cable.map(Cable::skew) {
        let verdict = if poor <= margin {
            "within the margin"
        } else if good <= margin {
            "only a low-skew cable fits the margin"
        } else {
            "over the margin"
        };
        section.row(
            "typical cable skew",
            format_args!("{good} to {poor}; {verdict}"),
            json!({ "cable_skew_ps": [good.0, poor.0] }),
        );
    }
}

fn add_camera(section: &mut Section, plan: &Plan<'_>) {
    let clock = plan.mode.timing.clock;
    let (rate, frequency) = (camera::lane_rate(clock), camera::link_frequency(clock));
    let members = json!({ "link_frequency_hz": frequency.0 });
    section.row("CSI-2 link frequency", frequency, members);
    section.row(
        "CSI-2 lane rate",
        format_args!("{rate} on each of {} lanes", camera::LANES),
        json!({ "lane_rate_bps": rate.0, "lanes": camera::LANES }),
    );
    let (found, needed) = (
        plan.mode.timing.h.blanking(),
        camera::min_line_blanking(clock),
    );
    section.row(
        "horizontal blanking",
        format_args!("{found} pixels (needs {needed})"),
        json!({ "min_line_blanking": needed }),
    );
    if plan.phy_timing().is_err() {
        return;
    }
    let is_needed = plan.needs_csi_timing();
    let text = match is_needed {
        true => "needs ti,csi-timing, to meet these windows",
        false => "automatic",
    };
    section.row(
        "D-PHY timing",
        text,
        json!({ "needs_csi_timing": is_needed }),
    );

    section.text += "D-PHY timing windows\n";
    let mut windows = Vec::new();
    for window in dphy::windows(rate) {
        let times = match (window.min, window.max) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("at least {min}"),
            (None, Some(max)) => format!("at most {max}"),
            (None, None) => continue,
        };
        section.row(window.name, times, Value::Null);
        let [min, max] = [window.min, window.max].map(|time| time.map(|time| time.0));
        windows.push(json!({ "name": window.name, "min_ps": min, "max_ps": max }));
    }
    section.json.insert("windows".into(), windows.into());
}

// SPDX-License-Identifier: GPL-2.0

//! Collects what a decoder finds, in bounded memory: the violations, and one picture.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{ensure, Result};
use image::RgbImage;
use serde_json::{json, Value};
use wire::Rgb;

use super::chart::Chart;
use super::import::{Known, Row};
use super::node::{Figure, Node};
use super::picture::MAX_SIDE;
use crate::count;

type Lines = Vec<Vec<Rgb>>;

/// Where the ends of the capture cut a frame.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cut {
    Nowhere,
    /// The capture starts on the first pixel of a line, which may be the top one.
    Perhaps,
    Start,
    End,
    Both,
}

/// What a line of the report is, in the order of those that come after the list of violations.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Kind {
    Violation,
    Note,
    Hint,
}

pub(crate) struct Capture<'a> {
    out: &'a mut dyn Write,
    /// The first failure to write to `out`. Violations arrive in callbacks that cannot fail.
    written: io::Result<()>,
    listed: u64,
    violations: u64,
    /// What comes after the list of violations.
    remarks: Vec<(Kind, String)>,
    /// The report so far, if it is to be JSON.
    json: Option<Value>,
    frames: u64,
    parts: u64,
    current: Lines,
    /// The first of the tallest frames: a capture may start and end in the middle of one.
    kept: (Lines, Cut),
    pub(crate) wants_timing: bool,
    /// These two are there if the user asked for them.
    pub(crate) timing: Option<Node>,
    pub(crate) chart: Option<Chart>,
}

/// What is left to show once the report is written.
pub(crate) struct Outcome {
    pub(crate) picture: Option<RgbImage>,
    pub(crate) chart: Option<RgbImage>,
    /// Such as `2 frames` or `part of a frame`.
    pub(crate) extent: String,
    pub(crate) violations: u64,
}

impl<'a> Capture<'a> {
    /// Lists the first `listed` violations, or all for zero.
    pub(crate) fn new(out: &'a mut dyn Write, listed: u64, as_json: bool) -> Self {
        Self {
            out,
            written: Ok(()),
            listed: if listed == 0 { u64::MAX } else { listed },
            violations: 0,
            remarks: Vec::new(),
            json: as_json.then(|| json!({ "violations": [], "notes": [], "hints": [] })),
            frames: 0,
            parts: 0,
            current: Lines::new(),
            kept: (Lines::new(), Cut::Nowhere),
            wants_timing: false,
            timing: None,
            chart: None,
        }
    }

    pub(crate) fn violations(&self) -> u64 {
        self.violations
    }

    /// Writes a line in one piece, so that a progress bar can make way for it.
    fn say(&mut self, line: impl Display) {
        if self.written.is_ok() {
            self.written = self.out.write_all(format!("{line}\n").as_bytes());
        }
    }

    fn list(&mut self, kind: Kind, text: impl Display) {
        let word = match kind {
            Kind::Violation => "violation",
            Kind::Note => "note",
            Kind::Hint => "hint",
        };
        let list = self.json.as_mut();
        match list.and_then(|json| json[format!("{word}s")].as_array_mut()) {
            Some(list) => list.push(text.to_string().into()),
            None => self.say(format_args!("{word}: {text}")),
        }
    }

    pub(crate) fn violation(&mut self, text: impl Display) {
        self.violations += 1;
        if self.violations <= self.listed {
            self.list(Kind::Violation, text);
        }
    }

    /// Reports a violation in `row`, unless the row only stands in for an unknown one.
    pub(crate) fn violation_in(&mut self, places: &str, row: &Row, text: impl Display) {
        if !matches!(row.known, Known::Nothing(_)) {
            self.violation(format_args!("{places} {}: {text}", row.place));
        }
    }

    /// Reports the unknown values in `row`. A test bench may well leave the colour so in blanking.
    #[inline]
    pub(crate) fn check_known(&mut self, places: &str, row: &Row, is_visible: impl Fn() -> bool) {
        match row.known {
            Known::Nothing(clocks @ 1..) => self.violation(format_args!(
                "{places} {}: the link is unknown (x or z) for {}",
                row.place,
                count(clocks, "clock")
            )),
            Known::Controls if is_visible() => {
                self.violation_in(places, row, "a visible pixel has unknown (x or z) bits");
            }
            _ => {}
        }
    }

    /// Whether the chart should mark `row`, given the violations that were found before it.
    #[inline]
    pub(crate) fn is_wrong(&self, row: &Row, before: u64) -> bool {
        self.violations > before || row.known == Known::Nothing(0)
    }

    /// Says how the file was read, or what is unusual in it but no fault.
    pub(crate) fn note(&mut self, text: impl Display) {
        match self.violations {
            0 => self.list(Kind::Note, text),
            _ => self.remarks.push((Kind::Note, text.to_string())),
        }
    }

    pub(crate) fn notes(&mut self, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| self.note(text));
    }

    pub(crate) fn hint(&mut self, text: impl Display) {
        self.remarks.push((Kind::Hint, text.to_string()));
    }

    pub(crate) fn start_line(&mut self) -> Result<()> {
        ensure!(
            self.current.len() < MAX_SIDE as usize,
            "a frame has more lines than the limit of {MAX_SIDE}"
        );
        let width = self.current.last().map_or(0, Vec::len);
        self.current.push(Vec::with_capacity(width));
        Ok(())
    }

    #[inline]
    pub(crate) fn pixel(&mut self, rgb: Rgb) -> Result<()> {
        if let Some(line) = self.current.last_mut() {
            ensure!(
                line.len() < MAX_SIDE as usize,
                "a line has more pixels than the limit of {MAX_SIDE}"
            );
            line.push(rgb);
        }
        Ok(())
    }

    /// Drops the first line of the frame, unless the second is whole and shows that it is too.
    pub(crate) fn check_first_line(&mut self, second_is_whole: bool) {
        if let [first, second, ..] = &self.current[..] {
            if !second_is_whole || first.len() < second.len() {
                self.current.remove(0);
            }
        }
    }

    /// The lines of the picture so far.
    pub(crate) fn height(&self) -> Figure {
        match (self.kept.0.len() as u64, self.kept.1) {
            (0, _) => Figure::Unknown,
            (height, Cut::Nowhere) => Figure::Exact(height),
            (height, _) => Figure::NoLessThan(height),
        }
    }

    pub(crate) fn end_frame(&mut self, cut: Cut) {
        let lines = std::mem::take(&mut self.current);
        if lines.is_empty() {
            return;
        }
        self.frames += 1;
        self.parts += u64::from(cut != Cut::Nowhere);
        if let (Some(chart), Cut::Nowhere) = (&mut self.chart, cut) {
            chart.end_frame();
        }
        let merit = |lines: &Lines, cut| (lines.len(), cut == Cut::Nowhere);
        if merit(&lines, cut) > merit(&self.kept.0, self.kept.1) {
            self.kept = (lines, cut);
        }
    }

    /// Says how much of a frame there is, and returns that in a few words.
    fn extent(&mut self) -> String {
        let (frames, parts) = (self.frames, self.parts);
        let end = match self.kept.1 {
            _ if parts == 0 => return count(frames, "frame"),
            _ if parts < frames => {
                self.note(format_args!(
                    "the capture cuts {parts} of its {frames} frames short"
                ));
                return count(frames, "frame");
            }
            Cut::Nowhere | Cut::Perhaps => {
                self.note(
                    "the capture starts on the first pixel of a line; unless that is the top \
                     line, the picture is only a part of a frame",
                );
                return count(frames, "frame");
            }
            Cut::Start => "starts",
            Cut::End => "ends",
            Cut::Both => "starts and ends",
        };
        self.note(format_args!(
            "the capture {end} inside the frame and holds no whole one; what is there was verified"
        ));
        match frames {
            1 => "part of a frame".into(),
            _ => format!("parts of {frames} frames"),
        }
    }

    /// Ends the report. Unless the file was read to its end, it says no more than it has to.
    pub(crate) fn finish(mut self, is_complete: bool) -> Result<Outcome> {
        let extent = if is_complete {
            self.extent()
        } else {
            String::new()
        };
        let more = self.violations.saturating_sub(self.listed);
        if more > 0 && self.json.is_none() {
            self.say(format_args!(
                "... and {more} more; --max-violations 0 lists all"
            ));
        }
        self.remarks.sort_by_key(|&(kind, _)| kind);
        for (kind, text) in std::mem::take(&mut self.remarks) {
            self.list(kind, text);
        }
        let (picture, timing) = (draw(&self.kept.0), self.timing.take());
        if let Some(mut json) = self.json.take() {
            json["complete"] = is_complete.into();
            json["width"] = picture.as_ref().map(RgbImage::width).into();
            json["height"] = picture.as_ref().map(RgbImage::height).into();
            json["frames"] = self.frames.into();
            json["partial_frames"] = self.parts.into();
            json["violation_count"] = self.violations.into();
            json["timing"] = timing.as_ref().map(Node::as_json).into();
            self.say(format_args!("{json:#}"));
        } else if let Some(node) = timing {
            self.say(node);
        }
        self.written?;
        Ok(Outcome {
            picture,
            chart: self.chart.and_then(Chart::finish),
            extent,
            violations: self.violations,
        })
    }
}

/// The picture is as wide as most of its lines; the others are cut or padded.
fn draw(lines: &Lines) -> Option<RgbImage> {
    let mut lengths = BTreeMap::new();
    for line in lines.iter().filter(|line| !line.is_empty()) {
        *lengths.entry(line.len() as u32).or_insert(0) += 1;
    }
    let (width, _) = lengths.into_iter().max_by_key(|&(_, lines)| lines)?;
    Some(RgbImage::from_fn(width, lines.len() as u32, |x, y| {
        let rgb = lines[y as usize].get(x as usize);
        image::Rgb(rgb.unwrap_or(&Rgb::BLACK).components())
    }))
}

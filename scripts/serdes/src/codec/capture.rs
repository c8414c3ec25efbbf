// SPDX-License-Identifier: GPL-2.0

//! Collects what a decoder finds, in bounded memory: the violations, and one picture.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{ensure, Result};
use image::RgbImage;
use wire::{Control, Hertz, Rgb};

use super::chart::Chart;
use super::picture::MAX_SIDE;
use super::timing::{Figure, Measure};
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

pub(crate) struct Capture<'a> {
    out: &'a mut dyn Write,
    /// The first failure to write to `out`. Violations arrive in callbacks that cannot fail.
    written: io::Result<()>,
    listed: u64,
    violations: u64,
    /// What comes after the list of violations.
    remarks: Vec<String>,
    frames: u64,
    parts: u64,
    current: Lines,
    /// The first of the tallest frames: a capture may start and end in the middle of one.
    kept: (Lines, Cut),
    /// These two are there if the user asked for them.
    pub(crate) measure: Option<Measure>,
    pub(crate) chart: Option<Chart>,
    pub(crate) active_low: Control,
    /// The rate of the pixels.
    pub(crate) clock: Option<Hertz>,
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
    pub(crate) fn new(out: &'a mut dyn Write, listed: u64) -> Self {
        Self {
            out,
            written: Ok(()),
            listed: if listed == 0 { u64::MAX } else { listed },
            violations: 0,
            remarks: Vec::new(),
            frames: 0,
            parts: 0,
            current: Lines::new(),
            kept: (Lines::new(), Cut::Nowhere),
            measure: None,
            chart: None,
            active_low: Control::NONE,
            clock: None,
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

    pub(crate) fn violation(&mut self, text: impl Display) {
        self.violations += 1;
        if self.violations <= self.listed {
            self.say(format_args!("violation: {text}"));
        }
    }

    /// Says how the file was read, or what is unusual in it but no fault.
    pub(crate) fn note(&mut self, text: impl Display) {
        match self.violations {
            0 => self.say(format_args!("note: {text}")),
            _ => self.remarks.push(format!("note: {text}")),
        }
    }

    pub(crate) fn notes(&mut self, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| self.note(text));
    }

    pub(crate) fn hint(&mut self, text: impl Display) {
        self.remarks.push(format!("hint: {text}"));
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
        if let Some(more @ 1..) = self.violations.checked_sub(self.listed) {
            self.say(format_args!(
                "... and {more} more; --max-violations 0 lists all"
            ));
        }
        // The hints come last.
        self.remarks
            .sort_by_key(|remark| remark.starts_with("hint"));
        for remark in std::mem::take(&mut self.remarks) {
            self.say(remark);
        }
        let (lines, cut) = std::mem::replace(&mut self.kept, (Lines::new(), Cut::Nowhere));
        if let Some(measure) = self.measure.take().filter(|_| is_complete) {
            let height = match (lines.len() as u64, cut) {
                (0, _) => Figure::Unknown,
                (height, Cut::Nowhere) => Figure::Exact(height),
                (height, _) => Figure::NoLessThan(height),
            };
            self.say(measure.node(height, self.active_low, self.clock).trim_end());
        }
        self.written?;
        Ok(Outcome {
            picture: draw(&lines),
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

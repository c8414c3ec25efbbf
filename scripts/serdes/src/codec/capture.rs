// SPDX-License-Identifier: GPL-2.0

//! Collects what a decoder finds, in bounded memory: the violations, and one picture.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{ensure, Context, Result};
use image::RgbImage;
use wire::Rgb;

use super::picture::MAX_SIDE;

type Lines = Vec<Vec<Rgb>>;

pub(crate) struct Capture<'a> {
    out: &'a mut dyn Write,
    /// The first failure to write to `out`. Violations arrive in callbacks that cannot fail.
    written: io::Result<()>,
    listed: u64,
    violations: u64,
    remarks: Vec<String>,
    frames: u64,
    current: Lines,
    /// The first of the tallest frames: a capture may start and end in the middle of one.
    kept: Lines,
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
            current: Lines::new(),
            kept: Lines::new(),
        }
    }

    pub(crate) fn violations(&self) -> u64 {
        self.violations
    }

    pub(crate) fn frames(&self) -> u64 {
        self.frames
    }

    pub(crate) fn violation(&mut self, text: impl Display) {
        self.violations += 1;
        if self.violations <= self.listed && self.written.is_ok() {
            self.written = writeln!(self.out, "violation: {text}");
        }
    }

    pub(crate) fn hint(&mut self, text: impl Display) {
        self.remarks.push(format!("hint: {text}"));
    }

    pub(crate) fn start_line(&mut self) -> Result<()> {
        ensure!(
            self.current.len() < MAX_SIDE as usize,
            "a frame has more lines than the limit of {MAX_SIDE}"
        );
        self.current.push(Vec::new());
        Ok(())
    }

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

    pub(crate) fn end_frame(&mut self) {
        let lines = std::mem::take(&mut self.current);
        self.frames += u64::from(!lines.is_empty());
        if lines.len() > self.kept.len() {
            self.kept = lines;
        }
    }

    /// Ends the report. The picture is as wide as most of its lines; the others are cut or padded.
    pub(crate) fn finish(self) -> Result<RgbImage> {
        self.written?;
        if let Some(more @ 1..) = self.violations.checked_sub(self.listed) {
            writeln!(
                self.out,
                "... and {more} more; --max-violations 0 lists all"
            )?;
        }
        for remark in &self.remarks {
            writeln!(self.out, "{remark}")?;
        }

        let mut lengths = BTreeMap::new();
        for line in self.kept.iter().filter(|line| !line.is_empty()) {
            *lengths.entry(line.len() as u32).or_insert(0) += 1;
        }
        let commonest = lengths.into_iter().max_by_key(|&(_, lines)| lines);
        let (width, _) = commonest.context("it holds no visible pixel")?;
        Ok(RgbImage::from_fn(width, self.kept.len() as u32, |x, y| {
            let rgb = self.kept[y as usize].get(x as usize);
            image::Rgb(rgb.unwrap_or(&Rgb::BLACK).components())
        }))
    }
}

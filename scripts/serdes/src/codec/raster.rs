// SPDX-License-Identifier: GPL-2.0

//! Turns decoded clocks into frames, allowing for a capture that starts and ends anywhere.

use anyhow::Result;
use wire::{Control, Framer, Links, Pixel, Rule, Violation};

use super::capture::Capture;

pub(crate) struct Raster {
    framer: Framer,
    /// The pixels taken, those since DE was last high, and those in the last visible line.
    taken: u64,
    gap: u64,
    width: u64,
    /// Where the last line started, and the shortest time from one line to the next.
    line_start: Option<u64>,
    line_period: Option<u64>,
    /// Where the first line started, until a VSYNC before it makes that moot.
    lead: Option<u64>,
    vsync: Option<bool>,
    has_vsync: bool,
    /// The VSYNC that `framer` sees. It changes at each sign of vertical blanking.
    boundary: bool,
    in_frame: bool,
    frames: u64,
}

impl Raster {
    pub(crate) fn new(links: Links) -> Self {
        Self {
            framer: Framer::new(links),
            taken: 0,
            gap: 0,
            width: 0,
            line_start: None,
            line_period: None,
            lead: None,
            vsync: None,
            has_vsync: false,
            boundary: false,
            in_frame: false,
            frames: 0,
        }
    }

    /// Takes the next pixel, which came from `line` of the file.
    pub(crate) fn push(
        &mut self,
        pixel: Pixel,
        line: u64,
        capture: &mut Capture<'_>,
    ) -> Result<()> {
        // A line that was under way when the capture began is of no use.
        let visible = pixel.is_active() && (self.gap > 0 || self.line_start.is_some());
        if visible {
            if self.gap > 0 {
                self.start_line();
                capture.start_line()?;
            }
            self.width += 1;
            capture.pixel(pixel.rgb())?;
        } else if !pixel.is_active() && self.blank(pixel.control().contains(Control::VSYNC)) {
            self.boundary = !self.boundary;
            self.frames += u64::from(std::mem::take(&mut self.in_frame));
            capture.end_frame();
        }
        self.taken += 1;

        let after_partial = self.frames == 2 && self.began_inside_frame();
        let control = Control::new(false, self.boundary, visible);
        self.framer.push(control, &mut |violation| {
            if !(after_partial && is_height(violation)) {
                capture.violation(format_args!("line {line}: {violation}"));
            }
        });
        Ok(())
    }

    fn start_line(&mut self) {
        match self.line_start.replace(self.taken) {
            Some(last) => {
                let period = self.taken - last;
                self.line_period = Some(self.line_period.map_or(period, |least| least.min(period)));
            }
            None => self.lead = Some(self.taken).filter(|_| !self.has_vsync),
        }
        (self.gap, self.width, self.in_frame) = (0, 0, true);
    }

    /// Takes a clock of blanking, and returns whether it ends the frame.
    fn blank(&mut self, vsync: bool) -> bool {
        self.gap += 1;
        let changed = self.vsync.replace(vsync) == Some(!vsync);
        self.has_vsync |= changed;
        // Where VSYNC is held still, a whole line without DE is the only sign.
        changed || (!self.has_vsync && Some(self.gap) == self.line_period)
    }

    fn began_inside_frame(&self) -> bool {
        matches!((self.lead, self.line_period), (Some(lead), Some(period)) if lead < period)
    }

    /// Ends the stream, whose last row was on `line` of the file.
    pub(crate) fn finish(self, line: u64, capture: &mut Capture<'_>) {
        let began_inside = self.began_inside_frame();
        let ends_inside = self.in_frame && self.gap < self.line_period.unwrap_or(self.width);
        let frames = self.frames + u64::from(self.in_frame);
        capture.end_frame();

        if frames > 0 && frames <= u64::from(began_inside) + u64::from(ends_inside) {
            let end = if ends_inside { "ends" } else { "starts" };
            capture.violation(format_args!(
                "the file is truncated: it {end} inside a frame, and holds no whole one"
            ));
        }
        let compares_a_partial_frame = ends_inside || (began_inside && frames == 2);
        if !compares_a_partial_frame {
            self.framer.finish(&mut |violation| {
                capture.violation(format_args!("line {line}: {violation}"))
            });
        }
    }
}

fn is_height(violation: Violation) -> bool {
    matches!(violation.rule, Rule::FrameHeight { .. })
}

// SPDX-License-Identifier: GPL-2.0

//! Turns a camera's clocks into frames, allowing for a capture that starts and ends anywhere.

use anyhow::Result;
use wire::camera_link::{Beat, Framer, Layout};
use wire::lvds::Word;
use wire::{Control, Hertz, Pixel, Rgb};

use super::enables::Ties;
use super::timing::Measure;
use super::usage::Usage;
use crate::codec::capture::{Capture, Cut};
use crate::codec::import::Row;
use crate::codec::picture::MAX_SIDE;
use crate::codec::raster::later;
use crate::codec::signals::Signals;

/// A stretch of the capture without a gap.
#[derive(Default)]
struct Stretch {
    framer: Framer,
    /// The clocks before it.
    before: u64,
    has_begun: bool,
    /// Whether it began inside the frame that is open, and inside a line of that.
    lacks_top: bool,
    lacks_left: bool,
    /// The lines of that frame, and whether one is open.
    lines: u32,
    in_line: bool,
}

pub(super) struct Frames {
    /// What a place in the file is.
    pub(super) places: &'static str,
    layout: Layout,
    is_line_scan: bool,
    /// The usual clocks from one line to the next.
    period: Option<u64>,
    clocks: u64,
    stretch: Stretch,
    measure: Option<Measure>,
    usage: Usage,
    /// The violations that had been found when the last clock was charted.
    charted: u64,
}

impl Frames {
    /// `start` is the first words of the capture.
    pub(super) fn new(
        layout: Layout,
        ties: Ties,
        start: &[Word],
        places: &'static str,
        capture: &Capture<'_>,
    ) -> Self {
        let line = |&word| Pixel::blank(Control::new(false, false, Beat::from_word(word).lval));
        let period = || Signals::detect(&Vec::from_iter(start.iter().map(line))).period;
        Self {
            places,
            layout,
            is_line_scan: ties.fval,
            period: capture.chart.as_ref().and_then(|_| period()),
            clocks: 0,
            stretch: Stretch::default(),
            measure: capture.wants_timing.then(Measure::default),
            usage: Usage::default(),
            charted: capture.violations(),
        }
    }

    /// Takes the beat that was decoded from `row`.
    #[inline]
    pub(super) fn push(&mut self, row: &Row, beat: Beat, capture: &mut Capture<'_>) -> Result<()> {
        if row.after_gap {
            self.restart(capture);
        }
        capture.check_known(self.places, row, || beat.is_pixel());
        self.clocks += 1;
        self.usage.push(beat);

        let now = &mut self.stretch;
        if !std::mem::replace(&mut now.has_begun, true) {
            (now.lacks_top, now.lacks_left) = (beat.fval, beat.fval && beat.lval);
        }
        let place = now.framer.push(beat, &mut |violation| {
            let violation = later(violation, now.before);
            capture.violation(format_args!("{} {}: {violation}", self.places, row.place));
        });
        let pixel = self.layout.unpack(beat.ports);
        match place {
            Some(place) if place.x == 0 => {
                now.start_line(self.is_line_scan, capture)?;
                capture.pixel(Rgb::from_xrgb(pixel))?;
            }
            Some(_) => capture.pixel(Rgb::from_xrgb(pixel))?,
            None if !beat.fval => now.end_frame(false, capture),
            None => now.in_line &= beat.lval,
        }
        now.lacks_left &= beat.lval || now.lines > 0;

        if let Some(measure) = &mut self.measure {
            measure.push(beat, place);
        }
        let is_wrong = capture.is_wrong(row, self.charted);
        self.charted = capture.violations();
        if let Some(chart) = &mut capture.chart {
            let rgb = match self.layout {
                Layout::Rgb888 => pixel,
                mono => (pixel >> (mono.bits() - 8)) * 0x01_0101,
            };
            // They get the colours of the syncs that they are in the places of.
            let control = Control::new(beat.lval, !beat.fval, beat.is_pixel());
            let pixel = Pixel::new(Rgb::from_xrgb(rgb), control);
            chart.push(pixel, is_wrong, beat.lval, self.period);
        }
        Ok(())
    }

    /// Ends the stretch before a gap, or the last one.
    fn restart(&mut self, capture: &mut Capture<'_>) {
        self.stretch.end_frame(true, capture);
        self.stretch = Stretch {
            before: self.clocks,
            ..Stretch::default()
        };
        if let Some(measure) = &mut self.measure {
            measure.end();
        }
    }

    pub(super) fn finish(mut self, clock: Option<Hertz>, capture: &mut Capture<'_>) {
        self.restart(capture);
        capture.notes(self.usage.notes(self.layout));
        let height = capture.height();
        capture.timing = self.measure.map(|measure| measure.node(height, clock));
    }
}

impl Stretch {
    fn start_line(&mut self, is_line_scan: bool, capture: &mut Capture<'_>) -> Result<()> {
        self.in_line = false;
        if is_line_scan && self.lines == MAX_SIDE {
            self.end_frame(true, capture);
            self.lacks_top = true;
        }
        (self.lines, self.in_line) = (self.lines + 1, true);
        capture.start_line()
    }

    fn end_frame(&mut self, lacks_bottom: bool, capture: &mut Capture<'_>) {
        // A line that was under way when the capture began is of use only if it is all there.
        if self.lacks_left && self.lines > 1 {
            capture.check_first_line(self.lines > 2 || !(lacks_bottom && self.in_line));
        }
        if self.lines > 0 {
            capture.end_frame(match (self.lacks_top, lacks_bottom) {
                (true, true) => Cut::Both,
                (true, false) => Cut::Start,
                (false, true) => Cut::End,
                (false, false) => Cut::Nowhere,
            });
        }
        (self.lacks_top, self.lacks_left) = (false, false);
        (self.lines, self.in_line) = (0, false);
    }
}

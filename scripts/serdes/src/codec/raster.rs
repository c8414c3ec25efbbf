// SPDX-License-Identifier: GPL-2.0

//! Turns decoded clocks into frames, allowing for a capture that starts and ends anywhere.

use anyhow::Result;
use wire::{Control, Framer, Hertz, Links, Location, Pixel, Rule, Violation};

use super::capture::{Capture, Cut};
use super::import::Row;
use super::signals::Signals;
use super::timing::Measure;

/// A stretch of the capture without a gap.
struct Stretch {
    framer: Framer,
    /// The pixels before the stretch, those in it, and those since DE was last active.
    before: u64,
    taken: u64,
    gap: u64,
    line_start: Option<u64>,
    /// Where the first line started, unless a VSYNC before it makes that moot.
    lead: Option<u64>,
    vsync: Option<bool>,
    has_vsync: bool,
    /// The VSYNC that `framer` sees. It changes at each sign of vertical blanking.
    boundary: bool,
    in_frame: bool,
    frames: u64,
}

pub(crate) struct Raster {
    links: Links,
    signals: Signals,
    /// What a place in the file is, and the place of the last row.
    pub(crate) places: &'static str,
    place: u64,
    stretch: Stretch,
    measure: Option<Measure>,
    /// The violations that had been found when the last clock was charted.
    charted: u64,
}

impl Stretch {
    fn new(links: Links, before: u64) -> Self {
        Self {
            framer: Framer::new(links),
            before,
            taken: 0,
            gap: 0,
            line_start: None,
            lead: None,
            vsync: None,
            has_vsync: false,
            boundary: false,
            in_frame: false,
            frames: 0,
        }
    }

    /// Takes a clock of blanking, and returns whether it ends the frame.
    fn blank(&mut self, vsync: bool, period: Option<u64>) -> bool {
        self.gap += 1;
        let changed = self.vsync.replace(vsync) == Some(!vsync);
        self.has_vsync |= changed;
        // Where VSYNC is held still, a whole line without DE is the only sign.
        changed || (!self.has_vsync && Some(self.gap) == period)
    }

    fn began_inside_frame(&self, period: Option<u64>) -> bool {
        self.lead
            .is_some_and(|lead| period.is_none_or(|period| lead < period))
    }
}

impl Raster {
    /// `start` is the first pixels of the capture, which show how it uses the control signals.
    pub(crate) fn new(
        start: &[Pixel],
        links: Links,
        places: &'static str,
        capture: &mut Capture<'_>,
    ) -> Self {
        let signals = Signals::detect(start);
        if signals.active_low.contains(Control::DE) {
            capture.note("DE is active low");
        }
        if signals.are_swapped {
            capture.violation("HSYNC and VSYNC are swapped: VSYNC pulses once a line");
        }
        Self {
            links,
            signals,
            places,
            place: 0,
            stretch: Stretch::new(links, 0),
            measure: capture.wants_timing.then(Measure::default),
            charted: capture.violations(),
        }
    }

    /// Takes the pixels that were decoded from `row`.
    #[inline]
    pub(crate) fn push(
        &mut self,
        row: &Row,
        pixels: &[Pixel],
        capture: &mut Capture<'_>,
    ) -> Result<()> {
        if row.after_gap {
            self.restart(capture);
        }
        self.place = row.place;
        capture.check_known(self.places, row, || {
            pixels
                .iter()
                .any(|&pixel| self.signals.mend(pixel).is_active())
        });
        for &pixel in pixels {
            let pixel = self.signals.mend(pixel);
            self.take(pixel, capture)?;
            if let Some(measure) = &mut self.measure {
                measure.push(pixel.control());
            }
            let is_wrong = capture.is_wrong(row, self.charted);
            if let Some(chart) = &mut capture.chart {
                let Signals {
                    has_hsync, period, ..
                } = self.signals;
                let mark = if has_hsync {
                    Control::HSYNC
                } else {
                    Control::DE
                };
                chart.push(pixel, is_wrong, pixel.control().contains(mark), period);
            }
        }
        self.charted = capture.violations();
        Ok(())
    }

    #[inline]
    fn take(&mut self, pixel: Pixel, capture: &mut Capture<'_>) -> Result<()> {
        let (now, period) = (&mut self.stretch, &mut self.signals.period);
        // A line that was under way when the capture began is of use only if it is all there.
        let is_first = now.before + now.taken == 0 && self.signals.keeps_first_line;
        let starts_line = pixel.is_active() && (now.gap > 0 || is_first);
        if starts_line {
            match now.line_start.replace(now.taken) {
                Some(last) if now.in_frame => *period = period.or(Some(now.taken - last)),
                Some(_) => {}
                None => now.lead = Some(now.taken).filter(|_| !now.has_vsync),
            }
            (now.gap, now.in_frame) = (0, true);
            capture.start_line()?;
        }
        let visible = pixel.is_active() && now.line_start.is_some();
        if visible {
            capture.pixel(pixel.rgb())?;
        } else if !pixel.is_active() && now.blank(pixel.control().contains(Control::VSYNC), *period)
        {
            now.boundary = !now.boundary;
            if std::mem::take(&mut now.in_frame) {
                now.frames += 1;
                capture.end_frame(match now.frames == 1 && now.began_inside_frame(*period) {
                    true if now.lead == Some(0) => Cut::Perhaps,
                    true => Cut::Start,
                    false => Cut::Nowhere,
                });
            }
        }
        now.taken += 1;

        let after_part = now.frames == 2 && now.began_inside_frame(*period);
        let (places, place, clocks) = (
            self.places,
            self.place,
            now.before / u64::from(self.links.count()),
        );
        let control = Control::new(false, now.boundary, visible);
        now.framer.push(control, &mut |violation| {
            if !(after_part && matches!(violation.rule, Rule::FrameHeight { .. })) {
                capture.violation(format_args!(
                    "{places} {place}: {}",
                    later(violation, clocks)
                ));
            }
        });
        Ok(())
    }

    /// Ends the capture. `clock` is the rate of its pixels.
    pub(crate) fn finish(mut self, clock: Option<Hertz>, capture: &mut Capture<'_>) {
        self.restart(capture);
        let node =
            |measure: Measure| measure.node(capture.height(), self.signals.active_low, clock);
        capture.timing = self.measure.map(node);
    }

    /// Ends the stretch before a gap, or the last one.
    fn restart(&mut self, capture: &mut Capture<'_>) {
        let next = Stretch::new(self.links, self.stretch.before + self.stretch.taken);
        let last = std::mem::replace(&mut self.stretch, next);
        if let Some(measure) = &mut self.measure {
            measure.end();
        }
        if !last.in_frame {
            return;
        }
        let period = self.signals.period;
        let began_inside = last.began_inside_frame(period);
        let ends_inside = period.is_none_or(|period| last.gap < period);
        capture.end_frame(match (last.frames == 0 && began_inside, ends_inside) {
            (true, true) => Cut::Both,
            (true, false) if last.lead == Some(0) => Cut::Perhaps,
            (true, false) => Cut::Start,
            (false, true) => Cut::End,
            (false, false) => Cut::Nowhere,
        });
        let compares_a_part = ends_inside || (began_inside && last.frames == 1);
        if !compares_a_part {
            let clocks = last.before / u64::from(self.links.count());
            last.framer.finish(&mut |violation| {
                let violation = later(violation, clocks);
                capture.violation(format_args!("{} {}: {violation}", self.places, self.place));
            });
        }
    }
}

/// Counts a violation's clock from the start of the capture, `clocks` before its stretch's.
pub(crate) fn later(mut violation: Violation, clocks: u64) -> Violation {
    if let Location::Clock(clock) = &mut violation.at {
        *clock += clocks;
    }
    violation
}

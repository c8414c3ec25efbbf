// SPDX-License-Identifier: GPL-2.0

//! Measures a camera's timing. It has no syncs, so all of its blanking is given as back porch.

use wire::camera_link::Beat;
use wire::{Hertz, Position};

use crate::codec::node::{Figure, Node, Tally};
use crate::count;

/// The clocks of the last edges in a stretch of the capture.
#[derive(Default)]
struct Marks {
    now: u64,
    /// Whether it has been outside a line, and outside a frame.
    saw_line_start: bool,
    saw_frame_start: bool,
    /// The first pixel of the last line and of the last frame, if they are known to be the first.
    line: Option<u64>,
    frame: Option<u64>,
    /// The clock after the last pixel.
    end: Option<u64>,
    /// The pixels of the open line, and its clocks without one.
    pixels: u64,
    idle: u64,
    fval: bool,
}

#[derive(Default)]
pub(super) struct Measure {
    marks: Marks,
    width: Tally,
    idle: Tally,
    /// From the start of one line to the start of the next, and likewise of frames.
    line: Tally,
    frame: Tally,
    /// From the last pixel of a frame to the first of the next.
    between: Tally,
}

impl Measure {
    /// Takes a clock, and its place if it has a pixel.
    pub(super) fn push(&mut self, beat: Beat, place: Option<Position>) {
        let marks = &mut self.marks;
        let now = marks.now;
        match place {
            Some(Position { x: 0, y: 0, .. }) if marks.saw_frame_start => {
                self.between.add(marks.end, now);
                if let Some(last) = marks.frame.replace(now) {
                    self.frame.add(Some(last), now);
                }
                marks.line = Some(now);
            }
            Some(Position { x: 0, .. }) if marks.saw_line_start => {
                if let Some(last) = marks.line.replace(now) {
                    self.line.add(Some(last), now);
                }
            }
            _ => {}
        }
        if place.is_some() {
            (marks.pixels, marks.end) = (marks.pixels + 1, Some(now + 1));
        } else if beat.lval && beat.fval {
            marks.idle += 1;
        } else {
            let start = marks.saw_line_start.then_some(0);
            if marks.pixels > 0 {
                self.width.add(start, marks.pixels);
                self.idle.add(start, marks.idle);
            }
            (marks.pixels, marks.idle, marks.saw_line_start) = (0, 0, true);
            marks.saw_frame_start |= !beat.fval;
        }
        (marks.now, marks.fval) = (now + 1, beat.fval);
    }

    /// Ends the capture, or a stretch of it that the next does not follow on from.
    pub(super) fn end(&mut self) {
        let marks = std::mem::take(&mut self.marks);
        self.width.cut(marks.pixels);
        if let (Some(end), false) = (marks.end, marks.fval) {
            self.between.cut(marks.now - end);
        }
    }

    pub(super) fn node(&self, height: Figure, clock: Option<Hertz>) -> Node {
        let width = self.width.figure(|pixels| pixels);
        let (line, frame) = (self.line.usual(0), self.frame.usual(0));
        let h = width.exact().map_or(Figure::Unknown, |width| {
            self.line.figure(|clocks| clocks.saturating_sub(width))
        });
        let v = line.map_or(Figure::Unknown, |line| {
            self.between.figure(|clocks| clocks / line)
        });

        let mut totals = Vec::new();
        totals.extend(line.map(|line| format!("{line} clocks a line")));
        totals.extend(frame.map(|frame| format!("{frame} clocks a frame")));
        let rate = clock.zip(frame);
        totals
            .extend(rate.map(|(clock, frame)| format!("{:.2} Hz", clock.0 as f64 / frame as f64)));
        let mut remarks = vec![
            totals.join(", "),
            "Camera Link has no syncs: the back porches are all the time without pixels".into(),
        ];
        remarks.extend(
            match self.idle.figure(|clocks| clocks) {
                Figure::Exact(clocks @ 1..) => Some(count(clocks, "clock")),
                Figure::Varies(_, min, max) => Some(format!("{min} to {max} clocks")),
                _ => None,
            }
            .map(|clocks| format!("DVAL is low for {clocks} of each line")),
        );

        let none = Figure::Exact(0);
        Node::new(
            "video-timing",
            remarks,
            clock,
            [width, none, none, h],
            [height, none, none, v],
        )
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Recovers lines and frames from DE and VSYNC.

use crate::{Control, Links, Location, Rule, Violation};

/// Checks that a stream keeps its line length and its frame height.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    /// The length of the last line.
    pub(crate) width: Option<u32>,
    /// The height of the last frame.
    height: Option<u32>,
    /// The lines so far in this frame.
    lines: u32,
}

impl Shape {
    pub(crate) fn end_line(&mut self, found: u32) -> Option<Rule> {
        self.lines = self.lines.saturating_add(1);
        let expected = self.width.replace(found)?;
        (found != expected).then_some(Rule::LineLength { found, expected })
    }

    pub(crate) fn end_frame(&mut self) -> Option<Rule> {
        let found = core::mem::take(&mut self.lines);
        let expected = self.height.replace(found)?;
        (found != expected).then_some(Rule::FrameHeight { found, expected })
    }

    /// Ends a frame that may not be whole, so that no other is compared with it.
    pub(crate) fn forget_frame(&mut self) {
        self.lines = 0;
    }
}

/// The place of a visible pixel. Everything counts from zero.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Position {
    /// The frame.
    pub frame: u32,
    /// The pixel in its line.
    pub x: u32,
    /// The line in its frame.
    pub y: u32,
}

/// Places decoded pixels in the picture, and verifies that its size stays the same.
///
/// A line ends when DE falls. A frame ends when VSYNC changes in blanking, so either polarity
/// works.
///
/// ```
/// use wire::{Axis, Framer, Links, Position, Timing};
///
/// let (h, v) = (Axis::new(4, 1, 1, 1), Axis::new(3, 1, 1, 1));
/// let mode = Timing { h, v, ..Timing::default() };
/// let raster = (0..v.total()).flat_map(|y| (0..h.total()).map(move |x| mode.control(x, y)));
///
/// let mut framer = Framer::new(Links::Single);
/// let places = raster.filter_map(|control| framer.push(control, &mut |v| panic!("{v}")));
/// assert_eq!(places.last(), Some(Position { frame: 0, x: 3, y: 2 }));
/// ```
#[derive(Clone)]
pub struct Framer {
    links: Links,
    shape: Shape,
    pixels: u64,
    frame: u32,
    x: u32,
    vsync: Option<bool>,
}

impl Framer {
    /// Starts a stream. `links` serves only to locate violations by the link's clock.
    pub fn new(links: Links) -> Self {
        Self {
            links,
            shape: Shape::default(),
            pixels: 0,
            frame: 0,
            x: 0,
            vsync: None,
        }
    }

    /// Takes the control levels of the next pixel, and returns its place if it is visible.
    pub fn push(
        &mut self,
        control: Control,
        report: &mut dyn FnMut(Violation),
    ) -> Option<Position> {
        let place = control.contains(Control::DE).then_some(Position {
            frame: self.frame,
            x: self.x,
            y: self.shape.lines,
        });
        if place.is_some() {
            self.x = self.x.saturating_add(1);
        } else {
            let vsync = control.contains(Control::VSYNC);
            let frame_ends = self.vsync.replace(vsync) == Some(!vsync);
            self.blank(frame_ends, report);
        }
        self.pixels = self.pixels.wrapping_add(1);
        place
    }

    /// Ends the stream, and verifies the line and the frame that were open.
    pub fn finish(mut self, report: &mut dyn FnMut(Violation)) {
        self.blank(true, report);
    }

    fn blank(&mut self, frame_ends: bool, report: &mut dyn FnMut(Violation)) {
        let at = Location::Clock(self.pixels >> (self.links.count() - 1));
        let mut report = |rule: Option<Rule>| rule.into_iter().for_each(|rule| report(rule.at(at)));
        if self.x > 0 {
            report(self.shape.end_line(core::mem::take(&mut self.x)));
        }
        if frame_ends && self.shape.lines > 0 {
            report(self.shape.end_frame());
            self.frame = self.frame.saturating_add(1);
        }
    }
}

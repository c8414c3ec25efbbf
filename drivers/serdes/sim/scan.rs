// SPDX-License-Identifier: GPL-2.0

//! Takes a display's pixels through every bus and cable on their way to the panel.

use crate::{
    board::Board,
    models::Kind,
    picture::{self, Contents},
    signal::Size,
    stage::{fill, Row, Stage},
};
use kernel::prelude::*;
use wire::Control;

/// A snapshot of the way from a display controller to a panel, or to its own pins.
pub(crate) struct Scan {
    controller: usize,
    size: Size,
    /// `None` if no picture gets through.
    stages: Option<KVec<Stage>>,
}

impl Scan {
    /// Returns `None` unless a running display controller is `end`, or leads to it.
    pub(crate) fn new(board: &Board, end: usize) -> Result<Option<Self>> {
        let (Some(first), Some(last)) = (board.upstream(end).last(), board.parts.get(end)) else {
            return Ok(None);
        };
        let Kind::Controller(controller) = &first.kind else {
            return Ok(None);
        };

        let stages = match first.label.index == end {
            true => KVec::new(),
            false => board.stages(end)?,
        };
        Ok(controller.size().map(|size| Self {
            controller: first.label.index,
            size,
            stages: last.output.is_ok().then_some(stages),
        }))
    }

    /// Draws the picture. `read_row` fetches a row from a display controller's framebuffer.
    pub(crate) fn ppm(&self, read_row: impl Fn(usize, usize, &mut [u32])) -> Result<Contents> {
        let mut row = Row::new(self.size.width)?;
        let mut xrgb = KVec::from_elem(0, self.size.width, GFP_KERNEL)?;
        picture::ppm(self.size, |y, shown| {
            if let Some(stages) = &self.stages {
                read_row(self.controller, y, &mut xrgb);
                let pixels = row.send(stages, y == 0, &xrgb).iter();
                fill(shown, pixels.filter(|p| p.is_active()).map(|p| p.rgb()));
            }
        })
    }

    /// Returns whether HSYNC and VSYNC get through.
    pub(crate) fn syncs(&self) -> Result<[bool; 2]> {
        let mut row = Row::new(0)?;
        let pixels = self
            .stages
            .as_ref()
            .map_or(&[][..], |stages| row.send(stages, true, &[]));
        let arrives = |sync| pixels.iter().any(|pixel| pixel.control().contains(sync));
        Ok([Control::HSYNC, Control::VSYNC].map(arrives))
    }
}

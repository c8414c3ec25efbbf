// SPDX-License-Identifier: GPL-2.0

//! A picture of the whole raster: the pixels, the blanking, the syncs and the violations.

use image::RgbImage;
use wire::{Control, Pixel};

/// The most pixels in a row and the most rows, and the most pixels in all.
const MAX_SIDE: usize = 8192;
const MAX_PIXELS: usize = 24 << 20;

type Colour = [u8; 3];

const BLANKING: Colour = [0x40, 0x40, 0x40];
const HSYNC: Colour = [0x20, 0x60, 0xff];
const VSYNC: Colour = [0x20, 0xc0, 0x40];
const BOTH_SYNCS: Colour = [0x20, 0xe0, 0xe0];
const VIOLATION: Colour = [0xff, 0x00, 0x00];
/// The blanking of a row with a violation, since one red pixel is hard to find.
const NEAR_VIOLATION: Colour = [0x90, 0x10, 0x10];
const NOT_CAPTURED: Colour = [0x00, 0x00, 0x00];

#[derive(Clone, Copy)]
struct Dot {
    pixel: Pixel,
    is_wrong: bool,
}

/// The rows up to the end of a whole frame.
#[derive(Default)]
struct Page {
    rows: Vec<Vec<Dot>>,
    pixels: usize,
    has_violation: bool,
}

/// Keeps the first page, or the first that has a violation.
#[derive(Default)]
pub(crate) struct Chart {
    kept: Option<Page>,
    page: Page,
    row: Vec<Dot>,
    was_marked: bool,
    ends_page: bool,
}

impl Chart {
    /// Takes a pixel whose controls are active high. A row starts where `is_marked` does, and
    /// failing that after `period`.
    pub(crate) fn push(
        &mut self,
        pixel: Pixel,
        is_wrong: bool,
        is_marked: bool,
        period: Option<u64>,
    ) {
        let period = period
            .map_or(MAX_SIDE, |period| period as usize)
            .min(MAX_SIDE);
        if !std::mem::replace(&mut self.was_marked, is_marked) && is_marked {
            self.end_row();
        } else if self.row.len() > (period + period / 2).min(MAX_SIDE - 1) {
            let rest = self.row.split_off(period);
            self.end_row();
            self.row = rest;
        }
        self.row.push(Dot { pixel, is_wrong });
    }

    /// Says that a whole frame has ended. The page ends with its row.
    pub(crate) fn end_frame(&mut self) {
        self.ends_page = true;
    }

    fn end_row(&mut self) {
        let row = std::mem::take(&mut self.row);
        if !row.is_empty() && self.page.rows.len() < MAX_SIDE && self.page.pixels < MAX_PIXELS {
            self.page.has_violation |= row.iter().any(|dot| dot.is_wrong);
            self.page.pixels += row.len();
            self.page.rows.push(row);
        }
        if std::mem::take(&mut self.ends_page) {
            let page = std::mem::take(&mut self.page);
            if self
                .kept
                .as_ref()
                .is_none_or(|kept| page.has_violation && !kept.has_violation)
            {
                self.kept = Some(page);
            }
        }
    }

    pub(crate) fn finish(mut self) -> Option<RgbImage> {
        self.end_frame();
        self.end_row();
        let rows = self.kept?.rows;
        let width = rows.iter().map(Vec::len).max()?;
        let mut image = RgbImage::from_pixel(width as u32, rows.len() as u32, NOT_CAPTURED.into());
        for (y, row) in rows.iter().enumerate() {
            let has_violation = row.iter().any(|dot| dot.is_wrong);
            // A capture starts somewhere inside its first row.
            let left = match rows.get(1) {
                Some(next) if y == 0 => next.len().saturating_sub(row.len()),
                _ => 0,
            };
            for (x, dot) in (left..).zip(row) {
                image.put_pixel(x as u32, y as u32, colour(dot, has_violation).into());
            }
        }
        Some(image)
    }
}

fn colour(dot: &Dot, row_has_violation: bool) -> Colour {
    let has = |signal| dot.pixel.control().contains(signal);
    match (has(Control::HSYNC), has(Control::VSYNC)) {
        _ if dot.is_wrong => VIOLATION,
        _ if has(Control::DE) => dot.pixel.rgb().components(),
        (true, true) => BOTH_SYNCS,
        (true, false) => HSYNC,
        (false, true) => VSYNC,
        (false, false) if row_has_violation => NEAR_VIOLATION,
        (false, false) => BLANKING,
    }
}

// SPDX-License-Identifier: GPL-2.0

//! What a camera with a parallel bus makes of the scene.

use crate::bindings::serdes_sim_pattern::{self as Pattern, *};
use wire::Rgb;

/// The samples of a row, and how many data lines they take.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    pattern: Pattern,
    lines: u32,
}

/// BT.601's weights, to 16 bits, so that a grey keeps its value in the high byte.
fn luma(rgb: Rgb) -> u32 {
    let [red, green, blue] = rgb.components().map(u32::from);
    77 * red + 150 * green + 29 * blue
}

/// BT.601, with limited range.
fn yuv(rgb: Rgb) -> [u32; 3] {
    let [red, green, blue] = rgb.components().map(i32::from);
    [
        (16, 66, 129, 25),
        (128, -38, -74, 112),
        (128, 112, -94, -18),
    ]
    .map(|(zero, r, g, b)| (zero + ((r * red + g * green + b * blue + 128) >> 8)) as u32)
}

impl Format {
    pub(crate) const PATTERNS: &[(&str, Pattern)] = &[
        ("mono", SERDES_SIM_MONO),
        ("bggr", SERDES_SIM_BGGR),
        ("gbrg", SERDES_SIM_GBRG),
        ("grbg", SERDES_SIM_GRBG),
        ("rggb", SERDES_SIM_RGGB),
        ("uyvy", SERDES_SIM_UYVY),
        ("vyuy", SERDES_SIM_VYUY),
        ("yuyv", SERDES_SIM_YUYV),
        ("yvyu", SERDES_SIM_YVYU),
        ("rgb", SERDES_SIM_RGB),
    ];

    /// Returns `None` if there is no such format.
    pub(crate) fn new(pattern: Pattern, lines: u32) -> Option<Self> {
        let exists = match pattern {
            SERDES_SIM_RGB => matches!(lines, 16 | 24),
            SERDES_SIM_UYVY | SERDES_SIM_VYUY | SERDES_SIM_YUYV | SERDES_SIM_YVYU => {
                matches!(lines, 8 | 16)
            }
            _ => matches!(lines, 8..=16),
        };
        exists.then_some(Self { pattern, lines })
    }

    pub(crate) fn name(self) -> (&'static str, u32) {
        let found = Self::PATTERNS.iter().find(|(_, p)| *p == self.pattern);
        (found.map_or("", |(name, _)| name), self.lines)
    }

    /// Takes the colour out of a row if the camera has no eye for it.
    pub(crate) fn see(self, row: &mut [Rgb]) {
        if self.pattern == SERDES_SIM_MONO {
            for rgb in row {
                let grey = (luma(*rgb) >> 8) as u8;
                *rgb = Rgb::new(grey, grey, grey);
            }
        }
    }

    /// Hands `send` the data lines of each clock of row `y`.
    pub(crate) fn send(self, y: usize, row: &[Rgb], send: &mut dyn FnMut(u32)) {
        let unused = 16u32.saturating_sub(self.lines);
        let mut first = Rgb::BLACK;
        for (x, &rgb) in row.iter().enumerate() {
            let (odd_x, odd_y) = (x & 1 != 0, y & 1 != 0);
            if !odd_x {
                first = rgb;
            }
            let [red, green, blue] = rgb.components().map(u32::from);
            // The scene has 8 bits a colour, so the luma lends the others.
            let mosaic = |red_at| {
                let colour = match red_at {
                    at if at == (odd_x, odd_y) => red,
                    at if at == (!odd_x, !odd_y) => blue,
                    _ => green,
                };
                (colour << 8 | luma(rgb) & 0xff) >> unused
            };
            // Both pixels of a pair have the colour of the first.
            let mut pair = |luma_first: bool, v_first: bool| {
                let ([y, ..], [_, u, v]) = (yuv(rgb), yuv(first));
                let chroma = if odd_x == v_first { u } else { v };
                let [high, low] = if luma_first { [y, chroma] } else { [chroma, y] };
                if self.lines == 16 {
                    return high << 8 | low;
                }
                send(high);
                low
            };
            let word = match self.pattern {
                SERDES_SIM_MONO => luma(rgb) >> unused,
                SERDES_SIM_RGGB => mosaic((false, false)),
                SERDES_SIM_GRBG => mosaic((true, false)),
                SERDES_SIM_GBRG => mosaic((false, true)),
                SERDES_SIM_BGGR => mosaic((true, true)),
                SERDES_SIM_UYVY => pair(false, false),
                SERDES_SIM_VYUY => pair(false, true),
                SERDES_SIM_YUYV => pair(true, false),
                SERDES_SIM_YVYU => pair(true, true),
                SERDES_SIM_RGB if self.lines == 16 => red >> 3 << 11 | green >> 2 << 5 | blue >> 3,
                SERDES_SIM_RGB => red | green << 8 | blue << 16,
            };
            send(word);
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! How well some words decode, and how much the result looks like a picture.

use wire::lvds::{Decoder, Format, Word};
use wire::{Control, Framer, Pixel, Rgb, Rule, Violation};

use crate::codec::signals::Signals;

/// How many times less noisy a picture must become. Swapped links make a ramp five times noisier.
const NOISE_RATIO: f64 = 3.0;
/// Noise says nothing of a drawing or a test pattern, which has few shades.
const MIN_SHADES: usize = 40;
/// In a photograph, a step to the next pixel has less than this share of the picture's variance.
const MAX_ROUGHNESS: f64 = 0.1;

#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub(super) violations: usize,
    pub(super) visible: usize,
    /// The clock of the first visible pixel.
    pub(super) first_visible: usize,
    pub(super) de_is_low: bool,
    pub(super) has_hsync: bool,
    pub(super) is_black_in_blanking: bool,
    are_swapped: bool,
    /// The pixels that have one above them.
    stacked: usize,
    /// The mean square of the step to the next pixel in a line, and in a column.
    across: f64,
    down: f64,
    variance: f64,
    /// The most values that one of red, green and blue takes.
    shades: usize,
}

fn square(a: Rgb, b: Rgb) -> u64 {
    let steps = a.components().into_iter().zip(b.components());
    steps.map(|(a, b)| u64::from(a.abs_diff(b)).pow(2)).sum()
}

impl Score {
    pub(super) fn of(words: &[Word], format: Format) -> Self {
        let each = format.links.count() as usize;
        let mut pixels = vec![Pixel::default(); words.len() * each];
        let (mut violations, mut heights) = (0, 0);
        // A capture may start inside a frame, so one change of height proves nothing.
        let mut count = |violation: Violation| {
            let is_height = matches!(violation.rule, Rule::FrameHeight { .. });
            heights += usize::from(is_height);
            violations += usize::from(!is_height || heights > 1);
        };
        Decoder::new(format).decode(words, &mut pixels, &mut count);
        let signals = Signals::detect(&pixels);
        let mut score = Self {
            de_is_low: signals.active_low.contains(Control::DE),
            has_hsync: signals.has_hsync,
            are_swapped: signals.are_swapped,
            is_black_in_blanking: true,
            ..Self::default()
        };

        let mut framer = Framer::new(format.links);
        let (mut across, mut down, mut line) = (0, 0, Vec::new());
        let mut counts = [[0_u32; 256]; 3];
        let mended = pixels.iter().map(|&pixel| signals.mend(pixel)).enumerate();
        for (index, pixel) in mended.skip_while(|(_, pixel)| pixel.is_active()) {
            let rgb = pixel.rgb();
            let Some(place) = framer.push(pixel.control(), &mut count) else {
                score.is_black_in_blanking &= rgb == Rgb::BLACK;
                continue;
            };
            let x = place.x as usize;
            if x == line.len() {
                line.push(rgb);
            } else if place.y > 0 {
                down += square(line[x], rgb);
                score.stacked += 1;
            }
            line[x] = rgb;
            across += square(line[x.saturating_sub(1)], rgb);
            for (counts, value) in counts.iter_mut().zip(rgb.components()) {
                counts[usize::from(value)] += 1;
            }
            if score.visible == 0 {
                score.first_visible = index / each;
            }
            score.visible += 1;
        }

        let visible = score.visible.max(1) as f64;
        for counts in counts {
            let moment = |power| {
                let terms = counts
                    .iter()
                    .zip(0..)
                    .map(|(&n, v)| f64::from(n) * f64::from(v).powi(power));
                terms.sum::<f64>() / visible
            };
            score.variance += moment(2) - moment(1).powi(2);
            score.shades = score.shades.max(counts.iter().filter(|&&n| n > 0).count());
        }
        Self {
            violations,
            across: across as f64 / visible,
            down: down as f64 / score.stacked.max(1) as f64,
            ..score
        }
    }

    /// Whether it has lines, one under another, and syncs that make sense.
    pub(super) fn is_video(&self) -> bool {
        self.stacked > 0 && !self.are_swapped
    }

    pub(super) fn has_raster_of(&self, other: &Self) -> bool {
        self.visible.abs_diff(other.visible) <= 2
    }

    pub(super) fn noise(&self) -> f64 {
        self.across
    }

    /// Whether this looks like a photograph, and `other` like the same with its bits mixed up.
    ///
    /// Dropping bits into lower places makes any picture quieter, but only by making it darker, so
    /// the noise has to fall against the contrast too.
    pub(super) fn is_far_smoother_than(&self, other: &Self) -> bool {
        let darkening = (other.variance / self.variance).max(1.0);
        self.shades >= MIN_SHADES
            && self.across < MAX_ROUGHNESS * self.variance
            && self.across * darkening * NOISE_RATIO < other.across
            && self.down * darkening <= other.down * 1.01
    }
}

// SPDX-License-Identifier: GPL-2.0

//! How well some words decode, and how much the result looks like a picture.

use wire::lvds::{Decoder, Format, Word};
use wire::{Control, Framer, Pixel, Rgb, Rule, Violation};

use crate::codec::signals::Signals;

/// Bits of colour can pass for DE over fewer lines, or shorter ones.
const MIN_SIDE: usize = 4;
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
    /// Whether DE is low throughout, and neither sync changes.
    pub(super) is_silent: bool,
    pub(super) is_black_in_blanking: bool,
    /// Whether a line ends in another colour, so that black blanking is not its last pixel held.
    pub(super) ends_in_colour: bool,
    are_swapped: bool,
    /// The lines, and the changes of a sync inside them.
    lines: usize,
    restless: usize,
    /// The pulses of HSYNC.
    pulses: usize,
    /// How often each low bit of a colour differs from that of the pixel before or above.
    toggles: [u32; 5],
    /// The mean square of the step to the next pixel in a line, and in a column.
    across: f64,
    down: f64,
    variance: f64,
    /// The most values that one of red, green and blue takes.
    shades: usize,
}

impl Score {
    /// Counts the bits that differ, and returns the square of the distance.
    fn step(&mut self, a: Rgb, b: Rgb) -> u64 {
        let differing = a.xrgb() ^ b.xrgb();
        for (bit, toggles) in self.toggles.iter_mut().enumerate() {
            *toggles += (differing & 0x01_0101 << bit).count_ones();
        }
        let steps = a.components().into_iter().zip(b.components());
        steps.map(|(a, b)| u64::from(a.abs_diff(b)).pow(2)).sum()
    }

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
            is_silent: pixels
                .iter()
                .all(|p| !p.is_active() && p.control() == pixels[0].control()),
            is_black_in_blanking: true,
            ..Self::default()
        };

        let mut framer = Framer::new(format.links);
        let (mut across, mut down, mut stacked, mut line) = (0, 0, 0, Vec::new());
        let (mut controls, mut has_blanking) = (Control::NONE, false);
        let mut last = Rgb::BLACK;
        let mut counts = [[0_u32; 256]; 3];
        let mended = pixels.iter().map(|&pixel| signals.mend(pixel)).enumerate();
        for (index, pixel) in mended.skip_while(|(_, pixel)| pixel.is_active()) {
            let (rgb, before) = (
                pixel.rgb(),
                std::mem::replace(&mut controls, pixel.control()),
            );
            score.pulses +=
                usize::from(controls.contains(Control::HSYNC) && !before.contains(Control::HSYNC));
            let Some(place) = framer.push(pixel.control(), &mut count) else {
                score.is_black_in_blanking &= rgb == Rgb::BLACK;
                score.ends_in_colour |= last != Rgb::BLACK;
                has_blanking = true;
                continue;
            };
            last = rgb;
            let x = place.x as usize;
            score.lines += usize::from(x == 0);
            score.restless += usize::from(x > 0 && before != controls);
            if x == line.len() {
                line.push(rgb);
            } else if place.y > 0 {
                down += score.step(line[x], rgb);
                stacked += 1;
            }
            line[x] = rgb;
            across += score.step(line[x.saturating_sub(1)], rgb);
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
            is_black_in_blanking: score.is_black_in_blanking && has_blanking,
            across: across as f64 / visible,
            down: down as f64 / f64::from(stacked.max(1)),
            ..score
        }
    }

    /// Whether it has some lines, syncs that keep to the blanking, and HSYNC or black in that.
    pub(super) fn is_video(&self) -> bool {
        self.lines >= MIN_SIDE
            && self.visible >= MIN_SIDE * self.lines
            && self.restless * 2 < self.lines
            && (self.pulses + 1 >= self.lines || self.is_black_in_blanking)
            && !self.are_swapped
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
        // The lower a bit, the more often it changes. An 18-bit source lacks the lowest two.
        let lowest = if self.toggles[..2] == [0, 0] { 2 } else { 0 };
        let [first, second, third] = [0, 1, 2].map(|bit| self.toggles[lowest + bit]);
        first.min(second) * 4 >= third * 3
            && self.shades >= MIN_SHADES
            && self.across < MAX_ROUGHNESS * self.variance
            && self.across * darkening * NOISE_RATIO < other.across
            && self.down * darkening <= other.down * 1.01
    }
}

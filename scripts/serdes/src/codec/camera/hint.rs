// SPDX-License-Identifier: GPL-2.0

//! Looks for one mistake that would explain a broken capture of Camera Link.
//!
//! Only the clock lane and the enables show one. The ports may carry anything, a Bayer mosaic or
//! several taps included, so noise in them is no evidence.

use std::fmt;

use wire::camera_link::{Beat, Decoder, Framer};
use wire::lvds::{Receiver, Word};
use wire::{Rule, Violation};

use super::enables::Ties;
use crate::codec::hint::{Mistake, MAX_CHOICES, MIN_VIOLATIONS};

/// Bits of a picture can pass for the enables over fewer lines, or shorter ones.
const MIN_SIDE: u32 = 8;
/// The lane that has the enables.
const ENABLES: usize = 2;

/// What would keep the enables from their places.
#[derive(Clone, Copy)]
enum Slip {
    Lanes(Mistake),
    /// Their lane is in this column.
    Column(usize),
    LvalForFval,
    /// One bus was read as the lanes in a row, and is the receiver's pins.
    Pins,
}

/// How some words decode.
#[derive(Default)]
struct Fit {
    clock_words: usize,
    violations: usize,
    spans_frames: bool,
    width: u32,
    height: u32,
    /// In clocks, with its gaps.
    longest_line: usize,
    lines: usize,
    frame_edges: usize,
}

impl Fit {
    fn of(words: impl Iterator<Item = Word> + Clone, mut ties: Ties) -> Self {
        ties.learn(words.clone());
        let (mut fit, mut decoder, mut framer) = (Self::default(), Decoder::new(), Framer::new());
        let (mut last, mut length) = (None, 0);
        for word in words {
            let beat = ties.apply(decoder.decode(word, &mut |_| fit.clock_words += 1));
            let place = framer.push(beat, &mut |Violation { rule, .. }| {
                fit.violations += 1;
                fit.spans_frames |= rule == Rule::LineSpansFrames;
            });
            if let Some(place) = place {
                fit.width = fit.width.max(place.x + 1);
                fit.height = fit.height.max(place.y + 1);
                fit.lines += usize::from(place.x == 0);
            }
            length = if beat.lval && beat.fval {
                length + 1
            } else {
                0
            };
            fit.longest_line = fit.longest_line.max(length);
            fit.frame_edges += usize::from(last.replace(beat.fval) == Some(!beat.fval));
        }
        fit
    }

    fn is_picture(&self, found: &Self) -> bool {
        self.width.min(self.height) >= MIN_SIDE
            && self.frame_edges > 0
            && !self.spans_frames
            && self.violations <= (found.violations / 20).min(self.lines / 20)
    }
}

/// Describes the mistake without which `sample` decodes, if there is one.
pub(super) fn suggest(sample: &[Word], ties: Ties, has_clock: bool) -> Option<String> {
    let fit = |slip: Slip| {
        let pairs = sample.windows(2);
        Fit::of(pairs.map(move |pair| slip.mend(pair[0], pair[1])), ties)
    };
    let found = Fit::of(sample.iter().copied(), ties);
    let inverted = Slip::Lanes(Mistake::Inverted(Some(ENABLES)));

    let mut slips = Vec::new();
    if found.clock_words >= MIN_VIOLATIONS {
        let all = [Mistake::Inverted(None), Mistake::AllInverted].into_iter();
        slips.extend(all.chain((1..7).map(Mistake::Early)).map(Slip::Lanes));
        slips.retain(|&slip| fit(slip).clock_words <= found.clock_words / 20);
    } else if found.violations >= MIN_VIOLATIONS || found.spans_frames || found.height <= 1 {
        slips.extend([0, 1, 3].map(Slip::Column));
        slips.extend([inverted, Slip::Lanes(Mistake::BitOrder), Slip::LvalForFval]);
        slips.extend((!has_clock).then_some(Slip::Pins));
        let is_sound = found.violations < MIN_VIOLATIONS && !found.spans_frames;
        slips.retain(|&slip| {
            let mended = fit(slip);
            match slip {
                // LVAL may pulse between frames, but no line is as long as several of its pulses.
                Slip::Lanes(Mistake::Inverted(_)) if is_sound => {
                    mended.is_picture(&found) && found.longest_line > 2 * mended.longest_line
                }
                _ => mended.is_picture(&found) && !(is_sound && found.height > 0),
            }
        });
    }
    let choices: Vec<_> = slips.iter().map(Slip::to_string).collect();
    let is_useful = (1..=MAX_CHOICES).contains(&choices.len());
    is_useful.then(|| format!("the input fits if {}", choices.join("; or if ")))
}

impl Slip {
    fn mend(self, word: Word, next: Word) -> Word {
        match self {
            Self::Lanes(mistake) => mistake.mend(word, next),
            Self::Column(column) => word.with_lane(ENABLES, word.lane(column)),
            Self::LvalForFval => {
                let beat = Beat::from_word(word);
                let (lval, fval) = (beat.fval, beat.lval);
                Beat { lval, fval, ..beat }.to_word()
            }
            Self::Pins => {
                let bits = (0..4).map(|lane| u32::from(word.lane(lane)) << (7 * lane));
                Receiver::Ds90cr286a.word(bits.sum())
            }
        }
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lanes(mistake) => mistake.fmt(f),
            Self::Column(column) => write!(f, "lane a{ENABLES} is in column a{column}"),
            Self::LvalForFval => write!(f, "LVAL and FVAL are swapped"),
            Self::Pins => write!(f, "the bits are RxOUT pins: try --signal rxout=NAME"),
        }
    }
}

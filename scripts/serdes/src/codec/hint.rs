// SPDX-License-Identifier: GPL-2.0

//! Looks for one mistake that would explain a lane capture.
//!
//! Many mistakes break no rule: `jeida-24` read as `vesa-24` is valid. But they move low bits into
//! high places, which makes a real picture much noisier, so noise is the second measure.

use std::fmt;

use wire::lvds::{Coding, Decoder, Format, Word};
use wire::{Framer, Links, Pixel, Rule, Violation};

/// Noise says nothing of a drawing, in which less than this share of pixels differs from the last.
const MIN_DETAIL: f64 = 0.1;
/// How many times less noisy a picture must become. Swapped links make a ramp five times noisier.
const NOISE_RATIO: f64 = 3.0;
const ALL_BITS: u8 = 0x7f;

#[derive(Clone, Copy)]
enum Mistake {
    Coding(Coding),
    /// Lane `n` of each link is in column `order[n]`.
    Order([usize; 4]),
    LinksSwapped,
    BitOrder,
    /// One data lane, or with `None` the clock lane, has its two wires swapped.
    Inverted(Option<usize>),
    AllInverted,
    /// Each row starts this many bits before its clock does.
    Early(u32),
}

/// Describes the mistake without which `sample` decodes far better, if there is one.
pub(crate) fn suggest(sample: &[Word], format: Format, lanes: &[usize]) -> Option<String> {
    let found = Score::of(sample.iter().copied(), format);
    if found.violations == 0 && found.detail < MIN_DETAIL {
        return None;
    }
    // The first of equals wins, and the simpler mistakes come first.
    let (mistake, best) = mistakes(format, lanes)
        .into_iter()
        .map(|mistake| (mistake, mistake.undo(sample, format)))
        // The blanking of a sound capture is quiet too, but it is not the picture.
        .filter(|(_, score)| found.violations > 0 || score.visible.abs_diff(found.visible) <= 2)
        .reduce(|best, next| if next.1 < best.1 { next } else { best })?;

    if found.violations > 0 && best.violations <= found.violations / 20 {
        Some(format!("the input fits if {mistake}"))
    } else if best.violations <= found.violations && best.noise * NOISE_RATIO < found.noise {
        Some(format!("the picture is far less noisy if {mistake}"))
    } else {
        None
    }
}

fn mistakes(format: Format, lanes: &[usize]) -> Vec<Mistake> {
    // Reading fewer lanes would hide violations and noise, and explain neither.
    let fits = |&coding: &Coding| {
        coding != format.coding
            && coding.depth() >= format.coding.depth()
            && Format::new(coding, format.links)
                .lanes()
                .all(|lane| lanes.contains(&lane))
    };
    let codings = Coding::ALL.iter().copied().filter(fits);
    let mut all: Vec<_> = codings.map(Mistake::Coding).collect();

    let moved = |order: &[usize; 4]| (0..4).filter(|&lane| order[lane] != lane).count();
    let mut orders: Vec<_> = (0..256)
        .map(|digits| [0, 2, 4, 6].map(|shift| digits >> shift & 3))
        .filter(|order| (0..4).all(|lane| order.contains(&lane)) && moved(order) > 0)
        .filter(|order| order[3] == 3 || format.lanes().any(|lane| lane == 3))
        .collect();
    orders.sort_by_key(moved);

    all.extend((format.links == Links::Dual).then_some(Mistake::LinksSwapped));
    all.extend([Mistake::BitOrder, Mistake::Inverted(None)]);
    all.extend(format.lanes().map(|lane| Mistake::Inverted(Some(lane))));
    all.push(Mistake::AllInverted);
    all.extend(orders.into_iter().map(Mistake::Order));
    all.extend((1..7).map(Mistake::Early));
    all
}

impl Mistake {
    /// Scores the sample as it would have been without the mistake.
    fn undo(self, sample: &[Word], format: Format) -> Score {
        let format = match self {
            Self::Coding(coding) => Format::new(coding, format.links),
            _ => format,
        };
        let pairs = sample.windows(2);
        Score::of(pairs.map(|pair| self.mend(pair[0], pair[1])), format)
    }

    fn mend(self, word: Word, next: Word) -> Word {
        let get = |word: Word, lane: Option<usize>| lane.map_or(word.clock(), |n| word.lane(n));
        let mended = |lane: Option<usize>| {
            let bits = get(word, lane);
            match self {
                Self::Coding(_) => bits,
                Self::Order(order) => get(word, lane.map(|n| n & 4 | order[n & 3])),
                Self::LinksSwapped => get(word, lane.map(|n| n ^ 4)),
                Self::BitOrder => bits.reverse_bits() >> 1,
                Self::Inverted(which) if which != lane => bits,
                Self::Inverted(_) | Self::AllInverted => bits ^ ALL_BITS,
                Self::Early(by) => bits << by | get(next, lane) >> (7 - by),
            }
        };
        let lanes: [u8; 8] = std::array::from_fn(|lane| mended(Some(lane)));
        Word::new(mended(None), &lanes)
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Coding(coding) => write!(f, "it is {coding}: try --format {coding}"),
            Self::Order(order) => match (0..4).filter(|&n| order[n] != n).collect::<Vec<_>>()[..] {
                [a, b] => write!(f, "lanes a{a} and a{b} are swapped"),
                ref moved => {
                    let moves = moved
                        .iter()
                        .map(|&n| format!("a{n} is in column a{}", order[n]));
                    write!(
                        f,
                        "the lanes are out of order: {}",
                        moves.collect::<Vec<_>>().join(", ")
                    )
                }
            },
            Self::LinksSwapped => write!(f, "the odd and even links are swapped"),
            Self::BitOrder => write!(f, "each cell is reversed: the first-sent bit goes first"),
            Self::Inverted(Some(lane)) => write!(f, "lane a{lane} has its P and N swapped"),
            Self::Inverted(None) => write!(f, "the clock lane has its P and N swapped"),
            Self::AllInverted => write!(f, "every lane has its P and N swapped"),
            Self::Early(by) => write!(f, "each clock starts at digit {} of its row", by + 1),
        }
    }
}

/// Less is better, and violations count first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Score {
    violations: usize,
    /// The mean square of the step from one pixel to the next.
    noise: f64,
    detail: f64,
    visible: u32,
}

impl Score {
    fn of(words: impl ExactSizeIterator<Item = Word>, format: Format) -> Self {
        let words: Vec<_> = words.collect();
        let mut pixels = vec![Pixel::default(); words.len() * format.links.count() as usize];
        let mut violations = 0;
        // A capture may start inside a frame, so its height proves nothing.
        let mut count = |violation: Violation| {
            violations += usize::from(!matches!(violation.rule, Rule::FrameHeight { .. }));
        };
        Decoder::new(format).decode(&words, &mut pixels, &mut count);

        let mut framer = Framer::new(format.links);
        let (mut visible, mut changes, mut squares, mut last) = (0, 0, 0.0, [0; 3]);
        for pixel in pixels.iter().skip_while(|pixel| pixel.is_active()) {
            let Some(place) = framer.push(pixel.control(), &mut count) else {
                continue;
            };
            let this = pixel.rgb().components();
            if place.x > 0 && this != last {
                changes += 1;
                squares += (0..3)
                    .map(|n| f64::from(this[n].abs_diff(last[n])).powi(2))
                    .sum::<f64>();
            }
            visible += 1;
            last = this;
        }
        Self {
            // No picture at all is as bad as a violation in every clock.
            violations: violations + if visible == 0 { words.len() } else { 0 },
            noise: squares / f64::from(visible.max(1)),
            detail: f64::from(changes) / f64::from(visible.max(1)),
            visible,
        }
    }
}

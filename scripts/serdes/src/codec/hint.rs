// SPDX-License-Identifier: GPL-2.0

//! Looks for one mistake that would explain a lane capture.
//!
//! Many mistakes break no rule: `jeida-24` read as `vesa-24` is valid. But they move low bits into
//! high places, which makes a real picture much noisier, so noise is the second measure. A hint
//! has to be right or absent, so where the evidence fits several mistakes, it names them all.

mod score;

use std::fmt;

use wire::lvds::{Coding, Format, Word};
use wire::Links;

use score::Score;

/// A wiring mistake breaks a rule again and again. Fewer violations are damage, and could vanish
/// by chance.
pub(super) const MIN_VIOLATIONS: usize = 8;
/// The clocks, from the first visible one, in which a capture without violations is searched.
const PICTURE: usize = 1 << 16;
/// The most mistakes that a hint offers.
pub(super) const MAX_CHOICES: usize = 3;
const ALL_BITS: u8 = 0x7f;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mistake {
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

type Candidates = Vec<(Mistake, Score)>;

/// Describes the mistake without which `sample` decodes far better, if there is one.
pub(crate) fn suggest(
    mut sample: &[Word],
    format: Format,
    lanes: &[usize],
    has_clock: bool,
) -> Option<String> {
    // Undoing a mistake takes the next word too, so the last one is left out of every score.
    let score = |sample: &[Word]| Some(Score::of(sample.split_last()?.1, format));
    let mut found = score(sample)?;
    let is_broken = found.violations >= MIN_VIOLATIONS || found.is_silent;
    if !is_broken && sample.len() > PICTURE {
        let rest = &sample[found.first_visible.saturating_sub(1)..];
        sample = &rest[..rest.len().min(PICTURE)];
        found = score(sample)?;
    }
    let all = mistakes(format, lanes).into_iter();
    let all = all.map(|mistake| (mistake, mistake.undo(sample, format, has_clock)));
    let is_shown = |&(mistake, score): &(Mistake, Score)| match mistake {
        // The clock lane shows these in any capture, however short.
        Mistake::Inverted(None) | Mistake::AllInverted | Mistake::Early(_) if has_clock => true,
        Mistake::Coding(coding) if [coding, format.coding].contains(&Coding::Balanced) => true,
        Mistake::BitOrder if format.coding == Coding::Balanced => true,
        // Among so many shuffles, one may make lines out of colour bars.
        _ => score.is_video() && (mistake.is_simple() || score.is_black_in_blanking),
    };
    let all: Candidates = all.filter(is_shown).collect();

    let (claim, mut choices) = if is_broken {
        ("the input fits", fitting(all, &found))
    } else {
        // With A2 inverted, a sound link looks like one whose DE is active low.
        let inverted = all
            .iter()
            .find(|(mistake, _)| *mistake == Mistake::Inverted(Some(2)));
        if let Some((mistake, score)) = inverted {
            if found.de_is_low && score.is_black_in_blanking && !found.is_black_in_blanking {
                return Some(format!(
                    "DE is active high and the blanking black if {mistake}"
                ));
            }
        }
        let is_better = |(_, score): &(_, Score)| {
            score.violations <= found.violations
                && score.has_raster_of(&found)
                && score.is_far_smoother_than(&found)
        };
        (
            "the picture is far less noisy",
            all.into_iter().filter(is_better).collect(),
        )
    };
    // Among the many ways to shuffle lanes, one may be smooth by luck. That is no evidence against
    // a simple mistake, and without violations it is none for itself.
    let all = choices.clone();
    choices.retain(|(mistake, score)| {
        let mut rivals = all
            .iter()
            .filter(|(rival, _)| rival.is_simple() || !mistake.is_simple());
        !rivals.any(|(_, other)| other.is_far_smoother_than(score))
    });
    if !is_broken && !choices.iter().any(|(mistake, _)| mistake.is_simple()) {
        return None;
    }
    choices.sort_by(|a, b| a.1.noise().total_cmp(&b.1.noise()));
    let choices: Vec<_> = choices
        .iter()
        .map(|(mistake, _)| mistake.to_string())
        .collect();
    let is_useful = (1..=MAX_CHOICES).contains(&choices.len());
    is_useful.then(|| format!("{claim} if {}", choices.join("; or if ")))
}

/// Keeps the mistakes that would account for the violations.
fn fitting(mut all: Candidates, found: &Score) -> Candidates {
    all.retain(|(_, score)| {
        // Where the source goes on drawing in blanking, a pattern's bits can pass for DE.
        let is_picture =
            found.violations >= MIN_VIOLATIONS || (score.has_hsync && score.is_black_in_blanking);
        score.violations <= found.violations / 20 && is_picture
    });
    // A sender may set the reserved bit on purpose, and then nothing else gets better.
    let is_no_worse = |(_, score): &(_, Score)| {
        found.visible == 0
            || !score.has_raster_of(found)
            || score.is_black_in_blanking
            || (!found.is_black_in_blanking && score.noise() <= found.noise())
    };
    if !all.iter().any(is_no_worse) {
        all.clear();
    }
    // Inverting every lane or only the clock may both fit, but only one leaves the blanking black.
    // That tells nothing if the other way it is a white last pixel that the source holds.
    let black = || all.iter().filter(|(_, score)| score.is_black_in_blanking);
    if black().next().is_some() {
        let may_be_held = black().all(|(_, score)| !score.ends_in_colour);
        all.retain(|(mistake, score)| {
            let is_clock = matches!(mistake, Mistake::Inverted(None) | Mistake::AllInverted);
            score.is_black_in_blanking || (may_be_held && is_clock)
        });
    }
    all
}

fn moved(order: &[usize; 4]) -> usize {
    (0..4).filter(|&lane| order[lane] != lane).count()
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
    /// Whether it moves no more than two lanes.
    fn is_simple(self) -> bool {
        !matches!(self, Self::Order(order) if moved(&order) > 2)
    }

    /// Scores the sample as it would have been without the mistake.
    fn undo(self, sample: &[Word], format: Format, has_clock: bool) -> Score {
        let format = match self {
            Self::Coding(coding) => Format::new(coding, format.links),
            _ => format,
        };
        let words = sample
            .windows(2)
            .map(|pair| match self.mend(pair[0], pair[1]) {
                word if has_clock => word,
                word => word.with_clock(Word::PLAIN_CLOCK),
            });
        Score::of(&words.collect::<Vec<_>>(), format)
    }

    /// Returns `word` as it would have been without the mistake.
    pub(super) fn mend(self, word: Word, next: Word) -> Word {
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
            Self::BitOrder => write!(f, "each word is reversed: try --lsb-first"),
            Self::Inverted(Some(lane)) => write!(f, "lane a{lane} has its P and N swapped"),
            Self::Inverted(None) => write!(f, "the clock lane has its P and N swapped"),
            Self::AllInverted => write!(f, "every lane has its P and N swapped"),
            Self::Early(by) => write!(f, "each clock starts at digit {} of its row", by + 1),
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! OpenLDI DC balance (DS90C387R, "DC Balance" and Table 10).
//!
//! All eight lanes are worked on at once, a byte each in a `u64`. A running disparity is stored
//! plus seven, as 1 to 14, so that bit 3 says whether it is positive. A flag is bit 0 of a byte.
//! No sum leaves its byte.

use super::word::{Word, DATA, ONES};
use crate::{Control, Links, Location, Pixel, Rgb, Rule, Violation};

const BIAS: u8 = 7;

/// Bit 0 of each link's half of a `u64`.
const HALVES: u64 = 1 << 32 | 1;

/// The ones minus the zeros that a lane has sent.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Disparity(i8);

impl Disparity {
    /// The lowest that DC balance allows.
    pub const MIN: Self = Self(-6);
    /// The highest that DC balance allows.
    pub const MAX: Self = Self(7);

    /// Makes a disparity, if `value` is in range.
    pub fn new(value: i8) -> Option<Self> {
        Some(Self(value)).filter(|new| (Self::MIN..=Self::MAX).contains(new))
    }

    /// Returns the value.
    pub const fn get(self) -> i8 {
        self.0
    }

    const fn stored(self) -> u8 {
        BIAS.wrapping_add_signed(self.0)
    }
}

/// Returns a flag for each lane in use.
#[inline(always)]
const fn used(links: Links) -> u64 {
    match links {
        Links::Single => ONES >> 32,
        Links::Dual => ONES,
    }
}

/// Counts the ones in each lane.
#[inline(always)]
const fn count_ones(lanes: u64) -> u64 {
    let pairs = lanes.wrapping_sub(lanes >> 1 & (ONES * 0x55));
    let nibbles = (pairs & (ONES * 0x33)).wrapping_add(pairs >> 2 & (ONES * 0x33));
    nibbles.wrapping_add(nibbles >> 4) & (ONES * 0x0f)
}

/// Adds the disparity of seven bits, of which `ones` are set, to each of `lanes`.
#[inline(always)]
const fn advance(running: u64, ones: u64, lanes: u64) -> u64 {
    running.wrapping_add((ones << 1).wrapping_sub(lanes.wrapping_mul(7)))
}

/// Lays two pixels out on the lanes, leaving DCBAL clear.
///
/// Assumed, as the datasheet's text lacks Figure 19: in the order sent, A0 is R2 to R7, A1 is G2 to
/// G7, A2 is B2 to B7 and A3 is R0 R1 G0 G1 B0 B1, and DCBAL comes last.
#[inline(always)]
const fn to_lanes(odd: Rgb, even: Rgb) -> u64 {
    let mirrored = ((odd.xrgb() as u64) << 40 | (even.xrgb() as u64) << 8).reverse_bits();
    (mirrored & (HALVES * 0x3f_3f3f)) << 1
        | (mirrored & (HALVES * 0xc0)) << 23
        | (mirrored & (HALVES * 0xc000)) << 13
        | (mirrored & (HALVES * 0xc0_0000)) << 3
}

/// Undoes [`to_lanes`].
#[inline(always)]
const fn from_lanes(lanes: u64) -> [Rgb; 2] {
    let mirrored = lanes >> 1 & (HALVES * 0x3f_3f3f)
        | lanes >> 23 & (HALVES * 0xc0)
        | lanes >> 13 & (HALVES * 0xc000)
        | lanes >> 3 & (HALVES * 0xc0_0000);
    let both = mirrored.reverse_bits();
    [
        Rgb::from_xrgb((both >> 40) as u32),
        Rgb::from_xrgb((both >> 8) as u32),
    ]
}

/// Returns each lane's control word: for level 0, 1110000 if the running disparity is positive and
/// else 1111000; for level 1, 1100000 or 1111100 likewise.
#[inline(always)]
const fn control_words(running: u64, levels: u64) -> u64 {
    let positive = running >> 3 & ONES;
    let other = positive ^ ONES;
    (ONES * 0b1100000) | (levels & positive ^ ONES) << 4 | other << 3 | (levels & other) << 2
}

/// Returns bits in each lane that holds no control word.
#[inline(always)]
const fn control_faults(lanes: u64) -> u64 {
    (lanes ^ (ONES * 0b1100000)) & (ONES * 0b1100011) | lanes << 1 & !lanes & (ONES * 0b0011000)
}

/// The transmitter's running disparities.
#[derive(Clone, Copy)]
pub(super) struct Sender {
    lanes: u64,
    clock: u8,
}

impl Sender {
    pub(super) fn new(disparity: Disparity) -> Self {
        Self {
            lanes: ONES * u64::from(disparity.stored()),
            clock: disparity.stored(),
        }
    }

    pub(super) fn disparity(&self, lane: usize) -> Disparity {
        Disparity(Word(self.lanes).lane(lane).wrapping_sub(BIAS) as i8)
    }

    #[inline(always)]
    pub(super) fn send(&mut self, links: Links, [odd, even]: [Pixel; 2]) -> Word {
        let (lanes, ones);
        if odd.is_active() {
            let data = to_lanes(odd.rgb(), even.rgb());
            let data_ones = count_ones(data);
            // Data with more ones than zeros is inverted from zero up, and other data from zero
            // down.
            let heavy = data_ones >> 2 & ONES;
            let invert = (self.lanes.wrapping_add(heavy) >> 3 ^ !heavy) & ONES;
            lanes = data ^ invert.wrapping_mul(0x7f);
            ones = data_ones ^ invert.wrapping_mul(7);
        } else {
            // Assumed: the lanes that Table 10 leaves out send level 0, and control words count
            // towards the running disparity.
            let syncs = u64::from(odd.control().bits());
            lanes = control_words(self.lanes, syncs & 1 | (syncs & 2) << 7);
            ones = count_ones(lanes);
        }
        self.lanes = advance(self.lanes, ones, ONES);
        Word(self.send_clock(odd.is_active()).0 | lanes & used(links).wrapping_mul(0x7f))
    }

    /// Assumed: the clock lane picks between its two words by its own running disparity.
    #[inline(always)]
    fn send_clock(&mut self, de: bool) -> Word {
        let (word, disparity) = match (de, self.clock > BIAS) {
            (true, true) => (Word::from_parts(0b1110000, 0), -1),
            (true, false) => (Word::from_parts(0b1111000, 0), 1),
            (false, true) => (Word::from_parts(0b1100000, 0), -3),
            (false, false) => (Word::from_parts(0b1111100, 0), 3),
        };
        self.clock = self.clock.wrapping_add_signed(disparity);
        word
    }
}

/// A word as a receiver reads it.
///
/// A lane with more ones than zeros is `heavy`. It needs a running disparity that is not positive,
/// and any other lane a positive one, once `slack` is added: at zero, data is always inverted.
#[derive(Clone, Copy)]
struct Reading {
    ones: u64,
    heavy: u64,
    slack: u64,
    /// Bits in each lane that should hold a control word, and does not.
    faults: u64,
}

impl Reading {
    #[inline(always)]
    const fn new(lanes: u64, de: bool) -> Self {
        let ones = count_ones(lanes);
        let heavy = ones >> 2 & ONES;
        Self {
            ones,
            heavy,
            slack: if de { lanes & ONES ^ heavy } else { 0 },
            faults: if de { 0 } else { control_faults(lanes) },
        }
    }
}

/// Returns the level of DE on the clock lane.
#[inline(always)]
const fn data_enable(word: Word) -> Option<bool> {
    if word.has_clock(0b1111000) || word.has_clock(0b1110000) {
        Some(true)
    } else if word.has_clock(0b1111100) || word.has_clock(0b1100000) {
        Some(false)
    } else {
        None
    }
}

/// What a receiver knows: the range in which each lane's running disparity lies.
///
/// Each word rules out one side of zero, so the range only ever narrows, and a word that leaves
/// nothing of it is a violation.
#[derive(Clone, Copy)]
pub(super) struct Checker {
    low: u64,
    high: u64,
    control: Control,
}

impl Checker {
    pub(super) fn new() -> Self {
        Self {
            low: ONES * u64::from(Disparity::MIN.stored()),
            high: ONES * u64::from(Disparity::MAX.stored()),
            control: Control::NONE,
        }
    }

    /// Decodes clock after clock, starting with number `first`.
    pub(super) fn receive<const LINKS: usize>(
        &mut self,
        mut words: &[Word],
        mut pixels: &mut [Pixel],
        first: u64,
        report: &mut dyn FnMut(Violation),
    ) {
        let end = first.wrapping_add(words.len() as u64);
        while let ([word, ..], Some(out)) = (words, pixels.first_chunk_mut::<LINKS>()) {
            // One word in full, and then all that are like it at speed.
            self.check(LINKS, *word, end.wrapping_sub(words.len() as u64), report);
            let de = self.control.contains(Control::DE);
            put(*word, de, self.control, out);
            let words_left = words.get(1..).unwrap_or_default();
            let pixels_left = pixels.get_mut(LINKS..).unwrap_or_default();
            let more = if de {
                self.run::<LINKS, true>(words_left, pixels_left)
            } else {
                self.run::<LINKS, false>(words_left, pixels_left)
            };
            words = words_left.get(more..).unwrap_or_default();
            pixels = pixels_left.get_mut(more * LINKS..).unwrap_or_default();
        }
    }

    /// Decodes words until one changes a control signal, narrows a range or breaks a rule, and
    /// returns how many came before that.
    #[inline(never)]
    fn run<const LINKS: usize, const DE: bool>(
        &mut self,
        words: &[Word],
        pixels: &mut [Pixel],
    ) -> usize {
        let used = ONES >> (64 - 32 * LINKS);
        let (mut now, mut count) = (*self, 0usize);
        for (&word, out) in words.iter().zip(pixels.chunks_exact_mut(LINKS)) {
            let lanes = word.0 & (used * 0x7f);
            let read = Reading::new(lanes, DE);
            let fits = |running: u64| running.wrapping_add(read.slack) >> 3 ^ read.heavy;
            if data_enable(word) != Some(DE)
                || fits(now.low) & fits(now.high) & used != used
                || !DE && (read.faults & (used * 0x7f) != 0 || syncs(word) != now.control)
            {
                break;
            }
            now.low = advance(now.low, read.ones, used);
            now.high = advance(now.high, read.ones, used);
            put(word, DE, now.control, out);
            count = count.wrapping_add(1);
        }
        *self = now;
        count
    }

    /// Verifies any word, lane by lane.
    fn check(&mut self, links: usize, word: Word, clock: u64, report: &mut dyn FnMut(Violation)) {
        let Some(de) = data_enable(word) else {
            report(Rule::ClockWord(word.clock()).at(Location::Clock(clock)));
            // Without DE, nothing says what the lanes hold.
            *self = Self {
                control: self.control,
                ..Self::new()
            };
            return;
        };

        let read = Reading::new(word.0 & DATA, de);
        let [ones, heavy, slack, faults] =
            [read.ones, read.heavy, read.slack, read.faults].map(Word);
        let (mut lows, mut highs) = (Word(self.low), Word(self.high));
        for lane in 0..4 * links {
            let (mut low, mut high) = (lows.lane(lane), highs.lane(lane));
            if heavy.lane(lane) == 1 {
                high = high.min(BIAS - slack.lane(lane));
            } else {
                low = low.max(BIAS + 1 - slack.lane(lane));
            }

            let broken = match faults.lane(lane) {
                0 => (low > high).then_some(Rule::Disparity(word.lane(lane))),
                _ => Some(Rule::ControlWord(word.lane(lane))),
            };
            [low, high] = if let Some(rule) = broken {
                let lane = lane as u8;
                report(rule.at(Location::Lane { clock, lane }));
                // Starting afresh keeps one damaged word from being reported twice.
                [Disparity::MIN.stored(), Disparity::MAX.stored()]
            } else {
                [low, high].map(|running| running + 2 * ones.lane(lane) - 7)
            };
            (lows, highs) = (lows.with_lane(lane, low), highs.with_lane(lane, high));
        }
        (self.low, self.high) = (lows.0, highs.0);

        // A lane that holds no control word leaves its sync as it was.
        let level = |lane, signal| match (de, faults.lane(lane)) {
            (false, 0) => syncs(word).contains(signal),
            _ => self.control.contains(signal),
        };
        self.control = Control::new(level(0, Control::HSYNC), level(1, Control::VSYNC), de);
    }
}

/// Returns the levels of the control words on A0 and A1.
#[inline(always)]
const fn syncs(word: Word) -> Control {
    let levels = !(word.0 >> 4 ^ word.0 >> 2) as u32;
    Control::from_bits(levels & 1 | levels >> 7 & 2)
}

/// Writes the pixel of each link.
#[inline(always)]
fn put(word: Word, de: bool, control: Control, out: &mut [Pixel]) {
    let data = word.0 ^ (word.0 & ONES).wrapping_mul(0x7f);
    let colors = if de {
        from_lanes(data)
    } else {
        [Rgb::BLACK; 2]
    };
    for (pixel, rgb) in out.iter_mut().zip(colors) {
        *pixel = Pixel::new(rgb, control);
    }
}

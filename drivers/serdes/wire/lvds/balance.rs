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
#[derive(Clone, Copy, Debug)]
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

/// What a receiver knows: the range in which each lane's running disparity lies.
///
/// Each word rules out one side of zero, so the range only ever narrows, and a word that leaves
/// nothing of it is a violation.
#[derive(Clone, Copy, Debug)]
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

    #[inline(always)]
    pub(super) fn receive(
        &mut self,
        links: Links,
        word: Word,
        clock: u64,
        report: &mut dyn FnMut(Violation),
    ) -> [Pixel; 2] {
        let used = used(links);
        let lanes = word.0 & DATA & used.wrapping_mul(0xff);
        let inverted = lanes & ONES;
        let ones = count_ones(lanes);
        let heavy = ones >> 2 & ONES;

        // A word with more ones than zeros needs a running disparity that is not positive, and any
        // other word a positive one, once `slack` is added: at zero, data is always inverted.
        let (slack, faults, colors);
        let mut clock_known = true;
        let de = if word.has_clock(0b1111000) || word.has_clock(0b1110000) {
            true
        } else {
            clock_known = word.has_clock(0b1111100) || word.has_clock(0b1100000);
            !clock_known && self.control.contains(Control::DE)
        };
        if de {
            (slack, faults) = (inverted ^ heavy, 0);
            colors = from_lanes(lanes ^ inverted.wrapping_mul(0x7f));
            self.control = self.control | Control::DE;
        } else {
            (slack, faults) = (0, control_faults(lanes) & used.wrapping_mul(0x7f));
            colors = [Rgb::BLACK; 2];
            // A lane that holds no control word keeps its level.
            let level = |lane, signal| match Word(faults).lane(lane) {
                0 => matches!(word.lane(lane), 0b1100000 | 0b1111100),
                _ => self.control.contains(signal),
            };
            self.control = Control::new(level(0, Control::HSYNC), level(1, Control::VSYNC), false);
        }

        let fits = |running: u64| running.wrapping_add(slack) >> 3 ^ heavy;
        if !clock_known {
            report(Rule::ClockWord(word.clock()).at(Location::Clock(clock)));
            let control = self.control;
            *self = Self {
                control,
                ..Self::new()
            };
        } else if faults == 0 && fits(self.low) & fits(self.high) & used == used {
            self.low = advance(self.low, ones, used);
            self.high = advance(self.high, ones, used);
        } else {
            *self = self.narrow(links, [word.0, slack, faults].map(Word), clock, report);
        }
        colors.map(|rgb| Pixel::new(rgb, self.control))
    }

    /// Takes a word lane by lane, because it narrows a range or breaks a rule.
    #[cold]
    fn narrow(
        self,
        links: Links,
        [word, slack, faults]: [Word; 3],
        clock: u64,
        report: &mut dyn FnMut(Violation),
    ) -> Self {
        let (mut lows, mut highs) = (Word(self.low), Word(self.high));
        for lane in 0..4 * links.count() as usize {
            let bits = word.lane(lane);
            let ones = bits.count_ones() as u8;
            let (mut low, mut high) = (lows.lane(lane), highs.lane(lane));
            if ones >= 4 {
                high = high.min(BIAS - slack.lane(lane));
            } else {
                low = low.max(BIAS + 1 - slack.lane(lane));
            }

            let broken = match faults.lane(lane) {
                0 => (low > high).then_some(Rule::Disparity(bits)),
                _ => Some(Rule::ControlWord(bits)),
            };
            [low, high] = if let Some(rule) = broken {
                let lane = lane as u8;
                report(rule.at(Location::Lane { clock, lane }));
                // Starting afresh keeps one damaged word from being reported twice.
                [Disparity::MIN.stored(), Disparity::MAX.stored()]
            } else {
                [low, high].map(|running| running + 2 * ones - 7)
            };
            (lows, highs) = (lows.with_lane(lane, low), highs.with_lane(lane, high));
        }
        Self {
            low: lows.0,
            high: highs.0,
            ..self
        }
    }
}

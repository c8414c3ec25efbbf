// SPDX-License-Identifier: GPL-2.0

//! 7:1 lanes: Channel Link, FPD-Link and OpenLDI, plain or DC-balanced.
//!
//! ```
//! use wire::lvds::{Coding, Encoder, Format, Word};
//! use wire::{Links, Mapping, Pixel, Rgb};
//!
//! let mut encoder = Encoder::new(Format::new(Coding::Plain(Mapping::Jeida24), Links::Single));
//! let mut words = [Word::default()];
//! encoder.encode(&[Pixel::active(Rgb::new(0xff, 0, 0))], &mut words);
//! assert_eq!(words[0], Word::new(0b1100011, &[0b0111111, 0, 0b1000000, 0b0000011]));
//! ```

mod balance;
mod receiver;
mod word;

pub use balance::Disparity;
pub use receiver::Receiver;
pub use word::Word;

use crate::part::named;
use crate::{Depth, Links, Location, Mapping, Pixel, Rule, Violation};

/// How pixels are put on the lanes.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Coding {
    /// Colour and control signals together, in every clock.
    Plain(Mapping),
    /// OpenLDI DC balance: colour while DE is high, and the syncs while it is low.
    ///
    /// A decoded pixel is black in blanking, and keeps the last sync levels while DE is high.
    Balanced,
}

impl Coding {
    /// Every coding.
    pub const ALL: &'static [Self] = &[
        Self::Plain(Mapping::Jeida18),
        Self::Plain(Mapping::Jeida24),
        Self::Plain(Mapping::Vesa24),
        Self::Balanced,
    ];

    /// Returns the mapping's name, or `openldi-balanced`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Plain(mapping) => mapping.name(),
            Self::Balanced => "openldi-balanced",
        }
    }

    /// Returns the colour depth.
    pub const fn depth(self) -> Depth {
        match self {
            Self::Plain(mapping) => mapping.depth(),
            Self::Balanced => Depth::Rgb888,
        }
    }
}

named!(Coding);

/// What both ends of a cable must agree on.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub struct Format {
    /// The coding of each link.
    pub coding: Coding,
    /// The number of links.
    pub links: Links,
}

impl Format {
    /// Makes a format.
    pub const fn new(coding: Coding, links: Links) -> Self {
        Self { coding, links }
    }

    /// Returns the data lanes in use, in order. The second link always starts at A4.
    pub fn lanes(self) -> impl Iterator<Item = usize> + Clone {
        let used = match self.coding {
            Coding::Plain(mapping) => mapping.lanes(),
            Coding::Balanced => 4,
        };
        (0..4 * self.links.count() as usize).filter(move |lane| lane % 4 < used)
    }
}

/// Turns pixels into lane words.
#[derive(Clone)]
pub struct Encoder {
    format: Format,
    balance: balance::Sender,
}

impl Encoder {
    /// Starts a stream, with a running disparity of zero.
    pub fn new(format: Format) -> Self {
        Self::with_disparity(format, Disparity::default())
    }

    /// Starts a stream with this running disparity on each lane. A chip may start with any.
    pub fn with_disparity(format: Format, disparity: Disparity) -> Self {
        Self {
            format,
            balance: balance::Sender::new(disparity),
        }
    }

    /// Returns a data lane's running disparity, if the lane is in use and DC-balanced.
    pub fn disparity(&self, lane: usize) -> Option<Disparity> {
        let balanced = self.format.coding == Coding::Balanced;
        (balanced && self.format.lanes().any(|used| used == lane))
            .then(|| self.balance.disparity(lane))
    }

    /// Encodes as many whole clocks as both slices hold, and returns the words written.
    ///
    /// A dual link takes two pixels a word, and the control levels from the first of them.
    pub fn encode(&mut self, pixels: &[Pixel], words: &mut [Word]) -> usize {
        let links = self.format.links;
        // Each arm is a loop of its own, with the format a constant.
        match self.format.coding {
            Coding::Plain(Mapping::Jeida18) => encode_plain(Mapping::Jeida18, links, pixels, words),
            Coding::Plain(Mapping::Jeida24) => encode_plain(Mapping::Jeida24, links, pixels, words),
            Coding::Plain(Mapping::Vesa24) => encode_plain(Mapping::Vesa24, links, pixels, words),
            Coding::Balanced => {
                // A copy stays in registers.
                let mut sender = self.balance;
                let count = to_words(links, pixels, words, |links, pair| sender.send(links, pair));
                self.balance = sender;
                count
            }
        }
    }
}

#[inline(always)]
fn encode_plain(mapping: Mapping, links: Links, pixels: &[Pixel], words: &mut [Word]) -> usize {
    to_words(links, pixels, words, |links, [odd, even]| {
        let first = Word::pack(mapping, odd);
        match links {
            Links::Single => first,
            Links::Dual => first.join(Word::pack(mapping, Pixel::new(even.rgb(), odd.control()))),
        }
    })
}

#[inline(always)]
fn to_words(
    links: Links,
    pixels: &[Pixel],
    words: &mut [Word],
    mut encode: impl FnMut(Links, [Pixel; 2]) -> Word,
) -> usize {
    match links {
        Links::Single => {
            for (word, &pixel) in words.iter_mut().zip(pixels) {
                *word = encode(Links::Single, [pixel, Pixel::default()]);
            }
        }
        Links::Dual => {
            for (word, pair) in words.iter_mut().zip(pixels.chunks_exact(2)) {
                if let [odd, even] = *pair {
                    *word = encode(Links::Dual, [odd, even]);
                }
            }
        }
    }
    words.len().min(pixels.len() / links.count() as usize)
}

/// Turns lane words into pixels, and verifies them. It ignores lanes that the format does not use.
///
/// It can join a DC-balanced stream anywhere: it works out each running disparity from the words.
#[derive(Clone)]
pub struct Decoder {
    format: Format,
    clock: u64,
    balance: balance::Checker,
}

impl Decoder {
    /// Starts a stream.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            clock: 0,
            balance: balance::Checker::new(),
        }
    }

    /// Decodes as many whole clocks as both slices hold, and returns the pixels written.
    pub fn decode(
        &mut self,
        words: &[Word],
        pixels: &mut [Pixel],
        report: &mut dyn FnMut(Violation),
    ) -> usize {
        let (Format { coding, links }, first) = (self.format, self.clock);
        match (coding, links) {
            (Coding::Plain(mapping), Links::Single) => {
                decode_plain::<1>(mapping, words, pixels, first, report);
            }
            (Coding::Plain(mapping), Links::Dual) => {
                decode_plain::<2>(mapping, words, pixels, first, report);
            }
            (Coding::Balanced, Links::Single) => {
                self.balance.receive::<1>(words, pixels, first, report);
            }
            (Coding::Balanced, Links::Dual) => {
                self.balance.receive::<2>(words, pixels, first, report);
            }
        }
        let each = links.count() as usize;
        let count = words.len().min(pixels.len() / each);
        self.clock = first.wrapping_add(count as u64);
        count * each
    }
}

fn decode_plain<const LINKS: usize>(
    mapping: Mapping,
    words: &[Word],
    pixels: &mut [Pixel],
    first: u64,
    report: &mut dyn FnMut(Violation),
) {
    let (dual, deep) = (LINKS == 2, mapping.depth() == Depth::Rgb888);
    for (index, (out, &word)) in pixels.chunks_exact_mut(LINKS).zip(words).enumerate() {
        let clock = first.wrapping_add(index as u64);
        let on = |lane| Location::Lane { clock, lane };
        let (odd, even) = (word.unpack(mapping), word.second_link().unpack(mapping));
        if !word.has_clock(Word::PLAIN_CLOCK) {
            report(Rule::ClockWord(word.clock()).at(Location::Clock(clock)));
        }
        if deep && word.has_reserved_bit() {
            report(Rule::ReservedBit.at(on(3)));
        }
        // Assumed: the second link repeats the control signals, as a second receiver needs them.
        if dual && odd.control() != even.control() {
            report(Rule::LinkControl.at(on(6)));
        }
        if dual && deep && word.second_link().has_reserved_bit() {
            report(Rule::ReservedBit.at(on(7)));
        }
        for (pixel, seen) in out.iter_mut().zip([odd, even]) {
            *pixel = seen;
        }
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The 7:1 formats one bit at a time, as their documents put them.
//!
//! It shares no logic with `wire`. The tests compare against it, and the benchmark races it.

use wire::lvds::{Coding, Format, Word};
use wire::{Control, Mapping, Pixel, Rgb};
use Slot::{De, Hs, Vs, Zero, B, G, R};

/// What a bit on a lane carries.
#[derive(Clone, Copy)]
enum Slot {
    R(u8),
    G(u8),
    B(u8),
    Hs,
    Vs,
    De,
    Zero,
}

// `lvds-data-mapping.yaml`, slots 0 to 6. The drawing of `jeida-18` numbers six-bit components.
const JEIDA: [[Slot; 7]; 4] = [
    [G(2), R(7), R(6), R(5), R(4), R(3), R(2)],
    [B(3), B(2), G(7), G(6), G(5), G(4), G(3)],
    [De, Vs, Hs, B(7), B(6), B(5), B(4)],
    [Zero, B(1), B(0), G(1), G(0), R(1), R(0)],
];
const VESA: [[Slot; 7]; 4] = [
    [G(0), R(5), R(4), R(3), R(2), R(1), R(0)],
    [B(1), B(0), G(5), G(4), G(3), G(2), G(1)],
    [De, Vs, Hs, B(5), B(4), B(3), B(2)],
    [Zero, B(7), B(6), G(7), G(6), R(7), R(6)],
];
const BALANCED: [[Slot; 6]; 4] = [
    [R(2), R(3), R(4), R(5), R(6), R(7)],
    [G(2), G(3), G(4), G(5), G(6), G(7)],
    [B(2), B(3), B(4), B(5), B(6), B(7)],
    [R(0), R(1), G(0), G(1), B(0), B(1)],
];

impl Slot {
    fn get(self, pixel: Pixel) -> bool {
        let [red, green, blue] = pixel.rgb().components();
        match self {
            R(bit) => red >> bit & 1 == 1,
            G(bit) => green >> bit & 1 == 1,
            B(bit) => blue >> bit & 1 == 1,
            Hs => pixel.control().contains(Control::HSYNC),
            Vs => pixel.control().contains(Control::VSYNC),
            De => pixel.control().contains(Control::DE),
            Zero => false,
        }
    }

    fn set(self, [red, green, blue]: &mut [u8; 3], level: bool) {
        match self {
            R(bit) => *red |= u8::from(level) << bit,
            G(bit) => *green |= u8::from(level) << bit,
            B(bit) => *blue |= u8::from(level) << bit,
            Hs | Vs | De | Zero => {}
        }
    }
}

fn number(bits: &[bool]) -> u8 {
    bits.iter().fold(0, |all, &bit| all << 1 | u8::from(bit))
}

fn digits(word: u8) -> [bool; 7] {
    core::array::from_fn(|slot| word >> (6 - slot) & 1 == 1)
}

fn disparity(bits: &[bool]) -> i8 {
    bits.iter().map(|&bit| if bit { 1 } else { -1 }).sum()
}

/// Sends six data bits and DCBAL.
fn data_word(running: &mut i8, data: [bool; 6]) -> u8 {
    let current = disparity(&data);
    let invert = match *running {
        0 => true,
        1.. => current > 0,
        ..0 => current <= 0,
    };
    *running += if invert { 1 - current } else { current - 1 };
    number(&data.map(|bit| bit != invert)) << 1 | u8::from(invert)
}

/// Sends a control signal.
fn control_word(running: &mut i8, level: bool) -> u8 {
    let word = match (level, *running > 0) {
        (false, true) => 0b1110000,
        (false, false) => 0b1111000,
        (true, true) => 0b1100000,
        (true, false) => 0b1111100,
    };
    *running += disparity(&digits(word));
    word
}

/// One end of a cable.
pub(crate) struct Oracle {
    format: Format,
    pub(crate) running: [i8; 8],
    clock_running: i8,
}

impl Oracle {
    pub(crate) fn new(format: Format, disparity: i8) -> Self {
        Self {
            format,
            running: [disparity; 8],
            clock_running: disparity,
        }
    }

    /// Encodes one clock: a pixel for each link.
    pub(crate) fn encode(&mut self, pixels: &[Pixel]) -> Word {
        let first = pixels[0];
        let mut lanes = [0; 8];
        for (link, pixel) in pixels.iter().enumerate() {
            let pixel = Pixel::new(pixel.rgb(), first.control());
            for row in 0..4 {
                let lane = 4 * link + row;
                let running = &mut self.running[lane];
                let get = |slot: Slot| slot.get(pixel);
                lanes[lane] = match self.format.coding {
                    Coding::Plain(Mapping::Jeida18) if row == 3 => 0,
                    Coding::Plain(Mapping::Vesa24) => number(&VESA[row].map(get)),
                    Coding::Plain(_) => number(&JEIDA[row].map(get)),
                    _ if get(De) => data_word(running, BALANCED[row].map(get)),
                    _ => control_word(running, lane == 0 && get(Hs) || lane == 1 && get(Vs)),
                };
            }
        }
        let clock = match self.format.coding {
            Coding::Plain(_) => 0b1100011,
            _ => control_word(&mut self.clock_running, !first.is_active()),
        };
        Word::new(clock, &lanes)
    }

    /// Decodes one DC-balanced clock, and returns whether it keeps the rules.
    pub(crate) fn decode_balanced(&mut self, word: Word, colors: &mut [Rgb]) -> bool {
        let de = matches!(word.clock(), 0b1111000 | 0b1110000);
        let mut good = de || matches!(word.clock(), 0b1111100 | 0b1100000);
        for (link, color) in colors.iter_mut().enumerate() {
            let mut rgb = [0; 3];
            for (row, slots) in BALANCED.iter().enumerate() {
                let found = word.lane(4 * link + row);
                let running = &mut self.running[4 * link + row];
                let expected = if de {
                    let [data @ .., inverted] = digits(found);
                    let data = data.map(|bit| bit != inverted);
                    for (slot, level) in slots.iter().zip(data) {
                        slot.set(&mut rgb, level);
                    }
                    data_word(running, data)
                } else {
                    control_word(running, matches!(found, 0b1100000 | 0b1111100))
                };
                good &= found == expected;
            }
            *color = Rgb::new(rgb[0], rgb[1], rgb[2]);
        }
        good
    }
}

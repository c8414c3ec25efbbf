// SPDX-License-Identifier: GPL-2.0

//! A hint is right or absent, over seeded captures of many kinds of picture.
//!
//! `SERDES_ROUNDS` sets how many captures each test makes, `SERDES_SEED` the seed of the first,
//! and `--nocapture` shows the counts.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;
use wire::lvds::{Coding, Encoder, Format, Word};
use wire::{Axis, Control, Links, Mapping, Pixel, Rgb, Timing};

use crate::Bench;

/// The seed of an inverted clock lane, from a source that holds a white pixel through the blanking.
const HELD_WHITE: u64 = 1_004_394;

type Picture = Box<dyn FnMut(u32, u32) -> [u8; 3]>;

/// A few slow waves, with the grain of a sensor.
fn photograph(random: &mut Rng) -> Picture {
    let mut wave = |_| {
        [
            random.f64() * 0.04,
            random.f64() * 0.04,
            random.f64(),
            random.f64(),
        ]
    };
    let waves: Vec<_> = (0..12).map(&mut wave).collect();
    let (contrast, level) = (random.f64() * 60.0, 20.0 + random.f64() * 200.0);
    let (grain, mut random) = (random.f64().powi(3) * 30.0, random.fork());
    Box::new(move |x, y| {
        [0, 1, 2].map(|channel| {
            let height = |[u, v, phase, size]: &[f64; 4]| {
                (TAU * (u * f64::from(x) + v * f64::from(y) + phase)).sin() * size
            };
            let sum: f64 = waves[3 * channel..][..6].iter().map(height).sum();
            (level + contrast * sum + grain * (random.f64() - 0.5)) as u8
        })
    })
}

pub(crate) fn picture(random: &mut Rng) -> Picture {
    let mut photo = photograph(random);
    let palette: Vec<[u8; 3]> = (0..random.usize(1..60))
        .map(|_| [0; 3].map(|_| random.u8(..)))
        .collect();
    let colour = move |n: u32| palette[n as usize % palette.len()];
    let slopes = [0; 6].map(|_| [0, 1, 1, 2, 3, 4, 4, 5, 8, 16, 17, 32, 64][random.usize(..13)]);
    let (cell, bits, mut random) = (random.u32(1..9), random.u32(1..4), random.fork());
    match random.u8(..15) {
        0..=2 => photo,
        // From a source with fewer bits, which are padded or repeated; and dimmed.
        3 => Box::new(move |x, y| photo(x, y).map(|v| v >> bits << bits)),
        4 => Box::new(move |x, y| photo(x, y).map(|v| v >> bits << bits | v >> (8 - bits))),
        5 => Box::new(move |x, y| photo(x, y).map(|v| v >> bits)),
        // Dithered, with text on it, and under an inverting cursor.
        6 => Box::new(move |x, y| photo(x, y).map(|v| v.saturating_add(random.u8(..32)) & 0xe0)),
        7 => Box::new(move |x, y| {
            if y % 8 < 5 && random.u8(..3) == 0 {
                colour(0)
            } else {
                photo(x, y)
            }
        }),
        8 => {
            Box::new(move |x, y| photo(x, y).map(|v| v ^ (((x / cell + y / cell) % 2) << 7) as u8))
        }
        // Test patterns: ramps that wrap, a counter, XOR, bars or checks, a grey ramp, and noise.
        9 => Box::new(move |x, y| [0, 2, 4].map(|n| (x * slopes[n] + y * slopes[n + 1]) as u8)),
        10 => Box::new(move |x, y| Rgb::from_xrgb((y * 64 + x) * (1 + slopes[0])).components()),
        11 => Box::new(move |x, y| [x ^ y, x * y, x & y].map(|v| (v * (1 + slopes[0])) as u8)),
        12 => Box::new(move |x, y| colour(x / cell + y / cell * slopes[0])),
        13 => Box::new(move |x, _| [(x * 255 / (20 + 9 * cell)).min(255) as u8; 3]),
        _ => Box::new(move |_, _| [0; 3].map(|_| random.u8(..))),
    }
}

/// A window of a sound stream, in a random format and mode.
fn capture(random: &mut Rng) -> (Format, Vec<Word>) {
    let coding = Coding::ALL[random.usize(..Coding::ALL.len())];
    let format = Format::new(
        coding,
        [Links::Single, Links::Single, Links::Dual][random.usize(..3)],
    );
    let mut even = |range| 2 * random.u32(range);
    let timing = Timing {
        h: Axis::new(even(4..40), even(1..5), even(1..5), even(1..5)),
        v: Axis::new(even(2..12), even(1..3), even(1..3), even(1..3)),
        ..Timing::default()
    };
    let de_is_low = coding != Coding::Balanced && random.u8(..8) == 0;
    let active_low = Control::new(random.bool(), random.bool(), de_is_low);
    let (mut picture, mut last, blanking) = (picture(random), Rgb::BLACK, random.u8(..6));
    let mut pixels = Vec::new();
    for y in 0..timing.v.total() {
        for x in 0..timing.h.total() {
            let control = timing.control(x, y);
            // Most sources blank to black; some hold the last pixel, or go on drawing.
            if control.contains(Control::DE) || blanking == 0 {
                let [r, g, b] = picture(x, y);
                last = Rgb::new(r, g, b);
            } else if blanking > 1 {
                last = Rgb::BLACK;
            }
            pixels.push(Pixel::new(last, control ^ active_low));
        }
    }
    let pixels = pixels.repeat(3);
    let mut words = vec![Word::default(); pixels.len() / format.links.count() as usize];
    Encoder::new(format).encode(&pixels, &mut words);
    let (start, frame) = (random.usize(..words.len() / 3), words.len() / 3);
    (
        format,
        words[start..start + random.usize(20..frame * 3 / 2)].to_vec(),
    )
}

/// Decodes `words` as `format`, and returns the exit status and the report.
fn decode(bench: &Bench, format: Format, words: &[Word], has_clock: bool) -> (Option<i32>, String) {
    let lanes: Vec<_> = format.lanes().collect();
    let mut file = lanes
        .iter()
        .fold(String::new(), |names, lane| format!("{names}a{lane},"));
    file += if has_clock { "clk\n" } else { "other\n" };
    for word in words {
        for &lane in &lanes {
            write!(file, "{:07b},", word.lane(lane)).unwrap();
        }
        writeln!(file, "{:07b}", word.clock()).unwrap();
    }
    bench.write("wire", file);
    let dual = if format.links == Links::Dual {
        " --dual"
    } else {
        ""
    };
    let run = bench.run(&format!("decode --format {}{dual} wire", format.coding));
    (run.status, run.text)
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn rounds() -> u64 {
    setting("SERDES_ROUNDS", 100)
}

pub(crate) fn seeds() -> Range<u64> {
    let first = setting("SERDES_SEED", 0);
    first..first + rounds()
}

#[test]
fn a_sound_capture_gets_no_hint() {
    let (bench, mut wrong) = (Bench::new(), String::new());
    for seed in seeds() {
        let random = &mut Rng::with_seed(seed);
        let (format, mut words) = capture(random);
        let has_clock = format.coding == Coding::Balanced || random.u8(..5) > 0;
        // Nor is one wrong bit a mistake in the wiring.
        let is_damaged = seed % 5 == 4;
        if is_damaged {
            let (at, lane) = (random.usize(..words.len()), random.usize(..4));
            words[at] = words[at].with_lane(lane, words[at].lane(lane) ^ 1 << random.u8(..7));
        }
        let (status, text) = decode(&bench, format, &words, has_clock);
        let is_sound =
            status == Some(0) || text.contains("no visible pixel") && !text.contains("violation");
        if text.contains("hint:") || !(is_sound || is_damaged) {
            writeln!(wrong, "seed {seed}, {format:?}: {text}").unwrap();
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
    println!("{} captures without a mistake: no hint", rounds());
}

/// Makes one mistake, and returns what a hint would have to say.
fn mistake(random: &mut Rng, format: &mut Format, words: &mut [Word]) -> String {
    let lanes = format.lanes().filter(|&lane| lane < 4).count();
    let mut change = |change: &dyn Fn(Word) -> Word| words.iter_mut().for_each(|w| *w = change(*w));
    let swap = |w: Word, a, b| w.with_lane(a, w.lane(b)).with_lane(b, w.lane(a));
    let (a, b) = (random.usize(..lanes - 1), lanes - 1);
    match (random.u8(..6), format.coding) {
        (0, Coding::Plain(Mapping::Jeida24 | Mapping::Vesa24) | Coding::Balanced) => {
            let mut others = Coding::ALL[1..]
                .iter()
                .filter(|&&other| other != format.coding);
            let wrong = *others.nth(random.usize(..2)).unwrap();
            format!("--format {}", std::mem::replace(&mut format.coding, wrong))
        }
        (1, _) if format.links == Links::Dual => {
            change(&|w| (0..4).fold(w, |w, lane| swap(w, lane, lane + 4)));
            "links are swapped".into()
        }
        (2, _) => {
            change(&|w| w.with_clock(!w.clock()));
            "the clock lane has its P and N swapped".into()
        }
        (3, _) => {
            let lane = random.usize(..lanes);
            change(&|w| w.with_lane(lane, !w.lane(lane)));
            format!("lane a{lane} has its P and N swapped")
        }
        (4, _) => {
            let flip = |bits: u8| bits.reverse_bits() >> 1;
            change(&|w| {
                Word::new(
                    flip(w.clock()),
                    &[0, 1, 2, 3, 4, 5, 6, 7].map(|n| flip(w.lane(n))),
                )
            });
            "each word is reversed".into()
        }
        _ => {
            let b = random.usize(a + 1..=b);
            change(&|w| swap(swap(w, a, b), a + 4, b + 4));
            format!("lanes a{a} and a{b} are swapped")
        }
    }
}

#[test]
fn a_hint_names_the_mistake_that_was_made() {
    let (bench, mut wrong, mut given) = (Bench::new(), String::new(), 0);
    for seed in seeds().chain([HELD_WHITE]) {
        let random = &mut Rng::with_seed(seed);
        let (mut format, mut words) = capture(random);
        let made = mistake(random, &mut format, &mut words);
        let (_, text) = decode(&bench, format, &words, true);
        if let Some(hint) = text.lines().find(|line| line.starts_with("hint: ")) {
            given += u64::from(seed != HELD_WHITE);
            if !hint.contains(&made) {
                writeln!(wrong, "seed {seed}, {format:?}, {made}: {hint}").unwrap();
            }
        }
    }
    println!("{} captures with a mistake: {given} hints", rounds());
    assert!(wrong.is_empty(), "{wrong}");
    assert!(given * 5 > rounds() * 2, "only {given} hints");
}

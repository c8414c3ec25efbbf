// SPDX-License-Identifier: GPL-2.0

//! Races `wire` against its references on one core, and fails if a ratio misses its target.
//!
//! Rivals take turns at short rounds and each keeps its best, so other load matters little.

#[path = "../vectors/oracle.rs"]
mod oracle;

use oracle::Oracle;
use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use wire::csi2::{self, Crc, Event, Header, Verifier};
use wire::lvds::{Coding, Decoder, Encoder, Format, Word};
use wire::{Axis, Links, Pixel, Rgb, Timing, Violation};

const FORMAT: Format = Format::new(Coding::Balanced, Links::Dual);
/// The DS90C387R's top rate, in millions of pixels a second.
const CHIP: f64 = 170.0;
const RACE: Duration = Duration::from_secs(3);

/// Returns the least time, in microseconds, that each rival took.
fn race<const N: usize>(mut rivals: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (mut best, start) = ([f64::MAX; N], Instant::now());
    while start.elapsed() < RACE {
        for (rival, best) in rivals.iter_mut().zip(&mut best) {
            let round = Instant::now();
            rival();
            *best = best.min(round.elapsed().as_secs_f64() * 1e6);
        }
    }
    best
}

/// Prints a result in the form that the test runner counts.
fn verdict(met: bool, what: std::fmt::Arguments<'_>) -> bool {
    println!("{} - {what}", if met { "ok" } else { "not ok" });
    met
}

fn refuse(violation: Violation) {
    panic!("{violation}");
}

fn noise(count: usize) -> Vec<Rgb> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(|_| Rgb::from_xrgb(rng.u32(..))).collect()
}

/// Returns eight lines of 1600x1200 noise, with their blanking.
fn raster() -> Vec<Pixel> {
    let (h, v) = (Axis::new(1600, 64, 192, 304), Axis::new(1200, 1, 3, 46));
    let mode = Timing {
        h,
        v,
        ..Timing::default()
    };
    let colors = noise(8 * h.total() as usize).into_iter().zip(0..);
    colors
        .map(|(rgb, n)| Pixel::new(rgb, mode.control(n % h.total(), 0)))
        .collect()
}

fn balance() -> bool {
    let pixels = raster();
    let mut words = vec![Word::default(); pixels.len() / 2];
    Encoder::new(FORMAT).encode(&pixels, &mut words);
    let [mut fast_words, mut slow_words] = [(); 2].map(|()| vec![Word::default(); words.len()]);
    let (mut seen, mut colors) = (vec![Pixel::default(); pixels.len()], noise(pixels.len()));

    let [encode, slow_encode, decode, slow_decode] = race([
        &mut || _ = Encoder::new(FORMAT).encode(black_box(&pixels), &mut fast_words),
        &mut || {
            let mut oracle = Oracle::new(FORMAT, 0);
            for (word, pair) in slow_words
                .iter_mut()
                .zip(black_box(&pixels).chunks_exact(2))
            {
                *word = oracle.encode(pair);
            }
        },
        &mut || _ = Decoder::new(FORMAT).decode(black_box(&words), &mut seen, &mut refuse),
        &mut || {
            let mut oracle = Oracle::new(FORMAT, 0);
            for (&word, pair) in black_box(&words).iter().zip(colors.chunks_exact_mut(2)) {
                assert!(oracle.decode_balanced(word, pair));
            }
        },
    ]);
    assert!(fast_words == slow_words && seen.iter().map(|pixel| pixel.rgb()).eq(colors));

    let judge = |what, fast: f64, slow: f64| {
        let (rate, ratio) = (pixels.len() as f64 / fast, slow / fast);
        println!(
            "{what}: {rate:.0} Mpixel/s, {:.1} times the chip",
            rate / CHIP
        );
        verdict(
            ratio >= 8.0,
            format_args!("{what}: {ratio:.1} times bit by bit (at least 8)"),
        )
    };
    judge("dual-link balanced encode", encode, slow_encode)
        & judge("dual-link balanced decode and verify", decode, slow_decode)
}

const WIDTH: usize = 1024;

/// Packs a frame of `height` lines, and hands each packet to `send`.
fn pack_frame(picture: &[Rgb], height: usize, mut send: impl FnMut(&[u8])) {
    let mut packet = [0; csi2::line_size(WIDTH)];
    send(&Header::frame_start(1).to_bytes());
    for line in black_box(picture).chunks(WIDTH).cycle().take(height) {
        csi2::pack_line(line, &mut packet).unwrap();
        send(&packet);
    }
    send(&Header::frame_end(1).to_bytes());
}

/// Verifies the frame that `source` feeds, which must have `height` good lines.
fn verify_frame(height: usize, source: impl FnOnce(&mut dyn FnMut(&[u8]))) {
    let (mut verifier, mut lines) = (Verifier::new(), 0);
    let mut sink = |event: Event<'_>| match event {
        Event::Violation(violation) => refuse(violation),
        _ => lines += usize::from(event == Event::LineEnd { intact: true }),
    };
    source(&mut |bytes| verifier.feed(bytes, &mut sink));
    verifier.finish(&mut sink);
    assert_eq!(lines, height);
}

fn packets() -> bool {
    const HEIGHT: usize = 768;
    static TABLE: crc::Crc<u16, crc::Table<16>> =
        crc::Crc::<u16, crc::Table<16>>::new(&crc::CRC_16_MCRF4XX);

    let (picture, mut stream) = (noise(WIDTH * HEIGHT), Vec::new());
    pack_frame(&picture, HEIGHT, |packet| stream.extend_from_slice(packet));
    let bytes = 3 * WIDTH * HEIGHT;
    let lines = || black_box(&stream[..bytes]).chunks(3 * WIDTH);
    let (mut ours, mut theirs) = (0, 0);

    let rates = race([
        &mut || ours = lines().fold(0, |all, line| all ^ Crc::of(line)),
        &mut || theirs = lines().fold(0, |all, line| all ^ TABLE.checksum(line)),
        &mut || pack_frame(&picture, HEIGHT, |packet| _ = black_box(packet)),
        &mut || verify_frame(HEIGHT, |feed| feed(black_box(&stream))),
        &mut || verify_frame(HEIGHT, |feed| pack_frame(&picture, HEIGHT, feed)),
    ]);
    assert_eq!(ours, theirs);

    let [crc, table, pack, verify, both] = rates.map(|micros| bytes as f64 / micros);
    println!(
        "CRC-16 of 3 KB lines: {crc:.0} MB/s; the crc crate's 16-slice table: {table:.0} MB/s"
    );
    for (what, rate) in [
        ("packed", pack),
        ("verified", verify),
        ("packed and verified", both),
    ] {
        println!(
            "CSI-2 frames {what}: {rate:.0} MB/s, {:.2} times our CRC",
            rate / crc
        );
    }
    let (crc, both) = (crc / table, both / table);
    verdict(
        crc >= 1.0,
        format_args!("CRC-16: {crc:.2} times the crc crate (at least 1)"),
    ) & verdict(
        both >= 0.5,
        format_args!("CSI-2 packed and verified: {both:.2} times the crc crate (at least 0.5)"),
    )
}

/// Returns the resident memory in KiB.
fn resident() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let mut fields = status
        .split_whitespace()
        .skip_while(|&field| field != "VmRSS:");
    fields.nth(1).unwrap().parse().unwrap()
}

fn scaling() -> bool {
    let (pixels, picture) = (raster(), noise(8 * WIDTH));
    // One stream through both kinds of link, in buffers of one size.
    let stream = |rounds: usize| {
        let (mut encoder, mut decoder) = (Encoder::new(FORMAT), Decoder::new(FORMAT));
        let (mut words, mut seen) = ([Word::default(); 1080], [Pixel::default(); 2160]);
        for line in black_box(&pixels).chunks(2160).cycle().take(8 * rounds) {
            encoder.encode(line, &mut words);
            decoder.decode(&words, black_box(&mut seen), &mut refuse);
        }
        verify_frame(8 * rounds, |feed| pack_frame(&picture, 8 * rounds, feed));
    };

    let [short, long] = race([&mut || stream(1), &mut || stream(10)]);
    let [before, after] = [100, 1_000].map(|rounds| {
        stream(rounds);
        resident()
    });
    let (ratio, grown) = (long / short, after.saturating_sub(before));
    verdict(
        ratio <= 11.0,
        format_args!("ten times the pixels: {ratio:.2} times as long (at most 11)"),
    ) & verdict(
        grown == 0,
        format_args!("ten times the pixels: {grown} KiB more memory (none)"),
    )
}

fn main() -> ExitCode {
    // The first call maps the code that it runs.
    resident();
    if balance() & packets() & scaling() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

// SPDX-License-Identifier: GPL-2.0

//! `serdes encode` and `decode` with `--format camera-link`.

use std::fmt::Write;

use fastrand::Rng;
use serde_json::Value;

use crate::captures::{each_row, text};
use crate::hints::seeds;
use crate::readers::survives;
use crate::{gradient, pixels, Bench, Run};

/// The RxOUT pin of bits 0 to 7 of ports A, B and C, from the standard's bit assignment.
const PORTS: [u32; 24] = [
    0, 1, 2, 3, 4, 6, 27, 5, 7, 8, 9, 12, 13, 14, 10, 11, 15, 18, 19, 20, 21, 22, 16, 17,
];
const SPARE: u32 = 1 << 23;
const LVAL: u32 = 1 << 24;
const FVAL: u32 = 1 << 25;
const DVAL: u32 = 1 << 26;
/// The pins on each lane, first-sent first, from the DS90CR286A's datasheet.
const LANES: [[u32; 7]; 4] = [
    [7, 6, 4, 3, 2, 1, 0],
    [18, 15, 14, 13, 12, 9, 8],
    [26, 25, 24, 22, 21, 20, 19],
    [23, 17, 16, 11, 10, 5, 27],
];

/// The pins in a clock that has a pixel, whose lowest bit is A0.
fn pixel(ports: u32) -> u32 {
    let bits = PORTS.iter().zip(0..);
    bits.map(|(pin, bit)| (ports >> bit & 1) << pin)
        .sum::<u32>()
        | LVAL
        | FVAL
        | DVAL
}

/// The pins in each clock of two frames.
fn camera(width: u32, height: u32, mut ports: impl FnMut(u32, u32) -> u32) -> Vec<u32> {
    let mut frame = vec![0; 2 * (width as usize + 4)];
    for y in 0..height {
        frame.extend([FVAL; 4]);
        frame.extend((0..width).map(|x| pixel(ports(x, y))));
    }
    [&frame[..], &frame, &[0; 5]].concat()
}

fn level(x: u32, y: u32) -> u32 {
    4095 - x * 97 - y * 211
}

/// A 16x10 picture of 12 bits.
fn mono() -> Vec<u32> {
    camera(16, 10, level)
}

fn pgm() -> Vec<u8> {
    let levels = (0..160).flat_map(|n| (level(n % 16, n / 16) as u16).to_be_bytes());
    "P5\n16 10\n4095\n".bytes().chain(levels).collect()
}

fn row(pins: u32) -> String {
    let lanes =
        LANES.map(|lane| String::from_iter(lane.map(|pin| ["0", "1"][(pins >> pin & 1) as usize])));
    format!("1100011,{}\n", lanes.join(","))
}

fn lane_file(clocks: impl IntoIterator<Item = u32>) -> String {
    "clk,a0,a1,a2,a3\n".to_owned() + &String::from_iter(clocks.into_iter().map(row))
}

/// Decodes `file`, and returns the picture too.
fn decode(options: &str, file: impl AsRef<[u8]>) -> (Run, Vec<u8>) {
    let bench = Bench::new();
    bench.write("wire", file);
    bench.write("out", "");
    let run = bench.run(format!("decode --format camera-link wire -o out {options}").trim());
    (run, bench.read("out"))
}

/// Checks that `file` gives the picture of [`mono`], with no violation and no hint.
#[track_caller]
fn is_mono(options: &str, file: String, texts: &[&str]) -> Run {
    let (run, picture) = decode(format!("--mono 12 {options}").trim(), file);
    let run = run.expect(0, texts).without("hint");
    assert_eq!(picture, pgm(), "{}", run.text);
    run
}

#[test]
fn each_bit_is_on_its_pin() {
    let bench = Bench::new();
    let rgb = b"P6\n1 1\n255\n\xc5\x3a\x96".to_vec();
    let mut pictures = vec![(String::new(), rgb, 0x96_3a_c5)];
    for (bits, level) in [
        (8, 0xc5),
        (10, 0x2c5),
        (12, 0xac5),
        (14, 0x3ac5),
        (16, 0xbac5),
    ] {
        let file = format!("P2 1 1 {} {level}\n", (1 << bits) - 1);
        pictures.push((format!(" --mono {bits}"), file.into(), level));
    }
    for (option, picture, ports) in pictures {
        bench.write("in", picture);
        let run = bench.run(&format!("encode --format camera-link{option} in -o -"));
        let [before, after] = [FVAL, 0].map(row);
        run.expect(0, &[&(before + &row(pixel(ports)) + &after)]);
    }
}

#[test]
fn gives_the_picture_back() {
    let (run, picture) = decode("", text("camera-link"));
    assert_eq!(run.expect(0, &[]).text, "32x12, 1 frame, 0 violations\n");
    assert_eq!(pixels(&picture), pixels(&gradient()));
    let run = is_mono("", lane_file(mono()), &[]);
    assert_eq!(run.text, "16x10, 2 frames, 0 violations\n");

    // A PNG has 16 bits, of which the level is the top.
    let bench = Bench::new();
    bench.write("wire", lane_file(mono()));
    for step in [
        "decode wire -o a.png",
        "encode a.png -o again",
        "decode again -o b.pgm",
    ] {
        let run = bench.run(&format!("{step} --format camera-link --mono 12"));
        run.expect(0, &[]).without("note");
    }
    assert_eq!(bench.read("b.pgm"), pgm());
    let png = image::load_from_memory(&bench.read("a.png")).unwrap();
    assert_eq!(png.as_luma16().unwrap().get_pixel(0, 0).0, [0xffff]);
}

#[test]
fn the_spare_bit_is_free() {
    let file = || lane_file(mono().into_iter().map(|pins| pins | SPARE));
    is_mono("", file(), &["RxOUT23, is high in 485 clocks"]);
    let bench = Bench::new();
    bench.write("wire", file());
    let run = bench.run("decode --format vesa-24 wire");
    run.expect(1, &["reserved bit"]);
}

#[test]
fn cameras_use_the_enables_in_many_ways() {
    let with = |change: fn(u32) -> Vec<u32>| lane_file(mono().into_iter().flat_map(change));
    is_mono("", with(|pins| vec![pins | DVAL]), &[]);
    is_mono("", with(|pins| vec![pins & !DVAL]), &["DVAL stays low"]);
    let halved = with(|pins| vec![pins, (pins ^ 0xff) & !DVAL]);
    is_mono(
        "--timing",
        halved,
        &["DVAL is low for 16 clocks of each line"],
    );

    let line_scan = || with(|pins| vec![pins & !FVAL]);
    let (run, _) = decode("--mono 12", line_scan());
    run.expect(2, &["give --ignore fval", "no visible pixel"]);
    let (run, _) = decode("--mono 12 --ignore FVAL", line_scan());
    run.expect(0, &["16x20"]);
}

#[test]
fn reads_the_pins_from_a_test_bench() {
    let mut file = String::from("rxout[27:0]\n");
    for pins in mono() {
        writeln!(file, "{pins:07x}").unwrap();
    }
    is_mono("--radix hex", file, &["clock was not checked"]);

    // Port C is open, and so is the spare bit.
    let open = |row: &str| format!("{}xx{}xxxx,xxx{}\n", &row[..16], &row[18..27], &row[35..39]);
    let rows = String::from_iter(mono().into_iter().map(|pins| open(&row(pins))));
    let file = format!("clk,a0,a1,a2,a3\n{rows}");
    is_mono("", file.clone(), &[]);
    decode("", file).0.expect(1, &["unknown (x or z) bits"]);
}

#[test]
fn a_capture_may_start_and_end_anywhere() {
    let clocks = mono();
    let part = |from: usize, to: usize| lane_file(clocks[from..to].iter().copied());
    is_mono(
        "",
        part(111, clocks.len()),
        &["cuts 1 of its 2 frames short"],
    );
    let (run, _) = decode("--mono 12", part(50, 160));
    run.expect(0, &["16x5, part of a frame, 0 violations"]);
}

#[test]
fn measures_the_timing() {
    let options = "--mono 12 --timing --clock 24MHz --json";
    let (run, _) = decode(options, lane_file(mono()));
    let report: Value = serde_json::from_str(&run.expect(0, &[]).text).unwrap();
    let names = [
        "clock-frequency",
        "hactive",
        "hback-porch",
        "vactive",
        "vback-porch",
    ];
    let found = names.map(|name| report["timing"][name].as_u64());
    assert_eq!(found, [24_000_000, 16, 4, 10, 2].map(Some));
}

#[test]
fn finds_damage_and_another_depth() {
    let mut clocks = mono();
    clocks.remove(90);
    let (run, _) = decode("--mono 12", lane_file(clocks));
    run.expect(1, &["line 101: clock 99", "15 pixels"])
        .without("hint");

    let (run, _) = decode("--mono 8", lane_file(mono()));
    run.expect(0, &["B3 changes", "--mono 12 does"]);
    let (run, _) = decode("", lane_file(mono()));
    run.expect(0, &["give --mono 12 or more"]);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let bench = Bench::new();
    bench.write("in", pgm());
    for (arguments, cause) in [
        ("encode --format camera-link --mono 9 in -o x", "8, 10, 12"),
        ("encode --format camera-link --mono 24 in -o x", "8, 10, 12"),
        ("encode --format camera-link --dual in -o x", "no dual link"),
        (
            "encode --format vesa-24 --mono 8 in -o x",
            "for camera-link",
        ),
        (
            "decode --format vesa-24 --ignore dval in",
            "only camera-link",
        ),
        (
            "decode --format camera-link --mono 12 in -o x.jpg",
            "12 bits",
        ),
    ] {
        bench.run(arguments).expect(2, &[cause]);
    }
}

#[test]
fn hints_at_a_mistake_in_the_wiring() {
    let swap = |pins: u32| pins & !(LVAL | FVAL) | (pins & LVAL) << 1 | (pins & FVAL) >> 1;
    let (run, _) = decode("--mono 12", lane_file(mono().into_iter().map(swap)));
    run.expect(1, &["hint: the input fits if LVAL and FVAL are swapped\n"]);
    let (run, _) = decode("", each_row("camera-link", |row| row[0] = "0011100".into()));
    run.expect(1, &["hint: ", "the clock lane has its P and N swapped"]);
}

#[test]
fn a_sound_camera_gets_no_hint() {
    let mut wrong = String::new();
    for seed in seeds() {
        let random = &mut Rng::with_seed(seed);
        let (width, height) = (random.u32(1..40), random.u32(1..24));
        let (mask, mut picture) = (0xff_ffff >> random.u32(..17), crate::hints::picture(random));
        let clocks = camera(width, height, |x, y| {
            let [a, b, c] = picture(x, y);
            u32::from_le_bytes([a, b, c, 0]) & mask
        });
        let (low, high) = [(0, 0), (0, 0), (DVAL, 0), (0, DVAL), (0, SPARE)][random.usize(..5)];
        let start = random.usize(..clocks.len() / 2);
        let part = &clocks[start..random.usize(start + 2..=clocks.len())];
        let (run, _) = decode("", lane_file(part.iter().map(|pins| pins & !low | high)));
        if run.text.contains("hint:") || run.text.contains("violation:") {
            writeln!(wrong, "seed {seed}: {}", run.text).unwrap();
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
    println!("{} captures with Camera Link: no hint", seeds().count());
}

#[test]
fn camera_link_survives_damage() {
    survives("camera", &[lane_file(camera(8, 4, level)).into()], 50);
}

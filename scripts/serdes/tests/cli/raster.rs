// SPDX-License-Identifier: GPL-2.0

//! `serdes decode` on the control signals: polarities, parts of frames, the timing and the raster.

use fastrand::Rng;

use crate::captures::{assert_clean, decode, each_row, edit, FIRST_PIXEL, LINE};
use crate::{gradient, pixels, Bench};

const F: &str = "jeida-24";

/// Changes DE, VSYNC and HSYNC, which are the first three bits of A2.
fn controls(row: &mut [String], change: impl Fn([bool; 3]) -> [bool; 3]) {
    let old = [0, 1, 2].map(|bit| row[3].as_bytes()[bit] == b'1');
    let new: String = change(old)
        .map(|bit| if bit { '1' } else { '0' })
        .iter()
        .collect();
    row[3].replace_range(..3, &new);
}

#[test]
fn recognises_each_polarity_and_swapped_syncs() {
    for case in 0..16 {
        let [de_low, vs_low, hs_low, swapped] = [1, 2, 4, 8].map(|bit| case & bit != 0);
        let file = each_row(F, |row| {
            controls(row, |[de, vs, hs]| match swapped {
                true => [de ^ de_low, hs ^ hs_low, vs ^ vs_low],
                false => [de ^ de_low, vs ^ vs_low, hs ^ hs_low],
            });
        });
        let (run, is_right) = decode("jeida-24 --timing", file);
        let levels = format!(
            "hsync-active = <{}>;\n\tvsync-active = <{}>;\n\tde-active = <{}>;",
            u8::from(!hs_low),
            u8::from(!vs_low),
            u8::from(!de_low)
        );
        let run = run
            .expect(swapped.into(), &[&levels, "32x12, 1 frame"])
            .without("hint");
        assert!(is_right);
        assert_eq!(run.text.contains("DE is active low"), de_low);
        assert_eq!(run.text.contains("HSYNC and VSYNC are swapped"), swapped);
    }
}

#[test]
fn measures_a_link_without_syncs() {
    for de_low in [false, true] {
        let file = edit(F, |rows| {
            rows.iter_mut()
                .for_each(|row| controls(row, |[de, ..]| [de ^ de_low, false, false]));
            rows.extend(rows.clone());
        });
        let said = [
            "hback-porch = <12>;\t/* all",
            "vback-porch = <3>;\t/* all",
            "2 frames",
        ];
        assert_clean("jeida-24 --timing", file).expect(0, &said);
    }
}

#[test]
fn keeps_a_line_that_starts_with_the_capture() {
    let file = edit(F, |rows| rows.rotate_left(FIRST_PIXEL - 2));
    assert_clean(F, file).expect(0, &["starts on the first pixel", "32x12, 1 frame"]);
    let file = edit(F, |rows| drop(rows.drain(..FIRST_PIXEL - 1)));
    decode(F, file).0.expect(0, &["32x11, part of a frame"]);
}

#[test]
fn finds_a_violation_in_a_part_of_a_frame() {
    let file = edit(F, |rows| {
        *rows = rows[4 * LINE + 20..9 * LINE + 20].to_vec();
        rows.remove(2 * LINE);
    });
    decode(F, file)
        .0
        .expect(1, &["the line has 31 pixels", "part of a frame"]);
}

#[test]
fn a_long_idle_start_hides_nothing() {
    let file = edit(F, |rows| {
        rows.iter_mut()
            .for_each(|row| controls(row, |[de, vs, hs]| [!de, vs, hs]));
        rows.splice(..0, vec![rows[rows.len() - 1].clone(); 270_000]);
    });
    assert_clean(F, file).expect(0, &["of an idle link", "DE is active low"]);
}

/// Whatever is cut out of a sound stream is sound, and no figure that it gives is wrong.
#[test]
fn any_window_is_verified_and_measured() {
    const FIGURES: [(&str, u32); 8] = [
        ("hactive", 32),
        ("hfront-porch", 6),
        ("hsync-len", 2),
        ("hback-porch", 10),
        ("vactive", 12),
        ("vfront-porch", 2),
        ("vsync-len", 3),
        ("vback-porch", 4),
    ];
    let (bench, mut random) = (Bench::new(), Rng::with_seed(1));
    bench.write("in.ppm", gradient());
    for (format, each) in [("vesa-24", 1), ("jeida-18 --dual", 2), ("ds99r", 1)] {
        let mode = "25 32 38 40 50 12 14 17 21 -hsync -vsync";
        let mut encode = vec!["encode", "--mode", mode, "in.ppm", "-o", "-", "--format"];
        encode.extend(format.split(' '));
        let file = bench.run_with(&encode).expect(0, &[]).text;
        let rows: Vec<_> = file.split_inclusive('\n').collect();
        let frame = rows.len() - 1;
        for round in 0..30 {
            // Twelve lines reach across the vertical blanking.
            let length = if round == 0 {
                3 * frame
            } else {
                random.usize(frame * 12 / 21..2 * frame)
            };
            let window = rows[1..]
                .iter()
                .cycle()
                .skip(random.usize(..frame))
                .take(length);
            bench.write(
                "wire",
                [&rows[0]]
                    .into_iter()
                    .chain(window)
                    .copied()
                    .collect::<String>(),
            );
            let run = bench.run(&format!(
                "decode --format {format} --timing --clock 10MHz wire"
            ));
            let clock = format!("clock-frequency = <{each}0000000>");
            let run = run
                .expect(0, &[&clock, "50 pixels a line"])
                .without("hint")
                .without("varies");
            for (name, wanted) in FIGURES {
                let Some((_, rest)) = run.text.split_once(&format!("\t{name} = <")) else {
                    assert!(round > 0, "{}", run.text);
                    continue;
                };
                let (value, rest) = rest.split_once('>').unwrap();
                let (value, is_least) =
                    (value.parse::<u32>().unwrap(), rest.starts_with(";\t/* at"));
                let is_doubted = name == "vactive" && run.text.contains("first pixel");
                assert!(
                    value == wanted || (value < wanted && is_least),
                    "{name}: {}",
                    run.text
                );
                assert!(round > 0 || !is_least || is_doubted, "{}", run.text);
            }
        }
    }
}

#[test]
fn the_timing_is_a_node_that_dtc_takes() {
    let file = edit(F, |rows| rows.extend(rows.clone()));
    let said = assert_clean("jeida-24 --timing --clock 25MHz", file).text;
    let node = &said[..said.find("};").unwrap() + 2];
    let bench = Bench::new();
    bench.compile("timing.dtb", &format!("/dts-v1/; / {{ {node} }};"));
    bench
        .run_with(&["plan", "--chain", "ds99r101,ds99r102", "--mode", node])
        .expect(0, &["32x12", "25 MHz"]);
}

#[test]
fn draws_the_whole_raster() {
    let bench = Bench::new();
    let draw = |file: String, status| {
        bench.write("wire", file);
        bench
            .run("decode --format jeida-24 wire --raster raster.png")
            .expect(status, &[]);
        pixels(&bench.read("raster.png"))
    };
    let [grey, blue, green, cyan] = [
        [0x40; 3],
        [0x20, 0x60, 0xff],
        [0x20, 0xc0, 0x40],
        [0x20, 0xe0, 0xe0],
    ];
    let raster = draw(edit(F, |rows| rows.extend(rows.clone())), 0);
    assert_eq!(raster.dimensions(), (44, 15));
    assert_eq!(
        [(0, 0), (4, 0), (3, 1), (4, 1), (40, 2)].map(|at| raster[at].0),
        [cyan, green, blue, grey, grey]
    );
    assert_eq!(
        image::imageops::crop_imm(&raster, 8, 2, 32, 12).to_image(),
        pixels(&gradient())
    );

    // The frame with the violation is the one that is drawn.
    let file = edit(F, |rows| {
        *rows = rows.iter().cycle().take(45 * LINE).cloned().collect();
        rows[20 * LINE + 11][0] = "1100111".into();
    });
    let raster = draw(file, 1);
    assert_eq!(
        [(11, 5), (5, 5), (5, 6)].map(|at| raster[at].0),
        [[0xff, 0, 0], [0x90, 0x10, 0x10], grey]
    );

    let raster = draw(
        edit(F, |rows| *rows = rows[3 * LINE + 10..6 * LINE].to_vec()),
        0,
    );
    assert_eq!(raster.dimensions(), (44, 3));
    assert_eq!([(9, 0), (40, 0)].map(|at| raster[at].0), [[0; 3], grey]);

    bench
        .run("decode --format jeida-24 wire --raster a.png -o ./a.png")
        .expect(2, &["the same file"]);
    bench
        .run("decode --format csi2 wire --timing")
        .expect(2, &["no blanking"]);
}

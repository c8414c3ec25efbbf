// SPDX-License-Identifier: GPL-2.0

//! `serdes encode` and `decode` on sound input, and their files.

use std::fs;

use crate::{gradient, pixels, ppm, Bench};

#[test]
fn every_format_gives_the_picture_back() {
    let bench = Bench::new();
    bench.write("in.ppm", gradient());
    let lanes = ["jeida-18", "jeida-24", "vesa-24", "openldi-balanced"];
    let dual = lanes.map(|name| format!("{name} --dual"));
    for format in lanes
        .into_iter()
        .chain(["ds99r", "csi2"])
        .chain(dual.iter().map(|name| &**name))
    {
        let mut wanted = pixels(&gradient());
        if format.starts_with("jeida-18") || format == "ds99r" {
            wanted.iter_mut().for_each(|value| *value &= 0xfc);
        }
        bench
            .run(&format!("encode --format {format} in.ppm -o wire"))
            .expect(0, &[]);
        for image in ["out.png", "out.PPM", "out.bmp"] {
            let run = bench.run(&format!("decode --format {format} wire -o {image}"));
            assert_eq!(run.expect(0, &[]).text, "32x12, 1 frame, 0 violations\n");
            assert_eq!(pixels(&bench.read(image)), wanted, "{format}");
        }
    }
    assert!(bench.read("out.png").starts_with(b"\x89PNG"));
    bench
        .run("encode --format csi2 out.png -o again")
        .expect(0, &[]);
}

/// The rows are read off the drawings in the kernel's `lvds-data-mapping.yaml`.
#[test]
fn lane_files() {
    let bench = Bench::new();
    bench.write(
        "in.ppm",
        ppm(2, 1, |x, _| [[0x83, 0x04, 0x40], [0; 3]][usize::from(x)]),
    );
    for (format, header, row) in [
        ("jeida-24", "a0,a1,a2,a3", "1100000,0000000,1000100,0000011"),
        ("vesa-24", "a0,a1,a2,a3", "0000011,0000010,1000000,0010010"),
        (
            "jeida-18 --dual",
            "a0,a1,a2,a4,a5,a6",
            "1100000,0000000,1000100,0000000,0000000,1000000",
        ),
    ] {
        let file = bench.run(&format!("encode --format {format} in.ppm -o -"));
        let file = file.expect(0, &[&format!("\n1100011,{row}\n")]).text;
        assert!(file.starts_with(&format!("clk,{header}\n")));
    }
}

#[test]
fn a_mode_sets_the_blanking_and_the_sync_polarity() {
    let bench = Bench::new();
    bench.write("in.ppm", gradient());
    let encode = |mode| {
        bench.run_with(&[
            "encode", "--format", "vesa-24", "--dual", "--mode", mode, "in.ppm", "-o", "wire",
        ])
    };
    encode("25 32 35 41 50 12 14 17 20 -vsync").expect(0, &[]);
    let file = bench.text("wire");
    assert_eq!(file.lines().count(), 1 + 50 / 2 * 20);
    // VSYNC is the second bit of A2, and is low for three lines.
    assert_eq!(
        file.lines()
            .skip(1)
            .filter(|row| &row[25..26] == "0")
            .count(),
        3 * 25
    );
    bench
        .run("decode --format vesa-24 --dual wire")
        .expect(0, &["32x12, 1 frame"]);

    encode("32x12@60").expect(0, &["is an estimate"]);
    encode("640x480").expect(2, &["the image is 32x12"]);
    encode("25 32 35 41 51 12 14 17 20").expect(2, &["in pairs"]);
}

/// The payload and its checksum are the CSI-2 specification's example. Blue goes first.
#[test]
fn packet_files() {
    let payload = b"\xff\x00\x00\x02\xb9\xdc\xf3\x72\xbb\xd4\xb8\x5a\
        \xc8\x75\xc2\x7c\x81\xf8\x05\xdf\xff\x00\x00\x01";
    let bench = Bench::new();
    bench.write(
        "in.ppm",
        ppm(8, 1, |x, _| {
            [2, 1, 0].map(|n| payload[usize::from(x) * 3 + n])
        }),
    );
    bench
        .run("encode --format csi2 in.ppm -o wire")
        .expect(0, &[]);
    let file = bench.read("wire");
    assert_eq!((file.len(), file[0], file[34]), (38, 0x00, 0x01));
    assert_eq!(file[4..7], [0x24, 24, 0]);
    assert_eq!(file[8..34], [&payload[..], &[0xf0, 0x00]].concat());
}

#[test]
fn reads_a_plain_ppm_saved_on_windows() {
    let bench = Bench::new();
    let text = "\u{feff}P3\r\n# one pixel\r\n1 1\r\n255\r\n1 2 3\r\n";
    for file in [
        text.into(),
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
    ] {
        bench.write("in.ppm", file);
        bench
            .run("encode --format csi2 in.ppm -o wire")
            .expect(0, &[]);
        assert_eq!(bench.read("wire")[8..11], [3, 2, 1]);
    }
}

#[test]
fn jpeg_goes_in_and_out() {
    let bench = Bench::new();
    bench.write("in.ppm", gradient());
    for step in [
        "encode --format csi2 in.ppm -o wire",
        "decode --format csi2 wire -o out.jpg",
        "encode --format csi2 out.jpg -o wire",
        "decode --format csi2 wire -o out.ppm",
    ] {
        bench.run(step).expect(0, &[]);
    }
    let (wanted, found) = (pixels(&gradient()), pixels(&bench.read("out.ppm")));
    assert!(wanted
        .iter()
        .zip(found.iter())
        .all(|(a, b)| a.abs_diff(*b) < 8));

    // An EXIF segment whose one entry, Orientation, says to turn it by a quarter.
    let exif = b"\xff\xe1\0\x22Exif\0\0II*\0\x08\0\0\0\x01\0\
        \x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    let jpeg = bench.read("out.jpg");
    bench.write("turned.jpg", [&jpeg[..2], exif, &jpeg[2..]].concat());
    bench
        .run("encode --format csi2 turned.jpg -o wire")
        .expect(0, &[]);
    bench.run("decode --format csi2 wire").expect(0, &["12x32"]);

    bench.write("cut.jpg", &jpeg[..jpeg.len() - 30]);
    bench
        .run("encode --format csi2 cut.jpg -o wire")
        .expect(2, &["truncated"]);
}

#[test]
fn a_bad_image_is_named() {
    let bench = Bench::new();
    let images: [(&[u8], _); 4] = [
        (b"", "it is empty"),
        (b"\x7fELF", "it is a program"),
        (&gradient()[..500], "truncated"),
        (b"P6\n4097 1\n255\n", "4097x1; the limits are"),
    ];
    for (content, cause) in images {
        bench.write("in", content);
        bench
            .run("encode --format csi2 in -o wire")
            .expect(2, &[cause]);
    }
    bench.write("in", ppm(3, 1, |_, _| [0; 3]));
    bench
        .run("encode --format vesa-24 --dual in -o wire")
        .expect(2, &["3 wide"]);
    bench
        .run("encode --format csi2 --dual in -o wire")
        .expect(2, &["no dual link"]);
    assert!(!bench.path("wire").exists());
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let bench = Bench::new();
    bench.write("in.ppm", gradient());
    bench.write("out.png", "old");
    bench
        .run("decode --format csi2 in.ppm -o out.png")
        .expect(2, &["it is a PPM image"]);
    bench
        .run("encode --format csi2 in.ppm -o ./in.ppm")
        .expect(2, &["replace the input"]);
    bench
        .run("encode --format csi2 in.ppm -o no/wire")
        .expect(2, &["no folder"]);
    bench
        .run("decode --format csi2 in.ppm -o out.gif")
        .expect(2, &[".png, .ppm, .bmp or .jpg"]);

    // With the signal ignored, a write past the size limit fails as it would on a full disk.
    let script = r#"trap "" XFSZ; ulimit -f 1; exec "$0" encode --format ds99r in.ppm -o out.png"#;
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_serdes")])
        .current_dir(bench.path(""));
    assert_eq!(shell.output().unwrap().status.code(), Some(2));

    assert_eq!(
        (bench.text("out.png"), bench.read("in.ppm")),
        ("old".into(), gradient())
    );
    assert_eq!(fs::read_dir(bench.path("")).unwrap().count(), 2);
}

// SPDX-License-Identifier: GPL-2.0

//! `serdes decode` on files that are damaged, miswired, cut short or saved by a spreadsheet.

use crate::{gradient, mutations, pixels, ppm, Bench, Run};

/// The clocks in a line of the encoded gradient, and the line of the file with its first pixel.
pub(crate) const LINE: usize = 32 + 12;
pub(crate) const FIRST_PIXEL: usize = 2 + 2 * LINE + 8;

type Rows = Vec<Vec<String>>;

pub(crate) fn encode(format: &str) -> Vec<u8> {
    let bench = Bench::new();
    bench.write("in.ppm", gradient());
    bench
        .run(&format!("encode --format {format} in.ppm -o wire"))
        .expect(0, &[]);
    bench.read("wire")
}

pub(crate) fn text(format: &str) -> String {
    String::from_utf8(encode(format)).unwrap()
}

/// Encodes the gradient, and changes the rows below the header.
pub(crate) fn edit(format: &str, change: impl FnOnce(&mut Rows)) -> String {
    let file = text(format);
    let (header, body) = file.split_once('\n').unwrap();
    let mut rows: Rows = body
        .lines()
        .map(|row| row.split(',').map(Into::into).collect())
        .collect();
    change(&mut rows);
    rows.iter().fold(format!("{header}\n"), |file, row| {
        file + &row.join(",") + "\n"
    })
}

pub(crate) fn each_row(format: &str, change: impl Fn(&mut Vec<String>)) -> String {
    edit(format, |rows| rows.iter_mut().for_each(change))
}

/// Drops the first `bits` bits of each column.
fn shift(rows: &mut Rows, bits: usize) {
    for column in 0..rows[0].len() {
        let stream: String = rows
            .iter()
            .map(|row| &*row[column])
            .chain(["0000000"])
            .collect();
        for (row, start) in rows.iter_mut().zip((bits..).step_by(7)) {
            row[column] = stream[start..start + 7].into();
        }
    }
    rows.pop();
}

fn invert(cell: &str) -> String {
    cell.chars()
        .map(|bit| if bit == '0' { '1' } else { '0' })
        .collect()
}

/// Also returns whether the picture is the gradient, in as many bits as the format has.
pub(crate) fn decode(format: &str, file: impl AsRef<[u8]>) -> (Run, bool) {
    let bench = Bench::new();
    bench.write("wire", file);
    let run = bench.run(&format!("decode --format {format} wire -o out.ppm"));
    assert_eq!(
        bench.path("out.ppm").exists(),
        run.status != Some(2),
        "{}",
        run.text
    );
    let mut wanted = pixels(&gradient());
    if format.starts_with("ds99r") || format.starts_with("jeida-18") {
        wanted.iter_mut().for_each(|value| *value &= 0xfc);
    }
    let is_right = run.status != Some(2) && pixels(&bench.read("out.ppm")) == wanted;
    (run, is_right)
}

#[track_caller]
pub(crate) fn assert_clean(format: &str, file: impl AsRef<[u8]>) -> Run {
    let (run, is_right) = decode(format, file);
    assert!(is_right, "{}", run.text);
    run.expect(0, &[])
}

#[test]
fn reads_files_as_people_save_them() {
    let file = text("jeida-24");
    let cells = |change: fn(&str) -> String| {
        each_row("jeida-24", |row| {
            row.iter_mut().for_each(|cell| *cell = change(cell))
        })
    };
    let reversed = |row: &str| row.rsplit(',').collect::<Vec<_>>().join(",") + "\n";
    for variant in [
        format!("\u{feff}{file}"),
        file.replace('\n', "\r\n"),
        file.replace('\n', "\r"),
        file.replace(',', ";"),
        file.replace(',', "\t"),
        file.replace(',', " , "),
        file.to_uppercase(),
        file.lines().map(reversed).collect(),
        file.replace('\n', "\n\n,,,,\n"),
        file.replace('\n', ",time\n"),
        file.replace('\n', ",frame=1\n"),
        file.trim_end().into(),
        format!("sep=,\nBench 3, 10\" panel; lanes\n\n{file}"),
        cells(|cell| cell.parse::<u32>().unwrap().to_string()),
        cells(|cell| format!("{}.0", cell.parse::<u32>().unwrap())),
        cells(|cell| format!("{:.6E}", cell.parse::<f64>().unwrap()).replace('E', "E+0")),
        cells(|cell| format!("\"{cell}\"")),
        cells(|cell| format!("=\"{cell}\"")),
        cells(|cell| format!("\"{},{},{}\"", &cell[..1], &cell[1..4], &cell[4..])),
    ] {
        assert_clean("jeida-24", variant).without("hint");
    }
    for text in [&file, &format!("\u{feff}{file}")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_clean(
                "jeida-24",
                text.encode_utf16().flat_map(order).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn an_unreadable_lane_file_is_explained() {
    let file = text("jeida-24");
    let cell = |value: &str| edit("jeida-24", |rows| rows[3][2] = value.into());
    for (content, cause) in [
        (String::new(), "it is empty"),
        ("x,y\n1,2\n".into(), "no header"),
        ("clk,a0,a1,a2,a3\n".into(), "no visible pixel"),
        ("x".repeat((1 << 20) + 1), "longer than the limit"),
        (
            cell("1.10E+06").replace('\n', "\r\n"),
            "line 5: column a1 holds \"1.10E+06\"",
        ),
        (cell("11000110"), "not seven binary digits"),
        (cell("1,100,011"), "line 5: it has 7 cells"),
        (file[..file.len() - 12].into(), "truncated"),
        (file.replace("a3", "a2"), "`a2` twice"),
        (text("jeida-18"), "three lanes are jeida-18"),
        (text("jeida-24 --dual"), "add --dual"),
        (
            edit("jeida-24", |rows| {
                rows.extend(vec![rows[FIRST_PIXEL].clone(); 4097])
            }),
            "limit of 4096",
        ),
    ] {
        decode("jeida-24", content).0.expect(2, &[cause]);
    }
    decode("jeida-24 --dual", &file)
        .0
        .expect(2, &["leave out --dual"]);
    decode("jeida-24", gradient())
        .0
        .expect(2, &["it is a PPM image"]);
    decode("ds99r", &file).0.expect(2, &["no header like `q0"]);
    decode("csi2", &file).0.expect(2, &["it is a lane file"]);
}

#[test]
fn locates_each_violation() {
    let file = edit("jeida-24", |rows| {
        rows[5][0] = "1100111".into();
        rows[200][4].replace_range(..1, "1");
    });
    let (run, is_right) = decode("jeida-24", file);
    assert!(is_right);
    run.expect(
        1,
        &[
            "line 7: clock 5: 1100111",
            "line 202: clock 200, lane A3",
            "2 violations",
        ],
    );

    let short = edit("jeida-24", |rows| drop(rows.remove(FIRST_PIXEL + 3 * LINE)));
    decode("jeida-24", short)
        .0
        .expect(1, &["the line has 31 pixels", "32x12"]);

    let mut packets = encode("csi2");
    packets[4 + 2 * 102 + 10] ^= 1;
    decode("csi2", &packets)
        .0
        .expect(1, &["packet 3 at byte 208: the CRC", "1 violation"]);
    decode("csi2", &packets[..150]).0.expect(
        0,
        &["ends inside packet 2 at byte 106", "32x2, part of a frame"],
    );
}

#[test]
fn lists_only_so_many_violations() {
    let bench = Bench::new();
    bench.write("wire", each_row("vesa-24", |row| row[0] = "0".into()));
    for (option, listed) in [("", 20), (" --max-violations 0", LINE * 15)] {
        let run = bench.run(&format!("decode --format vesa-24 wire{option}"));
        let run = run.expect(1, &["660 violations"]);
        assert_eq!(run.text.matches("violation: ").count(), listed);
    }
}

#[test]
fn suggests_the_likely_mistake() {
    #[track_caller]
    fn hints(format: &str, file: impl AsRef<[u8]>, hint: &str) {
        let text = decode(format, file).0.text;
        assert!(
            text.lines()
                .any(|line| line.starts_with("hint: ") && line.contains(hint)),
            "{text}"
        );
    }
    hints("vesa-24", text("jeida-24"), "--format jeida-24");
    hints("jeida-24", text("vesa-24"), "--format vesa-24");
    hints(
        "jeida-24",
        text("openldi-balanced"),
        "--format openldi-balanced",
    );
    hints("openldi-balanced", text("vesa-24"), "--format vesa-24");

    let dual = "vesa-24 --dual";
    hints(
        dual,
        each_row(dual, |row| row[1..].rotate_left(4)),
        "links are swapped",
    );

    let f = "jeida-24";
    hints(
        f,
        each_row(f, |row| row.swap(1, 2)),
        "a0 and a1 are swapped",
    );
    hints(
        f,
        each_row(f, |row| row.swap(1, 3)),
        "a0 and a2 are swapped",
    );
    hints(
        f,
        each_row(f, |row| row[1..4].rotate_left(1)),
        "a0 is in column a2, a1 is in column a0",
    );
    hints(
        f,
        each_row(f, |row| row[4] = invert(&row[4])),
        "lane a3 has its P and N swapped",
    );
    hints(
        f,
        each_row(f, |row| row[0] = invert(&row[0])),
        "clock lane has its P and N swapped",
    );
    hints(
        f,
        each_row(f, |row| row[3] = invert(&row[3])),
        "lane a2 has its P and N swapped",
    );
    let reverse = |cell: &mut String| *cell = cell.chars().rev().collect();
    hints(
        f,
        each_row(f, |row| row.iter_mut().for_each(reverse)),
        "reversed",
    );
    hints(f, edit(f, |rows| shift(rows, 2)), "starts at digit 6");

    let short = edit(f, |rows| {
        *rows = rows[FIRST_PIXEL..][..20].to_vec();
        shift(rows, 2);
    });
    hints(f, short, "starts at digit 6");

    let inverted = each_row("ds99r", |row| {
        row.iter_mut().for_each(|cell| *cell = invert(cell))
    });
    hints("ds99r", inverted, "P and N swapped");
    let mut packets = encode("csi2");
    packets.chunks_mut(2).for_each(<[u8]>::reverse);
    hints("csi2", packets, "lanes are swapped");
}

#[test]
fn a_drawing_gets_no_hint() {
    let bench = Bench::new();
    bench.write("in.ppm", ppm(64, 4, |x, _| [x / 16 % 2 * 255, 0, 0]));
    bench
        .run("encode --format jeida-24 in.ppm -o wire")
        .expect(0, &[]);
    bench
        .run("decode --format jeida-24 wire")
        .expect(0, &[])
        .without("hint");
}

#[test]
fn an_unusual_sender_gets_no_hint() {
    let reserved = each_row("jeida-24", |row| row[4].replace_range(..1, "1"));
    decode("jeida-24", reserved)
        .0
        .expect(1, &["CTL3 is set"])
        .without("hint");
    let shallow = each_row("jeida-24", |row| row[4] = "0000000".into());
    decode("jeida-24", shallow).0.expect(0, &[]).without("hint");
}

#[test]
fn a_capture_may_start_and_end_anywhere() {
    for format in ["jeida-24", "openldi-balanced", "ds99r"] {
        let window = |start: usize, end: usize| {
            edit(format, |rows| {
                *rows = rows.iter().cycle().take(end).skip(start).cloned().collect()
            })
        };
        // The running disparity does not carry over where the frame is repeated.
        if format != "openldi-balanced" {
            assert_clean(format, window(5 * LINE + 20, 35 * LINE + 20)).expect(0, &["3 frames"]);
        }
        decode(format, window(0, 8 * LINE))
            .0
            .expect(0, &["ends inside the frame", "32x6, part of a frame"]);
        decode(format, window(8 * LINE, 15 * LINE))
            .0
            .expect(0, &["starts inside the frame", "32x6, part of a frame"]);
    }
}

#[test]
fn finds_frames_without_vsync() {
    let file = edit("jeida-24", |rows| {
        rows.iter_mut()
            .for_each(|row| row[3].replace_range(1..2, "0"));
        rows.extend(rows.clone());
    });
    assert_clean("jeida-24", file).expect(0, &["2 frames"]);
}

#[test]
fn finds_the_boundary_of_serial_frames() {
    let file = edit("ds99r", |rows| {
        let stream = rows.concat().concat();
        let cells: Vec<_> = stream.as_bytes()[5..]
            .chunks_exact(7)
            .map(String::from_utf8_lossy)
            .collect();
        *rows = cells
            .chunks_exact(4)
            .map(|row| row.iter().map(|cell| cell.to_string()).collect())
            .collect();
    });
    assert_clean("ds99r", file).expect(0, &["start at bit 23"]);
}

#[test]
fn damage_never_crashes_it() {
    for format in ["csi2", "ds99r", "openldi-balanced --dual"] {
        for copy in mutations(&encode(format), 60) {
            let run = decode(format, copy).0;
            assert!(matches!(run.status, Some(0..=2)), "{}", run.text);
        }
    }
}

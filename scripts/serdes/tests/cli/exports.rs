// SPDX-License-Identifier: GPL-2.0

//! `serdes decode` on the layouts of analysers that Debian does not have, and on ambiguous tables.

use std::fmt::Write;

use crate::captures::{assert_clean, decode, edit, text, FIRST_PIXEL, LINE};
use crate::programs::sample;
use crate::readers::survives;

const F: &str = "jeida-24";
const NAMES: [&str; 5] = ["clk", "a0", "a1", "a2", "a3"];

/// The gradient's words, row by row.
fn words(format: &str) -> Vec<Vec<u8>> {
    let row = |row: &str| {
        row.split(',')
            .map(|cell| u8::from_str_radix(cell, 2).unwrap())
            .collect()
    };
    text(format).lines().skip(1).map(row).collect()
}

fn table(format: &str, header: &str, row: impl Fn(usize, &[u8]) -> String) -> String {
    let rows = words(format).into_iter().enumerate();
    rows.fold(format!("{header}\n"), |file, (n, words)| {
        file + &row(n, &words) + "\n"
    })
}

fn join(words: &[u8], cell: impl Fn(u8) -> String) -> String {
    words
        .iter()
        .map(|&word| cell(word))
        .collect::<Vec<_>>()
        .join(",")
}

/// The words as one number, the first lowest.
fn pack(words: &[u8]) -> u64 {
    words
        .iter()
        .rfold(0, |all, &word| all << 7 | u64::from(word))
}

fn vivado(probes: &str, radixes: &str, row: impl Fn(&[u8]) -> String) -> String {
    let header = format!(
        "Sample in Buffer,Sample in Window,TRIGGER,{probes}\n\
         Radix - UNSIGNED,UNSIGNED,UNSIGNED,{radixes}"
    );
    table(F, &header, |n, words| {
        format!("{n},{n},{},{}", u8::from(n == 9), row(words))
    })
}

fn vivado_in_every_radix() -> String {
    let probes = "top/rx/clk_word[6:0],top/rx/lane0[6:0],top/rx/lane1[6:0],top/rx/lane2[6:0],\
        top/rx/lane3[6:0],top/rx/state[1:0],top/rx/locked";
    vivado(probes, "HEX,UNSIGNED,SIGNED,OCTAL,BINARY,ASCII,HEX", |w| {
        let signed = (w[2] << 1) as i8 >> 1;
        format!(
            "{:02x},{},{signed},{:03o},{:07b},RUN,1",
            w[0], w[1], w[3], w[4]
        )
    })
}

#[test]
fn reads_vivado() {
    assert_clean(F, vivado_in_every_radix()).expect(0, &["a1 = top/rx/lane1[6:0]"]);

    let hex = |words: &[u8]| join(words, |word| format!("{word:02x}"));
    let probes = "probe0[6:0],probe1[6:0],probe2[6:0],probe3[6:0],probe4[6:0]";
    let nameless = vivado(probes, "HEX,HEX,HEX,HEX,HEX", |w| {
        hex(&[w[1], w[2], w[0], w[3], w[4]])
    });
    assert_clean(F, &nameless).expect(0, &["clk = probe2[6:0], a0 = probe0[6:0]"]);
    // Older versions have no radix row.
    let old: String = nameless
        .split_inclusive('\n')
        .filter(|row| !row.starts_with("Radix"))
        .collect();
    assert_clean(F, old).expect(0, &["hexadecimal"]);

    assert_clean(
        F,
        vivado("rx_data[27:0]", "UNSIGNED", |w| pack(&w[1..]).to_string()),
    );
    assert_clean(
        "jeida-18",
        vivado("rx_data[27:0]", "UNSIGNED", |w| pack(&w[1..]).to_string()),
    );
    let wide = vivado("dbg[39:0]", "HEX", |w| {
        format!("{:010x}", pack(&w[1..]) << 4)
    });
    decode(F, &wide)
        .0
        .expect(2, &["dbg[39:0]", "--signal word=NAME"]);
    assert_clean("jeida-24 --signal word=dbg[31:4]", &wide);

    let reversed = |w: &[u8]| join(w, |word| format!("{:02x}", word.reverse_bits() >> 1));
    let reversed = vivado(probes, "HEX,HEX,HEX,HEX,HEX", reversed);
    decode(F, &reversed).0.expect(1, &["try --lsb-first"]);
    assert_clean("jeida-24 --lsb-first", &reversed);
}

#[test]
fn windows_are_not_joined() {
    let header = "Sample in Buffer,Sample in Window,clk[6:0],a0[6:0],a1[6:0],a2[6:0],a3[6:0]\n";
    let (rows, mut file) = (words(F), header.to_owned());
    let windows = [
        3 * LINE + 20..7 * LINE + 15,
        0..rows.len(),
        5 * LINE + 30..8 * LINE + 20,
    ];
    let samples = windows
        .into_iter()
        .flat_map(|window| rows[window].iter().enumerate());
    for (n, (in_window, row)) in samples.enumerate() {
        writeln!(
            file,
            "{n},{in_window},{}",
            join(row, |word| format!("{word:07b}"))
        )
        .unwrap();
    }
    assert_clean(F, file).expect(0, &["cuts 2 of its 3 frames short"]);
}

/// With `bits`, each bus is followed by its bits. The clock's two halves each have a row.
fn signaltap(bits: bool) -> String {
    let (mut groups, mut header) = (
        String::new(),
        String::from("time unit: ns, pll:u0|rx_pclk, "),
    );
    for name in NAMES.map(|name| format!("lvds_rx:u1|{name}")) {
        let each: String = (0..7)
            .rev()
            .flat_map(|n| [format!("{name}[{n}]"), ", ".into()])
            .collect();
        writeln!(groups, "{name}[6..0] =, {each} unsigned").unwrap();
        write!(header, "{name}[6..0], {}", if bits { &each } else { "" }).unwrap();
    }
    let unknown = "X, ".repeat(header.matches(',').count() - 1);
    table(
        F,
        &format!("Groups:\n{groups}\nData:\n{header}\n0, {unknown}"),
        |n, words| {
            let mut cells = String::new();
            for word in words {
                write!(cells, "{word}, ").unwrap();
                for bit in (0..7).rev().filter(|_| bits) {
                    write!(cells, "{}, ", word >> bit & 1).unwrap();
                }
            }
            format!("{}, 1, {cells}\n{}, 0, {cells}", 20 * n + 10, 20 * n + 20)
        },
    )
}

#[test]
fn reads_signaltap() {
    for bits in [true, false] {
        let said = [
            "a2 = lvds_rx:u1|a2[6:0]",
            "strobe = pll:u0|rx_pclk",
            "<50000000>",
        ];
        assert_clean("jeida-24 --timing", signaltap(bits)).expect(0, &said);
    }
    // Unless it is told the period, the time only counts the samples.
    let names: Vec<_> = (0..28).map(|bit| format!("rx_out_word[{bit}]")).collect();
    let header = format!("Groups:\n\nData:\ntime unit: ns, {},", names.join(", "));
    let file = table(F, &header, |n, w| {
        (0..28).fold(format!("{n},"), |row, bit| {
            format!("{row} {},", pack(&w[1..]) >> bit & 1)
        })
    });
    assert_clean("jeida-24 --timing", file).expect(0, &["the file has no time"]);
}

/// A row wherever a wire changes, from an analyser that takes 500 million samples a second.
fn saleae(header: &str, samples: &[u8], time: impl Fn(f64) -> String) -> String {
    let (mut file, channels) = (format!("{header}\n"), header.matches(',').count());
    for (n, &levels) in samples.iter().enumerate() {
        if n == 0 || levels != samples[n - 1] {
            let levels: Vec<_> = (0..channels).map(|channel| levels >> channel & 1).collect();
            let levels = join(&levels, |level| level.to_string());
            writeln!(file, "{},{levels}", time(n as f64 * 2e-9)).unwrap();
        }
    }
    file
}

#[test]
fn reads_saleae() {
    let samples = sample(&text(F), 500.0 / 140.0, &[4, 0, 1, 2, 3]);
    let header = "Time [s],Channel 0,Channel 1,Channel 2,Channel 3,Channel 4";
    let seconds = |time: f64| format!("{:.9}", time - 1e-5);
    let file = saleae(header, &samples, seconds);
    for file in [
        file.replace(',', ", ").replace(" [s]", "[s]"),
        file.replace(',', ";").replace('.', ","),
        saleae(header, &samples, |time| {
            format!("2025-03-01T10:20:{:.9}+00:00", 30.0 + time)
        }),
        file.clone(),
    ] {
        assert_clean("jeida-24 --timing", file).expect(0, &["clk = Channel 4", "<20000000>"]);
    }
    decode("jeida-24 --dual", &file)
        .0
        .expect(2, &["Channel 4; say which"]);
    let three = saleae(
        &header[..48],
        &sample(&text("jeida-18"), 3.0, &[0, 1, 2, 3]),
        seconds,
    );
    decode(F, three).0.expect(2, &["three lanes are jeida-18"]);

    let eight = saleae(
        &format!("{header},Channel 5,Channel 6,Channel 7"),
        &samples,
        seconds,
    );
    decode(F, &eight).0.expect(2, &["--signal a0=NAME"]);
    let eight = eight.replace("Channel ", "D");
    assert_clean("jeida-24 --signal clk=D4,a0=D0", &eight);
    decode("jeida-24 --signal a0=D0", &eight)
        .0
        .expect(2, &["only the clock lane can show"]);
    decode("jeida-24 --signal a0=D0,clk=D7", &eight)
        .0
        .expect(2, &["D7, does not run"]);
    decode("jeida-24 --signal a0=D9", &eight)
        .0
        .expect(2, &["no signal `D9`; it has D0, D1"]);
    decode("jeida-24 --signal q0=D0", &eight)
        .0
        .expect(2, &["the role must be"]);

    let first = file.replacen("-0.000010000", "n/a", 1);
    decode(F, first)
        .0
        .expect(2, &["line 2: the time is unreadable"]);
    let back = file.replacen("\n0.00001", "\n0.00000", 1);
    decode(F, back)
        .0
        .expect(2, &["the time is unreadable, or goes back"]);
}

fn pair(rate: f64) -> String {
    let bits: Vec<_> = text("ds99r")
        .bytes()
        .skip(12)
        .filter(|c| b"01".contains(c))
        .collect();
    let places = (0..).map(|n| (f64::from(n) / rate) as usize + 11);
    let samples: Vec<_> = places.map_while(|at| Some(bits.get(at)? & 1)).collect();
    saleae("Time [s],Channel 0", &samples, |time| format!("{time:.9}"))
}

#[test]
fn reads_the_pair_of_a_ds99r() {
    for rate in [1.0, 2.5, 3.7] {
        assert_clean("ds99r", pair(rate)).expect(0, &["pair = Channel 0"]);
    }
    let frames = table("ds99r", "", |_, w| {
        format!("{:07x}", pack(&[w[3], w[2], w[1], w[0]]))
    });
    assert_clean("ds99r", frames);
}

/// The pins of each lane's bits, first-sent first, are from the DS90CR286A's datasheet.
#[test]
fn reads_a_receivers_pins() {
    const PINS: [[usize; 7]; 4] = [
        [7, 6, 4, 3, 2, 1, 0],
        [18, 15, 14, 13, 12, 9, 8],
        [26, 25, 24, 22, 21, 20, 19],
        [23, 17, 16, 11, 10, 5, 27],
    ];
    let names: Vec<_> = (0..28).map(|pin| format!("RxOUT{pin}")).collect();
    let file = table(F, &format!("RxCLKOUT,{}", names.join(",")), |_, words| {
        let mut pins = [0; 28];
        for (word, places) in words[1..].iter().zip(PINS) {
            for (bit, pin) in places.into_iter().rev().enumerate() {
                pins[pin] = word >> bit & 1;
            }
        }
        let pins = join(&pins, |level| level.to_string());
        format!("0,{pins}\n0,{pins}\n1,{pins}")
    });
    assert_clean(F, file).expect(0, &["RxOUT[27:0] as RxOUT pins, strobe = RxCLKOUT"]);
}

#[test]
fn what_is_ambiguous_is_asked() {
    let hex = |words: &[u8]| join(words, |word| format!("0x{word:02x}"));
    let header = "in_d0,in_d1,in_d2,in_d3,out_d0,out_d1,out_d2,out_d3";
    let two = table(F, header, |_, w| {
        format!("{},{}", hex(&[1, 2, 3, 4]), hex(&w[1..]))
    });
    decode(F, &two)
        .0
        .expect(2, &["a0 could be any of in_d0, out_d0", "--signal a0=NAME"]);
    assert_clean("jeida-24 --signal a0=out_d0", two);

    let digits = "a0,a1,a2,a3\n".to_owned() + &"0,0,16,0\n0,0,0,0\n12,3,64,1\n".repeat(3);
    decode(F, &digits)
        .0
        .expect(2, &["hexadecimal or decimal", "--radix"]);
    decode("jeida-24 --radix dec", digits).0.expect(0, &["1x3"]);

    let gated = table(F, "en,clk,a0,a1,a2,a3", |_, w| {
        format!("0,{}\n1,{}", hex(&[9; 5]), hex(w))
    });
    assert_clean("jeida-24 --signal valid=en", gated);

    let dual = "vesa-24 --dual";
    assert_clean(
        dual,
        table(dual, "CLK,A0,A1,A2,A3,B0,B1,B2,B3", |_, w| hex(w)),
    );
    let clockless = table("openldi-balanced", "a0,a1,a2,a3", |_, w| hex(&w[1..]));
    decode("openldi-balanced", clockless)
        .0
        .expect(2, &["no clock lane, which carries DE"]);
}

#[test]
fn unknown_values_count_only_where_they_matter() {
    let blanking = edit(F, |rows| {
        for row in rows.iter_mut().filter(|row| row[3].starts_with('0')) {
            (row[1], row[2]) = ("xxxxxxx".into(), "Z".into());
            row[3].replace_range(3.., "xxxx");
        }
        rows.splice(..0, vec![vec!["0000000".into(); 5]; 3]);
        rows.push(vec!["x".into(); 5]);
    });
    assert_clean(F, blanking).expect(
        0,
        &[
            "3 clocks of reset",
            "1 clock of reset or unknown values at the end",
        ],
    );

    let pixel = edit(F, |rows| rows[FIRST_PIXEL][1].replace_range(1..2, "x"));
    decode(F, pixel)
        .0
        .expect(1, &["line 100: a visible pixel has unknown", "1 violation"]);
    let run = edit(F, |rows| rows[FIRST_PIXEL..][..3].fill(vec!["x".into(); 5]));
    decode(F, run).0.expect(
        1,
        &[
            "line 100: the link is unknown (x or z) for 3 clocks",
            "32x12, 1 frame, 1 violation",
        ],
    );
}

#[test]
fn text_from_a_capture_is_escaped() {
    let file = text(F).replace("clk", "\x1b[2J\u{202e}.clk") + "stop \x07\n";
    assert_clean(F, file)
        .expect(0, &["\\u001b[2J\\u202e.clk", "stop \\u0007"])
        .without("\x1b");
}

#[test]
fn a_table_has_limits() {
    let file = text(F);
    for (content, cause) in [
        (
            file.clone() + &"done\n".repeat(1001),
            "without data than the limit of 1000",
        ),
        (
            "title\n".repeat(2000) + &file,
            "first 1000 lines have no header",
        ),
        (
            file.replacen('\n', &(",x".repeat(10_000) + "\n"), 1),
            "limit of 10000",
        ),
        ("\0\x01\x02\x03\x04".repeat(9), "it is no text"),
    ] {
        decode(F, content).0.expect(2, &[cause]);
    }
}

#[test]
fn a_table_survives_damage() {
    let head = |file: String, lines| {
        file.split_inclusive('\n')
            .take(lines)
            .collect::<String>()
            .into()
    };
    let samples = sample(&text(F), 2.0, &[0, 1, 2, 3, 4]);
    let wires = saleae("Time [s],D0,D1,D2,D3,D4", &samples, |time| {
        format!("{time:.9}")
    });
    let seeds = [
        head(text(F), 150),
        head(vivado_in_every_radix(), 150),
        head(signaltap(false), 250),
        head(wires, 700),
    ];
    survives("lanes", &seeds, 25);
    // That reader panics if the short cut through a lane file changes anything.
    let rows = String::from_utf8(head(text(F), 30)).unwrap();
    let forms = [rows.replace('\n', "\r\n"), rows.replace(',', ";"), rows];
    survives("rows", &forms.map(Vec::from), 100);
    survives("dual", &[head(text("openldi-balanced --dual"), 100)], 25);
    survives(
        "ds99r",
        &[head(text("ds99r"), 150), head(pair(2.0), 1500)],
        25,
    );
}

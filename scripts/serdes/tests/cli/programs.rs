// SPDX-License-Identifier: GPL-2.0

//! `serdes decode` on what Icarus Verilog and sigrok really write.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::ZipWriter;

use crate::captures::{assert_clean, decode, text};
use crate::readers::survives;
use crate::Bench;

/// The parameters of `transmitter.v`, whose clock has a period of 28 ns.
const TIMING: &str = "panel-timing {
\t/* 48 pixels a line, 21 lines a frame, 35430.56 Hz */
\tclock-frequency = <35714000>;
\thactive = <32>;
\thfront-porch = <3>;
\thsync-len = <5>;
\thback-porch = <8>;
\tvactive = <12>;
\tvfront-porch = <2>;
\tvsync-len = <3>;
\tvback-porch = <4>;
\thsync-active = <0>;
\tvsync-active = <0>;
\tde-active = <1>;
};
";

fn simulator() -> Bench {
    let bench = Bench::new();
    bench.write("tb.v", include_str!("transmitter.v"));
    bench.shell("iverilog tb.v -o tb");
    bench
}

fn simulate(bench: &Bench, form: &str) -> Vec<u8> {
    bench.shell(&format!("vvp -n tb +form={form}"))
}

fn dump(bench: &Bench, form: &str) -> Vec<u8> {
    simulate(bench, form);
    bench.read("dump.vcd")
}

#[test]
fn reads_a_simulators_dumps() {
    let bench = simulator();
    for (form, taken) in [
        ("all", "a3 = tb.a3[6:0], strobe = tb.pclk"),
        ("words", "it has no strobe"),
        ("bus", "a1 = tb.word[13:7]"),
        ("wires", "clk = tb.tx.lvds_clk_p, a0 = tb.tx.lvds_data_p[0]"),
    ] {
        assert_clean("jeida-24 --timing", dump(&bench, form))
            .expect(0, &[taken, TIMING])
            .without("hint");
    }
    let all = dump(&bench, "all");
    assert_clean("jeida-24 --signal a0=lane0", &all).expect(0, &["a3 = tb.tx.lane3[6:0]"]);
    assert_clean("jeida-24 --signal word=lvds_data_p", &all).expect(0, &["single wires"]);
    // A simulation that is killed stops anywhere.
    for cut in 0..12 {
        assert_clean("jeida-24", &all[..all.len() - 200 - cut]);
    }
}

#[test]
fn reads_what_a_test_bench_prints() {
    let bench = simulator();
    for (form, said) in [
        (
            "binary",
            "in the file's order: clk = column 1, a0 = column 2",
        ),
        ("decimal", "clk = column 6, a0 = column 2"),
        ("packed", "clk = column 1[34:28], a0 = column 1[6:0]"),
        ("headed", TIMING),
        ("labelled", TIMING),
        ("monitor", TIMING),
    ] {
        let printed = String::from_utf8(simulate(&bench, form)).unwrap();
        let notes = [
            said,
            "unknown values at the start",
            "\"INFO: 250 clocks done\"",
        ];
        assert_clean("jeida-24 --timing", &printed).expect(0, &notes);
        // ModelSim's transcript has this before each line.
        let transcript: String = printed
            .lines()
            .flat_map(|line| ["# ", line, "\n"])
            .collect();
        assert_clean("jeida-24 --timing", transcript).expect(0, &[said]);
    }
    for file in ["memory.hex", "memory.bin"] {
        assert_clean("jeida-24", bench.read(file)).expect(0, &["the clock was not checked"]);
    }
}

/// Samples a lane file's wires `rate` times a bit, as a logic analyser would. Column n of the file
/// goes to `channels[n]`.
pub(crate) fn sample(file: &str, rate: f64, channels: &[u32]) -> Vec<u8> {
    let rows: Vec<Vec<_>> = file
        .lines()
        .skip(1)
        .map(|row| row.split(',').collect())
        .collect();
    let level = |bit: usize| {
        let cells = rows[bit / 7].iter().zip(channels);
        cells
            .map(|(cell, channel)| (cell.as_bytes()[bit % 7] & 1) << channel)
            .sum()
    };
    let bits = (0..).map(|sample| ((f64::from(sample) + 0.3) / rate) as usize);
    bits.take_while(|&bit| bit < 7 * rows.len())
        .map(level)
        .collect()
}

/// Has sigrok save samples as `session.sr`. The link's clock is 10 MHz.
fn acquire(format: &str, rate: f64, channels: &[u32], names: &str) -> Bench {
    let bench = Bench::new();
    bench.write("raw", sample(&text(format), rate, channels));
    let (count, hertz) = (channels.len(), (70e6 * rate).round());
    bench.shell(&format!(
        "sigrok-cli -I binary:numchannels={count}:samplerate={hertz} -i raw {names} -o session.sr"
    ));
    bench
}

#[track_caller]
fn assert_10_mhz(format: &str, file: &[u8]) {
    let run = assert_clean(&format!("{format} --timing"), file).without("hint");
    let clock = run
        .text
        .split("clock-frequency = <")
        .nth(1)
        .expect(&run.text);
    let clock: u32 = clock.split('>').next().unwrap().parse().unwrap();
    assert!(clock.abs_diff(10_000_000) <= 5000, "{}", run.text);
}

#[test]
fn reads_what_sigrok_writes() {
    let names = "-C 0=CLK+,1=RxIN0+,2=RxIN1+,3=RxIN2+,4=RxIN3+";
    for (format, rate, channels, names) in [
        ("jeida-24", 1.0, &[0, 1, 2, 3, 4][..], names),
        ("vesa-24", 2.5, &[2, 0, 1, 3, 4], ""),
        ("jeida-18", 3.0, &[3, 0, 1, 2], "-C 0=D0,1=D1,2=D2,3=D3"),
        ("openldi-balanced", 4.3, &[4, 0, 1, 2, 3], ""),
    ] {
        let bench = acquire(format, rate, channels, names);
        assert_10_mhz(format, &bench.read("session.sr"));
        for output in [
            "vcd",
            "csv",
            "csv:time=true",
            "csv:label=channel:time=true:dedup=true",
        ] {
            let file = bench.shell(&format!("sigrok-cli -i session.sr -O {output}"));
            assert_10_mhz(format, &file);
        }
        let bare = bench.shell("sigrok-cli -i session.sr -O csv:header=false");
        assert_clean(format, bare);
    }
}

#[test]
fn reads_a_session_from_a_pipe() {
    let bench = acquire("jeida-24", 2.0, &[0, 1, 2, 3, 4], "");
    let tool = env!("CARGO_BIN_EXE_serdes");
    let said = bench.shell(&format!(
        "cat session.sr | '{tool}' decode --format jeida-24 -"
    ));
    assert!(said.ends_with(b"32x12, 1 frame, 0 violations\n"));
}

#[test]
fn says_when_the_analyser_is_too_slow() {
    let session = |rate| {
        acquire(
            "jeida-24",
            rate,
            &[0, 1, 2, 3, 4],
            "-C 0=clk,1=a0,2=a1,3=a2,4=a3",
        )
        .read("session.sr")
    };
    assert!(decode("jeida-24", session(1.4))
        .0
        .text
        .contains("1.40 samples a bit, but needs two"));
    decode("jeida-24", session(0.7))
        .0
        .expect(2, &["samples a bit, but needs two"]);
}

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_session_is_read_chunk_by_chunk_and_within_limits() {
    let probes: String = (1..=5)
        .map(|n| format!("probe{} = D{n}\n", n + 8))
        .collect();
    let metadata = format!("[device 1]\ncapturefile = logic-1\nunitsize = 2\n{probes}");
    let metadata = ("metadata", metadata.as_bytes());
    let samples = sample(&text("jeida-24"), 2.0, &[0, 1, 2, 3, 4]);
    let samples: Vec<_> = samples.into_iter().flat_map(|byte| [0x55, byte]).collect();
    // The tenth chunk sorts before the second, and a sample may straddle two.
    let names: Vec<_> = (1..=20).map(|n| format!("logic-1-{n}")).collect();
    let mut entries: Vec<_> = names
        .iter()
        .map(|name| &**name)
        .zip(samples.chunks(1501))
        .collect();
    entries.sort_unstable();
    entries.push(metadata);
    assert_clean("jeida-24", archive(&entries));

    // The central directory, which comes last, has each entry's size at byte 24 of its record.
    let claiming = |size: u32, count: usize| {
        let chunks = names[..count].iter().map(|name| (&**name, &samples[..]));
        let mut file = archive(&[metadata].into_iter().chain(chunks).collect::<Vec<_>>());
        let records: Vec<_> = memchr::memmem::find_iter(&file, b"PK\x01\x02")
            .skip(1)
            .collect();
        for at in records {
            file[at + 24..at + 28].copy_from_slice(&size.to_le_bytes());
        }
        file
    };
    for (file, cause) in [
        (archive(&entries[1..]), "it lacks logic-1-1"),
        (archive(&[("xl/workbook.xml", b"")]), "no sigrok session"),
        (archive(&entries)[..900].into(), "truncated or damaged"),
        (
            archive(&[("metadata", &vec![b' '; (1 << 20) + 1])]),
            "limit of 1 MiB",
        ),
        (claiming(3 << 30, 3), "limit of 8 GiB"),
        (claiming(65 << 20, 1), "limit of 64 MiB"),
        (
            claiming(100, 1),
            "logic-1-1: the ZIP archive is truncated or damaged",
        ),
    ] {
        decode("jeida-24", file).0.expect(2, &[cause]);
    }
}

#[test]
fn a_bad_dump_is_explained() {
    let file = String::from_utf8(dump(&simulator(), "words")).unwrap();
    let line = file.lines().position(|line| line == "#154000").unwrap() + 1;
    let header = &file[..file.find("$enddefinitions").unwrap()];
    let with = |text: &str| file.replace("#154000\n", text);
    for (content, cause) in [
        (
            with("#15\n"),
            format!("line {line}: the time goes back to 15"),
        ),
        (
            with("#15x\n"),
            format!("line {line}: \"#15x\" is not a time"),
        ),
        (
            with("?!\n"),
            format!("line {line}: \"?!\" is no time and no change"),
        ),
        (
            with("b12 !\n"),
            format!("line {line}: \"12\" is not a binary value"),
        ),
        (
            with(&"b".repeat(2 << 20)),
            "longer than the limit of 1 MiB".into(),
        ),
        (header.into(), "ends before $enddefinitions".into()),
        (
            header.to_owned() + &"$var wire 1 ! x $end\n".repeat(100_000),
            "limit of 100000".into(),
        ),
        (file.replace(" a1 ", " b7 "), "no signal for a1".into()),
    ] {
        decode("jeida-24", content).0.expect(2, &[&cause]);
    }
}

/// GHDL writes `U` before a reset, and Verilator has types that IEEE 1364 lacks.
#[test]
fn reads_vhdl_and_systemverilog_dumps() {
    let file = String::from_utf8(dump(&simulator(), "words")).unwrap();
    assert!(file.contains("bx "));
    let file = file
        .replace("bx ", "bUUUUUUU ")
        .replace("$var reg", "$var logic");
    assert_clean(
        "jeida-24",
        file.replace("$scope module", "$scope interface")
            .replace(" [6:0]", "[6:0]"),
    );
}

#[test]
fn a_programs_export_survives_damage() {
    let bench = simulator();
    let dumps = ["words", "bus", "wires"].map(|form| dump(&bench, form));
    let printed = ["decimal", "monitor", "packed"].map(|form| simulate(&bench, form));
    let mut seeds: Vec<Vec<u8>> = dumps
        .iter()
        .chain(&printed)
        .map(|file| {
            let lines = file.split_inclusive(|&c| c == b'\n');
            lines
                .take(if file.starts_with(b"$") { 1200 } else { 110 })
                .flatten()
                .copied()
                .collect()
        })
        .collect();
    seeds.push(acquire("jeida-24", 1.0, &[0, 1, 2, 3, 4], "").read("session.sr"));
    survives("lanes", &seeds, 25);
}
